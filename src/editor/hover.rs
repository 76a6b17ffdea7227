//! What to say about the name or the statement under the cursor.

use std::path::Path;

use super::analysis::Analysis;
use super::place::Place;
use super::verdicts::{Statement, statements};
use super::workspace::Workspace;
use crate::engine::{Evidence, Verdict};
use crate::report::style::Style;
use crate::report::verdicts::Answer;
use crate::report::witness::WitnessWriter;
use crate::syntax::names::NameKind;

/// Of the answers for one statement, this many are explained.
const MOST_ANSWERS: usize = 8;

pub struct Hover {
    pub place: Place,
    /// Preformatted text.
    pub sections: Vec<String>,
    /// There will be more to say once the solver is further.
    pub is_pending: bool,
}

pub fn hover(workspace: &Workspace, file: &Path, offset: usize) -> Option<Hover> {
    let name = workspace.models_with(file).find_map(|(it, _)| meaning(&it.analysis, file, offset));
    let statements = statements(workspace, file);
    let Some(statement) = statements.iter().rfind(|it| it.place.touches(&(offset..offset))) else {
        return name.map(|(place, text)| Hover { place, sections: vec![text], is_pending: false });
    };
    let (place, meaning) = name.unzip();
    let mut sections = Vec::from_iter(meaning);
    sections.extend(explanations(workspace, statement));
    if statement.is_pending {
        sections.push("Solving…".into());
    } else if statement.answers.is_empty() {
        let error = workspace.models_with(file).find_map(|(it, _)| it.analysis.first_error());
        sections.extend(error.map(|error| {
            let Place { source, range, .. } = &error.place;
            let line = source.line_number(range.start);
            format!("No verdict, because of the error at {}:{line}.", source.name)
        }));
    }
    let place = place.unwrap_or_else(|| statement.place.clone());
    (!sections.is_empty()).then_some(Hover { place, sections, is_pending: statement.is_pending })
}

/// The value of a constant, or the definition of a `let`.
fn meaning(analysis: &Analysis, file: &Path, offset: usize) -> Option<(Place, String)> {
    let (name, document) = (analysis.name_at(file, offset)?, &analysis.document);
    let text = match name.kind {
        NameKind::Const => {
            format!("const {} = {};", name.name, document.outline.constants.get(&name.name)?.value)
        }
        NameKind::Let => {
            let defined = document.outline.lets.get(&name.name)?.span?;
            let source = document.sources.get(defined.file);
            let whole = analysis.statement_around(defined).map(|it| &source.text[it.start..it.end]);
            let line = source.text[source.line_around(defined.start)].trim();
            whole.filter(|text| text.starts_with("let")).unwrap_or(line).into()
        }
        _ => return None,
    };
    Some((analysis.place(name.span), text))
}

fn explanations(workspace: &Workspace, statement: &Statement) -> Vec<String> {
    let mut answers: Vec<_> = statement.answers.iter().collect();
    answers.sort_by_key(|(_, answer)| {
        let is_dead_rule = statement.is_rule && answer.verdict == Verdict::Redundant;
        !(answer.fails() || is_dead_rule)
    });
    let explain = answers.iter().take(MOST_ANSWERS).map(|(analysis, answer)| {
        let verdict = verdict_in_words(answer, statement.is_rule);
        let mut text = format!("{} {verdict}.\n", statement.title(analysis, answer));
        text += &answer.account_text();
        if let Some(witness) = answer.verdict.witness() {
            let (model, sources) = (&analysis.document.model, &analysis.document.sources);
            let writer = WitnessWriter::new(model, sources, workspace.height(), Style::default());
            text += &writer.write_run(witness);
        }
        text.trim_end().to_owned()
    });
    let rest = answers.len().saturating_sub(MOST_ANSWERS);
    explain.chain((rest > 0).then(|| format!("… and {rest} more"))).collect()
}

fn verdict_in_words(answer: &Answer, is_rule: bool) -> String {
    match (&answer.verdict, is_rule) {
        (Verdict::Redundant, true) => "can never fire".into(),
        (Verdict::Reachable(_), true) => "can fire".into(),
        (Verdict::Unknown(doubt), true) => format!("may or may not fire: {doubt}"),
        (Verdict::Redundant, false) => "is redundant: no reachable tree matches it".into(),
        (Verdict::Reachable(Evidence::TooLong), false) => {
            "is reachable, by a long run that `trscheck check --witness` shows".into()
        }
        (Verdict::Reachable(Evidence::Stopped(limit)), false) => {
            format!("is reachable, but has no witness: {limit}")
        }
        (Verdict::Reachable(_), false) => "is reachable".into(),
        (Verdict::Unknown(doubt), false) => format!("is unknown: {doubt}"),
    }
}
