//! Evaluates a query on the shared graph, touching as few nodes as it can.
//!
//! A node of the graph stands for many nodes of the tree, with different ancestors. Here a formula
//! holds at a node if each of its upward steps can be taken to *some* parent. That is never too
//! little, and it is exact if the formula looks up along only one path, as CSS selectors do.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::explain::Truth;
use super::graph::{Graph, Node, ROOT};
use super::holders::{Holders, NodeSet, contains, node_set};
use super::program::Program;
use super::sight::{Sight, Sights};
use super::table::Table;
use crate::budget::Limit;
use crate::engine::meter::Meter;
use crate::model::Direction::{self, Down, Up};
use crate::simplify::{Formula, FormulaId, Formulas};

/// The visits that each way of evaluating a formula gets in the first round.
const FIRST_ALLOWANCE: usize = 64;

/// Past this many remembered answers, they are forgotten before the next query.
const MAX_REMEMBERED: usize = 1 << 21;

/// The table at one moment, and what queries have found out about it.
pub struct Snapshot {
    pub table_entries: usize,
    graph: Graph,
    holders: Holders,
    sights: Sights,
    every_node: NodeSet,
    /// All the nodes where a formula holds.
    sets: FxHashMap<FormulaId, NodeSet>,
    answers: FxHashMap<(FormulaId, Node), bool>,
    nodes_in_sets: usize,
}

impl Snapshot {
    pub fn new(program: &Program, table: &Table, meter: &Meter) -> Result<Self, Limit> {
        let graph = Graph::of_table(table, meter)?;
        Ok(Self {
            table_entries: table.len(),
            holders: Holders::new(program, table, &graph),
            sights: Sights::default(),
            every_node: graph.nodes().collect(),
            graph,
            sets: FxHashMap::default(),
            answers: FxHashMap::default(),
            nodes_in_sets: 0,
        })
    }
}

pub enum Finding {
    Nowhere,
    At(Node),
    /// Only a refined graph can tell.
    Unsure,
}

/// Methods that return an `Option` give nothing when the allowance of visits runs out.
pub struct Probe<'a> {
    program: &'a Program,
    formulas: &'a Formulas,
    snapshot: &'a mut Snapshot,
    allowance: usize,
    visits_left: usize,
    /// The formulas whose sets cost more than this round's allowance.
    too_costly: FxHashSet<FormulaId>,
}

impl<'a> Probe<'a> {
    pub fn new(program: &'a Program, formulas: &'a Formulas, snapshot: &'a mut Snapshot) -> Self {
        if snapshot.answers.len() + snapshot.nodes_in_sets / 4 > MAX_REMEMBERED {
            snapshot.answers.clear();
            snapshot.sets.clear();
            snapshot.nodes_in_sets = 0;
        }
        let too_costly = FxHashSet::default();
        Self { program, formulas, snapshot, allowance: 0, visits_left: 0, too_costly }
    }

    /// `a & <up+> b` can be tested at each `a`, or worked out downward from each `b`, and either
    /// may be far cheaper. So all ways are tried, in rounds with a growing allowance.
    pub fn find(&mut self, formula: FormulaId, meter: &Meter) -> Result<Finding, Limit> {
        let Some(sight) = self.snapshot.sights.of(self.formulas, formula) else {
            return Ok(Finding::Unsure);
        };
        self.allowance = FIRST_ALLOWANCE;
        loop {
            meter.poll(self.allowance)?;
            self.too_costly.clear();
            match self.select(formula, 1).as_deref() {
                None => self.allowance *= 4,
                Some([]) => return Ok(Finding::Nowhere),
                Some([node, ..]) if sight <= Sight::OnePath => return Ok(Finding::At(*node)),
                Some(_) => return Ok(Finding::Unsure),
            }
        }
    }

