//! Runs a piped script, with no prompts.

use std::io::{BufRead, Read};
use std::path::Path;

use super::execute::execute;
use super::input::Gatherer;
use super::session::{Flow, Session};
use crate::cli::load::STANDARD_INPUT;
use crate::cli::output;
use crate::cli::status::{CommandError, Status};
use crate::files::limits::MAX_FILE_BYTES;
use crate::files::{self, FileError};
use crate::syntax::decode_text;

/// Each line is answered as soon as it is read, so another program can hold a conversation.
pub fn run(session: &mut Session, mut script: impl BufRead) -> Result<Status, CommandError> {
    let mut gatherer = Gatherer::new();
    while !output::pipe_closed() {
        let bytes = next_lines(&mut script)?;
        if bytes.is_empty() {
            break;
        }
        let text = decode_text(bytes).map_err(|problem| {
            CommandError::Usage(format!("{STANDARD_INPUT}: {problem}; save it as UTF-8"))
        })?;
        for input in text.lines().flat_map(|line| gatherer.push(line)) {
            match execute(session, input) {
                Flow::Continue => {}
                Flow::Quit => return Ok(session.status),
                Flow::Confirm { obstacle, .. } => {
                    session
                        .fail(&CommandError::Usage(format!("{obstacle}; `:save!` overwrites it")));
                }
            }
        }
    }
    if let Some(input) = gatherer.flush() {
        execute(session, input);
    }
    Ok(session.status)
}

/// One line, or all that is left if it is in UTF-16, whose lines cannot be cut at a byte.
fn next_lines(script: &mut impl BufRead) -> Result<Vec<u8>, FileError> {
    let name = Path::new(STANDARD_INPUT);
    let mut bytes = Vec::new();
    let length = script.by_ref().take(MAX_FILE_BYTES).read_until(b'\n', &mut bytes);
    let length = length.map_err(|cause| FileError::Read { path: name.into(), cause })?;
    if length as u64 == MAX_FILE_BYTES {
        return Err(FileError::TooLarge { path: name.into() });
    }
    if bytes.contains(&0) || bytes.starts_with(&[0xff, 0xfe]) {
        bytes.extend(files::read_stream(script, name)?);
    }
    Ok(bytes)
}
