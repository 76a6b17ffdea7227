//! Reads messages, and finds the next one after a broken one.
//!
//! `lsp_server`'s own reader gives up at the first fault, and allocates whatever a header asks for.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use crate::files::limits::MAX_FILE_BYTES;

/// Room for the largest file, with its escapes.
const MAX_MESSAGE_BYTES: u64 = 4 * MAX_FILE_BYTES;

/// What was sent in place of a message.
pub struct Fault {
    /// Null unless the message had one.
    id: Value,
    code: ErrorCode,
    message: String,
}

impl Fault {
    fn unreadable(message: impl ToString) -> Self {
        Self { id: Value::Null, code: ErrorCode::ParseError, message: message.to_string() }
    }

    /// `lsp_server` cannot write a response to no id.
    pub fn answer(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.message });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}

/// Ends when the input does.
pub struct Messages<R> {
    input: R,
    /// The last line of a broken message, where the next header may have begun.
    rest: Vec<u8>,
}

impl<R: BufRead> Messages<R> {
    pub fn new(input: R) -> Self {
        Self { input, rest: Vec::new() }
    }

    fn read_line(&mut self, line: &mut Vec<u8>, most: u64) -> Option<()> {
        (self.input.by_ref().take(most).read_until(b'\n', line).ok()? > 0).then_some(())
    }

    /// The length that the next headers give, if they give one.
    fn headers(&mut self) -> Option<Option<u64>> {
        let (mut length, mut has_begun) = (None, false);
        loop {
            let mut line = std::mem::take(&mut self.rest);
            if !line.ends_with(b"\n") {
                self.read_line(&mut line, MAX_MESSAGE_BYTES)?;
            }
            if !line.trim_ascii().is_empty() {
                (length, has_begun) = (announced_length(&line).or(length), true);
            } else if has_begun {
                return Some(length.filter(|&length| length <= MAX_MESSAGE_BYTES));
            }
        }
    }

    /// Stops early at a header, which no JSON has at the end of a line.
    fn body(&mut self, length: u64) -> Option<Result<Value, Fault>> {
        let (mut body, mut last_line) = (Vec::new(), 0);
        while let left @ 1.. = length - body.len() as u64 {
            last_line = body.len();
            self.read_line(&mut body, left)?;
            if body.ends_with(b"\n") && announced_length(&body[last_line..]).is_some() {
                break;
            }
        }
        Some(serde_json::from_slice(&body).map_err(|error| {
            self.rest = body.split_off(last_line);
            Fault::unreadable(error)
        }))
    }
}

impl<R: BufRead> Iterator for Messages<R> {
    type Item = Result<Message, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.headers()? {
            Some(length) => self.body(length)?.and_then(message),
            None => Err(Fault::unreadable("the headers have no valid Content-Length")),
        })
    }
}

/// The header may follow the remains of another message on its line.
fn announced_length(line: &[u8]) -> Option<u64> {
    const NAME: &[u8] = b"content-length";
    let (name, value) = line.split_at(memchr::memrchr(b':', line)?);
    let name = &name[name.len().checked_sub(NAME.len())?..];
    name.eq_ignore_ascii_case(NAME).then_some(())?;
    str::from_utf8(value[1..].trim_ascii()).ok()?.parse().ok()
}

fn message(value: Value) -> Result<Message, Fault> {
    let id = value.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(value) {
        Ok(message) if id.is_null() || !matches!(message, Message::Notification(_)) => Ok(message),
        _ => {
            let message = "this is not a request, a response or a notification".into();
            Err(Fault { id, code: ErrorCode::InvalidRequest, message })
        }
    }
}
