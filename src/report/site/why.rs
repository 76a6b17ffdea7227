//! The answer to `--why`, for a terminal.

use super::wording::{describe, first_assumptions};
use crate::files::printable;
use crate::report::style::{Style, Tone, counted};
use crate::site::insight::{Chain, Excerpt, Explanation, Link, Reason};
use crate::site::{Outcome, Verdict};

pub fn render(outcome: &Outcome, explanations: &[Explanation], style: Style) -> String {
    let each = explanations.iter().map(|explanation| explain(outcome, explanation, style));
    each.collect::<Vec<_>>().join("\n")
}

fn explain(outcome: &Outcome, explanation: &Explanation, style: Style) -> String {
    let Explanation { text, found, verdict, reason } = explanation;
    let tone = match verdict {
        Verdict::Redundant | Verdict::Contradicted { .. } => Tone::Bad,
        Verdict::Reachable { .. } => Tone::Good,
        Verdict::Unknown | Verdict::Unproved | Verdict::Kept(_) => Tone::Caution,
    };
    let (place, pages) = match *found {
        Some((sheet, index)) => {
            let sheet = &outcome.survey.sheets[sheet];
            (sheet.place(index), sheet.pages.len())
        }
        None => ("in no stylesheet".into(), outcome.pages.len()),
    };
    let sheet = found.map(|(sheet, _)| sheet);
    let assumptions = first_assumptions(outcome, sheet);
    let mut lines = vec![format!(
        "{}: {} ({}) {}",
        style.paint(tone, verdict.name()),
        style.paint(Tone::Strong, printable(text)),
        printable(&place),
        printable(&describe(outcome, sheet, *verdict)),
    )];
    match reason {
        Reason::DeadPart(range) => {
            let (before, part) = (printable(&text[..range.start]), printable(&text[range.clone()]));
            let marks = style.paint(Tone::Bad, "^".repeat(part.chars().count()));
            lines.push(format!("\n  {}\n  {}{marks}", printable(text), indent(&before)));
            let pages = counted(pages, "page");
            lines.push(match verdict {
                Verdict::Redundant if assumptions.is_empty() => {
                    format!("  Nothing matches {part} on {pages}, whatever the scripts do.")
                }
                Verdict::Redundant => format!("  Nothing matches {part} on {pages}, assuming:"),
                _ => format!("  The model of {pages} has no match for {part}."),
            });
        }
        Reason::Match(chain) => lines.extend(steps(chain, style)),
        Reason::Verdict => {}
    }
    if *verdict == Verdict::Redundant {
        lines.extend(assumptions.iter().map(|line| format!("    {}", printable(line))));
    }
    if let Some(hazard) = found.and_then(|(sheet, index)| outcome.hazard(sheet, index)) {
        lines.push(format!("  Pruning leaves it in, because {hazard}."));
    }
    lines.join("\n") + "\n"
}

fn steps(chain: &Chain, style: Style) -> Vec<String> {
    if chain.links.is_empty() {
        return vec!["  It needs no help from a script.".into()];
    }
    let mut lines = Vec::new();
    for (number, Link { origin, excerpt, effects, fallback }) in chain.links.iter().enumerate() {
        let origin = printable(origin.as_deref().unwrap_or("the browser or a script"));
        lines.push(format!("\n  {}. {}", number + 1, style.paint(Tone::Accent, origin)));
        let effect =
            if effects.is_empty() { "selects elements".into() } else { effects.join(", ") };
        let effect = printable(&effect);
        match excerpt {
            Some(Excerpt { line, before, after }) => {
                let (gutter, before) = (format!("{line:>6}"), printable(before));
                lines.push(format!("{gutter} | {before}{}", printable(after)));
                let pointer = style.paint(Tone::Good, format!("^ {effect}"));
                lines.push(format!("{} | {}{pointer}", indent(&gutter), indent(&before)));
            }
            None => lines.push(format!("       {effect}")),
        }
        if let Some(fallback) = fallback {
            lines.push(format!("       {}: {fallback}", style.paint(Tone::Caution, "fallback")));
        }
    }
    if chain.links.iter().any(|link| link.fallback.is_some()) {
        lines.push("\n  A fallback allows more than the script may do, so it may never match in a browser.".into());
    }
    lines
}

fn indent(text: &str) -> String {
    " ".repeat(text.chars().count())
}
