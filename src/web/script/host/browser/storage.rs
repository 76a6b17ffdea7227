//! `localStorage` and `sessionStorage`, which hand back what the site's own code has put in.

use super::foreign;
use crate::web::script::flow::{Flow, Key, Shared, kind};
use crate::web::script::solver::Cell;

/// One object stands for both, and has the items as its properties.
pub fn storage(f: &mut Flow) -> Cell {
    f.shared_with(Shared::Storage, |f| {
        let storage = f.bare_object();
        let get = f.function("getItem", move |f, c| {
            let key = f.arg(c, 0);
            let item = f.load(storage, key);
            let stored = f.only(item, kind::STRINGS | kind::VAGUE);
            let result = f.or(stored, kind::NULL);
            // What no script stores, some other page of the origin must have.
            f.unless(stored, move |f| {
                let outside = f.outside_text();
                f.flow(outside, result);
            });
            result
        });
        let set = f.function("setItem", move |f, c| {
            let [key, value] = f.args(c);
            let value = f.concat(&[value]);
            f.store(storage, key, value);
            f.of(kind::UNDEFINED)
        });
        let key = f.function("key", move |f, _| {
            let keys = [f.keys(storage), f.outside_text()];
            f.union(keys)
        });
        let (remove, length) =
            (f.function("removeItem", |f, _| f.of(kind::UNDEFINED)), f.of(kind::NUMBER));
        let members = f.record(&[
            ("getItem", get),
            ("setItem", set),
            ("key", key),
            ("removeItem", remove),
            ("clear", remove),
            ("length", length),
        ]);
        f.inherit(storage, members);
        keep_as_strings(f, storage);
        storage
    })
}

/// An assigned value is converted, and a `storage` event may tell of it.
fn keep_as_strings(f: &mut Flow, storage: Cell) {
    let stored = f.cell();
    f.each_property(storage, false, move |f, property, values| {
        let values = f.only(values, !(kind::FUNCTION | kind::UNDEFINED));
        f.flow(values, stored);
        [property.cell, values].into_iter().for_each(|it| foreign::give(f, it, 0));
        f.when(values, !(kind::STRINGS | kind::VAGUE), move |f| {
            let strings = f.concat(&[values]);
            f.store_property(storage, property, strings);
        });
    });
    f.unless(stored, move |f| {
        let outside = f.outside_text();
        f.store_property(storage, Key::Any.into(), outside);
    });
}
