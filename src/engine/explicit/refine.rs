//! Evaluates any formula exactly, by splitting nodes until all their ancestries agree on it.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::explain::Truth;
use super::graph::{Graph, Neighbour, Node, ROOT};
use crate::engine::meter::{Meter, Stop};
use crate::model::Direction::{Down, Up};
use crate::simplify::{Formula, FormulaId, Formulas};

/// A graph on whose nodes every part of some formulas has a single value.
pub struct Refined<'a> {
    shared: &'a Graph,
    /// Absent until a node has been split.
    split: Option<Graph>,
    /// By part, its value at each node.
    values: FxHashMap<FormulaId, Vec<bool>>,
}

impl<'a> Refined<'a> {
    /// `shared` gives the graph to start from, and the values of classes on it. The turn is over
    /// if the graph grows past `most_nodes`.
    pub fn new(
        shared: &'a mut impl Truth,
        formulas: &Formulas,
        roots: &[FormulaId],
        most_nodes: usize,
        meter: &Meter,
    ) -> Result<Self, Stop> {
        let parts = formulas.parts(roots);
        let mut values = FxHashMap::default();
        for &leaf in parts.iter().filter(|&&part| formulas[part].operands().is_empty()) {
            meter.spend(shared.graph().len())?;
            values.insert(
                leaf,
                shared.graph().nodes().map(|node| shared.holds(leaf, node)).collect(),
            );
        }
        let mut refined = Self { shared: shared.graph(), split: None, values };
        for part in parts {
            if !refined.values.contains_key(&part) {
                let values = refined.evaluate(&formulas[part], meter)?;
                refined.values.insert(part, values);
            }
            if refined.graph().len() > most_nodes {
                return Err(Stop::TurnOver);
            }
        }
        Ok(refined)
    }

    pub fn find(&self, formula: FormulaId) -> Option<Node> {
        self.values[&formula].iter().position(|&holds| holds).map(|node| node as Node)
    }

    fn evaluate(&mut self, formula: &Formula, meter: &Meter) -> Result<Vec<bool>, Stop> {
        let graph = self.graph();
        meter.spend(graph.len() * formula.operands().len())?;
        let mut values = self.values[&formula.operands()[0]].clone();
        let at = |node: Node| values[node as usize];
        match formula {
            Formula::Parent(_) => self.inherit(false, |parent, _, _| at(parent), meter),
            Formula::Above(_) => self.inherit(at(ROOT), |_, above, node| above || at(node), meter),
            Formula::AllAbove(_) => self.inherit(at(ROOT), |_, all, node| all && at(node), meter),
            Formula::Child(_) => {
                let has_child = |node| graph.neighbours(node, Down).iter().any(|c| at(c.node));
                Ok(graph.nodes().map(has_child).collect())
            }
            Formula::Below(_) => {
                let mut pending: Vec<Node> = graph.nodes().filter(|&node| at(node)).collect();
                while let Some(node) = pending.pop() {
                    for parent in graph.neighbours(node, Up) {
                        if !std::mem::replace(&mut values[parent.node as usize], true) {
                            pending.push(parent.node);
                        }
                    }
                }
                Ok(values)
            }
            _ => {
                let all = matches!(formula, Formula::And(_));
                for operand in &formula.operands()[1..] {
                    for (value, &other) in values.iter_mut().zip(&self.values[operand]) {
                        *value = if all { *value & other } else { *value | other };
                    }
                }
                Ok(values)
            }
        }
    }

    /// Passes a value down from the root, where `pass(parent, value at parent, child)` gives the
    /// child's. A node that gets both values becomes two.
    fn inherit(
        &mut self,
        at_root: bool,
        pass: impl Fn(Node, bool, Node) -> bool,
        meter: &Meter,
    ) -> Result<Vec<bool>, Stop> {
        let graph = self.graph();
        // The first variant of a node keeps its number.
        let mut variants = vec![[None; 2]; graph.len()];
        let mut values = vec![at_root; graph.len()];
        let mut copied = Vec::new();
        let mut edges = Vec::with_capacity(graph.len());
        let mut pending = VecDeque::from([(ROOT, ROOT)]);
        while let Some((original, parent)) = pending.pop_front() {
            let children = graph.neighbours(original, Down);
            meter.spend(2 + 2 * children.len())?;
            for child in children {
                let value = pass(original, values[parent as usize], child.node);
                let known = &mut variants[child.node as usize];
                let is_second = known[usize::from(!value)].is_some();
                let node = *known[usize::from(value)].get_or_insert_with(|| {
                    let node = if is_second { values.len() as Node } else { child.node };
                    if is_second {
                        copied.push(child.node as usize);
                        values.push(value);
                    }
                    values[node as usize] = value;
                    pending.push_back((child.node, node));
                    node
                });
                edges.push((parent, Neighbour { node, ..*child }));
            }
        }
        if !copied.is_empty() {
            meter.spend(copied.len() * self.values.len() + 4 * edges.len())?;
            let mut entries = graph.entries.clone();
            entries.extend(copied.iter().map(|&node| graph.entries[node]));
            self.split = Some(Graph::new(entries, &edges));
            for earlier in self.values.values_mut() {
                copied.iter().for_each(|&node| earlier.push(earlier[node]));
            }
        }
        Ok(values)
    }
}

impl Truth for Refined<'_> {
    fn graph(&self) -> &Graph {
        self.split.as_ref().unwrap_or(self.shared)
    }

    fn holds(&mut self, formula: FormulaId, node: Node) -> bool {
        self.values[&formula][node as usize]
    }
}
