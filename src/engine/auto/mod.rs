//! The auto engine: the table of all the rules and, if that is slow, a race with other methods.

mod entrant;
mod race;

use super::Evidence;
use super::backend::{Backend, Job};
use super::explicit::Explicit;
use super::meter::{Meter, Stop};
use crate::budget::Limit;

pub struct Auto {
    /// It lasts from query to query, since once finished it answers them all. Absent if it has hit
    /// the memory limit.
    table: Option<Explicit>,
}

impl Default for Auto {
    fn default() -> Self {
        Self { table: Some(Explicit::default()) }
    }
}

#[cfg(test)]
impl Auto {
    pub fn without_table() -> Self {
        Self { table: None }
    }
}

impl Backend for Auto {
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        if let Some(table) = &mut self.table
            && (table.is_saturated() || table.entries() == 0)
        {
            let head_start = Explicit::work_if_easy(table.entries().max(job.model.tree.len()));
            match table.solve(job, &meter.turn(head_start)) {
                Err(Stop::TurnOver | Stop::Limit(Limit::Memory)) => {}
                result => return result,
            }
        }
        race::run(&mut self.table, job, meter)
    }
}
