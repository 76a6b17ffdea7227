//! Classes, attributes, properties, styles and data.

use super::selection::*;
use crate::web::dom::Action;
use crate::web::script::flow::{Call, Family, Flow, Key, Model, Shared, kind};
use crate::web::script::host::browser::edits::*;
use crate::web::script::host::browser::properties::set_attribute;
use crate::web::script::host::browser::views::{data_values, style_value};
use crate::web::script::host::language::array::leaves;
use crate::web::script::host::language::json;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Filter, NodeTerm};
use crate::web::text::Method;

/// The names that `prop` also takes for a property.
const PROPERTY_NAMES: [(&str, &str); 12] = [
    ("class", "className"),
    ("for", "htmlFor"),
    ("tabindex", "tabIndex"),
    ("readonly", "readOnly"),
    ("maxlength", "maxLength"),
    ("cellspacing", "cellSpacing"),
    ("cellpadding", "cellPadding"),
    ("rowspan", "rowSpan"),
    ("colspan", "colSpan"),
    ("usemap", "useMap"),
    ("frameborder", "frameBorder"),
    ("contenteditable", "contentEditable"),
];

/// `attr` gives these their own name as a value.
const FLAGS: [&str; 16] = [
    "checked",
    "selected",
    "async",
    "autofocus",
    "autoplay",
    "controls",
    "defer",
    "disabled",
    "hidden",
    "ismap",
    "loop",
    "multiple",
    "open",
    "readonly",
    "required",
    "scoped",
];

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "addClass" | "removeClass" | "toggleClass" => edit_classes,
        "hasClass" => |f, c| {
            let (nodes, class) = (this(f, c), f.arg(c, 0));
            let filter = Filter::Classes(f.text(class));
            f.with_nodes(kind::PRESENCE, NodeTerm::Select(nodes, Axis::Same, filter))
        },
        "attr" => |f, c| keyed(f, c, read_attribute, write_attribute_as_jquery),
        "prop" => |f, c| {
            keyed(
                f,
                c,
                |f, items, keys| {
                    let keys = property_names(f, keys);
                    f.load(items, keys)
                },
                |f, items, keys, values| {
                    let keys = property_names(f, keys);
                    f.store(items, keys, values);
                },
            )
        },
        "css" => |f, c| {
            keyed(
                f,
                c,
                |f, _, keys| {
                    let keys = leaves(f, keys);
                    let value = style_value(f, keys);
                    json::data(f, value)
                },
                |f, _, keys, values| {
                    let given = f.union([keys, values]);
                    let given = f.only(given, TEXTS);
                    f.share(given, Shared::StyleText);
                },
            )
        },
        "data" => data,
        "removeAttr" | "removeProp" => |f, c| {
            let (nodes, given, space) = (this(f, c), f.arg(c, 0), f.string(" "));
            let names = f.edit(Method::Split, given, &[space]);
            let names = f.elements(names);
            remove_attribute(f, nodes, names);
            if &*c.name == "removeProp" {
                let (items, undefined, keys) =
                    (items(f, c.this), f.of(kind::UNDEFINED), property_names(f, given));
                f.store(items, keys, undefined);
            }
            c.this
        },
        "val" => |f, c| {
            let ((reads, writes), given, items) = (modes(c, 0), f.arg(c, 0), items(f, c.this));
            if writes {
                let values = [computed(f, c, given, |f, item| f.get(item, "value")), f.string("")];
                let values = f.union(values);
                f.set(items, "value", values);
            }
            let value = reads.then(|| f.get(items, "value")).map(|it| json::data(f, it));
            f.union(value.into_iter().chain(writes.then_some(c.this)))
        },
        "serialize" | "serializeArray" => |f, _| {
            let outside = f.outside_text();
            json::data(f, outside)
        },
        "width" | "height" | "innerWidth" | "innerHeight" | "outerWidth" | "outerHeight"
        | "scrollTop" | "scrollLeft" | "offset" | "position" => |f, c| {
            let (given, number) = (f.arg(c, 0), f.of(kind::NUMBER | kind::NULLISH));
            computed(f, c, given, |f, _| f.of(kind::NUMBER | kind::FOREIGN));
            let is_point = matches!(&*c.name, "offset" | "position");
            let value =
                if is_point { f.record(&[("top", number), ("left", number)]) } else { number };
            let own = modes(c, 0).1.then_some(c.this);
            f.union([value, number].into_iter().chain(own))
        },
        "removeData" => |_, c| c.this,
        _ => return None,
    })
}

