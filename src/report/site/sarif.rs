//! The report as SARIF 2.1.0, for code scanning.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::json::line_of;
use super::problems;
use super::wording::{self, ASSUMPTIONS_SHOWN, certainty, describe};
use crate::site::{Assumed, Outcome, UnusedRule, Verdict};
use crate::web::html::{Cursor, Position};
use crate::web::translate::Place;

const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

#[derive(Clone, Copy)]
enum Rule {
    Redundant,
    Contradicted,
    Unknown,
    Unused,
    Hole,
    Assumption,
    DeadQuery,
    ChildCombinator,
    UnusedVariable,
}

/// The id, level and description of each [`Rule`], in its order.
const RULES: [[&str; 3]; 9] = [
    ["redundant-selector", "warning", "A selector can never match"],
    ["contradicted-proof", "error", "A snapshot matches a selector that was proved redundant"],
    ["unchecked-selector", "note", "A limit was reached before a selector was checked"],
    ["unused-at-rule", "warning", "Nothing names an animation, a font or a registered property"],
    ["unread-script", "error", "A script of a page cannot be read or parsed"],
    ["assumption", "note", "Some proofs take it on trust that this brings no names of its own"],
    ["dead-query", "warning", "A query in a script can never select anything"],
    ["child-combinator", "note", "A descendant combinator can be a child combinator"],
    ["unused-variable", "warning", "Nothing reads a custom property"],
];

/// Locations are relative to `working_folder`, where a CI job has its repository, if the site is
/// inside it. Otherwise they are relative to the root.
pub fn render(outcome: &Outcome, warnings: &[String], working_folder: &Path) -> String {
    let prefix = outcome.root.strip_prefix(working_folder).unwrap_or(Path::new(""));
    let prefix = prefix.iter().map(|part| format!("{}/", part.to_string_lossy())).collect();
    let mut log = Log { outcome, prefix, results: Vec::new() };
    log.add_selectors();
    log.add_scripts();
    let rules = RULES.map(|[id, level, text]| {
        json!({"id": id, "shortDescription": {"text": text}, "defaultConfiguration": {"level": level}})
    });
    let notification = |level, text: &str| json!({"level": level, "message": message(text)});
    let notifications: Vec<_> = (warnings.iter().map(|text| notification("warning", text)))
        .chain(wording::path_prefix(outcome).map(|text| notification("note", &text)))
        .collect();
    line_of(&json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": {"driver": {
                "name": env!("CARGO_PKG_NAME"),
                "semanticVersion": env!("CARGO_PKG_VERSION"),
                "rules": rules,
            }},
            "invocations": [{"executionSuccessful": true, "toolExecutionNotifications": notifications}],
            "columnKind": "unicodeCodePoints",
            "results": log.results,
        }],
    }))
}

struct Log<'a> {
    outcome: &'a Outcome<'a>,
    prefix: String,
    results: Vec<Value>,
}

impl Log<'_> {
    fn add_selectors(&mut self) {
        let outcome = self.outcome;
        for (sheet, index) in outcome.survey.selectors_with(|_| true) {
            let verdict = outcome.survey.sheets[sheet].verdicts[index];
            let is_cut =
                outcome.obstacle(sheet).is_none() && outcome.hazard(sheet, index).is_none();
            let rule = match verdict {
                Verdict::Redundant if is_cut => Rule::Redundant,
                Verdict::Contradicted { .. } => Rule::Contradicted,
                Verdict::Unknown => Rule::Unknown,
                _ => continue,
            };
            self.add_selector(rule, sheet, index, &describe(outcome, Some(sheet), verdict));
            if verdict == Verdict::Redundant {
                self.qualify_last(sheet);
            }
        }
        for suggestion in outcome.suggestions.iter().flatten() {
            let remark = format!("can be {}", suggestion.replacement);
            self.add_selector(
                Rule::ChildCombinator,
                suggestion.sheet,
                suggestion.selector,
                &remark,
            );
        }
        for sheet in 0..outcome.survey.sheets.len() {
            for UnusedRule { place, title } in outcome.unused_rules(sheet) {
                self.add(Rule::Unused, &place, None, &format!("Nothing names this {title}"));
            }
            for UnusedRule { place, title } in outcome.unused_variables(sheet) {
                self.add(Rule::UnusedVariable, &place, None, &format!("Nothing reads {title}"));
            }
        }
    }

    /// Says how sure the last result is, which is about a redundant selector of `sheet`.
    fn qualify_last(&mut self, sheet: usize) {
        let related = |(id, assumed): (usize, &Assumed)| {
            let place = self.location(&assumed.place, None);
            json!({"id": id, "physicalLocation": place, "message": message(&assumed.message)})
        };
        let assumptions = self.outcome.assumptions.behind(Some(sheet)).take(ASSUMPTIONS_SHOWN);
        let related: Vec<_> = assumptions.enumerate().map(related).collect();
        let Some(result) = self.results.last_mut() else { return };
        result["properties"] = json!({"certainty": certainty(self.outcome, Some(sheet))});
        if !related.is_empty() {
            result["relatedLocations"] = related.into();
        }
    }

    fn add_scripts(&mut self) {
        let Outcome { survey, dead_queries, .. } = self.outcome;
        for hole in &survey.holes {
            let text = problems::hole_in_full(hole);
            self.add(Rule::Hole, &hole.place, None, &text);
        }
        for assumption in &self.outcome.assumptions.all {
            self.add(Rule::Assumption, &assumption.place, None, &assumption.message);
        }
        for query in dead_queries.iter().flatten() {
            let text = format!("The query {} can never select anything", query.text);
            self.add(Rule::DeadQuery, &query.place, None, &text);
        }
    }

    fn add_selector(&mut self, rule: Rule, sheet: usize, index: usize, remark: &str) {
        let entry = &self.outcome.survey.sheets[sheet];
        let (start, written) =
            (entry.sheet.css.selectors[index].position, entry.sheet.css.selector_text(index));
        let end = Cursor::new(written, start).position(written.len());
        let text = format!("The selector {} {remark}", entry.one_line(index));
        self.add(rule, &Place { file: entry.name().into(), position: start }, Some(end), &text);
    }

    fn location(&self, place: &Place, end: Option<Position>) -> Value {
        let Place { file, position: start } = place;
        let mut region = json!({"startLine": start.line, "startColumn": start.column});
        if let Some(end) = end {
            (region["endLine"], region["endColumn"]) = (end.line.into(), end.column.into());
        }
        let uri = match url::Url::parse(file).ok().filter(url::Url::has_host) {
            Some(remote) => remote.into(),
            None => {
                utf8_percent_encode(&format!("{}{file}", self.prefix), ESCAPED_IN_PATHS).to_string()
            }
        };
        json!({"artifactLocation": {"uri": uri}, "region": region})
    }

    fn add(&mut self, rule: Rule, place: &Place, end: Option<Position>, text: &str) {
        let [id, level, _] = RULES[rule as usize];
        self.results.push(json!({
            "ruleId": id,
            "ruleIndex": rule as usize,
            "level": level,
            "message": message(text),
            "locations": [{"physicalLocation": self.location(place, end)}],
        }));
    }
}

/// In a SARIF message, `[text](target)` is a link and `{0}` a placeholder.
fn message(text: &str) -> Value {
    json!({"text": text.replace("](", r"\](").replace('{', "{{").replace('}', "}}")})
}
