//! Model to simple system: the reductions that leave only additions, guarded by conjunctions.
//!
//! ```text
//! rule: item & !locked & <up*> list => add [open];
//!
//! Here   [list]                     => add [<up*> list]
//! Parent [<up*> list]               => add [<up*> list]
//! Here   [item !locked <up*> list]  => add [open]
//! ```

mod build;
mod derivations;
mod formula;
mod positive;
mod system;
#[cfg(test)]
mod tests;

pub use derivations::Derivations;
pub use formula::{Formula, FormulaId, Formulas};
pub use positive::Positive;
pub use system::{Effect, Goal, Meaning, Reduction, Scope, SimpleRule, System};
