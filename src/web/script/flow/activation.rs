//! Starting scripts, and choosing the copy of a function that serves a call.
//!
//! A copy's parameters are the cells of its arguments, so calls with the same cells share it. Past
//! the budget, and in recursion, calls go to a merged activation with parameters of its own.

use std::sync::Arc;

use super::frames::{
    Activation, ActivationId, Closure, FunctionId, Merged, Outer, Run, Scope, Script,
};
use super::heap::Shape;
use super::kind;
use super::state::Flow;
use super::value::{Arguments, Family, Key, ObjectId, Value};
use crate::web::script::code::ir::{self, FIRST_PARAMETER, Function, Program, Register};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Region, ScriptId};

/// At an effort of 1, the copies of one function may have this many instructions in all.
const COPIED_PER_FUNCTION: usize = 2_500;

/// Those of all a script's functions may have this many, and one more for every few of its own.
const COPIED_PER_SCRIPT: usize = 4_000;
const INSTRUCTIONS_PER_COPIED: usize = 4;

/// The steps of the solver that each instruction of a script pays for.
const STEPS_PER_INSTRUCTION: usize = 25;

impl Flow {
    /// Makes a script known. It runs on the pages where its region is live.
    pub fn add_script(
        &mut self,
        program: Arc<Program>,
        text: Arc<str>,
        has_holes: bool,
        is_followed: bool,
    ) -> ScriptId {
        let size = program.size();
        let budget =
            (COPIED_PER_SCRIPT + size / INSTRUCTIONS_PER_COPIED).saturating_mul(self.effort);
        let allowance = ((size + COPIED_PER_SCRIPT)
            * STEPS_PER_INSTRUCTION
            * self.effort.clamp(1, 1000)) as isize;
        for (string, &mention) in program.strings.iter().zip(&program.mentions) {
            let known = self.mentions.entry(self.names.share(string)).or_insert(mention);
            *known = mention.max(*known);
        }
        let region = self.new_region();
        let exports = self.within(region, self.site.cause, |flow| flow.object(Family::Object));
        let (strings, copies) =
            (vec![Cell::EMPTY; program.strings.len()], vec![0; program.functions.len()]);
        self.frames.scripts.push(Script {
            program,
            text,
            strings,
            copies,
            budget,
            region,
            exports,
            literals: None,
            has_holes,
            is_followed,
            allowance,
            escaped_functions: Default::default(),
        });
        self.frames.scripts.len() as ScriptId - 1
    }

    /// Runs a script's top level, and returns its value.
    pub fn run_script(&mut self, script: ScriptId) -> Cell {
        let Script { region, ref program, is_followed, .. } = self.frames.scripts[script as usize];
        if !is_followed {
            return self.run_unfollowed(script);
        }
        let function = FunctionId { script, number: program.functions.len() as u32 - 1 };
        let top = self.new_activation(function, Scope::Top, region);
        self.frames[top].result
    }

    pub fn program(&self, script: ScriptId) -> Arc<Program> {
        self.frames.program(script)
    }

    pub fn all_literals(&self) -> impl Iterator<Item = &Arc<str>> {
        self.frames.scripts.iter().flat_map(|script| script.program.literals())
    }

    pub fn script_region(&self, script: ScriptId) -> Region {
        self.frames.scripts[script as usize].region
    }

    pub fn exports(&self, script: ScriptId) -> Cell {
        self.frames.scripts[script as usize].exports
    }

    /// The text of a function of a script.
    pub fn source_of(&self, value: Value) -> Option<&str> {
        let Shape::Closure(Closure { function, .. }) = self.heap[value.object()?].shape else {
            return None;
        };
        let script = &self.frames.scripts[function.script as usize];
        let span = &script.program.functions[function.number as usize].span;
        script.text.get(span.start as usize..span.end as usize)
    }

    /// The values of the globals that scripts define.
    pub fn globals(&mut self) -> Cell {
        let window = self.family(Family::Window);
        self.gathered(window, Key::Values)
    }

    /// The global functions that nothing has called.
    pub fn idle_globals(&mut self) -> Vec<Cell> {
        let window = self.family(Family::Window);
        let fields =
            self.heap.own_keys(window).into_iter().map(|key| self.heap.fields[&(window, key)].cell);
        let is_idle = |value: &&Value| match value.object().map(|it| self.heap[it].shape) {
            Some(Shape::Closure(Closure { function, .. })) => {
                self.frames.scripts[function.script as usize].copies[function.number as usize] == 0
            }
            _ => false,
        };
        let idle: Vec<Value> =
            fields.flat_map(|cell| self.values(cell).iter().filter(is_idle)).copied().collect();
        idle.into_iter().map(|value| self.constant(value)).collect()
    }

