//! Changes to the model: statements, `:drop` and `:undo`.
//!
//! The model is kept as a list of statements with their text, and lowered again from that list.
//! So replacing a `let` changes all its uses, and saving keeps comments.

use super::exploring::Run;
use super::page::Page;
use super::saving::Home;
use super::session::{Argument, Flow, Session, confirm};
use crate::cli::CommandError;
use crate::model::{Check, Model, Span};
use crate::report::style::counted;
use crate::syntax::fragment::lets_used;
use crate::syntax::spelling::{self, nearest};
use crate::syntax::{Document, Entry, EntryKind, Sources};

/// Entering more statements than this at once is confirmed by a count.
const MOST_CONFIRMED: usize = 5;

/// How to take back one change.
pub enum Change {
    /// Statements were added after this many.
    Appended(usize),
    /// These were the statements.
    Edited(Vec<Entry>),
    /// These were the statements before a page's model grew, which is no change of the user's.
    Retranslated(Vec<Entry>),
    Loaded(Box<Document>, Option<Home>, Option<Page>),
    /// This was the run before a `:fire` or `:reset`.
    Ran(Option<Run>),
}

impl Session {
    /// Adds the statements in a span to the model, each in place of any with the same name.
    pub fn enter(&mut self, span: Span) -> Result<(), CommandError> {
        let mut typed = self.document.list_statements(span)?;
        self.cover_classes(span)?;
        typed.retain(|entry| entry.kind != EntryKind::Comments);
        let entries = &self.document.outline.entries;
        let replaces: Vec<bool> =
            typed.iter().map(|new| replaced_by(entries, new).is_some()).collect();
        // One statement at the end is the common case, and needs nothing lowered again.
        match &typed[..] {
            [only] if !replaces[0] && only.kind != EntryKind::Tree => self.append(only.clone())?,
            _ => {
                let mut entries = entries.clone();
                typed.iter().for_each(|new| insert(&mut entries, new, &self.document.sources));
                self.edit(entries)?;
            }
        }
        let own = typed.iter().zip(replaces).filter(|(entry, _)| !entry.included);
        if own.clone().count() > MOST_CONFIRMED {
            confirm(format!("read {}", counted(typed.len(), "statement")));
        } else {
            for (entry, replaces) in own.filter(|(entry, _)| entry.kind != EntryKind::Check) {
                let verb = if replaces { "replaced" } else { "added" };
                confirm(format!("{verb} {}", self.title(entry)));
            }
        }
        for entry in typed.iter().filter(|entry| entry.kind == EntryKind::Check && !entry.included)
        {
            let mut checks = self.document.model.checks.iter().rev();
            if let Some(check) = checks.find(|check| check.span == Some(entry.span)) {
                self.ask(check.clone())?;
            }
        }
        Ok(())
    }

    fn append(&mut self, entry: Entry) -> Result<(), CommandError> {
        let (count, is_rule) = (self.document.outline.entries.len(), entry.kind == EntryKind::Rule);
        if let Err(errors) = self.document.extend(vec![entry]) {
            let entries = self.document.outline.entries[..count].to_vec();
            self.document = self.document.with_entries(entries)?;
            return Err(errors.into());
        }
        if is_rule {
            self.solver = None;
            self.run.iter_mut().for_each(Run::forget_witness);
        }
        self.version += 1;
        self.changes.push(Change::Appended(count));
        Ok(())
    }

    fn edit(&mut self, entries: Vec<Entry>) -> Result<(), CommandError> {
        let old = self.rebuild(entries)?;
        self.changes.push(Change::Edited(old));
        Ok(())
    }

    /// Makes these the model's statements, and returns the old ones.
    pub fn rebuild(&mut self, entries: Vec<Entry>) -> Result<Vec<Entry>, CommandError> {
        let new = self.document.with_entries(entries)?;
        if !has_same_runs(&new.model, &self.document.model) {
            (self.solver, self.run) = (None, None);
        }
        let old = std::mem::replace(&mut self.document, new);
        self.version += 1;
        // The last question may name a check or a `let` that now means something else.
        if let Some(last) = self.last.take() {
            let was_check = old.model.checks.iter().any(|check| check.span == last.span);
            let again = match was_check {
                true => self.document.model.checks.iter().find(|c| c.name == last.name).cloned(),
                false => last.span.and_then(|span| self.document.read_guard_at(span).ok()),
            };
            if let Some(check) = again {
                self.focus_on(Check { name: last.name, ..check });
            }
        }
        Ok(old.outline.entries)
    }

    /// What a message calls a statement.
    fn title(&self, entry: &Entry) -> String {
        let name = entry.name.as_deref().map(spelling::name).unwrap_or_default();
        match entry.kind {
            EntryKind::Rule if entry.name.is_none() => {
                self.rule_name(entry).unwrap_or_default().into()
            }
            EntryKind::Rule => format!("rule {name}"),
            EntryKind::Check => format!("check {name}"),
            EntryKind::Let => format!("let {name}"),
            EntryKind::Tree => "the tree".into(),
            EntryKind::Classes => "the classes".into(),
            EntryKind::Include(_) | EntryKind::Comments => "the file's statements".into(),
        }
    }

    fn rule_name(&self, entry: &Entry) -> Option<&str> {
        let mut rules = self.document.model.rules.iter().rev();
        rules.find(|rule| rule.span == Some(entry.span)).map(|rule| rule.name.as_str())
    }

