//! `trscheck css`: reports the redundant selectors of a site.

use super::input::{Opened, SiteArgs};
use super::reporting::{self, Format, ReportArgs};
use crate::cli::{CommandError, Status, output};
use crate::report::site::{json, why};
use crate::site::Outcome;

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  trscheck css dist
  trscheck css dist --why '.menu .open'
  trscheck css dist --format html -o report.html
  trscheck css dist --format sarif -o css.sarif --deny redundant
  trscheck css dist --snapshot saved/*.html")]
pub struct Args {
    /// Show the script lines that make a selector match, or the part of it that never can
    #[arg(long, value_name = "SELECTOR", allow_hyphen_values = true, conflicts_with = "quiet")]
    why: Option<String>,

    #[command(flatten)]
    site: SiteArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub fn run(Args { why, site, report }: Args) -> Result<Status, CommandError> {
    if why.is_some() && !matches!(report.format, Format::Text | Format::Json) {
        return Err(CommandError::Usage("--why prints text or JSON".into()));
    }
    let mut input = site.resolve()?;
    report.merge_into(&mut input);
    input.open(|opened| {
        let is_reported = why.is_none() && !report.quiet;
        let mut outcome = if is_reported {
            report.examine(opened, true)?
        } else {
            reporting::examine(opened, true)?
        };
        let explained =
            why.map(|list| explain(opened, &mut outcome, &list, &report)).transpose()?;
        opened.site.progress.finish();
        let warnings = reporting::warnings(opened, &outcome);
        if let Some(text) =
            explained.or_else(|| is_reported.then(|| report.render(&outcome, &warnings)))
        {
            output::print_to(report.output.as_deref(), text)?;
        }
        Ok(report.conclude(&outcome, &warnings))
    })
}

fn explain(
    opened: &Opened,
    outcome: &mut Outcome,
    list: &str,
    report: &ReportArgs,
) -> Result<String, CommandError> {
    let explanations = (opened.site.why(&outcome.survey, list)).ok_or_else(|| {
        CommandError::Usage(format!("`{list}` is not a selector that can be checked"))
    })?;
    outcome.survey.note_limit(opened.site.budget);
    Ok(match report.format {
        Format::Json => json::render_why(outcome, &explanations),
        _ => why::render(outcome, &explanations, report.style()),
    })
}
