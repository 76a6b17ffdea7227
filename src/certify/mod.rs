//! Builds certificates: the saturated tree over few classes, folded into a small graph.

mod merge;
#[cfg(test)]
mod tests;
mod view;

use crate::budget::{Budget, Limit};
use crate::certificate::{Certificate, Graph, Node, Proof, Rejection, verify_proof, verify_rule};
use crate::engine::{Folding, Meter, Stop, coarse_class_sets};
use crate::files::limits::MAX_FILE_BYTES;
use crate::model::{Check, ClassId, GuardId, Label, Model};
use merge::merge;
use view::View;

/// The most nodes that a graph may have before they are merged.
pub const MAX_NODES: usize = 250_000;

/// After this many graphs have turned out too large, no more are tried.
const MAX_FAILURES: usize = 24;

/// Why a check has no proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Obstacle {
    #[error("a certificate speaks of trees of every height, and a height bound was given")]
    Height,
    #[error("the model is not monotonic")]
    NotMonotonic,
    #[error("the graph would have more than {MAX_NODES} nodes")]
    TooManyNodes,
    #[error("the file would be larger than {} MiB", MAX_FILE_BYTES >> 20)]
    TooManyBytes,
    #[error("it is not redundant")]
    Matches,
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl From<Stop> for Obstacle {
    fn from(stop: Stop) -> Self {
        if let Stop::Limit(limit) = stop { Self::Limit(limit) } else { Self::TooManyNodes }
    }
}

pub struct Certified<'a> {
    pub certificate: Certificate,
    /// The checks that it does not prove.
    pub omitted: Vec<(&'a Check, Obstacle)>,
}

/// Proves as many of the redundant `checks` as it can. Each proof has been verified.
pub fn certify<'a>(
    model: &Model,
    checks: impl IntoIterator<Item = &'a Check>,
    budget: &Budget,
) -> Result<Certified<'a>, Obstacle> {
    if !model.is_monotonic([]) {
        return Err(Obstacle::NotMonotonic);
    }
    let certified = Certified { certificate: Certificate::new(Vec::new()), omitted: Vec::new() };
    let mut certifier = Certifier { model, budget, certified, failures: 0, bytes: 0 };
    let checks: Vec<&Check> = checks.into_iter().collect();
    let positive = view::positive_guards(model);
    let (checks, others): (Vec<_>, Vec<_>) =
        checks.into_iter().partition(|check| positive[check.guard.index()]);
    certifier.keep(&others, Err(Obstacle::NotMonotonic));

    // Most selectors of a page name a class that nothing makes, and one node proves them all.
    let unmade = view::unmade_classes(model);
    let blind = View::new(model, &unmade, &checks);
    let (trivial, checks): (Vec<_>, Vec<_>) =
        checks.into_iter().partition(|check| blind.guard(check.guard) == GuardId::FALSE);
    if !trivial.is_empty() {
        let read = view::classes_in(model, trivial.iter().map(|check| check.guard));
        let classes = read.without(&read.without(&unmade));
        let node = Node { label: Vec::new(), children: vec![0] };
        let proof = named(model, &trivial, &classes, vec![node]);
        certifier.keep(&trivial, verified(model, proof, &trivial, budget));
    }
    certifier.prove(&checks);
    Ok(certifier.certified)
}

/// A proof of no check that shows every class: a picture of all that the model can become.
pub fn portrait(model: &Model, budget: &Budget) -> Result<Proof, Obstacle> {
    if !model.is_monotonic([]) {
        return Err(Obstacle::NotMonotonic);
    }
    build(model, &model.classes.ids().collect(), &[], budget)
}

struct Certifier<'a, 'm> {
    model: &'m Model,
    budget: &'m Budget,
    certified: Certified<'a>,
    failures: usize,
    /// The size of the proofs so far, as JSON.
    bytes: u64,
}

