//! Witnesses: unfolding them from an engine's reasons, confirming them, and shortening them.

mod replay;
mod search;
mod shorten;
mod unfold;

pub use search::confirm;
pub use shorten::shorten;
pub use unfold::{Derivation, FrameId, Link, Reason, Unfinished, Unfolder};

/// Up to this many nodes, it is worth looking for a match at every node of a tree.
const SMALL_TREE: usize = 4_096;

/// The work of one step, apart from its guard.
const STEP_WORK: usize = 32;
