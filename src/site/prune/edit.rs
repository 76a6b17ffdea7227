//! Edits to a text, and the same edits to the bytes that it was decoded from.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::web::page::Decoded;

/// Replaces a range of a text. Lists of edits are in order and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub range: Range<usize>,
    /// ASCII, and empty for a cut.
    pub replacement: String,
}

impl Edit {
    pub fn cut(range: Range<usize>) -> Self {
        Self { range, replacement: String::new() }
    }

    /// The same edit in a text that holds this one from `start` on.
    pub fn shifted(&self, start: usize) -> Self {
        let range = start + self.range.start..start + self.range.end;
        Self { range, replacement: self.replacement.clone() }
    }
}

pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        result.push_str(&text[done..edit.range.start]);
        result.push_str(&edit.replacement);
        done = edit.range.end;
    }
    result + &text[done..]
}

/// Edits the file's own bytes, so that its byte-order mark and even its malformed sequences stay.
/// Fails if they would not decode to the edited text, as can happen in a stateful encoding.
pub fn apply_to_bytes(content: &Decoded, edits: &[Edit]) -> Option<Vec<u8>> {
    let edited = apply(&content.text, edits);
    let mark_length = Encoding::for_bom(content.bytes()).map_or(0, |(_, length)| length);
    let (mark, bytes) = content.bytes().split_at(mark_length);
    if bytes == content.text.as_bytes() {
        return Some([mark, edited.as_bytes()].concat());
    }
    let mut decoder = content.encoding.new_decoder_without_bom_handling();
    let (mut read, mut written) = (0, 0);
    let mut byte_offset = |text_offset: usize| {
        while written < text_offset && read < bytes.len() {
            let is_last = read + 1 == bytes.len();
            written += decoder.decode_to_utf8(&bytes[read..=read], &mut [0; 32], is_last).2;
            read += 1;
        }
        // A malformed sequence comes out together with the ASCII character that ends it.
        read.saturating_sub(written.saturating_sub(text_offset))
    };
    let mut result = Vec::with_capacity(bytes.len());
    let mut done = 0;
    for edit in edits {
        result.extend_from_slice(bytes.get(done..byte_offset(edit.range.start))?);
        for byte in edit.replacement.bytes() {
            match content.encoding {
                encoding if encoding == UTF_16LE => result.extend([byte, 0]),
                encoding if encoding == UTF_16BE => result.extend([0, byte]),
                _ => result.push(byte),
            }
        }
        done = byte_offset(edit.range.end);
    }
    result.extend_from_slice(&bytes[done..]);
    let is_faithful = content.encoding.decode_without_bom_handling(&result).0 == edited;
    is_faithful.then(|| [mark, &result].concat())
}
