//! Requests.

use super::deferred;
use super::events::{functions_in, on};
use super::manipulation::{content, put};
use super::selection::*;
use crate::web::script::flow::{Call, Flow, Model, RequestKind, Shared, kind};
use crate::web::script::host::browser::edits::{one_of, step};
use crate::web::script::host::browser::requests::{body, interpreted};
use crate::web::script::host::language::function::repeated;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Effect, NodeTerm};
use crate::web::text::Method;

const STATUSES: &[&str] =
    &["success", "notmodified", "nocontent", "error", "timeout", "abort", "parsererror"];

pub fn function(name: &str) -> Option<Model> {
    Some(match name {
        "ajax" | "get" | "post" | "getJSON" | "getScript" => |f, c| {
            let (first, given) = (f.arg(c, 0), f.any_argument(&c.arguments, 0));
            let (urls, defaults) = (f.only(first, TEXTS), f.shared(Shared::AjaxSettings));
            let given = f.union([given, defaults]);
            let (settings, callbacks) =
                (f.only(given, kind::OBJECT | kind::UNKNOWN), functions_in(f, given));
            let named = f.get(settings, "url");
            let urls = f.union([urls, named]);
            if &*c.name == "getScript"
                || &*c.name == "ajax" && f.mention("script").max(f.mention("jsonp")).is_some()
            {
                let scripts = f.only(urls, TEXTS);
                f.request(
                    if &*c.name == "ajax" { RequestKind::MaybeScript } else { RequestKind::Script },
                    scripts,
                );
            }
            let text = body(f, urls);
            f.share(text, Shared::Responses);
            let (data, status, statuses) =
                (interpreted(f, text), one_of(f, STATUSES), f.get(settings, "statusCode"));
            let (context, data) = (f.get(settings, "context"), f.union([data]));
            let (context, request, opaque) =
                (f.union([context, settings]), f.cell(), f.of(kind::FOREIGN));
            let deferred = deferred::resolved(f, context, [data, status, request].into());
            f.flow(deferred, request);
            f.inherit(deferred, opaque);
            f.set(deferred, "responseText", text);
            f.set(deferred, "responseJSON", data);
            let (first, second) = (f.union([data, request]), f.union([status, settings]));
            let (coded, filter) = (functions_in(f, statuses), f.get(settings, "dataFilter"));
            let callbacks = f.union([callbacks, coded]);
            f.call(callbacks, context, [first, second, request]);
            let filtered = f.call_back(filter, [text, status]);
            let filtered = interpreted(f, filtered);
            f.when(filter, kind::FUNCTION, move |f| f.flow(filtered, data));
            let all = f.union([first, second]);
            f.share(all, Shared::AjaxResults);
            deferred
        },
        "ajaxSetup" | "ajaxPrefilter" | "ajaxTransport" => |f, c| {
            let given = f.any_argument(&c.arguments, 0);
            f.share(given, Shared::AjaxSettings);
            hear_all(f, given, Cell::EMPTY);
            given
        },
        _ => return None,
    })
}

/// Calls functions that are told of every request.
fn hear_all(f: &mut Flow, functions: Cell, this: Cell) {
    let (results, event) =
        (f.shared(Shared::AjaxResults), f.with_nodes(kind::EVENT, NodeTerm::Any));
    let given = f.union([results, event]);
    let arguments = repeated(f, given);
    f.call(functions, this, arguments);
}

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "ajaxStart" | "ajaxStop" | "ajaxSend" | "ajaxSuccess" | "ajaxError" | "ajaxComplete" => {
            |f, c| {
                let (handler, items) = (f.arg(c, 0), items(f, c.this));
                hear_all(f, handler, items);
                c.this
            }
        }
        "load" => load,
        _ => return None,
    })
}

/// `load(url)`, where a selector may follow the URL. Without one it is an event's shorthand.
fn load(f: &mut Flow, c: &Call) -> Cell {
    let (first, later, parents, space) =
        (f.arg(c, 0), f.any_argument(&c.arguments, 1), this(f, c), f.string(" "));
    let urls = f.only(first, TEXTS);
    let urls = f.edit(Method::Split, urls, &[space]);
    let zero = f.integer(0);
    let urls = f.load(urls, zero);
    let text = body(f, urls);
    f.when(first, TEXTS, move |f| {
        let made = content(f, text);
        let parts = step(f, made, Axis::Subtree);
        f.effect(Effect::Clear(parents));
        put(f, "load", parents, parents, parts);
    });
    for_each(f, c, later, move |f, _| [text, one_of(f, STATUSES), f.of(kind::FOREIGN)].into());
    let handlers = f.only(first, kind::FUNCTION);
    on(f, &Call { arguments: [handlers].into(), name: "unload".into(), ..*c })
}
