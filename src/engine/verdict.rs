//! The answers that a solver gives.

use crate::budget::Limit;
use crate::model::Witness;

/// Whether a guard can ever match.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Proved: no reachable tree matches.
    Redundant,
    /// Some run matches.
    Reachable(Evidence),
    /// Neither was established.
    Unknown(Doubt),
}

impl Verdict {
    /// `redundant`, `reachable` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Redundant => "redundant",
            Self::Reachable(_) => "reachable",
            Self::Unknown(_) => "unknown",
        }
    }

    /// The witness, if the verdict came with one.
    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Self::Reachable(Evidence::Witness(witness)) => Some(witness),
            _ => None,
        }
    }
}

/// The witness of a reachable guard, or why there is none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// A run that ends with a match.
    Witness(Witness),
    /// No witness was asked for.
    NotAsked,
    /// The witness has more than [`Options::max_steps`](super::Options::max_steps) steps.
    TooLong,
    /// A limit was reached after the verdict, while the witness was being built.
    Stopped(Limit),
}

/// Why a verdict is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Doubt {
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// The model is not monotonic, and neither a proof nor a run was found.
    #[error("the model is not monotonic, and neither a proof nor a run was found")]
    Negation,
    /// Its monotonic approximation matches, by a run too long to replay.
    #[error("the monotonic approximation matches, by a run too long to replay")]
    TooLongToReplay,
    /// The symbolic engine would need more variables than a BDD can have.
    #[error("the rules read more classes of a parent than the symbolic engine can hold")]
    TooManyVariables,
}

impl Doubt {
    /// Whether a lack of resources is to blame, rather than the model.
    pub fn is_limit(self) -> bool {
        matches!(self, Self::Limit(_) | Self::TooManyVariables)
    }
}

/// The best explanation of why a guard was not proved redundant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub evidence: Evidence,
    /// The guard is reachable. If not, a witness in `evidence` is a run of the approximation of
    /// `!` only, and does not replay.
    pub confirmed: bool,
}
