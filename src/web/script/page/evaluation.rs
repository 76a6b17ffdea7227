//! Starting a page's scripts, running their effects to a fixed point, and what comes of that.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::liveness::{Liveness, Regions};
use super::markup::MarkupBuilder;
use super::places::Places;
use super::state::{Evaluation, Standing};
use crate::budget::{Budget, Limit};
use crate::model::GuardId;
use crate::web::dom::{Cause, Dom, NodeSet, ROOT};
use crate::web::html::Position;
use crate::web::page::{Loader, Page, PageSheet, ScriptKind, SheetId};
use crate::web::script::findings::{Assumption, Findings, Hole, HoleCause, Place};
use crate::web::script::site::{Entry, Files, Options, Origin, SHEETS, SiteScripts};
use crate::web::script::strings::Strings;
use crate::web::script::summary::{Guess, NodeTerm, ScriptId};
use crate::web::text::{BagKind, Hole as TextHole, TextId, has_holes};

impl<'a> Evaluation<'a> {
    pub fn new(
        (site, regions): (&'a SiteScripts, &'a Regions),
        (loader, files, options): (&'a Loader, &'a Files<'a>, &'a Options),
        pages: &'a [Page],
        number: usize,
    ) -> Self {
        let page = &pages[number];
        let mut dom = Dom::new(&page.markup, site.vocabulary.new_texts());
        let own_escaped = dom.texts.new_bag(BagKind::Words);
        dom.texts.common_heap = Some(own_escaped);
        let escaped = dom.texts.escaped();
        let mut evaluation = Self {
            site,
            loader,
            files,
            pages,
            page,
            dom,
            own_escaped,
            liveness: Liveness::new(regions),
            strings: Strings::new(&site.summary, escaped),
            markup: MarkupBuilder::new(&options.fragments),
            sets: Default::default(),
            unions: Default::default(),
            terms: Default::default(),
            vague_elements: Default::default(),
            alike: Default::default(),
            makers: site.summary.makers.as_deref().unwrap_or_default(),
            standing_terms: Default::default(),
            standing_effects: Default::default(),
            filled_at: Default::default(),
            carriers: Default::default(),
            places: Places::new(&page.name),
            written: Default::default(),
            guesses: Default::default(),
            findings: Default::default(),
        };
        evaluation.start_scripts(number, Some(ROOT));
        evaluation.find_holes(number);
        for &relative in &site.relatives[number] {
            // A script cannot tell its own document from another that it reaches, so they are one.
            let first = evaluation.dom.add_markup(&pages[relative].markup, Some(ROOT));
            evaluation.dom.nodes[first].optional = true;
            evaluation.start_scripts(relative, Some(first));
        }
        evaluation
    }

    /// `root` is the node of that page's first element, if its markup is in the document as it stands.
    fn start_scripts(&mut self, number: usize, root: Option<usize>) -> bool {
        let (site, page, mut has_started) = (self.site, &self.pages[number], false);
        for (script, entry) in page.scripts.iter().zip(&site.entries[number]) {
            let region = match *entry {
                Entry::Runs { script: id, .. } => {
                    if let Some((root, Ok(source))) = root.map(|root| (root, &script.source)) {
                        self.places.add(id, Origin::Source(Arc::clone(source)));
                        self.carriers.entry(id).or_default().extend(
                            (script.kind == ScriptKind::Handler).then_some(root + script.element),
                        );
                    }
                    site.scripts[id as usize].region
                }
                Entry::Assumed(guess, region) => {
                    let place = Place {
                        file: page.name.clone(),
                        position: Position {
                            line: page.markup.elements[script.element].line,
                            column: 1,
                        },
                    };
                    self.findings.assumptions.extend(root.map(|_| Assumption::new(place, guess)));
                    region
                }
                Entry::Absent(region) => region,
                Entry::Hole(_) => continue,
            };
            has_started |= self.liveness.enliven(region);
        }
        site.directives[number].iter().fold(has_started, |any, &it| {
            self.liveness.enliven(site.scripts[it as usize].region) | any
        })
    }

    /// A module that cannot be read is a hole only if the page cannot do without it.
    fn find_holes(&mut self, number: usize) {
        let mut needed: Vec<ScriptId> = Vec::new();
        for entry in &self.site.entries[number] {
            match entry {
                &Entry::Runs { script, is_needed: true } => needed.push(script),
                Entry::Hole(hole) => self.findings.holes.push(hole.clone()),
                _ => {}
            }
        }
        let mut seen = FxHashSet::default();
        while let Some(script) = needed.pop() {
            for import in self.site.scripts[script as usize]
                .imports
                .iter()
                .filter(|_| !seen.contains(&script))
            {
                match import {
                    Ok(other) => needed.push(*other),
                    Err(hole) => self.findings.holes.push(hole.clone()),
                }
            }
            seen.insert(script);
        }
    }

