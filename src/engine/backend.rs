//! The trait that every engine implements.

use super::meter::{Meter, Stop};
use super::slicing::Problem;
use super::stats::timed;
use super::witness::{Derivation, Unfolder};
use super::{Evidence, Stats};
use crate::model::{ClassId, Model, Query};
use crate::simplify::{Positive, System};

/// An algorithm that decides queries in the monotone reading of one model, where `!` is
/// over-approximated and nothing is removed.
pub trait Backend {
    /// Returns nothing if no node can answer the query. After a [`Stop`], it may be asked again.
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop>;
}

/// One query, with what engines share.
pub struct Job<'a> {
    pub model: &'a Model,
    pub positive: &'a mut Positive,
    pub query: Query,
    pub height: Option<usize>,
    /// Absent if no witness is wanted.
    pub max_steps: Option<usize>,
    pub stats: &'a mut Stats,
}

impl Job<'_> {
    /// The rules that matter to the query, and the class that the root gets if a node answers it.
    pub fn slice(&mut self, meter: &Meter) -> Result<Problem, Stop> {
        meter.spend(16 * (self.model.tree.len() + self.model.rules.len()))?;
        Ok(timed(&mut self.stats.simplify_time, || {
            Problem::new(self.model, self.positive, self.query)
        }))
    }

    /// The evidence that the root of a slice gets its target.
    pub fn explain_target(
        &mut self,
        (system, target): (&System, ClassId),
        derivation: impl Derivation,
        meter: &Meter,
    ) -> Evidence {
        let Some(max_steps) = self.max_steps else { return Evidence::NotAsked };
        timed(&mut self.stats.witness_time, || {
            Unfolder::new((self.model, system), derivation, self.height, max_steps, meter)
                .reach_target(target)
        })
    }
}
