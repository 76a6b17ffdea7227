//! `export --format dot`: chooses between the pictures.

use super::{Args, Subject, usage};
use crate::budget::Budget;
use crate::certificate::{Rejection, verify};
use crate::certify::{Obstacle, certify, portrait};
use crate::cli::load::Loaded;
use crate::cli::verify::read_certificate;
use crate::cli::{CommandError, output};
use crate::engine::{Evidence, Options, Solver, Verdict};
use crate::model::{Check, Query};
use crate::report::dot::{self, DrawError};
use crate::spds::Question;

/// The subject's witness or, where there is none, what can grow. Nothing if a limit was reached.
pub fn draw(
    loaded: &Loaded,
    subject: Option<Subject>,
    height: Option<usize>,
    budget: &Budget,
) -> Result<Option<String>, CommandError> {
    let model = &loaded.model;
    let mut caption = loaded.name.clone();
    if let Some(Subject { title, question: Question::Match(guard) }) = subject {
        let options = Options::default().with_height(height);
        let mut solver = Solver::new(model, options).map_err(CommandError::input)?;
        let lack = match solver.check_with_witness(model, Query::Guard(guard), budget) {
            Verdict::Reachable(Evidence::Witness(witness)) => {
                return finish(dot::witness(model, &witness, height, &title));
            }
            Verdict::Reachable(Evidence::Stopped(limit)) => return Err(limit.into()),
            Verdict::Reachable(_) => "is reachable, but its witness is too long to draw".into(),
            Verdict::Redundant => "is redundant, so it has no witness".into(),
            Verdict::Unknown(doubt) if doubt.is_limit() => {
                return finish(Err(DrawError::Unsolved(doubt)));
            }
            Verdict::Unknown(doubt) => format!("is unknown: {doubt}"),
        };
        caption = format!("{title} {lack}");
        output::note(format!("{caption}; drawing what can grow"));
    }
    finish(dot::growth(model, height, &caption, budget))
}

/// The proofs in `--certificate`, or else one that is made for the subject or the whole model.
pub fn draw_proofs(
    args: &Args,
    loaded: &Loaded,
    subject: Option<Subject>,
    budget: &Budget,
) -> Result<String, CommandError> {
    let model = &loaded.model;
    let caption = subject.as_ref().map_or(&loaded.name, |subject| &subject.title);
    let refuse = |obstacle| match obstacle {
        Obstacle::Limit(limit) => limit.into(),
        obstacle => usage(format!("{caption} has no proof to draw: {obstacle}")),
    };
    let proofs = if let Some(file) = &args.certificate {
        let mut certificate = read_certificate(file)?;
        certificate.proofs.retain(|proof| args.check.iter().all(|it| proof.checks.contains(it)));
        match verify(model, &certificate, budget) {
            Err((_, Rejection::Stopped(limit))) => return Err(limit.into()),
            Err((_, rejection)) => return Err(usage(format!("{}: {rejection}", file.display()))),
            Ok(()) if certificate.proofs.is_empty() => {
                return Err(usage(format!("{} has no proof of {caption}", file.display())));
            }
            Ok(()) => certificate.proofs,
        }
    } else if let Some(&Subject { question: Question::Match(guard), .. }) = subject.as_ref() {
        let name = args.check.iter().chain(&args.guard).cloned().collect();
        let check = Check { name, guard, expect: None, origin: None, span: None };
        let certified = certify(model, [&check], budget).map_err(refuse)?;
        if let Some(&(_, obstacle)) = certified.omitted.first() {
            return Err(refuse(obstacle));
        }
        certified.certificate.proofs
    } else {
        vec![portrait(model, budget).map_err(refuse)?]
    };
    dot::proofs(&proofs, caption).map_err(CommandError::input)
}

fn finish(picture: Result<String, DrawError>) -> Result<Option<String>, CommandError> {
    match picture {
        Ok(picture) => Ok(Some(picture)),
        Err(error @ DrawError::Unsolved(_)) => {
            output::error(error);
            Ok(None)
        }
        Err(error) => Err(CommandError::input(error)),
    }
}
