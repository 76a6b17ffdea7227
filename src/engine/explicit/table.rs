//! The least fixpoint of the rules, tabulated on demand.
//!
//! An entry holds the final classes of a node, given its shape, its context (the conditions that
//! hold at its parent) and the room below it. When a node's classes grow, its children move to
//! entries with the larger context. A child that no one else uses is updated in place.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::flags::{Flags, Section, gained};
use super::program::{Action, Program, Watcher};
use crate::engine::meter::{Meter, Stop};
use crate::engine::shapes::{Room, ShapeId};
use crate::engine::witness::Link;
use crate::model::ClassId;

/// The end of a linked list, or a child that has no entry yet.
const NONE: u32 = u32::MAX;

/// The context in which no condition holds.
const EMPTY_CONTEXT: u32 = 0;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    shape: ShapeId,
    context: u32,
    room: Room,
}

#[derive(Clone, Copy)]
struct Edge {
    link: Link,
    shape: ShapeId,
    child: u32,
}

struct Entry {
    key: Key,
    edges: SmallVec<[Edge; 1]>,
    /// The first `linked` edges are up to date for the context `offered`.
    offered: u32,
    linked: u32,
    /// How many edges lead here.
    users: u32,
    depth: u32,
    queued: bool,
    last_listener: u32,
    last_event: u32,
}

/// An edge that led to an entry at some time.
struct Listener {
    parent: u32,
    edge: u32,
    previous: u32,
}

/// What the table keeps of an entry's past. The other firings follow from these.
#[derive(Clone, Copy)]
enum Event {
    /// The entry was updated in place, from this context.
    Widened { from: u32 },
    /// A condition on a child came to hold, at this position in `Table::sightings`.
    Heard { condition: u32, sighting: u32 },
    /// A rule added a class that has no bit.
    Fired { rule: u32 },
}

/// News that reached an entry from another.
pub enum Input {
    Parent { conditions: Vec<u32> },
    Child { condition: u32, link: Link, entry: u32 },
}

pub struct Table {
    entries: Vec<Entry>,
    flags: Flags,
    index: FxHashMap<Key, u32>,
    contexts: IndexSet<SmallVec<[u64; 2]>, FxBuildHasher>,
    listeners: Vec<Listener>,
    /// Each with the one before it at the same entry.
    log: Vec<(Event, u32)>,
    /// The children that rules have looked at, as they were then.
    sightings: Vec<(Link, u32)>,
    /// Entries, each with a rule that is to fire there.
    pending: VecDeque<(u32, u32)>,
    /// Entries whose children are out of date, by wave and depth. A wave sweeps down the whole
    /// tree before news from below is passed down again, which spares intermediate contexts.
    stale: BinaryHeap<Reverse<(u32, u32, u32)>>,
    /// The wave and depth of the entry that was last brought up to date.
    sweep: (u32, u32),
    /// Work that the meter has not been told of.
    work: usize,
}

