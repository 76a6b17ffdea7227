//! A shortcut for height bounds so large that they were surely meant as no bound.

use super::Evidence;
use super::backend::{Backend, Job};
use super::meter::{Meter, Stop};
use crate::model::{Model, Tree, Witness};

/// An engine's work on a recursive model grows with the height, so from here on it tries without.
pub const MIN_TALL_HEIGHT: usize = 100_000;

/// Solves without the bound first. That settles a query that is redundant, or whose witness fits.
pub struct Tall {
    pub unbounded: Box<dyn Backend>,
    pub bounded: Box<dyn Backend>,
}

impl Backend for Tall {
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let mut unbounded = Job {
            positive: job.positive,
            stats: job.stats,
            height: None,
            max_steps: job.max_steps.or(Some(MIN_TALL_HEIGHT)),
            ..*job
        };
        match self.unbounded.solve(&mut unbounded, meter)? {
            None => Ok(None),
            Some(Evidence::Witness(witness)) if Some(reach(job.model, &witness)) <= job.height => {
                Ok(Some(job.max_steps.map_or(Evidence::NotAsked, |_| Evidence::Witness(witness))))
            }
            Some(_) => self.bounded.solve(job, meter),
        }
    }
}

/// No node of the run is deeper than this.
fn reach(model: &Model, witness: &Witness) -> usize {
    let appended = witness.steps.iter().flat_map(|step| model.rules[step.rule].appended());
    model.tree.len() + appended.map(Tree::len).sum::<usize>()
}
