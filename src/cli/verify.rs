//! The `verify` command, and the writing of certificates for `check`.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use super::load::{self, Input, SetArgs};
use super::options::LimitArgs;
use super::{CommandError, Status, output};
use crate::budget::Budget;
use crate::certificate::{Certificate, Rejection, verify};
use crate::certify::{Obstacle, certify};
use crate::engine::Verdict;
use crate::files::{self, printable};
use crate::report::style::{Tone, counted};
use crate::report::verdicts::Answer;
use crate::syntax::Document;

/// How many checks a warning names.
const MOST_NAMES: usize = 5;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Exits with 0 if the certificate proves every check that it names, and with 1 if not.

Examples:
  trscheck check models/tournament.trs --certificate proof.json
  trscheck verify models/tournament.trs proof.json"
)]
pub struct Args {
    /// The model, or - for standard input
    model: PathBuf,

    /// What `check --certificate` wrote, or - for standard input
    certificate: PathBuf,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    set: SetArgs,
}

pub fn run(args: Args) -> Result<Status, CommandError> {
    if load::is_standard_input(&args.model) && load::is_standard_input(&args.certificate) {
        return Err(CommandError::Usage("only one of the two can be standard input".into()));
    }
    let budget = args.limits.budget();
    let loaded = args.set.model(&args.model, &budget)?;
    let certificate = read_certificate(&args.certificate)?;
    match verify(&loaded.model, &certificate, &budget) {
        Ok(()) => {}
        Err((_, Rejection::Stopped(limit))) => return Err(limit.into()),
        Err((index, rejection)) => {
            let file = args.certificate.display();
            output::error(format!("{file}: proof {} is rejected: {rejection}", index + 1));
            return Ok(Status::Failed);
        }
    }
    let names = || certificate.proofs.iter().flat_map(|proof| &proof.checks);
    let proved = output::stdout_style().paint(Tone::Good, "proved");
    let lines: String = names().map(|name| format!("{proved}  {}\n", printable(name))).collect();
    let (checks, proofs) = (names().count(), certificate.proofs.len());
    let summary =
        format!("{} redundant, by {}", counted(checks, "check"), counted(proofs, "proof"));
    output::print(format!("{lines}{summary}\n"))?;
    Ok(Status::Success)
}

pub fn read_certificate(path: &Path) -> Result<Certificate, CommandError> {
    let Input { name, bytes, .. } = Input::read(path)?;
    Certificate::read(&bytes).map_err(|error| CommandError::Usage(format!("{name} {error}")))
}

/// Where `check` is to write a certificate.
pub struct Destination<'a>(&'a Path);

impl<'a> Destination<'a> {
    /// Refuses a file that the model was read from.
    pub fn new(file: &'a Path, model: &Path, document: &Document) -> Result<Self, CommandError> {
        let mut sources = document.included_paths.iter().map(PathBuf::as_path).chain([model]);
        if load::is_standard_input(file) {
            Err(CommandError::Usage("--certificate needs a file: the verdicts are printed".into()))
        } else if sources.any(|source| output::is_same_file(file, source)) {
            Err(CommandError::Usage("the certificate would overwrite the model".into()))
        } else {
            Ok(Self(file))
        }
    }

    /// Writes proofs of the redundant checks, and says why for each that gets none.
    pub fn write(
        &self,
        document: &Document,
        answers: &[Answer],
        height: Option<usize>,
        budget: &Budget,
    ) -> Result<Status, CommandError> {
        let file = self.0.display();
        let redundant =
            answers.iter().filter(|it| it.verdict == Verdict::Redundant).map(|it| &it.check);
        let outcome = height
            .map_or_else(|| certify(&document.model, redundant, budget), |_| Err(Obstacle::Height));
        let certified = match outcome {
            Ok(certified) => certified,
            Err(obstacle) => {
                output::warning(format!("no certificate was written to {file}: {obstacle}"));
                return Ok(Status::Success);
            }
        };
        let mut json = serde_json::to_vec(&certified.certificate).map_err(CommandError::input)?;
        json.push(b'\n');
        files::write_atomically(self.0, &json)?;

        let mut omitted = IndexMap::<String, Vec<String>>::new();
        for (check, obstacle) in &certified.omitted {
            omitted.entry(obstacle.to_string()).or_default().push(format!("`{}`", check.name));
        }
        for (reason, mut names) in omitted {
            if names.len() > MOST_NAMES {
                let more = format!("and {} more", names.len() - MOST_NAMES);
                names.splice(MOST_NAMES.., [more]);
            }
            output::warning(format!(
                "the certificate has no proof of {}: {reason}",
                names.join(", ")
            ));
        }
        let proved = certified.certificate.proofs.iter().map(|proof| proof.checks.len()).sum();
        output::note(format!("wrote a certificate for {} to {file}", counted(proved, "check")));
        let is_limited = certified.omitted.iter().any(|(_, it)| matches!(it, Obstacle::Limit(_)));
        Ok(if is_limited { Status::Limited } else { Status::Success })
    }
}