    /// Up to `wanted` nodes where `formula` holds, picked from those of one conjunct.
    fn select(&mut self, formula: FormulaId, wanted: usize) -> Option<SmallVec<[Node; 4]>> {
        let conjuncts = match &self.formulas[formula] {
            Formula::And(operands) => &operands[..],
            _ => std::slice::from_ref(&formula),
        };
        let formulas = self.formulas;
        let is_class = |part: &&FormulaId| matches!(formulas[**part], Formula::Class(_));
        let classes = conjuncts.iter().filter(is_class).filter_map(|&class| self.set(class));
        let rarest = classes.min_by_key(|nodes| nodes.len());
        let rarest = rarest.unwrap_or_else(|| self.snapshot.every_node.clone());
        self.filter(&rarest, formula, wanted).or_else(|| {
            conjuncts.iter().filter(|part| !is_class(part)).find_map(|&part| {
                let nodes = self.set(part)?;
                self.filter(&nodes, formula, wanted)
            })
        })
    }

    fn filter(
        &mut self,
        nodes: &[Node],
        formula: FormulaId,
        wanted: usize,
    ) -> Option<SmallVec<[Node; 4]>> {
        self.visits_left = self.allowance;
        if wanted > 1 && nodes.len() > self.allowance {
            return None;
        }
        let mut found = SmallVec::new();
        for &node in nodes {
            self.visit(1)?;
            if self.test(formula, node)? {
                found.push(node);
                if found.len() == wanted {
                    break;
                }
            }
        }
        Some(found)
    }

    /// Every node where `formula` holds.
    fn set(&mut self, formula: FormulaId) -> Option<NodeSet> {
        if let Some(nodes) = self.snapshot.sets.get(&formula) {
            return Some(nodes.clone());
        }
        if self.too_costly.contains(&formula) {
            return None;
        }
        let Some(nodes) = self.compute_set(formula) else {
            self.too_costly.insert(formula);
            return None;
        };
        if NodeSet::strong_count(&nodes) == 1 {
            self.snapshot.nodes_in_sets += nodes.len();
        }
        self.snapshot.sets.insert(formula, nodes.clone());
        Some(nodes)
    }

    fn compute_set(&mut self, formula: FormulaId) -> Option<NodeSet> {
        match self.formulas[formula] {
            Formula::True => Some(self.snapshot.every_node.clone()),
            Formula::False => Some([].into()),
            Formula::Root => Some([ROOT].into()),
            Formula::Class(class) => Some(self.snapshot.holders.of(self.program, class)),
            Formula::Absent(_) => {
                let every_node = self.snapshot.every_node.clone();
                Some(self.filter(&every_node, formula, usize::MAX)?[..].into())
            }
            Formula::And(_) => Some(self.select(formula, usize::MAX)?[..].into()),
            Formula::Or(ref operands) => {
                let sets: Vec<NodeSet> =
                    operands.iter().map(|&f| self.set(f)).collect::<Option<_>>()?;
                let size: usize = sets.iter().map(|nodes| nodes.len()).sum();
                (size <= self.allowance).then(|| node_set(sets.concat()))
            }
            Formula::Parent(operand) => self.spread(operand, Down, false),
            Formula::Child(operand) => self.spread(operand, Up, false),
            Formula::Above(operand) => self.spread(operand, Down, true),
            Formula::Below(operand) => self.spread(operand, Up, true),
            Formula::AllAbove(operand) => self.set(operand),
        }
    }

    /// The nodes that lie one step, or `any_number` of steps, from those where `formula` holds.
    fn spread(
        &mut self,
        formula: FormulaId,
        direction: Direction,
        any_number: bool,
    ) -> Option<NodeSet> {
        let sources = self.set(formula)?;
        let mut visits_left = self.allowance.checked_sub(sources.len())?;
        let mut pending = sources.to_vec();
        let mut found: FxHashSet<Node> = pending.iter().copied().filter(|_| any_number).collect();
        while let Some(node) = pending.pop() {
            let neighbours = self.snapshot.graph.neighbours(node, direction);
            visits_left = visits_left.checked_sub(neighbours.len())?;
            for next in neighbours {
                if found.insert(next.node) && any_number {
                    pending.push(next.node);
                }
            }
        }
        Some(node_set(found.into_iter().collect()))
    }

