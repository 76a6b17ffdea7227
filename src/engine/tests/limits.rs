//! Budgets, long witnesses, and inputs that are deep or heavily shared.

use std::time::Duration;

use super::random::model_text;
use super::{assert_expectations, engines, family, guard, parse, replayed, solver};
use crate::budget::{Budget, Limit};
use crate::engine::backend::{Backend, Job};
use crate::engine::explicit::Explicit;
use crate::engine::meter::{Meter, Stop};
use crate::engine::{Doubt, Engine, Evidence, Options, Solver, Stats, Verdict};
use crate::generate::Family;
use crate::model::Query;
use crate::simplify::{Positive, Reduction};

#[test]
fn a_limit_gives_unknown_and_leaves_the_solver_usable() {
    let mut model = family(Family::Counter, 40);
    let dead = guard(&mut model, "nowhere");
    let query = Query::Guard(model.checks[0].guard);
    let height = Some(usize::MAX);
    for engine in engines(height) {
        let mut solver = solver(&model, engine, height);
        for (budget, limit) in [
            (Budget::new(Some(Duration::from_millis(30)), None), Limit::Time),
            (Budget::new(None, Some(1)), Limit::Memory),
        ] {
            let verdict = solver.check(&model, query, &budget);
            assert_eq!(verdict, Verdict::Unknown(Doubt::Limit(limit)), "{engine}");
            assert_eq!(solver.check(&model, dead, &budget), Verdict::Redundant);
        }
        assert_eq!(replayed(&mut solver, &model, Query::Rule(2), height).name(), "reachable");
    }
}

#[test]
fn the_table_resumes_wherever_it_was_stopped() {
    let budget = Budget::default();
    for seed in 0..60 {
        let model = parse(&model_text(seed, false));
        let mut reference = solver(&model, Engine::Symbolic, None);
        let (positive, stats) =
            (&mut Positive::new(&model, Reduction::Sliced), &mut Stats::default());
        let mut explicit = Explicit::default();
        for query in model.checks.iter().map(|check| Query::Guard(check.guard)) {
            let mut job =
                Job { model: &model, positive, query, height: None, max_steps: Some(1000), stats };
            let mut turns =
                (1..).map(|work| explicit.solve(&mut job, &Meter::new(&budget).turn(work)));
            match turns.find(|result| *result != Err(Stop::TurnOver)).unwrap().unwrap() {
                Some(Evidence::Witness(witness)) => {
                    drop(witness.replay(&model, query, None).unwrap())
                }
                Some(evidence) => panic!("seed {seed}: {evidence:?}"),
                None => assert_eq!(reference.check(&model, query, &budget), Verdict::Redundant),
            }
        }
    }
}

#[test]
fn max_steps_is_the_longest_witness_given() {
    let mut model = parse("tree [n]; rule n => append [n];");
    let query = guard(&mut model, "<up> <up> <up> n");
    for engine in engines(Some(3)) {
        let options = Options::default().with_engine(engine).with_height(Some(3));
        let verdict = |max_steps| {
            let mut solver = Solver::new(&model, options.with_max_steps(max_steps)).unwrap();
            solver.check_with_witness(&model, query, &Budget::default())
        };
        assert_eq!(verdict(2), Verdict::Reachable(Evidence::TooLong));
        assert_eq!(verdict(3).witness().unwrap().steps.len(), 3);
    }
}

#[test]
fn an_exponential_witness_is_never_built() {
    let levels: String = (0..60)
        .map(|i| {
            let next = i + 1;
            format!(
                "rule level{i} => append [level{next} left]; rule level{i} => append [level{next} right];"
            )
        })
        .collect();
    let mut model = parse(&format!(
        "tree [level0]; {levels}
         rule level60 | <down> [left done] & <down> [right done] => add [done];
         rule level0 & !late => add [late];"
    ));
    let exact = guard(&mut model, "level0 & done");
    let approximate = guard(&mut model, "late & done");
    let mut solver = solver(&model, Engine::Auto, None);
    let mut verdict = |query| solver.check_with_witness(&model, query, &Budget::default());
    assert_eq!(verdict(exact), Verdict::Reachable(Evidence::TooLong));
    assert_eq!(verdict(approximate), Verdict::Unknown(Doubt::TooLongToReplay));
}

#[test]
fn chains_of_shared_lets_stay_small() {
    for step in
        ["$G & <up*> $G", "<down> $G | <up> $G", "!(!$G | !<down*> $G)", "($G | b) & ($G | c)"]
    {
        let lets: String = (0..60)
            .map(|i| format!("let g{} = {};", i + 1, step.replace('G', &format!("g{i}"))))
            .collect();
        let model = parse(&format!(
            "tree [a]; let g0 = a; {lets}
             rule a => append [b]; rule b => append [c]; rule $g60 => add [found];
             check one: $g60 expect reachable;
             check two: found expect reachable;
             check three: $g60 & b expect redundant;"
        ));
        engines(Some(2)).for_each(|engine| assert_expectations(&model, engine, Some(2)));
    }
}

#[test]
fn depth_needs_no_stack() {
    let depth = 3_000;
    let lets: String =
        (0..depth).map(|i| format!("let g{} = <down*> ($g{i} | b);", i + 1)).collect();
    let deep_guard = parse(&format!(
        "tree [b] {{ [a] }}; let g0 = a; {lets} check deep: a & $g{depth} expect reachable;"
    ));
    let deep_tree = parse(&format!(
        "tree [top] {{ {} [end] {} }};
         rule end & <up*> top => add [seen];
         check top & <down+> seen expect reachable;",
        "[] {".repeat(depth),
        "}".repeat(depth)
    ));
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let run = move || {
        for model in [deep_guard, deep_tree] {
            engines(None).for_each(|engine| assert_expectations(&model, engine, None));
        }
    };
    small_stack.spawn(run).unwrap().join().unwrap();
}

#[test]
fn too_many_variables_is_a_verdict_and_not_a_panic() {
    let classes: String = (0..33_000).map(|i| format!("c{i} ")).collect();
    let model = parse(&format!("tree [{classes}] {{ [] }}; check wide: <up> [{classes}];"));
    let query = Query::Guard(model.checks[0].guard);
    let verdict = solver(&model, Engine::Symbolic, None).check(&model, query, &Budget::default());
    assert_eq!(verdict, Verdict::Unknown(Doubt::TooManyVariables));
}

#[test]
fn a_huge_height_costs_no_more_than_none() {
    let model = parse(
        "tree [n]; rule n => append [n]; rule <down> x => add [x];
         check <up> <up> n expect reachable;
         check x expect redundant;",
    );
    for engine in engines(None) {
        assert_expectations(&model, engine, Some(2_000_000_000));
    }
}
