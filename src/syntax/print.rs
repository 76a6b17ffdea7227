//! Model to text that parses back to the same model, and that the formatter leaves as it is.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{self, Layout, Piece};
use super::spelling;
use super::token::Kind;
use super::word::quote;
use crate::files::printable;
use crate::model::{
    Check, ClassId, Expectation, Guard, GuardId, Label, Model, Operation, Rule, Tree,
};

/// A guard with more parts than this gets a `let` when it is used twice, so the text stays linear.
const LARGEST_REPEATED: usize = 16;

/// [`print_guard`] stops after this many tokens.
const LONGEST_GUARD: usize = 2_000;

/// The model as a file. Each line of `header` becomes a comment at the top.
pub fn print_model(model: &Model, header: Option<&str>) -> String {
    let mut printer = Printer { quotes_indexes: true, ..Printer::new(model) };
    let mut layout = Layout::default();
    for line in header.into_iter().flat_map(str::lines) {
        let comment = format!("// {}", printable(line)).trim_end().to_owned();
        layout.write(&[Piece { newlines: 1, ..Piece::new(Kind::LineComment, comment) }]);
    }
    printer.push(Kind::Tree);
    printer.tree(&model.tree);
    printer.end_statement(&mut layout, true);
    let lets = lets_in_order(model);
    for (index, (name, guard)) in lets.iter().enumerate() {
        printer.define(name, *guard);
        printer.end_statement(&mut layout, index == 0);
    }
    for (index, rule) in model.rules.iter().enumerate() {
        printer.rule(rule, index + 1);
        printer.end_statement(&mut layout, index == 0);
    }
    for (index, check) in model.checks.iter().enumerate() {
        printer.check(check);
        printer.end_statement(&mut layout, index == 0);
    }
    layout.finish()
}

/// A guard on one line, using the model's `let`s. A huge one is cut short with `…`.
pub fn print_guard(model: &Model, guard: GuardId) -> String {
    let mut printer = Printer::new(model);
    for (name, guard) in &model.lets {
        printer.name_guard(name, *guard);
    }
    printer.guard(guard, LONGEST_GUARD);
    layout::one_line(&printer.pieces)
}

/// A label, such as `[item locked]`, with its classes in the model's order.
pub fn print_label(model: &Model, label: &Label) -> String {
    let mut printer = Printer::new(model);
    printer.classes(label.classes());
    layout::one_line(&printer.pieces)
}

/// The classes of a guard that a label can spell.
pub(super) fn classes_of_conjunction(model: &Model, guard: GuardId) -> Option<Vec<ClassId>> {
    let class = |guard: &GuardId| match model.guards[*guard] {
        Guard::Class(class) => Some(class),
        _ => None,
    };
    match &model.guards[guard] {
        Guard::True => Some(Vec::new()),
        Guard::And(operands) => operands.iter().map(class).collect(),
        _ => Some(vec![class(&guard)?]),
    }
}

/// The model's `let`s and new ones for large shared guards, each before its uses.
fn lets_in_order(model: &Model) -> Vec<(String, GuardId)> {
    let ids = || (0..model.guards.len() as u32).map(GuardId);
    let mut uses = vec![0usize; model.guards.len()];
    let rules = model.rules.iter().map(|rule| rule.guard);
    let checks = model.checks.iter().map(|check| check.guard);
    for guard in rules.chain(checks).chain(model.lets.iter().map(|&(_, guard)| guard)) {
        uses[guard.index()] += 1;
    }
    for guard in ids().rev() {
        if uses[guard.index()] > 0 {
            model.guards[guard].operands().iter().for_each(|operand| uses[operand.index()] += 1);
        }
    }
    let named: FxHashSet<GuardId> = model.lets.iter().map(|&(_, guard)| guard).collect();
    let taken: FxHashSet<&str> = model.lets.iter().map(|(name, _)| name.as_str()).collect();
    let mut fresh = (1..).map(|n| format!("shared{n}")).filter(|name| !taken.contains(&**name));
    let mut lets = model.lets.clone();
    let mut sizes = vec![1usize; model.guards.len()];
    for guard in ids().filter(|guard| uses[guard.index()] > 0 && !named.contains(guard)) {
        let operands = model.guards[guard].operands().iter();
        let size = 1 + operands.map(|operand| sizes[operand.index()]).sum::<usize>();
        if size > LARGEST_REPEATED && uses[guard.index()] > 1 {
            lets.extend(fresh.next().map(|name| (name, guard)));
        } else {
            sizes[guard.index()] = size;
        }
    }
    lets.sort_by_key(|&(_, guard)| guard);
    lets
}

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    None,
    Or,
    And,
    Prefix,
}

