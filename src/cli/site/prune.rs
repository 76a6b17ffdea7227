//! `trscheck prune`: writes a site's stylesheets without their redundant selectors.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::input::SiteArgs;
use super::reporting::{self, ReportArgs};
use crate::cli::{CommandError, Status, output};
use crate::files::{StagedFile, clear_leftovers, printable};
use crate::report::site::problems;
use crate::report::style::counted;
use crate::site::prune::{FileKind, Rewrite};
use crate::site::write::Batch;
use crate::site::{CompressedCopies, Outcome};

#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  trscheck prune dist --out-dir out
  trscheck prune dist --in-place --keyframes --font-face --variables
  trscheck prune dist --diff
  trscheck prune dist --out-dir out --ignore-script analytics.js --keep 'ad-*'")]
pub struct Args {
    /// Write each stylesheet under this folder, at its path from the root
    #[arg(long, value_name = "DIR")]
    out_dir: Option<PathBuf>,

    /// Replace the stylesheets and their .gz and .br copies, and prune the pages' style elements too
    #[arg(long, conflicts_with = "out_dir")]
    in_place: bool,

    /// Print the changes as a unified diff, and write nothing
    #[arg(long)]
    diff: bool,

    /// Print the report, and write nothing
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    site: SiteArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub fn run(args: Args) -> Result<Status, CommandError> {
    let Args { out_dir, in_place, diff, dry_run, site, report } = args;
    let mut input = site.resolve()?;
    report.merge_into(&mut input);
    input.config.out_dir = out_dir.or(input.config.out_dir);
    let out_dir = input.config.out_dir.as_deref().filter(|_| !in_place);
    let writes = !diff && !dry_run;
    if writes && !in_place && out_dir.is_none() {
        let usage = "say where to write with --out-dir DIR or --in-place, \
                     or look first with --diff or --dry-run";
        return Err(CommandError::Usage(usage.into()));
    }
    input.open(|opened| {
        let is_reported = !report.quiet && (!diff || report.output.is_some());
        let outcome = match is_reported {
            true => report.examine(opened, out_dir.is_none())?,
            false => reporting::examine(opened, out_dir.is_none())?,
        };
        decline_on_holes(&outcome, &opened.config.ignore_scripts)?;
        opened.site.progress.finish();
        let mut warnings = reporting::warnings(opened, &outcome);
        warnings.extend(
            outcome.pruning.warnings.iter().map(|warning| printable(&warning.to_string()).into()),
        );
        warnings.extend(out_dir.and_then(|folder| rehashed_pages(&outcome, folder)));
        let replaced = if writes && out_dir.is_none() { &outcome.pruning.files[..] } else { &[] };
        let copies = CompressedCopies::of(replaced, outcome.root)?;
        warnings.extend(copies.stale.iter().map(|path| {
            format!("{} is now out of date; compress the pruned file again", path.display())
        }));

        // The report's file is staged first, so that a bad path for it changes no stylesheet.
        let text = if is_reported { report.render(&outcome, &warnings) } else { String::new() };
        let batch = writes.then(|| stage(&outcome, &copies, out_dir)).transpose()?;
        let file = report.output.as_deref().filter(|file| file.as_os_str() != "-");
        let file = file.map(|file| StagedFile::new(file, text.as_bytes())).transpose()?;
        let written = batch.map(Batch::commit).transpose().map_err(CommandError::input)?;
        match file {
            Some(file) => file.commit()?,
            None => output::print(text)?,
        }
        if diff {
            print_diff(&outcome)?;
        }
        let status = report.conclude(&outcome, &warnings);
        match (written, out_dir) {
            _ if report.quiet || diff => {}
            (None, _) => output::note("nothing was written"),
            (Some(count), None) => output::note(format!("changed {}", counted(count, "file"))),
            (Some(count), Some(folder)) => {
                output::note(format!("wrote {} to {}", counted(count, "file"), folder.display()));
            }
        }
        Ok(status)
    })
}

fn decline_on_holes(outcome: &Outcome, ignored: &[String]) -> Result<(), CommandError> {
    let holes: Vec<_> = outcome.survey.holes.iter().map(problems::hole).collect();
    if holes.is_empty() {
        return Ok(());
    }
    Err(CommandError::Usage(format!(
        "declined to prune, because {} may need any selector; nothing was written\n{}\n{}",
        counted(holes.len(), "unread script"),
        holes.join("\n"),
        problems::settings_for(&outcome.survey.holes, ignored),
    )))
}

/// A browser refuses a stylesheet that its page has an old hash of, so the pages must go with it.
fn rehashed_pages(outcome: &Outcome, folder: &Path) -> Option<String> {
    let mut pages = outcome.pruning.files.iter().filter(|file| file.kind == FileKind::Page);
    let first = printable(&pages.next()?.name);
    let others = match pages.count() {
        0 => String::new(),
        count => format!(" and {}", counted(count, "other page")),
    };
    Some(format!(
        "pruning outdates hashes of stylesheets in {first}{others}; deploy the updated HTML in {} \
         with the stylesheets",
        folder.display()
    ))
}

/// Stages every file for `out_dir`, or else the changed ones in place.
fn stage<'a>(
    outcome: &'a Outcome,
    copies: &CompressedCopies,
    out_dir: Option<&'a Path>,
) -> Result<Batch<'a>, CommandError> {
    let files = &outcome.pruning.files;
    if let Some(folder) = out_dir {
        refuse_overwriting(outcome, folder)?;
        // A killed run in place leaves its files beside those that are still to be pruned.
        let folders: FxHashSet<_> = files.iter().filter_map(|file| file.path.parent()).collect();
        folders.into_iter().for_each(|folder| clear_leftovers(&outcome.root.join(folder), 1));
    }
    let mut batch = Batch::new(out_dir.unwrap_or(outcome.root)).map_err(CommandError::input)?;
    // Copies go first: after a kill, the next run redoes those of the files that are not yet pruned.
    for (path, bytes) in &copies.rewritten {
        batch.add(path, bytes).map_err(CommandError::input)?;
    }
    for file in files.iter().filter(|file| out_dir.is_some() || file.is_changed()) {
        batch.add(&file.path, &file.bytes).map_err(CommandError::input)?;
    }
    Ok(batch)
}

