//! Each prover against an exhaustive search, on seeded random models.
//!
//! `TRSCHECK_SEEDS=100000` tries that many.

use super::{oracle, random};
use crate::budget::Budget;
use crate::engine::{Meter, Options, Solver, Verdict};
use crate::model::{Model, Query};
use crate::prove::induction::Induction;
use crate::prove::portfolio::{Outcome, Portfolio, least_many};
use crate::prove::problem::Problem;
use crate::prove::search::{Ending, Search, Strategy};
use crate::syntax::parse_model;

const ORACLE_TREES: usize = 40;

/// The work of one prover alone, and of all together, which is far less than they get in use.
const ALONE: u64 = 60_000;
const TOGETHER: u64 = 16_000_000;

/// One query, and what the oracle knows of it.
struct Case<'a> {
    model: &'a Model,
    query: Query,
    problem: Problem,
    steps: Option<usize>,
    is_redundant: bool,
    meter: &'a Meter<'a>,
}

impl Case<'_> {
    /// Also by a search that goes further than the oracle's.
    fn has_match(&self) -> bool {
        let mut search = Search::new(&self.problem, Strategy::FewestSteps);
        let ending = search.run(None, &self.meter.turn(ALONE));
        self.steps.is_some() || matches!(ending, Ok(Ending::Match(_)))
    }
}

/// Returns how many cases `test` accepts, and how many there are.
fn for_each_case(quick_seeds: u64, test: impl Fn(&Case) -> bool) -> (usize, usize) {
    let seeds = std::env::var("TRSCHECK_SEEDS").map_or(quick_seeds, |text| text.parse().unwrap());
    let (budget, mut counts) = (Budget::default(), (0, 0));
    let meter = &Meter::new(&budget);
    for seed in 0..seeds {
        let text = random::model(seed);
        let model = &parse_model(&text).unwrap();
        let height = (seed % 4 == 0).then(|| model.tree.height() + seed as usize % 3);
        let mut queries: Vec<_> = model.checks.iter().map(|it| Query::Guard(it.guard)).collect();
        queries.push(Query::Rule(0));
        let truth = oracle::search(model, &queries, height, ORACLE_TREES);
        for (query, steps) in queries.into_iter().zip(truth.steps) {
            let (problem, is_redundant) =
                (Problem::new(model, query, height), truth.is_complete && steps.is_none());
            let case = Case { model, query, problem, steps, is_redundant, meter };
            let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| test(&case)));
            let accepted =
                outcome.unwrap_or_else(|_| panic!("{query:?}, {height:?}, seed {seed}:\n{text}"));
            counts = (counts.0 + usize::from(accepted), counts.1 + 1);
        }
    }
    println!("{} of {} cases in {seeds} models", counts.0, counts.1);
    counts
}

#[test]
fn the_search_is_exact_and_its_witnesses_are_shortest() {
    for_each_case(150, |case| {
        let mut search = Search::new(&case.problem, Strategy::FewestSteps);
        let is_known = case.is_redundant || case.steps.is_some();
        match search.run(None, &case.meter.turn(if is_known { u64::MAX } else { ALONE })) {
            Ok(Ending::Match(number)) => {
                let witness = search.witness((case.model, case.query), number, case.meter);
                let witness = witness.unwrap().unwrap();
                witness.replay(case.model, case.query, case.problem.slice.height).unwrap();
                assert!(case.steps.is_none_or(|steps| steps == witness.steps.len()));
            }
            Ok(_) => assert_eq!(case.steps, None),
            Err(_) => return false,
        }
        true
    });
}

#[test]
fn counting_proves_only_what_is_so() {
    let (proved, all) = for_each_case(100, |case| {
        let mut search = Search::new(&case.problem, Strategy::Counting(least_many(&case.problem)));
        let is_proved = search.run(None, &case.meter.turn(ALONE)) == Ok(Ending::Exhausted);
        assert!(!is_proved || !case.has_match());
        is_proved
    });
    assert!(proved > all / 4);
}

/// With no samples to warn it, only the encoding of a step keeps it from proving what is false.
#[test]
fn induction_proves_only_what_is_so() {
    let (proved, all) = for_each_case(100, |case| {
        let proof = Induction::new(&case.problem).unwrap().attempt(4 * ALONE, case.meter).unwrap();
        assert!(proof.is_none() || !case.has_match());
        proof.is_some()
    });
    assert!(proved > all / 8);
}

#[test]
fn together_they_leave_under_one_in_a_hundred_unknown() {
    let (decided, all) = for_each_case(100, |case| {
        let (Case { model, query, problem, meter, .. }, height) = (case, case.problem.slice.height);
        let mut solver = Solver::new(model, Options::default().with_height(height)).unwrap();
        let mut search = Search::new(problem, Strategy::FewestSteps);
        let witness = match solver.check_with_witness(model, *query, meter.budget()) {
            Verdict::Unknown(_) => {
                match Portfolio::new((model, *query), problem, &mut search, meter).run(TOGETHER) {
                    Outcome::Proved(_) => None,
                    Outcome::Reached(witness, _) => Some(witness),
                    Outcome::Open(_) => return false,
                }
            }
            Verdict::Redundant => None,
            reachable => Some(reachable.witness().unwrap().clone()),
        };
        match witness {
            Some(witness) => drop(witness.replay(model, *query, height).unwrap()),
            None => assert!(!case.has_match()),
        }
        true
    });
    assert!(100 * (all - decided) < all);
}
