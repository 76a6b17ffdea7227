//! Arrays, and iterators, which are modelled as arrays.

use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Call, Family, Flow, Key, Model, Shared, Value, kind};
use crate::web::script::solver::Cell;

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "push" | "unshift" | "fill" => |f, c| {
            let added = f.any_argument(&c.arguments, 0);
            if &*c.name == "unshift" {
                shuffle(f, c.this);
            }
            add_items(f, c.this, added);
            if &*c.name == "fill" { c.this } else { f.of(kind::NUMBER) }
        },
        "pop" | "shift" | "at" => |f, c| {
            if &*c.name != "at" {
                shuffle(f, c.this);
            }
            let items = f.elements(c.this);
            f.or(items, kind::UNDEFINED)
        },
        "reverse" | "copyWithin" => |f, c| shuffle(f, c.this),
        "sort" | "toSorted" => |f, c| {
            let (items, compare) = (f.elements(c.this), f.arg(c, 0));
            f.guarded(items, Test::Present, move |f| _ = f.call_back(compare, [items, items]));
            if &*c.name == "sort" { shuffle(f, c.this) } else { f.array_of(items) }
        },
        "splice" => |f, c| {
            let added = f.any_argument(&c.arguments, 2);
            add_items(f, c.this, added);
            shuffle(f, c.this);
            copy(f, c)
        },
        "slice" | "values" | "toReversed" | "toArray" | "take" | "drop" | "@@iterator"
        | "@@asyncIterator" => copy,
        "with" | "toSpliced" => |f, c| {
            let items = [f.elements(c.this), f.any_argument(&c.arguments, 1)];
            let items = f.union(items);
            f.array_of(items)
        },
        "concat" => |f, c| {
            let given = f.any_argument(&c.arguments, 0);
            let all = f.union([c.this, given]);
            let items = flattened(f, all);
            f.array_of(items)
        },
        "flat" => |f, c| {
            let items = f.elements(c.this);
            let items = leaves(f, items);
            f.array_of(items)
        },
        "join" => |f, c| {
            let given = f.arg(c, 0);
            let (joint, comma) = (f.filter(given, Test::Defined), f.string(","));
            let joint = f.union([joint]);
            f.when(given, kind::UNDEFINED, move |f| f.flow(comma, joint));
            join(f, c.this, joint)
        },
        "toString" | "toLocaleString" => |f, c| {
            let comma = f.string(",");
            join(f, c.this, comma)
        },
        "indexOf" | "lastIndexOf" => |f, _| f.of(kind::NUMBER),
        "includes" => |f, _| f.of(kind::BOOLEAN),
        "keys" => |f, _| {
            let numbers = f.of(kind::NUMBER);
            f.array_of(numbers)
        },
        "entries" => |f, c| {
            let pair = [f.of(kind::NUMBER), f.elements(c.this)];
            let pair = f.array(&pair.into(), 0);
            f.array_of(pair)
        },
        "next" | "return" | "throw" => |f, c| {
            let (sent, items) = (f.arg(c, 0), f.elements(c.this));
            f.share(sent, if &*c.name == "throw" { Shared::Thrown } else { Shared::Sent });
            let (value, done) = (f.or(items, kind::UNDEFINED), f.of(kind::BOOLEAN));
            let step = f.record(&[("value", value), ("done", done)]);
            f.or(step, kind::PROMISE)
        },
        "reduce" | "reduceRight" => reduce,
        "forEach" | "some" | "every" | "findIndex" | "findLastIndex" | "find" | "findLast"
        | "filter" | "map" | "flatMap" => visit,
        _ => return None,
    })
}

pub fn static_method(name: &str) -> Option<Model> {
    Some(match name {
        "isArray" => |f, c| {
            let (value, result) = (f.arg(c, 0), f.cell());
            f.raise(result, kind::FALSE);
            f.when(value, kind::OBJECT | kind::VAGUE | kind::FOREIGN | kind::NODE_LIST, move |f| {
                f.raise(result, kind::TRUE)
            });
            result
        },
        "of" => |f, c| f.array(&c.arguments, 0),
        "from" | "fromAsync" => |f, c| {
            let [source, map, this] = f.args(c);
            // `Iterator.from` also takes an object that has only `next`.
            let objects = f.only(source, kind::OBJECT);
            let step = f.call_named(objects, "next", []);
            let items = [f.items(source), f.get(step, "value")];
            let (items, result) = (f.union(items), f.cell());
            let (maybe, index) = (f.union([items]), f.of(kind::NUMBER));
            // An object with only a length gives as many `undefined`s.
            f.each(source, move |f, value| {
                if value.object().is_some() && f.array_length(value).is_none() {
                    f.raise(maybe, kind::UNDEFINED);
                }
            });
            f.when(map, !kind::FUNCTION, move |f| f.flow(maybe, result));
            let mapped = f.call(map, this, [maybe, index]);
            f.flow(mapped, result);
            let array = f.array_of(result);
            subclass(f, array, c.this);
            if &*c.name == "from" { array } else { f.or(array, kind::PROMISE) }
        },
        _ => return None,
    })
}

/// `Array(…)`, and `super(…)` in a subclass.
pub fn construct(f: &mut Flow, c: &Call) -> Cell {
    let given = f.any_argument(&c.arguments, 0);
    let (items, this) = (f.or(given, kind::UNDEFINED), f.only(c.this, kind::OBJECT));
    add_items(f, this, given);
    f.array_of(items)
}

