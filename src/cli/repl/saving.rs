//! The commands that read and write files.

use std::mem::replace;
use std::path::{Path, PathBuf};

use super::argument::Argument;
use super::entries::inline_includes;
use super::page::Page;
use super::question::{require_check, require_witness};
use super::session::{Change, Flow, Home, Session, confirm};
use crate::cli::status::CommandError;
use crate::cli::{load, output};
use crate::files::{self, Stamp};
use crate::report::dot;
use crate::spds::{Dialect, Instance, Question, Request};
use crate::syntax::{self, Document, Entry, EntryKind};

pub const EXPORT_FORMATS: [&str; 4] = ["moped", "bp", "chc", "dot"];

pub fn start_from(session: &mut Session, path: &Path) -> Result<(), CommandError> {
    read_model(session, path)?;
    session.changes.clear();
    session.set.require_among(session.document.outline.constants.keys())
}

fn read_model(session: &mut Session, path: &Path) -> Result<(), CommandError> {
    let (document, home, page) = if Page::is_at(path) {
        let (page, document) = Page::open(path, &session.limits)?;
        (document, None, Some(page))
    } else {
        let (home, name) = (Home::at(path), path.to_string_lossy());
        let (bytes, budget) = (files::read(path)?, session.budget());
        let (document, result) =
            Document::read_leniently(&name, Some(path), bytes, session.set.reading(&budget));
        result?;
        load::warn_about(&document, &[]);
        (document, Some(home), None)
    };
    let old = Box::new(session.switch_to(document));
    session.changes.push(Change::Loaded(
        old,
        replace(&mut session.home, home),
        replace(&mut session.page, page),
    ));
    Ok(())
}

pub fn load(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    read_model(session, &expand(&argument.whole()))?;
    confirm(session.describe());
    Ok(Flow::Continue)
}

pub fn reload(session: &mut Session, _: Argument) -> Result<Flow, CommandError> {
    read_model(session, &session.origin().ok_or_else(|| has_no_file(":load"))?)?;
    confirm(session.describe());
    Ok(Flow::Continue)
}

pub fn save(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    let path = destination(session, &argument)?;
    let obstacle = match session.home.as_ref().filter(|home| is_same_file(&home.path, &path)) {
        Some(home) if home.stamp != Stamp::of(&path) => "has changed since it was read",
        None if path.is_file() => "already exists",
        _ => return write_model(session, &path),
    };
    Ok(Flow::Confirm { obstacle: format!("{} {obstacle}", path.display()), path })
}

pub fn overwrite(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    write_model(session, &destination(session, &argument)?)
}

fn destination(session: &Session, argument: &Argument) -> Result<PathBuf, CommandError> {
    match &session.home {
        _ if !argument.text.is_empty() => Ok(expand(&argument.whole())),
        Some(home) => Ok(home.path.clone()),
        None => Err(has_no_file(":save")),
    }
}

pub fn write_model(session: &mut Session, path: &Path) -> Result<Flow, CommandError> {
    if path.as_os_str() == "-" {
        output::print(text_for(session, Path::new("-")))?;
        return Ok(Flow::Continue);
    }
    files::write_atomically(path, &session.document.encoding.encode(&text_for(session, path)))?;
    session.home = Some(Home::at(path));
    confirm(format!("saved {}", path.display()));
    Ok(Flow::Continue)
}

/// The model as a file at `path`. An `include` is kept only if it still finds its file there.
fn text_for(session: &Session, path: &Path) -> String {
    let Document { sources, outline, .. } = &session.document;
    let folder = path.parent().unwrap_or(Path::new(""));
    let is_lost = |entry: &Entry| match &entry.kind {
        EntryKind::Include(base) if !entry.included => {
            !is_same_file(&base.join("."), &folder.join("."))
        }
        _ => false,
    };
    let holds_included = |entry: &Entry| {
        entry.included && is_same_file(Path::new(&sources.get(entry.span.file).name), path)
    };
    let mut entries = outline.entries.clone();
    if path.is_symlink() || entries.iter().any(|entry| is_lost(entry) || holds_included(entry)) {
        inline_includes(&mut entries);
    }
    let mut text = String::from(if outline.tree.is_none() { "tree [];" } else { "" });
    let mut previous_kind = None;
    for entry in entries.iter().filter(|entry| !entry.included) {
        let lead = sources.text(entry.lead);
        // A typed statement starts its own line, and its own paragraph if it is of a new kind.
        if !lead.trim_start_matches(' ').starts_with('\n') {
            text += if previous_kind == Some(&entry.kind) { "\n" } else { "\n\n" };
        }
        text.extend([lead, sources.text(entry.span), sources.text(entry.trail)]);
        previous_kind = Some(&entry.kind);
    }
    syntax::format(&text)
}

pub fn export(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    let words = argument.words();
    let usage = || {
        let formats = EXPORT_FORMATS.join(", ");
        CommandError::Usage(format!("write `:export FORMAT [CHECK] [FILE]`, with one of {formats}"))
    };
    let (format, rest) = words.split_first().ok_or_else(usage)?;
    let (check, file) = match rest {
        [] => (None, None),
        [word] => session.find_check(word).map_or((None, Some(word)), |check| (Some(check), None)),
        [name, file] => (Some(require_check(session, name)?), Some(file)),
        _ => return Err(usage()),
    };
    let file = file.map(|file| expand(file));
    if let Some(file) = file.as_ref().filter(|file| is_model_file(session, file)) {
        return Err(CommandError::Usage(format!(
            "{} is a model; export to another file",
            file.display()
        )));
    }
    let dialect = match format.as_str() {
        "moped" => Some(Dialect::Pushdown),
        "bp" => Some(Dialect::BooleanProgram),
        "chc" => Some(Dialect::Horn),
        "dot" => None,
        _ => return Err(usage()),
    };
    let height = session.options.height;
    let text = match (dialect, check) {
        (Some(dialect), check) => {
            let check = check.map_or_else(|| session.last_question(), Ok)?;
            let question = Question::Match(check.guard);
            let request = Request { title: &check.name, question, height, literal: false };
            let instance =
                Instance::encode(&session.document.model, request).map_err(CommandError::input)?;
            instance.caveat(dialect).into_iter().for_each(|lines| output::note(lines.join("\n")));
            instance.write(dialect)
        }
        (None, Some(check)) => {
            let witness = require_witness(session, check.clone())?;
            dot::witness(&session.document.model, &witness, height, &check.name)
                .map_err(CommandError::input)?
        }
        (None, None) => {
            dot::growth(&session.document.model, height, "the model", &session.budget())
                .map_err(CommandError::input)?
        }
    };
    output::print_to(file.as_deref(), text)?;
    file.into_iter().for_each(|file| confirm(format!("wrote {}", file.display())));
    Ok(Flow::Continue)
}

fn is_model_file(session: &Session, path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("trs"))
        || session.origin().is_some_and(|origin| is_same_file(&origin, path))
}

fn has_no_file(command: &str) -> CommandError {
    CommandError::Usage(format!("the model has no file yet; write `{command} FILE`"))
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|real| other.canonicalize().is_ok_and(|other| other == real))
}

/// A typed path, with `~/` for the home folder as in a shell.
fn expand(path: &str) -> PathBuf {
    match (path.strip_prefix("~/"), dirs::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}
