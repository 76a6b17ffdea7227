//! The table of one slice, which answers the one query that it was cut for.

use super::program::Program;
use super::recall::Recall;
use super::table::Table;
use crate::engine::Evidence;
use crate::engine::backend::Job;
use crate::engine::meter::{Meter, Stop};
use crate::engine::slicing::Problem;
use crate::engine::stats::timed;
use crate::model::ClassId;

pub struct SliceTable {
    program: Program,
    table: Table,
    target: ClassId,
}

impl SliceTable {
    pub fn new(problem: &Problem, height: Option<usize>) -> Self {
        let program = Program::new(problem.system.clone());
        Self { table: Table::new(&program, height), program, target: problem.target }
    }

    /// After [`Stop::TurnOver`], it goes on where it stopped.
    pub fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let Self { ref program, ref mut table, target } = *self;
        let outcome = timed(&mut job.stats.saturate_time, || table.saturate(program, meter));
        job.stats.table_entries = job.stats.table_entries.max(table.len());
        if !table.has(program, 0, target) {
            return outcome.map(|()| None);
        }
        Ok(Some(job.explain_target((&program.system, target), Recall::new(program, table), meter)))
    }
}
