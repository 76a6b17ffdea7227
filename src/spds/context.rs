//! The fixed context of a class-adding instance.

use crate::model::Label;
use crate::simplify::{Scope, System};

/// A node's classes in the initial tree, with the subformulas that hold there before any of the
/// model's rules has fired.
pub fn initial_classes(system: &System, node: usize) -> Label {
    let tree = &system.tree;
    let mut labels: Vec<Label> = (0..tree.len()).map(|node| tree.label(node).clone()).collect();
    let has = |label: &Label, needs: &Label| needs.classes().iter().all(|&c| label.contains(c));
    let mut changed = true;
    while std::mem::take(&mut changed) {
        // Operands are defined last. Each sweep runs the way that its rule carries classes.
        for rule in system.rules.iter().rev().filter(|rule| rule.source.is_none()) {
            for step in 0..tree.len() {
                let backwards = tree.len() - 1 - step;
                let (read, written) = match rule.scope {
                    Scope::Here => (Some(step), Some(step)),
                    Scope::Parent => (tree.parent(step), Some(step)),
                    Scope::Child => (Some(backwards), tree.parent(backwards)),
                };
                if let (Some(read), Some(written)) = (read, written)
                    && has(&labels[read], &rule.needs)
                {
                    for &class in rule.adds() {
                        changed |= labels[written].insert(class);
                    }
                }
            }
        }
    }
    labels.swap_remove(node)
}