    /// Calls a closure, and returns the cell of its result. `birth` makes the receiver.
    pub(super) fn activate(
        &mut self,
        function: ObjectId,
        this: Cell,
        arguments: &Arguments,
        birth: Region,
    ) -> Cell {
        let Shape::Closure(closure) = self.heap[function].shape else { return Cell::EMPTY };
        let program = self.frames.program(closure.function.script);
        let code = &program.functions[closure.function.number as usize];
        let this = if code.uses_this { this } else { Cell::EMPTY };
        let mut arguments = arguments.clone();
        if code.rest.is_none()
            && code.arguments.is_none()
            && arguments.fixed.len() >= code.parameters as usize
        {
            arguments.fixed.truncate(code.parameters as usize);
            arguments.spread = None;
        }
        let key = (function, this, arguments);
        let activation = self.frames.copies.get(&key).copied().unwrap_or_else(|| {
            let activation = self.choose_activation(closure, code, &key);
            self.frames.copies.insert(key, activation);
            activation
        });
        let Activation { region, result, .. } = self.frames[activation];
        self.enliven(region, [self.site.region, self.heap[function].birth, birth]);
        result
    }

    fn choose_activation(
        &mut self,
        closure: Closure,
        code: &Function,
        (function, this, arguments): &(ObjectId, Cell, Arguments),
    ) -> ActivationId {
        let recursion = self.frames.recursion(closure.function, self.site.activation);
        let script = &self.frames.scripts[closure.function.script as usize];
        let (copies, size) =
            (script.copies[closure.function.number as usize] as usize, code.code.len() + 8);
        let may_copy = copies == 0 && self.effort > 0
            || (copies + 1) * size < COPIED_PER_FUNCTION.saturating_mul(self.effort)
                && size <= script.budget;
        let callee = self.holding(*function);
        if recursion.is_some() || !may_copy {
            let number = match recursion.map(|it| self.frames[it].scope) {
                Some(Scope::Merged(number)) => number,
                _ => self.merged(closure.function, code, recursion.filter(|_| may_copy)),
            };
            return self.join_merged(number, closure.outer, code, [callee, *this], arguments);
        }
        let region = self.new_region();
        let activation =
            self.new_activation(closure.function, Scope::Inside(closure.outer), region);
        let this = self.receiver(*this, code);
        self.assign(activation, ir::THIS, this);
        self.assign(activation, ir::CALLEE, callee);
        for position in 0..code.parameters {
            let argument = self.argument(arguments, position as usize);
            self.assign(activation, FIRST_PARAMETER + position, argument);
        }
        for (register, first) in [(code.rest, code.parameters as usize), (code.arguments, 0)] {
            let Some(register) = register else { continue };
            let list = self
                .within(region, self.site.cause, |flow| flow.list_of_arguments(arguments, first));
            if first == 0 {
                self.set(list, "callee", callee);
            }
            self.assign(activation, register, list);
        }
        activation
    }

    fn list_of_arguments(&mut self, arguments: &Arguments, first: usize) -> Cell {
        match arguments.spread {
            // The items keep their places on the way through a wrapper.
            Some(spread) if arguments.fixed.len() == first => {
                let list = self.object(Family::Array);
                let sources = self.only(spread, kind::OBJECT);
                self.copy_properties(list, sources, false);
                let others = self.only(spread, !kind::OBJECT);
                let items = self.items(others);
                self.when(items, !0, move |flow| {
                    flow.store_property(list, Key::AnyIndex.into(), items)
                });
                list
            }
            _ => self.array(arguments, first),
        }
    }

    /// Outside strict mode, a missing receiver is `window`.
    fn receiver(&mut self, this: Cell, code: &Function) -> Cell {
        let is_constant = self.is_constant[this.index()];
        if code.is_strict || !code.uses_this || is_constant && self.kinds(this) & kind::NULLISH == 0
        {
            return this;
        }
        let defined = self.only(this, !kind::NULLISH);
        let receiver = self.union([defined]);
        self.when(this, kind::STRINGS | kind::BOOLEAN | kind::NUMBERS, move |flow| {
            // A primitive is boxed, so it may pass for an object.
            let boxed = flow.prototype(Family::Number);
            flow.flow(boxed, receiver);
        });
        self.when(this, kind::NULLISH, move |flow| flow.raise(receiver, kind::WINDOW));
        receiver
    }

