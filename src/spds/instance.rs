//! A question about a model as a simple system, from which every dialect is written.

use super::{Answers, Dialect, EncodeError, Question, Request, context};
use crate::model::{ClassId, Label, Model, Query, Tree};
use crate::simplify::{Formulas, Goal, Positive, Reduction, System};

pub struct Instance<'a> {
    pub(super) model: &'a Model,
    pub(super) request: Request<'a>,
    pub(super) system: System,
    pub(super) formulas: Formulas,
    pub(super) target: ClassId,
    /// The target counts only at the node that the run starts at.
    pub(super) at_start: bool,
    /// The classes of that node's parent, if it has one.
    pub(super) parent: Option<Label>,
    /// How many levels may grow below that node.
    pub(super) room: Option<usize>,
}

impl<'a> Instance<'a> {
    pub fn encode(model: &'a Model, request: Request<'a>) -> Result<Self, EncodeError> {
        let (goal, node) = match request.question {
            Question::Match(guard) if request.literal => (Goal::Anywhere(Query::Guard(guard)), 0),
            Question::Match(guard) => (Goal::Here(Query::Guard(guard)), 0),
            Question::AddClass { node, class } => (Goal::Class(class), node),
        };
        let room = room_below(model, node, request.height)?;
        let reduction = if request.literal { Reduction::Unsliced } else { Reduction::Sliced };
        let mut positive = Positive::new(model, reduction);
        let (system, target) = System::for_goal(model, &mut positive, goal);
        let parent = system.tree.parent(node).map(|node| context::initial_classes(&system, node));
        let at_start = !matches!(goal, Goal::Here(_));
        let formulas = positive.formulas;
        Ok(Self { model, request, system, formulas, target, at_start, parent, room })
    }

    /// The subtree that the run starts with.
    pub(super) fn start(&self) -> Tree {
        match self.request.question {
            Question::Match(_) => self.system.tree.clone(),
            Question::AddClass { node, .. } => Tree::leaf(self.system.tree.label(node).clone()),
        }
    }

    /// Whether the goal may be reachable although the model's answer is no.
    pub fn is_approximate(&self) -> bool {
        self.system.approximate
    }

    /// What a reader must know of an instance whose model is not monotonic, in two lines.
    pub fn caveat(&self, dialect: Dialect) -> Option<[String; 2]> {
        let asked = match self.request.question {
            Question::Match(guard) => Some(guard),
            Question::AddClass { .. } => None,
        };
        let Answers { reached, unreached } = dialect.answers();
        let consequence = match self.is_approximate() {
            true => format!("{unreached} is a proof, but {reached} may have no run behind it."),
            false if self.model.is_monotonic(asked) => return None,
            false => "This question rests on nothing inexact, so both answers hold.".into(),
        };
        let cause = "The model is not monotonic, so the encoding over-approximates it.";
        Some([cause.into(), consequence])
    }
}

/// How many levels the bound leaves below a node of the initial tree.
fn room_below(
    model: &Model,
    node: usize,
    height: Option<usize>,
) -> Result<Option<usize>, EncodeError> {
    let depths = model.tree.depths();
    let depth =
        *depths.get(node).ok_or(EncodeError::NoSuchNode { node, last: depths.len() - 1 })?;
    let tree = depths.into_iter().max().unwrap_or(0);
    match height {
        Some(bound) if bound < tree => Err(EncodeError::TooDeep { tree, bound }),
        _ => Ok(height.map(|bound| bound - depth)),
    }
}
