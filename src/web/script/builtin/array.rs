//! Arrays, and their methods on anything like an array.

use super::Family;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Name, Value, Values};
use crate::web::text::{BagKind, TextId};

impl Flow<'_> {
    /// Whether the value may be an array, or with `false` may be something else.
    fn may_be_array(&self, value: Value, answer: bool) -> bool {
        let kind = if let Value::Object(object) = value { Some(self.kind(object)) } else { None };
        value.is_vague() || kind == Some(Kind::Data) || (kind == Some(Kind::Array)) == answer
    }

    pub fn call_array_function(&mut self, name: &str, arguments: &Arguments) -> Values {
        let first = arguments.get(0);
        match name {
            // `arguments` is modelled as an array, so "no" is always possible.
            "isArray" => {
                [false, first.any(|it| self.may_be_array(it, true))].map(Value::Boolean).into()
            }
            "of" => self.array(arguments),
            _ => {
                let mut items = self.items(&first);
                // `{ length: 3 }` has items too.
                if first.any(
                    |it| matches!(it, Value::Object(object) if self.kind(object) == Kind::Plain),
                ) {
                    items.insert(Value::Undefined);
                }
                let mappers = arguments.get(1);
                let mapped = self.call_on_each(&items, &mappers, &arguments.get(2), &first);
                self.array_of(if mappers.any(Value::is_nullish) {
                    mapped.union(&items)
                } else {
                    mapped
                })
            }
        }
    }

    /// Calls `visit` for each string or object among the items apart, and once for all the rest.
    pub fn for_each_item(
        &mut self,
        items: &Values,
        mut visit: impl FnMut(&mut Self, Values) -> Values,
    ) -> Values {
        let is_apart =
            |item| matches!(item, Value::Text(_) | Value::Object(_) | Value::Function(_));
        let (apart, together) = (items.filter(is_apart), items.filter(|item| !is_apart(item)));
        let mut results = if together.is_empty() { together } else { visit(self, together) };
        let texts = self.expanded(&apart.texts().collect::<Vec<_>>());
        for item in apart
            .iter()
            .filter(|item| item.text().is_none())
            .chain(texts.into_iter().map(Value::Text))
        {
            results.add(&self.case(item, |flow| visit(flow, item.into())));
        }
        results
    }

    fn call_on_each(
        &mut self,
        items: &Values,
        callbacks: &Values,
        this: &Values,
        list: &Values,
    ) -> Values {
        self.account_for(callbacks);
        self.for_each_item(items, |flow, item| {
            flow.call_back(
                callbacks,
                this,
                &Arguments::of([item, Value::Number.into(), list.clone()]),
            )
        })
    }

    /// The values, with the items of the arrays among them in their place.
    pub fn flattened(&mut self, values: &Values) -> Values {
        let [arrays, others] =
            [true, false].map(|answer| values.filter(|it| self.may_be_array(it, answer)));
        others.union(&self.items(&arrays))
    }

    pub fn add_items(&mut self, lists: &Values, items: &Values) {
        lists.iter().for_each(|list| self.store_one(list, Name::Index, items));
    }

    /// After this, any item of a list may be at any position.
    pub fn shuffle(&mut self, lists: &Values) {
        for list in lists.objects() {
            let (all, each) =
                (self.cell(list, Key::IndexRead), self.stored_cell(list, Key::IndexWrite));
            self.feed(all, each);
            self.watch(all);
            self.make_absent(list, Name::Index);
        }
    }

    pub fn call_array_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let first = arguments.get(0);
        if matches!(
            name,
            "unshift" | "shift" | "pop" | "sort" | "reverse" | "copyWithin" | "splice"
        ) {
            self.shuffle(this);
        }
        match name {
            "push" | "unshift" => {
                self.add_items(this, &arguments.from(0));
                Value::Number.into()
            }
            "fill" => {
                self.add_items(this, &first);
                this.clone()
            }
            "includes" => Values::either(),
            "indexOf" | "lastIndexOf" => Value::Number.into(),
            "keys" => self.iterator(&Value::Number.into()),
            "join" | "toString" => {
                let comma = self.text(",");
                self.join_items(
                    this,
                    &first
                        .iter()
                        .map(|it| if it == Value::Undefined { comma } else { it })
                        .collect(),
                )
            }
            "slice"
                if let Some(skipped) = position(&first).filter(|_| !arguments.may_exceed(1)) =>
            {
                let items = self.spread_items(this).skip(skipped);
                self.array(&items)
            }
            "concat" => {
                let (mut all, added) =
                    (self.spread_items(this), self.flattened(&arguments.from(0)));
                // Arrays may differ in length, so what follows can be wherever one ends.
                let is_ragged = this.len() > 1 || !all.rest.is_empty();
                all.fixed.iter_mut().filter(|_| is_ragged).for_each(|it| it.add(&added));
                all.rest.add(&added);
                self.array(&all)
            }
            _ => {
                let items = self.items(this);
                self.use_items(name, this, items, arguments)
            }
        }
    }

    pub(super) fn iterator(&mut self, items: &Values) -> Values {
        let iterator = self.make("iterator", Kind::Plain, Some(Family::Iterator));
        self.add_to(iterator, Key::IndexWrite, items);
        Value::Object(iterator).into()
    }

    fn use_items(
        &mut self,
        name: &str,
        this: &Values,
        items: Values,
        arguments: &Arguments,
    ) -> Values {
        let (first, second, none) = (arguments.get(0), arguments.get(1), Value::Undefined.into());
        match name {
            "at" | "pop" | "shift" => items.with(Value::Undefined),
            "sort" | "toSorted" | "reverse" | "copyWithin" => {
                self.account_for(&first);
                self.call_back(
                    &first.filter(|_| !items.is_empty()),
                    &none,
                    &Arguments::of([items.clone(), items.clone()]),
                );
                if name == "toSorted" { self.array_of(items) } else { this.clone() }
            }
            "splice" => {
                self.add_items(this, &arguments.from(2));
                self.array_of(items)
            }
            "toSpliced" | "with" => self.array_of(items.union(&arguments.from(1))),
            "values" | "@@iterator" | "take" | "drop" => self.iterator(&items),
            "entries" => {
                let pair = self.array(&Arguments::of([Value::Number.into(), items]));
                self.iterator(&pair)
            }
            "next" | "return" | "throw" => {
                self.share(
                    if name == "throw" { Family::ErrorClass } else { Family::Iterator },
                    &first,
                );
                let step = self.plain_object("step");
                self.store_named(&step, "value", &items);
                self.store_named(&step, "done", &Values::either());
                step
            }
            "flat" => {
                let depth = if arguments.may_exceed(0) { 8 } else { 0 };
                let flat = (0..depth)
                    .fold(self.flattened(&items), |flat, _| self.flattened(&flat).union(&flat));
                self.array_of(flat)
            }
            "reduce" | "reduceRight" => {
                let total = self.make("total", Kind::Plain, None);
                self.add_to(
                    total,
                    Key::IndexWrite,
                    &if arguments.fixed.len() > 1 {
                        second
                    } else {
                        items.clone().union(&arguments.rest)
                    },
                );
                let so_far = self.get(total, Key::IndexWrite);
                self.account_for(&first);
                let results = self.for_each_item(&items, |flow, item| {
                    flow.call_back(
                        &first,
                        &none,
                        &Arguments::of([so_far.clone(), item, Value::Number.into(), this.clone()]),
                    )
                });
                self.add_to(total, Key::IndexWrite, &results);
                so_far
            }
            "slice" | "toReversed" | "toArray" => self.array_of(items),
            _ => {
                let results = self.call_on_each(&items, &first, &second, this);
                match name {
                    "map" => self.array_of(results),
                    "flatMap" => {
                        let flat = self.flattened(&results);
                        self.array_of(flat)
                    }
                    "filter" => self.array_of(items),
                    "find" | "findLast" => items.with(Value::Undefined),
                    "findIndex" | "findLastIndex" => Value::Number.into(),
                    "forEach" => none,
                    _ => Values::either(),
                }
            }
        }
    }

    pub fn join_items(&mut self, lists: &Values, separators: &Values) -> Values {
        let blanked = |items: &Values| {
            items
                .iter()
                .map(|it| if it.is_nullish() { Value::Text(TextId::EMPTY) } else { it })
                .collect::<Values>()
        };
        lists.iter().fold(Values::new(), |joined, list| {
            let all = self.spread_items(&list.into());
            joined.union(&self.case(list, |flow| {
                if !all.rest.is_empty() {
                    return flow.repeated(&blanked(&all.from(0)), separators);
                }
                let parts = all.fixed.iter().flat_map(|items| [separators.clone(), blanked(items)]);
                flow.concat(&parts.skip(1).collect::<Vec<_>>())
            }))
        })
    }

    /// Any number of the items, with separators between them.
    pub fn repeated(&mut self, items: &Values, separators: &Values) -> Values {
        let items = self.texts_of(items);
        let one = Value::Text(self.bag_of("item", BagKind::Choice, items));
        let some = Value::Text(self.bag_of("items", BagKind::Choice, one.text()));
        let longer =
            self.case("longer", |flow| flow.concat(&[some.into(), separators.clone(), one.into()]));
        self.bag_of("items", BagKind::Choice, longer.texts());
        [some, Value::Text(TextId::EMPTY)].into()
    }
}

fn position(values: &Values) -> Option<usize> {
    match values.only()? {
        Value::Undefined => Some(0),
        Value::Integer(position) => usize::try_from(position).ok(),
        _ => None,
    }
}
