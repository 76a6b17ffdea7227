//! Adds statements to a model, going round their loops.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ast::{self, GuardNode, Indexed, LabelItem, Number, Parts, Statement};
use super::diagnostic::{Diagnostic, Problem};
use super::expander::Expander;
use super::outline::{Definition, Let, Outline, Template};
use super::phrase::Phrase;
use super::print::print_guard;
use super::source::Source;
use super::spelling::shorten;
use super::token::{Kind, Token};
use super::value::{Constant, is_digits};
use crate::model::{Check, Operation, Rule, Span};

/// A statement that was parsed. A loop holds those inside it.
pub struct Parsed {
    pub statement: Statement,
    pub parts: Parts,
    pub span: Span,
    /// The statement's name, or for an unnamed check its guard, as written.
    pub name: Option<String>,
    pub body: Vec<Parsed>,
}

impl Parsed {
    /// The size of the text that one round of a loop stands for.
    fn round_bytes(&self) -> usize {
        "{}".len() + self.body.iter().map(|inner| inner.span.end - inner.span.start).sum::<usize>()
    }
}

/// `source` holds the statement.
pub fn lower(expander: &mut Expander, source: &Arc<Source>, parsed: &Parsed) {
    let &Parsed { ref statement, ref parts, span, .. } = parsed;
    let (file, text) = (expander.file, expander.text);
    let place = |name: &Option<Indexed>| name.as_ref().map_or(span, |name| name.span(file));
    let value = |token: &Option<Token>| token.map(|token| token.value(text).into_owned());
    match statement {
        Statement::Classes(classes) => {
            expander.outline.declares_classes = true;
            classes.iter().for_each(|class| expander.declare(class));
        }
        Statement::Tree => initial_tree(expander, parts, span),
        Statement::Const(name, number) => define_constant(expander, *name, number),
        Statement::Let { name, parameters } if parameters.is_empty() => {
            let meaning = expander.guard(&parts.guards, span);
            // One in a loop has a meaning for each round, so it is no name for any of them.
            if expander.variables.0.is_empty() {
                expander.model.lets.push((name.value(text).into_owned(), meaning.guard));
            }
            define_let(expander, *name, Definition::Plain(meaning));
        }
        Statement::Let { name, parameters } => {
            check_template(expander, parameters, &parts.guards);
            let template = Template {
                source: source.clone(),
                span,
                parameters: parameters.iter().map(|name| name.text(text).into()).collect(),
                body: parts.guards.clone(),
                variables: expander.variables.clone(),
                visible_constants: expander.outline.constants.len(),
            };
            define_let(
                expander,
                *name,
                Definition::Template(template.into(), FxHashMap::default()),
            );
        }
        Statement::Rule { name: written, operations, origin } => {
            let name = match written {
                Some(written) => expander.name(written).into_owned(),
                None => format!("rule {}", expander.model.rules.len() + 1),
            };
            let earlier = expander.outline.rule_names.insert(name.clone(), place(written));
            forbid_duplicate(expander, "rule", &name, place(written), earlier);
            let guard = expander.guard(&parts.guards, span).guard;
            let operations = operations.iter().map(|op| operation(expander, op, parts)).collect();
            let (origin, span) = (value(origin), Some(span));
            expander.model.rules.push(Rule { name, guard, operations, origin, span });
        }
        Statement::Check { name: written, expect, origin, .. } => {
            let guard = expander.guard(&parts.guards, span).guard;
            let name = match written {
                Some(written) => expander.name(written).into_owned(),
                None if expander.variables.0.is_empty() => parsed.name.clone().unwrap_or_default(),
                None => print_guard(expander.model, guard),
            };
            let earlier = expander.outline.check_names.insert(name.clone(), place(written));
            forbid_duplicate(expander, "check", &name, place(written), earlier);
            let (origin, span) = (value(origin), Some(span));
            expander.model.checks.push(Check { name, guard, expect: *expect, origin, span });
        }
        Statement::For(range) if expander.fits(|expander| rehearse(expander, parsed)) => {
            expander.repeat(range, parsed.round_bytes(), |expander| {
                parsed.body.iter().for_each(|inner| lower(expander, source, inner));
            });
        }
        Statement::For(_) | Statement::Include(_) => {}
    }
}

fn rehearse(expander: &mut Expander, parsed: &Parsed) {
    if let Statement::For(range) = &parsed.statement {
        expander.repeat(range, parsed.round_bytes(), |expander| {
            parsed.body.iter().for_each(|inner| rehearse(expander, inner));
        });
    }
}

