//! Answers queries about one model: runs an engine, and confirms what `!` leaves in doubt.

use super::auto::Auto;
use super::backend::{Backend, Job};
use super::bounded::Bounded;
use super::explicit::Explicit;
use super::meter::Meter;
use super::stats::timed;
use super::symbolic::Symbolic;
use super::tall::{MIN_TALL_HEIGHT, Tall};
use super::witness::{confirm, shorten};
use super::{Candidate, Doubt, Engine, Evidence, Options, SetupError, Stats, Verdict};
use crate::budget::Budget;
use crate::model::{Model, Query};
use crate::simplify::{FormulaId, Goal, Positive, Reduction, System};

/// Keeps what it learns between queries. Every method takes the model that it was built from, which
/// may gain guards, classes and checks, but must keep its tree and rules. A query that runs out of
/// budget leaves the solver usable.
pub struct Solver {
    options: Options,
    positive: Positive,
    /// Some rule that adds or appends may do more in the engines than it can in the model.
    approximate_rules: bool,
    backend: Box<dyn Backend>,
    stats: Stats,
}

impl Solver {
    /// Cheap: the rules are saturated by the first query that needs it.
    pub fn new(model: &Model, options: Options) -> Result<Self, SetupError> {
        if let Some(bound) = options.height
            && model.tree.height() > bound
        {
            return Err(SetupError::TreeTooDeep { tree: model.tree.height(), bound });
        }
        let backend = || -> Result<Box<dyn Backend>, SetupError> {
            Ok(match options.engine {
                Engine::Auto => Box::new(Auto::default()),
                Engine::Explicit => Box::new(Explicit::default()),
                Engine::Symbolic => Box::new(Symbolic),
                Engine::Bounded if options.height.is_none() => return Err(SetupError::NeedsHeight),
                Engine::Bounded => Box::new(Bounded),
            })
        };
        let backend =
            if options.height >= Some(MIN_TALL_HEIGHT) && options.engine != Engine::Bounded {
                Box::new(Tall { unbounded: backend()?, bounded: backend()? })
            } else {
                backend()?
            };
        let mut stats = Stats::default();
        let (positive, approximate_rules) = timed(&mut stats.simplify_time, || {
            let mut positive = Positive::new(model, Reduction::Sliced);
            let approximate = model.rules.iter().enumerate().any(|(index, rule)| {
                let gives = rule.appended().next().is_some() || !rule.added().classes().is_empty();
                gives && (rule.trades() || positive.query(model, Query::Rule(index)).approximate)
            });
            (positive, approximate)
        });
        Ok(Self { options, positive, approximate_rules, backend, stats })
    }

    /// The verdict alone.
    pub fn check(&mut self, model: &Model, query: Query, budget: &Budget) -> Verdict {
        match verdict(self.investigate(model, query, false, &Meter::new(budget))) {
            Verdict::Reachable(_) => Verdict::Reachable(Evidence::NotAsked),
            verdict => verdict,
        }
    }

    /// The same verdict as [`Solver::check`], with a witness if it is reachable.
    pub fn check_with_witness(&mut self, model: &Model, query: Query, budget: &Budget) -> Verdict {
        verdict(self.candidate(model, query, budget))
    }

    /// Whether [`Solver::check`] would say redundant. Never builds or replays a witness.
    pub fn proves_redundant(
        &mut self,
        model: &Model,
        query: Query,
        budget: &Budget,
    ) -> Result<bool, Doubt> {
        Ok(self.solve(model, query, None, &Meter::new(budget))?.is_none())
    }

    /// Why the query is not redundant, even if the explanation does not replay. Nothing if it is.
    pub fn candidate(
        &mut self,
        model: &Model,
        query: Query,
        budget: &Budget,
    ) -> Result<Option<Candidate>, Doubt> {
        self.investigate(model, query, true, &Meter::new(budget))
    }

    pub fn stats(&self) -> Stats {
        self.stats.clone()
    }

    fn investigate(
        &mut self,
        model: &Model,
        query: Query,
        explain: bool,
        meter: &Meter,
    ) -> Result<Option<Candidate>, Doubt> {
        let Options { height, max_steps, .. } = self.options;
        let doubtful = self.approximate_rules || self.positive.query(model, query).approximate;
        // A small limit on the steps shown must not change a verdict, nor hide a witness that is
        // short enough once it has been shortened.
        let steps_built = (explain || doubtful).then(|| max_steps.max(Options::DEFAULT_MAX_STEPS));
        let Some(evidence) = self.solve(model, query, steps_built, meter)? else { return Ok(None) };
        let Evidence::Witness(first) = &evidence else {
            let confirmed = !doubtful || !self.depends_on_approximation(model, query);
            return Ok(Some(Candidate { evidence, confirmed }));
        };
        timed(&mut self.stats.witness_time, || {
            let real = match doubtful {
                true => confirm(model, query, height, first, meter)?,
                false => Some(first.clone()),
            };
            let confirmed = real.is_some();
            let witness = match real {
                Some(real) if explain => shorten(model, query, height, real, meter),
                real => real.unwrap_or_else(|| first.clone()),
            };
            let evidence = match confirmed && witness.steps.len() > max_steps {
                true => Evidence::TooLong,
                false => Evidence::Witness(witness),
            };
            Ok(Some(Candidate { evidence, confirmed }))
        })
    }

    fn depends_on_approximation(&mut self, model: &Model, query: Query) -> bool {
        System::for_goal(model, &mut self.positive, Goal::Here(query)).0.approximate
    }

    fn solve(
        &mut self,
        model: &Model,
        query: Query,
        max_steps: Option<usize>,
        meter: &Meter,
    ) -> Result<Option<Evidence>, Doubt> {
        self.stats.queries += 1;
        if self.positive.query(model, query).formula == FormulaId::FALSE {
            self.stats.trivial_queries += 1;
            return Ok(None);
        }
        let Self { positive, stats, options, .. } = self;
        let mut job = Job { model, positive, query, height: options.height, max_steps, stats };
        Ok(self.backend.solve(&mut job, meter)?)
    }
}

fn verdict(finding: Result<Option<Candidate>, Doubt>) -> Verdict {
    match finding {
        Err(doubt) => Verdict::Unknown(doubt),
        Ok(None) => Verdict::Redundant,
        Ok(Some(Candidate { evidence, confirmed: true })) => Verdict::Reachable(evidence),
        Ok(Some(Candidate { evidence, confirmed: false })) => Verdict::Unknown(match evidence {
            Evidence::TooLong => Doubt::TooLongToReplay,
            Evidence::Stopped(limit) => Doubt::Limit(limit),
            Evidence::Witness(_) | Evidence::NotAsked => Doubt::Negation,
        }),
    }
}
