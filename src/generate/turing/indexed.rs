//! The reduction in which the leaves of a binary tree hold an exponentially long run.

use indexmap::IndexMap;

use super::machine::{LEFT, Move, RIGHT};
use super::machines::COUNT_UP;
use super::{Run, cell, head, joined};

pub fn linear_bounded(word: &str) -> Vec<String> {
    let run = Run::new(&COUNT_UP, word);
    // The paper bounds the run by counting configurations. Its real length gives a lower tree.
    let bits = run.outcome.reached.len().next_power_of_two().ilog2().max(1) as usize;
    let mut lines = run.introduction("The PSPACE-hardness reduction from a linear-bounded machine");
    lines.push("// A path spells a number t in binary, and ends in configuration t.".into());
    lines.push(format!("// The answers are the same with --height {}.", bits + 1));
    lines.push("tree [root];\n".into());
    lines.extend(run.definitions());

    lines.push(String::new());
    for depth in 0..bits {
        for digit in ["zero", "one"] {
            lines.push(format!("rule {}root => append [{digit}];", "<up> ".repeat(depth)));
        }
    }
    lines.push(format!("rule {}root => append [config];", "<up> ".repeat(bits)));
    let first = format!("{}<up> root{}", "<up> (zero & ".repeat(bits), ")".repeat(bits));
    lines.push(format!("rule config & {first} => add [{}];", run.initial_classes()));

    for (class, windows) in (0..run.cells()).flat_map(|position| updates(&run, position)) {
        lines.push(format!("\nlet gives_{class} = {};", windows.join(" | ")));
        let previous = at_previous_leaf(&format!("$gives_{class}"), bits);
        lines.push(format!("rule config & {previous} => add [{class}];"));
    }
    lines.extend(run.checks("$accepting"));
    lines
}

/// Holds at leaf t when `guard` holds at leaf t - 1: climb past the trailing zeros and a one,
/// then descend through a zero and as many ones.
fn at_previous_leaf(guard: &str, bits: usize) -> String {
    let turn = |zeros: usize| {
        let descent =
            format!("{}<down> {guard}{}", "<down> (one & ".repeat(zeros), ")".repeat(zeros));
        format!("one & <up> <down> (zero & {descent})")
    };
    let highest = format!("<up> ({})", turn(bits - 1));
    (0..bits - 1)
        .rfold(highest, |higher, zeros| format!("<up> ({} | zero & {higher})", turn(zeros)))
}

/// Each class that a cell can have next, with the guards on the last configuration that give it.
fn updates(run: &Run, position: usize) -> IndexMap<String, Vec<String>> {
    let mut updates: IndexMap<String, Vec<String>> = IndexMap::new();
    let mut give = |class: String, window: String| updates.entry(class).or_default().push(window);
    let steps = || {
        let transitions = run.machine.transitions.iter();
        transitions.flat_map(|from| from.moves.iter().map(move |&step| (from, step)))
    };
    for (from, Move(state, written, shift)) in steps() {
        if let Some(leaving) = run.firing(position, from) {
            give(cell(position, written), leaving);
        }
        if let Some(sender) = run.source(position, shift).and_then(|at| run.firing(at, from)) {
            for symbol in run.symbols(position) {
                let window = format!("[{} {sender}]", cell(position, symbol));
                give(head(position, symbol, state), window);
            }
        }
    }
    let sends_no_head = |shift: isize| {
        let source = run.source(position, shift)?;
        let leaving = steps().filter(|(_, Move(_, _, other))| *other != shift);
        let leaving = leaving.filter_map(|(from, _)| run.firing(source, from));
        Some(format!(" & ($idle{source}{})", joined(leaving, "", |head| format!(" | {head}"))))
    };
    let undisturbed: String = [LEFT, RIGHT].into_iter().filter_map(sends_no_head).collect();
    for symbol in run.symbols(position) {
        give(cell(position, symbol), format!("{}{undisturbed}", cell(position, symbol)));
    }
    updates
}
