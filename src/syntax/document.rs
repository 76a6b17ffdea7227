//! A model together with the text it was read from.

use std::path::{Path, PathBuf};

use super::diagnostic::{Diagnostic, ParseError};
use super::encoding::{Encoding, normalize_line_endings};
use super::lexer::Lexer;
use super::lower::{self, Lowering};
use super::outline::{Entry, EntryKind, Outline};
use super::parser::{Phrase, next_phrase};
use super::reader::{MAX_ERRORS, Reader};
use super::{Sources, format};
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
        let (document, result) = Self::read_leniently(name, path, bytes, budget);
        result.map(|()| document)
    }

    /// As [`Document::read`], but also gives what was read of a model with errors.
    pub fn read_leniently(
        name: &str,
        path: Option<&Path>,
        bytes: Vec<u8>,
        budget: &Budget,
    ) -> (Self, Result<(), ParseError>) {
        let mut reader = Reader::new(Self::default(), true, budget);
        let encoding = reader.read_bytes(name, path, bytes);
        reader.require_tree(0);
        let (document, result) = reader.finish();
        (Self { encoding, ..document }, result)
    }

    /// The statements in a span and in what they include, checked for syntax only.
    pub fn list_statements(&mut self, span: Span) -> Result<Vec<Entry>, ParseError> {
        let budget = Budget::default();
        let empty = Self { sources: std::mem::take(&mut self.sources), ..Self::default() };
        let mut reader = Reader::new(empty, false, &budget);
        reader.read_span(span, Path::new(""));
        let (listed, result) = reader.finish();
        self.sources = listed.sources;
        result.map(|()| listed.outline.entries)
    }

    /// Adds statements to the end of the model. After an error it holds a part of them.
    pub fn extend(&mut self, entries: Vec<Entry>) -> Result<(), ParseError> {
        let budget = Budget::default();
        let count = self.outline.entries.len();
        let mut reader = Reader::new(std::mem::take(self), true, &budget);
        for entry in entries.iter().filter(|entry| !matches!(entry.kind, EntryKind::Include(_))) {
            reader.read_span(entry.span, Path::new(""));
        }
        let result;
        (*self, result) = reader.finish();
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
        document.extend(entries).map(|()| document)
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
        let mut tokens = next_phrase(file, text, start, &Budget::default())?;
        let end = tokens.last().map_or(start, |last| last.end);
        // One token after a `;` is enough for the parser to object.
        tokens.extend(Lexer::starting_at(text, end).find(|token| !token.kind.is_comment()));
        let phrase = Phrase { file, text, tokens: &tokens };
        let parts = phrase.guard().map_err(|mistake| mistake.diagnostic())?;
        let Self { model, outline, .. } = self;
        let guard = Lowering { model, outline, errors, phrase }.guard(&parts);
        if outline.declares_classes {
            let undeclared = parts.tested_classes().into_iter().filter_map(|token| {
                let class = model.classes.find(&token.value(text))?;
                let declared = outline.class(class).declared.is_some();
                (!declared).then(|| lower::undeclared(model, outline, class, token.span(file)))
            });
            errors.extend(undeclared.take(MAX_ERRORS));
        }
        let name = format::one_line(text, &tokens);
        Ok(Check { name, guard, expect: None, origin: None, span: Some(phrase.span()) })
    }
}