impl Table {
    pub fn new(program: &Program, height: Option<usize>) -> Self {
        let flags = Flags::new(program);
        let empty_context = SmallVec::from_elem(0, flags.words(Section::Offered));
        let mut table = Self {
            entries: Vec::with_capacity(program.system.tree.len()),
            flags,
            index: FxHashMap::with_capacity_and_hasher(program.system.tree.len(), FxBuildHasher),
            contexts: IndexSet::from_iter([empty_context]),
            listeners: Vec::new(),
            log: Vec::new(),
            sightings: Vec::new(),
            pending: VecDeque::new(),
            stale: BinaryHeap::new(),
            sweep: (0, 0),
            work: 0,
        };
        // The root stays out of the index, so that no child shares its entry.
        let room = Room::at_root(height);
        table.create(program, Key { shape: program.shapes.root, context: EMPTY_CONTEXT, room }, 0);
        table.entries[0].users = 1;
        table
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn shape(&self, entry: u32) -> ShapeId {
        self.entries[entry as usize].key.shape
    }

    pub fn children(&self, entry: u32) -> impl Iterator<Item = (Link, u32)> {
        let edges = self.entries[entry as usize].edges.iter();
        edges.filter(|edge| edge.child != NONE).map(|edge| (edge.link, edge.child))
    }

    /// The bits of the entry's classes.
    pub fn classes(&self, entry: u32) -> &[u64] {
        self.flags.section(entry, Section::Classes)
    }

    /// The rules that added a class without a bit.
    pub fn fired_rules(&self, entry: u32) -> impl Iterator<Item = u32> + Clone {
        self.events(entry).filter_map(|event| match event {
            Event::Fired { rule } => Some(rule),
            _ => None,
        })
    }

    pub fn has(&self, program: &Program, entry: u32, class: ClassId) -> bool {
        match program.bit(class) {
            Some(bit) => self.flags.has_classes(entry, &[bit]),
            None => {
                program.shapes.is_born_with(self.shape(entry), class)
                    || self
                        .fired_rules(entry)
                        .any(|rule| program.adders.row(class.0).contains(&rule))
            }
        }
    }

    /// Oldest first, from the context that the entry was made with.
    pub fn inputs(&self, entry: u32) -> impl Iterator<Item = Input> {
        let mut context = self.entries[entry as usize].key.context;
        let mut inputs = Vec::new();
        for event in self.events(entry).chain([Event::Widened { from: EMPTY_CONTEXT }]) {
            match event {
                Event::Widened { from } => {
                    let to = std::mem::replace(&mut context, from);
                    let conditions =
                        gained(&self.contexts[from as usize], &self.contexts[to as usize]);
                    inputs.push(Input::Parent { conditions: conditions.collect() });
                }
                Event::Heard { condition, sighting } => {
                    let (link, entry) = self.sightings[sighting as usize];
                    inputs.push(Input::Child { condition, link, entry });
                }
                Event::Fired { .. } => {}
            }
        }
        inputs.into_iter().rev()
    }

    /// Runs to the fixpoint. It stops only between whole steps, so it can be called again.
    pub fn saturate(&mut self, program: &Program, meter: &Meter) -> Result<(), Stop> {
        loop {
            meter.spend(std::mem::take(&mut self.work))?;
            if let Some((entry, rule)) = self.pending.pop_front() {
                self.apply(program, entry, rule);
            } else if let Some(Reverse((wave, depth, entry))) = self.stale.pop() {
                self.sweep = (wave, depth);
                self.update_children(program, entry);
            } else {
                // These serve only to fill the table.
                (self.index, self.listeners) = Default::default();
                return Ok(());
            }
        }
    }

    /// Latest first.
    fn events(&self, entry: u32) -> impl Iterator<Item = Event> + Clone {
        let last = self.log.get(self.entries[entry as usize].last_event as usize);
        std::iter::successors(last, |(_, previous)| self.log.get(*previous as usize))
            .map(|&(event, _)| event)
    }

    fn record(&mut self, entry: u32, event: Event) {
        let last = &mut self.entries[entry as usize].last_event;
        self.log.push((event, std::mem::replace(last, self.log.len() as u32)));
    }

    fn create(&mut self, program: &Program, key: Key, depth: u32) -> u32 {
        let entry = self.entries.len() as u32;
        let children = program.shapes.children(key.shape).filter(|_| key.room.below().is_some());
        self.entries.push(Entry {
            key,
            edges: children.map(|(link, shape)| Edge { link, shape, child: NONE }).collect(),
            offered: EMPTY_CONTEXT,
            linked: 0,
            users: 0,
            depth,
            queued: false,
            last_listener: NONE,
            last_event: NONE,
        });
        self.flags.push_entry();
        self.work += 32 + self.flags.bytes_per_entry() / 16;
        self.mark_stale(entry);
        for &trigger in &program.unconditional {
            self.act(program, entry, program.triggers[trigger as usize].action);
        }
        // Setting the fixed bits first, and the others one by one, fires each trigger once.
        let born = program.shapes.label(key.shape).iter().filter_map(|&class| program.bit(class));
        for bit in born.clone().filter(|&bit| !program.changes[bit as usize]) {
            self.flags.insert(entry, Section::Classes, bit);
        }
        for bit in born {
            self.flags.insert(entry, Section::Classes, bit);
            self.wake(program, entry, bit);
        }
        self.widen_context(program, entry, EMPTY_CONTEXT, key.context);
        entry
    }

    fn widen_context(&mut self, program: &Program, entry: u32, old: u32, new: u32) {
        for condition in gained(&self.contexts[old as usize], &self.contexts[new as usize]) {
            let rules = program.parent_rules[condition as usize].iter();
            self.pending.extend(rules.map(|&rule| (entry, rule)));
        }
    }

    fn apply(&mut self, program: &Program, entry: u32, rule: u32) {
        self.work += 4;
        if let Some(shape) = program.shapes.appended_by(rule) {
            let Entry { key, edges, .. } = &mut self.entries[entry as usize];
            if key.room.below().is_some() {
                edges.push(Edge { link: Link::Appended { rule }, shape, child: NONE });
                self.mark_stale(entry);
            }
            return;
        }
        let bits = program.added_bits.row(rule);
        if bits.len() < program.system.rules[rule as usize].adds().len() {
            self.record(entry, Event::Fired { rule });
        }
        for &bit in bits {
            if self.flags.insert(entry, Section::Classes, bit) {
                self.wake(program, entry, bit);
            }
        }
    }

    fn wake(&mut self, program: &Program, entry: u32, bit: u32) {
        let watchers = program.watchers.row(bit);
        self.work += 1 + watchers.len();
        let start = self.flags.start(entry);
        for &Watcher { trigger, word, mask } in watchers {
            if self.flags.word(start + word as usize) & mask == mask
                && let trigger = &program.triggers[trigger as usize]
                && self.flags.has_classes(entry, &trigger.needs)
            {
                self.act(program, entry, trigger.action);
            }
        }
    }

    fn act(&mut self, program: &Program, entry: u32, action: Action) {
        match action {
            Action::Fire { rule } => self.pending.push_back((entry, rule)),
            Action::Offer { condition } => {
                self.flags.insert(entry, Section::Offered, condition);
                self.mark_stale(entry);
            }
            Action::Report { condition } => {
                self.flags.insert(entry, Section::Reported, condition);
                let mut next = self.entries[entry as usize].last_listener;
                while let Some(&Listener { parent, edge, previous }) =
                    self.listeners.get(next as usize)
                {
                    let edge = self.entries[parent as usize].edges[edge as usize];
                    if edge.child == entry {
                        self.hear(program, parent, edge, condition);
                    }
                    self.work += 2;
                    next = previous;
                }
            }
        }
    }

    fn hear(&mut self, program: &Program, parent: u32, edge: Edge, condition: u32) {
        if self.flags.insert(parent, Section::Heard, condition) {
            let sighting = self.sightings.len() as u32;
            self.sightings.push((edge.link, edge.child));
            self.record(parent, Event::Heard { condition, sighting });
            let rules = program.child_rules[condition as usize].iter();
            self.pending.extend(rules.map(|&rule| (parent, rule)));
        }
    }

    fn mark_stale(&mut self, entry: u32) {
        let Entry { queued, depth, edges, .. } = &mut self.entries[entry as usize];
        if !edges.is_empty() && !std::mem::replace(queued, true) {
            let (wave, swept) = self.sweep;
            self.stale.push(Reverse((wave + u32::from(*depth <= swept), *depth, entry)));
        }
    }

    fn update_children(&mut self, program: &Program, parent: u32) {
        self.work += 32;
        let entry = &mut self.entries[parent as usize];
        entry.queued = false;
        // An entry that has lost its users waits until it gets another.
        let Some(room) = entry.key.room.below().filter(|_| entry.users > 0) else { return };
        let offer = self.flags.section(parent, Section::Offered);
        let relevant =
            offer.iter().zip(&program.matter_when_appended).map(|(a, b)| a & b).collect();
        let [whole, relevant] =
            [offer.into(), relevant].map(|context| self.contexts.insert_full(context).0 as u32);
        let first = if whole == entry.offered { entry.linked } else { 0 };
        (entry.offered, entry.linked) = (whole, entry.edges.len() as u32);
        for edge in first..entry.linked {
            let Edge { shape, child, .. } = self.entries[parent as usize].edges[edge as usize];
            let context = if program.shapes.is_appendable(shape) { relevant } else { whole };
            if self.entries.get(child as usize).is_none_or(|child| child.key.context != context) {
                self.link(program, parent, edge, Key { shape, context, room });
            }
        }
    }

    /// Makes an edge lead to the entry for `key`.
    fn link(&mut self, program: &Program, parent: u32, edge: u32, key: Key) {
        self.work += 16;
        let old = self.entries[parent as usize].edges[edge as usize].child;
        let child = match (self.index.get(&key), self.entries.get_mut(old as usize)) {
            (Some(&child), _) => child,
            (None, Some(unshared)) if unshared.users == 1 => {
                let old_key = std::mem::replace(&mut unshared.key, key);
                self.index.remove(&old_key);
                self.index.insert(key, old);
                self.record(old, Event::Widened { from: old_key.context });
                return self.widen_context(program, old, old_key.context, key.context);
            }
            (None, _) => {
                self.index.insert(key, self.entries.len() as u32);
                self.create(program, key, self.entries[parent as usize].depth + 1)
            }
        };
        if let Some(old) = self.entries.get_mut(old as usize) {
            old.users -= 1;
        }
        let Entry { users, last_listener, .. } = &mut self.entries[child as usize];
        *users += 1;
        let previous = std::mem::replace(last_listener, self.listeners.len() as u32);
        self.listeners.push(Listener { parent, edge, previous });
        if *users == 1 {
            self.mark_stale(child);
        }
        let edge = &mut self.entries[parent as usize].edges[edge as usize];
        edge.child = child;
        let edge = *edge;
        let heard = self.flags.section(parent, Section::Heard);
        let news: SmallVec<[u32; 8]> =
            gained(heard, self.flags.section(child, Section::Reported)).collect();
        news.into_iter().for_each(|condition| self.hear(program, parent, edge, condition));
    }
}
