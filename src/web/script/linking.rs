//! The files that scripts ask for by URL: modules, more scripts, stylesheets and data.

use std::ops::Range;

use url::Url;

use super::Environment;
use super::code::{Goal, is_jquery_url};
use super::flow::{Flow, Value, Values};
use crate::web::dom::Cause;
use crate::web::dom::{MarkerId, NodeId};
use crate::web::html::{Namespace, parse_fragment};
use crate::web::text::{TextId, Texts, is_hole};

pub(super) const SCRIPTS: &[&str] = &[".js", ".mjs"];
pub(super) const DATA: &[&str] = &[".html", ".htm", ".json", ".svg", ".txt"];

/// Whether a URL that is only partly known may name this file.
pub fn may_name(texts: &mut Texts, url: TextId, file: &str) -> bool {
    let (pattern, name) = (texts.get(url), file.rsplit('/').next().unwrap_or(file));
    let last =
        pattern.split(['?', '#']).next().and_then(|it| it.rsplit('/').next()).unwrap_or_default();
    let last = texts.intern(last);
    let folder = pattern
        .split(is_hole)
        .next()
        .and_then(|it| it.rsplit('/').nth(1))
        .filter(|it| !it.starts_with('.') && !it.is_empty());
    let stem = name.rsplit_once('.').map_or(name, |it| it.0);
    if texts[last].contains(|c: char| c.is_alphanumeric() && !is_hole(c))
        && texts.bags_under(&texts[last]).is_empty()
    {
        return texts.has_outline(last, name)
            && folder.is_none_or(|folder| file.split('/').any(|it| it == folder));
    }
    let words = texts.words_of(url);
    texts.may_end_with(last, name)
        && stem.split('.').all(|part| texts.may_hold_word(words, part, true))
}

