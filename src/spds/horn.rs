//! Writes constrained Horn clauses, in the fragment of SMT-LIB that CHC-COMP uses.
//!
//! `(Node shape room z… y…)` says that a node born as `shape`, whose parent shows the `z`s, can
//! come to have the `y`s. A class implies its reasons rather than equals them, so the relation is
//! closed downward, and a solver's lemmas need only say which classes never meet.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::places::{Birth, Places};
use super::{Instance, header};
use crate::model::{ClassId, Label};
use crate::simplify::{Derivations, Effect, Scope, SimpleRule};

const TRUE: &str = "true";
const FALSE: &str = "false";

/// The letters of the variables for the classes of a node, its parent, its child, and the head.
const OWN: char = 'y';
const PARENT: char = 'z';
const CHILD: char = 'x';
const NEXT: char = 'w';

pub fn legend(instance: &Instance) -> Vec<String> {
    let roles = [
        (true, "Node: a node can come to be like this, with at least these classes"),
        (true, "shape: the subtree that it is born as; 0 is the one that the run starts at"),
        (instance.room.is_some(), "room: how many levels may grow below it"),
        (true, "yN: it has class N"),
        (!remembered(instance).classes().is_empty(), "zN: its parent has class N"),
        (looks(instance, Scope::Child), "xN: its child has class N"),
        (true, "wN: the node in the clause's head has class N"),
    ];
    header::legend(instance, &roles, |class| variable(OWN, class))
}

pub fn lines(instance: &Instance) -> Vec<String> {
    let writer = Writer::new(instance);
    let sorts = writer.node().into_iter().map(|name| sort(&name)).collect::<Vec<_>>().join(" ");
    let mut lines = vec!["(set-logic HORN)".into(), format!("(declare-fun Node ({sorts}) Bool)")];
    lines.push(writer.start());
    lines.push(writer.descent());
    lines.extend(looks(instance, Scope::Child).then(|| writer.ascent()));
    lines.extend((!writer.derivations.feedback.is_empty()).then(|| writer.another_pass()));
    lines.extend([writer.query(), "\n(check-sat)".into(), "(exit)".into()]);
    lines
}

fn looks(instance: &Instance, scope: Scope) -> bool {
    instance.system.rules.iter().any(|rule| rule.scope == scope)
}

/// The classes of its parent that a node keeps, so that the parent can tell its own children.
fn remembered(instance: &Instance) -> Label {
    let returns = looks(instance, Scope::Child);
    let rules = instance.system.rules.iter().filter(|rule| returns && rule.scope == Scope::Parent);
    rules.flat_map(|rule| rule.needs.classes().iter().copied()).collect()
}

struct Writer<'a> {
    instance: &'a Instance<'a>,
    derivations: Derivations<'a>,
    remembered: Label,
    start: Birth,
    /// The shapes from 1 on.
    births: IndexSet<Birth, FxBuildHasher>,
    /// That the node can have a child of the shape `child`.
    has_child: String,
}

impl<'a> Writer<'a> {
    fn new(instance: &'a Instance<'a>) -> Self {
        let mut places = Places::default();
        let start = places.add(&instance.start());
        let mut births = IndexSet::default();
        let mut child_is = |birth| format!("(= child {})", births.insert_full(birth).0 + 1);
        let mut ways = Vec::new();
        for rule in &instance.system.rules {
            if let Effect::Append { tree, .. } = &rule.effect {
                ways.push(all([child_is(places.add(tree)), has(OWN, &rule.needs)]));
            }
        }
        let mut written = vec![Vec::new(); places.highest() + 1];
        places.children().for_each(|(place, child)| written[place].push(child_is(child.clone())));
        for (shape, birth) in std::iter::once(&start).chain(&births).enumerate() {
            ways.push(all([format!("(= shape {shape})"), any(written[birth.place].clone())]));
        }
        let fits = instance.room.iter().flat_map(|_| ["(> room 0)", "(= below (- room 1))"]);
        let has_child = all(fits.map(String::from).chain([any(ways)]));
        let derivations = Derivations::new(&instance.system);
        Self { instance, derivations, remembered: remembered(instance), start, births, has_child }
    }

    fn arguments(&self, [shape, room]: [&str; 2], above: char, own: char) -> Vec<String> {
        let numbers = std::iter::once(shape).chain(self.instance.room.map(|_| room));
        let above = self.remembered.classes().iter().map(|&class| variable(above, class));
        let classes = (0..self.instance.system.classes.len() as u32).map(ClassId);
        let own = classes.map(|class| variable(own, class));
        numbers.map(String::from).chain(above).chain(own).collect()
    }

    fn node(&self) -> Vec<String> {
        self.arguments(["shape", "room"], PARENT, OWN)
    }

    fn node_later(&self) -> Vec<String> {
        self.arguments(["shape", "room"], PARENT, NEXT)
    }

    fn child(&self, own: char) -> Vec<String> {
        self.arguments(["child", "below"], OWN, own)
    }

    fn start(&self) -> String {
        let Instance { parent, room, .. } = self.instance;
        let holds_above = |needs: &Label| {
            parent.as_ref().is_some_and(|parent| needs.without(parent).classes().is_empty())
        };
        let mut constraints = vec!["(= shape 0)".to_owned()];
        constraints.extend(room.map(|room| format!("(= room {room})")));
        constraints.extend(self.pass(
            |class| constant(self.start.label.contains(class)),
            |rule| constant(rule.scope == Scope::Parent && holds_above(&rule.needs)),
        ));
        clause("The run starts.", &[], constraints, Some(self.node_later()))
    }

