//! The commands that list the model and set the options.

use super::session::{Argument, Flow, Session};
use crate::budget::Limit;
use crate::cli::{CommandError, output};
use crate::engine::{Options, Solver};
use crate::files::printable;
use crate::report::style::Tone;
use crate::report::verdicts::summary;
use crate::syntax::lint::made_classes;
use crate::syntax::{self, EntryKind, spelling};

impl Session {
    pub fn checks(&mut self, _: Argument) -> Result<Flow, CommandError> {
        let mut answers = Vec::new();
        for check in self.document.model.checks.clone() {
            let answer = self.answer(check, false)?;
            self.show(&answer)?;
            answers.push(answer);
            if self.budget().check() == Err(Limit::Interrupted) {
                break;
            }
        }
        output::print(summary(answers.iter(), "check") + "\n")?;
        Ok(Flow::Continue)
    }

    pub fn rules(&mut self, _: Argument) -> Result<Flow, CommandError> {
        let style = output::stdout_style();
        let mut rules = self.document.model.rules.iter();
        let mut listing = String::new();
        for entry in &self.document.outline.entries {
            let rule = match entry.kind {
                EntryKind::Rule => rules.next(),
                EntryKind::Let => None,
                _ => continue,
            };
            let text = syntax::format(self.document.sources.text(entry.span));
            listing += &text.lines().map(printable).collect::<Vec<_>>().join("\n");
            if let Some(unnamed) = rule.filter(|_| entry.name.is_none()) {
                listing += &style.paint(Tone::Faint, format!(" // {}", unnamed.name));
            }
            listing.push('\n');
        }
        output::print(if listing.is_empty() { "no rules\n" } else { &listing })?;
        Ok(Flow::Continue)
    }

    pub fn list_classes(&mut self, _: Argument) -> Result<Flow, CommandError> {
        let model = &self.document.model;
        let is_made = made_classes(model);
        let (made, never): (Vec<_>, Vec<_>) =
            self.classes().partition(|class| is_made[class.index()]);
        let mut listing = String::new();
        for (heading, classes) in [("", made), ("never made: ", never)] {
            let mut names: Vec<_> = classes
                .iter()
                .map(|&class| spelling::class_in_label(model.classes.name(class)))
                .collect();
            names.sort_unstable();
            if !names.is_empty() {
                listing += &format!("{heading}{}\n", names.join(" "));
            }
        }
        output::print(if listing.is_empty() { "no classes\n" } else { &listing })?;
        Ok(Flow::Continue)
    }

    pub fn height(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        let height = match argument.text.as_str() {
            "" => self.options.height,
            "none" | "off" | "unbounded" => None,
            number => Some(number.parse().map_err(|_| {
                CommandError::Usage(format!("`{number}` is no height; write a number, or `none`"))
            })?),
        };
        self.set_options(self.options.with_height(height))?;
        let height = height.map_or("none".into(), |height| height.to_string());
        output::print(format!("height bound: {height}\n"))?;
        Ok(Flow::Continue)
    }

    pub fn engine(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        if !argument.text.is_empty() {
            let engine = argument.text.parse().map_err(CommandError::input)?;
            self.set_options(self.options.with_engine(engine))?;
        }
        output::print(format!("engine: {}\n", self.options.engine))?;
        Ok(Flow::Continue)
    }

    fn set_options(&mut self, options: Options) -> Result<(), CommandError> {
        if options != self.options {
            self.solver =
                Some(Solver::new(&self.document.model, options).map_err(CommandError::input)?);
            self.run.take_if(|run| run.height != options.height);
            self.options = options;
        }
        Ok(())
    }
}
