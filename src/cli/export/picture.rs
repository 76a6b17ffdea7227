//! `export --format dot`: chooses between the two pictures.

use super::Subject;
use crate::budget::Budget;
use crate::cli::load::Loaded;
use crate::cli::{CommandError, output};
use crate::engine::{Evidence, Options, Solver, Verdict};
use crate::model::Query;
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
