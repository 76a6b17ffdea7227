//! The provers' account of a verdict, in the model's own terms.

use super::style::counted;
use crate::model::Model;
use crate::prove::{Account, Attempt, Invariant, Proof};
use crate::syntax::print_guard;

/// Lines without endings. One that belongs to the line before is indented.
pub fn describe(model: &Model, account: &Account) -> Vec<String> {
    match account {
        Account::Proved(proof) => describe_proof(model, proof),
        Account::Tried(attempt) => describe_attempt(attempt),
    }
}

fn describe_proof(model: &Model, proof: &Proof) -> Vec<String> {
    const SLICED: &str = "by the classes that matter to it";
    let (guards, invariants) = match proof {
        &Proof::Exhausted { trees } => {
            let trees = counted(trees, "tree");
            return vec![format!("proof: the rules reach {trees}, {SLICED}, and none matches")];
        }
        &Proof::Counted { trees, many } => {
            return vec![format!(
                "proof: taking {many} or more equal siblings as many, the rules reach {}, {SLICED}, \
                 and none matches",
                counted(trees, "tree")
            )];
        }
        Proof::Inductive { invariants, .. } if invariants.is_empty() => {
            return vec![
                "proof: nothing matches at first, and no rule can make the first match".into(),
            ];
        }
        Proof::Inductive { guards, invariants } => (guards.clone(), invariants),
    };
    let (classes, lets) = (model.classes.clone(), model.lets.clone());
    let model = Model { classes, guards, lets, ..Model::default() };
    let describe = |Invariant { parts, distinct }: &Invariant| {
        let parts: Vec<_> =
            parts.iter().map(|&part| format!("`{}`", print_guard(&model, part))).collect();
        let apart = if *distinct { ", at different nodes" } else { "" };
        format!("  never {}{apart}", parts.join(" together with "))
    };
    let heading = "proof: these invariants hold at first, and while they do no rule can break one \
                   or make a match:";
    [heading.to_owned()].into_iter().chain(invariants.iter().map(describe)).collect()
}

fn describe_attempt(
    &Attempt { steps, trees, many, invariants, looks_finite }: &Attempt,
) -> Vec<String> {
    let (steps, trees) = (counted(steps as usize, "step"), counted(trees, "tree"));
    let mut tried = vec![format!("every run of up to {steps} ({trees})")];
    tried.extend((many > 0).then(|| format!("counting equal siblings up to {many}")));
    tried.push(format!("induction with {}", counted(invariants, "guessed invariant")));
    let help = match looks_finite {
        true => {
            "the trees look finitely many, so a longer --timeout or smaller constants should settle it"
        }
        false => {
            "give it longer with --timeout, bound the depth with --height, or bound the width \
                  with a guard such as `!<down 3> true` on the rules that append"
        }
    };
    vec![format!("tried: {}", tried.join("; ")), format!("help: {help}")]
}
