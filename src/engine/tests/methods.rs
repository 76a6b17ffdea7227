//! Each of the auto engine's other methods alone, against the table of all the rules.

use super::properties::{HEIGHTS, for_each_model, queries, redundant};
use super::{assert_expectations, parse, solver};
use crate::budget::Budget;
use crate::engine::auto::Auto;
use crate::engine::backend::{Backend, Job};
use crate::engine::explicit::SliceTable;
use crate::engine::meter::{Meter, Stop};
use crate::engine::paths::{Finding, Paths};
use crate::engine::slicing::{Problem, coarse_slices, sharpen};
use crate::engine::{Engine, Evidence, Stats};
use crate::model::{Model, Query};
use crate::simplify::{Positive, Reduction};

/// What a method says, if it says anything: that there is a match, or that there is none.
type Method = fn(&Problem, &mut Job, &Meter) -> Option<Option<Evidence>>;

/// Asserts that the method is never wrong, and returns the percentage of queries that it answers.
fn coverage(method: Method) -> usize {
    let counts = std::sync::Mutex::new([0, 0]);
    for negation in [false, true] {
        for_each_model(negation, |seed, model| {
            let height = HEIGHTS[seed as usize % HEIGHTS.len()];
            let (positive, stats) =
                (&mut Positive::new(model, Reduction::Sliced), &mut Stats::default());
            let expected = redundant(model, Engine::Explicit, height);
            for (query, is_redundant) in queries(model).into_iter().zip(expected) {
                let problem = Problem::new(model, positive, query);
                let max_steps = (!negation).then_some(10_000);
                let mut job = Job { model, positive, query, height, max_steps, stats };
                let answer = method(&problem, &mut job, &Meter::new(&Budget::default()));
                counts.lock().unwrap()[usize::from(answer.is_some())] += 1;
                let Some(answer) = answer else { continue };
                assert_eq!(answer.is_none(), is_redundant, "{query:?} at {height:?}");
                match answer {
                    Some(Evidence::Witness(witness)) => {
                        assert_eq!(witness.replay(model, query, height).err(), None, "{query:?}")
                    }
                    evidence => assert!(evidence.is_none() || negation, "{evidence:?}"),
                }
            }
        });
    }
    let [silent, answered] = counts.into_inner().unwrap();
    100 * answered / (silent + answered)
}

/// Gives `work` ever longer turns, from very short ones.
fn in_turns<T>(meter: &Meter, mut work: impl FnMut(&Meter) -> Result<T, Stop>) -> T {
    let mut results = (1_u64..).map(|turn| work(&meter.turn(turn.pow(3))));
    results.find(|result| !matches!(result, Err(Stop::TurnOver))).unwrap().unwrap()
}

fn by_table(problem: &Problem, job: &mut Job, meter: &Meter) -> Option<Evidence> {
    let mut table = SliceTable::new(problem, job.height);
    in_turns(meter, |turn| table.solve(job, turn))
}

#[test]
fn a_sharper_slice_has_the_same_answer() {
    let method: Method = |problem, job, meter| {
        Some(sharpen(problem, meter).unwrap().and_then(|sharper| by_table(&sharper, job, meter)))
    };
    assert_eq!(coverage(method), 100);
}

#[test]
fn a_coarse_slice_matches_wherever_the_query_does() {
    let method: Method = |problem, job, meter| {
        job.max_steps = None;
        coarse_slices(problem).iter().any(|it| by_table(it, job, meter).is_none()).then_some(None)
    };
    assert!(coverage(method) >= 3);
}

#[test]
fn the_sat_solver_is_right_whenever_it_answers() {
    let method: Method = |problem, job, meter| {
        let mut paths = Paths::new(problem);
        match in_turns(meter, |turn| paths.solve(job, turn)) {
            Finding::Answer(answer) => Some(answer),
            Finding::Nothing => None,
        }
    };
    assert!(coverage(method) >= 80);
}

#[test]
fn the_race_answers_without_the_table_of_all_the_rules() {
    assert_eq!(
        coverage(|_, job, meter| Some(Auto::without_table().solve(job, meter).unwrap())),
        100
    );
}

/// Each path from `l0` to `l{levels}` sets every variable to `t` or `f`.
fn choices(levels: usize) -> String {
    let rules = |(level, next)| {
        ["t", "f"].map(|value| {
            format!(
                "rule l{level} => append [l{next} {value}{level}];
                 rule <up> {value}{level} => add [{value}{level}];"
            )
        })
    };
    format!("tree [l0]; {}", (0..levels).zip(1..).flat_map(rules).collect::<String>())
}

/// A chain of nodes below each `start`, which counts in binary.
fn counter(start: &str, bits: usize) -> String {
    let zeros: String = (0..bits).map(|bit| format!(" zero{bit}")).collect();
    let rules = (0..bits).map(|bit| {
        let carry: String = (0..bit).map(|lower| format!(" & one{lower}")).collect();
        let idle: String = (0..bit).map(|lower| format!(" | zero{lower}")).collect();
        format!(
            "rule <up> (zero{bit}{carry} | one{bit} & (false{idle})) => add [one{bit}];
             rule <up> (one{bit}{carry} | zero{bit} & (false{idle})) => add [zero{bit}];"
        )
    });
    format!(
        "rule {start} => append [c{zeros}]; rule c => append [c]; {}",
        rules.collect::<String>()
    )
}

/// Clauses that make `variables` a chain of differing neighbours, closed into a ring.
fn odd_ring(variables: usize) -> String {
    let differ = |a| format!("(t{a} | t{b}) & (f{a} | f{b})", b = (7 + a) % variables);
    (0..variables).map(differ).collect::<Vec<_>>().join(" & ")
}

fn stats_of(model: &Model) -> Stats {
    assert_expectations(model, Engine::Auto, None);
    let mut solver = solver(model, Engine::Auto, None);
    solver.check(model, Query::Guard(model.checks[0].guard), &Budget::default());
    solver.stats()
}

#[test]
fn choices_that_a_check_does_not_depend_on_are_sliced_away() {
    let yes: String = (0..40).map(|level| format!(" t{level}")).collect();
    let model = parse(&format!(
        "{} {} rule [{yes}] => append [prize];
         check [zero6 one6] expect redundant; check [one5 one6] expect reachable;",
        choices(40),
        counter("l0", 7)
    ));
    assert_eq!(stats_of(&model).coarse_proofs, 0);
}

#[test]
fn one_conjunct_is_proved_redundant_alone() {
    let clash = (0..30).map(|it| format!("[t{it} f{it}]")).collect::<Vec<_>>().join(" | ");
    let rules = format!("{} {}", choices(30), counter("l30", 40));
    let model = parse(&format!("{rules} check one39 & ({clash}) expect redundant;"));
    assert_eq!(stats_of(&model).coarse_proofs, 1);
}

#[test]
fn a_formula_over_the_choices_goes_to_the_sat_solver() {
    for (variables, verdict) in [(44, "reachable"), (45, "redundant")] {
        let model = parse(&format!(
            "{} rule {} => add [solved]; rule <down> solved => add [solved];
             check l0 & solved expect {verdict};",
            choices(variables),
            odd_ring(variables)
        ));
        assert!(stats_of(&model).sat_variables > variables);
    }
}
