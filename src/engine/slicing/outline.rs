//! Slices by where things can happen: all the nodes of one shape are taken as one node.
//!
//! Every run maps into that outline. So a rule that helps the target nowhere in it can go, even an
//! `append`, and with it the classes that only its guard needed.

use fixedbitset::FixedBitSet;

use super::Problem;
use crate::engine::meter::{Meter, Stop};
use crate::engine::rows::Rows;
use crate::engine::shapes::{ShapeId, Shapes};
use crate::model::ClassId;
use crate::simplify::{Scope, SimpleRule, System};

/// A problem with the same answer. Nothing if the outline alone shows that the answer is no.
pub fn sharpen(problem: &Problem, meter: &Meter) -> Result<Option<Problem>, Stop> {
    let Problem { system, target } = problem;
    meter.spend(2 * problem.setup_work())?;
    let outline = Outline::grow(system, meter)?;
    if !outline.node(outline.shapes.root).classes.contains(target.index()) {
        return Ok(None);
    }
    let useful = outline.rules_behind(*target, meter)?;
    let rules = useful.ones().map(|rule| system.rules[rule].clone()).collect();
    let system =
        System { classes: system.classes.clone(), tree: system.tree.clone(), rules, ..*system };
    let visible = vec![true; system.classes.len()];
    Ok(Some(Problem { system, target: *target }.seen_through(&visible)))
}

#[derive(Clone, Default)]
struct Node {
    exists: bool,
    classes: FixedBitSet,
    /// The rules that look at a parent or a child, and find what they need here.
    satisfies: Vec<u32>,
    children: Vec<ShapeId>,
    /// Each with the rule that appends this node, unless it is written there.
    parents: Vec<(ShapeId, Option<u32>)>,
}

enum Fact {
    Exists(ShapeId),
    Has(ShapeId, ClassId),
    Edge { parent: ShapeId, child: ShapeId, rule: Option<u32> },
}

struct Outline<'a> {
    system: &'a System,
    shapes: Shapes,
    /// By shape.
    nodes: Vec<Node>,
    pending: Vec<Fact>,
}

impl<'a> Outline<'a> {
    fn grow(system: &'a System, meter: &Meter) -> Result<Self, Stop> {
        let shapes = Shapes::new(system);
        let (nodes, pending) =
            (vec![Node::default(); shapes.len()], vec![Fact::Exists(shapes.root)]);
        let mut outline = Self { system, shapes, nodes, pending };
        let rules = || (0..).zip(&system.rules);
        let reads =
            rules().flat_map(|(i, rule)| rule.needs.classes().iter().map(move |c| (c.0, i)));
        let readers: Rows<u32> = Rows::new(system.classes.len(), reads);
        let unconditional: Vec<u32> =
            rules().filter(|(_, rule)| rule.needs.classes().is_empty()).map(|(i, _)| i).collect();
        while let Some(fact) = outline.pending.pop() {
            let work = match fact {
                Fact::Exists(shape) => outline.create(shape, &unconditional),
                Fact::Has(shape, class) => outline.add(shape, class, readers.row(class.0)),
                Fact::Edge { parent, child, rule } => outline.connect(parent, child, rule),
            };
            meter.spend(4 + work)?;
        }
        Ok(outline)
    }

    fn node(&self, shape: ShapeId) -> &Node {
        &self.nodes[shape as usize]
    }

