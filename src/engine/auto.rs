//! The auto engine: the explicit and symbolic engines take turns.
//!
//! Turns are measured in work, not time, so the same engine wins in every run.

use super::Evidence;
use super::backend::{Backend, Job};
use super::explicit::Explicit;
use super::meter::{Meter, Stop};
use super::symbolic::Symbolic;
use crate::budget::Limit;
use crate::model::Model;

/// The symbolic engine's first turn: some tens of milliseconds.
const FIRST_TURN: u64 = 3_000_000;

/// The least that the symbolic engine gets once the table has hit the memory limit: about a second.
/// It can run for ever in little memory, and a user who sets that limit expects an answer.
const LAST_TURN: u64 = 64_000_000;

/// The table's work for each unit of an unfinished symbolic turn, which takes about twice as long.
const EXPLICIT_SHARE: u64 = 3;

/// With no memory limit, the table grows more slowly past this size, so that it does not fill the
/// memory while the symbolic engine is still making progress.
const LARGE_TABLE_BYTES: usize = 768 << 20;
const LARGE_TABLE_SLOWDOWN: u64 = 8;

pub struct Auto {
    /// Absent once its table has hit the memory limit.
    explicit: Option<Explicit>,
    /// The work that the table may do before the symbolic engine has another turn. It carries over
    /// between queries, since a finished table would answer them all.
    credit: u64,
}

impl Auto {
    pub fn new(model: &Model) -> Self {
        let credit = Explicit::work_if_easy(model.tree.len());
        Self { explicit: Some(Explicit::default()), credit }
    }

    fn explicit_turn(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let Some(explicit) = &mut self.explicit else { return Err(Stop::TurnOver) };
        let finished = explicit.is_saturated();
        if finished {
            self.credit = self.credit.max(Explicit::work_if_easy(explicit.entries()));
        } else if explicit.bytes() > LARGE_TABLE_BYTES && !meter.limits_memory() {
            self.credit /= LARGE_TABLE_SLOWDOWN;
        }
        let turn = meter.turn(self.credit);
        let result = explicit.solve(job, &turn);
        self.credit = self.credit.saturating_sub(turn.spent());
        match result {
            Err(Stop::Limit(Limit::Memory)) => {
                self.explicit.take_if(|explicit| !explicit.is_saturated());
                Err(Stop::TurnOver)
            }
            result => result,
        }
    }
}

impl Backend for Auto {
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let mut work = FIRST_TURN;
        loop {
            match self.explicit_turn(job, meter) {
                Err(Stop::TurnOver) => {}
                result => return result,
            }
            if self.explicit.is_none() {
                return match Symbolic.solve(job, &meter.turn(work.max(LAST_TURN))) {
                    Err(Stop::TurnOver) => Err(Limit::Memory.into()),
                    result => result,
                };
            }
            let turn = meter.turn(work);
            let result = Symbolic.solve(job, &turn);
            let share = if result.is_ok() { 1 } else { EXPLICIT_SHARE };
            self.credit = self.credit.saturating_add(share * turn.spent());
            work = work.saturating_mul(2);
            match (result, &mut self.explicit) {
                (Err(Stop::TurnOver), _) => {}
                (Err(Stop::TooManyVariables | Stop::Limit(Limit::Memory)), Some(explicit)) => {
                    return explicit.solve(job, meter);
                }
                (result, _) => return result,
            }
        }
    }
}
