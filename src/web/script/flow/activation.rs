//! Activations: copies of a function's registers and tasks, one for each way that it is called.
//!
//! A call gets a copy of its own unless the same call has already been made with the same values.
//! Past its allowance, a function has one copy for all further calls.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::call::boxed;
use super::{
    Arguments, CellId, Flow, Here, Key, Kind, ObjectId, ScriptId, Site, Slot, TaskId, TaskState,
    Value, Values,
};
use crate::web::script::builtin::Family;
use crate::web::script::code::ir::{self, CALLEE, FIRST_PARAMETER, RETURNED, Register, THIS};

pub type ActivationId = u32;

pub(super) const NO_ACTIVATION: ActivationId = ActivationId::MAX;

/// The instructions that all the copies of one function may add up to.
const INSTRUCTIONS_PER_FUNCTION: usize = 12_000;

/// The copies of a function for calls that have only elements, numbers and the like.
const MAX_PLAIN_COPIES: usize = 4;

/// In instructions.
const SMALL_FUNCTION: usize = 40;

/// How often a function is copied inside its own calls.
const MAX_RECURSION: usize = 2;

/// Calls nested deeper than this wait in the queue, which bounds the stack.
const MAX_EAGER_DEPTH: usize = 100;

pub(super) struct Activation {
    pub script: ScriptId,
    pub function: u32,
    pub first_cell: CellId,
    pub first_task: TaskId,
    /// The activation in which the function was defined.
    pub scope: ActivationId,
    caller: ActivationId,
    sharing: Sharing,
    /// It is a function that nothing calls, or one inside that.
    pub is_idle: bool,
    /// Its `arguments`, its rest array, and its promise or generator.
    objects: [Option<ObjectId>; 3],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sharing {
    /// One call uses it, with the values of its signature.
    Sole,
    /// One call uses it, whose values have since grown.
    Grown,
    /// Several calls with the same values use it, so it must not grow.
    Shared,
    /// Any call may add to it.
    Merged,
}

#[derive(Default)]
pub(super) struct Activations {
    pub all: Vec<Activation>,
    by_call: FxHashMap<(Site, ObjectId), (ActivationId, u64)>,
    by_signature: FxHashMap<(ObjectId, u64), ActivationId>,
    merged: FxHashMap<ObjectId, ActivationId>,
    /// The places that have called each small function. The first call from each gets a copy.
    places: FxHashSet<((ScriptId, u32), ScriptId, u32)>,
    /// Closures that may be the first of their function, and are not yet known to be called.
    pub closures: Vec<ObjectId>,
    depth: usize,
}

/// Tells calls apart by the values that can matter to the document. Numbers cannot.
fn signature<'a>(place: impl Hash, each: impl Iterator<Item = &'a Values>) -> u64 {
    let mut hasher = FxBuildHasher.build_hasher();
    place.hash(&mut hasher);
    for (position, values) in each.enumerate() {
        let is_telling = |value: &Value| {
            !matches!(value, Value::Number | Value::Integer(_) | Value::Idle | Value::Opaque)
        };
        values.iter().filter(is_telling).for_each(|value| (position, value).hash(&mut hasher));
    }
    hasher.finish()
}

