//! The bounded engine: grows the one tree that every reachable tree embeds in.
//!
//! It shares nothing between nodes, and is kept plain because the other engines are tested
//! against it.

use std::collections::{BTreeMap, BTreeSet};

use super::backend::{Backend, Job};
use super::meter::{Meter, Stop};
use super::slicing::Problem;
use super::stats::timed;
use super::witness::{Derivation, Link, Reason};
use super::{Engine, Evidence};
use crate::model::{ClassId, Label, Tree};
use crate::simplify::{Effect, Scope, System};

pub struct Bounded;

impl Backend for Bounded {
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let answer = grow(&job.slice(meter)?, None, job, meter)?;
        job.stats.note_answer(Engine::Bounded);
        Ok(answer)
    }
}

/// Paths from the root. Position 0 is the root, and a position and a link give the next.
#[derive(Default)]
pub struct Guide(BTreeMap<(usize, Link), usize>);

impl Guide {
    pub fn add(&mut self, path: impl Iterator<Item = Link>) {
        let mut position = 0;
        for link in path {
            let fresh = self.0.len() + 1;
            position = *self.0.entry((position, link)).or_insert(fresh);
        }
    }
}

/// Grows the tree as far as the height bound allows or, with a guide, only along its paths.
pub fn grow(
    Problem { system, target }: &Problem,
    guide: Option<&Guide>,
    job: &mut Job,
    meter: &Meter,
) -> Result<Option<Evidence>, Stop> {
    let height = job.height.unwrap_or(usize::MAX);
    let mut tree = GrownTree { height, guide, nodes: Vec::new(), waiting: BTreeSet::new() };
    let grown = timed(&mut job.stats.saturate_time, || tree.grow(system, *target, meter));
    job.stats.tree_nodes = job.stats.tree_nodes.max(tree.nodes.len());
    Ok(grown?.then(|| job.explain_target((system, *target), tree, meter)))
}

struct Node {
    parent: Option<usize>,
    depth: usize,
    /// In the guide, if the node lies on one of its paths.
    position: Option<usize>,
    children: Vec<(Link, usize)>,
    /// Each class, with the first reason for it.
    classes: BTreeMap<ClassId, Reason>,
}

struct GrownTree<'a> {
    height: usize,
    guide: Option<&'a Guide>,
    nodes: Vec<Node>,
    /// The nodes where a rule may have become able to fire.
    waiting: BTreeSet<usize>,
}

impl GrownTree<'_> {
    /// Fires rules until the root has `target` or nothing changes, and returns which.
    fn grow(&mut self, system: &System, target: ClassId, meter: &Meter) -> Result<bool, Stop> {
        self.plant(&system.tree, None);
        while !self.nodes[0].classes.contains_key(&target) {
            if self.waiting.is_empty() {
                return Ok(false);
            }
            for node in std::mem::take(&mut self.waiting) {
                for rule in 0..system.rules.len() {
                    meter.spend(1 + self.nodes[node].children.len())?;
                    self.try_rule(system, rule as u32, node);
                }
            }
        }
        Ok(true)
    }

    fn try_rule(&mut self, system: &System, index: u32, node: usize) {
        let rule = &system.rules[index as usize];
        let satisfies = |node| self.has_all(node, &rule.needs);
        let reason = match rule.scope {
            Scope::Here => satisfies(node).then_some(Reason::Rule(index)),
            Scope::Parent => {
                self.nodes[node].parent.is_some_and(satisfies).then_some(Reason::Rule(index))
            }
            Scope::Child => (self.nodes[node].children.iter())
                .find(|&&(_, child)| satisfies(child))
                .map(|&(link, child)| Reason::Child { rule: index, link, entry: child as u32 }),
        };
        let Some(reason) = reason else { return };
        match &rule.effect {
            Effect::Add(label) if !self.has_all(node, label) => {
                for &class in label.classes() {
                    self.nodes[node].classes.entry(class).or_insert(reason);
                }
                let Node { parent, children, .. } = &self.nodes[node];
                self.waiting.extend(children.iter().map(|&(_, child)| child));
                self.waiting.extend(parent.iter().chain([&node]));
            }
            Effect::Add(_) => {}
            Effect::Append { tree, .. } => {
                let link = Link::Appended { rule: index };
                let is_new = self.nodes[node].children.iter().all(|&(other, _)| other != link);
                if is_new && (self.guide.is_none() || self.position(link, node).is_some()) {
                    self.plant(tree, Some((link, node)));
                }
            }
        }
    }

    fn position(&self, link: Link, parent: usize) -> Option<usize> {
        self.guide?.0.get(&(self.nodes[parent].position?, link)).copied()
    }

    fn has_all(&self, node: usize, label: &Label) -> bool {
        label.classes().iter().all(|class| self.nodes[node].classes.contains_key(class))
    }

    /// Makes the part of `tree` that fits under the height bound.
    fn plant(&mut self, tree: &Tree, under: Option<(Link, usize)>) {
        let mut pending = vec![(0, under)];
        while let Some((written, under)) = pending.pop() {
            let parent = under.map(|(_, parent)| parent);
            let depth = parent.map_or(0, |parent| self.nodes[parent].depth + 1);
            if depth > self.height {
                continue;
            }
            let node = self.nodes.len();
            let classes =
                tree.label(written).classes().iter().map(|&c| (c, Reason::Born)).collect();
            let position = under.map_or(Some(0), |(link, parent)| self.position(link, parent));
            self.nodes.push(Node { parent, depth, position, children: Vec::new(), classes });
            if let Some((link, parent)) = under {
                self.nodes[parent].children.push((link, node));
            }
            self.waiting.extend(parent.into_iter().chain([node]));
            pending.extend(tree.children(written).map(|child| {
                (child, Some((Link::Born { offset: (child - written) as u32 }, node)))
            }));
        }
    }
}

impl Derivation for GrownTree<'_> {
    fn reason(&mut self, entry: u32, class: ClassId) -> Reason {
        self.nodes[entry as usize].classes[&class]
    }
}
