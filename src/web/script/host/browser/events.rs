//! Events, observers and custom elements: the ways in which the browser calls a script.

use super::edits::{attribute, joined, one_of, set_of, step, text_in, view};
use super::foreign;
use crate::web::html::Namespace;
use crate::web::idl::{Interface, traits};
use crate::web::script::code::ir::{Mention, Test};
use crate::web::script::flow::{Arguments, Call, Family, Flow, Key, Model, Property, Shared, kind};
use crate::web::script::host::language::function::repeated;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Filter, NodeTerm, Nodes, TextTerm};

/// Calls the handlers wherever one of the nodes exists. `this` has any other receivers.
pub fn listen(f: &mut Flow, nodes: Nodes, this: Cell, handlers: Cell, extra: Option<Cell>) {
    let targets = f.with_nodes(kind::NODE, NodeTerm::WithClones(nodes));
    let this = f.union([targets, this]);
    f.guarded(this, Test::Present, move |f| {
        let own = view(f, targets, kind::NODE, kind::EVENT);
        let dispatched = f.shared(Shared::Dispatched);
        let arguments = Arguments { spread: extra, ..[f.union([own, dispatched])].into() };
        let returned = f.call(handlers, this, arguments.clone());
        if f.mention("triggerHandler").is_some() || extra.is_some() && f.mention("result").is_some()
        {
            f.share(returned, Shared::HandlerResults);
        }
        let objects = f.only(handlers, kind::OBJECT | kind::NODE);
        f.when(objects, !0, move |f| _ = f.call_named(objects, "handleEvent", arguments.clone()));
    });
}

/// `addEventListener` of a node or of the window.
pub fn add_listener(f: &mut Flow, c: &Call) -> Cell {
    let [types, handlers] = f.args(c);
    let nodes = f.nodes(c.this, kind::NODE);
    note_types(f, types);
    listen(f, nodes, Cell::EMPTY, handlers, None);
    // A bare call has no receiver.
    f.when(c.this, kind::WINDOW | kind::UNDEFINED, move |f| listen_at_window(f, handlers, None));
    f.of(kind::UNDEFINED)
}

pub fn listen_at_window(f: &mut Flow, handlers: Cell, extra: Option<Cell>) {
    let (document, window) = (set_of(f, NodeTerm::Document), f.of(kind::WINDOW));
    listen(f, document, window, handlers, extra);
}

pub fn note_types(f: &mut Flow, types: Cell) {
    let (events, types) = (f.prototype(Family::Event), f.only(types, kind::STRINGS | kind::VAGUE));
    let types = TextTerm::Words(f.text(types));
    let types = f.with_text(kind::TEXT, types);
    f.set(events, "type", types);
}

pub fn dispatch(f: &mut Flow, c: &Call) -> Cell {
    let event = f.arg(c, 0);
    let objects = f.only(event, kind::OBJECT);
    f.share(objects, Shared::Dispatched);
    f.share(objects, Shared::KeptValues);
    f.of(kind::BOOLEAN)
}

/// `new Event(type, init)` and its kin. All events share their properties.
pub fn construct(f: &mut Flow, c: &Call) -> Cell {
    let ([types, init], event) = (f.args(c), f.with_nodes(kind::EVENT, NodeTerm::Any));
    note_types(f, types);
    let targets = f.only(c.this, kind::OBJECT);
    let targets = f.union([event, targets]);
    f.copy_properties(targets, init, true);
    event
}

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "initCustomEvent" | "initEvent" => |f, c| {
            let [types, _, _, detail] = f.args(c);
            note_types(f, types);
            f.set(c.this, "detail", detail);
            f.of(kind::UNDEFINED)
        },
        "composedPath" => |f, _| {
            let path = f.with_nodes(kind::NODE | kind::WINDOW, NodeTerm::Any);
            f.array_of(path)
        },
        // These are jQuery's.
        "isDefaultPrevented" | "isPropagationStopped" | "isImmediatePropagationStopped" => {
            |f, _| f.of(kind::BOOLEAN)
        }
        _ if Interface::Event.member(name)?.has_any(traits::METHOD) => {
            |f, c| foreign::call(f, c, &[Interface::Event])
        }
        _ => return None,
    })
}

pub fn read(f: &mut Flow, this: Cell, property: Property) -> Cell {
    let Key::Name(name) = property.key else { return foreign::anything(f) };
    let (name, nodes) = (f.spelling(name), f.nodes(this, kind::EVENT));
    match (&*name, Interface::Event.member(&name)) {
        ("target" | "srcElement", _) => {
            let targets =
                f.with_nodes(kind::NODE, NodeTerm::Select(nodes, Axis::Subtree, Filter::None));
            f.or(targets, kind::NULL)
        }
        ("currentTarget", _) => f.with_nodes(kind::NODE | kind::NULL, NodeTerm::Same(nodes)),
        ("originalEvent", _) => f.with_nodes(kind::EVENT, NodeTerm::Same(nodes)),
        ("type", Some(member)) => one_of(f, member.values),
        ("detail", _) => f.of(kind::NUMBER | kind::NULL),
        ("data", _) if f.mention("message").max(f.mention("onmessage")).is_none() => {
            foreign::text(f)
        }
        ("result", _) => f.shared(Shared::HandlerResults),
        ("reason" | "error", _) => f.caught(),
        ("animationName" | "propertyName", _) => {
            let any = f.string("");
            let declared = TextTerm::Declared(f.text(any));
            let names = [f.with_text(kind::TEXT, declared), f.outside_text()];
            f.union(names)
        }
        ("pointerType", _) => one_of(f, &["mouse", "pen", "touch", ""]),
        ("newState" | "oldState", _) => one_of(f, &["open", "closed"]),
        (_, Some(member)) if member.has_any(traits::PROPERTY) => foreign::value_of(f, member),
        (_, Some(_)) => Cell::EMPTY,
        (_, None) if method(&name).is_some() => Cell::EMPTY,
        (_, None) => unlisted(f, &name),
    }
}

