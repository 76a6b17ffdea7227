//! `JSON`.

use serde_json::Value as Json;

use super::Family;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Name, Value, Values};
use crate::web::text::{BagKind, TextId};

impl Flow<'_> {
    pub fn parse_json(&mut self, texts: &Values, revivers: &Values) -> Values {
        let mut data =
            texts.filter(|value| matches!(value, Value::Outside | Value::Idle | Value::Opaque));
        let texts = self.texts_of(&texts.filter(|value| !data.contains(value)));
        for text in self.expanded(&texts) {
            if !self.dom.texts.is_exact(text) {
                let words = self.bag_of("json", BagKind::Words, [text]);
                data.add(&self.data_of_text(words));
            } else if let Ok(json) = serde_json::from_str(&self.dom.texts[text]) {
                data.add(&self.case("json", |flow| flow.json_value(&json)));
            }
        }
        if revivers.callables().is_empty() {
            return data;
        }
        let texts = self.texts_within(&data);
        let words = self.bag_of("json", BagKind::Words, texts);
        let any = self.data_of_text(words);
        let revived = self.call_back(revivers, &any, &Arguments::repeating(any.clone()));
        any.objects().for_each(|object| self.add_to(object, Key::AnyWrite, &revived));
        any.union(&revived)
    }

    /// The items of an array share one object, so a long list costs no more than its strings.
    fn json_value(&mut self, json: &Json) -> Values {
        match json {
            Json::Null => Value::Null.into(),
            Json::Bool(value) => Value::Boolean(*value).into(),
            Json::Number(_) => Value::Number.into(),
            Json::String(text) => Value::Text(self.dom.texts.literal(text)).into(),
            Json::Array(items) => {
                let array = self.array(&Arguments::default());
                for item in items {
                    let item = self.case("item", |flow| flow.json_value(item));
                    self.add_items(&array, &item);
                }
                array
            }
            Json::Object(fields) => {
                let object = self.plain_object("object");
                for (name, field) in fields {
                    let (name, field) = (
                        self.dom.texts.literal(name),
                        self.case(name, |flow| flow.json_value(field)),
                    );
                    self.store(&object, &Value::Text(name).into(), &field);
                }
                object
            }
        }
    }

    /// Data of any shape whose keys and strings come from this text.
    pub fn data_of_text(&mut self, text: TextId) -> Values {
        let object = self.make("data", Kind::Data, Some(Family::Array));
        let data =
            Values::from([Value::Object(object), Value::Text(text), Value::Number, Value::Idle]);
        self.store_in_object(object, Name::Vague(text), &data);
        data
    }

    pub(super) fn stringify(&mut self, values: &Values) -> Values {
        let own = self.load_named(values, "toJSON").filter(|it| matches!(it, Value::Function(_)));
        let converted = self.call(&own, values, &Arguments::default()).union(values);
        let mut texts = self.texts_within(&converted);
        texts.push(self.dom.texts.intern("true false null"));
        Value::Text(self.bag_of("json", BagKind::Mixed, texts)).into()
    }
}
