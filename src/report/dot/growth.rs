//! The initial tree with all that can grow from it.
//!
//! There is one box for each node that the model writes, in the tree or in an `append`, however
//! many copies a run makes. So recursion is a loop.

use super::graph::{Frame, Graph, Ink, Text};
use super::{DrawError, MOST_ARROWS};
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

/// What can happen to the copies of a template.
#[derive(Clone, Default)]
struct Fate {
    gained: Label,
    lost: Label,
    deleted: bool,
    /// The rules that append there, each with its top template.
    appends: Vec<(usize, usize)>,
}

pub fn growth(
    model: &Model,
    height: Option<usize>,
    caption: &str,
    budget: &Budget,
) -> Result<String, DrawError> {
    let (tagged, templates, roots) = tag_templates(model);
    let mut search = Search::new(tagged, &templates, height, budget)?;
    let mut fates = vec![Fate::default(); templates.len()];
    let mut arrows = 0;
    for (index, (rule, roots)) in model.rules.iter().zip(roots).enumerate() {
        let (added, removed) = (rule.added(), rule.removed());
        if roots.len() < rule.operations.len() {
            for number in search.matching(rule.guard)? {
                let fate = &mut fates[number];
                fate.gained = fate.gained.union(&added);
                fate.lost = fate.lost.union(&removed);
                fate.deleted |= rule.deletes() && number > 0;
            }
        }
        for root in roots {
            for number in search.matching(root.has_copy_as_child)? {
                fates[number].appends.push((index, root.template));
                arrows += 1;
            }
        }
        if arrows > MOST_ARROWS {
            return Err(DrawError::TooLarge { arrows: MOST_ARROWS });
        }
    }

    let mut graph = Graph::new(caption, KEY);
    for number in search.matching(GuardId::TRUE)? {
        let (template, fate) = (&templates[number], &fates[number]);
        let frame = if number < model.tree.len() { Frame::Initial } else { Frame::Appended };
        graph.node(number, frame, &describe(model, &template.label, fate));
        if let Some(parent) = template.parent {
            graph.written_edge(parent, number);
        }
        for &(rule, child) in &fate.appends {
            graph.appended_edge(number, child, &model.rules[rule].name);
        }
    }
    Ok(graph.finish())
}

fn describe(model: &Model, born: &Label, fate: &Fate) -> Text {
    let never_had = fate.lost.without(born).without(&fate.gained);
    let mut text = Text::default();
    text.classes(Ink::Plain, "", model, born.classes());
    text.classes(Ink::Gain, "+", model, fate.gained.without(born).classes());
    text.classes(Ink::Loss, "−", model, fate.lost.without(&never_had).classes());
    if fate.deleted {
        text.line(Ink::Loss, "can be deleted");
    }
    text
}

/// Finds the templates that a guard can match by halving, since most guards match few.
struct Search<'a> {
    tagged: Model,
    solver: Solver,
    budget: &'a Budget,
    /// Entry `i` of level `n` matches the copies of the 2^n templates from `i << n`.
    levels: Vec<Vec<GuardId>>,
}

impl<'a> Search<'a> {
    fn new(
        mut tagged: Model,
        templates: &[Template],
        height: Option<usize>,
        budget: &'a Budget,
    ) -> Result<Self, DrawError> {
        let mut levels = vec![templates.iter().map(|it| it.is_copy).collect::<Vec<_>>()];
        while let Some(level) = levels.last().filter(|level| level.len() > 1) {
            let pairs = level.chunks(2).map(|pair| tagged.guards.or(pair.iter().copied()));
            levels.push(pairs.collect());
        }
        let solver = Solver::new(&tagged, Options::default().with_height(height))?;
        Ok(Self { tagged, solver, budget, levels })
    }

    fn matching(&mut self, guard: GuardId) -> Result<Vec<usize>, DrawError> {
        let mut found = vec![0];
        for level in self.levels.iter().rev() {
            let halves = std::mem::take(&mut found).into_iter().flat_map(|it| [2 * it, 2 * it + 1]);
            for half in halves.filter(|&half| half < level.len()) {
                let query = Query::Guard(self.tagged.guards.and([level[half], guard]));
                let proof = self.solver.proves_redundant(&self.tagged, query, self.budget);
                found.extend((!proof.map_err(DrawError::Unsolved)?).then_some(half));
            }
        }
        Ok(found)
    }
}

/// The top of the subtree that a rule appends.
#[derive(Clone, Copy)]
struct AppendedRoot {
    template: usize,
    /// Unlike the rule's guard, this fails where a height bound leaves no room for the child.
    has_copy_as_child: GuardId,
}

/// The model with a class of its own on each template, so that the solver can be asked about it.
/// Also gives the templates, and each rule's appended roots.
fn tag_templates(model: &Model) -> (Model, Vec<Template>, Vec<Vec<AppendedRoot>>) {
    let mut tagged = model.clone();
    let mut templates = Vec::new();
    tagged.tree = tag_tree(&mut tagged, &mut templates, &model.tree);
    let mut roots = vec![Vec::new(); model.rules.len()];
    for (index, rule) in model.rules.iter().enumerate() {
        for (position, operation) in rule.operations.iter().enumerate() {
            let Operation::Append(tree) = operation else { continue };
            let template = templates.len();
            let tree = tag_tree(&mut tagged, &mut templates, tree);
            tagged.rules[index].operations[position] = Operation::Append(tree);
            let has_copy_as_child =
                tagged.guards.modal(Modality::DOWN, templates[template].is_copy);
            roots[index].push(AppendedRoot { template, has_copy_as_child });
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
