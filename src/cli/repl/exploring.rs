//! The commands that show and walk runs: `:why`, `:step`, `:fire`, `:tree` and `:reset`.

use super::editing::{Change, no_such};
use super::session::{Argument, Flow, Session};
use crate::cli::{CommandError, output};
use crate::engine::Verdict;
use crate::files::printable;
use crate::model::{Check, Model, Operation, Query, State, Step, Witness};
use crate::report::style::{Tone, counted};
use crate::report::tree::{self, Marks};
use crate::report::witness::{WitnessWriter, describe_step};
use crate::syntax::print_label;
use crate::syntax::spelling::nearest;

/// How many of the nodes where a rule can fire are listed.
const NODES_LISTED: usize = 12;

/// A tree that has been reached step by step.
#[derive(Clone)]
pub struct Run {
    pub height: Option<usize>,
    state: State,
    /// The witness being walked, and how many of its steps have been taken.
    walk: Option<(Witness, usize)>,
}

impl Run {
    fn new(height: Option<usize>) -> Self {
        Self { height, state: State::new(height), walk: None }
    }

    /// Makes the next `:step` start again, on the witness of the last question.
    pub fn forget_witness(&mut self) {
        self.walk = None;
    }

    /// Fires a rule, and returns a line on what it did and marks for what changed.
    fn fire(&mut self, model: &Model, step: Step) -> Result<(String, Marks), CommandError> {
        let rule = &model.rules[step.rule];
        let made = self.state.fire(model, step).map_err(|error| {
            CommandError::Usage(format!("`{}` cannot fire: {error}", rule.name))
        })?;
        let changed = |note: String| Marks::from([(step.node, note)]);
        let marks = match &rule.operations[0] {
            Operation::Add(label) => changed(format!("added {}", print_label(model, label))),
            Operation::Remove(label) => changed(format!("removed {}", print_label(model, label))),
            Operation::Append(_) => made.clone().map(|node| (node, "new".into())).collect(),
            Operation::Delete => {
                let parent = self.state.parent(model, step.node).unwrap_or_default();
                Marks::from([(parent, format!("lost node {}", step.node))])
            }
        };
        Ok((describe_step(model, step, made, output::stdout_style()), marks))
    }
}

impl Session {
    pub fn find_check(&self, name: &str) -> Option<Check> {
        self.document.model.checks.iter().find(|check| check.name == name).cloned()
    }

    pub fn require_check(&self, name: &str) -> Result<Check, CommandError> {
        let names = self.document.model.checks.iter().map(|check| check.name.as_str());
        self.find_check(name).ok_or_else(|| no_such("check", name, nearest(name, names)))
    }

    pub fn last_question(&self) -> Result<Check, CommandError> {
        let advice = "nothing has been asked yet; type a guard first, or name a check";
        self.last.clone().ok_or_else(|| CommandError::Usage(advice.into()))
    }

    /// The check that an argument names, or the guard that it spells, or else the last question.
    pub fn question(&mut self, argument: &Argument) -> Result<Check, CommandError> {
        let (name, model) = (argument.whole(), &self.document.model);
        let is_class = self.classes().any(|class| model.classes.name(class) == name);
        let slip = nearest(&name, model.checks.iter().map(|check| check.name.as_str()));
        let check = match self.find_check(&argument.text).or_else(|| self.find_check(&name)) {
            _ if argument.text.is_empty() => self.last_question()?,
            Some(check) => check,
            None if slip.is_some() && !is_class && name.chars().all(is_in_name) => {
                return Err(no_such("check", &name, slip));
            }
            None => self.read_question(argument.span)?,
        };
        self.focus_on(check.clone());
        Ok(check)
    }

    pub fn require_witness(&mut self, check: Check) -> Result<Witness, CommandError> {
        let answer = self.answer(check, true)?;
        answer.verdict.witness().cloned().ok_or_else(|| {
            let why =
                answer.witness_omitted().unwrap_or(format!("it is {}", answer.verdict.name()));
            CommandError::Usage(format!("`{}` has no witness: {why}", answer.check.name))
        })
    }

    pub fn why(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        let check = self.question(&argument)?;
        let answer = self.answer(check, true)?;
        self.show(&answer)?;
        if let Some(witness) = answer.verdict.witness() {
            let (model, sources) = (&self.document.model, &self.document.sources);
            let mut writer =
                WitnessWriter::new(model, sources, self.options.height, output::stdout_style());
            output::print(writer.write(witness, answer.check.span))?;
        } else if answer.verdict == Verdict::Redundant {
            output::note("no run leads to a match; `:whynot` says why");
        }
        Ok(Flow::Continue)
    }

