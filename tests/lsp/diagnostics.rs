//! Errors, lints, quick fixes and formatting, in buffers and across includes.

use serde_json::{Value, json};

use crate::client::Client;
use crate::text::{all_of, covered, edited, position};

fn has(part: &str) -> impl Fn(&[Value]) -> bool {
    move |list| list.iter().any(|it| it["message"].as_str().unwrap().contains(part))
}

#[test]
fn a_quick_fix_mends_each_kind_of_slip() {
    let cases = [
        ("classes root; tree [root]; check rooot;", "rooot", "root"),
        ("tree [root]; check rooot;", "rooot", "root"),
        ("tree [a]; let ready = a; check $raedy;", "raedy", "ready"),
        ("const SIZE = 2; tree [a(0..SIZF)];", "SIZF", "SIZE"),
        ("tree [a]; chekc a;", "chekc", "check"),
    ];
    let mut client = Client::start(&[]);
    for (text, slip, meant) in cases {
        client.open("m.trs", text);
        let fixes = client.ask("textDocument/codeAction", all_of(&client, "m.trs"));
        let edits = &fixes[0]["edit"]["changes"][client.uri("m.trs")];
        assert_eq!(edited(text, edits), text.replace(slip, meant));
    }
}

#[test]
fn positions_count_utf16_whatever_the_line_endings() {
    let mut client = Client::start(&[]);
    let line = "/* 🌳é */ check \"𝒳\" & $nope;";
    let texts = [format!("\u{feff}{line} tree [a];"), format!("tree [a];\r\n\r\n{line}\r\n")];
    for (name, text) in ["a%20%C3%A9.trs", "untitled:Untitled-1"].into_iter().zip(texts) {
        client.open(name, &text);
        let errors = client.diagnostics(name, has("is not defined"));
        assert_eq!((covered(&text, &errors[0]), &errors[0]["severity"]), ("nope", &json!(1)));
        let range = json!({ "start": position(&text, "$nope"), "end": errors[0]["range"]["end"] });
        client.change(name, json!({ "range": range, "text": "a" }));
        let warnings = client.diagnostics(name, has("never made"));
        assert_eq!((covered(&text, &warnings[0]), &warnings[0]["severity"]), ("\"𝒳\"", &json!(2)));
    }
}

#[test]
fn an_include_reads_the_buffer_while_it_is_open_and_the_disk_otherwise() {
    let mut client = Client::start(&[("my lib/é.trs", "let old = a;")]);
    let library = "my%20lib/%C3%A9.trs";
    client.open("m.trs", "include \"my lib/é.trs\"; tree [a]; check $new;");
    client.diagnostics("m.trs", has("`$new` is not defined"));
    client.open(library, "let new = a;");
    client.diagnostics("m.trs", <[_]>::is_empty);
    client.notify("textDocument/didClose", all_of(&client, library));
    client.diagnostics("m.trs", has("`$new` is not defined"));
    client.save("my lib/é.trs", "let new = a; // saved by another program");
    client.diagnostics("m.trs", <[_]>::is_empty);
}

#[test]
fn an_included_file_need_not_be_saved_or_open() {
    let mut client = Client::start(&[("closed.trs", "check ;")]);
    client.open("m.trs", "include \"new/../fresh.trs\"; include \"closed.trs\"; tree [a];");
    client.diagnostics("m.trs", has("cannot read"));
    client.diagnostics("closed.trs", has("expected"));
    client.open("fresh.trs", "check a;");
    client.diagnostics("m.trs", <[_]>::is_empty);
    client.notify("textDocument/didClose", all_of(&client, "m.trs"));
    client.diagnostics("closed.trs", <[_]>::is_empty);
}

#[test]
fn a_shared_file_is_only_dimmed_where_all_its_models_agree() {
    let shared =
        "let one = a; let none = a;\nrule some: b => add [a];\nrule dead: a & <up> a => add [b];";
    let mut client = Client::start(&[
        ("deep/down/lib/shared.trs", shared),
        ("a.trs", "include \"deep/down/lib/shared.trs\"; tree [a]; check $one;"),
        ("deep/b.trs", "include \"down/lib/shared.trs\"; tree [b];"),
    ]);
    client.open("deep/down/lib/shared.trs", shared);
    let found = client.diagnostics("deep/down/lib/shared.trs", has("never fire"));
    let dimmed: Vec<_> = found.iter().map(|it| (covered(shared, it), &it["tags"])).collect();
    assert_eq!(dimmed, [("none", &json!([1])), ("rule dead: a & <up> a => add [b];", &json!([1]))]);
}

#[test]
fn formatting_keeps_line_endings_and_leaves_errors_alone() {
    let mut client = Client::start(&[]);
    let mut format = |text: &str| {
        client.open("m.trs", text);
        let edits = client.ask("textDocument/formatting", all_of(&client, "m.trs"));
        (!edits.is_null()).then(|| edited(text, &edits))
    };
    let formatted = "\u{feff}tree [a];\r\ncheck a & a; // 🌳\r\n";
    assert_eq!(format("\u{feff}tree[a];\r\ncheck a&a; // 🌳").unwrap(), formatted);
    assert_eq!(format(formatted).unwrap(), formatted);
    assert_eq!(format("check   $elsewhere ;").unwrap(), "check $elsewhere;\n");
    assert_eq!(format("tree[a"), None);
}