impl Flow<'_> {
    pub(super) fn register(&self, activation: ActivationId, register: Register) -> CellId {
        CellId(self.activations.all[activation as usize].first_cell.0 + register)
    }

    /// Runs the top level of a script.
    pub fn start_script(&mut self, script: ScriptId) {
        let function = self.scripts[script].program.functions.len() as u32 - 1;
        let activation = self.new_activation(script, function, NO_ACTIVATION, Sharing::Merged);
        self.start(activation);
    }

    fn new_activation(
        &mut self,
        script: ScriptId,
        function: u32,
        scope: ActivationId,
        sharing: Sharing,
    ) -> ActivationId {
        let id = self.activations.all.len() as ActivationId;
        let own = &mut self.scripts[script];
        own.copies[function as usize] += 1;
        let code = &own.program.functions[function as usize];
        let (first_cell, first_task) =
            (self.cells.add_many(code.registers), self.tasks.len() as TaskId);
        self.tasks.resize(self.tasks.len() + code.code.len(), (id, TaskState::Unreached));
        let caller = if scope == NO_ACTIVATION { scope } else { self.here.activation };
        let (objects, is_idle) = ([None; 3], self.is_idle());
        self.activations.all.push(Activation {
            script,
            function,
            first_cell,
            first_task,
            scope,
            caller,
            sharing,
            is_idle,
            objects,
        });
        id
    }

    fn start(&mut self, activation: ActivationId) {
        let Activation { script, function, first_task, .. } =
            self.activations.all[activation as usize];
        let length = self.scripts[script].program.functions[function as usize].code.len();
        self.reach(activation, first_task..first_task + length as TaskId);
    }

    /// Runs the tasks in order, as the browser would, which gets most values right first time.
    pub(super) fn reach(&mut self, activation: ActivationId, tasks: std::ops::Range<TaskId>) {
        let Activation { script, function, first_task, .. } =
            self.activations.all[activation as usize];
        let program = Arc::clone(&self.scripts[script].program);
        let code = &program.functions[function as usize].code;
        self.activations.depth += 1;
        let mut task = tasks.start;
        while task < tasks.end && self.stopped.is_none() {
            self.tasks[task as usize].1 = TaskState::Resting;
            if self.activations.depth > MAX_EAGER_DEPTH {
                self.enqueue(task);
            } else {
                self.spread();
                self.run(task);
            }
            task = match code[(task - first_task) as usize].op {
                ir::Op::Branch { end, .. } => first_task + end,
                _ => task + 1,
            };
        }
        self.activations.depth -= 1;
    }

    pub(super) fn call_closure(
        &mut self,
        closure: ObjectId,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let Kind::Closure { function, scope } = self.kind(closure) else { return Values::new() };
        let script = self.activations.all[scope as usize].script;
        let program = Arc::clone(&self.scripts[script].program);
        let code = &program.functions[function as usize];
        let this = self.receiver(code, this);
        if self.is_out_of_idle_reach(closure) {
            return Value::Idle.into();
        }

        let is_variadic = code.arguments.is_some() || code.rest.is_some();
        let used = if is_variadic { usize::MAX } else { code.parameters as usize };
        let fixed = &arguments.fixed[..used.min(arguments.fixed.len())];
        // Small helpers make things, so each place that calls one should get its own.
        let place =
            (code.code.len() <= SMALL_FUNCTION).then_some((self.here.script, self.here.offset));
        let signature = signature(place, [&this, &arguments.rest].into_iter().chain(fixed));
        let count = self.activations.all.len();
        let is_telling = |it: Value| {
            matches!(it, Value::Text(_) | Value::Object(_) | Value::Function(_) | Value::Native(..))
        };
        let is_telling =
            [&this, &arguments.rest].into_iter().chain(fixed).any(|values| values.any(is_telling));
        let is_new_place =
            place.is_some_and(|place| self.activations.places.insert((place, script, function)));
        let may_copy = is_new_place && is_telling && !self.is_idle()
            || self.may_copy(script, function, is_telling);
        let activation = self.choose_activation(closure, signature, may_copy);
        self.pass(activation, code, closure, &this, arguments);
        if self.activations.all.len() > count {
            self.start(activation);
        }
        self.result_of(activation, code)
    }

    fn receiver(&mut self, code: &ir::Function, this: &Values) -> Values {
        if !code.uses_this {
            return Values::new();
        }
        if code.is_strict {
            return this.clone();
        }
        let this = boxed(this.clone());
        if !this.any(Value::is_nullish) {
            return this;
        }
        this.filter(|value| !value.is_nullish()).with(Value::Object(self.builtin(Family::Window)))
    }

    fn choose_activation(
        &mut self,
        closure: ObjectId,
        signature: u64,
        may_copy: bool,
    ) -> ActivationId {
        let call = (self.site(()), closure);
        if let Some((activation, last_signature)) = self.activations.by_call.get_mut(&call) {
            let sharing = &mut self.activations.all[*activation as usize].sharing;
            if *last_signature == signature {
                return *activation;
            }
            if *sharing != Sharing::Shared {
                *sharing = if *sharing == Sharing::Sole { Sharing::Grown } else { *sharing };
                *last_signature = signature;
                return *activation;
            }
        }
        let activation = self.twin(closure, signature).unwrap_or_else(|| {
            if may_copy { self.fresh_or_merged(closure, signature) } else { self.merged(closure) }
        });
        self.activations.by_call.insert(call, (activation, signature));
        activation
    }

    fn twin(&mut self, closure: ObjectId, signature: u64) -> Option<ActivationId> {
        let &twin = self.activations.by_signature.get(&(closure, signature))?;
        let sharing = &mut self.activations.all[twin as usize].sharing;
        matches!(*sharing, Sharing::Sole | Sharing::Shared).then(|| {
            *sharing = Sharing::Shared;
            twin
        })
    }

    /// With `is_telling`, the call has strings, objects or functions, which suffer most from mixing.
    fn may_copy(&self, script: ScriptId, function: u32, is_telling: bool) -> bool {
        let own = &self.scripts[script];
        let (copies, size) = (
            own.copies[function as usize] as usize,
            own.program.functions[function as usize].code.len(),
        );
        match is_telling {
            _ if self.is_idle() => false,
            true => copies * size.max(20) <= INSTRUCTIONS_PER_FUNCTION,
            false => copies < MAX_PLAIN_COPIES,
        }
    }

    fn fresh_or_merged(&mut self, closure: ObjectId, signature: u64) -> ActivationId {
        let Kind::Closure { function, scope } = self.kind(closure) else { return NO_ACTIVATION };
        let script = self.activations.all[scope as usize].script;
        let all = &self.activations.all;
        let callers = std::iter::successors(all.get(self.here.activation as usize), |it| {
            all.get(it.caller as usize)
        });
        let recursion = callers
            .take(MAX_EAGER_DEPTH)
            .filter(|it| (it.script, it.function) == (script, function))
            .count();
        if recursion < MAX_RECURSION {
            let activation = self.new_activation(script, function, scope, Sharing::Sole);
            self.activations.by_signature.insert((closure, signature), activation);
            return activation;
        }
        self.merged(closure)
    }

    /// The activation that any call of the closure may add to.
    fn merged(&mut self, closure: ObjectId) -> ActivationId {
        let Kind::Closure { function, scope } = self.kind(closure) else { return NO_ACTIVATION };
        let script = self.activations.all[scope as usize].script;

        self.activations.merged.get(&closure).copied().unwrap_or_else(|| {
            let activation = self.new_activation(script, function, scope, Sharing::Merged);
            self.activations.merged.insert(closure, activation);
            activation
        })
    }

    fn pass(
        &mut self,
        activation: ActivationId,
        code: &ir::Function,
        closure: ObjectId,
        this: &Values,
        arguments: &Arguments,
    ) {
        self.add(self.register(activation, THIS), this);
        self.add(self.register(activation, CALLEE), &Value::Function(closure).into());
        for position in 0..code.parameters {
            let cell = self.register(activation, FIRST_PARAMETER + position);
            match arguments.fixed.get(position as usize) {
                Some(values) => self.add(cell, values),
                None => self.add(cell, &arguments.get(position as usize)),
            }
        }
        for (role, register, skipped) in [(0, code.arguments, 0), (1, code.rest, code.parameters)] {
            let Some(register) = register else { continue };
            let list = self.object_of(activation, role, Kind::Array, Family::Array);
            self.fill_array(list, &arguments.skip(skipped as usize));
            self.add(self.register(activation, register), &Value::Object(list).into());
        }
    }

    fn object_of(
        &mut self,
        activation: ActivationId,
        role: usize,
        kind: Kind,
        family: Family,
    ) -> ObjectId {
        self.activations.all[activation as usize].objects[role].unwrap_or_else(|| {
            let object = self.new_object(kind, Some(family));
            self.activations.all[activation as usize].objects[role] = Some(object);
            object
        })
    }

    fn result_of(&mut self, activation: ActivationId, code: &ir::Function) -> Values {
        let returned = self.read(self.register(activation, RETURNED));
        if !code.is_async && !code.is_generator {
            return returned;
        }
        let (kind, family, key) = match code.is_generator {
            true => (Kind::Plain, Family::Iterator, Key::IndexWrite),
            false => (Kind::Promise, Family::Promise, Key::Slot(Slot::Result)),
        };
        let result = self.object_of(activation, 2, kind, family);
        self.add_to(result, key, &returned);
        Value::Object(result).into()
    }

    /// The same for an instruction in all its activations.
    pub fn instruction_number(&self) -> u64 {
        let Here { task, script, offset, .. } = self.here;
        let own = self.activations.all.get(self.tasks[task as usize].0 as usize);
        FxBuildHasher.hash_one((
            script,
            offset,
            own.map(|own| (own.function, task.checked_sub(own.first_task))),
        ))
    }
}
