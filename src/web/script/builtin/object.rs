//! `Object`, `Reflect`, and the methods of all objects and functions.

use super::Family;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Name, Slot, Value, Values};
use crate::web::text::Hole;

impl Flow<'_> {
    pub fn plain_object(&mut self, role: &str) -> Values {
        Value::Object(self.make(role, Kind::Plain, Some(Family::Object))).into()
    }

    pub(super) fn call_object_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        match name {
            "valueOf" => this.clone(),
            "toString" | "toLocaleString" => {
                this.iter().map(|value| self.class_text(value)).collect()
            }
            "__defineGetter__" | "__defineSetter__" => {
                self.define_accessor(
                    this,
                    &arguments.get(0),
                    &arguments.get(1),
                    name == "__defineGetter__",
                    false,
                );
                Value::Undefined.into()
            }
            _ => Values::either(),
        }
    }

    /// What `Object.prototype.toString` gives.
    fn class_text(&mut self, value: Value) -> Value {
        let class = match value {
            Value::Undefined => "Undefined",
            Value::Null => "Null",
            Value::Text(_) => "String",
            Value::Boolean(_) => "Boolean",
            Value::Number | Value::Integer(_) => "Number",
            _ => &Hole::Idle.character().to_string(),
        };
        self.text(&format!("[object {class}]"))
    }

    pub(super) fn call_function_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        match name {
            "call" => self.call(this, &arguments.get(0), &arguments.skip(1)),
            "apply" => {
                let spread = self.spread_items(&arguments.get(1));
                self.call(this, &arguments.get(0), &spread)
            }
            "bind" => self.bind(this, &arguments.get(0), &arguments.skip(1)),
            _ => self.source_comments(this).with(Value::Opaque),
        }
    }

    /// Old scripts keep markup in a comment, and cut it out of a function's text.
    fn source_comments(&mut self, functions: &Values) -> Values {
        let Some(source) =
            self.present_source().filter(|_| functions.any(|it| matches!(it, Value::Function(_))))
        else {
            return Values::new();
        };
        let comments =
            source.text().split("/*").skip(1).filter_map(|rest| Some(rest.split_once("*/")?.0));
        let texts: Vec<_> =
            comments.filter(|it| it.contains("</")).map(|it| self.dom.texts.literal(it)).collect();
        self.mixed(&texts)
    }

    pub(super) fn call_reflection(&mut self, name: &str, arguments: &Arguments) -> Values {
        let [first, second, third] = [0, 1, 2].map(|position| arguments.get(position));
        if name.starts_with("define") || name == "setPrototypeOf" {
            let lost = first.filter(|it| matches!(it, Value::Unknown(_)));
            self.store(
                &lost,
                &second.filter(|it| it.text().is_some()).with(Value::Number),
                &arguments.from(1),
            );
        }
        match name {
            "assign" => self.assign(&first, &arguments.from(1)),
            "defineProperty" => self.define_property(&first, &second, &third),
            "defineProperties" => self.define_properties(&first, &second),
            "setPrototypeOf" => self.set_prototypes(&first, &second),
            "set" => self.store(&first, &second, &third),
            "deleteProperty" => self.delete(&first, &second),
            "freeze" | "seal" | "preventExtensions" => {}
            _ => return self.reflect(name, [first, second, third]),
        }
        if matches!(name, "set" | "deleteProperty") { Values::either() } else { first }
    }

    fn reflect(&mut self, name: &str, [first, second, third]: [Values; 3]) -> Values {
        match name {
            "create" => {
                let object = self.make("created", Kind::Plain, None);
                self.add_to(object, Key::Slot(Slot::Prototype), &first);
                self.define_properties(&Value::Object(object).into(), &second);
                Value::Object(object).into()
            }
            "getPrototypeOf" => self.load_named(&first, "__proto__"),
            "get" => self.load(&first, &second),
            "keys" | "getOwnPropertyNames" | "ownKeys" | "getOwnPropertySymbols" => {
                let mut keys = self.keys(&first, false);
                keys.retain(|key| {
                    name != "getOwnPropertySymbols"
                        || key.text().is_some_and(|it| self.dom.texts[it].starts_with("@@"))
                });
                self.array_of(keys)
            }
            "values" | "entries" => {
                let mut items = Values::new();
                self.for_each_entry(&first, false, |flow, key, value| {
                    items.add(&if name == "values" {
                        value
                    } else {
                        flow.array(&Arguments::of([key, value]))
                    });
                });
                self.array_of(items)
            }
            "fromEntries" => {
                let object = self.plain_object("entries");
                for entry in self.items(&first).iter() {
                    let pair = self.spread_items(&entry.into());
                    self.store(&object, &pair.get(0), &pair.get(1));
                }
                object
            }
            "getOwnPropertyDescriptor" => self.descriptor(&first, &second).with(Value::Undefined),
            "getOwnPropertyDescriptors" => {
                let all = self.plain_object("descriptors");
                self.for_each_entry(&first, false, |flow, key, _| {
                    let descriptor = flow.descriptor(&first, &key);
                    flow.store(&all, &key, &descriptor);
                });
                all
            }
            "apply" => {
                let spread = self.spread_items(&third);
                self.call(&first, &second, &spread)
            }
            "construct" => {
                let spread = self.spread_items(&second);
                first.iter().fold(Values::new(), |made, class| {
                    let targets = third
                        .iter()
                        .map(|it| if it == Value::Undefined { class } else { it })
                        .collect();
                    made.union(&self.construct_as(class, &targets, &spread))
                })
            }
            _ => Values::either(),
        }
    }

    pub fn set_prototypes(&mut self, objects: &Values, prototypes: &Values) {
        objects
            .objects()
            .for_each(|object| self.add_to(object, Key::Slot(Slot::Prototype), prototypes));
        // The methods of arrays and promises make instances of a subclass, so any may be one.
        for family in [Family::Array, Family::Promise] {
            let own = self.builtin(family);
            if prototypes.contains(Value::Object(own)) {
                self.add_to(own, Key::Slot(Slot::Prototype), objects);
            }
        }
    }

    fn descriptor(&mut self, objects: &Values, keys: &Values) -> Values {
        let (descriptor, values) = (self.plain_object("descriptor"), self.load(objects, keys));
        self.store_named(&descriptor, "value", &values);
        for flag in ["enumerable", "configurable", "writable"] {
            self.store_named(&descriptor, flag, &Values::either());
        }
        for name in self.names_of(keys) {
            if let Name::Exact(text) = name
                && objects.contains(self.builtin_value(Family::Node))
            {
                for half in ["get", "set"] {
                    let native =
                        self.dom.texts.intern(&format!("{half} {}", &self.dom.texts[text]));
                    self.store_named(
                        &descriptor,
                        half,
                        &Value::Native(Family::Node, native).into(),
                    );
                }
            }
            let own = objects
                .objects()
                .fold(Values::new(), |all, object| all.union(&self.own_values(object, name)));
            for value in own.iter() {
                match value {
                    Value::Getter(getter) => {
                        self.store_named(&descriptor, "get", &Value::Function(getter).into())
                    }
                    Value::Setter(setter) => {
                        self.store_named(&descriptor, "set", &Value::Function(setter).into())
                    }
                    _ => {}
                }
            }
        }
        descriptor
    }

    fn define_property(&mut self, objects: &Values, keys: &Values, descriptors: &Values) {
        let values =
            self.load_named(descriptors, "value").filter(|value| value != Value::Undefined);
        for name in self.names_of(keys).into_iter().filter(|_| !values.is_empty()) {
            for target in objects.iter() {
                let Some(object) = target.object().or_else(|| self.expando_of(target)) else {
                    continue;
                };
                self.store_in_object(object, name, &values);
            }
        }
        for (field, is_getter) in [("get", true), ("set", false)] {
            let functions = self.load_named(descriptors, field).callables();
            self.define_accessor(objects, keys, &functions, is_getter, false);
        }
    }

    fn define_properties(&mut self, objects: &Values, descriptors: &Values) {
        self.for_each_entry(descriptors, false, |flow, key, descriptor| {
            flow.define_property(objects, &key, &descriptor)
        });
    }

    /// `$.extend(true, …)`. Inner objects are shared, not copied, which only lets each see more.
    pub fn merge_deeply(&mut self, targets: &Values, sources: &Values, depth: usize) {
        const MAX_DEPTH: usize = 4;
        self.copy_properties(targets, sources, true);
        let is_data = |flow: &Self, value| matches!(value, Value::Object(it) if matches!(flow.kind(it), Kind::Plain | Kind::Array));
        let (targets, sources) =
            (targets.filter(|it| is_data(self, it)), sources.filter(|it| is_data(self, it)));
        // Where the target had an object of its own, that is the one that takes the properties.
        self.for_each_entry(&sources, true, |flow, key, value| {
            let inner = value.filter(|it| is_data(flow, it));
            let present = flow.load(&targets, &key).filter(|it| is_data(flow, it));
            if !inner.is_empty() && present.len() > 1 && depth < MAX_DEPTH {
                flow.merge_deeply(&present, &inner, depth + 1);
            }
        });
    }
}
