//! Bringing scripts into the flow: those of the pages, and those that scripts ask for.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use url::Url;

use super::embedded::{self, Embedded};
use super::files::SCRIPTS;
use super::reader::Reader;
use super::scripts::{Entry, Origin, Script};
use super::tiers::Tiers;
use crate::web::dom::Cause;
use crate::web::html::Position;
use crate::web::page::{self, Page, ScriptKind, Service, Source, Unreadable};
use crate::web::script::code::ir::Program;
use crate::web::script::code::{Goal, is_jquery_url};
use crate::web::script::findings::{Hole, HoleCause, Place};
use crate::web::script::flow::{Flow, Request, RequestKind, Shared, kind};
use crate::web::script::host;
use crate::web::script::sketch::Part;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{
    Axis, Effect, Filter, Guess, NodeTerm, Region, ScriptId, Text, TextTerm,
};
use crate::web::text::{has_holes, without_holes};

/// Code that makes code could go on for ever.
const MAX_MADE_SCRIPTS: usize = 5_000;

pub struct Linker<'a> {
    reader: &'a Reader<'a>,
    pub flow: Flow,
    pub scripts: Vec<Script>,
    pub parts: Vec<Part>,
    tiers: &'a Tiers,
    /// Each script's value. Its key is its program, and where it imports anything its URL too.
    known: FxHashMap<(usize, Option<Url>), (ScriptId, Cell)>,
    pub imported_sheets: Vec<(Region, Url)>,
    /// The strings of JSON modules and of workers.
    pub data: Vec<(Region, Arc<Source>)>,
    /// The regions in which jQuery is installed, and in which some code is not read.
    jquery: Option<Region>,
    unread: Option<Region>,
    /// Some request for code that is not known.
    pub unknown_code: Option<Request>,
}

impl<'a> Linker<'a> {
    pub fn new(reader: &'a Reader<'a>, tiers: &'a Tiers, flow: Flow) -> Self {
        let (scripts, parts, known, imported_sheets, data) = Default::default();
        Self {
            reader,
            tiers,
            flow,
            scripts,
            parts,
            known,
            imported_sheets,
            data,
            jquery: None,
            unread: None,
            unknown_code: None,
        }
    }

    /// Returns the script, its value, and whether it is new.
    fn start(
        &mut self,
        program: Arc<Program>,
        text: &Arc<str>,
        origin: Origin,
    ) -> (ScriptId, Cell, bool) {
        let url = match &origin {
            Origin::Source(source) if !program.imports.is_empty() || source.path.is_some() => {
                Some(source.url.clone())
            }
            _ => None,
        };
        let key = (Arc::as_ptr(&program).addr(), url);
        if let Some(&(script, value)) = self.known.get(&key) {
            return (script, value, false);
        }
        let (is_followed, has_holes) =
            (self.tiers.follows(&program), matches!(origin, Origin::Made(_)));
        let file_name = key.1.iter().filter_map(|url| url.path().rsplit('/').next()).collect();
        let script =
            self.flow.add_script(Arc::clone(&program), Arc::clone(text), has_holes, is_followed);
        self.parts.push(Part { program, file_name, is_followed, has_holes });
        let value = self.flow.run_script(script);
        self.scripts.push(Script {
            origin,
            region: self.flow.script_region(script),
            imports: Vec::new(),
        });
        self.known.insert(key, (script, value));
        (script, value, true)
    }

    /// Makes the region live wherever the other is.
    fn follows(&mut self, region: Region, other: Region) {
        self.flow.enliven(region, [other, Region::ALWAYS, Region::ALWAYS]);
    }

    fn jquery(&mut self) -> Region {
        let region = self.jquery.unwrap_or_else(|| self.flow.new_region());
        if self.jquery.replace(region).is_none() {
            self.flow.within(region, Cause::Browser { line: 1 }, host::install_jquery);
        }
        region
    }

    /// Code that is not read does anything to the nodes that it is given, with the site's names.
    fn unread(&mut self) -> Region {
        let region = self.unread.unwrap_or_else(|| self.flow.new_region());
        if self.unread.replace(region).is_none() {
            self.flow.within(region, Cause::Browser { line: 1 }, |flow| {
                let (given, names) = (flow.shared(Shared::HandedOver), flow.outside_text());
                let effect = Effect::Anything(flow.nodes(given, kind::VIEWS), flow.text(names));
                flow.effect(effect);
            });
        }
        region
    }

