//! JavaScript's standard library, and the dispatch to every function that is modelled.

mod array;
mod collection;
mod family;
mod global;
mod json;
mod object;
mod promise;
mod regexp;
mod replace;
mod string;

use std::cell::RefCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow::{Arguments, Flow, Key, Kind, Name, Slot, Value, Values};
use crate::web::text::TextId;
pub use family::Family;

/// Whether a table of names, separated by spaces, has this one.
pub fn lists(names: &'static str, name: &str) -> bool {
    const SHORT_TABLE: usize = 24;
    thread_local! {
        /// By the address and length of the table.
        static SETS: RefCell<FxHashMap<(usize, usize), FxHashSet<&'static str>>> = RefCell::default();
    }
    if names.len() <= SHORT_TABLE {
        return names.split_ascii_whitespace().any(|own| own == name);
    }
    SETS.with_borrow_mut(|sets| {
        let set = sets.entry((names.as_ptr().addr(), names.len()));
        set.or_insert_with(|| names.split_ascii_whitespace().collect()).contains(name)
    })
}

impl Flow<'_> {
    pub fn builtin_value(&mut self, family: Family) -> Value {
        let is_callable = family.prototype().is_some()
            || matches!(family, Family::ErrorClass | Family::SymbolClass);
        (if is_callable { Value::Function } else { Value::Object })(self.builtin(family))
    }

    /// What all the objects of a family pass to each other: thrown values, an event's extras.
    pub fn shared(&mut self, family: Family) -> Values {
        let object = self.builtin(family);
        self.get(object, Key::Slot(Slot::Subject))
    }

    pub fn share(&mut self, family: Family, values: &Values) {
        let object = self.builtin(family);
        self.add_to(object, Key::Slot(Slot::Subject), values);
    }

    /// A property that a built-in object has of itself, which ends the search of the prototypes.
    /// `stored` is what scripts have put there.
    pub fn builtin_property(
        &mut self,
        family: Family,
        name: Name,
        stored: &Values,
    ) -> Option<Values> {
        let text = match name {
            Name::Exact(text) => text,
            Name::Vague(text)
                if matches!(
                    family,
                    Family::Query
                        | Family::JQuery
                        | Family::Node
                        | Family::ClassList
                        | Family::Promise
                ) =>
            {
                return Some([Value::Native(family, text), Value::Undefined].into());
            }
            Name::Vague(_) if family == Family::Storage => {
                return Some(self.shared(family).with(Value::Outside));
            }
            _ => return None,
        };
        let name = self.dom.texts.get(text);
        if family.has(&name) {
            // `URL` has functions of its own, which give outside data.
            let native = Values::from(Value::Native(family, text));
            return Some(if &*name == "URL" { native.with(Value::Outside) } else { native });
        }
        let is_stored = stored.any(|value| value != Value::Absent);
        match (family, &*name) {
            (_, "prototype") if let Some(prototype) = family.prototype() => {
                Some(self.builtin_value(prototype).into())
            }
            (_, "constructor") if let Some(class) = family.class() => {
                Some(self.builtin_value(class).into())
            }
            (_, "hasOwnProperty" | "toString" | "valueOf" | "call" | "apply" | "bind") => None,
            (Family::Window, _) => Some(self.window_property(text, is_stored)),
            (Family::Event, _) => Some(self.event_property(text)),
            (Family::JQuery | Family::Query, _) => self.jquery_property(family, &name, is_stored),
            (Family::SymbolClass, _) => Some(self.symbol(&name).into()),
            (Family::Storage, _) => Some(self.shared(family).with(Value::Outside)),
            (Family::Request | Family::Response, _) => Some(Value::Outside.into()),
            (Family::Math, _) => Some([Value::Number, Value::Opaque].into()),
            (Family::Hooks, _) => Some([self.builtin_value(family), Value::Opaque].into()),
            (Family::Range, _) => Some(self.range_property(&name)),
            (Family::Map | Family::Set, "size") | (Family::Array | Family::Function, "length") => {
                Some(Value::Number.into())
            }
            (Family::Function, "name")
            | (Family::RegExp, "source" | "flags" | "lastIndex" | "global") => {
                Some(Value::Opaque.into())
            }
            (Family::RegExpClass, _) if name.starts_with('$') => Some(self.last_match()),
            _ if family.prototype().is_some() || family == Family::Reflect => {
                Some([Value::Undefined, Value::Idle].into())
            }
            _ => None,
        }
    }

    /// A property of one of the browser's objects that is not modelled, or is a script's own.
    pub fn unknown_feature(&mut self, name: TextId) -> Values {
        let is_browsers = !self.is_ever_stored(name)
            && (!self.scripts.may_store(&self.dom.texts[name]) || self.is_late());
        [Value::Undefined, if is_browsers { Value::Opaque } else { Value::Idle }].into()
    }

    /// Returns whether the store should go ahead. A polyfill is taken to follow the standard, so
    /// the model of a function stands in for it.
    pub fn store_in_builtin(&mut self, family: Family, name: Name, values: &Values) -> bool {
        match (family, name) {
            (Family::Window, Name::Exact(text)) if self.dom.texts[text].starts_with("on") => {
                self.store_window_handler(text, values)
            }
            (Family::Hooks, _) => {
                self.store_hook(values);
                return false;
            }
            (Family::Storage, _) => self.share(Family::Storage, values),
            // A script may wrap the methods that change nodes, to do more than they do.
            (Family::Node, Name::Exact(text)) => {
                return !lists(
                    "closest matches contains matchesSelector querySelector querySelectorAll",
                    &self.dom.texts[text],
                );
            }
            (
                Family::Object | Family::Array | Family::Function | Family::String,
                Name::Vague(_) | Name::Index,
            ) => return false,
            _ => {}
        }
        !matches!(name, Name::Exact(text) if family.is_browsers() && family != Family::Window && family.has(&self.dom.texts[text]))
    }

    /// Calls the family's function of this name, or each that a name with holes can spell.
    pub fn call_native(
        &mut self,
        family: Family,
        name: TextId,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        if !self.dom.texts.is_exact(name) {
            let name = self.with_vocabulary(name);
            self.watch(self.signals.document);
            self.work(64);
            let spelled: Vec<_> = family
                .functions()
                .filter(|it| self.dom.texts.may_hold_word(name, it, false))
                .collect();
            let natives = spelled
                .into_iter()
                .map(|it| Value::Native(family, self.dom.texts.intern(it)))
                .collect();
            return self.call(&natives, this, arguments);
        }
        self.work(8);
        let name = &*self.dom.texts.get(name);
        match family {
            Family::Window => self.call_global(name, arguments),
            Family::Object => self.call_object_method(name, this, arguments),
            Family::ObjectClass | Family::Reflect => self.call_reflection(name, arguments),
            Family::Array | Family::Iterator => self.call_array_method(name, this, arguments),
            Family::ArrayClass => self.call_array_function(name, arguments),
            Family::Function => self.call_function_method(name, this, arguments),
            Family::String => self.call_string_method(name, this, arguments),
            Family::StringClass => self.call_string_function(name, arguments),
            Family::Number => self.number_text(name, this, arguments),
            Family::RegExp => self.call_regexp_method(name, this, arguments),
            Family::Promise => self.call_promise_method(name, this, arguments),
            Family::PromiseClass => self.call_promise_function(name, arguments),
            Family::Map => self.call_map_method(name, this, arguments),
            Family::Set => self.call_set_method(name, this, arguments),
            Family::SymbolClass => self
                .texts_of(&arguments.get(0))
                .into_iter()
                .map(|key| self.symbol(&self.dom.texts.get(key)))
                .collect(),
            Family::Hooks => self.call_hook(name, arguments),
            Family::NodeClass => self.other_document(&arguments.get(0)),
            Family::Math => Value::Number.into(),
            Family::Json if name == "parse" => {
                self.parse_json(&arguments.get(0), &arguments.get(1))
            }
            Family::Json => self.stringify(&arguments.get(0)),
            Family::Query => self.call_query_method(name, this, arguments),
            Family::JQuery => self.call_jquery_function(name, this, arguments),
            _ => self.call_browser(family, name, this, arguments),
        }
    }

    /// Calls a constructor, with or without `new`. An object among `this` is of a subclass.
    pub fn call_constructor(
        &mut self,
        class: Family,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let instances = this.filter(
            |value| matches!(value, Value::Object(object) if self.kind(object) == Kind::Plain),
        );
        let new = |flow: &mut Self, kind| {
            instances.clone().with(Value::Object(flow.make("new", kind, class.prototype())))
        };
        let first = arguments.get(0);
        match class {
            Family::JQuery => self.jquery(arguments),
            Family::ObjectClass if first.any(Value::is_nullish) => {
                self.plain_object("new").union(&first.filter(|it| !it.is_nullish()))
            }
            Family::ObjectClass => first,
            Family::ArrayClass => self.array_of(arguments.from(0).with(Value::Undefined)),
            Family::FunctionClass => self.new_function(arguments),
            Family::StringClass => self.texts_of(&first).into_iter().map(Value::Text).collect(),
            Family::RegExpClass => self.regexp(&first, &arguments.get(1)),
            Family::SymbolClass => self.symbol(&self.here.task.to_string()).into(),
            Family::PromiseClass => {
                let promises = new(self, Kind::Promise);
                promises.objects().for_each(|promise| self.call_with_resolvers(&first, promise));
                promises
            }
            Family::MapClass => {
                let maps = new(self, Kind::Plain);
                self.start_maps(&maps, &first);
                maps
            }
            Family::SetClass => {
                let (sets, items) = (new(self, Kind::Plain), self.items(&first));
                sets.objects().for_each(|set| self.add_to(set, Key::IndexWrite, &items));
                sets
            }
            Family::EventClass => self.new_event(arguments),
            Family::RangeClass => self.builtin_value(Family::Range).into(),
            Family::ErrorClass => {
                let errors = self.plain_object("error").union(&instances);
                self.assign(&errors, &arguments.get(1));
                self.store_named(&errors, "message", &first.with(Value::Outside));
                errors
            }
            _ => new(self, Kind::Plain),
        }
    }
}
