//! Running one instruction.

use std::sync::Arc;

use super::activation::ActivationId;
use super::{Arguments, CellId, Flow, Here, Key, Kind, Name, TaskId, TaskState, Value, Values};
use crate::web::script::builtin::Family;
use crate::web::script::code::ir::{Argument, Instruction, Intrinsic, Op, Operand, Test};

impl Flow<'_> {
    pub(super) fn run_instruction(&mut self, task: TaskId, activation: ActivationId) {
        let own = &self.activations.all[activation as usize];
        let (script, first_task) = (own.script, own.first_task);
        let program = Arc::clone(&self.scripts[script].program);
        let code = &program.functions[own.function as usize].code;
        let Instruction { op, result, offset } = &code[(task - first_task) as usize];
        self.here = Here { task, activation, script, offset: *offset, variant: 0 };

        if let Op::Branch { on, test, end } = *op {
            let values = self.operand(on);
            if values.any(|value| self.may_pass(value, test)) {
                self.take_branch(task, first_task + end);
            } else if values.is_empty() && test != Test::Present {
                self.starved.push(task);
            }
            return;
        }
        let values = self.evaluate(op);
        self.add(self.register(activation, *result), &values);
    }

    fn take_branch(&mut self, task: TaskId, end: TaskId) {
        self.tasks[task as usize].1 = TaskState::Done;
        self.reach(self.tasks[task as usize].0, task + 1..end);
    }

    /// A test with no value at all proves nothing, so both its sides are taken.
    pub(super) fn open_starved_branches(&mut self) -> bool {
        let mut opened = false;
        for task in std::mem::take(&mut self.starved) {
            let (activation, state) = self.tasks[task as usize];
            let own = &self.activations.all[activation as usize];
            let (script, first_task) = (own.script, own.first_task);
            let code = &self.scripts[script].program.functions[own.function as usize].code;
            let Op::Branch { on, end, .. } = code[(task - first_task) as usize].op else {
                continue;
            };
            self.here = Here { task, activation, script, ..Here::default() };
            if state != TaskState::Done && self.operand(on).is_empty() {
                self.take_branch(task, first_task + end);
                opened = true;
            }
        }
        opened
    }

    pub fn may_pass(&self, value: Value, test: Test) -> bool {
        value.may_pass(test, |text| self.dom.texts[text].chars().all(crate::web::text::is_hole))
    }

    fn cell_of(&self, operand: Operand) -> Option<CellId> {
        let (levels, register) = match operand {
            Operand::Local(register) => (0, register),
            Operand::Outer(levels, register) => (levels, register),
            _ => return None,
        };
        let scope = |activation, _| self.activations.all[activation as usize].scope;
        Some(self.register((0..levels).fold(self.here.activation, scope), register))
    }

    pub(super) fn operand(&mut self, operand: Operand) -> Values {
        match operand {
            Operand::Local(_) | Operand::Outer(..) => {
                return self.cell_of(operand).map(|cell| self.read(cell)).unwrap_or_default();
            }
            Operand::Either => return Values::either(),
            Operand::String(index) => Value::Text(self.script_text(self.here.script, index)),
            Operand::Integer(value) => Value::Integer(value),
            Operand::Number => Value::Number,
            Operand::Boolean(value) => Value::Boolean(value),
            Operand::Null => Value::Null,
            Operand::Undefined => Value::Undefined,
            Operand::Window => Value::Object(self.builtin(Family::Window)),
            Operand::Exports => Value::Object(self.exports_of(self.here.script)),
        }
        .into()
    }

    pub(super) fn arguments(&mut self, written: &[Argument]) -> Arguments {
        let mut arguments = Arguments::default();
        for (position, argument) in written.iter().enumerate() {
            let values = self.operand(argument.value);
            if !argument.spread {
                arguments.push(values);
                continue;
            }
            let mut items = self.spread_items(&values);
            // What follows a spread has no fixed position, as the list may be shorter than it can be.
            if position + 1 < written.len() {
                items = Arguments::repeating(items.from(0).with(Value::Undefined));
            }
            arguments.append(items);
        }
        arguments
    }

    fn evaluate(&mut self, op: &Op) -> Values {
        match *op {
            Op::Copy(from) => return self.operand(from),
            Op::Filter(from, test) => {
                return self.operand(from).filter(|value| self.may_pass(value, test));
            }
            Op::Same(one, other) => {
                let (one, other) = (self.operand(one), self.operand(other));
                return self.same(&one, &other);
            }
            Op::Closure(function) => {
                let kind = Kind::Closure { function, scope: self.here.activation };
                let closure = self.new_object(kind, Some(Family::Function));
                if self.scripts[self.here.script].copies[function as usize] == 0 {
                    self.activations.closures.push(closure);
                }
                return Value::Function(closure).into();
            }
            Op::Object(ref properties) => {
                let object = self.make((), Kind::Plain, Some(Family::Object));
                for &(name, value) in properties {
                    let name = self.script_text(self.here.script, name);
                    self.define(object, name, &Values::new());
                    let property = self.cell(object, Key::Name(name));
                    self.flow_into(value, property);
                }
                return Value::Object(object).into();
            }
            Op::Array(ref items) => {
                let items = self.arguments(items);
                return self.array(&items);
            }
            Op::Load { object: Operand::Window, key: Operand::String(name) } => {
                let name = self.script_text(self.here.script, name);
                return self.load_global(name);
            }
            Op::Load { object, key } => {
                let (objects, keys) = (self.operand(object), self.operand(key));
                return self.load(&objects, &keys);
            }
            Op::Call(ref call) => return self.run_call(call),
            Op::Add(left, right) => {
                let (left, right) = (self.operand(left), self.operand(right));
                return self.plus(&left, &right);
            }
            Op::Concat(ref parts) => {
                let parts: Vec<Values> = parts.iter().map(|&part| self.operand(part)).collect();
                return self.concat(&parts);
            }
            Op::Equal { left, right, strict } => {
                let (left, right) = (self.operand(left), self.operand(right));
                return self.equal(&left, &right, strict);
            }
            Op::Not(of) => {
                let values = self.operand(of);
                let may = |test| values.any(|value| self.may_pass(value, test));
                return Values::either().filter(|not| {
                    may(if not == Value::Boolean(true) { Test::Falsy } else { Test::Truthy })
                });
            }
            Op::TypeOf(of) => {
                let values = self.operand(of);
                return self.type_names(&values);
            }
            Op::Intrinsic(which, ref operands) => {
                let mut each = operands.iter();
                let values = [(); 3].map(|()| {
                    each.next().map(|&operand| self.operand(operand)).unwrap_or_default()
                });
                return self.intrinsic(which, values);
            }
            Op::Assign { variable, value } => {
                self.cell_of(variable).into_iter().for_each(|cell| self.flow_into(value, cell));
            }
            Op::Store { object, key, value } => {
                let [objects, keys, values] =
                    [object, key, value].map(|operand| self.operand(operand));
                self.store(&objects, &keys, &values);
            }
            Op::Transfer { object, key, source } => {
                let [objects, keys, sources] =
                    [object, key, source].map(|operand| self.operand(operand));
                self.transfer(&objects, &keys, &sources);
            }
            Op::Branch { .. } => {}
        }
        Values::new()
    }

    /// Lets an operand's values reach a cell without this task running again.
    fn flow_into(&mut self, operand: Operand, cell: CellId) {
        match self.cell_of(operand) {
            Some(from) => self.feed(from, cell),
            None => {
                let values = self.operand(operand);
                self.add(cell, &values);
            }
        }
    }

    fn intrinsic(&mut self, which: Intrinsic, [first, second, third]: [Values; 3]) -> Values {
        match which {
            Intrinsic::Keys => return self.keys(&first, true),
            Intrinsic::Items => return self.items(&first),
            Intrinsic::Item => {
                let Some(Value::Integer(position)) = second.only() else {
                    return self.items(&first);
                };
                return self.spread_items(&first).get(position as usize);
            }
            Intrinsic::Await => return self.awaited(&first),
            Intrinsic::Yield => return self.shared(Family::Iterator).with(Value::Undefined),
            Intrinsic::Caught => return self.caught(),
            Intrinsic::RegExp => return self.regexp(&first, &second),
            Intrinsic::OwnClasses => return self.own_classes(&first),
            Intrinsic::Scoped => return self.scoped(&first, &second),
            Intrinsic::Import => return self.import(&first, true),
            Intrinsic::ImportLater => {
                let namespaces = self.import(&first, false);
                return self.promise_of(&namespaces);
            }
            Intrinsic::Outside => return Value::Outside.into(),
            Intrinsic::JQuery => return self.install_jquery(),
            Intrinsic::Throw => self.throw(&first),
            Intrinsic::Delete => self.delete(&first, &second),
            Intrinsic::Spread => self.assign(&first, &second),
            Intrinsic::Declare => {
                let window = self.builtin(Family::Window);
                let unset = Values::from(Value::Undefined)
                    .filter(|_| second.contains(Value::Boolean(true)));
                first.texts().for_each(|name| self.define(window, name, &unset));
            }
            Intrinsic::Define => {
                for name in self.names_of(&second) {
                    for object in first.objects() {
                        match name {
                            Name::Exact(name) if second.len() == 1 => {
                                self.define(object, name, &third)
                            }
                            _ => self.store_in_object(object, name, &third),
                        }
                    }
                }
            }
            Intrinsic::Getter | Intrinsic::Setter => {
                self.define_accessor(
                    &first,
                    &second,
                    &third,
                    which == Intrinsic::Getter,
                    second.len() == 1,
                );
            }
            Intrinsic::SetPrototype => self.set_prototypes(&first, &second),
            Intrinsic::Handler => self.attach_inline_handler(&first),
        }
        Values::new()
    }
}
