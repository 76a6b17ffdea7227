//! From solved constraints to a [`Summary`].
//!
//! Nodes and vague strings travel through the flow as mere kinds. Which ones a cell holds is found
//! here, by going back along the edges to the terms that they start from.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::kind::{self, Kinds};
use super::state::{Action, Flow};
use super::value::{Name, Value};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{
    Clause, Filter, Input, NodeSource, NodeTerm, Nodes, Region, Summary, Text, TextSource, TextTerm,
};

/// A set lists the sources of this many cells itself, and names other sets for the rest.
const MAX_FLATTENED: usize = 48;
const MAX_INLINED_EDGES: usize = 6;

/// Strings that come through more cells than this, or that are made of more terms, escape.
const MAX_TEXT_CELLS: usize = 300;
const MAX_TEXT_TERMS: usize = 100;
const MAX_TEXT_TERMS_BESIDE_SKETCHES: usize = 12;
const TEXTUAL: Kinds = kind::STRINGS | kind::DATA;

/// `wanted` are texts that are needed besides those of the effects.
pub fn summarise(flow: &Flow, wanted: &[Text]) -> Summary {
    let terms = &flow.terms;
    let mut summariser = Summariser {
        flow,
        edges: Edges::new(flow),
        node_cells: terms.node_sets.clone(),

        seen: FxHashSet::default(),
        seen_terms: [terms.nodes.len(), terms.texts.len()].map(FixedBitSet::with_capacity),
        open: wanted.iter().copied().map(Input::Text).collect(),
        escaped: Vec::new(),
        crowded: FxHashSet::default(),
        visited_by: vec![0; flow.solver.cell_count()],
        summary: Summary {
            effects: terms.effects.clone(),
            node_terms: terms.nodes.clone(),
            text_terms: terms.texts.clone(),
            ..Summary::default()
        },
    };
    summariser.open.extend(terms.effects.iter().flat_map(|effect| effect.what.inputs()));
    summariser.add_queries();
    let clauses = summariser.gate_clauses().chain(terms.clauses.iter().copied()).collect();
    summariser.resolve();
    let mut summary = summariser.summary;
    summary.region_count = terms.region_count as usize;
    summary.clauses = clauses;
    [summary.used_node_terms, summary.used_text_terms] = summariser.seen_terms;
    summary
}

/// The edges into each cell that carry strings or nodes, with the kinds that they carry.
struct Edges {
    starts: Vec<u32>,
    sources: Vec<(Cell, Kinds)>,
    /// The cells whose values escape.
    escaping: Vec<Cell>,
}

impl Edges {
    fn new(flow: &Flow) -> Self {
        let (mut all, mut escaping) = (Vec::new(), Vec::new());
        for (from, action) in flow.solver.actions() {
            let kinds = flow.kinds(from);
            let (to, carried) = match action {
                Action::Copy(to) => (to, kinds),
                Action::Stringify(to) => (to, kinds & TEXTUAL),
                Action::Only(to, wanted) => (to, kinds & wanted),
                Action::Filter(to, test) if kind::passing(test, kinds & kind::PROMISE) != 0 => {
                    (to, kinds)
                }
                Action::Filter(to, test) => (to, kind::passing(test, kinds) & !kind::EMPTY_STRING),
                Action::Expose(_) if kinds & TEXTUAL != 0 => {
                    escaping.push(from);
                    continue;
                }
                _ => continue,
            };
            if carried & (TEXTUAL | kind::VIEWS | kind::PRESENCE) != 0 {
                all.push((to, from, carried));
            }
        }
        let mut starts = vec![0_u32; flow.solver.cell_count() + 1];
        all.iter().for_each(|edge| starts[edge.0.index()] += 1);
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut sources = vec![(Cell::EMPTY, 0); all.len()];
        for (to, from, carried) in all {
            starts[to.index()] -= 1;
            sources[starts[to.index()] as usize] = (from, carried);
        }
        Self { starts, sources, escaping }
    }

    fn count(&self, cell: Cell) -> usize {
        (self.starts[cell.index() + 1] - self.starts[cell.index()]) as usize
    }

