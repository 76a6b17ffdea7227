//! The list of a model's statements: which replaces which, and what each needs before it.

use crate::syntax::fragment::names_used;
use crate::syntax::names::NameKind;
use crate::syntax::{Document, Entry, EntryKind};

/// The position of the statement that `new` replaces. `document` gives unnamed rules their numbers.
pub fn replaced_by(entries: &[Entry], new: &Entry, document: &Document) -> Option<usize> {
    let numbered = new.name.as_ref().filter(|name| name.starts_with("rule "));
    let numbered = numbered.and_then(|name| document.model.rules.iter().find(|r| r.name == *name));
    entries.iter().position(|old| match &old.name {
        _ if old.kind != new.kind => false,
        Some(_) => old.name == new.name,
        None => old.kind == EntryKind::Tree || numbered.is_some_and(|rule| old.holds(rule.span)),
    })
}

/// Whether the statement is the `let` or `const` for one of these names.
pub fn defines_any(entry: &Entry, names: &[(NameKind, String)]) -> bool {
    let kind = match entry.kind {
        EntryKind::Let => NameKind::Let,
        EntryKind::Const => NameKind::Const,
        _ => return false,
    };
    names.iter().any(|(other, name)| *other == kind && entry.name.as_ref() == Some(name))
}

/// Puts a statement in place of the one with its name, or else at the end.
pub fn insert(entries: &mut Vec<Entry>, new: &Entry, document: &Document) {
    let Some(index) = replaced_by(entries, new, document) else {
        return entries.push(new.clone());
    };
    let (mut new, sources) = (new.clone(), &document.sources);
    // The comments above a statement describe its replacement too, unless that has its own.
    if sources.text(new.lead).trim().is_empty() {
        new.lead = entries[index].lead;
    }
    let mut needed = names_used(sources.text(new.span));
    let mut crosses_files = entries[index].included || new.included;
    entries[index] = new;
    // The `let`s and constants that it uses must come before it.
    let mut hoisted = Vec::new();
    for later in (index + 1..entries.len()).rev() {
        if defines_any(&entries[later], &needed) {
            needed.extend(names_used(sources.text(entries[later].span)));
            crosses_files |= entries[later].included;
            hoisted.push(entries.remove(later));
        }
    }
    entries.splice(index..index, hoisted.into_iter().rev());
    if crosses_files {
        inline_includes(entries);
    }
}

/// Makes included statements the model's own, since the included files no longer describe it.
pub fn inline_includes(entries: &mut Vec<Entry>) {
    entries.retain(|entry| !matches!(entry.kind, EntryKind::Include(_)));
    entries.iter_mut().for_each(|entry| entry.included = false);
}
