//! The turns in which provers work.

use crate::budget::Limit;
use crate::engine::Stop;

/// Turns are counted in work, so the same prover wins in every run. This is about a millisecond.
pub const FIRST_TURN: u64 = 200_000;

/// The result of a turn, or nothing if it ran out.
pub fn finished<T>(result: Result<T, Stop>) -> Result<Option<T>, Limit> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Limit(limit)) => Err(limit),
        Err(_) => Ok(None),
    }
}

/// At least one, and none longer than `longest` after that.
pub fn turns(longest: u64) -> impl Iterator<Item = u64> {
    let next = move |&turn: &u64| Some(turn.saturating_mul(2)).filter(|&next| next <= longest);
    std::iter::successors(Some(FIRST_TURN), next)
}
