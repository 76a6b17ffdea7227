//! The SAT solver's search for inputs that make one wire true.

use std::cell::Cell;
use std::rc::Rc;

use batsat::{BasicCallbacks, BasicSolver, Lit, SolverInterface, SolverOpts, Var, lbool};
use rustc_hash::{FxHashMap, FxHashSet};

use super::circuit::{Circuit, Gate, Values, Wire};
use crate::engine::meter::{Meter, Stop};

/// The work of one literal of a clause, of one propagation, and of a decision with what follows.
const LITERAL_WORK: usize = 32;
const PROPAGATION_WORK: usize = 32;
const DECISION_WORK: u64 = 1_000;

pub struct Search {
    pub goal: Wire,
    solver: BasicSolver,
    /// By gate, for those that the goal depends on.
    variables: FxHashMap<usize, Var>,
    decisions_left: Rc<Cell<u64>>,
    /// Work that the meter has not been told of.
    work: usize,
}

impl Search {
    pub fn new(circuit: &Circuit, goal: Wire, meter: &Meter) -> Self {
        let decisions_left = Rc::new(Cell::new(0_u64));
        let (left, budget) = (Rc::clone(&decisions_left), meter.budget().clone());
        let mut callbacks = BasicCallbacks::new();
        callbacks.set_stop(move || {
            left.set(left.get().saturating_sub(1));
            left.get() == 0 || budget.check().is_err()
        });
        let solver = BasicSolver::new(SolverOpts::default(), callbacks);
        let variables = FxHashMap::default();
        let mut search = Self { goal, solver, variables, decisions_left, work: 0 };
        search.encode(circuit);
        search
    }

    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    /// The circuit's values, if some make the goal true. What is learnt is kept for the next turn.
    pub fn run(&mut self, circuit: &Circuit, meter: &Meter) -> Result<Option<Values>, Stop> {
        meter.spend(std::mem::take(&mut self.work))?;
        // A solution may need a decision for every variable.
        self.decisions_left.set(meter.left() / DECISION_WORK + self.variables() as u64 + 2);
        let before = self.solver.num_propagations();
        let answer = self.solver.solve_limited(&[]);
        meter.poll(PROPAGATION_WORK * (self.solver.num_propagations() - before) as usize)?;
        if answer == lbool::UNDEF {
            meter.budget().check()?;
            return Err(Stop::TurnOver);
        }
        let is_set = |variable: &Var| self.solver.value_var(*variable) == lbool::TRUE;
        let input = |gate| self.variables.get(&gate).is_some_and(is_set);
        Ok((answer == lbool::TRUE).then(|| circuit.run(input)))
    }

    /// Each wire that may be needed implies what it needs, as Plaisted and Greenbaum have it.
    fn encode(&mut self, circuit: &Circuit) {
        let mut seen = FxHashSet::from_iter([self.goal]);
        let mut pending = vec![self.goal];
        self.add_clause([self.goal]);
        while let Some(wire) = pending.pop() {
            let Gate::And(operands) = circuit.gate(wire) else { continue };
            let needed = operands.iter().map(|&it| if wire.is_negated() { !it } else { it });
            if wire.is_negated() {
                self.add_clause(needed.clone().chain([!wire]));
            } else {
                needed.clone().for_each(|operand| self.add_clause([operand, !wire]));
            }
            pending.extend(needed.filter(|&operand| seen.insert(operand)));
        }
    }

    fn add_clause(&mut self, wires: impl IntoIterator<Item = Wire>) {
        let literal = |wire: Wire| {
            let variable =
                self.variables.entry(wire.gate()).or_insert_with(|| self.solver.new_var_default());
            Lit::new(*variable, !wire.is_negated())
        };
        let mut clause: Vec<Lit> = wires.into_iter().map(literal).collect();
        self.work += LITERAL_WORK * clause.len();
        self.solver.add_clause_reuse(&mut clause);
    }
}
