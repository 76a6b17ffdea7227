//! Writes Moped's pushdown format.
//!
//! `'` marks a variable's next value, and in a push `''` marks the frame under the new one.
//! A variable that a rule does not mention may take any value, so every rule mentions them all.

use super::pushdown::{Action, Addition, Expression, Pushdown, Storage, Transition, VariableId};
use crate::files::printable;

const CHOOSING: &str = "n";

pub fn lines(pushdown: &Pushdown) -> Vec<String> {
    // A frame passes through a symbol for each step of the sweep, and then chooses at `n`.
    let steps = (0..pushdown.sweep.len()).map(|step| format!("s{step}"));
    let symbols: Vec<String> = steps.chain([CHOOSING.into()]).collect();
    let first = &symbols[0];

    let (globals, locals) = (pushdown.stored(Storage::Global), pushdown.stored(Storage::Local));
    let mut lines = Vec::new();
    if !globals.is_empty() {
        lines.push(format!("global bool {};", pushdown.names(globals)));
    }
    lines.push(format!("local ({}) bool {};", symbols.join(", "), pushdown.names(locals)));
    lines.push("(q <start>)\n".into());

    let start = pushdown.start.iter().map(|&local| (local, Expression::TRUE));
    lines.push(rule("start", first, assign_all(pushdown, start)));
    lines.push(rule(CHOOSING, "goal", vec![pushdown.text(&pushdown.goal)]));
    for (Addition { guard, locals, origin }, step) in pushdown.sweep.iter().zip(symbols.windows(2))
    {
        lines.push(format!("# {}", printable(origin)));
        lines.push(rule(&step[0], &step[1], set_if(pushdown, guard, locals)));
    }
    if !pushdown.sweep.is_empty() {
        lines.push("# another sweep".into());
        lines.push(rule(CHOOSING, first, set_if(pushdown, &Expression::TRUE, &[])));
    }
    for transition in &pushdown.transitions {
        lines.push(format!("# {}", printable(&transition.origin)));
        lines.push(choice(pushdown, transition, first));
    }
    lines
}

/// `first` is the symbol at which a frame starts or resumes.
fn choice(
    pushdown: &Pushdown,
    Transition { guard, action, .. }: &Transition,
    first: &str,
) -> String {
    let (replacement, effect) = match action {
        Action::Set(locals) => (first.into(), set_if(pushdown, &Expression::TRUE, locals)),
        Action::Push(values) => {
            let mut effect = assign_all(pushdown, values.iter().cloned());
            let names = pushdown.stored(Storage::Local).into_iter().map(|id| pushdown.name(id));
            effect.extend(names.map(|name| format!("({name}'' == {name})")));
            (format!("{first} {first}"), effect)
        }
        Action::Pop(values) => {
            let effect = values.iter().map(|(global, value)| assign(pushdown, *global, value));
            (String::new(), effect.collect())
        }
    };
    let guard = (*guard != Expression::TRUE).then(|| pushdown.operand(guard));
    rule(CHOOSING, &replacement, guard.into_iter().chain(effect).collect())
}

fn rule(top: &str, replacement: &str, conjuncts: Vec<String>) -> String {
    format!("q <{top}> --> q <{replacement}> ({})", conjuncts.join(" & "))
}

fn assign(pushdown: &Pushdown, variable: VariableId, value: &Expression) -> String {
    let name = pushdown.name(variable);
    if *value == Expression::TRUE {
        format!("{name}'")
    } else if *value == Expression::FALSE {
        format!("!{name}'")
    } else {
        format!("({name}' == {})", pushdown.operand(value))
    }
}

/// Gives these values, and makes every other variable false.
fn assign_all(
    pushdown: &Pushdown,
    values: impl Iterator<Item = (VariableId, Expression)>,
) -> Vec<String> {
    let mut next = vec![Expression::FALSE; pushdown.variables.len()];
    values.for_each(|(variable, value)| next[variable.0] = value);
    next.iter().enumerate().map(|(id, value)| assign(pushdown, VariableId(id), value)).collect()
}

/// Makes the locals true if the condition holds, and keeps every other value.
fn set_if(pushdown: &Pushdown, condition: &Expression, locals: &[VariableId]) -> Vec<String> {
    let next = |id| {
        let gained = locals.contains(&id).then(|| condition.clone());
        assign(pushdown, id, &Expression::any([Expression::Is(id)].into_iter().chain(gained)))
    };
    (0..pushdown.variables.len()).map(VariableId).map(next).collect()
}
