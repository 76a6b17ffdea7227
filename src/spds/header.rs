//! The comment that opens an instance: what it asks, how to run it, and what its variables mean.

use rustc_hash::FxHashMap;

use super::layout::Layout;
use super::{Dialect, Pushdown, Question, Request};
use crate::files::printable;
use crate::model::{ClassId, Model};
use crate::simplify::{Formula, FormulaId, Formulas, Meaning, System};

/// The header's lines. None has a character that could end a comment.
pub fn lines(pushdown: &Pushdown, dialect: Dialect) -> Vec<String> {
    let file = format!("instance.{}", dialect.extension());
    let mut lines = pushdown.summary.clone();
    if pushdown.approximate {
        lines.push("Because of `!`, this instance over-approximates the model:".into());
        lines.push("NO. is a proof, but YES. may have no run of the model behind it.".into());
    }
    lines.push(String::new());
    lines.push(format!("Run: moped {}", dialect.moped_arguments(&file).join(" ")));
    lines.push(String::new());
    lines.extend_from_slice(&pushdown.legend);
    lines.iter().map(|line| printable(line).into_owned()).collect()
}

pub fn summary(request: Request) -> Vec<String> {
    let encoding = if request.literal { "literal" } else { "reduced" };
    let bound = request.height.map_or("no height bound".into(), |k| format!("height at most {k}"));
    let answer = match request.question {
        Question::Match(_) => "YES. means reachable, and NO. redundant.",
        Question::AddClass { .. } => {
            "YES. means that the node, alone under an unchanging parent, can get the class."
        }
    };
    vec![
        request.title.into(),
        format!("Written by trscheck: the {encoding} encoding, {bound}."),
        answer.into(),
    ]
}

pub fn legend(model: &Model, system: &System, formulas: &Formulas, layout: &Layout) -> Vec<String> {
    let roles = [
        (true, "yN: the node has class N"),
        (layout.parent.iter().any(Option::is_some), "zN: its parent has class N"),
        (layout.child.iter().any(Option::is_some), "xN: the child just left has class N"),
        (layout.pop.is_some(), "pop: a child has just been left"),
        (layout.root.is_some(), "root: the node is the root"),
        (layout.bottom.is_some(), "bottom: the node is the one that the run starts at"),
        (layout.place.is_declared(), "place: in binary, which children the node is written with"),
        (layout.room.is_declared(), "room: in binary, how many levels may grow below the node"),
    ];
    let mut lines: Vec<String> =
        roles.into_iter().filter(|(used, _)| *used).map(|(_, role)| role.into()).collect();
    lines.push(String::new());

    let numbers = system.classes.iter().copied().zip(0..).collect();
    let describer = Describer { model, formulas, numbers };
    for (class, &meaning) in system.classes.iter().enumerate() {
        let copies = [Some(layout.own[class]), layout.parent[class], layout.child[class]];
        let names = copies.into_iter().flatten().map(|id| layout.variables[id.0].name.as_str());
        let names = names.collect::<Vec<_>>().join(" ");
        lines.push(format!("{names}: {}", describer.meaning(meaning)));
    }
    lines
}

struct Describer<'a> {
    model: &'a Model,
    formulas: &'a Formulas,
    numbers: FxHashMap<Meaning, usize>,
}

impl Describer<'_> {
    fn class(&self, class: ClassId) -> String {
        format!("{:?}", self.model.classes.name(class))
    }

    fn meaning(&self, meaning: Meaning) -> String {
        match meaning {
            Meaning::Class(class) => self.class(class),
            Meaning::Absent(class) | Meaning::Removed(class) => format!("!{}", self.class(class)),
            Meaning::Root => "!<up> true".into(),
            Meaning::Subformula(formula) => self.formula(formula),
        }
    }

    fn formula(&self, formula: FormulaId) -> String {
        let parts = self.formulas[formula].operands().iter().map(|&operand| self.operand(operand));
        let parts: Vec<String> = parts.collect();
        match self.formulas[formula] {
            Formula::True => "true".into(),
            Formula::False => "false".into(),
            Formula::Class(class) => self.meaning(Meaning::Class(class)),
            Formula::Absent(class) => self.meaning(Meaning::Absent(class)),
            Formula::Root => self.meaning(Meaning::Root),
            Formula::And(_) => parts.join(" & "),
            Formula::Or(_) => parts.join(" | "),
            Formula::Parent(_) => format!("<up> {}", parts[0]),
            Formula::Child(_) => format!("<down> {}", parts[0]),
            Formula::Above(_) => format!("<up*> {}", parts[0]),
            Formula::Below(_) => format!("<down*> {}", parts[0]),
            Formula::AllAbove(_) => format!("!<up*> !{}", parts[0]),
        }
    }

    /// A subformula with a class goes by its variable. Every few levels have one, which keeps
    /// both the recursion and the line short.
    fn operand(&self, formula: FormulaId) -> String {
        match (self.numbers.get(&Meaning::Subformula(formula)), &self.formulas[formula]) {
            (Some(number), _) => format!("y{number}"),
            (None, Formula::And(_) | Formula::Or(_)) => format!("({})", self.formula(formula)),
            (None, _) => self.formula(formula),
        }
    }
}
