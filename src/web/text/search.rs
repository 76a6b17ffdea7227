//! Searching strings with JavaScript's regular expressions, within a bound on the time.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// Longer subjects are not searched, since the search may take quadratic time or worse.
const MAX_SUBJECT: usize = 4_000;

/// Even a search that takes exponential time ends soon on a subject this short.
const MAX_RISKY_SUBJECT: usize = 14;

/// The whole of a match, then each group.
pub type Found = Vec<Option<Range<usize>>>;

/// A regular expression, compiled when it is first used.
#[derive(Debug)]
pub struct Pattern {
    pub source: Arc<str>,
    pub flags: Arc<str>,
    compiled: OnceLock<Option<regress::Regex>>,
}

impl Pattern {
    pub fn new(source: Arc<str>, flags: Arc<str>) -> Self {
        Self { source, flags, compiled: OnceLock::new() }
    }

    /// Nothing if the search is not made.
    pub(super) fn find_all(&self, subject: &str) -> Option<Vec<Found>> {
        const MAX_SOURCE: usize = 200;
        let limit = if may_explode(&self.source) { MAX_RISKY_SUBJECT } else { MAX_SUBJECT };
        if subject.len() > limit || self.source.len() > MAX_SOURCE || self.flags.contains('y') {
            return None;
        }
        let compile = || regress::Regex::with_flags(&self.source, &*self.flags).ok();
        let regex = self.compiled.get_or_init(compile).as_ref()?;
        Some(regex.find_iter(subject).map(|found| found.groups().collect()).collect())
    }
}

/// Whether the pattern repeats much, or repeats a group that repeats or branches itself. Either
/// may take exponential time, and the search cannot be interrupted.
fn may_explode(source: &str) -> bool {
    const MAX_REPEATS: usize = 3;
    let (mut groups, mut characters) = (vec![false], source.chars().peekable());
    while let Some(character) = characters.next() {
        match character {
            '\\' => drop(characters.next()),
            '(' => groups.push(false),
            '*' | '+' | '|' | '{' => groups.fill(true),
            ')' if groups.pop() == Some(true)
                && matches!(characters.peek(), Some('*' | '+' | '{')) =>
            {
                return true;
            }
            _ => {}
        }
    }
    source.matches(['*', '+']).count() > MAX_REPEATS
}
