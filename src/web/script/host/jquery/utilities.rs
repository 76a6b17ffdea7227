//! The functions of `jQuery` itself.

use super::deferred;
use super::selection::*;
use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Call, Family, Flow, Model, kind};
use crate::web::script::host::browser::edits::{one_of, parsed};
use crate::web::script::host::browser::events;
use crate::web::script::host::language::array::{add_items, flattened};
use crate::web::script::host::language::function::{bind, evaluate};
use crate::web::script::host::language::json;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Context, NodeTerm};
use crate::web::text::Method;

const TYPES: &[&str] = &[
    "undefined",
    "null",
    "boolean",
    "number",
    "string",
    "function",
    "array",
    "date",
    "error",
    "regexp",
    "object",
    "symbol",
];

/// How many levels a deep `extend` also writes into the objects that the target has.
const MERGED_LEVELS: usize = 2;

pub fn function(name: &str) -> Option<Model> {
    Some(match name {
        "extend" => extend,
        "each" | "map" | "grep" => iterate,
        "proxy" => |f, c| {
            let ([first, second], rest) = (f.args(c), f.skip_arguments(&c.arguments, 2));
            let (names, context) = (f.only(second, kind::STRINGS), f.only(second, !kind::STRINGS));
            let method = f.load(first, names);
            let (functions, this) = (f.union([first, method]), f.union([context]));
            f.when(names, !0, move |f| f.flow(first, this));
            bind(f, functions, this, rest)
        },
        "makeArray" | "merge" | "unique" | "uniqueSort" => |f, c| {
            let [first, second] = f.args(c);
            if &*c.name == "makeArray" {
                let items = [
                    f.elements(first),
                    f.only(first, !(kind::NULLISH | kind::JQUERY | kind::NODE_LIST)),
                ];
                let items = f.union(items);
                return f.array_of(items);
            }
            let added = f.elements(second);
            add_items(f, first, added);
            first
        },
        "trim" | "camelCase" => |f, c| {
            let (text, empty) = (f.arg(c, 0), f.string(""));
            let edited =
                f.edited(if &*c.name == "trim" { Method::Trim } else { Method::Camel }, text);
            f.union([edited, empty])
        },
        "type" => |f, _| one_of(f, TYPES),
        "param" | "escapeSelector" => |f, _| f.outside_text(),
        "parseJSON" => |f, c| {
            let text = f.arg(c, 0);
            json::parsed(f, text)
        },
        "parseHTML" | "parseXML" => |f, c| {
            let (markup, is_html) = (f.arg(c, 0), &*c.name == "parseHTML");
            let made = parsed(f, markup, if is_html { Context::JQuery } else { Context::Document });
            let made = f.with_nodes(kind::NODE, NodeTerm::Same(made));
            if is_html { f.array_of(made) } else { made }
        },
        "globalEval" => |f, c| {
            let code = f.arg(c, 0);
            evaluate(f, code)
        },
        "Event" => |f, c| {
            let ([source, _], events) = (f.args(c), f.prototype(Family::Event));
            let source = f.only(source, kind::OBJECT);
            f.copy_properties(events, source, true);
            events::construct(
                f,
                &Call {
                    this: Cell::EMPTY,
                    arguments: c.arguments.clone(),
                    name: c.name.clone(),
                    ..*c
                },
            )
        },
        "Deferred" | "Callbacks" => |f, c| {
            let (setup, deferred) = (f.arg(c, 0), deferred::new(f));
            f.call(setup, deferred, [deferred]);
            deferred
        },
        "when" => |f, c| {
            let given = f.any_argument(&c.arguments, 0);
            let values = f.awaited(given);
            let list = f.array_of(values);
            let values = f.union([values, list]);
            deferred::resolved(f, given, [values; 4].into())
        },
        "noConflict" | "sub" => |f, _| f.of(kind::JQUERY_FUNCTION),
        "inArray" | "now" => |f, _| f.of(kind::NUMBER),
        "noop" | "holdReady" | "error" | "cleanData" => |f, _| f.of(kind::UNDEFINED),
        "contains" | "hasData" | "nodeName" | "isArray" | "isFunction" | "isNumeric"
        | "isWindow" | "isPlainObject" | "isEmptyObject" | "isXMLDoc" => |f, _| f.of(kind::BOOLEAN),
        "find" => |f, c| {
            let selector = f.arg(c, 0);
            let found = selected_anywhere(f, selector);
            let found = f.with_nodes(kind::NODE, NodeTerm::Same(found));
            f.array_of(found)
        },
        "data" | "_data" | "removeData" | "attr" | "removeAttr" | "prop" | "css" | "style"
        | "text" | "clone" | "queue" | "dequeue" => |f, c| {
            let (first, rest) = (f.arg(c, 0), f.skip_arguments(&c.arguments, 1));
            let (own, method) = (
                wrap(f, first),
                if &*c.name == "style" { "css" } else { c.name.trim_start_matches('_') },
            );
            let result = f.call_named(own, method, rest);
            let value = if method == "data" { f.arg(c, 2) } else { Cell::EMPTY };
            if method == "clone" { items(f, result) } else { f.union([result, value]) }
        },
        _ => return None,
    })
}

