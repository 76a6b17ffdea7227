//! The markers for the summary's sets of nodes.

use super::markup::Reading;
use super::selection::{along, search};
use super::state::{Evaluation, Likeness, Standing};
use crate::model::{Direction, GuardId};
use crate::web::dom::{Atom, Cause, Change, MarkerId, Node, NodeKind};
use crate::web::html::Namespace;
use crate::web::script::summary::{
    Context, Filter, Guess, NodeSource, NodeTerm, Nodes, Placed, Text,
};
use crate::web::text::{TextId, has_holes};

/// An element with more possible tags than this is one node that may have any of them.
const MAX_TAGS: usize = 24;

fn likeness(term: NodeTerm, text: TextId, from: MarkerId) -> Option<Likeness> {
    Some(match term {
        NodeTerm::Element(_, namespace) => Likeness::Element(text, namespace),
        NodeTerm::Fragment => Likeness::Fragment,
        NodeTerm::TextNode(..) => Likeness::Text(text),
        NodeTerm::Parsed(_, Context::Inside(_)) => Likeness::ParsedInside(text, from),
        NodeTerm::Parsed(_, context) => Likeness::Parsed(text, context),
        NodeTerm::Clones(_) => Likeness::Clones(from),
        _ => return None,
    })
}

impl Evaluation<'_> {
    /// The set's marker, which gets its nodes as the terms behind it are applied.
    pub(super) fn marker(&mut self, nodes: Nodes) -> MarkerId {
        if let Some(&known) = self.sets.get(&nodes) {
            return known;
        }
        let summary = &self.site.summary;
        let sources = &*summary.node_sets[nodes.0 as usize];
        let is_any = |source: &NodeSource| match *source {
            NodeSource::Term(term) => {
                matches!(summary.node_terms[term as usize], Placed { what: NodeTerm::Any, region, .. } if self.liveness.is_live(region))
            }
            ref other => *other == NodeSource::Any,
        };
        let marker = match sources {
            [] => MarkerId::NOTHING,
            _ if sources.iter().any(is_any) => self.any(),
            &[NodeSource::Term(term)] => self.term_marker(term),
            _ if let Some(&known) = self.unions.get(sources) => known,
            _ => {
                let cause = sources.iter().find_map(|it| {
                    if let NodeSource::Term(term) = it {
                        Some(summary.node_terms[*term as usize].cause)
                    } else {
                        None
                    }
                });
                let union = self.dom.new_marker(cause.unwrap_or(Cause::Browser { line: 1 }));
                self.sets.insert(nodes, union);
                self.unions.insert(sources, union);
                for source in sources {
                    let part = match *source {
                        NodeSource::Term(term) => self.term_marker(term),
                        NodeSource::Set(other) => self.marker(other),
                        NodeSource::Any => self.any(),
                    };
                    self.dom.include(union, part);
                }
                union
            }
        };
        self.sets.insert(nodes, marker);
        marker
    }

    /// Any node, which may be one that a script makes and no other set has.
    fn any(&mut self) -> MarkerId {
        for &term in std::mem::take(&mut self.makers) {
            self.term_marker(term);
        }
        MarkerId::ANY
    }

    pub(super) fn term_marker(&mut self, term: u32) -> MarkerId {
        let placed = &self.site.summary.node_terms[term as usize];
        if placed.what == NodeTerm::Document && self.liveness.is_live(placed.region) {
            return MarkerId::DOCUMENT;
        }
        *self.terms.entry(term).or_insert_with(|| {
            self.standing_terms.push(Standing { position: term, applied_at: None });
            self.dom.new_marker(placed.cause)
        })
    }

    /// The set's text, with its bags filled as far as the document is known.
    pub(super) fn text(&mut self, set: Text) -> TextId {
        let (filled, text) =
            (self.strings.leaves.len(), self.strings.text(&mut self.dom.texts, set));
        if self.strings.leaves.len() > filled {
            self.fill_leaves_from(filled);
        }
        text
    }

    pub(super) fn apply_terms(&mut self) {
        let mut next = 0;
        while let Some(&Standing { position, applied_at }) = self.standing_terms.get(next) {
            let Placed { what, region, cause } = self.site.summary.node_terms[position as usize];
            if applied_at != Some(usize::MAX) && self.liveness.is_live(region) {
                self.standing_terms[next].applied_at =
                    self.apply_term(self.terms[&position], what, cause, applied_at);
            }
            next += 1;
        }
    }

    fn count(&self, marker: MarkerId) -> usize {
        self.dom.extent(marker).count_ones(..)
    }

    /// Returns the size of the term's inputs, or the greatest size if they cannot grow.
    fn apply_term(
        &mut self,
        marker: MarkerId,
        term: NodeTerm,
        cause: Cause,
        applied_at: Option<usize>,
    ) -> Option<usize> {
        const FINAL: Option<usize> = Some(usize::MAX);
        let (nodes, text) = term.inputs();
        let from = nodes.map_or(MarkerId::NOTHING, |it| self.marker(it));
        let text = text.map_or(TextId::EMPTY, |it| self.text(it));
        let size = Some(
            self.dom.texts.size_under(text)
                + if matches!(term, NodeTerm::Select(..)) { 0 } else { self.count(from) },
        );
        if size == applied_at
            && !matches!(
                term,
                NodeTerm::WithClones(_)
                    | NodeTerm::Clones(_)
                    | NodeTerm::Parsed(..)
                    | NodeTerm::Innermost(_)
            )
        {
            return size;
        }
        if self.dom.is_shapeless()
            && let Some(likeness) = likeness(term, text, from)
        {
            // Little is gained then by telling apart the places that make the same nodes.
            let first = *self.alike.entry(likeness).or_insert(marker);
            if first != marker {
                self.dom.include(marker, first);
                return FINAL;
            }
        }
        if matches!(term, NodeTerm::Any | NodeTerm::Carriers(_)) {
            self.any();
        }
        let dom = &mut self.dom;
        match term {
            NodeTerm::Any => dom.include(marker, MarkerId::ANY),
            NodeTerm::Document => dom.include(marker, MarkerId::DOCUMENT),
            NodeTerm::Same(_) => dom.include(marker, from),
            NodeTerm::Select(_, axis, filter) => {
                let guard = match filter {
                    Filter::None => along(dom, from, axis, GuardId::TRUE),
                    Filter::Tags(tags) => {
                        let tags: Vec<GuardId> =
                            tags.iter().map(|tag| dom.named_guard(Atom::Tag, tag)).collect();
                        let any = dom.guards().or(tags);
                        along(dom, from, axis, any)
                    }
                    Filter::Within(other) => {
                        let other = self.marker(other);
                        let other = self.dom.marked(other);
                        along(&mut self.dom, from, axis, other)
                    }
                    _ => search(dom, from, axis, filter, text),
                };
                self.dom.define(marker, guard);
                return if self.dom.texts.is_exact(text) { FINAL } else { size };
            }
            NodeTerm::Carriers(script) => match self.carriers.get(&script) {
                Some(carriers) => carriers.iter().for_each(|&node| dom.seed(marker, node)),
                // The handler has come with another page's content.
                None => dom.include(marker, MarkerId::ANY),
            },
            NodeTerm::Fragment => dom.create(marker, Node::new(NodeKind::Fragment)),
            NodeTerm::TextNode(Some(_), _)
                if dom.extent(from).is_clear() && !dom.is_shapeless() =>
            {
                return size;
            }
            NodeTerm::TextNode(parents, _) => {
                dom.create(marker, Node { text, ..Node::new(NodeKind::Text) });
                parents.into_iter().for_each(|_| dom.change(Change::Insert(from, marker), cause));
            }
            NodeTerm::Element(_, namespace) => {
                self.create_elements(marker, text, namespace, cause);
                return size;
            }
            NodeTerm::Parsed(_, context) => {
                let readings = match context {
                    Context::Inside(_) => Reading::inside(dom, from),
                    Context::Anywhere => vec![Reading::ANYWHERE],
                    Context::JQuery => vec![Reading::JQuery],
                    Context::JQueryCall => vec![Reading::JQueryCall],
                    Context::Document => vec![Reading::Document],
                };
                let outside = (context != Context::JQueryCall).then_some(Guess::OutsideMarkup);
                self.written.entry((text, outside)).or_insert(cause);
                readings
                    .into_iter()
                    .for_each(|reading| self.markup.build(dom, marker, text, reading, cause));
                return size;
            }
            NodeTerm::Clones(_) => {
                dom.copy(from, marker);
                return size;
            }
            NodeTerm::WithClones(_) => {
                dom.include(marker, from);
                let clones: Vec<_> = dom.affected(from).difference(dom.extent(from)).collect();
                clones.into_iter().for_each(|clone| dom.seed(marker, clone));
                return size;
            }
            NodeTerm::Innermost(_) => {
                let tops = dom.extent(from).clone();
                let all = &dom.beyond(Direction::Down, &tops) | &tops;
                let leaves: Vec<_> = all
                    .ones()
                    .filter(|&it| dom.nodes[it].is_element())
                    // jQuery 1 also stops where text comes before the first element.
                    .filter(|&it| dom.may_be_childless(it) || dom.nodes[it].text != TextId::EMPTY)
                    .collect();
                leaves.into_iter().for_each(|leaf| dom.seed(marker, leaf));
                return size;
            }
            NodeTerm::Content(_) => {
                let contents: Vec<_> =
                    dom.extent(from).ones().filter_map(|it| dom.nodes[it].content).collect();
                contents.into_iter().for_each(|content| dom.seed(marker, content));
                return size;
            }
        }
        FINAL
    }

    fn create_elements(
        &mut self,
        marker: MarkerId,
        tags: TextId,
        namespace: Namespace,
        cause: Cause,
    ) {
        self.written.entry((tags, None)).or_insert(cause);
        let dom = &mut self.dom;
        for name in dom
            .texts
            .expand(&dom.texts[tags], MAX_TAGS, |_| false)
            .unwrap_or_else(|| vec![dom.texts[tags].into()])
        {
            let name = name.to_ascii_lowercase();
            // Old scripts give a start tag, and `createElementNS` may give a prefix.
            let bare = name
                .trim_start_matches('<')
                .split([' ', '>'])
                .next()
                .and_then(|it| it.rsplit(':').next());
            let tag = dom.texts.intern(bare.unwrap_or_default());
            if tag != TextId::EMPTY
                && !dom.extent(marker).ones().any(|node| dom.nodes[node].tag == tag)
            {
                let is_vague = has_holes(&name);
                let mut make = || {
                    let content = (is_vague || name == "template")
                        .then(|| dom.add_node(Node::new(NodeKind::Fragment)));
                    dom.add_node(Node { content, ..Node::element(tag, namespace) })
                };
                let node = if is_vague {
                    *self.vague_elements.entry((tag, namespace)).or_insert_with(make)
                } else {
                    make()
                };
                dom.seed(marker, node);
            }
        }
    }
}
