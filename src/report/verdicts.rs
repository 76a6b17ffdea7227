//! The verdicts of `check`, as lines of text and as JSON.

use serde::Serialize;

use super::account::describe;
use super::style::{Style, Tone, counted};
use super::witness::describe_origin;
use crate::engine::{Evidence, Stats, Verdict};
use crate::files::printable;
use crate::model::{Check, Expectation, Model, Rule};
use crate::prove::Finding;

const JSON_VERSION: u32 = 1;

/// The verdict of one check, guard or rule.
#[derive(Clone, Debug)]
pub struct Answer {
    pub check: Check,
    pub verdict: Verdict,
    /// Lines on what was tried for an unknown verdict, or on the proof of a redundant one.
    pub account: Vec<String>,
}

impl Answer {
    /// A proof is only described with `explain`.
    pub fn new(model: &Model, check: Check, finding: Finding, explain: bool) -> Self {
        let Finding { verdict, account } = finding;
        let account = account.filter(|_| explain || verdict != Verdict::Redundant);
        let account = account.map(|account| describe(model, &account)).unwrap_or_default();
        Self { check, verdict, account }
    }

    /// The account as indented lines.
    pub fn account_text(&self) -> String {
        self.account.iter().map(|line| format!("  {}\n", printable(line))).collect()
    }

    /// A rule, as the subject of a verdict on whether it can fire.
    pub fn subject_of(rule: &Rule) -> Check {
        let Rule { name, guard, origin, span, .. } = rule;
        Check {
            name: name.clone(),
            guard: *guard,
            expect: None,
            origin: origin.clone(),
            span: *span,
        }
    }

    /// Whether a limit, and not the model, is why the verdict is unknown.
    pub fn is_limited(&self) -> bool {
        matches!(&self.verdict, Verdict::Unknown(doubt) if doubt.is_limit())
    }

    /// Whether it is unknown for a reason that its author could remove. Nobody wrote one with a
    /// `from`.
    pub fn deserves_warning(&self) -> bool {
        matches!(self.verdict, Verdict::Unknown(_))
            && self.check.origin.is_none()
            && !(self.is_limited() && self.account.is_empty())
    }

    /// Whether an `expect` was not met. One that a limit left undecided has not failed.
    pub fn fails(&self) -> bool {
        let met = |expected| match self.verdict {
            Verdict::Reachable(_) => expected == Expectation::Reachable,
            Verdict::Redundant => expected == Expectation::Redundant,
            Verdict::Unknown(_) => self.is_limited(),
        };
        self.check.expect.is_some_and(|expected| !met(expected))
    }

    pub fn expected_word(&self) -> Option<&'static str> {
        self.check.expect.map(|expected| match expected {
            Expectation::Reachable => "reachable",
            Expectation::Redundant => "redundant",
        })
    }

    fn reason(&self) -> Option<String> {
        match &self.verdict {
            Verdict::Unknown(doubt) => Some(doubt.to_string()),
            _ => None,
        }
    }

    /// Why a witness that was asked for is not there.
    pub fn witness_omitted(&self) -> Option<String> {
        match &self.verdict {
            Verdict::Reachable(Evidence::TooLong) => Some("it is longer than --max-steps".into()),
            Verdict::Reachable(Evidence::Stopped(limit)) => Some(limit.to_string()),
            _ => None,
        }
    }

    /// The verdict, the name, and whatever else there is to say, with no line ending.
    pub fn line(&self, style: Style) -> String {
        let tone = match self.verdict {
            Verdict::Reachable(_) => Tone::Good,
            Verdict::Redundant => Tone::Accent,
            Verdict::Unknown(_) => Tone::Caution,
        };
        let verdict = style.paint(tone, format!("{:9}", self.verdict.name()));
        let mut line = format!("{verdict}  {}", printable(&self.check.name));
        line += &describe_origin(self.check.origin.as_deref(), style);
        line.extend(self.reason().map(|reason| format!("  ({reason})")));
        line.extend(self.witness_omitted().map(|why| format!("  (witness left out: {why})")));
        if let Some(expected) = self.expected_word().filter(|_| self.fails()) {
            line +=
                &format!("  {}", style.paint(Tone::Bad, format!("FAILED: expected {expected}")));
        }
        line
    }

    /// The witness's rules are those of `model`, whose name is given if several were merged.
    pub fn json<'a>(&'a self, model: &'a Model, model_name: Option<&'a str>) -> JsonCheck<'a> {
        JsonCheck {
            name: &self.check.name,
            verdict: self.verdict.name(),
            witness: self.verdict.witness().map(|witness| {
                let steps = witness.steps.iter();
                let steps =
                    steps.map(|s| JsonStep { rule: &model.rules[s.rule].name, node: s.node });
                JsonWitness { steps: steps.collect(), node: witness.node }
            }),
            witness_omitted: self.witness_omitted(),
            reason: self.reason(),
            explanation: &self.account,
            expect: self.expected_word(),
            from: self.check.origin.as_deref(),
            model: model_name,
        }
    }
}

/// Counts by verdict, as in `3 checks: 2 reachable, 1 redundant`.
pub fn summary<'a>(answers: impl Iterator<Item = &'a Answer> + Clone, noun: &str) -> String {
    let count = |word| answers.clone().filter(|answer| answer.verdict.name() == word).count();
    let counts = ["reachable", "redundant", "unknown"].map(|word| (count(word), word));
    let parts: Vec<_> =
        counts.iter().filter(|(n, _)| *n > 0).map(|(n, word)| format!("{n} {word}")).collect();
    let mut line = counted(answers.clone().count(), noun);
    if !parts.is_empty() {
        line += &format!(": {}", parts.join(", "));
    }
    match answers.filter(|answer| answer.fails()).count() {
        0 => line,
        failed => format!("{line}; {} failed", counted(failed, "expectation")),
    }
}

#[derive(Serialize)]
pub struct JsonModel<'a> {
    version: u32,
    model: &'a str,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub models: Vec<&'a str>,
    checks: Vec<JsonCheck<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stats: Option<&'a Stats>,
}

impl<'a> JsonModel<'a> {
    pub fn new(model: &'a str, checks: Vec<JsonCheck<'a>>) -> Self {
        Self { version: JSON_VERSION, model, models: Vec::new(), checks, stats: None }
    }

    pub fn line(&self) -> serde_json::Result<String> {
        Ok(serde_json::to_string(self)? + "\n")
    }
}

#[derive(Serialize)]
pub struct JsonCheck<'a> {
    name: &'a str,
    verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<JsonWitness<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness_omitted: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    explanation: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    expect: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    model: Option<&'a str>,
}

#[derive(Serialize)]
struct JsonWitness<'a> {
    steps: Vec<JsonStep<'a>>,
    node: usize,
}

#[derive(Serialize)]
struct JsonStep<'a> {
    rule: &'a str,
    node: usize,
}
