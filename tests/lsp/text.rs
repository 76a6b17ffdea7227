//! Positions and edits as a client works them out, in UTF-16.

use serde_json::{Value, json};

use crate::client::Client;

/// The position of the first `needle`.
pub fn position(text: &str, needle: &str) -> Value {
    let before = &text[..text.find(needle).unwrap_or_else(|| panic!("no {needle}"))];
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    json!({ "line": before.matches('\n').count(), "character": column })
}

fn offset(text: &str, position: &Value) -> usize {
    let number = |key| position[key].as_u64().unwrap() as usize;
    let start: usize = text.split_inclusive('\n').take(number("line")).map(str::len).sum();
    let units: Vec<_> = text[start..].encode_utf16().take(number("character")).collect();
    start + String::from_utf16(&units).unwrap().len()
}

/// The text in the `range` of a diagnostic, location or edit.
pub fn covered<'t>(text: &'t str, item: &Value) -> &'t str {
    &text[offset(text, &item["range"]["start"])..offset(text, &item["range"]["end"])]
}

pub fn edited(text: &str, edits: &Value) -> String {
    let mut result = text.to_owned();
    for edit in edits.as_array().unwrap().iter().rev() {
        let range = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}

/// One string field of each item.
pub fn each<'v>(items: &'v Value, key: &str) -> Vec<&'v str> {
    items.as_array().unwrap().iter().map(|item| item[key].as_str().unwrap()).collect()
}

/// Parameters for a request about a whole file.
pub fn all_of(client: &Client, name: &str) -> Value {
    let [start, end] = [0, u32::MAX].map(|line| json!({ "line": line, "character": 0 }));
    json!({ "textDocument": { "uri": client.uri(name) }, "range": { "start": start, "end": end } })
}

/// Parameters for a request with the cursor at the first `needle`.
pub fn at(client: &Client, name: &str, text: &str, needle: &str) -> Value {
    json!({ "textDocument": { "uri": client.uri(name) }, "position": position(text, needle) })
}
