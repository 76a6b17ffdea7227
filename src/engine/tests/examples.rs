//! Models with known verdicts and witnesses, on every engine.

use super::{assert_expectations, engines, family, guard, parse, replayed, solver};
use crate::budget::Budget;
use crate::engine::{Doubt, Engine, Evidence, Options, SetupError, Solver, Verdict};
use crate::generate::Family;
use crate::model::{Query, Step, Witness};

/// Asserts the `expect`s with no bound, and with one that is too high to matter.
fn assert_verdicts(text: &str) {
    let model = parse(text);
    for height in [None, Some(5)] {
        engines(height).for_each(|engine| assert_expectations(&model, engine, height));
    }
}

#[test]
fn a_shared_entry_keeps_its_ancestries_apart() {
    assert_verdicts(
        "tree [] { [east] { [yard] } [west] { [yard] } };
         rule yard => append [shed] { [tool] };
         check tool & <up+> west expect reachable;
         check tool & <up+> west & <up+> east expect redundant;
         check east & <down+> (tool & <up+> west) expect redundant;
         check <down+> (tool & <up+> west) & <down+> (tool & <up+> east) expect reachable;",
    );
}

#[test]
fn recursion_does_not_support_itself() {
    assert_verdicts(
        "tree [cell];
         rule cell => append [cell];
         rule <up> lit | <down> lit => add [lit];
         check lit expect redundant;
         check <up> <up> <up> cell expect reachable;",
    );
}

#[test]
fn a_child_and_its_parent_enable_each_other() {
    assert_verdicts(
        "tree [client];
         rule client => append [server];
         rule <down> server => add [syn];
         rule server & <up> syn => add [ack];
         rule <down> ack => add [open];
         rule <up> open => append [data];
         check open & <down> <down> data expect reachable;
         check server & open expect redundant;",
    );
}

#[test]
fn modalities_need_their_node_to_exist() {
    assert_verdicts(
        "tree [top] { [leaf] };
         check top & <up> true expect redundant;
         check leaf & <down> true expect redundant;
         check top & <down> true & !<up> true expect reachable;
         check leaf & !<up> true expect redundant;",
    );
}

#[test]
fn negation_is_decided_where_it_can_be() {
    assert_verdicts(
        "tree [top] { [door locked] { [knob] } [gate shut] };
         rule gate => remove [shut];
         rule door & !locked => add [open];
         rule gate & !shut => add [swinging];
         check open expect redundant;
         check swinging expect reachable;
         check shut & !shut expect redundant;
         check !(!door | !!locked) expect redundant;
         check knob & !<up+> top expect redundant;
         check knob & !<up*> gate expect reachable;
         check [swinging shut];",
    );
}

#[test]
fn a_failed_candidate_is_followed_by_a_search() {
    assert_verdicts(
        "tree [top] { [box] { [toy] } };
         rule toy => delete;
         rule top => add [hot];
         rule top & !hot => add [cold];
         rule [hot cold] => add [both];
         check box & !<down> toy expect reachable;
         check both expect reachable;
         check top & !<down> box;",
    );
}

#[test]
fn an_unconfirmed_candidate_is_flagged() {
    let mut model = parse("tree [on]; rule on => remove [on]; rule !on => add [off];");
    let query = guard(&mut model, "on & off");
    let mut solver = solver(&model, Engine::Auto, None);
    let budget = Budget::default();
    assert_eq!(solver.check(&model, query, &budget), Verdict::Unknown(Doubt::Negation));
    let candidate = solver.candidate(&model, query, &budget).unwrap().unwrap();
    let steps = vec![Step { rule: 0, node: 0 }, Step { rule: 1, node: 0 }];
    assert_eq!(candidate.evidence, Evidence::Witness(Witness { steps, node: 0 }));
    assert!(!candidate.confirmed);
}

#[test]
fn a_height_bound_cuts_appended_trees_and_their_numbers() {
    let model = parse(
        "tree [top];
         rule top => append [a] { [b] { [deep] } [c] };
         check c & <up> <down> b expect reachable;
         check deep expect redundant;",
    );
    engines(Some(2)).for_each(|engine| assert_expectations(&model, engine, Some(2)));
    let query = Query::Guard(model.checks[0].guard);
    let verdict = replayed(&mut solver(&model, Engine::Auto, Some(2)), &model, query, Some(2));
    assert_eq!(verdict.witness().unwrap().node, 3);
}

