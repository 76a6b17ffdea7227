//! What is known of each selector of a stylesheet.

use std::borrow::Cow;
use std::sync::Arc;

use super::ledger::SheetLedger;
use crate::site::question::Answer;
use crate::web::html::Position;
use crate::web::page::{Keep, PageSheet, Sheet, SheetId, SheetOrigin};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Proved on every page that uses the stylesheet.
    Redundant,
    /// It may match, first on this page.
    Reachable {
        page: usize,
    },
    /// A limit was reached first.
    Unknown,
    /// Redundant unless a script that could not be read needs it.
    Unproved,
    Kept(Exemption),
    /// It was proved redundant, but this snapshot matches it: an assumption is false.
    Contradicted {
        snapshot: usize,
    },
}

impl Verdict {
    pub fn name(self) -> &'static str {
        match self {
            Self::Redundant => "redundant",
            Self::Reachable { .. } => "reachable",
            Self::Unknown | Self::Unproved => "unknown",
            Self::Kept(_) => "kept",
            Self::Contradicted { .. } => "contradicted",
        }
    }
}

/// Why a selector is kept without being checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exemption {
    Comment,
    Pattern,
    NotUnderstood,
    UncertainEncoding,
    UncertainSheet,
}

impl Exemption {
    pub fn describe(self) -> &'static str {
        match self {
            Self::Comment => "an ignore comment covers it",
            Self::Pattern => "a keep pattern covers it",
            Self::NotUnderstood => "it is not understood, or reaches into a shadow tree",
            Self::UncertainEncoding => "it has non-ASCII names, and an encoding is uncertain",
            Self::UncertainSheet => {
                "its stylesheet may style a shadow tree, or has an uncertain encoding"
            }
        }
    }
}

/// A stylesheet, however many pages use it.
#[derive(Debug)]
pub struct SheetVerdicts {
    pub sheet: Arc<Sheet>,
    /// The pages that use it, in rising order.
    pub pages: Vec<usize>,
    /// One for each of its selectors.
    pub verdicts: Vec<Verdict>,
    keep: Keep,
}

impl SheetVerdicts {
    pub(super) fn new(sheet: &Arc<Sheet>) -> Self {
        let (pages, verdicts) = Default::default();
        Self { sheet: Arc::clone(sheet), pages, verdicts, keep: Keep::Nothing }
    }

    pub(super) fn add_use(&mut self, page: usize, used: &PageSheet) {
        if self.pages.last() != Some(&page) {
            self.pages.push(page);
        }
        // Two encodings give two readings, whose selectors need not correspond.
        let is_same_reading = Arc::ptr_eq(&self.sheet.css, &used.sheet.css);
        self.keep = self.keep.max(if is_same_reading { used.keep } else { Keep::All });
        if self.sheet.origin == SheetOrigin::Fixed {
            self.sheet = Arc::clone(&used.sheet);
        }
    }

    pub(super) fn conclude(&mut self, ledger: &SheetLedger) {
        let strictest = PageSheet { sheet: Arc::clone(&self.sheet), keep: self.keep };
        let verdict = |index: usize| {
            let entry = &self.sheet.css.selectors[index];
            let exemption = match (ledger.tally_of[index], strictest.checkable(index)) {
                (Some(tally), Some(_)) => return ledger.tallies[tally].answer().into(),
                _ if entry.kept => Exemption::Comment,
                _ if entry.selector.is_none() => Exemption::NotUnderstood,
                (None, _) => Exemption::Pattern,
                _ if self.keep == Keep::All => Exemption::UncertainSheet,
                _ => Exemption::UncertainEncoding,
            };
            Verdict::Kept(exemption)
        };
        self.verdicts = (0..ledger.tally_of.len()).map(verdict).collect();
    }

    /// Its path from the root. An inline stylesheet has its page's.
    pub fn name(&self) -> &str {
        &self.sheet.source.name
    }

    /// Its name, which for an inline stylesheet has its line.
    pub fn title(&self) -> String {
        match self.sheet.id {
            SheetId::Inline(..) => {
                format!("{}:{} <style>", self.name(), self.sheet.source.start.line)
            }
            _ => self.name().into(),
        }
    }

    /// Where a selector stands, as `file:line:column`.
    pub fn place(&self, index: usize) -> String {
        let Position { line, column } = self.sheet.css.selectors[index].position;
        format!("{}:{line}:{column}", self.name())
    }

    /// A selector's text, with each line break and the space around it made one space.
    pub fn one_line(&self, index: usize) -> Cow<'_, str> {
        let text = self.sheet.css.selector_text(index);
        if !text.contains(['\n', '\r']) {
            return text.into();
        }
        let lines = text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        lines.collect::<Vec<_>>().join(" ").into()
    }

    /// The numbers of the selectors that are proved redundant.
    pub fn redundant(&self) -> impl Iterator<Item = usize> {
        (0..self.verdicts.len()).filter(|&index| self.verdicts[index] == Verdict::Redundant)
    }
}

impl From<Answer> for Verdict {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Never => Self::Redundant,
            Answer::FirstOn(page) => Self::Reachable { page },
            Answer::Unknown => Self::Unknown,
        }
    }
}
