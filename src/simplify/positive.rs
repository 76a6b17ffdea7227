//! Pushes `!` inward, so that each guard becomes a formula that holds wherever the guard does.

use smallvec::{SmallVec, smallvec};

use super::{Formula, FormulaId, Formulas, Reduction};
use crate::model::{
    ClassId, Direction, Guard, GuardId, Label, Modality, Model, Query, Steps, Tree,
};

/// The formula for a guard.
#[derive(Clone, Copy, Debug)]
pub struct Lowered {
    pub formula: FormulaId,
    /// The formula may hold where the guard does not.
    pub approximate: bool,
}

/// Where a class comes from, and what takes it away.
#[derive(Clone, Debug, Default)]
pub(super) struct ClassUse {
    born: bool,
    pub added_by: Vec<usize>,
    pub removed_by: Vec<usize>,
}

/// The guards of one model as formulas, lowered on demand. The model may gain guards and classes
/// between calls, but its tree and rules must stay as they were.
#[derive(Clone, Debug)]
pub struct Positive {
    pub formulas: Formulas,
    /// By guard: the guard itself, then its negation.
    lowered: Vec<[Option<Lowered>; 2]>,
    uses: Vec<ClassUse>,
    reduction: Reduction,
}

impl Positive {
    pub fn new(model: &Model, reduction: Reduction) -> Self {
        let mut uses = vec![ClassUse::default(); model.classes.len()];
        let note_births = |uses: &mut [ClassUse], tree: &Tree| {
            for class in tree.labels().iter().flat_map(Label::classes) {
                uses[class.index()].born = true;
            }
        };
        note_births(&mut uses, &model.tree);
        for (index, rule) in model.rules.iter().enumerate() {
            rule.appended().for_each(|tree| note_births(&mut uses, tree));
            rule.added().classes().iter().for_each(|c| uses[c.index()].added_by.push(index));
            rule.removed().classes().iter().for_each(|c| uses[c.index()].removed_by.push(index));
        }
        Self { formulas: Formulas::default(), lowered: Vec::new(), uses, reduction }
    }

    pub fn query(&mut self, model: &Model, query: Query) -> Lowered {
        let rule = match query {
            Query::Guard(guard) => return self.guard(model, guard),
            Query::Rule(rule) => &model.rules[rule],
        };
        let mut lowered = self.guard(model, rule.guard);
        if rule.deletes() {
            let has_parent = self.formulas.make(Formula::Parent(FormulaId::TRUE));
            lowered.formula =
                self.formulas.make(Formula::And(smallvec![lowered.formula, has_parent]));
        }
        lowered
    }

    pub(super) fn class_use(&self, class: ClassId) -> Option<&ClassUse> {
        self.uses.get(class.index())
    }

    pub(super) fn reduction(&self) -> Reduction {
        self.reduction
    }

    fn guard(&mut self, model: &Model, guard: GuardId) -> Lowered {
        const NEVER: Lowered = Lowered { formula: FormulaId::FALSE, approximate: false };
        if let Some([Some(lowered), _]) = self.lowered.get(guard.index()) {
            return *lowered;
        }
        if self.needs_dead_class(model, guard) {
            return NEVER;
        }
        self.lowered.resize(model.guards.len(), [None; 2]);
        let mut pending: SmallVec<[_; 16]> = smallvec![(guard, false)];
        while let Some(&(id, negated)) = pending.last() {
            if self.lowered[id.index()][usize::from(negated)].is_some() {
                pending.pop();
                continue;
            }
            let guard = &model.guards[id];
            let inner = negated != matches!(guard, Guard::Not(_));
            let waiting = pending.len();
            let mut operands = SmallVec::<[Lowered; 8]>::new();
            for &operand in guard.operands().iter().rev() {
                match self.lowered[operand.index()][usize::from(inner)] {
                    Some(lowered) => operands.push(lowered),
                    None => pending.push((operand, inner)),
                }
            }
            if pending.len() == waiting {
                let lowered = self.combine(guard, negated, &operands);
                self.lowered[id.index()][usize::from(negated)] = Some(lowered);
            }
        }
        self.lowered[guard.index()][0].unwrap_or(NEVER)
    }

