//! Between byte offsets and the protocol's lines and UTF-16 columns.

use lsp_types::{Position, Range};

use crate::editor::Place;
use crate::syntax::Source;

/// A position past the end of its line or of the text means that end.
pub fn offset(text: &str, position: Position) -> usize {
    let line_end = |start: usize| {
        memchr::memchr2(b'\n', b'\r', &text.as_bytes()[start..]).map(|length| start + length)
    };
    let mut start = 0;
    for _ in 0..position.line {
        let Some(end) = line_end(start) else { return text.len() };
        start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
    }
    let line = &text[start..line_end(start).unwrap_or(text.len())];
    let mut units = 0;
    let past = line.char_indices().find(|(_, character)| {
        units += character.len_utf16();
        units > position.character as usize
    });
    start + past.map_or(line.len(), |(column, _)| column)
}

pub fn offsets(text: &str, range: Range) -> std::ops::Range<usize> {
    let (start, end) = (offset(text, range.start), offset(text, range.end));
    start.min(end)..start.max(end)
}

pub fn position(source: &Source, offset: usize) -> Position {
    let before = &source.text[source.line_around(offset).start..offset];
    let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
    Position::new(source.line_number(offset) as u32 - 1, column as u32)
}

pub fn range(Place { source, range, .. }: &Place) -> Range {
    Range::new(position(source, range.start), position(source, range.end))
}
