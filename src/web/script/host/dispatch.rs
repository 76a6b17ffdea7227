//! Finding the model for each thing that the flow asks of its host.

use rustc_hash::FxHashSet;

use super::browser::edits::{attribute, attribute_named, one_of, set_of, write_attribute};
use super::browser::{document, events, foreign, methods, properties, requests, views, window};
use super::jquery;
use super::language::{array, global, string};
use crate::web::dom::Action;
use crate::web::idl::{Interface, traits};
use crate::web::script::code::ir::{Intrinsic, Mention};
use crate::web::script::flow::{
    Call, Family, Flow, Host, Key, Model, Property, RequestKind, Shared, Value, kind,
};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Effect, NodeTerm, TextTerm};

/// The keys of a `ValidityState`, which is the one object of the host's that scripts go through.
const VALIDITY: &[&str] = &[
    "valueMissing",
    "typeMismatch",
    "patternMismatch",
    "tooLong",
    "tooShort",
    "rangeUnderflow",
    "rangeOverflow",
    "stepMismatch",
    "badInput",
    "customError",
    "valid",
];

pub struct Browser {
    /// The values of `id` and `name` in the site's markup, which make properties.
    pub element_names: FxHashSet<Box<str>>,
}

fn method(family: Family, name: &str) -> Option<Model> {
    match family {
        Family::Node => methods::method(name),
        Family::Event => events::method(name),
        Family::Foreign => document::foreign_method(name),
        Family::Window => window::method(name),
        Family::JQuery | Family::JQueryFunction | Family::Deferred => jquery::method(family, name),
        Family::NodeList
        | Family::ClassList
        | Family::TokenList
        | Family::Attributes
        | Family::Style => views::method(family, name),
        Family::Data if string::method(name).is_some() && array::method(name).is_some() => {
            Some(|f, c| {
                let models = [string::method(&c.name), array::method(&c.name)];
                let results: Vec<Cell> =
                    models.into_iter().flatten().map(|model| model(f, c)).collect();
                f.union(results)
            })
        }
        Family::Data => string::method(name)
            .or_else(|| array::method(name))
            .or_else(|| string::number_method(name)),
        _ => global::method(family, name),
    }
}

/// A variable often holds several kinds of value, of which only some have the method that is called.
fn is_library_method(name: &str) -> bool {
    [Family::String, Family::Array, Family::Promise, Family::JQuery]
        .iter()
        .any(|&it| method(it, name).is_some())
}

/// Whether it is a member of nodes that no library's object would have.
fn is_only_of_nodes(name: &str) -> bool {
    let is_search = name.starts_with("querySelector") || name.ends_with("Attribute");
    Interface::Node.member(name).is_some_and(|it| {
        is_search
            || it.has_any(traits::NODE | traits::LIST | traits::TOKENS)
                && !it.has_any(traits::METHOD)
                && name.contains(char::is_uppercase)
    })
}

impl Browser {
    fn global(&self, f: &mut Flow, name: &str) -> Option<Cell> {
        if let Some(known) = global::global(f, name) {
            return Some(known);
        }
        if let Some(model) = window::method(name) {
            let interface = Interface::Global
                .member(name)
                .map(|it| it.name)
                .or(name.starts_with(char::is_uppercase).then_some("Image"));
            return Some(f.native(name, interface.map(Family::Static), model));
        }
        if global::OPAQUE.contains(&name) && name != "Intl" {
            let class = f.native(name, None, foreign::construct);
            let (opaque, members) = (f.of(kind::FOREIGN), f.prototype(Family::Foreign));
            f.set(class, "prototype", opaque);
            f.inherit(class, members);
            f.inherit(class, opaque);
            return Some(class);
        }
        // A variable often holds the window beside the nodes or lists whose members are read.
        let is_another_kinds = self.knows(Family::Node, name)
            || self.knows(Family::Event, name)
            || string::method(name).or(array::method(name)).is_some();
        let named = self.element_names.contains(name)
            || !is_another_kinds && f.mention(name) < Some(Mention::Global);
        let key = f.string(name);
        let elements = (named && !window::NEVER_BUILT_IN.contains(&name))
            .then(|| properties::named_elements(f, key));
        if let Some(listed) = window::constant(f, name) {
            return Some(f.union(
                [listed].into_iter().chain(elements.filter(|_| self.element_names.contains(name))),
            ));
        }
        let unlisted = match f.mention(name) {
            _ if window::NEVER_BUILT_IN.contains(&name)
                || global::method(Family::Object, name).is_some() =>
            {
                return None;
            }
            _ if name.starts_with("@@") => return None,
            _ if is_another_kinds => Cell::EMPTY,
            Some(Mention::Global) => Cell::EMPTY,
            _ if self.element_names.contains(name) => Cell::EMPTY,
            Some(Mention::Stored) if !name.starts_with("webkit") => f.of(kind::TRUE),
            _ => f.of(kind::FOREIGN),
        };
        Some(f.union([unlisted].into_iter().chain(elements)))
    }