/// `--out-dir` must leave the originals as they are.
fn refuse_overwriting(outcome: &Outcome, folder: &Path) -> Result<(), CommandError> {
    let targets = outcome.pruning.files.iter().map(|file| folder.join(&file.path));
    let existing: FxHashSet<_> = targets.filter_map(|path| path.canonicalize().ok()).collect();
    let sheets = outcome.survey.sheets.iter().map(|entry| &entry.sheet.source);
    let pages = outcome.pages.iter().map(|page| (&page.name, &page.path));
    let mut originals = sheets.map(|source| (&source.name, &source.path)).chain(pages);
    let is_target = |path: &PathBuf| path.canonicalize().is_ok_and(|real| existing.contains(&real));
    match originals.find(|(_, path)| !existing.is_empty() && path.as_ref().is_some_and(is_target)) {
        Some((name, _)) => Err(CommandError::Usage(format!(
            "--out-dir {} would overwrite the original {name}; choose another folder, or use --in-place",
            folder.display(),
        ))),
        None => Ok(()),
    }
}

/// In a pipe the diff is exact, so that it applies. In a terminal, control characters are spelled.
fn print_diff(outcome: &Outcome) -> Result<(), CommandError> {
    let changed = outcome.pruning.files.iter().filter(|file| file.is_changed());
    let diff: String = changed.map(Rewrite::diff).collect();
    if !std::io::stdout().is_terminal() {
        return output::print(diff);
    }
    let safe = |line: &str| line.split('\t').map(printable).collect::<Vec<_>>().join("\t") + "\n";
    output::print(diff.lines().map(safe).collect::<String>())
}
