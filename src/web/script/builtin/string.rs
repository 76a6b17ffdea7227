//! String methods: exact on exact strings, and otherwise any mixture of what went in.

use crate::web::script::flow::{Arguments, Flow, Name, TextList, Value, Values};
use crate::web::text::{Hole, TextId, is_hole};

/// Strings longer than this are not cut into single characters.
const MAX_SPLIT: usize = 32;

impl Flow<'_> {
    pub fn load_from_text(&mut self, text: TextId, name: Name) -> Option<Values> {
        let own = self.dom.texts.get(text);
        match name {
            Name::Exact(name) if &self.dom.texts[name] == "length" => {
                let is_known = own.len() <= MAX_SPLIT && own.is_ascii();
                Some(if is_known { Value::Integer(own.len() as i32) } else { Value::Number }.into())
            }
            Name::Exact(name) => {
                let at: usize = self.dom.texts[name].parse().ok()?;
                Some(match own.get(at..at.saturating_add(1)) {
                    Some(character) if own.is_ascii() => self.text(character).into(),
                    _ => self.characters(text).with(Value::Undefined),
                })
            }
            _ => Some(self.characters(text).with(Value::Undefined)),
        }
    }

    pub fn characters(&mut self, text: TextId) -> Values {
        let own = self.dom.texts.get(text);
        if own.len() > MAX_SPLIT || !self.dom.texts.is_exact(text) {
            return self.mixed(&[text]);
        }
        own.chars().map(|character| self.text(character.encode_utf8(&mut [0; 4]))).collect()
    }

    /// The strings that a method is called on.
    pub fn subjects(&mut self, values: &Values) -> TextList {
        self.as_names(&values.filter(|value| !value.is_nullish()))
    }

    /// The values as the names of elements or attributes, which `undefined` and `null` make too.
    pub fn as_names(&mut self, values: &Values) -> TextList {
        let texts = self.texts_of(values);
        self.expanded(&texts)
    }

    pub fn call_string_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let (first, nothing) = (arguments.get(0), Value::Text(TextId::EMPTY).into());
        match name {
            "includes" | "startsWith" | "endsWith" => return Values::either(),
            "charCodeAt" | "codePointAt" | "localeCompare" | "search" | "indexOf"
            | "lastIndexOf" => return Value::Number.into(),
            "toString" | "valueOf" | "normalize" => return this.clone(),
            "concat" => {
                let mut parts: Vec<Values> =
                    [this].into_iter().chain(&arguments.fixed).cloned().collect();
                if !arguments.rest.is_empty() {
                    parts.push(self.repeated(&arguments.rest, &nothing));
                }
                return self.concat(&parts);
            }
            "repeat" => return self.repeated(this, &nothing),
            "padStart" | "padEnd" => {
                let space = self.text(" ");
                let fill = arguments
                    .get(1)
                    .iter()
                    .map(|it| if it == Value::Undefined { space } else { it })
                    .collect();
                let fill = self.items(&fill);
                let padding = self.repeated(&fill, &nothing);
                return self.concat(&if name == "padEnd" {
                    [this.clone(), padding]
                } else {
                    [padding, this.clone()]
                });
            }
            _ => {}
        }
        let subjects = self.subjects(this);
        match name {
            "replace" | "replaceAll" => {
                self.replace(&subjects, &first, &arguments.get(1), name == "replaceAll")
            }
            "split" => self.split(&subjects, &first, arguments.may_exceed(1)),
            "match" | "matchAll" => self.find_matches(&subjects, &first, name == "matchAll"),
            "at" | "charAt" | "slice" | "substr" | "substring" => {
                self.cut(name, &subjects, &first, &arguments.get(1))
            }
            _ if name.starts_with("trim") || name.ends_with("Case") => subjects
                .iter()
                .map(|&text| self.text(&convert(name, &self.dom.texts.get(text))))
                .collect(),
            _ => {
                let tag = [("link", "a href"), ("bold", "b"), ("italics", "i")]
                    .iter()
                    .find(|it| it.0 == name)
                    .map_or(name, |it| it.1);
                let [open, close] =
                    [format!("<{tag}>"), format!("</{tag}>")].map(|it| self.text(&it).into());
                self.concat(&[open, this.clone(), close])
            }
        }
    }

    fn cut(&mut self, name: &str, subjects: &[TextId], starts: &Values, ends: &Values) -> Values {
        let is_known = |bounds: &Values| {
            bounds.iter().all(|it| matches!(it, Value::Integer(_) | Value::Undefined))
        };
        let is_known = is_known(starts) && is_known(ends);
        let bound =
            |value| if let Value::Integer(bound) = value { Some(i64::from(bound)) } else { None };
        let (mut pieces, mut vague) = (Values::new(), Vec::new());
        for &subject in subjects {
            let text = self.dom.texts.get(subject);
            if is_known && text.is_ascii() {
                for (start, end) in
                    starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)))
                {
                    pieces.insert(self.text(
                        &text
                            [range(name, text.len() as i64, bound(start).unwrap_or(0), bound(end))],
                    ));
                }
            } else {
                vague.push(subject);
            }
        }
        pieces.union(&self.mixed(&vague))
    }

    pub(super) fn call_string_function(&mut self, name: &str, arguments: &Arguments) -> Values {
        if name == "raw" {
            let parts = self.items(&arguments.get(0)).union(&arguments.from(1));
            return self.repeated(&parts, &Value::Text(TextId::EMPTY).into());
        }
        let character = |value| {
            if let Value::Integer(code) = value {
                char::from_u32(code as u32).filter(|&c| !is_hole(c))
            } else {
                None
            }
        };
        let known: Option<String> =
            arguments.fixed.iter().map(|codes| character(codes.only()?)).collect();
        known
            .filter(|_| arguments.rest.is_empty())
            .map_or(Value::Outside, |text| self.text(&text))
            .into()
    }

    pub(super) fn number_text(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let number = Value::Text(self.dom.texts.hole(Hole::Number));
        match name {
            "valueOf" => this.clone(),
            "toString" if !arguments.may_exceed(0) => {
                self.texts_of(this).into_iter().map(Value::Text).collect()
            }
            "toString" | "toLocaleString" => [number, Value::Opaque].into(),
            _ => number.into(),
        }
    }
}

/// Trims or changes case. Holes stay, since what fills them is compared without regard to either.
fn convert(name: &str, text: &str) -> String {
    match name {
        "trim" => text.trim().into(),
        "trimStart" | "trimLeft" => text.trim_start().into(),
        "trimEnd" | "trimRight" => text.trim_end().into(),
        _ if name.contains("Lower") => text.to_lowercase(),
        _ => text.to_uppercase(),
    }
}

/// The part of a string of this length that the method gives.
fn range(name: &str, length: i64, start: i64, end: Option<i64>) -> std::ops::Range<usize> {
    let clamp = |at: i64| at.clamp(0, length);
    let relative = |at: i64| clamp(if at < 0 { length + at } else { at });
    let (from, to) = match name {
        "charAt" => (clamp(start), clamp(start + 1)),
        "at" => (relative(start), clamp(relative(start) + 1)),
        "substr" => (relative(start), clamp(relative(start) + end.unwrap_or(length))),
        "substring" => {
            let (start, end) = (clamp(start), clamp(end.unwrap_or(length)));
            (start.min(end), start.max(end))
        }
        _ => (relative(start), relative(end.unwrap_or(length))),
    };
    from as usize..to.max(from) as usize
}