    /// `place` is where a script that cannot be read is asked for.
    fn enter(
        &mut self,
        source: &Result<Arc<Source>, Unreadable>,
        goal: impl Fn(&Source) -> Goal,
        place: impl FnOnce() -> Place,
    ) -> (Entry, Cell, bool) {
        let name = source.as_ref().map_or_else(|it| &it.url, |it| &it.name).clone();
        let is_file = source.as_ref().map_or(true, |it| it.path.is_some());
        // An inline script has its page's name, which the page's other scripts share.
        let is_broken =
            |it: &Arc<Source>| self.reader.library.program(&it.content.text, goal(it)).is_err();
        let is_ignored =
            self.reader.options.ignores(&name) && (is_file || source.as_ref().is_ok_and(is_broken));
        let entry = match source {
            _ if is_file && (source.is_err() || is_ignored) && is_jquery_url(&name) => {
                Entry::Absent(self.jquery())
            }
            _ if is_ignored => {
                // It may be a bundle with jQuery in it.
                let (region, others) = (self.flow.new_region(), [self.unread(), self.jquery()]);
                others.into_iter().for_each(|other| self.follows(other, region));
                Entry::Assumed(Guess::IgnoredScript, region)
            }
            Err(_) if Service::at(&name).is_some() => {
                Entry::Assumed(Guess::UnreadScript, self.unread())
            }
            Err(cause) => Entry::Hole(Hole {
                place: place(),
                script: name,
                cause: HoleCause::Unreadable(cause.clone()),
            }),
            Ok(source) => match self.reader.library.program(&source.content.text, goal(source)) {
                Ok(program) => {
                    let (script, value, is_new) = self.start(
                        program,
                        &source.content.text,
                        Origin::Source(Arc::clone(source)),
                    );
                    return (Entry::Runs { script, is_needed: true }, value, is_new);
                }
                Err(error) => {
                    let place = Place {
                        file: name.clone(),
                        position: source.position(error.offset() as usize),
                    };
                    Entry::Hole(Hole {
                        place,
                        script: name,
                        cause: HoleCause::Invalid(error.to_string()),
                    })
                }
            },
        };
        (entry, Cell::EMPTY, false)
    }

    pub fn enter_page_script(&mut self, page: &Page, script: &page::Script) -> Entry {
        let (reader, line) = (self.reader, page.markup.elements[script.element].line);
        let place = || Place { file: page.name.clone(), position: Position { line, column: 1 } };
        let is_needed =
            !script.conditional && !matches!(script.kind, ScriptKind::Handler | ScriptKind::Link);
        match self.enter(&script.source, |source| reader.goal(script, source), place) {
            (Entry::Runs { script: id, .. }, handler, is_new) => {
                if is_new && script.kind == ScriptKind::Handler {
                    self.attach(id, handler, NodeTerm::Carriers(id));
                }
                Entry::Runs { script: id, is_needed }
            }
            (Entry::Hole(_), ..) if !is_needed => {
                Entry::Assumed(Guess::UnreadScript, self.unread())
            }
            (entry, ..) => entry,
        }
    }

    fn attach(&mut self, script: ScriptId, handler: Cell, carriers: NodeTerm) {
        self.flow.within(
            self.flow.script_region(script),
            Cause::Script { script, offset: 0 },
            |flow| {
                let carriers = flow.with_nodes(kind::NODE, carriers);
                let carriers = flow.nodes(carriers, kind::NODE);
                host::listen(flow, carriers, Cell::EMPTY, handler, None);
            },
        );
    }

    /// A library evaluates a directive among its own data, and does what it likes with the value.
    pub fn enter_directive(&mut self, value: &str) -> Option<ScriptId> {
        let mut readings = embedded::readings(value).into_iter().map(Arc::<str>::from);
        let (program, text) = readings.find_map(|text| {
            Some((self.reader.library.program(&text, Goal::Handler).ok()?, text))
        })?;
        let (script, function, _) =
            self.start(program, &text, Origin::Made(Cause::Browser { line: 1 }));
        self.flow.escape(function);
        Some(script)
    }

