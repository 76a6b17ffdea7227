//! Promises. One is its value with the kind `PROMISE`, and a rejection is a thrown value.

use crate::web::script::flow::{Call, Flow, Model, Shared, kind};
use crate::web::script::solver::Cell;
use crate::web::script::summary::TextTerm;

pub fn method(name: &str) -> Option<Model> {
    matches!(name, "then" | "catch" | "finally").then_some(|f, c| {
        let ([first, second], undefined) = (f.args(c), f.of(kind::UNDEFINED));
        let (value, reason) = (f.awaited(c.this), f.caught());
        let (fulfilled, rejected) =
            if &*c.name == "then" { (first, second) } else { (undefined, first) };
        let results = [f.call_back(fulfilled, [value]), f.call_back(rejected, [reason])];
        let results = f.union(results);
        f.when(fulfilled, !kind::FUNCTION, move |f| f.flow(value, results));
        promise(f, results)
    })
}

pub fn static_method(name: &str) -> Option<Model> {
    Some(match name {
        "resolve" => |f, c| {
            let value = f.arg(c, 0);
            promise(f, value)
        },
        "reject" => |f, c| {
            let reason = f.arg(c, 0);
            f.share(reason, Shared::Thrown);
            f.of(kind::PROMISE)
        },
        "all" | "allSettled" | "race" | "any" => |f, c| {
            let list = f.arg(c, 0);
            let values = f.items(list);
            let mut value = f.awaited(values);
            if &*c.name == "allSettled" {
                let (status, reason) = (
                    f.with_text(kind::TEXT, TextTerm::OneOf(&["fulfilled", "rejected"])),
                    f.caught(),
                );
                let maybe = f.or(value, kind::UNDEFINED);
                value = f.record(&[("status", status), ("value", maybe), ("reason", reason)]);
            }
            let value = if c.name.starts_with("all") { f.array_of(value) } else { value };
            f.or(value, kind::PROMISE)
        },
        "try" => |f, c| {
            let (function, arguments) = (f.arg(c, 0), f.skip_arguments(&c.arguments, 1));
            let value = f.call_back(function, arguments);
            promise(f, value)
        },
        "withResolvers" => |f, _| {
            let (promise, [resolve, reject]) = pending(f);
            f.record(&[("promise", promise), ("resolve", resolve), ("reject", reject)])
        },
        _ => return None,
    })
}

pub fn construct(f: &mut Flow, c: &Call) -> Cell {
    let (executor, (promise, resolvers)) = (f.arg(c, 0), pending(f));
    f.call_back(executor, resolvers);
    // An instance of a subclass is told of its value as a thenable is.
    let then = f.function("then", move |f, c| f.call_named(promise, "then", c.arguments.clone()));
    let instances = f.only(c.this, kind::OBJECT);
    f.set(instances, "then", then);
    promise
}

fn promise(f: &mut Flow, value: Cell) -> Cell {
    let settled = f.awaited(value);
    f.or(settled, kind::PROMISE)
}

fn pending(f: &mut Flow) -> (Cell, [Cell; 2]) {
    let (value, thrown) = (f.cell(), f.shared(Shared::Thrown));
    (promise(f, value), [f.resolver(value), f.resolver(thrown)])
}
