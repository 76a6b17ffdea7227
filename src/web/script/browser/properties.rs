//! The properties of nodes, of lists of nodes, and of jQuery objects.

use super::Axis;
use super::attributes::reflected;
use crate::model::GuardId;
use crate::web::dom::{Action, MarkerId};
use crate::web::html::Namespace;
use crate::web::script::builtin::{Family, lists};
use crate::web::script::flow::{Arguments, Flow, Kind, Name, ObjectId, Value, Values, View};
use crate::web::text::TextId;

pub(super) const NUMBERS: &str = "nodeType length childElementCount offsetWidth offsetHeight offsetTop offsetLeft \
    clientWidth clientHeight clientTop clientLeft scrollWidth scrollHeight scrollTop scrollLeft \
    selectedIndex selectionStart selectionEnd naturalWidth naturalHeight rowIndex cellIndex \
    sectionRowIndex currentTime duration volume valueAsNumber";

pub(super) const BOOLEANS: &str =
    "checked selected indeterminate isConnected isContentEditable complete paused ended muted";

const OUTSIDE: &str = "location URL documentURI baseURI referrer cookie domain files validationMessage \
    currentSrc origin host hostname pathname search protocol port";

const HARMLESS: &str = "style readyState compatMode visibilityState implementation fonts styleSheets sheet \
    validity namespaceURI documentMode characterSet doctype";

pub(super) const TEXT: &str = "textContent innerText outerText text nodeValue data wholeText";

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
    pub fn spelled<'t>(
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
}
