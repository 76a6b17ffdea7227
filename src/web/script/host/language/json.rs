//! JSON. Parsed data is one kind of value, which holds all the strings of its text at every depth.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::web::script::flow::{Flow, Model, Value, kind};
use crate::web::script::solver::Cell;
use crate::web::script::summary::TextTerm;
use crate::web::text::Method;

/// Past this many objects, the rest of what is serialised escapes.
const MAX_OBJECTS: usize = 300;

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "parse" => |f, c| {
            let [text, reviver] = f.args(c);
            let data = parsed(f, text);
            let result = f.union([data]);
            f.when(reviver, kind::FUNCTION | kind::UNKNOWN, move |f| {
                let revived = f.call(reviver, data, [data, result]);
                f.flow(revived, result);
                // What it gives takes the place of any part of the data.
                f.store(data, data, revived);
            });
            result
        },
        "stringify" => |f, c| {
            let [value, replacer] = f.args(c);
            let (strings, replaced) = (f.cell(), f.union([value]));
            let given = [strings, f.property_values(value), value];
            let given = f.union(given);
            f.when(replacer, kind::FUNCTION, move |f| {
                let returned = f.call(replacer, given, [strings, given]);
                f.flow(returned, replaced);
            });
            gather(f, replaced, strings, Rc::default());
            let strings = f.or(strings, kind::NUMBER);
            let words = TextTerm::Words(f.text(strings));
            f.with_text(kind::TEXT, words)
        },
        _ => return None,
    })
}

pub fn parsed(f: &mut Flow, text: Cell) -> Cell {
    let (strings, unknown) = (f.edited(Method::Json, text), f.only(text, kind::UNKNOWN));
    let data = data(f, strings);
    f.union([data, unknown])
}

/// Data whose strings are these.
pub fn data(f: &mut Flow, strings: Cell) -> Cell {
    let term = TextTerm::Same(f.text(strings));
    f.with_text(kind::DATA, term)
}

/// Adds the keys and primitive values at any depth to `strings`.
fn gather(f: &mut Flow, values: Cell, strings: Cell, seen: Rc<RefCell<FxHashSet<Value>>>) {
    let plain = f.only(
        values,
        (kind::PRIMITIVES | kind::VAGUE | kind::FOREIGN | kind::DATASET) & !kind::UNDEFINED,
    );
    f.flow(plain, strings);
    f.each(values, move |f, value| {
        if !matches!(value, Value::Object(_)) || !seen.borrow_mut().insert(value) {
            return;
        }
        let object = f.constant(value);
        if seen.borrow().len() > MAX_OBJECTS {
            f.escape(object);
            return f.raise(strings, kind::UNKNOWN);
        }
        let inner = [f.keys(object), f.property_values(object), f.call_named(object, "toJSON", [])];
        inner.into_iter().for_each(|inner| gather(f, inner, strings, Rc::clone(&seen)));
    });
}
