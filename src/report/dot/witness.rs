//! The tree that a witness builds, with each step written where it happens.

use super::DrawError;
use super::graph::{Frame, Graph, Ink, Text};
use crate::model::{Model, State, Witness};
use crate::report::style::counted;

const KEY: &str = "steps are numbered in order; the node with two borders matches";

/// In a larger initial tree, a subtree that no step touches is drawn as its top node.
const MOST_NODES_UNFOLDED: usize = 60;

struct Drawn {
    parent: Option<usize>,
    /// The step that appended it, unless it came inside a subtree.
    appended_by: Option<String>,
    text: Text,
    /// A step or the match is at this node or below.
    involved: bool,
    descendants: usize,
}

pub fn witness(
    model: &Model,
    witness: &Witness,
    height: Option<usize>,
    caption: &str,
) -> Result<String, DrawError> {
    let mut state = State::new(height);
    let mut nodes: Vec<Drawn> = state.nodes(model).map(|node| born(model, &state, node)).collect();
    for (number, &step) in (1..).zip(&witness.steps) {
        let made = state.fire(model, step)?;
        nodes.extend(made.clone().map(|node| born(model, &state, node)));
        let rule = &model.rules[step.rule];
        let name = format!("{number}. {}", rule.name);
        nodes[step.node].involved = true;
        for node in made {
            if nodes[node].parent == Some(step.node) {
                nodes[node].appended_by = Some(name.clone());
            }
        }
        let text = &mut nodes[step.node].text;
        text.classes(Ink::Gain, &format!("{name}: +"), model, rule.added().classes());
        text.classes(Ink::Loss, &format!("{name}: −"), model, rule.removed().classes());
        if rule.deletes() {
            text.line(Ink::Loss, &format!("{name}: deleted"));
        }
    }

    let folds = model.tree.len() > MOST_NODES_UNFOLDED;
    for node in (0..nodes.len()).rev() {
        nodes[node].involved |= !folds || node == witness.node || node >= model.tree.len();
        if let Some(parent) = nodes[node].parent {
            nodes[parent].involved |= nodes[node].involved;
            nodes[parent].descendants += nodes[node].descendants + 1;
        }
    }

    let mut graph = Graph::new(caption, KEY);
    for (node, drawn) in nodes.iter().enumerate() {
        match (drawn.parent, &drawn.appended_by) {
            (Some(parent), _) if !nodes[parent].involved => continue,
            (Some(parent), Some(step)) => graph.appended_edge(parent, node, step),
            (Some(parent), None) => graph.written_edge(parent, node),
            (None, _) => {}
        }
        let mut text = drawn.text.clone();
        if !drawn.involved && drawn.descendants > 0 {
            text.line(Ink::Faint, &format!("{} below", counted(drawn.descendants, "node")));
        }
        let frame = match node {
            _ if node == witness.node => Frame::Matched,
            _ if !state.contains(model, node) => Frame::Deleted,
            _ if node < model.tree.len() => Frame::Initial,
            _ => Frame::Appended,
        };
        graph.node(node, frame, &text);
    }
    Ok(graph.finish())
}

fn born(model: &Model, state: &State, node: usize) -> Drawn {
    let mut text = Text::default();
    text.line(Ink::Faint, &format!("node {node}"));
    text.classes(Ink::Plain, "", model, state.label(model, node).classes());
    let parent = state.parent(model, node);
    Drawn { parent, appended_by: None, text, involved: false, descendants: 0 }
}
