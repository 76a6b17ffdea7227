//! Renaming, which is refused unless every model still means the same afterwards.

use super::navigation::Thing;
use super::place::Place;
use super::workspace::Workspace;
use crate::model::{GuardId, Model};
use crate::syntax::names::NameKind;
use crate::syntax::{spelling, typing};

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("the new name is empty")]
    Empty,
    #[error("`{0}` cannot stand in an index: use letters, digits and `_`, and start with a letter")]
    NotAWord(String),
    #[error("the name `{0}` is taken")]
    Taken(String),
    #[error("the new name would cause an error in {model}: {message}")]
    Breaks { model: String, message: String },
    #[error("the new name would change what {0} means")]
    ChangesMeaning(String),
}

/// What to write at each place, in order.
pub fn rename(
    workspace: &Workspace,
    thing: &Thing,
    typed: &str,
) -> Result<Vec<(Place, String)>, Refusal> {
    let kind = thing.name.kind;
    let typed = typed.trim();
    let name = typing::unquoted(match kind {
        NameKind::Let | NameKind::Variable(_) => typed.trim_start_matches('$'),
        _ => typed,
    });
    let spelled = spell(kind, &name)?;
    let mut names = thing.models.iter().flat_map(|model| model.names());
    if name != thing.name.name && names.any(|other| other.kind == kind && other.name == name) {
        return Err(Refusal::Taken(name));
    }
    let edit = |place: Place| {
        // As in `"bit(3)"`, where only `bit` is replaced.
        let (before, after) = place.source.text.split_at(place.range.start);
        let is_in_quotes = before.ends_with('"') && after[place.range.len()..].starts_with('(');
        let bare = spelled.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let text = bare.filter(|_| is_in_quotes).unwrap_or(&spelled).to_owned();
        (place, text)
    };
    let edits: Vec<_> = thing.references(true).into_iter().map(edit).collect();
    require_same_meaning(workspace, thing, &edits)?;
    Ok(edits)
}

fn spell(kind: NameKind, name: &str) -> Result<String, Refusal> {
    let is_operand = spelling::class_in_label(name) == name
        && name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && (kind == NameKind::Word || !name.contains('-'));
    match kind {
        _ if name.is_empty() => Err(Refusal::Empty),
        NameKind::Class => Ok(spelling::class(name).into()),
        NameKind::Let | NameKind::Rule | NameKind::Check => Ok(spelling::name(name).into()),
        _ if is_operand => Ok(name.into()),
        _ => Err(Refusal::NotAWord(name.into())),
    }
}

/// Reads the models with the edits made. One that has errors already has no meaning to keep.
fn require_same_meaning(
    workspace: &Workspace,
    thing: &Thing,
    edits: &[(Place, String)],
) -> Result<(), Refusal> {
    let mut files = workspace.files().clone();
    for edits in edits.chunk_by(|(one, _), (other, _)| one.file == other.file) {
        let Place { file, source, .. } = &edits[0].0;
        let (mut text, mut copied) = (String::new(), 0);
        for (place, replacement) in edits {
            text.extend([&source.text[copied..place.range.start], replacement]);
            copied = place.range.end;
        }
        files.set(file, text + &source.text[copied..]);
    }
    for before in thing.models.iter().filter(|model| model.first_error().is_none()) {
        let after = workspace.read(&before.files[0], &files);
        let model = before.document.sources.get(0).name.clone();
        if let Some(error) = after.first_error() {
            let message = error.message.lines().next().unwrap_or_default().into();
            return Err(Refusal::Breaks { model, message });
        }
        if !differ_only_in_names(&before.document.model, &after.document.model) {
            return Err(Refusal::ChangesMeaning(model));
        }
    }
    Ok(())
}

/// Classes and guards are numbered in the order that they are read, which no name affects.
fn differ_only_in_names(one: &Model, other: &Model) -> bool {
    let sizes = |it: &Model| [it.classes.len(), it.guards.len(), it.rules.len(), it.checks.len()];
    let (mut rules, mut checks) =
        (one.rules.iter().zip(&other.rules), one.checks.iter().zip(&other.checks));
    sizes(one) == sizes(other)
        && one.tree == other.tree
        && (0..one.guards.len() as u32).map(GuardId).all(|id| one.guards[id] == other.guards[id])
        && rules.all(|(a, b)| a.guard == b.guard && a.operations == b.operations)
        && checks.all(|(a, b)| a.guard == b.guard)
}