/// A property of a node or an event that no table lists. One that scripts name is their own.
pub fn unlisted(f: &mut Flow, name: &str) -> Cell {
    const VENDORS: [&str; 4] = ["webkit", "moz", "ms", "original"];
    let is_own =
        f.mention(name) > Some(Mention::Read) && !VENDORS.iter().any(|it| name.starts_with(it));
    let is_inherited = name.starts_with("@@")
        || matches!(name, "hasOwnProperty" | "toString" | "valueOf" | "then" | "jquery");
    if is_own || is_inherited {
        f.of(kind::UNDEFINED | if is_own { kind::TRUE } else { 0 })
    } else {
        foreign::anything(f)
    }
}

/// `IntersectionObserver`, `ResizeObserver` and `MutationObserver`.
pub fn construct_observer(f: &mut Flow, c: &Call) -> Cell {
    let (callback, observed, opaque) = (f.arg(c, 0), f.cell(), f.of(kind::FOREIGN));
    let mut nodes = f.nodes(observed, kind::NODE);
    let mut properties = Vec::new();
    if c.name.ends_with("MutationObserver") {
        let inside = step(f, nodes, Axis::Subtree);
        let (texts, names) =
            (text_in(f, inside), f.with_text(kind::TEXT, TextTerm::AttributeNames(inside)));
        nodes = joined(f, [inside, texts]);
        let (list, node) = (
            f.with_nodes(kind::NODE_LIST, NodeTerm::Same(nodes)),
            f.with_nodes(kind::NODE | kind::NULL, NodeTerm::Same(nodes)),
        );
        let old = [
            attribute(f, nodes, names),
            f.with_text(kind::TEXT | kind::NULL, TextTerm::Content(nodes)),
        ];
        let (old, change) =
            (f.union(old), one_of(f, &["attributes", "childList", "characterData"]));
        properties.extend([
            ("addedNodes", list),
            ("removedNodes", list),
            ("previousSibling", node),
            ("nextSibling", node),
        ]);
        properties.extend([
            ("attributeName", f.or(names, kind::NULL)),
            ("oldValue", old),
            ("type", change),
        ]);
    }
    properties.push(("target", f.with_nodes(kind::NODE, NodeTerm::Same(nodes))));
    let entry = f.record(&properties);
    let (entries, observe) = (f.array_of(entry), f.resolver(observed));
    let (take, ignore) = (
        f.function("takeRecords", move |_, _| entries),
        f.function("disconnect", |f, _| f.of(kind::UNDEFINED)),
    );
    let observer = f.record(&[
        ("observe", observe),
        ("takeRecords", take),
        ("unobserve", ignore),
        ("disconnect", ignore),
    ]);
    let heirs = f.only(c.this, kind::OBJECT);
    [(entry, opaque), (observer, opaque), (heirs, observer)]
        .into_iter()
        .for_each(|it| f.inherit(it.0, it.1));
    f.guarded(observed, Test::Present, move |f| {
        _ = f.call(callback, observer, [entries, observer])
    });
    observer
}

/// `customElements.define`. The class's members become those of every node.
pub fn define_element(f: &mut Flow, c: &Call) -> Cell {
    let [name, class, options] = f.args(c);
    let (base, any) = (f.get(options, "extends"), set_of(f, NodeTerm::Any));
    let tags = f.union([name, base]);
    let tags = f.only(tags, kind::STRINGS | kind::VAGUE);
    f.define_custom_elements(class, tags);
    f.when(class, kind::UNKNOWN, move |f| {
        let term = NodeTerm::Element(f.text(tags), Namespace::Html);
        let made = f.with_nodes(kind::NODE, term);
        f.escape(made);
    });
    let (nodes, prototype) = (f.prototype(Family::Node), f.get(class, "prototype"));
    f.inherit(nodes, prototype);
    let filter = Filter::Tag(f.text(tags));
    let elements = f.with_nodes(kind::NODE, NodeTerm::Select(any, Axis::Same, filter));
    f.guarded(elements, Test::Present, move |f| {
        f.call(class, elements, []);
        let (own, observed) = (f.nodes(elements, kind::NODE), f.get(class, "observedAttributes"));
        let names = f.items(observed);
        let value = attribute(f, own, names);
        let (value, given) = (f.or(value, kind::NULL), foreign::anything(f));
        const CALLBACKS: [&str; 8] = [
            "connected",
            "disconnected",
            "connectedMove",
            "adopted",
            "formAssociated",
            "formDisabled",
            "formReset",
            "formStateRestore",
        ];
        for callback in CALLBACKS {
            let (method, arguments) =
                (f.get(prototype, &format!("{callback}Callback")), repeated(f, given));
            f.call(method, elements, arguments);
        }
        let changed = f.get(prototype, "attributeChangedCallback");
        f.call(changed, elements, [names, value, value]);
    });
    f.share(class, Shared::KeptValues);
    f.of(kind::UNDEFINED)
}
