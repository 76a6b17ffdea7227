//! The auto engine: the table of all the rules and, if that is slow, a race with other methods.

mod entrant;
mod race;

use super::Evidence;
use super::backend::{Backend, Job};
use super::explicit::Explicit;
use super::meter::{Meter, Stop};
use crate::budget::Limit;

/// After this many races, the table's credit is no longer raised: it is then twice their work.
const RACES_COUNTED: u64 = 8;

pub struct Auto {
    /// It lasts from query to query, since once finished it answers them all. Absent if it has hit
    /// the memory limit.
    table: Option<Explicit>,
    /// The work that it may do before the next race. The more queries there are, the more it pays.
    credit: u64,
    races: u64,
}

impl Default for Auto {
    fn default() -> Self {
        Self { table: Some(Explicit::default()), credit: 0, races: 0 }
    }
}

#[cfg(test)]
impl Auto {
    pub fn without_table() -> Self {
        Self { table: None, ..Self::default() }
    }
}

impl Backend for Auto {
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        if let Some(table) = &mut self.table {
            if table.is_saturated() || table.entries() == 0 {
                let nodes = table.entries().max(job.model.tree.len());
                self.credit = self.credit.max(Explicit::work_if_easy(nodes));
            }
            let turn = meter.turn(self.credit);
            let result = table.solve(job, &turn);
            self.credit = self.credit.saturating_sub(turn.spent());
            match result {
                Err(Stop::TurnOver) => {}
                Err(Stop::Limit(Limit::Memory)) => {
                    drop(self.table.take_if(|it| !it.is_saturated()))
                }
                result => return result,
            }
        }
        let (result, spent_by_others) = race::run(&mut self.table, job, meter);
        self.races = RACES_COUNTED.min(self.races + 1);
        self.credit += 2 * spent_by_others / RACES_COUNTED * self.races;
        result
    }
}
