//! A few nodes of a tree of any size, and which is above which, as variables.

use batsat::Lit;

use super::circuit::Circuit;
use super::pattern::Link;
use crate::model::{Direction, Label, Modality, Steps};

/// The clauses on ancestry grow with the cube of this.
pub const MOST_SLOTS: usize = 32;

/// The slot of the node where the rule fires.
pub const FIRING: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Moment {
    Before,
    After,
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

/// Each slot holds a different node, or none.
pub struct Slots<'a> {
    slots: Vec<Slot<'a>>,
    /// The step deletes the node where it fires.
    deletes: bool,
}

impl<'a> Slots<'a> {
    pub fn new(deletes: bool) -> Self {
        Self { slots: Vec::new(), deletes }
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    pub fn exists(&self, slot: usize) -> Lit {
        self.slots[slot].exists
    }

    pub fn label_at_birth(&self, slot: usize) -> Option<&'a Label> {
        self.slots[slot].born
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

    pub fn is_linked(&self, link: Link, upper: usize, lower: usize) -> Lit {
        let is_child = matches!(link, Link::Child(_));
        if is_child { self.is_parent(upper, lower) } else { self.is_above(upper, lower) }
    }

    /// A slot that holds a node if `exists`, which has the label `born` if the step makes it.
    pub fn add(
        &mut self,
        circuit: &mut Circuit,
        exists: Lit,
        born: Option<&'a Label>,
    ) -> Result<usize, TooManySlots> {
        let (new, never) = (self.slots.len(), circuit.constant(false));
        if new == MOST_SLOTS {
            return Err(TooManySlots);
        }
        let (above, parent_of) = (vec![never; new + 1], vec![never; new + 1]);
        self.slots.push(Slot { exists, present: [never, exists], born, above, parent_of });
        for old in 0..new {
            self.slots[old].above.push(never);
            self.slots[old].parent_of.push(never);
            self.relate(circuit, old, new);
            self.relate(circuit, new, old);
            circuit.require([!self.is_above(old, new), !self.is_above(new, old)]);
            for other in 0..old {
                for [a, b, c] in [[new, old, other], [old, other, new], [other, new, old]] {
                    self.order(circuit, a, b, c);
                    self.order(circuit, b, a, c);
                }
            }
        }
        if born.is_none() {
            let is_doomed = match self.deletes {
                true if new == FIRING => !never,
                true => self.is_above(FIRING, new),
                false => never,
            };
            self.slots[new].present = [exists, circuit.and([exists, !is_doomed])];
        }
        Ok(new)
    }

    fn relate(&mut self, circuit: &mut Circuit, upper: usize, lower: usize) {
        // Nothing old is below a new node, and new nodes come in pre-order.
        if self.is_born(upper) && !(self.is_born(lower) && upper < lower) {
            return;
        }
        let (above, parent) = (circuit.variable(), circuit.variable());
        circuit.require([!parent, above]);
        circuit.require([!above, self.slots[upper].exists]);
        circuit.require([!above, self.slots[lower].exists]);
        (self.slots[upper].above[lower], self.slots[upper].parent_of[lower]) = (above, parent);
    }

    /// Ancestry is transitive, ancestors are in one line, and the parent is the lowest of them.
    fn order(&self, circuit: &mut Circuit, a: usize, b: usize, c: usize) {
        let [ab, ba, ac, bc] = [(a, b), (b, a), (a, c), (b, c)].map(|(x, y)| self.is_above(x, y));
        circuit.require([!ab, !bc, ac]);
        circuit.require([!self.is_parent(b, c), !ac, ab]);
        if a < b {
            circuit.require([!ac, !bc, ab, ba]);
        }
    }
}
