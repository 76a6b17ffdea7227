//! One step of one rule on a tree of any size, as a formula over a few of its nodes.
//!
//! Each *slot* is a different node, or none. Every clause is true of a real step, if the slots are
//! filled in order with the nodes that they were made for. So if the formula has no solution, there
//! is no such step. A solution may claim a child or ancestor that no slot holds; a slot for that is
//! only added on demand.

use batsat::Lit;
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::circuit::Circuit;
use super::slots::{FIRING, Moment, Slots, TooManySlots};
use super::vocabulary::Vocabulary;
use crate::engine::{Meter, Stop};
use crate::model::{Direction, Guard, GuardId, Modality};
use crate::prove::problem::Action;

/// A guard at one node at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub moment: Moment,
    pub slot: usize,
    pub guard: GuardId,
}

/// A claim about other nodes. It holds if enough slots bear it out, and may hold otherwise too.
struct Atom {
    holds: Lit,
    /// At `n`, more than `n` of the slots that have been counted bear it out.
    tallies: Vec<Lit>,
    counted: usize,
}

pub struct Step<'a> {
    pub vocabulary: &'a Vocabulary,
    pub circuit: Circuit,
    action: &'a Action,
    pub slots: Slots<'a>,
    values: FxHashMap<Claim, Lit>,
    atoms: IndexMap<Claim, Atom, FxBuildHasher>,
    /// The guards whose value the step may change at a node that it does not make or delete.
    affected: &'a FxHashSet<GuardId>,
    /// The goal has been ruled out before the step at this many slots.
    assumed: usize,
}

/// The guards among `parts`, which has operands first, whose value the action may change.
pub fn affected_by(
    action: &Action,
    parts: &[GuardId],
    vocabulary: &Vocabulary,
) -> FxHashSet<GuardId> {
    let mut affected = FxHashSet::default();
    for &part in parts {
        let guard = &vocabulary.guards[part];
        let directly = match *guard {
            Guard::Class(class) => action.added.contains(class) || action.removed.contains(class),
            Guard::Modal(Modality { direction: Direction::Down, .. }, _) | Guard::AtLeast(..) => {
                action.reshapes()
            }
            _ => false,
        };
        if directly || guard.operands().iter().any(|operand| affected.contains(operand)) {
            affected.insert(part);
        }
    }
    affected
}

/// Where a modal guard looks, for what, and how many such nodes it needs.
pub fn reach(guard: &Guard) -> Option<(Modality, GuardId, usize)> {
    match *guard {
        Guard::Modal(modality, operand) => Some((modality, operand, 1)),
        Guard::AtLeast(count, operand) => Some((Modality::DOWN, operand, count as usize)),
        _ => None,
    }
}

impl<'a> Step<'a> {
    /// A step from a tree that the goal does not match. Under a height bound, any level of what
    /// it appends may be the first that is left out.
    pub fn new(
        vocabulary: &'a Vocabulary,
        (action, affected): (&'a Action, &'a FxHashSet<GuardId>),
        is_bounded: bool,
    ) -> Result<Self, TooManySlots> {
        let (circuit, slots) = (Circuit::new(), Slots::new(action.deletes));
        let (values, atoms) = Default::default();
        let mut step =
            Self { vocabulary, circuit, action, slots, values, atoms, affected, assumed: 0 };
        let truth = step.circuit.constant(true);
        step.slots.add(&mut step.circuit, truth, None)?;
        let mut levels = vec![truth];
        for tree in &action.appended {
            let first = step.slots.len();
            for (node, depth) in tree.depths().into_iter().enumerate() {
                if levels.len() == depth + 1 {
                    let fits = if is_bounded { step.circuit.variable() } else { truth };
                    step.circuit.require([!fits, levels[depth]]);
                    levels.push(fits);
                }
                let slot =
                    step.slots.add(&mut step.circuit, levels[depth + 1], Some(tree.label(node)))?;
                let parent = tree.parent(node).map_or(FIRING, |parent| first + parent);
                step.circuit.require([!levels[depth + 1], step.slots.is_parent(parent, slot)]);
            }
        }
        let needs = [Some(action.guard), action.deletes.then_some(vocabulary.has_parent)];
        for guard in needs.into_iter().flatten() {
            let holds = step.value(Claim { moment: Moment::Before, slot: FIRING, guard });
            step.circuit.require([holds]);
        }
        Ok(step)
    }