    fn sources(&self, cell: Cell, kinds: Kinds) -> impl Iterator<Item = Cell> {
        let own = &self.sources
            [self.starts[cell.index()] as usize..self.starts[cell.index() + 1] as usize];
        own.iter().filter(move |it| it.1 & kinds != 0).map(|it| it.0)
    }
}

struct Summariser<'f> {
    flow: &'f Flow,
    edges: Edges,
    node_cells: IndexSet<(Cell, Kinds), FxBuildHasher>,
    seen: FxHashSet<Input>,
    seen_terms: [FixedBitSet; 2],
    open: Vec<Input>,
    /// Cells whose strings are yet to be added to the escaped ones.
    escaped: Vec<Cell>,
    /// The cells whose strings come from too many others.
    crowded: FxHashSet<Cell>,
    /// For each cell, the last set of strings that was traced through it.
    visited_by: Vec<u32>,
    summary: Summary,
}

impl Summariser<'_> {
    fn nodes(&mut self, cell: Cell, kinds: Kinds) -> Nodes {
        let nodes = Nodes(self.node_cells.insert_full((cell, kinds)).0 as u32);
        self.open.push(Input::Nodes(nodes));
        nodes
    }

    fn gate_clauses(&mut self) -> std::vec::IntoIter<Clause> {
        let clauses = self.flow.terms.gates.iter().map(|gate| {
            let can_vanish =
                kind::passing(gate.test, self.flow.kinds(gate.cell)) & !kind::VANISHING == 0;
            let nodes = can_vanish.then(|| self.nodes(gate.cell, kind::VANISHING));
            Clause {
                region: gate.region,
                needs: [gate.parent, Region::ALWAYS, Region::ALWAYS],
                gate: nodes,
            }
        });
        clauses.collect::<Vec<_>>().into_iter()
    }

    /// A place that is given other things too is no dead code, so it is left out.
    fn add_queries(&mut self) {
        let flow = self.flow;
        let mut selectors: FxHashMap<_, Option<Name>> = FxHashMap::default();
        let cause = |term: u32| flow.terms.nodes[term as usize].cause;
        for &(term, cell) in &flow.terms.queries {
            let own = match *flow.values(cell) {
                [Value::String(name)] if flow.kinds(cell) & !kind::UNDEFINED == kind::STRING => {
                    Some(name)
                }
                _ => None,
            };
            let known = selectors.entry(cause(term)).or_insert(own);
            *known = own.filter(|_| *known == own);
        }
        for &(term, _) in &flow.terms.queries {
            if let Some(name) = selectors[&cause(term)].filter(|&it| !flow.names[it].contains('<'))
            {
                self.summary.queries.push((term, flow.spelling(name)));
                self.use_node_term(term);
            }
        }
    }

    fn use_node_term(&mut self, term: u32) {
        if !self.seen_terms[0].put(term as usize) {
            let own = self.flow.terms.nodes[term as usize].what;
            let (nodes, text) = own.inputs();
            let within = if let NodeTerm::Select(_, _, Filter::Within(other)) = own {
                Some(other)
            } else {
                None
            };
            self.open.extend(
                nodes.into_iter().chain(within).map(Input::Nodes).chain(text.map(Input::Text)),
            );
            if own == NodeTerm::Any {
                self.use_makers();
            }
        }
    }

    /// "Any node" includes all that scripts make, even those that no other set has.
    fn use_makers(&mut self) {
        if self.summary.makers.is_none() {
            let makers = (0..).zip(&self.flow.terms.nodes).filter(|it| it.1.what.makes_nodes());
            let makers: Vec<u32> = makers.map(|it| it.0).collect();
            self.summary.makers = Some(makers.clone());
            makers.into_iter().for_each(|term| self.use_node_term(term));
        }
    }

    fn use_text_term(&mut self, term: u32) {
        if self.seen_terms[1].put(term as usize) {
            return;
        }
        let own = &mut self.summary.text_terms[term as usize].what;
        self.open.extend(own.inputs());
        if let (TextTerm::Edit { edit, .. }, Some(&cells)) =
            (own, self.flow.terms.edit_arguments.get(&term))
        {
            edit.arguments = self.flow.ways(cells);
        }
    }

    fn resolve(&mut self) {
        let flow = self.flow;
        let members = flow.escaped.members.keys().filter(|_| flow.escaped.has_proxy);
        let mut names: IndexSet<Name, FxBuildHasher> =
            flow.escaped.names.iter().chain(members).copied().collect();
        let (mut terms, mut visited) =
            (Vec::new(), FixedBitSet::with_capacity(flow.solver.cell_count()));
        let (mut node_sets, mut text_sets) = (Vec::new(), Vec::new());
        self.escaped = std::mem::take(&mut self.edges.escaping);
        self.seen.insert(Input::Text(Text::ESCAPED));
        loop {
            if let Some(input) = self.open.pop() {
                match input {
                    _ if !self.seen.insert(input) => {}
                    Input::Nodes(nodes) => node_sets.push((nodes, self.node_sources(nodes))),
                    Input::Text(text) => text_sets.push((text, self.text_sources(text))),
                }
            } else if let Some(cell) = self.escaped.pop() {
                if !visited.put(cell.index()) {
                    names.extend(self.strings_in(cell));
                    terms.extend(
                        flow.terms
                            .text_origins
                            .get(&cell)
                            .inspect(|&&term| self.use_text_term(term)),
                    );
                    if flow.kinds(cell) & (kind::TEXT | kind::DATA) != 0 {
                        self.escaped.extend(self.edges.sources(cell, TEXTUAL));
                    }
                }
            } else {
                break;
            }
        }
        self.summary.node_sets.resize(self.node_cells.len(), Box::default());
        self.summary.text_sets.resize(flow.terms.text_sets.len(), Box::default());
        node_sets
            .into_iter()
            .for_each(|(nodes, sources)| self.summary.node_sets[nodes.0 as usize] = sources);
        let order: Vec<Text> = text_sets.iter().map(|it| it.0).collect();
        text_sets
            .into_iter()
            .for_each(|(text, sources)| self.summary.text_sets[text.0 as usize] = sources);
        let literals = names.into_iter().map(|name| TextSource::Literal(flow.spelling(name)));
        let mut escaped: Vec<TextSource> =
            literals.chain(terms.into_iter().map(TextSource::Term)).collect();
        let is_sketched = flow.frames.scripts.iter().any(|it| !it.is_followed);
        // Parts are found after the strings made of them, and the parts are the ones to let go.
        for text in order.into_iter().rev() {
            if is_intricate(&self.summary, text, is_sketched) {
                escaped.extend(std::mem::replace(
                    &mut self.summary.text_sets[text.0 as usize],
                    [TextSource::Escaped].into(),
                ));
            }
        }
        self.summary.text_sets[Text::ESCAPED.0 as usize] = escaped.into();
    }

    fn strings_in(&self, cell: Cell) -> impl Iterator<Item = Name> {
        let tokens = self.flow.values(cell).iter().filter_map(|value| match *value {
            Value::String(name) => Some(name),
            _ => None,
        });
        let is_full = self.flow.kinds(cell) & kind::TEXT != 0;
        let overflow = is_full.then(|| self.flow.terms.overflow.get(&cell)).flatten();
        tokens.chain(overflow.into_iter().flatten().copied())
    }

    fn node_sources(&mut self, nodes: Nodes) -> Box<[NodeSource]> {
        let flow = self.flow;
        let escaped = flow.escaped.kinds.map_or(0, |it| flow.kinds(it));
        let have_nodes_escaped =
            escaped & (kind::VIEWS | kind::WINDOW | kind::JQUERY_FUNCTION | kind::FOREIGN) != 0;
        let (mut cells, mut sources) = (vec![self.node_cells[nodes.0 as usize]], Vec::new());
        let mut next = 0;
        while let Some(&(cell, kinds)) = cells.get(next) {
            next += 1;
            if flow.kinds(cell) & kind::UNKNOWN != 0 && have_nodes_escaped {
                self.use_makers();
                return [NodeSource::Any].into();
            }
            // A cell where many meet is likely to be in many sets, so it is a set of its own.
            if next > MAX_FLATTENED || next > 1 && self.edges.count(cell) > MAX_INLINED_EDGES {
                sources.push(NodeSource::Set(self.nodes(cell, kinds)));
                continue;
            }
            let origin = flow.terms.node_origins.get(&cell).filter(|origin| origin.1 & kinds != 0);
            let same = origin.and_then(|&(term, _)| match flow.terms.nodes[term as usize].what {
                NodeTerm::Same(other) => Some(self.node_cells[other.0 as usize]),
                _ => {
                    sources.push(NodeSource::Term(term));
                    None
                }
            });
            for source in self.edges.sources(cell, kinds).map(|it| (it, kinds)).chain(same) {
                if !cells[..cells.len().min(MAX_FLATTENED)].contains(&source) {
                    cells.push(source);
                }
            }
        }
        sources.sort_unstable();
        sources.dedup();
        for source in &sources {
            if let &NodeSource::Term(term) = source {
                self.use_node_term(term);
            }
        }
        sources.into()
    }

    fn text_sources(&mut self, text: Text) -> Box<[TextSource]> {
        let flow = self.flow;
        let root = flow.terms.text_sets[text.0 as usize];
        let (mut cells, mut own, mut sources) = (vec![root], Vec::new(), Vec::new());
        sources.extend((flow.kinds(root) & kind::NUMBER != 0).then_some(TextSource::Number));
        let mut next = 0;
        while let Some(&cell) = cells.get(next) {
            next += 1;
            if cells.len() > MAX_TEXT_CELLS {
                self.crowded.insert(root);
                self.escaped.push(root);
                return [TextSource::Escaped].into();
            }
            if flow.kinds(cell) & kind::UNKNOWN != 0 || self.crowded.contains(&cell) {
                self.escaped.push(cell);
                sources.push(TextSource::Escaped);
                continue;
            }
            own.push(cell);
            if flow.kinds(cell) & (kind::TEXT | kind::DATA) != 0 {
                let is_new = |it: &Cell| {
                    std::mem::replace(&mut self.visited_by[it.index()], text.0) != text.0
                };
                cells.extend(self.edges.sources(cell, TEXTUAL).filter(is_new));
            }
        }
        for &term in own.iter().filter_map(|cell| flow.terms.text_origins.get(cell)) {
            self.use_text_term(term);
            sources.push(TextSource::Term(term));
        }
        let names: IndexSet<Name, FxBuildHasher> =
            own.into_iter().flat_map(|cell| self.strings_in(cell)).collect();
        sources.sort_unstable();
        sources.dedup();
        sources.extend(
            names.into_iter().map(|name| TextSource::Literal(Arc::clone(&flow.names[name]))),
        );
        sources.into()
    }
}

/// Beside sketched scripts, little is lost if the text and markup that are read escape, and all that is read from any node.
fn is_intricate(summary: &Summary, text: Text, is_sketched: bool) -> bool {
    let (mut open, mut seen) = (vec![text], FxHashSet::default());
    while let Some(text) = open.pop() {
        for source in &summary.text_sets[text.0 as usize] {
            if let &TextSource::Term(term) = source
                && seen.insert(term)
            {
                let term = &summary.text_terms[term as usize].what;
                if is_sketched && matches!(term, TextTerm::Markup { .. } | TextTerm::Content(_)) {
                    return true;
                }
                for input in term.inputs() {
                    match input {
                        Input::Text(text) => open.push(text),
                        Input::Nodes(nodes)
                            if is_sketched
                                && *summary.node_sets[nodes.0 as usize] == [NodeSource::Any] =>
                        {
                            return true;
                        }
                        Input::Nodes(_) => {}
                    }
                }
            }
        }
        if seen.len() > if is_sketched { MAX_TEXT_TERMS_BESIDE_SKETCHES } else { MAX_TEXT_TERMS } {
            return true;
        }
    }
    false
}