/// What is left to print of a guard.
enum Task {
    /// A guard, and the operator that it is an operand of.
    Guard(GuardId, Binding),
    Token(Kind),
}

struct Printer<'m> {
    model: &'m Model,
    names: FxHashMap<GuardId, &'m str>,
    pieces: Vec<Piece<'m>>,
    /// In a file, `"bit(3)"` means the same whatever is defined around it.
    quotes_indexes: bool,
}

impl<'m> Printer<'m> {
    fn new(model: &'m Model) -> Self {
        Self { model, names: FxHashMap::default(), pieces: Vec::new(), quotes_indexes: false }
    }

    fn class(&mut self, class: ClassId, spell: fn(&str) -> Cow<'_, str>) {
        let name = self.model.classes.name(class);
        let spelled = if self.quotes_indexes { spell(name) } else { spelling::shown(name, spell) };
        self.pieces.push(Piece::new(Kind::Word, spelled));
    }

    fn push(&mut self, kind: Kind) {
        self.pieces.push(Piece::fixed(kind));
    }

    fn name(&mut self, name: &'m str) {
        self.pieces.push(Piece::new(Kind::Word, spelling::name(name)));
    }

    fn end_statement(&mut self, layout: &mut Layout, starts_section: bool) {
        self.push(Kind::Semicolon);
        self.pieces[0].newlines = 1 + usize::from(starts_section);
        layout.write(&self.pieces);
        self.pieces.clear();
    }

    /// From now on, prints the guard as `$name`, unless it is simpler than that.
    fn name_guard(&mut self, name: &'m str, guard: GuardId) {
        if !self.model.guards[guard].operands().is_empty() {
            self.names.entry(guard).or_insert(name);
        }
    }

    fn define(&mut self, name: &'m str, guard: GuardId) {
        self.push(Kind::Let);
        self.name(name);
        self.push(Kind::Equals);
        self.guard(guard, usize::MAX);
        self.name_guard(name, guard);
    }

    fn rule(&mut self, rule: &'m Rule, number: usize) {
        self.push(Kind::Rule);
        if rule.name != format!("rule {number}") {
            self.name(&rule.name);
            self.push(Kind::Colon);
        }
        self.guard(rule.guard, usize::MAX);
        self.push(Kind::Arrow);
        for (position, operation) in rule.operations.iter().enumerate() {
            if position > 0 {
                self.push(Kind::Comma);
            }
            self.operation(operation);
        }
        self.origin(rule.origin.as_deref());
    }

    fn operation(&mut self, operation: &Operation) {
        match operation {
            Operation::Add(label) => {
                self.push(Kind::Add);
                self.label(label);
            }
            Operation::Append(tree) => {
                self.push(Kind::Append);
                self.tree(tree);
            }
            Operation::Remove(label) => {
                self.push(Kind::Remove);
                self.label(label);
            }
            Operation::Delete => self.push(Kind::Delete),
        }
    }

