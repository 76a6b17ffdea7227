//! The window's own members, and the interfaces that it names.

use super::edits::{element, insert_values, set_of, tagged, write_named};
use super::{document, events, foreign, methods, requests, storage};
use crate::web::dom::Action;
use crate::web::idl::{Interface, traits};
use crate::web::script::flow::{Call, Family, Flow, Model, kind};
use crate::web::script::host::language::function::evaluate;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Effect, NodeTerm};

/// Names by which libraries look for each other or for a module system. No browser defines them.
pub const NEVER_BUILT_IN: &[&str] = &[
    "$", "jQuery", "Zepto", "ender", "define", "require", "module", "exports", "global", "process",
    "Buffer", "Deno", "Bun",
];

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "setTimeout" | "setInterval" | "setImmediate" => |f, c| {
            let (callback, window, arguments) =
                (f.arg(c, 0), f.of(kind::WINDOW), f.skip_arguments(&c.arguments, 2));
            f.call(callback, window, arguments);
            let code = f.only(callback, kind::STRINGS);
            f.when(code, !0, move |f| _ = evaluate(f, code));
            f.of(kind::NUMBER)
        },
        "requestAnimationFrame" | "webkitRequestAnimationFrame" | "queueMicrotask" => |f, c| {
            let (callback, time) = (f.arg(c, 0), f.of(kind::NUMBER | kind::UNDEFINED));
            f.call_back(callback, [time]);
            time
        },
        "getComputedStyle" => |f, _| f.of(kind::STYLE),
        "addEventListener" | "attachEvent" => events::add_listener,
        "dispatchEvent" => events::dispatch,
        "removeEventListener" | "alert" => |f, _| f.of(kind::UNDEFINED),
        "open" => |f, _| {
            f.effect(Effect::ReachOtherWindow);
            f.of(kind::WINDOW | kind::NULL)
        },
        "fetch" => requests::fetch,
        "Response" => requests::construct_response,
        "URL" | "Request" => requests::construct_address,
        "Worker" | "SharedWorker" => requests::construct_worker,
        "IntersectionObserver"
        | "ResizeObserver"
        | "MutationObserver"
        | "WebKitMutationObserver" => events::construct_observer,
        "DocumentFragment" | "Document" => |f, _| f.with_nodes(kind::NODE, NodeTerm::Fragment),
        "Text" | "Comment" => methods::create_text,
        "Image" | "Audio" | "Option" => construct_element,
        _ if Interface::Window.member(name).is_some_and(|it| it.has_any(traits::METHOD)) => {
            |f, c| foreign::call(f, c, &[Interface::Window])
        }
        _ => match Interface::Global.member(name)?.alias {
            "Event" => events::construct,
            "" => return None,
            _ => |f, _| f.of(kind::UNDEFINED),
        },
    })
}

fn construct_element(f: &mut Flow, c: &Call) -> Cell {
    let (tag, attributes) = match &*c.name {
        "Image" => ("img", ["width", "height", ""]),
        "Audio" => ("audio", ["src", "preload", ""]),
        _ => ("option", ["", "value", "selected"]),
    };
    let made = element(f, tag);
    for (position, name) in attributes.into_iter().enumerate() {
        let values = [f.arg(c, position), f.string(if name == "preload" { "auto" } else { "" })];
        let values = f.union(values);
        match (name, position) {
            ("", 0) => insert_values(f, made, values),
            ("", _) => {}
            _ => write_named(f, made, name, values, Action::Set),
        }
    }
    f.with_nodes(kind::NODE, NodeTerm::Same(made))
}

/// The members of an interface that has a model, such as `Element.prototype`.
pub fn interface_member(f: &mut Flow, interface: &str, name: &str) -> Option<Cell> {
    let family = match Interface::Global.member(interface).map(|it| it.alias) {
        Some("Node") => Family::Node,
        Some("NodeList" | "HTMLCollection") => Family::NodeList,
        Some("DOMTokenList") => Family::ClassList,
        _ if matches!(interface, "Image" | "Audio" | "Option") => Family::Node,
        _ => Family::Foreign,
    };
    Some(match name {
        "prototype" if family == Family::Foreign => {
            let events = f.prototype(Family::Event);
            f.or(events, kind::FOREIGN)
        }
        "prototype" => f.prototype(family),
        "call" | "apply" | "bind" | "hasOwnProperty" | "toString" => return None,
        _ if name.starts_with(char::is_uppercase) => f.of(kind::NUMBER),
        "parse" if interface == "URL" => f.native(name, None, requests::construct_address),
        _ => f.native(name, None, document::foreign_method(name)?),
    })
}

/// The properties that lead to this document or to another window's.
pub fn read(f: &mut Flow, name: &str) -> Option<Cell> {
    if matches!(name, "parent" | "top" | "opener" | "frames" | "frameElement") {
        f.effect(Effect::ReachOtherWindow);
    }
    Some(match name {
        "parent" | "top" | "frames" => f.of(kind::WINDOW),
        "opener" => f.of(kind::WINDOW | kind::NULL),
        "frameElement" => {
            let any = set_of(f, NodeTerm::Any);
            let frames = tagged(f, any, Axis::Same, &["iframe", "frame", "object", "embed"]);
            f.with_nodes(kind::NODE | kind::NULL, NodeTerm::Same(frames))
        }
        _ => return None,
    })
}

/// The properties that are the same wherever they are read.
pub fn constant(f: &mut Flow, name: &str) -> Option<Cell> {
    Some(match name {
        "window" | "self" | "globalThis" => f.of(kind::WINDOW),
        "document" => f.with_nodes(kind::NODE, NodeTerm::Document),
        "localStorage" | "sessionStorage" => storage::storage(f),
        "event" => f.with_nodes(kind::EVENT, NodeTerm::Any),
        "parent" | "top" | "opener" | "frames" | "frameElement" => Cell::EMPTY,
        "EventTarget" => {
            let (class, nodes) =
                (f.native(name, None, foreign::construct), f.prototype(Family::Node));
            let prototype = f.or(nodes, kind::FOREIGN);
            f.set(class, "prototype", prototype);
            class
        }
        _ if Interface::Global.member(name).is_some() => f.of(kind::FOREIGN),
        _ => foreign::value_of(f, Interface::Window.member(name)?),
    })
}
