//! `Map` and `Set`.

use super::Family;
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Slot, Value, Values};

impl Flow<'_> {
    /// A map keeps its keys in a slot, and its values as the properties of another object.
    pub(super) fn start_maps(&mut self, maps: &Values, entries: &Values) {
        let store = self.make("store", Kind::Plain, None);
        let pair = self.make("pair", Kind::Array, Some(Family::Array));
        for map in maps.objects() {
            self.add_to(map, Key::Slot(Slot::Store), &Value::Object(store).into());
            self.add_to(map, Key::IndexWrite, &Value::Object(pair).into());
            for (position, from) in [
                ("0", self.cell(map, Key::Slot(Slot::Subject))),
                ("1", self.cell(store, Key::AnyRead)),
            ] {
                let position = Key::Name(self.dom.texts.intern(position));
                let to = self.stored_cell(pair, position);
                self.feed(from, to);
                self.watch(from);
            }
        }
        for entry in self.items(entries).iter() {
            let entry = self.spread_items(&entry.into());
            self.call_map_method("set", maps, &entry);
        }
    }

    pub(super) fn call_map_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let stores = self.get_all(this, Key::Slot(Slot::Store));
        let (first, second) = (arguments.get(0), arguments.get(1));
        // Keys that are not strings all share the numbered properties.
        let names = first
            .iter()
            .map(|key| if key.text().is_some() || key.is_vague() { key } else { Value::Number })
            .collect();
        match name {
            "set" => {
                self.store(&stores, &names, &second);
                this.objects().for_each(|map| self.add_to(map, Key::Slot(Slot::Subject), &first));
                this.clone()
            }
            "get" => self.load(&stores, &names).with(Value::Undefined),
            "has" | "delete" | "clear" => Values::either(),
            "entries" | "@@iterator" => {
                let pairs = self.items(this);
                self.iterator(&pairs)
            }
            _ => {
                let (keys, values) = (
                    self.get_all(this, Key::Slot(Slot::Subject)),
                    self.get_all(&stores, Key::AnyRead),
                );
                self.account_for(&first);
                if name == "forEach" && !keys.is_empty() {
                    return self.call_back(
                        &first,
                        &second,
                        &Arguments::of([values, keys, this.clone()]),
                    );
                }
                self.iterator(if name == "keys" { &keys } else { &values })
            }
        }
    }

    pub(super) fn call_set_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let first = arguments.get(0);
        if name == "add" {
            self.add_items(this, &first);
            return this.clone();
        }
        let items = self.items(this);
        match name {
            "has" | "delete" | "clear" => Values::either(),
            "deref" => items.with(Value::Undefined),
            "keys" | "values" | "@@iterator" => self.iterator(&items),
            "entries" => {
                let pair = self.array(&Arguments::of([items.clone(), items]));
                self.iterator(&pair)
            }
            "forEach" => {
                self.account_for(&first);
                let visit = |flow: &mut Self, item: Values| {
                    flow.call_back(
                        &first,
                        &arguments.get(1),
                        &Arguments::of([item.clone(), item, this.clone()]),
                    )
                };
                self.for_each_item(&items, visit).with(Value::Undefined)
            }
            _ => self.call_constructor(
                Family::SetClass,
                &Values::new(),
                &Arguments::of([first.union(this)]),
            ),
        }
    }
}
