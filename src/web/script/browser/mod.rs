//! The DOM and the rest of the browser, as effects on a [`Dom`](crate::web::dom::Dom).

mod attributes;
mod content;
mod events;
mod host;
mod loose;
mod markers;
mod markup;
mod methods;
mod properties;
mod queries;
mod stores;
mod tags;
mod tree;
mod unroll;

use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::flow::{CellId, ObjectId, Site, TaskId};
use crate::model::GuardId;
use crate::web::css::selector::Selector;
use crate::web::dom::{Cause, MarkerId, NodeId};
use crate::web::text::{BagId, TextId};
pub use attributes::camel_case;
pub use queries::Axis;
pub use tags::expand_self_closing;
pub use tree::Spot;

/// An instruction, its task if that has nodes of its own, and whether the nodes are in order.
type Parse = (u64, Option<TaskId>, bool);

/// What the models of the browser keep for one page.
#[derive(Default)]
pub struct PageState {
    markers: FxHashMap<Site, MarkerId>,
    /// The cell that is woken when each marker grows.
    marker_signals: FxHashMap<MarkerId, CellId>,
    nodes: FxHashMap<Site, NodeId>,
    /// The nodes parsed from each piece of markup.
    fragments: FxHashMap<(Parse, TextId, &'static str), std::ops::Range<NodeId>>,
    /// The size of its bags when each text was last made into nodes.
    markup_sizes: FxHashMap<(Site, TextId), usize>,
    selectors: FxHashMap<TextId, Rc<Vec<Option<Selector>>>>,
    /// The `id` and `name` values of the page's own elements.
    element_names: Option<FxHashMap<TextId, MarkerId>>,
    vocabulary: Option<BagId>,
    /// The pieces of markup given to `document.write`.
    written: Option<BagId>,
    /// The searches that scripts make by a selector.
    pub queries: IndexMap<(Cause, TextId), Vec<GuardId>, FxBuildHasher>,
    pub assumptions: IndexSet<(Cause, &'static str), FxBuildHasher>,
    /// The holes that stand for `x.className` while it is assigned, each with its activation.
    pub own_classes: FxHashMap<TextId, u32>,
    /// For each jQuery object, an object whose slots hold what `end()` gives and what else it wraps.
    pub query_states: FxHashMap<MarkerId, ObjectId>,
    /// Each text with the vocabulary of a script beside it.
    with_vocabulary: FxHashMap<(TextId, u32), BagId>,
    pub escaped_texts: Option<BagId>,
    pub regexes: FxHashMap<(TextId, TextId), Option<Rc<regress::Regex>>>,
    pub reads_last_match: bool,
}
