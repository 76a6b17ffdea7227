//! Turning values into text, and joining texts.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Arguments, Flow, Key, Kind, ObjectId, Site, Value, Values, View};
use crate::web::text::{BagId, BagKind, Hole, TextId};

/// A concatenation with more results than this refers to its operands by bags.
const MAX_PRODUCT: usize = 32;
const MAX_MARKUP_PRODUCT: usize = 2;

/// So does one that keeps getting new operands, as in a loop.
const MAX_REVISIONS: u32 = 3;

/// And so does one whose result would be longer than this.
const MAX_LENGTH: usize = 1 << 16;

pub type TextList = SmallVec<[TextId; 4]>;

#[derive(Default)]
pub(super) struct Strings {
    bags: FxHashMap<Site, BagId>,
    /// The bags of concatenations, by instruction, case and position.
    operands: FxHashMap<(u64, u32, usize), BagId>,
    /// For each concatenation, how often its operands have grown and their last size.
    revisions: FxHashMap<Site, (u32, usize)>,
    /// The objects that are being turned into text.
    converting: Vec<ObjectId>,
}

impl Flow<'_> {
    pub fn text(&mut self, text: &str) -> Value {
        Value::Text(self.dom.texts.intern(text))
    }

    /// The bag that the present task fills in this role.
    pub fn bag(&mut self, role: impl Hash, kind: BagKind) -> BagId {
        let site = self.site((role, kind));
        let known = self
            .strings
            .bags
            .get(&site)
            .copied()
            .filter(|&bag| self.dom.texts.bag(bag).kind == kind);
        known.unwrap_or_else(|| {
            let bag = self.dom.texts.new_bag(kind);
            self.strings.bags.insert(site, bag);
            bag
        })
    }

    /// Puts the texts in the task's bag for this role, and gives its hole.
    pub fn bag_of(
        &mut self,
        role: impl Hash,
        kind: BagKind,
        texts: impl IntoIterator<Item = TextId>,
    ) -> TextId {
        let bag = self.bag(role, kind);
        let count = texts.into_iter().map(|text| self.dom.texts.put(bag, text)).count();
        self.work(count / 2);
        self.dom.texts.hole(Hole::Bag(bag))
    }

    /// Any text that can be cut from these and put together again.
    pub fn mixed(&mut self, texts: &[TextId]) -> Values {
        let mut kept = Values::new();
        let mut cut = TextList::new();
        for &text in texts {
            match self.dom.texts.only_hole(text) {
                Some(Hole::Outside) => kept.insert(Value::Outside),
                Some(Hole::Idle) => kept.insert(Value::Text(text)),
                Some(Hole::Bag(bag))
                    if matches!(self.dom.texts.bag(bag).kind, BagKind::Mixed | BagKind::Plain)
                        && texts.len() == 1 =>
                {
                    kept.insert(Value::Text(text))
                }
                _ => {
                    cut.push(text);
                    true
                }
            };
        }
        if cut.is_empty() {
            return kept;
        }
        Value::Text(self.bag_of((), BagKind::Mixed, texts.iter().copied())).into()
    }

    pub fn texts_of(&mut self, values: &Values) -> TextList {
        let mut texts = TextList::new();
        for value in values.iter() {
            let text = match value {
                Value::Text(text) | Value::Symbol(text) => text,
                Value::Undefined | Value::Absent => self.dom.texts.intern("undefined"),
                Value::Null => self.dom.texts.intern("null"),
                Value::Boolean(value) => {
                    self.dom.texts.intern(if value { "true" } else { "false" })
                }
                Value::Integer(_) if values.contains(Value::Number) => continue,
                Value::Integer(value) => self.dom.texts.intern(&value.to_string()),
                Value::Number => self.dom.texts.hole(Hole::Number),
                Value::Outside => self.dom.texts.hole(Hole::Outside),

                Value::Unknown(script) => self.unknown_text(script),
                Value::Idle | Value::Opaque => self.dom.texts.hole(Hole::Idle),
                Value::Object(object) => {
                    let converted = self.object_text(object);
                    texts.extend(converted);
                    continue;
                }
                Value::Nodes(View::ClassList, marker) => {
                    texts.extend(self.attribute_values(marker, "class").texts());
                    continue;
                }
                _ => self.dom.texts.intern("[object]"),
            };
            texts.push(text);
        }
        texts.sort_unstable();
        texts.dedup();
        texts
    }

    fn object_text(&mut self, object: ObjectId) -> TextList {
        const MAX_DEPTH: usize = 3;
        if self.strings.converting.contains(&object) {
            return TextList::new();
        }
        if self.strings.converting.len() >= MAX_DEPTH {
            let texts = self.texts_within(&Value::Object(object).into());
            return self.mixed(&texts).texts().collect();
        }
        self.strings.converting.push(object);
        let this = Value::Object(object).into();
        let mut converted = Values::new();
        if self.kind(object) == Kind::Array {
            let comma = self.text(",").into();
            converted = self.case(object, |flow| flow.join_items(&this, &comma));
        }
        if self.kind(object) != Kind::Array {
            converted.insert(self.text("[object Object]"));
        }
        for name in ["toString", "valueOf", "@@toPrimitive"] {
            let name = self.dom.texts.intern(name);
            if self.is_ever_stored(name) {
                let own = self
                    .load(&this, &Value::Text(name).into())
                    .filter(|it| matches!(it, Value::Function(_)));
                converted.add(&self.call(&own, &this, &Arguments::default()));
            }
        }
        let texts = self.texts_of(&converted);
        self.strings.converting.pop();
        texts
    }

    /// Every string in the values and in the objects that they lead to, keys included.
    pub fn texts_within(&mut self, values: &Values) -> Vec<TextId> {
        let (mut seen, mut open) = (FxHashSet::default(), vec![values.clone()]);
        let mut texts = Vec::new();
        while let Some(mut values) = open.pop() {
            self.work(values.len());
            values.retain(|value| seen.insert(value));
            texts.extend(self.texts_of(
                &values.filter(|it| matches!(it, Value::Text(_) | Value::Number) || it.is_vague()),
            ));
            for value in values.iter() {
                if let Value::Object(object) = value
                    && !matches!(self.kind(object), Kind::Builtin(_))
                {
                    let names = self.names(object);
                    self.work(names.len());
                    texts.extend(names.into_iter().filter(|&name| seen.insert(Value::Text(name))));
                    open.push(self.get(object, Key::AnyRead));
                }
            }
        }
        texts
    }

    /// The texts with their choices written out, where those are few and are not inside markup.
    pub fn expanded(&mut self, texts: &[TextId]) -> TextList {
        let mut all = TextList::new();
        for &text in texts {
            let has_bags = !self.dom.texts.is_exact(text);
            match has_bags
                .then(|| {
                    self.dom
                        .texts
                        .expand(&self.dom.texts[text], 2 * MAX_PRODUCT, |it| it.contains('<'))
                })
                .flatten()
            {
                Some(each) => {
                    self.watch(self.signals.document);
                    all.extend(each.iter().map(|text| self.dom.texts.intern(text)));
                }
                None => all.push(text),
            }
        }
        all
    }

    pub fn concat(&mut self, parts: &[Values]) -> Values {
        let mut choices: Vec<TextList> = parts.iter().map(|part| self.texts_of(part)).collect();
        if choices.iter().any(|texts| texts.is_empty()) {
            return Values::new();
        }
        let is_recursive =
            self.count_revision(choices.iter().flatten().map(|text| text.0 as usize + 1).sum());
        let longest = |texts: &TextList| {
            texts.iter().map(|&text| self.dom.texts[text].len()).max().unwrap_or(0)
        };
        let is_long = choices.iter().map(longest).sum::<usize>() > MAX_LENGTH;
        // Each string of markup is parsed, so there it pays to keep the choices inside one.
        let is_markup = choices.iter().flatten().any(|&text| self.dom.texts[text].contains('<'));
        let (mut product, most) = (1, if is_markup { MAX_MARKUP_PRODUCT } else { MAX_PRODUCT });
        for (position, texts) in choices.iter_mut().enumerate() {
            let is_bagged = if texts.len() > 1 {
                is_recursive || is_long || product * texts.len() > most
            } else {
                is_long
            };
            if is_bagged {
                // All activations share the bag, so that they give equal texts.
                let (key, all) =
                    ((self.instruction_number(), self.here.variant, position), &mut self.dom.texts);
                let bag = *self
                    .strings
                    .operands
                    .entry(key)
                    .or_insert_with(|| all.new_bag(BagKind::Choice));
                texts.drain(..).for_each(|text| all.put(bag, text));
                texts.push(all.hole(Hole::Bag(bag)));
            }
            product *= texts.len();
        }
        self.work(4 * product);
        let mut joined = String::new();
        (0..product)
            .map(|mut number| {
                joined.clear();
                for texts in &choices {
                    joined.push_str(&self.dom.texts[texts[number % texts.len()]]);
                    number /= texts.len();
                }
                self.text(&joined)
            })
            .collect()
    }

    /// Notes the present inputs of a task that makes texts, by any number that changes with them.
    /// Returns whether they have changed so often that they probably come from its own results.
    pub fn count_revision(&mut self, inputs: usize) -> bool {
        let (revisions, last) = self.strings.revisions.entry(self.site(())).or_default();
        *revisions += u32::from(std::mem::replace(last, inputs) != inputs);
        *revisions > MAX_REVISIONS
    }
}
