//! The two reductions in which a node's children are the next configurations.

use super::machine::{Move, Quantifier, SYMBOLS, Transition};
use super::machines::{AVOID_ZEROS, FIND_PAIR};
use super::{Run, cell, head, joined};

pub fn nondeterministic(word: &str) -> Vec<String> {
    let run = Run::new(&FIND_PAIR, word);
    let mut lines = run.introduction("The W[1]-hardness reduction from a nondeterministic machine");
    lines.push("// A child guesses a move, and works out the next configuration.".into());
    lines.push(format!("// The answers are the same with --height {}.", run.cells() - 1));
    lines.push(format!("tree [{}];\n", run.initial_classes()));
    lines.extend(run.definitions());
    for transition in run.machine.transitions {
        for index in 0..transition.moves.len() {
            lines.push(format!("\nrule true => append [{}];", move_class(transition, index)));
            lines.extend(next_configuration(&run, transition, index));
        }
    }
    lines.extend(run.checks("$accepting"));
    lines
}

pub fn alternating(word: &str) -> Vec<String> {
    let run = Run::new(&AVOID_ZEROS, word);
    let mut lines = run.introduction("The EXPTIME-hardness reduction from an alternating machine");
    lines
        .push("// A child holds the configuration after one move, and success climbs back.".into());
    lines.push(format!("tree [root {}];\n", run.initial_classes()));
    lines.extend(run.definitions());
    lines.push("\nrule $accepting => add [success];".into());
    for transition in run.machine.transitions {
        let Transition { state, read, quantifier, moves } = *transition;
        let applies = joined(0..run.cells(), " | ", |position| head(position, read, state));
        for index in 0..moves.len() {
            lines.push(format!("\nrule {applies} => append [{}];", move_class(transition, index)));
            lines.extend(next_configuration(&run, transition, index));
        }
        let connective = if quantifier == Quantifier::Every { " & " } else { " | " };
        let succeeds = joined(0..moves.len(), connective, |index| {
            format!("<down> [{} success]", move_class(transition, index))
        });
        lines.push(format!("rule {succeeds} => add [success];"));
    }
    lines.extend(run.checks("[root success]"));
    lines
}

fn move_class(transition: &Transition, index: usize) -> String {
    format!("{}_{}_move{index}", transition.state, transition.read)
}

/// The rules by which a child that stands for one move fills its cells from its parent's.
/// Where the move does not apply, the child gets no head.
fn next_configuration(run: &Run, transition: &Transition, index: usize) -> Vec<String> {
    let Move(next_state, written, shift) = transition.moves[index];
    let class = move_class(transition, index);
    let rule =
        |parent: String, new: String| format!("rule {class} & <up> {parent} => add [{new}];");
    let head_at = |position| head(position, transition.read, transition.state);
    let mut rules = Vec::new();
    for position in 0..run.cells() {
        rules.push(rule(head_at(position), cell(position, written)));
        for symbol in SYMBOLS {
            let kept = cell(position, symbol);
            let Some(source) = run.source(position, shift) else {
                rules.push(rule(kept.clone(), kept));
                continue;
            };
            let entered = head(position, symbol, next_state);
            rules.push(rule(format!("[{kept} {}]", head_at(source)), entered));
            rules.push(rule(format!("({kept} & $idle{source})"), kept));
        }
    }
    rules
}