    fn read_window(&self, f: &mut Flow, property: Property) -> Cell {
        match property.key {
            Key::Name(name) => window::read(f, &f.spelling(name)).unwrap_or(Cell::EMPTY),
            Key::Any => {
                let own = f.of(kind::WINDOW);
                let names = f.named_members(Family::Window).into_iter().map(|it| it.cell);
                // A library that lists these among its words is not about to run code.
                let is_harmless = |f: &Flow, cell| !matches!(*f.values(cell), [Value::String(name)] if matches!(&*f.spelling(name), "eval" | "Function"));
                let names: Vec<Cell> = names.filter(|&it| is_harmless(f, it)).collect();
                let mut values: Vec<Cell> =
                    names.into_iter().map(|name| f.load(own, name)).collect();
                values.extend([properties::named_elements(f, property.cell), f.of(kind::FOREIGN)]);
                f.union(values)
            }
            _ => {
                f.effect(Effect::ReachOtherWindow);
                f.of(kind::WINDOW)
            }
        }
    }

    /// A name inside `with`, or in a handler attribute, which also has the document in its scope.
    fn scoped(&self, f: &mut Flow, objects: Cell, key: Cell) -> Cell {
        let is_member = matches!(*f.values(key), [Value::String(name)] if self.knows(Family::Node, &f.spelling(name)) || f.mention(&f.spelling(name)) == Some(Mention::Stored));
        let objects = f.only(objects, if is_member { !0 } else { !(kind::NODE | kind::SCRIPT) });
        let (own, scopes) = (f.load(objects, key), f.cell());
        if matches!(*f.values(key), [Value::String(name)] if matches!(&*f.spelling(name), "body" | "forms" | "images" | "links" | "write"))
        {
            let document = f.with_nodes(kind::NODE, NodeTerm::Document);
            f.flow(document, scopes);
        }
        let outer = f.load(scopes, key);
        let found = f.union([own, outer]);
        f.only(found, !kind::UNDEFINED)
    }
}

impl Host for Browser {
    fn member(&self, f: &mut Flow, family: Family, name: &str) -> Option<Cell> {
        match (family, method(family, name)) {
            (Family::Window, _) => self.global(f, name),
            (_, Some(model)) => Some(f.native(name, None, model)),
            (Family::Static(own), None) if !global::is_global(own) => {
                window::interface_member(f, own, name)
            }
            (_, None) => global::constant(f, family, name).or_else(|| {
                // A method that the language has gained since is one of the host's.
                let is_new = matches!(
                    family,
                    Family::Static(_) | Family::Array | Family::String | Family::Map | Family::Set
                ) && f.mention(name) == Some(Mention::Read)
                    && !matches!(name, "then" | "toJSON" | "jquery")
                    && Interface::Node.member(name).is_none()
                    && !is_library_method(name)
                    && [Family::Object, Family::Function]
                        .iter()
                        .all(|&it| global::method(it, name).is_none());
                is_new.then(|| f.native(name, None, unlisted_method))
            }),
        }
    }

    fn knows(&self, family: Family, name: &str) -> bool {
        method(family, name).is_some()
            && (family != Family::Foreign
                || !foreign::is_method(name) && array::method(name).is_none()
                || KEPT_FOREIGN.contains(&name))
            || match family {
                Family::Node => Interface::Node.member(name).is_some(),
                Family::Event => Interface::Event.member(name).is_some(),
                Family::Window => {
                    global::is_global(name)
                        || [Interface::Window, Interface::Global]
                            .iter()
                            .any(|it| it.member(name).is_some())
                }
                Family::Foreign => name.starts_with("response"),
                Family::JQueryFunction => name == "fn",
                _ => false,
            }
    }

