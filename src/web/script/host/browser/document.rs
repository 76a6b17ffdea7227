//! Other documents, and the ranges that cut and fill this one.

use super::edits::{child_nodes, insert, insert_values, joined, parsed, set_of, step, tagged};
use super::{events, foreign, requests};
use crate::web::html::Namespace;
use crate::web::idl::traits;
use crate::web::script::flow::{Family, Flow, Model, Shared, kind};
use crate::web::script::host::language::{array, function};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Context, Effect, NodeTerm, Nodes, TextTerm};

/// The methods that objects without a model may have under these names.
pub fn foreign_method(name: &str) -> Option<Model> {
    Some(match name {
        "parseFromString" | "parseHTML" | "parseHTMLUnsafe" => |f, c| {
            let markup = f.arg(c, 0);
            let document = parsed(f, markup, Context::Document);
            f.with_nodes(kind::NODE, NodeTerm::Same(document))
        },
        "createDocument" => |f, c| {
            let tag = f.arg(c, 1);
            let roots = [Namespace::Html, Namespace::Svg]
                .map(|it| NodeTerm::Element(f.text(tag), it))
                .map(|it| set_of(f, it));
            let roots = joined(f, roots);
            fragment_of(f, roots)
        },
        "getCueAsHTML" => |f, _| {
            let markup = foreign::text(f);
            let made = parsed(f, markup, Context::Anywhere);
            fragment_of(f, made)
        },
        "createHTMLDocument" => |f, _| {
            let markup = f.string("<title></title>");
            let document = parsed(f, markup, Context::Document);
            f.with_nodes(kind::NODE, NodeTerm::Same(document))
        },
        "serializeToString" => |f, c| {
            let node = f.arg(c, 0);
            let nodes = f.nodes(node, kind::NODE);
            f.with_text(kind::TEXT, TextTerm::Markup { nodes, outer: true })
        },
        "createContextualFragment" => |f, c| {
            let (markup, around) = (f.arg(c, 0), range_nodes(f));
            // A range that is in no element reads it as the body does.
            let document = set_of(f, NodeTerm::Document);
            let around = [around, tagged(f, document, Axis::Descendants, &["body"])];
            let around = joined(f, around);
            let made = [Context::Anywhere, Context::Inside(around)].map(|it| parsed(f, markup, it));
            let made = joined(f, made);
            fragment_of(f, made)
        },
        "selectNode" | "selectNodeContents" | "setStart" | "setEnd" | "setStartBefore"
        | "setStartAfter" | "setEndBefore" | "setEndAfter" => |f, c| {
            let node = f.arg(c, 0);
            let nodes = f.nodes(node, kind::NODE);
            let is_inside = matches!(&*c.name, "selectNodeContents");
            // A range between two nodes lies in their common ancestor.
            let axis = if is_inside {
                Axis::Same
            } else if &*c.name == "selectNode" {
                Axis::Parent
            } else {
                Axis::Closest
            };
            let holders = step(f, nodes, axis);
            let holders = f.with_nodes(kind::NODE, NodeTerm::Same(holders));
            f.share(holders, Shared::RangeNodes);
            f.of(kind::UNDEFINED)
        },
        "getRangeAt" | "getComposedRanges" | "deleteFromDocument" => |f, c| {
            let any = f.with_nodes(kind::NODE, NodeTerm::Any);
            f.share(any, Shared::RangeNodes);
            if &*c.name == "deleteFromDocument" {
                cut_range(f);
            }
            f.of(kind::FOREIGN)
        },
        "insertNode" | "surroundContents" => |f, c| {
            let (node, parents) = (f.arg(c, 0), range_nodes(f));
            if &*c.name == "surroundContents" {
                let (wrapper, content) = (f.nodes(node, kind::NODE), cut_range(f));
                f.effect(Effect::Clear(wrapper));
                insert(f, wrapper, content);
            }
            insert_values(f, parents, node);
            f.of(kind::UNDEFINED)
        },
        "extractContents" | "deleteContents" | "cloneContents" => |f, _| {
            let content = cut_range(f);
            fragment_of(f, content)
        },
        "define" => events::define_element,
        "dispatchEvent" => |f, c| {
            let receivers = f.only(c.this, kind::OBJECT);
            f.share(receivers, Shared::KeptValues);
            events::dispatch(f, c)
        },
        "register" | "addModule" => |f, c| {
            requests::construct_worker(f, c);
            foreign::call_method(f, c)
        },
        "log" | "warn" | "error" | "info" | "debug" | "removeEventListener" => {
            |f, _| f.of(kind::UNDEFINED)
        }
        "call" | "apply" | "bind" => return function::method(name),
        _ if requests::method(name).is_some() => return requests::method(name),
        // A sequence that the host makes is an array.
        _ if array::borrowed(Family::Foreign, name).is_some() => |f, c| {
            let as_array = array::method(&c.name).map_or(Cell::EMPTY, |model| model(f, c));
            let own =
                if foreign::is_method(&c.name) { foreign::call_method(f, c) } else { Cell::EMPTY };
            let given = f.any_argument(&c.arguments, 0);
            foreign::give(f, given, traits::KEEPS * u16::from(&*c.name == "push"));
            f.union([as_array, own])
        },
        _ if foreign::is_method(name) => foreign::call_method,
        _ => return None,
    })
}

/// The nodes that a range may start or end in.
fn range_nodes(f: &mut Flow) -> Nodes {
    let holders = f.shared(Shared::RangeNodes);
    let holders = f.nodes(holders, kind::NODE);
    step(f, holders, Axis::Subtree)
}

/// Takes out what a range holds. An element that is partly in it is copied.
fn cut_range(f: &mut Flow) -> Nodes {
    let holders = range_nodes(f);
    f.effect(Effect::Clear(holders));
    let content = child_nodes(f, holders);
    let copies = set_of(f, NodeTerm::Clones(content));
    joined(f, [content, copies])
}

fn fragment_of(f: &mut Flow, content: Nodes) -> Cell {
    let fragment = f.with_nodes(kind::NODE, NodeTerm::Fragment);
    let parents = f.nodes(fragment, kind::NODE);
    insert(f, parents, content);
    fragment
}
