//! Questions about a model, and the runs that answer them.

use super::{FireError, GuardId, Model, State};

/// Something that may hold at a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Query {
    /// The guard matches.
    Guard(GuardId),
    /// The rule at this position can fire: its guard matches, and it does not delete the root.
    Rule(usize),
}

/// One firing of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// The rule's position in the model, from 0.
    pub rule: usize,
    /// The node where it fires.
    pub node: usize,
}

/// A run that ends with a match. Nodes are numbered from 0: the initial tree in pre-order, then
/// each appended subtree in pre-order as it is made.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness {
    /// The firings, in order.
    pub steps: Vec<Step>,
    /// The node that matches after the last step.
    pub node: usize,
}

/// Why a witness is not a run that ends with a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// A step cannot be taken.
    #[error("step {} cannot be taken: {cause}", index + 1)]
    Step {
        /// The step's position, from 0.
        index: usize,
        /// What prevents it.
        cause: FireError,
    },
    /// Every step was taken, but the final node does not match.
    #[error("node {0} does not match after the last step")]
    NoMatch(usize),
}

impl Witness {
    /// Runs the steps under the exact semantics, and returns the final tree.
    pub fn replay(
        &self,
        model: &Model,
        query: Query,
        height: Option<usize>,
    ) -> Result<State, ReplayError> {
        let mut state = State::new(height);
        for (index, &step) in self.steps.iter().enumerate() {
            state.fire(model, step).map_err(|cause| ReplayError::Step { index, cause })?;
        }
        if state.matches(model, query, self.node) {
            Ok(state)
        } else {
            Err(ReplayError::NoMatch(self.node))
        }
    }
}
