//! `Object`, `Reflect` and `Proxy`.

use super::collection::group_by;
use super::function::spread;
use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Call, Family, Flow, Model, kind};
use crate::web::script::solver::Cell;
use crate::web::script::summary::TextTerm;

const TAGS: &[&str] = &[
    "[object Object]",
    "[object Array]",
    "[object Function]",
    "[object String]",
    "[object Number]",
    "[object Boolean]",
    "[object Null]",
    "[object Undefined]",
    "[object Date]",
    "[object RegExp]",
    "[object Error]",
    "[object Symbol]",
    "[object Map]",
    "[object Set]",
    "[object Promise]",
];

/// The methods of `Object.prototype`.
pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "hasOwnProperty" | "isPrototypeOf" | "propertyIsEnumerable" => |f, _| f.of(kind::BOOLEAN),
        "valueOf" => |_, c| c.this,
        "toString" | "toLocaleString" => |f, _| f.with_text(kind::TEXT, TextTerm::OneOf(TAGS)),
        "__defineGetter__" | "__defineSetter__" => |f, c| {
            let [key, function] = f.args(c);
            f.define_accessor(c.this, key, function, &*c.name == "__defineSetter__");
            f.of(kind::UNDEFINED)
        },
        "__lookupGetter__" | "__lookupSetter__" => |f, c| {
            let key = f.arg(c, 0);
            let descriptor = describe(f, c.this, key);
            f.get(descriptor, if &*c.name == "__lookupGetter__" { "get" } else { "set" })
        },
        _ => return None,
    })
}

pub fn static_method(name: &str) -> Option<Model> {
    Some(match name {
        "assign" => |f, c| {
            let (target, sources) = (f.arg(c, 0), f.any_argument(&c.arguments, 1));
            f.copy_properties(target, sources, false);
            target
        },
        "create" => |f, c| {
            let ([prototype, descriptors], object) = (f.args(c), f.bare_object());
            f.inherit(object, prototype);
            define_all(f, object, descriptors)
        },
        "defineProperty" => |f, c| {
            let [object, key, descriptor] = f.args(c);
            define(f, object, key, descriptor);
            object
        },
        "defineProperties" => |f, c| {
            let [object, descriptors] = f.args(c);
            define_all(f, object, descriptors)
        },
        "getOwnPropertyDescriptor" => |f, c| {
            let [object, key] = f.args(c);
            let descriptor = describe(f, object, key);
            f.or(descriptor, kind::UNDEFINED)
        },
        "getOwnPropertyDescriptors" => |f, c| {
            let (object, descriptors) = (f.arg(c, 0), f.object(Family::Object));
            f.each_property(object, false, move |f, property, value| {
                let descriptor = f.record(&[("value", value)]);
                f.store_property(descriptors, property, descriptor);
            });
            descriptors
        },
        "keys" | "getOwnPropertyNames" | "ownKeys" | "getOwnPropertySymbols" => |f, c| {
            let object = f.arg(c, 0);
            let mut keys = f.keys(object);
            if &*c.name == "getOwnPropertySymbols" {
                keys = f.only(keys, kind::SYMBOL | kind::UNKNOWN);
            }
            f.array_of(keys)
        },
        "values" => |f, c| {
            let object = f.arg(c, 0);
            let values = f.property_values(object);
            f.array_of(values)
        },
        "entries" => entries,
        "fromEntries" => |f, c| {
            let (list, object) = (f.arg(c, 0), f.object(Family::Object));
            let (pairs, positions) = (f.items(list), [0, 1].map(|it| f.integer(it)));
            f.watch(pairs, move |f, news| {
                let mut each: Vec<Cell> =
                    news.values.iter().map(|&pair| f.constant(pair)).collect();
                each.extend(news.starts(!kind::TOKENS).then(|| f.only(pairs, !kind::TOKENS)));
                for pair in each {
                    let [key, value] = positions.map(|position| f.load(pair, position));
                    f.store(object, key, value);
                }
            });
            object
        },
        "getPrototypeOf" => |f, c| {
            let object = f.arg(c, 0);
            f.prototypes(object)
        },
        "setPrototypeOf" => |f, c| {
            let [object, prototype] = f.args(c);
            f.inherit(object, prototype);
            object
        },
        "groupBy" => |f, c| group_by(f, c, Family::Object),
        "freeze" | "seal" | "preventExtensions" => |f, c| f.arg(c, 0),
        "is" | "hasOwn" | "isFrozen" | "isSealed" | "isExtensible" => |f, _| f.of(kind::BOOLEAN),
        _ => return None,
    })
}