    fn visit(&mut self, count: usize) -> Option<()> {
        self.visits_left = self.visits_left.checked_sub(count)?;
        Some(())
    }

    fn test(&mut self, formula: FormulaId, node: Node) -> Option<bool> {
        if let Some(nodes) = self.snapshot.sets.get(&formula) {
            return Some(contains(nodes, node));
        }
        if let Some(&answer) = self.snapshot.answers.get(&(formula, node)) {
            return Some(answer);
        }
        let answer = match self.formulas[formula] {
            Formula::True => return Some(true),
            Formula::False => return Some(false),
            Formula::Root => return Some(node == ROOT),
            Formula::Class(_) => return Some(contains(&self.set(formula)?, node)),
            Formula::Absent(class) => {
                return Some(self.snapshot.holders.can_lack(self.program, class, node));
            }
            Formula::AllAbove(operand) => return self.test(operand, node),
            Formula::And(ref operands) => !self.any_is(false, operands, node)?,
            Formula::Or(ref operands) => self.any_is(true, operands, node)?,
            Formula::Parent(operand) => self.test_neighbours(operand, node, Up)?,
            Formula::Child(operand) => self.test_neighbours(operand, node, Down)?,
            Formula::Above(operand) => self.search(formula, operand, node, Up)?,
            Formula::Below(operand) => self.search(formula, operand, node, Down)?,
        };
        self.snapshot.answers.insert((formula, node), answer);
        Some(answer)
    }

    /// Whether some operand has the `value` at the node. Classes are tested first.
    fn any_is(&mut self, value: bool, operands: &[FormulaId], node: Node) -> Option<bool> {
        for leaves in [true, false] {
            for &operand in operands {
                if self.formulas[operand].operands().is_empty() == leaves
                    && self.test(operand, node)? == value
                {
                    return Some(true);
                }
            }
        }
        Some(false)
    }

    fn test_neighbours(
        &mut self,
        formula: FormulaId,
        node: Node,
        direction: Direction,
    ) -> Option<bool> {
        for index in 0..self.snapshot.graph.neighbours(node, direction).len() {
            self.visit(1)?;
            if self.test(formula, self.snapshot.graph.neighbours(node, direction)[index].node)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Decides `formula`, which says that `operand` holds some steps from `start`, and remembers
    /// what the search shows about the nodes on the way.
    fn search(
        &mut self,
        formula: FormulaId,
        operand: FormulaId,
        start: Node,
        direction: Direction,
    ) -> Option<bool> {
        let mut seen = FxHashSet::default();
        seen.insert(start);
        // The nodes from `start` to the current one, each with how many neighbours were tried.
        let mut path: SmallVec<[(Node, usize); 16]> = smallvec::smallvec![(start, 0)];
        let mut found = self.test(operand, start)?;
        while !found && let Some((node, tried)) = path.last_mut() {
            let Some(next) = self.snapshot.graph.neighbours(*node, direction).get(*tried) else {
                path.pop();
                continue;
            };
            let next = next.node;
            *tried += 1;
            self.visit(1)?;
            match self.snapshot.answers.get(&(formula, next)) {
                Some(&answer) => found = answer,
                None if seen.insert(next) => {
                    path.push((next, 0));
                    found = self.test(operand, next)?;
                }
                None => {}
            }
        }
        if found {
            self.snapshot.answers.extend(path.iter().map(|&(node, _)| ((formula, node), true)));
        } else {
            self.snapshot.answers.extend(seen.into_iter().map(|node| ((formula, node), false)));
        }
        Some(found)
    }
}

impl Truth for Probe<'_> {
    fn graph(&self) -> &Graph {
        &self.snapshot.graph
    }

    fn holds(&mut self, formula: FormulaId, node: Node) -> bool {
        self.visits_left = usize::MAX;
        self.test(formula, node) == Some(true)
    }
}
