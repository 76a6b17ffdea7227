//! Boolean gates over a SAT solver, with its work counted.

use std::cell::Cell;

use batsat::{Callbacks, Lit, Solver, SolverInterface, SolverOpts, lbool};

use crate::engine::{Meter, Stop};

/// The work of setting up a solver, and of adding one variable or clause.
const SETUP_WORK: usize = 2_000;
const CLAUSE_WORK: usize = 30;
const PROPAGATION_WORK: usize = 12;

/// The solver comes back to poll the budget after this many decisions.
const DECISIONS_BETWEEN_POLLS: u32 = 20_000;

#[derive(Default)]
struct Countdown(Cell<u32>);

impl Callbacks for Countdown {
    fn stop(&self) -> bool {
        self.0.replace(self.0.get().saturating_sub(1)) == 0
    }
}

pub struct Circuit {
    solver: Solver<Countdown>,
    truth: Lit,
    clause: Vec<Lit>,
    /// The work that has not been charged yet.
    work: usize,
}

impl Circuit {
    pub fn new() -> Self {
        let mut solver = Solver::new(SolverOpts::default(), Countdown::default());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, truth, clause: Vec::new(), work: SETUP_WORK }
    }

    pub fn constant(&self, value: bool) -> Lit {
        self.truth.apply_sign(value)
    }

    /// A variable that is false unless it must be true, so that solutions are small.
    pub fn variable(&mut self) -> Lit {
        self.work += CLAUSE_WORK;
        Lit::new(self.solver.new_var(lbool::FALSE, true), true)
    }

    /// Demands that one of these is true.
    pub fn require(&mut self, alternatives: impl IntoIterator<Item = Lit>) {
        self.work += CLAUSE_WORK;
        self.clause.clear();
        self.clause.extend(alternatives);
        self.solver.add_clause_reuse(&mut self.clause);
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        let inputs: Vec<Lit> = inputs.into_iter().filter(|&input| input != self.truth).collect();
        match inputs[..] {
            [] => self.truth,
            [only] => only,
            _ if inputs.contains(&!self.truth) => !self.truth,
            _ => {
                let output = self.variable();
                inputs.iter().for_each(|&input| self.require([!output, input]));
                self.require(inputs.iter().map(|&input| !input).chain([output]));
                output
            }
        }
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Lit>) -> Lit {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    pub fn charge(&mut self, meter: &Meter) -> Result<(), Stop> {
        meter.spend(std::mem::take(&mut self.work))
    }

    pub fn solve(&mut self, meter: &Meter) -> Result<bool, Stop> {
        loop {
            self.charge(meter)?;
            let before = self.solver.num_propagations();
            self.solver.cb_mut().0.set(DECISIONS_BETWEEN_POLLS);
            let answer = self.solver.solve_limited(&[]);
            self.work += PROPAGATION_WORK * (1 + self.solver.num_propagations() - before) as usize;
            if answer != lbool::UNDEF {
                return self.charge(meter).map(|()| answer == lbool::TRUE);
            }
        }
    }

    /// The value in the last solution. Nothing if the variable is newer than that.
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let value = self.solver.value_lit(lit);
        (value != lbool::UNDEF).then(|| value == lbool::TRUE)
    }
}
