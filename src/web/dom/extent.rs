//! Evaluating guards over the graph of possible parents, to find each marker's nodes.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::atom::Placement;
use super::shape::Shape;
use super::{Atom, Dom, MarkerId, NodeId, NodeSet};
use crate::model::{ClassId, Direction, Guard, GuardId, Steps};

/// A set as it was last computed.
struct Known {
    nodes: Rc<NodeSet>,
    count: usize,
    round: u64,
    grown_at: u64,
}

#[derive(Default)]
pub(super) struct Evaluation {
    /// Something has happened since the last round.
    pub is_stale: bool,
    clock: u64,
    round: u64,
    /// When the nodes or edges last changed, and their total size then.
    reshaped_at: u64,
    size: usize,
    bags_version: u64,
    /// For a class and its negation.
    classes: FxHashMap<(ClassId, bool), Known>,
    /// This round's value of guards that mention no marker.
    constants: FxHashMap<GuardId, Rc<NodeSet>>,
}

impl Dom {
    /// Gives the marker to a node from its birth.
    pub fn seed(&mut self, marker: MarkerId, node: NodeId) {
        if !self.extent(marker).contains(node) {
            self.markers[marker.index()].extent.grow_and_insert(node);
            self.markers[marker.index()].seeds.push(node);
            self.note_growth(marker);
        }
    }

    /// Gives the marker to every node where the guard holds.
    pub fn define(&mut self, marker: MarkerId, guard: GuardId) {
        let definitions = &mut self.markers[marker.index()].definitions;
        if guard != GuardId::FALSE && !definitions.contains_key(&guard) {
            let position = definitions.insert_full(guard, 0).0;
            self.apply_definition(marker, position);
        }
    }

    fn apply_definition(&mut self, marker: MarkerId, position: usize) {
        let Some((&guard, _)) = self.markers[marker.index()].definitions.get_index(position) else {
            return;
        };
        let nodes = self.evaluate(guard);
        let own = &mut self.markers[marker.index()];
        own.definitions[position] = self.evaluation.clock;
        if !nodes.is_subset(&own.extent) {
            own.extent.union_with(&nodes);
            self.note_growth(marker);
        }
    }

    fn note_growth(&mut self, marker: MarkerId) {
        self.evaluation.clock += 1;
        self.evaluation.is_stale = true;
        self.markers[marker.index()].grown_at = self.evaluation.clock;
    }

    /// A number that grows with the extents, the nodes and the effects.
    pub fn progress(&self) -> usize {
        self.evaluation.clock as usize + self.nodes.len() + self.writes.len() + self.changes.len()
    }

    /// Brings every extent up to date with all that has happened, and says if anything had.
    pub fn settle(&mut self) -> bool {
        self.evaluation.is_stale |= self.evaluation.bags_version != self.texts.version();
        let was_stale = self.evaluation.is_stale;
        while std::mem::take(&mut self.evaluation.is_stale) {
            self.start_round();
            for marker in (0..self.markers.len() as u32).map(MarkerId) {
                for position in 0..self.markers[marker.index()].definitions.len() {
                    let entry = self.markers[marker.index()].definitions.get_index(position);
                    let Some((&guard, &evaluated_at)) = entry else { continue };
                    if self.changed_at(guard) > evaluated_at {
                        self.apply_definition(marker, position);
                    }
                }
            }
        }
        was_stale
    }

    fn start_round(&mut self) {
        self.evaluation.round += 1;
        self.texts.refresh();
        self.evaluation.bags_version = self.texts.version();
        self.evaluation.constants.clear();
        self.connect();
        let Shape { edges, restless, inserted, .. } = &self.shape;
        let sets = edges.iter().flat_map(|edges| [&edges.parents, &edges.children]);
        let size = sets.chain([restless, inserted]).map(|set| set.count_ones(..)).sum::<usize>();
        if size + self.nodes.len() != self.evaluation.size {
            self.evaluation.clock += 1;
            (self.evaluation.size, self.evaluation.reshaped_at) =
                (size + self.nodes.len(), self.evaluation.clock);
        }
    }

    /// The last time that anything the guard reads was seen to change.
    fn changed_at(&mut self, guard: GuardId) -> u64 {
        match self.model.guards[guard] {
            Guard::Class(class) => self.class_changed_at(class, true),
            Guard::Not(inner) => match self.model.guards[inner] {
                Guard::Class(class) => self.class_changed_at(class, false),
                _ => self.evaluation.reshaped_at,
            },
            Guard::Modal(_, inner) | Guard::AtLeast(_, inner) => {
                self.changed_at(inner).max(self.evaluation.reshaped_at)
            }
            Guard::True | Guard::False => self.evaluation.reshaped_at,
            Guard::And(_) | Guard::Or(_) => (0..self.model.guards[guard].operands().len())
                .map(|at| self.changed_at(self.model.guards[guard].operands()[at]))
                .fold(0, u64::max),
        }
    }

