//! Works out again why an entry has its classes, which takes far less memory than keeping that.

use std::collections::VecDeque;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::program::{Action, Program};
use super::table::{Input, Table};
use crate::engine::witness::{Derivation, Reason};
use crate::model::ClassId;

pub struct Recall<'a> {
    program: &'a Program,
    table: &'a Table,
    /// By entry, the rules that fired there, in order.
    firings: FxHashMap<u32, Vec<(u32, Reason)>>,
}

impl<'a> Recall<'a> {
    pub fn new(program: &'a Program, table: &'a Table) -> Self {
        Self { program, table, firings: FxHashMap::default() }
    }
}

impl Derivation for Recall<'_> {
    fn reason(&mut self, entry: u32, class: ClassId) -> Reason {
        let (program, table) = (self.program, self.table);
        if program.shapes.is_born_with(table.shape(entry), class) {
            return Reason::Born;
        }
        let firings = self.firings.entry(entry).or_insert_with(|| rerun(program, table, entry));
        let adds_class =
            |rule: u32| program.system.rules[rule as usize].adds().binary_search(&class).is_ok();
        firings
            .iter()
            .find(|&&(rule, _)| adds_class(rule))
            .map_or(Reason::Born, |&(_, reason)| reason)
    }
}

/// The entry's inputs are taken in the order that they came, each with all that follows from it.
/// So no class rests on news that it helped to bring about.
fn rerun(program: &Program, table: &Table, entry: u32) -> Vec<(u32, Reason)> {
    let classes = FixedBitSet::with_capacity(program.changes.len());
    let mut node = Rerun { program, classes, pending: VecDeque::new(), firings: Vec::new() };
    node.test(program.unconditional.iter().copied());
    let born = program.shapes.label(table.shape(entry)).iter().filter_map(|&it| program.bit(it));
    node.classes
        .extend(born.clone().filter(|&it| !program.changes[it as usize]).map(|it| it as usize));
    born.for_each(|bit| node.gain(bit));
    for input in table.inputs(entry) {
        match input {
            Input::Parent { conditions } => {
                let rules = conditions.iter().flat_map(|&it| &program.parent_rules[it as usize]);
                node.pending.extend(rules.map(|&rule| (rule, Reason::Rule(rule))));
            }
            Input::Child { condition, link, entry } => {
                let rules = program.child_rules[condition as usize].iter();
                node.pending.extend(rules.map(|&rule| (rule, Reason::Child { rule, link, entry })));
            }
        }
        node.settle();
    }
    node.firings
}

struct Rerun<'a> {
    program: &'a Program,
    classes: FixedBitSet,
    pending: VecDeque<(u32, Reason)>,
    firings: Vec<(u32, Reason)>,
}

impl Rerun<'_> {
    fn gain(&mut self, bit: u32) {
        self.classes.insert(bit as usize);
        self.test(self.program.watchers.row(bit).iter().map(|watcher| watcher.trigger));
    }

    fn test(&mut self, triggers: impl Iterator<Item = u32>) {
        for trigger in triggers.map(|it| &self.program.triggers[it as usize]) {
            if let Action::Fire { rule } = trigger.action
                && trigger.needs.iter().all(|&bit| self.classes.contains(bit as usize))
            {
                self.pending.push_back((rule, Reason::Rule(rule)));
            }
        }
    }

    fn settle(&mut self) {
        while let Some((rule, reason)) = self.pending.pop_front() {
            self.firings.push((rule, reason));
            for &bit in self.program.added_bits.row(rule) {
                if !self.classes.contains(bit as usize) {
                    self.gain(bit);
                }
            }
        }
    }
}
