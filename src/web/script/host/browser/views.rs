//! The objects through which scripts see nodes: lists, `classList`, `dataset`, attributes, styles.

use super::edits::*;
use super::foreign;
use super::methods::set_attribute_node;
use super::properties::{attribute_name, named_elements};
use crate::web::dom::Action;
use crate::web::idl::{Interface, traits};
use crate::web::script::flow::{Call, Family, Flow, Key, Model, Property, Shared, kind};
use crate::web::script::host::language::array;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Effect, Filter, NodeTerm, Nodes, TextTerm};
use crate::web::text::Method;

const TOKEN_LISTS: u32 = kind::CLASS_LIST | kind::TOKEN_LIST;

pub fn method(family: Family, name: &str) -> Option<Model> {
    Some(match (family, name) {
        (Family::NodeList, "item" | "namedItem") => |f, c| {
            let groups = if &*c.name == "item" { 0 } else { kind::NODE_LIST };
            view(f, c.this, kind::NODE_LIST, kind::NODE | kind::NULL | groups)
        },
        (Family::NodeList, "add" | "remove") => |f, c| {
            let option = f.arg(c, 0);
            change_options(f, option);
            f.of(kind::UNDEFINED)
        },
        (Family::ClassList | Family::TokenList, "add" | "remove" | "toggle" | "replace") => {
            edit_tokens
        }
        (Family::ClassList, "contains") => |f, c| {
            let (nodes, class) = (f.nodes(c.this, kind::CLASS_LIST), f.arg(c, 0));
            let filter = Filter::Classes(f.text(class));
            f.with_nodes(kind::PRESENCE, NodeTerm::Select(nodes, Axis::Same, filter))
        },
        (Family::TokenList, "contains" | "supports") => |f, _| f.of(kind::BOOLEAN),
        (Family::ClassList | Family::TokenList, "item" | "toString") => |f, c| {
            let tokens = tokens(f, c.this);
            f.or(tokens, kind::NULL)
        },
        (Family::Attributes, "item" | "getNamedItem" | "getNamedItemNS" | "cloneNode") => {
            |f, c| f.or(c.this, kind::NULL)
        }
        (
            Family::Attributes,
            "setNamedItem" | "setNamedItemNS" | "removeNamedItem" | "removeNamedItemNS",
        ) => |f, c| {
            let (owners, node) = (view(f, c.this, kind::ATTRIBUTES, kind::NODE), f.arg(c, 0));
            let nodes = f.nodes(owners, kind::NODE);
            let name = if c.name.ends_with("NS") {
                f.arg(c, 1)
            } else {
                f.only(node, kind::STRINGS | kind::VAGUE)
            };
            remove_attribute(f, nodes, name);
            set_attribute_node(f, owners, node);
            f.or(c.this, kind::NULL)
        },
        (Family::Style, "getPropertyValue" | "get" | "removeProperty") => |f, c| {
            // Only a computed style has what the stylesheets declare.
            let is_computed =
                &*c.name == "getPropertyValue" || f.mention("computedStyleMap").is_some();
            let name = if is_computed { f.arg(c, 0) } else { f.string("inline") };
            style_value(f, name)
        },
        (Family::Style, "setProperty" | "set" | "append") => |f, c| {
            let given = f.any_argument(&c.arguments, 0);
            let given = f.only(given, kind::STRINGS | kind::VAGUE);
            f.share(given, Shared::StyleText);
            f.of(kind::UNDEFINED)
        },
        (Family::Style, "item" | "getPropertyPriority" | "getAll" | "has" | "delete" | "clear") => {
            |f, _| {
                let any =
                    f.string(if f.mention("computedStyleMap").is_some() { "" } else { "inline" });
                let value = style_value(f, any);
                f.or(value, kind::FOREIGN | kind::BOOLEAN)
            }
        }
        (Family::NodeList | Family::ClassList | Family::TokenList, _) => {
            return array::borrowed(family, name);
        }
        _ => return None,
    })
}

