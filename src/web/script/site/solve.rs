//! Running the flow until no more code turns up.

use std::rc::Rc;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::embedded::{self, Embedded};
use super::facts::Facts;
use super::files::{SCRIPTS, SHEETS};
use super::linker::Linker;
use super::options::Options;
use super::reader::Reader;
use super::relatives::relatives;
use super::scripts::{Entry, Fetched, SiteScripts};
use super::survey::{MAX_URLS, Survey};
use super::tiers::Tiers;
use crate::budget::{Budget, Limit};
use crate::web::dom::Cause;
use crate::web::page::{Loader, Page, Source};
use crate::web::script::code::ir::Program;
use crate::web::script::flow::{
    Arguments, Flow, Pause, Request, RequestKind, Shared, kind, summarise,
};
use crate::web::script::host::{self, Browser};
use crate::web::script::sketch::{self, Part};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{
    Effect, Guess, NodeTerm, Placed, Region, ScriptId, Summary, Text,
};
use crate::web::text::{Hole, TextId, Texts, Vocabulary, has_holes, without_holes};

/// What the host's strings may be, besides the site's own words.
const PLATFORM_WORDS: &str = "Error TypeError RangeError SyntaxError ReferenceError AbortError NotAllowedError ltr rtl \
    static relative absolute fixed sticky block inline flex grid none true false null undefined";

pub fn analyse(
    loader: &Loader,
    pages: &[Page],
    options: &Options,
    budget: &Budget,
) -> Result<SiteScripts, Limit> {
    let reader = Reader::new(loader, pages, options);
    let has_scripts = pages.iter().any(|page| !page.scripts.is_empty());
    let gather = || {
        let pages = pages.par_iter().filter(|_| has_scripts);
        let parts = pages.fold(Facts::default, |mut facts, page| {
            facts.add(&page.markup);
            facts
        });
        parts.reduce(Facts::default, Facts::merge)
    };
    let ((), mut facts) = rayon::join(|| reader.compile_all(), gather);
    let sheets = pages.iter().flat_map(|page| &page.sheets).map(|it| it.sheet.source.text());
    facts.sheets = sheets.collect();
    facts.sheets.sort_unstable_by_key(|it| (it.len(), it.as_ptr()));
    facts.sheets.dedup_by(|left, right| std::ptr::eq(*left, *right) || left == right);
    let keys = facts.keys();
    let (host, mut tiers) = (
        Rc::new(Browser { element_names: facts.element_names() }),
        Tiers::new(options.effort, &reader.library.programs()),
    );
    loop {
        let linker = Linker::new(
            &reader,
            &tiers,
            Flow::new(Rc::<Browser>::clone(&host), Rc::clone(&keys), options.effort),
        );
        let (done, sketched) = Default::default();
        match (Driver { reader: &reader, facts: &facts, linker, budget, done, sketched }).run() {
            Ok(scripts) => return budget.check().map(|()| scripts),
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Overwhelmed(programs)) => tiers.give_up_on(&programs),
        }
    }
}

enum Stop {
    Limit(Limit),
    Overwhelmed(Vec<Arc<Program>>),
}

/// A page cannot run such a script, whatever its URLs may name.
fn is_worker(source: &Source) -> bool {
    source.name.contains("worker") && source.text().contains("importScripts(")
}

/// Work that is done once, however many rounds there are.
#[derive(PartialEq, Eq, Hash)]
enum Task {
    UnknownCode(Cell),
    UnknownScript(Cell),
    OtherDirectives,
    Answer(Cell, String),
    Embedded(Region, String),
}

struct Driver<'a> {
    reader: &'a Reader<'a>,
    facts: &'a Facts<'a>,
    linker: Linker<'a>,
    budget: &'a Budget,
    done: FxHashSet<Task>,
    /// The texts of the last sketch, and the number of scripts that it covers.
    sketched: Option<(usize, Texts)>,
}

impl<'a> Driver<'a> {
    fn run(mut self) -> Result<SiteScripts, Stop> {
        let mut enter = |page: &Page| {
            page.scripts.iter().map(|script| self.linker.enter_page_script(page, script)).collect()
        };
        let entries: Vec<Vec<Entry>> = self.reader.pages.iter().map(&mut enter).collect();
        let directives = self.enter_directives();
        self.finish(entries, directives)
    }

