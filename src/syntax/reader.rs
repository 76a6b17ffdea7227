//! Reads the statements of a text and of the files it includes, going on after each error.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::ast::{Parts, Statement};
use super::diagnostic::{Diagnostic, ParseError, Problem};
use super::encoding::{self, Encoding};
use super::lower::{self, Lowering};
use super::outline::{Entry, EntryKind};
use super::parser::{Phrase, next_phrase};
use super::token::{Kind, Token};
use super::{Document, format};
use crate::budget::Budget;
use crate::files::{self, limits::MAX_INCLUDE_DEPTH};
use crate::model::Span;

/// More errors than this are noise, and finding a hint for each would be slow.
pub const MAX_ERRORS: usize = 25;

pub struct Reader<'a> {
    document: Document,
    budget: &'a Budget,
    /// Whether statements are added to the model, or only listed.
    lowers: bool,
    errors: Vec<Diagnostic>,
    /// The real paths of the files being read, outermost first.
    open: Vec<PathBuf>,
    seen: FxHashSet<PathBuf>,
    include_depth: usize,
    /// Set when a statement was lost that may have been the tree or a declaration.
    incomplete: bool,
    stopped: bool,
}

impl<'a> Reader<'a> {
    pub fn new(document: Document, lowers: bool, budget: &'a Budget) -> Self {
        Self {
            document,
            budget,
            lowers,
            errors: Vec::new(),
            open: Vec::new(),
            seen: FxHashSet::default(),
            include_depth: 0,
            incomplete: false,
            stopped: false,
        }
    }

    /// Reads a file's bytes. Without a path, its includes are relative to the working folder.
    pub fn read_bytes(&mut self, name: &str, path: Option<&Path>, bytes: Vec<u8>) -> Encoding {
        let encoding::Decoded { text, encoding, fault } = encoding::decode(bytes);
        let end = text.len();
        let file = self.document.sources.add(name, text);
        if let Some((problem, start)) = fault {
            let error = Diagnostic::new(problem, Span { file, start, end: start });
            self.lose(error.help("save it as UTF-8"));
            return encoding;
        }
        let real = path.and_then(|path| path.canonicalize().ok());
        // The includes of a link's target lie beside that target.
        let located = path.filter(|path| !path.is_symlink()).or(real.as_deref());
        let folder = located.and_then(Path::parent).unwrap_or(Path::new("")).to_owned();
        let depth = self.open.len();
        self.open.extend(real);
        self.read_span(Span { file, start: 0, end }, &folder);
        self.open.truncate(depth);
        encoding
    }

    pub fn read_span(&mut self, span: Span, folder: &Path) {
        let source = self.document.sources.get(span.file).clone();
        let (file, text) = (span.file, &source.text[..span.end]);
        let mut offset = span.start;
        while !self.stopped {
            let tokens = match next_phrase(file, text, offset, self.budget) {
                Ok(tokens) => tokens,
                Err(error) => return self.stop(*error),
            };
            if tokens.is_empty() {
                return self.note_final_comments(Span { start: offset, ..span });
            }
            let phrase = Phrase { file, text, tokens: &tokens };
            offset = self.read_phrase(phrase, offset, folder);
            if self.errors.len() > MAX_ERRORS && !self.stopped {
                let next = self.errors[MAX_ERRORS].span;
                self.errors.truncate(MAX_ERRORS);
                self.stop(Diagnostic::new(Problem::TooManyErrors, next));
            }
        }
    }

    /// Reads one statement, whose comments begin at `start`, and returns where it ends.
    fn read_phrase(&mut self, phrase: Phrase, start: usize, folder: &Path) -> usize {
        // Polling again afterwards would not do: the abandoned parse has freed its memory.
        let mut spent = None;
        let goes_on = || self.budget.check().inspect_err(|&limit| spent = Some(limit)).is_ok();
        let mistake = match phrase.statement(goes_on) {
            Ok((statement, parts)) => {
                return self.accept(phrase, &statement, &parts, start, folder);
            }
            Err(mistake) => mistake,
        };
        if let Some(limit) = spent {
            self.stop(Diagnostic::new(Problem::Stopped(limit), phrase.span()));
            return start;
        }
        self.errors.push(mistake.diagnostic());
        if let Some(length) = mistake.missing_semicolon() {
            let end = phrase.tokens[length - 1].end;
            let semicolon = Token { kind: Kind::Semicolon, start: end, end };
            let tokens = [&phrase.tokens[..length], &[semicolon]].concat();
            return self.read_phrase(Phrase { tokens: &tokens, ..phrase }, start, folder);
        }
        let first = phrase.tokens[0].kind;
        self.incomplete |= !matches!(first, Kind::Let | Kind::Rule | Kind::Check | Kind::Semicolon)
            || phrase.tokens.last().is_some_and(|last| last.kind == Kind::Invalid);
        self.lowering(phrase).broken_statement();
        mistake.resume_offset()
    }

