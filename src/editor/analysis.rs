//! One reading of one model, with its errors and lints.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::files::{Files, Revision, identify, is_stream};
use super::names::names;
use super::notice::{Notice, Severity};
use super::place::Place;
use crate::budget::Budget;
use crate::model::Span;
use crate::report::style::counted;
use crate::syntax::lint::{Warnings, lint};
use crate::syntax::names::Occurrence;
use crate::syntax::{Document, Reading, Setting, format_file, typing};

/// Requests wait while a model is read, so one whose loops take longer gets an error.
const READING_TIME: Duration = Duration::from_secs(3);

pub struct Analysis {
    pub document: Document,
    /// The errors, or if there are none, the lints.
    pub notices: Vec<Notice>,
    /// The file of each source.
    pub files: Vec<Arc<Path>>,
    /// Every file that was asked for, whether or not it was there.
    inputs: Vec<(PathBuf, Revision)>,
    names: OnceLock<Vec<Occurrence>>,
    statements: OnceLock<Vec<Span>>,
}

impl Analysis {
    pub fn read(root: &Path, files: &Files, settings: &[Setting]) -> Self {
        let inputs = RefCell::new(vec![(root.to_owned(), files.revision(root))]);
        let unsaved = |path: &Path| {
            let file = identify(path);
            inputs.borrow_mut().push((file.clone(), files.revision(&file)));
            files.unsaved(&file)
        };
        let budget = &Budget::new(Some(READING_TIME), None);
        let name = root.file_name().unwrap_or_default().to_string_lossy();
        let path = Some(root).filter(|root| root.is_absolute());
        let reading = Reading { budget, settings, unsaved: &unsaved };
        let (document, result) = Document::read_leniently(&name, path, files.bytes(root), reading);
        let file = |index| document.sources.get(index).path.as_deref().map(identify);
        let files = (0..document.sources.len()).map(|index| file(index).unwrap_or(root.into()));
        let mut analysis = Self {
            files: files.map(Arc::from).collect(),
            document,
            notices: Vec::new(),
            inputs: inputs.into_inner(),
            names: OnceLock::new(),
            statements: OnceLock::new(),
        };
        let errors = result.err().into_iter().flat_map(|error| error.diagnostics);
        let errors = errors.map(|error| Notice::of(error, |span| analysis.place(span)));
        analysis.notices = errors.chain(analysis.included_streams()).collect();
        if analysis.notices.is_empty() {
            analysis.notices = analysis.warnings(lint(&analysis.document, &[]));
        }
        analysis
    }

    fn included_streams(&self) -> Vec<Notice> {
        if !self.inputs.iter().any(|(file, _)| is_stream(file)) {
            return Vec::new();
        }
        let includes = (0..self.files.len()).flat_map(|file| self.includes(file));
        let refuse = |(span, _)| {
            Notice::new(self.place(span), Severity::Error, "this is not a regular file".into())
        };
        includes.filter(|(_, path)| is_stream(path)).map(refuse).collect()
    }

    pub fn warnings(&self, warnings: Warnings) -> Vec<Notice> {
        let Warnings { shown, omitted, .. } = warnings;
        let rest = (omitted > 0).then(|| format!("{} not shown", counted(omitted, "more warning")));
        let rest = rest.map(|message| Notice::new(self.start_of(0), Severity::Warning, message));
        let shown = shown.into_iter().map(|warning| Notice::of(warning, |span| self.place(span)));
        shown.chain(rest).collect()
    }

    pub fn first_error(&self) -> Option<&Notice> {
        self.notices.first().filter(|notice| notice.severity == Severity::Error)
    }

    pub fn is_current(&self, files: &Files) -> bool {
        self.inputs.iter().all(|(file, revision)| files.revision(file) == *revision)
    }

    /// The number that spans have for a file.
    pub fn number_of(&self, file: &Path) -> Option<usize> {
        self.files.iter().position(|other| **other == *file)
    }

    pub fn place(&self, Span { file, start, end }: Span) -> Place {
        let source = self.document.sources.get(file).clone();
        Place { file: self.files[file].clone(), source, range: start..end }
    }

    pub fn start_of(&self, file: usize) -> Place {
        self.place(Span { file, start: 0, end: 0 })
    }

    /// Where each `include` of a source has its path, and the file that it names.
    pub fn includes(&self, file: usize) -> impl Iterator<Item = (Span, PathBuf)> {
        let folder = self.files[file].parent().filter(|folder| folder.is_absolute());
        let paths = typing::includes(&self.document.sources.get(file).text).into_iter();
        paths.map(move |(path, range)| {
            let span = Span { file, start: range.start, end: range.end };
            (span, identify(&folder.unwrap_or(Path::new("")).join(path)))
        })
    }

    pub fn names(&self) -> &[Occurrence] {
        self.names.get_or_init(|| names(&self.document.sources))
    }

    pub fn name_at(&self, file: &Path, offset: usize) -> Option<&Occurrence> {
        let file = self.number_of(file)?;
        let text = &self.document.sources.get(file).text;
        let offset = offset + usize::from(text.get(offset..)?.starts_with('$'));
        let names = self.names();
        let begun = names.partition_point(|it| (it.span.file, it.span.start) <= (file, offset));
        names[..begun].last().filter(|name| name.span.file == file && offset <= name.span.end)
    }

    /// The statement that a span is in. Within a loop, only rules and checks are told apart.
    pub fn statement_around(&self, span: Span) -> Option<Span> {
        let statements = self.statements.get_or_init(|| {
            let Document { model, outline, .. } = &self.document;
            let mut spans: Vec<_> = outline.entries.iter().map(|entry| entry.span).collect();
            spans.extend(model.rules.iter().filter_map(|rule| rule.span));
            spans.extend(model.checks.iter().filter_map(|check| check.span));
            spans.sort_unstable_by_key(|span| (span.file, span.start));
            spans.dedup();
            spans
        });
        let begun = statements.partition_point(|it| (it.file, it.start) <= (span.file, span.start));
        statements[..begun].last().copied().filter(|it| it.file == span.file && span.end <= it.end)
    }
}

/// An open file as `fmt` would write it. Nothing if `fmt` would refuse.
pub fn formatted(file: &Path, files: &Files, settings: &[Setting]) -> Option<String> {
    let budget = &Budget::new(Some(READING_TIME), None);
    let reading = Reading { budget, settings, unsaved: &|path| files.unsaved(&identify(path)) };
    let path = Some(file).filter(|file| file.is_absolute());
    String::from_utf8(format_file("", path, files.buffer(file)?.as_bytes(), reading).ok()?).ok()
}
