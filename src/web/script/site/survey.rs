//! The summary's strings over the site as a whole: an attribute has any value that it has on any
//! page. This finds the files and the code that vague strings lead to, and the escaped names.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::facts::Facts;
use super::files::DATA;
use super::reader::Reader;
use crate::web::page::Source;
use crate::web::script::strings::{Leaf, Strings, declared_values};
use crate::web::script::summary::{Summary, Text, TextTerm};
use crate::web::text::{BagId, BagKind, Hole, TextId, Texts, has_holes, may_be_same_name};

/// A URL with more values than this is matched against the names of files.
pub const MAX_URLS: usize = 64;

/// More files than this are not each parsed by every page that may fetch them.
const MAX_FETCHED: usize = 24;

/// What one request may fetch.
#[derive(Default)]
pub struct Response {
    pub files: IndexMap<String, Arc<Source>, FxBuildHasher>,
    /// The site's pages among them.
    pub pages: Vec<usize>,
    pub has_escaped: bool,
}

pub struct Survey<'s> {
    reader: &'s Reader<'s>,
    facts: &'s Facts<'s>,
    summary: &'s Summary,
    pub texts: Texts,
    strings: Strings<'s>,
    /// By the position of the term.
    pub responses: IndexMap<u32, Response, FxBuildHasher>,
    page_numbers: FxHashMap<&'s str, usize>,
    /// The bags of the values of each attribute, and under reserved names of text and tags.
    facts_by_name: FxHashMap<Box<str>, BagId>,
    /// What stylesheets declare for each property.
    declared: FxHashMap<TextId, TextId>,
    /// The values of the attributes in fetched markup.
    fetched_values: BagId,
    /// For each leaf, the size of its inputs when it was last filled.
    filled_at: Vec<Option<usize>>,
    /// The size of the escaped strings at the start of this round, and the files that they name.
    escaped_size: usize,
    escaped_paths: FxHashMap<&'static [&'static str], Vec<&'s str>>,
    /// Some of the escaped strings are read from the document.
    pub escapes_document: bool,
}

impl<'s> Survey<'s> {
    pub fn new(
        reader: &'s Reader<'s>,
        facts: &'s Facts<'s>,
        summary: &'s Summary,
        mut texts: Texts,
    ) -> Self {
        let (escaped, fetched_values) = (texts.hole(Hole::Escaped), texts.new_bag(BagKind::Choice));
        let page_numbers =
            reader.pages.iter().enumerate().map(|(at, page)| (page.name.as_str(), at)).collect();
        let (responses, facts_by_name, filled_at) = Default::default();
        let strings = Strings::new(summary, escaped);
        let mut survey = Self {
            reader,
            facts,
            summary,
            texts,
            strings,
            responses,
            page_numbers,
            facts_by_name,
            fetched_values,
            declared: FxHashMap::default(),
            filled_at,
            escaped_size: 0,
            escaped_paths: FxHashMap::default(),
            escapes_document: false,
        };
        for member in survey.strings.alternatives(&mut survey.texts, Text::ESCAPED) {
            survey.texts.put_behind(Hole::Escaped, member);
        }
        for fragment in &reader.options.fragments {
            let fragment = survey.texts.literal(fragment);
            [Hole::Escaped, Hole::Outside]
                .into_iter()
                .for_each(|hole| survey.texts.put_behind(hole, fragment));
        }
        survey.escapes_document = !survey.strings.leaves.is_empty();
        survey
    }

    /// The text's bags are filled by the next [`Survey::settle`].
    pub fn text(&mut self, set: Text) -> TextId {
        self.strings.text(&mut self.texts, set)
    }

    /// Asks for every response that the summary uses, since pages look those up.
    pub fn want_responses(&mut self) {
        for (term, placed) in (0..).zip(&self.summary.text_terms) {
            if matches!(placed.what, TextTerm::Response(_))
                && self.summary.used_text_terms.contains(term as usize)
            {
                self.strings.term(&mut self.texts, term);
            }
        }
    }

