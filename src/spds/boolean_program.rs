//! Writes a Boolean program: a frame is a call of the procedure `node`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::pushdown::{Action, Addition, Expression, Pushdown, Storage, Transition, VariableId};
use crate::files::printable;

pub fn lines(pushdown: &Pushdown) -> Vec<String> {
    // A local that is false in every new frame need not be passed.
    let mut passed: FxHashSet<VariableId> = pushdown.start.iter().copied().collect();
    for transition in &pushdown.transitions {
        if let Action::Push(values) = &transition.action {
            passed.extend(values.iter().map(|(local, _)| *local));
        }
    }
    let (parameters, fresh): (Vec<_>, Vec<_>) =
        pushdown.stored(Storage::Local).into_iter().partition(|local| passed.contains(local));
    let globals = pushdown.stored(Storage::Global);
    let writer = Writer { pushdown, parameters };

    let mut lines = Vec::new();
    if !globals.is_empty() {
        lines.push(format!("decl {};\n", pushdown.names(globals.iter().copied())));
    }
    lines.push(format!("void node({})", pushdown.names(writer.parameters.iter().copied())));
    lines.push("begin".into());
    if !fresh.is_empty() {
        lines.push(format!("  decl {};", pushdown.names(fresh.iter().copied())));
    }
    let cleared = fresh.iter().chain(&globals).map(|&variable| (variable, Expression::FALSE));
    lines.extend(writer.assignment(cleared).map(|statement| format!("  {statement}")));
    lines.push("  while (1) do".into());
    for Addition { guard, locals, origin } in &pushdown.sweep {
        let statement = writer.guarded(guard, writer.set(locals));
        lines.push(format!("    {statement} // {}", printable(origin)));
    }
    lines.push(format!("    if ({}) then goal: skip; fi", pushdown.text(&pushdown.goal)));
    lines.extend(pushdown.transitions.iter().map(|transition| writer.transition(transition)));
    lines.push("  od\nend\n".into());

    let start: Vec<_> = pushdown.start.iter().map(|&local| (local, Expression::TRUE)).collect();
    lines.push(format!("void main()\nbegin\n  {}\nend", writer.call(&start)));
    lines
}

struct Writer<'a> {
    pushdown: &'a Pushdown,
    parameters: Vec<VariableId>,
}

impl Writer<'_> {
    fn transition(&self, Transition { guard, action, origin }: &Transition) -> String {
        let statement = match action {
            Action::Set(locals) => self.set(locals),
            Action::Push(values) => self.call(values),
            Action::Pop(values) => {
                format!("{} return;", self.assignment(values.iter().cloned()).unwrap_or_default())
            }
        };
        format!("    if (*) then {} fi // {}", self.guarded(guard, statement), printable(origin))
    }

    fn guarded(&self, guard: &Expression, statement: String) -> String {
        if *guard == Expression::TRUE {
            return statement;
        }
        format!("if ({}) then {statement} fi", self.pushdown.text(guard))
    }

    fn set(&self, locals: &[VariableId]) -> String {
        let values = locals.iter().map(|&local| (local, Expression::TRUE));
        self.assignment(values).unwrap_or_else(|| "skip;".into())
    }

    fn call(&self, values: &[(VariableId, Expression)]) -> String {
        let given: FxHashMap<_, _> = values.iter().map(|(local, value)| (local, value)).collect();
        let argument = |local| given.get(local).map_or("0".into(), |it| self.pushdown.text(it));
        format!("node({});", self.parameters.iter().map(argument).collect::<Vec<_>>().join(", "))
    }

    fn assignment(&self, values: impl Iterator<Item = (VariableId, Expression)>) -> Option<String> {
        let (variables, values): (Vec<_>, Vec<_>) =
            values.map(|(variable, value)| (variable, self.pushdown.text(&value))).unzip();
        let names = self.pushdown.names(variables);
        (!values.is_empty()).then(|| format!("{names} := {};", values.join(", ")))
    }
}
