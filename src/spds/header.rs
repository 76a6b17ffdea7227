//! The comment that opens an instance: what it asks, how to run it, and what its variables mean.

use rustc_hash::FxHashMap;

use super::{Answers, Dialect, Instance, Question};
use crate::files::printable;
use crate::model::{ClassId, Model};
use crate::simplify::{Formula, FormulaId, Formulas, Meaning};

/// The header's lines. None has a character that could end a comment.
pub fn lines(instance: &Instance, dialect: Dialect, legend: Vec<String>) -> Vec<String> {
    let request = instance.request;
    let encoding = if request.literal { "literal" } else { "reduced" };
    let bound = request.height.map_or("no height bound".into(), |k| format!("height at most {k}"));
    let Answers { reached, unreached } = dialect.answers();
    let answer = match request.question {
        Question::Match(_) => format!("{reached} means reachable, and {unreached} redundant."),
        Question::AddClass { .. } => format!(
            "{reached} means that the node, alone under an unchanging parent, can get the class."
        ),
    };
    let origin = format!("Written by trscheck: the {encoding} encoding, {bound}.");
    let mut lines = vec![request.title.into(), origin, answer];
    lines.extend(instance.caveat(dialect).into_iter().flatten());
    let command = dialect.command(&format!("instance.{}", dialect.extension()));
    lines.extend([String::new(), format!("Run: {command}"), String::new()]);
    lines.iter().chain(&legend).map(|line| printable(line).into_owned()).collect()
}

/// The `roles` that are in use, and then what each class's `variables` stand for.
pub fn legend(
    Instance { model, system, formulas, .. }: &Instance,
    roles: &[(bool, &str)],
    variables: impl Fn(ClassId) -> String,
) -> Vec<String> {
    let mut lines: Vec<String> =
        roles.iter().filter(|(used, _)| *used).map(|&(_, role)| role.into()).collect();
    lines.push(String::new());
    let numbers = system.classes.iter().copied().zip(0..).collect();
    let describer = Describer { model, formulas, numbers };
    for (class, &meaning) in (0..).map(ClassId).zip(&system.classes) {
        lines.push(format!("{}: {}", variables(class), describer.meaning(meaning)));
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
