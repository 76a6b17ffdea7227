//! The saturated tree folded into a finite graph, from which certificates are made.

use super::explain::Truth;
use super::probe::Probe;
use super::program::Program;
use super::refine::Refined;
use super::snapshot::Snapshot;
use super::table::Table;
use crate::engine::meter::{Meter, Stop};
use crate::model::{Direction, Guard, GuardId, Label, Model, Query};
use crate::simplify::{Positive, Reduction, System};

/// The table's size is looked at after this much work.
const WORK_BETWEEN_COUNTS: u64 = 1_000_000;

/// Its methods fail with [`Stop::TurnOver`] once there are too many nodes.
pub struct Folding<'a> {
    model: &'a Model,
    positive: Positive,
    program: Program,
    snapshot: Snapshot,
    most_nodes: usize,
}

impl<'a> Folding<'a> {
    pub fn new(model: &'a Model, most_nodes: usize, meter: &Meter) -> Result<Self, Stop> {
        let mut positive = Positive::new(model, Reduction::Sliced);
        let program = Program::new(System::of_rules(model, &mut positive));
        let mut table = Table::new(&program, None);
        loop {
            match table.saturate(&program, &meter.turn(WORK_BETWEEN_COUNTS)) {
                Err(Stop::TurnOver) if table.len() <= most_nodes => {}
                outcome => break outcome?,
            }
        }
        let snapshot = Snapshot::new(&program, &table, meter)?;
        Ok(Self { model, positive, program, snapshot, most_nodes })
    }

    /// Each node's classes among `classes`, and its children. Nodes are split until all the
    /// ancestries of each agree on every part of the guards `apart`.
    pub fn nodes(
        &mut self,
        classes: &Label,
        apart: &[GuardId],
        meter: &Meter,
    ) -> Result<Vec<(Label, Vec<usize>)>, Stop> {
        let Self { model, ref mut positive, ref program, ref mut snapshot, most_nodes } = *self;
        let mut labels = vec![Label::default(); snapshot.table_entries];
        for &class in classes.classes() {
            for &node in snapshot.holders.of(program, class).members() {
                labels[snapshot.graph.entries[node as usize] as usize].insert(class);
            }
        }
        let looks_up = |part: &GuardId| matches!(model.guards[*part], Guard::Modal(it, _) if it.direction == Direction::Up);
        let upward = model.guards.parts(apart.iter().copied()).into_iter().filter(looks_up);
        let roots: Vec<_> =
            upward.map(|it| positive.query(model, Query::Guard(it)).formula).collect();
        let mut probe = Probe::new(program, &positive.formulas, snapshot);
        let refined = Refined::new(&mut probe, &positive.formulas, &roots, most_nodes, meter)?;
        let graph = refined.graph();
        let node = |node| {
            let children =
                graph.neighbours(node, Direction::Down).iter().map(|it| it.node as usize);
            (labels[graph.entries[node as usize] as usize].clone(), children.collect())
        };
        Ok(graph.nodes().map(node).collect())
    }
}