    fn rule(&self, rule: u32) -> &'a SimpleRule {
        &self.system.rules[rule as usize]
    }

    fn has_needs(&self, shape: ShapeId, rule: u32) -> bool {
        let classes = &self.node(shape).classes;
        self.rule(rule).needs.classes().iter().rev().all(|class| classes.contains(class.index()))
    }

    /// This and the next two record a fact, and return the work that it took.
    fn create(&mut self, shape: ShapeId, unconditional: &[u32]) -> usize {
        let node = &mut self.nodes[shape as usize];
        if std::mem::replace(&mut node.exists, true) {
            return 0;
        }
        node.classes.grow(self.system.classes.len());
        self.pending.extend(self.shapes.label(shape).iter().map(|&class| Fact::Has(shape, class)));
        let children = self.shapes.children(shape);
        self.pending.extend(children.map(|(_, child)| Fact::Edge {
            parent: shape,
            child,
            rule: None,
        }));
        unconditional.iter().for_each(|&rule| self.satisfy(shape, rule));
        self.system.classes.len() / 32 + unconditional.len()
    }

    fn add(&mut self, shape: ShapeId, class: ClassId, readers: &[u32]) -> usize {
        if self.nodes[shape as usize].classes.put(class.index()) {
            return 0;
        }
        for &rule in readers {
            if self.has_needs(shape, rule) {
                self.satisfy(shape, rule);
            }
        }
        2 * readers.len()
    }

    fn connect(&mut self, parent: ShapeId, child: ShapeId, rule: Option<u32>) -> usize {
        self.nodes[parent as usize].children.push(child);
        self.nodes[child as usize].parents.push((parent, rule));
        for (seen, seer, scope) in [(parent, child, Scope::Parent), (child, parent, Scope::Child)] {
            let rules = self.nodes[seen as usize].satisfies.iter();
            let rules = rules.map(|&rule| &self.system.rules[rule as usize]);
            let added = rules.filter(|rule| rule.scope == scope).flat_map(SimpleRule::adds);
            self.pending.extend(added.map(|&class| Fact::Has(seer, class)));
        }
        // Last in, so that the child exists before it is given classes.
        self.pending.push(Fact::Exists(child));
        self.node(parent).satisfies.len() + self.node(child).satisfies.len()
    }

    fn satisfy(&mut self, shape: ShapeId, index: u32) {
        let (rule, node) = (self.rule(index), &mut self.nodes[shape as usize]);
        let gains = |shape| rule.adds().iter().map(move |&class| Fact::Has(shape, class));
        match rule.scope {
            Scope::Here => self.pending.extend(gains(shape)),
            Scope::Parent => self.pending.extend(node.children.iter().copied().flat_map(gains)),
            Scope::Child => self.pending.extend(node.parents.iter().flat_map(|it| gains(it.0))),
        }
        node.satisfies.extend((rule.scope != Scope::Here).then_some(index));
        let appended = self.shapes.appended_by(index);
        self.pending.extend(appended.map(|child| Fact::Edge {
            parent: shape,
            child,
            rule: Some(index),
        }));
    }

    /// The rules that take part in some way for the root to get the target.
    fn rules_behind(&self, target: ClassId, meter: &Meter) -> Result<FixedBitSet, Stop> {
        let rules = (0..).zip(&self.system.rules);
        let additions = rules.flat_map(|(i, rule)| rule.adds().iter().map(move |c| (c.0, i)));
        let adders: Rows<u32> = Rows::new(self.system.classes.len(), additions);
        let mut useful = FixedBitSet::with_capacity(self.system.rules.len());
        // By shape, the classes that are wanted there, and one past them for the node itself.
        let itself = self.system.classes.len();
        let mut wanted = vec![FixedBitSet::new(); self.nodes.len()];
        let mut pending = vec![(self.shapes.root, target.index())];
        while let Some((shape, want)) = pending.pop() {
            let node = self.node(shape);
            let mut uses = |seen: ShapeId, rule: Option<u32>| {
                if rule.is_none_or(|rule| self.has_needs(seen, rule)) {
                    useful.extend(rule.map(|rule| rule as usize));
                    let needs = rule.map_or(&[][..], |rule| self.rule(rule).needs.classes());
                    let wanted = &mut wanted[seen as usize];
                    wanted.grow(itself + 1);
                    let wants = needs.iter().map(|class| class.index()).chain([itself]);
                    pending.extend(wants.filter(|&it| !wanted.put(it)).map(|it| (seen, it)));
                }
                meter.spend(4)
            };
            if want == itself {
                node.parents.iter().try_for_each(|&(parent, rule)| uses(parent, rule))?;
            } else if !self.shapes.is_born_with(shape, ClassId(want as u32)) {
                for &rule in adders.row(want as u32) {
                    let mut at = |seen| uses(seen, Some(rule));
                    match self.rule(rule).scope {
                        Scope::Here => at(shape)?,
                        Scope::Parent => node.parents.iter().try_for_each(|it| at(it.0))?,
                        Scope::Child => node.children.iter().copied().try_for_each(at)?,
                    }
                }
            }
        }
        Ok(useful)
    }
}
