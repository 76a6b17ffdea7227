//! The three small machines that the reductions encode.

use super::machine::{ACCEPT, BLANK, LEFT, Machine, Move, Quantifier, RIGHT, State, Transition};

const fn any(state: State, read: char, moves: &'static [Move]) -> Transition {
    Transition { state, read, quantifier: Quantifier::Any, moves }
}

const fn every(state: State, read: char, moves: &'static [Move]) -> Transition {
    Transition { state, read, quantifier: Quantifier::Every, moves }
}

/// It only moves right, so it halts within as many steps as there are cells.
pub const FIND_PAIR: Machine = Machine {
    purpose: "guesses where 11 starts, and so accepts the words that contain it",
    states: &["start", "scan", "guessed", ACCEPT],
    transitions: &[
        any("start", BLANK, &[Move("scan", BLANK, RIGHT)]),
        any("scan", '0', &[Move("scan", '0', RIGHT)]),
        any("scan", '1', &[Move("scan", '1', RIGHT), Move("guessed", '0', RIGHT)]),
        any("guessed", '1', &[Move(ACCEPT, '0', RIGHT)]),
    ],
};

/// Its runs are exponentially long. The lowest bit is on the left.
pub const COUNT_UP: Machine = Machine {
    purpose: "counts up to overflow, and accepts if that took an even number of rounds",
    states: &["even", "odd", "carry_even", "carry_odd", ACCEPT],
    transitions: &[
        any("even", BLANK, &[Move("carry_odd", BLANK, RIGHT)]),
        any("even", '0', &[Move("even", '0', LEFT)]),
        any("odd", BLANK, &[Move("carry_even", BLANK, RIGHT)]),
        any("odd", '0', &[Move("odd", '0', LEFT)]),
        any("carry_even", '1', &[Move("carry_even", '0', RIGHT)]),
        any("carry_even", '0', &[Move("even", '1', LEFT)]),
        any("carry_even", BLANK, &[Move(ACCEPT, BLANK, LEFT)]),
        any("carry_odd", '1', &[Move("carry_odd", '0', RIGHT)]),
        any("carry_odd", '0', &[Move("odd", '1', LEFT)]),
    ],
};

const WRITE_EITHER: &[Move] = &[Move("play", '0', RIGHT), Move("play", '1', RIGHT)];

/// The input says whose turn each cell is.
pub const AVOID_ZEROS: Machine = Machine {
    purpose: "overwrites each 0 universally and each 1 existentially, and must avoid 00",
    states: &["start", "play", "verify", "saw_zero", ACCEPT],
    transitions: &[
        any("start", BLANK, &[Move("play", BLANK, RIGHT)]),
        every("play", '0', WRITE_EITHER),
        any("play", '1', WRITE_EITHER),
        any("play", BLANK, &[Move("verify", BLANK, LEFT)]),
        any("verify", '0', &[Move("saw_zero", '0', LEFT)]),
        any("verify", '1', &[Move("verify", '1', LEFT)]),
        any("verify", BLANK, &[Move(ACCEPT, BLANK, RIGHT)]),
        any("saw_zero", '1', &[Move("verify", '1', LEFT)]),
        any("saw_zero", BLANK, &[Move(ACCEPT, BLANK, RIGHT)]),
    ],
};
