//! Solves a small instance by visiting every configuration, with a summary for each new frame.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pushdown::{Action, Expression, Pushdown, Storage, VariableId};

/// A bit for each variable.
type Values = u128;

fn holds(expression: &Expression, values: Values) -> bool {
    match expression {
        Expression::Is(variable) => values >> variable.0 & 1 == 1,
        Expression::IsNot(variable) => values >> variable.0 & 1 == 0,
        Expression::All(operands) => operands.iter().all(|operand| holds(operand, values)),
        Expression::Any(operands) => operands.iter().any(|operand| holds(operand, values)),
    }
}

fn bits(variables: &[VariableId]) -> Values {
    variables.iter().fold(0, |values, variable| values | 1 << variable.0)
}

fn assigned(assignments: &[(VariableId, Expression)], values: Values) -> Values {
    let made_true = assignments.iter().filter(|(_, value)| holds(value, values));
    made_true.fold(0, |next, (variable, _)| next | 1 << variable.0)
}

/// Whether the goal is reachable, or nothing if that takes more than `most_states` states.
pub fn reaches_goal(pushdown: &Pushdown, most_states: usize) -> Option<bool> {
    if pushdown.variables.len() > Values::BITS as usize {
        return None;
    }
    let locals = bits(&pushdown.stored(Storage::Local));
    let start = bits(&pushdown.start);
    // A state is the values at the top frame's push, and the values now.
    let mut pending = vec![(start, start)];
    let mut seen = FxHashSet::default();
    let mut callers: FxHashMap<Values, FxHashSet<(Values, Values)>> = FxHashMap::default();
    let mut results: FxHashMap<Values, FxHashSet<Values>> = FxHashMap::default();
    while let Some((entry, now)) = pending.pop() {
        if !seen.insert((entry, now)) {
            continue;
        }
        let swept = pushdown.sweep.iter().fold(now, |now, addition| {
            if holds(&addition.guard, now) { now | bits(&addition.locals) } else { now }
        });
        if swept != now {
            pending.push((entry, swept));
            continue;
        }
        if holds(&pushdown.goal, now) {
            return Some(true);
        }
        if seen.len() > most_states {
            return None;
        }
        for transition in pushdown.transitions.iter().filter(|it| holds(&it.guard, now)) {
            match &transition.action {
                Action::Set(added) => pending.push((entry, now | bits(added))),
                Action::Push(values) => {
                    let callee = assigned(values, now);
                    if callers.entry(callee).or_default().insert((entry, now & locals)) {
                        let known = results.get(&callee).into_iter().flatten();
                        pending.extend(known.map(|globals| (entry, now & locals | globals)));
                        pending.push((callee, callee));
                    }
                }
                Action::Pop(values) => {
                    let globals = assigned(values, now);
                    if results.entry(entry).or_default().insert(globals) {
                        let waiting = callers.get(&entry).into_iter().flatten();
                        pending.extend(waiting.map(|&(entry, frame)| (entry, frame | globals)));
                    }
                }
            }
        }
    }
    Some(false)
}
