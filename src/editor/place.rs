//! A range of text that means the same outside the model that it was found in.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use crate::syntax::Source;

#[derive(Clone, Debug)]
pub struct Place {
    pub file: Arc<Path>,
    pub source: Arc<Source>,
    /// Bytes of the source's text.
    pub range: Range<usize>,
}

impl Place {
    pub fn text(&self) -> &str {
        &self.source.text[self.range.clone()]
    }

    /// Counts both ends, since a cursor just after a word is on it.
    pub fn touches(&self, range: &Range<usize>) -> bool {
        self.range.start <= range.end && range.start <= self.range.end
    }

    /// What places are sorted and compared by.
    pub fn key(&self) -> (Arc<Path>, usize, usize) {
        (self.file.clone(), self.range.start, self.range.end)
    }
}
