//! Boolean gates, with constants folded and equal gates shared.

use std::ops::Not;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

/// The work of looking a gate up, for each of its operands.
const OPERAND_WORK: usize = 6;

/// The output of a gate, or with the lowest bit set its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Wire(u32);

impl Wire {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn gate(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }
}

impl Not for Wire {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(PartialEq, Eq, Hash)]
pub enum Gate {
    /// Numbered, so that no two are equal.
    Input(usize),
    And(SmallVec<[Wire; 4]>),
}

pub struct Circuit {
    /// Operands come before the gate that uses them.
    gates: IndexSet<Gate, FxBuildHasher>,
    /// Work that the meter has not been told of.
    pub work: usize,
}

impl Default for Circuit {
    fn default() -> Self {
        Self { gates: IndexSet::from_iter([Gate::And(SmallVec::new())]), work: 0 }
    }
}

impl Circuit {
    pub fn len(&self) -> usize {
        self.gates.len()
    }

    pub fn gate(&self, wire: Wire) -> &Gate {
        &self.gates[wire.gate()]
    }

    pub fn input(&mut self) -> Wire {
        self.intern(Gate::Input(self.len()))
    }

    #[inline]
    pub fn all(&mut self, operands: impl IntoIterator<Item = Wire>) -> Wire {
        let mut open = SmallVec::<[Wire; 4]>::new();
        for operand in operands {
            self.work += 2;
            match operand {
                Wire::FALSE => return Wire::FALSE,
                Wire::TRUE => {}
                _ => open.push(operand),
            }
        }
        match open[..] {
            [] => Wire::TRUE,
            [only] => only,
            _ => self.and(open),
        }
    }

    #[inline]
    pub fn any(&mut self, operands: impl IntoIterator<Item = Wire>) -> Wire {
        !self.all(operands.into_iter().map(Wire::not))
    }

    /// The value of every wire, given those of the inputs by their gates.
    pub fn run(&self, input: impl Fn(usize) -> bool) -> Values {
        let mut values = Values(Vec::with_capacity(self.len()));
        for gate in &self.gates {
            values.0.push(match gate {
                Gate::Input(gate) => input(*gate),
                Gate::And(operands) => operands.iter().all(|&operand| values.of(operand)),
            });
        }
        values
    }

    fn and(&mut self, mut operands: SmallVec<[Wire; 4]>) -> Wire {
        self.work += OPERAND_WORK * operands.len();
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [only] => only,
            _ if operands.windows(2).any(|pair| pair[0] == !pair[1]) => Wire::FALSE,
            _ => self.intern(Gate::And(operands)),
        }
    }

    fn intern(&mut self, gate: Gate) -> Wire {
        Wire(2 * self.gates.insert_full(gate).0 as u32)
    }
}

/// By gate.
pub struct Values(Vec<bool>);

impl Values {
    pub fn of(&self, wire: Wire) -> bool {
        self.0[wire.gate()] != wire.is_negated()
    }
}