    /// Answers a request for one exact URL or piece of code.
    pub fn answer(&mut self, request: Request, subject: &str) {
        let importer = self.source_of(request.cause).map(|it| it.url.clone());
        let Reader { loader, pages, files, .. } = self.reader;
        let Some(page) = pages.first() else { return };
        match request.kind {
            RequestKind::Evaluation => self.evaluate(request, subject),
            RequestKind::StaticImport | RequestKind::DynamicImport => {
                for url in
                    self.reader.resolve_module(subject, importer.as_ref().unwrap_or(&page.base))
                {
                    self.import(request, url);
                }
            }
            RequestKind::MaybeScript
                if !SCRIPTS
                    .iter()
                    .any(|it| subject.split('?').next().is_some_and(|path| path.ends_with(it))) => {
            }
            _ => {
                let exact = loader
                    .resolve(subject, &page.base)
                    .and_then(|url| loader.text(&url, page.content.encoding));
                let is_alone = pages.len() == 1 && exact.is_ok();
                let others = if is_alone { Vec::new() } else { files.at(subject) };
                let others: Vec<_> =
                    others.into_iter().filter_map(|path| self.reader.file(path)).map(Ok).collect();
                let exact = (exact.is_ok() || others.is_empty()).then_some(exact);
                others.into_iter().chain(exact).for_each(|source| _ = self.load(request, source));
            }
        }
    }

    /// Runs a script file, or for a worker reads its strings. Returns whether it is new.
    pub fn load(&mut self, request: Request, source: Result<Arc<Source>, Unreadable>) -> bool {
        let reader = self.reader;
        match (request.kind, source) {
            (RequestKind::StaticImport | RequestKind::DynamicImport, source) => {
                self.import_module(request, &source)
            }
            (RequestKind::Worker, source) => {
                source.is_ok_and(|source| self.read_worker(request, source))
            }
            (_, source) => {
                let (entry, _, is_new) =
                    self.enter(&source, |it| reader.library.either(&it.content.text), nowhere);
                self.activate(request, &entry);
                is_new
            }
        }
    }

    /// A worker cannot touch the document, so all that counts is the strings that it may send.
    fn read_worker(&mut self, request: Request, source: Arc<Source>) -> bool {
        if self.data.iter().any(|known| Arc::ptr_eq(&known.1, &source)) {
            return false;
        }
        self.data.push((request.region, Arc::clone(&source)));
        let (reader, text) = (self.reader, &source.content.text);
        let Ok(program) = reader.library.program(text, reader.library.either(text)) else {
            return false;
        };
        let literals: Vec<Cell> = program.literals().map(|it| self.flow.string(it)).collect();
        let literals = self.flow.union(literals);
        let words = TextTerm::Words(self.flow.text(literals));
        let words = self.flow.with_text(kind::TEXT, words);
        self.flow.flow(words, request.result);
        let named = program.strings.iter().filter(|it| {
            SCRIPTS.iter().any(|extension| it.len() > extension.len() && it.ends_with(extension))
        });
        for url in named.filter_map(|it| reader.loader.resolve(it, &source.url).ok()) {
            self.load(request, reader.loader.text(&url, encoding_rs::UTF_8));
        }
        true
    }

    fn activate(&mut self, request: Request, entry: &Entry) {
        let (region, guess) = match *entry {
            Entry::Runs { script, .. } => (self.scripts[script as usize].region, None),
            Entry::Absent(region) => (region, None),
            Entry::Assumed(guess, region) => (region, Some(guess)),
            Entry::Hole(_) => (self.unread(), Some(Guess::UnreadScript)),
        };
        self.follows(region, request.region);
        guess.into_iter().for_each(|guess| self.assume(request, guess));
    }

    pub fn assume(&mut self, request: Request, guess: Guess) {
        self.flow.within(request.region, request.cause, |flow| flow.effect(Effect::Assume(guess)));
    }

    fn import(&mut self, request: Request, url: Result<Url, Unreadable>) {
        let source = url.clone().and_then(|url| self.reader.loader.text(&url, encoding_rs::UTF_8));
        let default = match (&source, url) {
            (Ok(source), _) if source.name.ends_with(".json") => {
                self.data.push((request.region, Arc::clone(source)));
                let text = self.flow.string(&without_holes(source.text()));
                host::parse_json(&mut self.flow, text)
            }
            (Ok(source), Ok(url)) if source.name.ends_with(".css") => {
                self.imported_sheets.push((request.region, url));
                self.flow.of(kind::FOREIGN)
            }
            _ => {
                self.import_module(request, &source);
                return;
            }
        };
        self.export_default(request, default);
    }

    fn export_default(&mut self, request: Request, value: Cell) {
        let namespace = self.flow.within(request.region, request.cause, |flow| {
            flow.record(&[("default", value), ("$", value), ("jQuery", value)])
        });
        self.flow.flow(namespace, request.result);
    }

