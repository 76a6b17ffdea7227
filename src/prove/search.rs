//! Visits the reachable trees, each once up to the order of siblings.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::evaluate::{Evaluator, ones};
use super::forest::{Forest, Group, TreeId};
use super::problem::{Problem, Slice};
use crate::engine::{Meter, Stop};
use crate::model::{Model, Query, State, Step, Witness};

/// The work of building one node of a changed path.
const NODE_WORK: usize = 24;

/// One step among many equal siblings at every level has exponentially many results.
const MOST_RESULTS: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strategy {
    /// The first match is at the end of a shortest run.
    FewestSteps,
    /// Finds long runs on few nodes.
    FewestNodes,
    /// This many equal siblings stand for any more, so a match may have no run.
    Counting(u32),
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The goal matches the tree with this number.
    Match(usize),
    /// It matches no tree that can be reached.
    Exhausted,
    /// It matches no tree within the steps that were allowed.
    TooFar,
}

/// A tree, and the first step that led to it.
#[derive(Clone, Copy)]
struct Reached {
    tree: TreeId,
    from: u32,
    action: u32,
    group: u32,
    steps: u32,
    is_expanded: bool,
}

/// It can be stopped and taken up again, also for another goal with the same slice.
pub struct Search {
    pub slice: Slice,
    strategy: Strategy,
    pub forest: Forest,
    enabled: Evaluator,
    goal: Evaluator,
    /// Trees are numbered by their place here. The first is the initial one.
    reached: Vec<Reached>,
    /// By tree, its number.
    numbers: Vec<Option<u32>>,
    pending: BinaryHeap<Reverse<(u32, u32)>>,
    /// The goal matches none of the first this many trees.
    cleared: usize,
    /// The size of the largest tree, and the steps to the first of that size.
    largest: (u32, u32),
    groups: Vec<Group>,
}

impl Search {
    pub fn new(problem: &Problem, strategy: Strategy) -> Self {
        let Problem { guards, goal, slice } = problem;
        let many = if let Strategy::Counting(many) = strategy { Some(many) } else { None };
        let rules: Vec<_> = slice.actions.iter().map(|action| action.guard).collect();
        let mut search = Self {
            slice: slice.clone(),
            strategy,
            forest: Forest::new(many),
            enabled: Evaluator::new(guards, &rules),
            goal: Evaluator::new(guards, &[*goal]),
            reached: Vec::new(),
            numbers: Vec::new(),
            pending: BinaryHeap::new(),
            cleared: 0,
            largest: (0, 0),
            groups: Vec::new(),
        };
        if let Some(tree) = search.forest.plant(&slice.tree, None) {
            search.note(Reached {
                tree,
                from: 0,
                action: 0,
                group: 0,
                steps: 0,
                is_expanded: false,
            });
        }
        search
    }

    /// Turns to the goal of another problem with the same slice.
    pub fn aim_at(&mut self, problem: &Problem) {
        (self.goal, self.cleared) = (Evaluator::new(&problem.guards, &[problem.goal]), 0);
    }

    /// How many trees have been reached.
    pub fn len(&self) -> usize {
        self.reached.len()
    }

    pub fn tree(&self, number: usize) -> TreeId {
        self.reached[number].tree
    }

    /// By [`Strategy::FewestSteps`], no run of this many steps or fewer ends with a match.
    pub fn steps_cleared(&self) -> u32 {
        let last = self.cleared.checked_sub(1).map(|last| self.reached[last].steps);
        last.unwrap_or(0).saturating_sub(1)
    }

    /// Whether trees have stopped growing, as they do if there are only finitely many.
    pub fn looks_finite(&self) -> bool {
        let steps = self.reached.last().map_or(0, |last| last.steps);
        self.slice.actions.iter().all(|action| action.appended.is_empty())
            || steps >= self.largest.1 + 3.max(steps / 4)
    }

    /// Goes on until the goal matches. With `fewer_than`, only shorter runs count.
    pub fn run(&mut self, fewer_than: Option<usize>, meter: &Meter) -> Result<Ending, Stop> {
        let is_far = |steps: u32| fewer_than.is_some_and(|bound| steps as usize >= bound);
        loop {
            if let Some(number) = self.find_match(meter)? {
                let is_far = is_far(self.reached[number].steps);
                return Ok(if is_far { Ending::TooFar } else { Ending::Match(number) });
            }
            let Some(&Reverse((_, next))) = self.pending.peek() else {
                return Ok(Ending::Exhausted);
            };
            if self.reached[next as usize].is_expanded {
                self.pending.pop();
            } else if is_far(self.reached[next as usize].steps + 1) {
                return Ok(Ending::TooFar);
            } else {
                self.expand(next as usize, meter)?;
            }
        }
    }

    /// The first tree reached so far that the goal matches.
    pub fn find_match(&mut self, meter: &Meter) -> Result<Option<usize>, Stop> {
        while let Some(reached) = self.reached.get(self.cleared) {
            self.forest.lay_out(reached.tree, &mut self.groups);
            let work = self.goal.evaluate(&self.forest, &self.groups);
            if ones(self.goal.matches(0)).next().is_some() {
                return Ok(Some(self.cleared));
            }
            self.cleared += 1;
            meter.spend(NODE_WORK + work)?;
        }
        Ok(None)
    }

