//! The sentences that all forms of the report share.

use std::borrow::Cow;

use crate::site::{Assumed, Outcome, Verdict};

/// Beside one selector, at most this many assumptions are listed. The report has them all.
pub const ASSUMPTIONS_SHOWN: usize = 5;

/// What a verdict means, as the end of a sentence about a selector of `sheet`.
pub fn describe(outcome: &Outcome, sheet: Option<usize>, verdict: Verdict) -> Cow<'static, str> {
    match verdict {
        Verdict::Redundant => {
            let mut assumptions = outcome.assumptions.behind(sheet).map(|it| &it.place);
            match (assumptions.next(), assumptions.len()) {
                (None, _) => "can never match".into(),
                (Some(place), 0) => {
                    format!("can never match if the assumption at {place} holds").into()
                }
                (Some(place), more) => {
                    format!("can never match if the assumption at {place} and {more} more hold")
                        .into()
                }
            }
        }
        Verdict::Reachable { page } => format!("can match on {}", outcome.pages[page].name).into(),
        Verdict::Unknown => match outcome.survey.doubt {
            Some(doubt) => format!("is kept unchecked, because {doubt}").into(),
            None => "is kept unchecked, because a limit was reached".into(),
        },
        Verdict::Unproved => "is redundant unless an unread script needs it".into(),
        Verdict::Kept(exemption) => format!("is kept, because {}", exemption.describe()).into(),
        Verdict::Contradicted { snapshot } => {
            let snapshot = &outcome.snapshots[snapshot].name;
            format!("was proved redundant, but matches in {snapshot}, so it is kept").into()
        }
    }
}

/// For a redundant selector of `sheet`, whether it is dead whatever happens or under assumptions.
pub fn certainty(outcome: &Outcome, sheet: Option<usize>) -> &'static str {
    if outcome.assumptions.behind(sheet).len() == 0 { "proved" } else { "assumed" }
}

/// A line for each of the first few assumptions behind `sheet`, and one that counts the rest.
pub fn first_assumptions(outcome: &Outcome, sheet: Option<usize>) -> Vec<String> {
    let assumptions = outcome.assumptions.behind(sheet);
    let more = assumptions.len().saturating_sub(ASSUMPTIONS_SHOWN);
    let line = |Assumed { place, message }: &Assumed| format!("{place}: {message}");
    let rest = (more > 0).then(|| format!("and {more} more"));
    assumptions.take(ASSUMPTIONS_SHOWN).map(line).chain(rest).collect()
}

pub fn path_prefix(outcome: &Outcome) -> Option<String> {
    let prefix = outcome.path_prefix.as_ref()?;
    Some(format!(
        "The site is published under the path prefix {prefix}, which stands for the root."
    ))
}
