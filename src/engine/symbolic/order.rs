//! Chooses the order of the BDD variables from the rules.

use std::collections::VecDeque;

use crate::model::ClassId;
use crate::simplify::{Scope, System};

/// The classes that rules read at a parent, with those that are used together kept close.
///
/// The needs of a rule form a group, and so does a class with all that its rules need. Groups are
/// chained smallest first: `[a1 b1] | [a2 b2] | …` is small only if each pair stays together, while
/// a large group is content with any order.
pub fn variable_order(system: &System) -> Vec<ClassId> {
    let count = system.classes.len();
    let mut groups: Vec<Vec<ClassId>> =
        (0..count as u32).map(|class| vec![ClassId(class)]).collect();
    let mut is_variable = vec![false; count];
    for rule in &system.rules {
        let needs = rule.needs.classes();
        rule.adds().iter().for_each(|class| groups[class.index()].extend(needs));
        groups.push(needs.to_vec());
        if rule.scope == Scope::Parent {
            needs.iter().for_each(|class| is_variable[class.index()] = true);
        }
    }
    for group in &mut groups {
        group.sort_unstable();
        group.dedup();
    }
    groups.sort_by_key(Vec::len);

    let mut chains: Vec<VecDeque<ClassId>> =
        (0..count as u32).map(|c| [ClassId(c)].into()).collect();
    let mut chain_of: Vec<usize> = (0..count).collect();
    for pair in groups.iter().flat_map(|group| group.windows(2)) {
        let (front, back) = (chain_of[pair[0].index()], chain_of[pair[1].index()]);
        if front == back {
            continue;
        }
        // Moving the shorter chain keeps the whole at n log n.
        let move_front = chains[front].len() < chains[back].len();
        let (from, to) = if move_front { (front, back) } else { (back, front) };
        let moved = std::mem::take(&mut chains[from]);
        moved.iter().for_each(|class| chain_of[class.index()] = to);
        if move_front {
            moved.into_iter().rev().for_each(|class| chains[to].push_front(class));
        } else {
            chains[to].extend(moved);
        }
    }
    chains.into_iter().flatten().filter(|class| is_variable[class.index()]).collect()
}
