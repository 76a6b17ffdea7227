//! The constraints of each instruction.

use std::rc::Rc;

use smallvec::SmallVec;

use super::frames::{ActivationId, Closure, FunctionId, Outer, Run};
use super::heap::Shape;
use super::kind;
use super::state::{Flow, Shared, Site};
use super::value::{Arguments, Family, Key, Value};
use crate::web::dom::Cause;
use crate::web::script::code::ir::{
    self, Argument, Callee, Instruction, Intrinsic, Op, Operand, Pairing,
};
use crate::web::script::solver::Cell;
use crate::web::text::{Hole, has_holes, is_hole, without_holes};

/// A call is made once for each key of an object with at most this many.
const MAX_PAIRED_KEYS: usize = 100;

/// A [`Callee`] with its cells.
#[derive(Clone, Copy)]
enum Target {
    Function { function: Cell, this: Cell },
    Method { object: Cell, key: Cell },
    Constructor(Cell),
}

impl Flow {
    pub(super) fn run(&mut self, Run { activation, start, end, region }: Run) {
        let FunctionId { script, number } = self.frames[activation].function;
        let program = self.frames.program(script);
        let code = &program.functions[number as usize].code;
        let mut position = start;
        while let Some(&Instruction { ref op, result, offset }) = code[..end].get(position) {
            self.site = Site {
                region,
                cause: Cause::Script { script, offset },
                activation: Some(activation),
                depth: 0,
            };
            position += 1;
            match *op {
                Op::Branch { on, test, end } => {
                    let (cell, start, end) = (self.operand(activation, on), position, end as usize);
                    if kind::passing(test, self.kinds(cell)) & !kind::VANISHING == 0 {
                        position = end;
                        self.guarded(cell, test, move |flow| {
                            flow.runs.push_front(Run {
                                activation,
                                start,
                                end,
                                region: flow.site.region,
                            });
                        });
                    }
                }
                Op::Copy(value) => {
                    let (from, to) =
                        (self.operand(activation, value), self.register(activation, result));
                    self.flow(from, to);
                }
                _ => {
                    if let Some(value) = self.evaluate(activation, op) {
                        self.assign(activation, result, value);
                    }
                }
            }
        }
    }

    fn operand(&mut self, activation: ActivationId, operand: Operand) -> Cell {
        let script = self.frames[activation].function.script as usize;
        match operand {
            Operand::Local(register) => self.register(activation, register),
            Operand::Outer(levels, register) => {
                self.variable(activation, Outer { levels, register, is_written: false })
            }
            Operand::String(index) => {
                if self.frames.scripts[script].strings[index as usize] == Cell::EMPTY {
                    self.frames.scripts[script].strings[index as usize] =
                        self.literal(script, index);
                }
                self.frames.scripts[script].strings[index as usize]
            }
            Operand::Integer(value) => self.constant(Value::Integer(value)),
            Operand::Number => self.of(kind::NUMBER),
            Operand::Boolean(true) => self.of(kind::TRUE),
            Operand::Boolean(false) => self.of(kind::FALSE),
            Operand::Either => self.of(kind::BOOLEAN),
            Operand::Null => self.of(kind::NULL),
            Operand::Undefined => self.of(kind::UNDEFINED),
            Operand::Window => self.of(kind::WINDOW),
            Operand::Exports => self.frames.scripts[script].exports,
        }
    }

    pub(super) fn literal(&mut self, script: usize, index: ir::StringIndex) -> Cell {
        let text = self.frames.scripts[script].program.strings[index as usize].clone();
        if !has_holes(&text) {
            let name = self.names.share(&text);
            return self.constant(Value::String(name));
        }
        if !self.frames.scripts[script].has_holes {
            return self.string(&without_holes(&text));
        }
        let mut parts = Vec::new();
        for piece in text.split_inclusive(is_hole) {
            parts.push(self.string(piece.trim_end_matches(is_hole)));
            parts.extend(piece.chars().last().and_then(Hole::of).map(|hole| match hole {
                Hole::Number => self.of(kind::NUMBER),
                Hole::Outside => self.outside_text(),
                _ => self.of(kind::UNKNOWN),
            }));
        }
        self.concat(&parts)
    }