    fn check(&mut self, check: &'m Check) {
        self.guard(check.guard, usize::MAX);
        let guard = std::mem::take(&mut self.pieces);
        self.push(Kind::Check);
        if check.name != layout::one_line(&guard) {
            self.name(&check.name);
            self.push(Kind::Colon);
        }
        self.pieces.extend(guard);
        if let Some(expectation) = check.expect {
            self.push(Kind::Expect);
            self.push(match expectation {
                Expectation::Reachable => Kind::Reachable,
                Expectation::Redundant => Kind::Redundant,
            });
        }
        self.origin(check.origin.as_deref());
    }

    fn origin(&mut self, origin: Option<&str>) {
        if let Some(origin) = origin {
            self.push(Kind::From);
            self.pieces.push(Piece::new(Kind::String, quote(origin)));
        }
    }

    fn tree(&mut self, tree: &Tree) {
        let depths = tree.depths();
        // The first child of each open block. A block with grandchildren takes several lines.
        let mut first_children: Vec<usize> = Vec::new();
        for (node, &depth) in depths.iter().enumerate() {
            if depth > first_children.len() {
                if let Some(&outer) = first_children.last() {
                    self.pieces[outer].newlines = 1;
                }
                self.push(Kind::OpenBrace);
                first_children.push(self.pieces.len());
            }
            first_children.drain(depth..).for_each(|_| self.push(Kind::CloseBrace));
            self.label(tree.label(node));
        }
        first_children.iter().for_each(|_| self.push(Kind::CloseBrace));
    }

    /// Orders classes by name, as in `[div #id .class]`, so the text does not depend on numbering.
    fn label(&mut self, label: &Label) {
        let mut classes = label.classes().to_vec();
        classes.sort_unstable_by_key(|&class| {
            let name = self.model.classes.name(class);
            (!name.starts_with(char::is_alphanumeric), name)
        });
        self.classes(&classes);
    }

    fn classes(&mut self, classes: &[ClassId]) {
        self.push(Kind::OpenBracket);
        for &class in classes {
            self.class(class, spelling::class_in_label);
        }
        self.push(Kind::CloseBracket);
    }

    fn guard(&mut self, guard: GuardId, max_pieces: usize) {
        let mut tasks = vec![Task::Guard(guard, Binding::None)];
        while let Some(task) = tasks.pop() {
            match task {
                _ if self.pieces.len() > max_pieces => {
                    return self.pieces.push(Piece::new(Kind::Word, "…"));
                }
                Task::Token(kind) => self.push(kind),
                Task::Guard(guard, outer) => self.start_guard(guard, outer, &mut tasks),
            }
        }
    }

    /// Prints a guard's first tokens, and leaves the rest as tasks.
    fn start_guard(&mut self, guard: GuardId, outer: Binding, tasks: &mut Vec<Task>) {
        if let Some(&name) = self.names.get(&guard) {
            self.push(Kind::Dollar);
            return self.name(name);
        }
        let model = self.model;
        let (operator, binding) = match model.guards[guard] {
            Guard::True => return self.push(Kind::True),
            Guard::False => return self.push(Kind::False),
            Guard::Class(class) => return self.class(class, spelling::class),
            Guard::Not(_) => (Kind::Not, Binding::Prefix),
            Guard::AtLeast(count, _) => {
                self.push(Kind::OpenCount);
                self.pieces.push(Piece::new(Kind::Operand, count.to_string()));
                (Kind::CloseCount, Binding::Prefix)
            }
            Guard::Modal(modality, _) => (Kind::Modality(modality), Binding::Prefix),
            Guard::And(_) => match classes_of_conjunction(model, guard) {
                Some(classes) => return self.classes(&classes),
                None => (Kind::And, Binding::And),
            },
            Guard::Or(_) => (Kind::Or, Binding::Or),
        };
        if binding != Binding::Prefix && binding <= outer {
            self.push(Kind::OpenParen);
            tasks.push(Task::Token(Kind::CloseParen));
        }
        for (index, &operand) in model.guards[guard].operands().iter().enumerate().rev() {
            tasks.push(Task::Guard(operand, binding));
            if index > 0 || binding == Binding::Prefix {
                tasks.push(Task::Token(operator));
            }
        }
    }
}
