//! The methods of nodes.

use super::{Axis, Spot};
use crate::model::{GuardId, Modality};
use crate::web::dom::{Action, Change, MarkerId};
use crate::web::html::Namespace;
use crate::web::script::builtin::Family;
use crate::web::script::flow::{Arguments, Flow, Value, Values, View};
use crate::web::text::TextId;

impl Flow<'_> {
    pub(super) fn call_node_method(
        &mut self,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        if matches!(name, "addEventListener" | "attachEvent") {
            return self.add_listener(this, arguments);
        }
        if name == "dispatchEvent" {
            self.new_event(arguments);
        }
        let marker = self.marker_of(
            &this.filter(|it| matches!(it, Value::Nodes(View::Node, _) | Value::Unknown(_))),
        );
        if marker == MarkerId::NOTHING {
            return Value::Idle.into();
        }
        // The two halves of a property, as its descriptor gives them.
        match name.split_once(' ') {
            Some(("get", property)) => return self.load_named(this, property),
            Some((_, property)) => {
                self.store_named(this, property, &arguments.get(0));
                return Value::Undefined.into();
            }
            None => {}
        }
        (self.find_nodes(name, marker, arguments))
            .or_else(|| self.make_nodes(name, marker, arguments))
            .or_else(|| self.move_nodes(name, marker, arguments))
            .or_else(|| self.use_attributes(name, marker, arguments))
            .unwrap_or_else(|| match name {
                _ if name.starts_with("has")
                    || name.starts_with("is")
                    || name.contains("atches")
                    || name == "contains" =>
                {
                    Values::either()
                }
                "removeEventListener" | "detachEvent" => Value::Undefined.into(),
                _ => self.call_harmless(Value::Opaque, arguments),
            })
    }

    fn find_nodes(
        &mut self,
        name: &str,
        marker: MarkerId,
        arguments: &Arguments,
    ) -> Option<Values> {
        let first = arguments.get(0);
        let guard = match name {
            "querySelector" | "querySelectorAll" => self.select(marker, Axis::Descendants, &first),
            "closest" => self.select(marker, Axis::Closest, &first),
            "getElementById"
            | "getElementsByClassName"
            | "getElementsByName"
            | "getElementsByTagName"
            | "getElementsByTagNameNS" => {
                let attribute = [("Id", "id"), ("Class", "class"), ("Tag", "tag")]
                    .iter()
                    .find(|it| name.contains(it.0))
                    .map_or("name", |it| it.1);
                let wanted = arguments.get(usize::from(name.ends_with("NS")));
                let filter = self.having(attribute, &wanted);
                let guard = self.along(marker, Axis::Descendants, filter);
                if let Some(Value::Text(text)) = wanted.only().filter(|_| attribute != "name") {
                    let prefix = [("id", "#"), ("class", ".")]
                        .iter()
                        .find(|it| it.0 == attribute)
                        .map_or("", |it| it.1);
                    let selector = self
                        .dom
                        .texts
                        .intern(&format!("{prefix}{}", self.dom.texts[text].replace(' ', prefix)));
                    self.note_query(selector, guard);
                }
                guard
            }
            "elementFromPoint" | "elementsFromPoint" | "assignedNodes" | "assignedElements" => {
                GuardId::TRUE
            }
            "item" | "namedItem" => self.along(marker, Axis::Descendants, GuardId::TRUE),
            "getRootNode" => {
                let above = self.step(marker, Axis::Closest, GuardId::TRUE);
                return Some(self.node_if_any(above).with(Value::node(MarkerId::DOCUMENT)));
            }
            "createTreeWalker" | "createNodeIterator" | "evaluate" | "createRange"
            | "getSelection" | "createTextRange" => {
                let (text, filters) = (self.text_children(MarkerId::ANY), arguments.get(2));
                let any: Values = [Value::node(MarkerId::ANY), Value::node(text)].into();
                let filters = self.load_named(&filters, "acceptNode").union(&filters);
                self.call_back(&filters, &Value::Undefined.into(), &Arguments::of([any]));
                return Some(self.builtin_value(Family::Range).into());
            }
            _ => return None,
        };
        let found = self.derive("found", guard);
        let is_list = name.ends_with("All") || name.contains("lements") || name == "assignedNodes";
        Some(if is_list { self.list(found) } else { self.node_or_null(found) })
    }

    fn make_nodes(
        &mut self,
        name: &str,
        marker: MarkerId,
        arguments: &Arguments,
    ) -> Option<Values> {
        let first = arguments.get(0);
        let made = match name {
            "createElement" => {
                let (made, options) =
                    (self.create_elements(&first, Namespace::Html), arguments.get(1));
                let kinds = self.load_named(&options, "is").filter(|it| it.text().is_some());
                self.write_named(made, "is", &kinds, Action::Set);
                made
            }
            "createElementNS" => {
                let is_html =
                    |it: Value| it.text().is_some_and(|it| self.dom.texts[it].contains("xhtml"));
                let namespace =
                    if first.iter().all(is_html) { Namespace::Html } else { Namespace::Svg };
                self.create_elements(&arguments.get(1), namespace)
            }
            "createTextNode" | "createComment" => self.text_node(&first),
            "createDocumentFragment" => self.create_fragment(),
            "createAttribute" => return Some(self.attribute_node(MarkerId::NOTHING, &first)),
            "createEvent" | "createEventObject" => {
                return Some(self.builtin_value(Family::Event).into());
            }
            "cloneNode" | "importNode" => {
                let (original, deep) = if name == "cloneNode" {
                    (marker, first)
                } else {
                    (self.marker_as("given", &first), arguments.get(1))
                };
                let clones = self.clones(original);
                if deep.only() != Some(Value::Boolean(true)) {
                    self.change(Change::Clear(clones));
                }
                clones
            }
            "adoptNode" => return Some(first),
            "attachShadow" | "splitText" => marker,
            "getHTML" => return Some(self.markup_values(marker, false)),
            "insertRow" => self.add_table_part(marker, "tr"),
            "insertCell" => self.add_table_part(marker, "td"),
            "createTHead" | "createTFoot" | "createTBody" | "createCaption" => {
                self.add_table_part(marker, &name[6..].to_ascii_lowercase())
            }
            _ => return None,
        };
        Some(self.node_if_any(made))
    }

    fn move_nodes(
        &mut self,
        name: &str,
        marker: MarkerId,
        arguments: &Arguments,
    ) -> Option<Values> {
        let (first, second) = (arguments.get(0), arguments.get(1));
        let only_nodes = |values: &Values| {
            values.filter(|it| matches!(it, Value::Nodes(..) | Value::Unknown(_)))
        };
        let (content, spot) = match name {
            "appendChild" | "insertBefore" | "moveBefore" | "add" | "replaceChild" => {
                (only_nodes(&first), Spot::Inside)
            }
            "append" | "prepend" | "replaceChildren" => (arguments.from(0), Spot::Inside),
            "before" | "after" => (arguments.from(0), Spot::Beside),
            "replaceWith" => (arguments.from(0), Spot::Instead),
            _ if name.starts_with("insertAdjacent") => {
                for spot in self.adjacent_spots(&first) {
                    self.case(spot == Spot::Inside, |flow| match name {
                        "insertAdjacentHTML" => flow.insert_markup(marker, spot, &second),
                        _ => {
                            let nodes = flow.nodes_or_text(&second);
                            flow.put(nodes, spot, marker);
                        }
                    });
                }
                return Some(second.with(Value::Null));
            }
            _ => return self.edit_content(name, marker, arguments),
        };
        let nodes = self.nodes_or_text(&content);
        self.put(nodes, spot, marker);
        match name {
            "replaceChildren" => self.change(Change::Clear(marker)),
            "replaceChild" => return self.edit_content("removeChild", marker, &arguments.skip(1)),
            _ => {}
        }
        Some(first)
    }

    fn adjacent_spots(&mut self, positions: &Values) -> Vec<Spot> {
        let texts = self.subjects(positions);
        let may_be = |names: [&str; 2]| {
            texts.iter().any(|&it| {
                !self.dom.texts.is_exact(it)
                    || names.iter().any(|name| self.dom.texts[it].eq_ignore_ascii_case(name))
            })
        };
        let spots = [
            (Spot::Inside, ["afterbegin", "beforeend"]),
            (Spot::Beside, ["beforebegin", "afterend"]),
        ];
        spots.into_iter().filter(|it| may_be(it.1)).map(|it| it.0).collect()
    }

    fn edit_content(
        &mut self,
        name: &str,
        marker: MarkerId,
        arguments: &Arguments,
    ) -> Option<Values> {
        let first = arguments.get(0);
        match name {
            "setHTML" | "setHTMLUnsafe" => self.set_markup(marker, &first),
            "write" | "writeln" => {
                let joined = if arguments.may_exceed(1) {
                    self.call_string_method("concat", &first, &arguments.skip(1))
                } else {
                    first.clone()
                };
                self.write_document(&joined);
            }
            "removeChild" => {
                let leaving = self.marker_as("leaving", &first);
                self.detach(leaving);
            }
            "remove" if !arguments.may_exceed(0) => self.detach(marker),
            _ if name == "remove" || name.starts_with("delete") && name != "deleteData" => {
                let below = self.step(marker, Axis::Descendants, GuardId::TRUE);
                let leaving =
                    self.union("leaving", [below, if name == "remove" { marker } else { below }]);
                self.detach(leaving);
            }
            "normalize" | "appendData" | "insertData" | "replaceData" | "deleteData" => {
                self.set_text(marker, &arguments.from(0))
            }
            "execCommand" => {
                let editable = self.dom.attribute_guard("contenteditable", None);
                let editable = self.derive("editable", editable);
                let inside = self.derive_toward(Modality::UP_STAR, editable);
                self.insert_markup(inside, Spot::Inside, &arguments.get(2));
                return Some(Values::either());
            }
            _ => return None,
        }
        Some(first)
    }

    fn use_attributes(
        &mut self,
        name: &str,
        marker: MarkerId,
        arguments: &Arguments,
    ) -> Option<Values> {
        let arguments = arguments.skip(usize::from(name.ends_with("NS")));
        let (first, empty) = (arguments.get(0), Value::Text(TextId::EMPTY).into());
        match name.trim_end_matches("NS") {
            "getAttribute" => return Some(self.read_attributes(marker, &first).with(Value::Null)),
            "getAttributeNode" => {
                return Some(self.attribute_node(marker, &first).with(Value::Null));
            }
            "getAttributeNames" => {
                let names = self.attribute_names(marker).into_iter().map(Value::Text).collect();
                return Some(self.array_of(names));
            }
            "setAttribute" => self.write_attributes(marker, &first, &arguments.get(1), Action::Set),
            "setAttributeNode" => return Some(self.set_attribute_node(marker, &first)),
            "removeAttribute" => self.remove_attributes(marker, &first),
            "removeAttributeNode" => {
                let names = self.load_named(&first, "name");
                self.remove_attributes(marker, &names);
            }
            "toggleAttribute" => {
                self.write_attributes(marker, &first, &empty, Action::Set);
                self.remove_attributes(marker, &first);
            }
            _ => return None,
        }
        Some(Values::either())
    }
}
