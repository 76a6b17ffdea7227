//! The commands that read and write files.

use std::mem::replace;
use std::path::{Path, PathBuf};

use super::commands::EXPORT_FORMATS;
use super::editing::{Change, inline_includes};
use super::page::Page;
use super::session::{Argument, Flow, Session, confirm};
use crate::cli::{CommandError, load, output};
use crate::files::{self, Stamp};
use crate::report::dot;
use crate::spds::{Dialect, Pushdown, Question, Request};
use crate::syntax::{self, Document, Entry, EntryKind};

/// The file that the model was last read from or saved to.
#[derive(Clone)]
pub struct Home {
    pub path: PathBuf,
    stamp: Stamp,
}

impl Home {
    fn at(path: &Path) -> Self {
        Self { path: path.into(), stamp: Stamp::of(path) }
    }
}

impl Session {
    pub fn start_from(&mut self, path: &Path) -> Result<(), CommandError> {
        self.read_model(path)?;
        self.changes.clear();
        Ok(())
    }

    fn read_model(&mut self, path: &Path) -> Result<(), CommandError> {
        let (document, home, page) = if Page::is_at(path) {
            let (page, document) = Page::open(path, &self.limits)?;
            (document, None, Some(page))
        } else {
            let (home, name) = (Home::at(path), path.to_string_lossy());
            let document = Document::read(&name, Some(path), files::read(path)?, &self.budget())?;
            load::warn_about(&document, &[]);
            (document, Some(home), None)
        };
        let old = Box::new(self.switch_to(document));
        self.changes.push(Change::Loaded(
            old,
            replace(&mut self.home, home),
            replace(&mut self.page, page),
        ));
        Ok(())
    }

    pub fn load(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        self.read_model(&expand(&argument.whole()))?;
        confirm(self.describe());
        Ok(Flow::Continue)
    }

    pub fn reload(&mut self, _: Argument) -> Result<Flow, CommandError> {
        self.read_model(&self.origin().ok_or_else(|| has_no_file(":load"))?)?;
        confirm(self.describe());
        Ok(Flow::Continue)
    }

    pub fn save(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        let path = self.destination(&argument)?;
        let obstacle = match self.home.as_ref().filter(|home| is_same_file(&home.path, &path)) {
            Some(home) if home.stamp != Stamp::of(&path) => "has changed since it was read",
            None if path.is_file() => "already exists",
            _ => return self.write_model(&path),
        };
        Ok(Flow::Confirm { obstacle: format!("{} {obstacle}", path.display()), path })
    }

    pub fn overwrite(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        self.write_model(&self.destination(&argument)?)
    }

    fn destination(&self, argument: &Argument) -> Result<PathBuf, CommandError> {
        match &self.home {
            _ if !argument.text.is_empty() => Ok(expand(&argument.whole())),
            Some(home) => Ok(home.path.clone()),
            None => Err(has_no_file(":save")),
        }
    }

    pub fn write_model(&mut self, path: &Path) -> Result<Flow, CommandError> {
        if path.as_os_str() == "-" {
            output::print(self.text_for(Path::new("-")))?;
            return Ok(Flow::Continue);
        }
        files::write_atomically(path, &self.document.encoding.encode(&self.text_for(path)))?;
        self.home = Some(Home::at(path));
        confirm(format!("saved {}", path.display()));
        Ok(Flow::Continue)
    }

    /// The model as a file at `path`. An `include` is kept only if it still finds its file there.
    fn text_for(&self, path: &Path) -> String {
        let Document { sources, outline, .. } = &self.document;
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
        if path.is_symlink() || entries.iter().any(|entry| is_lost(entry) || holds_included(entry))
        {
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

    pub fn export(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        let words = argument.words();
        let usage = || {
            let formats = EXPORT_FORMATS.join(", ");
            CommandError::Usage(format!(
                "write `:export FORMAT [CHECK] [FILE]`, with one of {formats}"
            ))
        };
        let (format, rest) = words.split_first().ok_or_else(usage)?;
        let (check, file) = match rest {
            [] => (None, None),
            [word] => self.find_check(word).map_or((None, Some(word)), |check| (Some(check), None)),
            [name, file] => (Some(self.require_check(name)?), Some(file)),
            _ => return Err(usage()),
        };
        let file = file.map(|file| expand(file));
        if let Some(file) = file.as_ref().filter(|file| self.is_model_file(file)) {
            return Err(CommandError::Usage(format!(
                "{} is a model; export to another file",
                file.display()
            )));
        }
        let dialect = match format.as_str() {
            "moped" => Some(Dialect::Pushdown),
            "bp" => Some(Dialect::BooleanProgram),
            "dot" => None,
            _ => return Err(usage()),
        };
        let height = self.options.height;
        let text = match (dialect, check) {
            (Some(dialect), check) => {
                let check = check.map_or_else(|| self.last_question(), Ok)?;
                let question = Question::Match(check.guard);
                let request = Request { title: &check.name, question, height, literal: false };
                Pushdown::encode(&self.document.model, request)
                    .map_err(CommandError::input)?
                    .write(dialect)
            }
            (None, Some(check)) => {
                let witness = self.require_witness(check.clone())?;
                dot::witness(&self.document.model, &witness, height, &check.name)
                    .map_err(CommandError::input)?
            }
            (None, None) => dot::growth(&self.document.model, height, "the model", &self.budget())
                .map_err(CommandError::input)?,
        };
        output::print_to(file.as_deref(), text)?;
        file.into_iter().for_each(|file| confirm(format!("wrote {}", file.display())));
        Ok(Flow::Continue)
    }

    fn is_model_file(&self, path: &Path) -> bool {
        path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("trs"))
            || self.origin().is_some_and(|origin| is_same_file(&origin, path))
    }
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
