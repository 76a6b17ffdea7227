//! Events, and the effects and styles, which matter only for their callbacks.

use super::Receiver;
use crate::model::GuardId;
use crate::web::dom::MarkerId;
use crate::web::script::browser::Axis;
use crate::web::script::builtin::{Family, lists};
use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Slot, Value, Values};

const MEASURES: &str =
    "width height innerWidth innerHeight outerWidth outerHeight scrollTop scrollLeft";

const EFFECTS: &str = "css offset position show hide animate fadeIn fadeOut fadeTo fadeToggle slideDown slideUp \
    slideToggle stop finish delay queue dequeue clearQueue";

impl Flow<'_> {
    pub(super) fn handle_events_and_effects(
        &mut self,
        name: &str,
        own: &Receiver,
        arguments: &Arguments,
    ) -> Values {
        let (first, all) = (arguments.get(0), arguments.from(0));
        match name {
            "on" | "one" | "bind" | "live" | "delegate" => self.attach(name, own, arguments),
            "off" | "unbind" | "undelegate" | "die" | "ready" | "removeData" | "uniqueSort" => {}
            "trigger" | "triggerHandler" => {
                self.new_event(&Arguments::of([first]));
                let extras = self.flattened(&arguments.get(1));
                self.share(Family::Event, &extras);
                if name == "triggerHandler" {
                    return Value::Opaque.into();
                }
            }
            "promise" => {
                let promise = self.promise_of(&own.this);
                promise
                    .objects()
                    .for_each(|it| self.add_to(it, Key::Slot(Slot::Receiver), &own.this));
                return promise;
            }
            "serialize" | "serializeArray" => return Value::Outside.into(),
            "load" if first.any(|it| it.text().is_some() || it.is_vague()) => {
                self.load_into(own, arguments)
            }
            _ if lists(MEASURES, name) || lists(EFFECTS, name) => {
                return self.style(name, own, arguments);
            }
            _ => {
                let types = match name {
                    "hover" => self.text("mouseenter mouseleave"),
                    _ => self.text(name),
                };
                if name == "toggle" {
                    self.style(name, own, arguments);
                }
                self.handle(
                    own,
                    &types.into(),
                    &all.callables(),
                    &Value::Undefined.into(),
                    &first.filter(|_| arguments.may_exceed(1)),
                );
            }
        }
        own.this.clone()
    }

    fn style(&mut self, name: &str, own: &Receiver, arguments: &Arguments) -> Values {
        let (first, all) = (arguments.get(0), arguments.from(0));
        let options = all.filter(|it| matches!(it, Value::Object(object) if matches!(self.kind(object), Kind::Plain | Kind::Array)));
        let callbacks = self.get_all(&options, Key::AnyRead).union(&all).callables();
        self.account_for(&callbacks);
        if !own.items.is_empty() {
            self.call(&callbacks, &own.items, &Arguments::repeating(Value::Opaque.into()));
        }
        if name == "animate" {
            let (animated, keys) =
                (own.items.filter(|it| it.object().is_some()), self.keys(&first, false));
            self.store(&animated, &keys, &Value::Number.into());
        }
        let may_get = arguments.fixed.len() < 2
            && match name {
                "css" => first.any(|it| {
                    it.text().is_some()
                        || it.is_vague()
                        || it.object().is_some_and(|it| self.kind(it) != Kind::Plain)
                }),
                _ => {
                    first.any(|it| matches!(it, Value::Undefined | Value::Boolean(_)))
                        && (lists(MEASURES, name) || lists("offset position queue", name))
                }
            };
        let may_set = !may_get
            || arguments.may_exceed(1)
            || first.any(|it| {
                it.text().is_none() && !matches!(it, Value::Undefined | Value::Boolean(_))
                    || name != "css" && it.text().is_some()
            });
        let got = if lists(MEASURES, name) { Value::Number } else { Value::Opaque };
        own.this
            .filter(|_| may_set)
            .union(&Values::from([got, Value::Undefined]).filter(|_| may_get))
    }

    /// `on(types, [selector], [data], handler)`, where `types` may map each type to its handler.
    fn attach(&mut self, name: &str, own: &Receiver, arguments: &Arguments) {
        let (types, selectors) = match name {
            "delegate" => (arguments.get(1), arguments.get(0)),
            "on" | "one"
                if arguments.may_exceed(2) || arguments.get(0).any(|it| it.object().is_some()) =>
            {
                (arguments.get(0), arguments.get(1))
            }
            _ => (arguments.get(0), Value::Undefined.into()),
        };
        let data = arguments.from(1).filter(|it| !it.is_callable());
        self.handle(
            own,
            &types.filter(|it| it.object().is_none()),
            &arguments.from(1).callables(),
            &selectors,
            &data,
        );
        self.for_each_entry(
            &types.filter(|it| it.object().is_some()),
            true,
            |flow, kind, handlers| flow.handle(own, &kind, &handlers, &selectors, &data),
        );
    }

    fn handle(
        &mut self,
        own: &Receiver,
        types: &Values,
        handlers: &Values,
        selectors: &Values,
        data: &Values,
    ) {
        let handlers = &handlers.callables();
        self.account_for(handlers);
        if handlers.is_empty() {
            return;
        }
        let objects = own.items.filter(|it| it.object().is_some());
        let has_window = objects.contains(self.builtin_value(Family::Window));
        let holders = self.union(
            "holders",
            [own.marker, if has_window { MarkerId::DOCUMENT } else { MarkerId::NOTHING }],
        );
        let mut events = Values::new();
        if selectors
            .any(|it| it.text().is_none_or(|it| self.may_pass(Value::Text(it), Test::Falsy)))
        {
            events.add(&self.listen(own.marker, types, handlers, None));
            if !objects.is_empty() {
                self.case("objects", |flow| flow.listen_on_objects(&objects, types, handlers));
            }
        }
        let delegated = self.select(holders, Axis::Descendants, selectors);
        if delegated != GuardId::FALSE {
            events.add(
                &self.case("delegated", |flow| {
                    flow.listen(holders, types, handlers, Some(delegated))
                }),
            );
        }
        if !objects.is_empty() {
            events.insert(self.builtin_value(Family::Event));
        }
        self.store_named(&events, "data", data);
    }

    pub fn call_hook(&mut self, name: &str, arguments: &Arguments) -> Values {
        match name {
            "add" => {
                let query = self.jquery(&Arguments::of([arguments.get(0)]));
                let given = Arguments::of([
                    arguments.get(1),
                    arguments.get(4),
                    arguments.get(3),
                    arguments.get(2),
                ]);
                self.call_query_method("on", &query, &given)
            }
            "trigger" => self.call_query_method(name, &Values::new(), arguments),
            "createPseudo" => self.call_back(
                &arguments.get(0),
                &Value::Undefined.into(),
                &Arguments::of([Value::Opaque.into()]),
            ),
            _ => arguments.get(0),
        }
    }
}
