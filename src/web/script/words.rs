//! The last fallback: reading a page by its words alone, when its scripts are too intricate to follow.
//!
//! Any element may then be made or moved anywhere, and get any attribute, as far as the strings of
//! the scripts and the page can spell them.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::builtin::lists;
use super::code::StringUsage;
use super::flow::{Flow, ScriptId};
use super::linking::{DATA, SCRIPTS};
use super::{Assumption, Place};
use crate::web::dom::{Action, Attribute, Cause, Change, Dom, MarkerId, Node, Write};
use crate::web::html::Namespace;
use crate::web::text::{BagId, BagKind, Hole, TextId};

/// What the browser makes or writes without a script naming it.
const IMPLIED: &str = "html head body title tbody thead tfoot caption colgroup tr td p br img audio option \
    class id for style href src value selected preload auto on yes no true false null undefined";

const ASSUMPTION: &str = "this page's scripts are too intricate to follow, so any element may get any name that \
    their strings and the page spell, and no other; a higher --effort may follow them";

#[derive(Clone, Copy)]
pub struct Words {
    /// Holds the others, and the page's classes and text, which are used as they stand.
    all: BagId,
    /// What scripts may join: their strings, and the values of other attributes.
    joined: BagId,
    /// What scripts may cut up: their strings.
    cut: BagId,
}

/// The prefixes and suffixes beside a template's placeholders, as in `is-{{state}}`, each with a hole.
fn placeholder_affixes(text: &str) -> String {
    let is_outside_name = |c: char| !(c.is_alphanumeric() || matches!(c, '-' | '_'));
    let (mut affixes, hole) = (String::new(), Hole::Idle.character());
    for (at, _) in text.match_indices(['{', '$', '%', '<', '[', '#', '@']) {
        let prefix = text[..at].rsplit(is_outside_name).next().unwrap_or_default();
        if prefix.ends_with(['-', '_']) {
            affixes.push_str(&format!("{prefix}{hole} "));
        }
    }
    for (at, closer) in text.match_indices(['}', '%', '>', ']']) {
        let suffix = text[at + closer.len()..].split(is_outside_name).next().unwrap_or_default();
        if suffix.starts_with(['-', '_']) {
            affixes.push_str(&format!("{hole}{suffix} "));
        }
    }
    affixes
}

