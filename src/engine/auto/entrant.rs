//! One method, at work on one version of a query.

use std::cell::OnceCell;

use crate::engine::backend::{Backend, Job};
use crate::engine::explicit::{Explicit, SliceTable};
use crate::engine::meter::{Meter, Stop};
use crate::engine::paths::{Finding, Paths};
use crate::engine::slicing::{Problem, coarse_slices, sharpen};
use crate::engine::stats::timed;
use crate::engine::symbolic::{self, Prospects};
use crate::engine::{Engine, Evidence};

/// A slice of the query, and the place for those that are made from it.
pub struct Slice {
    pub problem: Problem,
    /// Otherwise a match in it means nothing.
    pub is_exact: bool,
    sharper: OnceCell<Box<Slice>>,
    coarser: OnceCell<Vec<Slice>>,
}

impl Slice {
    fn new(problem: Problem, is_exact: bool) -> Self {
        Self { problem, is_exact, sharper: OnceCell::new(), coarser: OnceCell::new() }
    }

    /// Whether `other` is this slice, or was sharpened from it.
    pub fn leads_to(&self, other: &Slice) -> bool {
        std::ptr::eq(self, other) || self.sharper.get().is_some_and(|it| std::ptr::eq(&**it, other))
    }
}

pub enum Method<'a> {
    /// The table of all the rules.
    WholeTable(&'a mut Option<Explicit>),
    Slicing(&'a OnceCell<Slice>),
    Sharpening(&'a Slice),
    Coarsening(&'a Slice),
    Table(&'a Slice, Option<Box<SliceTable>>),
    Bdds(&'a Slice, Option<Prospects>),
    Sat(&'a Slice, Option<Box<Paths<'a>>>),
}

pub enum Progress<'a> {
    /// About the method's own slice.
    Answer(Option<Evidence>),
    /// The method is done, and these may go on from what it found.
    Successors(Vec<Method<'a>>),
}

impl<'a> Method<'a> {
    pub fn slice(&self) -> Option<&'a Slice> {
        match *self {
            Self::WholeTable(_) | Self::Slicing(_) => None,
            Self::Sharpening(slice) | Self::Coarsening(slice) => Some(slice),
            Self::Table(slice, _) | Self::Bdds(slice, _) | Self::Sat(slice, _) => Some(slice),
        }
    }

    pub fn engine(&self) -> Engine {
        match self {
            Self::WholeTable(_) | Self::Table(..) => Engine::Explicit,
            Self::Bdds(..) => Engine::Symbolic,
            _ => Engine::Auto,
        }
    }

    /// Whether a turn goes on from the last one, rather than from the start.
    pub fn resumes(&self) -> bool {
        match self {
            Self::WholeTable(table) => !table.as_ref().is_some_and(Explicit::is_saturated),
            method => matches!(method, Self::Table(..) | Self::Sat(..)),
        }
    }

    pub fn turn(&mut self, job: &mut Job, meter: &Meter) -> Result<Progress<'a>, Stop> {
        let max_steps = job.max_steps.filter(|_| self.slice().is_none_or(|slice| slice.is_exact));
        let job = &mut Job { positive: job.positive, stats: job.stats, max_steps, ..*job };
        let opening = |slice| [Self::Sat(slice, None), Self::Sharpening(slice)];
        Ok(match self {
            Self::WholeTable(None) => Progress::Successors(Vec::new()),
            Self::WholeTable(Some(table)) => Progress::Answer(table.solve(job, meter)?),
            &mut Self::Slicing(place) => {
                let problem = job.slice(meter)?;
                meter.poll(problem.setup_work())?;
                Progress::Successors(
                    opening(place.get_or_init(|| Slice::new(problem, true))).into(),
                )
            }
            &mut Self::Sharpening(slice) => {
                match timed(&mut job.stats.simplify_time, || sharpen(&slice.problem, meter))? {
                    Some(sharper) => Progress::Successors(Self::after_sharpening(slice, sharper)),
                    None => Progress::Answer(None),
                }
            }
            &mut Self::Coarsening(slice) => {
                meter.spend(4 * slice.problem.setup_work())?;
                let problems =
                    timed(&mut job.stats.simplify_time, || coarse_slices(&slice.problem));
                let slices = problems.into_iter().map(|it| Slice::new(it, false)).collect();
                Progress::Successors(
                    slice.coarser.get_or_init(|| slices).iter().flat_map(opening).collect(),
                )
            }
            Self::Table(slice, table) => {
                let table =
                    table.get_or_insert_with(|| SliceTable::new(&slice.problem, job.height).into());
                Progress::Answer(table.solve(job, meter)?)
            }
            Self::Bdds(slice, prospects) => {
                Progress::Answer(symbolic::solve(&slice.problem, prospects, job, meter)?)
            }
            Self::Sat(slice, paths) => {
                let problem = &slice.problem;
                match paths.get_or_insert_with(|| Paths::new(problem).into()).solve(job, meter)? {
                    Finding::Answer(answer) => Progress::Answer(answer),
                    Finding::Nothing => Progress::Successors(Vec::new()),
                }
            }
        })
    }

    fn after_sharpening(original: &'a Slice, sharper: Problem) -> Vec<Self> {
        let has_shrunk = sharper.system.rules.len() < original.problem.system.rules.len();
        let slice = match has_shrunk {
            true => original.sharper.get_or_init(|| Slice::new(sharper, original.is_exact).into()),
            false => original,
        };
        let mut methods = vec![Self::Table(slice, None), Self::Bdds(slice, None)];
        methods.extend(has_shrunk.then_some(Self::Sat(slice, None)));
        methods.extend(slice.is_exact.then_some(Self::Coarsening(slice)));
        methods
    }
}
