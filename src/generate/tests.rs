//! The generated answers, against the engines and against what each machine is meant to decide.

use super::{Family, GenerateError, Recipe};
use crate::budget::Budget;
use crate::engine::{Options, Solver};
use crate::model::{Expectation, Query};
use crate::syntax::parse_model;

fn on_input(family: Family, input: &str) -> Recipe {
    Recipe { input: Some(input.into()), ..Recipe::new(family, input.len()) }
}

#[test]
fn machines_decide_their_languages() {
    let accepts = |family, word: &str| {
        let text = on_input(family, word).generate().unwrap();
        text.lines().any(|line| line.starts_with("check accepts") && line.ends_with("reachable;"))
    };
    for word in (0..16).map(|number| format!("{number:04b}")) {
        assert_eq!(accepts(Family::Nondeterministic, &word), word.contains("11"), "{word}");
        assert_eq!(accepts(Family::LinearBounded, &word), word.starts_with('0'), "{word}");
        assert_eq!(accepts(Family::Alternating, &word), !word.contains("00"), "{word}");
    }
}

fn assert_expectations_hold(recipe: &Recipe) {
    let model = parse_model(&recipe.generate().unwrap()).unwrap();
    let mut solver = Solver::new(&model, Options::default()).unwrap();
    for check in &model.checks {
        let proof = solver.proves_redundant(&model, Query::Guard(check.guard), &Budget::default());
        let verdict = if proof.unwrap() { Expectation::Redundant } else { Expectation::Reachable };
        assert_eq!(Some(verdict), check.expect, "{recipe:?}, {}", check.name);
    }
}

#[test]
fn reductions_accept_and_reject_as_their_machines_do() {
    for word in ["0", "1", "00", "01", "11"] {
        assert_expectations_hold(&on_input(Family::Nondeterministic, word));
        assert_expectations_hold(&on_input(Family::Alternating, word));
    }
    for word in ["0", "1", "01", "10"] {
        assert_expectations_hold(&on_input(Family::LinearBounded, word));
    }
}

#[test]
fn the_other_families_meet_their_expectations() {
    for size in 1..=4 {
        assert_expectations_hold(&Recipe::new(Family::Counter, size));
        assert_expectations_hold(&Recipe::new(Family::Choices, size));
    }
    for seed in 0..40 {
        let size = 1 + seed as usize % 12;
        assert_expectations_hold(&Recipe { seed, ..Recipe::new(Family::Random, size) });
    }
}

#[test]
fn bad_recipes_are_refused() {
    let error = |recipe: Recipe| recipe.generate().unwrap_err();
    assert!(matches!(error(Recipe::new(Family::Counter, 0)), GenerateError::Size { .. }));
    assert!(matches!(error(Recipe::new(Family::Alternating, 17)), GenerateError::Size { .. }));
    assert!(matches!(error(on_input(Family::Alternating, "012")), GenerateError::Input { .. }));
    assert_eq!(error(on_input(Family::Counter, "01")), GenerateError::NeedlessInput);
}
