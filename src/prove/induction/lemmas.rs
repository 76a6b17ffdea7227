//! The lemmas of one attempt at a proof, and the work of showing that each survives every rule.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::generalise::Generaliser;
use super::lift::{Lifted, lift};
use super::occurrence::{demand_new, forbid_before};
use super::pattern::{Link, Pattern};
use super::samples::Samples;
use super::step::Step;
use super::style::Style;
use super::vocabulary::Vocabulary;
use crate::engine::{Meter, Stop};
use crate::model::{Guard, GuardId};
use crate::prove::account::Proof;
use crate::prove::problem::Slice;

/// What all attempts share.
pub struct Setting<'a> {
    pub slice: &'a Slice,
    pub vocabulary: Vocabulary,
    /// By action, the guards that it may change.
    pub affected: Vec<FxHashSet<GuardId>>,
}

/// The claim that a pattern never occurs.
struct Lemma {
    pattern: Pattern,
    is_dropped: bool,
    /// The actions that it has not been shown to survive.
    open: Vec<usize>,
    /// Pairs of another action, and a lemma that showing this for it relied on.
    supports: Vec<(usize, usize)>,
}

pub struct Lemmas {
    pub style: Style,
    /// The goal's alternatives come first.
    lemmas: Vec<Lemma>,
    goals: usize,
    unprovable: Vec<Pattern>,
}

impl Lemmas {
    pub fn new(setting: &Setting, style: Style) -> Self {
        let vocabulary = &setting.vocabulary;
        let goals = vocabulary.alternatives.len();
        let mut lemmas = Self { style, lemmas: Vec::new(), goals, unprovable: Vec::new() };
        for &guard in &vocabulary.alternatives {
            let mut pattern = Pattern::new(vec![Link::Top], vocabulary.width());
            vocabulary.literal(guard, true).into_iter().for_each(|it| pattern.add(0, it));
            lemmas.add(pattern, setting);
        }
        lemmas
    }

    /// How many have been guessed.
    pub fn guesses(&self) -> usize {
        self.lemmas.len() - self.goals
    }

    pub fn has_failed(&self) -> bool {
        self.lemmas[..self.goals].iter().any(|lemma| lemma.is_dropped)
    }

    fn add(&mut self, pattern: Pattern, setting: &Setting) {
        let may_make_it = |&index: &usize| {
            let action = &setting.slice.actions[index];
            let mut literals =
                pattern.literals().map(|(_, it)| (setting.vocabulary.guard(it), it.holds()));
            !action.appended.is_empty()
                || literals.any(|(guard, holds)| match setting.vocabulary.guards[guard] {
                    Guard::Class(class) if holds => action.added.contains(class),
                    Guard::Class(class) => action.removed.contains(class),
                    _ => setting.affected[index].contains(&guard),
                })
        };
        let open = (0..setting.slice.actions.len()).rev().filter(may_make_it).collect();
        self.lemmas.push(Lemma { pattern, is_dropped: false, open, supports: Vec::new() });
    }

    /// Whatever relied on the lemma must be shown again.
    fn drop_lemma(&mut self, dropped: usize) {
        self.lemmas[dropped].is_dropped = true;
        for Lemma { open, supports, .. } in &mut self.lemmas {
            open.extend(
                supports.iter().filter(|&&(_, it)| it == dropped).map(|&(action, _)| action),
            );
            supports.retain(|(action, _)| !open.contains(action));
        }
    }

    /// The goal's lemmas and all that they rely on, nearest first.
    fn needed(&self) -> IndexSet<usize, FxBuildHasher> {
        let mut needed: IndexSet<usize, FxBuildHasher> = (0..self.goals).collect();
        let mut next = 0;
        while let Some(&lemma) = needed.get_index(next) {
            needed.extend(self.lemmas[lemma].supports.iter().map(|&(_, support)| support));
            next += 1;
        }
        needed
    }

    /// Goes on until there is a proof, or the attempt has failed.
    pub fn prove(
        &mut self,
        setting: &Setting,
        samples: &mut Samples,
        meter: &Meter,
    ) -> Result<Option<Proof>, Stop> {
        while !self.has_failed() {
            let needed = self.needed();
            meter.spend(64 * needed.len())?;
            let Some(&lemma) = needed.iter().find(|&&lemma| !self.lemmas[lemma].open.is_empty())
            else {
                return self.conclude(&needed, setting, samples, meter);
            };
            if let Some(stronger) = self.stronger_than(lemma, meter)? {
                let Lemma { open, supports, .. } = &mut self.lemmas[lemma];
                supports.extend(open.drain(..).map(|action| (action, stronger)));
                continue;
            }
            // There may be more samples than when it was guessed.
            let mut holds =
                samples.find(&self.lemmas[lemma].pattern, &mut Vec::new(), meter)?.is_none();
            while holds && let Some(&action) = self.lemmas[lemma].open.last() {
                let supports = self.supports(lemma, action, setting, samples, meter)?;
                holds = supports.is_some();
                let Lemma { open, supports: all, .. } = &mut self.lemmas[lemma];
                all.extend(supports.into_iter().flatten().map(|support| (action, support)));
                open.pop();
            }
            if !holds {
                self.drop_lemma(lemma);
            }
        }
        Ok(None)
    }

