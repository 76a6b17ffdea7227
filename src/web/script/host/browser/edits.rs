//! The terms and effects that the models of the DOM and of jQuery are made of.

use crate::web::dom::Action;
use crate::web::html::Namespace;
use crate::web::script::flow::Flow;
use crate::web::script::flow::kind::{self, Kinds};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Context, Effect, Filter, NodeTerm, Nodes, TextTerm};

/// The nodes that the values of these kinds stand for, as values of other kinds.
pub fn view(f: &mut Flow, values: Cell, from: Kinds, to: Kinds) -> Cell {
    let nodes = f.nodes(values, from);
    f.with_nodes(to, NodeTerm::Same(nodes))
}

pub fn set_of(f: &mut Flow, term: NodeTerm) -> Nodes {
    let cell = f.with_nodes(kind::NODE, term);
    f.nodes(cell, kind::NODE)
}

pub fn step(f: &mut Flow, from: Nodes, axis: Axis) -> Nodes {
    set_of(f, NodeTerm::Select(from, axis, Filter::None))
}

pub fn tagged(f: &mut Flow, from: Nodes, axis: Axis, tags: &'static [&'static str]) -> Nodes {
    set_of(f, NodeTerm::Select(from, axis, Filter::Tags(tags)))
}

pub fn joined(f: &mut Flow, sets: impl IntoIterator<Item = Nodes>) -> Nodes {
    let cells: Vec<Cell> =
        sets.into_iter().map(|it| f.with_nodes(kind::NODE, NodeTerm::Same(it))).collect();
    let all = f.union(cells);
    f.nodes(all, kind::NODE)
}

/// The children of the nodes, with their text and comments.
pub fn child_nodes(f: &mut Flow, parents: Nodes) -> Nodes {
    let sets = [step(f, parents, Axis::Children), text_in(f, parents)];
    joined(f, sets)
}

pub fn text_in(f: &mut Flow, parents: Nodes) -> Nodes {
    let empty = f.string("");
    let empty = f.text(empty);
    set_of(f, NodeTerm::TextNode(Some(parents), empty))
}

pub fn element(f: &mut Flow, tag: &str) -> Nodes {
    let tag = f.string(tag);
    let tag = f.text(tag);
    set_of(f, NodeTerm::Element(tag, Namespace::Html))
}

pub fn parsed(f: &mut Flow, markup: Cell, context: Context) -> Nodes {
    let markup = f.text(markup);
    set_of(f, NodeTerm::Parsed(markup, context))
}

pub fn insert(f: &mut Flow, parents: Nodes, children: Nodes) {
    f.effect(Effect::Insert { parents, children });
}

/// Inserts the nodes among the values, and the rest as text.
pub fn insert_values(f: &mut Flow, parents: Nodes, values: Cell) {
    let children = f.nodes(values, kind::NODE);
    insert(f, parents, children);
    f.when(values, !(kind::NODE | kind::SCRIPT), move |f| {
        let others = f.only(values, !(kind::NODE | kind::SCRIPT));
        add_text(f, parents, others);
    });
}

pub fn add_text(f: &mut Flow, parents: Nodes, values: Cell) {
    let text = f.text(values);
    f.effect(Effect::AddText(parents, text));
}

/// The nodes, and the content of the templates among them.
pub fn holders(f: &mut Flow, nodes: Nodes) -> Nodes {
    let content = set_of(f, NodeTerm::Content(nodes));
    joined(f, [nodes, content])
}

pub fn set_markup(f: &mut Flow, targets: Nodes, markup: Cell) {
    let (parents, children) = (holders(f, targets), parsed(f, markup, Context::Inside(targets)));
    f.effect(Effect::Clear(parents));
    insert(f, parents, children);
}

pub fn write_attribute(f: &mut Flow, target: Nodes, names: Cell, values: Cell, action: Action) {
    let (name, value) = (f.text(names), f.text(values));
    f.effect(Effect::Write { target, name, value, action });
}

pub fn write_named(f: &mut Flow, target: Nodes, name: &str, values: Cell, action: Action) {
    let name = f.string(name);
    write_attribute(f, target, name, values, action);
}

pub fn remove_attribute(f: &mut Flow, target: Nodes, names: Cell) {
    let empty = f.string("");
    write_attribute(f, target, names, empty, Action::Remove);
}

pub fn attribute(f: &mut Flow, nodes: Nodes, names: Cell) -> Cell {
    let names = f.text(names);
    f.with_text(kind::TEXT, TextTerm::Attribute(nodes, names))
}

pub fn attribute_named(f: &mut Flow, nodes: Nodes, name: &str) -> Cell {
    let name = f.string(name);
    attribute(f, nodes, name)
}

pub fn one_of(f: &mut Flow, words: &'static [&'static str]) -> Cell {
    f.with_text(kind::TEXT, TextTerm::OneOf(words))
}

pub fn words(f: &mut Flow, strings: Cell) -> Cell {
    let term = TextTerm::Words(f.text(strings));
    f.with_text(kind::TEXT, term)
}
