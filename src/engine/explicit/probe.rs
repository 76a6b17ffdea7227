//! Evaluates a query on the shared graph, touching as few nodes as it can.
//!
//! A node of the graph stands for many nodes of the tree, with different ancestors. Here a formula
//! holds at a node if each of its upward steps can be taken to *some* parent. That is never too
//! little, and it is exact if the formula looks up along only one path, as CSS selectors do.

use rustc_hash::FxHashSet;

use super::explain::Truth;
use super::graph::{Graph, Node, ROOT};
use super::nodes::NodeSet;
use super::program::Program;
use super::sight::Sight;
use super::snapshot::Snapshot;
use crate::budget::Limit;
use crate::engine::meter::Meter;
use crate::model::Direction::{self, Down, Up};
use crate::simplify::{Formula, FormulaId, Formulas};

/// The visits that each way of evaluating a formula gets in the first round.
const FIRST_ALLOWANCE: usize = 48;

pub enum Finding {
    Nowhere,
    At(Node),
    /// The formula may hold at the node, if its parts can agree on the path.
    PerhapsAt(Node),
    TooDeep,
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
        snapshot.prepare(formulas);
        let too_costly = FxHashSet::default();
        Self { program, formulas, snapshot, allowance: 0, visits_left: 0, too_costly }
    }

    /// `a & <up+> b` can be tested at each `a`, or worked out downward from each `b`, and either
    /// may be far cheaper. So all ways are tried, in rounds with a growing allowance.
    pub fn find(&mut self, formula: FormulaId, meter: &Meter) -> Result<Finding, Limit> {
        let Some(sight) = self.snapshot.sights.of(self.formulas, formula) else {
            return self.find_deep(formula, meter);
        };
        self.allowance = FIRST_ALLOWANCE;
        loop {
            meter.poll(self.allowance)?;
            self.too_costly.clear();
            match self.select(formula, true).as_deref() {
                None => self.allowance *= 4,
                Some([]) => return Ok(Finding::Nowhere),
                Some([node, ..]) if sight <= Sight::OnePath => return Ok(Finding::At(*node)),
                Some([node, ..]) => return Ok(Finding::PerhapsAt(*node)),
            }
        }
    }

    /// A formula too deep to probe may still have a conjunct that holds nowhere.
    fn find_deep(&mut self, formula: FormulaId, meter: &Meter) -> Result<Finding, Limit> {
        let Formula::And(conjuncts) = &self.formulas[formula] else { return Ok(Finding::TooDeep) };
        for &conjunct in conjuncts {
            if self.snapshot.sights.of(self.formulas, conjunct).is_some()
                && matches!(self.find(conjunct, meter)?, Finding::Nowhere)
            {
                return Ok(Finding::Nowhere);
            }
        }
        Ok(Finding::TooDeep)
    }

    /// The nodes where `formula` holds, or just the first, picked from those of one conjunct.
    fn select(&mut self, formula: FormulaId, first_only: bool) -> Option<Vec<Node>> {
        let formulas = self.formulas;
        let conjuncts = match &formulas[formula] {
            Formula::And(operands) => &operands[..],
            _ => std::slice::from_ref(&formula),
        };
        let known = conjuncts.iter().filter_map(|&part| match formulas[part] {
            Formula::Class(_) => self.set(part),
            _ => self.snapshot.set(part).cloned(),
        });
        let smallest = known.min_by_key(NodeSet::len);
        let smallest = smallest.unwrap_or_else(|| self.snapshot.every_node.clone());
        self.filter(&smallest, formula, first_only).or_else(|| {
            conjuncts.iter().find_map(|&part| {
                let is_new = self.snapshot.set(part).is_none();
                let nodes = self.set(part).filter(|_| is_new)?;
                let nodes = if nodes.len() < smallest.len() { &nodes } else { &smallest };
                self.filter(nodes, formula, first_only)
            })
        })
    }

    fn filter(
        &mut self,
        nodes: &NodeSet,
        formula: FormulaId,
        first_only: bool,
    ) -> Option<Vec<Node>> {
        self.visits_left = self.allowance;
        if !first_only && nodes.len() > self.allowance {
            return None;
        }
        let mut found = Vec::new();
        for &node in nodes.members() {
            self.visit()?;
            if self.test(formula, node)? {
                found.push(node);
                if first_only {
                    break;
                }
            }
        }
        Some(found)
    }

    /// Every node where `formula` holds.
    fn set(&mut self, formula: FormulaId) -> Option<NodeSet> {
        if self.snapshot.set(formula).is_none() && !self.too_costly.contains(&formula) {
            match self.compute_set(formula) {
                Some(nodes) => self.snapshot.remember_set(formula, nodes),
                None => _ = self.too_costly.insert(formula),
            }
        }
        self.snapshot.set(formula).cloned()
    }

    fn compute_set(&mut self, formula: FormulaId) -> Option<NodeSet> {
        let members = match self.formulas[formula] {
            Formula::True => return Some(self.snapshot.every_node.clone()),
            Formula::Class(class) => return Some(self.snapshot.holders.of(self.program, class)),
            Formula::AllAbove(operand) => return self.set(operand),
            Formula::False => Vec::new(),
            Formula::Root => vec![ROOT],
            Formula::Absent(_) => self.filter(&self.snapshot.every_node.clone(), formula, false)?,
            Formula::And(_) => self.select(formula, false)?,
            Formula::Or(ref operands) => {
                let sets: Vec<NodeSet> =
                    operands.iter().map(|&f| self.set(f)).collect::<Option<_>>()?;
                self.allowance.checked_sub(sets.iter().map(NodeSet::len).sum())?;
                sets.iter().flat_map(NodeSet::members).copied().collect()
            }
            Formula::Parent(operand) => self.spread(operand, Down, false)?,
            Formula::Child(operand) => self.spread(operand, Up, false)?,
            Formula::Above(operand) => self.spread(operand, Down, true)?,
            Formula::Below(operand) => self.spread(operand, Up, true)?,
        };
        Some(NodeSet::new(members))
    }

    fn spread(
        &mut self,
        from: FormulaId,
        direction: Direction,
        any_number: bool,
    ) -> Option<Vec<Node>> {
        let sources = self.set(from)?;
        // A step of a spread costs a fraction of a test.
        self.snapshot.spread(sources.members(), direction, any_number, 4 * self.allowance)
    }

    fn visit(&mut self) -> Option<()> {
        self.visits_left = self.visits_left.checked_sub(1)?;
        Some(())
    }

    #[inline]
    fn test(&mut self, formula: FormulaId, node: Node) -> Option<bool> {
        match self.snapshot.set(formula) {
            Some(nodes) => Some(nodes.contains(node)),
            None => self.test_by_parts(formula, node),
        }
    }

    fn test_by_parts(&mut self, formula: FormulaId, node: Node) -> Option<bool> {
        let fan_out = |direction| self.snapshot.graph.neighbours(node, direction).len();
        let worth_remembering = match self.formulas[formula] {
            Formula::True => return Some(true),
            Formula::False => return Some(false),
            Formula::Root => return Some(node == ROOT),
            Formula::Class(_) => return Some(self.set(formula)?.contains(node)),
            Formula::Absent(class) => {
                return Some(self.snapshot.holders.can_lack(self.program, class, node));
            }
            _ if !self.snapshot.sights.is_small(formula) => true,
            Formula::Parent(_) | Formula::Above(_) => fan_out(Up) > 1,
            Formula::Child(_) | Formula::Below(_) => fan_out(Down) > 4,
            _ => false,
        };
        if worth_remembering && let Some(&answer) = self.snapshot.answers.get(&(formula, node)) {
            return Some(answer);
        }
        let answer = match self.formulas[formula] {
            Formula::And(ref operands) => !self.any_is(false, operands, node)?,
            Formula::Parent(operand) => self.test_neighbours(operand, node, Up)?,
            Formula::Child(operand) => self.test_neighbours(operand, node, Down)?,
            Formula::Above(operand) => self.search(formula, operand, node, Up)?,
            Formula::Below(operand) => self.search(formula, operand, node, Down)?,
            ref other => self.any_is(true, other.operands(), node)?,
        };
        if worth_remembering {
            self.snapshot.answers.insert((formula, node), answer);
        }
        Some(answer)
    }

    /// Whether some operand has the `value` at the node. Those with known sets are tested first.
    fn any_is(&mut self, value: bool, operands: &[FormulaId], node: Node) -> Option<bool> {
        let mut all_known = true;
        for &operand in operands {
            match self.snapshot.set(operand) {
                Some(nodes) if nodes.contains(node) == value => return Some(true),
                known => all_known &= known.is_some(),
            }
        }
        for &operand in operands.iter().take_while(|_| !all_known) {
            if self.test(operand, node)? == value {
                return Some(true);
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
            self.visit()?;
            if self.test(formula, self.snapshot.graph.neighbours(node, direction)[index].node)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// Decides `formula`, which says that `operand` holds some steps from `start`.
    fn search(
        &mut self,
        formula: FormulaId,
        operand: FormulaId,
        mut start: Node,
        direction: Direction,
    ) -> Option<bool> {
        // Most nodes have one short chain of ancestors, which needs no bookkeeping.
        for _ in 0..FIRST_ALLOWANCE {
            if self.test(operand, start)? {
                return Some(true);
            }
            match self.snapshot.graph.neighbours(start, direction) {
                [] => return Some(false),
                [only] => start = only.node,
                _ => break,
            }
            self.visit()?;
        }
        if let Some(&answer) = self.snapshot.answers.get(&(formula, start)) {
            return Some(answer);
        }
        let mut seen = FxHashSet::from_iter([start]);
        // The nodes from `start` to the current one, each with how many neighbours were tried.
        let mut path = vec![(start, 0)];
        let mut found = self.test(operand, start)?;
        while !found && let Some((node, tried)) = path.last_mut() {
            let Some(next) = self.snapshot.graph.neighbours(*node, direction).get(*tried) else {
                path.pop();
                continue;
            };
            let next = next.node;
            *tried += 1;
            // Hashing makes this step as dear as several others.
            self.visits_left = self.visits_left.checked_sub(4)?;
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