    /// The lemmas, old or new, that keep an action from making a lemma's pattern. Nothing if no
    /// such lemmas were found.
    fn supports(
        &mut self,
        lemma: usize,
        action: usize,
        setting: &Setting,
        samples: &mut Samples,
        meter: &Meter,
    ) -> Result<Option<IndexSet<usize, FxBuildHasher>>, Stop> {
        let Setting { slice, vocabulary, affected } = setting;
        let pattern = self.lemmas[lemma].pattern.clone();
        let step = Step::new(
            vocabulary,
            (&slice.actions[action], &affected[action]),
            slice.height.is_some(),
        );
        let step = step.and_then(|mut step| Ok((demand_new(&mut step, &pattern)?, step)));
        let Ok((places, mut step)) = step else { return Ok(self.give_up(pattern)) };
        let (mut supports, mut image) = (IndexSet::default(), Vec::new());
        while step.solve(meter)? {
            meter.spend(200 * step.slots.len())?;
            let Lifted { pattern: before, slots, gap } =
                lift(&mut step, &pattern, &places, self.style);
            let mut support = self.ruling_out(&before, lemma, &mut image, meter)?;
            if support.is_none() && gap.is_none() {
                let (style, unprovable) = (self.style, &self.unprovable[..]);
                let mut generaliser = Generaliser { vocabulary, samples, unprovable, style, meter };
                let Some(guess) = generaliser.generalise(&before)? else {
                    return self.refute(pattern, &before, setting, samples, meter);
                };
                self.add(guess, setting);
                support = self.ruling_out(&before, self.lemmas.len() - 1, &mut image, meter)?;
            }
            if let Some(support) = support {
                let slots: Vec<usize> = image.iter().map(|&node| slots[node]).collect();
                forbid_before(&mut step, &self.lemmas[support].pattern, &slots);
                supports.insert(support);
            } else if gap.is_none_or(|gap| gap.fill(&mut step).is_err()) {
                return Ok(self.give_up(pattern));
            }
        }
        Ok(Some(supports))
    }

    /// A later lemma that implies this one. What no step can make occur, none can make part of more.
    fn stronger_than(&self, lemma: usize, meter: &Meter) -> Result<Option<usize>, Stop> {
        let later = self.goals.max(lemma + 1)..self.lemmas.len();
        self.first_occurring(later, &self.lemmas[lemma].pattern, &mut Vec::new(), meter)
    }

    /// A lemma whose pattern occurs in this one, by preference `first`.
    fn ruling_out(
        &self,
        pattern: &Pattern,
        first: usize,
        image: &mut Vec<usize>,
        meter: &Meter,
    ) -> Result<Option<usize>, Stop> {
        self.first_occurring(
            [first].into_iter().chain(self.goals..self.lemmas.len()),
            pattern,
            image,
            meter,
        )
    }

    fn first_occurring(
        &self,
        among: impl Iterator<Item = usize>,
        pattern: &Pattern,
        image: &mut Vec<usize>,
        meter: &Meter,
    ) -> Result<Option<usize>, Stop> {
        for index in among {
            let lemma = &self.lemmas[index];
            if !lemma.is_dropped && lemma.pattern.occurs_in(pattern, image, meter)? {
                return Ok(Some(index));
            }
        }
        Ok(None)
    }

    /// The step from `before` cannot be ruled out. Taking it for real gives a sample with the
    /// lemma's pattern, which is how deep runs to the goal are found.
    fn refute<T>(
        &mut self,
        pattern: Pattern,
        before: &Pattern,
        setting: &Setting,
        samples: &mut Samples,
        meter: &Meter,
    ) -> Result<Option<T>, Stop> {
        let image = &mut Vec::new();
        if let Some(&(number, _)) = samples.find(before, image, meter)? {
            samples.follow(number, &setting.vocabulary, meter)?;
        }
        Ok(if samples.find(&pattern, image, meter)?.is_some() {
            None
        } else {
            self.give_up(pattern)
        })
    }

    fn give_up<T>(&mut self, pattern: Pattern) -> Option<T> {
        self.unprovable.push(pattern);
        None
    }

    /// Every lemma that is needed survives every rule, so it is left to test the initial tree.
    fn conclude(
        &mut self,
        needed: &IndexSet<usize, FxBuildHasher>,
        setting: &Setting,
        samples: &mut Samples,
        meter: &Meter,
    ) -> Result<Option<Proof>, Stop> {
        let image = &mut Vec::new();
        let mut kept: Vec<&Pattern> = Vec::new();
        for &lemma in needed {
            let pattern = &self.lemmas[lemma].pattern;
            if pattern.occurs_in(samples.initial(), image, meter)? {
                self.drop_lemma(0);
                return Ok(None);
            }
            // One that another implies need not be shown.
            let mut implies = |one: &Pattern, other| one.occurs_in(other, image, meter) == Ok(true);
            if lemma >= self.goals && !kept.iter().any(|other| implies(other, pattern)) {
                kept.retain(|other| !implies(pattern, other));
                kept.push(pattern);
            }
        }
        let mut guards = setting.vocabulary.guards.clone();
        let invariants =
            kept.iter().map(|it| it.invariant(&setting.vocabulary, &mut guards)).collect();
        Ok(Some(Proof::Inductive { guards, invariants }))
    }
}
