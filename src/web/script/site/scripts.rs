//! The result of analysing a site's scripts, which all its pages share.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::web::dom::Cause;
use crate::web::page::Source;
use crate::web::script::findings::Hole;
use crate::web::script::summary::{Guess, Region, ScriptId, Summary};
use crate::web::text::Vocabulary;

#[derive(Clone)]
pub enum Origin {
    Source(Arc<Source>),
    /// It is made from a string here.
    Made(Cause),
}

pub struct Script {
    pub origin: Origin,
    pub region: Region,
    /// What it imports before it can run: another script, or one that cannot be read.
    pub imports: Vec<Result<ScriptId, Hole>>,
}

/// How one of a page's scripts takes part.
pub enum Entry {
    Runs {
        script: ScriptId,
        is_needed: bool,
    },
    Hole(Hole),
    /// It is left out, and makes this region live instead.
    Assumed(Guess, Region),
    /// It has a model, or is no code that a browser would run.
    Absent(Region),
}

/// What a request for a URL that is only partly known may get.
pub enum Fetched {
    Files(Vec<Arc<Source>>),
    /// So many files that their strings are among the escaped ones.
    Escaped,
}

pub struct SiteScripts {
    pub summary: Summary,
    pub scripts: Vec<Script>,
    /// For each page, an entry for each of its scripts.
    pub entries: Vec<Vec<Entry>>,
    /// For each page, the code in its directives.
    pub directives: Vec<Vec<ScriptId>>,
    /// For each page, those whose documents its scripts may reach, or the other way round.
    pub relatives: Vec<Vec<usize>>,
    /// By the position of the term.
    pub responses: FxHashMap<u32, Fetched>,
    /// Every file that a script may fetch, with the region that does so.
    pub fetched: Vec<(Region, Arc<Source>)>,
    /// The regions that may bring another page into the document, each with that page.
    pub swaps: Vec<(Region, usize)>,
    /// The stylesheets that modules import.
    pub imported_sheets: Vec<(Region, url::Url)>,
    /// The stylesheets that the escaped strings name.
    pub escaped_sheets: Vec<String>,
    /// Some of the escaped strings are read from the document.
    pub escapes_document: bool,
    pub vocabulary: Arc<Vocabulary>,
}
