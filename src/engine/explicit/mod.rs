//! The explicit engine: saturates the rules once into a table, and evaluates queries on that.
//!
//! The table's entries form a finite graph, whose unfolding from the root is the tree that every
//! reachable tree embeds in. A query is first probed on the graph as it is, which settles nearly
//! all. The rest get a copy of the graph in which entries are split by what lies above them.

mod explain;
mod flags;
mod folding;
mod graph;
mod holders;
mod nodes;
mod probe;
mod program;
mod recall;
mod refine;
mod relevance;
mod sight;
mod slice_table;
mod snapshot;
mod table;

use super::backend::{Backend, Job};
use super::meter::{Meter, Stop};
use super::stats::timed;
use super::witness::{Unfinished, Unfolder};
use super::{Engine, Evidence, Stats};
use crate::budget::Limit;
use crate::simplify::{FormulaId, Formulas, System};
use explain::{Plan, explain};
pub use folding::Folding;
use probe::{Finding, Probe};
use program::Program;
pub use program::parent_conditions;
use recall::Recall;
use refine::Refined;
pub use slice_table::SliceTable;
use snapshot::Snapshot;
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
    /// The work that is enough for an easy model with this many nodes, however large.
    pub fn work_if_easy(nodes: usize) -> u64 {
        (50_000 + 16_000 * nodes as u64).min(600_000 + 4_000 * nodes as u64)
    }

    pub fn is_saturated(&self) -> bool {
        self.0.as_ref().is_some_and(|tabulation| tabulation.saturated)
    }

    pub fn entries(&self) -> usize {
        self.0.as_ref().map_or(0, |tabulation| tabulation.table.len())
    }

    pub fn parent_conditions(&self) -> usize {
        self.0.as_ref().map_or(usize::MAX, |tabulation| tabulation.program.parent_rules.len())
    }

    fn tabulate(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        meter.poll(1)?;
        let tabulation = self.0.get_or_insert_with(|| {
            timed(&mut job.stats.simplify_time, || {
                let program = Program::new(System::of_rules(job.model, job.positive));
                let table = Table::new(&program, job.height);
                Tabulation { program, table, snapshot: None, saturated: false }
            })
        });
        if tabulation.snapshot.is_none() {
            let opening = meter.turn(meter.left().min(Self::work_if_easy(job.model.tree.len())));
            tabulation.advance(job, &opening)?;
            meter.poll(opening.spent() as usize)?;
        }
        let mut evidence = tabulation.evaluate(job, meter)?;
        if evidence.is_none() && !tabulation.saturated {
            tabulation.advance(job, meter)?;
            evidence = tabulation.evaluate(job, meter)?;
        }
        if evidence.is_none() && !tabulation.saturated {
            return Err(Stop::TurnOver);
        }
        job.stats.note_answer(Engine::Explicit);
        Ok(evidence)
    }
}

impl Backend for Explicit {
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let result = self.tabulate(job, meter);
        // A table that fills the memory would leave none for the next query, however easy.
        if result == Err(Stop::Limit(Limit::Memory)) && !self.is_saturated() {
            self.0 = None;
        }
        result
    }
}

impl Tabulation {
    /// A snapshot of an unfinished table is for matches near the root, so it stays small.
    const MAX_EARLY_SNAPSHOT: usize = 50_000;

    /// Saturates for the rest of the turn.
    fn advance(&mut self, job: &mut Job, meter: &Meter) -> Result<(), Stop> {
        let Stats { saturate_time, table_entries, .. } = job.stats;
        let outcome = timed(saturate_time, || self.table.saturate(&self.program, meter));
        *table_entries = self.table.len().max(*table_entries);
        let finished = match outcome {
            Ok(()) => true,
            Err(Stop::TurnOver) => false,
            Err(stop) => return Err(stop),
        };
        let entries = self.table.len();
        let outgrown = self.snapshot.as_ref().is_none_or(|snapshot| {
            (2 * snapshot.table_entries..=Self::MAX_EARLY_SNAPSHOT).contains(&entries)
        });
        if finished || outgrown {
            self.snapshot =
                Some(timed(saturate_time, || Snapshot::new(&self.program, &self.table, meter))?);
        }
        self.saturated = finished;
        Ok(())
    }

    fn evaluate(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let Self { program, table, snapshot: Some(snapshot), .. } = self else { return Ok(None) };
        let formula = job.positive.query(job.model, job.query).formula;
        let formulas = &job.positive.formulas;
        let mut probe = Probe::new(program, formulas, snapshot);
        let matched = timed(&mut job.stats.query_time, || {
            find_match(&mut probe, formulas, formula, job.max_steps, meter)
        })?;
        Ok(matched.map(|plan| match plan.zip(job.max_steps) {
            None => Evidence::NotAsked,
            Some((plan, max_steps)) => timed(&mut job.stats.witness_time, || {
                let derivation = Recall::new(program, table);
                let rules = (job.model, &program.system);
                let unfolder = Unfolder::new(rules, derivation, job.height, max_steps, meter);
                let evidence = plan.and_then(|plan| plan.unfold(program, table, unfolder));
                evidence.unwrap_or_else(Evidence::from)
            }),
        }))
    }
}

/// The plan for a witness, if one was made.
type Match = Option<Result<Plan, Unfinished>>;

/// Decides `formula` in the cheapest way that is exact. With `max_steps`, a match has a plan.
fn find_match(
    probe: &mut Probe,
    formulas: &Formulas,
    formula: FormulaId,
    max_steps: Option<usize>,
    meter: &Meter,
) -> Result<Option<Match>, Stop> {
    /// The most nodes that a guessed plan may append.
    const MAX_GUESS: usize = 1_000;

    match probe.find(formula, meter)? {
        Finding::Nowhere => return Ok(None),
        Finding::At(node) => {
            return Ok(Some(
                max_steps.map(|max| explain(probe, formulas, (formula, node), max, meter)),
            ));
        }
        Finding::PerhapsAt(node) => {
            if let Ok(plan) = explain(probe, formulas, (formula, node), MAX_GUESS, meter)
                && plan.is_consistent()
            {
                return Ok(Some(Some(Ok(plan))));
            }
        }
        Finding::TooDeep => {}
    }
    let mut refined = Refined::new(probe, formulas, &[formula], usize::MAX, meter)?;
    Ok(refined.find(formula).map(|node| {
        max_steps.map(|max| explain(&mut refined, formulas, (formula, node), max, meter))
    }))
}
