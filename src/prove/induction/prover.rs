//! Takes turns between finding more samples, and attempts at a proof in each style.

use super::lemmas::{Lemmas, Setting};
use super::samples::Samples;
use super::step::affected_by;
use super::style::Style;
use super::vocabulary::Vocabulary;
use crate::budget::Limit;
use crate::engine::Meter;
use crate::prove::account::Proof;
use crate::prove::problem::Problem;
use crate::prove::search::{Ending, Search};
use crate::prove::turn::finished;

/// A step is encoded by recursion on guards, so they may nest this deep.
const DEEPEST_GUARD: usize = 100;

/// Setting up looks at each part of a guard for each rule and node, and cannot be stopped.
const LARGEST_SETUP: usize = 20_000_000;

/// Guesses from few samples are poor, so the first turns give up to this much to finding some.
const SAMPLING_WORK: u64 = 1_500_000;

pub enum Conclusion<'s> {
    Proved(Proof),
    /// The goal matches the tree with this number.
    Match(&'s mut Search, usize),
}

pub struct Induction<'a> {
    setting: Setting<'a>,
    samples: Samples,
    /// By style.
    attempts: Vec<Lemmas>,
    /// The lemmas of attempts that have failed.
    lemmas_lost: usize,
}

impl<'a> Induction<'a> {
    /// Nothing for a model that is left to the searches.
    pub fn new(problem: &'a Problem) -> Option<Self> {
        let (vocabulary, slice) = (Vocabulary::new(problem), &problem.slice);
        let parts =
            vocabulary.guards.parts(vocabulary.features.iter().copied().chain(problem.parts()));
        let is_tractable = vocabulary.depth <= DEEPEST_GUARD
            && (slice.actions.len() + slice.tree.len()).saturating_mul(parts.len())
                <= LARGEST_SETUP;
        if !is_tractable {
            return None;
        }
        let affected =
            slice.actions.iter().map(|it| affected_by(it, &parts, &vocabulary)).collect();
        let samples = Samples::new(problem, &vocabulary);
        let setting = Setting { slice, vocabulary, affected };
        let attempts = Style::ALL.iter().map(|&(style, _)| Lemmas::new(&setting, style)).collect();
        Some(Self { setting, samples, attempts, lemmas_lost: 0 })
    }

    pub fn lemmas_tried(&self) -> usize {
        self.lemmas_lost + self.attempts.iter().map(Lemmas::guesses).sum::<usize>()
    }

    /// Works for about so long. A search that runs out of trees says nothing, as it is a prover of
    /// its own.
    pub fn take_turn(&mut self, work: u64, meter: &Meter) -> Result<Option<Conclusion<'_>>, Limit> {
        let sampling = (work / 16).max(work.min(SAMPLING_WORK));
        let share = || meter.turn(sampling);
        if let Some(Ending::Match(number)) =
            finished(self.samples.explore(sampling, meter))?.flatten()
        {
            return Ok(Some(Conclusion::Match(&mut self.samples.search, number)));
        }
        finished(self.samples.catch_up(&self.setting.vocabulary, &share()))?;
        if let Some(proof) = self.attempt(work, meter)? {
            return Ok(Some(Conclusion::Proved(proof)));
        }
        let found = finished(self.samples.search.find_match(&share()))?.flatten();
        Ok(found.map(|number| Conclusion::Match(&mut self.samples.search, number)))
    }

    /// Works on each style with the samples that there are.
    pub fn attempt(&mut self, work: u64, meter: &Meter) -> Result<Option<Proof>, Limit> {
        for (lemmas, (_, sixteenths)) in self.attempts.iter_mut().zip(Style::ALL) {
            if lemmas.has_failed() {
                self.lemmas_lost += lemmas.guesses();
                *lemmas = Lemmas::new(&self.setting, lemmas.style.widened());
            }
            let proof =
                lemmas.prove(&self.setting, &mut self.samples, &meter.turn(work / 16 * sixteenths));
            if let Some(proof) = finished(proof)?.flatten() {
                return Ok(Some(proof));
            }
        }
        Ok(None)
    }
}
