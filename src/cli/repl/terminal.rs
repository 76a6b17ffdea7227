//! The loop in a terminal: line editing, history and Ctrl-C.

use std::path::PathBuf;
use std::sync::atomic::Ordering;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{ColorMode, CompletionType, Config, Editor};

use super::completion::Assistant;
use super::execute::execute;
use super::input::{Gatherer, Input, InputKind};
use super::saving::write_model;
use super::session::{Flow, Session};
use crate::cli::output;
use crate::cli::status::{CommandError, Status};
use crate::syntax::fragment::Fragment;

const PROMPT: &str = "trs> ";
const CONTINUATION_PROMPT: &str = "...> ";
const HISTORY_SIZE: usize = 2_000;

struct Terminal {
    editor: Editor<Assistant, FileHistory>,
    /// Nothing if the history cannot be kept.
    history: Option<PathBuf>,
}

pub fn run(session: &mut Session) -> Result<Status, CommandError> {
    let mut terminal = Terminal::open().map_err(CommandError::input)?;
    // The editor reads Ctrl-C as a key. It is a signal only while an input is being answered.
    let interrupt = session.interrupt.clone();
    ctrlc::set_handler(move || interrupt.store(true, Ordering::Relaxed))
        .map_err(CommandError::input)?;
    output::eprint(format!(
        "trscheck {}. Type a guard or a statement, :help for help, or Ctrl-D to leave.\n{}\n",
        env!("CARGO_PKG_VERSION"),
        session.describe(),
    ));
    let mut gatherer = Gatherer::new();
    loop {
        let state = gatherer.state();
        if let Some(assistant) = terminal.editor.helper_mut() {
            assistant.refresh(session, state);
        }
        let prompt = if state == Fragment::Blank { PROMPT } else { CONTINUATION_PROMPT };
        let text = match terminal.editor.readline(prompt) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => {
                gatherer = Gatherer::new();
                continue;
            }
            Err(ReadlineError::Eof) => return Ok(Status::Success),
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                output::error("the terminal sent text that is not UTF-8");
                continue;
            }
            Err(error) => return Err(CommandError::input(error)),
        };
        session.interrupt.store(false, Ordering::Relaxed);
        // Pasted text and history entries may hold several lines.
        for input in text.split(['\n', '\r']).flat_map(|line| gatherer.push(line)) {
            if !terminal.execute(session, input) {
                return Ok(Status::Success);
            }
        }
    }
}

impl Terminal {
    fn open() -> rustyline::Result<Self> {
        let style = output::stdout_style();
        let config = Config::builder()
            .completion_type(CompletionType::List)
            .max_history_size(HISTORY_SIZE)?
            .color_mode(if style.colored { ColorMode::Enabled } else { ColorMode::Disabled })
            .build();
        let mut editor = Editor::with_config(config)?;
        editor.set_helper(Some(Assistant::new(style)));
        let history = dirs::data_dir().map(|folder| folder.join("trscheck").join("history"));
        if let Some(path) = history.as_ref().filter(|path| path.exists())
            && let Err(error) = editor.load_history(path)
        {
            output::warning(format!("cannot read the history in {}: {error}", path.display()));
        }
        Ok(Self { editor, history })
    }

    /// Returns whether the session goes on.
    fn execute(&mut self, session: &mut Session, input: Input) -> bool {
        if input.kind != InputKind::Blank {
            self.remember(input.text.trim());
        }
        match execute(session, input) {
            Flow::Continue => {}
            Flow::Quit => return false,
            Flow::Confirm { obstacle, path } => {
                output::warning(obstacle);
                let answer = self.editor.readline("Overwrite it? [y/N] ").unwrap_or_default();
                if !matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
                    output::note("nothing was saved");
                } else if let Err(error) = write_model(session, &path) {
                    session.fail(&error);
                }
            }
        }
        true
    }

    /// Appends at once, so that neither a crash nor a second session loses the entry.
    fn remember(&mut self, entry: &str) {
        let added = self.editor.add_history_entry(entry);
        let Some(path) = &self.history else { return };
        let saved = added.and_then(|_| {
            path.parent().map_or(Ok(()), std::fs::create_dir_all)?;
            self.editor.append_history(path)
        });
        if let Err(error) = saved {
            output::warning(format!("cannot keep the history in {}: {error}", path.display()));
            self.history = None;
        }
    }
}
