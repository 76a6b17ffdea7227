//! The state of a REPL, and how an input is answered. Its commands are in the files beside this.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::commands;
use super::editing::Change;
use super::exploring::Run;
use super::input::{Input, InputKind};
use super::page::Page;
use super::saving::Home;
use crate::budget::Budget;
use crate::cli::options::LimitArgs;
use crate::cli::{CommandError, Status, output};
use crate::engine::{Options, Solver, Verdict};
use crate::files::printable;
use crate::model::{Check, ClassId, Guard, GuardId, Model, Query, Span};
use crate::report::style::{Tone, counted};
use crate::report::verdicts::Answer;
use crate::syntax::lint::{likely_meant, made_classes};
use crate::syntax::{Document, spelling};

/// What errors and witnesses call the text that was typed.
const TRANSCRIPT: &str = "<repl>";

/// What the loop around a session does next.
pub enum Flow {
    Continue,
    Quit,
    /// Saving to `path` needs the user's consent.
    Confirm {
        obstacle: String,
        path: PathBuf,
    },
}

/// The text after a command's name.
pub struct Argument {
    pub text: String,
    pub span: Span,
}

impl Argument {
    /// The whole text as one name or path, which may be quoted.
    pub fn whole(&self) -> String {
        match &self.words()[..] {
            [only] => only.clone(),
            _ => self.text.clone(),
        }
    }

    /// The text cut at spaces, other than those in quotes or after a backslash.
    pub fn words(&self) -> Vec<String> {
        let mut words = vec![String::new()];
        let mut quoted = false;
        let mut characters = self.text.chars().peekable();
        while let Some(character) = characters.next() {
            let literal = match character {
                '"' => {
                    quoted = !quoted;
                    continue;
                }
                _ if character.is_whitespace() && !quoted => {
                    words.push(String::new());
                    continue;
                }
                '\\' => characters.next_if(|next| !next.is_alphanumeric()).unwrap_or(character),
                _ => character,
            };
            words.last_mut().into_iter().for_each(|word| word.push(literal));
        }
        words.retain(|word| !word.is_empty());
        words
    }
}

pub struct Session {
    pub document: Document,
    /// Counts the changes to the model.
    pub version: usize,
    /// The number of the source that holds all that was typed.
    transcript: usize,
    pub home: Option<Home>,
    pub page: Option<Page>,
    pub changes: Vec<Change>,
    pub options: Options,
    pub limits: LimitArgs,
    /// Kept from one query to the next, until the tree, a rule or an option changes.
    pub solver: Option<Solver>,
    /// The guard or check that was asked about last.
    pub last: Option<Check>,
    /// The steps taken by `:step` and `:fire`.
    pub run: Option<Run>,
    pub interrupt: Arc<AtomicBool>,
    /// The worst that has happened, which is a script's exit code.
    pub status: Status,
}

impl Session {
    pub fn new(options: Options, limits: LimitArgs) -> Self {
        let mut document = Document::default();
        Self {
            transcript: document.sources.add(TRANSCRIPT, String::new()),
            document,
            version: 0,
            home: None,
            page: None,
            changes: Vec::new(),
            options,
            limits,
            solver: None,
            last: None,
            run: None,
            interrupt: Arc::default(),
            status: Status::Success,
        }
    }

    /// Answers an input. An error is shown, and leaves the model as it was.
    pub fn execute(&mut self, input: Input) -> Flow {
        let span = self.document.sources.append(self.transcript, &input.text);
        let result = match input.kind {
            InputKind::Blank => Ok(Flow::Continue),
            InputKind::Command => self.command(&input.text, span),
            InputKind::Statements => self.enter(span).map(|()| Flow::Continue),
            InputKind::Guard => self.ask_guard(span).map(|()| Flow::Continue),
        };
        result.unwrap_or_else(|error| {
            self.fail(&error);
            Flow::Continue
        })
    }

    pub fn fail(&mut self, error: &CommandError) {
        self.status = self.status.max(error.report());
    }

    fn command(&mut self, line: &str, span: Span) -> Result<Flow, CommandError> {
        let whole = line.trim();
        let line = line.trim_start().trim_start_matches(':');
        let (name, rest) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
        // Typing `;` at the end of every line soon becomes a habit.
        let text = rest.trim().trim_end_matches(';').to_owned();
        let argument = Argument { text, span: Span { start: span.end - rest.len(), ..span } };
        let name = name.trim_end_matches(';');
        // A selector such as `:root` looks like a command.
        if commands::find(name).is_none()
            && let Some(check) = self.read_selector(whole)?
        {
            return self.ask(check).map(|_| Flow::Continue);
        }
        commands::dispatch(self, name, argument)
    }

