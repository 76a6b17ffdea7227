//! What solving in the background shows.

use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::client::Client;
use crate::text::{all_of, at, covered, each, position};

const MODEL: &str = "\
const N = 3;
tree [root];
rule grow: root => append [team];
rule stuck: team & <up> team => add [root];
for i in 0..N {
  rule step(i): root & <down i> root => add [bit(i)];
  check has(i): bit(i) expect reachable;
}
check found: team; // yes
check nested: team & <up> team;
";

/// A model whose check `full` is only reached after 2⁴⁰ steps.
fn hard() -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_trscheck"));
    String::from_utf8(command.args(["generate", "counter", "40"]).output().unwrap().stdout).unwrap()
}

/// Asks until `count` checks have all their verdicts.
fn hints(client: &mut Client, count: usize) -> Value {
    let start = Instant::now();
    loop {
        let hints = client.ask("textDocument/inlayHint", all_of(client, "m.trs"));
        if each(&hints, "label").iter().filter(|label| !label.ends_with('…')).count() >= count {
            return hints;
        }
        assert!(start.elapsed() < Duration::from_secs(120), "{hints}");
    }
}

fn hover(client: &mut Client, text: &str, needle: &str) -> String {
    let hover = client.ask("textDocument/hover", at(client, "m.trs", text, needle));
    hover["contents"]["value"].as_str().unwrap().into()
}

#[test]
fn checks_have_hints_and_hovers() {
    let refreshes = json!({ "workspace": { "inlayHint": { "refreshSupport": true } } });
    let mut client = Client::spawn(&[], &["--timeout=600"]).initialized(refreshes);
    client.open("m.trs", MODEL);
    client.receive(|message| message["method"] == "workspace/inlayHint/refresh");
    let hints = hints(&mut client, 3);
    assert_eq!(each(&hints, "label"), ["1 reachable, 2 redundant", "reachable", "redundant"]);
    assert_eq!(hints[1]["position"], position(MODEL, " // yes"));
    assert!(hover(&mut client, MODEL, "found").contains("1. grow"));
    assert!(hover(&mut client, MODEL, "nested").contains("`nested` is redundant"));
    assert!(hover(&mut client, MODEL, "N {").contains("const N = 3;"));
    client.change("m.trs", json!({ "text": format!("{MODEL}check") }));
    assert_eq!(client.ask("textDocument/inlayHint", all_of(&client, "m.trs")), json!([]));
    assert!(hover(&mut client, MODEL, "found").contains("the error at m.trs:11"));
}

#[test]
fn a_failed_expect_is_an_error_and_a_dead_rule_is_dimmed() {
    let mut client = Client::start(&[]);
    client.open("m.trs", MODEL);
    while hover(&mut client, MODEL, "step").contains("Solving") {}
    let found = client.diagnostics("m.trs", |list| list.len() >= 2);
    assert_eq!(found.len(), 2, "{found:?}");
    assert!(covered(MODEL, &found[0]).starts_with("rule stuck:"));
    assert_eq!((&found[0]["severity"], &found[0]["tags"]), (&json!(4), &json!([1])));
    let message = "expected reachable, but `has(1)` is redundant (and 1 more failed)";
    assert_eq!((&found[1]["severity"], &found[1]["message"]), (&json!(1), &json!(message)));
}

#[test]
fn an_edit_cancels_a_hard_model() {
    let (mut client, text) =
        (Client::spawn(&[], &["--timeout=1e6"]).initialized(json!({})), hard());
    let idle = client.thread_count();
    client.open("m.trs", &text);
    assert!(hover(&mut client, &text, "full:").contains("Solving"));
    assert_eq!(client.thread_count(), idle.map(|count| count + 1));
    client.change("m.trs", json!({ "text": "tree [a]; check a;" }));
    assert_eq!(each(&hints(&mut client, 1), "label"), ["reachable"]);
    let start = Instant::now();
    while client.thread_count() > idle {
        assert!(start.elapsed() < Duration::from_secs(30), "the solver runs on");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[test]
fn the_time_limit_leaves_a_hard_check_unknown() {
    let (mut client, text) =
        (Client::spawn(&[], &["--timeout=0.3"]).initialized(json!({})), hard());
    client.open("m.trs", &text);
    assert_eq!(hints(&mut client, 2)[0]["label"], "unknown");
    assert!(hover(&mut client, &text, "full:").contains("the time limit was reached"));
    let message = "expected reachable, but `full` is unknown: the time limit was reached";
    let is_warning = |it: &Value| it["message"] == message && it["severity"] == 2;
    client.diagnostics("m.trs", |list| list.iter().any(is_warning));
}
