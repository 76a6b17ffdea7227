//! The properties of nodes, of lists of nodes, and of jQuery objects.

use super::attributes::{FLAGS, REFLECTED, reflected};
use super::{Axis, Spot};
use crate::model::GuardId;
use crate::web::dom::{Action, Atom, DOCUMENT, MarkerId};
use crate::web::html::Namespace;
use crate::web::script::builtin::{Family, lists};
use crate::web::script::flow::{Arguments, Flow, Kind, Name, ObjectId, Value, Values, View};
use crate::web::text::{Hole, TextId};

const NUMBERS: &str = "nodeType length childElementCount offsetWidth offsetHeight offsetTop offsetLeft \
    clientWidth clientHeight clientTop clientLeft scrollWidth scrollHeight scrollTop scrollLeft \
    selectedIndex selectionStart selectionEnd naturalWidth naturalHeight rowIndex cellIndex \
    sectionRowIndex currentTime duration volume valueAsNumber";

const BOOLEANS: &str =
    "checked selected indeterminate isConnected isContentEditable complete paused ended muted";

const OUTSIDE: &str = "location URL documentURI baseURI referrer cookie domain files validationMessage \
    currentSrc origin host hostname pathname search protocol port";

const HARMLESS: &str = "style readyState compatMode visibilityState implementation fonts styleSheets sheet \
    validity namespaceURI documentMode characterSet doctype";

const TEXT: &str = "textContent innerText outerText text nodeValue data wholeText";

/// Properties under which a script cannot keep a value of its own.
const FIXED: &str = "parentNode parentElement children childNodes firstChild lastChild nextSibling \
    previousSibling firstElementChild lastElementChild nextElementSibling previousElementSibling \
    ownerDocument classList dataset attributes className id innerHTML outerHTML textContent tagName \
    nodeName nodeType style body head documentElement activeElement offsetParent";

/// Properties that give descendants, with their tags. `*` is any.
const DESCENDANTS: [(&str, &str); 16] = [
    ("elements", "input button select textarea fieldset output object"),
    ("options", "option"),
    ("selectedOptions", "option"),
    ("rows", "tr"),
    ("cells", "td th"),
    ("tBodies", "tbody"),
    ("forms", "form"),
    ("images", "img"),
    ("links", "a area"),
    ("anchors", "a"),
    ("scripts", "script"),
    ("areas", "area"),
    ("all", "*"),
    ("tHead", "thead"),
    ("tFoot", "tfoot"),
    ("caption", "caption"),
];

