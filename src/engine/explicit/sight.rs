//! How much of a node's ancestry a formula looks at.

use crate::simplify::{Formula, FormulaId, Formulas};

/// Probing recurses on the formula, so deeper ones are left to refinement, which does not.
const MAX_DEPTH: u8 = 250;

const MAX_SMALL_SIZE: u8 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    /// The node's entry alone decides the formula.
    Subtree,
    /// The formula follows one path upward, which can be chosen freely.
    OnePath,
    /// Different parts of the formula must agree on the path.
    Ancestry,
}

#[derive(Clone, Copy)]
struct Profile {
    sight: Sight,
    depth: u8,
    /// The size with shared parts written out, up to 255.
    size: u8,
}

/// By formula, its profile.
#[derive(Default)]
pub struct Sights(Vec<Profile>);

impl Sights {
    /// Nothing if the formula is too deep to probe.
    pub fn of(&mut self, formulas: &Formulas, formula: FormulaId) -> Option<Sight> {
        for next in self.0.len()..=formula.index() {
            self.0.push(self.profile(&formulas[FormulaId(next as u32)]));
        }
        let Profile { sight, depth, .. } = self.0[formula.index()];
        (depth <= MAX_DEPTH).then_some(sight)
    }

    /// Whether a part of a probed formula is small enough to be tested again rather than looked up.
    #[inline]
    pub fn is_small(&self, part: FormulaId) -> bool {
        self.0[part.index()].size <= MAX_SMALL_SIZE
    }

    fn profile(&self, formula: &Formula) -> Profile {
        let operands = formula.operands().iter().map(|operand| self.0[operand.index()]);
        let depth = operands.clone().map(|part| part.depth.saturating_add(1)).max().unwrap_or(0);
        let size = operands.clone().fold(1, |size: u8, part| size.saturating_add(part.size));
        let widest = operands.clone().map(|part| part.sight).max().unwrap_or(Sight::Subtree);
        let looking_up = operands.filter(|part| part.sight > Sight::Subtree).count();
        let sight = match formula {
            Formula::Parent(_) | Formula::Above(_) => widest.max(Sight::OnePath),
            Formula::And(_) if looking_up > 1 => Sight::Ancestry,
            Formula::Child(_) | Formula::Below(_) if looking_up > 0 => Sight::Ancestry,
            Formula::AllAbove(_) => Sight::Ancestry,
            _ => widest,
        };
        Profile { sight, depth, size }
    }
}
