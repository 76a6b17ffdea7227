//! Diagnostics drawn on their source lines, by codespan-reporting.

use std::ops::Range;

use codespan_reporting::diagnostic::{self as codespan, Label, Severity};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{Config, emit_to_write_style};

use super::diagnostic::{Diagnostic, Problem};
use super::source::Sources;
use crate::files::printable;
use crate::model::Span;

/// How many bytes of a line are shown on each side of a place's start.
const CONTEXT: usize = 120;

/// The part of one line around a place. A generated model can have lines of megabytes.
struct Excerpt {
    name: String,
    line: usize,
    column: usize,
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    fn new(sources: &Sources, span: Span) -> Self {
        let source = sources.get(span.file);
        let line = source.line_around(span.start);
        let start = source.text.ceil_char_boundary(span.start.saturating_sub(CONTEXT));
        let end = source.text.floor_char_boundary(span.start + CONTEXT);
        let (start, end) = (start.max(line.start), end.min(line.end));
        let ellipsis = |cut: bool| if cut { "…" } else { "" };
        let (before, after) = (ellipsis(start > line.start), ellipsis(end < line.end));
        let shift = |offset: usize| offset.min(end) - start + before.len();
        Self {
            name: printable(&source.name).into(),
            line: source.line_number(span.start),
            column: source.column_number(span.start),
            text: format!("{before}{}{after}", source.displayable(start..end)),
            marked: shift(span.start)..shift(span.end),
        }
    }
}

/// Excerpts as files of one line each, which know their true positions.
struct Excerpts(Vec<Excerpt>);

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].name)
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, _id: usize, _offset: usize) -> Result<usize, Error> {
        Ok(0)
    }

    fn line_range(&'a self, id: usize, _line: usize) -> Result<Range<usize>, Error> {
        Ok(0..self.0[id].text.len())
    }

    fn line_number(&'a self, id: usize, _line: usize) -> Result<usize, Error> {
        Ok(self.0[id].line)
    }

    fn column_number(&'a self, id: usize, _line: usize, _offset: usize) -> Result<usize, Error> {
        Ok(self.0[id].column)
    }
}

impl Diagnostic {
    /// The diagnostic as text for a terminal, ending in a blank line.
    pub fn render(&self, sources: &Sources, colored: bool) -> String {
        let is_lint = matches!(self.problem, Problem::Lint(_));
        let message = printable(&self.problem.to_string()).into_owned();
        let mut excerpts = vec![Excerpt::new(sources, self.span)];
        let mut report =
            codespan::Diagnostic::new(if is_lint { Severity::Warning } else { Severity::Error })
                .with_message(&message)
                .with_label(Label::primary(0, excerpts[0].marked.clone()));
        if let Some((span, text)) = self.related {
            excerpts.push(Excerpt::new(sources, span));
            let label = Label::secondary(1, excerpts[1].marked.clone()).with_message(text);
            report.labels.push(label);
        }
        report
            .notes
            .extend(self.variables.iter().map(|values| format!("where {}", printable(values))));
        report.notes.extend(self.help.iter().map(|help| format!("help: {}", printable(help))));
        let mut buffer = if colored { Buffer::ansi() } else { Buffer::no_color() };
        match emit_to_write_style(&mut buffer, &Config::default(), &Excerpts(excerpts), &report) {
            Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
            Err(_) => format!("{}: {message}\n\n", printable(&sources.place(self.span))),
        }
    }
}
