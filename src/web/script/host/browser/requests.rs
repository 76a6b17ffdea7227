//! URLs, and the bodies that scripts ask for.

use super::edits::parsed;
use super::foreign;
use crate::web::script::flow::{Call, Flow, Model, RequestKind, Shared, kind};
use crate::web::script::host::language::json;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Context, NodeTerm, TextTerm};

/// The text of the files at the URLs.
pub fn body(f: &mut Flow, urls: Cell) -> Cell {
    let urls = f.only(urls, !(kind::NULLISH | kind::OBJECT | kind::FUNCTION));
    let term = TextTerm::Response(f.text(urls));
    f.with_text(kind::TEXT, term)
}

/// A body in each of the forms in which it may be read.
pub fn interpreted(f: &mut Flow, body: Cell) -> Cell {
    let data = json::parsed(f, body);
    let result = f.union([body, data]);
    if f.mention("responseXML").max(f.mention("responseType")).max(f.mention("xml")).is_some() {
        let document = parsed(f, body, Context::Document);
        let document = f.with_nodes(kind::NODE, NodeTerm::Same(document));
        f.flow(document, result);
    }
    result
}

pub fn fetch(f: &mut Flow, c: &Call) -> Cell {
    let urls = f.arg(c, 0);
    let body = body(f, urls);
    response(f, body, kind::PROMISE)
}

fn response(f: &mut Flow, body: Cell, kinds: u32) -> Cell {
    let (response, opaque) = (f.cell(), f.of(kind::FOREIGN));
    let text = f.function("text", move |f, _| f.or(body, kind::PROMISE));
    let json = f.function("json", move |f, _| {
        let data = json::parsed(f, body);
        f.or(data, kind::PROMISE)
    });
    // Any other way of reading it goes through objects of the host.
    let stream = f.function("blob", move |f, _| {
        f.share(body, Shared::KeptText);
        f.of(kind::FOREIGN | kind::PROMISE)
    });
    if f.mention("getReader").max(f.mention("pipeThrough")).max(f.mention("pipeTo")).is_some() {
        f.share(body, Shared::KeptText);
    }
    let clone = f.function("clone", move |_, _| response);
    let missing = f.of(kind::UNDEFINED);
    let readers = ["blob", "arrayBuffer", "bytes", "formData"].map(|name| (name, stream));
    let own = f.record(
        &[&[("text", text), ("json", json), ("clone", clone), ("then", missing)][..], &readers]
            .concat(),
    );
    f.inherit(own, opaque);
    f.flow(own, response);
    f.or(own, kinds)
}

pub fn construct_response(f: &mut Flow, c: &Call) -> Cell {
    let given = f.arg(c, 0);
    let body = f.concat(&[given]);
    response(f, body, 0)
}

/// A URL or a request is data that holds its address.
pub fn construct_address(f: &mut Flow, c: &Call) -> Cell {
    let given = f.arg(c, 0);
    let address = f.concat(&[given]);
    let address = json::data(f, address);
    f.or(address, kind::FOREIGN)
}

pub fn construct_worker(f: &mut Flow, c: &Call) -> Cell {
    let url = f.arg(c, 0);
    let url = f.only(url, !kind::FOREIGN);
    let words = f.request(RequestKind::Worker, url);
    f.share(words, Shared::KeptText);
    f.of(kind::FOREIGN)
}

/// The methods that objects without a model may have under these names.
pub fn method(name: &str) -> Option<Model> {
    (name == "open").then_some(|f, c| {
        let url = f.arg(c, 1);
        let body = body(f, url);
        f.share(body, Shared::Responses);
        foreign::call_method(f, c)
    })
}

/// The properties of an `XMLHttpRequest` that hold its body.
pub fn read(f: &mut Flow, name: &str) -> Option<Cell> {
    let bodies = matches!(name, "response" | "responseText" | "responseXML" | "responseJSON")
        .then(|| f.shared(Shared::Responses))?;
    let body = if name == "responseText" { bodies } else { interpreted(f, bodies) };
    let empty = f.string("");
    let body = f.union([body, empty]);
    Some(f.or(body, kind::NULLISH | if name == "response" { kind::FOREIGN } else { 0 }))
}
