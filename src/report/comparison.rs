//! What several solvers made of the same checks, as a table, CSV or JSON.

use std::time::Duration;

use serde_json::{Value, json};

use super::style::{Style, Tone};
use crate::files::printable;
use crate::model::Expectation;

pub const CSV_HEADER: &str = "model,check,solver,status,verdict,seconds,ratio,detail\n";

/// How one solver's run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Decided(Expectation),
    /// It finished, but the model is not monotonic and the verdict is open.
    Unknown,
    /// Another solver said that it does not know.
    GaveUp,
    Timeout,
    /// It stopped itself, as at the memory limit.
    Limited,
    Missing,
    Crashed(String),
    /// It does not apply.
    Skipped(&'static str),
}

#[derive(Clone, Debug)]
pub struct Run {
    pub solver: String,
    pub outcome: Outcome,
    /// From the start of its process to the end.
    pub time: Duration,
}

/// Every solver's run on one check.
#[derive(Clone, Debug)]
pub struct Race {
    pub check: String,
    pub expect: Option<Expectation>,
    pub runs: Vec<Run>,
}

fn verdict_name(verdict: Expectation) -> &'static str {
    match verdict {
        Expectation::Reachable => "reachable",
        Expectation::Redundant => "redundant",
    }
}

impl Outcome {
    fn verdict(&self) -> Option<&'static str> {
        match self {
            Outcome::Decided(verdict) => Some(verdict_name(*verdict)),
            Outcome::Unknown => Some("unknown"),
            _ => None,
        }
    }

    fn status(&self) -> &'static str {
        match self {
            Outcome::Decided(_) | Outcome::Unknown => "finished",
            Outcome::GaveUp => "gave-up",
            Outcome::Timeout => "timeout",
            Outcome::Limited => "limit",
            Outcome::Missing => "missing",
            Outcome::Crashed(_) => "crashed",
            Outcome::Skipped(_) => "skipped",
        }
    }

    fn detail(&self) -> Option<&str> {
        match self {
            Outcome::Crashed(detail) => Some(detail),
            Outcome::Skipped(detail) => Some(detail),
            _ => None,
        }
    }
}

impl Run {
    /// For a timeout, a lower bound.
    fn seconds(&self) -> Option<f64> {
        let timed = self.outcome.verdict().is_some() || self.outcome == Outcome::Timeout;
        timed.then_some(self.time.as_secs_f64())
    }
}

impl Race {
    fn someone_says(&self, verdict: Expectation) -> bool {
        self.runs.iter().any(|run| run.outcome == Outcome::Decided(verdict))
    }

    pub fn agrees(&self) -> bool {
        !(self.someone_says(Expectation::Reachable) && self.someone_says(Expectation::Redundant))
    }

    pub fn meets_expectation(&self) -> bool {
        match self.expect {
            Some(Expectation::Reachable) => !self.someone_says(Expectation::Redundant),
            Some(Expectation::Redundant) => !self.someone_says(Expectation::Reachable),
            None => true,
        }
    }

    pub fn has_verdict(&self) -> bool {
        self.runs.iter().any(|run| run.outcome.verdict().is_some())
    }

    /// The run's time over that of the first solver with a verdict.
    fn ratio(&self, run: &Run) -> Option<f64> {
        let baseline = self.runs.iter().find(|run| run.outcome.verdict().is_some())?;
        Some(run.seconds()? / baseline.seconds()?)
    }
}

pub fn table(model: &str, race: &Race, style: Style) -> String {
    let mut text = style.paint(Tone::Strong, printable(&format!("{model}: {}", race.check)));
    if !race.agrees() {
        text += &style.paint(Tone::Bad, "  the solvers disagree");
    } else if let Some(expect) = race.expect.filter(|_| !race.meets_expectation()) {
        text += &style.paint(Tone::Bad, format!("  expected {}", verdict_name(expect)));
    }
    text.push('\n');
    text.extend(race.runs.iter().map(|run| table_row(race, run, style)));
    text
}

fn table_row(race: &Race, run: &Run, style: Style) -> String {
    let tone = match run.outcome {
        Outcome::Decided(_) => Tone::Good,
        Outcome::Crashed(_) => Tone::Bad,
        Outcome::Missing | Outcome::Skipped(_) => Tone::Faint,
        Outcome::Unknown | Outcome::GaveUp | Outcome::Timeout | Outcome::Limited => Tone::Caution,
    };
    let result = run.outcome.verdict().unwrap_or(run.outcome.status());
    let Some(seconds) = run.seconds() else {
        let detail = run.outcome.detail().map(|detail| format!(": {}", printable(detail)));
        let result = style.paint(tone, result);
        return format!("  {:<10} {result}{}\n", run.solver, detail.unwrap_or_default());
    };
    let bound = if run.outcome == Outcome::Timeout { ">" } else { "" };
    let time = if seconds < 1.0 {
        format!("{bound}{:.1} ms", seconds * 1e3)
    } else {
        format!("{bound}{seconds:.2} s ")
    };
    let ratio = race.ratio(run).map(|ratio| format!("{bound}{ratio:.1}×")).unwrap_or_default();
    let result = style.paint(tone, format!("{result:<9}"));
    format!("  {:<10} {result} {time:>10} {ratio:>10}", run.solver).trim_end().to_owned() + "\n"
}

/// A row for each run, without [`CSV_HEADER`].
pub fn csv(model: &str, race: &Race) -> String {
    let number = |value: Option<f64>| value.map(|it| format!("{it:.6}")).unwrap_or_default();
    let row = |run: &Run| {
        let fields = [
            csv_field(model),
            csv_field(&race.check),
            run.solver.clone(),
            run.outcome.status().into(),
            run.outcome.verdict().unwrap_or_default().into(),
            number(run.seconds()),
            number(race.ratio(run)),
            csv_field(run.outcome.detail().unwrap_or_default()),
        ];
        fields.join(",") + "\n"
    };
    race.runs.iter().map(row).collect()
}

fn csv_field(text: &str) -> String {
    // A spreadsheet would run such a field as a formula.
    let is_formula = text.len() > 1 && text.starts_with(['=', '+', '-', '@']);
    let text = format!("{}{}", if is_formula { "'" } else { "" }, printable(text));
    if text.contains([',', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}

/// One line.
pub fn json(model: &str, races: &[Race]) -> String {
    let race = |race: &Race| {
        let run = |run: &Run| {
            json!({
                "solver": run.solver,
                "status": run.outcome.status(),
                "verdict": run.outcome.verdict(),
                "seconds": run.seconds(),
                "ratio": race.ratio(run),
                "detail": run.outcome.detail(),
            })
        };
        json!({
            "name": race.check,
            "expect": race.expect.map(verdict_name),
            "agree": race.agrees(),
            "solvers": race.runs.iter().map(run).collect::<Value>(),
        })
    };
    let checks: Value = races.iter().map(race).collect();
    format!("{}\n", json!({ "version": 1, "model": model, "checks": checks }))
}

#[cfg(test)]
mod tests {
    use super::csv_field;

    #[test]
    fn csv_fields_stay_text() {
        assert_eq!(csv_field("a, \"b\"\n"), r#""a, ""b""\n""#);
        assert_eq!(csv_field("=1+1"), "'=1+1");
    }
}
