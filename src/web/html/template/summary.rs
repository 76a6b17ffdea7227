//! What a server may add to a page when it expands the directives.

use rustc_hash::FxHashSet;

use super::directive::{HANDLEBARS, JINJA};
use super::scan::{Found, Scan, Slot};
use crate::web::html::lines::{Cursor, Position};

/// A directive that starts with one of these puts in markup from another file.
const INCLUDING_STARTS: &[&str] = &[
    "include",
    "extends",
    "block",
    "embed",
    "import",
    "from",
    "render",
    "partial",
    "template",
    "yield",
    "section",
    "component",
    "content",
    "body",
];

/// So does one that has any of these words.
const INCLUDING_WORDS: &[&str] = &[
    "include",
    "include_once",
    "require",
    "require_once",
    "render",
    "partial",
    "partialasync",
    "renderpartial",
    "renderbody",
    "rendersection",
    "yield",
    "get_header",
    "get_footer",
    "get_template_part",
    "the_content",
];

/// In the languages that escape their output, these are signs of markup that is not escaped.
const MARKUP_SIGNS: &[&str] = &["{{{", "safe", "raw", "markdown", "form", "html"];

#[derive(Clone, Debug)]
pub struct ServerTemplate {
    /// Of the first directive that only a server would expand.
    pub position: Position,
    /// The languages that write that directive so.
    pub family: &'static str,
    /// The first directive that puts in markup from elsewhere.
    pub inclusion: Option<Position>,
    /// A directive may write tags and attributes that it does not name, as `link_to` does.
    pub writes_any_tag: bool,
    /// In lower case, the directives and the markup that they vary, and the words of that.
    text: String,
    words: FxHashSet<String>,
    /// The parts of names that a directive may complete.
    prefixes: FxHashSet<String>,
    suffixes: FxHashSet<String>,
}

impl ServerTemplate {
    pub fn new(scan: &Scan) -> Self {
        let page = scan.text;
        let position = |offset| Cursor::new(page, Position::START).position(offset);
        let mut text = String::new();
        let mut ranges: Vec<_> = scan.directives.iter().map(|found| &found.range).collect();
        // Directives in samples may overlap, and are then copied once.
        ranges.dedup_by(|later, earlier| earlier.start < later.start && later.end <= earlier.end);
        for range in ranges.into_iter().chain(&scan.variable_markup) {
            text += &page[range.clone()].to_lowercase();
            text.push('\n');
        }
        let words: FxHashSet<_> =
            text.split(|letter| !is_in_name(letter)).map(String::from).collect();
        let long_words = || words.iter().filter(|word| word.len() > 1);
        let joints = ['-', '_'];
        let mut prefixes: FxHashSet<_> =
            long_words().filter(|word| word.ends_with(joints)).cloned().collect();
        let mut suffixes: FxHashSet<_> =
            long_words().filter(|word| word.starts_with(joints)).cloned().collect();
        for found in scan.directives.iter().filter(|found| found.slot != Slot::Text) {
            let (before, after) = (&page[..found.range.start], &page[found.range.end..]);
            prefixes
                .extend(before.rsplit(|letter| !is_in_name(letter)).next().map(str::to_lowercase));
            suffixes
                .extend(after.split(|letter| !is_in_name(letter)).next().map(str::to_lowercase));
        }
        prefixes.remove("");
        suffixes.remove("");
        let inclusion = (scan.directives.iter())
            .filter(|found| found.slot == Slot::Text || found.family == "Thymeleaf")
            .find(|found| includes(&page[found.range.clone()]));
        let writes_markup = |found: &Found| {
            let is_unescaped =
                || MARKUP_SIGNS.iter().any(|sign| page[found.range.clone()].contains(sign));
            found.slot == Slot::Text
                && (![JINJA, HANDLEBARS].contains(&found.family) || is_unescaped())
        };
        let proof = &scan.directives[scan.proof];
        Self {
            position: position(proof.range.start),
            family: proof.family,
            inclusion: inclusion.map(|found| position(found.range.start)),
            writes_any_tag: scan.has_variable_tag || scan.directives.iter().any(writes_markup),
            text,
            words,
            prefixes,
            suffixes,
        }
    }

    /// Whether the directives may write this class, id, tag or attribute, or leave it out.
    pub fn may_write(&self, name: &str) -> bool {
        let name = name.to_lowercase();
        self.mentions(&name)
            || name.char_indices().any(|(at, _)| {
                self.prefixes.contains(&name[..at]) || self.suffixes.contains(&name[at..])
            })
    }

    /// Whether the directives, or the markup that they vary, have this as a whole word.
    pub fn mentions(&self, word: &str) -> bool {
        let word = word.to_lowercase();
        if !word
            .split(|letter| !is_in_name(letter))
            .all(|part| self.words.contains(part) || part.is_empty())
        {
            return false;
        }
        word.chars().all(is_in_name)
            || self.text.match_indices(&word).any(|(at, found)| {
                !self.text[..at].ends_with(is_in_name)
                    && !self.text[at + found.len()..].starts_with(is_in_name)
            })
    }
}

fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '-' | '_')
}

fn includes(directive: &str) -> bool {
    let directive = directive.to_ascii_lowercase();
    if let Some(attribute) = directive.strip_prefix("th:") {
        return ["insert", "replace", "include"].iter().any(|name| attribute.starts_with(name));
    }
    let is_partial = directive.trim_start_matches(['{', '~', '#', ' ']).starts_with('>');
    let words = directive.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    let mut words = words.filter(|word| !word.is_empty()).peekable();
    is_partial
        || words.peek().is_some_and(|first| INCLUDING_STARTS.contains(first))
        || words.any(|word| INCLUDING_WORDS.contains(&word))
}