impl<'a> Certifier<'a, '_> {
    /// Gives the checks one proof if it is small enough, and else divides them.
    fn prove(&mut self, checks: &[&'a Check]) {
        if checks.is_empty() {
            return;
        }
        let mut proof = self.attempt(&view::cone(self.model, checks), checks);
        match (&proof, checks) {
            (Err(Obstacle::TooManyNodes), [check]) => {
                let coarse = coarse_class_sets(self.model, check.guard).into_iter();
                let mut proofs = coarse.filter_map(|classes| self.attempt(&classes, checks).ok());
                proof = proofs.next().map_or(proof, Ok);
            }
            (Err(Obstacle::TooManyNodes | Obstacle::Matches), [_, _, ..]) => {
                let (left, right) = checks.split_at(checks.len() / 2);
                self.prove(left);
                return self.prove(right);
            }
            _ => {}
        }
        self.keep(checks, proof);
    }

    fn attempt(&mut self, classes: &Label, checks: &[&Check]) -> Result<Proof, Obstacle> {
        if self.failures >= MAX_FAILURES {
            return Err(Obstacle::TooManyNodes);
        }
        let proof = build(self.model, classes, checks, self.budget);
        self.failures += usize::from(proof == Err(Obstacle::TooManyNodes));
        proof
    }

    fn keep(&mut self, checks: &[&'a Check], proof: Result<Proof, Obstacle>) {
        /// More than the file has around a proof.
        const MARGIN: u64 = 32;
        let size = |proof| serde_json::to_vec(proof).map_or(0, |json| json.len() as u64) + MARGIN;
        let bytes = self.bytes + proof.as_ref().map_or(0, size);
        match proof
            .and_then(|it| (bytes <= MAX_FILE_BYTES).then_some(it).ok_or(Obstacle::TooManyBytes))
        {
            Ok(proof) => {
                self.bytes = bytes;
                self.certified.certificate.proofs.push(proof);
            }
            Err(obstacle) => self.certified.omitted.extend(checks.iter().map(|&it| (it, obstacle))),
        }
    }
}

/// The proof that lists only these classes.
fn build(
    model: &Model,
    classes: &Label,
    checks: &[&Check],
    budget: &Budget,
) -> Result<Proof, Obstacle> {
    let meter = Meter::new(budget);
    let view = View::new(model, classes, checks);
    let mut folding = Folding::new(&view.model, MAX_NODES, &meter)?;
    let mut fold = |apart: &[GuardId]| -> Result<Proof, Obstacle> {
        let nodes = folding.nodes(classes, apart, &meter)?.into_iter();
        let node = |(label, children): (Label, _)| Node { label: names(model, &label), children };
        Ok(named(model, checks, classes, nodes.map(node).collect()))
    };

    // A node with several parents mixes their ancestries, so it is split where that misleads.
    let mut proof = fold(&[])?;
    let mut graph = Graph::new(&view.model, &proof, budget);
    let mut misled = Vec::new();
    for rule in &view.model.rules {
        match verify_rule(&view.model, &mut graph, rule) {
            Ok(()) => {}
            Err(Rejection::Stopped(limit)) => return Err(limit.into()),
            Err(_) => misled.push(rule.guard),
        }
    }
    let asked: Vec<GuardId> = checks.iter().map(|check| view.guard(check.guard)).collect();
    for &guard in &asked {
        misled.extend((!graph.matching(guard)?.is_clear()).then_some(guard));
    }
    if !misled.is_empty() {
        proof = fold(&misled)?;
    }
    let guards = view.model.rules.iter().map(|rule| rule.guard).chain(asked);
    verified(model, merge(&view.model, proof, guards, budget)?, checks, budget)
}

fn verified(
    model: &Model,
    proof: Proof,
    checks: &[&Check],
    budget: &Budget,
) -> Result<Proof, Obstacle> {
    match verify_proof(model, &proof, checks, budget) {
        Ok(()) => Ok(proof),
        Err(Rejection::Stopped(limit)) => Err(limit.into()),
        Err(_) => Err(Obstacle::Matches),
    }
}

fn named(model: &Model, checks: &[&Check], classes: &Label, nodes: Vec<Node>) -> Proof {
    let checks = checks.iter().map(|check| check.name.clone()).collect();
    Proof { checks, classes: names(model, classes), nodes }
}

fn names(model: &Model, label: &Label) -> Vec<String> {
    label.classes().iter().map(|&class: &ClassId| model.classes.name(class).into()).collect()
}