    fn read(&self, f: &mut Flow, family: Family, this: Cell, property: Property) -> Cell {
        let name = if let Key::Name(name) = property.key { Some(f.spelling(name)) } else { None };
        let is_another_kinds = |name: &str| {
            let is_of_nodes = || family == Family::JQuery && Interface::Node.member(name).is_some();
            !self.knows(family, name)
                && !self.element_names.contains(name)
                && !matches!(name, "length" | "data" | "error" | "toString")
                && (is_library_method(name) || is_of_nodes())
        };
        match family {
            Family::Node | Family::Event | Family::JQuery
                if name.as_deref().is_some_and(is_another_kinds) =>
            {
                f.of(kind::UNDEFINED)
            }
            Family::Node => {
                let value = properties::read(f, this, property);
                // A form's controls hide its own members.
                let is_named = name.is_some_and(|it| self.element_names.contains(&*it));
                let named = is_named
                    .then(|| properties::named_elements(f, property.cell))
                    .map(|it| views::with_groups(f, it));
                named.map_or(value, |named| f.union([value, named]))
            }
            Family::Window => self.read_window(f, property),
            Family::Event => events::read(f, this, property),
            Family::Foreign => match name.as_deref() {
                Some(name) if let Some(body) = requests::read(f, name) => body,
                // Whatever may be a node has that kind beside this one.
                Some("jquery" | "nodeType") => f.of(kind::UNDEFINED),
                Some(name) if foreign::members(name).next().is_none() && is_only_of_nodes(name) => {
                    f.of(kind::UNDEFINED)
                }
                Some(name)
                    if document::foreign_method(name).is_some()
                        && foreign::members(name).next().is_none() =>
                {
                    Cell::EMPTY
                }
                _ => foreign::read(f, property),
            },
            Family::JQuery | Family::JQueryFunction => jquery::read(f, family, this, property),
            Family::Data if name.as_deref() == Some("length") => f.of(kind::NUMBER),
            Family::Data => f.only(this, kind::DATA),
            Family::String => string::read(f, this, property),
            Family::Number | Family::Pattern | Family::Promise => {
                string::read_other(f, family, this, property)
            }
            _ => views::read(f, family, this, property),
        }
    }

    fn write(&self, f: &mut Flow, family: Family, this: Cell, property: Property, value: Cell) {
        match (family, property.key) {
            (Family::Node, _) => properties::write(f, this, property, value),
            (Family::Foreign, _) => foreign::write(f, property, value),
            (Family::JQuery, _) => jquery::write(f, property, value),
            (Family::Window, Key::Name(name)) if &*f.spelling(name) == "name" => {
                foreign::give(f, value, 0)
            }
            (Family::Window, Key::Name(name))
                if !f.spelling(name).starts_with("on")
                    || Interface::Window.member(&f.spelling(name)).is_none() => {}
            (Family::Window, Key::Name(name)) => {
                // This one is given the message, the place and what was thrown.
                let extra = (&*f.spelling(name) == "onerror").then(|| {
                    let given = [foreign::text(f), f.of(kind::NUMBER), f.caught()];
                    let given = f.union(given);
                    f.array_of(given)
                });
                events::listen_at_window(f, value, extra);
            }
            _ => views::write(f, family, this, property, value),
        }
    }

    fn delete(&self, f: &mut Flow, family: Family, this: Cell, key: Cell) {
        if family == Family::Dataset {
            views::delete_data(f, this, key);
        }
    }

    fn keys(&self, f: &mut Flow, family: Family, this: Cell) -> Cell {
        let number = f.of(kind::NUMBER);
        match family {
            Family::Dataset => {
                let nodes = f.nodes(this, kind::DATASET);
                views::data_keys(f, nodes)
            }
            Family::Number | Family::Pattern | Family::Promise => Cell::EMPTY,
            Family::Data => {
                let keys = [f.only(this, kind::DATA), number];
                let keys = f.union(keys);
                f.concat(&[keys])
            }
            Family::Foreign | Family::Event | Family::Node | Family::Window | Family::Style => {
                let keys = [foreign::text(f), one_of(f, VALIDITY), f.concat(&[number])];
                f.union(keys)
            }
            _ => f.concat(&[number]),
        }
    }

    fn to_text(&self, f: &mut Flow, family: Family, this: Cell) -> Cell {
        match family {
            Family::ClassList | Family::TokenList => views::tokens(f, this),
            Family::Pattern => f.pattern_sources(this),
            Family::Foreign => foreign::text(f),
            Family::Node => {
                let nodes = f.nodes(this, kind::NODE);
                let texts = [attribute_named(f, nodes, "href"), f.string("[object HTMLElement]")];
                f.union(texts)
            }
            _ => f.string("[object Object]"),
        }
    }