    fn accept(
        &mut self,
        phrase: Phrase,
        statement: &Statement,
        parts: &Parts,
        start: usize,
        folder: &Path,
    ) -> usize {
        let value = |token: &Token| token.value(phrase.text).into_owned();
        let (kind, name) = match statement {
            Statement::Classes(_) => (EntryKind::Classes, None),
            Statement::Tree => (EntryKind::Tree, None),
            Statement::Let(name) => (EntryKind::Let, Some(value(name))),
            Statement::Rule { name, .. } => (EntryKind::Rule, name.as_ref().map(value)),
            Statement::Check { name: Some(name), .. } => (EntryKind::Check, Some(value(name))),
            Statement::Check { guard_tokens, .. } => {
                let guard = format::one_line(phrase.text, &phrase.tokens[guard_tokens.clone()]);
                (EntryKind::Check, Some(guard))
            }
            Statement::Include(_) => (EntryKind::Include(folder.to_owned()), None),
        };
        if self.lowers {
            self.lowering(phrase).statement(statement, parts, name.as_deref());
        }
        let span = phrase.span();
        let lead = Span { start, end: span.start, ..span };
        let trail =
            Span { start: span.end, end: end_of_comment_beside(phrase.text, span.end), ..span };
        let included = self.include_depth > 0;
        self.document.outline.entries.push(Entry { kind, name, span, lead, trail, included });
        if let Statement::Include(path) = statement {
            self.include(&folder.join(value(path)), path.span(phrase.file));
        }
        trail.end
    }

    fn note_final_comments(&mut self, span: Span) {
        if !self.document.sources.text(span).trim().is_empty() {
            let (kind, included) = (EntryKind::Comments, self.include_depth > 0);
            let end = Span { start: span.end, ..span };
            let entry = Entry { kind, name: None, span: end, lead: span, trail: end, included };
            self.document.outline.entries.push(entry);
        }
    }

    fn include(&mut self, path: &Path, span: Span) {
        let name: Cow<str> = path.to_string_lossy();
        if let Ok(real) = path.canonicalize() {
            if self.open.contains(&real) {
                let error = Diagnostic::new(Problem::IncludeCycle(name.into()), span);
                return self.errors.push(error.help("move what the files share to a third one"));
            }
            if !self.seen.insert(real) {
                return;
            }
        }
        if self.include_depth == MAX_INCLUDE_DEPTH {
            return self.stop(Diagnostic::new(Problem::IncludesTooDeep, span));
        }
        if let Err(limit) = self.budget.check() {
            return self.stop(Diagnostic::new(Problem::Stopped(limit), span));
        }
        self.document.included_paths.push(path.to_owned());
        match files::read(path) {
            Ok(bytes) => {
                self.include_depth += 1;
                self.read_bytes(&name, Some(path), bytes);
                self.include_depth -= 1;
            }
            Err(error) => self.lose(
                Diagnostic::new(Problem::File(error), span)
                    .help("the path is relative to the file that holds the `include`"),
            ),
        }
    }

    fn lowering<'p>(&'p mut self, phrase: Phrase<'p>) -> Lowering<'p> {
        let Document { model, outline, .. } = &mut self.document;
        Lowering { model, outline, errors: &mut self.errors, phrase }
    }

    fn lose(&mut self, error: Diagnostic) {
        self.errors.push(error);
        self.incomplete = true;
    }

    fn stop(&mut self, error: Diagnostic) {
        self.lose(error);
        self.stopped = true;
    }

    /// Reports a missing tree at the start of `file`.
    pub fn require_tree(&mut self, file: usize) {
        if !self.incomplete && self.document.outline.tree.is_none() {
            let error = Diagnostic::new(Problem::NoTree, Span { file, start: 0, end: 0 });
            self.errors.push(error.help("give the initial tree, as in `tree [root];`"));
        }
    }

    /// Checks the declarations, which may follow their uses. The document comes back even with
    /// errors, as far as it was read.
    pub fn finish(mut self) -> (Document, Result<(), ParseError>) {
        let Document { model, outline, sources, .. } = &self.document;
        if outline.declares_classes && !self.incomplete {
            let undeclared = model.classes.ids().filter_map(|class| {
                let places = outline.class(class);
                let used = places.used.filter(|_| places.declared.is_none())?;
                Some(lower::undeclared(model, outline, class, used))
            });
            self.errors.extend(undeclared.take(MAX_ERRORS));
            self.errors.sort_by_key(|error| (error.span.file, error.span.start));
        }
        let result = ParseError::unless_empty(self.errors, sources);
        (self.document, result)
    }
}

/// The end of a `//` comment that follows `offset` on its line, or else `offset`.
fn end_of_comment_beside(text: &str, offset: usize) -> usize {
    let rest = text[offset..].trim_start_matches([' ', '\t']);
    if rest.starts_with("//") {
        text.len() - rest.len() + rest.find('\n').unwrap_or(rest.len())
    } else {
        offset
    }
}
