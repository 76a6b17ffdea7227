//! Models that need one prover or another.

use std::time::Duration;

use crate::budget::{Budget, Limit};
use crate::engine::{Evidence, Options, Verdict};
use crate::model::Query;
use crate::prove::{Account, Checker, Effort, Finding, Proof};
use crate::report::account::describe;
use crate::syntax::parse_model;

const LOCK: &str = "tree [lock];
    rule lock => append [thread idle];
    rule idle & <up> !<down> inside => remove [idle], add [inside];
    rule inside => remove [inside], add [done];";

/// Asks the model's first check, and describes the account.
fn ask(text: &str, options: Options, explain: bool) -> (Finding, Vec<String>) {
    let model = parse_model(text).unwrap();
    let query = Query::Guard(model.checks[0].guard);
    let finding =
        Checker::new(&model, options).unwrap().ask(&model, query, explain, &Budget::default());
    if let Some(witness) = finding.verdict.witness() {
        witness.replay(&model, query, options.height).unwrap();
    }
    let lines = finding.account.iter().flat_map(|account| describe(&model, account)).collect();
    (finding, lines)
}

#[test]
fn a_finite_model_is_searched_to_its_end() {
    let text = "tree [on]; rule on => remove [on], add [off]; rule off => remove [off], add [on];
        check [on off];";
    let (finding, _) = ask(text, Options::default(), false);
    assert!(matches!(finding.account, Some(Account::Proved(Proof::Exhausted { trees: 2 }))));
}

#[test]
fn a_proof_for_any_number_of_threads_names_its_invariants() {
    let (finding, lines) =
        ask(&format!("{LOCK} check <down 2> inside | [inside done];"), Options::default(), true);
    assert_eq!(finding.verdict, Verdict::Redundant);
    assert_eq!(lines[1..], ["  never `[idle done]`", "  never `[idle inside]`"]);
}

#[test]
fn a_proof_for_any_depth_speaks_of_descendants() {
    let text = "tree [open];
        rule open => remove [open], add [split], append [open];
        rule open => remove [open], add [closed];
        check open & <up+> closed;";
    let (finding, lines) = ask(text, Options::default(), true);
    assert_eq!(finding.verdict, Verdict::Redundant);
    assert!(lines.iter().any(|line| line.contains("never `open & <down+>")), "{lines:?}");
}

#[test]
fn a_count_too_high_for_patterns_is_proved_by_counting() {
    let text = "tree [pool]; rule pool => append [idle];
        rule idle & <up> !<down 40> busy => remove [idle], add [busy];
        check <down 41> busy;";
    let (finding, _) = ask(text, Options::default(), false);
    assert!(matches!(finding.account, Some(Account::Proved(Proof::Counted { many: 41, .. }))));
}

#[test]
fn a_witness_is_a_shortest_one_and_respects_the_limit_on_steps() {
    let text = format!("{LOCK} check <down 4> done;");
    let (finding, _) = ask(&text, Options::default(), true);
    assert_eq!(finding.verdict.witness().unwrap().steps.len(), 12);
    let (finding, _) = ask(&text, Options::default().with_max_steps(11), true);
    assert_eq!(finding.verdict, Verdict::Reachable(Evidence::TooLong));
}

#[test]
fn a_run_that_must_tick_every_box_is_found() {
    let text = "const N = 30; tree [] { for i in 0..N { [id(i) off] } };
        for i in 0..N {
          rule [id(i) off] => remove [off], add [on];
          rule [id(i) on] => remove [on], add [off];
        }
        check <down> on & <all down> on;";
    assert_eq!(ask(text, Options::default(), false).0.verdict.name(), "reachable");
}

#[test]
fn a_run_that_must_fill_three_levels_is_found() {
    let text = "tree []; rule !<down 3> true => append []; rule !<down> true => delete;
        rule true => add [full]; rule full => remove [full];
        check <down 2> <down 2> <down 3> full;";
    assert_eq!(ask(text, Options::default(), false).0.verdict.name(), "reachable");
}

#[test]
fn a_child_that_must_stay_is_found_among_the_rules() {
    let text = "tree [org]; rule org | team => append [team] { [member admin] };
        rule team => append [member];
        rule member & (!admin | <up> <down 2> admin) => delete;
        check team & !<down> member;";
    assert_eq!(ask(text, Options::default(), false).0.verdict, Verdict::Redundant);
}

#[test]
fn the_provers_stay_out_of_monotonic_and_translated_models() {
    let monotonic = ask("tree [a]; rule a => append [b]; check [a b];", Options::default(), true).0;
    assert!(monotonic.verdict == Verdict::Redundant && monotonic.account.is_none());
    let translated = format!("{LOCK} check <down 2> inside from \"a.css:1:1\";");
    let translated = ask(&translated, Options::default(), true).0;
    assert!(matches!(translated, Finding { verdict: Verdict::Unknown(_), account: None }));
}

#[test]
fn unlimited_effort_ends_with_the_budget_and_says_how_far_it_came() {
    let model = parse_model(include_str!("../../../models/two-counter.trs")).unwrap();
    let halts = model.checks.iter().find(|check| check.name == "halts").unwrap().guard;
    let mut checker = Checker::new(&model, Options::default()).unwrap();
    checker.effort = Effort::Unlimited;
    let budget = Budget::new(Some(Duration::from_secs(1)), None);
    let finding = checker.ask(&model, Query::Guard(halts), false, &budget);
    assert_eq!(finding.verdict, Verdict::Unknown(Limit::Time.into()));
    assert!(!matches!(finding.account, Some(Account::Proved(_))));
}