/// The attributes behind the token lists among the values, each with the nodes.
fn lists(f: &mut Flow, this: Cell, callback: impl Fn(&mut Flow, Nodes, Cell) + Copy + 'static) {
    let apply = move |f: &mut Flow, kinds| {
        let (nodes, names) = (f.nodes(this, kinds), f.cell());
        let members = Interface::Node
            .members()
            .iter()
            .filter(|it| it.has_any(traits::TOKENS) && it.name != "classList");
        let mut all: Vec<String> =
            members.filter(|it| f.mention(it.name).is_some()).map(attribute_name).collect();
        if kinds == kind::CLASS_LIST {
            all = vec!["class".into()];
        }
        for name in all {
            let name = f.string(&name);
            f.flow(name, names);
        }
        callback(f, nodes, names);
    };
    f.when(this, kind::CLASS_LIST | kind::UNKNOWN, move |f| apply(f, kind::CLASS_LIST));
    f.when(this, kind::TOKEN_LIST, move |f| apply(f, kind::TOKEN_LIST));
}

fn edit_tokens(f: &mut Flow, c: &Call) -> Cell {
    let ([first, second], all) = (f.args(c), f.any_argument(&c.arguments, 0));
    let (added, removed) = match &*c.name {
        "add" => (Some(all), None),
        "remove" => (None, Some(all)),
        "toggle" => (Some(first), Some(first)),
        _ => (Some(second), Some(first)),
    };
    lists(f, c.this, move |f, nodes, names| {
        added
            .into_iter()
            .for_each(|words| write_attribute(f, nodes, names, words, Action::AddWords));
        removed
            .into_iter()
            .for_each(|words| write_attribute(f, nodes, names, words, Action::RemoveWords));
    });
    f.of(kind::BOOLEAN | kind::UNDEFINED)
}

pub fn tokens(f: &mut Flow, this: Cell) -> Cell {
    let (values, space) = (f.cell(), f.string(" "));
    lists(f, this, move |f, nodes, names| {
        let value = attribute(f, nodes, names);
        f.flow(value, values);
    });
    let words = f.edit(Method::Split, values, &[space]);
    let words = f.elements(words);
    f.union([values, words])
}

/// Controls that share a name are a list.
pub fn with_groups(f: &mut Flow, named: Cell) -> Cell {
    view(f, named, kind::NODE, kind::NODE | kind::NODE_LIST)
}

/// Changing a select's `options` changes the select, which the list does not know.
fn change_options(f: &mut Flow, options: Cell) {
    let any = set_of(f, NodeTerm::Any);
    let (selects, options) =
        (tagged(f, any, Axis::Same, &["select", "optgroup"]), f.nodes(options, kind::NODE));
    f.effect(Effect::Clear(selects));
    let options = tagged(f, options, Axis::Same, &["option", "optgroup"]);
    insert(f, selects, options);
}

pub fn style_value(f: &mut Flow, names: Cell) -> Cell {
    let strings = f.only(names, kind::STRINGS | kind::VAGUE);
    f.share(strings, Shared::StyleText);
    let (declared, written) = (TextTerm::Declared(f.text(strings)), f.shared(Shared::StyleText));
    let written = TextTerm::Same(f.text(written));
    let values =
        [f.with_text(kind::TEXT, declared), f.with_text(kind::TEXT, written), f.outside_text()];
    f.union(values)
}

fn data_attribute(f: &mut Flow, keys: Cell) -> Cell {
    let parts = [f.string("data-"), f.edited(Method::Kebab, keys)];
    f.concat(&parts)
}

/// The values of the nodes' `data-` attributes with these keys.
pub fn data_values(f: &mut Flow, nodes: Nodes, keys: Cell) -> Cell {
    let names = data_attribute(f, keys);
    attribute(f, nodes, names)
}