    fn import_module(
        &mut self,
        request: Request,
        source: &Result<Arc<Source>, Unreadable>,
    ) -> bool {
        let place = self.place(request.cause);
        let (entry, _, is_new) = self.enter(source, |_| Goal::Module, || place);
        self.activate(request, &entry);
        let imported = match entry {
            Entry::Runs { script, .. } => {
                self.flow.flow(self.flow.exports(script), request.result);
                Some(Ok(script))
            }
            Entry::Absent(_) => {
                let jquery = self.flow.of(kind::JQUERY_FUNCTION);
                self.export_default(request, jquery);
                None
            }
            other => {
                self.flow.raise(request.result, kind::FOREIGN);
                if let Entry::Hole(hole) = other { Some(Err(hole)) } else { None }
            }
        };
        if let (RequestKind::StaticImport, Cause::Script { script, .. }) =
            (request.kind, request.cause)
        {
            self.scripts[script as usize].imports.extend(imported);
        }
        is_new
    }

    /// Runs code that a script has made, which may have holes.
    pub fn evaluate(&mut self, request: Request, code: &str) {
        if let Some((_, value, _)) = self.make(request, code, Goal::Classic) {
            self.flow.flow(value, request.result);
        }
    }

    fn make(&mut self, request: Request, code: &str, goal: Goal) -> Option<(ScriptId, Cell, bool)> {
        let (text, may_be_code) = embedded::without_bare_holes(code);
        let text = Arc::from(text);
        let library = &self.reader.library;
        let program =
            library.program(&text, goal).or_else(|_| library.program(&text, Goal::Module)).ok();
        let program =
            program.filter(|_| self.scripts.len() < MAX_MADE_SCRIPTS || goal == Goal::Handler);
        // Exact text that does not parse only throws.
        if may_be_code
            || program.is_none() && (has_holes(code) || self.scripts.len() >= MAX_MADE_SCRIPTS)
        {
            self.run_unknown_code(request);
        }
        let started = self.start(program?, &text, Origin::Made(request.cause));
        self.follows(self.scripts[started.0 as usize].region, request.region);
        Some(started)
    }

    /// Code that is not known may do anything, with its own words and all that it can reach.
    pub fn run_unknown_code(&mut self, request: Request) {
        self.unknown_code = Some(request);
        self.assume(request, Guess::UnknownCode);
        self.flow.within(request.region, request.cause, |flow| {
            let (window, unknown, any) = (
                flow.of(kind::WINDOW),
                flow.of(kind::UNKNOWN),
                flow.with_nodes(kind::NODE, NodeTerm::Any),
            );
            flow.set(window, embedded::UNKNOWN_VALUE, unknown);
            let reached = [request.subject, window, flow.globals(), any];
            flow.call_unknown(Cell::EMPTY, &reached.into());
            flow.raise(request.result, kind::UNKNOWN);
            // It can read the document too.
            let contents = flow.get(any, "outerHTML");
            flow.escape(contents);
            let any = flow.nodes(any, kind::NODE);
            flow.effect(Effect::Anything(any, Text::ESCAPED));
        });
    }

    /// Runs the code in markup that `request.region` inserts.
    pub fn run_embedded(&mut self, request: Request, code: Embedded) {
        match code {
            Embedded::Inline(code) => self.evaluate(request, &code),
            Embedded::Linked(url) => {
                self.answer(Request { kind: RequestKind::Script, ..request }, &url)
            }
            Embedded::Directive(value) => {
                let script = self.enter_directive(&embedded::without_bare_holes(&value).0);
                script.into_iter().for_each(|script| {
                    self.follows(self.scripts[script as usize].region, request.region)
                });
            }
            Embedded::Handler { code, selector } => {
                let Some((script, handler, _)) = self.make(request, &code, Goal::Handler) else {
                    return;
                };
                let (any, selector) = (
                    self.flow.with_nodes(kind::NODE, NodeTerm::Any),
                    self.flow.string(&without_holes(&selector)),
                );
                let filter = Filter::Selector(self.flow.text(selector));
                let carriers =
                    NodeTerm::Select(self.flow.nodes(any, kind::NODE), Axis::Same, filter);
                self.attach(script, handler, carriers);
            }
        }
    }

    fn source_of(&self, mut cause: Cause) -> Option<&Arc<Source>> {
        loop {
            let Cause::Script { script, .. } = cause else { return None };
            match &self.scripts[script as usize].origin {
                Origin::Source(source) => return Some(source),
                Origin::Made(outer) => cause = *outer,
            }
        }
    }

    fn place(&self, cause: Cause) -> Place {
        match (cause, self.source_of(cause)) {
            (Cause::Script { offset, .. }, Some(source)) => {
                Place { file: source.name.clone(), position: source.position(offset as usize) }
            }
            _ => nowhere(),
        }
    }
}

/// The place of a hole that only becomes an assumption.
fn nowhere() -> Place {
    Place { file: String::new(), position: Position::START }
}