    pub fn settle(&mut self) {
        loop {
            let version = self.texts.version();
            let escaped =
                self.texts.bag_behind(Hole::Escaped).map(|bag| self.texts.hole(Hole::Bag(bag)));
            let size = escaped.map_or(0, |it| self.texts.size_under(it));
            if std::mem::replace(&mut self.escaped_size, size) != size {
                self.escaped_paths.clear();
            }
            let mut next = 0;
            while let Some(&leaf) = self.strings.leaves.get(next) {
                self.filled_at.resize(self.strings.leaves.len(), None);
                for text in self.values(next, leaf) {
                    self.texts.put(leaf.bag, text);
                }
                next += 1;
            }
            if version == self.texts.version() {
                return self.texts.refresh();
            }
        }
    }

    /// Whether the leaf is yet to be filled from these inputs.
    fn is_stale(&mut self, number: usize, input: TextId) -> bool {
        let escaped = if self.texts.reaches(input, Hole::Escaped) { self.escaped_size } else { 0 };
        let size = Some(self.texts.size_under(input) + escaped);
        std::mem::replace(&mut self.filled_at[number], size) != size
    }

    fn values(&mut self, number: usize, leaf: Leaf) -> Vec<TextId> {
        let facts = self.facts;
        match self.summary.text_terms[leaf.term as usize].what {
            TextTerm::Edit { ref edit, subject, new } => {
                self.strings.edit(&mut self.texts, leaf, edit, [subject, new])
            }
            TextTerm::Response(urls) => {
                let urls = self.text(urls);
                if self.is_stale(number, urls) { self.fetch(leaf.term, urls) } else { Vec::new() }
            }
            TextTerm::Attribute(_, names) => {
                let names = self.text(names);
                let size = Some(self.texts.size_under(names));
                if std::mem::replace(&mut self.filled_at[number], size) == size {
                    return Vec::new();
                }
                let wanted = self
                    .texts
                    .expand(&self.texts[names], MAX_URLS, |_| false)
                    .unwrap_or_else(|| vec![self.texts[names].into()]);
                let is_named = |name: &str| wanted.iter().any(|it| may_be_same_name(it, name));
                let named: Vec<&str> =
                    facts.attributes.keys().copied().filter(|it| is_named(it)).collect();
                let values =
                    named.into_iter().map(|name| self.attribute_values(name)).collect::<Vec<_>>();
                values
                    .into_iter()
                    .chain([TextId::EMPTY, self.texts.hole(Hole::Bag(self.fetched_values))])
                    .collect()
            }
            _ if self.filled_at[number].replace(0).is_some() => Vec::new(),
            TextTerm::OwnClasses(_) => vec![self.attribute_values("class")],
            TextTerm::AttributeNames(_) => {
                vec![self.bag_of_facts(" names", facts.attributes.keys().copied())]
            }
            TextTerm::TagName(_) => vec![self.bag_of_facts(" tags", facts.tags.iter().copied())],
            TextTerm::Content(_) => vec![self.bag_of_facts(" text", facts.texts.iter().copied())],
            TextTerm::Markup { .. } => vec![self.all_markup()],
            TextTerm::Declared(names) => vec![self.declared(names), self.texts.hole(Hole::Outside)],
            _ => vec![self.texts.hole(Hole::Outside)],
        }
    }