/// Gives the array the methods of the class whose static method made it.
fn subclass(f: &mut Flow, array: Cell, class: Cell) {
    let prototype = f.get(class, "prototype");
    let prototype = f.only(prototype, kind::OBJECT);
    f.inherit(array, prototype);
}

pub fn add_items(f: &mut Flow, lists: Cell, items: Cell) {
    f.store_property(lists, Key::AnyIndex.into(), items);
}

/// Lets any item stand at any index.
fn shuffle(f: &mut Flow, this: Cell) -> Cell {
    let lists = f.only(this, kind::OBJECT);
    let items = f.elements(lists);
    add_items(f, lists, items);
    this
}

fn copy(f: &mut Flow, c: &Call) -> Cell {
    let items = f.elements(c.this);
    derived(f, c, items)
}

/// An array that a method makes, which is of its receiver's class.
fn derived(f: &mut Flow, c: &Call, items: Cell) -> Cell {
    let array = f.array_of(items);
    f.each(c.this, move |f, value| {
        if matches!(value, Value::Object(_)) && f.array_length(value).is_none_or(|it| it.is_none())
        {
            let receiver = f.constant(value);
            let classes = f.prototypes(receiver);
            f.inherit(array, classes);
        }
    });
    array
}

/// The values that are no array, and the items of those that are.
pub fn flattened(f: &mut Flow, values: Cell) -> Cell {
    let (others, vague) = (
        f.only(values, !kind::OBJECT),
        f.only(values, kind::FOREIGN | kind::NODE_LIST | kind::DATA),
    );
    let vague = f.elements(vague);
    let result = f.union([others, vague]);
    f.each(values, move |f, value| {
        let cell = f.constant(value);
        if f.array_length(value).is_none() {
            f.flow(cell, result);
        }
        if matches!(value, Value::Object(_)) {
            let items = f.elements(cell);
            f.flow(items, result);
        }
    });
    result
}

/// The values, and all that is in the arrays among them at any depth.
pub fn leaves(f: &mut Flow, values: Cell) -> Cell {
    let all = f.union([values]);
    let inner = flattened(f, all);
    let lists = f.only(all, kind::OBJECT);
    let nested = f.elements(lists);
    [inner, nested].into_iter().for_each(|cell| f.flow(cell, all));
    all
}

/// The methods that call a function with each item.
fn visit(f: &mut Flow, c: &Call) -> Cell {
    let ([callback, receiver], this) = (f.args(c), c.this);
    let (items, index, returned) = (f.elements(this), f.of(kind::NUMBER), f.cell());
    f.guarded(items, Test::Present, move |f| {
        let value = f.call(callback, receiver, [items, index, this]);
        f.flow(value, returned);
    });
    match &*c.name {
        "forEach" => f.of(kind::UNDEFINED),
        "some" | "every" => f.of(kind::BOOLEAN),
        "findIndex" | "findLastIndex" => index,
        "find" | "findLast" => f.or(items, kind::UNDEFINED),
        "filter" => derived(f, c, items),
        "map" => derived(f, c, returned),
        _ => {
            let items = flattened(f, returned);
            derived(f, c, items)
        }
    }
}

fn reduce(f: &mut Flow, c: &Call) -> Cell {
    let ([callback, first], this) = (f.args(c), c.this);
    let (items, index) = (f.elements(this), f.of(kind::NUMBER));
    let total = match c.arguments.fixed.len() {
        2.. => f.union([first]),
        _ => f.union([first, items]),
    };
    f.guarded(items, Test::Present, move |f| {
        let next = f.call_back(callback, [total, items, index, this]);
        f.flow(next, total);
    });
    total
}

/// An array that keeps the items that it was born with is joined in their order.
pub fn join(f: &mut Flow, lists: Cell, joint: Cell) -> Cell {
    const MAX_ORDERED: u32 = 40;
    let (result, unordered) = (f.cell(), f.cell());
    f.watch(lists, move |f, news| {
        for &value in news.values.iter().filter(|it| it.object().is_some()) {
            let list = f.constant(value);
            let Some(Some(length @ ..=MAX_ORDERED)) = f.array_length(value) else {
                f.flow(list, unordered);
                continue;
            };
            let mut parts = Vec::new();
            for position in 0..length {
                let item = f.item_at(value, position);
                parts.extend((position > 0).then_some(joint).into_iter().chain([blanked(f, item)]));
            }
            let joined = f.concat(&parts);
            f.flow(joined, result);
            f.when_grown(value, move |f| f.flow(list, unordered));
        }
    });
    let others = f.only(lists, !(kind::OBJECT | kind::FUNCTION));
    f.flow(others, unordered);
    f.when(unordered, !0, move |f| {
        let items = f.elements(unordered);
        // An array may have gaps.
        let items = f.or(items, kind::UNDEFINED);
        let item = blanked(f, items);
        let (first, longer) = (f.concat(&[item]), f.cell());
        let all = f.union([first, longer]);
        f.define_concat(longer, &[all, joint, item]);
        f.flow(all, result);
    });
    result
}

/// The values, with an empty string for a missing one.
fn blanked(f: &mut Flow, values: Cell) -> Cell {
    let present = f.only(values, !kind::NULLISH);
    let (result, empty) = (f.union([present]), f.string(""));
    f.when(values, kind::NULLISH | kind::VAGUE, move |f| f.flow(empty, result));
    result
}

/// The array's methods, for a list of the host's.
pub fn borrowed(family: Family, name: &str) -> Option<Model> {
    method(name).filter(|_| {
        family == Family::Data || !matches!(name, "toString" | "next" | "return" | "throw")
    })
}
