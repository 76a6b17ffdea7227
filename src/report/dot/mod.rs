//! Pictures of a model's trees, in Graphviz's DOT language.

mod graph;
mod growth;
mod proof;
mod witness;

use crate::engine::{Doubt, SetupError};
use crate::model::FireError;
pub use growth::growth;
pub use proof::proofs;
pub use witness::witness;

/// Far more than Graphviz can lay out.
const MOST_ARROWS: usize = 20_000;

#[derive(Debug, thiserror::Error)]
pub enum DrawError {
    #[error(transparent)]
    Setup(#[from] SetupError),
    #[error("cannot tell what may grow: {0}")]
    Unsolved(Doubt),
    #[error("the picture would have more than {arrows} arrows; draw a check's witness instead")]
    TooLarge { arrows: usize },
    #[error("the witness does not replay: {0}")]
    Replay(#[from] FireError),
}
