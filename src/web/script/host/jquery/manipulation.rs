//! The methods that make, move, copy and remove nodes.

use super::selection::*;
use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Call, Flow, Model, kind};
use crate::web::script::host::browser::edits::*;
use crate::web::script::host::browser::properties::run_if_script;
use crate::web::script::host::language::array::leaves;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Context, Effect, NodeTerm, Nodes, TextTerm};

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "append" | "prepend" | "before" | "after" | "replaceWith" => |f, c| {
            let (targets, given) = (this(f, c), f.any_argument(&c.arguments, 0));
            let values = computed(f, c, given, old_markup);
            let parents = parents_for(f, &c.name, targets);
            let content = content(f, values);
            put(f, &c.name, targets, parents, content);
            c.this
        },
        "appendTo" | "prependTo" | "insertBefore" | "insertAfter" | "replaceAll" => |f, c| {
            let (content, given) = (this(f, c), f.arg(c, 0));
            let targets = selected_anywhere(f, given);
            let parents = parents_for(f, &c.name, targets);
            put(f, &c.name, targets, parents, content);
            let parts = [pushed(f, c, content), f.only(c.this, kind::SCRIPT)];
            f.union(parts)
        },
        "html" => |f, c| {
            accessor(f, c, old_markup, |f, nodes, values| {
                let parents = holders(f, nodes);
                let content = content(f, values);
                f.effect(Effect::Clear(parents));
                put(f, "html", nodes, parents, content);
                let strings = f.only(values, TEXTS);
                set_markup(f, nodes, strings);
            })
        },
        "text" => |f, c| {
            accessor(f, c, old_text, |f, nodes, values| {
                f.effect(Effect::Clear(nodes));
                add_text(f, nodes, values);
            })
        },
        "empty" | "remove" | "detach" => |f, c| {
            let nodes = this(f, c);
            f.effect(if &*c.name == "empty" {
                Effect::Clear(nodes)
            } else {
                Effect::Detach(nodes)
            });
            c.this
        },
        "clone" => |f, c| {
            let nodes = this(f, c);
            let copies = set_of(f, NodeTerm::Clones(nodes));
            pushed(f, c, copies)
        },
        "wrap" | "wrapAll" | "wrapInner" => |f, c| {
            let (nodes, given) = (this(f, c), f.arg(c, 0));
            let given = computed(f, c, given, |f, _| f.of(kind::UNDEFINED));
            let model = selected_anywhere(f, given);
            let wrappers = set_of(f, NodeTerm::Clones(model));
            let (parents, content) = match &*c.name {
                "wrapInner" => (nodes, child_nodes(f, nodes)),
                _ => (step(f, nodes, Axis::Parent), nodes),
            };
            let innermost = set_of(f, NodeTerm::Innermost(wrappers));
            insert(f, parents, wrappers);
            insert(f, innermost, content);
            c.this
        },
        "unwrap" => |f, c| {
            let nodes = this(f, c);
            let wrappers = step(f, nodes, Axis::Parent);
            let (parents, content) = (step(f, wrappers, Axis::Parent), child_nodes(f, wrappers));
            insert(f, parents, content);
            f.effect(Effect::Detach(wrappers));
            c.this
        },
        _ => return None,
    })
}

fn old_markup(f: &mut Flow, items: Cell) -> Cell {
    let nodes = f.nodes(items, kind::NODE);
    f.with_text(kind::TEXT, TextTerm::Markup { nodes, outer: false })
}

fn old_text(f: &mut Flow, items: Cell) -> Cell {
    let nodes = f.nodes(items, kind::NODE);
    f.with_text(kind::TEXT, TextTerm::Content(nodes))
}

/// A method that reads without an argument, and writes with one.
fn accessor(
    f: &mut Flow,
    c: &Call,
    read: fn(&mut Flow, Cell) -> Cell,
    write: fn(&mut Flow, Nodes, Cell),
) -> Cell {
    let (reads, writes) = modes(c, 0);
    let (given, own) = (f.arg(c, 0), items(f, c.this));
    if writes {
        let (nodes, values) = (this(f, c), computed(f, c, given, read));
        run_if_script(f, own, values);
        write(f, nodes, values);
    }
    let value = reads.then(|| read(f, own)).map(|it| f.or(it, kind::NULLISH));
    f.union(value.into_iter().chain(writes.then_some(c.this)))
}

fn parents_for(f: &mut Flow, method: &str, targets: Nodes) -> Nodes {
    if method.contains("pend") { targets } else { step(f, targets, Axis::Parent) }
}

/// The nodes that the values are or make.
pub fn content(f: &mut Flow, values: Cell) -> Nodes {
    let (all, made) = (leaves(f, values), f.cell());
    const MARKUP: u32 = TEXTS | kind::NUMBERS | kind::TRUE;
    f.when(all, MARKUP, move |f| {
        let strings = f.only(all, MARKUP);
        let nodes = parsed(f, strings, Context::JQuery);
        let nodes = f.with_nodes(kind::NODE, NodeTerm::Same(nodes));
        f.flow(nodes, made);
    });
    let all = f.union([all, made]);
    f.nodes(all, kind::NODE | kind::NODE_LIST | kind::JQUERY)
}

pub fn put(f: &mut Flow, method: &str, targets: Nodes, parents: Nodes, content: Nodes) {
    insert(f, parents, content);
    // The content leaves its place even if there is nowhere to put it.
    f.effect(Effect::Detach(content));
    if method.starts_with("replace") {
        f.effect(Effect::Detach(targets));
    }
    let tables = tagged(f, parents, Axis::Same, &["table"]);
    let present = f.with_nodes(kind::NODE, NodeTerm::Same(tables));
    f.guarded(present, Test::Present, move |f| {
        let implied = element(f, "tbody");
        insert(f, tables, implied);
        let bodies = tagged(f, tables, Axis::Children, &["tbody"]);
        insert(f, bodies, content);
    });
}
