//! jQuery objects, and the many things that stand for nodes in their arguments.

use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Arguments, Call, Flow, Shared, kind};
use crate::web::script::host::browser::edits::{joined, parsed, set_of, view};
use crate::web::script::host::language::array::leaves;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Context, Filter, NodeTerm, Nodes};

const HOLDS_NODES: u32 = kind::NODE | kind::NODE_LIST | kind::JQUERY;
pub const TEXTS: u32 = kind::STRINGS | kind::VAGUE;

/// The nodes of the jQuery objects among the values.
pub fn nodes_of(f: &mut Flow, values: Cell) -> Nodes {
    let (stored, inheritors) = (f.shared(Shared::StoredInJQuery), f.only(values, kind::OBJECT));
    let items = f.elements(inheritors);
    let items = view(f, items, kind::NODE, kind::JQUERY);
    let all = f.union([values, stored, items]);
    f.nodes(all, kind::JQUERY)
}

pub fn this(f: &mut Flow, c: &Call) -> Nodes {
    nodes_of(f, c.this)
}

/// What the jQuery objects among the values hold.
pub fn items(f: &mut Flow, values: Cell) -> Cell {
    let nodes = nodes_of(f, values);
    let items = f.with_nodes(kind::NODE, NodeTerm::Same(nodes));
    let (items, wrapped) = (f.union([items]), wrapped(f, values));
    f.flow(wrapped, items);
    let scripts = f.only(values, kind::SCRIPT);
    f.flow(scripts, items);
    items
}

/// What they hold that is no node.
pub fn wrapped(f: &mut Flow, values: Cell) -> Cell {
    let (result, all) = (f.cell(), f.shared(Shared::Wrapped));
    f.when(values, kind::WRAPPER, move |f| f.flow(all, result));
    result
}

/// A new jQuery object whose `end()` leads back to the receiver.
pub fn pushed(f: &mut Flow, c: &Call, nodes: Nodes) -> Cell {
    let parts = [
        f.with_nodes(kind::JQUERY, NodeTerm::Same(nodes)),
        view(f, c.this, kind::JQUERY | kind::PREVIOUS, kind::PREVIOUS),
    ];
    f.union(parts)
}

/// A new jQuery object of these values, nodes or not.
pub fn wrap(f: &mut Flow, values: Cell) -> Cell {
    let parts =
        [view(f, values, HOLDS_NODES, kind::JQUERY), f.only(values, kind::WRAPPER | kind::SCRIPT)];
    let result = f.union(parts);
    const OTHERS: u32 = !(kind::VIEWS | kind::NULLISH | kind::WRAPPER | kind::SCRIPT);
    f.when(values, OTHERS, move |f| {
        let others = f.only(values, OTHERS);
        f.share(others, Shared::Wrapped);
        f.raise(result, kind::WRAPPER);
    });
    result
}

/// The nodes among the values, and in the lists, arrays and jQuery objects among them.
pub fn given_nodes(f: &mut Flow, values: Cell) -> Nodes {
    let all = leaves(f, values);
    f.nodes(all, HOLDS_NODES)
}

/// What `$(values)` selects or makes, searching inside `roots`.
pub fn selected(f: &mut Flow, values: Cell, roots: Nodes) -> Nodes {
    let (found, strings) = (f.cell(), f.only(values, TEXTS));
    f.when(values, TEXTS, move |f| {
        let filter = Filter::Selector(f.text(strings));
        let matched = f.with_nodes(kind::NODE, NodeTerm::Select(roots, Axis::Descendants, filter));
        f.note_query(values);
        let made = parsed(f, strings, Context::JQueryCall);
        let made = f.with_nodes(kind::NODE, NodeTerm::Same(made));
        [matched, made].into_iter().for_each(|it| f.flow(it, found));
    });
    f.when(values, kind::WINDOW, move |f| {
        let document = f.with_nodes(kind::NODE, NodeTerm::Document);
        f.flow(document, found);
    });
    let sets = [f.nodes(found, kind::NODE), given_nodes(f, values)];
    joined(f, sets)
}

pub fn selected_anywhere(f: &mut Flow, values: Cell) -> Nodes {
    let document = set_of(f, NodeTerm::Document);
    selected(f, values, document)
}

/// Calls the functions once for each item of the receiver, with it as `this`.
pub fn for_each(
    f: &mut Flow,
    c: &Call,
    functions: Cell,
    arguments: impl Fn(&mut Flow, Cell) -> Arguments + Copy + 'static,
) -> Cell {
    let (this, result) = (c.this, f.cell());
    f.when(functions, kind::FUNCTION | kind::UNKNOWN | kind::FOREIGN, move |f| {
        let item = items(f, this);
        f.guarded(item, Test::Present, move |f| {
            let arguments = arguments(f, item);
            let returned = f.call(functions, item, arguments);
            f.flow(returned, result);
        });
    });
    result
}

/// An argument's values, or if it is a function what that makes of each item's `old` value.
pub fn computed(
    f: &mut Flow,
    c: &Call,
    value: Cell,
    old: impl Fn(&mut Flow, Cell) -> Cell + Copy + 'static,
) -> Cell {
    let returned = for_each(f, c, value, move |f, item| [f.of(kind::NUMBER), old(f, item)].into());
    let plain = f.only(value, !kind::FUNCTION);
    f.union([plain, returned])
}

/// Whether a method with `count` arguments before its value may be reading, and may be writing.
pub fn modes(c: &Call, count: usize) -> (bool, bool) {
    let has_value = c.arguments.fixed.len() > count;
    (!has_value, has_value || c.arguments.spread.is_some())
}
