//! The methods that find other elements, and those that go through the present ones.

use super::Receiver;
use crate::model::{GuardId, Modality};
use crate::web::css::selector::{Simple, parse_query};
use crate::web::dom::{Anchor, MarkerId};
use crate::web::script::browser::Axis;
use crate::web::script::flow::{Arguments, Flow, Key, Slot, Value, Values};

impl Flow<'_> {
    /// The guard for the elements along the axis that a selector, a function or a set picks.
    pub(super) fn picked(
        &mut self,
        from: MarkerId,
        axis: Axis,
        filters: &Values,
        is_optional: bool,
    ) -> GuardId {
        let is_blank = |it: Value| {
            it.is_nullish() || it.text().is_some_and(|it| self.dom.texts[it].trim().is_empty())
        };
        if filters.any(|it| {
            it.is_callable()
                || is_optional
                    && (is_blank(it)
                        || matches!(
                            it,
                            Value::Boolean(_) | Value::Integer(_) | Value::Number | Value::Idle
                        ))
        }) {
            return self.along(from, axis, GuardId::TRUE);
        }
        let given = self.unpacked(&filters.filter(|it| it.text().is_none()));
        let given = self.guard_of_nodes(&given);
        let guards = [self.select(from, axis, filters), self.along(from, axis, given)];
        self.dom.guards().or(guards)
    }

    /// Calls a function for the items, with the index and the item as its arguments.
    fn visit(&mut self, own: &Receiver, callbacks: &Values) -> Values {
        self.account_for(callbacks);
        self.for_each_item(&own.items, |flow, item| {
            flow.call_back(callbacks, &item, &Arguments::of([Value::Number.into(), item.clone()]))
        })
    }

    pub(super) fn traverse(
        &mut self,
        name: &str,
        own: &Receiver,
        arguments: &Arguments,
    ) -> Option<Values> {
        let first = arguments.get(0);
        let axis = match name.trim_end_matches("Until") {
            "find" => Axis::Descendants,
            "children" => Axis::Children,
            "parent" => Axis::Parent,
            "parents" | "offsetParent" => Axis::Ancestors,
            "closest" => Axis::Closest,
            "siblings" => Axis::Siblings,
            "next" if name == "next" => Axis::Next,
            "prev" if name == "prev" => Axis::Previous,
            "next" | "nextAll" => Axis::Following,
            "prev" | "prevAll" => Axis::Preceding,
            _ => return self.filter_query(name, own, arguments),
        };
        let filters = if name.ends_with("Until") { arguments.get(1) } else { first };
        let mut guard =
            self.picked(own.marker, axis, &filters, !matches!(name, "find" | "closest"));
        if name == "offsetParent" {
            let root = self.tagged("html");
            guard = self.dom.guards().or([guard, root]);
        }
        Some(self.query_where(guard, &own.this))
    }

    /// The guard for the elements that may fail a filter.
    fn unpicked(&mut self, marker: MarkerId, filters: &Values) -> GuardId {
        let text = filters.only().and_then(Value::text).filter(|&it| self.dom.texts.is_exact(it));
        let selectors = text.and_then(|text| {
            parse_query(&self.dom.texts[text]).into_iter().collect::<Option<Vec<_>>>()
        });
        let scope = self.dom.marked(marker);
        let fails = selectors.map_or(GuardId::TRUE, |list| {
            self.dom.part_guard(&Simple::Not(list), Anchor::Query(scope))
        });
        self.along(marker, Axis::Same, fails)
    }

    fn filter_query(
        &mut self,
        name: &str,
        own: &Receiver,
        arguments: &Arguments,
    ) -> Option<Values> {
        let first = arguments.get(0);
        let others = own.items.filter(|it| !matches!(it, Value::Nodes(..)));
        let items = match name {
            "filter" | "not" | "has" => {
                self.visit(own, &first);
                let guard = match name {
                    "filter" => self.picked(own.marker, Axis::Same, &first, false),
                    "not" => self.unpicked(own.marker, &first),
                    _ => {
                        let inner = self.picked(own.marker, Axis::Descendants, &first, false);
                        let holds = self.dom.guards().modal(Modality::DOWN_PLUS, inner);
                        self.along(own.marker, Axis::Same, holds)
                    }
                };
                self.query_where(guard, &own.this);
                others
            }
            "eq" | "first" | "last" | "slice" | "even" | "odd" => own.items.clone(),
            "contents" => {
                let (holders, text) =
                    (self.holders_of_children(own.marker), self.text_children(own.marker));
                let children = self.step(holders, Axis::Children, GuardId::TRUE);
                self.node_if_any(children).union(&self.node_if_any(text))
            }
            "add" => self.resolve(&first, &arguments.get(1)).union(&own.items),
            "addBack" | "andSelf" => {
                let previous = self.previous(&own.this);
                let previous = self.unpacked(&previous);
                let marker = self.marker_as("previous", &previous);
                let guard = self.picked(marker, Axis::Same, &first, true);
                self.query_where(guard, &own.this);
                previous.filter(|it| !matches!(it, Value::Nodes(..))).union(&own.items)
            }
            "pushStack" => self.unpacked(&first),
            "map" => {
                let mapped = self.visit(own, &first);
                self.flattened(&mapped).filter(|it| !it.is_nullish())
            }
            _ => return self.use_query_items(name, own, arguments),
        };
        Some(self.query_of(&items, &own.this))
    }

    fn previous(&mut self, queries: &Values) -> Values {
        queries.iter().fold(Values::new(), |all, query| {
            let Value::Nodes(_, marker) = query else { return all };
            let state = self.query_state(marker);
            all.union(&self.get(state, Key::Slot(Slot::Subject)))
        })
    }

    fn use_query_items(
        &mut self,
        name: &str,
        own: &Receiver,
        arguments: &Arguments,
    ) -> Option<Values> {
        let first = arguments.get(0);
        Some(match name {
            "end" => self.previous(&own.this).union(&self.query_of(&Values::new(), &Values::new())),
            "each" | "is" => {
                self.visit(own, &first);
                if name == "each" { own.this.clone() } else { Values::either() }
            }
            "get" | "toArray" => {
                let list = if first.any(Value::is_nullish) {
                    self.array_of(own.items.clone())
                } else {
                    Values::new()
                };
                if first.iter().all(Value::is_nullish) {
                    list
                } else {
                    list.union(&own.items).with(Value::Undefined)
                }
            }
            "index" | "size" => Value::Number.into(),
            "sort" | "push" | "splice" => self.call_array_method(name, &own.this, arguments),
            _ => return None,
        })
    }
}
