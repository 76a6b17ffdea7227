//! Calls and `new`, on whatever is called.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::heap::Role;
use super::{Arguments, Flow, Key, Kind, Name, ObjectId, Slot, Stop, Value, Values};
use crate::web::script::builtin::Family;
use crate::web::script::code::ir::{Call, Callee, Pairing};

/// A string, number or boolean in a box acts as itself, but decides no condition.
pub(super) fn boxed(values: Values) -> Values {
    let is_primitive =
        |it| matches!(it, Value::Text(_) | Value::Number | Value::Integer(_) | Value::Boolean(_));
    if values.any(is_primitive) { values.with(Value::Idle) } else { values }
}

impl Flow<'_> {
    pub(super) fn run_call(&mut self, call: &Call) -> Values {
        let mut arguments = self.arguments(&call.arguments);
        let Some((pairing, cases)) =
            call.pairing.and_then(|it| Some((it, self.paired_values(it, &arguments)?)))
        else {
            return self.call_callee(call.callee, &arguments);
        };
        let mut results = Values::new();
        for (partner, loaded) in cases {
            (arguments.fixed[pairing.partner], arguments.fixed[pairing.loaded]) =
                (partner.into(), loaded);
            results.add(&self.case(partner, |flow| flow.call_callee(call.callee, &arguments)));
        }
        results
    }

    /// Each value of the partner argument, with what the loaded argument is for it.
    fn paired_values(
        &mut self,
        pairing: Pairing,
        arguments: &Arguments,
    ) -> Option<Vec<(Value, Values)>> {
        let partners = arguments.fixed.get(pairing.partner)?;
        let (objects, keys) = (self.operand(pairing.object), self.operand(pairing.key));
        let partners: Values = if pairing.partner_is_key {
            let texts = self.expanded(&partners.texts().collect::<Vec<_>>());
            partners
                .iter()
                .filter(|it| it.text().is_none())
                .chain(texts.into_iter().map(Value::Text))
                .collect()
        } else {
            partners.clone()
        };
        let cases = partners.iter().map(|partner| {
            let (objects, keys) = if pairing.partner_is_key {
                (&objects, &partner.into())
            } else {
                (&partner.into(), &keys)
            };
            (partner, self.load(objects, keys))
        });
        Some(cases.collect())
    }

    fn call_callee(&mut self, callee: Callee, arguments: &Arguments) -> Values {
        match callee {
            Callee::Function { function, this } => {
                let (functions, this) = (self.operand(function), self.operand(this));
                self.call(&functions, &this, arguments)
            }
            Callee::Method { object, key } => {
                let (objects, keys) = (self.operand(object), self.operand(key));
                self.call_method(&objects, &keys, arguments)
            }
            Callee::Constructor(constructor) => {
                let constructors = self.operand(constructor);
                self.construct(&constructors, arguments)
            }
        }
    }

    pub fn call_named(&mut self, objects: &Values, name: &str, arguments: &Arguments) -> Values {
        let key = self.text(name).into();
        self.call_method(objects, &key, arguments)
    }

    pub fn call_method(
        &mut self,
        objects: &Values,
        keys: &Values,
        arguments: &Arguments,
    ) -> Values {
        let mut results = Values::from(Value::Idle).filter(|idle| keys.contains(idle));
        // Each method, with the receivers that have it.
        let mut methods: Vec<(Value, Values)> = Vec::new();
        for name in self.names_of(keys) {
            for object in objects.iter() {
                if object.is_vague() {
                    results.add(&self.call_on_vague(object, name, arguments));
                    continue;
                }
                let found = self.load_one(object, name);
                if !found.any(Value::is_callable) && self.is_unknown_method(object, name, arguments)
                {
                    results.add(&self.call_unknown(&object.into(), arguments).with(object));
                }
                for method in found
                    .iter()
                    .filter(|it| it.is_callable() || it.is_vague() && *it != Value::Idle)
                {
                    match methods.iter_mut().find(|(known, _)| *known == method) {
                        Some((_, receivers)) => drop(receivers.insert(object)),
                        None => methods.push((method, object.into())),
                    }
                }
            }
        }
        for (method, receivers) in methods {
            // A script's method is called for each object apart, which keeps instances apart.
            if matches!(method, Value::Function(_)) {
                for receiver in receivers.iter() {
                    results.add(
                        &self.case(receiver, |flow| {
                            flow.call_one(method, &receiver.into(), arguments)
                        }),
                    );
                }
            } else {
                results.add(&self.call_one(method, &receivers, arguments));
            }
        }
        results
    }

    pub fn call(&mut self, functions: &Values, this: &Values, arguments: &Arguments) -> Values {
        functions.iter().fold(Values::new(), |results, function| {
            results.union(&self.call_one(function, this, arguments))
        })
    }

    /// Calls the callbacks among the values.
    pub fn call_back(
        &mut self,
        callbacks: &Values,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        self.call(&callbacks.callables(), this, arguments)
    }

    fn call_one(&mut self, function: Value, this: &Values, arguments: &Arguments) -> Values {
        if !self.work(4) {
            return Values::new();
        }
        match function {
            Value::Function(function) => self.call_object(function, this, arguments),

            Value::Native(family, name) => self.nested(function, (this, arguments), |flow| {
                flow.call_native(family, name, this, arguments)
            }),
            Value::Idle => {
                self.account_for(&arguments.from(0));
                function.into()
            }
            Value::Opaque | Value::Outside => self.call_harmless(function, arguments),

            Value::Unknown(_) => self.call_unknown(this, arguments),
            _ => Values::new(),
        }
    }

    /// Runs a function that has no activation, unless this task is making the same call already.
    fn nested(
        &mut self,
        function: Value,
        inputs: (&Values, &Arguments),
        run: impl FnOnce(&mut Self) -> Values,
    ) -> Values {
        const MAX_DEPTH: usize = 12;
        let task = self.here.task;
        let inputs = FxBuildHasher.hash_one((function, inputs));
        let mut own = self.natives.iter().rev().take_while(|running| running.0 == task);
        // The outer call does all that this one would.
        if own.clone().any(|running| running.1 == inputs) {
            return Value::Idle.into();
        }
        if own.nth(MAX_DEPTH).is_some() {
            self.stopped.get_or_insert(Stop::Overwork(self.cause()));
            return Values::new();
        }
        self.natives.push((task, inputs));
        let results = self.case(function, run);
        self.natives.pop();
        results
    }

    pub(super) fn call_object(
        &mut self,
        function: ObjectId,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        match self.kind(function) {
            Kind::Closure { .. } => self.call_closure(function, this, arguments),
            Kind::Pool if self.is_out_of_idle_reach(function) => Value::Idle.into(),
            Kind::Pool => self.call_pool(function, this, arguments),
            kind => self.nested(Value::Function(function), (this, arguments), |flow| match kind {
                Kind::Bound(parts) => flow.call_bound(parts, this, arguments),
                Kind::Callback(slot, owner) => {
                    flow.add_to(owner, Key::Slot(slot), &arguments.from(0).with(Value::Undefined));
                    Value::Undefined.into()
                }
                Kind::Compiled(source) => flow.call_compiled(source, this, arguments),
                Kind::Builtin(family) => flow.call_constructor(family, this, arguments),
                _ => Values::new(),
            }),
        }
    }

    /// Calls the function with this value as its receiver and as every argument.
    pub(super) fn call_with_any(&mut self, function: ObjectId, value: Value) -> Values {
        self.call_object(function, &value.into(), &Arguments::repeating(value.into()))
    }

    pub fn bind(&mut self, functions: &Values, this: &Values, arguments: &Arguments) -> Values {
        let parts = self.make("bound parts", Kind::Plain, None);
        let bound = self.make("bound", Kind::Bound(parts), Some(Family::Function));
        let leading = self.array(arguments);
        for (slot, values) in
            [(Slot::Subject, functions), (Slot::Receiver, this), (Slot::Arguments, &leading)]
        {
            self.add_to(parts, Key::Slot(slot), values);
        }
        self.account_for(functions);
        Value::Function(bound).into()
    }

    fn call_bound(&mut self, parts: ObjectId, this: &Values, arguments: &Arguments) -> Values {
        let [functions, mut receivers, leading] = [Slot::Subject, Slot::Receiver, Slot::Arguments]
            .map(|slot| self.get(parts, Key::Slot(slot)));
        // `$.proxy` with no context keeps the caller's.
        if receivers.iter().all(Value::is_nullish) {
            receivers.add(this);
        }
        let mut all = self.spread_items(&leading);
        all.append(arguments.clone());
        self.call(&functions, &receivers, &all)
    }

    pub fn construct(&mut self, constructors: &Values, arguments: &Arguments) -> Values {
        constructors.iter().fold(Values::new(), |made, constructor| {
            made.union(&self.case(constructor, |flow| {
                flow.construct_as(constructor, &constructor.into(), arguments)
            }))
        })
    }

    /// `targets` give the new object its prototype.
    pub fn construct_as(
        &mut self,
        constructor: Value,
        targets: &Values,
        arguments: &Arguments,
    ) -> Values {
        let Value::Function(function) = constructor else {
            return boxed(self.call_one(constructor, &Value::Undefined.into(), arguments));
        };
        if matches!(self.kind(function), Kind::Builtin(_)) && targets.only() == Some(constructor) {
            let made = self.call_object(function, &Value::Undefined.into(), arguments);
            return boxed(made);
        }
        if self.is_out_of_idle_reach(function) {
            return Value::Idle.into();
        }
        let mut targets = targets.clone();
        let role = self.object_mut(function).origin;
        let instance = self.make(role, Kind::Plain, None);
        if let Kind::Bound(parts) = self.kind(function) {
            targets = self.get(parts, Key::Slot(Slot::Subject));
            self.add_to(parts, Key::Slot(Slot::Receiver), &Value::Object(instance).into());
        }
        let prototypes = self.load_named(&targets, "prototype");
        self.add_to(instance, Key::Slot(Slot::Prototype), &prototypes);
        self.chain(instance)
            .into_iter()
            .skip(1)
            .for_each(|it| self.object_mut(it).role = Role::Inherited);
        let returned = self.call_object(function, &Value::Object(instance).into(), arguments);
        let is_object = |value: Value| {
            matches!(
                value,
                Value::Object(_) | Value::Function(_) | Value::Nodes(..) | Value::Unknown(_)
            )
        };
        let elements = self.get(function, Key::Slot(Slot::Instances));
        returned.union(&elements).filter(is_object).with(Value::Object(instance))
    }

    /// Whether nothing that was read defines this method of something that is the browser's.
    fn is_unknown_method(&mut self, object: Value, name: Name, arguments: &Arguments) -> bool {
        let Name::Exact(name) = name else { return false };
        let is_foreign = match object {
            Value::Nodes(_, marker) => self.has_nodes(marker),
            Value::Text(_) => true,
            _ => object.object().is_some_and(|it| match self.kind(it) {
                Kind::Builtin(family) => family.prototype().is_some() || family == Family::Query,
                kind => kind == Kind::Array,
            }),
        };
        // With every script read, a node's method is missing, or is the browser's and moves no node by itself.
        let may_harm = || {
            !matches!(object, Value::Nodes(..))
                || arguments.from(0).any(|it| matches!(it, Value::Nodes(..)))
        };
        is_foreign
            && self.is_late()
            && (self.scripts.has_unread || may_harm())
            && !self.is_ever_stored(name)
            && !Family::any_has(&self.dom.texts[name])
    }
}
