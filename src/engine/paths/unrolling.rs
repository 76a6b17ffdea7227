//! One path down the saturated tree as a circuit, whose inputs choose the child at each level.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use super::circuit::{Circuit, Lit};
use crate::engine::meter::Meter;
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
#[derive(PartialEq)]
struct Tip {
    /// By class.
    classes: Vec<Lit>,
    /// The shapes that it may have, of those that are written with children.
    shapes: Vec<(ShapeId, Lit)>,
}

pub struct Unrolling {
    pub circuit: Circuit,
    tip: Tip,
    /// That each node of the path exists.
    exists: Lit,
    /// By level, the links that may be taken, and when each is.
    choices: Vec<Vec<(Link, Lit)>>,
}

impl Unrolling {
    pub fn new(rules: &Rules, meter: &Meter) -> Self {
        let mut circuit = Circuit::new(meter);
        let exists = circuit.truth;
        let tip = node(rules, &mut circuit, &[(rules.shapes.root, exists)], None);
        Self { circuit, tip, exists, choices: Vec::new() }
    }

    pub fn depth(&self) -> usize {
        self.choices.len()
    }

    /// That the last node exists, and has these classes.
    pub fn has(&mut self, classes: &[ClassId]) -> Lit {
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
            ways.extend((fires != !circuit.truth).then_some((
                Link::Appended { rule },
                child,
                fires,
            )));
        }
        let (mut links, mut shapes) = (Vec::new(), Vec::new());
        let (mut untaken, mut conditions) = (circuit.truth, vec![self.exists]);
        for (index, &(link, shape, is_open)) in ways.iter().enumerate() {
            let picks = if index + 1 == ways.len() { circuit.truth } else { circuit.input() };
            let taken = circuit.all([untaken, picks]);
            untaken = circuit.all([untaken, !picks]);
            conditions.push(circuit.any([!taken, is_open]));
            links.push((link, taken));
            shapes.push((shape, taken));
        }
        self.exists = if ways.is_empty() { !circuit.truth } else { circuit.all(conditions) };
        let tip = node(rules, circuit, &shapes, Some(&self.tip.classes));
        self.choices.push(links);
        // A node that is just like its parent has just the same children.
        std::mem::replace(&mut self.tip, tip) != self.tip && !ways.is_empty()
    }

    /// The links to the node at `depth`, in the solver's last solution.
    pub fn path(&self, depth: usize) -> impl Iterator<Item = Link> {
        let taken = |links: &Vec<(Link, Lit)>| {
            links.iter().find(|it| self.circuit.value(it.1)).map(|it| it.0)
        };
        self.choices[..depth].iter().map_while(taken)
    }
}

fn wires(by_class: &[Lit], classes: &[ClassId]) -> impl Iterator<Item = Lit> {
    classes.iter().map(|class| by_class[class.index()])
}

/// A node that has exactly one of `shapes`, under a parent with these classes.
fn node(
    rules: &Rules,
    circuit: &mut Circuit,
    shapes: &[(ShapeId, Lit)],
    parent: Option<&[Lit]>,
) -> Tip {
    let Derivations { rules: adders, order, feedback } = &rules.derivations;
    let mut births = IndexMap::<ClassId, Vec<Lit>, FxBuildHasher>::default();
    for &(shape, is_it) in shapes {
        rules.shapes.label(shape).iter().for_each(|&it| births.entry(it).or_default().push(is_it));
    }
    let mut born = vec![!circuit.truth; adders.len()];
    for (class, ways) in births {
        born[class.index()] =
            if ways.len() == shapes.len() { circuit.truth } else { circuit.any(ways) };
    }
    let mut classes = born.clone();
    for _ in 0..=feedback.len() {
        let before: Vec<Lit> = wires(&classes, feedback).collect();
        for class in order.iter().map(|class| class.index()).filter(|&it| !adders[it].is_empty()) {
            let mut reasons = SmallVec::<[Lit; 8]>::from_slice(&[born[class]]);
            reasons.extend(adders[class].iter().map(|rule| match (rule.scope, parent) {
                (Scope::Here, _) => circuit.all(wires(&classes, rule.needs.classes())),
                (Scope::Parent, Some(above)) => circuit.all(wires(above, rule.needs.classes())),
                (Scope::Parent, None) => !circuit.truth,
                (Scope::Child, _) => circuit.constant(rules.granted.contains(&rule.needs)),
            }));
            classes[class] = circuit.any(reasons);
        }
        if wires(&classes, feedback).eq(before) {
            break;
        }
    }
    let has_children =
        |&&(shape, _): &&(ShapeId, Lit)| rules.shapes.children(shape).next().is_some();
    Tip { classes, shapes: shapes.iter().filter(has_children).copied().collect() }
}
