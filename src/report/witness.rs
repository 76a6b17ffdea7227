//! A witness as text: its steps, the source lines of their rules, and the final tree.

use std::fmt::{Debug, Display};
use std::ops::Range;

use ariadne::{Cache, Color, Config, IndexType, Label, Report, ReportKind, Source};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::style::{Style, Tone, counted};
use super::tree::{self, Marks};
use crate::files::printable;
use crate::model::{Model, Operation, Span, State, Step, Witness};
use crate::syntax::{Sources, print_label};

/// A statement whose lines have more bytes than this is not quoted.
const LONGEST_QUOTED: usize = 2_000;

/// A rule that fires more often has only its first steps listed on its source line.
const STEPS_LISTED: usize = 8;

/// Draws witnesses of one model. It indexes each source once for all of them.
pub struct WitnessWriter<'a> {
    model: &'a Model,
    height: Option<usize>,
    style: Style,
    files: Files<'a>,
}

struct Files<'a> {
    sources: &'a Sources,
    indexed: FxHashMap<usize, Source>,
}

impl Cache<usize> for Files<'_> {
    type Storage = String;

    fn fetch(&mut self, file: &usize) -> Result<&Source, impl Debug> {
        let source = self.sources.get(*file);
        let index = || source.displayable(0..source.text.len()).into();
        Ok::<_, ()>(self.indexed.entry(*file).or_insert_with(index))
    }

    fn display<'a>(&self, file: &'a usize) -> Option<impl Display + 'a> {
        Some(printable(&self.sources.get(*file).name).into_owned())
    }
}

impl<'a> WitnessWriter<'a> {
    pub fn new(
        model: &'a Model,
        sources: &'a Sources,
        height: Option<usize>,
        style: Style,
    ) -> Self {
        Self { model, height, style, files: Files { sources, indexed: FxHashMap::default() } }
    }

    /// `goal` is where the check or rule that the witness is for is written.
    pub fn write(&mut self, witness: &Witness, goal: Option<Span>) -> String {
        self.quote_sources(witness, goal) + &self.write_run(witness)
    }

    /// Only the steps and the final tree.
    pub fn write_run(&self, witness: &Witness) -> String {
        let mut state = State::new(self.height);
        let mut steps = String::new();
        let width = witness.steps.len().to_string().len();
        for (index, &step) in witness.steps.iter().enumerate() {
            let Ok(made) = state.apply(self.model, step) else { break };
            let description = describe_step(self.model, &state, step, made, self.style);
            steps += &format!("  {:>width$}. {description}\n", index + 1);
        }
        let marks = Marks::from([(witness.node, "match".into())]);
        let tree = tree::draw(self.model, &state, &marks, self.style);
        let tree: String = tree.lines().map(|line| format!("  {line}\n")).collect();
        let gap = if steps.is_empty() { "" } else { "\n" };
        format!("{steps}{gap}{tree}")
    }

    fn quote_sources(&mut self, witness: &Witness, goal: Option<Span>) -> String {
        // The rules that a loop makes share one statement.
        let mut numbers: IndexMap<Option<Span>, Vec<usize>> = IndexMap::new();
        for (index, step) in witness.steps.iter().enumerate() {
            numbers.entry(self.model.rules[step.rule].span).or_default().push(index + 1);
        }
        let rules = numbers.iter().map(|(&span, numbers)| (span, list_steps(numbers), Color::Cyan));
        let matched = (goal, format!("matches node {}", witness.node), Color::Green);
        let mut statements: Vec<_> = rules
            .chain([matched])
            .filter_map(|(span, text, color)| {
                Some((span.filter(|&s| self.is_short(s))?, text, color))
            })
            .collect();
        statements.sort_by_key(|(span, ..)| (span.file, span.start));
        let headline = match witness.steps.len() {
            0 => format!("node {} of the initial tree", witness.node),
            count => format!("node {} after {}", witness.node, counted(count, "step")),
        };
        let title = format!("{} {headline}\n", self.style.paint(Tone::Strong, "witness:"));
        let Some(&(first, ..)) = statements.first() else { return title };
        let config = Config::new().with_color(self.style.colored).with_index_type(IndexType::Byte);
        let labels =
            statements.into_iter().flat_map(|(span, text, color)| self.labels(span, text, color));
        let report = Report::build(ReportKind::Advice, (first.file, first.start..first.end))
            .with_config(config)
            .with_labels(labels)
            .finish();
        let mut drawn = Vec::new();
        if report.write_for_stdout(&mut self.files, &mut drawn).is_err() {
            return title;
        }
        // The library's own heading is replaced, since it is coloured whatever the setting.
        let drawn = String::from_utf8_lossy(&drawn);
        drawn.lines().skip(1).fold(title, |text, line| text + line.trim_end() + "\n")
    }

    fn is_short(&self, span: Span) -> bool {
        let source = self.files.sources.get(span.file);
        source.line_around(span.end).end - source.line_around(span.start).start <= LONGEST_QUOTED
    }

    /// A label for each line of a statement, with the text on the last. One label over several
    /// lines would draw its margin through the statements around it.
    fn labels(&self, span: Span, text: String, color: Color) -> Vec<Label<(usize, Range<usize>)>> {
        let mut labels = Vec::new();
        let mut end = span.start;
        for line in self.files.sources.text(span).split_inclusive('\n') {
            end += line.len();
            let start = end - line.trim_start().len();
            let label = Label::new((span.file, start..start + line.trim().len())).with_color(color);
            if end == span.end {
                labels.push(label.with_message(&text));
            } else if start < end {
                labels.push(label);
            }
        }
        labels
    }
}

fn list_steps(numbers: &[usize]) -> String {
    let listed: Vec<_> = numbers.iter().take(STEPS_LISTED).map(usize::to_string).collect();
    match numbers.len() {
        1 => format!("step {}", listed[0]),
        count if count > STEPS_LISTED => format!("steps {}, … ({count} in all)", listed.join(", ")),
        _ => format!("steps {}", listed.join(", ")),
    }
}

/// One line on a step, which made the nodes `made` and led to `state`.
pub fn describe_step(
    model: &Model,
    state: &State,
    step: Step,
    made: Range<usize>,
    style: Style,
) -> String {
    let (rule, node) = (&model.rules[step.rule], step.node);
    let mut roots = made.clone().filter(|&new| state.parent(model, new) == Some(node)).peekable();
    let mut effect = |operation: &Operation| match operation {
        Operation::Add(label) => format!("adds {} to node {node}", print_label(model, label)),
        Operation::Remove(label) => {
            format!("removes {} from node {node}", print_label(model, label))
        }
        Operation::Delete => format!("deletes node {node}"),
        Operation::Append(tree) => {
            let Some(root) = roots.next() else {
                return format!("appends nothing to node {node}, which is at the height bound");
            };
            let below = match roots.peek().unwrap_or(&made.end) - root - 1 {
                0 => String::new(),
                count => format!(", with {} below it", counted(count, "node")),
            };
            let label = print_label(model, tree.label(0));
            format!("appends node {root} {label} to node {node}{below}")
        }
    };
    let effects: Vec<_> = rule.operations.iter().map(&mut effect).collect();
    let name = style.paint(Tone::Strong, printable(&rule.name));
    format!("{name} {}{}", effects.join("; "), describe_origin(rule.origin.as_deref(), style))
}

/// The text to put after something that has a `from`.
pub fn describe_origin(origin: Option<&str>, style: Style) -> String {
    origin.map_or_else(String::new, |origin| {
        format!("  {}", style.paint(Tone::Faint, format!("from {}", printable(origin))))
    })
}
