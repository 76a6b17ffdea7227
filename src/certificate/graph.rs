//! What guards and trees mean on a proof's graph.

use fixedbitset::FixedBitSet as Nodes;
use rustc_hash::FxHashMap;

use super::Proof;
use crate::budget::{Budget, Limit};
use crate::model::{ClassId, Direction, Guard, GuardId, Label, Model, Steps, Tree};

pub struct Graph<'a> {
    model: &'a Model,
    budget: &'a Budget,
    children: Vec<Vec<usize>>,
    parents: Vec<Vec<usize>>,
    /// By class, where it holds, unless that is everywhere.
    classes: FxHashMap<ClassId, Vec<usize>>,
    known: FxHashMap<GuardId, Nodes>,
}

impl<'a> Graph<'a> {
    pub fn new(model: &'a Model, proof: &Proof, budget: &'a Budget) -> Self {
        let listed = proof.classes.iter().filter_map(|name| model.classes.find(name));
        let mut classes: FxHashMap<_, _> = listed.map(|class| (class, Vec::new())).collect();
        let mut parents = vec![Vec::new(); proof.nodes.len()];
        for (index, node) in proof.nodes.iter().enumerate() {
            node.children.iter().for_each(|&child| parents[child].push(index));
            for class in node.label.iter().filter_map(|name| model.classes.find(name)) {
                classes.entry(class).and_modify(|nodes| nodes.push(index));
            }
        }
        let children = proof.nodes.iter().map(|node| node.children.clone()).collect();
        Self { model, budget, children, parents, classes, known: FxHashMap::default() }
    }

    /// The nodes where the class holds.
    pub fn having(&self, class: ClassId) -> Nodes {
        self.classes.get(&class).map_or_else(|| self.all(), |nodes| self.set(nodes.iter().copied()))
    }

    /// The nodes where the guard holds. `!` and counting, which no proof may meet, hold everywhere.
    pub fn matching(&mut self, guard: GuardId) -> Result<Nodes, Limit> {
        let mut pending = vec![guard];
        while let Some(&next) = pending.last() {
            self.budget.check()?;
            let (guard, waiting) = (&self.model.guards[next], pending.len());
            if !self.known.contains_key(&next) {
                pending.extend(guard.operands().iter().filter(|it| !self.known.contains_key(it)));
                if pending.len() > waiting {
                    continue;
                }
                self.known.insert(next, self.combine(guard));
            }
            pending.pop();
        }
        Ok(self.known[&guard].clone())
    }

    /// The nodes that the tree fits.
    pub fn fitted_by(&self, tree: &Tree) -> Result<Nodes, Limit> {
        // By node of the tree, the places that its children so far leave for it.
        let mut places: FxHashMap<usize, Nodes> = FxHashMap::default();
        let mut fits = self.all();
        for node in (0..tree.len()).rev() {
            self.budget.check()?;
            fits = self.having_all(tree.label(node));
            places.remove(&node).iter().for_each(|places| fits &= places);
            if let Some(parent) = tree.parent(node) {
                *places.entry(parent).or_insert_with(|| self.all()) &= self.parents_of(&fits);
            }
        }
        Ok(fits)
    }

    pub fn parents_of(&self, nodes: &Nodes) -> Nodes {
        self.seeing(nodes, Direction::Down, Steps::One)
    }

    fn having_all(&self, label: &Label) -> Nodes {
        label.classes().iter().fold(self.all(), |nodes, &class| &nodes & &self.having(class))
    }

    fn combine(&self, guard: &Guard) -> Nodes {
        let operands = guard.operands().iter().map(|operand| &self.known[operand]);
        let (mut all, mut any) = (self.all(), self.set([]));
        for nodes in operands {
            all &= nodes;
            any |= nodes;
        }
        match *guard {
            Guard::True | Guard::And(_) => all,
            Guard::False | Guard::Or(_) => any,
            Guard::Class(class) => self.having(class),
            Guard::Modal(modality, _) => self.seeing(&any, modality.direction, modality.steps),
            Guard::Not(_) | Guard::AtLeast(..) => self.all(),
        }
    }

    /// The nodes from which the steps lead to one of `targets`.
    fn seeing(&self, targets: &Nodes, direction: Direction, steps: Steps) -> Nodes {
        let backwards = if direction == Direction::Up { &self.children } else { &self.parents };
        let mut seeing = if steps == Steps::ZeroOrMore { targets.clone() } else { self.set([]) };
        let mut pending: Vec<usize> = targets.ones().collect();
        while let Some(node) = pending.pop() {
            for &next in &backwards[node] {
                if !seeing.put(next) && steps != Steps::One {
                    pending.push(next);
                }
            }
        }
        seeing
    }

    fn set(&self, members: impl IntoIterator<Item = usize>) -> Nodes {
        let mut nodes = Nodes::with_capacity(self.children.len());
        nodes.extend(members);
        nodes
    }

    fn all(&self) -> Nodes {
        let mut nodes = self.set([]);
        nodes.insert_range(..);
        nodes
    }
}
