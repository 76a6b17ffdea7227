//! The tree that `:step` and `:fire` work on.

use crate::cli::output;
use crate::cli::status::CommandError;
use crate::model::{Model, Operation, State, Step, Witness};
use crate::report::tree::Marks;
use crate::report::witness::describe_step;
use crate::syntax::print_label;

/// A tree that has been reached step by step.
#[derive(Clone)]
pub struct Run {
    pub height: Option<usize>,
    pub state: State,
    /// The witness being walked, and how many of its steps have been taken.
    pub walk: Option<(Witness, usize)>,
}

impl Run {
    pub fn new(height: Option<usize>) -> Self {
        Self { height, state: State::new(height), walk: None }
    }

    /// Makes the next `:step` start again, on the witness of the last question.
    pub fn forget_witness(&mut self) {
        self.walk = None;
    }

    /// Fires a rule, and returns a line on what it did and marks for what changed.
    pub fn fire(&mut self, model: &Model, step: Step) -> Result<(String, Marks), CommandError> {
        let rule = &model.rules[step.rule];
        let made = self.state.fire(model, step).map_err(|error| {
            CommandError::Usage(format!("`{}` cannot fire: {error}", rule.name))
        })?;
        let mut marks: Marks = made.clone().map(|node| (node, "new".into())).collect();
        let changes = rule.operations.iter().filter_map(|operation| match operation {
            Operation::Add(label) => Some(format!("added {}", print_label(model, label))),
            Operation::Remove(label) => Some(format!("removed {}", print_label(model, label))),
            Operation::Append(_) | Operation::Delete => None,
        });
        marks.extend(
            changes.reduce(|all, next| format!("{all}, {next}")).map(|all| (step.node, all)),
        );
        if rule.deletes() {
            let parent = self.state.parent(model, step.node).unwrap_or_default();
            marks = Marks::from([(parent, format!("lost node {}", step.node))]);
        }
        Ok((describe_step(model, &self.state, step, made, output::stdout_style()), marks))
    }
}
