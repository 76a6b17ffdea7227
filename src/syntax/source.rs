//! The texts that spans point into.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::files::is_unprintable;
use crate::model::Span;

/// One file, or one piece of typed input. Its lines end in `\n` alone.
#[derive(Clone, Debug)]
pub struct Source {
    pub name: String,
    /// Nothing for text that is in no file.
    pub path: Option<PathBuf>,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let breaks = memchr::memchr_iter(b'\n', self.text.as_bytes());
            std::iter::once(0).chain(breaks.map(|offset| offset + 1)).collect()
        })
    }

    /// The number, from 1, of the line that holds a byte.
    pub fn line_number(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset)
    }

    /// The line that holds a byte, without its ending.
    pub fn line_around(&self, offset: usize) -> Range<usize> {
        let (starts, line) = (self.line_starts(), self.line_number(offset));
        starts[line - 1]..starts.get(line).map_or(self.text.len(), |next| next - 1)
    }

    /// The number, from 1, of the character at a byte within its line.
    pub fn column_number(&self, offset: usize) -> usize {
        self.text[self.line_around(offset).start..offset].chars().count() + 1
    }

    /// Part of the text, safe for a terminal, with every byte still at its offset.
    pub fn displayable(&self, range: Range<usize>) -> String {
        let mask = |character: char| match character.len_utf8() {
            _ if matches!(character, '\n' | '\t') || !is_unprintable(character) => character,
            1 => '?',
            2 => '¿',
            _ => char::REPLACEMENT_CHARACTER,
        };
        self.text[range].chars().map(mask).collect()
    }
}

/// Texts by the number that a [`Span`] holds. Clones share the texts.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<Source>>);

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: String) -> usize {
        self.add_file(name, None, text)
    }

    pub fn add_file(
        &mut self,
        name: impl Into<String>,
        path: Option<&Path>,
        text: String,
    ) -> usize {
        let (name, path) = (name.into(), path.map(Path::to_owned));
        self.0.push(Arc::new(Source { name, path, text, line_starts: OnceLock::new() }));
        self.0.len() - 1
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Adds to the end of a text, and returns where the addition is.
    pub fn append(&mut self, file: usize, text: &str) -> Span {
        let source = Arc::make_mut(&mut self.0[file]);
        let start = source.text.len();
        source.text.push_str(text);
        source.line_starts = OnceLock::new();
        Span { file, start, end: source.text.len() }
    }

    pub fn get(&self, file: usize) -> &Arc<Source> {
        &self.0[file]
    }

    pub fn text(&self, span: Span) -> &str {
        &self.0[span.file].text[span.start..span.end]
    }

    /// `file:line`, for a message.
    pub fn place(&self, span: Span) -> String {
        let source = self.get(span.file);
        format!("{}:{}", source.name, source.line_number(span.start))
    }
}