    fn new_activation(
        &mut self,
        function: FunctionId,
        scope: Scope,
        region: Region,
    ) -> ActivationId {
        let script = &mut self.frames.scripts[function.script as usize];
        let program = Arc::clone(&script.program);
        let code = &program.functions[function.number as usize];
        script.copies[function.number as usize] += 1;
        if script.copies[function.number as usize] > 1 {
            script.budget = script.budget.saturating_sub(code.code.len() + 8);
        }
        let (base, returned) = (self.frames.registers.len(), self.cell());
        self.frames.registers.resize(base + code.registers as usize, Cell::EMPTY);
        self.frames.registers[base + ir::RETURNED as usize] = returned;
        let result = self.within(region, self.site.cause, |flow| match code {
            Function { is_generator: true, .. } => flow.array_of(returned),
            Function { is_async: true, .. } => {
                let awaited = flow.awaited(returned);
                flow.or(awaited, kind::PROMISE)
            }
            _ => returned,
        });
        let caller = self.site.activation.filter(|_| !matches!(scope, Scope::Top));
        let activation =
            self.frames.push(Activation { function, base, scope, caller, region, result });
        self.runs.push_back(Run { activation, start: 0, end: code.code.len(), region });
        activation
    }

    fn merged(
        &mut self,
        function: FunctionId,
        code: &Function,
        recursion: Option<ActivationId>,
    ) -> usize {
        if let Some(&known) = self.frames.merged_numbers.get(&(function, recursion)) {
            return known;
        }
        let (number, region, this) = (self.frames.merged.len(), self.new_region(), self.cell());
        let activation = self.new_activation(function, Scope::Merged(number), region);
        let receiver = self.receiver(this, code);
        self.assign(activation, ir::THIS, receiver);
        let lists = [code.rest, code.arguments].map(|register| {
            let list = register.map(|_| {
                self.within(region, self.site.cause, |flow| {
                    flow.allocate(Shape::Array(None), Some(Family::Array))
                })
            })?;
            let cell = self.holding(list);
            self.assign(activation, register?, cell);
            Some(list)
        });
        self.frames.merged.push(Merged {
            activation,
            outers: Vec::new(),
            variables: Vec::new(),
            this,
            lists,
        });
        self.frames.merged_numbers.insert((function, recursion), number);
        number
    }

    fn join_merged(
        &mut self,
        number: usize,
        outer: ActivationId,
        code: &Function,
        [callee, receiver]: [Cell; 2],
        arguments: &Arguments,
    ) -> ActivationId {
        let Merged { activation, this, lists, .. } = self.frames.merged[number];
        if !self.frames.merged[number].outers.contains(&outer) {
            self.frames.merged[number].outers.push(outer);
            for (variable, cell) in self.frames.merged[number].variables.clone() {
                self.tie_variable(outer, variable, cell);
            }
        }
        self.flow(receiver, this);
        if code.name.is_some() {
            let own = self.register(activation, ir::CALLEE);
            self.flow(callee, own);
        }
        for position in 0..code.parameters {
            let (argument, parameter) = (
                self.argument(arguments, position as usize),
                self.register(activation, FIRST_PARAMETER + position),
            );
            self.flow(argument, parameter);
        }
        for (list, first) in lists.into_iter().zip([code.parameters as usize, 0]) {
            list.into_iter().for_each(|list| self.fill(list, arguments, first));
        }
        if let Some(list) = lists[1].map(|list| self.holding(list)) {
            self.set(list, "callee", callee);
        }
        activation
    }

    fn tie_variable(&mut self, outer: ActivationId, variable: Outer, cell: Cell) {
        let own = self.variable(outer, Outer { levels: variable.levels - 1, ..variable });
        if variable.is_written { self.flow(cell, own) } else { self.flow(own, cell) }
    }

    pub(super) fn variable(&mut self, mut activation: ActivationId, mut variable: Outer) -> Cell {
        while variable.levels > 0 {
            match self.frames[activation].scope {
                Scope::Top => break,
                Scope::Inside(outer) => {
                    (activation, variable.levels) = (outer, variable.levels - 1)
                }
                Scope::Merged(number) => return self.merged_variable(number, variable),
            }
        }
        self.register(activation, variable.register)
    }

    fn merged_variable(&mut self, number: usize, variable: Outer) -> Cell {
        if let Some(&known) = self.frames.merged_variables.get(&(number, variable)) {
            return known;
        }
        let cell = self.cell();
        self.frames.merged_variables.insert((number, variable), cell);
        self.frames.merged[number].variables.push((variable, cell));
        for outer in self.frames.merged[number].outers.clone() {
            self.tie_variable(outer, variable, cell);
        }
        cell
    }

    pub(super) fn register(&mut self, activation: ActivationId, register: Register) -> Cell {
        let position = self.frames[activation].base + register as usize;
        if self.frames.registers[position] == Cell::EMPTY {
            self.frames.registers[position] = self.cell();
        }
        self.frames.registers[position]
    }

    /// Gives a register its one definition.
    pub(super) fn assign(&mut self, activation: ActivationId, register: Register, value: Cell) {
        let position = self.frames[activation].base + register as usize;
        match self.frames.registers[position] {
            Cell::EMPTY => self.frames.registers[position] = value,
            own => self.flow(value, own),
        }
    }
}
