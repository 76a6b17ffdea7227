//! The three conditions of a proof.
//!
//! The initial tree fits node 0, and each step keeps a tree fitting, since a guard that holds in
//! a tree holds where the tree fits. So a check that matches no node matches no reachable tree.

use rustc_hash::FxHashMap;

use super::{Certificate, Graph, Proof};
use crate::budget::{Budget, Limit};
use crate::model::{Check, Model, Rule};

/// The first reason that a proof does not prove its checks.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error("the model has no check `{0}`")]
    NoSuchCheck(String),
    #[error("the model is not monotonic, in its rules or in these checks")]
    NotMonotonic,
    #[error("condition 1 fails: the initial tree does not fit node 0")]
    InitialTree,
    #[error("condition 2 fails: rule `{rule}` adds `{class}` at node {node}, which lacks it")]
    Addition { rule: String, class: String, node: usize },
    #[error("condition 2 fails: what rule `{rule}` appends at node {node} fits no child")]
    Append { rule: String, node: usize },
    #[error("condition 3 fails: check `{check}` matches node {node}")]
    Match { check: String, node: usize },
    #[error("it could not be checked: {0}")]
    Stopped(#[from] Limit),
}

/// Fails with the position of the first proof that is not valid.
pub fn verify(
    model: &Model,
    certificate: &Certificate,
    budget: &Budget,
) -> Result<(), (usize, Rejection)> {
    let checks: FxHashMap<&str, &Check> =
        model.checks.iter().map(|check| (check.name.as_str(), check)).collect();
    for (index, proof) in certificate.proofs.iter().enumerate() {
        let find = |name: &String| {
            checks.get(name.as_str()).copied().ok_or_else(|| Rejection::NoSuchCheck(name.clone()))
        };
        let named: Result<Vec<&Check>, _> = proof.checks.iter().map(find).collect();
        named
            .and_then(|named| verify_proof(model, proof, &named, budget))
            .map_err(|rejection| (index, rejection))?;
    }
    Ok(())
}

pub fn verify_proof(
    model: &Model,
    proof: &Proof,
    checks: &[&Check],
    budget: &Budget,
) -> Result<(), Rejection> {
    if !model.is_monotonic(checks.iter().map(|check| check.guard)) {
        return Err(Rejection::NotMonotonic);
    }
    let mut graph = Graph::new(model, proof, budget);
    if !graph.fitted_by(&model.tree)?.contains(0) {
        return Err(Rejection::InitialTree);
    }
    model.rules.iter().try_for_each(|rule| verify_rule(model, &mut graph, rule))?;
    for check in checks {
        if let Some(node) = graph.matching(check.guard)?.minimum() {
            return Err(Rejection::Match { check: check.name.clone(), node });
        }
    }
    Ok(())
}

/// A tree that loses a class or a subtree still fits, so only what the rule gives is tested.
pub fn verify_rule(model: &Model, graph: &mut Graph, rule: &Rule) -> Result<(), Rejection> {
    let firing = graph.matching(rule.guard)?;
    for &class in rule.added().classes() {
        if let Some(node) = firing.difference(&graph.having(class)).next() {
            let (rule, class) = (rule.name.clone(), model.classes.name(class).into());
            return Err(Rejection::Addition { rule, class, node });
        }
    }
    for tree in rule.appended() {
        if let Some(node) = firing.difference(&graph.parents_of(&graph.fitted_by(tree)?)).next() {
            return Err(Rejection::Append { rule: rule.name.clone(), node });
        }
    }
    Ok(())
}