impl Flow<'_> {
    /// `overworked` is where following the scripts was given up.
    pub(super) fn read_by_words(&mut self, overworked: Option<Place>) {
        let [all, joined, cut] = [BagKind::Words, BagKind::Rough, BagKind::Mixed]
            .map(|kind| self.dom.texts.new_bag(kind));
        let words = Words { all, joined, cut };
        self.scripts.words = Some(words);
        self.collect_page_words(words);
        self.run_page_scripts();
        self.follow_paths(words);
        self.open_placeholders(words);
        // A property of `dataset` has no `data-` before it.
        if self.mentions("dataset") {
            let data = self.dom.texts.intern(&format!("data-{}", Hole::Idle.character()));
            self.dom.texts.put(joined, data);
        }
        if self.mentions("getPropertyValue")
            || self.mentions("getComputedStyle") && self.mentions(":before")
        {
            let properties = [self.text("--"), self.text("content")].into();
            self.style_values(&properties).texts().for_each(|text| self.dom.texts.put(all, text));
        }
        let elements = &self.environment.page.markup.elements;
        let cause = Cause::Browser {
            line: elements.iter().find(|it| it.is_html("script")).map_or(1, |it| it.line),
        };
        let place = overworked.unwrap_or_else(|| self.place(cause));
        self.scripts.findings.assumptions.push(Assumption { place, message: ASSUMPTION.into() });
        let any = self.dom.texts.hole(Hole::Bag(all));
        self.allow_anything(any, cause);
    }

    fn collect_page_words(&mut self, Words { all, joined, cut }: Words) {
        let mut whole = self.comments();
        whole.retain(|&comment| self.dom.texts[comment].contains("</"));
        let Dom { texts, nodes, .. } = &mut self.dom;
        whole.extend(
            [Hole::Bag(joined), Hole::Bag(cut), Hole::Number, Hole::Outside]
                .map(|it| texts.hole(it)),
        );
        whole.extend(self.environment.options.fragments.iter().map(|it| texts.literal(it)));
        whole.push(texts.intern(IMPLIED));
        for node in nodes {
            let is_template = &texts[node.tag] == "script" && texts[node.text].contains("</");
            texts.put(if is_template { joined } else { all }, node.text);
            whole.push(node.tag);
            for Attribute { name, value, .. } in &node.attributes {
                let is_custom = texts[node.tag].contains('-') && &texts[*name] != "class";
                let is_setting = is_custom
                    || texts[*name].starts_with("data-")
                    || lists("id name value", &texts[*name]);
                texts.put(if is_setting { joined } else { all }, *value);
                whole.push(*name);
            }
        }
        whole.into_iter().for_each(|text| texts.put(all, text));
    }

    fn open_placeholders(&mut self, Words { joined, .. }: Words) {
        let Dom { texts, nodes, .. } = &mut self.dom;
        let attributes = nodes.iter().flat_map(|node| &node.attributes);
        let written = attributes.flat_map(|it| [it.name, it.value]);
        let all = written.chain(texts.bag(joined).members.iter().copied());
        let affixes: String = all.map(|text| placeholder_affixes(&texts[text])).collect();
        let affixes = texts.intern(&affixes);
        texts.put(joined, affixes);
    }

    /// Takes in a script's strings and how it joins them, and loads what it imports.
    pub(super) fn collect_words(&mut self, script: ScriptId) {
        let Some(Words { all, joined, cut }) = self.scripts.words else { return };
        let (outer, program) = (self.here, Arc::clone(&self.scripts[script].program));
        self.here.script = script;
        let usage = StringUsage::of(&program);
        for name in usage.names {
            let text = self.script_text(script, name);
            [joined, cut].into_iter().for_each(|bag| self.dom.texts.put(bag, text));
        }
        for [old, new] in
            usage.replacements.into_iter().map(|pair| pair.map(|it| &*program.strings[it as usize]))
        {
            let classes =
                self.environment.page.markup.elements.iter().filter_map(|it| it.attribute("class"));
            for class in classes.filter(|class| !old.is_empty() && class.contains(old)) {
                let replaced = self.dom.texts.literal(&class.replace(old, new));
                self.dom.texts.put(all, replaced);
            }
        }
        for pattern in usage.joins {
            let text = self.dom.texts.intern(&pattern);
            self.dom.texts.put(joined, text);
        }
        for (specifier, is_static, offset) in usage.imports {
            self.here.offset = offset;
            let specifier = self.text(
                &specifier.replace(Hole::Idle.character(), &Hole::Bag(all).character().to_string()),
            );
            self.import(&specifier.into(), is_static);
        }
        self.here = outer;
    }

    /// Reads each local script, stylesheet and data file that a script's strings name.
    fn follow_paths(&mut self, Words { all, joined, .. }: Words) {
        let (mut next, mut seen) = (0, FxHashSet::default());
        while let Some(&text) = self.dom.texts.bag(joined).members.get_index(next) {
            next += 1;
            let string = self.dom.texts.get(text);
            for path in string.split(['"', '\'', ' ', '?', '#']).filter(|it| it.contains('.')) {
                let has = |extensions: &[&str]| extensions.iter().any(|it| path.ends_with(it));
                if !(has(SCRIPTS) || has(DATA) || has(&[".css"])) || !seen.insert(path.to_owned()) {
                    continue;
                }
                let url = self
                    .text(
                        &path.replace(
                            Hole::Idle.character(),
                            &Hole::Bag(all).character().to_string(),
                        ),
                    )
                    .into();
                self.dom.texts.refresh();
                if has(SCRIPTS) {
                    self.load_scripts(&url);
                } else if has(DATA) {
                    self.responses(&url).texts().for_each(|body| self.dom.texts.put(all, body));
                } else {
                    self.link_sheets(&url);
                }
            }
        }
    }

    /// Adds a file's text to the words, if the page is read by those.
    pub(super) fn add_words(&mut self, text: TextId) {
        self.scripts.words.into_iter().for_each(|words| self.dom.texts.put(words.joined, text));
    }

    fn allow_anything(&mut self, words: TextId, cause: Cause) {
        let (any, attributes) =
            (MarkerId::ANY, vec![Attribute { name: words, value: words, certain: false }]);
        // It can be any of the page's elements too, so it stands for those that are moved.
        let loose = Node { attributes, text: words, ..Node::element(words, Namespace::Html) };
        let (node, made) = (self.dom.add_node(loose), self.dom.new_marker(cause));
        self.dom.seed(made, node);
        for action in [Action::Set, Action::Remove] {
            self.dom.write(Write { target: any, name: words, value: words, action }, cause);
        }
        // Scripts make ids from headings, so there the page's text is joined too.
        let (name, slugs) =
            (self.dom.texts.intern("id"), self.bag_of("slugs", BagKind::Rough, [words]));
        self.dom.write(Write { target: any, name, value: slugs, action: Action::Set }, cause);
        self.allow_numbered_classes(cause);
        for change in [
            Change::Insert(any, made),
            Change::Detach(any),
            Change::Clear(any),
            Change::AddText(any, words),
        ] {
            self.dom.change(change, cause);
        }
        if self.mentions("ontentEditable")
            || self.mentions("contenteditable")
            || self.mentions("designMode")
        {
            self.dom.allow_editing(cause);
        }
        self.dom.settle();
    }

    /// The page's classes are joined to no word, but may be to a number.
    fn allow_numbered_classes(&mut self, cause: Cause) {
        let elements = &self.environment.page.markup.elements;
        let classes = elements.iter().filter_map(|it| it.attribute("class"));
        let classes: Vec<_> = classes.map(|it| self.dom.texts.literal(it)).collect();
        let class = self.bag_of("classes", BagKind::Words, classes);
        let (class, number) = (&self.dom.texts[class], Hole::Number.character());
        let numbered = ["", "-", "_"].map(|joint| format!("{class}{joint}{number}")).join(" ");
        let [name, value] = ["class", &numbered].map(|it| self.dom.texts.intern(it));
        self.dom
            .write(Write { target: MarkerId::ANY, name, value, action: Action::AddWords }, cause);
    }
}
