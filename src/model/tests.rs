//! The exact semantics, by example.

use super::{FireError, Model, Query, ReplayError, State, Step, Witness};
use crate::syntax::{parse_guard, parse_model};

fn matching(model: &mut Model, state: &State, guard: &str) -> Vec<usize> {
    let query = Query::Guard(parse_guard(model, guard).unwrap());
    state.matching(model, query).collect()
}

#[test]
fn each_guard_matches_its_nodes() {
    let mut model = parse_model("tree [a] { [b] { [c] [a c] } [c] };").unwrap();
    let expected: [(&str, &[usize]); 12] = [
        ("[a c]", &[3]),
        ("a | b", &[0, 1, 3]),
        ("!c", &[0, 1]),
        ("false", &[]),
        ("<up> true", &[1, 2, 3, 4]),
        ("<up> a", &[1, 4]),
        ("<up*> b", &[1, 2, 3]),
        ("<up+> b", &[2, 3]),
        ("<down> a", &[1]),
        ("<down*> b", &[0, 1]),
        ("<down+> a", &[0, 1]),
        ("!<down> true & <up> <down> b", &[4]),
    ];
    for (guard, nodes) in expected {
        assert_eq!(matching(&mut model, &State::new(None), guard), nodes, "{guard}");
    }
}

#[test]
fn operations_change_the_tree_and_numbers_are_not_reused() {
    let mut model = parse_model(
        "tree [top];
         rule true => append [a] { [b] };
         rule a => add [x y];
         rule x => remove [x a];
         rule true => delete;",
    )
    .unwrap();
    let mut state = State::new(None);
    assert_eq!(state.fire(&model, Step { rule: 0, node: 0 }), Ok(1..3));
    assert_eq!(state.fire(&model, Step { rule: 1, node: 2 }), Err(FireError::GuardFails(2)));
    state.fire(&model, Step { rule: 1, node: 1 }).unwrap();
    state.fire(&model, Step { rule: 2, node: 1 }).unwrap();
    assert_eq!(matching(&mut model, &state, "y & !x & !a"), [1]);

    assert_eq!(state.fire(&model, Step { rule: 3, node: 0 }), Err(FireError::DeletesRoot));
    state.fire(&model, Step { rule: 3, node: 1 }).unwrap();
    assert_eq!(matching(&mut model, &state, "!<down> true"), [0]);
    assert_eq!(state.fire(&model, Step { rule: 0, node: 2 }), Err(FireError::NoSuchNode(2)));
    assert_eq!(state.fire(&model, Step { rule: 0, node: 0 }), Ok(3..5));
}

#[test]
fn append_leaves_out_what_is_below_the_bound() {
    let mut model = parse_model("tree []; rule true => append [a] { [b] { [c] } [d] };").unwrap();
    let mut state = State::new(Some(2));
    assert_eq!(state.fire(&model, Step { rule: 0, node: 0 }), Ok(1..4));
    assert_eq!(matching(&mut model, &state, "c | d & <up> a"), [3]);
    assert_eq!(state.fire(&model, Step { rule: 0, node: 1 }), Ok(4..5));
    assert_eq!(state.fire(&model, Step { rule: 0, node: 4 }), Ok(5..5));
}

#[test]
fn replay_names_what_is_wrong() {
    let model = parse_model("tree [a]; rule a => append [b]; check b;").unwrap();
    let replay = |rule, node| {
        let witness = Witness { steps: vec![Step { rule, node: 0 }], node };
        witness.replay(&model, Query::Guard(model.checks[0].guard), None).err()
    };
    assert_eq!(replay(0, 1), None);
    assert_eq!(replay(0, 0), Some(ReplayError::NoMatch(0)));
    assert_eq!(replay(0, 9), Some(ReplayError::NoMatch(9)));
    assert_eq!(replay(7, 1), Some(ReplayError::Step { index: 0, cause: FireError::NoSuchRule }));
}
