//! Warnings about what a model may say, but probably does not mean.

use std::mem::{Discriminant, discriminant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::diagnostic::{Diagnostic, Lint, Problem};
use super::document::Document;
use super::spelling::{self, Suggestion, shorten};
use super::token::Kind;
use crate::model::{
    ClassId, Direction, Guard, GuardId, Guards, Label, Model, Operation, Query, Rule, Span,
};
use crate::simplify::{Positive, Reduction};

/// Warnings past this many are only counted.
const MAX_SHOWN: usize = 25;

#[derive(Debug, Default)]
pub struct Warnings {
    pub shown: Vec<Diagnostic>,
    pub omitted: usize,
    /// A loop gets each warning once, and not once a round.
    given: FxHashSet<(Span, Discriminant<Lint>)>,
}

impl Warnings {
    /// The hint is only worked out for a warning that is shown.
    fn add(&mut self, lint: Lint, span: Span, finish: impl FnOnce(Diagnostic) -> Diagnostic) {
        if !self.given.insert((span, discriminant(&lint))) {
            return;
        }
        if self.shown.len() < MAX_SHOWN {
            self.shown.push(finish(Diagnostic::new(Problem::Lint(lint), span)));
        } else {
            self.omitted += 1;
        }
    }
}

/// The warnings about a model, of which the guards `asked` are asked too.
pub fn lint(document: &Document, asked: &[GuardId]) -> Warnings {
    let mut warnings = Warnings::default();
    let model = &document.model;
    unused_names(document, &mut warnings);
    duplicate_rules(document, &mut warnings);
    late_constants(document, &mut warnings);
    idle_removals(
        model,
        &polarities(model, guards_with(model, |_| true).chain(asked)),
        &mut warnings,
    );
    // In a guard translated from elsewhere, a dead class is a finding.
    let written = polarities(model, guards_with(model, Option::is_none).chain(asked));
    classes_never_made(document, &written, &mut warnings);
    warnings.shown.sort_by_key(|warning| (warning.span.file, warning.span.start));
    warnings
}

/// For each class, whether the initial tree has it or some rule could give it to a node.
pub fn made_classes(model: &Model) -> Vec<bool> {
    let mut made = vec![false; model.classes.len()];
    let from_rules = model.rules.iter().flat_map(labels_made);
    for class in model.tree.labels().iter().chain(from_rules).flat_map(Label::classes) {
        made[class.index()] = true;
    }
    made
}

/// The labels that a rule writes into the tree.
pub fn labels_made(rule: &Rule) -> impl Iterator<Item = &Label> {
    rule.operations.iter().flat_map(|operation| match operation {
        Operation::Add(label) => std::slice::from_ref(label),
        Operation::Append(tree) => tree.labels(),
        Operation::Remove(_) | Operation::Delete => &[],
    })
}

/// The hint for a class that is never made, if it looks like a slip.
pub fn likely_meant(model: &Model, made: &[bool], class: ClassId) -> Option<Suggestion> {
    let classes = &model.classes;
    let name = classes.name(class);
    if model.lets.iter().any(|(other, _)| other == name) {
        return Some(Suggestion::new(format!("${}", spelling::name(name))));
    }
    let candidates = classes.ids().filter(|other| made[other.index()]).map(|id| classes.name(id));
    spelling::suggest_class(name, candidates)
}

/// Whether a guard is used under an even number of `!`s, and under an odd number.
#[derive(Clone, Copy, Default)]
struct Polarity {
    positive: bool,
    negative: bool,
}

fn guard_ids(guards: &Guards) -> impl DoubleEndedIterator<Item = GuardId> + use<> {
    (0..guards.len() as u32).map(GuardId)
}

/// The guards of the rules and checks whose origin is `wanted`.
fn guards_with(
    model: &Model,
    wanted: fn(&Option<String>) -> bool,
) -> impl Iterator<Item = &GuardId> {
    let rules = model.rules.iter().map(|rule| (&rule.origin, &rule.guard));
    let checks = model.checks.iter().map(|check| (&check.origin, &check.guard));
    rules.chain(checks).filter(move |(origin, _)| wanted(origin)).map(|(_, guard)| guard)
}

fn polarities<'g>(model: &Model, roots: impl Iterator<Item = &'g GuardId>) -> Vec<Polarity> {
    let mut polarities = vec![Polarity::default(); model.guards.len()];
    for guard in roots {
        polarities[guard.index()].positive = true;
    }
    for id in guard_ids(&model.guards).rev() {
        let Polarity { positive, negative } = polarities[id.index()];
        let flips = matches!(model.guards[id], Guard::Not(_));
        for operand in model.guards[id].operands() {
            polarities[operand.index()].positive |= if flips { negative } else { positive };
            polarities[operand.index()].negative |= if flips { positive } else { negative };
        }
    }
    polarities
}

fn classes_never_made(document: &Document, polarities: &[Polarity], warnings: &mut Warnings) {
    let Document { model, outline, .. } = document;
    let made = made_classes(model);
    for (id, polarity) in guard_ids(&model.guards).zip(polarities) {
        if let Guard::Class(class) = model.guards[id]
            && (polarity.positive || polarity.negative)
            && !made[class.index()]
            && let Some(span) = outline.class(class).tested.or(outline.class(class).used)
        {
            let lint = Lint::NeverMade(shorten(&spelling::shown(
                model.classes.name(class),
                spelling::class,
            )));
            warnings.add(lint, span, |warning| match likely_meant(model, &made, class) {
                Some(suggestion) => warning.advise(suggestion),
                None => {
                    warning.help("it is not in the initial tree, and no rule adds or appends it")
                }
            });
        }
    }
}

