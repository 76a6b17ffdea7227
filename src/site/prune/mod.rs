//! Cutting dead selectors out of stylesheets, and changing nothing else. Nothing here writes files.

mod diff;
mod edit;
mod features;
mod integrity;
mod layout;
mod list;
mod mentions;
mod outcome;
mod plan;
mod rewrite;
mod source_map;
mod specificity;
#[cfg(test)]
mod tests;
mod variables;
mod whole_site;

pub use list::Hazard;
pub use mentions::{defined_name, defined_names};
pub use outcome::{FileKind, Pruning, Rewrite};
pub use plan::Plan;
pub use whole_site::{Settings, Target, prune};
