//! Values that the analysis cannot see into, and what calling them may do.

use super::{Arguments, Flow, Job, Key, Kind, Name, ObjectId, ScriptId, Slot, Value, Values, View};
use crate::model::Modality;
use crate::web::dom::{Action, Change, MarkerId};
use crate::web::script::builtin::{Family, lists};
use crate::web::text::{BagId, BagKind, Hole, TextId};

/// The properties by which an animation, a stylesheet or a drawing context leads to an element.
const ELEMENTS_OF_HOSTS: &str = "target elem ownerNode canvas";

impl Flow<'_> {
    /// Any word of a script, of the page's attributes or of its templates.
    pub fn vocabulary(&mut self, script: ScriptId) -> TextId {
        let bag = self.scripts[script].vocabulary.unwrap_or_else(|| {
            let bag = self.dom.texts.new_bag(BagKind::Words);
            self.scripts[script].vocabulary = Some(bag);
            for index in self.scripts[script].program.vocabulary.clone() {
                let text = self.script_text(script, index);
                self.dom.texts.put(bag, text);
            }
            let page = self.page_vocabulary();
            self.dom.texts.put(bag, page);
            bag
        });
        self.dom.texts.hole(Hole::Bag(bag))
    }

    /// The script's vocabulary, outside data, or any string that unknown code has been given.
    pub(super) fn unknown_text(&mut self, script: ScriptId) -> TextId {
        let bag = self.scripts[script].unknown.unwrap_or_else(|| {
            let bag = self.dom.texts.new_bag(BagKind::Words);
            self.scripts[script].unknown = Some(bag);
            let escaped = Hole::Bag(self.escaped_texts());
            for text in [
                self.vocabulary(script),
                self.dom.texts.hole(Hole::Outside),
                self.dom.texts.hole(escaped),
            ] {
                self.dom.texts.put(bag, text);
            }
            bag
        });
        self.dom.texts.hole(Hole::Bag(bag))
    }

    fn escaped_texts(&mut self) -> BagId {
        *self.page.escaped_texts.get_or_insert_with(|| self.dom.texts.new_bag(BagKind::Mixed))
    }

    pub fn unknown(&self) -> Values {
        Value::Unknown(self.here.script).into()
    }

    /// Gives the values to code that was not read.
    pub fn escape(&mut self, values: &Values) {
        for value in values.iter() {
            match (value, value.object()) {
                (Value::Text(text), _) => {
                    let bag = self.escaped_texts();
                    self.dom.texts.put(bag, text);
                }
                (_, Some(object))
                    if !matches!(self.kind(object), Kind::Builtin(_))
                        && !self.object_mut(object).has_escaped =>
                {
                    self.object_mut(object).has_escaped = true;
                    self.start_job(Job::Escape(object));
                }
                _ => {}
            }
        }
        self.hand_over(values);
    }

    pub(super) fn use_escaped(&mut self, object: ObjectId) {
        let unknown = Value::Unknown(self.here.script);
        let mut reached = self.call_with_any(object, unknown);
        for owner in self.chain(object) {
            if matches!(self.kind(owner), Kind::Builtin(_)) {
                continue;
            }
            reached.extend(self.get(owner, Key::AnyRead).iter().map(|value| match value {
                Value::Getter(function) | Value::Setter(function) => Value::Function(function),
                other => other,
            }));
            reached.extend(self.names(owner).into_iter().map(Value::Text));
        }
        reached.add(&self.get(object, Key::Slot(Slot::Result)));
        self.escape(&reached);
        let any = Name::Vague(self.unknown_text(self.here.script));
        if !matches!(self.kind(object), Kind::Closure { .. }) {
            self.store_in_object(object, any, &unknown.into());
        }
    }

    /// Lets unknown code do as it likes with the elements among the values, within the vocabulary.
    pub fn hand_over(&mut self, values: &Values) {
        let elements = values.filter(
            |value| matches!(value, Value::Nodes(_, marker) if marker != MarkerId::DOCUMENT),
        );
        let given = self.case("handed", |flow| flow.marker_of(&elements));
        if given == MarkerId::NOTHING {
            return;
        }
        self.assume("an element is given to code that was not read, which is taken to use only the names in this page's files");
        self.case("handed", |flow| {
            let guard = flow.dom.toward(Modality::UP_STAR, given);
            let subtree = flow.derive("subtree", guard);
            let words = flow.unknown_text(flow.here.script);
            flow.write_attribute(subtree, words, words, Action::Set);
            flow.write_attribute(subtree, words, words, Action::Remove);
            let around = flow.parents_of(given);
            let places = flow.union("places", [subtree, around]);
            let made = flow.markup_nodes(words, &[]);
            let everything = flow.union("everything", [subtree, made]);
            flow.change(Change::Insert(places, made));
            flow.change(Change::Insert(made, everything));
            flow.change(Change::Clear(subtree));
            flow.change(Change::AddText(subtree, words));
            flow.change(Change::Detach(subtree));
        });
    }

    pub fn call_unknown(&mut self, this: &Values, arguments: &Arguments) -> Values {
        self.escape(&arguments.from(0).union(this));
        self.unknown()
    }

    /// Calls something of the browser's that at most calls back with data of its own kind.
    pub fn call_harmless(&mut self, kind: Value, arguments: &Arguments) -> Values {
        let given = arguments.from(0);
        let mut callbacks = given.callables();
        for value in given.iter() {
            if let Value::Object(options) = value
                && self.kind(options) == Kind::Plain
            {
                callbacks.add(&self.get(options, Key::AnyRead).callables());
            }
        }
        self.case("harmless", |flow| {
            flow.call(&callbacks, &kind.into(), &Arguments::repeating(kind.into()))
        });
        kind.into()
    }

    /// A method of a value that may be a string, an array, a promise or an event target.
    pub(super) fn call_on_vague(
        &mut self,
        receiver: Value,
        name: Name,
        arguments: &Arguments,
    ) -> Values {
        let this = Values::from(receiver);
        if receiver == Value::Idle {
            self.account_for(&arguments.from(0));
            return this;
        }
        let is_unknown = matches!(receiver, Value::Unknown(_));
        let mut results = this.clone();
        let mut is_modelled = false;
        if let Name::Exact(text) = name {
            let any = [
                Value::node(MarkerId::ANY),
                Value::Nodes(View::Query, MarkerId::ANY),
                Value::Nodes(View::ClassList, MarkerId::ANY),
            ];
            let data = [Family::String, Family::Array, Family::Promise, Family::Host]
                .map(|family| (family, receiver));
            let nodes = [Family::Node, Family::Query, Family::ClassList]
                .into_iter()
                .zip(any)
                .filter(|_| is_unknown);
            for (family, this) in data.into_iter().chain(nodes) {
                if family.has(&self.dom.texts[text]) && (family != Family::Host || !is_unknown) {
                    results.add(&self.call(
                        &Value::Native(family, text).into(),
                        &this.into(),
                        arguments,
                    ));
                    is_modelled = true;
                }
            }
        }
        if is_unknown {
            return results.union(&self.call_unknown(&Values::new(), arguments));
        }
        let stored = self.load_from_host(receiver, name).filter(Value::is_callable);
        results.add(&self.call(&stored, &this, arguments));
        if !is_modelled {
            self.call_harmless(receiver, arguments);
        }
        results
    }

    /// All the browser's unmodelled objects share the properties that scripts put on them.
    pub fn load_from_host(&mut self, host: Value, name: Name) -> Values {
        if matches!(name, Name::Exact(text) if &self.dom.texts[text] == "length") {
            return Value::Number.into();
        }
        let expando = self.builtin(Family::HostExpando);
        let own = self.own_property(expando, host, name).with(host);
        match name {
            Name::Exact(text) if host == Value::Opaque && &self.dom.texts[text] == "content" => {
                own.union(&self.style_values(&Value::Text(text).into()))
            }
            Name::Exact(text)
                if host == Value::Opaque && lists(ELEMENTS_OF_HOSTS, &self.dom.texts[text]) =>
            {
                own.with(Value::node(MarkerId::ANY))
            }
            _ => own,
        }
    }

    pub(super) fn store_in_host(&mut self, host: Value, name: Name, values: &Values) {
        if matches!(name, Name::Vague(_)) {
            return;
        }
        if matches!(name, Name::Exact(text) if self.dom.texts[text].starts_with("on")) {
            self.call_harmless(host, &Arguments::of([values.callables()]));
        }
        // Most of these stores are styles, whose strings and numbers are as good as outside data.
        let kept = values.filter(|value| {
            matches!(
                value,
                Value::Object(_) | Value::Function(_) | Value::Nodes(..) | Value::Unknown(_)
            )
        });
        let expando = self.builtin(Family::HostExpando);
        self.store_in_object(expando, name, &kept);
    }

    pub(super) fn store_in_unknown(&mut self, name: Name, values: &Values) {
        self.store_in_nodes(View::Node, MarkerId::ANY, name, values);
        self.escape(values);
    }

    /// Runs code made from text that is only partly known, as template engines make. It may give
    /// any of the strings that it was made from or is given, and call the functions that it names.
    pub(super) fn call_compiled(
        &mut self,
        source: TextId,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let given = arguments.from(0).union(this);
        let mut texts = self.texts_within(&given);
        texts.push(source);
        let text = self.bag_of("compiled", BagKind::Mixed, texts);
        let data = self.data_of_text(text);
        let elements = given.filter(|it| matches!(it, Value::Nodes(..)));
        self.watch(self.signals.document);
        let window = Value::Object(self.builtin(Family::Window));
        for value in given.clone().with(window).iter() {
            for name in self.keys(&value.into(), true).texts() {
                let texts = &self.dom.texts;
                let is_named =
                    !texts.is_exact(name) || texts.may_hold_word(source, &texts[name], true);
                if value.object().is_some() && is_named {
                    let functions = self.load_one(
                        value,
                        if texts.is_exact(name) { Name::Exact(name) } else { Name::Vague(name) },
                    );
                    let functions = functions.filter(|it| matches!(it, Value::Function(f) if !matches!(self.kind(f), Kind::Builtin(_) | Kind::Compiled(_))));
                    let results = self.call(
                        &functions,
                        &value.into(),
                        &Arguments::repeating(data.clone().union(&elements)),
                    );
                    data.objects().for_each(|object| self.add_to(object, Key::AnyWrite, &results));
                    let bag = self.bag("compiled", BagKind::Mixed);
                    results.texts().for_each(|text| self.dom.texts.put(bag, text));
                }
            }
        }
        self.get_all(&data, Key::AnyWrite).union(&data)
    }
}
