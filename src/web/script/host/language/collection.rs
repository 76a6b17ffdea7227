//! `Map`, `Set`, their weak kin, and `WeakRef`.
//!
//! A set keeps its members as items. A map keeps its pairs so, and its values in a table by key.

use super::array::{self, add_items};
use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Call, Family, Flow, Key, Model, kind};
use crate::web::script::solver::Cell;

const TABLE: &str = "@@table";
const PAIR: &str = "@@pair";

/// The new object, or for `super(…)` the receiver.
fn instance(f: &mut Flow, c: &Call, family: Family) -> Cell {
    if c.is_construct { f.object(family) } else { f.only(c.this, kind::OBJECT) }
}

pub fn construct_map(f: &mut Flow, c: &Call) -> Cell {
    let (map, given) = (instance(f, c, Family::Map), f.arg(c, 0));
    initialise_map(f, map);
    let pairs = f.items(given);
    let [key, value] =
        [0, 1].map(|position| f.integer(position)).map(|position| f.load(pairs, position));
    f.guarded(pairs, Test::Present, move |f| put(f, map, key, value));
    map
}

fn initialise_map(f: &mut Flow, map: Cell) {
    let (table, pair) = (f.bare_object(), f.array(&[Cell::EMPTY; 2].into(), 0));
    f.set(map, TABLE, table);
    f.set(map, PAIR, pair);
    add_items(f, map, pair);
}

pub fn construct_set(f: &mut Flow, c: &Call) -> Cell {
    let (set, given) = (instance(f, c, Family::Set), f.arg(c, 0));
    let members = if &*c.name == "WeakRef" { given } else { f.items(given) };
    add_items(f, set, members);
    set
}

/// Keys that are no strings share a place apart from those that are.
fn table_keys(f: &mut Flow, keys: Cell) -> Cell {
    let strings = f.only(keys, kind::STRINGS | kind::SYMBOL | kind::VAGUE);
    let result = f.union([strings]);
    f.when(keys, !(kind::STRINGS | kind::SYMBOL), move |f| f.raise(result, kind::NUMBER));
    result
}

fn put(f: &mut Flow, map: Cell, key: Cell, value: Cell) {
    let (table, pair, keys) = (f.get(map, TABLE), f.get(map, PAIR), table_keys(f, key));
    f.store(table, keys, value);
    f.store_property(pair, Key::Index(0).into(), key);
    f.store_property(pair, Key::Index(1).into(), value);
}

fn look_up(f: &mut Flow, map: Cell, key: Cell) -> Cell {
    let (table, keys) = (f.get(map, TABLE), table_keys(f, key));
    let value = f.load(table, keys);
    f.or(value, kind::UNDEFINED)
}

fn side(f: &mut Flow, map: Cell, position: i32) -> Cell {
    let (pair, position) = (f.get(map, PAIR), f.integer(position));
    let found = f.load(pair, position);
    f.filter(found, Test::Present)
}

pub fn map_method(name: &str) -> Option<Model> {
    Some(match name {
        "get" => |f, c| {
            let key = f.arg(c, 0);
            look_up(f, c.this, key)
        },
        "set" | "getOrInsert" | "getOrInsertComputed" => |f, c| {
            let [key, mut value] = f.args(c);
            if &*c.name == "getOrInsertComputed" {
                value = f.call_back(value, [key]);
            }
            put(f, c.this, key, value);
            if &*c.name == "set" { c.this } else { look_up(f, c.this, key) }
        },
        "keys" | "values" => |f, c| {
            let items = side(f, c.this, i32::from(&*c.name == "values"));
            f.array_of(items)
        },
        "forEach" => |f, c| {
            let ([callback, receiver], [key, value]) =
                (f.args(c), [0, 1].map(|it| side(f, c.this, it)));
            f.call(callback, receiver, [value, key, c.this]);
            f.of(kind::UNDEFINED)
        },
        "entries" | "@@iterator" => return array::method("values"),
        "has" | "delete" | "clear" => |f, _| f.of(kind::BOOLEAN | kind::UNDEFINED),
        _ => return None,
    })
}

pub fn set_method(name: &str) -> Option<Model> {
    Some(match name {
        "add" => |f, c| {
            let member = f.arg(c, 0);
            add_items(f, c.this, member);
            c.this
        },
        "deref" => return array::method("at"),
        "keys" | "values" | "@@iterator" => return array::method("values"),
        "entries" => |f, c| {
            let members = f.elements(c.this);
            let pair = f.array(&[members, members].into(), 0);
            f.array_of(pair)
        },
        "forEach" => |f, c| {
            let ([callback, receiver], members, this) = (f.args(c), f.elements(c.this), c.this);
            f.guarded(members, Test::Present, move |f| {
                _ = f.call(callback, receiver, [members, members, this])
            });
            f.of(kind::UNDEFINED)
        },
        "union" | "intersection" | "difference" | "symmetricDifference" => |f, c| {
            let (other, set) = (f.arg(c, 0), f.object(Family::Set));
            let both = f.union([c.this, other]);
            let members = f.items(both);
            add_items(f, set, members);
            set
        },
        "has" | "delete" | "clear" | "isSubsetOf" | "isSupersetOf" | "isDisjointFrom" => {
            |f, _| f.of(kind::BOOLEAN | kind::UNDEFINED)
        }
        _ => return None,
    })
}

/// `Object.groupBy` and `Map.groupBy`.
pub fn group_by(f: &mut Flow, c: &Call, family: Family) -> Cell {
    let [source, callback] = f.args(c);
    let (items, index, groups) = (f.items(source), f.of(kind::NUMBER), f.object(family));
    let (key, group) = (f.call_back(callback, [items, index]), f.array_of(items));
    if family == Family::Map {
        initialise_map(f, groups);
        put(f, groups, key, group);
    } else {
        f.store(groups, key, group);
    }
    groups
}