fn edit_classes(f: &mut Flow, c: &Call) -> Cell {
    let (nodes, given) = (this(f, c), f.arg(c, 0));
    let values = computed(f, c, given, |f, item| f.get(item, "className"));
    let values = leaves(f, values);
    let words = f.only(values, TEXTS);
    if &*c.name != "removeClass" {
        write_named(f, nodes, "class", words, Action::AddWords);
    }
    if &*c.name != "addClass" {
        write_named(f, nodes, "class", words, Action::RemoveWords);
        // Without a name it takes all the classes away.
        if modes(c, 0).0 || &*c.name == "toggleClass" {
            f.when(given, kind::UNDEFINED | kind::BOOLEAN, move |f| {
                let empty = f.string("");
                write_named(f, nodes, "class", empty, Action::Set);
            });
        }
    }
    c.this
}

/// A method that takes a key to read, or a key and a value or a map of them to write.
fn keyed(
    f: &mut Flow,
    c: &Call,
    read: fn(&mut Flow, Cell, Cell) -> Cell,
    write: fn(&mut Flow, Cell, Cell, Cell),
) -> Cell {
    let ([first, value], (reads, writes), items) = (f.args(c), modes(c, 1), items(f, c.this));
    let (keys, result, this) = (f.only(first, !kind::OBJECT), f.cell(), c.this);
    let set = move |f: &mut Flow, keys, value| {
        let call =
            Call { this, arguments: Default::default(), is_construct: false, name: "".into() };
        let values = computed(f, &call, value, move |f, item| read(f, item, keys));
        write(f, items, keys, values);
    };
    if writes {
        set(f, keys, value);
        f.flow(this, result);
    }
    if reads {
        f.when(first, !kind::OBJECT | if &*c.name == "css" { kind::OBJECT } else { 0 }, move |f| {
            let value = read(f, items, keys);
            f.flow(value, result);
            f.raise(result, kind::UNDEFINED);
        });
    }
    f.when(first, kind::OBJECT | kind::VAGUE | kind::DATASET, move |f| {
        if reads || f.kinds(first) & kind::OBJECT != 0 {
            f.each_property(first, true, move |f, property, value| set(f, property.cell, value));
            f.flow(this, result);
        }
    });
    result
}

fn property_names(f: &mut Flow, keys: Cell) -> Cell {
    let result = f.union([keys]);
    f.each_key(keys, move |f, property| {
        let Key::Name(name) = property.key else { return };
        if let Some((_, other)) = PROPERTY_NAMES.iter().find(|it| *it.0 == *f.spelling(name)) {
            let other = f.string(other);
            f.flow(other, result);
        }
    });
    result
}

/// The keys that may be those of flags.
fn flags(f: &mut Flow, keys: Cell) -> Cell {
    let result = f.cell();
    f.each_key(keys, move |f, property| match property.key {
        Key::Name(name) if !FLAGS.contains(&&*f.spelling(name).to_ascii_lowercase()) => {}
        _ => f.flow(property.cell, result),
    });
    result
}

fn read_attribute(f: &mut Flow, items: Cell, keys: Cell) -> Cell {
    let nodes = f.nodes(items, kind::NODE);
    let values = [attribute(f, nodes, keys), flags(f, keys)];
    f.union(values)
}

fn write_attribute_as_jquery(f: &mut Flow, items: Cell, keys: Cell, values: Cell) {
    let (nodes, present) = (f.nodes(items, kind::NODE), f.only(values, !kind::NULLISH));
    let values_or_names = [present, flags(f, keys)];
    let written = f.union(values_or_names);
    set_attribute(f, items, keys, written);
    f.when(values, kind::NULL | kind::FALSE | kind::VAGUE | kind::PRESENCE, move |f| {
        remove_attribute(f, nodes, keys)
    });
}

/// All elements share one object of data, with each key in both its spellings.
fn data(f: &mut Flow, c: &Call) -> Cell {
    fn store(f: &mut Flow) -> Cell {
        f.shared_with(Shared::JQueryData, |f| f.object(Family::Object))
    }
    fn attributes(f: &mut Flow, items: Cell, keys: Cell) -> Cell {
        let nodes = f.nodes(items, kind::NODE);
        let values = data_values(f, nodes, keys);
        json::parsed(f, values)
    }
    let ([first, value], items, store) = (f.args(c), items(f, c.this), store(f));
    let keys = f.only(first, TEXTS | kind::NUMBERS);
    let spellings = [keys, f.edited(Method::Camel, keys)];
    let (spellings, (reads, writes), mut parts) = (f.union(spellings), modes(c, 1), Vec::new());
    if writes {
        f.store(store, spellings, value);
    }
    if reads {
        let stored = f.load(store, spellings);
        parts.extend([stored, attributes(f, items, keys)]);
    }
    if modes(c, 0).0 {
        let any = f.outside_text();
        parts.extend([store, attributes(f, items, any)]);
    }
    let (maps, own, result) = (f.only(first, kind::OBJECT), c.this, f.union(parts));
    f.copy_properties(store, maps, true);
    f.when(if writes { own } else { maps }, !0, move |f| f.flow(own, result));
    result
}
