//! The exact semantics, with its work counted.

use std::ops::Range;

use super::STEP_WORK;
use crate::engine::meter::{Meter, Stop};
use crate::model::{Matcher, Model, Query, State, Step};

/// The work of evaluating one part of a guard at one node.
const GOAL_WORK: usize = 6;

/// The first of `nodes` that answers the query.
pub fn first_match(
    (model, state): (&Model, &State),
    query: Query,
    nodes: impl IntoIterator<Item = usize>,
    meter: &Meter,
) -> Result<Option<usize>, Stop> {
    let mut matcher = Matcher::new(model, state);
    for node in nodes {
        let matches = matcher.answers(query, node);
        meter.spend(GOAL_WORK * (1 + matcher.take_work()))?;
        if matches {
            return Ok(Some(node));
        }
    }
    Ok(None)
}

pub fn can_fire(model: &Model, state: &State, step: Step, meter: &Meter) -> Result<bool, Stop> {
    meter.spend(STEP_WORK)?;
    Ok(first_match((model, state), Query::Rule(step.rule), [step.node], meter)?.is_some())
}

/// The nodes that the step makes, or nothing if it cannot be taken.
pub fn fire(
    model: &Model,
    state: &mut State,
    step: Step,
    meter: &Meter,
) -> Result<Option<Range<usize>>, Stop> {
    Ok(if can_fire(model, state, step, meter)? { state.apply(model, step).ok() } else { None })
}
