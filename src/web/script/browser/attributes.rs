//! Reading and writing attributes, and the properties that reflect them.

use crate::model::Modality;
use crate::web::dom::{Action, MarkerId, Write};
use crate::web::html::Namespace;
use crate::web::script::builtin::lists;
use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Name, Slot, Value, Values, View};
use crate::web::text::{BagKind, Hole, TextId, has_holes, holes};

/// Properties that hold the attribute of the same name in lower case.
pub(super) const REFLECTED: &str = "id className htmlFor title lang dir slot role name type value href src srcset \
    sizes alt rel target download placeholder action method enctype accept autocomplete pattern min \
    max step size rows cols wrap width height media charset content cite dateTime label kind poster \
    preload loading decoding crossOrigin hreflang scope headers align bgColor color face tabIndex \
    accessKey colSpan rowSpan span start maxLength minLength inputMode contentEditable draggable \
    spellcheck translate popover nonce integrity defaultValue useMap shape coords data srcdoc \
    allow sandbox part httpEquiv referrerPolicy formAction enterKeyHint autocapitalize border";

/// Properties that say whether the attribute is there.
pub(super) const FLAGS: &str = "disabled hidden open required readOnly multiple autofocus inert controls loop \
    autoplay async defer reversed noValidate formNoValidate defaultChecked defaultSelected \
    defaultMuted playsInline allowFullscreen isMap noModule default noWrap";

/// Reflected properties that some element turns into a number before it writes the attribute.
const NUMERIC: &str = "value min max size rows cols width height tabIndex colSpan rowSpan span start \
    maxLength minLength";

const VALUE_FIELDS: [&str; 5] = ["value", "nodeValue", "textContent", "baseVal", "animVal"];

/// The attribute behind a property, and whether the property is a flag.
pub(super) fn reflected(property: &str) -> Option<(String, bool)> {
    let is_flag = lists(FLAGS, property);
    let lower = || property.to_ascii_lowercase();
    let attribute = match property {
        "className" | "classList" => "class".into(),
        "htmlFor" => "for".into(),
        "httpEquiv" => "http-equiv".into(),
        _ if property.starts_with("aria") && property.len() > 4 => {
            format!("aria-{}", &lower()[4..])
        }
        _ if !is_flag && !lists(REFLECTED, property) => return None,
        _ if property.len() > 7 && property.starts_with("default") => lower()[7..].into(),
        _ => lower(),
    };
    Some((attribute, is_flag))
}

