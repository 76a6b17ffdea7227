//! Collates the answers of several models by name.

use indexmap::IndexMap;

use super::solve::Solved;
use crate::cli::output;
use crate::cli::status::Status;
use crate::engine::Verdict;
use crate::report::verdicts::Answer;

/// For each name, in order of first use, the answer that decides it and the model that gave it.
pub fn merge(models: &[Solved]) -> Vec<(usize, Answer)> {
    let weight = |answer: &Answer| match answer.verdict {
        Verdict::Redundant => 0,
        Verdict::Unknown(_) => 1 + u8::from(answer.is_limited()),
        Verdict::Reachable(_) => 3 + u8::from(answer.verdict.witness().is_some()),
    };
    let mut deciding: IndexMap<&str, (usize, &Answer)> = IndexMap::new();
    for (index, solved) in models.iter().enumerate() {
        for answer in &solved.answers {
            let best = deciding.entry(&answer.check.name).or_insert((index, answer));
            if weight(answer) > weight(best.1) {
                *best = (index, answer);
            }
        }
    }
    // The part of a model that was not read may hold any check.
    let stopped = models.iter().find_map(|solved| solved.stopped);
    let settle = |(index, answer): (usize, &Answer)| {
        let mut answer = answer.clone();
        answer.check.expect = None;
        if let (Verdict::Redundant, Some(limit)) = (&answer.verdict, stopped) {
            answer.verdict = Verdict::Unknown(limit.into());
            answer.account.clear();
        }
        (index, answer)
    };
    deciding.into_values().map(settle).collect()
}

/// An `expect` speaks of its own model, so it is judged there and not on the merged verdict.
pub fn judge_expectations(models: &[Solved]) -> Status {
    let mut status = Status::Success;
    for solved in models {
        for answer in &solved.answers {
            let Some(expected) = answer.expected_word() else { continue };
            if answer.fails() {
                let (model, name, verdict) =
                    (&solved.name, &answer.check.name, answer.verdict.name());
                output::error(format!("{model}: `{name}` is {verdict}, but expected {expected}"));
                status = Status::Failed;
            } else if answer.is_limited() {
                status = status.max(Status::Limited);
            }
        }
    }
    status
}