    /// Reaches every tree that is one step from this one, and returns a number for each step.
    pub fn expand(&mut self, number: usize, meter: &Meter) -> Result<Vec<usize>, Stop> {
        let moves = self.moves(number, meter)?.into_iter();
        let results = moves.map(|(action, group)| self.take(number, action, group, meter));
        let results = results.collect::<Result<_, _>>()?;
        self.reached[number].is_expanded = true;
        Ok(results)
    }

    /// Reaches trees by one run of random steps, in which trees of `nodes` or more do not grow.
    pub fn wander(
        &mut self,
        (steps, nodes): (usize, u32),
        rng: &mut fastrand::Rng,
        meter: &Meter,
    ) -> Result<(), Stop> {
        let mut number = 0;
        // Each walk has its own habits, or rules that undo would keep all of them near the start.
        let weights: Vec<f32> =
            self.slice.actions.iter().map(|_| rng.f32().powi(2) + 0.02).collect();
        for _ in 0..steps {
            let is_full = self.forest.size(self.tree(number)) >= nodes;
            let moves = self.moves(number, meter)?.into_iter();
            let moves =
                moves.filter(|&(at, _)| !is_full || self.slice.actions[at].appended.is_empty());
            let drawn = moves.map(|chosen| (rng.f32() * weights[chosen.0], chosen));
            let Some((_, (action, group))) = drawn.max_by(|one, other| one.0.total_cmp(&other.0))
            else {
                break;
            };
            number = self.take(number, action, group, meter)?;
        }
        Ok(())
    }

    /// Lays a tree out, and returns each action that can fire with the group where it can.
    fn moves(&mut self, number: usize, meter: &Meter) -> Result<Vec<(usize, usize)>, Stop> {
        self.forest.lay_out(self.tree(number), &mut self.groups);
        meter.spend(NODE_WORK + self.enabled.evaluate(&self.forest, &self.groups))?;
        let mut moves = Vec::new();
        for (index, action) in self.slice.actions.iter().enumerate() {
            let groups = ones(self.enabled.matches(index));
            moves.extend(groups.filter(|&at| at != 0 || !action.deletes).map(|at| (index, at)));
        }
        Ok(moves)
    }

    /// Takes a step from the tree that is laid out, and returns the number of a result.
    fn take(
        &mut self,
        from: usize,
        action: usize,
        group: usize,
        meter: &Meter,
    ) -> Result<usize, Stop> {
        let step = (&self.slice.actions[action], self.slice.height);
        let results = self.forest.rewrite(&self.groups, group, step, MOST_RESULTS);
        let results = results.ok_or(Stop::TurnOver)?;
        let path = 1 + self.groups[group].depth as usize;
        meter.spend((NODE_WORK * path + self.groups.len()) * results.len().max(1))?;
        let (action, group, steps) = (action as u32, group as u32, self.reached[from].steps + 1);
        let reached =
            |tree| Reached { tree, from: from as u32, action, group, steps, is_expanded: false };
        Ok(results.into_iter().fold(from, |_, tree| self.note(reached(tree))))
    }

    fn note(&mut self, reached: Reached) -> usize {
        self.numbers.resize(self.forest.len(), None);
        let number = *self.numbers[reached.tree.index()].get_or_insert_with(|| {
            let (number, size) = (self.reached.len() as u32, self.forest.size(reached.tree));
            let rank = if self.strategy == Strategy::FewestNodes { size } else { reached.steps };
            if size > self.largest.0 {
                self.largest = (size, reached.steps);
            }
            self.pending.push(Reverse((rank, number)));
            self.reached.push(reached);
            number
        });
        number as usize
    }

    /// The run to a tree that the query matches. Each step is checked by the model's own meaning.
    pub fn witness(
        &mut self,
        (model, query): (&Model, Query),
        number: usize,
        meter: &Meter,
    ) -> Result<Option<Witness>, Stop> {
        let earlier = |&number: &usize| (number != 0).then(|| self.reached[number].from as usize);
        let mut path: Vec<usize> = std::iter::successors(Some(number), earlier).collect();
        path.pop();
        let (mut state, mut steps) = (State::new(self.slice.height), Vec::new());
        for number in path.into_iter().rev() {
            let Reached { from, action, group, .. } = self.reached[number];
            meter.poll(NODE_WORK * state.next_node(model))?;
            self.forest.lay_out(self.tree(from as usize), &mut self.groups);
            let Some(node) = self.member(model, &state, group as usize) else { return Ok(None) };
            let step = Step { rule: self.slice.actions[action as usize].rule, node };
            if state.fire(model, step).is_err() {
                return Ok(None);
            }
            steps.push(step);
        }
        Ok(state.matching(model, query).next().map(|node| Witness { steps, node }))
    }

    /// The first node of `state` in a group of its layout.
    fn member(&mut self, model: &Model, state: &State, group: usize) -> Option<usize> {
        let mut trees = vec![None; state.next_node(model)];
        for node in state.nodes(model).collect::<Vec<_>>().into_iter().rev() {
            let classes = state.label(model, node).classes().iter().copied();
            let label = classes.filter(|&class| self.slice.classes.contains(class)).collect();
            let mut subtrees: Vec<_> =
                state.children(model, node).filter_map(|c| trees[c]).collect();
            trees[node] = Some(self.forest.join(label, &mut subtrees));
        }
        let upward = std::iter::successors(Some(group), |&at| Some(self.groups[at].parent));
        let path: Vec<usize> = upward.take_while(|&at| at != 0).collect();
        path.iter().rev().try_fold(0, |node, &at| {
            state.children(model, node).find(|&child| trees[child] == Some(self.groups[at].tree))
        })
    }
}