impl Flow<'_> {
    /// The values that the attribute may have, without `null`.
    pub fn attribute_values(&mut self, marker: MarkerId, name: &str) -> Values {
        if name == "style" {
            return Value::Opaque.into();
        }
        let (texts, is_edited) = self.attribute_texts(marker, name);
        if is_edited {
            Value::Text(self.word_list(name, texts)).into()
        } else {
            texts.into_iter().map(Value::Text).collect()
        }
    }

    /// The values born and written, and whether words are added or removed.
    fn attribute_texts(&mut self, marker: MarkerId, name: &str) -> (Vec<TextId>, bool) {
        self.watch(self.signals.document);
        self.work(4 + self.dom.writes.len() / 16);
        let (nodes, dom) = (self.nodes(marker), &self.dom);
        let mut texts: Vec<TextId> = dom
            .births_of(name)
            .filter(|(node, _)| nodes.contains(*node))
            .map(|it| it.1.value)
            .collect();
        let mut is_edited = false;
        for write in dom.writes_to(name).filter(|write| dom.affects(write.target, &nodes)) {
            is_edited |= matches!(write.action, Action::AddWords | Action::RemoveWords);
            texts.extend(
                matches!(write.action, Action::Set | Action::AddWords).then_some(write.value),
            );
        }
        (texts, is_edited)
    }

    /// Any list of the words in these texts.
    fn word_list(&mut self, role: &str, texts: Vec<TextId>) -> TextId {
        let bag = self.bag(role, BagKind::Choice);
        let hole = Hole::Bag(bag).character();
        let mut members = vec![TextId::EMPTY, self.dom.texts.intern(&format!("{hole} {hole}"))];
        for text in texts {
            members.extend(
                self.dom
                    .texts
                    .get(text)
                    .split_ascii_whitespace()
                    .map(|word| self.dom.texts.intern(word)),
            );
        }
        self.bag_of(role, BagKind::Choice, members)
    }

    /// `x.className`, read in order to assign it. Each element keeps its own classes then.
    pub fn own_classes(&mut self, objects: &Values) -> Values {
        let is_node = |value| matches!(value, Value::Nodes(View::Node, _));
        let (marker, others) =
            (self.marker_of(&objects.filter(is_node)), objects.filter(|it| !is_node(it)));
        let mut values = self.load_named(&others, "className");
        if marker != MarkerId::NOTHING {
            let texts = self.attribute_texts(marker, "class").0;
            let own = self.word_list("own", texts);
            self.page.own_classes.insert(own, self.here.activation);
            values.insert(Value::Text(own));
        }
        values
    }

    pub fn own_class_holes(&self, text: TextId) -> impl Iterator<Item = TextId> {
        let each = holes(&self.dom.texts[text])
            .filter_map(|hole| self.dom.texts.find(&hole.character().to_string()));
        each.filter(|hole| self.page.own_classes.get(hole) == Some(&self.here.activation))
    }

    /// The text, and the script's vocabulary too if outside data may be a whole word of it.
    pub fn with_vocabulary(&mut self, text: TextId) -> TextId {
        if self.dom.texts.is_exact(text) {
            return text;
        }
        self.watch(self.signals.document);

        if !self.dom.texts.has_outside_word(text) {
            return text;
        }
        let vocabulary = self.vocabulary(self.here.script);
        let texts = &mut self.dom.texts;
        let both = self.page.with_vocabulary.entry((text, self.here.script));
        let both = *both.or_insert_with(|| texts.new_bag(BagKind::Choice));
        [text, vocabulary].into_iter().for_each(|member| texts.put(both, member));
        texts.hole(Hole::Bag(both))
    }

    pub fn write_attribute(
        &mut self,
        target: MarkerId,
        name: TextId,
        mut value: TextId,
        action: Action,
    ) {
        if target == MarkerId::NOTHING {
            return;
        }

        let name = self.with_vocabulary(name);
        let may_be = |flow: &Self, wanted| flow.dom.texts.may_equal(name, wanted, false);
        let adds = matches!(action, Action::Set | Action::AddWords);
        if adds && !self.dom.texts.is_exact(value) {
            self.watch(self.signals.document);
            if (may_be(self, "class") || may_be(self, "id"))
                && self.dom.texts.may_hold_outside_data(value)
            {
                self.assume("outside data may become a class or an id here, and is taken to use only the names in this page's files");
                value = self.with_vocabulary(value);
            }
        }
        if adds && self.dom.texts[name].starts_with("on") {
            self.run_handler_text(target, value);
        }
        if adds && may_be(self, "contenteditable") && self.dom.texts.is_exact(name) {
            self.dom.allow_editing(self.cause());
        }
        if adds {
            self.follow_if_loading(target, &self.dom.texts.get(name), value);
        }
        self.dom.write(Write { target, name, value, action }, self.cause());
    }

    /// Writes each of the values under each of the names.
    pub fn write_attributes(
        &mut self,
        target: MarkerId,
        names: &Values,
        values: &Values,
        action: Action,
    ) {
        let (names, texts) =
            (self.as_names(&names.filter(|it| it != Value::Idle)), self.texts_of(values));
        for name in names {
            let name = self.dom.texts.intern(&self.dom.texts[name].to_ascii_lowercase());
            for &text in &texts {
                let text = if &self.dom.texts[name] == "class" {
                    self.without_own_classes(target, name, text)
                } else {
                    text
                };
                self.write_attribute(target, name, text, action);
            }
        }
    }

    pub fn write_named(&mut self, target: MarkerId, name: &str, values: &Values, action: Action) {
        let name = self.text(name).into();
        self.write_attributes(target, &name, values, action);
    }

    pub fn remove_attributes(&mut self, target: MarkerId, names: &Values) {
        self.write_attributes(target, names, &Value::Text(TextId::EMPTY).into(), Action::Remove);
    }

    /// Leaves out the classes that the element has anyway, where they stand as whole words.
    fn without_own_classes(&mut self, target: MarkerId, class: TextId, text: TextId) -> TextId {
        let own: Vec<TextId> = self.own_class_holes(text).collect();
        if own.is_empty() {
            return text;
        }
        let whole = self.dom.texts.get(text);
        let others: Vec<&str> = whole
            .split_ascii_whitespace()
            .filter(|word| !own.iter().any(|&it| &self.dom.texts[it] == *word))
            .collect();
        let added = self.dom.texts.intern(&others.join(" "));
        self.write_attribute(target, class, added, Action::AddWords);
        added
    }

    /// Returns whether the property reflects an attribute.
    pub fn store_reflected(&mut self, target: MarkerId, property: &str, values: &Values) -> bool {
        let Some((attribute, is_flag)) = reflected(property) else { return false };
        let name = self.text(&attribute).into();
        let (mut set, may_unset) =
            (values.clone(), is_flag || values.any(|it| it.is_nullish() || it.is_vague()));
        if is_flag {
            let is_set = values.any(|it| self.may_pass(it, Test::Truthy));
            set = values
                .filter(|it| it.text().is_some())
                .with(Value::Text(TextId::EMPTY))
                .filter(|_| is_set);
        } else if property == "translate" {
            set = [self.text("yes"), self.text("no")].into();
        } else if matches!(property, "draggable" | "spellcheck") {
            set = Values::either();
        } else if lists(NUMERIC, property) && values.any(|it| !matches!(it, Value::Integer(1..))) {
            set.insert(Value::Number);
        }
        self.write_attributes(target, &name, &set, Action::Set);
        if may_unset {
            self.remove_attributes(target, &name);
        }
        true
    }

    pub(super) fn load_reflected(&mut self, marker: MarkerId, property: &str) -> Option<Values> {
        let (attribute, is_flag) = reflected(property)?;
        if is_flag {
            return Some(Values::either().with(Value::Undefined));
        }
        let mut values = self.attribute_values(marker, &attribute).with(Value::Text(TextId::EMPTY));
        let nodes = self.nodes(marker);
        if nodes.ones().any(|node| !self.dom.nodes[node].is_element()) {
            values.insert(Value::Undefined);
        }
        // On an SVG element the property is an object, which holds the attribute as `baseVal`.
        if nodes.ones().any(|node| self.dom.nodes[node].namespace == Namespace::Svg) {
            values.insert(self.text("[object SVGAnimatedString]"));
        }
        if self.mentions("baseVal") {
            let name = self.text(&attribute).into();
            values.add(&self.attribute_node(marker, &name));
        }
        Some(match property {
            "id" | "className" | "title" | "htmlFor" => values,
            "value" => {
                let options = self.derive_toward(Modality::UP_STAR, marker);
                values
                    .union(&self.attribute_values(options, "value"))
                    .union(&self.text_values(options))
                    .with(Value::Outside)
                    .with(Value::Number)
                    .with(self.text("on"))
            }
            "type" => values
                .union(
                    &["text", "submit", "select-one", "select-multiple", "textarea"]
                        .map(|it| self.text(it))
                        .into(),
                )
                .with(Value::Undefined),
            // The rest have defaults, are resolved or are numbers, and only some elements have them.
            _ => values.with(Value::Opaque).with(Value::Undefined),
        })
    }

    /// The attribute behind each name in `dataset`, or in jQuery's `data`.
    pub fn data_attribute(&mut self, name: Name) -> TextId {
        let name = match name {
            Name::Exact(name) | Name::Vague(name) => self.dom.texts[name].to_owned(),
            Name::Index => Hole::Number.character().to_string(),
        };
        let dashed = name.chars().map(|c| match Hole::of(c) {
            Some(Hole::Bag(_)) => Hole::Idle.character().to_string(),
            _ if c.is_ascii_uppercase() => format!("-{}", c.to_ascii_lowercase()),
            _ => c.to_string(),
        });
        self.dom.texts.intern(&format!("data-{}", dashed.collect::<String>()))
    }

    /// The names of the attributes that the nodes may have. Some may have holes.
    pub fn attribute_names(&mut self, marker: MarkerId) -> Vec<TextId> {
        self.watch(self.signals.document);
        let (nodes, dom) = (self.nodes(marker), &self.dom);
        let born = nodes.ones().flat_map(|node| &dom.nodes[node].attributes).map(|it| it.name);
        let written =
            dom.writes.keys().filter(|write| dom.affects(write.target, &nodes)).map(|it| it.name);
        let mut names: Vec<TextId> = born.chain(written).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The values of the attributes with these names, or that names with holes can spell.
    pub fn read_attributes(&mut self, marker: MarkerId, names: &Values) -> Values {
        let mut values = Values::new();
        for name in self.subjects(names) {
            let name = self.dom.texts.intern(&self.dom.texts[name].to_ascii_lowercase());
            if self.dom.texts.is_exact(name) {
                values.add(&self.attribute_values(marker, &self.dom.texts.get(name)));
                continue;
            }
            for own in self.attribute_names(marker) {
                let own = self.dom.texts.get(own);
                if has_holes(&own) {
                    values.insert(Value::Text(self.vocabulary(self.here.script)));
                } else if self.dom.texts.has_outline(name, &own) {
                    values.add(&self.attribute_values(marker, &own));
                }
            }
        }
        values
    }

    pub fn dataset_keys(&mut self, marker: MarkerId) -> Values {
        let names = self.attribute_names(marker).into_iter().filter_map(|name| {
            if !self.dom.texts.is_exact(name) {
                return Some(Value::Opaque);
            }
            let name = self.dom.texts.get(name);
            Some(self.text(&camel_case(name.strip_prefix("data-")?)))
        });
        names.collect()
    }

    /// `classList`, `relList` and `attributes`.
    pub(super) fn call_list_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let mut results = Values::either();
        for value in this.iter() {
            let Value::Nodes(view, marker) = value else { continue };
            let attributes: &[&str] =
                if view == View::ClassList { &["class"] } else { &["rel", "part", "sandbox"] };
            let (added, removed) = match name {
                "add" => (arguments.from(0), Values::new()),
                "remove" => (Values::new(), arguments.from(0)),
                "toggle" => (arguments.get(0), arguments.get(0)),
                "replace" => (arguments.get(1), arguments.get(0)),
                "setNamedItem" => return self.set_attribute_node(marker, &arguments.get(0)),
                "removeNamedItem" => {
                    self.remove_attributes(marker, &arguments.get(0));
                    continue;
                }
                "contains" | "supports" => continue,
                _ => {
                    results = self.items_of_nodes(view, marker).with(Value::Null);
                    continue;
                }
            };
            for attribute in attributes {
                self.write_named(marker, attribute, &added, Action::AddWords);
                self.write_named(marker, attribute, &removed, Action::RemoveWords);
            }
        }
        results
    }

    /// An `Attr` is an object with a name and a value. A value stored in it goes to the nodes.
    pub(super) fn attribute_node(&mut self, marker: MarkerId, names: &Values) -> Values {
        // What it reads is on its prototype, so its own values are only those that scripts store.
        let (node, read) = (self.make("attribute", Kind::Plain, None), self.plain_object("read"));
        self.add_to(node, Key::Slot(Slot::Prototype), &read);
        let values = self.read_attributes(marker, names).with(Value::Text(TextId::EMPTY));
        for field in ["name", "nodeName", "localName"] {
            self.store_named(&read, field, names);
        }
        self.store_named(&read, "ownerElement", &Value::node(marker).into());
        for field in VALUE_FIELDS {
            self.store_named(&read, field, &values);
            let field = Name::Exact(self.dom.texts.intern(field));

            let stored = self.own_property(node, Value::Object(node), field);
            self.write_attributes(marker, names, &stored, Action::Set);
        }
        Value::Object(node).into()
    }

    pub(super) fn set_attribute_node(&mut self, marker: MarkerId, nodes: &Values) -> Values {
        let [names, values, others] =
            ["name", "value", "nodeValue"].map(|field| self.load_named(nodes, field));
        self.write_attributes(marker, &names, &values.union(&others), Action::Set);
        nodes.clone()
    }
}

pub fn camel_case(name: &str) -> String {
    let mut pieces = name.split('-');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |mut joined, piece| {
        let mut characters = piece.chars();
        match characters.next() {
            Some(initial) if initial.is_ascii_lowercase() => {
                joined.extend([initial.to_ascii_uppercase()].into_iter().chain(characters))
            }
            _ => joined.extend(["-", piece]),
        }
        joined
    })
}