    /// Nothing for an instruction that gives no value.
    fn evaluate(&mut self, activation: ActivationId, op: &Op) -> Option<Cell> {
        let cell = |flow: &mut Flow, operand| flow.operand(activation, operand);
        let cells = |flow: &mut Flow, operands: &[Operand]| -> SmallVec<[Cell; 4]> {
            operands.iter().map(|&operand| cell(flow, operand)).collect()
        };
        Some(match *op {
            Op::Branch { .. } | Op::Copy(_) => return None,
            Op::Assign { variable, value } => {
                let to = match variable {
                    Operand::Outer(levels, register) => {
                        self.variable(activation, Outer { levels, register, is_written: true })
                    }
                    other => cell(self, other),
                };
                let from = cell(self, value);
                self.flow(from, to);
                return None;
            }
            Op::Store { object, key, value } => {
                let [object, key, value] = [object, key, value].map(|it| cell(self, it));
                self.store(object, key, value);
                return None;
            }
            Op::Transfer { object, key, source } => {
                let [object, key, source] = [object, key, source].map(|it| cell(self, it));
                self.transfer(object, key, source);
                return None;
            }
            Op::Filter(value, test) => {
                let value = cell(self, value);
                self.filter(value, test)
            }
            Op::Not(value) => {
                let value = cell(self, value);
                self.not(value)
            }
            Op::TypeOf(value) => {
                let value = cell(self, value);
                self.type_of(value)
            }
            Op::Same(left, right)
            | Op::Add(left, right)
            | Op::Equal { left, right, .. }
            | Op::Load { object: left, key: right } => {
                let [left, right] = [left, right].map(|it| cell(self, it));
                match *op {
                    Op::Same(..) => self.same(left, right),
                    Op::Add(..) => self.sum(left, right),
                    Op::Equal { strict, .. } => self.equal(left, right, strict),
                    _ => self.load(left, right),
                }
            }
            Op::Closure(number) => {
                let function = FunctionId { number, ..self.frames[activation].function };
                let closure = self.allocate(
                    Shape::Closure(Closure { function, outer: activation }),
                    Some(Family::Function),
                );
                self.holding(closure)
            }
            Op::Object(ref properties) => {
                let object = self.allocate(Shape::Plain, Some(Family::Object));
                for &(name, value) in properties {
                    let [name, value] = [Operand::String(name), value].map(|it| cell(self, it));
                    let key = self.values(name).first().map_or(Key::Any, |&name| self.key_of(name));
                    self.define(object, key, value);
                }
                self.holding(object)
            }
            Op::Array(ref items) => {
                let items = self.arguments(activation, items);
                self.array(&items, 0)
            }
            Op::Concat(ref parts) => {
                let parts = cells(self, parts);
                self.concat(&parts)
            }
            Op::Call(ref call) => self.call_instruction(activation, call),
            Op::Intrinsic(which, ref operands) => {
                let operands = cells(self, operands);
                self.intrinsic(which, &operands)
            }
        })
    }

    fn arguments(&mut self, activation: ActivationId, given: &[Argument]) -> Arguments {
        let fixed =
            given.iter().take_while(|it| !it.spread).map(|it| self.operand(activation, it.value));
        let fixed: SmallVec<_> = fixed.collect();
        if fixed.len() == given.len() {
            return Arguments { fixed, spread: None };
        }
        let (items, spread) = (self.cell(), self.cell());
        let keeps_places = given.len() == fixed.len() + 1;
        for &Argument { value, spread: is_spread } in &given[fixed.len()..] {
            let mut cell = self.operand(activation, value);
            if keeps_places {
                // Only an array's items are at its indexes.
                let others = self.only(cell, !kind::OBJECT);
                self.each(cell, move |flow, value| {
                    flow.add(
                        if flow.array_length(value).is_some() { spread } else { others },
                        value,
                    );
                });
                cell = others;
            }
            let cell = if is_spread { self.items(cell) } else { cell };
            self.flow(cell, items);
        }
        let array = self.array_of(items);
        self.flow(array, spread);
        Arguments { fixed, spread: Some(spread) }
    }

    fn call_instruction(&mut self, activation: ActivationId, call: &ir::Call) -> Cell {
        let mut cell = |operand| self.operand(activation, operand);
        let target = match call.callee {
            Callee::Function { function, this } => {
                Target::Function { function: cell(function), this: cell(this) }
            }
            Callee::Method { object, key } => {
                Target::Method { object: cell(object), key: cell(key) }
            }
            Callee::Constructor(constructor) => Target::Constructor(cell(constructor)),
        };
        let paired = call.pairing.map(|pairing| (pairing, cell(pairing.object), cell(pairing.key)));
        let arguments = self.arguments(activation, &call.arguments);
        match paired {
            Some((pairing, object, key)) => {
                self.call_paired(target, arguments, pairing, [object, key])
            }
            None => self.call_target(target, arguments),
        }
    }

    fn call_target(&mut self, target: Target, arguments: Arguments) -> Cell {
        match target {
            Target::Function { function, this } => self.call(function, this, arguments),
            Target::Method { object, key } => self.call_method(object, key, arguments),
            Target::Constructor(constructor) => self.construct(constructor, arguments),
        }
    }

