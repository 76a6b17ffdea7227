//! Tests that run on every engine, and what they share.

mod examples;
mod limits;
mod methods;
pub mod properties;
mod random;

use super::{Engine, Options, Solver, Verdict};
use crate::budget::Budget;
use crate::generate::{Family, Recipe};
use crate::model::{Expectation, Model, Query};
use crate::syntax::{parse_guard, parse_model};

fn parse(text: &str) -> Model {
    parse_model(text).unwrap_or_else(|error| panic!("{error}"))
}

fn family(family: Family, size: usize) -> Model {
    parse(&Recipe::new(family, size).generate().unwrap())
}

fn guard(model: &mut Model, text: &str) -> Query {
    Query::Guard(parse_guard(model, text).unwrap())
}

fn solver(model: &Model, engine: Engine, height: Option<usize>) -> Solver {
    Solver::new(model, Options::default().with_engine(engine).with_height(height)).unwrap()
}

/// The engines that take this height.
fn engines(height: Option<usize>) -> impl Iterator<Item = Engine> {
    Engine::ALL.into_iter().filter(move |&engine| engine != Engine::Bounded || height.is_some())
}

/// The verdict, whose witness must replay.
fn replayed(solver: &mut Solver, model: &Model, query: Query, height: Option<usize>) -> Verdict {
    let verdict = solver.check_with_witness(model, query, &Budget::default());
    if matches!(verdict, Verdict::Reachable(_)) {
        let witness = verdict.witness().expect("a witness");
        assert_eq!(witness.replay(model, query, height).err(), None, "{query:?} {witness:?}");
    }
    verdict
}

/// Asserts each `expect`. A check without one must be unknown.
fn assert_expectations(model: &Model, engine: Engine, height: Option<usize>) {
    let mut solver = solver(model, engine, height);
    for check in &model.checks {
        let expected = match check.expect {
            Some(Expectation::Reachable) => "reachable",
            Some(Expectation::Redundant) => "redundant",
            None => "unknown",
        };
        let verdict = replayed(&mut solver, model, Query::Guard(check.guard), height);
        assert_eq!(verdict.name(), expected, "{} by {engine} at height {height:?}", check.name);
    }
}
