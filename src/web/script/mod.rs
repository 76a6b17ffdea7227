//! Following a page's scripts to find all that they may do to its document.
//!
//! `code` lowers each script once. `flow` runs the value flow, calling on the models in `builtin`,
//! `browser` and `jquery`, which record their effects in the page's [`Dom`].

mod browser;
mod builtin;
mod code;
mod evaluation;
mod findings;
mod flow;
mod jquery;
mod library;
mod linking;
mod loading;
mod words;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::dom::{Cause, Dom};
use super::page::{Loader, Page};
use super::text::TextId;
use crate::budget::{Budget, Limit};
use crate::model::GuardId;
pub use findings::{Assumption, Findings, Hole, HoleCause, Place};
use flow::{Flow, Stop};
pub use library::{Library, Options};
pub use linking::may_name;

/// What the analysis of one page reads.
pub struct Environment<'a> {
    pub loader: &'a Loader,
    pub page: &'a Page,
    pub options: &'a Options,
    pub library: &'a Library,
    pub budget: &'a Budget,
}

/// What is kept of the value flow, to explain the document's effects.
#[derive(Default)]
pub struct Trace {
    pub origins: loading::Origins,
    /// Each search by an exact selector, with its guards.
    pub queries: IndexMap<(Cause, TextId), Vec<GuardId>, FxBuildHasher>,
    /// The URLs, known only in part, by which scripts link stylesheets.
    pub vague_links: Vec<TextId>,
}

/// Follows the scripts, or if that takes too much work, starts again with only their words.
fn solve<'a>(environment: &'a Environment<'a>) -> Result<Flow<'a>, Limit> {
    let Environment { page, options, budget, .. } = environment;
    let new_flow = || Flow::new(environment, Dom::new(&page.markup, options.open_world));
    budget.check()?;
    let mut overworked = None;
    if options.effort > 0 || page.scripts.is_empty() {
        let mut flow = new_flow();
        flow.run_page_scripts();
        let outcome = flow.solve();
        match outcome {
            Ok(()) => return Ok(flow),
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Overwork(cause)) => overworked = Some(flow.place(cause)),
        }
    }
    let mut flow = new_flow();
    flow.read_by_words(overworked);
    budget.check().map(|()| flow)
}

pub fn analyse(environment: &Environment) -> Result<(Dom, Trace, Findings), Limit> {
    let mut flow = solve(environment)?;
    let assumed = flow
        .page
        .assumptions
        .iter()
        .map(|&(cause, message)| Assumption { place: flow.place(cause), message: message.into() });
    // In an open world only code that was not read is still assumed about.
    let is_still_assumed = |it: &Assumption| {
        !(environment.options.open_world && it.message.starts_with("outside data"))
    };
    let assumed: Vec<_> = assumed.filter(is_still_assumed).collect();
    flow.scripts.findings.assumptions.extend(assumed);
    // A place that is given other things too is no dead code.
    let mut counts: FxHashMap<Cause, usize> = FxHashMap::default();
    flow.page.queries.keys().for_each(|&(cause, _)| *counts.entry(cause).or_default() += 1);
    flow.page
        .queries
        .retain(|(cause, text), _| counts[cause] == 1 && flow.dom.texts.is_exact(*text));
    let vague_links = std::mem::take(&mut flow.scripts.vague_links);
    let (origins, findings) = flow.scripts.into_origins();
    Ok((flow.dom, Trace { origins, queries: flow.page.queries, vague_links }, findings))
}
