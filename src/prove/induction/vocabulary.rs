//! What a pattern can say of a node.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::model::{Direction, Guard, GuardId, Guards, Modality, Steps};
use crate::prove::problem::Problem;

/// A step takes away one child at most, so to count back over it takes one more than the model does.
const EXTRA_COUNTS: u32 = 2;

/// No step has the slots for more children than this.
const HIGHEST_COUNT: u32 = 32;

/// A feature, as its position, and whether it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Literal(pub usize);

impl Literal {
    pub fn new(feature: usize, holds: bool) -> Self {
        Self(2 * feature + usize::from(holds))
    }

    pub fn holds(self) -> bool {
        self.0 % 2 == 1
    }
}

pub struct Vocabulary {
    pub guards: Guards,
    /// The classes, the modal guards but for those with `*`, and the goal's alternatives.
    pub features: IndexSet<GuardId, FxBuildHasher>,
    pub alternatives: Vec<GuardId>,
    pub has_parent: GuardId,
    /// For each guard with `*`, the same with `+`.
    strict: FxHashMap<GuardId, GuardId>,
    /// By operand and count, `<down count> operand`.
    counts: FxHashMap<(GuardId, u32), GuardId>,
    /// For `<down> g`, the feature `<down+> g`.
    descendants: FxHashMap<GuardId, GuardId>,
    /// How deeply the guards nest.
    pub depth: usize,
}

impl Vocabulary {
    pub fn new(problem: &Problem) -> Self {
        let mut guards = problem.guards.clone();
        let has_parent = guards.modal(Modality::UP, GuardId::TRUE);
        let mut features = IndexSet::from_iter([has_parent]);
        let (mut strict, mut counts) = (FxHashMap::default(), FxHashMap::default());
        let mut depths: FxHashMap<GuardId, usize> = FxHashMap::default();
        for part in problem.parts() {
            let below = guards[part].operands().iter().map(|operand| depths[operand] + 1).max();
            depths.insert(part, below.unwrap_or(0));
            // What fails at all descendants fails at the children, which can be counted.
            let children = match guards[part] {
                Guard::Modal(Modality { direction: Direction::Down, .. }, operand) => {
                    Some((operand, 1))
                }
                ref other => counted(other),
            };
            if let Some((operand, count)) = children.filter(|&(_, count)| count <= HIGHEST_COUNT) {
                for count in count.saturating_sub(1).max(1)..=count.saturating_add(EXTRA_COUNTS) {
                    let guard = guards.intern(match count {
                        1 => Guard::Modal(Modality::DOWN, operand),
                        _ => Guard::AtLeast(count, operand),
                    });
                    counts.insert((operand, count), guard);
                    features.insert(guard);
                }
            }
            match guards[part] {
                Guard::Modal(Modality { direction, steps: Steps::ZeroOrMore }, operand) => {
                    let modality = Modality::new(direction, Steps::OneOrMore);
                    strict.insert(part, guards.intern(Guard::Modal(modality, operand)));
                    features.insert(strict[&part]);
                }
                Guard::Modal(Modality::UP, _) => {}
                Guard::Class(_) | Guard::Modal(..) => drop(features.insert(part)),
                _ => {}
            }
        }
        let descendants = features.iter().filter_map(|&feature| match guards[feature] {
            Guard::Modal(Modality::DOWN_PLUS, operand) => Some((counts[&(operand, 1)], feature)),
            _ => None,
        });
        let descendants = descendants.collect();
        let alternatives = alternatives(&guards, problem.goal);
        features.extend(&alternatives);
        let depth = depths.into_values().max().unwrap_or(0);
        Self { guards, features, alternatives, has_parent, strict, counts, descendants, depth }
    }

    /// How many words hold a set of literals.
    pub fn width(&self) -> usize {
        (2 * self.features.len()).div_ceil(64)
    }

    pub fn literal(&self, guard: GuardId, holds: bool) -> Option<Literal> {
        Some(Literal::new(self.features.get_index_of(&guard)?, holds))
    }

    pub fn guard(&self, literal: Literal) -> GuardId {
        self.features[literal.0 / 2]
    }

    /// `<down*> g` is `g | <down+> g`, and likewise upward.
    pub fn unfold_star(&self, guard: GuardId) -> Option<[GuardId; 2]> {
        Some([self.guards[guard].operands().first().copied()?, *self.strict.get(&guard)?])
    }

    /// The features `<down> g`.
    pub fn kinds_of_children(&self) -> impl Iterator<Item = GuardId> {
        let is_kind = |it: &GuardId| matches!(self.guards[*it], Guard::Modal(Modality::DOWN, _));
        self.features.iter().copied().filter(is_kind)
    }

    /// For `<down+> g`, the feature `<down> g`.
    pub fn at_children(&self, guard: GuardId) -> Option<GuardId> {
        let Guard::Modal(Modality::DOWN_PLUS, operand) = self.guards[guard] else { return None };
        self.counts.get(&(operand, 1)).copied()
    }

    /// The converse of [`Vocabulary::at_children`].
    pub fn at_any_depth(&self, guard: GuardId) -> Option<GuardId> {
        self.descendants.get(&guard).copied()
    }

    /// The feature that counts the same children as this one, with a count that differs by `step`.
    pub fn recount(&self, guard: GuardId, step: i32) -> Option<GuardId> {
        let (operand, count) = counted(&self.guards[guard])?;
        self.counts.get(&(operand, count.checked_add_signed(step)?)).copied()
    }
}

/// The operand and count of a guard that counts children.
pub fn counted(guard: &Guard) -> Option<(GuardId, u32)> {
    match *guard {
        Guard::Modal(Modality::DOWN, operand) => Some((operand, 1)),
        Guard::AtLeast(count, operand) => Some((operand, count)),
        _ => None,
    }
}

/// Guards of which one matches exactly where the goal does.
fn alternatives(guards: &Guards, goal: GuardId) -> Vec<GuardId> {
    let mut found = IndexSet::<_, FxBuildHasher>::from_iter([goal]);
    let mut next = 0;
    while let Some(&guard) = found.get_index(next) {
        if let Guard::Or(operands) = &guards[guard] {
            found.extend(operands);
        }
        next += 1;
    }
    found.into_iter().filter(|&guard| !matches!(guards[guard], Guard::Or(_))).collect()
}
