//! Answers one input.

use super::argument::Argument;
use super::commands;
use super::editing::enter;
use super::input::{Input, InputKind};
use super::question::read_question;
use super::selectors::read_selector;
use super::session::{Flow, Session};
use crate::cli::output;
use crate::cli::status::CommandError;
use crate::engine::Verdict;
use crate::model::{Check, Guard, GuardId, Span};
use crate::syntax::lint::{likely_meant, made_classes};
use crate::syntax::spelling;

/// Answers an input. An error is shown, and leaves the model as it was.
pub fn execute(session: &mut Session, input: Input) -> Flow {
    let span = session.transcribe(&input.text);
    let result = match input.kind {
        InputKind::Blank => Ok(Flow::Continue),
        InputKind::Command => command(session, &input.text, span),
        InputKind::Statements => enter(session, span).map(|()| Flow::Continue),
        InputKind::Guard => ask_guard(session, span).map(|()| Flow::Continue),
    };
    result.unwrap_or_else(|error| {
        session.fail(&error);
        Flow::Continue
    })
}

fn command(session: &mut Session, line: &str, span: Span) -> Result<Flow, CommandError> {
    let whole = line.trim();
    let line = line.trim_start().trim_start_matches(':');
    let (name, rest) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
    // Typing `;` at the end of every line soon becomes a habit.
    let text = rest.trim().trim_end_matches(';').to_owned();
    let argument = Argument { text, span: Span { start: span.end - rest.len(), ..span } };
    let name = name.trim_end_matches(';');
    // A selector such as `:root` looks like a command.
    if commands::find(name).is_none()
        && let Some(check) = read_selector(session, whole)?
    {
        return session.ask(check).map(|_| Flow::Continue);
    }
    commands::dispatch(session, name, argument)
}

fn ask_guard(session: &mut Session, span: Span) -> Result<(), CommandError> {
    let known_guards = session.document.model.guards.len();
    let check = match check_named_by(session, span) {
        Some(check) => check,
        None => read_question(session, span)?,
    };
    let answer = session.ask(check)?;
    if answer.verdict == Verdict::Redundant {
        warn_of_slips(session, known_guards);
    }
    Ok(())
}

/// The check that the text names, unless it is a class too.
fn check_named_by(session: &Session, span: Span) -> Option<Check> {
    let text = session.document.sources.text(span).trim().trim_end_matches(';');
    let name = Argument { text: text.into(), span }.whole();
    // As in `leak(read, 2)`.
    let unspaced = String::from_iter(name.split_whitespace());
    let mut names =
        [Some(name), Some(unspaced).filter(|name| name.ends_with(')'))].into_iter().flatten();
    names.find_map(|name| session.find_check(&name).filter(|_| !session.has_class(&name)))
}

/// Points out a class that was first tested just now, if it looks like a slip.
fn warn_of_slips(session: &Session, known_guards: usize) {
    let model = &session.document.model;
    let new_guards = (known_guards..model.guards.len()).map(|id| GuardId(id as u32));
    let mut strangers = new_guards.filter_map(|guard| match model.guards[guard] {
        Guard::Class(class) if session.document.outline.class(class).used.is_none() => Some(class),
        _ => None,
    });
    let Some(class) = strangers.next() else { return };
    let name = model.classes.name(class);
    let command = commands::find(name).map(|command| format!("did you mean `{}`?", command.name));
    if let Some(suggestion) =
        likely_meant(model, &made_classes(model), class).map(|meant| meant.to_string()).or(command)
    {
        output::note(format!("nothing makes `{}`; {suggestion}", spelling::class(name)));
    }
}
