//! Changes to the model: statements, `:drop` and `:undo`.
//!
//! The model is kept as a list of statements with their text, and lowered again from that list.
//! So replacing a `let` changes all its uses, and saving keeps comments.

use rustc_hash::FxHashMap;

use super::argument::{Argument, no_such};
use super::entries::{defines_any, inline_includes, insert, replaced_by};
use super::run::Run;
use super::selectors::cover_classes;
use super::session::{Change, Flow, Session, confirm};
use crate::cli::status::CommandError;
use crate::model::Span;
use crate::report::style::counted;
use crate::syntax::fragment::names_used;
use crate::syntax::spelling::{self, nearest, shorten};
use crate::syntax::{Entry, EntryKind};

/// Entering more statements than this at once is confirmed by a count.
const MOST_CONFIRMED: usize = 5;

/// Adds the statements in a span to the model, each in place of any with the same name.
pub fn enter(session: &mut Session, span: Span) -> Result<(), CommandError> {
    let mut typed = session.document.list_statements(span)?;
    cover_classes(session, span)?;
    typed.retain(|entry| entry.kind != EntryKind::Comments);
    let entries = &session.document.outline.entries;
    let replaces: Vec<bool> =
        typed.iter().map(|new| replaced_by(entries, new, &session.document).is_some()).collect();
    // One statement at the end is the common case, and needs nothing lowered again.
    match &typed[..] {
        [only] if !replaces[0] && !matches!(only.kind, EntryKind::Tree | EntryKind::Loop) => {
            append(session, only.clone())?
        }
        _ => {
            let mut entries = entries.clone();
            typed.iter().for_each(|new| insert(&mut entries, new, &session.document));
            edit(session, entries)?;
        }
    }
    let own = typed.iter().zip(replaces).filter(|(entry, _)| !entry.included);
    if own.clone().count() > MOST_CONFIRMED {
        confirm(format!("read {}", counted(typed.len(), "statement")));
    } else {
        for (entry, replaces) in own.filter(|(entry, _)| entry.kind != EntryKind::Check) {
            let verb = if replaces { "replaced" } else { "added" };
            confirm(format!("{verb} {}", title(session, entry)));
        }
    }
    let may_check = |entry: &&Entry| matches!(entry.kind, EntryKind::Check | EntryKind::Loop);
    for entry in typed.iter().filter(|entry| !entry.included).filter(may_check) {
        let checks = session.document.model.checks.iter().filter(|check| entry.holds(check.span));
        for check in checks.cloned().collect::<Vec<_>>() {
            session.ask(check)?;
        }
    }
    Ok(())
}

fn append(session: &mut Session, entry: Entry) -> Result<(), CommandError> {
    let (count, rules) =
        (session.document.outline.entries.len(), session.document.model.rules.len());
    if let Err(errors) = session.document.extend(vec![entry]) {
        let entries = session.document.outline.entries[..count].to_vec();
        session.document = session.document.with_entries(entries)?;
        return Err(errors.into());
    }
    if session.document.model.rules.len() > rules {
        session.checker = None;
        session.run.iter_mut().for_each(Run::forget_witness);
    }
    session.version += 1;
    session.changes.push(Change::Appended(count));
    Ok(())
}

fn edit(session: &mut Session, entries: Vec<Entry>) -> Result<(), CommandError> {
    let old = session.rebuild(entries)?;
    session.changes.push(Change::Edited(old));
    Ok(())
}

/// What a message calls a statement.
fn title(session: &Session, entry: &Entry) -> String {
    let name =
        entry.name.as_deref().map(|name| spelling::shown(name, spelling::name)).unwrap_or_default();
    match entry.kind {
        EntryKind::Rule if entry.name.is_none() => {
            rule_name(session, entry).unwrap_or_default().into()
        }
        EntryKind::Rule => format!("rule {name}"),
        EntryKind::Check => format!("check {name}"),
        EntryKind::Let => format!("let {name}"),
        EntryKind::Const => format!("const {name}"),
        EntryKind::Loop => match &entry.name {
            Some(names) => format!("the loop of {}", shorten(names)),
            None => "a loop".into(),
        },
        EntryKind::Tree => "the tree".into(),
        EntryKind::Classes => "the classes".into(),
        EntryKind::Include(_) | EntryKind::Comments => "the file's statements".into(),
    }
}

