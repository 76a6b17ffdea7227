//! The limits on what loops, ranges and parameters may stand for.

/// How much text they may write out in one model.
pub const MAX_EXPANDED_BYTES: u64 = 32 << 20;

/// How deeply loops, `any`, `all` and `let`s with parameters may nest.
pub const MAX_EXPANSION_DEPTH: usize = 100;