#[test]
fn a_rule_with_several_operations_is_one_step() {
    let model = parse(
        "tree [top];
         rule top => append [a] { [b] }, add [busy], append [c];
         rule c & <up> busy => append [d];
         check d & <up+> <down> <down> b expect reachable;",
    );
    let query = Query::Guard(model.checks[0].guard);
    let steps = vec![Step { rule: 0, node: 0 }, Step { rule: 1, node: 3 }];
    for engine in engines(Some(2)) {
        let verdict = replayed(&mut solver(&model, engine, Some(2)), &model, query, Some(2));
        assert_eq!(verdict.witness(), Some(&Witness { steps: steps.clone(), node: 4 }));
    }
}

#[test]
fn a_rule_that_trades_is_never_trusted() {
    assert_verdicts(
        "tree [red];
         rule red => remove [red], add [green];
         rule green => add [brief], remove [brief];
         check green expect reachable;
         check brief expect redundant;
         check [red green];",
    );
}

#[test]
fn impossible_options_are_refused() {
    let model = parse("tree [] { [] { [] } };");
    let error = |options| Solver::new(&model, options).err();
    let too_deep = SetupError::TreeTooDeep { tree: 2, bound: 1 };
    assert_eq!(error(Options::default().with_height(Some(1))), Some(too_deep));
    assert_eq!(
        error(Options::default().with_engine(Engine::Bounded)),
        Some(SetupError::NeedsHeight)
    );
}

#[test]
fn delete_cannot_fire_at_the_root() {
    let model = parse("tree [top] { [kid] }; rule top => delete; rule kid => delete;");
    for engine in engines(Some(1)) {
        let mut solver = solver(&model, engine, Some(1));
        let verdicts =
            [0, 1].map(|r| replayed(&mut solver, &model, Query::Rule(r), Some(1)).name());
        assert_eq!(verdicts, ["redundant", "reachable"]);
    }
}

#[test]
fn a_solver_answers_guards_that_were_written_after_it() {
    for engine in engines(Some(2)) {
        let mut model = parse("tree [top]; rule top => append [kid];");
        let mut solver = solver(&model, engine, Some(2));
        for (text, expected) in [
            ("kid", "reachable"),
            ("stranger", "redundant"),
            ("kid & !alien & <up> (top | ghost)", "reachable"),
        ] {
            let query = guard(&mut model, text);
            assert_eq!(replayed(&mut solver, &model, query, Some(2)).name(), expected, "{text}");
        }
    }
}

#[test]
fn generated_families_get_their_known_answers() {
    use Family::{Alternating, Choices, Counter, LinearBounded, Nondeterministic};
    let sizes =
        [(Counter, 4), (Choices, 5), (Nondeterministic, 2), (LinearBounded, 1), (Alternating, 2)];
    for (name, size) in sizes {
        let model = family(name, size);
        engines(None).for_each(|engine| assert_expectations(&model, engine, None));
    }
}

#[test]
fn auto_picks_the_engine_that_suits_the_model() {
    for (model, winner) in [
        (family(Family::Choices, 24), Engine::Auto),
        (family(Family::Counter, 10), Engine::Explicit),
    ] {
        let mut solver = solver(&model, Engine::Auto, None);
        let verdicts: Vec<_> = (model.checks.iter())
            .map(|check| solver.check(&model, Query::Guard(check.guard), &Budget::default()).name())
            .collect();
        assert_eq!(verdicts, ["reachable", "redundant"]);
        assert_eq!(solver.stats().engines, [winner]);
    }
}

#[test]
fn growing_labels_do_not_multiply_entries() {
    let rules: String = (0..50)
        .map(|i| format!("rule <down> <down> <up> <up> s{i} => add [s{}];", i + 1))
        .collect();
    let mut model = parse(&format!("tree [s0] {{ [a] {{ [b] }} }}; {rules}"));
    let query = guard(&mut model, "s50");
    let mut solver = solver(&model, Engine::Explicit, None);
    assert_eq!(replayed(&mut solver, &model, query, None).witness().unwrap().steps.len(), 50);
    assert_eq!(solver.stats().table_entries, 3);
}

#[test]
fn appended_trees_ignore_contexts_that_cannot_matter_to_them() {
    let nodes: String = (0..30).map(|i| format!("[menu{i}] {{ [tab] }}")).collect();
    let rules: String =
        (0..30).map(|i| format!("rule tab & <up+> menu{i} => add [x{i}];")).collect();
    let mut model = parse(&format!("tree [] {{ {nodes} }}; {rules} rule true => append [new];"));
    let query = guard(&mut model, "new & <up+> x7");
    let mut solver = solver(&model, Engine::Explicit, None);
    assert_eq!(replayed(&mut solver, &model, query, None).name(), "reachable");
    assert_eq!(solver.stats().table_entries, model.tree.len() + 1);
}
