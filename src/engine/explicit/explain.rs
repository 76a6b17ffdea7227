//! Picks the nodes and classes of the saturated tree that make a formula hold.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Neighbour, Node};
use super::program::Program;
use super::table::Table;
use crate::engine::Evidence;
use crate::engine::meter::Meter;
use crate::engine::witness::{Derivation, FrameId, Link, Unfinished, Unfolder};
use crate::model::{ClassId, Direction};
use crate::simplify::{Formula, FormulaId, Formulas};

/// The values of a formula's parts on a graph.
pub trait Truth {
    fn graph(&self) -> &Graph;
    fn holds(&mut self, formula: FormulaId, node: Node) -> bool;
}

/// A node of the saturated tree, by position in `Plan::spots`.
type SpotId = usize;

struct Spot {
    node: Node,
    entry: u32,
    parent: Option<(SpotId, Link)>,
}

enum Need {
    Class(ClassId),
    Absent(ClassId),
}

/// A finite part of the saturated tree, whose first spot matches.
pub struct Plan {
    spots: Vec<Spot>,
    needs: Vec<(SpotId, Need)>,
    consistent: bool,
}

/// Plans a match of `formula` at `node`, where it holds.
pub fn explain(
    truth: &mut dyn Truth,
    formulas: &Formulas,
    (formula, node): (FormulaId, Node),
    max_steps: usize,
    meter: &Meter,
) -> Result<Plan, Unfinished> {
    let spots = vec![Spot { node, entry: truth.graph().entries[node as usize], parent: None }];
    let plan = Plan { spots, needs: Vec::new(), consistent: true };
    let children = FxHashMap::default();
    let mut planner = Planner { truth, plan, children, appends_left: max_steps, meter };
    let mut pending = vec![(formula, 0)];
    let mut done = FxHashSet::default();
    while let Some((formula, spot)) = pending.pop() {
        meter.poll(16)?;
        if !planner.truth.holds(formula, planner.plan.spots[spot].node) {
            return Ok(Plan { consistent: false, ..planner.plan });
        }
        if done.insert((formula, spot)) {
            planner.justify(formulas, formula, spot, &mut pending)?;
        }
    }
    let mut top = 0;
    while let Some(parent) = planner.parent(top, FormulaId::TRUE)? {
        top = parent;
    }
    Ok(planner.plan)
}

struct Planner<'a> {
    truth: &'a mut dyn Truth,
    plan: Plan,
    children: FxHashMap<(SpotId, Link), SpotId>,
    appends_left: usize,
    meter: &'a Meter<'a>,
}

