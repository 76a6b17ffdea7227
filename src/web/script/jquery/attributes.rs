//! Classes, attributes, properties, values and data.

use super::Receiver;
use crate::web::dom::{Action, MarkerId};
use crate::web::script::browser::camel_case;
use crate::web::script::builtin::{Family, lists};
use crate::web::script::flow::{Arguments, Flow, Name, Value, Values};
use crate::web::text::TextId;

/// The attributes that jQuery sets to their own name.
const FLAGS: &str = "checked selected async autofocus autoplay controls defer disabled hidden ismap \
    loop multiple open readonly required scoped";

/// The attributes that `prop` takes for the properties that reflect them.
const RENAMED: [(&str, &str); 9] = [
    ("class", "className"),
    ("for", "htmlFor"),
    ("tabindex", "tabIndex"),
    ("readonly", "readOnly"),
    ("maxlength", "maxLength"),
    ("colspan", "colSpan"),
    ("rowspan", "rowSpan"),
    ("usemap", "useMap"),
    ("contenteditable", "contentEditable"),
];

impl Flow<'_> {
    pub(super) fn use_query_attributes(
        &mut self,
        name: &str,
        own: &Receiver,
        arguments: &Arguments,
    ) -> Option<Values> {
        let (first, marker) = (arguments.get(0), own.marker);
        match name {
            "hasClass" => return Some(Values::either()),
            "addClass" | "removeClass" | "toggleClass" => self.edit_classes(name, own, &first),
            "removeAttr" | "removeProp" => {
                let space = self.text(" ").into();
                let names = self.call_string_method("split", &first, &Arguments::of([space]));
                let names = self.items(&names);
                self.remove_attributes(marker, &names);
            }
            "attr" | "prop" | "data" => return Some(self.access(name, own, arguments)),
            "val" if !arguments.may_exceed(0) => {
                return Some(self.load_named(&own.items, "value").with(Value::Undefined));
            }
            "val" => {
                let values =
                    self.computed(&first, own, |flow| flow.load_named(&own.items, "value"));
                let values = self.flattened(&values).with(Value::Text(TextId::EMPTY));
                self.store_reflected(marker, "value", &values);
            }
            _ => return None,
        }
        Some(own.this.clone())
    }

    fn edit_classes(&mut self, name: &str, own: &Receiver, given: &Values) {
        let names = self.computed(given, own, |flow| {
            flow.attribute_values(own.marker, "class").with(Value::Text(TextId::EMPTY))
        });
        let names = self.flattened(&names);
        let words = names.filter(|it| it.text().is_some() || it.is_vague());
        if name != "removeClass" {
            self.write_named(own.marker, "class", &words, Action::AddWords);
        }
        if name != "addClass" {
            self.write_named(own.marker, "class", &words, Action::RemoveWords);
            if names.any(|it| matches!(it, Value::Undefined | Value::Boolean(_))) {
                self.write_named(
                    own.marker,
                    "class",
                    &Value::Text(TextId::EMPTY).into(),
                    Action::Set,
                );
            }
        }
    }

    /// The three forms of `attr`, `prop` and `data`: get one, set one, and set many.
    pub(super) fn access(&mut self, name: &str, own: &Receiver, arguments: &Arguments) -> Values {
        let (first, second) = (arguments.get(0), arguments.get(1));
        let (maps, keys) = (
            first.filter(|it| {
                it.object().is_some()
                    || matches!(it, Value::Unknown(_)) && arguments.fixed.len() < 2
            }),
            first.filter(|it| it.object().is_none() && !it.is_nullish()),
        );
        self.for_each_entry(&maps, true, |flow, key, value| flow.set_by(name, own, &key, &value));
        let mut results = own.this.filter(|_| !maps.is_empty() || arguments.may_exceed(1));
        if arguments.may_exceed(1) {
            self.set_by(name, own, &keys, &second);
        }
        if second.contains(Value::Undefined) && (arguments.fixed.len() < 2 || name == "data") {
            results.add(&self.get_by(name, own, &keys));
        }
        if name == "data" && first.contains(Value::Undefined) {
            results.add(&self.all_data(own.marker));
        }
        results
    }

    fn get_by(&mut self, name: &str, own: &Receiver, keys: &Values) -> Values {
        if keys.is_empty() {
            return Values::new();
        }
        let keys = &self.with_special_names(name, keys);
        let found = match name {
            "attr" => {
                // A boolean attribute reads as its own name, or in old versions as a boolean.
                let flags = keys.filter(|it| it.text().is_some_and(|it| self.is_flag(it)));
                self.read_attributes(own.marker, keys)
                    .union(&flags)
                    .union(&Values::either().filter(|_| !flags.is_empty()))
            }
            "prop" => {
                let keys = self.property_names(keys);
                self.load(&own.items, &keys)
            }
            _ if own.items.is_empty() => Values::new(),
            _ => {
                let (store, camel) =
                    (self.builtin_value(Family::Data).into(), self.data_keys(keys));
                let stored = self.load(&store, &camel);
                self.names_of(&camel).into_iter().fold(stored, |all, name| {
                    all.union(&self.data_from_attribute(own.marker, name))
                })
            }
        };
        found.with(Value::Undefined)
    }

    /// The keys, and each name that the method treats specially and a partly known key can spell.
    fn with_special_names(&mut self, method: &str, keys: &Values) -> Values {
        let mut all = keys.clone();
        for key in keys.texts() {
            let name = Name::Vague(key);
            let spelled = match method {
                _ if self.dom.texts.is_exact(key) => continue,
                "attr" => self.spelled(name, FLAGS.split_ascii_whitespace()),
                "prop" => self.spelled(name, RENAMED.iter().map(|it| it.0)),
                _ => continue,
            };
            all.extend(spelled.into_iter().map(|it| self.text(it)));
        }
        all
    }

    fn is_flag(&self, name: TextId) -> bool {
        lists(FLAGS, &self.dom.texts[name].to_ascii_lowercase())
    }

    fn property_names(&mut self, keys: &Values) -> Values {
        keys.iter()
            .map(|key| {
                key.text()
                    .and_then(|key| RENAMED.iter().find(|it| it.0 == &self.dom.texts[key]))
                    .map_or(key, |it| self.text(it.1))
            })
            .collect()
    }

    fn data_keys(&mut self, keys: &Values) -> Values {
        keys.iter()
            .map(|key| {
                key.text().map_or(key, |key| self.text(&camel_case(&self.dom.texts.get(key))))
            })
            .collect()
    }

    /// jQuery reads `data-` attributes as JSON where they look like it.
    fn data_from_attribute(&mut self, marker: MarkerId, name: Name) -> Values {
        let attribute = Value::Text(self.data_attribute(name)).into();
        let texts = self.read_attributes(marker, &attribute);
        let parsed = self.case(name, |flow| {
            flow.parse_json(
                &texts.filter(|it| it.text().is_some_and(|it| flow.dom.texts.is_exact(it))),
                &Values::new(),
            )
        });
        let is_vague = texts.texts().any(|it| !self.dom.texts.is_exact(it));
        texts.union(&parsed).union(&Values::from(Value::Idle).filter(|_| is_vague))
    }

    /// `data()`: an object with the element's `data-` attributes, over all that has been stored.
    fn all_data(&mut self, marker: MarkerId) -> Values {
        let all = self.plain_object("all data");
        for key in self.dataset_keys(marker).iter() {
            for name in self.names_of(&key.into()) {
                let values = self.data_from_attribute(marker, name);
                self.store(&all, &key.into(), &values);
            }
        }
        all.with(self.builtin_value(Family::Data))
    }

    fn set_by(&mut self, name: &str, own: &Receiver, keys: &Values, values: &Values) {
        if own.items.is_empty() {
            return self.account_for(values);
        }
        let keys = &self.with_special_names(name, keys);
        if name == "data" {
            let (store, keys) = (self.builtin_value(Family::Data).into(), self.data_keys(keys));
            return self.store(&store, &keys, values);
        }
        let values = self
            .computed(values, own, |flow| flow.get_by(name, own, keys))
            .filter(|it| it != Value::Undefined);
        if name == "prop" {
            let keys = self.property_names(keys);
            return self.store(&own.items, &keys, &values);
        }
        let flags = keys.filter(|it| it.text().is_some_and(|it| self.is_flag(it)));
        if values.any(|it| matches!(it, Value::Null | Value::Boolean(false)) || it.is_vague()) {
            self.remove_attributes(own.marker, keys);
        }
        for key in keys.iter() {
            let is_flag = flags.contains(key);
            let written =
                values.filter(|it| it != Value::Null && !(is_flag && it == Value::Boolean(false)));
            let own_name = Values::from(key).filter(|_| is_flag && !written.is_empty());
            self.write_attributes(own.marker, &key.into(), &written.union(&own_name), Action::Set);
        }
    }
}
