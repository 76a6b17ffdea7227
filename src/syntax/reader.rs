//! Reads the statements of a text and of the files it includes, going on after each error.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ast::{Indexed, Parts, Statement};
use super::diagnostic::{Diagnostic, MAX_ERRORS, Problem};
use super::encoding::{self, Encoding};
use super::error::ParseError;
use super::expand::undeclared;
use super::expander::{Context, Expander};
use super::limits::MAX_EXPANSION_DEPTH;
use super::lower::{Parsed, lower, note_broken};
use super::outline::{Entry, EntryKind, Outline};
use super::phrase::{Phrase, next_phrase};
use super::source::{Source, Sources};
use super::token::{Kind, Token};
use super::value::{Setting, Variables};
use super::{explain, format, parser};
use crate::budget::Budget;
use crate::files::{self, limits::MAX_INCLUDE_DEPTH};
use crate::model::{Model, Span};

/// What a model is read with, besides its text.
#[derive(Clone, Copy)]
pub struct Reading<'a> {
    pub budget: &'a Budget,
    pub settings: &'a [Setting],
    /// The text that an editor holds for a path, which an `include` takes in place of the file's.
    pub unsaved: &'a dyn Fn(&Path) -> Option<String>,
}

impl<'a> Reading<'a> {
    pub fn within(budget: &'a Budget) -> Self {
        Self { budget, settings: &[], unsaved: &|_| None }
    }
}

/// What becomes of the statements that are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    Build,
    /// They are only listed.
    List,
    /// They were listed before, as were those that they include, and are added to the model.
    Rebuild,
}

/// What reading adds to.
pub struct Target<'a> {
    pub model: &'a mut Model,
    pub outline: &'a mut Outline,
    pub sources: &'a mut Sources,
    pub included_paths: &'a mut Vec<PathBuf>,
}

pub struct Reader<'a> {
    target: Target<'a>,
    reading: Reading<'a>,
    pass: Pass,
    errors: Vec<Diagnostic>,
    /// The real paths of the files being read, outermost first.
    open: Vec<PathBuf>,
    seen: FxHashSet<PathBuf>,
    include_depth: usize,
    /// Set when a statement was lost that may have been the tree or a declaration.
    incomplete: bool,
    stopped: bool,
}

/// How far the reading of one text has come.
struct Cursor<'t> {
    source: &'t Arc<Source>,
    folder: &'t Path,
    /// Where the comments before the next entry begin.
    lead: usize,
    /// The loops whose `}` is still to come, outermost first. One with a broken head is nothing.
    loops: Vec<Option<Parsed>>,
}

