//! The initial tree with all that can grow from it.
//!
//! There is one box for each node that the model writes, in the tree or in an `append`, however
//! many copies a run makes. So recursion is a loop, and the picture is never larger than the model.

use super::DrawError;
use super::graph::{Frame, Graph, Ink, Text};
use crate::budget::Budget;
use crate::engine::{Options, Solver};
use crate::model::{GuardId, Label, Modality, Model, Operation, Query, Tree};

const KEY: &str = "dashed: a rule can append here;  + can be added;  − can be removed";

/// A node as the model writes it.
struct Template {
    label: Label,
    /// The template that it is written under.
    parent: Option<usize>,
    /// Matches the copies of this template and no others.
    is_copy: GuardId,
}

pub fn growth(
    model: &Model,
    height: Option<usize>,
    caption: &str,
    budget: &Budget,
) -> Result<String, DrawError> {
    let (mut tagged, templates, roots) = tag_templates(model);
    let mut solver = Solver::new(&tagged, Options::default().with_height(height))?;
    let mut may_match = |parts: &[GuardId]| {
        let guard = tagged.guards.and(parts.iter().copied());
        let redundant = solver.proves_redundant(&tagged, Query::Guard(guard), budget);
        redundant.map(|redundant| !redundant).map_err(DrawError::Unsolved)
    };
    let mut live_rules = Vec::new();
    for (rule, root) in model.rules.iter().zip(roots) {
        if may_match(&[rule.guard])? {
            live_rules.push((rule, root));
        }
    }

    let mut graph = Graph::new(caption, KEY);
    for (number, template) in templates.iter().enumerate() {
        if !may_match(&[template.is_copy])? {
            continue;
        }
        if let Some(parent) = template.parent {
            graph.written_edge(parent, number);
        }
        let (mut gained, mut lost, mut deleted) = (Label::default(), Label::default(), false);
        for &(rule, root) in &live_rules {
            let has_child = root.map(|root| root.has_copy_as_child);
            if !may_match(&[template.is_copy, has_child.unwrap_or(rule.guard)])? {
                continue;
            }
            match &rule.operation {
                Operation::Add(classes) => gained = gained.union(classes),
                Operation::Remove(classes) => lost = lost.union(classes),
                Operation::Delete => deleted = number > 0,
                Operation::Append(_) => {}
            }
            if let Some(root) = root {
                graph.appended_edge(number, root.template, &rule.name);
            }
        }

        let never_had = lost.without(&template.label).without(&gained);
        let mut text = Text::default();
        text.classes(Ink::Plain, "", model, template.label.classes());
        text.classes(Ink::Gain, "+", model, gained.without(&template.label).classes());
        text.classes(Ink::Loss, "−", model, lost.without(&never_had).classes());
        if deleted {
            text.line(Ink::Loss, "can be deleted");
        }
        let frame = if number < model.tree.len() { Frame::Initial } else { Frame::Appended };
        graph.node(number, frame, &text);
    }
    Ok(graph.finish())
}

/// The top of the subtree that a rule appends.
#[derive(Clone, Copy)]
struct AppendedRoot {
    template: usize,
    /// Unlike the rule's guard, this fails where a height bound leaves no room for the child.
    has_copy_as_child: GuardId,
}

/// The model with a class of its own on each template, so that the solver can be asked about it.
/// Also gives the templates, and each rule's appended root.
fn tag_templates(model: &Model) -> (Model, Vec<Template>, Vec<Option<AppendedRoot>>) {
    let mut tagged = model.clone();
    let mut templates = Vec::new();
    tagged.tree = tag_tree(&mut tagged, &mut templates, &model.tree);
    let mut roots = vec![None; model.rules.len()];
    for (index, rule) in model.rules.iter().enumerate() {
        if let Operation::Append(tree) = &rule.operation {
            let template = templates.len();
            let tree = tag_tree(&mut tagged, &mut templates, tree);
            tagged.rules[index].operation = Operation::Append(tree);
            let has_copy_as_child =
                tagged.guards.modal(Modality::DOWN, templates[template].is_copy);
            roots[index] = Some(AppendedRoot { template, has_copy_as_child });
        }
    }
    (tagged, templates, roots)
}

fn tag_tree(model: &mut Model, templates: &mut Vec<Template>, tree: &Tree) -> Tree {
    let first = templates.len();
    tree.map(|node, label| {
        let mut name = format!("template {}", first + node);
        while model.classes.find(&name).is_some() {
            name.push('\'');
        }
        let tag = model.classes.intern(&name);
        let parent = tree.parent(node).map(|parent| first + parent);
        templates.push(Template { label: label.clone(), parent, is_copy: model.guards.class(tag) });
        label.union(&Label::from_iter([tag]))
    })
}
