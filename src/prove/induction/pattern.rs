//! Pieces of trees, and whether one occurs in another.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::vocabulary::{Literal, Vocabulary};
use crate::engine::{Meter, Stop};
use crate::model::{Guard, GuardId, Guards, Modality};
use crate::prove::account::Invariant;
use crate::prove::evaluate::{has, ones, set};

/// How a node hangs from the nearest of its ancestors that the pattern has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    Top,
    Child(usize),
    Descendant(usize),
}

impl Link {
    pub fn above(self) -> Option<usize> {
        match self {
            Link::Top => None,
            Link::Child(node) | Link::Descendant(node) => Some(node),
        }
    }
}

/// Different nodes in pre-order, with literals that hold at each. A whole tree is a pattern too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pattern {
    links: Vec<Link>,
    /// For each node, the first after it that is not below it.
    ends: Vec<usize>,
    /// The literals of all the nodes together, and then those of each, in `width` words.
    literals: Vec<u64>,
    width: usize,
}

fn is_subset(some: &[u64], all: &[u64]) -> bool {
    some.iter().zip(all).all(|(some, all)| some & !all == 0)
}

impl Pattern {
    /// Nodes with no literals yet.
    pub fn new(links: Vec<Link>, width: usize) -> Self {
        let mut ends: Vec<usize> = (1..=links.len()).collect();
        for (node, link) in links.iter().enumerate().rev() {
            link.above().into_iter().for_each(|above| ends[above] = ends[above].max(ends[node]));
        }
        Self { literals: vec![0; width * (1 + links.len())], links, ends, width }
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn links(&self) -> &[Link] {
        &self.links
    }

    fn words(&self, node: usize) -> &[u64] {
        &self.literals[(1 + node) * self.width..][..self.width]
    }

    pub fn add(&mut self, node: usize, literal: Literal) {
        set(&mut self.literals, literal.0);
        set(&mut self.literals[(1 + node) * self.width..], literal.0);
    }

    pub fn has(&self, node: usize, literal: Literal) -> bool {
        has(self.words(node), literal.0)
    }

    pub fn literals_at(&self, node: usize) -> impl Iterator<Item = Literal> {
        ones(self.words(node)).map(Literal)
    }

    pub fn literals(&self) -> impl Iterator<Item = (usize, Literal)> {
        (0..self.len()).flat_map(|node| self.literals_at(node).map(move |literal| (node, literal)))
    }

    /// The same nodes, with other links or literals.
    pub fn with(
        &self,
        links: Vec<Link>,
        literals: impl IntoIterator<Item = (usize, Literal)>,
    ) -> Self {
        let mut pattern = Self::new(links, self.width);
        literals.into_iter().for_each(|(node, literal)| pattern.add(node, literal));
        pattern
    }

    /// The part with these nodes, which are in order.
    pub fn restrict(&self, nodes: &[usize]) -> Self {
        let place = |node: usize| nodes.iter().position(|&kept| kept == node);
        let link = |&node: &usize| {
            let mut ancestors =
                std::iter::successors(self.links[node].above(), |&above| self.links[above].above());
            match ancestors.find_map(place) {
                None => Link::Top,
                Some(above) if self.links[node] == Link::Child(nodes[above]) => Link::Child(above),
                Some(above) => Link::Descendant(above),
            }
        };
        let literals = self.literals().filter_map(|(node, literal)| Some((place(node)?, literal)));
        self.with(nodes.iter().map(link).collect(), literals)
    }

    pub fn is_connected(&self) -> bool {
        self.ends.first() == Some(&self.len())
    }

    /// Whether the pattern occurs in `whole`. If so, `image` holds where each of its nodes does.
    pub fn occurs_in(
        &self,
        whole: &Self,
        image: &mut Vec<usize>,
        meter: &Meter,
    ) -> Result<bool, Stop> {
        image.clear();
        meter.spend(1)?;
        let may_occur =
            self.len() <= whole.len() && is_subset(&self.literals[..self.width], &whole.literals);
        Ok(may_occur && self.extend_image(whole, image, meter)?)
    }

    fn extend_image(
        &self,
        whole: &Self,
        image: &mut Vec<usize>,
        meter: &Meter,
    ) -> Result<bool, Stop> {
        let node = image.len();
        let Some(&link) = self.links.get(node) else { return Ok(true) };
        let above = link.above().map(|above| image[above]);
        let candidates = above.map_or(0..whole.len(), |above| above + 1..whole.ends[above]);
        meter.spend(2 + candidates.len())?;
        for candidate in candidates {
            let is_linked = !matches!(link, Link::Child(_))
                || above.is_some_and(|above| whole.links[candidate] == Link::Child(above));
            if is_linked
                && is_subset(self.words(node), whole.words(candidate))
                && !image.contains(&candidate)
            {
                image.push(candidate);
                if self.extend_image(whole, image, meter)? {
                    return Ok(true);
                }
                image.pop();
            }
        }
        Ok(false)
    }

    /// A hash of each pair of nodes, with how they are related and the parent of the first. A tree
    /// with no new view is unlikely to hold a small pattern that others lack.
    pub fn views(&self) -> impl Iterator<Item = u64> {
        let kinds: Vec<u64> =
            (0..self.len()).map(|at| FxBuildHasher.hash_one(self.words(at))).collect();
        let pairs =
            (0..self.len()).flat_map(|one| (one..self.len()).map(move |other| (one, other)));
        pairs.map(move |(one, other)| {
            let is_below = other < self.ends[one];
            let is_near = [Link::Child(one), self.links[one]].contains(&self.links[other]);
            let parent = self.links[one].above().map(|parent| kinds[parent]);
            FxBuildHasher.hash_one((kinds[one], kinds[other], parent, is_below, is_near))
        })
    }

    /// The pattern in the model's own language.
    pub fn invariant(&self, vocabulary: &Vocabulary, guards: &mut Guards) -> Invariant {
        let mut described = vec![GuardId::TRUE; self.len()];
        let mut distinct = false;
        for node in (0..self.len()).rev() {
            let mut literals: Vec<_> = self.literals_at(node).collect();
            literals.sort_by_key(|&literal| (!literal.holds(), vocabulary.guard(literal)));
            let mut conjuncts = Vec::from_iter(literals.into_iter().map(|literal| {
                let guard = vocabulary.guard(literal);
                if literal.holds() { guard } else { guards.not(guard) }
            }));
            let below = (node + 1..self.len()).filter(|&at| self.links[at].above() == Some(node));
            let mut below: Vec<_> =
                below.map(|at| (self.links[at] != Link::Child(node), described[at])).collect();
            below.sort_unstable();
            let mut modal = 0;
            for equal in below.chunk_by(|one, other| one == other && !one.0) {
                modal += 1;
                conjuncts.push(match equal[0] {
                    (true, guard) => guards.modal(Modality::DOWN_PLUS, guard),
                    (false, guard) => guards.at_least(equal.len() as u32, guard),
                });
            }
            distinct |= modal > 1;
            // Two descendants that are described alike must both be shown.
            described[node] = match conjuncts.len() {
                0 | 1 => guards.and(conjuncts),
                _ => guards.intern(Guard::And(conjuncts.into())),
            };
        }
        let tops = (0..self.len()).filter(|&node| self.links[node] == Link::Top);
        let parts: Vec<_> = tops.map(|node| described[node]).collect();
        Invariant { distinct: distinct || parts.len() > 1, parts }
    }
}
