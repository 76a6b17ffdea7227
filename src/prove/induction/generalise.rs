//! Cuts a pattern that no sample has down to a small one that none has either.

use super::pattern::{Link, Pattern};
use super::samples::Samples;
use super::style::{Style, literal_weight};
use super::vocabulary::{Literal, Vocabulary};
use crate::engine::{Meter, Stop};

/// All parts of up to this many nodes, and of up to this weight, are tried.
const MOST_NODES: usize = 3;
const MOST_WEIGHT: usize = 28;

type Fact = (usize, Literal);

pub struct Generaliser<'a> {
    pub vocabulary: &'a Vocabulary,
    pub samples: &'a mut Samples,
    /// Patterns that no sample has, but that could not be kept out.
    pub unprovable: &'a [Pattern],
    pub style: Style,
    pub meter: &'a Meter<'a>,
}

impl Generaliser<'_> {
    /// Where the pattern is known to occur: in what, and at which of its nodes.
    fn occurrence(&mut self, pattern: &Pattern) -> Result<Option<(&Pattern, Vec<usize>)>, Stop> {
        let mut image = Vec::new();
        for known in self.unprovable {
            if pattern.occurs_in(known, &mut image, self.meter)? {
                return Ok(Some((known, image)));
            }
        }
        Ok(self.samples.find(pattern, &mut image, self.meter)?.map(|(_, tree)| (tree, image)))
    }

    fn is_absent(&mut self, pattern: &Pattern) -> Result<bool, Stop> {
        Ok(self.occurrence(pattern)?.is_none())
    }

    /// Nothing if every part that the style allows is known to occur.
    pub fn generalise(&mut self, whole: &Pattern) -> Result<Option<Pattern>, Stop> {
        if !self.is_absent(whole)? {
            return Ok(None);
        }
        let (mut best, mut bound) = (None, MOST_WEIGHT);
        for nodes in subsets(whole.len()) {
            let part = whole.restrict(&nodes);
            let is_allowed = nodes.len() <= self.style.most_nodes && self.style.allows(&part);
            if is_allowed && self.style.shape_weight(&part) < bound && self.is_absent(&part)? {
                let node_weight = self.style.shape_weight(&part);
                let part = self.loosen(part)?;
                if let Some((weight, lighter)) = self.lightest(&part, bound - node_weight)? {
                    (best, bound) = (Some(lighter), weight + node_weight);
                }
            }
        }
        let best = best.map_or_else(|| self.whittle(whole.clone()), Ok)?;
        Ok(Some(best).filter(|best| best.len() <= self.style.most_nodes))
    }

    /// Lets each child be any descendant, where the pattern is still absent then.
    fn loosen(&mut self, mut pattern: Pattern) -> Result<Pattern, Stop> {
        for node in 0..pattern.len() {
            if let (Link::Child(above), true) = (pattern.links()[node], self.style.is_loose) {
                let mut links = pattern.links().to_vec();
                links[node] = Link::Descendant(above);
                let looser = pattern.with(links, pattern.literals());
                if self.is_absent(&looser)? {
                    pattern = looser;
                }
            }
        }
        Ok(pattern)
    }

    /// The absent choice of the literals that weighs least, if that is less than `bound`. Each
    /// occurrence of a guess gives some literals that are false there, of which the next has one.
    fn lightest(
        &mut self,
        pattern: &Pattern,
        bound: usize,
    ) -> Result<Option<(usize, Pattern)>, Stop> {
        let mut hitting =
            HittingSet { vocabulary: self.vocabulary, sets: Vec::new(), bound, best: None };
        loop {
            (hitting.bound, hitting.best) = (bound, None);
            hitting.search(&mut Vec::new(), 0, self.meter)?;
            let Some(chosen) = hitting.best.take() else { return Ok(None) };
            let guess = pattern.with(pattern.links().to_vec(), chosen);
            let Some((known, image)) = self.occurrence(&guess)? else {
                return Ok(Some((hitting.bound, guess)));
            };
            let missing = pattern.literals().filter(|&(node, it)| !known.has(image[node], it));
            hitting.sets.push(missing.collect());
            hitting.sets.sort_by_key(Vec::len);
        }
    }

    /// Drops one node or literal after another, for as long as the rest is absent.
    fn whittle(&mut self, mut pattern: Pattern) -> Result<Pattern, Stop> {
        for dropped in (0..pattern.len()).rev() {
            let rest =
                pattern.restrict(&Vec::from_iter((0..pattern.len()).filter(|&n| n != dropped)));
            if self.style.allows(&rest) && self.is_absent(&rest)? {
                pattern = rest;
            }
        }
        pattern = self.loosen(pattern)?;
        let mut facts: Vec<Fact> = pattern.literals().collect();
        facts.sort_by_key(|&(_, literal)| literal_weight(self.vocabulary, literal));
        for dropped in facts.into_iter().rev() {
            let kept = pattern.literals().filter(|&fact| fact != dropped);
            let rest = pattern.with(pattern.links().to_vec(), kept);
            if self.is_absent(&rest)? {
                pattern = rest;
            }
        }
        Ok(pattern)
    }
}

/// The sets of up to [`MOST_NODES`] of so many nodes, smallest first.
fn subsets(nodes: usize) -> Vec<Vec<usize>> {
    let mut subsets: Vec<Vec<usize>> = (0..nodes).map(|node| vec![node]).collect();
    let mut next = 0;
    while let Some(subset) = subsets.get(next).filter(|it| it.len() < MOST_NODES).cloned() {
        let later = subset[subset.len() - 1] + 1..nodes;
        subsets.extend(later.map(|node| [&subset[..], &[node]].concat()));
        next += 1;
    }
    subsets
}

/// Finds the lightest facts of which each set has one, by branch and bound.
struct HittingSet<'a> {
    vocabulary: &'a Vocabulary,
    sets: Vec<Vec<Fact>>,
    /// The weight of `best`, or the weight to stay under.
    bound: usize,
    best: Option<Vec<Fact>>,
}

impl HittingSet<'_> {
    fn search(&mut self, chosen: &mut Vec<Fact>, weight: usize, meter: &Meter) -> Result<(), Stop> {
        meter.spend(4 + 4 * self.sets.len())?;
        let is_missed = |set: &Vec<Fact>| !set.iter().any(|fact| chosen.contains(fact));
        let Some(missed) = self.sets.iter().position(is_missed) else {
            (self.bound, self.best) = (weight, Some(chosen.clone()));
            return Ok(());
        };
        for position in 0..self.sets[missed].len() {
            let fact = self.sets[missed][position];
            let heavier = weight + literal_weight(self.vocabulary, fact.1);
            if heavier < self.bound {
                chosen.push(fact);
                self.search(chosen, heavier, meter)?;
                chosen.pop();
            }
        }
        Ok(())
    }
}
