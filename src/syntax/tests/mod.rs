//! Tests of reading, formatting and printing, and what they share.

mod expansion;
mod formatting;
mod fuzzing;
mod mistakes;
mod properties;
mod reading;

use super::document::Document;
use super::error::ParseError;
use crate::budget::Budget;
use crate::model::{Guard, GuardId, Label, Model, Operation, Tree};

pub fn parse_model(text: &str) -> Result<Model, ParseError> {
    Document::read("<model>", None, text.into(), &Budget::default()).map(|document| document.model)
}

/// Reads a guard into a model, whose `let`s it may use.
pub fn parse_guard(model: &mut Model, text: &str) -> Result<GuardId, ParseError> {
    let mut document = Document { model: std::mem::take(model), ..Document::default() };
    document.outline.open_up(&document.model);
    let check = document.read_guard("<guard>", text);
    *model = document.model;
    Ok(check?.guard)
}

fn model(text: &str) -> Model {
    parse_model(text).unwrap_or_else(|errors| panic!("{text}\n{errors}"))
}

/// The messages of a text's errors.
fn errors(text: &str) -> Vec<String> {
    parse_model(text).expect_err(text).errors().map(|(.., message)| message).collect()
}

/// A model's meaning by class names, written without the printer so that it can judge the printer.
fn meaning(model: &Model) -> Vec<String> {
    let rules = model.rules.iter().map(|rule| {
        let operations = rule.operations.iter().map(|operation| match operation {
            Operation::Add(classes) => format!("add {}", label(model, classes)),
            Operation::Remove(classes) => format!("remove {}", label(model, classes)),
            Operation::Append(subtree) => format!("append {}", tree(model, subtree)),
            Operation::Delete => "delete".into(),
        });
        let operation = operations.collect::<Vec<_>>().join(", ");
        format!("{:?} {} {operation} {:?}", rule.name, guard(model, rule.guard), rule.origin)
    });
    let checks = model.checks.iter().map(|check| {
        let guard = guard(model, check.guard);
        format!("{:?} {guard} {:?} {:?}", check.name, check.expect, check.origin)
    });
    [tree(model, &model.tree)].into_iter().chain(rules).chain(checks).collect()
}

fn label(model: &Model, label: &Label) -> String {
    let mut names: Vec<_> = label.classes().iter().map(|&c| model.classes.name(c)).collect();
    names.sort_unstable();
    format!("{names:?}")
}

fn tree(model: &Model, tree: &Tree) -> String {
    let nodes = tree.depths().into_iter().enumerate();
    nodes.map(|(node, depth)| format!("{depth}{}", label(model, tree.label(node)))).collect()
}

fn guard(model: &Model, id: GuardId) -> String {
    let operands: Vec<_> = model.guards[id].operands().iter().map(|&g| guard(model, g)).collect();
    let operator = match model.guards[id] {
        Guard::True => return "true".into(),
        Guard::False => return "false".into(),
        Guard::Class(class) => return format!("{:?}", model.classes.name(class)),
        Guard::Not(_) => "not".into(),
        Guard::AtLeast(count, _) => format!("Down{count}"),
        Guard::And(_) => "and".into(),
        Guard::Or(_) => "or".into(),
        Guard::Modal(modality, _) => format!("{:?}{:?}", modality.direction, modality.steps),
    };
    format!("{operator}({})", operands.join(" "))
}
