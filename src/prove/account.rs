//! What the provers have to say beyond a verdict.

use crate::model::{GuardId, Guards};

#[derive(Clone, Debug)]
pub enum Account {
    Proved(Proof),
    Tried(Attempt),
}

/// Why no reachable tree matches. Trees are told apart only by the classes that can matter.
#[derive(Clone, Debug)]
pub enum Proof {
    /// This many trees can be reached, and each was looked at.
    Exhausted { trees: usize },
    /// The same, where any number of equal siblings from `many` up counts as one case.
    Counted { trees: usize, many: u32 },
    /// The query and these invariants hold at first, and together survive every rule.
    Inductive { guards: Guards, invariants: Vec<Invariant> },
}

/// No reachable tree has a match for all the parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invariant {
    pub parts: Vec<GuardId>,
    /// It only rules out a match where all the nodes that it speaks of are different ones.
    pub distinct: bool,
}

/// How far the provers came with a query that is still unknown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Attempt {
    /// No run this short ends with a match.
    pub steps: u32,
    /// How many reachable trees were looked at.
    pub trees: usize,
    /// Equal siblings were counted up to this number.
    pub many: u32,
    /// How many invariants were tried.
    pub invariants: usize,
    /// The trees had stopped growing, so more time would probably settle it.
    pub looks_finite: bool,
}
