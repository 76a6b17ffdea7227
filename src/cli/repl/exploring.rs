//! The commands that show and walk runs: `:why`, `:step`, `:fire`, `:tree` and `:reset`.

use super::argument::{Argument, no_such};
use super::question::{question, require_witness};
use super::run::Run;
use super::session::{Change, Flow, Session};
use crate::cli::output;
use crate::cli::status::CommandError;
use crate::engine::Verdict;
use crate::files::printable;
use crate::model::{Model, Query, State, Step};
use crate::report::style::{Tone, counted};
use crate::report::tree::{self, Marks};
use crate::report::witness::WitnessWriter;
use crate::syntax::spelling::nearest;

/// How many of the nodes where a rule can fire are listed.
const NODES_LISTED: usize = 12;

pub fn why(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    let check = question(session, &argument)?;
    let answer = session.answer(check, true)?;
    session.show(&answer)?;
    if let Some(witness) = answer.verdict.witness() {
        let (model, sources) = (&session.document.model, &session.document.sources);
        let mut writer =
            WitnessWriter::new(model, sources, session.options.height, output::stdout_style());
        output::print(writer.write(witness, answer.check.span))?;
    } else if answer.verdict == Verdict::Redundant && answer.account.is_empty() {
        output::note("no run leads to a match; `:whynot` says why");
    }
    Ok(Flow::Continue)
}

pub fn step(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    let count = match argument.text.as_str() {
        "" => 1,
        text => text.parse::<usize>().ok().filter(|&count| count > 0).ok_or_else(|| {
            CommandError::Usage(
                "write `:step` or `:step COUNT`; `:why CHECK` picks the witness".into(),
            )
        })?,
    };
    let (mut run, (witness, first)) = match session.run.as_mut().and_then(|run| run.walk.take()) {
        Some(walk) => (take_run(session), walk),
        None => (
            Run::new(session.options.height),
            (require_witness(session, session.last_question()?)?, 0),
        ),
    };
    let (model, total) = (&session.document.model, witness.steps.len());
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
        marks.entry(witness.node).and_modify(|note| *note += ", match").or_insert("match".into());
    }
    marks.retain(|&node, _| run.state.contains(model, node));
    text += &tree::draw(model, &run.state, &marks, output::stdout_style());
    session.run = Some(Run { walk: Some((witness, end)), ..run });
    output::print(text)?;
    Ok(Flow::Continue)
}

fn take_run(session: &mut Session) -> Run {
    session.run.take().unwrap_or_else(|| Run::new(session.options.height))
}

fn current_run(session: &Session) -> Run {
    session.run.clone().unwrap_or_else(|| Run::new(session.options.height))
}

pub fn fire(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    let (model, mut run) = (&session.document.model, current_run(session));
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
            return Err(CommandError::Usage(format!("say where: `{name}` can fire at {nodes}")));
        }
    };
    let (line, marks) = run.fire(model, Step { rule, node })?;
    run.forget_witness();
    let tree = tree::draw(model, &run.state, &marks, output::stdout_style());
    session.changes.push(Change::Ran(session.run.replace(run)));
    output::print(format!("{line}\n{tree}"))?;
    Ok(Flow::Continue)
}

pub fn tree(session: &mut Session, _: Argument) -> Result<Flow, CommandError> {
    let (model, state) = (&session.document.model, current_run(session).state);
    output::print(tree::draw(model, &state, &Marks::new(), output::stdout_style()))?;
    Ok(Flow::Continue)
}

pub fn reset(session: &mut Session, argument: Argument) -> Result<Flow, CommandError> {
    if session.run.is_some() {
        session.changes.push(Change::Ran(session.run.take()));
    }
    tree(session, argument)
}

/// Reads `RULE [NODE]`. An unnamed rule may be given as `rule 2` or `2`.
fn find_rule(model: &Model, words: &[String]) -> Result<(usize, Option<usize>), CommandError> {
    let find = |words: &[String]| {
        let name = words.join(" ");
        let position = |name: &str| model.rules.iter().position(|rule| rule.name == name);
        let unspaced = || position(&words.concat()).filter(|_| name.ends_with(')'));
        position(&name).or_else(|| position(&format!("rule {name}"))).or_else(unspaced)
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
