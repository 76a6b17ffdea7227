//! A simple system compiled for the table: classes as bits, and rules indexed by what wakes them.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::relevance::matters_when_appended;
use crate::engine::rows::Rows;
use crate::engine::shapes::Shapes;
use crate::model::{ClassId, Label};
use crate::simplify::{Meaning, Scope, System};

/// What to do at a node that has all the classes of a [`Trigger`].
#[derive(Clone, Copy)]
pub enum Action {
    Fire {
        rule: u32,
    },
    /// Tell the children that this condition on a parent holds.
    Offer {
        condition: u32,
    },
    /// Tell the parents that this condition on a child holds.
    Report {
        condition: u32,
    },
}

pub struct Trigger {
    pub needs: SmallVec<[u32; 4]>,
    pub action: Action,
}

/// A trigger, with the needs that lie in one word of a node's bits. Most tests end with those.
#[derive(Clone, Copy)]
pub struct Watcher {
    pub trigger: u32,
    pub word: u32,
    pub mask: u64,
}

pub struct Program {
    pub system: System,
    pub shapes: Shapes,
    /// By class. Only classes that some rule reads have a bit; the others cannot affect the run.
    bits: Vec<Option<u32>>,
    /// By bit, whether a rule can add it.
    pub changes: Vec<bool>,
    pub triggers: Vec<Trigger>,
    /// The triggers that need nothing.
    pub unconditional: Vec<u32>,
    /// By bit, the triggers to test when a node gets it.
    pub watchers: Rows<Watcher>,
    /// By condition, the rules that fire when it holds at the parent.
    pub parent_rules: Vec<Vec<u32>>,
    /// As bits, the conditions on a parent that can matter to an appendable shape.
    pub matter_when_appended: Vec<u64>,
    /// By condition, the rules that fire when it holds at a child.
    pub child_rules: Vec<Vec<u32>>,
    /// By rule, the bits that it adds.
    pub added_bits: Rows<u32>,
    /// By class, the rules that add it.
    pub adders: Rows<u32>,
    removed: FxHashMap<ClassId, ClassId>,
}

impl Program {
    pub fn new(system: System) -> Self {
        let rules = || (0..).zip(&system.rules);
        let additions =
            rules().flat_map(|(index, rule)| rule.adds().iter().map(move |&c| (index, c)));
        let adders =
            Rows::new(system.classes.len(), additions.clone().map(|(rule, c)| (c.0, rule)));

        let mut bits = vec![None; system.classes.len()];
        let mut changes = Vec::new();
        for class in system.rules.iter().flat_map(|rule| rule.needs.classes()) {
            bits[class.index()].get_or_insert_with(|| {
                changes.push(!adders.row(class.0).is_empty());
                changes.len() as u32 - 1
            });
        }
        let added_bits = additions.filter_map(|(rule, class)| Some((rule, bits[class.index()]?)));
        let added_bits = Rows::new(system.rules.len(), added_bits);

        let mut triggers = Vec::new();
        let mut add_trigger = |needs: &Label, action| {
            let needs = needs.classes().iter().filter_map(|class| bits[class.index()]).collect();
            triggers.push(Trigger { needs, action });
        };
        for (index, rule) in rules().filter(|(_, rule)| rule.scope == Scope::Here) {
            add_trigger(&rule.needs, Action::Fire { rule: index });
        }
        let mut group = |scope, action: fn(u32) -> Action| {
            let mut groups = IndexMap::<&Label, Vec<u32>, FxBuildHasher>::default();
            for (index, rule) in rules().filter(|(_, rule)| rule.scope == scope) {
                groups.entry(&rule.needs).or_default().push(index);
            }
            (0..).zip(groups.keys()).for_each(|(index, needs)| add_trigger(needs, action(index)));
            groups.into_values().collect()
        };
        let parent_rules: Vec<Vec<u32>> =
            group(Scope::Parent, |condition| Action::Offer { condition });
        let child_rules = group(Scope::Child, |condition| Action::Report { condition });

        let matters = matters_when_appended(&system, &adders);
        let word = |conditions: &[Vec<u32>]| {
            let bit =
                |rules: &Vec<u32>| u64::from(rules.iter().any(|&rule| matters[rule as usize]));
            conditions.iter().rfold(0, |word, rules| word << 1 | bit(rules))
        };

        let unconditional = (0..).zip(&triggers).filter(|(_, trigger)| trigger.needs.is_empty());
        let removed = (0..).zip(&system.classes).filter_map(|(index, meaning)| match *meaning {
            Meaning::Removed(class) => Some((class, ClassId(index))),
            _ => None,
        });
        Self {
            shapes: Shapes::new(&system),
            unconditional: unconditional.map(|(index, _)| index).collect(),
            watchers: watchers(&triggers, &changes),
            removed: removed.collect(),
            matter_when_appended: parent_rules.chunks(64).map(word).collect(),
            system,
            bits,
            changes,
            triggers,
            parent_rules,
            child_rules,
            added_bits,
            adders,
        }
    }

    pub fn bit(&self, class: ClassId) -> Option<u32> {
        self.bits[class.index()]
    }

    /// The class that marks the nodes where a rule has removed the model's `class`.
    pub fn removed(&self, class: ClassId) -> Option<ClassId> {
        self.removed.get(&class).copied()
    }
}

/// How many different conditions the rules ask of a parent. A context is a set of these.
pub fn parent_conditions(system: &System) -> usize {
    let rules = system.rules.iter().filter(|rule| rule.scope == Scope::Parent);
    rules.map(|rule| &rule.needs).collect::<FxHashSet<_>>().len()
}

/// A trigger watches each of its needs that can change. If none can, it watches the one that the
/// fewest triggers share, so that it is tested once, at birth, and at few nodes.
fn watchers(triggers: &[Trigger], changes: &[bool]) -> Rows<Watcher> {
    let mut readers = vec![0u32; changes.len()];
    triggers.iter().flat_map(|trigger| &trigger.needs).for_each(|&bit| readers[bit as usize] += 1);
    let mut pairs = Vec::new();
    for (index, Trigger { needs, .. }) in (0..).zip(triggers) {
        let word = needs.first().map_or(0, |bit| bit / 64);
        let in_word = needs.iter().filter(|&bit| bit / 64 == word);
        let watcher = Watcher {
            trigger: index,
            word,
            mask: in_word.fold(0, |mask, bit| mask | 1 << (bit % 64)),
        };
        let before = pairs.len();
        pairs.extend(needs.iter().filter(|&&bit| changes[bit as usize]).map(|&bit| (bit, watcher)));
        if pairs.len() == before {
            let rarest = needs.iter().min_by_key(|&&bit| readers[bit as usize]);
            pairs.extend(rarest.map(|&bit| (bit, watcher)));
        }
    }
    Rows::new(changes.len(), pairs.iter().copied())
}