    fn call(&self, f: &mut Flow, family: Family, call: &Call) -> Cell {
        if family == Family::JQueryFunction {
            jquery::call(f, call)
        } else {
            foreign::call(f, call, &[])
        }
    }

    fn escaped(&self, f: &mut Flow, family: Family) {
        let unknown = f.of(kind::UNKNOWN);
        match family {
            Family::Foreign => {
                let kept = [f.shared(Shared::KeptText), f.shared(Shared::KeptValues)];
                kept.into_iter().for_each(|it| f.escape(it));
                f.share(unknown, Shared::KeptText);
                f.share(unknown, Shared::KeptValues);
                // A form's data and the address come from the site's own markup.
                if f.mention("FormData").max(f.mention("hash")).is_some() {
                    let nodes = set_of(f, NodeTerm::Any);
                    let markup = f.with_text(kind::TEXT, TextTerm::Markup { nodes, outer: true });
                    f.escape(markup);
                }
                if f.mention("validity").is_some() {
                    let keys = one_of(f, VALIDITY);
                    f.escape(keys);
                }
            }
            Family::Dataset | Family::Attributes => {
                let (any, key) =
                    (set_of(f, NodeTerm::Any), Property { key: Key::Any, cell: unknown });
                let (names, value) = (
                    f.with_text(kind::TEXT, TextTerm::AttributeNames(any)),
                    self.read(f, family, unknown, key),
                );
                [names, value].into_iter().for_each(|it| f.escape(it));
                if family == Family::Dataset {
                    views::write(f, family, unknown, key, unknown);
                    views::delete_data(f, unknown, unknown);
                } else {
                    let values = attribute(f, any, names);
                    f.escape(values);
                    write_attribute(f, any, names, unknown, Action::Set);
                }
            }
            Family::JQueryFunction => {
                let jquery = f.of(kind::JQUERY_FUNCTION);
                let selection = f.call_back(jquery, [unknown, unknown]);
                f.escape(selection);
            }
            Family::ClassList => {
                let classes = views::tokens(f, unknown);
                f.escape(classes);
            }
            // Each of these leads to the document.
            Family::NodeList | Family::Event | Family::JQuery | Family::Window => {
                let node = f.of(kind::NODE);
                f.escape(node);
            }
            _ => {}
        }
    }

    fn intrinsic(&self, f: &mut Flow, which: Intrinsic, operands: &[Cell]) -> Cell {
        match (which, operands) {
            (Intrinsic::OwnClasses, &[objects]) => {
                let (nodes, others) =
                    (f.nodes(objects, kind::NODE), f.only(objects, !(kind::NODE | kind::SCRIPT)));
                let classes = [
                    f.with_text(kind::TEXT, TextTerm::OwnClasses(nodes)),
                    f.get(others, "className"),
                ];
                f.union(classes)
            }
            (Intrinsic::Scoped, &[objects, key]) => self.scoped(f, objects, key),
            (Intrinsic::Import, &[specifier]) => f.request(RequestKind::StaticImport, specifier),
            (Intrinsic::ImportLater, &[specifier]) => {
                let namespace = f.request(RequestKind::DynamicImport, specifier);
                f.or(namespace, kind::PROMISE)
            }
            (Intrinsic::JQuery, _) => jquery::install(f),
            _ => f.of(kind::FOREIGN),
        }
    }
}

/// The methods of objects without a model that still have effects of their own when they are unknown.
const KEPT_FOREIGN: &[&str] = &[
    "parseFromString",
    "createContextualFragment",
    "selectNode",
    "selectNodeContents",
    "setStart",
    "setEnd",
    "setStartBefore",
    "setStartAfter",
    "setEndBefore",
    "setEndAfter",
    "getRangeAt",
    "insertNode",
    "surroundContents",
    "extractContents",
    "deleteContents",
    "cloneContents",
    "define",
    "open",
    "serializeToString",
];

/// The receiver's items go to the host with the arguments, and may come back or be replaced.
fn unlisted_method(f: &mut Flow, c: &Call) -> Cell {
    let (items, lists) = (f.elements(c.this), f.only(c.this, kind::OBJECT));
    let given = [items, c.this, f.any_argument(&c.arguments, 0)];
    let given = f.union(given);
    let result = foreign::call(
        f,
        &Call { this: Cell::EMPTY, arguments: [given].into(), name: "".into(), ..*c },
        &[],
    );
    array::add_items(f, lists, result);
    result
}
