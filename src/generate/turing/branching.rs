//! The two reductions in which a node's children are the next configurations.

use super::machine::{Move, Quantifier, Transition};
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
        let Transition { quantifier, moves, .. } = *transition;
        let places = (0..run.cells()).filter_map(|position| run.firing(position, transition));
        let applies = places.collect::<Vec<_>>().join(" | ");
        if applies.is_empty() {
            continue;
        }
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
    let mut rules = Vec::new();
    for position in 0..run.cells() {
        let left_behind = cell(position, written);
        rules.extend(run.firing(position, transition).map(|head| rule(head, left_behind)));
        for symbol in run.symbols(position) {
            let kept = cell(position, symbol);
            let Some(source) = run.source(position, shift) else {
                rules.push(rule(kept.clone(), kept));
                continue;
            };
            if let Some(sender) = run.firing(source, transition) {
                rules.push(rule(format!("[{kept} {sender}]"), head(position, symbol, next_state)));
            }
            rules.push(rule(format!("({kept} & $idle{source})"), kept));
        }
    }
    rules
}
