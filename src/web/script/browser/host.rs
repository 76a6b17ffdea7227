//! The browser's other objects: requests, storage, observers, ranges and custom elements.

use super::{Axis, Spot};
use crate::web::dom::{Action, Change, MarkerId};
use crate::web::html::{Namespace, parse_fragment};
use crate::web::script::builtin::{Family, lists};
use crate::web::script::flow::{Arguments, Flow, Key, Kind, Slot, Value, Values};
use crate::web::text::{BagKind, is_hole};

const LIFECYCLE: [&str; 4] =
    ["connectedCallback", "disconnectedCallback", "adoptedCallback", "attributeChangedCallback"];

impl Flow<'_> {
    pub fn call_browser(
        &mut self,
        family: Family,
        name: &str,
        this: &Values,
        arguments: &Arguments,
    ) -> Values {
        let first = arguments.get(0);
        match (family, name) {
            (Family::Node, _) => self.call_node_method(name, this, arguments),
            (Family::ClassList, _) => self.call_list_method(name, this, arguments),
            (Family::Event, _) => self.call_event_method(name, arguments),
            (Family::Range, _) => self.call_range_method(name, &first),
            (Family::List, "add" | "remove") => {
                let options = self.marker_of(this);
                self.add_options(options, &first);
                Value::Undefined.into()
            }
            (Family::List, _) => self.items(this).with(Value::Null),
            (Family::Storage, _) => {
                self.share(family, &arguments.get(1).filter(|_| name == "setItem"));
                let stored = self.shared(family);
                self.texts_of(&stored)
                    .into_iter()
                    .map(Value::Text)
                    .chain([Value::Outside, Value::Null])
                    .collect()
            }
            (Family::Observer, _) => {
                self.observe(this, &first.filter(|_| name == "observe"));
                Value::Opaque.into()
            }
            (Family::Response, "clone") => this.clone(),
            (Family::Response, _) => {
                let bodies = self.get_all(this, Key::Slot(Slot::Store)).with(Value::Outside);
                let data =
                    if name == "json" { self.parse_json(&bodies, &Values::new()) } else { bodies };
                self.promise_of(&data)
            }
            (Family::Request, "open") => self.open_request(this, &arguments.get(1)),
            (_, "addEventListener") => self.add_listener(this, arguments),
            (_, "getPropertyValue") => self.style_values(&first),
            (_, "define") => self.define_element(arguments),
            (_, "createPolicy") => arguments.get(1).with(Value::Opaque),
            (_, "parseFromString") => self.other_document(&first),
            (_, "createHTMLDocument") => self.other_document(&Values::new()),
            (_, "serializeToString") => {
                let marker = self.marker_of(&first);
                self.markup_values(marker, true)
            }
            (_, "setProperty") => {
                self.share(Family::HostExpando, &arguments.get(1));
                Value::Undefined.into()
            }
            (_, "pushState" | "replaceState" | "setData") => {
                self.share(Family::Host, &arguments.get(usize::from(name == "setData")));
                Value::Undefined.into()
            }
            _ => Value::Undefined.into(),
        }
    }

    pub fn call_browser_global(&mut self, name: &str, arguments: &Arguments) -> Values {
        let first = arguments.get(0);
        let made = match name {
            "Image" | "Audio" => {
                let made = self.create_element(if name == "Image" { "img" } else { "audio" });
                for attribute in ["width", "height", "src", "preload"]
                    .into_iter()
                    .filter(|_| arguments.may_exceed(0) || name == "Audio")
                {
                    self.write_named(
                        made,
                        attribute,
                        &arguments.from(0).with(Value::Opaque),
                        Action::Set,
                    );
                }
                made
            }
            "Option" => {
                let made = self.create_element("option");
                self.set_text(made, &first);
                self.write_named(made, "value", &arguments.get(1), Action::Set);
                self.store_reflected(made, "defaultSelected", &arguments.get(2));
                made
            }
            "Text" | "Comment" => self.text_node(&first),
            "DocumentFragment" => self.create_fragment(),
            "URL" => return first.filter(|it| it.text().is_some()).with(Value::Outside),
            "dispatchEvent" => {
                self.new_event(arguments);
                return Values::either();
            }
            "getSelection" => return self.builtin_value(Family::Range).into(),
            "addEventListener" | "attachEvent" => {
                let window = self.builtin_value(Family::Window).into();
                return self.add_listener(&window, arguments);
            }
            "fetch" => {
                let (response, bodies) = (
                    self.make("response", Kind::Plain, Some(Family::Response)),
                    self.responses(&first),
                );
                self.add_to(response, Key::Slot(Slot::Store), &bodies);
                return self.promise_of(&Value::Object(response).into());
            }
            _ if name.ends_with("Observer") => {
                let observer = self.make("observer", Kind::Plain, Some(Family::Observer));
                self.account_for(&first);
                self.add_to(observer, Key::Slot(Slot::Subject), &first);
                self.add_to(
                    observer,
                    Key::Slot(Slot::Store),
                    &first.filter(|_| name.contains("Mutation")),
                );
                return Value::Object(observer).into();
            }
            _ => {
                self.share(Family::Host, &first.filter(|_| name == "postMessage"));
                return Values::either();
            }
        };
        self.node_if_any(made)
    }

    /// What the page's stylesheets and `style` attributes give these properties.
    pub fn style_values(&mut self, properties: &Values) -> Values {
        let page = self.environment.page;
        let mut values = Values::from(Value::Opaque);
        for property in self.subjects(&properties.filter(|it| it.text().is_some())) {
            let property = self.dom.texts.get(property);
            // Only custom properties and `content` hold words of the author's choosing.
            let start = property.split(is_hole).next().unwrap_or_default();
            if !start.starts_with("--") && start != "content" {
                continue;
            }
            let inline =
                page.markup.elements.iter().filter_map(|element| element.attribute("style"));
            let sources = page.sheets.iter().map(|used| used.sheet.source.text()).chain(inline);
            let declarations = sources.flat_map(|css| {
                memchr::memmem::find_iter(css.as_bytes(), start).map(|at| &css[at..])
            });
            let written =
                declarations.filter_map(|rest| rest.split([';', '}']).next()?.split_once(':'));
            let texts: Vec<_> = written.map(|(_, value)| self.dom.texts.literal(value)).collect();
            let set = self.shared(Family::HostExpando);
            values.insert(Value::Text(self.bag_of(
                "style",
                BagKind::Words,
                texts.into_iter().chain(set.texts()),
            )));
        }
        values
    }

    fn open_request(&mut self, requests: &Values, urls: &Values) -> Values {
        let bodies = self.responses(urls);
        let kinds = self.load_named(requests, "responseType");
        let mut response = bodies.clone();
        for kind in kinds.texts() {
            match &self.dom.texts[kind] {
                "json" => response.add(&self.parse_json(&bodies, &Values::new())),
                "document" => response.add(&self.other_document(&bodies)),
                _ => {}
            }
        }
        self.store_named(requests, "responseText", &bodies);
        self.store_named(requests, "response", &response);
        if self.mentions("responseXML") {
            let document = self.other_document(&bodies);
            self.store_named(requests, "responseXML", &document);
        }
        let handlers = self.get_all(requests, Key::AnyRead).callables();
        self.listen_on_objects(requests, &Value::Opaque.into(), &handlers);
        Value::Undefined.into()
    }

    /// A document other than the page's. Queries on a document search every node, so it is enough
    /// that its `html`, `body` and their content exist.
    pub fn other_document(&mut self, markup: &Values) -> Values {
        let [root, body] = ["html", "body"].map(|tag| self.create_element(tag));
        let made = self.markup_of(markup, &["div"]);
        self.change(Change::Insert(root, body));
        self.change(Change::Insert(body, made));
        self.copy_outer_attributes(markup, [root, body]);
        [Value::node(root), Value::node(MarkerId::DOCUMENT)].into()
    }

    /// Gives an `html` and a `body` the attributes that the markup has in those tags.
    pub(super) fn copy_outer_attributes(&mut self, markup: &Values, targets: [MarkerId; 2]) {
        let texts = self.texts_of(markup);
        for part in texts
            .into_iter()
            .flat_map(|text| self.dom.texts.unescaped_parts_of(text))
            .collect::<Vec<_>>()
        {
            let whole = self.dom.texts.get(part);
            let lower = whole.to_ascii_lowercase();
            for (start, target) in ["<html ", "<body "].into_iter().zip(targets) {
                let Some(at) = lower.find(start) else { continue };
                let attributes = whole[at + start.len()..].split('<').next().unwrap_or_default();
                let parsed = parse_fragment(&format!("<div {attributes}>"), "div", Namespace::Html)
                    .unwrap_or_default();
                for attribute in parsed.elements.iter().flat_map(|element| &element.attributes) {
                    let [name, value] =
                        [&attribute.name, &attribute.value].map(|it| self.dom.texts.intern(it));
                    self.write_attribute(target, name, value, Action::Set);
                }
            }
        }
    }

    pub fn range_property(&mut self, name: &str) -> Values {
        if !(name.ends_with("Node")
            || name.ends_with("Container")
            || lists("root singleNodeValue", name))
        {
            return Value::Outside.into();
        }
        [Value::node(MarkerId::ANY), Value::node(self.text_children(MarkerId::ANY)), Value::Null]
            .into()
    }

    /// A range may be anywhere.
    fn call_range_method(&mut self, name: &str, first: &Values) -> Values {
        let made = match name {
            "getRangeAt" | "cloneRange" => return self.builtin_value(Family::Range).into(),
            "createContextualFragment" => self.fragment_of(first, &["div", "table", "template"]),
            "insertNode" | "surroundContents" => {
                let given = self.marker_of(first);
                self.put(given, Spot::Inside, MarkerId::ANY);
                self.put(
                    if name == "insertNode" { MarkerId::NOTHING } else { MarkerId::ANY },
                    Spot::Inside,
                    given,
                );
                given
            }
            _ if name.ends_with("Contents") || name.starts_with("delete") => {
                let fragment = self.create_fragment();
                self.put(MarkerId::ANY, Spot::Inside, fragment);
                self.change(Change::Clear(MarkerId::ANY));
                fragment
            }
            _ => return self.range_property("root"),
        };
        self.node_if_any(made)
    }

    /// All elements share one object for scripts' properties, which now inherits from the class.
    fn define_element(&mut self, arguments: &Arguments) -> Values {
        let (names, classes) = (arguments.get(0), arguments.get(1).callables());
        if classes.is_empty() {
            return self.call_harmless(Value::Opaque, arguments);
        }
        let (expando, prototypes) =
            (self.builtin(Family::Node), self.load_named(&classes, "prototype"));
        self.add_to(expando, Key::Slot(Slot::Prototype), &prototypes);
        let made = self.create_elements(&names, Namespace::Html);
        let made = self.node_if_any(made);
        classes.objects().for_each(|class| self.add_to(class, Key::Slot(Slot::Instances), &made));
        let guards = ["tag", "is"].map(|it| self.having(it, &names));
        let guard = self.dom.guards().or(guards);
        let marker = self.step(MarkerId::DOCUMENT, Axis::Descendants, guard);
        let elements = self.node_if_any(marker);
        self.call(&classes, &elements, &Arguments::default());
        let names = self.attribute_names(marker).into_iter().map(Value::Text).collect();
        let values = self.read_attributes(marker, &names).with(Value::Null);
        let given = Arguments::of([names, values.clone(), values]);
        for callback in LIFECYCLE {
            let callbacks = self.load_named(&prototypes, callback);
            self.call_back(&callbacks, &elements, &given);
        }
        Value::Undefined.into()
    }
}