    fn descent(&self) -> String {
        let mut born = vec![Vec::new(); self.instance.system.classes.len()];
        for (shape, birth) in (1..).zip(&self.births) {
            for class in birth.label.classes() {
                born[class.index()].push(format!("(= child {shape})"));
            }
        }
        let mut constraints = vec![self.has_child.clone()];
        let before = |class: ClassId| any(born[class.index()].clone());
        constraints.extend(self.pass(before, reading(Scope::Parent, OWN)));
        let comment = "A child is appended, or visited where it is written.";
        clause(comment, &[self.node()], constraints, Some(self.child(NEXT)))
    }

    fn ascent(&self) -> String {
        let mut constraints = vec![self.has_child.clone()];
        constraints.extend(self.pass(|class| variable(OWN, class), reading(Scope::Child, CHILD)));
        let body = [self.node(), self.child(CHILD)];
        clause("A node sees what a child became.", &body, constraints, Some(self.node_later()))
    }

    fn another_pass(&self) -> String {
        let constraints = self.pass(|class| variable(OWN, class), |_| FALSE.into());
        let comment = "Rules that feed each other fire again.";
        clause(comment, &[self.node()], constraints, Some(self.node_later()))
    }

    fn query(&self) -> String {
        let place = self.instance.at_start.then(|| "(= shape 0)".to_owned());
        let constraints = place.into_iter().chain([variable(OWN, self.instance.target)]);
        clause("The goal is never reached.", &[self.node()], constraints.collect(), None)
    }

    /// Bounds the head's classes by what they were `before`, and one pass of the rules.
    /// `elsewhere` gives the condition of a rule that looks at another node.
    fn pass(
        &self,
        before: impl Fn(ClassId) -> String,
        elsewhere: impl Fn(&SimpleRule) -> String,
    ) -> Vec<String> {
        let Derivations { rules, order, .. } = &self.derivations;
        let mut is_done = vec![false; rules.len()];
        let bounds = order.iter().map(|&class| {
            let so_far = |&need: &ClassId| match is_done[need.index()] {
                true => variable(NEXT, need),
                false => before(need),
            };
            let fires = rules[class.index()].iter().map(|rule| match rule.scope {
                Scope::Here => all(rule.needs.classes().iter().map(so_far)),
                Scope::Parent | Scope::Child => elsewhere(rule),
            });
            let reasons = any(std::iter::once(before(class)).chain(fires));
            is_done[class.index()] = true;
            match reasons.as_str() {
                TRUE => reasons,
                FALSE => format!("(not {})", variable(NEXT, class)),
                _ => format!("(=> {} {reasons})", variable(NEXT, class)),
            }
        });
        bounds.filter(|bound| bound != TRUE).collect()
    }
}

/// The conditions of the rules with one scope, on the variables with one letter.
fn reading(scope: Scope, letter: char) -> impl Fn(&SimpleRule) -> String {
    move |rule| if rule.scope == scope { has(letter, &rule.needs) } else { FALSE.into() }
}

/// A clause over the variables that its atoms name. With no head, it is the query.
fn clause(
    comment: &str,
    body: &[Vec<String>],
    constraints: Vec<String>,
    head: Option<Vec<String>>,
) -> String {
    let atom = |arguments: &Vec<String>| format!("(Node {})", arguments.join(" "));
    let names: IndexSet<&String> = body.iter().chain(&head).flatten().collect();
    let bound: Vec<String> = names.iter().map(|name| format!("({name} {})", sort(name))).collect();
    let mut tail: Vec<String> = body.iter().map(atom).chain(constraints).collect();
    tail.resize(tail.len().max(2), TRUE.into());
    format!(
        "\n; {comment}\n(assert (forall ({})\n  (=> (and\n        {})\n      {})))",
        bound.join(" "),
        tail.join("\n        "),
        head.as_ref().map_or(FALSE.into(), atom),
    )
}

fn variable(letter: char, class: ClassId) -> String {
    format!("{letter}{}", class.index())
}

fn sort(name: &str) -> &'static str {
    if name.starts_with([OWN, PARENT, CHILD, NEXT]) { "Bool" } else { "Int" }
}

fn constant(value: bool) -> String {
    value.to_string()
}

fn has(letter: char, label: &Label) -> String {
    all(label.classes().iter().map(|&class| variable(letter, class)))
}

fn all(terms: impl IntoIterator<Item = String>) -> String {
    join("and", terms, TRUE, FALSE)
}

fn any(terms: impl IntoIterator<Item = String>) -> String {
    join("or", terms, FALSE, TRUE)
}

fn join(
    operator: &str,
    terms: impl IntoIterator<Item = String>,
    neutral: &str,
    absorbing: &str,
) -> String {
    let mut terms: Vec<String> = terms.into_iter().filter(|term| term != neutral).collect();
    match terms.len() {
        _ if terms.iter().any(|term| term == absorbing) => absorbing.into(),
        0 => neutral.into(),
        1 => terms.swap_remove(0),
        _ => format!("({operator} {})", terms.join(" ")),
    }
}