    /// New texts, in which the strings of the scripts that are not followed have escaped.
    fn sketch(&mut self) -> Texts {
        let (parts, mut texts) = (&self.linker.parts, Texts::new(self.reader.options.open_world));
        let classes =
            || Vec::from_iter(self.facts.attributes.get("class").into_iter().flatten().copied());
        match &self.sketched {
            Some((count, known)) if parts[*count..].iter().all(Part::adds_nothing) => {
                return known.copy();
            }
            _ if parts.iter().all(|it| it.is_followed) => return texts,
            _ => sketch::spell(parts, &classes(), &mut texts)
                .into_iter()
                .for_each(|it| texts.put_behind(Hole::Escaped, it)),
        }
        self.sketched.insert((parts.len(), texts)).1.copy()
    }

    fn enter_directives(&mut self) -> Vec<Vec<ScriptId>> {
        let mut known: FxHashMap<&str, Option<ScriptId>> = FxHashMap::default();
        let has_any =
            self.facts.attributes.iter().any(|(name, values)| {
                values.iter().any(|value| embedded::is_directive(name, value))
            });
        let mut of_page = |page: &'a Page| {
            let attributes = page
                .markup
                .elements
                .iter()
                .filter(|_| has_any)
                .flat_map(|element| &element.attributes);
            let directives = attributes.filter(|it| embedded::is_directive(&it.name, &it.value));
            directives
                .filter_map(|it| {
                    *known
                        .entry(&it.value)
                        .or_insert_with(|| self.linker.enter_directive(&it.value))
                })
                .collect()
        };
        self.reader.pages.iter().map(&mut of_page).collect()
    }

    /// Solves the flow, and answers what can be answered without a summary.
    fn solve(&mut self) -> Result<Vec<(Request, Text)>, Stop> {
        loop {
            match self.linker.flow.solve(self.budget).map_err(Stop::Limit)? {
                Pause::Solved => {}
                Pause::Asked(request, subject) => {
                    self.linker.answer(request, &subject);
                    continue;
                }
                Pause::Overwhelmed(scripts) => {
                    return Err(Stop::Overwhelmed(
                        scripts.into_iter().map(|it| self.linker.flow.program(it)).collect(),
                    ));
                }
            }
            let (before, vague) = (self.done.len(), self.linker.flow.vague_requests());
            for &(request, _) in &vague {
                let is_unknown = self.linker.flow.kinds(request.subject) & kind::UNKNOWN != 0;
                match request.kind {
                    RequestKind::Evaluation
                        if is_unknown && self.done.insert(Task::UnknownCode(request.result)) =>
                    {
                        self.linker.run_unknown_code(request);
                    }
                    RequestKind::Script | RequestKind::DynamicImport if is_unknown => {
                        self.assume_script(request)
                    }
                    _ => {}
                }
            }
            if let Some(request) = self.linker.unknown_code
                && self.done.insert(Task::OtherDirectives)
            {
                self.enter_other_directives(request);
            }
            if before == self.done.len()
                && !self.call_idle_globals()
                && self.linker.flow.is_solved()
            {
                return Ok(vague);
            }
        }
    }

    /// What a script evaluates may be the value of any attribute, in a dialect that no table lists.
    fn enter_other_directives(&mut self, request: Request) {
        for (name, values) in &self.facts.attributes {
            let mut values =
                values.iter().filter(|it| embedded::may_be_directive(name, it)).peekable();
            if values.peek().is_none() {
                continue;
            }
            for value in values.filter(|it| !embedded::is_directive(name, it)) {
                self.linker.run_embedded(
                    Request { region: Region::UNFOLLOWED, ..request },
                    Embedded::Directive(value.to_string()),
                );
            }
            // The rest of a directive's name is often that of the attribute which it sets.
            for (at, _) in name.match_indices('-') {
                let rest = self.linker.flow.string(&name[at + 1..]);
                self.linker.flow.escape(rest);
            }
        }
    }

    fn assume_script(&mut self, request: Request) {
        if self.done.insert(Task::UnknownScript(request.result)) {
            self.linker.assume(request, Guess::UnknownScript);
        }
    }

    /// A global function that nothing calls is followed as if something did.
    fn call_idle_globals(&mut self) -> bool {
        let flow = &mut self.linker.flow;
        let idle = flow.idle_globals();
        for &function in &idle {
            flow.within(Region::ALWAYS, Cause::Browser { line: 1 }, |flow| {
                let (given, window) = (host::anything(flow), flow.of(kind::WINDOW));
                let spread = Some(flow.array_of(given));
                flow.call(function, window, Arguments { spread, ..Arguments::default() });
            });
        }
        !idle.is_empty()
    }

    fn finish(
        &mut self,
        entries: Vec<Vec<Entry>>,
        directives: Vec<Vec<ScriptId>>,
    ) -> Result<SiteScripts, Stop> {
        for fragment in &self.reader.options.fragments {
            self.run_markup(Region::ALWAYS, Cause::Browser { line: 1 }, fragment);
        }
        loop {
            let vague = self.solve()?;

            let kept = [Shared::KeptText, Shared::StyleText]
                .map(|it| self.linker.flow.shared(it))
                .map(|it| self.linker.flow.text(it));
            if !self.linker.flow.is_solved() {
                continue;
            }
            let wanted: Vec<Text> = vague.iter().map(|it| it.1).chain(kept).collect();
            let mut summary = summarise(&self.linker.flow, &wanted);
            let progress = self.linker.flow.progress();
            let mut survey = Survey::new(self.reader, self.facts, &summary, self.sketch());
            let subjects: Vec<TextId> = vague.iter().map(|it| survey.text(it.1)).collect();
            let markup: Vec<_> =
                markup_in(&summary).map(|it| (it.region, it.cause, survey.text(it.what))).collect();
            kept.map(|it| survey.text(it))
                .into_iter()
                .for_each(|it| survey.texts.put_behind(Hole::Outside, it));
            survey.want_responses();
            survey.settle();

            vague.iter().zip(subjects).for_each(|(&(request, _), subject)| {
                self.answer_vague(&mut survey, request, subject)
            });
            self.run_all_markup(&mut survey, markup);
            if self.linker.flow.is_solved() && progress == self.linker.flow.progress() {
                let mut scripts = self.conclude(survey, &summary, entries, directives);
                self.linker.flow.add_late_clauses(&mut summary);
                scripts.summary = summary;
                return Ok(scripts);
            }
        }
    }

    fn answer_vague(&mut self, survey: &mut Survey, request: Request, subject: TextId) {
        if self.done.contains(&Task::UnknownCode(request.result)) {
            return;
        }
        let expanded = survey.texts.expand(&survey.texts[subject], MAX_URLS, |_| false);
        let is_open = expanded.as_ref().is_none_or(|all| all.iter().any(|it| has_holes(it)));
        if request.kind == RequestKind::Evaluation {
            let is_followed = |code: &String| {
                survey.texts.holes_under(code).iter().all(|it| !matches!(it, Hole::Bag(_)))
            };
            if !expanded.as_ref().is_some_and(|all| all.iter().all(is_followed)) {
                self.done.insert(Task::UnknownCode(request.result));
                return self.linker.run_unknown_code(request);
            }
        } else if is_open {
            for path in survey.files_named_by(subject, SCRIPTS) {
                if let Some(source) = self
                    .reader
                    .file(path)
                    .filter(|it| request.kind == RequestKind::Worker || !is_worker(it))
                    .filter(|_| self.done.insert(Task::Answer(request.result, format!("/{path}"))))
                {
                    self.linker.load(request, Ok(source));
                }
            }
            if matches!(request.kind, RequestKind::Script | RequestKind::DynamicImport) {
                self.assume_script(request);
            }
        }
        for string in expanded
            .into_iter()
            .flatten()
            .filter(|it| request.kind == RequestKind::Evaluation || !has_holes(it))
        {
            if !matches!(&*string, "" | "undefined" | "null")
                && self.done.insert(Task::Answer(request.result, string.clone()))
            {
                self.linker.answer(request, &string);
            }
        }
    }

    /// Runs the code in the markup that scripts make or fetch.
    fn run_all_markup(&mut self, survey: &mut Survey, markup: Vec<(Region, Cause, TextId)>) {
        let texts = &mut survey.texts;
        let escaped = markup
            .iter()
            .find(|it| texts.reaches(it.2, Hole::Escaped))
            .zip(texts.bag_behind(Hole::Escaped));
        let escaped =
            escaped.map(|(first, bag)| (Region::UNFOLLOWED, first.1, texts.hole(Hole::Bag(bag))));
        let mut with_code: FxHashMap<TextId, Vec<String>> = FxHashMap::default();
        for (region, cause, text) in markup.into_iter().chain(escaped) {
            let strings = with_code.entry(text).or_insert_with(|| {
                let parts = texts.parts_of(text).into_iter().map(|part| &texts[part]);
                let parts: Vec<&str> = parts.filter(|part| embedded::may_hold_code(part)).collect();
                let expand = |part: &str| {
                    texts.expand(part, MAX_URLS, |_| false).unwrap_or_else(|| vec![part.into()])
                };
                // A piece may end inside the tag that has the code.
                let closed = |it: String| {
                    if it.trim_end().ends_with("</html>") { it } else { it + "\"'></script>" }
                };
                parts.into_iter().flat_map(expand).map(closed).collect()
            });
            strings.iter().for_each(|string| self.run_markup(region, cause, string));
        }
    }

    fn run_markup(&mut self, region: Region, cause: Cause, markup: &str) {
        if self.done.insert(Task::Embedded(region, markup.into())) {
            for code in embedded::code_in(&self.reader.markup(&markup.into())) {
                let (subject, result) =
                    (self.linker.flow.string(&without_holes(markup)), self.linker.flow.cell());
                self.linker.run_embedded(
                    Request { kind: RequestKind::Evaluation, subject, result, region, cause },
                    code,
                );
            }
        }
    }

    fn conclude(
        &mut self,
        mut survey: Survey,
        summary: &Summary,
        entries: Vec<Vec<Entry>>,
        directives: Vec<Vec<ScriptId>>,
    ) -> SiteScripts {
        let (mut responses, mut swaps, mut fetched) =
            (FxHashMap::default(), Vec::new(), std::mem::take(&mut self.linker.data));
        for (term, response) in std::mem::take(&mut survey.responses) {
            let region = summary.text_terms[term as usize].region;
            swaps.extend(response.pages.iter().map(|&page| (region, page)));
            fetched.extend(response.files.values().map(|source| (region, Arc::clone(source))));
            responses.insert(
                term,
                if response.has_escaped {
                    Fetched::Escaped
                } else {
                    Fetched::Files(response.files.into_values().collect())
                },
            );
        }
        let (all, words, escaped) = (
            survey.all_markup(),
            survey.texts.intern(PLATFORM_WORDS),
            survey.texts.hole(Hole::Escaped),
        );
        let literals: Vec<TextId> =
            self.linker.flow.all_literals().map(|it| survey.texts.shared_literal(it)).collect();
        literals
            .into_iter()
            .chain([all, words])
            .for_each(|it| survey.texts.put_behind(Hole::Outside, it));
        let escaped_sheets =
            survey.files_named_by(escaped, SHEETS).into_iter().map(String::from).collect();
        SiteScripts {
            summary: Summary::default(),
            relatives: self.relatives(summary, &entries),
            scripts: std::mem::take(&mut self.linker.scripts),
            imported_sheets: std::mem::take(&mut self.linker.imported_sheets),
            escapes_document: survey.escapes_document,
            vocabulary: Arc::new(Vocabulary::new(survey.texts)),
            entries,
            directives,
            responses,
            fetched,
            swaps,
            escaped_sheets,
        }
    }

    /// A script that reaches another window may have opened any page that its literals name.
    fn relatives(&self, summary: &Summary, entries: &[Vec<Entry>]) -> Vec<Vec<usize>> {
        let Reader { loader, pages, files, .. } = self.reader;
        let mut reaching =
            summary.effects.iter().filter(|it| it.what == Effect::ReachOtherWindow).peekable();
        if reaching.peek().is_none() {
            return vec![Vec::new(); pages.len()];
        }
        let followed = reaching.filter(|it| it.region != Region::UNFOLLOWED);
        let scripts: FxHashSet<ScriptId> = followed
            .filter_map(|it| {
                if let Cause::Script { script, .. } = it.cause { Some(script) } else { None }
            })
            .collect();
        let mut opened = Vec::new();
        for script in scripts {
            let program = self.linker.flow.program(script);
            let paths: Vec<&str> = program
                .literals()
                .filter(|it| it.contains(".htm"))
                .flat_map(|it| files.at(it))
                .collect();
            let named = (0..pages.len()).filter(|&at| paths.contains(&pages[at].name.as_str()));
            let runs = |at: &usize| {
                entries[*at]
                    .iter()
                    .any(|it| matches!(*it, Entry::Runs { script: own, .. } if own == script))
            };
            opened.extend(
                named.flat_map(|inner| {
                    (0..pages.len()).filter(runs).map(move |outer| (outer, inner))
                }),
            );
        }
        relatives(loader, pages, &opened)
    }
}

/// The texts that may be parsed as markup.
fn markup_in(summary: &Summary) -> impl Iterator<Item = Placed<Text>> {
    let parsed =
        summary.used_node_terms.ones().map(|at| &summary.node_terms[at]).filter_map(|it| match it
            .what
        {
            NodeTerm::Parsed(text, _) => {
                Some(Placed { what: text, region: it.region, cause: it.cause })
            }
            _ => None,
        });
    parsed.chain(summary.effects.iter().filter_map(|it| match it.what {
        Effect::WriteDocument(_, text) | Effect::SetProperty { value: text, .. } => {
            Some(Placed { what: text, region: it.region, cause: it.cause })
        }
        _ => None,
    }))
}
