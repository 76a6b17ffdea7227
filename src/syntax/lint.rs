//! Warnings about what a model may say, but probably does not mean.

use rustc_hash::FxHashMap;

use super::Document;
use super::diagnostic::{Diagnostic, Lint, Problem};
use super::spelling::{self, shorten};
use super::token::Kind;
use crate::model::{
    ClassId, Direction, Guard, GuardId, Guards, Label, Model, Operation, Query, Span,
};
use crate::simplify::{Positive, Reduction};

/// Warnings past this many are only counted.
const MAX_SHOWN: usize = 25;

#[derive(Debug, Default)]
pub struct Warnings {
    pub shown: Vec<Diagnostic>,
    pub omitted: usize,
}

impl Warnings {
    /// The hint is only worked out for a warning that is shown.
    fn add(&mut self, lint: Lint, span: Span, finish: impl FnOnce(Diagnostic) -> Diagnostic) {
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
    idle_removals(model, &polarities(model, asked, |_| true), &mut warnings);
    // In a guard translated from elsewhere, a dead class is a finding and a `!` was not a choice.
    let written = polarities(model, asked, Option::is_none);
    approximated_negations(document, &written, &mut warnings);
    classes_never_made(document, &written, &mut warnings);
    warnings.shown.sort_by_key(|warning| (warning.span.file, warning.span.start));
    warnings
}

/// For each class, whether the initial tree has it or some rule could give it to a node.
pub fn made_classes(model: &Model) -> Vec<bool> {
    let mut made = vec![false; model.classes.len()];
    let from_rules = model.rules.iter().flat_map(|rule| labels_made(&rule.operations[0]));
    for class in model.tree.labels().iter().chain(from_rules).flat_map(Label::classes) {
        made[class.index()] = true;
    }
    made
}

/// The labels that an operation puts into the tree.
pub fn labels_made(operation: &Operation) -> &[Label] {
    match operation {
        Operation::Add(label) => std::slice::from_ref(label),
        Operation::Append(tree) => tree.labels(),
        Operation::Remove(_) | Operation::Delete => &[],
    }
}

/// The hint for a class that is never made, if it looks like a slip.
pub fn likely_meant(model: &Model, made: &[bool], class: ClassId) -> Option<String> {
    let classes = &model.classes;
    let name = classes.name(class);
    if model.lets.iter().any(|(other, _)| other == name) {
        return Some(format!("did you mean `${}`?", spelling::name(name)));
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

/// Looks at the guards `asked`, and at the rules and checks whose origin is `wanted`.
fn polarities(
    model: &Model,
    asked: &[GuardId],
    wanted: fn(&Option<String>) -> bool,
) -> Vec<Polarity> {
    let mut polarities = vec![Polarity::default(); model.guards.len()];
    let rules = model.rules.iter().filter(|rule| wanted(&rule.origin)).map(|rule| &rule.guard);
    let checks = model.checks.iter().filter(|check| wanted(&check.origin));
    for guard in rules.chain(checks.map(|check| &check.guard)).chain(asked) {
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
            let lint = Lint::NeverMade(shorten(&spelling::class(model.classes.name(class))));
            warnings.add(lint, span, |warning| match likely_meant(model, &made, class) {
                Some(suggestion) => warning.help(suggestion),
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
            let lint = Lint::UnusedClass(shorten(&spelling::class_in_label(name)));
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
            ref atom => sorted.intern(atom.clone()),
        });
    }
    let mut first_spans = FxHashMap::default();
    for rule in &model.rules {
        let Some(span) = rule.span else { continue };
        let key = (numbers[rule.guard.index()], &rule.operations[0]);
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
            _ => {}
        }
    }
    for rule in &model.rules {
        let help = match &rule.operations[0] {
            Operation::Remove(label)
                if !label.classes().iter().any(|c| wanted_absent[c.index()]) =>
            {
                "no guard tests these classes under `!`, and any run may leave this rule out"
            }
            Operation::Delete if !wants_no_child => {
                "no guard has `<down>` under `!`, and any run may leave this rule out"
            }
            _ => continue,
        };
        if let Some(span) = rule.span {
            warnings.add(Lint::IdleRemoval, span, |warning| warning.help(help));
        }
    }
}

fn approximated_negations(document: &Document, polarities: &[Polarity], warnings: &mut Warnings) {
    let Document { model, outline, .. } = document;
    if outline.negations.is_empty() {
        return;
    }
    let mut positive = Positive::new(model, Reduction::Sliced);
    // Whether a `!` inside each guard has been blamed already.
    let mut blamed = vec![false; model.guards.len()];
    for id in guard_ids(&model.guards) {
        blamed[id.index()] = model.guards[id].operands().iter().any(|inner| blamed[inner.index()]);
        if let Some(&(_, span)) = outline.negations.get(&id)
            && polarities[id.index()].positive
            && !blamed[id.index()]
            && positive.query(model, Query::Guard(id)).approximate
        {
            blamed[id.index()] = true;
            warnings.add(Lint::ApproximatedNegation, span, |warning| {
                warning.help(
                    "`!` is only exact without `<down>`, on classes that no rule adds or removes, \
                     so a verdict may be `unknown`",
                )
            });
        }
    }
}
