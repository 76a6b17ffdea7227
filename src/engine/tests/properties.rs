//! Properties of all engines on seeded random models. `TRSCHECK_SEEDS` sets how many are tried.

use std::collections::HashSet;

use fastrand::Rng;

use super::random::{LARGE_TREE_HEIGHT, TREE_HEIGHT, large_model_text, model_text};
use super::{engines, parse, replayed, solver};
use crate::budget::Budget;
use crate::engine::{Engine, Verdict};
use crate::model::{Model, Operation, Query, State, Step};

pub const HEIGHTS: [Option<usize>; 4] =
    [Some(TREE_HEIGHT), Some(TREE_HEIGHT + 1), Some(TREE_HEIGHT + 2), None];

fn seeds() -> u64 {
    std::env::var("TRSCHECK_SEEDS").map_or(80, |seeds| seeds.parse().unwrap())
}

/// Runs `test` on each model, and shows the one on which it fails.
pub fn for_each_model(negation: bool, test: impl Fn(u64, &Model) + std::panic::RefUnwindSafe) {
    for seed in 0..seeds() {
        let text = model_text(seed, negation);
        let outcome = std::panic::catch_unwind(|| test(seed, &parse(&text)));
        assert!(outcome.is_ok(), "seed {seed}:\n{text}");
    }
}

pub fn queries(model: &Model) -> Vec<Query> {
    let checks = model.checks.iter().map(|check| Query::Guard(check.guard));
    checks.chain((0..model.rules.len()).map(Query::Rule)).collect()
}

pub fn redundant(model: &Model, engine: Engine, height: Option<usize>) -> Vec<bool> {
    let mut solver = solver(model, engine, height);
    let proved = |query| solver.proves_redundant(model, query, &Budget::default()).unwrap();
    queries(model).into_iter().map(proved).collect()
}

fn enabled_steps(model: &Model, state: &State) -> Vec<Step> {
    let steps =
        |rule| state.matching(model, Query::Rule(rule)).map(move |node| Step { rule, node });
    (0..model.rules.len()).flat_map(steps).collect()
}

/// Fires each rule that adds or appends once at each node, using only the exact semantics.
fn largest_tree(model: &Model, height: usize) -> State {
    let mut state = State::new(Some(height));
    let mut fired = HashSet::new();
    loop {
        let mut steps = enabled_steps(model, &state);
        steps.retain(|&step| {
            matches!(
                model.rules[step.rule].operations[..],
                [Operation::Add(_) | Operation::Append(_), ..]
            ) && fired.insert(step)
        });
        if steps.is_empty() {
            return state;
        }
        for step in steps {
            state.fire(model, step).unwrap();
        }
    }
}

#[test]
fn the_random_models_have_plenty_of_both_verdicts() {
    let verdicts: Vec<bool> = (0..seeds())
        .flat_map(|seed| redundant(&parse(&model_text(seed, false)), Engine::Explicit, None))
        .collect();
    let percent = 100 * verdicts.iter().filter(|&&redundant| redundant).count() / verdicts.len();
    assert!((25..75).contains(&percent), "{percent}% are redundant");
}

#[test]
fn engines_agree_at_every_height() {
    for negation in [false, true] {
        for_each_model(negation, |_, model| {
            for height in HEIGHTS {
                let expected = redundant(model, Engine::Explicit, height);
                for engine in engines(height) {
                    assert_eq!(redundant(model, engine, height), expected, "{engine} {height:?}");
                }
            }
        });
    }
}

#[test]
fn without_negation_verdicts_are_those_of_the_exact_semantics() {
    for_each_model(false, |_, model| {
        for height in [TREE_HEIGHT, TREE_HEIGHT + 1] {
            let tree = largest_tree(model, height);
            let never = |query| tree.matching(model, query).next().is_none();
            let expected: Vec<bool> = queries(model).into_iter().map(never).collect();
            assert_eq!(redundant(model, Engine::Explicit, Some(height)), expected, "{height}");
        }
    });
}

/// Only on a large graph does the explicit engine use all its ways to evaluate a check.
#[test]
fn on_large_trees_verdicts_are_those_of_the_exact_semantics() {
    for seed in 0..seeds() / 40 {
        let model = parse(&large_model_text(seed));
        let height = Some(LARGE_TREE_HEIGHT);
        let tree = largest_tree(&model, LARGE_TREE_HEIGHT);
        let mut solver = solver(&model, Engine::Explicit, height);
        for query in queries(&model) {
            let redundant = replayed(&mut solver, &model, query, height) == Verdict::Redundant;
            assert_eq!(
                redundant,
                tree.matching(&model, query).next().is_none(),
                "{seed} {query:?}"
            );
        }
    }
}

#[test]
fn witnesses_replay_and_need_every_step() {
    for_each_model(false, |seed, model| {
        let height = HEIGHTS[seed as usize % HEIGHTS.len()];
        for engine in engines(height) {
            let mut solver = solver(model, engine, height);
            for query in queries(model) {
                let verdict = replayed(&mut solver, model, query, height);
                assert!(!matches!(verdict, Verdict::Unknown(_)));
                let Some(witness) = verdict.witness() else { continue };
                for (index, step) in witness.steps.iter().enumerate() {
                    // Leaving out an `append` would give later steps' numbers to other nodes.
                    let renumbers = model.rules[step.rule].appended().next().is_some()
                        && index + 1 < witness.steps.len();
                    let mut shorter = witness.clone();
                    shorter.steps.remove(index);
                    assert!(
                        renumbers || shorter.replay(model, query, height).is_err(),
                        "{witness:?}"
                    );
                }
            }
        }
    });
}

#[test]
fn with_negation_nothing_that_a_run_matches_is_redundant() {
    for_each_model(true, |seed, model| {
        let mut rng = Rng::with_seed(seed);
        let height = HEIGHTS[seed as usize % HEIGHTS.len()];
        let proofs = queries(model).into_iter().zip(redundant(model, Engine::Auto, height));
        let proved: Vec<Query> =
            proofs.filter_map(|(query, proved)| proved.then_some(query)).collect();
        for _ in 0..4 {
            let mut state = State::new(height);
            for _ in 0..20 {
                for &query in &proved {
                    assert_eq!(state.matching(model, query).next(), None, "{query:?} in {state:?}");
                }
                let Some(step) = rng.choice(enabled_steps(model, &state)) else { break };
                state.fire(model, step).unwrap();
            }
        }
    });
}

#[test]
fn with_negation_witnesses_replay_and_all_modes_agree() {
    for_each_model(true, |seed, model| {
        let height = HEIGHTS[seed as usize % HEIGHTS.len()];
        let engines: Vec<Engine> = engines(height).collect();
        let engine = engines[seed as usize / HEIGHTS.len() % engines.len()];
        let mut solver = solver(model, engine, height);
        // The search after a failed replay is slow in a debug build, so only some checks get it.
        for (query, proved) in
            queries(model).into_iter().zip(redundant(model, engine, height)).take(2)
        {
            let verdict = replayed(&mut solver, model, query, height);
            assert_eq!(verdict == Verdict::Redundant, proved);
            assert_eq!(solver.check(model, query, &Budget::default()).name(), verdict.name());
        }
    });
}
