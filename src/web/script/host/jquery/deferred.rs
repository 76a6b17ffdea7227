//! Deferreds and callback lists. One keeps all that it is resolved, rejected or notified with.

use crate::web::script::flow::{Arguments, Call, Family, Flow, Key, Model, kind};
use crate::web::script::host::language::array::{add_items, leaves};
use crate::web::script::host::language::function::spread;
use crate::web::script::solver::Cell;
use crate::web::script::summary::TextTerm;

const ARGUMENTS: &str = "@@arguments";
const CONTEXT: &str = "@@context";

/// Arguments after these lose their places.
const PLACES: u32 = 3;

pub fn new(f: &mut Flow) -> Cell {
    let (deferred, arguments) = (f.object(Family::Deferred), f.object(Family::Array));
    f.set(deferred, ARGUMENTS, arguments);
    f.set(deferred, CONTEXT, deferred);
    deferred
}

pub fn resolved(f: &mut Flow, context: Cell, arguments: Arguments) -> Cell {
    let deferred = new(f);
    resolve(f, deferred, context, arguments);
    deferred
}

fn resolve(f: &mut Flow, deferreds: Cell, context: Cell, arguments: Arguments) {
    let (lists, call) = (
        f.get(deferreds, ARGUMENTS),
        Call { this: context, arguments, is_construct: false, name: "".into() },
    );
    f.set(deferreds, CONTEXT, context);
    for position in 0..PLACES {
        let value = f.arg(&call, position as usize);
        f.store_property(lists, Key::Index(position).into(), value);
    }
    if call.arguments.fixed.len() > PLACES as usize {
        let rest = f.any_argument(&call.arguments, PLACES as usize);
        add_items(f, lists, rest);
    }
}

fn notify(f: &mut Flow, c: &Call) -> Cell {
    let given = f.any_argument(&c.arguments, 0);
    let (callbacks, context, arguments) =
        (leaves(f, given), f.get(c.this, CONTEXT), f.get(c.this, ARGUMENTS));
    f.call(callbacks, context, spread(arguments))
}

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "resolve" | "reject" | "notify" | "fire" | "resolveWith" | "rejectWith" | "notifyWith"
        | "fireWith" => settle,
        "done" | "fail" | "always" | "progress" | "add" | "success" | "error" | "complete" => {
            |f, c| {
                notify(f, c);
                c.this
            }
        }
        "then" | "pipe" | "catch" => |f, c| {
            let (returned, context) = (notify(f, c), f.get(c.this, CONTEXT));
            let returned = f.awaited(returned);
            let next = resolved(f, context, [returned].into());
            // Without a handler for it, a value passes on.
            let earlier = f.get(c.this, ARGUMENTS);
            f.set(next, ARGUMENTS, earlier);
            next
        },
        "promise" => |f, c| {
            let target = f.arg(c, 0);
            let target = f.only(target, kind::OBJECT);
            f.inherit(target, c.this);
            f.union([c.this, target])
        },
        "state" => {
            |f, _| f.with_text(kind::TEXT, TextTerm::OneOf(&["pending", "resolved", "rejected"]))
        }
        "has" | "fired" | "locked" | "disabled" => |f, _| f.of(kind::BOOLEAN),
        "remove" | "empty" | "lock" | "disable" => |_, c| c.this,
        _ => return None,
    })
}

fn settle(f: &mut Flow, c: &Call) -> Cell {
    let (context, arguments) = match f.args(c) {
        [context, list] if c.name.ends_with("With") => (context, spread(list)),
        _ => (c.this, c.arguments.clone()),
    };
    // These methods work apart from their deferred too, and then it is not known which.
    let all = f.prototype(Family::Deferred);
    let (deferreds, apart) = (f.only(c.this, kind::OBJECT), arguments.clone());
    f.when(c.this, !kind::OBJECT, move |f| {
        let lists = f.object(Family::Array);
        f.set(all, ARGUMENTS, lists);
        resolve(f, all, context, apart.clone());
    });
    resolve(f, deferreds, context, arguments);
    c.this
}
