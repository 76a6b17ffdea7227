//! Moving the positions in a source map along with the text that they point into.

use std::ops::Range;

use serde_json::Value;

use super::edit::{Edit, apply};
use crate::web::css::Stylesheet;

const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

/// Where the URL of the stylesheet's source map stands.
pub fn find_url(css: &Stylesheet) -> Option<Range<usize>> {
    css.comments.iter().rev().find_map(|comment| {
        let directive = css.text[comment.clone()].strip_prefix("/*")?.strip_prefix(['#', '@'])?;
        let rest = directive.trim_start().strip_prefix("sourceMappingURL=")?;
        let url = rest.trim_end_matches("*/").split_whitespace().next()?;
        let start = comment.end - rest.trim_start().len();
        Some(start..start + url.len())
    })
}

/// The edit that makes `map` describe `text` after `edits`. Fails on a malformed or indexed map.
pub fn update(map: &str, text: &str, edits: &[Edit]) -> Option<Edit> {
    let json: Value = serde_json::from_str(map).ok()?;
    let mappings = json["mappings"].as_str()?;
    // An equal string elsewhere in the map, or an escape in this one, would mislead the search.
    let quoted = format!("\"{mappings}\"");
    let mut places = map.match_indices(&quoted).map(|(at, _)| at + 1);
    let is_value = |&at: &usize| {
        map[..at - 1]
            .trim_end()
            .strip_suffix(':')
            .is_some_and(|key| key.trim_end().ends_with("\"mappings\""))
    };
    let start = places.find(is_value)?;

    let mut segments = decode(mappings, text)?;
    let mut edits_left = edits.iter().peekable();
    let (mut removed, mut added) = (0, 0);
    for segment in &mut segments {
        while let Some(edit) = edits_left.next_if(|edit| edit.range.end <= segment.offset) {
            removed += edit.range.len();
            added += edit.replacement.len();
        }
        let cut_start = edits_left.peek().map_or(usize::MAX, |edit| edit.range.start);
        segment.offset = segment.offset.min(cut_start) - removed + added;
    }
    // The segments of a cut now share a place, and the last describes the text that follows.
    segments.reverse();
    segments.dedup_by_key(|segment| segment.offset);
    segments.reverse();
    Some(Edit {
        range: start..start + mappings.len(),
        replacement: encode(&segments, &apply(text, edits)),
    })
}

struct Segment {
    /// In the generated text.
    offset: usize,
    /// As many as it has of source, line, column and name, each counted from zero.
    origin: Vec<i64>,
}

fn decode(mappings: &str, text: &str) -> Option<Vec<Segment>> {
    let mut segments = Vec::new();
    let mut origin = [0_i64; 4];
    let mut line_start = 0;
    for (line, encoded) in text.split('\n').zip(mappings.split(';')) {
        // Columns count UTF-16 code units.
        let units = line
            .char_indices()
            .flat_map(|(at, letter)| std::iter::repeat_n(at, letter.len_utf16()));
        let offsets: Vec<usize> = units.collect();
        let mut column = 0_i64;
        for segment in encoded.split(',').filter(|segment| !segment.is_empty()) {
            let numbers = decode_numbers(segment).filter(|numbers| numbers.len() <= 5)?;
            let (step, steps) = numbers.split_first()?;
            column = column.checked_add(*step)?;
            for (total, step) in origin.iter_mut().zip(steps) {
                *total = total.checked_add(*step).filter(|total| *total >= 0)?;
            }
            let offset = offsets.get(usize::try_from(column).ok()?).copied().unwrap_or(line.len());
            segments.push(Segment {
                offset: line_start + offset,
                origin: origin[..steps.len()].into(),
            });
        }
        line_start += line.len() + 1;
    }
    segments.sort_by_key(|segment| segment.offset);
    Some(segments)
}

fn encode(segments: &[Segment], text: &str) -> String {
    let mut mappings = String::new();
    let mut origin = [0_i64; 4];
    let mut done = 0;
    for segment in segments {
        let mut lines = text.get(done..segment.offset).unwrap_or_default().rsplit('\n');
        let step = lines.next().unwrap_or_default().encode_utf16().count();
        match lines.count() {
            0 if mappings.is_empty() => {}
            0 => mappings.push(','),
            breaks => mappings.push_str(&";".repeat(breaks)),
        }
        encode_number(step as i64, &mut mappings);
        for (previous, &number) in origin.iter_mut().zip(&segment.origin) {
            encode_number(number - std::mem::replace(previous, number), &mut mappings);
        }
        done = segment.offset;
    }
    mappings
}

/// Base64 VLQ: five bits a digit, low first, with the sign in the lowest bit.
fn decode_numbers(segment: &str) -> Option<Vec<i64>> {
    let mut numbers = Vec::new();
    let (mut value, mut shift) = (0_i64, 0);
    for byte in segment.bytes() {
        let digit = DIGITS.iter().position(|&digit| digit == byte).filter(|_| shift <= 30)? as i64;
        value |= (digit & 31) << shift;
        shift += 5;
        if digit < 32 {
            numbers.push(if value & 1 == 1 { -(value >> 1) } else { value >> 1 });
            (value, shift) = (0, 0);
        }
    }
    (shift == 0).then_some(numbers)
}

fn encode_number(number: i64, mappings: &mut String) {
    let mut value = number.unsigned_abs() << 1 | u64::from(number < 0);
    while value >= 32 {
        mappings.push(DIGITS[(value & 31 | 32) as usize].into());
        value >>= 5;
    }
    mappings.push(DIGITS[value as usize].into());
}