    fn bag_of_facts<'f>(&mut self, name: &str, strings: impl Iterator<Item = &'f str>) -> TextId {
        let bag = self.facts_by_name.get(name).copied().unwrap_or_else(|| {
            let bag = self.texts.new_bag(BagKind::Choice);
            for string in strings {
                let text = self.texts.literal(string);
                self.texts.put(bag, text);
            }
            self.facts_by_name.insert(name.into(), bag);
            bag
        });
        let choice = self.texts.hole(Hole::Bag(bag));
        // As a heap, its words are gathered once and not for each join that it is in.
        if self.texts.bag(bag).members.len() > MAX_URLS {
            self.texts.wrap(BagKind::Words, choice)
        } else {
            choice
        }
    }

    fn attribute_values(&mut self, name: &str) -> TextId {
        let values = self.facts.attributes.get(name).into_iter().flatten().copied();
        // A link may name a page without an extension, which no other bare word is taken to do.
        let bare = values
            .clone()
            .filter(|it| name == "href" && !it.is_empty() && !it.contains(['.', '/', '#', ':']));
        let links: Vec<String> = bare.map(|it| format!("./{it}")).collect();
        self.bag_of_facts(name, values.chain(links.iter().map(String::as_str)))
    }

    fn declared(&mut self, names: Text) -> TextId {
        let names = self.text(names);
        let names = if self.texts.is_exact(names) { names } else { self.texts.hole(Hole::Outside) };
        *self.declared.entry(names).or_insert_with(|| {
            let css = self
                .facts
                .sheets
                .iter()
                .chain(self.facts.attributes.get("style").into_iter().flatten());
            declared_values(&mut self.texts, css.copied(), names)
        })
    }

    pub fn all_markup(&mut self) -> TextId {
        let all = self.bag_of_facts(" all", self.facts.all());
        self.texts.wrap(BagKind::Words, all)
    }

    /// The files with one of these extensions that a text with holes may name.
    pub fn files_named_by(
        &mut self,
        url: TextId,
        extensions: &'static [&'static str],
    ) -> Vec<&'s str> {
        let files = &self.reader.files;
        let mut paths = files.named_by(&self.texts, url, extensions);
        if let Some(bag) =
            self.texts.bag_behind(Hole::Escaped).filter(|_| self.texts.reaches(url, Hole::Escaped))
        {
            let escaped = self.texts.hole(Hole::Bag(bag));
            let named = self
                .escaped_paths
                .entry(extensions)
                .or_insert_with(|| files.named_by(&self.texts, escaped, extensions));
            paths.extend(&*named);
        }
        paths
    }

    fn fetch(&mut self, term: u32, urls: TextId) -> Vec<TextId> {
        let reader = self.reader;
        let exact = self.texts.expand(&self.texts[urls], MAX_URLS, |_| false).unwrap_or_default();
        let mut paths: Vec<&str> = exact.iter().flat_map(|url| reader.files.at(url)).collect();
        if exact.is_empty() || exact.iter().any(|it| has_holes(it)) {
            paths.extend(self.files_named_by(urls, DATA));
        }
        let mut bodies = vec![self.texts.hole(Hole::Outside)];
        let mut response = self.responses.get_mut(&term).map(std::mem::take).unwrap_or_default();
        response.has_escaped |=
            paths.len() > MAX_FETCHED || self.texts.reaches(urls, Hole::Escaped);
        for path in paths {
            let page = self.page_numbers.get(path).copied();
            response.pages.extend(page.filter(|it| !response.pages.contains(it)));
            // A page without a doctype may be a fragment, whose rows the parser has dropped.
            let page = page.filter(|&it| !reader.pages[it].markup.quirks);
            if page.is_some() && response.has_escaped {
                bodies.push(self.all_markup());
            } else if let Some(source) =
                reader.file(path).filter(|_| !response.files.contains_key(path))
            {
                bodies.push(self.texts.shared_literal(&source.content.text));
                if page.is_none() && source.text().trim_start().starts_with('<') {
                    self.add_fetched_values(&source.content.text);
                }
                response.files.insert(path.into(), source);
            }
        }
        if response.has_escaped {
            let earlier: Vec<TextId> = response
                .files
                .values()
                .map(|it| self.texts.shared_literal(&it.content.text))
                .collect();
            bodies[1..]
                .iter()
                .chain(&earlier)
                .for_each(|&body| self.texts.put_behind(Hole::Escaped, body));
        }
        self.responses.insert(term, response);
        bodies
    }

    fn add_fetched_values(&mut self, markup: &Arc<str>) {
        for attribute in self.reader.markup(markup).elements.iter().flat_map(|it| &it.attributes) {
            let value = self.texts.literal(&attribute.value);
            self.texts.put(self.fetched_values, value);
        }
    }
}
