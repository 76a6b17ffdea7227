//! Families of models with known answers, as `.trs` text. No answer comes from an engine.

mod growth;
mod random;
mod scaling;
#[cfg(test)]
mod tests;
mod turing;

use std::ops::RangeInclusive;

use crate::syntax::{format, print_model};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Family {
    /// An N-bit counter: the witness has 2^N nodes
    Counter,
    /// N binary choices: there are 2^N contexts
    Choices,
    /// N random rules, drawn from --seed
    Random,
    /// A nondeterministic Turing machine on N input cells (hardness for a fixed height)
    #[value(alias = "ntm")]
    Nondeterministic,
    /// A linear-bounded Turing machine on N input cells (PSPACE-hardness)
    #[value(alias = "lba")]
    LinearBounded,
    /// An alternating Turing machine on N input cells (EXPTIME-hardness)
    #[value(alias = "atm")]
    Alternating,
}

impl Family {
    /// The upper ends keep the text, or the simulation that finds the answers, to a few seconds.
    fn sizes(self) -> RangeInclusive<usize> {
        match self {
            Family::Counter | Family::Random | Family::Nondeterministic => 1..=1_000,
            Family::Choices => 1..=100_000,
            Family::LinearBounded | Family::Alternating => 1..=16,
        }
    }
}

/// One model of a family.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub family: Family,
    pub size: usize,
    /// Draws a random model, or a machine's input.
    pub seed: u64,
    /// A machine's input, in place of a drawn one.
    pub input: Option<String>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum GenerateError {
    #[error("N must be from {} to {} for this family, not {size}", .allowed.start(), .allowed.end())]
    Size { size: usize, allowed: RangeInclusive<usize> },
    #[error("the input must be {size} digits, each 0 or 1, not {input:?}")]
    Input { input: String, size: usize },
    #[error("only the Turing machine families take an input")]
    NeedlessInput,
}

impl Recipe {
    #[cfg(test)]
    pub fn new(family: Family, size: usize) -> Self {
        Self { family, size, seed: 0, input: None }
    }

    /// The model's text, with an `expect` on every check.
    pub fn generate(&self) -> Result<String, GenerateError> {
        let allowed = self.family.sizes();
        if !allowed.contains(&self.size) {
            return Err(GenerateError::Size { size: self.size, allowed });
        }
        let lines = match self.family {
            Family::Nondeterministic => turing::nondeterministic(&self.word()?),
            Family::LinearBounded => turing::linear_bounded(&self.word()?),
            Family::Alternating => turing::alternating(&self.word()?),
            _ if self.input.is_some() => return Err(GenerateError::NeedlessInput),
            Family::Counter => scaling::counter(self.size),
            Family::Choices => scaling::choices(self.size),
            Family::Random => {
                let Self { size, seed, .. } = *self;
                let header = format!("{size} random rules, from seed {seed}.");
                return Ok(print_model(&random::model(size, seed), Some(&header)));
            }
        };
        Ok(format(&lines.join("\n")))
    }

    fn word(&self) -> Result<String, GenerateError> {
        let Some(input) = &self.input else {
            let mut rng = fastrand::Rng::with_seed(self.seed);
            return Ok((0..self.size).map(|_| rng.digit(2)).collect());
        };
        if input.len() != self.size || input.contains(|digit| !matches!(digit, '0' | '1')) {
            return Err(GenerateError::Input { input: input.clone(), size: self.size });
        }
        Ok(input.clone())
    }
}

/// The items' texts, with a separator between them.
fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    text: impl FnMut(T) -> String,
) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(separator)
}