    fn class_changed_at(&mut self, class: ClassId, holds: bool) -> u64 {
        match self.atoms[class.index()] {
            Atom::Marker(marker) => self.markers[marker.index()].grown_at,
            Atom::Placed { subject, fact } => {
                let other =
                    if let Placement::Sibling(_, other) = fact { other } else { GuardId::TRUE };
                self.changed_at(subject)
                    .max(self.changed_at(other))
                    .max(self.evaluation.reshaped_at)
            }
            _ => self.known(class, holds).grown_at,
        }
    }

    /// The nodes on which an attribute's class may hold, or may fail.
    fn known(&mut self, class: ClassId, holds: bool) -> &Known {
        let round = self.evaluation.round;
        let is_fresh =
            self.evaluation.classes.get(&(class, holds)).is_some_and(|it| it.round == round);
        let nodes = (!is_fresh).then(|| self.compute_class(class, holds));
        let evaluation = &mut self.evaluation;
        let unknown = || Known { nodes: Rc::default(), count: 0, round, grown_at: 0 };
        let known = evaluation.classes.entry((class, holds)).or_insert_with(unknown);
        known.round = round;
        if let Some(nodes) = nodes.filter(|nodes| nodes.count_ones(..) != known.count) {
            evaluation.clock += 1;
            (known.count, known.grown_at) = (nodes.count_ones(..), evaluation.clock);
            known.nodes = Rc::new(nodes);
        }
        known
    }

    fn compute_class(&self, class: ClassId, holds: bool) -> NodeSet {
        let sources = self.sources(class);
        let mut nodes: NodeSet = sources.certain.into_iter().collect();
        if holds {
            nodes.extend(sources.possible);
        } else {
            nodes.grow(self.nodes.len());
            nodes.toggle_range(..);
        }
        for position in if holds { sources.adding } else { self.removals(class) } {
            if let Some((write, _)) = self.writes.get_index(position) {
                nodes.union_with(&self.affected(write.target));
            }
        }
        nodes
    }

    /// The nodes on which the guard may hold. `!` stands only before classes.
    pub fn evaluate(&mut self, guard: GuardId) -> Rc<NodeSet> {
        self.evaluate_noting_markers(guard, &mut false)
    }

    fn evaluate_noting_markers(&mut self, guard: GuardId, reads_marker: &mut bool) -> Rc<NodeSet> {
        if let Some(nodes) = self.evaluation.constants.get(&guard) {
            return Rc::clone(nodes);
        }
        let mut varies = false;
        let nodes = match self.model.guards[guard].clone() {
            Guard::False => NodeSet::new(),
            Guard::Class(class) => match self.atoms[class.index()] {
                Atom::Marker(marker) => {
                    varies = true;
                    self.extent(marker).clone()
                }
                Atom::Placed { subject, fact } => {
                    let subjects = self.evaluate_noting_markers(subject, &mut varies);
                    let other = match fact {
                        Placement::Sibling(_, other) if !subjects.is_clear() => other,
                        _ => GuardId::FALSE,
                    };
                    let others = self.evaluate_noting_markers(other, &mut varies);
                    self.placed(&subjects, fact, &others)
                }
                _ => return Rc::clone(&self.known(class, true).nodes),
            },
            Guard::Not(inner) if let Guard::Class(class) = self.model.guards[inner] => {
                return Rc::clone(&self.known(class, false).nodes);
            }
            Guard::True | Guard::Not(_) | Guard::AtLeast(..) => {
                let mut all = NodeSet::with_capacity(self.nodes.len());
                all.insert_range(..);
                all
            }
            Guard::And(operands) => {
                let mut nodes =
                    NodeSet::clone(&self.evaluate_noting_markers(operands[0], &mut varies));
                for &operand in &operands[1..] {
                    if nodes.is_clear() {
                        break;
                    }
                    nodes.intersect_with(&self.evaluate_noting_markers(operand, &mut varies));
                }
                nodes
            }
            Guard::Or(operands) => operands.iter().fold(NodeSet::new(), |mut nodes, &operand| {
                nodes.union_with(&self.evaluate_noting_markers(operand, &mut varies));
                nodes
            }),
            Guard::Modal(modality, inner) => {
                let found = self.evaluate_noting_markers(inner, &mut varies);
                let back = if modality.direction == Direction::Up {
                    Direction::Down
                } else {
                    Direction::Up
                };
                match modality.steps {
                    _ if found.is_clear() => NodeSet::new(),
                    Steps::One => self.step(back, &found, true),
                    Steps::OneOrMore => self.beyond(back, &found),
                    Steps::ZeroOrMore => &self.beyond(back, &found) | &found,
                }
            }
        };
        let nodes = Rc::new(nodes);
        if !varies {
            self.evaluation.constants.insert(guard, Rc::clone(&nodes));
        }
        *reads_marker |= varies;
        nodes
    }
}
