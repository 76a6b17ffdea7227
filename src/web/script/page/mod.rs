//! Evaluating the site's summary on one page, which fills in all that may happen to its document.

mod effects;
mod evaluation;
mod liveness;
mod markup;
mod nodes;
mod places;
mod reading;
mod selection;
mod state;
mod tags;
mod unroll;

pub use liveness::Regions;
pub use places::Places;
pub use state::Evaluation;
