//! Slices that keep only some conjuncts of a query, in case those are redundant on their own.

use std::cmp::Reverse;

use super::{Problem, cone};
use crate::model::{ClassId, GuardId, Label, Model, Query, Tree};
use crate::simplify::{Derivations, Effect, Meaning, Positive, Reduction};

/// This many of the costliest conjuncts are each tried alone, and left out.
const CONJUNCTS_TRIED: usize = 3;

/// Past this many, conjuncts are not compared, so that the work stays linear.
const CONJUNCTS_MEASURED: usize = 1_024;

/// Each matches wherever the problem does. The smallest comes first.
pub fn coarse_slices(problem: &Problem) -> Vec<Problem> {
    let derivations = Derivations::new(&problem.system);
    let cone_of = |classes: &[ClassId]| cone(&derivations, classes.iter().copied(), |_| true);
    let (spine, mut conjuncts) = conjuncts(problem, &derivations);
    let measured = conjuncts.len().min(CONJUNCTS_MEASURED);
    conjuncts[..measured]
        .sort_by_cached_key(|&it| Reverse(cone_of(&[it]).into_iter().filter(|&it| it).count()));

    let mut choices = Vec::new();
    for _ in 0..CONJUNCTS_TRIED {
        let Some(&costliest) = conjuncts.first() else { break };
        let alone = cone_of(&[costliest]);
        conjuncts.retain(|conjunct| !alone[conjunct.index()]);
        choices.push(alone);
        choices.extend((!conjuncts.is_empty()).then(|| cone_of(&conjuncts)));
    }

    // The classes that nodes are only born with are cheap, and usually decide the tree's shape.
    let is_free = |class: usize| spine[class] || derivations.rules[class].is_empty();
    let for_appends = cone_of(&problem.append_needs().collect::<Vec<_>>());
    let mut sets = Vec::new();
    for chosen in choices {
        for with_appends in [false, true] {
            let is_visible = |it| chosen[it] || is_free(it) || with_appends && for_appends[it];
            let set = problem.needed(&(0..chosen.len()).map(is_visible).collect::<Vec<_>>());
            if set.contains(&false) && !sets.contains(&set) {
                sets.push(set);
            }
        }
    }
    let mut slices: Vec<Problem> = sets.iter().map(|set| problem.seen_through(set)).collect();
    slices.sort_by_key(|slice| slice.system.classes.len());
    slices
}

/// The model's classes in each coarse slice of a guard.
pub fn coarse_class_sets(model: &Model, guard: GuardId) -> Vec<Label> {
    let positive = &mut Positive::new(model, Reduction::Sliced);
    let slices = coarse_slices(&Problem::new(model, positive, Query::Guard(guard)));
    let original = |meaning: &Meaning| match *meaning {
        Meaning::Class(class) => Some(class),
        _ => None,
    };
    slices.iter().map(|slice| slice.system.classes.iter().filter_map(original).collect()).collect()
}

/// Follows the target back for as long as a class can arise in only one way. Returns, by class,
/// whether it lies on that spine, and the classes where it ends: some node must get each.
fn conjuncts(problem: &Problem, derivations: &Derivations) -> (Vec<bool>, Vec<ClassId>) {
    let system = &problem.system;
    let mut is_born = vec![false; system.classes.len()];
    let appended = system.rules.iter().filter_map(|rule| match &rule.effect {
        Effect::Append { tree, .. } => Some(tree),
        Effect::Add(_) => None,
    });
    for label in appended.chain([&system.tree]).flat_map(Tree::labels) {
        label.classes().iter().for_each(|class| is_born[class.index()] = true);
    }
    let (mut spine, mut seen) = (vec![false; is_born.len()], vec![false; is_born.len()]);
    let (mut pending, mut conjuncts) = (vec![problem.target], Vec::new());
    while let Some(class) = pending.pop() {
        let rules = &derivations.rules[class.index()];
        if std::mem::replace(&mut seen[class.index()], true) || rules.is_empty() {
            continue;
        }
        let mut sources = rules.iter().filter(|rule| !rule.needs.contains(class));
        match (sources.next(), sources.next()) {
            (Some(only), None) if !is_born[class.index()] => {
                spine[class.index()] = true;
                pending.extend(only.needs.classes());
            }
            _ => conjuncts.push(class),
        }
    }
    (spine, conjuncts)
}
