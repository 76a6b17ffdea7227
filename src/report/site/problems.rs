//! The wording of holes and contradictions, with the flags that resolve them.

use std::borrow::Cow;

use super::describe;
use crate::files::printable;
use crate::site::{Outcome, Verdict};
use crate::web::page::{Reason, Unreadable};
use crate::web::translate::{Assumption, Hole, HoleCause};

/// A contradiction lists at most this many assumptions. The report has them all.
const ASSUMPTIONS_SHOWN: usize = 5;

/// What is wrong with a script, without its place.
fn hole_cause(hole: &Hole) -> String {
    match &hole.cause {
        HoleCause::Unreadable(unreadable) => format!("cannot read the script {unreadable}"),
        HoleCause::Invalid(cause) => format!("cannot parse the script {}: {cause}", hole.script),
    }
}

fn hole_remedy(hole: &Hole) -> String {
    let folder = |url: &str| {
        url[..url.split('?').next().unwrap_or(url).rfind('/').map_or(0, |at| at + 1)].to_owned()
    };
    let map = |prefix: String| format!("--map {}", shell_word(&format!("{prefix}=DIR")));
    let supply = match &hole.cause {
        HoleCause::Unreadable(Unreadable { url, reason }) => match reason {
            Reason::Remote => format!("point to a local copy with {}", map(folder(url))),
            Reason::NotInstalled { package } => format!(
                "run npm install {}, or point to a local copy with {}",
                shell_word(package),
                map(folder(url))
            ),
            Reason::Missing => {
                format!(
                    "correct --root, or point to the file with {}",
                    map(format!("/{}", folder(url)))
                )
            }
            Reason::UnmappedModule => {
                "add it to the page's import map, or prune the built site".into()
            }
            Reason::BadUrl | Reason::Refused(_) => "mend it".into(),
        },
        HoleCause::Invalid(_) => "mend it".into(),
    };
    format!(
        "{supply}; if it needs none of your styles, pass --ignore-script {}",
        shell_word(&hole.script)
    )
}

pub(super) fn hole_in_full(hole: &Hole) -> String {
    format!("{}. To resolve this, {}", hole_cause(hole), hole_remedy(hole))
}

/// Two lines: the place and cause, then the remedy.
pub fn hole(hole: &Hole) -> String {
    let problem = format!("{}: {}", hole.place, hole_cause(hole));
    format!("{}\n  {}", printable(&problem), printable(&hole_remedy(hole)))
}

pub fn assumption(assumption: &Assumption) -> String {
    format!("{}: {}", assumption.place, assumption.message)
}

/// A warning for each selector that a snapshot matches against its proof.
pub fn contradictions(outcome: &Outcome) -> Vec<String> {
    let warning =
        |(sheet, index): (usize, usize)| {
            let entry = &outcome.survey.sheets[sheet];
            let verdict: Verdict = entry.verdicts[index];
            let (place, text) = (entry.place(index), entry.one_line(index));
            let mut lines = vec![format!("{place}: {text} {}", describe(outcome, verdict))];
            let suspects: Vec<_> = outcome.survey.assumptions_on(&entry.pages).collect();
            lines.push(match suspects.is_empty() {
            true => "its pages make no assumption, so look for a page or script that was left out",
            false => "one of these assumptions may be false; see --fragment and --open-world:",
        }.into());
            let shown = suspects.iter().take(ASSUMPTIONS_SHOWN);
            lines.extend(shown.map(|suspect| format!("  {}", assumption(suspect))));
            if suspects.len() > ASSUMPTIONS_SHOWN {
                lines.push(format!("  and {} more", suspects.len() - ASSUMPTIONS_SHOWN));
            }
            lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n")
        };
    outcome
        .survey
        .selectors_with(|verdict| matches!(verdict, Verdict::Contradicted { .. }))
        .map(warning)
        .collect()
}

/// `text` as one word for a POSIX shell.
fn shell_word(text: &str) -> Cow<'_, str> {
    let is_plain = |letter: char| letter.is_alphanumeric() || "@%+=:,./-_".contains(letter);
    match text.chars().all(is_plain) && !text.is_empty() {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")).into(),
    }
}
