//! What reports can say beyond the verdicts. Each takes a further pass over the pages.

mod chain;
mod outline;
mod queries;
mod reason;
mod suggestions;

pub use chain::{Chain, Excerpt, Link};
pub use queries::DeadQuery;
pub use reason::{Explanation, Reason, Reasons};
pub use suggestions::Suggestion;
