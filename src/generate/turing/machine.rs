//! Turing machines on a fixed tape, and the simulation that gives the expected answers.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

pub type State = &'static str;

pub const ACCEPT: State = "accept";
pub const BLANK: char = 'b';
pub const LEFT: isize = -1;
pub const RIGHT: isize = 1;

/// The next state, the symbol written, and the head's shift.
#[derive(Clone, Copy)]
pub struct Move(pub State, pub char, pub isize);

/// Which of a transition's moves must lead to acceptance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    Any,
    Every,
}

/// What the machine does in one state on one symbol.
pub struct Transition {
    pub state: State,
    pub read: char,
    pub quantifier: Quantifier,
    pub moves: &'static [Move],
}

/// A machine rejects when no transition applies or the head leaves the tape. The two blanks mark
/// the tape's ends: it neither overwrites them nor writes others.
pub struct Machine {
    /// Completes "The machine …".
    pub purpose: &'static str,
    /// The first is the initial state, and the last is [`ACCEPT`].
    pub states: &'static [State],
    pub transitions: &'static [Transition],
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Configuration {
    pub state: State,
    pub head: usize,
    pub tape: Vec<char>,
}

/// What a simulation found.
pub struct Outcome {
    pub accepts: bool,
    /// Every configuration that can be reached, the initial one first.
    pub reached: IndexSet<Configuration, FxBuildHasher>,
}

impl Configuration {
    fn after(&self, Move(state, written, shift): Move) -> Option<Self> {
        let head = self.head.checked_add_signed(shift).filter(|&head| head < self.tape.len())?;
        let mut tape = self.tape.clone();
        tape[self.head] = written;
        Some(Self { state, head, tape })
    }
}

impl Machine {
    pub fn transition(&self, state: State, read: char) -> Option<&Transition> {
        self.transitions.iter().find(|found| found.state == state && found.read == read)
    }

    /// Runs on the word between two blanks, with the head on the first blank.
    pub fn simulate(&self, word: &str) -> Outcome {
        let tape = [BLANK].into_iter().chain(word.chars()).chain([BLANK]).collect();
        let mut reached = IndexSet::default();
        reached.insert(Configuration { state: self.states[0], head: 0, tape });
        let mut branches: Vec<(Quantifier, Vec<Option<usize>>)> = Vec::new();
        while let Some(current) = reached.get_index(branches.len()).cloned() {
            let transition = self.transition(current.state, current.tape[current.head]);
            let (quantifier, moves) = transition
                .map_or((Quantifier::Any, &[][..]), |found| (found.quantifier, found.moves));
            let next = moves.iter().map(|&step| Some(reached.insert_full(current.after(step)?).0));
            branches.push((quantifier, next.collect()));
        }

        let mut accepting: Vec<bool> = reached.iter().map(|at| at.state == ACCEPT).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (index, (quantifier, next)) in branches.iter().enumerate().rev() {
                let mut results = next.iter().map(|next| next.is_some_and(|next| accepting[next]));
                let accepts = match quantifier {
                    Quantifier::Any => results.any(|accepts| accepts),
                    Quantifier::Every => results.all(|accepts| accepts),
                };
                changed |= accepts && !accepting[index];
                accepting[index] |= accepts;
            }
        }
        Outcome { accepts: accepting[0], reached }
    }
}
