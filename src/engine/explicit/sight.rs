//! How much of a node's ancestry a formula looks at.

use crate::simplify::{Formula, FormulaId, Formulas};

/// Probing recurses on the formula, so deeper ones are left to refinement, which does not.
const MAX_DEPTH: u8 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    /// The node's entry alone decides the formula.
    Subtree,
    /// The formula follows one path upward, which can be chosen freely.
    OnePath,
    /// Different parts of the formula must agree on the path.
    Ancestry,
}

/// By formula, its sight and depth.
#[derive(Default)]
pub struct Sights(Vec<(Sight, u8)>);

impl Sights {
    /// Nothing if the formula is too deep to probe.
    pub fn of(&mut self, formulas: &Formulas, formula: FormulaId) -> Option<Sight> {
        for next in self.0.len()..=formula.index() {
            self.0.push(self.classify(&formulas[FormulaId(next as u32)]));
        }
        let (sight, depth) = self.0[formula.index()];
        (depth <= MAX_DEPTH).then_some(sight)
    }

    fn classify(&self, formula: &Formula) -> (Sight, u8) {
        let operands = formula.operands().iter().map(|operand| self.0[operand.index()]);
        let depth = operands.clone().map(|(_, depth)| depth.saturating_add(1)).max().unwrap_or(0);
        let widest = operands.clone().map(|(sight, _)| sight).max().unwrap_or(Sight::Subtree);
        let looking_up = operands.filter(|&(sight, _)| sight > Sight::Subtree).count();
        let sight = match formula {
            Formula::Parent(_) | Formula::Above(_) => widest.max(Sight::OnePath),
            Formula::And(_) if looking_up > 1 => Sight::Ancestry,
            Formula::Child(_) | Formula::Below(_) if looking_up > 0 => Sight::Ancestry,
            Formula::AllAbove(_) => Sight::Ancestry,
            _ => widest,
        };
        (sight, depth)
    }
}
