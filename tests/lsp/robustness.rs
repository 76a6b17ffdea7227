//! Nothing that a client sends hangs or ends the server.

use serde_json::{Value, json};

use crate::client::Client;
use crate::text::all_of;

const METHODS: [&str; 11] = [
    "codeAction",
    "completion",
    "definition",
    "documentHighlight",
    "documentSymbol",
    "formatting",
    "hover",
    "inlayHint",
    "prepareRename",
    "references",
    "rename",
];

fn code(response: &Value) -> Option<i64> {
    response["error"]["code"].as_i64()
}

#[test]
fn the_server_lives_from_initialize_to_exit() {
    let mut client = Client::spawn(&[], &["--stdio"]);
    assert_eq!(code(&client.request("shutdown", Value::Null)), Some(-32002));
    let mut client = client.initialized(json!({}));
    assert_eq!(code(&client.request("initialize", json!({}))), Some(-32600));
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    assert_eq!(code(&client.request("workspace/symbol", json!({}))), Some(-32600));
    client.notify("exit", Value::Null);
    assert_eq!(client.finish(), Some(0));
    assert_eq!(Client::start(&[]).finish(), Some(1));
}

#[test]
fn the_message_after_a_broken_one_is_answered() {
    let broken: [(&[u8], i64); 11] = [
        (b"Content-Length: 5\r\n\r\n{nope", -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe", -32700),
        (b"Content-Length: 0\r\n\r\n", -32700),
        (b"Content-Length: 3\r\n\r\n{\"too\":\"long\"}", -32700),
        (b"Content-Length: 9\r\n\r\n{}", -32700),
        (b"Content-Length: 9000\r\n\r\n{}", -32700),
        (b"Content-Length: 99999999999999\r\n\r\n{}", -32700),
        (b"Content-Length: many\r\n\r\n{}", -32700),
        (b"hello\r\n\r\n", -32700),
        (b"content-length:2\n\n[]", -32600),
        (b"Content-Length: 23\r\n\r\n{\"id\":1.5,\"method\":\"a\"}", -32600),
    ];
    let mut client = Client::start(&[]);
    for (bytes, expected) in broken {
        client.send_bytes(bytes);
        client.send(json!({ "id": "next", "method": "no/such" }));
        let codes = [(); 2].map(|()| code(&client.receive(|_| true)));
        assert_eq!(codes, [Some(expected), Some(-32601)], "{}", bytes.escape_ascii());
    }
}

#[test]
fn wrong_parameters_get_an_error() {
    let mut client = Client::start(&[]);
    for params in [Value::Null, json!([1]), json!({ "textDocument": { "uri": 7 } })] {
        for method in METHODS {
            let response = client.request(&format!("textDocument/{method}"), params.clone());
            assert_eq!(code(&response), Some(-32602), "{method}");
        }
        client.notify("textDocument/didChange", params);
        client.receive(|message| message["method"] == "window/logMessage");
    }
}

#[test]
fn every_request_is_answered_at_every_position_of_a_text_being_typed() {
    let text = "tree[é];let f(k)=\"🌳(1)\"&a(k-1);\rfor i in x-y{check $f(i)/*\r\n";
    let mut client = Client::start(&[]);
    client.open("m.trs", "");
    for (end, _) in text.char_indices() {
        client.change("m.trs", json!({ "text": &text[..end] }));
        let mut params = all_of(&client, if end == 1 { "never-opened.trs" } else { "m.trs" });
        params["newName"] = "z".into();
        for (line, character) in [(0, end / 2), (0, end), (1, end % 30), (u32::MAX, 1 << 31)] {
            params["position"] = json!({ "line": line, "character": character });
            for method in METHODS {
                let response = client.request(&format!("textDocument/{method}"), params.clone());
                assert!(matches!(code(&response), None | Some(-32803)), "{params} {response}");
            }
        }
    }
}

#[test]
fn models_that_cannot_be_read_get_errors() {
    let deep = format!("tree [a]; check {}a;", "(".repeat(20_000));
    let mut cases = vec![
        ("include \"m.trs\"; tree [a];", "includes itself"),
        ("tree [a]; for i in 0..99999999999 { check c(i): a; }", "expands past"),
        ("tree [a];\0", "zero byte"),
        (&deep, "nested deeper"),
    ];
    // Reading this would take the client's messages.
    cases.extend(cfg!(unix).then_some(("tree [a]; include \"/dev/stdin\";", "not a regular file")));
    let mut client = Client::start(&[("m.trs", "")]);
    client.open("m.trs", "");
    for (text, problem) in cases {
        client.change("m.trs", json!({ "text": text }));
        let found = client.diagnostics("m.trs", |_| true);
        assert!(found[0]["message"].as_str().unwrap().contains(problem), "{found:?}");
    }
}
