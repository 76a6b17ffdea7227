//! What the browser and its user do to a document without any script.

use super::{Action, Atom, Attribute, Cause, Change, Dom, MarkerId, Node, Write};
use crate::model::Modality;
use crate::web::html::{Element, Markup, Namespace};
use crate::web::text::{BagKind, Hole, TextId};

/// What typing, formatting and pasting can make in an editable element.
const EDITED_TAGS: &str = "a b blockquote br caption code col colgroup dd del div dl dt em \
    figcaption figure font h1 h2 h3 h4 h5 h6 hr i img ins li mark ol p pre s small span strike \
    strong sub sup table tbody td tfoot th thead tr u ul";

impl Dom {
    pub(super) fn add_browser_effects(&mut self, markup: &Markup) {
        let cause_of = |wanted: &dyn Fn(&Element) -> bool| Cause::Browser {
            line: markup.elements.iter().find(|element| wanted(element)).map_or(1, |it| it.line),
        };
        for tag in ["details", "dialog"] {
            let cause = cause_of(&|element| element.is_html(tag));
            let (target, guard) = (self.new_marker(cause), self.named_guard(Atom::Tag, tag));
            self.define(target, guard);
            self.toggle_attribute(target, "open", Action::Set, cause);
        }
        // Finding text on the page reveals it.
        let cause = cause_of(&|element| element.attribute("hidden") == Some("until-found"));
        let (target, guard) =
            (self.new_marker(cause), self.attribute_guard("hidden", Some("until-found")));
        self.define(target, guard);
        self.toggle_attribute(target, "hidden", Action::Remove, cause);
        // Chromium's SVG animations of `class` change what selectors match.
        for animation in
            markup.elements.iter().filter(|it| it.attribute("attributename") == Some("class"))
        {
            let values =
                ["to", "from", "values"].map(|it| animation.attribute(it).unwrap_or_default());
            let (name, value) = (
                self.texts.intern("class"),
                self.texts.literal(&values.join(" ").replace(';', " ")),
            );
            self.write(
                Write { target: MarkerId::ANY, name, value, action: Action::Set },
                Cause::Browser { line: animation.line },
            );
        }
        if let Some(holder) = markup.elements.iter().find(|it| it.is_html("selectedcontent")) {
            self.mirror_options(Cause::Browser { line: holder.line });
        }
        if let Some(editable) =
            markup.elements.iter().find(|it| it.attribute("contenteditable").is_some())
        {
            self.allow_editing(Cause::Browser { line: editable.line });
        }
    }

    /// A `<selectedcontent>` gets a copy of the chosen option's children.
    fn mirror_options(&mut self, cause: Cause) {
        let [holders, contents, copies] = [(); 3].map(|()| self.new_marker(cause));
        let [holder, option] =
            ["selectedcontent", "option"].map(|tag| self.named_guard(Atom::Tag, tag));
        let content = self.guards().modal(Modality::UP, option);
        self.define(holders, holder);
        self.define(contents, content);
        self.copy(contents, copies);
        self.change(Change::Insert(holders, copies), cause);
        self.change(Change::AddText(holders, TextId::EMPTY), cause);
    }

    fn toggle_attribute(&mut self, target: MarkerId, name: &str, action: Action, cause: Cause) {
        let name = self.texts.intern(name);
        for action in [action, Action::Remove] {
            self.write(Write { target, name, value: TextId::EMPTY, action }, cause);
        }
    }

    /// Lets the user fill editable elements with formatted text, and rearrange what is in them.
    pub fn allow_editing(&mut self, cause: Cause) {
        if std::mem::replace(&mut self.is_edited, true) {
            return;
        }
        let (editable, guard) =
            (self.new_marker(cause), self.attribute_guard("contenteditable", None));
        self.define(editable, guard);
        let mut bag_of = |words: &str| {
            let bag = self.texts.new_bag(BagKind::Choice);
            for word in words.split(' ') {
                let word = self.texts.intern(word);
                self.texts.put(bag, word);
            }
            self.texts.hole(Hole::Bag(bag))
        };
        let mut typed = Node::element(bag_of(EDITED_TAGS), Namespace::Html);
        let name = bag_of("href src alt title align color face size dir");
        let value = self.texts.hole(Hole::Outside);
        typed.attributes.push(Attribute { name, value, certain: false });
        typed.text = value;
        let typed = self.add_node(typed);
        let [inside, content] = [(); 2].map(|()| self.new_marker(cause));
        let [self_or_below, below] =
            [Modality::UP_STAR, Modality::UP_PLUS].map(|it| self.toward(it, editable));
        self.define(inside, self_or_below);
        self.define(content, below);
        self.seed(content, typed);
        self.change(Change::Insert(inside, content), cause);
        self.change(Change::Clear(inside), cause);
        self.change(Change::AddText(inside, value), cause);
    }
}
