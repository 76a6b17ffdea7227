//! The commands that list the model and set the options.

use super::argument::Argument;
use super::session::{Flow, Session};
use crate::budget::Limit;
use crate::cli::output;
use crate::cli::status::CommandError;
use crate::engine::Options;
use crate::files::printable;
use crate::prove::Checker;
use crate::report::style::Tone;
use crate::report::verdicts::summary;
use crate::syntax::lint::made_classes;
use crate::syntax::{self, EntryKind, spelling};

pub fn checks(session: &mut Session, _: Argument) -> Result<Flow, CommandError> {
    let mut answers = Vec::new();
    for check in session.document.model.checks.clone() {
        let answer = session.answer(check, false)?;
        session.show(&answer)?;
        answers.push(answer);
        if session.budget().check() == Err(Limit::Interrupted) {
            break;
        }
    }
    output::print(summary(answers.iter(), "check") + "\n")?;
    Ok(Flow::Continue)
}

pub fn rules(session: &mut Session, _: Argument) -> Result<Flow, CommandError> {
    let style = output::stdout_style();
    let mut rules = session.document.model.rules.iter().peekable();
    let mut listing = String::new();
    for entry in &session.document.outline.entries {
        let made = std::iter::from_fn(|| rules.next_if(|rule| entry.holds(rule.span))).last();
        if made.is_none() && !matches!(entry.kind, EntryKind::Let | EntryKind::Const) {
            continue;
        }
        let rule = made.filter(|_| entry.kind == EntryKind::Rule);
        let text = syntax::format(session.document.sources.text(entry.span));
        listing += &text.lines().map(printable).collect::<Vec<_>>().join("\n");
        if let Some(unnamed) = rule.filter(|_| entry.name.is_none()) {
            listing += &style.paint(Tone::Faint, format!(" // {}", unnamed.name));
        }
        listing.push('\n');
    }
    output::print(if listing.is_empty() { "no rules\n" } else { &listing })?;
    Ok(Flow::Continue)
}

pub fn list_classes(session: &mut Session, _: Argument) -> Result<Flow, CommandError> {
    let model = &session.document.model;
    let is_made = made_classes(model);
    let (made, never): (Vec<_>, Vec<_>) =
        session.classes().partition(|class| is_made[class.index()]);
    let mut listing = String::new();
    for (heading, classes) in [("", made), ("never made: ", never)] {
        let mut names: Vec<_> = classes
            .iter()
            .map(|&class| spelling::shown(model.classes.name(class), spelling::class_in_label))
            .collect();
        names.sort_unstable();
        if !names.is_empty() {
            listing += &format!("{heading}{}\n", names.join(" "));
        }
    }
    output::print(if listing.is_empty() { "no classes\n" } else { &listing })?;
    Ok(Flow::Continue)
}

pub fn height(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    let height = match argument.text.as_str() {
        "" => session.options.height,
        "none" | "off" | "unbounded" => None,
        number => Some(number.parse().map_err(|_| {
            CommandError::Usage(format!("`{number}` is no height; write a number, or `none`"))
        })?),
    };
    set_options(session, session.options.with_height(height))?;
    let height = height.map_or("none".into(), |height| height.to_string());
    output::print(format!("height bound: {height}\n"))?;
    Ok(Flow::Continue)
}

pub fn engine(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    if !argument.text.is_empty() {
        let engine = argument.text.parse().map_err(CommandError::input)?;
        set_options(session, session.options.with_engine(engine))?;
    }
    output::print(format!("engine: {}\n", session.options.engine))?;
    Ok(Flow::Continue)
}

fn set_options(session: &mut Session, options: Options) -> Result<(), CommandError> {
    if options != session.options {
        session.checker =
            Some(Checker::new(&session.document.model, options).map_err(CommandError::input)?);
        session.run.take_if(|run| run.height != options.height);
        session.options = options;
    }
    Ok(())
}
