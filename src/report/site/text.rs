//! The report for a terminal: the totals, what they rest on, and then the details.

use indexmap::IndexMap;

use super::wording;
use crate::files::printable;
use crate::report::style::{Style, Tone, counted};
use crate::site::savings::Change;
use crate::site::{Assumed, Outcome, UnusedRule, Verdict};

/// A report with more lines than this ends with its headline again, since the first has scrolled away.
const SCREEN_LINES: usize = 50;

/// An assumption that is made in more places than this is listed once.
const PLACES_SHOWN: usize = 3;

/// With `is_brief`, the redundant selectors are counted but not listed.
pub fn render(outcome: &Outcome, is_brief: bool, style: Style) -> String {
    let mut report = Report { outcome, style, text: String::new() };
    let headline = report.headline();
    report.totals(&headline);
    report.assumptions();
    report.table();
    if !is_brief {
        report.selectors();
    }
    report.extras();
    if report.text.lines().nth(SCREEN_LINES).is_some() {
        return report.text + &headline + "\n";
    }
    report.text.pop();
    report.text
}

struct Report<'a> {
    outcome: &'a Outcome<'a>,
    style: Style,
    text: String,
}

/// A place, what stands there, and a remark. Any may be empty.
type Line = [String; 3];

impl Report<'_> {
    fn section(&mut self, title: &str, lines: impl Iterator<Item = Line>) {
        let mut lines = lines.peekable();
        if lines.peek().is_none() {
            return;
        }
        self.text += &self.style.paint(Tone::Strong, title);
        for line in lines {
            self.text.push('\n');
            for (cell, tone) in line.iter().zip([Some(Tone::Faint), None, Some(Tone::Caution)]) {
                if cell.is_empty() {
                    continue;
                }
                self.text += "  ";
                match tone.filter(|_| self.style.colored) {
                    Some(tone) => self.text += &self.style.paint(tone, printable(cell)),
                    None => self.text += &printable(cell),
                }
            }
        }
        self.text += "\n\n";
    }

    fn selectors(&mut self) {
        let outcome = self.outcome;
        let survey = &outcome.survey;
        let line = |(sheet, index): (usize, usize)| {
            let stays = outcome.hazard(sheet, index).map(|hazard| format!("(stays: {hazard})"));
            let entry = &survey.sheets[sheet];
            [entry.place(index), entry.one_line(index).into(), stays.unwrap_or_default()]
        };
        for (title, is_assumed) in [
            ("Redundant selectors, dead whatever happens", false),
            ("Redundant selectors, dead under the assumptions of their pages", true),
        ] {
            let redundant = survey.selectors_with(|it| it == Verdict::Redundant);
            let redundant = redundant.filter(|&(sheet, _)| outcome.is_assumed(sheet) == is_assumed);
            self.section(title, redundant.map(line));
        }
        let unproved = survey.selectors_with(|it| it == Verdict::Unproved);
        self.section(
            "Not proved: redundant unless an unread script needs them",
            unproved.map(line),
        );
        let contradicted = survey.selectors_with(|it| matches!(it, Verdict::Contradicted { .. }));
        self.section("Proved redundant, yet seen in a snapshot", contradicted.map(line));
        if !outcome.snapshots.is_empty() {
            self.section("Not known: neither proved redundant nor seen", unseen(outcome).map(line));
        }
        let rules = (0..survey.sheets.len()).flat_map(|sheet| outcome.unused_rules(sheet));
        let rule = |rule: UnusedRule| [rule.place.to_string(), rule.title, String::new()];
        self.section("Unused at-rules", rules.map(rule));
        let variables = (0..survey.sheets.len()).flat_map(|sheet| outcome.unused_variables(sheet));
        self.section("Unused custom properties", variables.map(rule));
    }

    fn assumptions(&mut self) {
        let mut alike: IndexMap<&str, Vec<&Assumed>> = IndexMap::new();
        for assumed in &self.outcome.assumptions.all {
            alike.entry(&assumed.message).or_default().push(assumed);
        }
        let lines = alike.values().flat_map(|group| {
            let (shown, remark) = match group.len() {
                ..=PLACES_SHOWN => (&group[..], String::new()),
                count => (&group[..1], format!("(and in {} more places)", grouped(count - 1))),
            };
            shown.iter().map(move |Assumed { place, message }| {
                [String::new(), format!("{place}: {message}"), remark.clone()]
            })
        });
        self.section("Assumptions", lines);
    }

    fn extras(&mut self) {
        let Outcome { survey, dead_queries, suggestions, .. } = self.outcome;
        let queries = dead_queries
            .iter()
            .flatten()
            .map(|query| [query.place.to_string(), query.text.clone(), String::new()]);
        self.section("Queries that never select anything", queries);
        let suggestions = suggestions.iter().flatten().map(|suggestion| {
            let (sheet, index) = (&survey.sheets[suggestion.sheet], suggestion.selector);
            [
                sheet.place(index),
                sheet.one_line(index).into(),
                format!("can be  {}", suggestion.replacement),
            ]
        });
        self.section("Descendant combinators that can be >", suggestions);
    }

    fn table(&mut self) {
        let outcome = self.outcome;
        let mut rows =
            vec![["Stylesheet", "Redundant", "Bytes saved", "Gzipped", ""].map(String::from)];
        for (number, (sheet, savings)) in
            outcome.survey.sheets.iter().zip(&outcome.savings).enumerate()
        {
            let redundant = sheet.redundant().count();
            if redundant > 0 || savings.plain.saved() > 0 || sheet.sheet.source.path.is_some() {
                let obstacle = outcome.obstacle(number).map(|why| format!("(not pruned: {why})"));
                rows.push([
                    printable(&sheet.title()).into(),
                    format!("{} of {}", grouped(redundant), grouped(sheet.verdicts.len())),
                    saved(savings.plain),
                    saved(savings.gzipped),
                    obstacle.unwrap_or_default(),
                ]);
            }
        }
        if rows.len() == 1 {
            return;
        }
        let width =
            |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let [first, second, third, fourth] = [0, 1, 2, 3].map(width);
        for (number, [name, redundant, plain, gzipped, remark]) in rows.iter().enumerate() {
            let line = format!(
                "{name:first$}  {redundant:>second$}  {plain:>third$}  {gzipped:>fourth$}  {remark}"
            );
            let line = line.trim_end();
            self.text +=
                &if number == 0 { self.style.paint(Tone::Strong, line) } else { line.into() };
            self.text.push('\n');
        }
        self.text.push('\n');
    }

    fn headline(&self) -> String {
        let outcome = self.outcome;
        let (survey, savings) = (&outcome.survey, outcome.total_savings());
        let redundant = survey.count(|verdict| verdict == Verdict::Redundant);
        let total = survey.count(|_| true);
        let headline = format!(
            "{} of {} selector{} {} redundant on {}.",
            grouped(redundant),
            grouped(total),
            if total == 1 { "" } else { "s" },
            if redundant == 1 || total == 1 { "is" } else { "are" },
            counted(outcome.pages.len(), "page"),
        );
        format!(
            "{} Pruning saves {} bytes, or {} gzipped.",
            self.style.paint(Tone::Strong, headline),
            grouped(savings.plain.saved()),
            grouped(savings.gzipped.saved()),
        )
    }

    fn totals(&mut self, headline: &str) {
        let (outcome, survey) = (self.outcome, &self.outcome.survey);
        let redundant = survey.count(|verdict| verdict == Verdict::Redundant);
        let mut lines = vec![headline.to_owned()];
        let assumed = outcome.assumed_count();
        if redundant > 0 {
            lines.push(match (redundant - assumed, assumed) {
                (_, 0) => "That holds whatever happens: it rests on no assumption.".into(),
                (0, _) => "That holds under the assumptions below.".into(),
                (proved, assumed) => format!(
                    "Dead whatever happens: {}. Dead under the assumptions below: {}.",
                    grouped(proved),
                    grouped(assumed),
                ),
            });
        }
        lines.extend(wording::path_prefix(outcome).map(|line| printable(&line).into_owned()));
        let variables = outcome.pruning.plans.iter().map(|plan| plan.unused_variables.len());
        if outcome.settings.variables {
            lines.push(format!("Unused custom properties: {}.", grouped(variables.sum())));
        }
        let kept = survey.count(|verdict| matches!(verdict, Verdict::Kept(_)));
        if kept > 0 {
            lines.push(format!("{kept} kept unchecked; --why SELECTOR says why."));
        }
        if let unknown @ 1.. = survey.count(|verdict| verdict == Verdict::Unknown) {
            lines.push(format!("{unknown} unknown, and therefore kept."));
        }
        if let unproved @ 1.. = survey.count(|verdict| verdict == Verdict::Unproved) {
            lines.push(format!("{unproved} would be, but for a script that could not be read."));
        }
        if !outcome.snapshots.is_empty() {
            let seen = outcome.sightings.iter().flatten().flatten().count();
            let unseen = unseen(outcome).count();
            lines.push(format!(
                "With the snapshots: {redundant} proved dead, {seen} seen, {unseen} not known."
            ));
        }
        if let Some(queries) = &outcome.dead_queries {
            lines.push(format!("Dead queries in scripts: {}.", queries.len()));
        }
        if let Some(suggestions) = &outcome.suggestions {
            lines.push(format!("Selectors that can use >: {}.", suggestions.len()));
        }
        self.text += &(lines.join("\n") + "\n\n");
    }
}

/// The selectors that are neither redundant nor in any snapshot.
fn unseen<'a>(outcome: &'a Outcome) -> impl Iterator<Item = (usize, usize)> + 'a {
    let kept = outcome.survey.selectors_with(|verdict| verdict != Verdict::Redundant);
    kept.filter(|&(sheet, index)| outcome.sightings[sheet][index].is_none())
}

fn saved(change: Change) -> String {
    let share = (100 * change.saved()).checked_div(change.before).unwrap_or(0);
    format!("{} ({share}%)", grouped(change.saved()))
}

/// A number with commas between its thousands.
fn grouped(number: usize) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}
