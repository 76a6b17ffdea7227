//! Expands the guards, labels and trees of a statement into a model's own.
//!
//! ```text
//! (any i in 0..2: [bit(i + 1)] -> <all down> a)
//!
//! !"bit(1)" | !<down> !a   |   !"bit(2)" | !<down> !a
//! ```

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::ast::{Extent, GuardNode, Indexed, LabelItem, Number, TreeItem};
use super::diagnostic::{Diagnostic, MAX_ERRORS, Problem};
use super::expander::Expander;
use super::outline::{Definition, Meaning, Outline, Template};
use super::print::classes_of_conjunction;
use super::spelling::{self, nearest, shorten};
use super::token::Token;
use super::value::Value;
use crate::files::limits::{MAX_NESTING, MAX_SPLICED_CLASSES};
use crate::model::{ClassId, Guard, GuardId, Label, Model, Span, Tree};

impl Expander<'_> {
    pub fn declare(&mut self, written: &Indexed) {
        let span = written.span(self.file);
        let names = self.spell_out(&written.token.value(self.text), written, true);
        for name in names.unwrap_or_default() {
            let class = self.model.classes.intern(&name);
            self.outline.class_mut(class).declared.get_or_insert(span);
        }
    }

    /// Appends the classes that `base` and `written`'s indexes spell.
    fn classes(&mut self, base: &str, written: &Indexed, place: Place, classes: &mut Vec<ClassId>) {
        let span = written.span(self.file);
        if written.indexes.is_empty() {
            return classes.push(self.class(base, span, place));
        }
        let names = self.spell_out(base, written, place != Place::Guard).unwrap_or_default();
        classes.extend(names.iter().map(|name| self.class(name, span, place)));
    }

    fn class(&mut self, name: &str, span: Span, place: Place) -> ClassId {
        let class = self.model.classes.intern(name);
        let known = self.outline.class(class);
        let is_undeclared = self.outline.declares_classes && known.declared.is_none();
        if self.context.is_question {
            if is_undeclared && self.errors.len() < MAX_ERRORS {
                self.report(undeclared(self.model, self.outline, class, span));
            }
        } else if known.used.is_none() {
            self.outline.class_mut(class).used = Some(span);
            if is_undeclared && let Some(variables) = self.variables.describe() {
                self.outline.first_uses.insert(class, variables);
            }
        }
        if place != Place::Tree {
            self.outline.class_mut(class).tested.get_or_insert(span);
        }
        class
    }

    /// The class that `$name` starts with, if the name is a variable's.
    fn variable(&mut self, written: &Indexed) -> Option<String> {
        let value = self.variables.get(&written.token.value(self.text))?.to_string();
        let fits = self.charge(1, value.len(), written.span(self.file));
        Some(if fits { value } else { String::new() })
    }

    pub fn label(&mut self, items: &[LabelItem]) -> Label {
        self.label_classes(items, Place::Tree).into_iter().collect()
    }

    fn label_classes(&mut self, items: &[LabelItem], place: Place) -> Vec<ClassId> {
        let mut classes = Vec::with_capacity(items.len());
        for item in items {
            match item {
                LabelItem::Class(written) => {
                    self.classes(&written.token.value(self.text), written, place, &mut classes);
                }
                LabelItem::Named(written) => match self.variable(written) {
                    Some(base) => self.classes(&base, written, place, &mut classes),
                    None => self.splice(written, &mut classes),
                },
            }
        }
        // Otherwise labels that each name the last one twice would double in length.
        if items.iter().any(|item| matches!(item, LabelItem::Named(_))) {
            let mut seen = FxHashSet::default();
            classes.retain(|&class| seen.insert(class));
        }
        classes
    }

    fn splice(&mut self, written: &Indexed, classes: &mut Vec<ClassId>) {
        let span = written.token.span(self.file);
        let Some(position) = self.find_let(written.token) else { return };
        for meaning in self.meanings(position, written, true) {
            let Some(label) = meaning.label else {
                let problem = Problem::NotALabel(shorten(written.token.text(self.text)));
                let related = self.outline.lets[position].span.map(|span| (span, "defined here"));
                let error = Diagnostic { related, ..Diagnostic::new(problem, span) };
                return self.report(error.help("a label is written as in `let name = [a b];`"));
            };
            if self.outline.spliced > MAX_SPLICED_CLASSES {
                return;
            }
            classes.extend(&*label);
            self.outline.spliced += label.len();
            if self.outline.spliced > MAX_SPLICED_CLASSES {
                self.report(Diagnostic::new(Problem::LabelsTooLarge, span));
            }
        }
    }

    /// The position of the `let` that a name refers to.
    pub fn find_let(&mut self, token: Token) -> Option<usize> {
        let name = token.value(self.text);
        if let Some((position, _, definition)) = self.outline.lets.get_full_mut(&*name) {
            definition.used = true;
            return Some(position);
        }
        if self.errors.len() > MAX_ERRORS {
            return None;
        }
        let written = shorten(token.text(self.text));
        let error = Diagnostic::new(Problem::UndefinedLet(written.clone()), token.span(self.file));
        let variables = self.variables.0.iter().map(|(name, _)| &**name);
        let error = match nearest(&name, variables.chain(self.outline.lets.keys().map(|n| &**n))) {
            _ if self.outline.constants.contains_key(&*name) => {
                error.help(format!("a constant is written bare, as in `id({written})`"))
            }
            Some(other) => {
                let other = spelling::name(other);
                error.suggest(&other).help(format!("did you mean `${other}`?"))
            }
            None => error.help(format!("define it before its uses: `let {written} = …;`")),
        };
        self.report(error);
        None
    }

    /// What a `let` means with each choice of the arguments that are written.
    fn meanings(&mut self, position: usize, written: &Indexed, ranges: bool) -> Vec<Meaning> {
        let (span, given) = (written.span(self.file), written.indexes.len());
        let takes = match &self.outline.lets[position].definition {
            Definition::Broken => return Vec::new(),
            Definition::Plain(meaning) if given == 0 => return vec![meaning.clone()],
            Definition::Plain(_) => 0,
            Definition::Template(template, _) => template.parameters.len(),
        };
        if takes != given {
            let name = shorten(written.token.text(self.text));
            let related = self.outline.lets[position].span.map(|span| (span, "defined here"));
            let error = Diagnostic::new(Problem::Arguments { name, takes, given }, span);
            self.report(Diagnostic { related, ..error });
            return Vec::new();
        }
        let mut choices = vec![Vec::new()];
        for index in &written.indexes {
            let Some(values) = self.index(index, ranges) else { return Vec::new() };
            let copies = values.len().saturating_mul(choices.len() as u64);
            if !self.charge(copies, span.end - span.start, span) {
                return Vec::new();
            }
            let choices_so_far = std::mem::take(&mut choices);
            for choice in &choices_so_far {
                choices.extend(values.iter().map(|value| [&choice[..], &[value]].concat()));
            }
        }
        choices.into_iter().map_while(|choice| self.instance(position, choice, span)).collect()
    }

    fn instance(&mut self, position: usize, arguments: Vec<Value>, span: Span) -> Option<Meaning> {
        let Definition::Template(template, known) = &self.outline.lets[position].definition else {
            return None;
        };
        if let Some(meaning) = known.get(&arguments) {
            return Some(meaning.clone());
        }
        let template = template.clone();
        let Template { source, span: whole, parameters, body, variables, .. } = &*template;
        (self.may_nest(span) && self.charge(1, whole.end - whole.start, span)).then_some(())?;
        let mut variables = variables.clone();
        variables.0.extend(parameters.iter().cloned().zip(arguments.iter().cloned()));
        let known_errors = self.errors.len();
        let context = self.context.inside(&template, span);
        let mut inner = Expander {
            model: self.model,
            outline: self.outline,
            errors: self.errors,
            budget: self.budget,
            file: whole.file,
            text: &source.text,
            variables: &mut variables,
            context,
        };
        let meaning = Some(inner.meaning(body)).filter(|_| self.errors.len() == known_errors)?;
        // A statement that uses it later must still count as using its classes.
        if !self.context.is_question
            && let Definition::Template(_, known) = &mut self.outline.lets[position].definition
        {
            known.insert(arguments, meaning.clone());
        }
        Some(meaning)
    }

    pub fn meaning(&mut self, nodes: &[GuardNode]) -> Meaning {
        if let [GuardNode::Named(written)] = nodes {
            return self.named(written);
        }
        let guard = self.nodes(nodes);
        let label = match nodes {
            [GuardNode::Label(_)] => classes_of_conjunction(self.model, guard).map(Arc::from),
            _ => None,
        };
        Meaning { guard, label }
    }

    fn named(&mut self, written: &Indexed) -> Meaning {
        if let Some(base) = self.variable(written) {
            let mut classes = Vec::new();
            self.classes(&base, written, Place::Guard, &mut classes);
            return Meaning { guard: self.conjunction(&classes), label: Some(classes.into()) };
        }
        let position = self.find_let(written.token);
        let meaning = position.and_then(|position| self.meanings(position, written, false).pop());
        meaning.unwrap_or_else(Meaning::harmless)
    }

    /// The whole guard of the phrase at `span`.
    pub fn guard(&mut self, nodes: &[GuardNode], span: Span) -> Meaning {
        if !self.fits(|this| this.rehearse(nodes)) {
            return Meaning::harmless();
        }
        let meaning = self.meaning(nodes);
        let depths = &mut self.outline.depths;
        for next in depths.len()..=meaning.guard.index() {
            let operands = self.model.guards[GuardId(next as u32)].operands();
            let depth = operands.iter().map(|operand| depths[operand.index()] + 1).max();
            depths.push(depth.unwrap_or(0));
        }
        if depths[meaning.guard.index()] <= MAX_NESTING {
            return meaning;
        }
        let error = Diagnostic::new(Problem::TooDeep, span);
        self.report(error.help("the guards that `let`s name count towards the depth"));
        Meaning::harmless()
    }

    fn rehearse(&mut self, mut nodes: &[GuardNode]) {
        while let Some(node) = nodes.split_off_first() {
            if let GuardNode::Quantifier { range, body: extent, .. } = node {
                let body = &nodes[..extent.items];
                nodes = &nodes[extent.items..];
                self.repeat(range, extent.bytes, |this| this.rehearse(body));
            }
        }
    }

    fn nodes(&mut self, mut nodes: &[GuardNode]) -> GuardId {
        let mut stack: Vec<GuardId> = Vec::new();
        while let Some(node) = nodes.split_off_first() {
            let mut operand = || stack.pop().unwrap_or(GuardId::TRUE);
            let guard = match node {
                GuardNode::True => GuardId::TRUE,
                GuardNode::False => GuardId::FALSE,
                GuardNode::Class(written) => {
                    let name = self.name(written);
                    let class = self.class(&name, written.span(self.file), Place::Guard);
                    self.model.guards.class(class)
                }
                GuardNode::Label(items) => {
                    let classes = self.label_classes(items, Place::LabelInGuard);
                    self.conjunction(&classes)
                }
                GuardNode::Named(written) => self.named(written).guard,
                GuardNode::Not(token) => self.negation(*token, Guard::Not(operand())),
                GuardNode::Modal(modality) => {
                    self.model.guards.intern(Guard::Modal(*modality, operand()))
                }
                GuardNode::Universal(token, modality) => {
                    let fails = self.model.guards.intern(Guard::Not(operand()));
                    let somewhere = self.model.guards.intern(Guard::Modal(*modality, fails));
                    self.negation(*token, Guard::Not(somewhere))
                }
                GuardNode::AtLeast(token, count) => self.at_least(*token, count, operand()),
                GuardNode::And(count) => self.join(true, stack.split_off(stack.len() - count)),
                GuardNode::Or(count) => self.join(false, stack.split_off(stack.len() - count)),
                GuardNode::Quantifier { all, range, body: extent } => {
                    let (body, mut instances) = (&nodes[..extent.items], Vec::new());
                    nodes = &nodes[extent.items..];
                    self.repeat(range, extent.bytes, |this| instances.push(this.nodes(body)));
                    self.join(*all, instances)
                }
            };
            stack.push(guard);
        }
        stack.pop().unwrap_or(GuardId::TRUE)
    }

    fn negation(&mut self, token: Token, guard: Guard) -> GuardId {
        let guard = self.model.guards.intern(guard);
        self.outline.negations.entry(guard).or_insert(token.span(self.file));
        guard
    }

    fn at_least(&mut self, token: Token, count: &Number, operand: GuardId) -> GuardId {
        match self.number(count).map(u32::try_from) {
            Some(Ok(count @ 2..)) => self.negation(token, Guard::AtLeast(count, operand)),
            Some(Ok(count)) => self.model.guards.at_least(count, operand),
            Some(Err(_)) => {
                self.report(Diagnostic::new(Problem::Overflow, count.span(self.file)));
                GuardId::TRUE
            }
            None => GuardId::TRUE,
        }
    }

    fn conjunction(&mut self, classes: &[ClassId]) -> GuardId {
        let tests = classes.iter().map(|&class| self.model.guards.class(class)).collect();
        self.join(true, tests)
    }

    /// Keeps the operands as they are written, so that the guard prints the same.
    fn join(&mut self, all: bool, operands: Vec<GuardId>) -> GuardId {
        match operands[..] {
            [] if all => GuardId::TRUE,
            [] => GuardId::FALSE,
            [only] => only,
            _ if all => self.model.guards.intern(Guard::And(operands.into())),
            _ => self.model.guards.intern(Guard::Or(operands.into())),
        }
    }

    /// The tree whose root is the first of `items`.
    pub fn tree(&mut self, items: &[(TreeItem, Extent)]) -> Tree {
        let [(TreeItem::Node(root), extent), rest @ ..] = items else { return Tree::default() };
        let mut tree = Tree::leaf(self.label(root));
        self.children(&mut tree, 0, &rest[..extent.items]);
        tree
    }

    fn children(&mut self, tree: &mut Tree, parent: usize, mut items: &[(TreeItem, Extent)]) {
        // The nodes whose children are being read, each with how many items follow its last.
        let mut open: Vec<(usize, usize)> = Vec::new();
        while let Some((item, extent)) = items.split_off_first() {
            while open.pop_if(|&mut (_, after)| items.len() < after).is_some() {}
            let parent = open.last().map_or(parent, |&(node, _)| node);
            match item {
                TreeItem::Node(label) => {
                    open.push((tree.push(parent, self.label(label)), items.len() - extent.items));
                }
                TreeItem::Loop(range) => {
                    let body = &items[..extent.items];
                    items = &items[extent.items..];
                    self.repeat(range, extent.bytes, |this| this.children(tree, parent, body));
                }
            }
        }
    }
}

/// Where a class is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// In the label of a node or an operation.
    Tree,
    LabelInGuard,
    Guard,
}

/// The error for a class that is written at `span`, but in no `classes` statement.
pub fn undeclared(model: &Model, outline: &Outline, class: ClassId, span: Span) -> Diagnostic {
    let name = model.classes.name(class);
    let written = shorten(&spelling::shown(name, spelling::class_in_label));
    let declared = model.classes.ids().filter(|&other| outline.class(other).declared.is_some());
    let mut error = Diagnostic::new(Problem::UndeclaredClass(written.clone()), span);
    error.variables = outline.first_uses.get(&class).cloned();
    match spelling::suggest_class(name, declared.map(|id| model.classes.name(id))) {
        _ if outline.lets.contains_key(name) => error.suggest(&format!("${written}")),
        Some(suggestion) => error.advise(suggestion),
        None => error.help(format!("declare it: `classes {written};`")),
    }
}
