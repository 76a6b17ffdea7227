//! The methods that find elements, or go through them.

use super::selection::*;
use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Arguments, Call, Flow, Model, kind};
use crate::web::script::host::browser::edits::{child_nodes, holders, joined, set_of, view};
use crate::web::script::host::language::array::{self, flattened};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Effect, Filter, NodeTerm, Nodes};

fn axis(name: &str) -> Option<Axis> {
    Some(match name {
        "find" => Axis::Descendants,
        "children" => Axis::Children,
        "parent" => Axis::Parent,
        "parents" | "parentsUntil" | "offsetParent" => Axis::Ancestors,
        "closest" => Axis::Closest,
        "next" => Axis::Next,
        "nextAll" | "nextUntil" => Axis::Following,
        "prev" => Axis::Previous,
        "prevAll" | "prevUntil" => Axis::Preceding,
        "siblings" => Axis::Siblings,
        "filter" | "is" => Axis::Same,
        _ => return None,
    })
}

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        _ if axis(name).is_some() => travel,
        "not" | "has" | "eq" | "first" | "last" | "slice" | "even" | "odd" => |f, c| {
            let test = f.arg(c, 0);
            for_each(f, c, test, indexed);
            narrowed(f, c)
        },
        "contents" => |f, c| {
            let nodes = this(f, c);
            let parents = holders(f, nodes);
            let frames = set_of(
                f,
                NodeTerm::Select(nodes, Axis::Same, Filter::Tags(&["iframe", "frame", "object"])),
            );
            let (frames, documents) = (f.with_nodes(kind::NODE, NodeTerm::Same(frames)), f.cell());
            f.guarded(frames, Test::Present, move |f| {
                f.effect(Effect::ReachOtherWindow);
                let document = set_of(f, NodeTerm::Document);
                let document =
                    f.with_nodes(kind::NODE, NodeTerm::Select(document, Axis::Same, Filter::None));
                f.flow(document, documents);
            });
            let found = [child_nodes(f, parents), f.nodes(documents, kind::NODE)];
            let found = joined(f, found);
            pushed(f, c, found)
        },
        "add" => |f, c| {
            let given = f.arg(c, 0);
            let all = [this(f, c), selected_anywhere(f, given)];
            let all = joined(f, all);
            let parts = [pushed(f, c, all), f.only(c.this, kind::WRAPPER)];
            f.union(parts)
        },
        "addBack" | "andSelf" => |f, c| {
            let all = f.nodes(c.this, kind::JQUERY | kind::PREVIOUS);
            pushed(f, c, all)
        },
        "end" => |f, c| view(f, c.this, kind::PREVIOUS, kind::JQUERY | kind::PREVIOUS),
        "pushStack" => |f, c| {
            let list = f.arg(c, 0);
            let items = f.elements(list);
            stacked(f, c, items)
        },
        "each" => |f, c| {
            let callback = f.arg(c, 0);
            for_each(f, c, callback, indexed);
            c.this
        },
        "map" => |f, c| {
            let callback = f.arg(c, 0);
            let returned = for_each(f, c, callback, indexed);
            let items = flattened(f, returned);
            stacked(f, c, items)
        },
        "get" | "toArray" | "@@iterator" => |f, c| {
            let (items, (is_whole, is_one)) = (items(f, c.this), modes(c, 0));
            let parts =
                [is_whole.then(|| f.array_of(items)), is_one.then(|| f.or(items, kind::UNDEFINED))];
            f.union(parts.into_iter().flatten())
        },
        "index" => |f, _| f.of(kind::NUMBER),
        "size" => |f, c| view(f, c.this, kind::JQUERY, kind::PRESENCE),
        "push" | "sort" | "splice" => return array::method(name),
        "uniqueSort" => |_, c| c.this,
        _ => return None,
    })
}

fn indexed(f: &mut Flow, item: Cell) -> Arguments {
    [f.of(kind::NUMBER), item].into()
}

/// Some of the receiver's items.
fn narrowed(f: &mut Flow, c: &Call) -> Cell {
    let nodes = this(f, c);
    let parts = [pushed(f, c, nodes), f.only(c.this, kind::WRAPPER | kind::SCRIPT)];
    f.union(parts)
}

fn stacked(f: &mut Flow, c: &Call, items: Cell) -> Cell {
    let parts = [wrap(f, items), view(f, c.this, kind::JQUERY | kind::PREVIOUS, kind::PREVIOUS)];
    f.union(parts)
}

fn travel(f: &mut Flow, c: &Call) -> Cell {
    let (from, axis) = (this(f, c), axis(&c.name).unwrap_or(Axis::Same));
    let test = f.arg(c, usize::from(c.name.ends_with("Until")));
    let found = filtered(f, from, axis, test);
    for_each(f, c, test, indexed);
    if &*c.name != "is" {
        let parts = [
            pushed(f, c, found),
            f.only(c.this, if axis == Axis::Same { kind::WRAPPER } else { 0 }),
        ];
        return f.union(parts);
    }
    let result = f.with_nodes(kind::PRESENCE, NodeTerm::Same(found));
    let result = f.union([result]);
    f.when(c.this, kind::WRAPPER, move |f| f.raise(result, kind::BOOLEAN));
    result
}

/// The nodes along the axis that pass a test, which is a selector or else may let any pass.
pub fn filtered(f: &mut Flow, from: Nodes, axis: Axis, test: Cell) -> Nodes {
    let found = f.cell();
    f.when(test, TEXTS & !kind::EMPTY_STRING, move |f| {
        let selectors = f.only(test, TEXTS);
        let filter = Filter::Selector(f.text(selectors));
        let matched = f.with_nodes(kind::NODE, NodeTerm::Select(from, axis, filter));
        if axis == Axis::Descendants {
            f.note_query(test);
        }
        f.flow(matched, found);
    });
    // `find`, `filter` and `closest` give nothing without a test.
    let needs_test = matches!(axis, Axis::Descendants | Axis::Same | Axis::Closest);
    let others = if needs_test { !(kind::PRIMITIVES | kind::DATA) } else { !kind::STRING };
    f.when(test, others, move |f| {
        let all = f.with_nodes(kind::NODE, NodeTerm::Select(from, axis, Filter::None));
        f.flow(all, found);
    });
    f.nodes(found, kind::NODE)
}