impl Planner<'_> {
    fn justify(
        &mut self,
        formulas: &Formulas,
        formula: FormulaId,
        spot: SpotId,
        pending: &mut Vec<(FormulaId, SpotId)>,
    ) -> Result<(), Unfinished> {
        let node = self.plan.spots[spot].node;
        match formulas[formula] {
            Formula::True | Formula::False | Formula::Root => {}
            Formula::Class(class) => self.plan.needs.push((spot, Need::Class(class))),
            Formula::Absent(class) => self.plan.needs.push((spot, Need::Absent(class))),
            Formula::And(ref operands) => pending.extend(operands.iter().rev().map(|&f| (f, spot))),
            Formula::Or(ref operands) => {
                let chosen = operands.iter().find(|&&operand| self.truth.holds(operand, node));
                pending.extend(chosen.map(|&operand| (operand, spot)));
            }
            Formula::Parent(operand) => {
                pending.extend(self.parent(spot, operand)?.map(|parent| (operand, parent)));
            }
            Formula::Child(operand) => {
                if let Some(child) = self.neighbour(node, Direction::Down, operand) {
                    pending.push((operand, self.step(spot, Direction::Down, child)?));
                }
            }
            Formula::Above(operand) => {
                pending.push((operand, self.walk(spot, Direction::Up, operand)?))
            }
            Formula::Below(operand) => {
                pending.push((operand, self.walk(spot, Direction::Down, operand)?))
            }
            Formula::AllAbove(operand) => {
                pending.push((operand, spot));
                pending.extend(self.parent(spot, FormulaId::TRUE)?.map(|parent| (formula, parent)));
            }
        }
        Ok(())
    }

    /// The spot's parent. If it has none yet, one is chosen where `wanted` holds.
    fn parent(&mut self, spot: SpotId, wanted: FormulaId) -> Result<Option<SpotId>, Unfinished> {
        let Spot { node, parent, .. } = self.plan.spots[spot];
        if let Some((parent, _)) = parent {
            return Ok(Some(parent));
        }
        let chosen = self.neighbour(node, Direction::Up, wanted);
        chosen.map(|parent| self.step(spot, Direction::Up, parent)).transpose()
    }

    fn neighbour(
        &mut self,
        node: Node,
        direction: Direction,
        wanted: FormulaId,
    ) -> Option<Neighbour> {
        (0..self.truth.graph().neighbours(node, direction).len()).find_map(|index| {
            let next = self.truth.graph().neighbours(node, direction)[index];
            (wanted == FormulaId::TRUE || self.truth.holds(wanted, next.node)).then_some(next)
        })
    }

    /// The nearest spot in one direction where `wanted` holds.
    fn walk(
        &mut self,
        mut spot: SpotId,
        direction: Direction,
        wanted: FormulaId,
    ) -> Result<SpotId, Unfinished> {
        while direction == Direction::Up
            && let Spot { node, parent: Some((parent, _)), .. } = self.plan.spots[spot]
            && !self.truth.holds(wanted, node)
        {
            spot = parent;
        }
        for next in self.shortest_path(self.plan.spots[spot].node, direction, wanted)? {
            spot = self.step(spot, direction, next)?;
        }
        Ok(spot)
    }

    fn shortest_path(
        &mut self,
        start: Node,
        direction: Direction,
        wanted: FormulaId,
    ) -> Result<Vec<Neighbour>, Unfinished> {
        let mut came_from = FxHashMap::<Node, Neighbour>::default();
        let mut pending = VecDeque::from([start]);
        let mut end = start;
        while let Some(node) = pending.pop_front() {
            end = node;
            if self.truth.holds(wanted, node) {
                break;
            }
            let neighbours = self.truth.graph().neighbours(node, direction);
            self.meter.poll(8 * neighbours.len())?;
            for next in neighbours.iter().filter(|next| next.node != start) {
                came_from.entry(next.node).or_insert_with(|| {
                    pending.push_back(next.node);
                    Neighbour { node, ..*next }
                });
            }
        }
        let mut path = Vec::new();
        while let Some(previous) = came_from.get(&end) {
            path.push(Neighbour { node: end, ..*previous });
            end = previous.node;
        }
        path.reverse();
        Ok(path)
    }

    /// Follows an edge. Upward, the spot must have no parent yet.
    fn step(
        &mut self,
        from: SpotId,
        direction: Direction,
        to: Neighbour,
    ) -> Result<SpotId, Unfinished> {
        let Neighbour { node, link } = to;
        let new = self.plan.spots.len();
        let (parent, child) = match (direction, self.children.get(&(from, link))) {
            (Direction::Down, Some(&child)) => return Ok(child),
            (Direction::Down, None) => (from, new),
            (Direction::Up, _) => (new, from),
        };
        if matches!(link, Link::Appended { .. }) {
            self.appends_left = self.appends_left.checked_sub(1).ok_or(Unfinished::TooLong)?;
        }
        let entry = self.truth.graph().entries[node as usize];
        self.plan.spots.push(Spot { node, entry, parent: None });
        self.plan.spots[child].parent = Some((parent, link));
        self.children.insert((parent, link), child);
        Ok(new)
    }
}

impl Plan {
    /// Whether the plan is a real match. It may not be if the values that guided it were those of
    /// a probe, and different parts of the formula wanted different ancestors.
    pub fn is_consistent(&self) -> bool {
        self.consistent
    }

    /// Takes the steps that make each spot, and give it what it needs.
    pub fn unfold<D: Derivation>(
        self,
        program: &Program,
        table: &Table,
        mut unfolder: Unfolder<D>,
    ) -> Result<Evidence, Unfinished> {
        let mut frames: Vec<FrameId> = vec![Unfolder::<D>::ROOT; self.spots.len()];
        let mut made = vec![false; self.spots.len()];
        for lowest in 0..self.spots.len() {
            let mut spot = lowest;
            let mut missing = Vec::new();
            while let Some((parent, link)) = self.spots[spot].parent
                && !std::mem::replace(&mut made[spot], true)
            {
                missing.push((parent, link, spot));
                spot = parent;
            }
            for (parent, link, child) in missing.into_iter().rev() {
                frames[child] = unfolder.descend(frames[parent], link, self.spots[child].entry)?;
            }
        }
        // Removals come last, since the other steps may need what they take away.
        let classes = self.needs.iter().filter_map(|(spot, need)| match *need {
            Need::Class(class) => Some((*spot, class)),
            Need::Absent(_) => None,
        });
        let removals = self.needs.iter().filter_map(|(spot, need)| match *need {
            Need::Absent(class)
                if program.shapes.is_born_with(table.shape(self.spots[*spot].entry), class) =>
            {
                Some((*spot, program.removed(class)?))
            }
            _ => None,
        });
        for (spot, class) in classes.chain(removals) {
            unfolder.establish(frames[spot], class)?;
        }
        Ok(unfolder.finish(frames[0]))
    }
}
