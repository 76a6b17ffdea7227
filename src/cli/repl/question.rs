//! What a command is asked about: a check, a guard, a selector, or the last question.

use super::argument::{Argument, no_such};
use super::selectors::{cover_classes, read_selector};
use super::session::Session;
use crate::cli::status::CommandError;
use crate::model::{Check, Span, Witness};
use crate::syntax::fragment;
use crate::syntax::spelling::nearest;

pub fn require_check(session: &Session, name: &str) -> Result<Check, CommandError> {
    let names = session.document.model.checks.iter().map(|check| check.name.as_str());
    session.find_check(name).ok_or_else(|| no_such("check", name, nearest(name, names)))
}

/// The check that an argument names, or the guard that it spells, or else the last question.
pub fn question(session: &mut Session, argument: &Argument) -> Result<Check, CommandError> {
    let (name, model) = (argument.whole(), &session.document.model);
    let is_class = session.has_class(&name);
    let slip = nearest(&name, model.checks.iter().map(|check| check.name.as_str()));
    let check = match session.find_check(&argument.text).or_else(|| session.find_check(&name)) {
        _ if argument.text.is_empty() => session.last_question()?,
        Some(check) => check,
        None if slip.is_some() && !is_class && name.chars().all(is_in_name) => {
            return Err(no_such("check", &name, slip));
        }
        None => read_question(session, argument.span)?,
    };
    session.focus_on(check.clone());
    Ok(check)
}

pub fn require_witness(session: &mut Session, check: Check) -> Result<Witness, CommandError> {
    let answer = session.answer(check, true)?;
    answer.verdict.witness().cloned().ok_or_else(|| {
        let why = answer.witness_omitted().unwrap_or(format!("it is {}", answer.verdict.name()));
        CommandError::Usage(format!("`{}` has no witness: {why}", answer.check.name))
    })
}

/// Reads a guard or, on a page, a selector.
pub fn read_question(session: &mut Session, span: Span) -> Result<Check, CommandError> {
    let text = session.document.sources.text(span).trim().trim_end_matches(';').to_owned();
    if session.page.is_some()
        && !is_plainly_guard(session, &text)
        && let Some(check) = read_selector(session, &text)?
    {
        return Ok(check);
    }
    cover_classes(session, span)?;
    Ok(session.document.read_guard_at(span)?)
}

/// Some text is both. `a & b` and a class of the model are guards, and `[href]` is a selector.
fn is_plainly_guard(session: &Session, text: &str) -> bool {
    fragment::has_operator(text) || is_used_word(session, text)
}

fn is_used_word(session: &Session, text: &str) -> bool {
    let class = session.document.model.classes.find(text).filter(|_| !text.starts_with(['.', '#']));
    class.is_some_and(|class| session.document.outline.class(class).used.is_some())
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-')
}
