//! Trees, guards and rules, and their exact meaning. Uses nothing else in the crate.

mod class;
mod guard;
mod matching;
mod rule;
mod state;
#[cfg(test)]
mod tests;
mod tree;
mod witness;

pub use class::{ClassId, Classes, Label};
pub use guard::{Direction, Guard, GuardId, Guards, Modality, Steps};
pub use matching::Matcher;
pub use rule::{Check, Expectation, Operation, Rule, Span};
pub use state::{FireError, State};
pub use tree::Tree;
pub use witness::{Query, ReplayError, Step, Witness};

/// An initial tree, the rules that rewrite it, and the checks to answer.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub classes: Classes,
    pub guards: Guards,
    pub tree: Tree,
    /// Guards named by `let`, each before its uses.
    pub lets: Vec<(String, GuardId)>,
    pub rules: Vec<Rule>,
    pub checks: Vec<Check>,
}

impl Model {
    /// Whether no rule trades, and neither the rules' guards nor those `asked` negate or count.
    pub fn is_monotonic(&self, asked: impl IntoIterator<Item = GuardId>) -> bool {
        let parts = self.guards.parts(self.rules.iter().map(|rule| rule.guard).chain(asked));
        let is_monotonic = |part| !matches!(self.guards[part], Guard::Not(_) | Guard::AtLeast(..));
        parts.into_iter().all(is_monotonic) && !self.rules.iter().any(Rule::trades)
    }
}
