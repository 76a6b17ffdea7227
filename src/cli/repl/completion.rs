//! Completion, highlighting and hints while a line is edited.

use std::borrow::Cow;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::commands::{self, COMMANDS, Takes};
use super::saving::EXPORT_FORMATS;
use super::session::Session;
use crate::engine::Engine;
use crate::report::style::{Style, Tone};
use crate::syntax::fragment::{self, Fragment, Role};
use crate::syntax::spelling;

const MODALITIES: [&str; 6] = ["<up>", "<up*>", "<up+>", "<down>", "<down*>", "<down+>"];

/// The names in the model, spelled as they are typed.
#[derive(Default)]
struct Names {
    classes: Vec<String>,
    lets: Vec<String>,
    constants: Vec<String>,
    rules: Vec<String>,
    checks: Vec<String>,
}

pub struct Assistant {
    style: Style,
    names: Names,
    /// The version of the model that `names` are from.
    version: Option<usize>,
    state: Fragment,
    files: FilenameCompleter,
}

impl Assistant {
    pub fn new(style: Style) -> Self {
        let files = FilenameCompleter::new();
        Self { style, names: Names::default(), version: None, state: Fragment::Blank, files }
    }

    pub fn refresh(&mut self, session: &Session, state: Fragment) {
        self.state = state;
        if self.version.replace(session.version) == Some(session.version) {
            return;
        }
        let (model, outline) = (&session.document.model, &session.document.outline);
        let name = |name: &str| spelling::shown(name, spelling::name).into_owned();
        let classes = session
            .classes()
            .map(|class| spelling::shown(model.classes.name(class), spelling::class));
        self.names = Names {
            classes: classes.map(Cow::into_owned).collect(),
            lets: outline.lets.keys().map(|other| format!("${}", name(other))).collect(),
            constants: outline.constants.keys().cloned().collect(),
            rules: model.rules.iter().map(|rule| name(&rule.name)).collect(),
            checks: model.checks.iter().map(|check| name(&check.name)).collect(),
        };
    }

    /// The words that may come where a command takes `takes`.
    fn words(&self, takes: Takes) -> Vec<&str> {
        let Names { classes, lets, constants, rules, checks } = &self.names;
        let (names, fixed): (&[&Vec<String>], Vec<&str>) = match takes {
            Takes::Statement => (
                &[classes, lets, constants, checks],
                fragment::keywords().chain(MODALITIES).collect(),
            ),
            Takes::Question => (&[checks, classes, lets], MODALITIES.into()),
            Takes::Check => (&[checks], Vec::new()),
            Takes::Rule => (&[rules], Vec::new()),
            Takes::Name => (&[rules, checks, lets, constants], Vec::new()),
            Takes::Engine => (&[], Engine::ALL.map(Engine::name).into()),
            Takes::Export => (&[], EXPORT_FORMATS.into()),
            Takes::Nothing | Takes::Path => (&[], Vec::new()),
        };
        names.iter().copied().flatten().map(String::as_str).chain(fixed).collect()
    }
}

/// Where the word or open string that ends `text` starts.
fn word_start(text: &str) -> usize {
    if text.matches('"').count() % 2 == 1 {
        return text.rfind('"').unwrap_or_default();
    }
    let is_boundary = |c: char| c.is_whitespace() || "()[]{}&|!,;:=>∧∨¬⟩".contains(c);
    text.trim_end_matches(|character| !is_boundary(character)).len()
}

fn matching<'w>(words: impl IntoIterator<Item = &'w str>, typed: &str) -> Vec<Pair> {
    let fits = |word: &&str| word.starts_with(typed) || word.trim_matches('"').starts_with(typed);
    let mut words: Vec<_> = words.into_iter().filter(fits).collect();
    words.sort_unstable();
    words.dedup();
    words.into_iter().map(|word| Pair { display: word.into(), replacement: word.into() }).collect()
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = line[..at].trim_start();
        let (takes, argument) = match typed.strip_prefix(':').map(|rest| rest.split_once(' ')) {
            Some(None) => {
                let names = COMMANDS.iter().map(|command| command.name);
                return Ok((at - typed.len(), matching(names, typed)));
            }
            Some(Some((name, argument))) => {
                (commands::find(name).map_or(Takes::Nothing, |command| command.takes), argument)
            }
            None if typed.starts_with("include") && typed.contains('"') => (Takes::Path, typed),
            None => (Takes::Statement, typed),
        };
        let start = word_start(&line[..at]);
        let is_first_argument = argument.trim_start().len() == at - start;
        match takes {
            Takes::Path => self.files.complete_path(line, at),
            Takes::Export if !is_first_argument => {
                match matching(self.words(Takes::Check), &line[start..at]) {
                    checks if checks.is_empty() => self.files.complete_path(line, at),
                    checks => Ok((start, checks)),
                }
            }
            _ => Ok((start, matching(self.words(takes), &line[start..at]))),
        }
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        if line.starts_with(':') {
            let (name, rest) = line.split_at(line.find(' ').unwrap_or(line.len()));
            return (self.style.paint(Tone::Strong, name) + rest).into();
        }
        let (mut text, mut written) = (String::new(), 0);
        for (range, role) in fragment::roles(line) {
            let tone = match role {
                Role::Keyword => Tone::Keyword,
                Role::Operator => Tone::Accent,
                Role::String => Tone::Good,
                Role::Comment => Tone::Faint,
            };
            text += &line[written..range.start];
            written = range.end;
            text += &self.style.paint(tone, &line[range]);
        }
        (text + &line[written..]).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        self.style.paint(Tone::Faint, hint).into()
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}

/// Advice beside the cursor, which the right arrow does not insert.
pub struct Advice(&'static str);

impl rustyline::hint::Hint for Advice {
    fn display(&self) -> &str {
        self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

impl Hinter for Assistant {
    type Hint = Advice;

    fn hint(&self, line: &str, _: usize, _: &Context) -> Option<Advice> {
        let advice = match self.state {
            Fragment::LacksSemicolon(_) => "(go on, or press Enter to end the statement)",
            Fragment::Unfinished => "(go on, or press Ctrl-C to start again)",
            _ => return None,
        };
        line.is_empty().then_some(Advice(advice))
    }
}

impl Validator for Assistant {}

impl Helper for Assistant {}
