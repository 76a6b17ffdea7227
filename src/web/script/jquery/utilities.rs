//! The functions of `$` itself.

use super::Receiver;
use crate::web::script::browser::camel_case;
use crate::web::script::builtin::Family;
use crate::web::script::flow::{Arguments, Flow, Kind, Value, Values, View};

impl Flow<'_> {
    pub fn call_jquery_function(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let (first, second) = (arguments.get(0), arguments.get(1));
        match name {
            "extend" => self.extend(this, arguments),
            "each" | "map" => {
                let results = self.each(&first, &second, name == "map");
                if name == "each" {
                    first
                } else {
                    self.array_of(results.filter(|it| !it.is_nullish()))
                }
            }
            "grep" => self.call_array_method("filter", &first, &arguments.skip(1)),
            "merge" => {
                let items = self.items(&second);
                self.add_items(&first, &items);
                first
            }
            "makeArray" => {
                let items = self.unpacked(&first);
                self.array_of(items)
            }
            "proxy" => {
                let named = self.load(&first, &second.filter(|it| it.text().is_some())).callables();
                let by_name = self
                    .case("named", |flow| flow.bind(&named, &first, &arguments.skip(2)))
                    .filter(|_| !named.is_empty());
                self.bind(&first.callables(), &second, &arguments.skip(2)).union(&by_name)
            }
            "trim" => self.call_string_method(name, &first, arguments).with(self.text("")),
            "camelCase" => self
                .subjects(&first)
                .into_iter()
                .map(|it| self.text(&camel_case(&self.dom.texts.get(it))))
                .collect(),
            "escapeSelector" | "unique" | "uniqueSort" => first.with(Value::Opaque),
            "isArray" => self.call_array_function(name, arguments),
            "isFunction" => [false, first.any(|it| it.is_callable() || it.is_vague())]
                .map(Value::Boolean)
                .into(),
            "inArray" | "now" => Value::Number.into(),
            "noConflict" => self.builtin_value(Family::JQuery).into(),
            "parseJSON" => self.parse_json(&first, &Values::new()),
            "parseXML" => self.other_document(&first),
            "parseHTML" => {
                let made = self.query_markup(&first);
                let nodes = self.node_if_any(made);
                self.array_of(nodes)
            }
            "globalEval" => self.run_code(&first),
            "ajax" | "get" | "post" | "getJSON" | "getScript" => self.request(name, arguments),
            "Deferred" | "Callbacks" | "when" => {
                let promise = self.promise_of(&arguments.from(0).filter(|_| name == "when"));
                self.call_back(
                    &first.filter(|_| name == "Deferred"),
                    &promise,
                    &Arguments::of([promise.clone()]),
                );
                promise
            }
            "find" => {
                let found = self.resolve(&first, &second);
                self.array_of(found)
            }
            "data" | "_data" | "attr" | "prop" | "removeAttr" | "text" | "queue" => {
                let items = self.unpacked(&first);
                let own =
                    Receiver { this: arguments.get(2), marker: self.marker_of(&items), items };
                match name.trim_start_matches('_') {
                    name @ ("data" | "attr" | "prop") => {
                        self.access(name, &own, &arguments.skip(1))
                    }
                    name => self.call_query_method(name, &first, &arguments.skip(1)),
                }
            }
            "noop" => Value::Undefined.into(),
            _ => self.call_harmless(
                Value::Opaque,
                &Arguments::of([arguments
                    .from(0)
                    .filter(|_| name.starts_with("ajax") || name == "speed")]),
            ),
        }
    }

    /// Visits the items of lists and the properties of other objects. `$.map` gives the value first.
    fn each(&mut self, collections: &Values, callbacks: &Values, is_map: bool) -> Values {
        self.account_for(callbacks);
        let is_list = |it: Value| {
            matches!(it, Value::Nodes(View::Query | View::List, _) | Value::Text(_))
                || it.object().is_some_and(|it| self.kind(it) == Kind::Array)
        };
        let (lists, others) = (collections.filter(is_list), collections.filter(|it| !is_list(it)));
        let visit = |flow: &mut Self, key: Values, value: Values| {
            let (this, given) = if is_map {
                (Value::Undefined.into(), [value, key])
            } else {
                (value.clone(), [key, value])
            };
            let results = flow.call_back(callbacks, &this, &Arguments::of(given));
            flow.flattened(&results)
        };
        let items = self.items(&lists);
        let mut results =
            self.for_each_item(&items, |flow, item| visit(flow, Value::Number.into(), item));
        self.for_each_entry(&others, true, |flow, key, value| {
            results.add(&visit(flow, key, value))
        });
        results
    }

    /// `extend([deep], target, …)`. With no source, the receiver is the target.
    pub(super) fn extend(&mut self, this: &Values, arguments: &Arguments) -> Values {
        let first = arguments.get(0);
        let mut results = Values::new();
        for has_flag in [false, true] {
            if !first.any(|it| it.is_vague() || matches!(it, Value::Boolean(_)) == has_flag) {
                continue;
            }
            let rest = arguments.skip(usize::from(has_flag));
            let (mut targets, mut sources) =
                (rest.get(0).filter(|it| !matches!(it, Value::Boolean(_))), rest.from(1));
            if rest.fixed.len() <= 1 {
                sources.add(&targets);
                targets = this.clone().union(&targets.filter(|_| rest.may_exceed(1)));
            }
            if targets.any(|it| it.object().is_none() && !matches!(it, Value::Nodes(..))) {
                targets.add(&self.plain_object("extended"));
            }
            targets.retain(|it| !it.is_nullish());
            let sources = sources.filter(|it| it.text().is_none());
            if has_flag {
                self.merge_deeply(&targets, &sources, 0)
            } else {
                self.copy_properties(&targets, &sources, true)
            }
            results.add(&targets);
        }
        results
    }
}