    /// Settles most selectors of a page before any of their parts is lowered.
    fn needs_dead_class(&self, model: &Model, guard: GuardId) -> bool {
        let is_dead = |&g: &GuardId| matches!(model.guards[g], Guard::Class(c) if self.is_dead(c));
        match &model.guards[guard] {
            Guard::And(operands) => operands.iter().any(is_dead),
            _ => is_dead(&guard),
        }
    }

    fn is_dead(&self, class: ClassId) -> bool {
        self.reduction == Reduction::Sliced
            && self.class_use(class).is_none_or(|used| !used.born && used.added_by.is_empty())
    }

    fn changes(&self, class: ClassId) -> bool {
        self.class_use(class)
            .is_some_and(|used| !used.added_by.is_empty() || !used.removed_by.is_empty())
    }

    /// Lowers `guard`, or its negation, given its lowered operands.
    fn combine(&mut self, guard: &Guard, negated: bool, operands: &[Lowered]) -> Lowered {
        let constant = |value: bool| if value != negated { Formula::True } else { Formula::False };
        let formulas = operands.iter().map(|operand| operand.formula);
        let mut approximate = operands.iter().any(|operand| operand.approximate);
        let formula = match *guard {
            Guard::Not(_) => return operands[0],
            Guard::True => constant(true),
            Guard::False => constant(false),
            Guard::Class(class) if self.is_dead(class) => constant(false),
            Guard::Class(class) if negated => {
                approximate = self.changes(class);
                Formula::Absent(class)
            }
            Guard::Class(class) => Formula::Class(class),
            Guard::And(_) if negated => Formula::Or(formulas.collect()),
            Guard::Or(_) if negated => Formula::And(formulas.collect()),
            Guard::And(_) => Formula::And(formulas.collect()),
            Guard::Or(_) => Formula::Or(formulas.collect()),
            Guard::AtLeast(..) => {
                approximate = true;
                if negated { Formula::True } else { Formula::Child(operands[0].formula) }
            }
            Guard::Modal(modality, _) if negated => {
                let operand = operands[0].formula;
                approximate |= modality.direction == Direction::Down && operand != FormulaId::TRUE;
                self.everywhere(modality, operand)
            }
            Guard::Modal(modality, _) => self.somewhere(modality, operands[0].formula),
        };
        let formula = self.formulas.make(formula);
        Lowered { formula, approximate: approximate && formula != FormulaId::FALSE }
    }

    fn somewhere(&mut self, modality: Modality, operand: FormulaId) -> Formula {
        let (one, any): (fn(_) -> _, fn(_) -> _) = match modality.direction {
            Direction::Up => (Formula::Parent, Formula::Above),
            Direction::Down => (Formula::Child, Formula::Below),
        };
        match modality.steps {
            Steps::One => one(operand),
            Steps::ZeroOrMore => any(operand),
            Steps::OneOrMore => one(self.formulas.make(any(operand))),
        }
    }

    /// A formula that holds if `operand` does at every node that `modality` leads to. Nothing is
    /// asked of children, since they may not be there yet, or any more.
    fn everywhere(&mut self, modality: Modality, operand: FormulaId) -> Formula {
        let at_parent = match (modality.direction, modality.steps) {
            (Direction::Down, Steps::ZeroOrMore) => return Formula::And(smallvec![operand]),
            (Direction::Down, _) => return Formula::True,
            (Direction::Up, Steps::ZeroOrMore) => return Formula::AllAbove(operand),
            (Direction::Up, Steps::OneOrMore) => self.formulas.make(Formula::AllAbove(operand)),
            (Direction::Up, Steps::One) => operand,
        };
        if at_parent == FormulaId::TRUE {
            return Formula::True;
        }
        let root = self.formulas.make(Formula::Root);
        Formula::Or(smallvec![root, self.formulas.make(Formula::Parent(at_parent))])
    }
}