/// Properties that give an element anywhere in the document, with its tags.
const ELSEWHERE: [(&str, &str); 16] = [
    ("body", "body"),
    ("head", "head"),
    ("documentElement", "html"),
    ("scrollingElement", "html body"),
    ("currentScript", "script"),
    ("form", "form"),
    ("labels", "label"),
    ("list", "datalist"),
    ("ownerSVGElement", "svg"),
    ("assignedSlot", "slot"),
    ("control", "input button select textarea output meter progress"),
    ("activeElement", "*"),
    ("fullscreenElement", "*"),
    ("webkitFullscreenElement", "*"),
    ("popoverTargetElement", "*"),
    ("frameElement", "iframe"),
];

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
    pub fn expando_of(&mut self, value: Value) -> Option<ObjectId> {
        let Value::Nodes(view, _) = value else { return None };
        Some(self.builtin(match view {
            View::Node => Family::Node,
            View::Query => Family::QueryExpando,
            View::List => Family::List,
            _ => Family::ClassList,
        }))
    }

    pub fn is_node_property(&self, name: TextId) -> bool {
        let name = &self.dom.texts[name];
        Family::Node.has(name)
            || reflected(name).is_some()
            || name.contains("Child")
            || name.contains("Sibling")
            || lists(TEXT, name)
            || lists(BOOLEANS, name)
            || lists(
                "parentNode parentElement children childNodes dataset style innerHTML outerHTML form body documentElement",
                name,
            )
    }

    pub fn items_of_nodes(&mut self, view: View, marker: MarkerId) -> Values {
        match view {
            View::Query => self.query_items(marker),
            View::List => self.node_if_any(marker),
            View::Node => {
                let controls = self.tagged("option input button select textarea");
                let holders = self.tagged("form select");
                let holders = self.step(marker, Axis::Same, holders);
                let controls = self.step(holders, Axis::Descendants, controls);
                self.node_if_any(controls)
            }
            View::ClassList => {
                let (classes, space) =
                    (self.attribute_values(marker, "class"), self.text(" ").into());
                let words = self.call_string_method("split", &classes, &Arguments::of([space]));
                self.items(&words)
            }
            View::Attributes => {
                const MAX_APART: usize = 12;
                let names = self.attribute_names(marker).into_iter();
                if names.len() > MAX_APART {
                    return self.attribute_node(marker, &names.map(Value::Text).collect());
                }
                names.fold(Values::new(), |all, name| {
                    all.union(
                        &self.case(name, |flow| {
                            flow.attribute_node(marker, &Value::Text(name).into())
                        }),
                    )
                })
            }
            View::OtherList | View::Dataset => Value::Opaque.into(),
        }
    }

    pub fn load_from_nodes(&mut self, view: View, marker: MarkerId, name: Name) -> Values {
        self.work(4);
        let value = Value::Nodes(view, marker);
        let (text, is_exact) = match name {
            Name::Exact(text) => (self.dom.texts.get(text), true),
            _ => ("".into(), false),
        };
        let is_index =
            name == Name::Index || matches!(name, Name::Exact(it) if self.is_numeric(it));
        let mut found = match (view, &*text) {
            (View::Dataset, "hasOwnProperty") => Values::new(),
            (View::Dataset, _) => {
                let attribute = Value::Text(self.data_attribute(name)).into();
                return self.read_attributes(marker, &attribute).with(Value::Undefined);
            }
            _ if is_index => return self.items_of_nodes(view, marker).with(Value::Undefined),
            (View::Node, _) if let Name::Exact(name) = name => {
                let custom = self.custom_property(value, name);
                match self.case(name, |flow| flow.node_property(marker, &text)) {
                    Some(values) if Family::Node.has(&text) || lists(FIXED, &text) => {
                        return values.union(&custom);
                    }
                    // Scripts also keep their own values under such names as `data` and `options`.
                    Some(values) => {
                        return values.union(&custom).union(&self.stored_on_nodes(value, name));
                    }
                    None if Family::Node.has(&text) => custom,
                    None => {
                        self.note_animated(marker, name);
                        self.unknown_feature(name).union(&self.named_elements(name))
                    }
                }
            }
            (View::Node, _) => self.vague_node_property(marker, name),
            (View::Query | View::List, "length") => {
                let has_items = !self.items_of_nodes(view, marker).is_empty();
                return if has_items { Value::Number } else { Value::Integer(0) }.into();
            }
            (_, "length") => return Value::Number.into(),
            (View::ClassList, "value") => return self.attribute_values(marker, "class"),
            (View::List | View::Attributes, _) if !Family::any_has(&text) => {
                self.items_of_nodes(view, marker)
            }
            _ if !is_exact => self.items_of_nodes(view, marker),
            _ => Values::new(),
        };
        if let Some(expando) = self.expando_of(value) {
            found.add(&self.look_up(expando, value, name));
        }
        found
    }

    /// What the classes of custom elements have under a name that the browser uses too.
    fn custom_property(&mut self, node: Value, name: TextId) -> Values {
        if !self.mentions("customElements") {
            return Values::new();
        }
        let expando = self.builtin(Family::Node);
        let is_class = |flow: &Self, object| !matches!(flow.kind(object), Kind::Builtin(_));
        let classes: Vec<_> =
            self.chain(expando).into_iter().filter(|&it| is_class(self, it)).collect();
        classes.into_iter().fold(Values::new(), |all, class| {
            all.union(&self.own_property(class, node, Name::Exact(name)))
        })
    }

    /// A script may set an attribute of an SVG element through `baseVal` of the property of that name.
    fn note_animated(&mut self, marker: MarkerId, name: TextId) {
        if self.mentions("baseVal")
            && self
                .nodes(marker)
                .ones()
                .any(|node| self.dom.nodes[node].namespace == Namespace::Svg)
        {
            self.write_attributes(
                marker,
                &Value::Text(name).into(),
                &[Value::Number, Value::Opaque].into(),
                Action::Set,
            );
        }
    }

    fn stored_on_nodes(&mut self, node: Value, name: TextId) -> Values {
        let expando = self.builtin(Family::Node);
        self.own_property(expando, node, Name::Exact(name))
    }

    /// The properties among these that a name with holes can spell.
    fn spelled<'t>(
        &mut self,
        name: Name,
        properties: impl Iterator<Item = &'t str>,
    ) -> Vec<&'t str> {
        let Name::Vague(text) = name else { return Vec::new() };
        let text = self.with_vocabulary(text);
        self.work(32);
        properties.filter(|it| self.dom.texts.may_hold_word(text, it, false)).collect()
    }

    fn vague_node_property(&mut self, marker: MarkerId, name: Name) -> Values {
        const RELATIVES: &str = "parentNode parentElement children childNodes firstChild lastChild nextSibling \
            previousSibling nextElementSibling previousElementSibling firstElementChild lastElementChild \
            classList dataset className id innerHTML textContent";
        let spelled = self.spelled(name, RELATIVES.split_ascii_whitespace()).into_iter();
        spelled.fold(Value::Idle.into(), |all: Values, it| {
            all.union(&self.case(it, |flow| flow.node_property(marker, it)).unwrap_or_default())
        })
    }

    fn among(&mut self, tags: &str) -> GuardId {
        if tags == "*" { GuardId::TRUE } else { self.tagged(tags) }
    }

    fn node_property(&mut self, marker: MarkerId, name: &str) -> Option<Values> {
        let view = |view| Some([Value::Nodes(view, marker), Value::Undefined].into());
        let axis = match name {
            "parentNode" | "parentElement" => Axis::Parent,
            "offsetParent" => Axis::Ancestors,
            "nextElementSibling" => Axis::Next,
            "previousElementSibling" => Axis::Previous,
            "firstElementChild" | "lastElementChild" | "children" => Axis::Children,
            "firstChild" | "lastChild" | "childNodes" | "nextSibling" | "previousSibling" => {
                let holders =
                    if name.ends_with("Sibling") { self.parents_of(marker) } else { marker };
                let (elements, text) = (
                    self.step(holders, Axis::Children, GuardId::TRUE),
                    self.text_children(holders),
                );
                let all = self.union("nodes", [elements, text]);
                return Some(if name == "childNodes" {
                    self.list(all)
                } else {
                    self.node_or_null(all)
                });
            }
            "classList" => return view(View::ClassList),
            "relList" | "part" | "sandbox" => return view(View::OtherList),
            "dataset" => return view(View::Dataset),
            "attributes" => return view(View::Attributes),
            _ => return self.other_node_property(marker, name),
        };
        let found = self.step(marker, axis, GuardId::TRUE);
        Some(if name == "children" { self.list(found) } else { self.node_or_null(found) })
    }

    fn other_node_property(&mut self, marker: MarkerId, name: &str) -> Option<Values> {
        let own = self.load_reflected(marker, name);
        let related = DESCENDANTS
            .iter()
            .map(|it| (it, marker))
            .chain(ELSEWHERE.iter().map(|it| (it, MarkerId::DOCUMENT)))
            .find(|(it, _)| it.0 == name);
        let values = match name {
            _ if let Some(((_, tags), from)) = related => {
                let filter = self.among(tags);
                let mut found = self.step(from, Axis::Descendants, filter);
                if name == "options" {
                    let own = self.selects_in(marker);
                    found = self.union("options", [found, own]);
                }
                if name.ends_with('s') || name == "all" {
                    self.list(found).with(Value::Undefined)
                } else {
                    self.node_or_null(found)
                }
            }
            "ownerDocument" | "contentDocument" => {
                [Value::node(MarkerId::DOCUMENT), Value::Null].into()
            }
            "defaultView" | "parentWindow" | "contentWindow" => {
                [self.builtin_value(Family::Window), Value::Undefined].into()
            }
            // A shadow tree is taken to be in its host.
            "shadowRoot" => [Value::node(marker), Value::Null].into(),
            "host" => [Value::node(marker), Value::Undefined, Value::Opaque].into(),
            "content" => {
                let contents = self.contents_of(marker);
                self.node_if_any(contents)
            }
            "innerHTML" | "outerHTML" => self.markup_values(marker, name == "outerHTML"),
            "tagName" | "nodeName" | "localName" => self.tag_names(marker),
            "hash" => {
                let links = self.attribute_values(marker, "href");
                links
                    .iter()
                    .map(|link| self.hash_of(link))
                    .collect::<Values>()
                    .with(Value::Text(TextId::EMPTY))
            }
            _ if lists(TEXT, name) => {
                self.text_values(marker).with(Value::Null).with(Value::Undefined)
            }
            _ if lists(NUMBERS, name) => [Value::Number, Value::Undefined].into(),
            _ if lists(BOOLEANS, name) => Values::either().with(Value::Undefined),
            _ if lists(OUTSIDE, name) => Value::Outside.into(),
            _ if lists(HARMLESS, name) => Value::Opaque.into(),
            _ => return own,
        };
        Some(values.union(&own.unwrap_or_default()))
    }

    fn hash_of(&mut self, link: Value) -> Value {
        let Some(text) =
            link.text().filter(|&it| self.dom.texts.is_exact(it)).map(|it| self.dom.texts.get(it))
        else {
            return link;
        };
        self.text(text.find('#').map_or("", |at| &text[at..]))
    }

    fn tag_names(&mut self, marker: MarkerId) -> Values {
        let mut tags: Vec<TextId> =
            self.nodes(marker).ones().map(|node| self.dom.nodes[node].tag).collect();
        tags.sort_unstable();
        tags.dedup();
        let mut names = Values::new();
        for tag in tags {
            let name = self.dom.texts.get(tag);
            names.extend(if name.is_empty() {
                [Value::Idle; 2]
            } else {
                [Value::Text(tag), self.text(&name.to_ascii_uppercase())]
            });
        }
        // Names outside HTML have capitals of their own, which are not kept.
        let has_foreign = self
            .dom
            .extent(marker)
            .ones()
            .any(|node| self.dom.nodes[node].namespace != Namespace::Html);
        names.union(&Values::from(Value::Idle).filter(|_| has_foreign))
    }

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
    fn store_in_spelled(&mut self, marker: MarkerId, name: Name, values: &Values) {
        let sinks = ["innerHTML outerHTML textContent onclick", REFLECTED, FLAGS];

        let spelled = self.spelled(name, sinks.into_iter().flat_map(str::split_ascii_whitespace));
        for sink in spelled {
            self.case(sink, |flow| flow.store_node_property(marker, sink, values));
        }
    }

    /// Returns whether the property is the browser's.
    fn store_node_property(&mut self, marker: MarkerId, name: &str, values: &Values) -> bool {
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
    fn selects_in(&mut self, marker: MarkerId) -> MarkerId {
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

    fn resize_options(&mut self, marker: MarkerId) {
        let blank = self.create_element("option");
        self.add_options(marker, &Value::node(blank).into());
    }

    /// Some properties of the document, and of a few elements, change other nodes.
    fn store_elsewhere(&mut self, marker: MarkerId, name: &str, values: &Values) {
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
