//! Builds a simple system outward from what is asked, which slices away the rest.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::{
    Effect, Formula, FormulaId, Goal, Meaning, Positive, Reduction, Scope, SimpleRule, System,
};
use crate::model::{ClassId, Label, Model, Query, Rule, Tree};

impl System {
    /// The system for one goal, and its target class.
    pub fn for_goal(model: &Model, positive: &mut Positive, goal: Goal) -> (Self, ClassId) {
        let unsliced = positive.reduction() == Reduction::Unsliced;
        let mut builder = Builder::new(model, positive);
        if unsliced {
            builder.keep_every_class();
        }
        let target = match goal {
            Goal::Here(query) => builder.lower(query),
            Goal::Anywhere(query) => {
                let here = builder.lower(query);
                builder.positive.formulas.make(Formula::Below(here))
            }
            Goal::Class(class) => builder.positive.formulas.make(Formula::Class(class)),
        };
        let target = builder.class_for(target);
        (builder.finish(), target)
    }

    /// The system of all the rules, on whose result any formula can be evaluated. The model's
    /// classes keep their numbers.
    pub fn of_rules(model: &Model, positive: &mut Positive) -> Self {
        let mut builder = Builder::new(model, positive);
        builder.keep_every_class();
        for rule in &model.rules {
            builder.classes.extend(rule.removed().classes().iter().copied().map(Meaning::Removed));
        }
        builder.finish()
    }
}

type Condition = (Scope, Label);

struct Builder<'a> {
    model: &'a Model,
    positive: &'a mut Positive,
    classes: IndexSet<Meaning, FxBuildHasher>,
    helpers: Vec<SimpleRule>,
    /// For each rule of the model whose change of classes is kept, the conditions for it.
    changes: Vec<Option<Vec<Condition>>>,
    approximate: bool,
}

impl<'a> Builder<'a> {
    fn new(model: &'a Model, positive: &'a mut Positive) -> Self {
        let (classes, changes) = (IndexSet::default(), vec![None; model.rules.len()]);
        Self { model, positive, classes, helpers: Vec::new(), changes, approximate: false }
    }

    fn keep_every_class(&mut self) {
        self.classes.extend(self.model.classes.ids().map(Meaning::Class));
    }

    fn lower(&mut self, query: Query) -> FormulaId {
        let lowered = self.positive.query(self.model, query);
        self.approximate |= lowered.approximate;
        lowered.formula
    }

    fn class_for(&mut self, formula: FormulaId) -> ClassId {
        let meaning = match self.positive.formulas[formula] {
            Formula::Class(class) => Meaning::Class(class),
            Formula::Absent(class) => Meaning::Absent(class),
            Formula::Root => Meaning::Root,
            _ => Meaning::Subformula(formula),
        };
        ClassId(self.classes.insert_full(meaning).0 as u32)
    }

    /// Classes that are all present exactly when `formula` holds.
    fn conjuncts(&mut self, formula: FormulaId) -> Label {
        match self.positive.formulas[formula].clone() {
            Formula::True => Label::default(),
            Formula::And(operands) => operands.iter().map(|&part| self.class_for(part)).collect(),
            _ => Label::from_iter([self.class_for(formula)]),
        }
    }

    fn condition(&mut self, formula: FormulaId) -> Condition {
        match self.positive.formulas[formula] {
            Formula::Parent(operand) => (Scope::Parent, self.conjuncts(operand)),
            Formula::Child(operand) => (Scope::Child, self.conjuncts(operand)),
            _ => (Scope::Here, self.conjuncts(formula)),
        }
    }

    /// Conditions of which one holds exactly when `formula` does.
    fn alternatives(&mut self, formula: FormulaId) -> Vec<Condition> {
        match self.positive.formulas[formula].clone() {
            Formula::False => Vec::new(),
            Formula::Or(operands) => operands.iter().map(|&part| self.condition(part)).collect(),
            _ => vec![self.condition(formula)],
        }
    }

    fn define_subformula(&mut self, class: ClassId, formula: FormulaId) {
        let itself = Label::from_iter([class]);
        let conditions = match self.positive.formulas[formula] {
            Formula::Above(operand) => {
                [self.alternatives(operand), vec![(Scope::Parent, itself.clone())]].concat()
            }
            Formula::Below(operand) => {
                [self.alternatives(operand), vec![(Scope::Child, itself.clone())]].concat()
            }
            Formula::AllAbove(operand) => {
                let here = self.conjuncts(operand);
                let bases = [Formula::Root, Formula::Parent(formula)].map(|base| {
                    let base = self.positive.formulas.make(base);
                    (Scope::Here, here.union(&self.conjuncts(base)))
                });
                bases.into()
            }
            _ => self.alternatives(formula),
        };
        self.helpers.extend(conditions.into_iter().map(|(scope, needs)| SimpleRule {
            scope,
            needs,
            effect: Effect::Add(itself.clone()),
            source: None,
        }));
    }

