//! Writes Moped's pushdown format.
//!
//! `'` marks a variable's next value, and in a push `''` marks the frame under the new one.
//! A variable that a rule does not mention may take any value, so every rule mentions them all.

use super::pushdown::{Action, Expression, Pushdown, Storage, Transition, VariableId};
use crate::files::printable;

pub fn lines(pushdown: &Pushdown) -> Vec<String> {
    let (globals, locals) = (pushdown.stored(Storage::Global), pushdown.stored(Storage::Local));
    let mut lines = Vec::new();
    if !globals.is_empty() {
        lines.push(format!("global bool {};", pushdown.names(globals)));
    }
    lines.push(format!("local (n) bool {};", pushdown.names(locals.iter().copied())));
    lines.push("(q <start>)\n".into());

    let start = pushdown.start.iter().map(|&local| (local, Expression::TRUE));
    lines.push(rule("start", "n", assign_all(pushdown, start)));
    lines.push(rule("n", "goal", vec![pushdown.text(&pushdown.goal)]));
    for Transition { guard, action, origin } in &pushdown.transitions {
        let (replacement, effect) = match action {
            Action::Set(added) => ("n", set(pushdown, added)),
            Action::Push(values) => {
                let mut effect = assign_all(pushdown, values.iter().cloned());
                let names = locals.iter().map(|&local| pushdown.name(local));
                effect.extend(names.map(|name| format!("({name}'' == {name})")));
                ("n n", effect)
            }
            Action::Pop(values) => (
                "",
                values.iter().map(|(global, value)| assign(pushdown, *global, value)).collect(),
            ),
        };
        let guard = (*guard != Expression::TRUE).then(|| pushdown.operand(guard));
        lines.push(format!("# {}", printable(origin)));
        lines.push(rule("n", replacement, guard.into_iter().chain(effect).collect()));
    }
    lines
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

fn set(pushdown: &Pushdown, added: &[VariableId]) -> Vec<String> {
    let unchanged = (0..pushdown.variables.len()).map(VariableId).filter(|id| !added.contains(id));
    let added = added.iter().map(|&id| assign(pushdown, id, &Expression::TRUE));
    added.chain(unchanged.map(|id| assign(pushdown, id, &Expression::Is(id)))).collect()
}
