//! Prints what `check` found, in the format that was asked for.

use super::args::{Args, Format};
use super::solve::Solved;
use crate::cli::output;
use crate::cli::status::CommandError;
use crate::engine::Verdict;
use crate::files::printable;
use crate::report::style::{Style, Tone};
use crate::report::verdicts::{Answer, JsonModel, summary};
use crate::report::witness::WitnessWriter;

pub fn model(solved: &Solved, args: &Args) -> Result<(), CommandError> {
    if args.format == Format::Json {
        let checks = solved.answers.iter().map(|answer| answer.json(&solved.document.model, None));
        let mut json = JsonModel::new(&solved.name, checks.collect());
        json.stats = args.stats.then_some(&solved.stats);
        output::print(json.line().map_err(CommandError::input)?)?;
    } else {
        let style = output::stdout_style();
        let mut writer = witness_writer(solved, args, style);
        let mut text = String::new();
        if args.models.len() > 1 {
            text += &format!("{}\n", style.paint(Tone::Strong, printable(&solved.name)));
        }
        for answer in &solved.answers {
            text += &entry(answer, "", &mut writer, style);
        }
        let gap = if args.models.len() > 1 { "\n" } else { "" };
        output::print(format!("{text}{}\n{gap}", summary(solved.answers.iter(), noun(args))))?;
    }
    if solved.answers.is_empty() && solved.stopped.is_none() && !args.rules {
        output::note("add a `check` to the model, or ask about a guard with --guard");
    }
    stats(solved, args);
    Ok(())
}

pub fn merged(
    models: &[Solved],
    merged: &[(usize, Answer)],
    args: &Args,
) -> Result<(), CommandError> {
    // A redundant verdict is the work of every model, and any other of just one.
    let source = |index: usize, answer: &Answer| {
        (answer.verdict != Verdict::Redundant).then(|| models[index].name.as_str())
    };
    if args.format == Format::Json {
        let checks = merged.iter().map(|(index, answer)| {
            answer.json(&models[*index].document.model, source(*index, answer))
        });
        let names: Vec<_> = models.iter().map(|solved| solved.name.as_str()).collect();
        let name = names.join(", ");
        let mut json = JsonModel::new(&name, checks.collect());
        json.models = names;
        output::print(json.line().map_err(CommandError::input)?)?;
    } else {
        let style = output::stdout_style();
        let mut writers: Vec<_> = models.iter().map(|m| witness_writer(m, args, style)).collect();
        let mut text = String::new();
        for (index, answer) in merged {
            let place = source(*index, answer).filter(|_| models.len() > 1);
            let place =
                place.map(|name| style.paint(Tone::Faint, format!("  in {}", printable(name))));
            text += &entry(answer, &place.unwrap_or_default(), &mut writers[*index], style);
        }
        let summary = summary(merged.iter().map(|(_, answer)| answer), noun(args));
        output::print(format!("{text}{summary}\n"))?;
    }
    models.iter().for_each(|solved| stats(solved, args));
    Ok(())
}

fn witness_writer<'a>(solved: &'a Solved, args: &Args, style: Style) -> WitnessWriter<'a> {
    WitnessWriter::new(&solved.document.model, &solved.document.sources, args.engine.height, style)
}

fn entry(answer: &Answer, place: &str, writer: &mut WitnessWriter, style: Style) -> String {
    let witness = answer.verdict.witness().map(|run| writer.write(run, answer.check.span) + "\n");
    format!(
        "{}{place}\n{}{}",
        answer.line(style),
        answer.account_text(),
        witness.unwrap_or_default()
    )
}

fn noun(args: &Args) -> &'static str {
    match (args.guards.is_empty(), args.rules) {
        (true, false) => "check",
        (true, true) => "rule",
        (false, false) => "guard",
        (false, true) => "question",
    }
}

fn stats(solved: &Solved, args: &Args) {
    if args.stats {
        let Solved { name, read_time, stats, .. } = solved;
        output::eprint(format!("{}: read in {read_time:.2?}\n{stats}\n", printable(name)));
    }
}
