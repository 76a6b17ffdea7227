//! Blurring: giving up on a value, without giving up on the code that uses it.
//!
//! [`BLURRED`] stands for every value that has been blurred, and for any node. So a blurred function
//! is called with it, a blurred object has it under every name, and a blurred string joins its bag.
//! The code is still read, so a blurred value reaches the document only where a script writes there.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{
    Arguments, CellId, Flow, Job, Key, Kind, Name, ObjectId, ScriptId, Slot, Value, Values, View,
};
use crate::web::dom::{Action, MarkerId};
use crate::web::script::builtin::{Family, lists};
use crate::web::text::{BagId, BagKind, Hole, TextId, is_hole};

pub const BLURRED: Value = Value::Unknown(ScriptId::MAX);

/// Methods of nodes and jQuery objects that only give nodes or numbers, or call functions back.
const IDLE_METHODS: &str = "querySelector querySelectorAll getElementById getElementsByClassName \
    getElementsByTagName closest matches item contains addEventListener removeEventListener \
    find filter not is has eq first last slice each map get toArray index children parent parents \
    next prev siblings end hasClass on one off bind unbind css width height push splice sort";

/// The properties of a node that give another view of it.
const VIEWS: &str = "classList relList dataset";

/// Something done to a blurred value that may be a node. Equal uses have one job, wherever they are.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Use {
    Call(Value, Arguments),
    Store(Name, Values),
}

#[derive(Default)]
pub(super) struct Blur {
    texts: Option<(BagId, TextId)>,
    /// The blurred values that are not objects of the scripts: functions, views and built-ins.
    others: Values,
    names: FxHashSet<Name>,
    uses: IndexSet<Use, FxBuildHasher>,
    /// For a name, a cell that is blurred once something may be stored under it.
    stored: FxHashMap<TextId, CellId>,
    markup: Option<MarkerId>,
}

