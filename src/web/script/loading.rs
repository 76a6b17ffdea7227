//! The scripts of a page: those that it names, and those that scripts import, link or evaluate.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::ir::{Program, StringIndex};
use super::code::{Goal, is_jquery_url};
use super::findings::{Findings, Hole, HoleCause, Place};
use super::flow::{Flow, Kind, ObjectId, ScriptId};
use super::words::Words;
use crate::web::dom::{Cause, MarkerId, ROOT};
use crate::web::html::Position;
use crate::web::page::{Script, ScriptKind, Source, Unreadable};
use crate::web::text::{BagId, TextId};

/// The work that a script may take before its page is read by words alone. It grows with the
/// instructions of the script: quickly at first, and slowly once a failure would cost too much.
fn allowance(instructions: usize) -> usize {
    (1_100_000 + 150 * instructions).min(1_700_000 + 30 * instructions)
}

/// Once unrelated objects have been pooled, the flow seldom ends unless it ends soon. So work then
/// counts this many times.
const CROWDED_RATE: usize = 6;

pub struct Loaded {
    pub program: Arc<Program>,
    /// The page cannot do without it, so an import of its that fails is a hole.
    pub is_needed: bool,
    /// Its text, or the script that made it from a string.
    origin: Result<Arc<Source>, Cause>,
    texts: Vec<Option<TextId>>,
    /// For each function, how many activations it has.
    pub copies: Vec<u32>,
    /// For each function, whether it went to something that had no cause to call it.
    pub is_accounted_for: Vec<bool>,

    pub work: usize,
    allowance: usize,
    exports: Option<ObjectId>,
    /// The elements whose inline handler it is.
    pub carriers: MarkerId,
    pub vocabulary: Option<BagId>,
    pub unknown: Option<BagId>,
}

#[derive(Default)]
pub struct Scripts {
    loaded: Vec<Loaded>,
    /// By the addresses of the program and, for a module, of its source.
    ids: FxHashMap<(usize, usize), ScriptId>,
    /// Where the strings go, if the page is read by its words alone.
    pub words: Option<Words>,
    /// For a name, how many scripts have been searched for it, and whether one has it.
    mentions: FxHashMap<&'static str, (usize, bool)>,
    pub findings: Findings,
    /// The URLs, known only in part, by which scripts link stylesheets.
    pub vague_links: Vec<TextId>,

    /// By a built URL and its kind of file: the size of its bags, and the files that it then named.
    pub named_files: FxHashMap<(TextId, usize), (usize, Vec<url::Url>)>,
    /// Objects from different places in a script have been pooled.
    pub is_crowded: bool,
    pub has_ignored: bool,
    pub has_unread: bool,
    /// A script that was not recognised, or not read, may define `$`.
    pub may_include_jquery: bool,
}

impl std::ops::Index<ScriptId> for Scripts {
    type Output = Loaded;

    fn index(&self, script: ScriptId) -> &Loaded {
        &self.loaded[script as usize]
    }
}

impl std::ops::IndexMut<ScriptId> for Scripts {
    fn index_mut(&mut self, script: ScriptId) -> &mut Loaded {
        &mut self.loaded[script as usize]
    }
}

impl Scripts {
    pub fn get(&self, script: ScriptId) -> Option<&Loaded> {
        self.loaded.get(script as usize)
    }

    fn mention(&mut self, name: &'static str) -> bool {
        let (searched, found) = self.mentions.entry(name).or_default();
        *found |= self.loaded[*searched..]
            .iter()
            .any(|it| it.program.strings.iter().any(|own| own.contains(name)));
        *searched = self.loaded.len();
        *found
    }

    /// Whether some script has an assignment or a literal for a property of this name.
    pub fn may_store(&self, name: &str) -> bool {
        self.loaded.iter().any(|it| it.program.stored_names.contains(name))
    }

