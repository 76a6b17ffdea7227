//! The table at one moment, and what queries have found out about it.

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::holders::Holders;
use super::nodes::NodeSet;
use super::program::Program;
use super::sight::Sights;
use super::table::Table;
use crate::budget::Limit;
use crate::engine::meter::Meter;
use crate::model::Direction;
use crate::simplify::{FormulaId, Formulas};

/// Past this many remembered answers, they are forgotten before the next query.
const MAX_REMEMBERED: usize = 1 << 21;

pub struct Snapshot {
    pub table_entries: usize,
    pub graph: Graph,
    pub holders: Holders,
    pub sights: Sights,
    pub every_node: NodeSet,
    pub answers: FxHashMap<(FormulaId, Node), bool>,
    /// By formula, all the nodes where it holds.
    sets: Vec<Option<NodeSet>>,
    nodes_in_sets: usize,
    /// By node. All false between calls of [`Snapshot::spread`].
    reached: Vec<bool>,
}

impl Snapshot {
    pub fn new(program: &Program, table: &Table, meter: &Meter) -> Result<Self, Limit> {
        let graph = Graph::of_table(table, meter)?;
        Ok(Self {
            table_entries: table.len(),
            holders: Holders::new(program, table, &graph),
            sights: Sights::default(),
            every_node: NodeSet::new(graph.nodes().collect()),
            answers: FxHashMap::default(),
            sets: Vec::new(),
            nodes_in_sets: 0,
            reached: vec![false; graph.len()],
            graph,
        })
    }

    /// Makes room for a query.
    pub fn prepare(&mut self, formulas: &Formulas) {
        if self.answers.len() + self.nodes_in_sets / 4 > MAX_REMEMBERED {
            self.answers.clear();
            self.sets.clear();
            self.nodes_in_sets = 0;
        }
        self.sets.resize(formulas.len(), None);
    }

    #[inline]
    pub fn set(&self, formula: FormulaId) -> Option<&NodeSet> {
        self.sets[formula.index()].as_ref()
    }

    pub fn remember_set(&mut self, formula: FormulaId, nodes: NodeSet) {
        if !nodes.is_shared() {
            self.nodes_in_sets += nodes.len();
        }
        self.sets[formula.index()] = Some(nodes);
    }

    /// The nodes that lie one step, or `any_number` of steps, from `sources`. Nothing if that takes
    /// more than `allowance` steps.
    pub fn spread(
        &mut self,
        sources: &[Node],
        direction: Direction,
        any_number: bool,
        allowance: usize,
    ) -> Option<Vec<Node>> {
        let mut steps_left = Some(allowance.checked_sub(sources.len())?);
        let mut found = if any_number { sources.to_vec() } else { Vec::new() };
        found.iter().for_each(|&node| self.reached[node as usize] = true);
        for index in 0.. {
            let Some(&node) = (if any_number { &found } else { sources }).get(index) else { break };
            let neighbours = self.graph.neighbours(node, direction);
            steps_left = steps_left.and_then(|left| left.checked_sub(neighbours.len()));
            if steps_left.is_none() {
                break;
            }
            let is_new = |&next: &Node| !std::mem::replace(&mut self.reached[next as usize], true);
            found.extend(neighbours.iter().map(|next| next.node).filter(is_new));
        }
        found.iter().for_each(|&node| self.reached[node as usize] = false);
        steps_left.map(|_| found)
    }
}