impl Flow<'_> {
    pub fn is_blurring(&self) -> bool {
        self.blur.texts.is_some()
    }

    fn blurred_bag(&mut self) -> (BagId, TextId) {
        self.blur.texts.unwrap_or_else(|| {
            let bag = self.dom.texts.new_bag(BagKind::Blurred);
            let [hole, number, outside] =
                [Hole::Bag(bag), Hole::Number, Hole::Outside].map(|it| self.dom.texts.hole(it));
            let constants = self.dom.texts.intern("true false null undefined");
            for text in [number, outside, constants, self.page_vocabulary()] {
                self.dom.texts.put(bag, text);
            }
            self.wake(self.signals.blur);
            *self.blur.texts.insert((bag, hole))
        })
    }

    pub fn blurred_text(&mut self) -> TextId {
        self.blurred_bag().1
    }

    /// The blurred bag in place of a text that may hold anything from it as a whole word.
    pub fn or_blurred(&mut self, text: TextId) -> TextId {
        let texts = &self.dom.texts;
        let stands_alone =
            || texts[text].split_ascii_whitespace().any(|word| word.chars().all(is_hole));
        if !self.is_blurring() || texts.is_exact(text) || !stands_alone() || !texts.is_blurred(text)
        {
            return text;
        }
        self.blur_one(Value::Text(text));
        self.blurred_text()
    }

    /// Whether a cell loses little by holding [`BLURRED`] for the value.
    pub(super) fn can_blur(&self, value: Value) -> bool {
        match value {
            Value::Absent
            | Value::Getter(_)
            | Value::Setter(_)
            | Value::Native(..)
            | Value::Unknown(_) => false,
            Value::Nodes(view, _) => matches!(view, View::Node | View::Query | View::List),
            _ => value.object().is_none_or(|object| !matches!(self.kind(object), Kind::Builtin(_))),
        }
    }

    /// Whether it is a blurred object, which is known no better than [`BLURRED`] itself.
    pub(super) fn is_blurred(&self, value: Value) -> bool {
        matches!(value, Value::Object(object) if self.heap.objects[object.0 as usize].is_blurred)
    }

    pub fn blur(&mut self, values: &Values) {
        values.iter().for_each(|value| self.blur_one(value));
    }

    pub(super) fn blur_one(&mut self, value: Value) {
        let (bag, words) = self.blurred_bag();
        let is_new = match value {
            BLURRED => false,
            Value::Text(text) | Value::Symbol(text) => return self.dom.texts.put(bag, text),
            Value::Getter(function) | Value::Setter(function) => {
                return self.blur_one(Value::Function(function));
            }
            Value::Object(object) | Value::Function(object) => match self.kind(object) {
                Kind::Builtin(_) => self.note_other(value),
                Kind::RegExp { .. } => false,
                _ => !std::mem::replace(&mut self.object_mut(object).is_blurred, true),
            },
            Value::Nodes(View::Node | View::List, _) => false,
            Value::Nodes(view, marker) => {
                if view == View::Query {
                    self.merge_query_state(marker, MarkerId::ANY);
                }
                return if self.note_other(Value::Nodes(view, MarkerId::ANY)) {
                    self.start_job(Job::Blur(Value::Nodes(view, MarkerId::ANY)))
                };
            }
            // A method that is picked by a blurred name counts only where it is called at once.
            Value::Native(_, name) if name == words => false,
            Value::Native(..) | Value::Unknown(_) => self.blur.others.insert(value),
            _ => false,
        };
        if is_new {
            self.start_job(Job::Blur(value));
        }
    }

    fn note_other(&mut self, value: Value) -> bool {
        let is_new = self.blur.others.insert(value);
        if is_new {
            self.wake(self.signals.blur);
        }
        is_new
    }

    pub(super) fn use_blurred(&mut self, value: Value) {
        let any = Arguments::repeating(BLURRED.into());
        let reached = match (value, value.object().map(|object| (object, self.kind(object)))) {
            (Value::Nodes(View::Attributes, marker), _) => {
                let names = self.attribute_names(marker);
                let born =
                    self.dom.nodes.iter().flat_map(|node| &node.attributes).map(|it| it.value);
                born.chain(self.dom.writes.keys().map(|it| it.value))
                    .chain(names)
                    .map(Value::Text)
                    .collect()
            }
            (Value::Nodes(view @ View::Dataset, marker), _) => {
                let any = Name::Vague(self.dom.texts.hole(Hole::Idle));
                self.store_in_nodes(view, marker, any, &BLURRED.into());
                self.load_from_nodes(view, marker, any).union(&self.dataset_keys(marker))
            }
            (Value::Nodes(..), _) => self.items(&value.into()),
            (Value::Unknown(script), _) => {
                let text = Value::Text(self.unknown_text(script));
                self.call_unknown(&Value::node(MarkerId::ANY).into(), &Arguments::default())
                    .with(text)
            }
            (Value::Native(..), _) => return self.start_use(Use::Call(value, any)),
            (
                _,
                Some((
                    _,
                    Kind::Builtin(Family::JQuery | Family::FunctionClass | Family::EventClass),
                )),
            ) => self.call(&value.into(), &BLURRED.into(), &any),
            (_, Some((_, Kind::Builtin(_))) | None) => Values::new(),
            (_, Some((object, _))) => self.use_blurred_object(object),
        };
        self.blur(&reached);
    }

    /// Returns what can be got from the object.
    fn use_blurred_object(&mut self, object: ObjectId) -> Values {
        let (blurred, words) = (BLURRED.into(), self.blurred_text());
        let mut reached = self.call_with_any(object, BLURRED);
        self.store_in_object(object, Name::Vague(words), &blurred);
        reached.add(&self.get(object, Key::AnyRead));
        reached.extend(self.names(object).into_iter().map(Value::Text));
        let prototypes = self.get(object, Key::Slot(Slot::Prototype));
        let mut slots: &[Slot] = &[];
        for prototype in prototypes.objects() {
            match self.kind(prototype) {
                Kind::Builtin(Family::Promise) => slots = &[Slot::Result, Slot::Receiver],
                Kind::Builtin(Family::Map | Family::Response | Family::Observer) => {
                    slots = &[Slot::Subject, Slot::Store]
                }
                Kind::Builtin(Family::Request) => drop(self.call_browser(
                    Family::Request,
                    "open",
                    &Value::Object(object).into(),
                    &Arguments::repeating(BLURRED.into()),
                )),
                Kind::Builtin(_) => {}
                _ => drop(reached.insert(Value::Object(prototype))),
            }
        }
        for &slot in slots {
            reached.add(&self.get(object, Key::Slot(slot)));
            self.add_to(object, Key::Slot(slot), &blurred);
        }
        if self.has_prototype(object) {
            let name = self.dom.texts.intern("prototype");
            reached.add(&self.get(object, Key::Name(name)));
        }
        reached
    }

    /// The blurred objects of the browser's, on which a script may use a name.
    fn blurred_hosts(&mut self) -> Values {
        self.watch(self.signals.blur);
        let mut hosts = self.blur.others.filter(|it| match it {
            Value::Nodes(view, _) => !matches!(view, View::Dataset | View::Attributes),
            _ => it.object().is_some(),
        });
        hosts.insert(Value::node(MarkerId::ANY));
        hosts
    }

    /// The modelled functions of this name that a blurred value may have.
    fn blurred_natives(&mut self, name: TextId) -> Values {
        let text = self.dom.texts.get(name);
        if self.dom.texts.is_exact(name) && (!Family::any_has(&text) || lists(IDLE_METHODS, &text))
        {
            return Values::new();
        }
        let hosts = self.blurred_hosts().with(Value::Opaque);
        let families = hosts.iter().filter_map(|host| match host {
            Value::Opaque => Some(Family::Host),
            Value::Nodes(View::Node, _) => Some(Family::Node),
            Value::Nodes(View::Query, _) => Some(Family::Query),

            Value::Nodes(..) => Some(Family::ClassList),
            _ => host
                .object()
                .and_then(|it| {
                    if let Kind::Builtin(family) = self.kind(it) { Some(family) } else { None }
                })
                .filter(|it| it.reaches_the_document()),
        });
        let has = |family: &Family| !self.dom.texts.is_exact(name) || family.has(&text);
        families.filter(has).map(|family| Value::Native(family, name)).collect()
    }

    pub(super) fn load_from_blurred(&mut self, name: Name) -> Values {
        let Some(text) = self.note_blurred_name(name) else { return BLURRED.into() };
        // One function stands for all that a blurred name may pick.
        let mut found = if text == self.blurred_text() {
            Value::Native(Family::Node, text).into()
        } else {
            self.blurred_natives(text)
        };
        if lists(VIEWS, &self.dom.texts[text]) {
            found.add(&self.load_from_nodes(View::Node, MarkerId::ANY, name));
        }
        found.with(BLURRED)
    }

    /// Gives the name's text, unless it is a number.
    fn note_blurred_name(&mut self, name: Name) -> Option<TextId> {
        if self.blur.names.insert(name) {
            self.start_job(Job::BlurProperty(name));
        }
        if let Name::Exact(text) | Name::Vague(text) = name { Some(text) } else { None }
    }

    /// Whether a method that a blurred name picks is called on a blurred value, from outside its job.
    pub(super) fn is_blurred_call(&self, name: TextId, this: &Values) -> bool {
        self.blur.texts.is_some_and(|(_, words)| words == name)
            && this.contains(BLURRED)
            && !self.is_using_any_node()
    }

    pub(super) fn call_blurred_method(&mut self, name: Name, arguments: &Arguments) -> Values {
        self.blur(&arguments.from(0));
if matches!(name, Name::Exact(text) if lists("join replace replaceAll concat", &self.dom.texts[text])) {
self.blur_as_joints(&arguments.from(0));
}
if let Some(text) = self.note_blurred_name(name) {
            let is_any = text == self.blurred_text();
            for native in self.blurred_natives(text).iter() {
                let given = if is_any {
                    Arguments::repeating(BLURRED.into())
                } else {
                    self.as_blurred_arguments(arguments)
                };
                self.start_use(Use::Call(native, given));
            }
        }
        BLURRED.into()
    }

