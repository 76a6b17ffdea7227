//! What a solver is asked to do, and why it may refuse.

use std::fmt;
use std::str::FromStr;

/// An algorithm. All give the same verdicts when they finish.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Starts as [`Engine::Explicit`], and if that is slow races it against slices of the query,
    /// [`Engine::Symbolic`] and a SAT solver.
    #[default]
    Auto,
    /// Tabulates the contexts that occur. The fastest unless there are exponentially many.
    Explicit,
    /// Handles all contexts at once with BDDs.
    Symbolic,
    /// Grows the whole tree. Needs a height, and takes time exponential in it.
    Bounded,
}

impl Engine {
    /// Every engine.
    pub const ALL: [Self; 4] = [Self::Auto, Self::Explicit, Self::Symbolic, Self::Bounded];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Explicit => "explicit",
            Self::Symbolic => "symbolic",
            Self::Bounded => "bounded",
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A name that is no [`Engine`]'s.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no engine {0:?}; choose auto, explicit, symbolic or bounded")]
pub struct UnknownEngine(String);

impl FromStr for Engine {
    type Err = UnknownEngine;

    fn from_str(name: &str) -> Result<Self, UnknownEngine> {
        let engine = Self::ALL.into_iter().find(|engine| engine.name() == name);
        engine.ok_or_else(|| UnknownEngine(name.to_owned()))
    }
}

/// How to solve a model. The default is [`Engine::Auto`] with no height bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm.
    pub engine: Engine,
    /// No node deeper than this is made. The root has depth 0.
    pub height: Option<usize>,
    /// A witness with more steps is not built.
    pub max_steps: usize,
}

impl Default for Options {
    fn default() -> Self {
        Self { engine: Engine::Auto, height: None, max_steps: Self::DEFAULT_MAX_STEPS }
    }
}

impl Options {
    /// The default of [`Options::max_steps`].
    pub const DEFAULT_MAX_STEPS: usize = 100_000;

    /// Sets [`Options::engine`].
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Sets [`Options::height`].
    pub fn with_height(self, height: Option<usize>) -> Self {
        Self { height, ..self }
    }

    /// Sets [`Options::max_steps`].
    pub fn with_max_steps(self, max_steps: usize) -> Self {
        Self { max_steps, ..self }
    }
}

/// Why a model cannot be solved with some [`Options`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The initial tree already breaks the height bound.
    #[error("the initial tree has height {tree}, which is more than the height bound {bound}")]
    TreeTooDeep {
        /// The depth of the deepest initial node.
        tree: usize,
        /// The height bound.
        bound: usize,
    },
    /// [`Engine::Bounded`] was chosen without a height.
    #[error("the bounded engine needs a height bound")]
    NeedsHeight,
}
