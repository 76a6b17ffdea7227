//! The exact meaning of guards on one tree.

use rustc_hash::FxHashMap;

use super::{Direction, Guard, GuardId, Model, Query, State, Steps};

/// Does this guard hold at this node?
type Goal = (GuardId, usize);

/// A goal that waits for its subgoals, which lie in `Matcher::subgoals` from `first` on.
struct Frame {
    goal: Goal,
    first: usize,
    /// Subgoals with this value settle the goal, once `missing` more have had it.
    decisive: bool,
    missing: u32,
    negate: bool,
}

/// Evaluates guards with its own stack, as trees can be very deep, and remembers each answer, as
/// guards share subformulas.
pub struct Matcher<'a> {
    model: &'a Model,
    state: &'a State,
    known: FxHashMap<Goal, bool>,
    frames: Vec<Frame>,
    subgoals: Vec<Goal>,
    goals_raised: usize,
}

impl<'a> Matcher<'a> {
    pub fn new(model: &'a Model, state: &'a State) -> Self {
        Self {
            model,
            state,
            known: FxHashMap::default(),
            frames: Vec::new(),
            subgoals: Vec::new(),
            goals_raised: 0,
        }
    }

    /// A measure of the work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.goals_raised)
    }

    /// Whether `node` exists and answers `query`.
    pub fn answers(&mut self, query: Query, node: usize) -> bool {
        if !self.state.contains(self.model, node) {
            return false;
        }
        match query {
            Query::Guard(guard) => self.holds((guard, node)),
            Query::Rule(rule) => {
                let rule = &self.model.rules[rule];
                (node != 0 || !rule.deletes()) && self.holds((rule.guard, node))
            }
        }
    }

    fn holds(&mut self, goal: Goal) -> bool {
        let mut latest = self.open(goal);
        while let Some(frame) = self.frames.last_mut() {
            frame.missing -= u32::from(latest == Some(frame.decisive));
            let settled = frame.missing == 0;
            if !settled
                && self.subgoals.len() > frame.first
                && let Some(subgoal) = self.subgoals.pop()
            {
                latest = self.open(subgoal);
                continue;
            }
            let value = (settled == frame.decisive) != frame.negate;
            self.known.insert(frame.goal, value);
            self.subgoals.truncate(frame.first);
            self.frames.pop();
            latest = Some(value);
        }
        latest == Some(true)
    }

    /// Returns the goal's value if it needs no work, and otherwise pushes a frame for it.
    fn open(&mut self, goal: Goal) -> Option<bool> {
        let (id, node) = goal;
        let guard = &self.model.guards[id];
        let first = self.subgoals.len();
        match *guard {
            Guard::True => return Some(true),
            Guard::False => return Some(false),
            Guard::Class(class) => return Some(self.state.label(self.model, node).contains(class)),
            _ if self.known.contains_key(&goal) => return self.known.get(&goal).copied(),
            Guard::AtLeast(_, operand) => {
                let children = self.state.children(self.model, node);
                self.subgoals.extend(children.map(|child| (operand, child)));
            }
            Guard::Not(_) | Guard::And(_) | Guard::Or(_) => {
                self.subgoals.extend(guard.operands().iter().rev().map(|&operand| (operand, node)));
            }
            Guard::Modal(modality, operand) => {
                let visit = |next| match modality.steps {
                    Steps::One => self.subgoals.push((operand, next)),
                    Steps::ZeroOrMore => self.subgoals.push((id, next)),
                    Steps::OneOrMore => self.subgoals.extend([(id, next), (operand, next)]),
                };
                match modality.direction {
                    Direction::Up => {
                        self.state.parent(self.model, node).into_iter().for_each(visit)
                    }
                    Direction::Down => self.state.children(self.model, node).for_each(visit),
                }
                if modality.steps == Steps::ZeroOrMore {
                    self.subgoals.push((operand, node));
                }
            }
        }
        self.goals_raised += self.subgoals.len() - first;
        let decisive = !matches!(guard, Guard::And(_));
        let missing = if let Guard::AtLeast(count, _) = *guard { count } else { 1 };
        let negate = matches!(guard, Guard::Not(_));
        self.frames.push(Frame { goal, first, decisive, missing, negate });
        None
    }
}