pub fn read(f: &mut Flow, family: Family, this: Cell, property: Property) -> Cell {
    let name = if let Key::Name(name) = property.key { Some(f.spelling(name)) } else { None };
    match (family, name.as_deref()) {
        (Family::Dataset, _) => {
            let nodes = f.nodes(this, kind::DATASET);
            data_values(f, nodes, property.cell)
        }
        (_, Some(name)) if method(family, name).is_some() || name.starts_with("@@") => Cell::EMPTY,
        (Family::NodeList, Some("length")) => view(f, this, kind::NODE_LIST, kind::PRESENCE),
        (Family::NodeList, Some("value")) => foreign::text(f),
        (Family::NodeList, Some(_)) => {
            let named = named_elements(f, property.cell);
            let (within, nodes) = (f.nodes(named, kind::NODE), f.nodes(this, kind::NODE_LIST));
            let named = f.with_nodes(
                kind::NODE,
                NodeTerm::Select(nodes, Axis::Same, Filter::Within(within)),
            );
            with_groups(f, named)
        }
        (Family::NodeList, None) => view(f, this, kind::NODE_LIST, kind::NODE),
        (_, Some("length")) => f.of(kind::NUMBER),
        (Family::ClassList | Family::TokenList, Some("value")) => tokens(f, this),
        (Family::ClassList | Family::TokenList, None) if property.key == Key::Any => {
            let edits = ["add", "remove", "toggle", "replace", "contains"].map(|it| {
                let lists = f.only(this, TOKEN_LISTS);
                f.get(lists, it)
            });
            let tokens = tokens(f, this);
            f.union(edits.into_iter().chain([tokens]))
        }
        (Family::ClassList | Family::TokenList, None) => tokens(f, this),
        (Family::Attributes, name) => {
            let nodes = f.nodes(this, kind::ATTRIBUTES);
            let names = f.with_text(kind::TEXT, TextTerm::AttributeNames(nodes));
            let value = attribute(f, nodes, names);
            let own = f.with_nodes(kind::ATTRIBUTES, NodeTerm::Same(nodes));
            match name {
                Some("name" | "nodeName" | "localName") => f.union([names, own]),
                Some("value" | "nodeValue" | "textContent" | "baseVal" | "animVal") => {
                    f.union([value, own])
                }
                Some("ownerElement") => f.with_nodes(kind::NODE, NodeTerm::Same(nodes)),
                _ => f.or(own, kind::TRUE),
            }
        }
        (Family::Style, _) => style_value(f, property.cell),
        _ => Cell::EMPTY,
    }
}

pub fn write(f: &mut Flow, family: Family, this: Cell, property: Property, value: Cell) {
    let name = if let Key::Name(name) = property.key { Some(f.spelling(name)) } else { None };
    match (family, name.as_deref()) {
        (Family::Dataset, _) => {
            let (nodes, names) = (f.nodes(this, kind::DATASET), data_attribute(f, property.cell));
            write_attribute(f, nodes, names, value, Action::Set);
        }
        (Family::ClassList | Family::TokenList, Some("value")) => {
            lists(f, this, move |f, nodes, names| {
                write_attribute(f, nodes, names, value, Action::Set)
            });
        }
        (Family::Attributes, Some("value" | "nodeValue" | "textContent" | "baseVal")) => {
            let nodes = f.nodes(this, kind::ATTRIBUTES);
            let names =
                [f.with_text(kind::TEXT, TextTerm::AttributeNames(nodes)), f.string("class")];
            let names = f.union(names);
            write_attribute(f, nodes, names, value, Action::Set);
        }
        (Family::NodeList, Some("length") | None) if f.mention("options").is_some() => {
            let made = element(f, "option");
            let made = f.with_nodes(kind::NODE, NodeTerm::Same(made));
            let options = if name.is_some() { made } else { value };
            change_options(f, options);
        }
        (Family::Style, _) => {
            let strings = f.only(value, kind::STRINGS | kind::VAGUE);
            f.share(strings, Shared::StyleText);
        }
        _ => {}
    }
}

pub fn delete_data(f: &mut Flow, this: Cell, keys: Cell) {
    let (nodes, names) = (f.nodes(this, kind::DATASET), data_attribute(f, keys));
    remove_attribute(f, nodes, names);
}

pub fn data_keys(f: &mut Flow, nodes: Nodes) -> Cell {
    let (names, start) =
        (f.with_text(kind::TEXT, TextTerm::AttributeNames(nodes)), f.integer("data-".len() as i32));
    let rests = f.edit(Method::Slice, names, &[start]);
    f.edited(Method::Camel, rests)
}