    pub fn settle(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut swaps: Vec<_> = self.site.swaps.clone();
        loop {
            budget.check()?;

            let before =
                (self.dom.texts.version(), self.standing_terms.len(), self.standing_effects.len());
            let new = std::mem::take(&mut self.liveness.effects).into_iter();
            self.standing_effects
                .extend(new.map(|position| Standing { position, applied_at: None }));
            self.apply_effects();
            let gated: Vec<_> = std::mem::take(&mut self.liveness.gated)
                .into_iter()
                .map(|(region, nodes)| (region, nodes, self.marker(nodes)))
                .collect();
            self.apply_terms();
            self.fill_leaves();
            let mut has_changed = self.dom.settle();
            for (region, nodes, marker) in gated {
                if self.dom.extent(marker).is_clear() {
                    self.liveness.gated.push((region, nodes));
                } else {
                    has_changed |= self.liveness.enliven(region);
                }
            }
            let (live, dead) = swaps.into_iter().partition(|it| self.liveness.is_live(it.0));
            swaps = dead;
            for (_, page) in live {
                has_changed |= self.swap_in(page);
            }
            if !has_changed
                && before
                    == (
                        self.dom.texts.version(),
                        self.standing_terms.len(),
                        self.standing_effects.len(),
                    )
            {
                return Ok(());
            }
        }
    }

    /// Another page's content may come with its scripts and stylesheets.
    fn swap_in(&mut self, number: usize) -> bool {
        let own = |it: &PageSheet| {
            self.page
                .sheets
                .iter()
                .chain(&self.findings.loaded_sheets)
                .any(|own| own.sheet.id == it.sheet.id)
        };
        let sheets = self.pages[number]
            .sheets
            .iter()
            .filter(|it| matches!(it.sheet.id, SheetId::File(_)) && !own(it));
        let sheets: Vec<PageSheet> = sheets.cloned().collect();
        self.findings.loaded_sheets.extend(sheets);
        self.start_scripts(number, None)
    }

    /// What was found on the way to the fixed point.
    pub fn findings(&mut self) -> Findings {
        let site = self.site;
        for (id, script) in (0..).zip(&site.scripts) {
            self.places.add(id, script.origin.clone());
            if self.liveness.is_live(script.region) {
                self.findings.scripts.extend(self.places.source(id));
            }
        }
        self.link_sheets();
        self.findings.scripts.extend(
            site.fetched
                .iter()
                .filter(|it| self.liveness.is_live(it.0))
                .map(|it| Arc::clone(&it.1)),
        );
        for (cause, error) in std::mem::take(&mut self.markup.errors) {
            self.note_hole(cause, error.to_string());
        }
        let mut guesses = std::mem::take(&mut self.guesses);
        for (&(text, outside), &cause) in &self.written {
            let holes = self.dom.texts.holes_under(&self.dom.texts[text]);
            let has_escaped = holes.contains(&TextHole::Escaped);
            let outside = outside.filter(|_| {
                holes.contains(&TextHole::Outside) && !has_escaped && !self.dom.texts.open_world
            });
            guesses.extend(
                outside
                    .into_iter()
                    .chain(has_escaped.then_some(Guess::EscapedValues))
                    .map(|guess| (cause, guess)),
            );
        }
        // What a script is assumed of as a whole is listed once, where it first matters.
        let mut first_places: FxHashMap<(String, Guess), Place> = FxHashMap::default();
        for (cause, guess) in guesses {
            let place = self.places.of(cause);
            if guess == Guess::EscapedValues {
                let first = first_places
                    .entry((place.file.clone(), guess))
                    .or_insert_with(|| place.clone());
                *first = place.min(first.clone());
            } else {
                self.findings.assumptions.push(Assumption::new(place, guess));
            }
        }
        self.findings.assumptions.extend(
            first_places.into_iter().map(|((_, guess), place)| Assumption::new(place, guess)),
        );
        self.findings.assumptions.sort_unstable();
        self.findings.assumptions.dedup();
        std::mem::take(&mut self.findings)
    }

    fn note_hole(&mut self, cause: Cause, message: String) {
        let place = self.places.of(cause);
        self.findings.holes.push(Hole {
            script: place.file.clone(),
            place,
            cause: HoleCause::Invalid(message),
        });
    }

