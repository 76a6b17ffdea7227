//! The patterns of `--keep`.

use std::str::FromStr;

use crate::web::css::selector::{Selector, Simple};
use crate::web::css::{SheetSelector, Variable};

/// A text with `*` wildcards, or a `/regular expression/` as JavaScript writes it.
#[derive(Clone, Debug)]
pub struct KeepPattern {
    written: String,
    /// `None` for a text with wildcards.
    expression: Option<regress::Regex>,
}

#[derive(Debug, thiserror::Error)]
pub enum PatternError {
    #[error("a pattern cannot be empty")]
    Empty,
    #[error("{pattern} is not a regular expression: {cause}")]
    Expression { pattern: String, cause: regress::Error },
}

impl FromStr for KeepPattern {
    type Err = PatternError;

    fn from_str(written: &str) -> Result<Self, PatternError> {
        let written = written.trim();
        let delimited = written.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'));
        let expression = match delimited {
            _ if written.is_empty() => return Err(PatternError::Empty),
            Some((source, flags)) => regress::Regex::with_flags(source, flags).map(Some),
            None => Ok(None),
        };
        match expression {
            Ok(expression) => Ok(Self { written: written.into(), expression }),
            Err(cause) => Err(PatternError::Expression { pattern: written.into(), cause }),
        }
    }
}

impl KeepPattern {
    pub fn written(&self) -> &str {
        &self.written
    }

    /// Whether it fits the selector's `text`, or a name in the selector or in a rule around it.
    pub fn covers(&self, text: &str, entry: &SheetSelector) -> bool {
        let contexts = std::iter::successors(entry.context.as_deref(), |at| at.outer.as_deref());
        let enclosing = contexts.flat_map(|context| context.selectors.iter().flatten());
        self.fits(text) || entry.selector.iter().chain(enclosing).any(|it| self.fits_a_name(it))
    }

    /// Whether it fits the name of a custom property, with or without its dashes.
    pub fn covers_variable(&self, variable: &Variable) -> bool {
        self.fits(&variable.name) || self.fits(&variable.name[2..])
    }

    fn fits_a_name(&self, selector: &Selector) -> bool {
        let fits_marked = |mark: char, name: &str, end: &str| {
            (self.expression.is_some() || self.written.starts_with([mark, '*']))
                && self.fits(&format!("{mark}{name}{end}"))
        };
        selector.any_part(&|part| match part {
            Simple::Tag(name) => self.fits(name),
            Simple::Class(name) => self.fits(name) || fits_marked('.', name, ""),
            Simple::Id(name) => self.fits(name) || fits_marked('#', name, ""),
            Simple::Attribute(test) => fits_marked('[', &test.name, "]"),
            _ => false,
        })
    }

    fn fits(&self, text: &str) -> bool {
        if let Some(expression) = &self.expression {
            return expression.find(text).is_some();
        }
        let mut literals = self.written.split('*');
        let rest = text.strip_prefix(literals.next().unwrap_or_default());
        match literals.next_back() {
            None => rest == Some(""),
            Some(last) => (rest.and_then(|rest| rest.strip_suffix(last)))
                .and_then(|rest| literals.try_fold(rest, |rest, it| Some(rest.split_once(it)?.1)))
                .is_some(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::web::css::Stylesheet;
    use crate::web::html::Position;

    fn kept(pattern: &str) -> Vec<String> {
        let text = r"nav .tab-a, #tab-b, .table, a[data-x=y], .md\:flex {} .card { .body {} }";
        let css = Stylesheet::parse(text.into(), Position::START, &Budget::default()).unwrap();
        let pattern: KeepPattern = pattern.parse().unwrap();
        let texts = (0..css.selectors.len()).map(|index| css.selector_text(index));
        let covered = texts.zip(&css.selectors).filter(|(text, entry)| pattern.covers(text, entry));
        covered.map(|(text, _)| text.into()).collect()
    }

    #[test]
    fn a_pattern_fits_whole_names_or_the_whole_selector() {
        assert_eq!(kept("tab-*"), ["nav .tab-a", "#tab-b"]);
        assert_eq!(kept(".tab-*"), ["nav .tab-a"]);
        assert_eq!(kept("nav .tab-a"), ["nav .tab-a"]);
        assert_eq!(kept("[data-*]"), ["a[data-x=y]"]);
        assert_eq!(kept("md:flex"), [r".md\:flex"]);
        assert_eq!(kept("*a*-*b"), ["#tab-b"]);
        assert!(kept("tab").is_empty());
    }

    #[test]
    fn a_regular_expression_searches() {
        assert_eq!(kept("/^TAB/i"), ["nav .tab-a", "#tab-b", ".table"]);
        assert!("/(/".parse::<KeepPattern>().is_err());
    }

    #[test]
    fn rules_nested_in_a_kept_name_are_kept() {
        assert_eq!(kept(".card"), [".card", ".body"]);
    }
}
