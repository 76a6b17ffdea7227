//! Resolves the names in a statement, and adds it to a model.

use rustc_hash::FxHashSet;

use super::ast::{self, GuardNode, LabelItem, Parts, Statement};
use super::diagnostic::{Diagnostic, Problem};
use super::outline::{Let, Outline};
use super::parser::Phrase;
use super::spelling::{self, nearest, shorten};
use super::token::{Kind, Token};
use crate::files::limits::{MAX_NESTING, MAX_SPLICED_CLASSES};
use crate::model::{Check, ClassId, Guard, GuardId, Label, Model, Operation, Rule, Span, Tree};

/// The lowering of one phrase. What is wrong is reported, and replaced by something harmless.
pub struct Lowering<'a> {
    pub model: &'a mut Model,
    pub outline: &'a mut Outline,
    pub errors: &'a mut Vec<Diagnostic>,
    pub phrase: Phrase<'a>,
}

impl Lowering<'_> {
    /// `name` is the statement's own, or for an unnamed check its guard.
    pub fn statement(&mut self, statement: &Statement, parts: &Parts, name: Option<&str>) {
        let span = self.phrase.span();
        let Phrase { file, text, .. } = self.phrase;
        let place = |name: &Option<Token>| name.map_or(span, |name| name.span(file));
        let value = |token: &Option<Token>| token.map(|token| token.value(text).into_owned());
        match statement {
            Statement::Classes(classes) => self.declare(classes),
            Statement::Tree => self.initial_tree(parts),
            Statement::Let(name) => self.define(*name, parts),
            Statement::Rule { name: written, operation, origin } => {
                let number = self.model.rules.len() + 1;
                let name = name.map_or_else(|| format!("rule {number}"), str::to_owned);
                let earlier = self.outline.rule_names.insert(name.clone(), place(written));
                self.forbid_duplicate("rule", &name, place(written), earlier);
                let (guard, operation) = (self.guard(parts), self.operation(operation, parts));
                let (origin, span) = (value(origin), Some(span));
                let operations = vec![operation];
                self.model.rules.push(Rule { name, guard, operations, origin, span });
            }
            Statement::Check { name: written, expect, origin, .. } => {
                let name = name.unwrap_or_default().to_owned();
                let earlier = self.outline.check_names.insert(name.clone(), place(written));
                self.forbid_duplicate("check", &name, place(written), earlier);
                let (guard, origin, span) = (self.guard(parts), value(origin), Some(span));
                self.model.checks.push(Check { name, guard, expect: *expect, origin, span });
            }
            Statement::Include(_) => {}
        }
    }

    /// Notes what a statement with a syntax error was going to define, to avoid further errors.
    pub fn broken_statement(&mut self) {
        if let [Token { kind: Kind::Let, .. }, rest @ ..] = self.phrase.tokens
            && let Some(name) = rest.iter().find(|token| token.kind.is_class())
        {
            let stand_in =
                Let { guard: GuardId::TRUE, label: Some(Vec::new()), span: None, used: true };
            self.outline.lets.insert(name.value(self.phrase.text).into_owned(), stand_in);
        }
    }

    fn declare(&mut self, classes: &[Token]) {
        self.outline.declares_classes = true;
        for token in classes {
            let class = self.model.classes.intern(&token.value(self.phrase.text));
            self.outline.class_mut(class).declared.get_or_insert(token.span(self.phrase.file));
        }
    }

    fn initial_tree(&mut self, parts: &Parts) {
        let span = self.phrase.span();
        if let Some(first) = self.outline.tree.replace(span) {
            let error = Diagnostic::new(Problem::SecondTree, span).related(first, "the first one");
            self.errors.push(error.help("put both under one root: `tree [] { [a] [b] };`"));
        }
        self.model.tree = self.tree(parts);
    }

    fn define(&mut self, token: Token, parts: &Parts) {
        let (name, span) = (token.value(self.phrase.text), token.span(self.phrase.file));
        let guard = self.guard(parts);
        let is_label = match parts.guards.last() {
            Some(GuardNode::Label(_)) => true,
            Some(GuardNode::Let(other)) => {
                let other = self.outline.lets.get(&*other.value(self.phrase.text));
                other.is_none_or(|other| other.label.is_some())
            }
            _ => false,
        };
        let label = super::print::classes_of_conjunction(self.model, guard).filter(|_| is_label);
        let definition = Let { guard, label, span: Some(span), used: false };
        let earlier = self.outline.lets.insert(name.to_string(), definition);
        self.forbid_duplicate("`let`", &name, span, earlier.and_then(|earlier| earlier.span));
        self.model.lets.push((name.into_owned(), guard));
    }

    fn forbid_duplicate(&mut self, kind: &'static str, name: &str, at: Span, first: Option<Span>) {
        if let Some(first) = first {
            let error = Diagnostic::new(Problem::DuplicateName { kind, name: shorten(name) }, at);
            self.errors.push(error.related(first, "the first one").help("give each its own name"));
        }
    }

    fn operation(&mut self, operation: &ast::Operation, parts: &Parts) -> Operation {
        match operation {
            ast::Operation::Add(label) => Operation::Add(self.label(label)),
            ast::Operation::Append => Operation::Append(self.tree(parts)),
            ast::Operation::Remove(label) => Operation::Remove(self.label(label)),
            ast::Operation::Delete => Operation::Delete,
        }
    }

    fn tree(&mut self, parts: &Parts) -> Tree {
        let Some((root, others)) = parts.nodes.split_first() else { return Tree::default() };
        let mut tree = Tree::leaf(self.label(&root.label));
        for node in others {
            tree.push(node.parent, self.label(&node.label));
        }
        tree
    }

    fn label(&mut self, items: &[LabelItem]) -> Label {
        self.label_classes(items, false).into_iter().collect()
    }

    fn label_classes(&mut self, items: &[LabelItem], tested: bool) -> Vec<ClassId> {
        let mut classes = Vec::with_capacity(items.len());
        for item in items {
            match *item {
                LabelItem::Class(token) => classes.push(self.class(token, tested)),
                LabelItem::Let(name) => self.splice(name, &mut classes),
            }
        }
        // Otherwise labels that each name the last one twice would double in length.
        if items.iter().any(|item| matches!(item, LabelItem::Let(_))) {
            let mut seen = FxHashSet::default();
            classes.retain(|&class| seen.insert(class));
        }
        classes
    }

    fn splice(&mut self, name: Token, classes: &mut Vec<ClassId>) {
        let Some(index) = self.find_let(name) else { return };
        let (span, definition) = (name.span(self.phrase.file), &self.outline.lets[index]);
        let Some(label) = &definition.label else {
            let problem = Problem::NotALabel(shorten(name.text(self.phrase.text)));
            let related = definition.span.map(|span| (span, "defined here"));
            let error = Diagnostic { related, ..Diagnostic::new(problem, span) };
            return self.errors.push(error.help("a label is written as in `let name = [a b];`"));
        };
        if self.outline.spliced > MAX_SPLICED_CLASSES {
            return;
        }
        classes.extend(label);
        self.outline.spliced += label.len();
        if self.outline.spliced > MAX_SPLICED_CLASSES {
            self.errors.push(Diagnostic::new(Problem::LabelsTooLarge, span));
        }
    }

    fn class(&mut self, token: Token, tested: bool) -> ClassId {
        let class = self.model.classes.intern(&token.value(self.phrase.text));
        let (places, span) = (self.outline.class_mut(class), token.span(self.phrase.file));
        // A guard that is only asked about is no part of the model.
        if self.phrase.tokens[0].kind.starts_statement() {
            places.used.get_or_insert(span);
        }
        if tested {
            places.tested.get_or_insert(span);
        }
        class
    }

    fn find_let(&mut self, token: Token) -> Option<usize> {
        let name = token.value(self.phrase.text);
        if let Some((index, _, definition)) = self.outline.lets.get_full_mut(&*name) {
            definition.used = true;
            return Some(index);
        }
        if self.errors.len() > super::reader::MAX_ERRORS {
            return None;
        }
        let written = shorten(token.text(self.phrase.text));
        let help = match nearest(&name, self.outline.lets.keys().map(String::as_str)) {
            Some(other) => format!("did you mean `${}`?", spelling::name(other)),
            None => format!("define it before its uses: `let {written} = …;`"),
        };
        let span = token.span(self.phrase.file);
        self.errors.push(Diagnostic::new(Problem::UndefinedLet(written), span).help(help));
        None
    }

    pub fn guard(&mut self, parts: &Parts) -> GuardId {
        let mut lowered = Vec::with_capacity(parts.guards.len());
        for node in &parts.guards {
            lowered.push(self.guard_node(node, &lowered));
        }
        for (node, bang, cancelled) in parts.negations() {
            let place = (cancelled, bang.span(self.phrase.file));
            let known = self.outline.negations.entry(lowered[node]).or_insert(place);
            if known.0 && !cancelled {
                *known = place;
            }
        }
        let guard = lowered.pop().unwrap_or(GuardId::TRUE);
        if self.depth(guard) > MAX_NESTING {
            let error = Diagnostic::new(Problem::TooDeep, self.phrase.span());
            self.errors.push(error.help("the guards that `let`s name count towards the depth"));
            return GuardId::TRUE;
        }
        guard
    }

    fn guard_node(&mut self, node: &GuardNode, lowered: &[GuardId]) -> GuardId {
        let operands = |operands: &[usize]| operands.iter().map(|&index| lowered[index]).collect();
        let guard = match *node {
            GuardNode::True => Guard::True,
            GuardNode::False => Guard::False,
            GuardNode::Class(token) => Guard::Class(self.class(token, true)),
            GuardNode::Label(ref items) => return self.label_guard(items),
            GuardNode::Let(name) => {
                return self.find_let(name).map_or(GuardId::TRUE, |at| self.outline.lets[at].guard);
            }
            GuardNode::Not(_, operand) => Guard::Not(lowered[operand]),
            GuardNode::Modal(token, operand) => match token.kind {
                Kind::Modality(modality) => Guard::Modal(modality, lowered[operand]),
                _ => unreachable!("the grammar takes only a modality here"),
            },
            GuardNode::And(ref indices) => Guard::And(operands(indices)),
            GuardNode::Or(ref indices) => Guard::Or(operands(indices)),
        };
        self.model.guards.intern(guard)
    }

    fn label_guard(&mut self, items: &[LabelItem]) -> GuardId {
        let classes = self.label_classes(items, true);
        let guards = &mut self.model.guards;
        let tests: Box<[GuardId]> = classes.into_iter().map(|class| guards.class(class)).collect();
        match tests[..] {
            [] => GuardId::TRUE,
            [only] => only,
            _ => guards.intern(Guard::And(tests)),
        }
    }

    fn depth(&mut self, guard: GuardId) -> usize {
        let depths = &mut self.outline.depths;
        for next in depths.len()..=guard.index() {
            let operands = self.model.guards[GuardId(next as u32)].operands();
            let depth = operands.iter().map(|operand| depths[operand.index()] + 1).max();
            depths.push(depth.unwrap_or(0));
        }
        depths[guard.index()]
    }
}

/// The error for a class that is written at `span`, but in no `classes` statement.
pub fn undeclared(model: &Model, outline: &Outline, class: ClassId, span: Span) -> Diagnostic {
    let name = model.classes.name(class);
    let written = shorten(&spelling::class_in_label(name));
    let declared = model.classes.ids().filter(|&other| outline.class(other).declared.is_some());
    let help = match spelling::suggest_class(name, declared.map(|id| model.classes.name(id))) {
        _ if outline.lets.contains_key(name) => format!("did you mean `${written}`?"),
        Some(suggestion) => suggestion,
        None => format!("declare it: `classes {written};`"),
    };
    Diagnostic::new(Problem::UndeclaredClass(written), span).help(help)
}
