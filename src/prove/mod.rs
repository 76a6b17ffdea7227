//! Provers for what the monotonic engines leave unknown: a search of the reachable trees, the same
//! search with equal siblings counted only so far, and induction.

mod account;
mod checker;
mod evaluate;
mod forest;
mod induction;
mod nearness;
mod portfolio;
mod problem;
mod scout;
mod search;
#[cfg(test)]
mod tests;
mod turn;

pub use account::{Account, Attempt, Invariant, Proof};
pub use checker::{Checker, Effort, Finding};