fn rule_name<'s>(session: &'s Session, entry: &Entry) -> Option<&'s str> {
    let mut rules = session.document.model.rules.iter().rev();
    rules.find(|rule| rule.span == Some(entry.span)).map(|rule| rule.name.as_str())
}

/// The statements that have a name, by position, each with the word that tells its kind. A loop
/// has the names that are written in it.
fn named_entries(session: &Session) -> Vec<(usize, &'static str, &str)> {
    let rules = session.document.model.rules.iter();
    let rule_names: FxHashMap<_, _> = rules.map(|rule| (rule.span, rule.name.as_str())).collect();
    let mut named = Vec::new();
    for (index, entry) in session.document.outline.entries.iter().enumerate() {
        let written = entry.name.as_deref();
        let (kind, names) = match entry.kind {
            EntryKind::Rule => {
                ("rule ", Vec::from_iter(rule_names.get(&Some(entry.span)).copied()))
            }
            EntryKind::Check => ("check ", Vec::from_iter(written)),
            EntryKind::Let => ("let ", Vec::from_iter(written)),
            EntryKind::Const => ("const ", Vec::from_iter(written)),
            EntryKind::Loop => ("for ", written.iter().flat_map(|all| all.split(", ")).collect()),
            _ => continue,
        };
        named.extend(names.into_iter().map(|name| (index, kind, name)));
    }
    named
}

pub fn drop_named(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    let wanted = argument.words().join(" ");
    let is_wanted = |&(_, kind, name): &(usize, &str, &str)| {
        let without_kind =
            wanted.strip_prefix(kind).or(wanted.strip_prefix('$').filter(|_| kind == "let "));
        name == wanted || name == argument.text || without_kind == Some(name)
    };
    let found: Vec<_> = named_entries(session).into_iter().filter(is_wanted).collect();
    let index = match found[..] {
        [(index, ..)] => index,
        [] => {
            let guess = nearest(&wanted, named_entries(session).into_iter().map(|(.., name)| name));
            return Err(no_such("rule, check or `let`", &wanted, guess));
        }
        _ => {
            let choices: Vec<_> =
                found.iter().map(|(_, kind, _)| format!("`:drop {kind}{wanted}`")).collect();
            return Err(CommandError::Usage(format!("say which: {}", choices.join(" or "))));
        }
    };
    let mut entries = session.document.outline.entries.clone();
    let dropped = entries.remove(index);
    let subject = title(session, &dropped);
    let uses_it = |entry: &&Entry| {
        defines_any(&dropped, &names_used(session.document.sources.text(entry.span)))
    };
    let is_definition = matches!(dropped.kind, EntryKind::Let | EntryKind::Const);
    if let Some(user) = entries.iter().filter(|_| is_definition).find(uses_it) {
        return Err(CommandError::Usage(format!("{subject} is used by {}", title(session, user))));
    }
    if dropped.included {
        inline_includes(&mut entries);
    }
    edit(session, entries)?;
    confirm(format!("dropped {subject}"));
    Ok(Flow::Continue)
}

pub fn undo(session: &mut Session, _: Argument) -> Result<Flow, CommandError> {
    confirm(format!("took back {}", take_back(session)?));
    Ok(Flow::Continue)
}

/// Returns what was taken back.
fn take_back(session: &mut Session) -> Result<String, CommandError> {
    let change =
        session.changes.pop().ok_or(CommandError::Usage("there is nothing to undo".into()))?;
    Ok(match change {
        Change::Appended(count) => {
            let title = title(session, &session.document.outline.entries[count]);
            session.rebuild(session.document.outline.entries[..count].to_vec())?;
            format!("the addition of {title}")
        }
        Change::Edited(entries) => session.rebuild(entries).map(|_| "the last change".into())?,
        Change::Retranslated(entries) => {
            session.rebuild(entries)?;
            take_back(session)?
        }
        Change::Loaded(document, home, page) => {
            session.switch_to(*document);
            (session.home, session.page) = (home, page);
            "the load".into()
        }
        Change::Ran(run) => {
            // Its nodes may have been cut off by another height bound.
            session.run = run.filter(|run| run.height == session.options.height);
            "the last move".into()
        }
    })
}
