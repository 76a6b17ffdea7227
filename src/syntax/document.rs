//! A model together with the text it was read from.

use std::path::{Path, PathBuf};

use super::diagnostic::{Diagnostic, MAX_ERRORS};
use super::encoding::{Encoding, normalize_line_endings};
use super::error::ParseError;
use super::expander::{Context, Expander};
use super::lexer::Lexer;
use super::outline::{Entry, EntryKind, Outline};
use super::phrase::{Phrase, next_phrase};
use super::reader::{Pass, Reader, Reading, Target};
use super::source::Sources;
use super::value::Variables;
use super::{explain, format, parser};
use crate::budget::Budget;
use crate::model::{Check, Model, Span};

#[derive(Clone, Debug, Default)]
pub struct Document {
    pub model: Model,
    pub sources: Sources,
    pub outline: Outline,
    /// How the outermost file was saved.
    pub encoding: Encoding,
    /// Every file that an `include` named, whether or not it could be read.
    pub included_paths: Vec<PathBuf>,
}

impl Document {
    /// Reads a whole model, which errors call `name`. Includes are relative to `path`, or without
    /// one to the working folder.
    pub fn read(
        name: &str,
        path: Option<&Path>,
        bytes: Vec<u8>,
        budget: &Budget,
    ) -> Result<Self, ParseError> {
        let (document, result) = Self::read_leniently(name, path, bytes, Reading::within(budget));
        result.map(|()| document)
    }

    /// As [`Document::read`], but also gives what was read of a model with errors.
    pub fn read_leniently(
        name: &str,
        path: Option<&Path>,
        bytes: Vec<u8>,
        reading: Reading,
    ) -> (Self, Result<(), ParseError>) {
        let mut document = Self::default();
        document.outline.settings = reading.settings.into();
        let mut reader = document.reader(Pass::Build, reading);
        let encoding = reader.read_bytes(name, path, bytes);
        reader.require_tree(0);
        let result = reader.finish();
        (Self { encoding, ..document }, result)
    }

    fn reader<'a>(&'a mut self, pass: Pass, reading: Reading<'a>) -> Reader<'a> {
        let Self { model, outline, sources, included_paths, .. } = self;
        Reader::new(Target { model, outline, sources, included_paths }, pass, reading)
    }

    /// The statements in a span and in what they include, checked for syntax only.
    pub fn list_statements(&mut self, span: Span) -> Result<Vec<Entry>, ParseError> {
        let budget = Budget::default();
        let mut listed = Self { sources: std::mem::take(&mut self.sources), ..Self::default() };
        let mut reader = listed.reader(Pass::List, Reading::within(&budget));
        reader.read_span(span, Path::new(""));
        let result = reader.finish();
        self.sources = listed.sources;
        result.map(|()| listed.outline.entries)
    }

    /// Adds statements to the end of the model. After an error it holds a part of them.
    pub fn extend(&mut self, entries: Vec<Entry>) -> Result<(), ParseError> {
        let budget = Budget::default();
        let count = self.outline.entries.len();
        let mut reader = self.reader(Pass::Rebuild, Reading::within(&budget));
        entries.iter().for_each(|entry| reader.read_span(entry.span, Path::new("")));
        let result = reader.finish();
        self.outline.entries.splice(count.., entries);
        result
    }

    /// The model of other statements from the same sources. It needs no tree, and its classes and
    /// guards keep the numbers they have here.
    pub fn with_entries(&self, entries: Vec<Entry>) -> Result<Self, ParseError> {
        let (classes, guards) = (self.model.classes.clone(), self.model.guards.clone());
        let model = Model { classes, guards, ..Model::default() };
        let (sources, encoding) = (self.sources.clone(), self.encoding);
        let mut document = Self { model, sources, encoding, ..Self::default() };
        // A setting is for the file that was read, and not for a constant typed in its place.
        let is_from_file = |entry: &&Entry| self.sources.get(entry.span.file).path.is_some();
        let typed = entries.iter().filter(|e| e.kind == EntryKind::Const && !is_from_file(e));
        let typed: Vec<_> = typed.flat_map(|entry| &entry.name).collect();
        let settings = self.outline.settings.iter().filter(|set| !typed.contains(&&set.name));
        document.outline.settings = settings.cloned().collect();
        let result = document.extend(entries);
        document.outline.settings.clone_from(&self.outline.settings);
        result.map(|()| document)
    }

    /// Reads a guard, which errors call `name`, as an unnamed check that is not in the model.
    pub fn read_guard(&mut self, name: &str, text: &str) -> Result<Check, ParseError> {
        let file = self.sources.add(name, String::new());
        let span = self.sources.append(file, &normalize_line_endings(text.into()));
        self.read_guard_at(span)
    }

    /// As [`Document::read_guard`], for text that is among the sources already.
    pub fn read_guard_at(&mut self, span: Span) -> Result<Check, ParseError> {
        let source = self.sources.get(span.file).clone();
        let mut errors = Vec::new();
        match self.lower_guard(span, &source.text[..span.end], &mut errors) {
            Ok(check) if errors.is_empty() => return Ok(check),
            Ok(_) => errors.truncate(MAX_ERRORS),
            Err(error) => errors.push(*error),
        }
        Err(ParseError { diagnostics: errors, sources: self.sources.clone() })
    }

    fn lower_guard(
        &mut self,
        Span { file, start, .. }: Span,
        text: &str,
        errors: &mut Vec<Diagnostic>,
    ) -> Result<Check, Box<Diagnostic>> {
        let budget = &Budget::default();
        let mut tokens = next_phrase(file, text, start, budget)?;
        let end = tokens.last().map_or(start, |last| last.end);
        // One token after a `;` is enough for the parser to object.
        tokens.extend(Lexer::starting_at(text, end).find(|token| !token.kind.is_comment()));
        let phrase = Phrase { file, text, tokens: &tokens };
        let parts = parser::guard(phrase).map_err(|mistake| explain::diagnostic(&mistake))?;
        let Self { model, outline, .. } = self;
        let (variables, context) = (&mut Variables::default(), Context::QUESTION);
        let expanded = std::mem::take(&mut outline.expanded);
        let mut expander =
            Expander { model, outline, errors, budget, file, text, variables, context };
        let guard = expander.guard(&parts.guards, phrase.span()).guard;
        outline.expanded = expanded;
        let name = format::one_line(text, &tokens);
        Ok(Check { name, guard, expect: None, origin: None, span: Some(phrase.span()) })
    }
}

/// Formats a file that has no errors, keeping its encoding and line endings.
pub fn format_file(
    name: &str,
    path: Option<&Path>,
    bytes: &[u8],
    reading: Reading,
) -> Result<Vec<u8>, ParseError> {
    let mut listed = Document::default();
    let mut reader = listed.reader(Pass::List, reading);
    let encoding = reader.read_bytes(name, path, bytes.into());
    reader.finish()?;
    // A file with no tree is meant to be included, and may use its includer's names.
    if listed.outline.entries.iter().any(|entry| entry.kind == EntryKind::Tree) {
        Document::read_leniently(name, path, bytes.into(), reading).1?;
    }
    Ok(encoding.encode(&format::format(&listed.sources.get(0).text)))
}