    pub fn action(&self) -> &'a Action {
        self.action
    }

    /// The same claim about the tree before the step, if the step cannot change it.
    pub fn earliest(&self, claim: Claim) -> Claim {
        let is_class = matches!(self.vocabulary.guards[claim.guard], Guard::Class(_));
        let may_change =
            self.affected.contains(&claim.guard) && (!is_class || claim.slot == FIRING);
        if may_change || self.slots.is_born(claim.slot) {
            claim
        } else {
            Claim { moment: Moment::Before, ..claim }
        }
    }

    pub fn value(&mut self, claim: Claim) -> Lit {
        let (claim, vocabulary) = (self.earliest(claim), self.vocabulary);
        if let Some(&known) = self.values.get(&claim) {
            return known;
        }
        let mut here = |guards: &[GuardId]| -> Vec<Lit> {
            guards.iter().map(|&guard| self.value(Claim { guard, ..claim })).collect()
        };
        let value = match (&vocabulary.guards[claim.guard], vocabulary.unfold_star(claim.guard)) {
            (_, Some(alternatives)) => {
                let inputs = here(&alternatives);
                self.circuit.or(inputs)
            }
            (Guard::And(operands), _) => {
                let inputs = here(operands);
                self.circuit.and(inputs)
            }
            (Guard::Or(operands), _) => {
                let inputs = here(operands);
                self.circuit.or(inputs)
            }
            (Guard::Not(operand), _) => !here(&[*operand])[0],
            (Guard::True, _) => self.circuit.constant(true),
            (Guard::False, _) => self.circuit.constant(false),
            (&Guard::Class(class), _) => {
                match (self.slots.label_at_birth(claim.slot), claim.moment) {
                    (Some(label), _) => self.circuit.constant(label.contains(class)),
                    (None, Moment::After) => {
                        self.circuit.constant(self.action.added.contains(class))
                    }
                    (None, Moment::Before) => self.circuit.variable(),
                }
            }
            (Guard::Modal(..) | Guard::AtLeast(..), _) => self.atom(claim),
        };
        self.values.insert(claim, value);
        value
    }

    fn atom(&mut self, claim: Claim) -> Lit {
        let (holds, vocabulary) = (self.circuit.variable(), self.vocabulary);
        self.atoms.insert(claim, Atom { holds, tallies: Vec::new(), counted: 0 });
        let implied = match vocabulary.guards[claim.guard] {
            Guard::Modal(Modality { direction: Direction::Up, .. }, _) => {
                Some(vocabulary.has_parent)
            }
            _ => vocabulary.recount(claim.guard, -1).or(vocabulary.at_any_depth(claim.guard)),
        };
        if let Some(guard) = implied.filter(|&guard| guard != claim.guard) {
            let implied = self.value(Claim { guard, ..claim });
            self.circuit.require([!holds, implied]);
        }
        holds
    }

    /// Counts the slots that an atom has not counted yet.
    fn count(&mut self, position: usize) {
        let Some((&claim, atom)) = self.atoms.get_index_mut(position) else { return };
        let Some((modality, guard, needed)) = reach(&self.vocabulary.guards[claim.guard]) else {
            return;
        };
        let (holds, mut tallies) = (atom.holds, std::mem::take(&mut atom.tallies));
        let never = self.circuit.constant(false);
        for slot in std::mem::replace(&mut atom.counted, self.slots.len())..self.slots.len() {
            if claim.guard == self.vocabulary.has_parent && slot != claim.slot {
                // A node without a parent is the root.
                let [one, other] = [claim.slot, slot].map(|slot| self.slots.exists(slot));
                self.circuit.require([holds, !one, !other, self.slots.is_above(claim.slot, slot)]);
            }
            let [leads, present] = [
                self.slots.leads(modality, claim.slot, slot),
                self.slots.is_present(claim.moment, slot),
            ];
            if leads == never || present == never {
                continue;
            }
            let matches = self.value(Claim { slot, guard, ..claim });
            if modality == Modality::UP {
                self.circuit.require([!holds, !leads, matches]);
            }
            let counts = self.circuit.and([leads, present, matches]);
            tallies.extend((tallies.len() < needed).then_some(never));
            for more_than in (0..tallies.len()).rev() {
                let fewer = more_than.checked_sub(1).map_or(!never, |fewer| tallies[fewer]);
                let just_now = self.circuit.and([fewer, counts]);
                tallies[more_than] = self.circuit.or([tallies[more_than], just_now]);
            }
        }
        if let Some(&enough) = tallies.get(needed - 1) {
            self.circuit.require([!enough, holds]);
        }
        self.atoms[position].tallies = tallies;
    }

    /// Whether the slots bear out an atom.
    fn is_borne_out(&mut self, position: usize, needed: usize) -> Lit {
        self.count(position);
        let enough = self.atoms[position].tallies.get(needed - 1).copied();
        enough.unwrap_or(self.circuit.constant(false))
    }

    /// Adds slots for the nodes that a modal claim needs, which are filled only while some lack.
    pub fn demand_witnesses(&mut self, claim: Claim) -> Result<(), TooManySlots> {
        let (holds, claim) = (self.value(claim), self.earliest(claim));
        let found =
            self.atoms.get_index_of(&claim).zip(reach(&self.vocabulary.guards[claim.guard]));
        let Some((position, (modality, guard, needed))) = found else { return Ok(()) };
        for _ in 0..needed {
            let (enough, exists) = (self.is_borne_out(position, needed), self.circuit.variable());
            let slot = self.slots.add(&mut self.circuit, exists, None)?;
            let matches = self.value(Claim { slot, guard, ..claim });
            let (leads, present) = (
                self.slots.leads(modality, claim.slot, slot),
                self.slots.is_present(claim.moment, slot),
            );
            for condition in [holds, !enough, leads, present, matches] {
                self.circuit.require([!exists, condition]);
            }
        }
        let enough = self.is_borne_out(position, needed);
        self.circuit.require([!holds, enough]);
        Ok(())
    }

    /// Adds a slot for the child of `upper` that `lower` is below, if it is that far down.
    pub fn demand_path(&mut self, upper: usize, lower: usize) -> Result<(), TooManySlots> {
        let exists = self.circuit.variable();
        let new = self.slots.add(&mut self.circuit, exists, None)?;
        let mut ways = vec![!self.slots.is_above(upper, lower), self.slots.is_parent(upper, lower)];
        for slot in 0..=new {
            ways.push(
                self.circuit
                    .and([self.slots.is_parent(upper, slot), self.slots.is_above(slot, lower)]),
            );
        }
        self.circuit.require([!exists, ways[ways.len() - 1]]);
        self.circuit.require(ways);
        Ok(())
    }

    pub fn solve(&mut self, meter: &Meter) -> Result<bool, Stop> {
        for slot in std::mem::replace(&mut self.assumed, self.slots.len())..self.slots.len() {
            let goals =
                if self.slots.is_born(slot) { &[] } else { &self.vocabulary.alternatives[..] };
            for &guard in goals {
                let matches = self.value(Claim { moment: Moment::Before, slot, guard });
                self.circuit.require([!self.slots.exists(slot), !matches]);
            }
        }
        let mut position = 0;
        while position < self.atoms.len() {
            if self.atoms[position].counted < self.slots.len() {
                self.count(position);
                self.circuit.charge(meter)?;
            }
            position += 1;
        }
        self.circuit.solve(meter)
    }
}
