//! Guards without negation, hash-consed.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;

use crate::model::ClassId;

/// A formula, as its position in [`Formulas`]. Operands come before the formula that uses them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FormulaId(pub u32);

impl FormulaId {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

type Operands = SmallVec<[FormulaId; 4]>;

/// A property of a node that stays true as the tree grows.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Formula {
    True,
    False,
    Class(ClassId),
    /// The node was born without the class, or a rule removed it.
    Absent(ClassId),
    Root,
    And(Operands),
    Or(Operands),
    Parent(FormulaId),
    Child(FormulaId),
    /// At the node or some ancestor.
    Above(FormulaId),
    /// At the node or some descendant.
    Below(FormulaId),
    /// At the node and every ancestor.
    AllAbove(FormulaId),
}

impl Formula {
    pub fn operands(&self) -> &[FormulaId] {
        match self {
            Self::True | Self::False | Self::Class(_) | Self::Absent(_) | Self::Root => &[],
            Self::And(operands) | Self::Or(operands) => operands,
            Self::Parent(operand)
            | Self::Child(operand)
            | Self::Above(operand)
            | Self::Below(operand)
            | Self::AllAbove(operand) => std::slice::from_ref(operand),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Formulas(IndexSet<Formula, FxBuildHasher>);

impl Default for Formulas {
    fn default() -> Self {
        Self([Formula::True, Formula::False].into_iter().collect())
    }
}

impl std::ops::Index<FormulaId> for Formulas {
    type Output = Formula;

    #[inline]
    fn index(&self, formula: FormulaId) -> &Formula {
        &self.0[formula.index()]
    }
}

impl Formulas {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Interns a formula, folding constants.
    pub fn make(&mut self, formula: Formula) -> FormulaId {
        use Formula::{Above, AllAbove, And, Below, Child, Or, Parent};
        match formula {
            And(operands) if self.contradict(&operands) => FormulaId::FALSE,
            And(operands) => self.join(operands, FormulaId::TRUE, FormulaId::FALSE, And),
            Or(operands) => self.join(operands, FormulaId::FALSE, FormulaId::TRUE, Or),
            Parent(FormulaId::FALSE) | Child(FormulaId::FALSE) => FormulaId::FALSE,
            Child(operand) => self.child(operand),
            Above(operand) | Below(operand) | AllAbove(operand) if operand <= FormulaId::FALSE => {
                operand
            }
            _ => self.intern(formula),
        }
    }

    /// The formulas `roots` and all their parts, operands first.
    pub fn parts(&self, roots: &[FormulaId]) -> Vec<FormulaId> {
        let mut seen = FxHashSet::default();
        let mut parts: Vec<_> = roots.iter().copied().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            parts.extend(self[part].operands().iter().filter(|&&operand| seen.insert(operand)));
            next += 1;
        }
        parts.sort_unstable();
        parts
    }

    fn intern(&mut self, formula: Formula) -> FormulaId {
        FormulaId(self.0.insert_full(formula).0 as u32)
    }

    /// What a child asks of its parent is asked of the node itself: `<down> (a & <up> b)` is
    /// `b & <down> a`. Sibling selectors then look up along one path only.
    fn child(&mut self, operand: FormulaId) -> FormulaId {
        let conjuncts = match &self[operand] {
            Formula::And(operands) => &operands[..],
            _ => std::slice::from_ref(&operand),
        };
        let (mut here, mut at_child) = (Operands::new(), Operands::new());
        for &conjunct in conjuncts {
            match self[conjunct] {
                Formula::Parent(inner) => here.push(inner),
                _ => at_child.push(conjunct),
            }
        }
        let at_child = if here.is_empty() { operand } else { self.make(Formula::And(at_child)) };
        here.push(self.intern(Formula::Child(at_child)));
        self.make(Formula::And(here))
    }

    /// A node can have a class at one time and lack it at another, but never both at once.
    fn contradict(&self, conjuncts: &[FormulaId]) -> bool {
        conjuncts.iter().any(|&conjunct| match self[conjunct] {
            Formula::Absent(class) => (self.0.get_index_of(&Formula::Class(class)))
                .is_some_and(|present| conjuncts.contains(&FormulaId(present as u32))),
            _ => false,
        })
    }

    fn join(
        &mut self,
        mut operands: Operands,
        neutral: FormulaId,
        absorbing: FormulaId,
        build: fn(Operands) -> Formula,
    ) -> FormulaId {
        operands.retain(|operand| *operand != neutral);
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => neutral,
            [only] => only,
            [first, ..] if first == absorbing => absorbing,
            _ => self.intern(build(operands)),
        }
    }
}
