//! The hardness reductions of Hague, Lin and Ong, from Turing machines to tree rewriting.
//!
//! A configuration is a label with one class a cell. The paper lists every window of three cells;
//! here a rule names only the neighbours that matter, so the tape needs no end markers.

mod branching;
mod indexed;
mod machine;
mod machines;

use super::joined;
pub use branching::{alternating, nondeterministic};
pub use indexed::linear_bounded;
use machine::{ACCEPT, Machine, Outcome, SYMBOLS, State};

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
}

impl Run {
    fn new(machine: &'static Machine, word: &str) -> Self {
        Self { machine, word: word.into(), outcome: machine.simulate(word) }
    }

    fn cells(&self) -> usize {
        self.word.len() + 2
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
        let idle = |position| joined(SYMBOLS, " | ", |symbol| cell(position, symbol));
        let accepting = joined(0..self.cells(), " | ", |position| {
            joined(SYMBOLS, " | ", |symbol| head(position, symbol, ACCEPT))
        });
        (0..self.cells())
            .map(|position| format!("let idle{position} = {};", idle(position)))
            .chain([format!("let accepting = {accepting};")])
            .collect()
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
