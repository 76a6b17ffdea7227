//! The methods that insert, wrap, copy and remove elements.

use super::Receiver;
use crate::model::{GuardId, Modality};
use crate::web::dom::{Change, MarkerId};
use crate::web::script::browser::{Axis, Spot, expand_self_closing};
use crate::web::script::builtin::lists;
use crate::web::script::flow::{Arguments, Flow, Value, Values};
use crate::web::text::is_hole;

/// The parent in which jQuery parses markup that has this tag first.
fn context_for(markup: &str) -> &'static [&'static str] {
    let after =
        markup.split('<').skip(1).find(|it| it.starts_with(|c: char| c.is_ascii_alphabetic()));
    let tag = after
        .unwrap_or_default()
        .split(|c: char| !c.is_ascii_alphanumeric())
        .next()
        .unwrap_or_default();
    match &*tag.to_ascii_lowercase() {
        _ if markup.split('<').next().is_some_and(|start| start.contains(is_hole)) => {
            &["div", "template"]
        }
        "thead" | "tbody" | "tfoot" | "colgroup" | "caption" => &["table"],
        "col" => &["colgroup"],
        "tr" => &["tbody"],
        "td" | "th" => &["tr"],
        "option" | "optgroup" => &["select", "div"],
        _ => &["div"],
    }
}