    /// The statements that have a name, by position, each with the word that tells its kind.
    fn named_entries(&self) -> impl Iterator<Item = (usize, &'static str, &str)> {
        let mut rules = self.document.model.rules.iter();
        self.document.outline.entries.iter().enumerate().filter_map(move |(index, entry)| {
            match entry.kind {
                EntryKind::Rule => Some((index, "rule ", rules.next()?.name.as_str())),
                EntryKind::Check => Some((index, "check ", entry.name.as_deref()?)),
                EntryKind::Let => Some((index, "let ", entry.name.as_deref()?)),
                _ => None,
            }
        })
    }

    pub fn drop_named(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        let wanted = argument.words().join(" ");
        let is_wanted = |&(_, kind, name): &(usize, &str, &str)| {
            let without_kind =
                wanted.strip_prefix(kind).or(wanted.strip_prefix('$').filter(|_| kind == "let "));
            name == wanted || name == argument.text || without_kind == Some(name)
        };
        let found: Vec<_> = self.named_entries().filter(is_wanted).collect();
        let index = match found[..] {
            [(index, ..)] => index,
            [] => {
                let guess = nearest(&wanted, self.named_entries().map(|(.., name)| name));
                return Err(no_such("rule, check or `let`", &wanted, guess));
            }
            _ => {
                let choices: Vec<_> =
                    found.iter().map(|(_, kind, _)| format!("`:drop {kind}{wanted}`")).collect();
                return Err(CommandError::Usage(format!("say which: {}", choices.join(" or "))));
            }
        };
        let mut entries = self.document.outline.entries.clone();
        let dropped = entries.remove(index);
        let title = self.title(&dropped);
        let uses_it = |entry: &&Entry| {
            lets_used(self.document.sources.text(entry.span))
                .iter()
                .any(|name| Some(name) == dropped.name.as_ref())
        };
        if let Some(user) = entries.iter().filter(|_| dropped.kind == EntryKind::Let).find(uses_it)
        {
            return Err(CommandError::Usage(format!("{title} is used by {}", self.title(user))));
        }
        if dropped.included {
            inline_includes(&mut entries);
        }
        self.edit(entries)?;
        confirm(format!("dropped {title}"));
        Ok(Flow::Continue)
    }

    pub fn undo(&mut self, _: Argument) -> Result<Flow, CommandError> {
        confirm(format!("took back {}", self.take_back()?));
        Ok(Flow::Continue)
    }

    /// Returns what was taken back.
    fn take_back(&mut self) -> Result<String, CommandError> {
        let change =
            self.changes.pop().ok_or(CommandError::Usage("there is nothing to undo".into()))?;
        Ok(match change {
            Change::Appended(count) => {
                let title = self.title(&self.document.outline.entries[count]);
                self.rebuild(self.document.outline.entries[..count].to_vec())?;
                format!("the addition of {title}")
            }
            Change::Edited(entries) => self.rebuild(entries).map(|_| "the last change".into())?,
            Change::Retranslated(entries) => {
                self.rebuild(entries)?;
                self.take_back()?
            }
            Change::Loaded(document, home, page) => {
                self.switch_to(*document);
                (self.home, self.page) = (home, page);
                "the load".into()
            }
            Change::Ran(run) => {
                // Its nodes may have been cut off by another height bound.
                self.run = run.filter(|run| run.height == self.options.height);
                "the last move".into()
            }
        })
    }
}

/// The error for a name that is not in the model.
pub fn no_such(kind: &str, name: &str, guess: Option<&str>) -> CommandError {
    let hint = guess.map(|other| format!("; did you mean `{other}`?")).unwrap_or_default();
    CommandError::Usage(format!("there is no {kind} called `{name}`{hint}"))
}

/// The position of the statement that `new` replaces.
fn replaced_by(entries: &[Entry], new: &Entry) -> Option<usize> {
    let mut same_kind = entries.iter().enumerate().filter(|(_, old)| old.kind == new.kind);
    let Some(name) = &new.name else {
        return same_kind.find(|(_, old)| old.kind == EntryKind::Tree).map(|(index, _)| index);
    };
    let rule_number = name.strip_prefix("rule ").and_then(|number| number.parse().ok());
    let found = same_kind.zip(1usize..).find(|((_, old), number)| match &old.name {
        Some(old_name) => old_name == name,
        None => rule_number == Some(*number),
    });
    found.map(|((index, _), _)| index)
}

fn has_same_runs(new: &Model, old: &Model) -> bool {
    let mut pairs = new.rules.iter().zip(&old.rules);
    new.tree == old.tree
        && new.rules.len() == old.rules.len()
        && pairs.all(|(new, old)| new.guard == old.guard && new.operations == old.operations)
}

/// Puts a statement in place of the one with its name, or else at the end.
pub fn insert(entries: &mut Vec<Entry>, new: &Entry, sources: &Sources) {
    let Some(index) = replaced_by(entries, new) else {
        return entries.push(new.clone());
    };
    let mut new = new.clone();
    // The comments above a statement describe its replacement too, unless that has its own.
    if sources.text(new.lead).trim().is_empty() {
        new.lead = entries[index].lead;
    }
    let mut needed = lets_used(sources.text(new.span));
    let mut crosses_files = entries[index].included || new.included;
    entries[index] = new;
    // The `let`s that it uses must come before it.
    let mut hoisted = Vec::new();
    for later in (index + 1..entries.len()).rev() {
        let Entry { kind, name, span, included, .. } = &entries[later];
        if *kind == EntryKind::Let && name.as_ref().is_some_and(|name| needed.contains(name)) {
            needed.extend(lets_used(sources.text(*span)));
            crosses_files |= included;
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
