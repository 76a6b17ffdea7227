//! Events and effects: the methods that call a function later, with an element as `this`.

use super::deferred;
use super::selection::*;
use super::traversal::filtered;
use crate::web::script::flow::{Call, Family, Flow, Model, Shared, kind};
use crate::web::script::host::browser::edits::{set_of, view, words};
use crate::web::script::host::browser::events::{listen, note_types};
use crate::web::script::host::language::array::flattened;
use crate::web::script::host::language::function::repeated;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, NodeTerm, Nodes};

const SHORTHANDS: &[&str] = &[
    "blur",
    "focus",
    "focusin",
    "focusout",
    "resize",
    "scroll",
    "click",
    "dblclick",
    "mousedown",
    "mouseup",
    "mousemove",
    "mouseover",
    "mouseout",
    "mouseenter",
    "mouseleave",
    "change",
    "select",
    "submit",
    "keydown",
    "keypress",
    "keyup",
    "contextmenu",
    "hover",
    "unload",
    "error",
    "bind",
    "live",
];

const EFFECTS: &[&str] = &[
    "show",
    "hide",
    "toggle",
    "animate",
    "fadeIn",
    "fadeOut",
    "fadeTo",
    "fadeToggle",
    "slideDown",
    "slideUp",
    "slideToggle",
    "queue",
    "delay",
];

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "on" | "one" | "delegate" => on,
        _ if SHORTHANDS.contains(&name) => on,
        _ if EFFECTS.contains(&name) => animate,
        "trigger" | "triggerHandler" => trigger,
        "ready" => |f, c| {
            let callback = f.arg(c, 0);
            ready(f, callback);
            c.this
        },
        "promise" => |f, c| deferred::resolved(f, c.this, [c.this].into()),
        "off" | "unbind" | "undelegate" | "die" | "stop" | "finish" | "dequeue" | "clearQueue" => {
            |_, c| c.this
        }
        _ => return None,
    })
}

pub fn ready(f: &mut Flow, callbacks: Cell) {
    let (document, jquery) =
        (f.with_nodes(kind::NODE, NodeTerm::Document), f.of(kind::JQUERY_FUNCTION));
    f.call(callbacks, document, [jquery]);
}

/// The functions among the values, and in the maps among them.
pub fn functions_in(f: &mut Flow, values: Cell) -> Cell {
    let maps = f.only(values, kind::OBJECT);
    let members = f.property_values(maps);
    let all = [values, members].map(|it| f.only(it, kind::FUNCTION | kind::UNKNOWN));
    f.union(all)
}

pub fn on(f: &mut Flow, c: &Call) -> Cell {
    let ([first, second], later) = (f.args(c), f.any_argument(&c.arguments, 1));
    let (own, wrapped, events) = (this(f, c), wrapped(f, c.this), f.prototype(Family::Event));
    let (types, selector) = match &*c.name {
        "delegate" => (second, Some(first)),
        "on" | "one" => (first, Some(second)),
        _ => (first, None),
    };
    let handlers = [functions_in(f, types), f.only(later, kind::FUNCTION | kind::UNKNOWN)];
    let (handlers, keys) = (f.union(handlers), f.only(types, kind::OBJECT));
    let names = [types, f.keys(keys)];
    let names = f.union(names);
    note_types(f, names);
    let is_shorthand = selector.is_none() && !matches!(&*c.name, "bind" | "live");
    if f.mention("data").is_some() {
        let given = if is_shorthand { first } else { later };
        let data = f.only(given, !(kind::FUNCTION | kind::UNKNOWN));
        f.set(events, "data", data);
    }
    let Some(selector) = selector else {
        let nodes = if &*c.name == "live" { set_of(f, NodeTerm::Any) } else { own };
        handle(f, nodes, wrapped, handlers);
        return c.this;
    };
    if f.mention("delegateTarget").is_some() {
        let holders = f.with_nodes(kind::NODE, NodeTerm::Same(own));
        f.set(events, "delegateTarget", holders);
    }
    f.when(selector, TEXTS, move |f| {
        let selectors = f.only(selector, TEXTS);
        let inside = filtered(f, own, Axis::Descendants, selectors);
        handle(f, inside, Cell::EMPTY, handlers);
    });
    f.when(selector, !kind::STRING, move |f| handle(f, own, wrapped, handlers));
    c.this
}

fn handle(f: &mut Flow, nodes: Nodes, this: Cell, handlers: Cell) {
    let extra = f.shared(Shared::ExtraArguments);
    let extra = f.array_of(extra);
    listen(f, nodes, this, handlers, Some(extra));
}

fn trigger(f: &mut Flow, c: &Call) -> Cell {
    let ([event, extra], events) = (f.args(c), f.prototype(Family::Event));
    let extra = flattened(f, extra);
    f.share(extra, Shared::ExtraArguments);
    let (objects, names) = (f.only(event, kind::OBJECT), f.only(event, TEXTS));
    f.copy_properties(events, objects, true);
    note_types(f, names);
    if f.mention("namespace").is_some() {
        let namespaces = words(f, names);
        f.set(events, "namespace", namespaces);
    }
    if &*c.name == "triggerHandler" {
        let results = f.shared(Shared::HandlerResults);
        return f.or(results, kind::UNDEFINED);
    }
    // An element's own method of that name is called too.
    let (items, methods) = (items(f, c.this), f.only(event, kind::STRING));
    f.call_method(items, methods, [].into());
    c.this
}

fn animate(f: &mut Flow, c: &Call) -> Cell {
    let (given, first) = (f.any_argument(&c.arguments, 0), f.arg(c, 0));
    let callbacks = functions_in(f, given);
    let (properties, wrapped) = (f.only(first, kind::OBJECT), wrapped(f, c.this));
    f.when(wrapped, !0, move |f| {
        let (keys, number) = (f.keys(properties), f.of(kind::NUMBER));
        let objects = f.only(wrapped, kind::OBJECT);
        f.store(objects, keys, number);
    });
    for_each(f, c, callbacks, move |f, item| {
        // This stands for a tween, an animation, the next in the queue, and an event.
        let (names, number) = (f.keys(properties), f.of(kind::NUMBER));
        let tween = f.record(&[
            ("elem", item),
            ("prop", names),
            ("now", number),
            ("pos", number),
            ("start", number),
            ("end", number),
        ]);
        let (next, event) = (
            f.function("next", |f, _| f.of(kind::UNDEFINED)),
            view(f, item, kind::NODE, kind::EVENT),
        );
        let given = f.union([tween, number, next, event]);
        repeated(f, given)
    });
    c.this
}
