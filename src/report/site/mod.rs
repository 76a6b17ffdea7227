//! Reports on a site's stylesheets.

pub mod html;
pub mod json;
pub mod problems;
pub mod sarif;
pub mod text;
pub mod why;

use crate::site::{Outcome, Verdict};

/// What a verdict means, as the end of a sentence about the selector.
fn describe(outcome: &Outcome, verdict: Verdict) -> String {
    match verdict {
        Verdict::Redundant => "can never match".into(),
        Verdict::Reachable { page } => format!("can match on {}", outcome.pages[page].name),
        Verdict::Unknown => match outcome.survey.doubt {
            Some(doubt) => format!("is kept unchecked, because {doubt}"),
            None => "is kept unchecked, because a limit was reached".into(),
        },
        Verdict::Unproved => "is redundant unless an unread script needs it".into(),
        Verdict::Kept(exemption) => format!("is kept, because {}", exemption.describe()),
        Verdict::Contradicted { snapshot } => format!(
            "was proved redundant, but matches in {}, so it is kept",
            outcome.snapshots[snapshot].name
        ),
    }
}
