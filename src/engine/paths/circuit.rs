//! Boolean gates over a SAT solver, with constants folded and equal gates shared.

use std::cell::Cell;
use std::rc::Rc;

use batsat::{BasicCallbacks, BasicSolver, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub use batsat::Lit;

use crate::engine::meter::{Meter, Stop};

/// The work of one propagation, and of one decision with all that follows from it.
const PROPAGATION_WORK: usize = 16;
const DECISION_WORK: u64 = 1_000;

/// The work of adding one input of a gate to the solver.
const INPUT_WORK: usize = 48;

pub struct Circuit {
    solver: BasicSolver,
    pub truth: Lit,
    gates: FxHashMap<SmallVec<[Lit; 4]>, Lit>,
    decisions_left: Rc<Cell<u64>>,
    /// Work that the meter has not been told of.
    pub work: usize,
}

impl Circuit {
    pub fn new(meter: &Meter) -> Self {
        let decisions_left = Rc::new(Cell::new(0_u64));
        let (left, budget) = (Rc::clone(&decisions_left), meter.budget().clone());
        let mut callbacks = BasicCallbacks::new();
        callbacks.set_stop(move || {
            left.set(left.get().saturating_sub(1));
            left.get() == 0 || budget.check().is_err()
        });
        let mut solver = BasicSolver::new(SolverOpts::default(), callbacks);
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, truth, gates: FxHashMap::default(), decisions_left, work: 0 }
    }

    pub fn variables(&self) -> usize {
        self.solver.num_vars() as usize
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    pub fn input(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn all(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let mut open = SmallVec::<[Lit; 4]>::new();
        for input in inputs {
            self.work += 2;
            if input == !self.truth {
                return input;
            } else if input != self.truth {
                open.push(input);
            }
        }
        if open.len() < 2 {
            return open.first().copied().unwrap_or(self.truth);
        }
        open.sort_unstable();
        open.dedup();
        match open[..] {
            [only] => only,
            _ if open.windows(2).any(|pair| pair[0] == !pair[1]) => !self.truth,
            _ => self.gates.get(&open).copied().unwrap_or_else(|| self.gate(open)),
        }
    }

    pub fn any(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(inputs.into_iter().map(|input| !input))
    }

    /// Whether some inputs make `output` true. If so, [`Circuit::value`] tells which.
    pub fn satisfy(&mut self, output: Lit, meter: &Meter) -> Result<bool, Stop> {
        if output == !self.truth {
            return Ok(false);
        }
        meter.spend(std::mem::take(&mut self.work))?;
        self.decisions_left.set(meter.left() / DECISION_WORK + self.variables() as u64 + 2);
        let before = self.solver.num_propagations();
        let answer = self.solver.solve_limited(&[output]);
        meter.poll(PROPAGATION_WORK * (self.solver.num_propagations() - before) as usize)?;
        if answer == lbool::UNDEF {
            meter.budget().check()?;
            return Err(Stop::TurnOver);
        }
        Ok(answer == lbool::TRUE)
    }

    pub fn value(&self, wire: Lit) -> bool {
        self.solver.value_lit(wire) == lbool::TRUE
    }

    fn gate(&mut self, inputs: SmallVec<[Lit; 4]>) -> Lit {
        self.work += INPUT_WORK * inputs.len();
        let output = self.input();
        for &input in &inputs {
            self.solver.add_clause_reuse(&mut vec![!output, input]);
        }
        self.solver.add_clause_reuse(&mut inputs.iter().map(|&it| !it).chain([output]).collect());
        self.gates.insert(inputs, output);
        output
    }
}
