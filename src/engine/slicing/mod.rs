//! Smaller problems with the same answer, and coarser ones whose `redundant` carries over.

mod coarse;
mod outline;

pub use coarse::{coarse_class_sets, coarse_slices};
pub use outline::sharpen;

use crate::model::{ClassId, Label, Model, Query, Tree};
use crate::simplify::{Derivations, Effect, Goal, Positive, SimpleRule, System};

/// Can the root get the target? It climbs there from any node that has it.
pub struct Problem {
    pub system: System,
    pub target: ClassId,
}

impl Problem {
    pub fn new(model: &Model, positive: &mut Positive, query: Query) -> Self {
        let (system, target) = System::for_goal(model, positive, Goal::Anywhere(query));
        Self { system, target }
    }

    /// The work of indexing the system, or of making another like it.
    pub fn setup_work(&self) -> usize {
        16 * self.system.tree.len() + 96 * self.system.rules.len()
    }

    /// By class, whether the target or an `append` depends on it through `visible` classes.
    fn needed(&self, visible: &[bool]) -> Vec<bool> {
        let derivations = Derivations::new(&self.system);
        cone(&derivations, self.append_needs().chain([self.target]), |it| visible[it.index()])
    }

    fn append_needs(&self) -> impl Iterator<Item = ClassId> {
        let rules = self.system.rules.iter();
        let appends = rules.filter(|rule| matches!(rule.effect, Effect::Append { .. }));
        appends.flat_map(|rule| rule.needs.classes().iter().copied())
    }

    /// The problem in which the classes that are not `visible` hold everywhere, without whatever
    /// is then of no use.
    fn seen_through(&self, visible: &[bool]) -> Self {
        let mut classes = Vec::new();
        let mut numbers = vec![None; visible.len()];
        for (class, _) in self.needed(visible).into_iter().enumerate().filter(|(_, kept)| *kept) {
            numbers[class] = Some(ClassId(classes.len() as u32));
            classes.push(self.system.classes[class]);
        }
        let label =
            |old: &Label| old.classes().iter().filter_map(|it| numbers[it.index()]).collect();
        let tree = |old: &Tree| old.map(|_, old| label(old));
        let rule = |old: &SimpleRule| {
            let effect = match old.effect {
                Effect::Add(ref added) => Effect::Add(label(added)),
                Effect::Append { tree: ref old, position } => {
                    Effect::Append { tree: tree(old), position }
                }
            };
            let is_useful = effect != Effect::Add(Label::default());
            is_useful.then(|| SimpleRule { needs: label(&old.needs), effect, ..*old })
        };
        let rules = self.system.rules.iter().filter_map(rule).collect();
        Self {
            system: System { classes, tree: tree(&self.system.tree), rules, ..self.system },
            target: numbers[self.target.index()].unwrap_or(self.target),
        }
    }
}

/// By class, whether it is one of `from` or can help to add one. Only `visible` classes count.
fn cone(
    derivations: &Derivations,
    from: impl IntoIterator<Item = ClassId>,
    visible: impl Fn(ClassId) -> bool,
) -> Vec<bool> {
    let mut inside = vec![false; derivations.rules.len()];
    let mut pending: Vec<ClassId> = from.into_iter().collect();
    while let Some(class) = pending.pop() {
        if visible(class) && !std::mem::replace(&mut inside[class.index()], true) {
            let rules = derivations.rules[class.index()].iter();
            pending.extend(rules.flat_map(|rule| rule.needs.classes()));
        }
    }
    inside
}
