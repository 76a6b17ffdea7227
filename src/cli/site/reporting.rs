//! What `css` and `prune` share: the flags for reports, the warnings and the exit status.

use std::path::PathBuf;

use super::input::{Input, Opened, load_error};
use crate::cli::options::{DenyArgs, Finding};
use crate::cli::{CommandError, Status, output};
use crate::files::printable;
use crate::report::site::{html, json, problems, sarif, text};
use crate::report::style::{Style, counted};
use crate::site::config::Config;
use crate::site::prune::Settings;
use crate::site::savings::Originals;
use crate::site::{Depth, Outcome, Snapshot, Survey, Verdict};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
    /// For code scanning in CI
    Sarif,
    /// One page with a chart, the stylesheets, and a reason for each selector
    Html,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The report")]
pub struct ReportArgs {
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,

    /// Write the report to this file
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Count the redundant selectors without listing them
    #[arg(long)]
    summary: bool,

    /// Print no report; warnings and the exit code remain
    #[arg(long, short, conflicts_with_all = ["output", "format", "summary"])]
    pub quiet: bool,

    /// Also report jQuery and DOM queries that can never select anything
    #[arg(long)]
    dead_queries: bool,

    /// Also suggest where a descendant combinator can be >
    #[arg(long)]
    suggest: bool,

    /// DOMs saved from a browser; whatever they match is kept
    #[arg(long = "snapshot", value_name = "FILE", num_args = 1..)]
    snapshots: Vec<PathBuf>,

    /// Also find @keyframes that nothing names
    #[arg(long)]
    keyframes: bool,

    /// Also find @font-face rules that nothing names
    #[arg(long)]
    font_face: bool,

    /// Also find custom properties that nothing reads
    #[arg(long)]
    variables: bool,

    #[command(flatten)]
    deny: DenyArgs,
}

impl ReportArgs {
    /// Adds the flags that `trscheck.toml` can also set.
    pub fn merge_into(&self, Input { config, report_file, .. }: &mut Input) {
        report_file.clone_from(&self.output);
        config.snapshots.extend(self.snapshots.iter().cloned());
        config.keyframes |= self.keyframes;
        config.font_face |= self.font_face;
        config.variables |= self.variables;
    }

    /// [`examine`], with the further work that the report needs and none that it does not.
    pub fn examine<'a>(
        &self,
        opened: &Opened<'a>,
        in_place: bool,
    ) -> Result<Outcome<'a>, CommandError> {
        let site = &opened.site;
        let (outcome, originals) =
            rayon::join(|| examine(opened, in_place), || Originals::measure(site.pages));
        let mut outcome = outcome?;
        outcome.savings = originals.savings(&outcome.survey.sheets, &outcome.pruning.plans);
        let is_full = self.format == Format::Html;
        outcome.reasons = is_full.then(|| site.reasons(&outcome.survey));
        outcome.dead_queries = (is_full || self.dead_queries).then(|| site.dead_queries());
        outcome.suggestions = (is_full || self.suggest).then(|| site.suggestions(&outcome.survey));
        if is_full || self.dead_queries || self.suggest {
            outcome.survey.note_limit(site.budget);
        }
        Ok(outcome)
    }

    pub fn style(&self) -> Style {
        if self.output.is_some() { Style::default() } else { output::stdout_style() }
    }

    pub fn render(&self, outcome: &Outcome, warnings: &[String]) -> String {
        match self.format {
            Format::Text => text::render(outcome, self.summary, self.style()),
            Format::Json => json::render(outcome, warnings),
            Format::Sarif => {
                sarif::render(outcome, warnings, &std::env::current_dir().unwrap_or_default())
            }
            Format::Html => html::render(outcome, warnings),
        }
    }

    /// Shows the warnings, and whatever `--deny` objects to.
    pub fn conclude(&self, outcome: &Outcome, warnings: &[String]) -> Status {
        warnings.iter().for_each(output::warning);
        let plans = || outcome.pruning.plans.iter();
        let rules = plans().map(|plan| plan.unused_rules.len()).sum();
        let variables = plans().map(|plan| plan.unused_variables.len()).sum();
        let findings = [
            (Finding::Redundant, outcome.removable(), "redundant selector"),
            (Finding::Redundant, rules, "unused at-rule"),
            (Finding::Redundant, variables, "unused variable"),
            (Finding::Warnings, warnings.len(), "warning"),
        ];
        let mut status =
            if outcome.survey.doubt.is_some() { Status::Limited } else { Status::Success };
        for (finding, count, noun) in findings {
            if count > 0 && self.deny.denies(finding) {
                output::error(format!("--deny matched {}", counted(count, noun)));
                status = Status::Failed;
            }
        }
        status
    }
}

/// The verdicts and the cuts. `in_place` lets pages change too.
pub fn examine<'a>(opened: &Opened<'a>, in_place: bool) -> Result<Outcome<'a>, CommandError> {
    let Opened { site, config, fragments } = opened;
    let snapshots = config.snapshots.iter().map(|path| Snapshot::load(site.loader, path));
    let snapshots = snapshots.collect::<Result<Vec<_>, _>>().map_err(load_error)?;
    let &&Config { keyframes, font_face, variables, open_world, .. } = config;
    let asked = Settings { in_place, keyframes, font_face, variables };
    // In an open world, any markup may use any name.
    let settings = if open_world { asked.selectors_only() } else { asked };
    let survey = site.survey(if settings.cuts_by_name() { Depth::Names } else { Depth::Verdicts });
    let snapshots = snapshots.into_iter().flatten().collect();
    Ok(site.conclude(survey, snapshots, fragments, settings))
}

/// The warnings of loading and translating.
pub fn survey_warnings(survey: &Survey) -> Vec<String> {
    let loading = survey.warnings.iter().map(|warning| printable(&warning.to_string()).into());
    let holes = (survey.holes.iter()).map(|hole| {
        format!("{}\n  until then nothing is proved, and prune declines", problems::hole(hole))
    });
    loading.chain(holes).collect()
}

pub fn warnings(Opened { config, .. }: &Opened, outcome: &Outcome) -> Vec<String> {
    let survey = &outcome.survey;
    let mut warnings = survey_warnings(survey);
    if survey.sheets.is_empty() {
        warnings.push("the pages use no stylesheet that can be read".into());
    }
    for pattern in &config.keep {
        let covers = |(sheet, index): (usize, usize)| {
            let css = &survey.sheets[sheet].sheet.css;
            pattern.covers(css.selector_text(index), &css.selectors[index])
        };
        let mut variables = survey.sheets.iter().flat_map(|entry| &entry.sheet.css.variables);
        let is_used =
            survey.selectors_with(|verdict| matches!(verdict, Verdict::Kept(_))).any(covers)
                || config.variables && variables.any(|variable| pattern.covers_variable(variable));
        if !is_used {
            warnings.push(format!("the keep pattern {} fits no selector", pattern.written()));
        }
    }
    if config.open_world && (config.keyframes || config.font_face) {
        warnings.push("in an open world, every animation and font is kept".into());
    }
    if config.open_world && config.variables {
        warnings.push("in an open world, every custom property is kept".into());
    }
    let variables_kept = outcome.pruning.variables_kept.iter();
    warnings.extend(variables_kept.map(|warning| printable(&warning.to_string()).into()));
    warnings.extend(problems::contradictions(outcome));
    if let Some(doubt) = survey.doubt {
        let unknown = survey.count(|verdict| verdict == Verdict::Unknown);
        warnings.push(format!(
            "{doubt}; what is unfinished is kept, with {} unknown",
            counted(unknown, "selector")
        ));
    }
    warnings
}