    /// Returns whether the script is still within its allowance.
    pub fn charge(&mut self, script: ScriptId, work: usize) -> bool {
        self.loaded.get_mut(script as usize).is_none_or(|own| {
            own.work += work * if self.is_crowded { CROWDED_RATE } else { 1 };
            own.work <= own.allowance
        })
    }

    pub fn into_origins(self) -> (Origins, Findings) {
        (Origins(self.loaded.into_iter().map(|it| it.origin).collect()), self.findings)
    }
}

/// Where the code of each script came from.
#[derive(Default)]
pub struct Origins(Vec<Result<Arc<Source>, Cause>>);

impl Origins {
    pub fn place(&self, page: &str, cause: Cause) -> Place {
        place_of(page, cause, |script| self.0.get(script as usize))
    }
}

fn place_of<'a>(
    page: &str,
    mut cause: Cause,
    origin: impl Fn(ScriptId) -> Option<&'a Result<Arc<Source>, Cause>>,
) -> Place {
    loop {
        let line = match cause {
            Cause::Browser { line } => line,
            Cause::Script { script, offset } => match origin(script) {
                Some(Ok(source)) => return place_in(source, offset),
                Some(&Err(outer)) if outer != cause => {
                    cause = outer;
                    continue;
                }
                _ => 1,
            },
        };
        return Place { file: page.into(), position: Position { line, column: 1 } };
    }
}

fn place_in(source: &Source, offset: u32) -> Place {
    Place { file: source.name.clone(), position: source.position(offset as usize) }
}

