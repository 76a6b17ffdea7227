//! The symbolic engine: saturates the initial tree, and answers for all contexts at once what an
//! appended child can come to have.
//!
//! A context is the set of classes on a node's parent. For each appended shape and each class, one
//! monotone BDD holds the contexts in which a node of that shape gets the class.

mod contexts;
mod order;
mod reasons;
mod saturation;
mod slice;

use super::backend::{Backend, Job};
use super::meter::{Meter, Stop};
use super::slicing::Problem;
use super::stats::timed;
use super::{Engine, Evidence};
use reasons::Reasons;
use saturation::Saturation;
use slice::Slice;

/// Solves each query afresh, over only the rules that matter to it.
pub struct Symbolic;

impl Backend for Symbolic {
    fn solve(&mut self, job: &mut Job, meter: &Meter) -> Result<Option<Evidence>, Stop> {
        let answer = solve(&job.slice(meter)?, &mut None, job, meter)?;
        job.stats.note_answer(Engine::Symbolic);
        Ok(answer)
    }
}

/// Whether a longer turn is likely to finish.
#[derive(Clone, Copy)]
pub enum Prospects {
    /// The work is spread over many shapes, each settled at once by BDDs of linear size.
    Good,
    Poor,
}

/// With fewer shapes, the work lies in a few long fixpoints.
const MANY_SHAPES: usize = 24;

/// Sets `prospects` from how far it gets.
pub fn solve(
    problem: &Problem,
    prospects: &mut Option<Prospects>,
    job: &mut Job,
    meter: &Meter,
) -> Result<Option<Evidence>, Stop> {
    let &Problem { ref system, target } = problem;
    meter.spend(problem.setup_work())?;
    let slice = timed(&mut job.stats.simplify_time, || Slice::new(system, meter))?;
    let mut saturation = Saturation::new(&slice, job.height, job.max_steps.is_some());
    let reached = timed(&mut job.stats.saturate_time, || saturation.reach(target));

    let is_linear = slice.algebra.largest() <= 2 * slice.algebra.classes().len();
    let is_good = slice.shapes.len() >= MANY_SHAPES && is_linear && saturation.is_direct();
    *prospects = Some(if is_good { Prospects::Good } else { Prospects::Poor });

    let stats = &mut *job.stats;
    stats.bdd_variables = stats.bdd_variables.max(slice.algebra.classes().len());
    stats.largest_bdd = stats.largest_bdd.max(slice.algebra.largest());
    stats.bdd_nodes = stats.bdd_nodes.max(saturation.bdd_nodes());
    Ok(reached?.then(|| job.explain_target((system, target), Reasons::new(&saturation), meter)))
}
