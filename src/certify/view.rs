//! A model seen through some of its classes, with the others taken to hold everywhere.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Check, Guard, GuardId, Guards, Label, Model, Operation, Rule, Tree};

pub struct View {
    /// Has the same classes as the original, and only the rules that add or append.
    pub model: Model,
    guards: FxHashMap<GuardId, GuardId>,
}

impl View {
    /// The model and the checks are monotonic.
    pub fn new(original: &Model, visible: &Label, checks: &[&Check]) -> Self {
        let unmade = unmade_classes(original);
        let shown = |label: &Label| -> Label {
            label.classes().iter().copied().filter(|&class| visible.contains(class)).collect()
        };
        let shown_tree = |tree: &Tree| tree.map(|_, label| shown(label));
        let mut rules: Vec<Rule> = Vec::new();
        for rule in &original.rules {
            let added = Some(shown(&rule.added())).filter(|added| !added.classes().is_empty());
            let appended = rule.appended().map(shown_tree).map(Operation::Append);
            let operations: Vec<_> =
                added.map(Operation::Add).into_iter().chain(appended).collect();
            if !operations.is_empty() {
                let name = String::new();
                rules.push(Rule { name, guard: rule.guard, operations, origin: None, span: None });
            }
        }

        let (mut guards, mut seen) = (Guards::default(), FxHashMap::default());
        let roots = rules.iter().map(|rule| rule.guard).chain(checks.iter().map(|it| it.guard));
        for part in original.guards.parts(roots) {
            let operands = original.guards[part].operands().iter().map(|operand| seen[operand]);
            let guard = match original.guards[part] {
                Guard::Class(class) if !visible.contains(class) => GuardId::TRUE,
                Guard::Class(class) if unmade.contains(class) => GuardId::FALSE,
                Guard::Class(class) => guards.class(class),
                Guard::False | Guard::Or(_) => guards.or(operands),
                Guard::True | Guard::And(_) => guards.and(operands),
                Guard::Modal(modality, operand) => guards.modal(modality, seen[&operand]),
                Guard::Not(_) | Guard::AtLeast(..) => GuardId::TRUE,
            };
            seen.insert(part, guard);
        }
        rules.iter_mut().for_each(|rule| rule.guard = seen[&rule.guard]);
        let (classes, tree) = (original.classes.clone(), shown_tree(&original.tree));
        Self { model: Model { classes, guards, tree, rules, ..Model::default() }, guards: seen }
    }

    /// One of the checks' guards, in the view.
    pub fn guard(&self, original: GuardId) -> GuardId {
        self.guards[&original]
    }
}

/// The classes that no node is born with, and no rule adds.
pub fn unmade_classes(model: &Model) -> Label {
    let mut is_made = vec![false; model.classes.len()];
    let mut note = |label: &Label| label.classes().iter().for_each(|it| is_made[it.index()] = true);
    model.rules.iter().for_each(|rule| note(&rule.added()));
    let trees = model.rules.iter().flat_map(Rule::appended).chain([&model.tree]);
    trees.flat_map(Tree::labels).for_each(note);
    model.classes.ids().filter(|class| !is_made[class.index()]).collect()
}

/// By guard, whether it is free of `!` and counting.
pub fn positive_guards(model: &Model) -> Vec<bool> {
    let mut positive: Vec<bool> = Vec::new();
    for guard in (0..model.guards.len() as u32).map(|id| &model.guards[GuardId(id)]) {
        let is_plain = !matches!(guard, Guard::Not(_) | Guard::AtLeast(..));
        positive.push(is_plain && guard.operands().iter().all(|part| positive[part.index()]));
    }
    positive
}

pub fn classes_in(model: &Model, guards: impl IntoIterator<Item = GuardId>) -> Label {
    let class = |part| match model.guards[part] {
        Guard::Class(class) => Some(class),
        _ => None,
    };
    model.guards.parts(guards).into_iter().filter_map(class).collect()
}

/// The classes that the checks depend on. Seen through these, the checks keep their verdicts.
pub fn cone(model: &Model, checks: &[&Check]) -> Label {
    let mut adding_guards = vec![Vec::new(); model.classes.len()];
    let mut pending: Vec<GuardId> = checks.iter().map(|check| check.guard).collect();
    for rule in &model.rules {
        rule.added().classes().iter().for_each(|it| adding_guards[it.index()].push(rule.guard));
        pending.extend(rule.appended().next().map(|_| rule.guard));
    }
    let (mut seen, mut classes) = (FxHashSet::default(), Vec::new());
    while let Some(guard) = pending.pop() {
        match &model.guards[guard] {
            _ if !seen.insert(guard) => {}
            Guard::Class(class) => {
                classes.push(*class);
                pending.append(&mut adding_guards[class.index()]);
            }
            other => pending.extend(other.operands()),
        }
    }
    classes.into_iter().collect()
}
