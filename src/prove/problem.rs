//! One query, with only the classes and rules that it depends on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{ClassId, Guard, GuardId, Guards, Label, Modality, Model, Query, Tree};

/// What a rule does, all in all, to the classes that matter.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// The rule's position in the model.
    pub rule: usize,
    pub guard: GuardId,
    pub added: Label,
    pub removed: Label,
    pub appended: Vec<Tree>,
    pub deletes: bool,
}

impl Action {
    pub fn reshapes(&self) -> bool {
        self.deletes || !self.appended.is_empty()
    }
}

/// The runs that matter to a query. They are the model's, without the steps that change nothing
/// that matters, so a shortest one is a shortest run of the model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slice {
    pub classes: Label,
    pub tree: Tree,
    pub actions: Vec<Action>,
    pub height: Option<usize>,
}

pub struct Problem {
    /// The model's guards, and then any that the provers need.
    pub guards: Guards,
    pub goal: GuardId,
    pub slice: Slice,
}

impl Problem {
    pub fn new(model: &Model, query: Query, height: Option<usize>) -> Self {
        let mut guards = model.guards.clone();
        let goal = match query {
            Query::Guard(guard) => guard,
            Query::Rule(rule) if model.rules[rule].deletes() => {
                let has_parent = guards.modal(Modality::UP, GuardId::TRUE);
                guards.and([model.rules[rule].guard, has_parent])
            }
            Query::Rule(rule) => model.rules[rule].guard,
        };
        let whole = model.rules.iter().enumerate().map(|(index, rule)| Action {
            rule: index,
            guard: rule.guard,
            added: rule.added(),
            removed: rule.removed(),
            appended: rule.appended().cloned().collect(),
            deletes: rule.deletes(),
        });
        let mut actions: Vec<Action> = whole.collect();
        let classes = classes_that_matter(&guards, goal, &actions);
        let keep = |label: &Label| -> Label {
            label.classes().iter().copied().filter(|&class| classes.contains(class)).collect()
        };
        actions.retain_mut(|action| {
            (action.added, action.removed) = (keep(&action.added), keep(&action.removed));
            action.appended.iter_mut().for_each(|tree| *tree = tree.map(|_, label| keep(label)));
            action.reshapes() || action.added.union(&action.removed) != Label::default()
        });
        let tree = model.tree.map(|_, label| keep(label));
        Self { guards, goal, slice: Slice { classes, tree, actions, height } }
    }

    /// The goal, the guards of the actions, and all their parts, operands first.
    pub fn parts(&self) -> Vec<GuardId> {
        self.guards.parts(self.slice.actions.iter().map(|action| action.guard).chain([self.goal]))
    }
}

/// The classes that the goal tests, or a rule that changes the tree's shape or one of these classes.
fn classes_that_matter(guards: &Guards, goal: GuardId, actions: &[Action]) -> Label {
    let mut changed_under: FxHashMap<ClassId, Vec<GuardId>> = FxHashMap::default();
    let mut pending = vec![goal];
    for action in actions {
        pending.extend(action.reshapes().then_some(action.guard));
        for &class in action.added.classes().iter().chain(action.removed.classes()) {
            changed_under.entry(class).or_default().push(action.guard);
        }
    }
    let (mut seen, mut classes) = (FxHashSet::default(), Vec::new());
    while let Some(guard) = pending.pop() {
        match guards[guard] {
            _ if !seen.insert(guard) => {}
            Guard::Class(class) => {
                classes.push(class);
                pending.extend(changed_under.remove(&class).unwrap_or_default());
            }
            ref other => pending.extend(other.operands()),
        }
    }
    classes.into_iter().collect()
}
