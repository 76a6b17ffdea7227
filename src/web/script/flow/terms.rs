//! What the flow has recorded for the summary, still in terms of cells.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::kind::Kinds;
use super::value::Name;
use crate::web::script::code::ir::Test;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Clause, Effect, NodeTerm, Placed, Region, TextTerm};

/// A region that is live where its parent is, if the cell can pass the test there.
pub struct Gate {
    pub region: Region,
    pub parent: Region,
    pub cell: Cell,
    pub test: Test,
}

#[derive(Default)]
pub struct Terms {
    pub region_count: u32,
    pub clauses: Vec<Clause>,
    pub gates: Vec<Gate>,
    pub effects: Vec<Placed<Effect>>,
    pub nodes: Vec<Placed<NodeTerm>>,
    pub texts: Vec<Placed<TextTerm>>,
    /// The term that each cell starts from, and for nodes the kinds through which it shows them.
    pub node_origins: FxHashMap<Cell, (u32, Kinds)>,
    pub text_origins: FxHashMap<Cell, u32>,
    /// The cell behind each set of nodes, and the kinds that count.
    pub node_sets: IndexSet<(Cell, Kinds), FxBuildHasher>,
    pub text_sets: IndexSet<Cell, FxBuildHasher>,
    /// For each edit among the texts, its first two arguments.
    pub edit_arguments: FxHashMap<u32, [Cell; 2]>,
    /// The strings that a full cell had no room for, unless they are in one of its sources.
    pub overflow: FxHashMap<Cell, Vec<Name>>,
    /// Each search by selector, with the cell of that.
    pub queries: Vec<(u32, Cell)>,
}
