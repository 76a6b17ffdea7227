//! Some reachable trees, against which guesses are tested.

use rustc_hash::FxHashSet;

use super::pattern::{Link, Pattern};
use super::vocabulary::{Literal, Vocabulary};
use crate::engine::{Meter, Stop};
use crate::prove::evaluate::{Evaluator, has};
use crate::prove::forest::Group;
use crate::prove::problem::Problem;
use crate::prove::scout::Scout;
use crate::prove::search::{Ending, Search, Strategy};

/// Each guess is tested on all the samples, so past this many only those that refute one are added.
const MOST_SAMPLES: usize = 20_000;

/// A random walk lets the tree grow by at most this many times its largest step.
const MOST_GROWTH: u32 = 12;

/// A random walk takes at most this many steps for each node that it may have.
const STEPS_PER_NODE: usize = 50;

pub struct Samples {
    pub search: Search,
    scout: Scout,
    features: Evaluator,
    /// Each with its number in the search. The initial tree is always among them.
    trees: Vec<(usize, Pattern)>,
    initial: Pattern,
    taken: FxHashSet<usize>,
    /// The trees of the search from this number on have not been considered.
    considered: usize,
    /// The [`Pattern::views`] of the trees.
    views: FxHashSet<u64>,
    rng: fastrand::Rng,
}

impl Samples {
    pub fn new(problem: &Problem, vocabulary: &Vocabulary) -> Self {
        let features: Vec<_> = vocabulary.features.iter().copied().collect();
        let mut samples = Self {
            search: Search::new(problem, Strategy::FewestNodes),
            scout: Scout::new(problem),
            features: Evaluator::new(&vocabulary.guards, &features),
            trees: Vec::new(),
            initial: Pattern::new(Vec::new(), 0),
            taken: FxHashSet::from_iter([0]),
            considered: 1,
            views: FxHashSet::default(),
            rng: fastrand::Rng::with_seed(0),
        };
        samples.initial = samples.describe(0, vocabulary);
        samples.trees.push((0, samples.initial.clone()));
        samples
    }

    pub fn initial(&self) -> &Pattern {
        &self.initial
    }

    /// Reaches more trees, the smallest, the scout's and some at random, for about three times `work`.
    pub fn explore(&mut self, work: u64, meter: &Meter) -> Result<Option<Ending>, Stop> {
        match self.search.run(None, &meter.turn(work / 2)) {
            Err(Stop::TurnOver) => {}
            ending => return ending.map(Some),
        }
        let scouted = match self.scout.climb(&mut self.search, &meter.turn(work)) {
            Ok(None) | Err(Stop::TurnOver) => {
                self.scout.explore(&mut self.search, &mut self.rng, &meter.turn(work))
            }
            climbed => climbed,
        };
        if !matches!(scouted, Ok(None) | Err(Stop::TurnOver)) {
            return scouted.map(|number| number.map(Ending::Match));
        }
        let (slice, turn) = (&self.search.slice, meter.turn(work / 2));
        let growths =
            slice.actions.iter().map(|action| action.appended.iter().map(|t| t.len()).sum());
        let (start, growth) = (slice.tree.len() as u32, growths.max().unwrap_or(0usize) as u32);
        loop {
            let nodes = start + growth * self.rng.u32(2..=MOST_GROWTH);
            let steps = self.rng.usize(..STEPS_PER_NODE * nodes as usize) + STEPS_PER_NODE;
            let walked = self.search.wander((steps, nodes), &mut self.rng, &turn);
            match walked.and_then(|()| self.search.find_match(&turn)) {
                Ok(None) => {}
                Ok(Some(number)) => return Ok(Some(Ending::Match(number))),
                Err(Stop::TurnOver) => return Ok(None),
                Err(stop) => return Err(stop),
            }
        }
    }

    /// Takes as samples the trees that were reached since the last call and show something new.
    pub fn catch_up(&mut self, vocabulary: &Vocabulary, meter: &Meter) -> Result<(), Stop> {
        while self.considered < self.search.len() && self.trees.len() < MOST_SAMPLES {
            let nodes = self.search.forest.size(self.search.tree(self.considered)) as usize;
            meter.spend(nodes.saturating_mul(4 * nodes + vocabulary.features.len()))?;
            let tree = self.describe(self.considered, vocabulary);
            let known = self.views.len();
            self.views.extend(tree.views());
            if self.views.len() > known && self.taken.insert(self.considered) {
                self.trees.push((self.considered, tree));
            }
            self.considered += 1;
        }
        Ok(())
    }

    /// Takes as samples the trees one step from this one.
    pub fn follow(
        &mut self,
        number: usize,
        vocabulary: &Vocabulary,
        meter: &Meter,
    ) -> Result<(), Stop> {
        for next in self.search.expand(number, meter)? {
            if self.taken.insert(next) {
                let tree = self.describe(next, vocabulary);
                meter.poll(tree.len() * vocabulary.features.len())?;
                self.trees.push((next, tree));
            }
        }
        Ok(())
    }

    /// The number and description of a sample where the pattern occurs, as `image` then says.
    pub fn find(
        &mut self,
        pattern: &Pattern,
        image: &mut Vec<usize>,
        meter: &Meter,
    ) -> Result<Option<&(usize, Pattern)>, Stop> {
        for position in 0..self.trees.len() {
            if pattern.occurs_in(&self.trees[position].1, image, meter)? {
                // A sample that refutes one guess is likely to refute the next.
                self.trees.swap(position, position / 8);
                return Ok(Some(&self.trees[position / 8]));
            }
        }
        Ok(None)
    }

    /// A tree with every literal that holds in it.
    fn describe(&mut self, number: usize, vocabulary: &Vocabulary) -> Pattern {
        let mut groups = Vec::new();
        self.search.forest.lay_out(self.search.tree(number), &mut groups);
        self.features.evaluate(&self.search.forest, &groups);
        let (mut links, mut members) = (Vec::new(), Vec::new());
        let mut pending = vec![(0, Link::Top)];
        while let Some((group, link)) = pending.pop() {
            let link_below = Link::Child(links.len());
            let first = groups.partition_point(|other| other.parent < group).max(1);
            let children = (first..).zip(&groups[first..]).take_while(|(_, it)| it.parent == group);
            for (child, Group { copies, .. }) in children {
                pending.extend((0..*copies).map(|_| (child, link_below)));
            }
            links.push(link);
            members.push(group);
        }
        let mut tree = Pattern::new(links, vocabulary.width());
        for feature in 0..vocabulary.features.len() {
            let matches = self.features.matches(feature);
            for (node, &group) in members.iter().enumerate() {
                tree.add(node, Literal::new(feature, has(matches, group)));
            }
        }
        tree
    }
}
