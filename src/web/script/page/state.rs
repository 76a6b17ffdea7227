//! The state of one page's evaluation.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::liveness::Liveness;
use super::markup::MarkupBuilder;
use super::places::Places;
use crate::web::dom::{Cause, Dom, MarkerId, NodeId};
use crate::web::html::Namespace;
use crate::web::page::{Loader, Page};
use crate::web::script::findings::Findings;
use crate::web::script::site::{Files, SiteScripts};
use crate::web::script::strings::Strings;
use crate::web::script::summary::{Context, Guess, NodeSource, Nodes, ScriptId};
use crate::web::text::{BagId, TextId};

/// A term or an effect that is applied again whenever what it reads has grown.
#[derive(Clone, Copy)]
pub(super) struct Standing {
    pub position: u32,
    /// The size of its inputs when it was last applied.
    pub applied_at: Option<usize>,
}

/// What the terms that make the same nodes have in common.
#[derive(PartialEq, Eq, Hash)]
pub(super) enum Likeness {
    Element(TextId, Namespace),
    Fragment,
    Text(TextId),
    Parsed(TextId, Context),
    ParsedInside(TextId, MarkerId),
    Clones(MarkerId),
}

pub struct Evaluation<'a> {
    pub(super) site: &'a SiteScripts,
    pub(super) loader: &'a Loader,
    pub(super) files: &'a Files<'a>,
    pub(super) pages: &'a [Page],
    pub(super) page: &'a Page,
    pub dom: Dom,
    pub(super) liveness: Liveness<'a>,
    pub(super) strings: Strings<'a>,
    pub(super) markup: MarkupBuilder<'a>,
    /// The marker of each set, of each list of sources, and of each term.
    pub(super) sets: FxHashMap<Nodes, MarkerId>,
    pub(super) unions: FxHashMap<&'a [NodeSource], MarkerId>,
    pub(super) terms: FxHashMap<u32, MarkerId>,
    /// The terms that make nodes, until they are needed.
    pub(super) makers: &'a [u32],
    /// One node serves for all the elements with the same partly known tag.
    pub(super) vague_elements: FxHashMap<(TextId, Namespace), NodeId>,
    pub(super) alike: FxHashMap<Likeness, MarkerId>,
    pub(super) standing_terms: Vec<Standing>,
    pub(super) standing_effects: Vec<Standing>,
    /// For each leaf of `strings`, the size of its inputs when it was last filled.
    pub(super) filled_at: Vec<Option<usize>>,
    /// The strings that escape on this page alone.
    pub(super) own_escaped: BagId,
    /// The elements of this page that carry each handler.
    pub(super) carriers: FxHashMap<ScriptId, Vec<usize>>,
    pub places: Places,
    /// The strings that become classes, ids, other attributes or markup, each with its first cause.
    pub(super) written: IndexMap<(TextId, Option<Guess>), Cause, FxBuildHasher>,
    pub(super) guesses: Vec<(Cause, Guess)>,
    pub(super) findings: Findings,
}