    pub fn step(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        let count = match argument.text.as_str() {
            "" => 1,
            text => text.parse::<usize>().ok().filter(|&count| count > 0).ok_or_else(|| {
                CommandError::Usage(
                    "write `:step` or `:step COUNT`; `:why CHECK` picks the witness".into(),
                )
            })?,
        };
        let (mut run, (witness, first)) = match self.run.as_mut().and_then(|run| run.walk.take()) {
            Some(walk) => (self.take_run(), walk),
            None => {
                (Run::new(self.options.height), (self.require_witness(self.last_question()?)?, 0))
            }
        };
        let (model, total) = (&self.document.model, witness.steps.len());
        let end = first.saturating_add(count).min(total);
        let (mut text, mut marks) = (String::new(), Marks::new());
        for (index, &step) in witness.steps.iter().enumerate().take(end).skip(first) {
            let (line, changed) = run.fire(model, step)?;
            text += &format!("step {} of {total}: {line}\n", index + 1);
            marks.extend(changed);
        }
        if first == total {
            text += if total == 0 { "the initial tree matches\n" } else { "no steps are left\n" };
        }
        if end == total {
            marks
                .entry(witness.node)
                .and_modify(|note| *note += ", match")
                .or_insert("match".into());
        }
        marks.retain(|&node, _| run.state.contains(model, node));
        text += &tree::draw(model, &run.state, &marks, output::stdout_style());
        self.run = Some(Run { walk: Some((witness, end)), ..run });
        output::print(text)?;
        Ok(Flow::Continue)
    }

    fn take_run(&mut self) -> Run {
        self.run.take().unwrap_or_else(|| Run::new(self.options.height))
    }

    fn current_run(&self) -> Run {
        self.run.clone().unwrap_or_else(|| Run::new(self.options.height))
    }

    pub fn fire(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        let (model, mut run) = (&self.document.model, self.current_run());
        if argument.text.is_empty() {
            output::print(list_enabled(model, &run.state))?;
            return Ok(Flow::Continue);
        }
        let (rule, node) = find_rule(model, &argument.words())?;
        let enabled: Vec<_> = run.state.matching(model, Query::Rule(rule)).collect();
        let name = &model.rules[rule].name;
        let node = match (node, &enabled[..]) {
            (Some(node), _) | (None, &[node]) => node,
            (None, []) => {
                return Err(CommandError::Usage(format!("`{name}` cannot fire at any node now")));
            }
            (None, _) => {
                let nodes = list_nodes(&enabled);
                return Err(CommandError::Usage(format!(
                    "say where: `{name}` can fire at {nodes}"
                )));
            }
        };
        let (line, marks) = run.fire(model, Step { rule, node })?;
        run.forget_witness();
        let tree = tree::draw(model, &run.state, &marks, output::stdout_style());
        self.changes.push(Change::Ran(self.run.replace(run)));
        output::print(format!("{line}\n{tree}"))?;
        Ok(Flow::Continue)
    }

    pub fn tree(&mut self, _: Argument) -> Result<Flow, CommandError> {
        let (model, state) = (&self.document.model, self.current_run().state);
        output::print(tree::draw(model, &state, &Marks::new(), output::stdout_style()))?;
        Ok(Flow::Continue)
    }

    pub fn reset(&mut self, argument: Argument) -> Result<Flow, CommandError> {
        if self.run.is_some() {
            self.changes.push(Change::Ran(self.run.take()));
        }
        self.tree(argument)
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-')
}

/// Reads `RULE [NODE]`. An unnamed rule may be given as `rule 2` or `2`.
fn find_rule(model: &Model, words: &[String]) -> Result<(usize, Option<usize>), CommandError> {
    let find = |words: &[String]| {
        let name = words.join(" ");
        let position = |name: &str| model.rules.iter().position(|rule| rule.name == name);
        position(&name).or_else(|| position(&format!("rule {name}")))
    };
    if let Some(rule) = find(words) {
        return Ok((rule, None));
    }
    let node = words.last().and_then(|last| last.parse().ok()).filter(|_| words.len() > 1);
    let words = &words[..words.len() - usize::from(node.is_some())];
    find(words).map(|rule| (rule, node)).ok_or_else(|| {
        let name = words.join(" ");
        no_such("rule", &name, nearest(&name, model.rules.iter().map(|rule| rule.name.as_str())))
    })
}

fn list_enabled(model: &Model, state: &State) -> String {
    let style = output::stdout_style();
    let lines = model.rules.iter().enumerate().filter_map(|(index, rule)| {
        let nodes: Vec<_> = state.matching(model, Query::Rule(index)).collect();
        let name = style.paint(Tone::Strong, printable(&rule.name));
        (!nodes.is_empty()).then(|| format!("{name} can fire at {}\n", list_nodes(&nodes)))
    });
    lines.reduce(|text, line| text + &line).unwrap_or("no rule can fire\n".into())
}

fn list_nodes(nodes: &[usize]) -> String {
    let listed: Vec<_> = nodes.iter().take(NODES_LISTED).map(usize::to_string).collect();
    let text = format!("{} {}", if nodes.len() == 1 { "node" } else { "nodes" }, listed.join(", "));
    match nodes.len() - listed.len() {
        0 => text,
        more => format!("{text} and {}", counted(more, "other")),
    }
}
