//! Simple system to verdicts: the engines, and the solver that turns their findings into verdicts.

mod auto;
mod backend;
mod bounded;
mod explicit;
mod meter;
mod options;
mod paths;
mod rows;
mod shapes;
mod slicing;
mod solver;
mod stats;
mod symbolic;
mod tall;
#[cfg(test)]
pub mod tests;
mod verdict;
mod witness;

pub use explicit::Folding;
pub use meter::{Meter, Stop};
pub use options::{Engine, Options, SetupError, UnknownEngine};
pub use slicing::coarse_class_sets;
pub use solver::Solver;
pub use stats::Stats;
pub use verdict::{Candidate, Doubt, Evidence, Verdict};
pub use witness::shorten;
