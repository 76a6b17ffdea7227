//! The wording of holes and contradictions, with the flags that resolve them.

use std::borrow::Cow;

use indexmap::IndexSet;

use super::wording::{describe, first_assumptions};
use crate::files::printable;
use crate::site::config::FILE_NAME;
use crate::site::{Outcome, Verdict};
use crate::web::page::{Reason, Unreadable};
use crate::web::translate::{Hole, HoleCause};

/// What is wrong with a script, without its place.
fn hole_cause(hole: &Hole) -> String {
    match &hole.cause {
        HoleCause::Unreadable(unreadable) => format!("cannot read the script {unreadable}"),
        HoleCause::Invalid(cause) => format!("cannot parse the script {}: {cause}", hole.script),
    }
}

/// The start of the URL that `--map` can point to a local copy, if that would help.
fn mappable_prefix(hole: &Hole) -> Option<String> {
    let HoleCause::Unreadable(Unreadable { url, reason }) = &hole.cause else { return None };
    let folder = &url[..url.split('?').next()?.rfind('/').map_or(0, |at| at + 1)];
    match reason {
        Reason::Remote | Reason::NotInstalled { .. } => Some(folder.into()),
        Reason::Missing => Some(format!("/{folder}")),
        _ => None,
    }
}

fn hole_remedy(hole: &Hole) -> String {
    let map = format!("{}=DIR", mappable_prefix(hole).unwrap_or_default());
    let map = format!("--map {}", shell_word(&map));
    let supply = match &hole.cause {
        HoleCause::Unreadable(Unreadable { reason, .. }) => match reason {
            Reason::Remote => format!("point to a local copy with {map}"),
            Reason::NotInstalled { package } => {
                format!(
                    "run npm install {}, or point to a local copy with {map}",
                    shell_word(package)
                )
            }
            Reason::Missing => format!("correct --root, or point to the file with {map}"),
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

/// Lines of `trscheck.toml` that resolve the holes, and can be pasted as they are. A key may stand
/// only once, so they repeat the patterns that are `ignored` already.
pub fn settings_for(holes: &[Hole], ignored: &[String]) -> String {
    // TOML reads a string of JSON the same.
    let quoted = |text: &str| serde_json::Value::from(text).to_string();
    let scripts: IndexSet<_> =
        ignored.iter().chain(holes.iter().map(|hole| &hole.script)).collect();
    let scripts: Vec<_> = scripts.into_iter().map(|script| quoted(script)).collect();
    let mut lines = vec![
        format!("\nIf they need none of your styles, put this at the top of {FILE_NAME}:\n"),
        format!("ignore-scripts = [{}]", scripts.join(", ")),
    ];
    let prefixes: IndexSet<_> = holes.iter().filter_map(mappable_prefix).collect();
    if !prefixes.is_empty() {
        lines.push("# Or have them read, from the folders of local copies:".into());
        lines.extend(prefixes.iter().map(|prefix| format!("# map.{} = \"DIR\"", quoted(prefix))));
    }
    lines.join("\n")
}

/// A warning for each selector that a snapshot matches against its proof.
pub fn contradictions(outcome: &Outcome) -> Vec<String> {
    let warning = |(sheet, index): (usize, usize)| {
        let entry = &outcome.survey.sheets[sheet];
        let (place, text) = (entry.place(index), entry.one_line(index));
        let verdict = describe(outcome, Some(sheet), entry.verdicts[index]);
        let suspects = first_assumptions(outcome, Some(sheet));
        let advice = match suspects.is_empty() {
            true => "its pages make no assumption, so look for a page or script that was left out",
            false => "one of these assumptions may be false; see --fragment and --open-world:",
        };
        let lines = [format!("{place}: {text} {verdict}"), advice.into()].into_iter();
        let lines = lines.chain(suspects.iter().map(|suspect| format!("  {suspect}")));
        lines.map(|line| printable(&line).into_owned()).collect::<Vec<_>>().join("\n")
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