impl Flow<'_> {
    /// The URLs that the values may be. A built one stands for each of the site's files with one of
    /// these extensions that it can spell. Also returns whether there may be others.
    fn urls(
        &mut self,
        values: &Values,
        extensions: &[&str],
        resolve: impl Fn(&str) -> Option<Url>,
    ) -> (Vec<Url>, bool) {
        let (mut urls, mut is_open) = (Vec::new(), false);
        let environment = self.environment;
        for text in self.subjects(&values.filter(|it| {
            it.text().is_some() || matches!(it, Value::Outside | Value::Unknown(_) | Value::Opaque)
        })) {
            let whole = self.dom.texts.get(text);
            let path = whole.split(['?', '#']).next().unwrap_or_default();
            if !path.contains(is_hole) {
                urls.extend(resolve(path).filter(|_| !path.trim().is_empty()));
                continue;
            }
            is_open = true;
            if path.contains("//") {
                continue;
            }
            self.watch(self.signals.document);
            // The search is slow, so it is made again only when there are new words.
            let key = (text, extensions.len());
            let size = self
                .dom
                .texts
                .bags_under(&whole)
                .into_iter()
                .map(|bag| self.dom.texts.bag(bag).members.len())
                .sum();
            if let Some((_, known)) =
                self.scripts.named_files.get(&key).filter(|known| known.0 == size)
            {
                urls.extend_from_slice(known);
                continue;
            }
            self.dom.texts.refresh();
            self.work(environment.library.files(environment.loader).len());
            let first = urls.len();
            let files = environment
                .library
                .files(environment.loader)
                .iter()
                .filter(|file| extensions.iter().any(|it| file.ends_with(it)));
            let named: Vec<&String> =
                files.filter(|file| may_name(&mut self.dom.texts, text, file)).collect();
            urls.extend(named.into_iter().filter_map(|file| {
                environment.loader.resolve(&format!("/{file}"), &environment.page.base).ok()
            }));
            self.scripts.named_files.insert(key, (size, urls[first..].to_vec()));
        }
        (urls, is_open)
    }

    fn page_urls(&mut self, values: &Values, extensions: &[&str]) -> (Vec<Url>, bool) {
        let Environment { loader, page, .. } = self.environment;
        let mut found = self.urls(values, extensions, |url| loader.resolve(url, &page.base).ok());
        // A module often resolves a URL against its own.
        if let Some(source) = self.present_source().filter(|it| it.text().contains("import.meta")) {
            let beside =
                self.urls(values, extensions, |url| loader.resolve(url, &source.url).ok()).0;
            found.0.extend(
                beside.into_iter().filter(|url| loader.text(url, page.content.encoding).is_ok()),
            );
        }
        found
    }

    /// What a request may get: the file if the site has it, and otherwise outside data.
    pub fn responses(&mut self, urls: &Values) -> Values {
        let (loader, encoding) = (self.environment.loader, self.environment.page.content.encoding);
        let (urls, is_open) = self.page_urls(urls, DATA);
        let bodies = urls.iter().map(|url| {
            loader
                .text(url, encoding)
                .map_or(Value::Outside, |it| Value::Text(self.dom.texts.literal(it.text())))
        });
        let bodies: Values = bodies.collect();

        if is_open || bodies.is_empty() { bodies.with(Value::Outside) } else { bodies }
    }

    pub fn load_scripts(&mut self, urls: &Values) {
        let (urls, is_open) = self.page_urls(urls, SCRIPTS);
        if is_open {
            self.skip_script(self.cause(), "a script is loaded from a URL that is not known in full; any that is not among the site's files is taken to use only their names");
        }
        for url in urls {
            let source = self.environment.loader.text(&url, self.environment.page.content.encoding);
            let is_module = source.as_ref().is_ok_and(|it| {
                self.environment.library.program(it.text(), Goal::Classic).is_err()
            });
            self.load_source(
                source,
                if is_module { Goal::Module } else { Goal::Classic },
                self.cause(),
                false,
            );
        }
    }

    /// The namespaces of modules. One that `is_static` is a hole if it cannot be read.
    pub fn import(&mut self, specifiers: &Values, is_static: bool) -> Values {
        let (loader, page) = (self.environment.loader, self.environment.page);
        let base =
            self.present_source().map_or_else(|| page.base.clone(), |source| source.url.clone());
        let resolve = |specifier: &str| loader.resolve_module(specifier, &base, &page.import_map);
        let (urls, is_open) = self.urls(specifiers, SCRIPTS, |it| resolve(it).ok());
        let unresolved = specifiers
            .texts()
            .filter(|&it| self.dom.texts.is_exact(it))
            .filter_map(|it| resolve(&self.dom.texts[it]).err());
        let modules: Vec<_> = urls.into_iter().map(Ok).chain(unresolved.map(Err)).collect();
        let is_needed = is_static && self.scripts[self.here.script].is_needed;
        let mut namespaces = Values::new();
        if is_open {
            self.skip_script(self.cause(), "a module is imported from a URL that is not known in full; any that is not among the site's files is taken to use only their names");
        }
        for url in modules {
            let name = url.as_ref().map_or_else(|it| it.url.clone(), Url::to_string);
            let source = url.clone().and_then(|url| loader.text(&url, encoding_rs::UTF_8));
            let default = match (&source, name.rsplit('.').next()) {
                (Ok(source), Some("json")) => {
                    let text = self.dom.texts.literal(source.text());
                    self.add_words(text);
                    self.parse_json(&Value::Text(text).into(), &Values::new())
                }
                (Ok(_), Some("css")) => {
                    url.iter().for_each(|url| self.link_sheet(url));
                    Value::Opaque.into()
                }
                _ => match self.load_source(source, Goal::Module, self.cause(), is_needed) {
                    Some(script) => {
                        namespaces.insert(Value::Object(self.exports_of(script)));
                        continue;
                    }
                    None if is_jquery_url(&name) => self.install_jquery(),
                    None => {
                        namespaces.add(&self.unknown());
                        continue;
                    }
                },
            };
            let namespace = self.plain_object("namespace");
            ["default", "$", "jQuery"]
                .into_iter()
                .for_each(|export| self.store_named(&namespace, export, &default));
            namespaces.add(&namespace);
        }
        namespaces
    }

    fn link_sheet(&mut self, url: &Url) {
        match self.environment.loader.linked_sheets(url, self.environment.page) {
            Ok((sheets, _)) => {
                let known = &mut self.scripts.findings.loaded_sheets;
                let new: Vec<_> = sheets
                    .into_iter()
                    .filter(|it| !known.iter().any(|old| old.sheet.id == it.sheet.id))
                    .collect();
                known.extend(new);
            }
            Err(error) => self.note_hole(error.to_string()),
        }
    }

    pub(super) fn link_sheets(&mut self, urls: &Values) {
        for text in self.subjects(urls) {
            let text = self.with_vocabulary(text);
            if !self.dom.texts.is_exact(text) && !self.scripts.vague_links.contains(&text) {
                self.scripts.vague_links.push(text);
            }
        }
        let sheets = self
            .page_urls(urls, &[])
            .0
            .into_iter()
            .filter(|url| url.path().to_ascii_lowercase().ends_with(".css"));
        sheets.for_each(|url| self.link_sheet(&url));
    }

    /// Runs and links what the elements that a script has made from markup ask for.
    pub fn follow_new_nodes(&mut self, nodes: Range<NodeId>) {
        for id in nodes {
            let node = self.dom.nodes[id].clone();
            let tag = self.dom.texts.get(node.tag);
            let mut is_inline_script = &*tag == "script";
            for attribute in node.attributes {
                let (name, value) =
                    (self.dom.texts.get(attribute.name), Value::Text(attribute.value).into());
                match (&*tag, &*name) {
                    ("script", "src") => self.load_scripts(&value),
                    ("script", "type") => {
                        is_inline_script = ["script", "module"]
                            .iter()
                            .any(|it| self.dom.texts[attribute.value].ends_with(it))
                    }
                    ("link", "href") => self.link_sheets(&value),
                    (_, "contenteditable") => self.dom.allow_editing(self.cause()),
                    (_, "href")
                        if let Some(code) =
                            self.dom.texts.get(attribute.value).strip_prefix("javascript:") =>
                    {
                        let code = self.text(code).into();
                        self.run_code(&code);
                    }
                    _ if name.starts_with("on") => {
                        let carrier = self.marker(("carrier", id));
                        self.dom.seed(carrier, id);
                        self.run_handler_text(carrier, attribute.value);
                    }
                    _ => {}
                }
            }
            if is_inline_script && node.text != TextId::EMPTY {
                self.run_code(&Value::Text(node.text).into());
            }
        }
    }

    /// Runs the inline scripts of the page's local frames, if they can reach the page.
    pub(super) fn run_frames(&mut self) {
        let Environment { page, loader, .. } = self.environment;
        for frame in
            page.markup.elements.iter().filter(|it| it.is_html("iframe") || it.is_html("frame"))
        {
            let url = frame.attribute("src").and_then(|url| loader.resolve(url, &page.base).ok());
            let file = url.and_then(|url| loader.text(&url, page.content.encoding).ok());
            let Some(text) = frame.attribute("srcdoc").or(file.as_ref().map(|it| it.text())) else {
                continue;
            };
            let Ok(markup) = parse_fragment(text, "div", Namespace::Html) else { continue };
            let cause = Cause::Browser { line: frame.line };
            for script in markup.elements.iter().filter(|it| it.is_html("script")) {
                if script.attribute("src").is_some() {
                    self.page.assumptions.insert((
                        cause,
                        "the script files of this frame are taken not to change the page around it",
                    ));
                } else if ["parent", "top", "frameElement"]
                    .iter()
                    .any(|it| script.text.contains(it))
                {
                    self.evaluate_text(&script.text, Goal::Classic, cause);
                }
            }
        }
    }

    /// Follows what is written to `<script>` and `<link>` elements.
    pub fn follow_if_loading(&mut self, target: MarkerId, attribute: &str, value: TextId) {
        let tag = match attribute {
            "src" | "text" => "script",
            "href" => "link",
            _ => return,
        };
        if !self.nodes(target).ones().any(|node| {
            self.dom.tag(node) == tag && (tag == "link" || self.dom.nodes[node].parent.is_none())
        }) {
            return;
        }
        let values = Value::Text(value).into();
        match attribute {
            "src" => self.load_scripts(&values),
            "href" => self.link_sheets(&values),
            _ => drop(self.run_code(&values)),
        }
    }
}
