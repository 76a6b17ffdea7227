//! Sessions on a web page, which take CSS selectors as well as guards.
//!
//! A page's model only holds the classes that some selector tests. So before any text is read, the
//! page is asked about the classes in it, and translated again if one of them is new.

use super::entries::insert;
use super::session::{Change, Session};
use crate::cli::status::CommandError;
use crate::model::{Check, Span};
use crate::syntax::fragment;

pub fn read_selector(session: &mut Session, text: &str) -> Result<Option<Check>, CommandError> {
    let Some(guard) = translate_selector(session, text)? else { return Ok(None) };
    let check = session.document.read_guard("<selector>", &guard)?;
    Ok(Some(Check { name: text.into(), ..check }))
}

/// Makes sure that the page's model holds the classes that a guard or statement names.
pub fn cover_classes(session: &mut Session, span: Span) -> Result<(), CommandError> {
    let Some(page) = &mut session.page else { return Ok(()) };
    let text = session.document.sources.text(span);
    let negates = fragment::negates(text);
    let mut grew = false;
    for class in fragment::bare_classes(text) {
        let selectors = if negates { format!("{class}, :not({class})") } else { class.into() };
        grew |= page.translation.guard(&selectors).is_some_and(|(_, grew)| grew);
    }
    follow_page(session, grew)
}

fn translate_selector(session: &mut Session, text: &str) -> Result<Option<String>, CommandError> {
    let translated = session.page.as_mut().and_then(|page| page.translation.guard(text));
    let Some((guard, grew)) = translated else { return Ok(None) };
    follow_page(session, grew)?;
    Ok(Some(guard))
}

/// Moves the statements that were typed onto the newest model of the page.
fn follow_page(session: &mut Session, grew: bool) -> Result<(), CommandError> {
    let Some(page) = &mut session.page else { return Ok(()) };
    if grew {
        let file = session.document.sources.add(page.source_name(), page.translation.text());
        page.versions.push(file);
    }
    let Some((&newest, older)) = page.versions.split_last() else { return Ok(()) };
    let old = &session.document.outline.entries;
    // `:undo` may have gone back to an older one.
    if !old.iter().any(|entry| older.contains(&entry.span.file)) {
        return Ok(());
    }
    let typed: Vec<_> =
        old.iter().filter(|entry| !page.versions.contains(&entry.span.file)).cloned().collect();
    let end = session.document.sources.get(newest).text.len();
    let mut entries = session.document.list_statements(Span { file: newest, start: 0, end })?;
    typed.iter().for_each(|entry| insert(&mut entries, entry, &session.document));
    let old = session.rebuild(entries)?;
    session.changes.push(Change::Retranslated(old));
    Ok(())
}