    fn link_sheets(&mut self) {
        let (site, page, loader) = (self.site, self.page, self.loader);
        let mut urls: Vec<url::Url> = site
            .imported_sheets
            .iter()
            .filter(|it| self.liveness.is_live(it.0))
            .map(|it| it.1.clone())
            .collect();
        let mut links = self.links();
        links.sort_unstable();
        links.dedup();
        for link in links {
            let texts = &mut self.dom.texts;
            let exact = texts
                .expand(&texts[link], 64, |_| false)
                .filter(|all| !all.iter().any(|it| has_holes(it)));
            let mut paths =
                if exact.is_none() { self.files.named_by(texts, link, SHEETS) } else { Vec::new() };
            paths.extend(
                site.escaped_sheets
                    .iter()
                    .map(String::as_str)
                    .filter(|_| texts.reaches(link, TextHole::Escaped)),
            );
            for exact in
                exact.into_iter().flatten().filter(|it| it.to_ascii_lowercase().contains(".css"))
            {
                let url = loader
                    .resolve(&exact, &page.base)
                    .ok()
                    .filter(|url| loader.text(url, page.content.encoding).is_ok());
                // A module often resolves a URL against its own.
                paths.extend(if url.is_none() { self.files.at(&exact) } else { Vec::new() });
                urls.extend(url);
            }
            urls.extend(
                paths
                    .into_iter()
                    .filter_map(|path| url::Url::from_file_path(loader.root().join(path)).ok()),
            );
        }
        for url in urls {
            match loader.linked_sheets(&url, page) {
                Ok((sheets, _)) => self.findings.loaded_sheets.extend(sheets),
                Err(error) => self.note_hole(Cause::Browser { line: 1 }, error.to_string()),
            }
        }
    }

    /// The URLs that the document's `<link>`s may get from scripts.
    fn links(&self) -> Vec<TextId> {
        let dom = &self.dom;
        let is_link = |node: usize| dom.nodes[node].is_element() && dom.may_be_tag(node, "link");
        let links: NodeSet = (0..dom.nodes.len()).filter(|&node| is_link(node)).collect();
        let affects = dom.affects(&links);
        let written =
            dom.writes_to("href").filter(|write| affects(write.target)).map(|write| write.value);
        let made = dom
            .births_of("href")
            .filter(|&(node, _)| node > self.page.markup.elements.len() && links.contains(node));
        written.chain(made.map(|(_, attribute)| attribute.value)).collect()
    }

    /// Whether a link whose URL is outside data could name a stylesheet of any name.
    pub fn links_unknown_sheets(&self) -> bool {
        self.links().into_iter().any(|link| self.dom.texts.reaches(link, TextHole::Outside))
    }

    /// Whether one of those URLs could name this stylesheet.
    pub fn may_link(&self, sheet_name: &str) -> bool {
        let texts = &self.dom.texts;
        let mut unknown =
            self.links().into_iter().filter(|&link| texts.reaches(link, TextHole::Outside));
        unknown.any(|link| texts[link].contains(['?', '#']) || texts.may_end_with(link, sheet_name))
    }

    /// Whether scripts could build this name.
    pub fn may_spell(&self, name: &str) -> bool {
        name.split_ascii_whitespace().all(|word| self.site.vocabulary.has(word))
    }

    /// Each search by an exact selector that the page may make, with a guard for what it finds.
    pub fn queries(&mut self) -> Vec<(Place, Arc<str>, GuardId)> {
        let summary = &self.site.summary;
        let live: Vec<_> = summary
            .queries
            .iter()
            .filter(|it| self.liveness.is_live(summary.node_terms[it.0 as usize].region))
            .collect();
        let roots = |term: u32| {
            if let NodeTerm::Select(roots, ..) = summary.node_terms[term as usize].what {
                Some(roots)
            } else {
                None
            }
        };
        let markers: Vec<_> = live
            .iter()
            .map(|it| (self.term_marker(it.0), roots(it.0).map(|roots| self.marker(roots))))
            .collect();
        // Without a limit this cannot fail.
        _ = self.settle(&Budget::default());
        let mut found: indexmap::IndexMap<Cause, (Arc<str>, GuardId)> = indexmap::IndexMap::new();
        for ((term, selector), (marker, roots)) in live.into_iter().zip(markers) {
            if roots.is_some_and(|roots| !self.dom.extent(roots).is_clear()) {
                let guard =
                    if self.dom.extent(marker).is_clear() { GuardId::FALSE } else { GuardId::TRUE };
                let known = found
                    .entry(summary.node_terms[*term as usize].cause)
                    .or_insert((Arc::clone(selector), guard));
                known.1 = if guard == GuardId::TRUE { guard } else { known.1 };
            }
        }
        found
            .into_iter()
            .map(|(cause, (selector, guard))| (self.places.of(cause), selector, guard))
            .collect()
    }
}
