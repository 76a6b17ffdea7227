//! `$(…)`, and finding the model of each member of jQuery's objects.

use super::selection::*;
use super::{ajax, attributes, deferred, events, manipulation, traversal, utilities};
use crate::web::dom::Action;
use crate::web::script::code::ir::Mention;
use crate::web::script::flow::{Call, Family, Flow, Key, Model, Property, Shared, Value, kind};
use crate::web::script::host::browser::edits::{joined, set_of, tagged, view, write_named};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Filter, NodeTerm};

/// Makes jQuery global, and returns it.
pub fn install(f: &mut Flow) -> Cell {
    let (window, jquery) = (f.of(kind::WINDOW), f.of(kind::JQUERY_FUNCTION));
    ["$", "jQuery"].into_iter().for_each(|name| f.set(window, name, jquery));
    // It disables a script that it moves by changing its type, and leaves it so if the move fails.
    let (any, changed) = (set_of(f, NodeTerm::Any), f.outside_text());
    let scripts = tagged(f, any, Axis::Same, &["script"]);
    write_named(f, scripts, "type", changed, Action::Set);
    jquery
}

pub fn method(family: Family, name: &str) -> Option<Model> {
    match (family, name) {
        (Family::Deferred, _) => deferred::method(name),
        (Family::JQueryFunction, _) => utilities::function(name).or_else(|| ajax::function(name)),
        (_, "extend") => Some(utilities::extend),
        (_, "init") => Some(call),
        _ => [
            traversal::method,
            manipulation::method,
            attributes::method,
            events::method,
            ajax::method,
        ]
        .into_iter()
        .find_map(|table| table(name)),
    }
}

pub fn call(f: &mut Flow, c: &Call) -> Cell {
    let [subject, context] = f.args(c);
    let (callbacks, roots) = (f.only(subject, kind::FUNCTION), f.cell());
    events::ready(f, callbacks);
    f.when(context, !(kind::NODE | kind::JQUERY | kind::PREVIOUS), move |f| {
        let document = f.with_nodes(kind::NODE, NodeTerm::Document);
        f.flow(document, roots);
    });
    let mut roots = f.nodes(roots, kind::NODE);
    if modes(c, 1).1 {
        let given = selected_anywhere(f, context);
        roots = joined(f, [roots, given]);
    }
    let nodes = selected(f, subject, roots);
    let found = f.with_nodes(kind::JQUERY, NodeTerm::Same(nodes));
    let (objects, lists) = (
        f.only(subject, !(kind::PRIMITIVES | kind::FUNCTION | kind::VIEWS)),
        f.only(subject, kind::OBJECT | kind::DATA),
    );
    let items = f.elements(lists);
    let others = f.union([objects, items]);
    let others = wrap(f, others);
    let result = f.union([found, others]);
    f.each(subject, move |f, value| {
        if matches!(value, Value::String(name) if f.spelling(name).trim_start().starts_with("<script")) {
            f.raise(result, kind::SCRIPT);
        }
    });
    let maps = f.only(context, kind::OBJECT | kind::VAGUE);
    f.when(maps, !0, move |f| {
        f.each_property(maps, true, move |f, property, value| configure(f, result, property, value))
    });
    result
}

/// In `$(markup, map)`, a key is a method to call, or else an attribute to set.
fn configure(f: &mut Flow, this: Cell, property: Property, value: Cell) {
    let name = if let Key::Name(name) = property.key { Some(f.spelling(name)) } else { None };
    let is_built_in = name.as_ref().is_some_and(|name| method(Family::JQuery, name).is_some());
    if name.is_none_or(|name| is_built_in || f.mention(&name) >= Some(Mention::Stored)) {
        f.call_method(this, property.cell, [value].into());
    }
    if !is_built_in {
        f.call_named(this, "attr", [property.cell, value]);
    }
}

pub fn read(f: &mut Flow, family: Family, this: Cell, property: Property) -> Cell {
    let name = match property.key {
        Key::Name(name) => f.spelling(name),
        Key::Any => {
            let (own, items) = (f.only(this, kind::JQUERY | kind::JQUERY_FUNCTION), items(f, this));
            let named: Vec<Cell> =
                f.named_members(family).into_iter().map(|it| f.load(own, it.cell)).collect();
            // These change nothing that a selector sees, but go on with the chain or call back.
            let effect = f.get(own, "animate");
            return f.union(named.into_iter().chain([items, effect]));
        }
        _ if family == Family::JQuery => return items(f, this),
        _ => return Cell::EMPTY,
    };
    match (family, &*name) {
        (_, name) if method(family, name).is_some() => Cell::EMPTY,
        (Family::JQueryFunction, "fn" | "prototype") => f.of(kind::JQUERY),
        (Family::JQueryFunction, "ready") => {
            let jquery = f.of(kind::JQUERY_FUNCTION);
            deferred::resolved(f, jquery, [jquery].into())
        }
        (Family::JQueryFunction, "call" | "apply" | "bind") => {
            let functions = f.prototype(Family::Function);
            f.get(functions, &name)
        }
        (Family::JQuery, "length") => {
            let nodes = nodes_of(f, this);
            let count = f.with_nodes(kind::PRESENCE, NodeTerm::Same(nodes));
            let count = f.union([count]);
            f.when(this, kind::WRAPPER, move |f| f.raise(count, kind::NUMBER));
            count
        }
        (Family::JQuery, "jquery" | "selector") => f.outside_text(),
        (Family::JQuery, "constructor") => f.of(kind::JQUERY_FUNCTION),
        (Family::JQuery, "prevObject") => {
            view(f, this, kind::PREVIOUS, kind::JQUERY | kind::PREVIOUS)
        }
        (Family::JQuery, "context") => f.with_nodes(kind::NODE, NodeTerm::Any),
        (Family::JQuery, "nodeType" | "then" | "hasOwnProperty" | "toString" | "valueOf") => {
            Cell::EMPTY
        }
        (_, name) if name.starts_with("@@") || name == "default" || name == "__esModule" => {
            Cell::EMPTY
        }
        // Hooks and other internals, or a plugin that was not read.
        (Family::JQueryFunction, name)
            if f.mention(name) < Some(Mention::Stored) || is_internal(name) =>
        {
            f.of(kind::FOREIGN)
        }
        (Family::JQuery, name) if f.mention(name) < Some(Mention::Literal) => f.of(kind::FOREIGN),
        _ => Cell::EMPTY,
    }
}

fn is_internal(name: &str) -> bool {
    name.ends_with("Hooks")
        || matches!(
            name,
            "event"
                | "expr"
                | "fx"
                | "easing"
                | "support"
                | "browser"
                | "ajaxSettings"
                | "Animation"
                | "Tween"
                | "guid"
                | "expando"
        )
}

/// A node that is stored in one jQuery object may be in any.
pub fn write(f: &mut Flow, property: Property, value: Cell) {
    if matches!(property.key, Key::Index(_) | Key::AnyIndex) {
        let nodes = f.nodes(value, kind::NODE);
        let stored = f.with_nodes(kind::JQUERY, NodeTerm::Select(nodes, Axis::Same, Filter::None));
        f.share(stored, Shared::StoredInJQuery);
    }
}
