//! The report as JSON. The HTML report draws itself from the same data.

use std::borrow::Cow;

use serde::Serialize;

use super::problems;
use super::wording::{certainty, describe};
use crate::site::insight::{Explanation, Link, Reason};
use crate::site::savings::{Change, Savings};
use crate::site::{Assumed, Outcome, UnusedRule, Verdict};
use crate::web::html::Position;
use crate::web::page::SheetId;
use crate::web::translate::Place;

const VERSION: u32 = 1;

#[derive(Serialize)]
pub(super) struct Report<'a> {
    version: u32,
    pages: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    path_prefix: Option<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    snapshots: Vec<&'a str>,
    summary: Summary,
    stylesheets: Vec<Stylesheet<'a>>,
    assumptions: Vec<Remark>,
    holes: Vec<Remark>,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    dead_queries: Option<Vec<Remark>>,
}

#[derive(Serialize)]
struct Summary {
    selectors: usize,
    redundant: usize,
    /// The redundant ones that rest on no assumption, and the others.
    proved: usize,
    assumed: usize,
    reachable: usize,
    unknown: usize,
    kept: usize,
    contradicted: usize,
    bytes: Change,
    gzipped: Change,
}

#[derive(Serialize)]
struct Stylesheet<'a> {
    file: &'a str,
    /// Where an inline stylesheet starts in its page.
    #[serde(skip_serializing_if = "Option::is_none")]
    inline_at: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    not_pruned: Option<&'static str>,
    page_count: usize,
    bytes: Change,
    gzipped: Change,
    /// Those that its verdicts rest on, as indexes in the report's list.
    assumptions: &'a [usize],
    selectors: Vec<Selector<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unused_rules: Vec<Remark>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    unused_variables: Vec<Remark>,
}

#[derive(Default, Serialize)]
struct Selector<'a> {
    selector: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    #[serde(flatten)]
    position: Option<LineColumn>,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    certainty: Option<&'static str>,
    reason: Cow<'a, str>,
    /// Only in the answer to `--why`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    assumptions: Vec<Remark>,
    #[serde(skip_serializing_if = "Option::is_none")]
    page: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stays: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    seen_in: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    suggestion: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dead_part: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<&'a [Link]>,
}

#[derive(Serialize)]
struct LineColumn {
    line: u32,
    column: u32,
}

#[derive(Serialize)]
struct Remark {
    file: String,
    #[serde(flatten)]
    position: LineColumn,
    text: String,
}

impl From<Position> for LineColumn {
    fn from(Position { line, column }: Position) -> Self {
        Self { line, column }
    }
}

impl From<&Assumed> for Remark {
    fn from(Assumed { place, message }: &Assumed) -> Self {
        Self::at(place, message.clone())
    }
}

impl From<UnusedRule> for Remark {
    fn from(UnusedRule { place, title }: UnusedRule) -> Self {
        Self::at(&place, title)
    }
}

impl Remark {
    fn at(Place { file, position }: &Place, text: String) -> Self {
        Self { file: file.clone(), position: (*position).into(), text }
    }
}

pub fn render(outcome: &Outcome, warnings: &[String]) -> String {
    line_of(&Report::new(outcome, warnings))
}

/// The answer to `--why`.
pub fn render_why(outcome: &Outcome, explanations: &[Explanation]) -> String {
    #[derive(Serialize)]
    struct Answer<'a> {
        version: u32,
        selectors: Vec<Selector<'a>>,
    }
    let selectors = explanations.iter().map(|Explanation { text, found, verdict, reason }| {
        let selector = match *found {
            Some((sheet, index)) => Selector {
                file: Some(outcome.survey.sheets[sheet].name()),
                ..Selector::in_sheet(outcome, sheet, index)
            },
            None => Selector::new(outcome, None, text.into(), *verdict),
        };
        let assumptions = outcome.assumptions.behind(found.map(|(sheet, _)| sheet));
        let assumptions = assumptions.filter(|_| *verdict == Verdict::Redundant).map(Remark::from);
        Selector { assumptions: assumptions.collect(), ..selector.explained_by(reason) }
    });
    line_of(&Answer { version: VERSION, selectors: selectors.collect() })
}

pub(super) fn line_of(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("reports have only string keys") + "\n"
}