pub fn extend(f: &mut Flow, c: &Call) -> Cell {
    let [first, second] = f.args(c);
    let (result, count) = (f.cell(), c.arguments.fixed.len());
    let merge_from = |f: &mut Flow, start: usize, given: Cell, levels| {
        let is_alone = count <= start + 1;
        let (target, sources) =
            (f.only(given, !kind::BOOLEAN), f.any_argument(&c.arguments, start + 1));
        // A target that is no object is replaced by a new one.
        let (fresh, target) = (f.object(Family::Object), f.union([target]));
        f.when(given, kind::NULLISH | kind::STRINGS, move |f| f.flow(fresh, target));
        let (own, applies) = (
            f.only(c.this, kind::JQUERY_FUNCTION | kind::JQUERY | kind::OBJECT),
            if start == 1 { kind::BOOLEAN } else { !kind::BOOLEAN },
        );
        let has_rest = c.arguments.spread.is_some();
        f.when(first, applies, move |f| {
            merge(f, target, sources, levels);
            f.flow(target, result);
            if is_alone && !has_rest {
                merge(f, own, given, levels);
                f.flow(own, result);
            }
        });
    };
    merge_from(f, 0, first, 0);
    merge_from(f, 1, second, MERGED_LEVELS);
    result
}

fn merge(f: &mut Flow, targets: Cell, sources: Cell, levels: usize) {
    f.each_property(sources, true, move |f, property, values| {
        let defined = f.filter(values, Test::Defined);
        f.store_property(targets, property, defined);
        if levels > 0 {
            let nested = f.only(values, kind::OBJECT);
            f.when(nested, !0, move |f| {
                let present = f.load(targets, property.cell);
                let present = f.only(present, kind::OBJECT);
                merge(f, present, nested, levels - 1);
            });
        }
    });
}

fn iterate(f: &mut Flow, c: &Call) -> Cell {
    let ([collection, callback], name, returned) = (f.args(c), c.name.clone(), f.cell());
    let visit = move |f: &mut Flow, key: Cell, value: Cell| {
        let is_each = &*name == "each";
        f.guarded(value, Test::Present, move |f| {
            let result = f.call(callback, value, if is_each { [key, value] } else { [value, key] });
            f.flow(result, returned);
        });
    };
    let (items, index, maps) = (f.elements(collection), f.of(kind::NUMBER), f.cell());
    visit(f, index, items);
    f.watch(collection, move |f, news| {
        news.values
            .iter()
            .filter(|&&it| f.array_length(it).is_none())
            .copied()
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|it| f.add(maps, it));
    });
    let others = f.only(
        collection,
        !(kind::TOKENS
            | kind::JQUERY
            | kind::PREVIOUS
            | kind::WRAPPER
            | kind::NODE_LIST
            | kind::PRIMITIVES),
    );
    f.flow(others, maps);
    f.when(maps, !0, move |f| {
        let (keys, values) = (f.keys(maps), f.property_values(maps));
        visit(f, keys, values);
    });
    match &*c.name {
        "each" => collection,
        "grep" => f.array_of(items),
        _ => {
            let items = flattened(f, returned);
            f.array_of(items)
        }
    }
}
