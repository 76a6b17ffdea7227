//! One path down the saturated tree as a circuit, whose inputs choose the child at each level.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::circuit::{Circuit, Values, Wire};
use crate::engine::shapes::{ShapeId, Shapes};
use crate::engine::witness::Link;
use crate::model::{ClassId, Label};
use crate::simplify::{Derivations, Scope, SimpleRule, System};

/// The rules, and what is assumed of the children that lie off the path.
pub struct Rules<'a> {
    pub system: &'a System,
    pub shapes: Shapes,
    pub derivations: Derivations<'a>,
    /// A rule that looks at a child fires everywhere if its needs are among these, and else nowhere.
    pub granted: FxHashSet<&'a Label>,
}

/// The last node of the path.
#[derive(Clone, PartialEq)]
struct Tip {
    /// By class.
    classes: Vec<Wire>,
    /// The shapes that it may have, of those that are written with children.
    shapes: Vec<(ShapeId, Wire)>,
}

pub struct Unrolling {
    pub circuit: Circuit,
    tip: Tip,
    /// The tip when the depth was last a power of two, by which a cycle is noticed.
    landmark: Tip,
    /// That each node of the path exists.
    exists: Wire,
    /// By level, the links that may be taken, and when each is.
    choices: Vec<SmallVec<[(Link, Wire); 2]>>,
    /// By rule, whether it can append at some level so far.
    has_appended: Vec<bool>,
    /// Some rule can append at two levels.
    pub recurses: bool,
}

impl Unrolling {
    pub fn new(rules: &Rules) -> Self {
        let mut circuit = Circuit::default();
        let tip = node(rules, &mut circuit, &[(rules.shapes.root, Wire::TRUE)], None);
        Self {
            circuit,
            landmark: tip.clone(),
            tip,
            exists: Wire::TRUE,
            choices: Vec::new(),
            has_appended: vec![false; rules.system.rules.len()],
            recurses: false,
        }
    }

    pub fn depth(&self) -> usize {
        self.choices.len()
    }

    /// That the last node exists, and has these classes.
    pub fn has(&mut self, classes: &[ClassId]) -> Wire {
        self.circuit.all(wires(&self.tip.classes, classes).chain([self.exists]))
    }

    /// Adds a level, and returns whether deeper ones could bring anything new.
    pub fn extend(&mut self, rules: &Rules) -> bool {
        let circuit = &mut self.circuit;
        let mut ways = Vec::new();
        for &(shape, is_it) in &self.tip.shapes {
            ways.extend(rules.shapes.children(shape).map(|(link, child)| (link, child, is_it)));
        }
        for (rule, SimpleRule { needs, .. }) in (0..).zip(&rules.system.rules) {
            let Some(child) = rules.shapes.appended_by(rule) else { continue };
            let fires = circuit.all(wires(&self.tip.classes, needs.classes()));
            ways.extend((fires != Wire::FALSE).then_some((Link::Appended { rule }, child, fires)));
        }
        let (mut links, mut shapes) = (SmallVec::new(), Vec::new());
        let (mut untaken, mut conditions) = (Wire::TRUE, vec![self.exists]);
        for (index, &(link, shape, is_open)) in ways.iter().enumerate() {
            let picks = if index + 1 == ways.len() { Wire::TRUE } else { circuit.input() };
            let taken = circuit.all([untaken, picks]);
            untaken = circuit.all([untaken, !picks]);
            conditions.push(circuit.any([!taken, is_open]));
            if let Link::Appended { rule } = link {
                self.recurses |= std::mem::replace(&mut self.has_appended[rule as usize], true);
            }
            links.push((link, taken));
            shapes.push((shape, taken));
        }
        self.exists = if ways.is_empty() { Wire::FALSE } else { circuit.all(conditions) };
        let tip = node(rules, circuit, &shapes, Some(&self.tip.classes));
        self.choices.push(links);
        // A node that is just like one of its ancestors has the same descendants.
        let is_new = !ways.is_empty() && tip != self.tip && tip != self.landmark;
        if self.depth().is_power_of_two() {
            self.landmark = tip.clone();
        }
        self.tip = tip;
        is_new
    }

    /// The links that these values take to the node at `depth`.
    pub fn path(&self, values: &Values, depth: usize) -> impl Iterator<Item = Link> {
        let taken = self.choices[..depth].iter().flatten().filter(|&&(_, is_it)| values.of(is_it));
        taken.map(|&(link, _)| link)
    }
}

fn wires(by_class: &[Wire], classes: &[ClassId]) -> impl Iterator<Item = Wire> {
    classes.iter().map(|class| by_class[class.index()])
}

/// A node that has exactly one of `shapes`, under a parent with these classes.
fn node(
    rules: &Rules,
    circuit: &mut Circuit,
    shapes: &[(ShapeId, Wire)],
    parent: Option<&[Wire]>,
) -> Tip {
    let Derivations { rules: adders, order, feedback } = &rules.derivations;
    let mut births = IndexMap::<ClassId, Vec<Wire>, FxBuildHasher>::default();
    for &(shape, is_it) in shapes {
        rules.shapes.label(shape).iter().for_each(|&it| births.entry(it).or_default().push(is_it));
    }
    let mut born = vec![Wire::FALSE; adders.len()];
    for (class, ways) in births {
        born[class.index()] =
            if ways.len() == shapes.len() { Wire::TRUE } else { circuit.any(ways) };
    }
    let mut classes = born.clone();
    for _ in 0..=feedback.len() {
        let before: Vec<Wire> = wires(&classes, feedback).collect();
        for class in order.iter().map(|class| class.index()).filter(|&it| !adders[it].is_empty()) {
            let mut reasons = SmallVec::<[Wire; 8]>::from_slice(&[born[class]]);
            reasons.extend(adders[class].iter().map(|rule| match (rule.scope, parent) {
                (Scope::Here, _) => circuit.all(wires(&classes, rule.needs.classes())),
                (Scope::Parent, Some(above)) => circuit.all(wires(above, rule.needs.classes())),
                (Scope::Parent, None) => Wire::FALSE,
                (Scope::Child, _) => Wire::constant(rules.granted.contains(&rule.needs)),
            }));
            classes[class] = circuit.any(reasons);
        }
        if wires(&classes, feedback).eq(before) {
            break;
        }
    }
    let has_children =
        |&&(shape, _): &&(ShapeId, Wire)| rules.shapes.children(shape).next().is_some();
    Tip { classes, shapes: shapes.iter().filter(has_children).copied().collect() }
}
