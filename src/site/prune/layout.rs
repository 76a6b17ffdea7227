//! Turning what is removed into cuts that keep comments and leave tidy text.

use std::ops::Range;

use cssparser::{Parser, Token};

use super::edit::Edit;
use crate::web::css::tokens::offset;
use crate::web::css::{Ignore, Rule, RuleKind, Stylesheet};

const SPACE: [char; 5] = [' ', '\t', '\n', '\r', '\x0C'];

pub struct Layout<'a> {
    css: &'a Stylesheet,
    /// Stretches of whole rules, which take the space on one side with them.
    stretches: Vec<Range<usize>>,
    list_cuts: Vec<Range<usize>>,
}

impl<'a> Layout<'a> {
    pub fn new(css: &'a Stylesheet) -> Self {
        Self { css, stretches: Vec::new(), list_cuts: Vec::new() }
    }

    /// Removes a rule. Licence comments in it stay, and so do comments between the rules of a block.
    pub fn remove_rule(&mut self, rule: &Rule) {
        let comments = &self.css.comments;
        let first = comments.partition_point(|comment| comment.start < rule.range.start);
        let mut start = rule.range.start;
        for comment in comments[first..].iter().take_while(|comment| comment.start < rule.range.end)
        {
            let text = &self.css.text[comment.clone()];
            let stays = match Ignore::from_comment(text) {
                Some(ignore) => matches!(ignore, Ignore::Start | Ignore::End),
                None => is_notice(text) || !is_in_style_rule(rule, comment.start),
            };
            if stays {
                self.remove_stretch(start..comment.start);
                start = comment.end;
            }
        }
        self.remove_stretch(start..rule.range.end);
    }

    /// Removes whole rules or declarations.
    pub fn remove_stretch(&mut self, range: Range<usize>) {
        let text = &self.css.text[range.clone()];
        let start = range.end - text.trim_start_matches(SPACE).len();
        let end = range.start + text.trim_end_matches(SPACE).len();
        if start < end {
            self.stretches.push(start..end);
        }
    }

    /// Takes selectors out of a list, of which at least one stays.
    pub fn remove_selectors(&mut self, list: Range<usize>, is_removed: impl Fn(usize) -> bool) {
        let range = |index: usize| self.css.selectors[index].range.clone();
        let Some(last_kept) = list.clone().rfind(|&index| !is_removed(index)) else { return };
        for index in list.filter(|&index| is_removed(index)) {
            let gap = if index < last_kept {
                range(index).end..range(index + 1).start
            } else {
                range(index - 1).end..range(index).start
            };
            self.list_cuts.push(range(index));
            self.cut_all_but_comments(gap);
        }
    }

    fn cut_all_but_comments(&mut self, gap: Range<usize>) {
        let mut input = Parser::new(&self.css.text[gap.clone()]);
        let mut start = gap.start;
        let mut follows_comment = false;
        while let Ok(token) = input.next_including_whitespace_and_comments() {
            // An ignore comment means nothing in a list, but would in front of one.
            let is_comment =
                matches!(token, Token::Comment(text) if Ignore::from_comment(text).is_none());
            let stays = is_comment || follows_comment && matches!(token, Token::WhiteSpace(_));
            let end = gap.start + offset(&input);
            if !stays {
                self.list_cuts.push(start..end);
            }
            (start, follows_comment) = (end, is_comment);
        }
    }

    pub fn into_edits(self) -> Vec<Edit> {
        let text = &*self.css.text;
        let stretches = join(self.stretches, |gap| text[gap].trim_matches(SPACE).is_empty());
        let widened = stretches.into_iter().map(|stretch| with_space(text, stretch));
        let cuts = join(widened.chain(self.list_cuts).collect(), |gap| gap.is_empty());
        let mut edits: Vec<_> = cuts.into_iter().map(Edit::cut).collect();
        // At the very start of a file, these would set its encoding.
        if let Some(first) = edits.first_mut().filter(|edit| edit.range.start == 0)
            && ["@charset", "\u{FEFF}"].iter().any(|mark| text[first.range.end..].starts_with(mark))
        {
            first.replacement.push(' ');
        }
        edits
    }
}

/// A licence, or a link to a source map.
fn is_notice(comment: &str) -> bool {
    let comment = comment.to_ascii_lowercase();
    comment.starts_with("/*!")
        || ["@preserve", "licen", "copyright", "sourcemappingurl"]
            .iter()
            .any(|word| comment.contains(word))
}

fn is_in_style_rule(rule: &Rule, offset: usize) -> bool {
    std::iter::successors(Some(rule), |rule| {
        let rules = &rule.block.as_ref()?.rules;
        let inner = rules.get(rules.partition_point(|inner| inner.range.end <= offset))?;
        inner.range.contains(&offset).then_some(inner)
    })
    .any(|rule| matches!(rule.kind, RuleKind::Style(_)))
}

/// Sorts ranges, and joins those that overlap or have a gap that `can_bridge` accepts.
fn join(
    mut ranges: Vec<Range<usize>>,
    can_bridge: impl Fn(Range<usize>) -> bool,
) -> Vec<Range<usize>> {
    ranges.sort_by_key(|range| range.start);
    ranges.dedup_by(|later, earlier| {
        let joins = later.start < earlier.end || can_bridge(earlier.end..later.start);
        if joins {
            earlier.end = earlier.end.max(later.end);
        }
        joins
    });
    ranges
}

/// Adds the space on one side, leaving the space that borders the block or has more line breaks.
fn with_space(text: &str, stretch: Range<usize>) -> Range<usize> {
    let before = text[..stretch.start].trim_end_matches(SPACE);
    let after = text[stretch.end..].trim_start_matches(SPACE);
    let (start, end) = (before.len(), text.len() - after.len());
    let breaks = |space: Range<usize>| text[space].matches('\n').count();
    let is_first = before.is_empty() || before.ends_with('{');
    let is_last = after.is_empty() || after.starts_with('}');
    if is_first && is_last {
        start..end
    } else if is_last || !is_first && breaks(start..stretch.start) < breaks(stretch.end..end) {
        start..stretch.end
    } else {
        stretch.start..end
    }
}
