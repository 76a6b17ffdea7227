//! Proves a goal unreachable by finding forbidden patterns that every rule keeps out.
//!
//! A lemma says that a pattern never occurs. The first lemmas are the goal's alternatives. If a step
//! can make a lemma's pattern appear, the part of the tree before it that the step depends on is
//! cut down to a small pattern that no sample of the reachable trees has, which is a new lemma.
//! A proof rests on `slots`, `step`, `occurrence` and the test on the initial tree. The rest guesses.

mod circuit;
mod generalise;
mod lemmas;
mod lift;
mod occurrence;
mod pattern;
mod prover;
mod samples;
mod slots;
mod step;
mod style;
mod vocabulary;

pub use prover::{Conclusion, Induction};
