//! The strings that scripts read from the document and from files.

use rustc_hash::FxHashMap;

use super::state::Evaluation;
use super::tags::RAW_TEXT;
use crate::model::Direction;
use crate::web::dom::{Action, Change, DOCUMENT, MarkerId, NodeKind, NodeSet};
use crate::web::script::site::Fetched;
use crate::web::script::strings::{Leaf, declared_values};
use crate::web::script::summary::TextTerm;
use crate::web::text::{BagKind, Hole, TextId, has_holes, may_be_same_name};

/// A URL or a name with more values than this is taken as a whole.
const MAX_VALUES: usize = 64;

impl Evaluation<'_> {
    pub(super) fn fill_leaves(&mut self) {
        self.fill_leaves_from(0);
        // What scripts put in the document may be read back, and escape then.
        if !self.site.escapes_document {
            return;
        }
        let (dom, bag) = (&mut self.dom, self.own_escaped);
        let made = dom.nodes[self.page.markup.elements.len() + 1..].iter();
        let made = made.flat_map(|node| {
            node.attributes.iter().flat_map(|it| [it.name, it.value]).chain([node.tag])
        });
        let texts: Vec<TextId> = made
            .chain(
                dom.writes
                    .keys()
                    .filter(|it| matches!(it.action, Action::Set | Action::AddWords))
                    .map(|it| it.value),
            )
            .collect();
        // What has an escaped part has been joined once already, and its other parts have escaped.
        for text in texts {
            if !dom.texts.bag(bag).members.contains(&text)
                && !dom.texts.reaches(text, Hole::Escaped)
            {
                dom.texts.put(bag, text);
            }
        }
    }

    /// Fills the bags from that one on, until they stop growing.
    pub(super) fn fill_leaves_from(&mut self, first: usize) {
        loop {
            let (version, mut next) = (self.dom.texts.version(), first);
            while let Some(&leaf) = self.strings.leaves.get(next) {
                self.filled_at.resize(self.strings.leaves.len(), None);
                for text in self.values(next, leaf) {
                    self.dom.texts.put(leaf.bag, text);
                }
                next += 1;
            }
            if version == self.dom.texts.version() {
                return;
            }
        }
    }

    fn values(&mut self, number: usize, leaf: Leaf) -> Vec<TextId> {
        let term = &self.site.summary.text_terms[leaf.term as usize].what;
        let (nodes, text) = match *term {
            TextTerm::Edit { ref edit, subject, new } => {
                return self.strings.edit(&mut self.dom.texts, leaf, edit, [subject, new]);
            }
            TextTerm::Attribute(nodes, name) => (Some(nodes), Some(name)),
            TextTerm::Declared(text) | TextTerm::Response(text) => (None, Some(text)),
            TextTerm::OwnClasses(nodes)
            | TextTerm::AttributeNames(nodes)
            | TextTerm::TagName(nodes)
            | TextTerm::Typed(nodes)
            | TextTerm::Content(nodes)
            | TextTerm::Markup { nodes, .. } => (Some(nodes), None),
            _ => return Vec::new(),
        };
        let marker = nodes.map_or(MarkerId::NOTHING, |it| self.marker(it));
        let text = text.map_or(TextId::EMPTY, |it| self.strings.text(&mut self.dom.texts, it));
        let size = Some(self.dom.texts.size_under(text) + nodes.map_or(0, |_| self.dom.progress()));
        if std::mem::replace(&mut self.filled_at[number], size) == size {
            return Vec::new();
        }
        let nodes = self.dom.extent(marker).clone();
        match *term {
            TextTerm::Declared(_) => self.declared(text),
            TextTerm::Response(_) => self.responses(leaf.term, text),
            _ if nodes.is_clear() => vec![TextId::EMPTY],
            TextTerm::Attribute(..) => self.attribute_values(&nodes, text, true),
            TextTerm::OwnClasses(_) => {
                let class = self.dom.texts.intern("class");
                self.attribute_values(&nodes, class, false)
            }
            TextTerm::AttributeNames(_) => {
                let born = nodes
                    .ones()
                    .flat_map(|node| &self.dom.nodes[node].attributes)
                    .map(|it| it.name);
                let affects = self.dom.affects(&nodes);
                born.chain(self.dom.writes.keys().filter(|it| affects(it.target)).map(|it| it.name))
                    .collect()
            }
            TextTerm::TagName(_) => {
                let mut tags: Vec<TextId> =
                    nodes.ones().map(|node| self.dom.nodes[node].tag).collect();
                tags.sort_unstable();
                tags.dedup();
                let upper: Vec<TextId> = tags
                    .iter()
                    .map(|&tag| self.dom.texts[tag].to_ascii_uppercase())
                    .collect::<Vec<_>>()
                    .iter()
                    .map(|it| self.dom.texts.intern(it))
                    .collect();
                [tags, upper].concat()
            }
            TextTerm::Typed(_) => {
                let is_fixed = |node| matches!(self.dom.tag(node), "button" | "select" | "option");
                Vec::from_iter(
                    (!nodes.ones().all(is_fixed)).then(|| self.dom.texts.hole(Hole::Outside)),
                )
            }
            TextTerm::Content(_) => self.content(marker, leaf),
            TextTerm::Markup { outer, .. } => self.markup_of(marker, outer),
            _ => Vec::new(),
        }
    }

    /// With `is_whole`, a list of words that scripts edit also stands for every arrangement of them.
    fn attribute_values(&mut self, nodes: &NodeSet, names: TextId, is_whole: bool) -> Vec<TextId> {
        let dom = &self.dom;
        let wanted = dom
            .texts
            .expand(&dom.texts[names], MAX_VALUES, |_| false)
            .unwrap_or_else(|| vec![dom.texts[names].into()]);
        let is_named =
            |name: TextId| wanted.iter().any(|it| may_be_same_name(it, &dom.texts[name]));
        let mut known = FxHashMap::default();
        let mut is_named = |name| *known.entry(name).or_insert_with(|| is_named(name));
        let born = nodes
            .ones()
            .flat_map(|node| &dom.nodes[node].attributes)
            .filter(|it| is_named(it.name));
        let mut values: Vec<TextId> = born.map(|it| it.value).chain([TextId::EMPTY]).collect();
        let (mut is_edited, affects) = (false, dom.affects(nodes));
        for write in dom.writes.keys().filter(|it| is_named(it.name) && affects(it.target)) {
            is_edited |= matches!(write.action, Action::AddWords | Action::RemoveWords);
            values.extend(
                matches!(write.action, Action::Set | Action::AddWords).then_some(write.value),
            );
        }
        drop(affects);
        values.sort_unstable();
        values.dedup();
        if is_edited && is_whole {
            let all = self.dom.texts.choice_of(values.clone());
            values.push(self.dom.texts.wrap(BagKind::Words, all));
        }
        values
    }

    /// The own text of the nodes, with what scripts add to them.
    fn texts_in(&self, nodes: &NodeSet) -> Vec<TextId> {
        let affects = self.dom.affects(nodes);
        let added = self.dom.changes.keys().filter_map(|change| match *change {
            Change::AddText(target, text) if affects(target) => Some(text),
            _ => None,
        });
        let mut texts: Vec<TextId> =
            nodes.ones().map(|node| self.dom.nodes[node].text).chain(added).collect();
        texts.sort_unstable();
        texts.dedup();
        texts
    }

    fn content(&mut self, marker: MarkerId, leaf: Leaf) -> Vec<TextId> {
        let mut nodes = self.dom.extent(marker).clone();
        let text_nodes = &nodes & self.dom.extent(MarkerId::TEXT);
        let mut values = Vec::new();
        if !text_nodes.is_clear() || nodes.contains(DOCUMENT) {
            nodes.union_with(&self.dom.parents_of(&text_nodes));
            values.extend(self.page.markup.comments.iter().map(|it| self.dom.texts.literal(it)));
        }
        let inside = self.dom.beyond(Direction::Down, &nodes);
        let texts = self.texts_in(&(&inside | &nodes));
        // Where there are several pieces, they come in any order, and an element's own may be split.
        if inside.ones().any(|node| self.dom.nodes[node].is_element())
            || !text_nodes.is_clear()
            || texts.len() > nodes.count_ones(..)
        {
            let all = self.dom.texts.choice_of(texts.clone());
            let (words, own) =
                (self.dom.texts.wrap(BagKind::Words, all), Hole::Bag(leaf.bag).character());
            let joined = format!("{own}{}", &self.dom.texts[all]);
            values.extend([words, self.dom.texts.intern(&joined)]);
        }
        // With scripting on, the content of these is text.
        if nodes.ones().any(|node| self.dom.tag(node) == "noscript") {
            values.extend(self.markup_of(marker, false));
        }
        values.into_iter().chain(texts).collect()
    }

    fn markup_of(&mut self, marker: MarkerId, outer: bool) -> Vec<TextId> {
        let mut nodes = self.dom.extent(marker).clone();
        let raw: NodeSet =
            nodes.ones().filter(|&node| !outer && RAW_TEXT.contains(&self.dom.tag(node))).collect();
        let mut values = self.texts_in(&raw);
        nodes.difference_with(&raw);
        let contents: Vec<_> =
            nodes.ones().filter_map(|node| self.dom.nodes[node].content).collect();
        nodes.grow(self.dom.nodes.len());
        nodes.extend(contents);
        let mut elements = self.dom.beyond(Direction::Down, &nodes);
        let texts = self.texts_in(&(&elements | &nodes));
        if outer {
            elements.union_with(&nodes);
        }
        let texts: Vec<TextId> = texts
            .into_iter()
            .map(|text| self.dom.texts[text].replace('<', "&lt;"))
            .collect::<Vec<_>>()
            .iter()
            .map(|it| self.dom.texts.intern(it))
            .collect();
        if !elements.ones().any(|node| self.dom.nodes[node].kind == NodeKind::Element) {
            return values.into_iter().chain(texts).chain([TextId::EMPTY]).collect();
        }
        let bag = self.markup.bag_for(&mut self.dom, marker, outer);
        let dom = &mut self.dom;
        let tags =
            elements.ones().map(|node| &dom.nodes[node]).filter(|it| it.is_element()).map(|node| {
                let attributes = node
                    .attributes
                    .iter()
                    .map(|it| format!(" {}=\"{}\"", &dom.texts[it.name], &dom.texts[it.value]));
                format!("<{}{}>", &dom.texts[node.tag], attributes.collect::<String>())
            });
        let affects = dom.affects(&elements);
        let written = dom.writes.keys().filter(move |it| affects(it.target));
        let strings: Vec<String> = tags
            .chain(
                written.map(|it| format!(" {}=\"{}\"", &dom.texts[it.name], &dom.texts[it.value])),
            )
            .collect();
        for text in strings.iter().map(|it| dom.texts.intern(it)).chain(texts).collect::<Vec<_>>() {
            dom.texts.put(bag, text);
        }
        values.push(dom.texts.hole(Hole::Bag(bag)));
        values
    }

    fn declared(&mut self, names: TextId) -> Vec<TextId> {
        let styles = self.page.markup.elements.iter().filter_map(|it| it.attribute("style"));
        let sheets = self.page.sheets.iter().map(|it| it.sheet.source.text());
        vec![declared_values(&mut self.dom.texts, sheets.chain(styles), names)]
    }

    fn responses(&mut self, term: u32, urls: TextId) -> Vec<TextId> {
        let (loader, page, texts) = (self.loader, self.page, &mut self.dom.texts);
        let exact = texts.expand(&texts[urls], MAX_VALUES, |_| false);
        let (mut bodies, mut is_open) = (Vec::new(), exact.is_none());
        for url in exact.iter().flatten().filter(|it| !it.is_empty()) {
            let path = url.split(['?', '#']).next().unwrap_or_default();
            let folder = format!("{}/index.html", path.trim_end_matches('/'));
            let resolved = [path, &folder]
                .into_iter()
                .filter(|_| !has_holes(path))
                .filter_map(|it| loader.resolve(it, &page.base).ok());
            match resolved.filter_map(|url| loader.text(&url, page.content.encoding).ok()).next() {
                Some(source) => bodies.push(texts.shared_literal(&source.content.text)),
                None => is_open = true,
            }
        }
        if is_open {
            bodies.push(texts.hole(Hole::Outside));
            match self.site.responses.get(&term) {
                Some(Fetched::Files(files)) => {
                    bodies.extend(files.iter().map(|it| texts.shared_literal(&it.content.text)))
                }
                Some(Fetched::Escaped) => bodies.push(texts.hole(Hole::Escaped)),
                None => {}
            }
        }
        bodies
    }
}