/// Notes what a statement with a syntax error was going to define, to avoid further errors.
pub fn note_broken(outline: &mut Outline, phrase: Phrase) {
    let [first, rest @ ..] = phrase.tokens else { return };
    let Some(token) = rest.iter().find(|token| token.kind.is_class()) else { return };
    let name = token.value(phrase.text).into_owned();
    if first.kind == Kind::Let {
        outline.lets.insert(name, Let { definition: Definition::Broken, span: None, used: true });
    } else if first.text(phrase.text) == "const" {
        outline.constants.insert(name, Constant { value: 1, span: token.span(phrase.file) });
    }
}

fn initial_tree(expander: &mut Expander, parts: &Parts, span: Span) {
    if let Some(first) = expander.outline.tree.replace(span) {
        let error = Diagnostic::new(Problem::SecondTree, span).related(first, "the first one");
        expander.report(error.help("put both under one root: `tree [] { [a] [b] };`"));
    }
    expander.model.tree = expander.tree(&parts.tree_items);
}

fn define_constant(expander: &mut Expander, token: Token, number: &Number) {
    let (name, span) = (token.text(expander.text), token.span(expander.file));
    if is_digits(name) {
        return expander.report(Diagnostic::new(Problem::NumberAsName(shorten(name)), span));
    }
    let setting = expander.outline.settings.iter().rfind(|setting| setting.name == name);
    let value = setting.map(|setting| setting.value).or_else(|| expander.number(number));
    let constant = Constant { value: value.unwrap_or(1), span };
    let earlier = expander.outline.constants.insert(name.into(), constant).map(|first| first.span);
    forbid_duplicate(expander, "constant", name, span, earlier.filter(|&first| first != span));
}

/// Each round of a loop defines its `let`s anew.
fn define_let(expander: &mut Expander, token: Token, definition: Definition) {
    let (name, span) = (token.value(expander.text), token.span(expander.file));
    let lets = &mut expander.outline.lets;
    let used = lets.get(&*name).is_some_and(|earlier| earlier.used);
    let earlier = lets.insert(name.to_string(), Let { definition, span: Some(span), used });
    let first = earlier.and_then(|earlier| earlier.span).filter(|&first| first != span);
    forbid_duplicate(expander, "`let`", &name, span, first);
}

/// A body is only expanded where it is used, but its `let`s must be defined before it, which also
/// rules out recursion.
fn check_template(expander: &mut Expander, parameters: &[Token], body: &[GuardNode]) {
    let (file, text) = (expander.file, expander.text);
    let mut bound = FxHashMap::default();
    for parameter in parameters {
        let (name, span) = (parameter.text(text), parameter.span(file));
        if is_digits(name) {
            expander.report(Diagnostic::new(Problem::NumberAsName(shorten(name)), span));
        }
        forbid_duplicate(expander, "parameter", name, span, bound.insert(name, span));
    }
    for node in body {
        let names = match node {
            GuardNode::Quantifier { range, .. } => {
                bound.insert(range.variable.text(text), range.variable.span(file));
                continue;
            }
            GuardNode::Named(written) => vec![written.token],
            GuardNode::Label(items) => Vec::from_iter(items.iter().filter_map(|item| match item {
                LabelItem::Named(written) => Some(written.token),
                LabelItem::Class(_) => None,
            })),
            _ => continue,
        };
        for token in names {
            let name = token.value(text);
            if !bound.contains_key(&*name) && expander.variables.get(&name).is_none() {
                expander.find_let(token);
            }
        }
    }
}

fn forbid_duplicate(
    expander: &mut Expander,
    kind: &'static str,
    name: &str,
    at: Span,
    first: Option<Span>,
) {
    let Some(first) = first else { return };
    let error = Diagnostic::new(Problem::DuplicateName { kind, name: shorten(name) }, at);
    expander.report(match expander.variables.0.last() {
        Some((variable, _)) if first == at => {
            error.help(format!("each round needs its own name, as in `name({variable}):`"))
        }
        _ => error.related(first, "the first one").help("give each its own name"),
    });
}

fn operation(expander: &mut Expander, operation: &ast::Operation, parts: &Parts) -> Operation {
    match operation {
        ast::Operation::Add(label) => Operation::Add(expander.label(label)),
        ast::Operation::Append(root) => {
            Operation::Append(expander.tree(&parts.tree_items[*root..]))
        }
        ast::Operation::Remove(label) => Operation::Remove(expander.label(label)),
        ast::Operation::Delete => Operation::Delete,
    }
}
