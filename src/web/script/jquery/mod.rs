//! jQuery 1 to 4. Where versions differ, each call does what any of them would.

mod ajax;
mod attributes;
mod events;
mod manipulation;
mod traversal;
mod utilities;

use super::browser::Axis;
use super::builtin::{Family, lists};
use super::flow::{Arguments, CellId, Flow, Key, Kind, ObjectId, Slot, Value, Values, View};
use crate::model::GuardId;
use crate::web::dom::{Action, MarkerId, Write};
use crate::web::text::{Hole, TextId, is_hole};

/// Objects that plugins extend, and whose functions jQuery then calls with an element.
const HOOKS: &str = "event expr fx easing cssHooks attrHooks propHooks valHooks Tween Animation ajaxSettings cssNumber cssProps";

impl Flow<'_> {
    pub fn install_jquery(&mut self) -> Values {
        let (window, jquery) =
            (self.builtin(Family::Window), self.builtin_value(Family::JQuery).into());
        for name in ["jQuery", "$"] {
            self.define_named(window, name, &jquery);
        }
        self.let_scripts_be_disabled();
        jquery
    }

    /// While jQuery inserts a script it puts a flag before its type, and some versions leave it there.
    fn let_scripts_be_disabled(&mut self) {
        let scripts = self.tagged("script");
        let (target, cause) = (self.derive("scripts", scripts), self.cause());
        for flag in ["true", "false"] {
            let value = format!("{flag}/{}", Hole::Idle.character());
            let [name, value] = ["type", &value].map(|it| self.dom.texts.intern(it));
            self.dom.write(Write { target, name, value, action: Action::Set }, cause);
        }
    }

    pub fn jquery_property(
        &mut self,
        family: Family,
        name: &str,
        is_stored: bool,
    ) -> Option<Values> {
        Some(match (family, name) {
            (_, "fn") => self.builtin_value(Family::Query).into(),
            (
                _,
                "jquery" | "expando" | "guid" | "support" | "browser" | "selector" | "isReady"
                | "active",
            ) => Value::Opaque.into(),
            (Family::Query, "prevObject") => [Value::query(MarkerId::ANY), Value::Undefined].into(),
            (Family::Query, "context") => [Value::node(MarkerId::ANY), Value::Undefined].into(),
            (Family::JQuery, "Event") => self.builtin_value(Family::EventClass).into(),
            (Family::JQuery, _) if lists(HOOKS, name) => self.builtin_value(Family::Hooks).into(),
            _ if !is_stored && self.has_unread_scripts() => [Value::Undefined, Value::Idle].into(),
            _ => return None,
        })
    }

    /// A function stored anywhere under `$.event`, `$.expr` and their like is called by jQuery.
    pub fn store_hook(&mut self, values: &Values) {
        let options = values
            .filter(|it| matches!(it, Value::Object(object) if self.kind(object) == Kind::Plain));
        let hooks = self
            .get_all(&options, Key::AnyRead)
            .union(values)
            .filter(|it| matches!(it, Value::Function(_)));
        let any: Values = [Value::node(MarkerId::ANY), Value::Opaque].into();
        let given = any.clone().with(self.builtin_value(Family::Event));
        self.call(&hooks, &any, &Arguments::repeating(given));
    }

    fn query_state(&mut self, marker: MarkerId) -> ObjectId {
        let state = self
            .page
            .query_states
            .get(&marker)
            .copied()
            .unwrap_or_else(|| self.new_object(Kind::Plain, None));
        self.page.query_states.insert(marker, state);
        state
    }

    /// What a jQuery object wraps besides nodes: `window`, or plain values.
    fn wrapped(&mut self, marker: MarkerId) -> Values {
        let state = self.query_state(marker);
        self.get(state, Key::IndexWrite)
    }

    pub fn query_items(&mut self, marker: MarkerId) -> Values {
        self.wrapped(marker).union(&self.node_if_any(marker))
    }

    /// The cell of what `end()` gives.
    pub fn query_history(&mut self, marker: MarkerId) -> CellId {
        let state = self.query_state(marker);
        self.cell(state, Key::Slot(Slot::Subject))
    }

    pub fn merge_query_state(&mut self, from: MarkerId, to: MarkerId) {
        let [from, to] = [from, to].map(|marker| self.query_state(marker));
        for key in [Key::IndexWrite, Key::Slot(Slot::Subject)] {
            let (from, to) = (self.cell(from, key), self.cell(to, key));
            self.feed(from, to);
        }
    }

    pub fn add_to_query(&mut self, marker: MarkerId, items: &Values) {
        let (guard, state) = (self.guard_of_nodes(items), self.query_state(marker));
        self.dom.define(marker, guard);
        self.add_to(state, Key::IndexWrite, &items.filter(|it| !matches!(it, Value::Nodes(..))));
    }

    /// The present task's jQuery object, with these items. `end()` gives `previous`.
    fn query_of(&mut self, items: &Values, previous: &Values) -> Values {
        let marker = self.marker("query");
        self.add_to_query(marker, items);
        let state = self.query_state(marker);
        self.add_to(state, Key::Slot(Slot::Subject), previous);
        Value::query(marker).into()
    }

    fn query_where(&mut self, guard: GuardId, previous: &Values) -> Values {
        let marker = self.marker("query");
        self.dom.define(marker, guard);
        self.query_of(&Values::new(), previous)
    }

    /// The values, with the items of the lists and jQuery objects among them in their place.
    fn unpacked(&mut self, values: &Values) -> Values {
        let is_list = |it| matches!(it, Value::Nodes(View::Query | View::List, _));
        let values = self.flattened(values);
        let like_arrays = values.filter(|it| {
            is_list(it) || matches!(it, Value::Object(object) if self.kind(object) == Kind::Plain)
        });
        self.items(&like_arrays).union(&values.filter(|it| !is_list(it)))
    }

    /// The items that `$(values, contexts)` has.
    fn resolve(&mut self, values: &Values, contexts: &Values) -> Values {
        let is_text =
            |it: Value| it.text().is_some() || matches!(it, Value::Outside | Value::Unknown(_));
        let mut items = self.unpacked(
            &values.filter(|it| it.text().is_none() && !it.is_nullish() && !it.is_callable()),
        );
        let texts = self.subjects(&values.filter(is_text));
        let starts = |flow: &Self, text, test: fn(char) -> bool| {
            flow.dom.texts[text].trim_start().starts_with(test)
        };
        let markup: Values = texts
            .iter()
            .filter(|&&it| {
                self.dom.texts[it].contains('<')
                    || !self.dom.texts.is_exact(it) && starts(self, it, is_hole)
            })
            .map(|&it| Value::Text(it))
            .collect();
        let selectors: Values = texts
            .iter()
            .filter(|&&it| !starts(self, it, |c| c == '<'))
            .map(|&it| Value::Text(it))
            .collect();
        let made = self.query_markup(&markup);
        items.add(&self.node_if_any(made));
        if !selectors.is_empty() {
            if !items.is_empty() {
                self.note_query(TextId::EMPTY, GuardId::TRUE);
            }
            let is_whole =
                contexts.any(|it| !matches!(it, Value::Nodes(..) | Value::Text(_) | Value::Idle));
            let roots = if is_whole {
                Value::node(MarkerId::DOCUMENT).into()
            } else {
                self.case("context", |flow| flow.resolve(contexts, &Value::Undefined.into()))
            };
            let roots = self.marker_as("roots", &roots);
            let guard = self.select(roots, Axis::Descendants, &selectors);
            let found = self.derive("selected", guard);
            items.add(&self.node_if_any(found));
        }
        items
    }

    fn resolve_marker(&mut self, role: &str, values: &Values) -> MarkerId {
        self.case(role, |flow| {
            let items = flow.resolve(values, &Value::Undefined.into());
            flow.marker_of(&items)
        })
    }

    /// `$(…)`.
    pub fn jquery(&mut self, arguments: &Arguments) -> Values {
        let (first, second) = (arguments.get(0), arguments.get(1));
        self.on_ready(&first.filter(Value::is_callable));
        let items = self.resolve(&first, &second);
        let query = self.query_of(&items, &Values::new());
        let settings = second.filter(|it| matches!(it, Value::Unknown(_)) || matches!(it, Value::Object(object) if !matches!(self.kind(object), Kind::Builtin(_) | Kind::Array)));
        if first.any(|it| matches!(it, Value::Unknown(_)))
            || first
                .texts()
                .any(|it| self.dom.texts[it].trim_start().starts_with(|c| c == '<' || is_hole(c)))
        {
            self.for_each_entry(&settings, true, |flow, key, value| {
                let methods = flow.load(&query, &key).callables();
                flow.call(&methods, &query, &Arguments::of([value.clone()]));
                if !key.texts().any(|it| Family::Query.has(&flow.dom.texts[it])) {
                    flow.call_query_method("attr", &query, &Arguments::of([key, value]));
                }
            });
        }
        query
    }

    fn on_ready(&mut self, callbacks: &Values) {
        let jquery = self.builtin_value(Family::JQuery).into();
        self.call_back(
            callbacks,
            &Value::node(MarkerId::DOCUMENT).into(),
            &Arguments::of([jquery]),
        );
    }

    pub fn call_query_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        match name {
            "extend" => return self.extend(this, arguments),
            "init" => return self.jquery(arguments),
            "ready" => self.on_ready(&arguments.get(0)),
            _ => {}
        }
        let items = self.unpacked(this);
        let own = Receiver { this: this.clone(), marker: self.marker_of(&items), items };
        (self.traverse(name, &own, arguments))
            .or_else(|| self.use_query_attributes(name, &own, arguments))
            .or_else(|| self.manipulate(name, &own, arguments))
            .unwrap_or_else(|| self.handle_events_and_effects(name, &own, arguments))
    }

    /// The values, with what the functions among them give for the elements in their place.
    fn computed(
        &mut self,
        values: &Values,
        own: &Receiver,
        old: impl FnOnce(&mut Self) -> Values,
    ) -> Values {
        let (functions, plain) = (values.callables(), values.filter(|it| !it.is_callable()));
        self.account_for(&functions);
        if functions.is_empty() || own.items.is_empty() {
            return plain;
        }
        let given = Arguments::of([Value::Number.into(), self.case("old", old)]);
        self.call(&functions, &own.items, &given).union(&plain)
    }
}

/// The jQuery objects that a method is called on.
struct Receiver {
    this: Values,
    /// Their nodes, and whatever else they wrap.
    items: Values,
    marker: MarkerId,
}