fn unused_names(document: &Document, warnings: &mut Warnings) {
    let Document { model, outline, .. } = document;
    for class in model.classes.ids() {
        let places = outline.class(class);
        if let (Some(span), None) = (places.declared, places.used.or(places.tested)) {
            let name = model.classes.name(class);
            let is_keyword = Kind::keyword(name).is_some_and(Kind::starts_statement);
            let help = if is_keyword { "is a `;` missing before it?" } else { "remove it" };
            let lint = Lint::UnusedClass(shorten(&spelling::shown(name, spelling::class_in_label)));
            warnings.add(lint, span, |warning| warning.help(help));
        }
    }
    for (name, definition) in &outline.lets {
        if let (Some(span), false) = (definition.span, definition.used) {
            let name = shorten(&spelling::name(name));
            let help = format!("use it as `${name}`, or remove it");
            warnings.add(Lint::UnusedLet(name), span, |warning| warning.help(help));
        }
    }
}

fn late_constants(document: &Document, warnings: &mut Warnings) {
    for (name, constant) in &document.outline.constants {
        if let Some(&span) = document.outline.bare_words.get(name.as_str()) {
            warnings.add(Lint::ConstantTooLate(shorten(name)), span, |warning| {
                warning.related(constant.span, "defined here").help("move the `const` up")
            });
        }
    }
}

fn duplicate_rules(document: &Document, warnings: &mut Warnings) {
    let model = &document.model;
    let last_guard = model.rules.iter().map(|rule| rule.guard).max().unwrap_or(GuardId::TRUE);
    // Guards that differ only in the order of operands get the same number.
    let mut sorted = Guards::default();
    let mut numbers: Vec<GuardId> = Vec::new();
    for id in guard_ids(&model.guards).take(last_guard.index() + 1) {
        let mut operands: Vec<_> =
            model.guards[id].operands().iter().map(|operand| numbers[operand.index()]).collect();
        operands.sort_unstable();
        numbers.push(match model.guards[id] {
            Guard::And(_) => sorted.and(operands),
            Guard::Or(_) => sorted.or(operands),
            Guard::Not(_) => sorted.not(operands[0]),
            Guard::Modal(modality, _) => sorted.modal(modality, operands[0]),
            Guard::AtLeast(count, _) => sorted.at_least(count, operands[0]),
            ref atom => sorted.intern(atom.clone()),
        });
    }
    let mut first_spans = FxHashMap::default();
    for rule in &model.rules {
        let Some(span) = rule.span else { continue };
        let key = (numbers[rule.guard.index()], &rule.operations);
        let first = *first_spans.entry(key).or_insert(span);
        if first != span {
            warnings.add(Lint::DuplicateRule(shorten(&rule.name)), span, |warning| {
                warning.related(first, "the same guard and operation").help("remove one of them")
            });
        }
    }
}

/// Taking something away can only make more match where a guard asks for it to be absent.
fn idle_removals(model: &Model, polarities: &[Polarity], warnings: &mut Warnings) {
    let mut wanted_absent = vec![false; model.classes.len()];
    let mut wants_no_child = false;
    for id in guard_ids(&model.guards).filter(|id| polarities[id.index()].negative) {
        match model.guards[id] {
            Guard::Class(class) => wanted_absent[class.index()] = true,
            Guard::Modal(modality, _) => wants_no_child |= modality.direction == Direction::Down,
            Guard::AtLeast(..) => wants_no_child = true,
            _ => {}
        }
    }
    for rule in &model.rules {
        let help = match &rule.operations[..] {
            [Operation::Remove(label)]
                if !label.classes().iter().any(|c| wanted_absent[c.index()]) =>
            {
                "no guard tests these classes under `!`, and any run may leave this rule out"
            }
            [Operation::Delete] if !wants_no_child => {
                "no guard has `<down>` under `!`, and any run may leave this rule out"
            }
            _ => continue,
        };
        if let Some(span) = rule.span {
            warnings.add(Lint::IdleRemoval, span, |warning| warning.help(help));
        }
    }
}

/// The warnings about what may have left the guards `unknown` undecided. In a rule translated from
/// elsewhere, a `!` was not a choice.
pub fn approximations(document: &Document, unknown: &[GuardId]) -> Warnings {
    let Document { model, outline, sources, .. } = document;
    let mut warnings = Warnings::default();
    if unknown.is_empty() {
        return warnings;
    }
    let rules = model.rules.iter().filter(|rule| rule.origin.is_none());
    let polarities = polarities(model, rules.map(|rule| &rule.guard).chain(unknown));
    let mut positive = Positive::new(model, Reduction::Sliced);
    // Whether a `!` inside each guard has been blamed already.
    let mut blamed = vec![false; model.guards.len()];
    for id in guard_ids(&model.guards) {
        blamed[id.index()] = model.guards[id].operands().iter().any(|inner| blamed[inner.index()]);
        if let Some(&span) = outline.negations.get(&id)
            && polarities[id.index()].positive
            && !blamed[id.index()]
            && positive.query(model, Query::Guard(id)).approximate
        {
            blamed[id.index()] = true;
            let sign = match model.guards[id] {
                Guard::AtLeast(count, _) => format!("<down {count}>"),
                _ => sources.text(span).into(),
            };
            warnings.add(Lint::Approximated(sign), span, |warning| {
                warning.help(
                    "counting and negation are only exact without `<down>`, on classes that no \
                     rule adds or removes, and no other proof was found",
                )
            });
        }
    }
    warnings.shown.sort_by_key(|warning| (warning.span.file, warning.span.start));
    warnings
}
