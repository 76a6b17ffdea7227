//! Which conditions on a parent can matter inside appended subtrees.
//!
//! With `.tab & <up+> #menu => add [x]`, every node below `#menu` is in a context of its own kind.
//! If no appended node can be a `.tab`, appended subtrees need not be solved again for it.

use crate::engine::rows::Rows;
use crate::model::{ClassId, Label};
use crate::simplify::{Effect, Meaning, Scope, SimpleRule, System};

/// By rule, whether it can fire at an appended node and make a difference to some query.
pub fn matters_when_appended(system: &System, adders: &Rows<u32>) -> Vec<bool> {
    let can_fire = can_fire_when_appended(system);
    let rules = || (0..).zip(&system.rules);
    let is_observed = |class: &ClassId| {
        matches!(system.classes[class.index()], Meaning::Class(_) | Meaning::Removed(_))
    };
    let observable = rules().filter(|(_, rule)| {
        matches!(rule.effect, Effect::Append { .. }) || rule.adds().iter().any(is_observed)
    });
    let mut pending: Vec<u32> = observable.map(|(index, _)| index).collect();
    // A node of the initial tree may be the one that looks at an appended child.
    let mut classes: Vec<ClassId> = (system.rules.iter())
        .filter(|rule| rule.scope == Scope::Child)
        .flat_map(|rule| rule.needs.classes().iter().copied())
        .collect();
    let mut is_useful = vec![false; system.classes.len()];
    let mut matters = vec![false; system.rules.len()];
    loop {
        if let Some(class) = classes.pop() {
            if !std::mem::replace(&mut is_useful[class.index()], true) {
                pending.extend(adders.row(class.0));
            }
        } else if let Some(rule) = pending.pop().map(|rule| rule as usize) {
            if can_fire[rule] && !std::mem::replace(&mut matters[rule], true) {
                classes.extend(system.rules[rule].needs.classes());
            }
        } else {
            return matters;
        }
    }
}

/// By rule. All appended nodes are taken as one, whose parent and children may be anything.
fn can_fire_when_appended(system: &System) -> Vec<bool> {
    fn own_needs(rule: &SimpleRule) -> &[ClassId] {
        if rule.scope == Scope::Here { rule.needs.classes() } else { &[] }
    }
    let reads = (0..)
        .zip(&system.rules)
        .flat_map(|(index, rule)| own_needs(rule).iter().map(move |class| (class.0, index)));
    let readers: Rows<u32> = Rows::new(system.classes.len(), reads);
    let mut missing: Vec<usize> = system.rules.iter().map(|rule| own_needs(rule).len()).collect();
    let mut pending: Vec<ClassId> = Vec::new();
    for rule in &system.rules {
        match &rule.effect {
            Effect::Append { tree, .. } => {
                pending.extend(tree.labels().iter().flat_map(Label::classes))
            }
            Effect::Add(label) if own_needs(rule).is_empty() => pending.extend(label.classes()),
            Effect::Add(_) => {}
        }
    }
    let mut is_possible = vec![false; system.classes.len()];
    while let Some(class) = pending.pop() {
        if !std::mem::replace(&mut is_possible[class.index()], true) {
            for &rule in readers.row(class.0) {
                missing[rule as usize] -= 1;
                if missing[rule as usize] == 0 {
                    pending.extend(system.rules[rule as usize].adds());
                }
            }
        }
    }
    missing.into_iter().map(|missing| missing == 0).collect()
}
