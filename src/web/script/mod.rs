//! Following a page's scripts to find all that they may do to its document.

mod findings;

pub use findings::{Assumption, Findings, Hole, HoleCause, Place};