    /// Moves to an unrelated model, and returns the old one.
    pub fn switch_to(&mut self, mut document: Document) -> Document {
        let typed = self.document.sources.get(self.transcript).text.clone();
        self.transcript = document.sources.add(TRANSCRIPT, typed);
        (self.solver, self.last, self.run) = (None, None, None);
        self.version += 1;
        std::mem::replace(&mut self.document, document)
    }

    pub fn budget(&self) -> Budget {
        self.limits.budget().interrupted_by(self.interrupt.clone())
    }

    pub fn solver(&mut self) -> Result<(&mut Solver, &mut Model), CommandError> {
        let model = &mut self.document.model;
        let solver = match self.solver.take() {
            Some(solver) => solver,
            None => Solver::new(model, self.options).map_err(CommandError::input)?,
        };
        Ok((self.solver.insert(solver), model))
    }

    pub fn answer(&mut self, check: Check, with_witness: bool) -> Result<Answer, CommandError> {
        let (budget, query) = (self.budget(), Query::Guard(check.guard));
        let (solver, model) = self.solver()?;
        let verdict = match with_witness {
            true => solver.check_with_witness(model, query, &budget),
            false => solver.check(model, query, &budget),
        };
        Ok(Answer { check, verdict })
    }

    pub fn show(&mut self, answer: &Answer) -> Result<(), CommandError> {
        if answer.fails() {
            self.status = self.status.max(Status::Failed);
        } else if answer.is_limited() {
            self.status = self.status.max(Status::Limited);
        }
        output::print(answer.line(output::stdout_style()) + "\n")
    }

    /// Prints a check's verdict, and makes it what `:why` is about.
    pub fn ask(&mut self, check: Check) -> Result<Answer, CommandError> {
        self.focus_on(check.clone());
        let answer = self.answer(check, false)?;
        self.show(&answer)?;
        Ok(answer)
    }

    pub fn focus_on(&mut self, check: Check) {
        self.last = Some(check);
        if let Some(run) = &mut self.run {
            run.forget_witness();
        }
    }

    fn ask_guard(&mut self, span: Span) -> Result<(), CommandError> {
        let known_guards = self.document.model.guards.len();
        let check = self.read_question(span)?;
        let answer = self.ask(check)?;
        if answer.verdict == Verdict::Redundant {
            self.warn_of_slips(known_guards);
        }
        Ok(())
    }

    /// Points out a class that was first tested just now, if it looks like a slip.
    fn warn_of_slips(&self, known_guards: usize) {
        let model = &self.document.model;
        let new_guards = (known_guards..model.guards.len()).map(|id| GuardId(id as u32));
        let mut strangers = new_guards.filter_map(|guard| match model.guards[guard] {
            Guard::Class(class) if self.document.outline.class(class).used.is_none() => Some(class),
            _ => None,
        });
        let Some(class) = strangers.next() else { return };
        let name = model.classes.name(class);
        let command =
            commands::find(name).map(|command| format!("did you mean `{}`?", command.name));
        if let Some(suggestion) = likely_meant(model, &made_classes(model), class).or(command) {
            output::note(format!("nothing makes `{}`; {suggestion}", spelling::class(name)));
        }
    }

    /// The classes that the model's statements name.
    pub fn classes(&self) -> impl Iterator<Item = ClassId> {
        self.document.model.classes.ids().filter(|&class| {
            let places = self.document.outline.class(class);
            places.used.or(places.declared).is_some()
        })
    }

    /// The file or page that `:reload` reads.
    pub fn origin(&self) -> Option<PathBuf> {
        let page = self.page.as_ref().map(|page| &page.path);
        page.or(self.home.as_ref().map(|home| &home.path)).cloned()
    }

    /// One line on the model.
    pub fn describe(&self) -> String {
        let Some(path) = self.origin() else {
            return "The model is empty. Start with a tree, such as `tree [root];`.".into();
        };
        let Model { tree, rules, checks, .. } = &self.document.model;
        let sizes = [(tree.len(), "node"), (rules.len(), "rule"), (checks.len(), "check")];
        let sizes = sizes.map(|(count, noun)| counted(count, noun)).join(", ");
        format!("loaded {}: {sizes}", printable(&path.to_string_lossy()))
    }
}

/// Tells the user what a statement or command did.
pub fn confirm(message: impl AsRef<str>) {
    let message = printable(message.as_ref());
    output::eprint(output::stderr_style().paint(Tone::Faint, message) + "\n");
}