impl Flow<'_> {
    /// The nodes that jQuery makes from strings, whatever they are put in.
    pub(super) fn query_markup(&mut self, values: &Values) -> MarkerId {
        let mut made = MarkerId::NOTHING;
        for text in self.subjects(values) {
            let markup = self.dom.texts.get(text);
            let expanded = self.dom.texts.intern(&expand_self_closing(&markup));
            // Alone, `<div/>` and `<div>` are the same element.
            let is_lone = markup.matches('<').count() == 1
                && markup.trim_end().ends_with('>')
                && markup.starts_with('<');
            for version in [expanded, if is_lone { expanded } else { text }] {
                made = self.markup_nodes(version, context_for(&markup));
            }
            // A bare tag goes to `createElement`, which makes even those that the parser drops.
            let bare =
                markup.trim_start_matches('<').split(['>', '/', ' ']).next().unwrap_or_default();
            if markup.starts_with('<') && lists("html head body frame frameset", bare) {
                let element = self.create_element(bare);
                let guard = self.dom.marked(element);
                self.dom.define(made, guard);
            }
        }
        made
    }

    /// The nodes that these arguments insert.
    fn content(&mut self, own: &Receiver, values: &Values) -> MarkerId {
        let values = self.computed(values, own, |flow| flow.markup_values(own.marker, false));
        let values = self.unpacked(&values);
        let values = self.unpacked(&values);
        let nodes = self.marker_as("given", &values);
        self.note_text_leaving(nodes);
        let texts = values.filter(|it| {
            matches!(it, Value::Text(_) | Value::Number | Value::Integer(_)) || it.is_vague()
        });
        let made = self.query_markup(&texts);
        self.union("content", [nodes, made])
    }

    fn insert(&mut self, nodes: MarkerId, spot: Spot, marker: MarkerId) {
        self.put(nodes, spot, marker);
        if spot != Spot::Inside {
            // jQuery takes the nodes from their place even if the target has no parent to put them in.
            if self.has_nodes(marker) {
                self.detach(nodes);
            }
            return;
        }
        // Rows go to a table's body, which old versions make if there is none.
        let [table, row, body] = ["table", "tr", "tbody"].map(|tag| self.tagged(tag));
        let (tables, rows) = (
            self.step(marker, Axis::Same, table),
            self.case("rows", |flow| flow.step(nodes, Axis::Same, row)),
        );
        if self.has_nodes(tables) && self.has_nodes(rows) {
            let implied = self.create_element("tbody");
            self.put(implied, Spot::Inside, tables);
            let bodies = self.step(tables, Axis::Descendants, body);
            self.put(nodes, Spot::Inside, bodies);
        }
    }

    pub(super) fn manipulate(
        &mut self,
        name: &str,
        own: &Receiver,
        arguments: &Arguments,
    ) -> Option<Values> {
        let (first, marker) = (arguments.get(0), own.marker);
        let spot = match name {
            "append" | "prepend" | "appendTo" | "prependTo" => Spot::Inside,
            "before" | "after" | "insertBefore" | "insertAfter" => Spot::Beside,
            "replaceWith" | "replaceAll" => Spot::Instead,
            _ => return self.reshape(name, own, arguments),
        };
        if name.ends_with("To") || name.starts_with("insert") || name == "replaceAll" {
            let targets = self.resolve_marker("targets", &first);
            self.note_text_leaving(marker);
            self.insert(marker, spot, targets);
            return Some(self.query_of(&own.items, &own.this));
        }
        self.account_for(&first);
        if marker != MarkerId::NOTHING {
            let nodes = self.content(own, &arguments.from(0));
            self.insert(nodes, spot, marker);
        }
        Some(own.this.clone())
    }

    fn reshape(&mut self, name: &str, own: &Receiver, arguments: &Arguments) -> Option<Values> {
        let (first, marker) = (arguments.get(0), own.marker);
        let mut results = own.this.clone();
        match name {
            "html" | "text" => {
                let read = |flow: &mut Self| {
                    if name == "html" {
                        flow.markup_values(marker, false).with(Value::Undefined)
                    } else {
                        flow.text_values(marker)
                    }
                };
                if arguments.fixed.is_empty() {
                    results = read(self).union(&results.filter(|_| arguments.may_exceed(0)));
                }
                let values = self.computed(&first, own, read).filter(|it| it != Value::Undefined);
                if name == "html" {
                    self.set_query_markup(own, &values)
                } else if !values.is_empty() {
                    self.set_text(marker, &values)
                }
            }
            "empty" => self.change(Change::Clear(marker)),
            "remove" | "detach" => self.detach(marker),
            "clone" => {
                let clones = self.clones(marker);
                let items = self.node_if_any(clones);
                results = self.query_of(&items, &own.this);
            }
            "wrap" | "wrapAll" | "wrapInner" => self.wrap(name, own, &first),
            "unwrap" => {
                let guard = self.picked(marker, Axis::Parent, &first, true);
                let parents = self.derive("wrappers", guard);
                let children = self.step(parents, Axis::Children, GuardId::TRUE);
                self.put(children, Spot::Instead, parents);
                let text = self.text_children(parents);
                self.put(text, Spot::Instead, parents);
                self.change(Change::Clear(parents));
            }
            _ => return None,
        }
        Some(results)
    }

    /// Simple markup goes through `innerHTML`, and the rest through `append`.
    pub(super) fn set_query_markup(&mut self, own: &Receiver, values: &Values) {
        if values.is_empty() || own.marker == MarkerId::NOTHING {
            return;
        }
        let nodes = self.content(own, values);
        self.change(Change::Clear(own.marker));
        self.insert(nodes, Spot::Inside, own.marker);
        let is_plain = self.contexts_of(own.marker) == ["div"];
        let raw = self.tagged("script textarea style title");
        let raw = self.case("raw", |flow| flow.step(own.marker, Axis::Same, raw));
        if !is_plain
            || self.has_nodes(raw)
            || values.texts().any(|it| self.dom.texts[it].contains("<option"))
        {
            self.case("direct", |flow| {
                flow.set_markup(
                    own.marker,
                    &values.filter(|it| it.text().is_some() || it.is_vague()),
                )
            });
        }
    }

    fn wrap(&mut self, name: &str, own: &Receiver, given: &Values) {
        self.account_for(given);
        if own.marker == MarkerId::NOTHING {
            return;
        }
        let given = self.computed(given, own, |_| Values::new());
        let models = self.resolve_marker("wrapper", &given);
        let wrappers = self.clones(models);
        let is_fresh = given.iter().all(|it| {
            it.text().is_some_and(|it| {
                self.dom.texts.is_exact(it) && self.dom.texts[it].starts_with('<')
            })
        });
        let innermost = if is_fresh {
            self.innermost(wrappers)
        } else {
            self.derive_toward(Modality::UP_STAR, wrappers)
        };
        if name == "wrapInner" {
            let (children, text) = (
                self.step(own.marker, Axis::Children, GuardId::TRUE),
                self.text_children(own.marker),
            );
            let contents = self.union("contents", [children, text]);
            self.put(wrappers, Spot::Inside, own.marker);
            self.put(contents, Spot::Inside, innermost);
        } else {
            self.put(wrappers, Spot::Beside, own.marker);
            self.put(own.marker, Spot::Inside, innermost);
        }
    }

    /// Where a wrapper made from markup takes its content: the end of its chain of first children.
    fn innermost(&mut self, wrappers: MarkerId) -> MarkerId {
        let innermost = self.marker("innermost");
        for top in self.nodes(wrappers).ones() {
            let chain = std::iter::successors(Some(top), |&node| {
                self.dom.nodes[node].children.first().copied()
            });
            chain.last().into_iter().for_each(|node| self.dom.seed(innermost, node));
        }
        innermost
    }
}
