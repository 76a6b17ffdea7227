//! The state of a REPL: the model, its solver, and what can be taken back.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::page::Page;
use super::run::Run;
use crate::budget::{Budget, Limit};
use crate::cli::load::{self, SetArgs};
use crate::cli::options::LimitArgs;
use crate::cli::output;
use crate::cli::status::{CommandError, Status};
use crate::engine::{Doubt, Options, Verdict};
use crate::files::{Stamp, printable};
use crate::model::{Check, ClassId, Model, Query, Span};
use crate::prove::{Checker, Effort};
use crate::report::style::{Tone, counted};
use crate::report::verdicts::Answer;
use crate::syntax::{Document, Entry};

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

/// The file that the model was last read from or saved to.
#[derive(Clone)]
pub struct Home {
    pub path: PathBuf,
    pub stamp: Stamp,
}

impl Home {
    pub fn at(path: &Path) -> Self {
        Self { path: path.into(), stamp: Stamp::of(path) }
    }
}

/// How to take back one change.
pub enum Change {
    /// Statements were added after this many.
    Appended(usize),
    /// These were the statements.
    Edited(Vec<Entry>),
    /// These were the statements before a page's model grew, which is no change of the user's.
    Retranslated(Vec<Entry>),
    Loaded(Box<Document>, Option<Home>, Option<Page>),
    /// This was the run before a `:fire` or `:reset`.
    Ran(Option<Run>),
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
    /// Applies to each file that is loaded.
    pub set: SetArgs,
    /// Kept from one query to the next, until the tree, a rule or an option changes.
    pub checker: Option<Checker>,
    /// The guard or check that was asked about last.
    pub last: Option<Check>,
    /// The steps taken by `:step` and `:fire`.
    pub run: Option<Run>,
    pub interrupt: Arc<AtomicBool>,
    /// The worst that has happened, which is a script's exit code.
    pub status: Status,
}

impl Session {
    pub fn new(options: Options, limits: LimitArgs, set: SetArgs) -> Self {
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
            set,
            checker: None,
            last: None,
            run: None,
            interrupt: Arc::default(),
            status: Status::Success,
        }
    }

    /// Adds to the text that was typed, and returns where it is.
    pub fn transcribe(&mut self, text: &str) -> Span {
        self.document.sources.append(self.transcript, text)
    }

    pub fn fail(&mut self, error: &CommandError) {
        self.status = self.status.max(error.report());
    }

    /// Moves to an unrelated model, and returns the old one.
    pub fn switch_to(&mut self, mut document: Document) -> Document {
        let typed = self.document.sources.get(self.transcript).text.clone();
        self.transcript = document.sources.add(TRANSCRIPT, typed);
        (self.checker, self.last, self.run) = (None, None, None);
        self.version += 1;
        std::mem::replace(&mut self.document, document)
    }

    /// Makes these the model's statements, and returns the old ones.
    pub fn rebuild(&mut self, entries: Vec<Entry>) -> Result<Vec<Entry>, CommandError> {
        let new = self.document.with_entries(entries)?;
        if !has_same_runs(&new.model, &self.document.model) {
            (self.checker, self.run) = (None, None);
        }
        let old = std::mem::replace(&mut self.document, new);
        self.version += 1;
        // The last question may name a check or a `let` that now means something else.
        if let Some(last) = self.last.take() {
            let was_check = old.model.checks.iter().any(|check| check.span == last.span);
            let again = match was_check {
                true => self.document.model.checks.iter().find(|c| c.name == last.name).cloned(),
                false => last.span.and_then(|span| self.document.read_guard_at(span).ok()),
            };
            if let Some(check) = again {
                self.focus_on(Check { name: last.name, ..check });
            }
        }
        Ok(old.outline.entries)
    }

    pub fn budget(&self) -> Budget {
        self.limits.budget().interrupted_by(self.interrupt.clone())
    }

    pub fn checker(&mut self) -> Result<(&mut Checker, &mut Model), CommandError> {
        let model = &mut self.document.model;
        let mut checker = match self.checker.take() {
            Some(checker) => checker,
            None => Checker::new(model, self.options).map_err(CommandError::input)?,
        };
        checker.effort = match checker.effort {
            _ if self.page.is_some() => Effort::None,
            Effort::Standard if self.limits.timeout.is_some() => Effort::Unlimited,
            effort => effort,
        };
        Ok((self.checker.insert(checker), model))
    }

    /// With `explain`, the answer has its witness or proof.
    pub fn answer(&mut self, check: Check, explain: bool) -> Result<Answer, CommandError> {
        let (budget, query) = (self.budget(), Query::Guard(check.guard));
        let (checker, model) = self.checker()?;
        let answer =
            Answer::new(model, check, checker.ask(model, query, explain, &budget), explain);
        // Tables that have filled the memory would leave every later question unknown too.
        if answer.verdict == Verdict::Unknown(Doubt::Limit(Limit::Memory)) {
            self.checker = None;
        }
        Ok(answer)
    }

    pub fn show(&mut self, answer: &Answer) -> Result<(), CommandError> {
        if answer.fails() {
            self.status = self.status.max(Status::Failed);
        } else if answer.is_limited() {
            self.status = self.status.max(Status::Limited);
        }
        output::print(answer.line(output::stdout_style()) + "\n" + &answer.account_text())?;
        if answer.deserves_warning() && self.page.is_none() {
            load::warn_of_approximations(&self.document, &[answer.check.guard]);
        }
        Ok(())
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

    pub fn find_check(&self, name: &str) -> Option<Check> {
        self.document.model.checks.iter().find(|check| check.name == name).cloned()
    }

    pub fn last_question(&self) -> Result<Check, CommandError> {
        let advice = "nothing has been asked yet; type a guard first, or name a check";
        self.last.clone().ok_or_else(|| CommandError::Usage(advice.into()))
    }

    pub fn has_class(&self, name: &str) -> bool {
        self.classes().any(|class| self.document.model.classes.name(class) == name)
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

fn has_same_runs(new: &Model, old: &Model) -> bool {
    let mut pairs = new.rules.iter().zip(&old.rules);
    new.tree == old.tree
        && new.rules.len() == old.rules.len()
        && pairs.all(|(new, old)| new.guard == old.guard && new.operations == old.operations)
}

/// Tells the user what a statement or command did.
pub fn confirm(message: impl AsRef<str>) {
    let message = printable(message.as_ref());
    output::eprint(output::stderr_style().paint(Tone::Faint, message) + "\n");
}