impl<'a> Report<'a> {
    pub fn new(outcome: &'a Outcome, warnings: &'a [String]) -> Self {
        let survey = &outcome.survey;
        let mut stylesheets: Vec<_> =
            (0..survey.sheets.len()).map(|sheet| Stylesheet::new(outcome, sheet)).collect();
        for suggestion in outcome.suggestions.iter().flatten() {
            let selector = &mut stylesheets[suggestion.sheet].selectors[suggestion.selector];
            selector.suggestion = Some(&suggestion.replacement);
        }
        let Savings { plain: bytes, gzipped } = outcome.total_savings();
        let holes = survey.holes.iter().map(|hole| {
            let text = problems::hole_in_full(hole);
            Remark::at(&hole.place, text)
        });
        let dead_queries = outcome.dead_queries.as_ref().map(|queries| {
            queries.iter().map(|query| Remark::at(&query.place, query.text.clone())).collect()
        });
        let redundant = survey.count(|verdict| verdict == Verdict::Redundant);
        let assumed = outcome.assumed_count();
        Self {
            version: VERSION,
            path_prefix: outcome.path_prefix.as_deref(),
            pages: outcome.pages.iter().map(|page| &*page.name).collect(),
            snapshots: outcome.snapshots.iter().map(|snapshot| &*snapshot.name).collect(),
            summary: Summary {
                selectors: survey.count(|_| true),
                redundant,
                proved: redundant - assumed,
                assumed,
                reachable: survey.count(|verdict| matches!(verdict, Verdict::Reachable { .. })),
                unknown: survey
                    .count(|verdict| matches!(verdict, Verdict::Unknown | Verdict::Unproved)),
                kept: survey.count(|verdict| matches!(verdict, Verdict::Kept(_))),
                contradicted: survey
                    .count(|verdict| matches!(verdict, Verdict::Contradicted { .. })),
                bytes,
                gzipped,
            },
            stylesheets,
            assumptions: outcome.assumptions.all.iter().map(Remark::from).collect(),
            holes: holes.collect(),
            warnings,
            dead_queries,
        }
    }
}

impl<'a> Stylesheet<'a> {
    fn new(outcome: &'a Outcome, sheet: usize) -> Self {
        let entry = &outcome.survey.sheets[sheet];
        let selector = |index| {
            let selector = Selector::in_sheet(outcome, sheet, index);
            match &outcome.reasons {
                Some(reasons) => selector.explained_by(&reasons[sheet][index]),
                None => selector,
            }
        };
        let is_inline = matches!(entry.sheet.id, SheetId::Inline(..));
        Self {
            file: entry.name(),
            inline_at: is_inline.then_some(entry.sheet.source.start.line),
            not_pruned: outcome.obstacle(sheet),
            page_count: entry.pages.len(),
            bytes: outcome.savings[sheet].plain,
            gzipped: outcome.savings[sheet].gzipped,
            selectors: (0..entry.verdicts.len()).map(selector).collect(),
            assumptions: &outcome.assumptions.of_sheet[sheet],
            unused_rules: outcome.unused_rules(sheet).map(Remark::from).collect(),
            unused_variables: outcome.unused_variables(sheet).map(Remark::from).collect(),
        }
    }
}

impl<'a> Selector<'a> {
    fn new(
        outcome: &'a Outcome,
        sheet: Option<usize>,
        selector: Cow<'a, str>,
        verdict: Verdict,
    ) -> Self {
        let page = match verdict {
            Verdict::Reachable { page } => Some(&*outcome.pages[page].name),
            _ => None,
        };
        Self {
            selector,
            verdict: verdict.name(),
            certainty: (verdict == Verdict::Redundant).then(|| certainty(outcome, sheet)),
            reason: describe(outcome, sheet, verdict),
            page,
            ..Self::default()
        }
    }

    fn in_sheet(outcome: &'a Outcome, sheet: usize, index: usize) -> Self {
        let entry = &outcome.survey.sheets[sheet];
        Self {
            position: Some(entry.sheet.css.selectors[index].position.into()),
            stays: outcome.hazard(sheet, index).map(|hazard| hazard.to_string()),
            seen_in: outcome.sightings[sheet][index].map(|seen| &*outcome.snapshots[seen].name),
            ..Self::new(outcome, Some(sheet), entry.one_line(index), entry.verdicts[index])
        }
    }

    fn explained_by(mut self, reason: &'a Reason) -> Self {
        match reason {
            Reason::DeadPart(range) => self.dead_part = Some(self.selector[range.clone()].into()),
            Reason::Match(chain) => self.steps = Some(&chain.links),
            Reason::Verdict => {}
        }
        self
    }
}
