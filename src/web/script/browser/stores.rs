//! Assigning and deleting the properties of nodes.

use super::attributes::{FLAGS, REFLECTED};
use super::properties::{BOOLEANS, NUMBERS, TEXT};
use super::{Axis, Spot};
use crate::model::GuardId;
use crate::web::dom::{Action, Atom, DOCUMENT, MarkerId};
use crate::web::script::builtin::{Family, lists};
use crate::web::script::flow::{Flow, Name, Value, Values, View};
use crate::web::text::{Hole, TextId};

/// The attribute that is set, empty, by a property such as `popoverTargetElement`.
fn pointing_attribute(property: &str) -> Option<String> {
    let stem = property
        .strip_suffix("Element")
        .or(property.strip_suffix("Elements"))?
        .to_ascii_lowercase();
    match stem.strip_prefix("aria") {
        Some(rest) => Some(format!("aria-{rest}")),
        None => matches!(&*stem, "popovertarget" | "commandfor" | "interestfor").then_some(stem),
    }
}

impl Flow<'_> {
    pub fn store_in_nodes(&mut self, view: View, marker: MarkerId, name: Name, values: &Values) {
        let value = Value::Nodes(view, marker);
        let is_index =
            name == Name::Index || matches!(name, Name::Exact(it) if self.is_numeric(it));
        match (view, name) {
            (View::Dataset, _) => {
                let attribute = Value::Text(self.data_attribute(name)).into();
                return self.write_attributes(marker, &attribute, values, Action::Set);
            }
            (View::Query, _) if is_index => return self.add_to_query(marker, values),
            (View::Node | View::List, _) if is_index => {
                return self.add_options(marker, values);
            }
            (View::ClassList, Name::Exact(text)) if &self.dom.texts[text] == "value" => {
                return self.write_named(marker, "class", values, Action::Set);
            }
            (View::List, Name::Exact(text)) if &self.dom.texts[text] == "length" => {
                return self.resize_options(marker);
            }
            (View::Node, Name::Exact(text))
                if self.case(text, |flow| {
                    flow.store_node_property(marker, &flow.dom.texts.get(text), values)
                }) =>
            {
                let is_own = |it: Value| it.object().is_some() || matches!(it, Value::Nodes(..));
                if !values.any(is_own) {
                    let expando = self.builtin(Family::Node);
                    return self.call_setters(expando, value, name, values);
                }
            }
            (View::Node, Name::Vague(_)) => self.store_in_spelled(marker, name, values),
            _ => {}
        }
        if let Some(expando) = self.expando_of(value) {
            self.call_setters(expando, value, name, values);
            self.store_in_object(expando, name, values);
        }
    }

    /// Does to the document whatever storing under a name with holes may.
    pub(super) fn store_in_spelled(&mut self, marker: MarkerId, name: Name, values: &Values) {
        let sinks = ["innerHTML outerHTML textContent onclick", REFLECTED, FLAGS];

        let spelled = self.spelled(name, sinks.into_iter().flat_map(str::split_ascii_whitespace));
        for sink in spelled {
            self.case(sink, |flow| flow.store_node_property(marker, sink, values));
        }
    }

    /// Returns whether the property is the browser's.
    pub(super) fn store_node_property(
        &mut self,
        marker: MarkerId,
        name: &str,
        values: &Values,
    ) -> bool {
        self.store_elsewhere(marker, name, values);
        match name {
            _ if let Some(attribute) = pointing_attribute(name) => {
                self.write_named(
                    marker,
                    &attribute,
                    &Value::Text(TextId::EMPTY).into(),
                    Action::Set,
                );
                return false;
            }
            "innerHTML" => self.set_markup(marker, values),
            "outerHTML" => self.insert_markup(marker, Spot::Instead, values),
            "outerText" => {
                let (text, line_break) = (self.text_node(values), self.create_element("br"));
                let both = self.union("lines", [text, line_break]);
                self.put(both, Spot::Instead, marker);
            }
            "innerText" => {
                self.set_text(marker, values);
                if self.texts_of(values).iter().any(|&it| {
                    !self.dom.texts.is_exact(it)
                        && self.dom.texts.only_hole(it) != Some(Hole::Number)
                        || self.dom.texts[it].contains('\n')
                }) {
                    let line_break = self.create_element("br");
                    self.put(line_break, Spot::Inside, marker);
                }
            }
            "designMode" => {
                let body = self.dom.named_guard(Atom::Tag, "body");
                let body = self.derive("body", body);
                self.write_named(body, "contenteditable", values, Action::Set);
            }
            "hash" | "search" | "pathname" | "host" => {
                self.write_named(marker, "href", &Value::Opaque.into(), Action::Set)
            }
            "body" | "caption" | "tHead" | "tFoot" => {
                let nodes = self.marker_as("given", values);
                let root = self.tagged("html");
                let parents = if name == "body" { self.derive("root", root) } else { marker };
                self.put(nodes, Spot::Inside, parents);
            }
            "length" => self.resize_options(marker),
            _ if name.starts_with("on") => {
                drop(self.listen(marker, &Value::Opaque.into(), values, None))
            }
            _ if lists(TEXT, name) => {
                self.set_text(marker, values);
                self.store_reflected(marker, name, values);
            }
            _ => {
                return self.store_reflected(marker, name, values)
                    || lists(NUMBERS, name)
                    || lists(BOOLEANS, name);
            }
        }
        true
    }

    /// The `select` elements among the marker's nodes. A list of options has its own among them.
    pub(super) fn selects_in(&mut self, marker: MarkerId) -> MarkerId {
        let select = self.tagged("select");
        self.step(marker, Axis::Same, select)
    }

    pub(super) fn add_options(&mut self, marker: MarkerId, options: &Values) {
        let (selects, options) = (self.selects_in(marker), self.marker_as("options", options));
        let group = self.tagged("optgroup");
        let groups = self.step(selects, Axis::Children, group);
        let (holders, present) = (
            self.union("holders", [selects, groups]),
            self.step(selects, Axis::Descendants, GuardId::TRUE),
        );
        self.put(options, Spot::Inside, holders);
        self.detach(present);
    }

    pub(super) fn resize_options(&mut self, marker: MarkerId) {
        let blank = self.create_element("option");
        self.add_options(marker, &Value::node(blank).into());
    }

    /// Some properties of the document, and of a few elements, change other nodes.
    pub(super) fn store_elsewhere(&mut self, marker: MarkerId, name: &str, values: &Values) {
        const COLOURS: [(&str, &str); 5] = [
            ("bgColor", "bgcolor"),
            ("fgColor", "text"),
            ("linkColor", "link"),
            ("vlinkColor", "vlink"),
            ("alinkColor", "alink"),
        ];
        let colour = COLOURS.iter().find(|it| it.0 == name).map(|it| ("body", it.1));
        let (tags, attribute) = match name {
            "value" | "defaultValue" => {
                let tags = self.tagged(if name == "value" { "output" } else { "output textarea" });
                let holders = self.step(marker, Axis::Same, tags);
                return if self.has_nodes(holders) {
                    self.set_text(holders, values)
                };
            }
            "dir" => ("html", name),
            "title" => ("title", name),
            _ if let Some(colour) = colour => colour,
            _ => return,
        };
        if !self.nodes(marker).contains(DOCUMENT) {
            return;
        }
        let guard = self.tagged(tags);
        let target = self.derive("elsewhere", guard);
        if name == "title" {
            let (title, head) = (self.create_element("title"), self.tagged("head"));
            let head = self.derive("head", head);
            self.put(title, Spot::Inside, head);
            self.set_text(target, values);
        } else {
            self.write_named(target, attribute, values, Action::Set);
        }
    }

    pub fn delete_from_nodes(&mut self, view: View, marker: MarkerId, name: Name) {
        if view == View::Dataset {
            let attribute = Value::Text(self.data_attribute(name)).into();
            self.remove_attributes(marker, &attribute);
        }
    }

    pub(super) fn insert_markup(&mut self, marker: MarkerId, spot: Spot, values: &Values) {
        let parents = self.parents_at(marker, spot);
        let mut contexts = self.contexts_of(parents);
        // Inside `html` itself, adjacent markup is read as in a body.
        contexts.extend(contexts.contains(&"html").then_some("div"));
        let made = self.markup_of(values, &contexts);
        self.put(made, spot, marker);
    }
}
