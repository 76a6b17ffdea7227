//! Definitions, references, renaming, completion and symbols.

use serde_json::{Value, json};

use crate::client::Client;
use crate::text::{all_of, at, covered, each, edited, position};

const LIBRARY: &str = "const N = 2;\nlet set(k) = bit(k);\nrule grow: root => append [team];\n";

const MAIN: &str = "\
include \"lib.trs\";
tree [root];
for i in 0..N { rule raise(i): team => add [bit(i)]; }
for i in 0..N-1 { check high(i): $set(i); }
/* 🌳 */ check \"bit(1)\" & team;
";

const OTHER: &str = "include \"../lib.trs\"; tree [root]; check team & $set(N);";

fn project() -> Client {
    let unrelated = "tree [team];";
    let mut client =
        Client::start(&[("lib.trs", LIBRARY), ("sub/other.trs", OTHER), ("apart.trs", unrelated)]);
    client.open("m.trs", MAIN);
    client
}

fn rename(client: &mut Client, text: &str, needle: &str, name: &str) -> Value {
    let mut params = at(client, "m.trs", text, needle);
    params["newName"] = name.into();
    client.request("textDocument/rename", params)
}

#[test]
fn definitions_are_found_across_includes() {
    let mut client = project();
    let cases = [
        ("$set", "lib.trs", position(LIBRARY, "set")),
        ("N-1", "lib.trs", position(LIBRARY, "N")),
        ("team;", "lib.trs", position(LIBRARY, "team")),
        ("lib.trs", "lib.trs", position(LIBRARY, "const")),
        ("bit(1)", "m.trs", position(MAIN, "bit(i)")),
        ("i); }", "m.trs", position(MAIN, "i in 0..N-1")),
    ];
    for (needle, file, start) in cases {
        let found = client.ask("textDocument/definition", at(&client, "m.trs", MAIN, needle));
        assert_eq!(each(&found, "uri"), [client.uri(file)], "{needle}");
        assert_eq!(found[0]["range"]["start"], start, "{needle}");
    }
}

#[test]
fn references_reach_closed_models_that_share_the_name() {
    let mut client = project();
    let mut params = at(&client, "m.trs", MAIN, "set");
    let all = ["lib.trs", "m.trs", "sub/other.trs"].map(|name| client.uri(name));
    assert_eq!(each(&client.ask("textDocument/references", params.clone()), "uri"), all);
    params["context"] = json!({ "includeDeclaration": false });
    assert_eq!(each(&client.ask("textDocument/references", params), "uri"), all[1..]);
}

#[test]
fn a_rename_changes_every_model_that_shares_the_name() {
    let mut client = project();
    let cases = [
        ("team", "team", "two words", "\"two words\""),
        ("bit(i)", "bit", "flag", "flag"),
        ("$set", "set", "$on", "on"),
        ("N {", "N", "SIZE", "SIZE"),
    ];
    for (needle, old, typed, new) in cases {
        let changes = &rename(&mut client, MAIN, needle, typed)["result"]["changes"];
        for (name, text) in [("m.trs", MAIN), ("lib.trs", LIBRARY), ("sub/other.trs", OTHER)] {
            let edits = changes.get(client.uri(name)).cloned().unwrap_or(json!([]));
            assert_eq!(edited(text, &edits), text.replace(old, new), "{changes}");
        }
        assert!(changes.get(client.uri("apart.trs")).is_none());
    }
}

#[test]
fn a_rename_follows_scopes_and_words_that_spell_classes() {
    let text =
        "tree [read may(read-only)];\nfor k in read { check $k; }\nfor k in 0..1 { check b(k); }";
    let mut client = Client::start(&[]);
    client.open("m.trs", text);
    let cases = [
        ("k in 0", "n", text.replace("k in 0", "n in 0").replace("b(k)", "b(n)")),
        ("read may", "view", text.replace("read ", "view ")),
        ("only", "locked", text.replace("read-only", "locked")),
    ];
    for (needle, name, expected) in cases {
        let response = rename(&mut client, text, needle, name);
        assert_eq!(edited(text, &response["result"]["changes"][client.uri("m.trs")]), expected);
    }
}

#[test]
fn a_rename_that_would_change_the_meaning_is_refused() {
    let text = "const N = 1; tree [a(0) b(N)]; for i in 0..1 { check c(i): a(i) & b(N); }";
    let mut client = Client::start(&[]);
    client.open("m.trs", text);
    let cases = [
        ("a(0)", "b", "is taken"),
        ("i in", "N", "would change what m.trs means"),
        ("N =", "two words", "cannot stand in an index"),
        ("a(0)", " ", "empty"),
        ("tree", "b", "no name here"),
    ];
    for (needle, name, reason) in cases {
        let response = rename(&mut client, text, needle, name);
        let message = response["error"]["message"].as_str().unwrap_or_default();
        assert!(message.contains(reason), "{response}");
    }
}

#[test]
fn completion_offers_what_fits_the_place() {
    let cases: [(&str, &[&str]); 10] = [
        ("check $", &["set"]),
        ("for j in 0..N { check $s", &["j", "set"]),
        ("for i in 0..N {} for j in 0..N { check bit(", &["N", "j"]),
        ("rule root => add [te", &["$set", "bit", "root", "team"]),
        ("check <up> ", &["$set", "all", "any", "bit", "false", "root", "team", "true"]),
        ("rule root => add [team], ", &["add", "append", "delete", "remove"]),
        ("check team ex", &["expect", "from"]),
        ("check team expect ", &["reachable", "redundant"]),
        ("// check ", &[]),
        ("check \"a ", &[]),
    ];
    let mut client = project();
    let mut complete = |typed: &str| {
        let text = format!("include \"lib.trs\";\n{typed}");
        client.change("m.trs", json!({ "text": text }));
        let cursor = at(&client, "m.trs", &format!("{text}‸"), "‸");
        (client.ask("textDocument/completion", cursor), text)
    };
    for (typed, expected) in cases {
        assert_eq!(each(&complete(typed).0, "label"), expected, "{typed}");
    }
    for (typed, label, replaced) in [("ru", "rule", "ru"), ("check <do", "<down+>", "<do")] {
        let (items, text) = complete(typed);
        let item = items.as_array().unwrap().iter().find(|item| item["label"] == label);
        assert_eq!(covered(&text, &item.unwrap()["textEdit"]), replaced);
    }
}

#[test]
fn symbols_list_the_statements_in_loops_too() {
    let mut client = project();
    let symbols = client.ask("textDocument/documentSymbol", all_of(&client, "m.trs"));
    assert_eq!(each(&symbols, "name"), ["tree", "raise", "high", "\"bit(1)\" & team"]);
    assert_eq!(covered(MAIN, &symbols[2]["location"]), "check high(i): $set(i);");
    assert_eq!(each(&client.ask("workspace/symbol", json!({ "query": "GR" })), "name"), ["grow"]);
}
