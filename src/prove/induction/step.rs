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
use super::pattern::{Link, Pattern};
use super::vocabulary::Vocabulary;
use crate::engine::{Meter, Stop};
use crate::model::{Direction, Guard, GuardId, Label, Modality, Steps};
use crate::prove::problem::Action;

/// The clauses on ancestry grow with the cube of this.
pub const MOST_SLOTS: usize = 32;

/// The slot of the node where the rule fires.
pub const FIRING: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Moment {
    Before,
    After,
}

/// A guard at one node at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Claim {
    pub moment: Moment,
    pub slot: usize,
    pub guard: GuardId,
}

/// The step needs more than [`MOST_SLOTS`].
pub struct TooManySlots;

struct Slot<'a> {
    /// It holds a node, before the step or after it.
    exists: Lit,
    /// By moment.
    present: [Lit; 2],
    /// The label of a node that the step appends.
    born: Option<&'a Label>,
    /// By slot, whether this one is its ancestor, and whether it is its parent.
    above: Vec<Lit>,
    parent_of: Vec<Lit>,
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
    slots: Vec<Slot<'a>>,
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
        let (circuit, slots) = (Circuit::new(), Vec::new());
        let (values, atoms) = Default::default();
        let mut step =
            Self { vocabulary, circuit, action, slots, values, atoms, affected, assumed: 0 };
        let truth = step.circuit.constant(true);
        step.add_slot(truth, None)?;
        let mut levels = vec![truth];
        for tree in &action.appended {
            let first = step.slots.len();
            for (node, depth) in tree.depths().into_iter().enumerate() {
                if levels.len() == depth + 1 {
                    let fits = if is_bounded { step.circuit.variable() } else { truth };
                    step.circuit.require([!fits, levels[depth]]);
                    levels.push(fits);
                }
                let slot = step.add_slot(levels[depth + 1], Some(tree.label(node)))?;
                let parent = tree.parent(node).map_or(FIRING, |parent| first + parent);
                step.circuit.require([!levels[depth + 1], step.is_parent(parent, slot)]);
            }
        }
        let needs = [Some(action.guard), action.deletes.then_some(vocabulary.has_parent)];
        for guard in needs.into_iter().flatten() {
            let holds = step.value(Claim { moment: Moment::Before, slot: FIRING, guard });
            step.circuit.require([holds]);
        }
        Ok(step)
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn action(&self) -> &'a Action {
        self.action
    }

    pub fn is_born(&self, slot: usize) -> bool {
        self.slots[slot].born.is_some()
    }

    pub fn is_above(&self, upper: usize, lower: usize) -> Lit {
        self.slots[upper].above[lower]
    }

    pub fn is_parent(&self, upper: usize, lower: usize) -> Lit {
        self.slots[upper].parent_of[lower]
    }

    pub fn is_present(&self, moment: Moment, slot: usize) -> Lit {
        self.slots[slot].present[moment as usize]
    }

    /// Whether a modality without `*` leads from one slot to another.
    pub fn leads(&self, modality: Modality, from: usize, to: usize) -> Lit {
        let (upper, lower) =
            if modality.direction == Direction::Down { (from, to) } else { (to, from) };
        match modality.steps {
            Steps::One => self.is_parent(upper, lower),
            _ => self.is_above(upper, lower),
        }
    }

    fn is_linked(&self, link: Link, upper: usize, lower: usize) -> Lit {
        let is_child = matches!(link, Link::Child(_));
        if is_child { self.is_parent(upper, lower) } else { self.is_above(upper, lower) }
    }

    fn add_slot(&mut self, exists: Lit, born: Option<&'a Label>) -> Result<usize, TooManySlots> {
        let (new, never) = (self.slots.len(), self.circuit.constant(false));
        if new == MOST_SLOTS {
            return Err(TooManySlots);
        }
        let (above, parent_of) = (vec![never; new + 1], vec![never; new + 1]);
        self.slots.push(Slot { exists, present: [never, exists], born, above, parent_of });
        for old in 0..new {
            self.slots[old].above.push(never);
            self.slots[old].parent_of.push(never);
            self.relate(old, new);
            self.relate(new, old);
            self.circuit.require([!self.is_above(old, new), !self.is_above(new, old)]);
            for other in 0..old {
                for [a, b, c] in [[new, old, other], [old, other, new], [other, new, old]] {
                    self.order(a, b, c);
                    self.order(b, a, c);
                }
            }
        }
        if born.is_none() {
            let is_doomed = match self.action.deletes {
                true if new == FIRING => !never,
                true => self.is_above(FIRING, new),
                false => never,
            };
            self.slots[new].present = [exists, self.circuit.and([exists, !is_doomed])];
        }
        Ok(new)
    }

    fn relate(&mut self, upper: usize, lower: usize) {
        // Nothing old is below a new node, and new nodes come in pre-order.
        if self.is_born(upper) && !(self.is_born(lower) && upper < lower) {
            return;
        }
        let (above, parent) = (self.circuit.variable(), self.circuit.variable());
        self.circuit.require([!parent, above]);
        self.circuit.require([!above, self.slots[upper].exists]);
        self.circuit.require([!above, self.slots[lower].exists]);
        (self.slots[upper].above[lower], self.slots[upper].parent_of[lower]) = (above, parent);
    }

    /// Ancestry is transitive, ancestors are in one line, and the parent is the lowest of them.
    fn order(&mut self, a: usize, b: usize, c: usize) {
        let [ab, ba, ac, bc] = [(a, b), (b, a), (a, c), (b, c)].map(|(x, y)| self.is_above(x, y));
        self.circuit.require([!ab, !bc, ac]);
        self.circuit.require([!self.is_parent(b, c), !ac, ab]);
        if a < b {
            self.circuit.require([!ac, !bc, ab, ba]);
        }
    }

    /// The same claim about the tree before the step, if the step cannot change it.
    pub fn earliest(&self, claim: Claim) -> Claim {
        let is_class = matches!(self.vocabulary.guards[claim.guard], Guard::Class(_));
        let may_change =
            self.affected.contains(&claim.guard) && (!is_class || claim.slot == FIRING);
        if may_change || self.is_born(claim.slot) {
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
            (&Guard::Class(class), _) => match (self.slots[claim.slot].born, claim.moment) {
                (Some(label), _) => self.circuit.constant(label.contains(class)),
                (None, Moment::After) => self.circuit.constant(self.action.added.contains(class)),
                (None, Moment::Before) => self.circuit.variable(),
            },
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
            _ => vocabulary.recount(claim.guard, -1),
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
                let [one, other] = [claim.slot, slot].map(|slot| self.slots[slot].exists);
                self.circuit.require([holds, !one, !other, self.is_above(claim.slot, slot)]);
            }
            let [leads, present] =
                [self.leads(modality, claim.slot, slot), self.is_present(claim.moment, slot)];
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
            let slot = self.add_slot(exists, None)?;
            let matches = self.value(Claim { slot, guard, ..claim });
            let (leads, present) =
                (self.leads(modality, claim.slot, slot), self.is_present(claim.moment, slot));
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
        let new = self.add_slot(exists, None)?;
        let mut ways = vec![!self.is_above(upper, lower), self.is_parent(upper, lower)];
        for slot in 0..=new {
            ways.push(self.circuit.and([self.is_parent(upper, slot), self.is_above(slot, lower)]));
        }
        self.circuit.require([!exists, ways[ways.len() - 1]]);
        self.circuit.require(ways);
        Ok(())
    }

    /// Demands that the pattern occurs after the step. Returns for each of its nodes the slots that
    /// it may be, each with whether it is.
    pub fn demand_after(
        &mut self,
        pattern: &Pattern,
    ) -> Result<Vec<Vec<(usize, Lit)>>, TooManySlots> {
        let shared = self.slots.len();
        let mut places: Vec<Vec<(usize, Lit)>> = Vec::new();
        for (node, &link) in pattern.links().iter().enumerate() {
            let mut choices: Vec<_> =
                (0..shared).map(|slot| (slot, self.circuit.variable())).collect();
            let exists = self.circuit.variable();
            choices.push((self.add_slot(exists, None)?, exists));
            self.circuit.require(choices.iter().map(|&(_, chosen)| chosen));
            for &(slot, chosen) in &choices {
                self.circuit.require([!chosen, self.is_present(Moment::After, slot)]);
                for literal in pattern.literals_at(node) {
                    let guard = self.vocabulary.guard(literal);
                    let value = self.value(Claim { moment: Moment::After, slot, guard });
                    self.circuit.require([!chosen, value.apply_sign(literal.holds())]);
                }
                let rivals = places.iter().flatten().filter(|&&(other, _)| other == slot);
                let own_rivals = choices.iter().filter(|&&(other, _)| other < slot);
                rivals
                    .chain(own_rivals)
                    .for_each(|&(_, rival)| self.circuit.require([!chosen, !rival]));
                for &(upper, is_upper) in link.above().iter().flat_map(|&above| &places[above]) {
                    self.circuit.require([!chosen, !is_upper, self.is_linked(link, upper, slot)]);
                }
            }
            places.push(choices);
        }
        Ok(places)
    }

    /// Assumes that before the step, the pattern does not occur at these different slots.
    pub fn forbid_before(&mut self, pattern: &Pattern, slots: &[usize]) {
        let mut clause: Vec<Lit> =
            slots.iter().map(|&at| !self.is_present(Moment::Before, at)).collect();
        for (&link, &slot) in pattern.links().iter().zip(slots) {
            clause.extend(link.above().map(|above| !self.is_linked(link, slots[above], slot)));
        }
        for (node, literal) in pattern.literals() {
            let guard = self.vocabulary.guard(literal);
            let value = self.value(Claim { moment: Moment::Before, slot: slots[node], guard });
            clause.push(value.apply_sign(!literal.holds()));
        }
        self.circuit.require(clause);
    }

    pub fn solve(&mut self, meter: &Meter) -> Result<bool, Stop> {
        for slot in std::mem::replace(&mut self.assumed, self.slots.len())..self.slots.len() {
            let goals = if self.is_born(slot) { &[] } else { &self.vocabulary.alternatives[..] };
            for &guard in goals {
                let matches = self.value(Claim { moment: Moment::Before, slot, guard });
                self.circuit.require([!self.slots[slot].exists, !matches]);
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
