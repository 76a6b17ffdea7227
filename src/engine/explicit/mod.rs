//! The explicit engine: saturates the rules once into a table, and evaluates queries on that.
//!
//! The table's entries form a finite graph, whose unfolding from the root is the tree that every
//! reachable tree embeds in. A query is first probed on the graph as it is, which settles nearly
//! all. The rest get a copy of the graph in which entries are split by what lies above them.

mod explain;
mod flags;
mod graph;
mod holders;
mod probe;
mod program;
mod refine;
mod sight;
mod table;

use super::backend::{Backend, Job};
use super::meter::{Meter, Stop};
use super::stats::timed;
use super::witness::Unfolder;
use super::{Engine, Evidence};
use crate::simplify::System;
use explain::{Truth, explain};
use probe::{Finding, Probe, Snapshot};
use program::Program;
use refine::Refined;
use table::Table;

#[derive(Default)]
pub struct Explicit(Option<Tabulation>);

struct Tabulation {
    program: Program,
    table: Table,
    /// Taken when the table was finished, or at the end of a turn. An unfinished table holds only
    /// what is reachable, so it can show a match, but not that there is none.
    snapshot: Option<Snapshot>,
    saturated: bool,
}

impl Explicit {
    pub fn is_saturated(&self) -> bool {
        self.0.as_ref().is_some_and(|tabulation| tabulation.saturated)
    }

    pub fn entries(&self) -> usize {
        self.0.as_ref().map_or(0, |tabulation| tabulation.table.len())
    }

    /// Roughly, the size of the table.
    pub fn bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |tabulation| tabulation.table.bytes())
    }
}

impl Backend for Explicit {
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        meter.poll(1)?;
        let tabulation = self.0.get_or_insert_with(|| {
            timed(&mut job.stats.simplify_time, || {
                let program = Program::new(System::of_rules(job.model, job.positive));
                let table = Table::new(&program, job.height);
                Tabulation { program, table, snapshot: None, saturated: false }
            })
        });
        if !tabulation.saturated {
            let advanced = timed(&mut job.stats.saturate_time, || tabulation.advance(meter));
            job.stats.table_entries = tabulation.table.len();
            advanced?;
        }
        let evidence = tabulation.evaluate(job, meter)?;
        if evidence.is_none() && !tabulation.saturated {
            return Err(Stop::TurnOver);
        }
        job.stats.note_answer(Engine::Explicit);
        Ok(evidence)
    }
}

impl Tabulation {
    /// A snapshot of an unfinished table is for matches near the root, so it stays small.
    const MAX_EARLY_SNAPSHOT: usize = 50_000;

    /// Saturates for the rest of the turn.
    fn advance(&mut self, meter: &Meter) -> Result<(), Stop> {
        let finished = match self.table.saturate(&self.program, meter) {
            Ok(()) => true,
            Err(Stop::TurnOver) => false,
            Err(stop) => return Err(stop),
        };
        let entries = self.table.len();
        let outgrown = self.snapshot.as_ref().is_none_or(|snapshot| {
            (2 * snapshot.table_entries..=Self::MAX_EARLY_SNAPSHOT).contains(&entries)
        });
        if finished || outgrown {
            self.snapshot = Some(Snapshot::new(&self.program, &self.table, meter)?);
        }
        self.saturated = finished;
        Ok(())
    }

    fn evaluate(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let Self { program, table, snapshot: Some(snapshot), .. } = self else { return Ok(None) };
        let formula = job.positive.query(job.model, job.query).formula;
        let formulas = &job.positive.formulas;
        let mut probe = Probe::new(program, formulas, snapshot);
        let mut refined;
        let finding = timed(&mut job.stats.query_time, || probe.find(formula, meter))?;
        let (truth, node): (&mut dyn Truth, _) = match finding {
            Finding::Nowhere => return Ok(None),
            Finding::At(node) => (&mut probe, node),
            Finding::Unsure => {
                refined = timed(&mut job.stats.query_time, || {
                    Refined::new(&mut probe, formulas, formula, meter)
                })?;
                let Some(node) = refined.find(formula) else { return Ok(None) };
                (&mut refined, node)
            }
        };
        let Some(max_steps) = job.max_steps else { return Ok(Some(Evidence::NotAsked)) };
        timed(&mut job.stats.witness_time, || {
            let plan = explain(truth, formulas, (formula, node), max_steps, meter);
            let unfolder =
                Unfolder::new(&program.system, (&*program, &*table), job.height, max_steps, meter);
            let evidence = plan.and_then(|plan| plan.unfold(program, table, unfolder));
            Ok(Some(evidence.unwrap_or_else(Evidence::from)))
        })
    }
}