pub fn reflect_method(name: &str) -> Option<Model> {
    Some(match name {
        "get" => |f, c| {
            let [object, key] = f.args(c);
            f.load(object, key)
        },
        "set" => |f, c| {
            let [object, key, value, receiver] = f.args(c);
            let objects = f.union([object, receiver]);
            f.store(objects, key, value);
            f.of(kind::BOOLEAN)
        },
        "deleteProperty" => |f, c| {
            let [object, key] = f.args(c);
            f.delete(object, key);
            f.of(kind::BOOLEAN)
        },
        "apply" => |f, c| {
            let [function, this, list] = f.args(c);
            f.call(function, this, spread(list))
        },
        "construct" => |f, c| {
            let [constructor, list, class] = f.args(c);
            let (object, classes) = (f.bare_object(), f.union([constructor, class]));
            let prototype = f.get(classes, "prototype");
            f.inherit(object, prototype);
            let returned = f.call(constructor, object, spread(list));
            let (returned, made) =
                (f.only(returned, !kind::PRIMITIVES), f.custom_instances(classes));
            f.union([object, returned, made])
        },
        "has" => |f, _| f.of(kind::BOOLEAN),
        _ => return static_method(name),
    })
}

/// A proxy's traps are not followed: they and the target escape, and the proxy is unknown.
pub fn proxy(f: &mut Flow, c: &Call) -> Cell {
    f.note_proxy();
    f.call_unknown(Cell::EMPTY, &c.arguments)
}

fn entries(f: &mut Flow, c: &Call) -> Cell {
    let object = f.arg(c, 0);
    let pair = [f.keys(object), f.property_values(object)];
    let (pair, keys) = (f.array(&pair.into(), 0), pair[0]);
    let pairs = f.cell();
    f.when(keys, !0, move |f| f.flow(pair, pairs));
    f.array_of(pairs)
}

fn define(f: &mut Flow, objects: Cell, keys: Cell, descriptor: Cell) {
    let value = f.get(descriptor, "value");
    let value = f.filter(value, Test::Defined);
    f.store(objects, keys, value);
    for (name, is_setter) in [("get", false), ("set", true)] {
        // The accessors that `describe` makes would add nothing to the value that they come with.
        let (given, accessor) = (f.get(descriptor, name), f.cell());
        f.watch(given, move |f, news| {
            f.raise(accessor, news.kinds & kind::UNKNOWN);
            for &value in &news.values {
                if f.native_name(value) != Some(name) {
                    f.add(accessor, value);
                }
            }
        });
        f.when(accessor, kind::FUNCTION | kind::UNKNOWN, move |f| {
            f.define_accessor(objects, keys, accessor, is_setter)
        });
    }
}

fn define_all(f: &mut Flow, objects: Cell, descriptors: Cell) -> Cell {
    f.each_property(descriptors, false, move |f, property, descriptor| {
        define(f, objects, property.cell, descriptor)
    });
    objects
}

fn describe(f: &mut Flow, objects: Cell, keys: Cell) -> Cell {
    let (value, flag) = (f.load(objects, keys), f.of(kind::BOOLEAN | kind::UNDEFINED));
    let getter = f.function("get", move |f, c| {
        let own = f.load(c.this, keys);
        f.union([own, value])
    });
    let setter = f.function("set", move |f, c| {
        let value = f.arg(c, 0);
        f.store(c.this, keys, value);
        f.of(kind::UNDEFINED)
    });
    let [getter, setter] = [getter, setter].map(|it| f.or(it, kind::UNDEFINED));
    f.record(&[
        ("value", value),
        ("get", getter),
        ("set", setter),
        ("enumerable", flag),
        ("configurable", flag),
        ("writable", flag),
    ])
}
