//! Promises, jQuery's deferreds and callback lists, and exceptions.

use super::Family;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, ObjectId, Slot, Value, Values};

impl Flow<'_> {
    /// All exceptions and rejections of a page are one set.
    pub fn throw(&mut self, values: &Values) {
        self.share(Family::ErrorClass, values);
    }

    pub fn caught(&mut self) -> Values {
        self.shared(Family::ErrorClass).with(Value::Opaque)
    }

    pub fn promise_of(&mut self, values: &Values) -> Values {
        let promise = self.make("promise", Kind::Promise, Some(Family::Promise));
        self.add_to(promise, Key::Slot(Slot::Result), values);
        Value::Object(promise).into()
    }

    /// The values, with what the promises among them give in their place.
    pub fn awaited(&mut self, values: &Values) -> Values {
        let then = self.dom.texts.intern("then");
        let (mut seen, mut open, mut settled) =
            (Values::new(), vec![values.clone()], Values::new());
        while let Some(values) = open.pop() {
            for value in values.iter().filter(|&value| seen.insert(value)) {
                if value.object().is_none_or(|object| self.kind(object) != Kind::Promise) {
                    settled.insert(value);
                }
                let Some(object) = value.object() else { continue };
                open.push(self.get(object, Key::Slot(Slot::Result)));
                if self.is_ever_stored(then) {
                    let own = self
                        .load_named(&value.into(), "then")
                        .filter(|it| matches!(it, Value::Function(_)));
                    self.case(value, |flow| flow.call_with_resolvers(&own, object));
                }
            }
        }
        settled
    }

    pub(super) fn call_with_resolvers(&mut self, functions: &Values, promise: ObjectId) {
        if functions.is_empty() {
            return;
        }
        let errors = self.builtin(Family::ErrorClass);
        let resolvers = [(Slot::Result, promise), (Slot::Subject, errors)].map(|(slot, owner)| {
            Value::Function(self.make(
                (slot, owner),
                Kind::Callback(slot, owner),
                Some(Family::Function),
            ))
            .into()
        });
        self.call(functions, &Value::Object(promise).into(), &Arguments::of(resolvers));
    }

    fn settle(&mut self, promises: &Values, slot: Slot, values: &Values) {
        // jQuery's `resolve` is bound to its deferred, so it may be called on anything.
        if promises.any(|it| it.object().is_none_or(|it| self.kind(it) != Kind::Promise)) {
            self.share(Family::Promise, values);
        }
        promises.objects().for_each(|promise| self.add_to(promise, Key::Slot(slot), values));
    }

    pub(super) fn call_promise_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        match name {
            "state" => return Value::Opaque.into(),
            "promise" => {
                let (holders, results) =
                    (arguments.get(0), self.get_all(this, Key::Slot(Slot::Result)));
                for holder in holders.objects() {
                    self.add_to(holder, Key::Slot(Slot::Prototype), this);
                    self.add_to(holder, Key::Slot(Slot::Result), &results);
                }
                return holders.filter(|it| it.object().is_some()).union(this);
            }
            "resolve" | "reject" | "notify" | "fire" => {
                self.settle(this, Slot::Result, &arguments.from(0).with(Value::Undefined))
            }
            _ if name.ends_with("With") => {
                let values = self.items(&arguments.get(1)).with(Value::Undefined);
                self.settle(this, Slot::Result, &values);
                self.settle(this, Slot::Receiver, &arguments.get(0));
            }
            _ => return self.react(name, this, arguments),
        }
        this.clone()
    }

    fn react(&mut self, name: &str, this: &Values, arguments: &Arguments) -> Values {
        let held = self.get_all(this, Key::Slot(Slot::Result)).union(&this.filter(Value::is_vague));
        let held = held.union(&self.shared(Family::Promise));
        let values = self.awaited(&held);
        let receivers = self.get_all(this, Key::Slot(Slot::Receiver)).with(Value::Undefined);
        let call = |flow: &mut Self, callbacks: Values, with: Values| {
            let callbacks = flow.flattened(&callbacks);
            flow.call_back(
                &callbacks,
                &receivers,
                &Arguments { fixed: vec![with.clone()], rest: with.with(Value::Opaque) },
            )
        };
        let (on_value, on_error) = match name {
            "then" | "pipe" => (arguments.get(0), arguments.from(1)),
            "catch" | "fail" | "error" => (Value::Undefined.into(), arguments.from(0)),
            _ => (arguments.from(0), Values::new()),
        };
        let passes_on = on_value.any(|it| !it.is_callable()) || name == "finally";
        let mut results = call(self, on_value, values.clone()).union(&values.filter(|_| passes_on));
        if !on_error.is_empty() {
            let errors = self.caught().union(&values);
            results.add(&self.case("error", |flow| call(flow, on_error, errors)));
        }
        if matches!(name, "then" | "pipe" | "catch" | "finally") {
            self.promise_of(&results)
        } else {
            this.clone()
        }
    }

    pub(super) fn call_promise_function(&mut self, name: &str, arguments: &Arguments) -> Values {
        let first = arguments.get(0);
        let result = match name {
            "resolve" => first,
            "reject" => {
                self.throw(&first);
                Values::new()
            }
            "all" => {
                let Arguments { fixed, rest } = self.spread_items(&first);
                let all = Arguments {
                    fixed: fixed.iter().map(|it| self.awaited(it)).collect(),
                    rest: self.awaited(&rest),
                };
                self.array(&all)
            }
            "allSettled" => {
                let (outcome, items) = (self.plain_object("outcome"), self.items(&first));
                let statuses = [self.text("fulfilled"), self.text("rejected")].into();
                for (field, values) in [
                    ("status", statuses),
                    ("value", self.awaited(&items)),
                    ("reason", self.caught()),
                ] {
                    self.store_named(&outcome, field, &values);
                }
                self.array_of(outcome)
            }
            _ => self.items(&first),
        };
        self.promise_of(&result)
    }
}