    /// The guard of a rule that is kept. Its removals are ignored, so a trade becomes a gift.
    fn lower_rule(&mut self, index: usize) -> FormulaId {
        let guard = self.lower(Query::Rule(index));
        self.approximate |= guard != FormulaId::FALSE && self.model.rules[index].trades();
        guard
    }

    fn keep_change(&mut self, index: usize) {
        if self.changes[index].is_some() {
            return;
        }
        let guard = self.lower_rule(index);
        let adds_one = self.model.rules[index].added().classes().len() == 1;
        self.changes[index] = Some(match adds_one || guard == FormulaId::FALSE {
            true => self.alternatives(guard),
            false => vec![self.condition(guard)],
        });
    }

    /// What a node needs for the rule to append to it, if the rule ever does.
    fn keep_appends(&mut self, index: usize) -> Option<Label> {
        self.model.rules[index].appended().next()?;
        let guard = self.lower_rule(index);
        (guard != FormulaId::FALSE).then(|| self.conjuncts(guard))
    }

    /// Keeps whatever can give `class` to a node.
    fn define(&mut self, class: ClassId) {
        let rules = match self.classes[class.index()] {
            Meaning::Subformula(formula) => return self.define_subformula(class, formula),
            Meaning::Root => return,
            Meaning::Class(class) => self.positive.class_use(class).map(|used| &used.added_by),
            Meaning::Absent(class) | Meaning::Removed(class) => {
                self.positive.class_use(class).map(|used| &used.removed_by)
            }
        };
        for rule in rules.cloned().unwrap_or_default() {
            self.keep_change(rule);
        }
    }

    fn finish(mut self) -> System {
        // Any new node may matter, whatever its classes: `<down> true` needs none.
        let appends: Vec<_> = (0..self.model.rules.len()).map(|it| self.keep_appends(it)).collect();
        let mut defined = 0;
        while defined < self.classes.len() {
            self.define(ClassId(defined as u32));
            defined += 1;
        }

        let labels = Relabelling::new(self.model, &self.classes);
        let mut rules = self.helpers;
        for (index, (changes, appends)) in self.changes.into_iter().zip(appends).enumerate() {
            let (rule, source) = (&self.model.rules[index], Some(index));
            for (scope, needs) in changes.into_iter().flatten() {
                let effect = Effect::Add(labels.change(rule));
                rules.push(SimpleRule { scope, needs, effect, source });
            }
            let Some(needs) = appends else { continue };
            rules.extend(rule.appended().enumerate().map(|(position, tree)| SimpleRule {
                scope: Scope::Here,
                needs: needs.clone(),
                effect: Effect::Append { tree: labels.tree(tree, None), position },
                source,
            }));
        }
        let tree = labels.tree(&self.model.tree, labels.find(Meaning::Root));
        let classes = self.classes.iter().copied().collect();
        System { classes, tree, rules, approximate: self.approximate }
    }
}

/// Rewrites the model's labels in the system's classes.
struct Relabelling<'a> {
    classes: &'a IndexSet<Meaning, FxBuildHasher>,
    /// By the model's class.
    present: Vec<Option<ClassId>>,
    /// Pairs of a class of the model and its complement.
    complements: Vec<(ClassId, ClassId)>,
}

impl<'a> Relabelling<'a> {
    fn new(model: &Model, classes: &'a IndexSet<Meaning, FxBuildHasher>) -> Self {
        let mut present = vec![None; model.classes.len()];
        let mut complements = Vec::new();
        for (class, meaning) in (0..).map(ClassId).zip(classes) {
            match *meaning {
                Meaning::Class(original) => present[original.index()] = Some(class),
                Meaning::Absent(original) => complements.push((original, class)),
                _ => {}
            }
        }
        Self { classes, present, complements }
    }

    fn find(&self, meaning: Meaning) -> Option<ClassId> {
        self.classes.get_index_of(&meaning).map(|index| ClassId(index as u32))
    }

    fn kept(&self, label: &Label) -> impl Iterator<Item = ClassId> {
        label.classes().iter().filter_map(|class| self.present[class.index()])
    }

    fn tree(&self, tree: &Tree, at_root: Option<ClassId>) -> Tree {
        tree.map(|node, label| {
            let absent = self.complements.iter().filter(|(class, _)| !label.contains(*class));
            let absent = absent.map(|&(_, complement)| complement);
            self.kept(label).chain(absent).chain(at_root.filter(|_| node == 0)).collect()
        })
    }

    /// What the rule adds to its node, and the marks of what it removes.
    fn change(&self, rule: &Rule) -> Label {
        let (added, removed) = (rule.added(), rule.removed());
        let marks = |&class| [Meaning::Absent(class), Meaning::Removed(class)];
        let marks = removed.classes().iter().flat_map(marks).filter_map(|mark| self.find(mark));
        self.kept(&added).chain(marks).collect()
    }
}