impl<'a> Reader<'a> {
    pub fn new(target: Target<'a>, pass: Pass, reading: Reading<'a>) -> Self {
        Self {
            target,
            reading,
            pass,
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
        let file = self.target.sources.add_file(name, path, text);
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
        let source = self.target.sources.get(span.file).clone();
        let (file, text) = (span.file, &source.text[..span.end]);
        let mut cursor = Cursor { source: &source, folder, lead: span.start, loops: Vec::new() };
        let mut offset = span.start;
        while !self.stopped {
            let tokens = match next_phrase(file, text, offset, self.reading.budget) {
                Ok(tokens) => tokens,
                Err(error) => return self.stop(*error),
            };
            if tokens.is_empty() {
                if let Some(unclosed) = cursor.loops.pop().flatten() {
                    let error = Diagnostic::new(Problem::Unclosed("loop"), unclosed.span);
                    self.lose(error.help("end it with `}`"));
                }
                return self.note_final_comments(Span { start: offset, ..span });
            }
            offset = self.read_phrase(Phrase { file, text, tokens: &tokens }, &mut cursor);
            if self.errors.len() > MAX_ERRORS && !self.stopped {
                let next = self.errors[MAX_ERRORS].span;
                self.errors.truncate(MAX_ERRORS);
                self.stop(Diagnostic::new(Problem::TooManyErrors, next));
            }
        }
    }

    /// Returns where the next phrase, or the comments before it, begin.
    fn read_phrase(&mut self, phrase: Phrase, cursor: &mut Cursor) -> usize {
        let span = phrase.span();
        if phrase.tokens[0].kind == Kind::CloseBrace
            && let Some(ended) = cursor.loops.pop()
        {
            let Some(mut parsed) = ended else { return span.end };
            let names = parsed.body.iter().filter_map(|inner| inner.name.clone());
            parsed.name = names.reduce(|list, name| format!("{list}, {name}"));
            parsed.span.end = span.end;
            return self.accept(parsed, phrase.text, cursor);
        }
        // Polling again afterwards would not do: the abandoned parse has freed its memory.
        let mut spent = None;
        let goes_on =
            || self.reading.budget.check().inspect_err(|&limit| spent = Some(limit)).is_ok();
        let mistake = match parser::statement(phrase, goes_on) {
            Ok((statement, parts)) => return self.statement(phrase, statement, parts, cursor),
            Err(mistake) => mistake,
        };
        if let Some(limit) = spent {
            self.stop(Diagnostic::new(Problem::Stopped(limit), span));
            return span.start;
        }
        self.errors.push(explain::diagnostic(&mistake));
        if let Some(length) = mistake.missing_semicolon() {
            let end = phrase.tokens[length - 1].end;
            let semicolon = Token { kind: Kind::Semicolon, start: end, end };
            let tokens = [&phrase.tokens[..length], &[semicolon]].concat();
            return self.read_phrase(Phrase { tokens: &tokens, ..phrase }, cursor);
        }
        let first = phrase.tokens[0].kind;
        self.incomplete |= !matches!(first, Kind::Let | Kind::Rule | Kind::Check | Kind::Semicolon)
            || phrase.tokens.last().is_some_and(|last| last.kind == Kind::Invalid);
        note_broken(self.target.outline, phrase);
        if phrase.opens_loop() {
            cursor.loops.push(None);
            return span.end;
        }
        // The rest of a loop would only give errors about what the statement was to define.
        if first == Kind::Let || first == Kind::Const {
            cursor.loops.fill_with(|| None);
        }
        mistake.resume_offset()
    }

    fn statement(
        &mut self,
        phrase: Phrase,
        statement: Statement,
        parts: Parts,
        cursor: &mut Cursor,
    ) -> usize {
        let (span, name) = (phrase.span(), written_name(phrase, &statement));
        let parsed = Parsed { statement, parts, span, name, body: Vec::new() };
        match &parsed.statement {
            Statement::For(_) if cursor.loops.len() >= MAX_EXPANSION_DEPTH => {
                self.stop(Diagnostic::new(Problem::ExpansionTooDeep, span));
            }
            Statement::For(_) => cursor.loops.push(Some(parsed)),
            _ => return self.accept(parsed, phrase.text, cursor),
        }
        span.end
    }

    /// Takes a whole statement, and returns where the comment beside it ends.
    fn accept(&mut self, parsed: Parsed, text: &str, cursor: &mut Cursor) -> usize {
        let span = parsed.span;
        let trail = Span { start: span.end, end: end_of_comment_beside(text, span.end), ..span };
        let included = match parsed.statement {
            Statement::Include(path) if self.pass != Pass::Rebuild => Some(path),
            _ => None,
        };
        if let Some(open) = cursor.loops.last_mut() {
            open.iter_mut().zip([parsed]).for_each(|(open, parsed)| open.body.push(parsed));
        } else {
            if self.pass != Pass::List {
                self.lower(&parsed, cursor.source);
            }
            self.target.outline.entries.push(Entry {
                kind: entry_kind(&parsed.statement, cursor.folder),
                name: parsed.name,
                span,
                lead: Span { start: cursor.lead, end: span.start, ..span },
                trail,
                included: self.include_depth > 0,
            });
            cursor.lead = trail.end;
        }
        // A file is read once, so one that a loop includes comes before the loop's rounds.
        if let Some(path) = included {
            self.include(&cursor.folder.join(&*path.value(text)), path.span(span.file));
        }
        trail.end
    }

    fn lower(&mut self, parsed: &Parsed, source: &Arc<Source>) {
        let known_errors = self.errors.len();
        let mut expander = Expander {
            model: self.target.model,
            outline: self.target.outline,
            errors: &mut self.errors,
            budget: self.reading.budget,
            file: parsed.span.file,
            text: &source.text,
            variables: &mut Variables::default(),
            context: Context::STATEMENT,
        };
        lower(&mut expander, source, parsed);
        for error in &self.errors[known_errors..] {
            self.stopped |=
                matches!(error.problem, Problem::Stopped(_) | Problem::ExpansionTooLarge);
            self.incomplete |= self.stopped || error.problem.cuts_expansion_short();
        }
    }

    fn note_final_comments(&mut self, span: Span) {
        if !self.target.sources.text(span).trim().is_empty() {
            let (kind, included) = (EntryKind::Comments, self.include_depth > 0);
            let end = Span { start: span.end, ..span };
            let entry = Entry { kind, name: None, span: end, lead: span, trail: end, included };
            self.target.outline.entries.push(entry);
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
        if let Err(limit) = self.reading.budget.check() {
            return self.stop(Diagnostic::new(Problem::Stopped(limit), span));
        }
        self.target.included_paths.push(path.to_owned());
        match (self.reading.unsaved)(path).map_or_else(|| files::read(path), |text| Ok(text.into()))
        {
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
        if !self.incomplete && self.target.outline.tree.is_none() {
            let error = Diagnostic::new(Problem::NoTree, Span { file, start: 0, end: 0 });
            self.errors.push(error.help("give the initial tree, as in `tree [root];`"));
        }
    }

    /// Checks the declarations, which may follow their uses.
    pub fn finish(mut self) -> Result<(), ParseError> {
        let Target { model, outline, sources, .. } = self.target;
        if outline.declares_classes && !self.incomplete {
            let mut places = FxHashSet::default();
            let undeclared = model.classes.ids().filter_map(|class| {
                let used = outline.class(class).used?;
                let is_news = outline.class(class).declared.is_none() && places.insert(used);
                is_news.then(|| undeclared(model, outline, class, used))
            });
            self.errors.extend(undeclared.take(MAX_ERRORS));
            self.errors.sort_by_key(|error| (error.span.file, error.span.start));
        }
        ParseError::unless_empty(self.errors, sources)
    }
}

fn entry_kind(statement: &Statement, folder: &Path) -> EntryKind {
    match statement {
        Statement::Classes(_) => EntryKind::Classes,
        Statement::Tree => EntryKind::Tree,
        Statement::Const(..) => EntryKind::Const,
        Statement::Let { .. } => EntryKind::Let,
        Statement::Rule { .. } => EntryKind::Rule,
        Statement::Check { .. } => EntryKind::Check,
        Statement::Include(_) => EntryKind::Include(folder.to_owned()),
        Statement::For(_) => EntryKind::Loop,
    }
}

fn written_name(phrase: Phrase, statement: &Statement) -> Option<String> {
    let indexed = |name: &Indexed| {
        let indexes = &phrase.text[name.token.end..name.span(phrase.file).end];
        name.token.value(phrase.text).into_owned() + &String::from_iter(indexes.split_whitespace())
    };
    match statement {
        Statement::Const(name, _) | Statement::Let { name, .. } => {
            Some(name.value(phrase.text).into_owned())
        }
        Statement::Check { name: None, guard_tokens, .. } => {
            Some(format::one_line(phrase.text, &phrase.tokens[guard_tokens.clone()]))
        }
        Statement::Rule { name, .. } | Statement::Check { name, .. } => name.as_ref().map(indexed),
        _ => None,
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
