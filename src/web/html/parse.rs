//! Parsing markup in every way that browsers do, into one forest.

use super::conditional;
use super::markup::{Markup, Namespace};
use super::merge::merge;
use super::reading::{Browser, read};
use crate::budget::{Budget, Limit};
use crate::files::limits::MAX_NESTING;

/// Misnested formatting tags are copied, so a small text can make many elements.
pub const MAX_ELEMENTS: usize = 2_000_000;

/// Markup that is past a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MarkupError {
    #[error("line {line}: elements are nested more than {MAX_NESTING} deep")]
    TooDeep { line: u32 },
    #[error("line {line}: there are more than {MAX_ELEMENTS} elements")]
    TooLarge { line: u32 },
    #[error("line {line}: too many tags stand inside deeply nested elements")]
    Laborious { line: u32 },
    #[error(transparent)]
    Limit(#[from] Limit),
}

/// Parses a whole page.
pub fn parse_document(text: &str, budget: &Budget) -> Result<Markup, MarkupError> {
    parse(text, None, budget)
}

/// Parses `text` as `innerHTML` does on an element named `context_tag`. The top elements of the
/// result have no parent.
pub fn parse_fragment(
    text: &str,
    context_tag: &str,
    namespace: Namespace,
) -> Result<Markup, MarkupError> {
    parse(text, Some((context_tag, namespace)), &Budget::default())
}

fn parse(
    text: &str,
    context: Option<(&str, Namespace)>,
    budget: &Budget,
) -> Result<Markup, MarkupError> {
    let mut markup = read_in_all_browsers(text, context, budget)?;
    if markup.comments.iter().any(|comment| conditional::is_opener(comment)) {
        for revealed in conditional::readings(text) {
            let mut other = read_in_all_browsers(&revealed, context, budget)?;
            other.elements.iter_mut().for_each(|element| element.conditional = true);
            markup = merge(markup, other);
        }
    }
    Ok(markup)
}

/// Starts with a current browser, and tries another only where the text gives it cause to differ.
fn read_in_all_browsers(
    text: &str,
    context: Option<(&str, Namespace)>,
    budget: &Budget,
) -> Result<Markup, MarkupError> {
    let (mut markup, mut browsers) = read(text, context, Browser::default(), budget)?;
    let mut next = 0;
    while let Some(&browser) = browsers.get(next) {
        let (other, more) = read(text, context, browser, budget)?;
        markup = merge(markup, other);
        for browser in more {
            if !browsers.contains(&browser) {
                browsers.push(browser);
            }
        }
        next += 1;
    }
    Ok(markup)
}
