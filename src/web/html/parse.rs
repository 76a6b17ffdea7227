//! Parsing markup in every way that browsers do, into one forest.

use super::browser::Browser;
use super::conditional;
use super::error::MarkupError;
use super::markup::{Markup, Namespace};
use super::merge::merge;
use super::reading::read;
use super::template::{Scan, ServerTemplate};
use crate::budget::Budget;

/// Parses a whole page. If it is a server's template, the result has the markup of every branch.
pub fn parse_document(text: &str, budget: &Budget) -> Result<Markup, MarkupError> {
    let Some(scan) = Scan::of(text) else { return parse(text, None, budget) };
    let mut markup = parse(&scan.reading(0), None, budget)?;
    for branch in 1..scan.reading_count() {
        markup = merge(markup, parse(&scan.reading(branch), None, budget)?);
    }
    let span = scan.span();
    for element in &mut markup.elements {
        let is_unique = ["html", "head", "body"].iter().any(|tag| element.is_html(tag));
        element.optional |= !is_unique && span.contains(&element.tag_range.start);
    }
    markup.template = Some(Box::new(ServerTemplate::new(&scan)));
    Ok(markup)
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