    fn call_paired(
        &mut self,
        target: Target,
        arguments: Arguments,
        pairing: Pairing,
        [objects, keys]: [Cell; 2],
    ) -> Cell {
        let (result, whole) = (self.cell(), arguments.fixed[pairing.loaded]);
        let call = Rc::new(move |flow: &mut Flow, partner: Cell, loaded: Cell| {
            let mut arguments = arguments.clone();
            (arguments.fixed[pairing.partner], arguments.fixed[pairing.loaded]) = (partner, loaded);
            let returned = flow.call_target(target, arguments);
            flow.flow(returned, result);
        });
        if !pairing.partner_is_key {
            self.watch(objects, move |flow, news| {
                for &value in news.values.iter().filter(|it| it.object().is_some()) {
                    let object = flow.constant(value);
                    let loaded = flow.load(object, keys);
                    call(flow, object, loaded);
                }
                if news.starts(!(kind::OBJECT | kind::FUNCTION | kind::NULLISH)) {
                    let others = flow.only(objects, !(kind::OBJECT | kind::FUNCTION));
                    let loaded = flow.load(others, keys);
                    call(flow, others, loaded);
                }
            });
            return result;
        }
        // A number or a missing key is passed as it is, and not as the key that it makes.
        let (others, once) =
            (self.only(keys, !(kind::STRINGS | kind::SYMBOL | kind::VAGUE)), Rc::clone(&call));
        self.when(others, !0, move |flow| {
            let loaded = flow.load(objects, others);
            once(flow, others, loaded);
        });
        self.watch(keys, move |flow, news| {
            for &key in
                news.values.iter().filter(|it| it.kind() & (kind::STRINGS | kind::SYMBOL) != 0)
            {
                let key = flow.constant(key);
                let loaded = flow.load(objects, key);
                call(flow, key, loaded);
            }
            if news.starts(kind::VAGUE) {
                call(flow, keys, whole);
            } else if news.starts(kind::TEXT) {
                let (call, count) = (Rc::clone(&call), std::cell::Cell::new(0));
                let missing = flow.of(kind::UNDEFINED);
                call(flow, keys, missing);
                flow.each_property(objects, true, move |flow, property, values| {
                    match count.replace(count.get() + 1) {
                        ..MAX_PAIRED_KEYS => call(flow, property.cell, values),
                        MAX_PAIRED_KEYS => call(flow, keys, whole),
                        _ => {}
                    }
                });
            }
        });
        result
    }

    pub(super) fn intrinsic(&mut self, which: Intrinsic, operands: &[Cell]) -> Cell {
        match (which, operands) {
            (Intrinsic::Keys, &[object]) => return self.keys(object),
            (Intrinsic::Items, &[object]) => return self.items(object),
            (Intrinsic::Item, &[list, position]) => return self.item(list, position),
            (Intrinsic::Await, &[value]) => return self.awaited(value),
            (Intrinsic::RegExp, &[source, flags]) => return self.pattern(source, flags),
            (Intrinsic::Yield, _) => {
                let sent = self.shared(Shared::Sent);
                return self.or(sent, kind::UNDEFINED);
            }
            (Intrinsic::Caught, _) => return self.caught(),
            (Intrinsic::Throw, &[value]) => self.share(value, Shared::Thrown),
            (Intrinsic::Delete, &[object, key]) => self.delete(object, key),
            (Intrinsic::Spread, &[target, source]) => self.copy_properties(target, source, false),
            (Intrinsic::Define, &[object, key, value]) => self.define_property(object, key, value),
            (Intrinsic::Getter | Intrinsic::Setter, &[object, key, function]) => {
                self.define_accessor(object, key, function, which == Intrinsic::Setter);
            }
            (Intrinsic::SetPrototype, &[object, prototype]) => self.inherit(object, prototype),
            _ => return Rc::clone(&self.host).intrinsic(self, which, operands),
        }
        Cell::EMPTY
    }

    /// One item of a destructured array, or any item of another iterable.
    fn item(&mut self, lists: Cell, position: Cell) -> Cell {
        let result = self.load(lists, position);
        self.each(lists, move |flow, value| {
            if value.object().is_some() && flow.array_length(value).is_none() {
                let iterable = flow.constant(value);
                let items = flow.items(iterable);
                flow.flow(items, result);
            }
        });
        result
    }

    /// What scripts throw or reject with, and the errors of the host.
    pub fn caught(&mut self) -> Cell {
        let thrown = self.shared(Shared::Thrown);
        self.or(thrown, kind::FOREIGN)
    }

    pub fn awaited(&mut self, value: Cell) -> Cell {
        let (settled, thenables) =
            (self.only(value, !kind::PROMISE), self.only(value, kind::OBJECT));
        let result = self.union([settled]);
        self.when(thenables, kind::OBJECT, move |flow| {
            let resolve = flow.resolver(result);
            flow.call_named(thenables, "then", [resolve]);
        });
        result
    }

    /// A function that puts its argument in the cell.
    pub fn resolver(&mut self, result: Cell) -> Cell {
        self.function("resolve", move |flow, call| {
            let value = flow.argument(&call.arguments, 0);
            flow.flow(value, result);
            flow.of(kind::UNDEFINED)
        })
    }
}
