//! The hardness reductions of Hague, Lin and Ong, from Turing machines to tree rewriting.
//!
//! A configuration is a label with one class a cell. The paper lists every window of three cells;
//! here a rule names only the neighbours that matter, and only symbols that a cell can hold.

mod branching;
mod indexed;
mod machine;
mod machines;

use std::collections::BTreeSet;

use super::joined;
pub use branching::{alternating, nondeterministic};
pub use indexed::linear_bounded;
use machine::{ACCEPT, BLANK, Machine, Move, Outcome, State, Transition};

/// The class of a cell that the head is not on.
fn cell(position: usize, symbol: char) -> String {
    format!("c{position}_{symbol}")
}

/// The class of the cell under the head.
fn head(position: usize, symbol: char, state: State) -> String {
    format!("c{position}_{symbol}_{state}")
}

/// A machine on one input, with what it does there.
struct Run {
    machine: &'static Machine,
    word: String,
    outcome: Outcome,
    /// Where the head can be, and in which state, on some tape. Other classes are left out.
    visits: BTreeSet<(usize, State)>,
}

impl Run {
    fn new(machine: &'static Machine, word: &str) -> Self {
        let outcome = machine.simulate(word);
        let mut run = Self { machine, word: word.into(), outcome, visits: BTreeSet::new() };
        let mut pending = vec![(0, machine.states[0])];
        while let Some((position, state)) = pending.pop() {
            if position >= run.cells() || !run.visits.insert((position, state)) {
                continue;
            }
            let symbols = run.symbols(position).into_iter();
            let transitions = symbols.filter_map(|read| machine.transition(state, read));
            for &Move(next, _, shift) in transitions.flat_map(|transition| transition.moves) {
                pending.extend(position.checked_add_signed(shift).map(|moved| (moved, next)));
            }
        }
        run
    }

    fn cells(&self) -> usize {
        self.word.len() + 2
    }

    /// What a cell can hold.
    fn symbols(&self, position: usize) -> Vec<char> {
        if position == 0 || position == self.cells() - 1 { vec![BLANK] } else { vec!['0', '1'] }
    }

    /// The class of a cell at which the transition applies, if that can be.
    fn firing(&self, position: usize, transition: &Transition) -> Option<String> {
        let Transition { state, read, .. } = *transition;
        let can_be =
            self.visits.contains(&(position, state)) && self.symbols(position).contains(&read);
        can_be.then(|| head(position, read, state))
    }

    /// The cell from which a head that moves by `shift` comes to `position`.
    fn source(&self, position: usize, shift: isize) -> Option<usize> {
        position.checked_add_signed(-shift).filter(|&source| source < self.cells())
    }

    fn introduction(&self, reduction: &str) -> Vec<String> {
        vec![
            format!("// {reduction}, on the input {}.", self.word),
            format!("// The machine {}.", self.machine.purpose),
            "// `c2_1` says that cell 2 holds 1, and `c2_1_q` that the head is there in state q."
                .into(),
        ]
    }

    fn initial_classes(&self) -> String {
        let start = &self.outcome.reached[0];
        joined(start.tape.iter().enumerate(), " ", |(position, &symbol)| {
            if position == start.head {
                head(position, symbol, start.state)
            } else {
                cell(position, symbol)
            }
        })
    }

    /// Names "the head is not on this cell" for each cell, and "the machine has accepted".
    fn definitions(&self) -> Vec<String> {
        let moves = || self.machine.transitions.iter().flat_map(|transition| transition.moves);
        let can_leave =
            |&at: &usize| moves().any(|Move(_, _, shift)| self.source(at, -shift).is_some());
        let idle = (0..self.cells()).filter(can_leave).map(|position| {
            let classes = joined(self.symbols(position), " | ", |symbol| cell(position, symbol));
            format!("let idle{position} = {classes};")
        });
        let accepting = self.visits.iter().filter(|(_, state)| *state == ACCEPT);
        let accepting = joined(accepting, " | ", |&(position, _)| {
            joined(self.symbols(position), " | ", |symbol| head(position, symbol, ACCEPT))
        });
        let accepting = if accepting.is_empty() { "false" } else { &accepting };
        idle.chain([format!("let accepting = {accepting};")]).collect()
    }

    /// Asks whether the machine accepts, and whether a cell can hold two symbols at once.
    fn checks(&self, accepts: &str) -> Vec<String> {
        let verdict = if self.outcome.accepts { "reachable" } else { "redundant" };
        vec![
            String::new(),
            format!("check accepts: {accepts} expect {verdict};"),
            format!("check clash: [{} {}] expect redundant;", cell(1, '0'), cell(1, '1')),
        ]
    }
}
