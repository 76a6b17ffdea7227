//! Counts an engine's work, to poll the budget cheaply and to end its turn reproducibly.

use std::cell::Cell;

use super::Doubt;
use crate::budget::{Budget, Limit};

/// A unit of work is a few nanoseconds, so this polls several times a millisecond.
const WORK_BETWEEN_POLLS: u64 = 16_384;

/// Why an engine gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Limit(Limit),
    /// The engine's turn is over. It may be asked again.
    TurnOver,
    TooManyVariables,
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Stop> for Doubt {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Limit(limit) => Self::Limit(limit),
            Stop::TurnOver => Self::Limit(Limit::Time),
            Stop::TooManyVariables => Self::TooManyVariables,
        }
    }
}

pub struct Meter<'a> {
    budget: &'a Budget,
    turn: u64,
    spent: Cell<u64>,
    next_poll: Cell<u64>,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { budget, turn: u64::MAX, spent: Cell::new(0), next_poll: Cell::new(0) }
    }

    /// A fresh meter on the same budget, which ends the turn after `work`.
    pub fn turn(&self, work: u64) -> Self {
        Self { turn: work, ..Self::new(self.budget) }
    }

    pub fn budget(&self) -> &'a Budget {
        self.budget
    }

    /// The work that this turn still allows.
    pub fn left(&self) -> u64 {
        self.turn.saturating_sub(self.spent())
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// Counts work that may end the turn.
    #[inline]
    pub fn spend(&self, work: usize) -> Result<(), Stop> {
        self.poll(work)?;
        if self.spent() > self.turn { Err(Stop::TurnOver) } else { Ok(()) }
    }

    /// Counts work that only the budget may stop.
    #[inline]
    pub fn poll(&self, work: usize) -> Result<(), Limit> {
        self.spent.set(self.spent() + work as u64);
        if self.spent() >= self.next_poll.get() {
            self.budget.check()?;
            self.next_poll.set(self.spent() + WORK_BETWEEN_POLLS);
        }
        Ok(())
    }
}
