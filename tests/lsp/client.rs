//! Talks to `trscheck lsp` as an editor does.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub folder: TempDir,
    server: Child,
    messages: Receiver<Value>,
    /// The last diagnostics for each URI, with their version.
    published: HashMap<String, Value>,
    versions: HashMap<String, i32>,
    last_id: i32,
}

impl Client {
    /// Saves the files in a new folder, and starts a server that is not yet initialized.
    pub fn spawn(files: &[(&str, &str)], arguments: &[&str]) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_trscheck"));
        command.arg("lsp").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it).ok())
        });
        let (folder, (published, versions)) = (tempfile::tempdir().unwrap(), Default::default());
        let client = Self { folder, server, messages, published, versions, last_id: 0 };
        files.iter().for_each(|(name, text)| client.save(name, text));
        client
    }

    /// With time enough for any verdict, however busy the machine is.
    pub fn start(files: &[(&str, &str)]) -> Self {
        Self::spawn(files, &["--timeout=600"]).initialized(json!({}))
    }

    pub fn initialized(mut self, capabilities: Value) -> Self {
        self.ask("initialize", json!({ "rootUri": self.uri(""), "capabilities": capabilities }));
        self.notify("initialized", json!({}));
        self
    }

    pub fn save(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// A name with a scheme is a URI already.
    pub fn uri(&self, name: &str) -> String {
        let folder = self.folder.path().canonicalize().unwrap();
        if name.contains(':') { name.into() } else { format!("file://{}/{name}", folder.display()) }
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, message: Value) {
        let body = message.to_string();
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }));
    }

    /// The next message that is wanted.
    pub fn receive(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(PATIENCE);
            let message = message.unwrap_or_else(|error| panic!("{error}: {:#?}", self.published));
            if message["method"] == "textDocument/publishDiagnostics" {
                let uri = message["params"]["uri"].as_str().unwrap();
                self.published.insert(uri.into(), message["params"].clone());
            }
            if wanted(&message) {
                return message;
            }
        }
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        let id = self.last_id;
        self.send(json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }));
        self.receive(|message| message["id"] == id && message["method"].is_null())
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let response = self.request(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.versions.insert(name.into(), 1);
        let document = json!({ "uri": self.uri(name), "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, change: Value) {
        *self.versions.get_mut(name).unwrap() += 1;
        let document = json!({ "uri": self.uri(name), "version": self.versions[name] });
        let params = json!({ "textDocument": document, "contentChanges": [change] });
        self.notify("textDocument/didChange", params);
    }

    /// Waits until the file's latest text has diagnostics that are wanted.
    pub fn diagnostics(&mut self, name: &str, wanted: impl Fn(&[Value]) -> bool) -> Vec<Value> {
        let (uri, version) = (self.uri(name), json!(self.versions.get(name)));
        loop {
            if let Some(last) = self.published.get(&uri).filter(|it| it["version"] == version)
                && let Some(list) = last["diagnostics"].as_array().filter(|list| wanted(list))
            {
                return list.clone();
            }
            self.receive(|_| true);
        }
    }

    /// Nothing on a system that does not say.
    pub fn thread_count(&self) -> Option<usize> {
        Some(fs::read_dir(format!("/proc/{}/task", self.server.id())).ok()?.count())
    }

    /// Closes the server's input, and gives its exit code.
    pub fn finish(mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().and_then(|()| self.server.wait()).ok();
    }
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut headers = String::new();
    while !headers.ends_with("\r\n\r\n") {
        output.read_line(&mut headers).ok().filter(|&length| length > 0)?;
    }
    let mut body = vec![0; headers.strip_prefix("Content-Length: ")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}
