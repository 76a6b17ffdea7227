//! `:whynot`: why a guard is redundant, traced back through the rules that could have helped.

use rustc_hash::FxHashSet;

use super::argument::Argument;
use super::question::question;
use super::session::{Flow, Session};
use crate::budget::Budget;
use crate::cli::output;
use crate::cli::status::CommandError;
use crate::engine::{Doubt, Solver, Verdict};
use crate::files::printable;
use crate::model::{ClassId, Direction, Guard, GuardId, Modality, Model, Query, Steps};
use crate::report::style::Style;
use crate::report::witness::describe_origin;
use crate::syntax::lint::{labels_made, likely_meant, made_classes};
use crate::syntax::print_guard;
use crate::syntax::spelling::shorten;

/// The explanation stops here; asking about one of its parts goes further.
const MAX_LINES: usize = 40;

pub fn why_not(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    let check = question(session, &argument)?;
    let answer = session.answer(check, true)?;
    session.show(&answer)?;
    match answer.verdict {
        Verdict::Reachable(_) => output::note("it can match; `:why` shows how"),
        Verdict::Redundant if answer.account.is_empty() => {
            let budget = session.budget();
            let (checker, model) = session.checker()?;
            output::print(explain(&mut checker.solver, model, answer.check.guard, &budget))?;
        }
        Verdict::Redundant | Verdict::Unknown(_) => {}
    }
    Ok(Flow::Continue)
}

/// Explains a guard that the solver has proved redundant, as an indented list.
fn explain(solver: &mut Solver, model: &mut Model, guard: GuardId, budget: &Budget) -> String {
    let mut explainer =
        Explainer { solver, model, budget, lines: Vec::new(), explained: FxHashSet::default() };
    let outcome = explainer.guard(guard, 1);
    let mut lines = explainer.lines;
    match outcome {
        Err(Stop::Doubt(doubt)) => lines.push(format!("  … stopped: {doubt}")),
        Err(Stop::Long) => lines.push("  … ask `:whynot` about one of these parts for more".into()),
        Ok(()) => {}
    }
    lines.iter().map(|line| format!("{}\n", printable(line))).collect()
}

enum Stop {
    Long,
    Doubt(Doubt),
}

struct Explainer<'a> {
    solver: &'a mut Solver,
    /// Gains guards for the combinations that are tried.
    model: &'a mut Model,
    budget: &'a Budget,
    lines: Vec<String>,
    explained: FxHashSet<GuardId>,
}

impl Explainer<'_> {
    fn never(&mut self, query: Query) -> Result<bool, Stop> {
        self.solver.proves_redundant(self.model, query, self.budget).map_err(Stop::Doubt)
    }

    fn say(&mut self, depth: usize, line: String) -> Result<(), Stop> {
        if self.lines.len() == MAX_LINES {
            return Err(Stop::Long);
        }
        self.lines.push("  ".repeat(depth) + &line);
        Ok(())
    }

    fn quote(&self, guard: GuardId) -> String {
        format!("`{}`", shorten(&print_guard(self.model, guard)))
    }

    fn guard(&mut self, guard: GuardId, depth: usize) -> Result<(), Stop> {
        let guard = self.smallest_part(guard)?;
        let quoted = self.quote(guard);
        if !self.explained.insert(guard) {
            return self.say(depth, format!("{quoted} never matches, as above"));
        }
        match self.model.guards[guard].clone() {
            Guard::Class(class) => self.class(class, &quoted, depth),
            Guard::And(_) => self.conjunction(guard, depth),
            Guard::Or(alternatives) => {
                self.say(depth, format!("no alternative of {quoted} ever matches:"))?;
                alternatives.iter().try_for_each(|&alternative| self.guard(alternative, depth + 1))
            }
            Guard::Modal(modality, operand) => {
                let (operand, relative) = (self.quote(operand), relative(modality));
                self.say(
                    depth,
                    format!("{quoted} never matches: {operand} can match, but never at {relative}"),
                )
            }
            Guard::Not(operand) => {
                let operand = self.quote(operand);
                self.say(
                    depth,
                    format!("{quoted} never matches: {operand} always matches every node"),
                )
            }
            Guard::True | Guard::False | Guard::AtLeast(..) => {
                self.say(depth, format!("{quoted} never matches"))
            }
        }
    }

    /// Goes down into operands for as long as one of them alone is to blame.
    fn smallest_part(&mut self, mut guard: GuardId) -> Result<GuardId, Stop> {
        'descend: loop {
            let mut needed = match &self.model.guards[guard] {
                Guard::And(operands) => operands.to_vec(),
                Guard::Modal(_, operand) | Guard::AtLeast(_, operand) => vec![*operand],
                _ => return Ok(guard),
            };
            needed.sort_by_key(|&operand| self.model.guards[operand].operands().len());
            for operand in needed {
                if self.never(Query::Guard(operand))? {
                    guard = operand;
                    continue 'descend;
                }
            }
            return Ok(guard);
        }
    }

    /// Each operand can match, so this finds a least set of them that cannot match together.
    fn conjunction(&mut self, guard: GuardId, depth: usize) -> Result<(), Stop> {
        let mut clash = self.conjuncts(guard);
        for index in (0..clash.len()).rev() {
            let left_out = clash.remove(index);
            let others = self.model.guards.and(clash.iter().copied());
            if !self.never(Query::Guard(others))? {
                clash.insert(index, left_out);
            }
        }
        let parts: Vec<_> = clash.iter().map(|&part| self.quote(part)).collect();
        let parts = parts.join(" and ");
        self.say(depth, format!("{parts} can each match, but never at the same node"))
    }

    fn conjuncts(&self, guard: GuardId) -> Vec<GuardId> {
        let (mut conjuncts, mut pending, mut seen) =
            (Vec::new(), vec![guard], FxHashSet::default());
        while let Some(guard) = pending.pop() {
            match &self.model.guards[guard] {
                _ if !seen.insert(guard) => {}
                Guard::And(operands) => pending.extend(operands.iter().rev()),
                _ => conjuncts.push(guard),
            }
        }
        conjuncts
    }

    fn class(&mut self, class: ClassId, quoted: &str, depth: usize) -> Result<(), Stop> {
        let makes = |&index: &usize| {
            labels_made(&self.model.rules[index]).any(|label| label.contains(class))
        };
        let makers: Vec<_> = (0..self.model.rules.len()).filter(makes).collect();
        if makers.is_empty() {
            let meant = likely_meant(self.model, &made_classes(self.model), class);
            let hint = meant.map(|suggestion| format!("; {suggestion}"));
            let line = format!("{quoted} is not in the initial tree, and no rule makes it");
            return self.say(depth, line + &hint.unwrap_or_default());
        }
        self.say(depth, format!("{quoted} is not in the initial tree, and is made only by:"))?;
        for index in makers {
            let rule = &self.model.rules[index];
            let (guard, name) = (rule.guard, shorten(&rule.name));
            let origin = describe_origin(rule.origin.as_deref(), Style::default());
            if self.never(Query::Rule(index))? {
                self.say(depth + 1, format!("`{name}`, which never fires:{origin}"))?;
                self.guard(guard, depth + 2)?;
            } else {
                let line = format!("`{name}`, which fires only where the height bound cuts it off");
                self.say(depth + 1, line + &origin)?;
            }
        }
        Ok(())
    }
}

fn relative(modality: Modality) -> &'static str {
    match (modality.direction, modality.steps) {
        (_, Steps::ZeroOrMore) => "a node that this needs",
        (Direction::Up, _) => "a node with a child",
        (Direction::Down, _) => "a node with a parent",
    }
}
