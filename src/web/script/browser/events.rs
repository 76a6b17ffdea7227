//! Events. Every handler may run, on any element that it is attached to.

use super::Axis;
use crate::model::{GuardId, Modality};
use crate::web::dom::MarkerId;
use crate::web::script::builtin::{Family, lists};
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Slot, Value, Values};
use crate::web::text::TextId;

const ELEMENTS: &str = "target currentTarget delegateTarget srcElement relatedTarget toElement fromElement \
    explicitOriginalTarget originalTarget submitter";

const NUMBERS: &str = "which keyCode charCode button buttons pageX pageY clientX clientY screenX screenY offsetX \
    offsetY deltaX deltaY deltaMode wheelDelta timeStamp detail pointerId";

/// Lists of things that have a target of their own.
const TOUCHES: &str = "touches changedTouches targetTouches";

impl Flow<'_> {
    /// All the events that scripts make are one object, and every handler's event inherits from it.
    pub fn new_event(&mut self, arguments: &Arguments) -> Values {
        let event = self.builtin_value(Family::Event).into();
        let first = arguments.get(0);
        self.store_named(
            &event,
            "detail",
            &arguments.from(0).filter(|it| matches!(it, Value::Unknown(_))),
        );
        self.store_named(&event, "type", &first.filter(|it| it.text().is_some()));
        self.assign(&event, &arguments.from(0).filter(|it| matches!(it, Value::Object(_))));
        event
    }

    pub fn event_property(&mut self, text: TextId) -> Values {
        let name = &*self.dom.texts.get(text);
        let event = self.builtin_value(Family::Event);
        match name {
            "originalEvent" => [event, Value::Undefined].into(),
            "view" => self.builtin_value(Family::Window).into(),
            "key" | "code" | "data" | "clipboardData" | "dataTransfer" | "state" | "newURL"
            | "oldURL" | "newValue" | "reason" => self.shared(Family::Host).with(Value::Outside),
            _ if lists(ELEMENTS, name) => [Value::node(MarkerId::ANY), Value::Null].into(),
            _ if lists(NUMBERS, name) => [Value::Number, Value::Undefined].into(),
            _ if lists(TOUCHES, name) => self.array_of(event.into()).with(Value::Undefined),
            _ => self
                .unknown_feature(text)
                .union(&Values::from(Value::Opaque).filter(|_| name == "type")),
        }
    }

    pub(super) fn call_event_method(&mut self, name: &str, arguments: &Arguments) -> Values {
        match name {
            "composedPath" => self.array_of(Value::node(MarkerId::ANY).into()),
            "initCustomEvent" => {
                let event = self.builtin_value(Family::Event).into();
                self.store_named(&event, "detail", &arguments.get(3));
                Value::Undefined.into()
            }
            _ => Values::either().with(Value::Undefined),
        }
    }

    /// Calls handlers on the marker's nodes, or on those inside that match `delegated`.
    pub fn listen(
        &mut self,
        marker: MarkerId,
        types: &Values,
        handlers: &Values,
        delegated: Option<GuardId>,
    ) -> Values {
        self.account_for(handlers);
        let holders = self.with_clones(marker);
        let current =
            delegated.map_or(holders, |guard| self.step(holders, Axis::Descendants, guard));
        if !self.has_nodes(current) {
            return Values::new();
        }
        let targets = self.derive_toward(Modality::UP_STAR, current);
        let [holders, current, targets] =
            [holders, current, targets].map(|it| Values::from(Value::node(it)));
        self.dispatch(
            types,
            handlers,
            &current,
            &[("target", &targets), ("srcElement", &targets), ("delegateTarget", &holders)],
        )
    }

    /// Calls the handlers on `current`, and gives their event.
    pub fn dispatch(
        &mut self,
        types: &Values,
        handlers: &Values,
        current: &Values,
        fields: &[(&str, &Values)],
    ) -> Values {
        let object = self.make("event", Kind::Plain, Some(Family::Event));
        let event = Values::from(Value::Object(object));
        let mut names = types.filter(|it| it.text().is_none_or(|it| !self.dom.texts.is_exact(it)));
        for text in types.texts() {
            let words = self.dom.texts.get(text);
            names.extend(
                words
                    .split_ascii_whitespace()
                    .map(|word| self.text(word.split('.').next().unwrap_or(word))),
            );
        }
        for (field, values) in [
            ("type", &names),
            ("currentTarget", current),
            ("originalEvent", &event.clone().with(Value::Undefined)),
        ]
        .iter()
        .chain(fields)
        {
            self.define_named(object, field, values);
        }
        let arguments = Arguments { fixed: vec![event.clone()], rest: self.shared(Family::Event) };
        self.call_back(handlers, current, &arguments);
        let listeners = handlers.filter(|it| matches!(it, Value::Object(_)));
        self.case("listeners", |flow| flow.call_named(&listeners, "handleEvent", &arguments));
        event
    }

    pub fn add_listener(&mut self, this: &Values, arguments: &Arguments) -> Values {
        let (types, handlers) = (arguments.get(0), arguments.get(1));
        let marker = self.marker_of(this);
        self.listen(marker, &types, &handlers, None);
        let others =
            this.filter(|it| it.object().is_some() || matches!(it, Value::Opaque | Value::Outside));
        if !others.is_empty() {
            self.case("others", |flow| flow.listen_on_objects(&others, &types, &handlers));
        }
        Value::Undefined.into()
    }

    /// Events reach `window` from every element, and any other object only from itself.
    pub fn listen_on_objects(&mut self, objects: &Values, types: &Values, handlers: &Values) {
        let has_window = objects.contains(self.builtin_value(Family::Window));
        let targets =
            objects.clone().union(&Values::from(Value::node(MarkerId::ANY)).filter(|_| has_window));
        self.dispatch(types, handlers, objects, &[("target", &targets)]);
    }

    pub fn store_window_handler(&mut self, name: TextId, handlers: &Values) {
        let (window, kind) = (
            self.builtin_value(Family::Window).into(),
            self.text(&self.dom.texts.get(name)[2..]).into(),
        );
        self.listen_on_objects(&window, &kind, &handlers.callables());
    }

    pub fn attach_inline_handler(&mut self, handlers: &Values) {
        let carriers = self.scripts[self.here.script].carriers;
        self.listen(carriers, &Value::Opaque.into(), handlers, None);
    }

    /// An observer keeps its callback as its subject, and has a store if it watches mutations.
    pub(super) fn observe(&mut self, observers: &Values, nodes: &Values) {
        let callbacks = &self.get_all(observers, Key::Slot(Slot::Subject));
        let marker = self.marker_of(nodes);
        if marker == MarkerId::NOTHING {
            return;
        }
        let record = self.make("record", Kind::Plain, Some(Family::Response));
        let is_mutation = !self.get_all(observers, Key::Slot(Slot::Store)).is_empty();
        let inside = self.derive_toward(Modality::UP_STAR, marker);
        let text = self.text_children(if is_mutation { inside } else { MarkerId::NOTHING });
        let inside = self.union("inside", [inside, text]);
        let target = Value::node(if is_mutation { inside } else { marker }).into();
        let (list, sibling) = (self.list(inside), self.node_or_null(inside));
        let name = Values::from([Value::Opaque, Value::Text(self.vocabulary(self.here.script))]);
        for (field, values) in [
            ("target", &target),
            ("addedNodes", &list),
            ("removedNodes", &list),
            ("previousSibling", &sibling),
            ("nextSibling", &sibling),
            ("attributeName", &name),
        ] {
            self.define_named(record, field, values);
        }
        let records = self.array_of(Value::Object(record).into());
        self.call_back(callbacks, observers, &Arguments::of([records, observers.clone()]));
    }
}