/// Notes that blurred strings are joined with these between them.
pub fn blur_as_joints(&mut self, joints: &Values) {
let words = self.blurred_text();
for joint in joints.texts() {
let texts = &self.dom.texts;
if texts.is_exact(joint) {
let joined = [&texts[words], &texts[joint], &texts[words]].concat();
let joined = self.text(&joined);
self.blur_one(joined);
}
}
}

    /// `$(…)` in a coarse script, where the result would be blurred at once.
    pub fn blurred_jquery(&mut self, arguments: &Arguments) -> Option<Values> {
        if !self.is_coarse() || self.is_using_any_node() {
            return None;
        }
        self.blur(&arguments.from(0));
        let (jquery, given) =
            (self.builtin_value(Family::JQuery), self.as_blurred_arguments(arguments));
        self.start_use(Use::Call(jquery, given));
        Some(BLURRED.into())
    }

    fn is_using_any_node(&self) -> bool {
        matches!(self.jobs.get(&self.here.task), Some((Job::UseAnyNode(_), _)))
    }

    /// What is left of blurred values: strings that are known in part, and constants.
    fn as_blurred(&mut self, values: &Values) -> Values {
        let words = self.blurred_text();
        let is_kept = |value| match value {
            Value::Text(text) => text != words,
            Value::Undefined
            | Value::Null
            | Value::Boolean(_)
            | Value::Number
            | Value::Integer(_) => true,
            _ => false,
        };
        if values.iter().all(is_kept) { values.clone() } else { BLURRED.into() }
    }

    fn as_blurred_arguments(&mut self, arguments: &Arguments) -> Arguments {
        let fixed = arguments.fixed.iter().map(|values| self.as_blurred(values)).collect();
        Arguments { fixed, rest: self.as_blurred(&arguments.rest) }
    }

    fn start_use(&mut self, what: Use) {
        if let (number, true) = self.blur.uses.insert_full(what) {
            self.start_job(Job::UseAnyNode(number));
        }
    }

    pub(super) fn use_any_node(&mut self, number: usize) {
        match self.blur.uses[number].clone() {
            Use::Call(native, arguments) => {
                let this =
                    if let Value::Native(family, _) = native { receiver_in(family) } else { None };
                let results =
                    self.call(&native.into(), &this.unwrap_or(BLURRED).into(), &arguments);
                self.blur(&results);
            }
            Use::Store(name, values) => self.store_in_blurred_hosts(name, &values),
        }
    }

    pub(super) fn blur_property(&mut self, name: Name) {
        let is_own = |value: Value| match value {
            Value::Native(..) => false,
            Value::Nodes(view, _) => {
                !matches!(name, Name::Exact(_))
                    || !matches!(view, View::ClassList | View::OtherList | View::Dataset)
            }
            _ => true,
        };

        for host in self.blurred_hosts().with(Value::Opaque).iter() {
            let values = self.case(host, |flow| flow.load_one(host, name));
            self.blur(&values.filter(is_own));
        }
    }

    pub(super) fn store_in_blurred(&mut self, name: Name, values: &Values) {
        self.blur(values);
        let (Name::Exact(text) | Name::Vague(text)) = name else { return };
        self.blur_one(Value::Text(text));
        let is_any = text == self.blurred_text();
        if is_any || !self.dom.texts.is_exact(text) || self.may_change_document(text) {
            let values = if is_any { BLURRED.into() } else { self.as_blurred(values) };
            self.start_use(Use::Store(name, values));
        }
    }

    fn store_in_blurred_hosts(&mut self, name: Name, values: &Values) {
        let is_value = !matches!(name, Name::Exact(text) if &self.dom.texts[text] != "value");
        for host in self.blurred_hosts().iter() {
            match host {
                Value::Nodes(View::Node, marker) => self.store_in_document(marker, name, values),
                Value::Nodes(View::ClassList, marker) if is_value => {
                    self.write_named(marker, "class", values, Action::Set)
                }
                _ => {}
            }
        }
    }

    /// What a script that has lost track of one of the browser's objects may have stored there.
    pub fn blurred_property(&mut self, host: Value, name: TextId) -> Values {
        self.watch(self.signals.blur);
        let is_lost =
            matches!(host, Value::Nodes(View::Node, _)) || self.blur.others.contains(host);
        if !self.is_late() || !is_lost || !self.is_blurring() {
            return Values::new();
        }
        let stored = self.blur.stored.get(&name).copied().unwrap_or_else(|| {
            self.start_job(Job::BlurName(name));
            self.new_cell()
        });
        self.blur.stored.insert(name, stored);
        self.read(stored)
    }

    pub(super) fn find_blurred_name(&mut self, name: TextId) {
        let words = self.blurred_text();
        match self.blur.stored.get(&name) {
            Some(&stored) if self.dom.texts.may_name_property(words, &self.dom.texts[name]) => {
                self.add(stored, &BLURRED.into())
            }
            _ => self.watch(self.signals.document),
        }
    }

    /// The nodes that blurred strings make as markup, once `text` is among them.
    pub fn blurred_markup(&mut self, text: TextId) -> MarkerId {
        self.blur_one(Value::Text(text));
        self.blur.markup.unwrap_or_else(|| {
            self.start_job(Job::BlurMarkup);
            *self.blur.markup.insert(self.dom.new_marker(self.cause()))
        })
    }

    pub(super) fn make_blurred_markup(&mut self) {
        let text = self.blurred_text();
        self.blur.markup.into_iter().for_each(|tops| self.add_any_markup(tops, text));
    }
}

/// What a method of the family is called on, where that is every node in some view.
fn receiver_in(family: Family) -> Option<Value> {
    let view = match family {
        Family::Node => View::Node,
        Family::Query => View::Query,
        Family::ClassList => View::ClassList,
        _ => return None,
    };
    Some(Value::Nodes(view, MarkerId::ANY))
}
