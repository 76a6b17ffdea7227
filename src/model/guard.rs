//! Guards, hash-consed so that a shared subformula is stored and solved once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::ClassId;

/// A guard, as its position in [`Guards`]. Operands come before the guard that uses them, so a
/// pass in order of ids needs no recursion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GuardId(pub u32);

impl GuardId {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Up,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Steps {
    One,
    ZeroOrMore,
    OneOrMore,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Modality {
    pub direction: Direction,
    pub steps: Steps,
}

impl Modality {
    pub const UP: Self = Self::new(Direction::Up, Steps::One);
    pub const UP_STAR: Self = Self::new(Direction::Up, Steps::ZeroOrMore);
    pub const UP_PLUS: Self = Self::new(Direction::Up, Steps::OneOrMore);
    pub const DOWN: Self = Self::new(Direction::Down, Steps::One);
    pub const DOWN_STAR: Self = Self::new(Direction::Down, Steps::ZeroOrMore);
    pub const DOWN_PLUS: Self = Self::new(Direction::Down, Steps::OneOrMore);

    pub const fn new(direction: Direction, steps: Steps) -> Self {
        Self { direction, steps }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    True,
    False,
    Class(ClassId),
    Not(GuardId),
    /// Two or more operands.
    And(Box<[GuardId]>),
    /// Two or more operands.
    Or(Box<[GuardId]>),
    Modal(Modality, GuardId),
    /// `<down N>`: at least this many children match. The number is two or more.
    AtLeast(u32, GuardId),
}

impl Guard {
    pub fn operands(&self) -> &[GuardId] {
        match self {
            Guard::True | Guard::False | Guard::Class(_) => &[],
            Guard::Not(operand) | Guard::Modal(_, operand) | Guard::AtLeast(_, operand) => {
                std::slice::from_ref(operand)
            }
            Guard::And(operands) | Guard::Or(operands) => operands,
        }
    }
}

/// The guards of a model. [`Guards::intern`] keeps a guard as written; the other constructors
/// fold constants.
#[derive(Clone, Debug)]
pub struct Guards(IndexSet<Guard, FxBuildHasher>);

impl Default for Guards {
    fn default() -> Self {
        Self([Guard::True, Guard::False].into_iter().collect())
    }
}

impl std::ops::Index<GuardId> for Guards {
    type Output = Guard;

    fn index(&self, guard: GuardId) -> &Guard {
        &self.0[guard.index()]
    }
}

impl Guards {
    pub fn intern(&mut self, guard: Guard) -> GuardId {
        GuardId(self.0.insert_full(guard).0 as u32)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn class(&mut self, class: ClassId) -> GuardId {
        self.intern(Guard::Class(class))
    }

    pub fn not(&mut self, operand: GuardId) -> GuardId {
        match self[operand] {
            Guard::True => GuardId::FALSE,
            Guard::False => GuardId::TRUE,
            Guard::Not(inner) => inner,
            _ => self.intern(Guard::Not(operand)),
        }
    }

    pub fn and(&mut self, operands: impl IntoIterator<Item = GuardId>) -> GuardId {
        self.join(operands, GuardId::TRUE, GuardId::FALSE, Guard::And)
    }

    pub fn or(&mut self, operands: impl IntoIterator<Item = GuardId>) -> GuardId {
        self.join(operands, GuardId::FALSE, GuardId::TRUE, Guard::Or)
    }

    pub fn modal(&mut self, modality: Modality, operand: GuardId) -> GuardId {
        match (operand, modality.steps) {
            (GuardId::FALSE, _) | (GuardId::TRUE, Steps::ZeroOrMore) => operand,
            _ => self.intern(Guard::Modal(modality, operand)),
        }
    }

    /// At least `count` children match.
    pub fn at_least(&mut self, count: u32, operand: GuardId) -> GuardId {
        match count {
            0 => GuardId::TRUE,
            _ if count == 1 || operand == GuardId::FALSE => self.modal(Modality::DOWN, operand),
            _ => self.intern(Guard::AtLeast(count, operand)),
        }
    }

    /// The guards `roots` and all their parts, operands first.
    pub fn parts(&self, roots: impl IntoIterator<Item = GuardId>) -> Vec<GuardId> {
        let mut seen = FxHashSet::default();
        let mut parts: Vec<GuardId> = roots.into_iter().filter(|&root| seen.insert(root)).collect();
        let mut next = 0;
        while let Some(&part) = parts.get(next) {
            parts.extend(self[part].operands().iter().filter(|&&operand| seen.insert(operand)));
            next += 1;
        }
        parts.sort_unstable();
        parts
    }

    fn join(
        &mut self,
        operands: impl IntoIterator<Item = GuardId>,
        neutral: GuardId,
        absorbing: GuardId,
        build: fn(Box<[GuardId]>) -> Guard,
    ) -> GuardId {
        let mut operands: Vec<GuardId> = operands.into_iter().filter(|&g| g != neutral).collect();
        operands.dedup();
        match operands[..] {
            [] => neutral,
            [only] => only,
            _ if operands.contains(&absorbing) => absorbing,
            _ => self.intern(build(operands.into())),
        }
    }
}