impl Flow<'_> {
    pub fn place(&self, cause: Cause) -> Place {
        place_of(&self.environment.page.name, cause, |script| {
            self.scripts.get(script).map(|it| &it.origin)
        })
    }

    pub fn script_text(&mut self, script: ScriptId, index: StringIndex) -> TextId {
        let own = &mut self.scripts[script];
        *own.texts[index as usize].get_or_insert_with(|| {
            self.dom.texts.shared_literal(&own.program.strings[index as usize])
        })
    }

    pub fn exports_of(&mut self, script: ScriptId) -> ObjectId {
        let exports =
            self.scripts[script].exports.unwrap_or_else(|| self.new_object(Kind::Plain, None));
        *self.scripts[script].exports.insert(exports)
    }

    /// Whether a script has this in a string or a name. Rare features are modelled only then.
    pub fn mentions(&mut self, name: &'static str) -> bool {
        self.watch(self.signals.scripts);
        self.scripts.mention(name)
    }

    pub fn has_unread_scripts(&mut self) -> bool {
        self.is_late() && self.scripts.has_unread
    }

    /// Notes an assumption about code that runs on the page and was not read.
    pub fn skip_script(&mut self, cause: Cause, message: &'static str) {
        self.page.assumptions.insert((cause, message));
        self.scripts.has_unread = true;
    }

    /// Notes that the present script makes markup past the limits.
    pub fn note_hole(&mut self, message: String) {
        let place = self.place(self.cause());
        self.scripts.findings.holes.push(Hole {
            script: place.file.clone(),
            place,
            cause: HoleCause::Invalid(message),
        });
    }

    pub fn run_page_scripts(&mut self) {
        self.environment.page.scripts.iter().for_each(|script| self.run_page_script(script));
        self.run_frames();
    }

    fn run_page_script(&mut self, script: &Script) {
        let cause =
            Cause::Browser { line: self.environment.page.markup.elements[script.element].line };
        let goal = match script.kind {
            ScriptKind::Module => Goal::Module,
            ScriptKind::Handler => Goal::Handler,
            _ => Goal::Classic,
        };
        let is_needed =
            !script.conditional && !matches!(script.kind, ScriptKind::Handler | ScriptKind::Link);
        let is_dormant_module = script.kind == ScriptKind::Dormant
            && script
                .source
                .as_ref()
                .is_ok_and(|it| self.environment.library.program(it.text(), goal).is_err());
        let loaded = self.load_source(
            script.source.clone(),
            if is_dormant_module { Goal::Module } else { goal },
            cause,
            is_needed,
        );
        if let Some(loaded) = loaded.filter(|_| goal == Goal::Handler) {
            self.dom.seed(self.scripts[loaded].carriers, ROOT + script.element);
        }
    }

    /// A script that `is_needed` and cannot be read is a hole; any other is an assumption.
    pub(super) fn load_source(
        &mut self,
        source: Result<Arc<Source>, Unreadable>,
        goal: Goal,
        cause: Cause,
        is_needed: bool,
    ) -> Option<ScriptId> {
        let name = source.as_ref().map_or_else(|it| &it.url, |it| &it.name).clone();
        let is_file = source.as_ref().map_or(true, |it| it.path.is_some());
        self.scripts.may_include_jquery |= is_file && is_jquery_url(&name);
        let is_ignored = self.environment.options.ignores(&name);
        if is_file && is_jquery_url(&name) && (source.is_err() || is_ignored) {
            self.install_jquery();
            return None;
        }
        let (place, cause_of_hole) = match source {
            _ if is_ignored && is_file => (None, None),
            Err(unreadable) => (Some(self.place(cause)), Some(HoleCause::Unreadable(unreadable))),
            Ok(source) => match self.environment.library.program(source.text(), goal) {
                Ok(program) => {
                    return Some(self.start_program(program, Ok(source), goal, is_needed));
                }
                Err(error) => (
                    Some(place_in(&source, error.offset())),
                    Some(HoleCause::Invalid(error.to_string())),
                ),
            },
        };
        match place.zip(cause_of_hole) {
            _ if is_ignored => {
                self.skip_script(cause, "this script is ignored, and is taken to change only the elements that it is given, with the names in the page's other files");
                (self.scripts.has_ignored, self.scripts.may_include_jquery) = (true, true);
            }
            Some((place, cause)) if is_needed => self.scripts.findings.holes.push(Hole { place, script: name, cause }),
            _ => self.skip_script(cause, "a script that is loaded here cannot be read, and is taken to change only the elements that it is given, with the names in the page's other files"),
        }
        None
    }

    pub(super) fn start_program(
        &mut self,
        program: Arc<Program>,
        origin: Result<Arc<Source>, Cause>,
        goal: Goal,
        is_needed: bool,
    ) -> ScriptId {
        let source = origin
            .as_ref()
            .ok()
            .filter(|_| goal == Goal::Module)
            .map_or(0, |it| Arc::as_ptr(it).addr());
        let (key, id) =
            ((Arc::as_ptr(&program).addr(), source), self.scripts.loaded.len() as ScriptId);
        if let Some(&known) = self.scripts.ids.get(&key) {
            return known;
        }
        self.scripts.ids.insert(key, id);
        self.scripts.findings.scripts.extend(origin.clone());
        let (functions, size) = (
            program.functions.len(),
            program.functions.iter().map(|it| it.code.len()).sum::<usize>(),
        );
        let carriers = if goal == Goal::Handler {
            self.dom.new_marker(Cause::Script { script: id, offset: 0 })
        } else {
            MarkerId::NOTHING
        };
        let allowance = allowance(size).saturating_mul(self.environment.options.effort);

        self.scripts.loaded.push(Loaded {
            texts: vec![None; program.strings.len()],
            program,
            is_needed,
            origin,
            copies: vec![0; functions],
            is_accounted_for: vec![false; functions],
            work: 0,
            allowance,
            exports: None,
            carriers,
            vocabulary: None,
            unknown: None,
        });

        self.wake(self.signals.scripts);
        if self.scripts.words.is_some() {
            self.collect_words(id)
        } else {
            self.start_script(id)
        }
        id
    }

    /// The source that holds the present instruction, unless a script evaluated it.
    pub(super) fn present_source(&self) -> Option<Arc<Source>> {
        self.scripts.get(self.here.script)?.origin.clone().ok()
    }
}
