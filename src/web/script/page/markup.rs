//! The nodes that a string of markup can make, from exact down to "anything its words can spell".

use rustc_hash::{FxHashMap, FxHashSet};

use super::tags::{self, Stand, may_bring};
use super::unroll::unroll;
use crate::budget::Budget;
use crate::model::{Direction, Modality};
use crate::web::dom::{Attribute, Cause, Change, Dom, MarkerId, Node, NodeId, NodeKind, NodeSet};
use crate::web::html::{Element, Markup, MarkupError, Namespace, parse_document, parse_fragment};
use crate::web::text::{BagId, BagKind, Grammar, Hole, TextId, has_holes, holes, without_holes};

/// Markup with more choices than this is unrolled, not parsed once for each.
const MAX_CHOICES: usize = 48;

/// Markup that is put together from more pieces than this keeps only its words.
const MAX_PIECES: usize = 400;
const MAX_PIECES_BESIDE_ESCAPED: usize = 40;
/// So does markup that keeps growing.
const MAX_BUILDS: usize = 6;

/// The parents inside which the parser reads markup differently from a `div`.
const CONTEXTS: [&str; 9] =
    ["table", "tbody", "tr", "colgroup", "select", "html", "svg", "math", "template"];

/// An element that stands in for markup read from other elements, and may be anywhere.
const PLACEHOLDER: &str = "template";

/// How the parser reads a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reading {
    Inside(&'static str),
    JQuery,
    /// As jQuery does, but a string without a tag makes nothing.
    JQueryCall,
    Document,
}

impl Reading {
    pub const ANYWHERE: Self = Self::Inside("template");

    /// The ways to read markup that goes inside the marker's nodes.
    pub fn inside(dom: &Dom, marker: MarkerId) -> Vec<Self> {
        let mut readings = Vec::new();
        for node in dom.extent(marker).ones() {
            let contexts: &[&str] = match (dom.nodes[node].namespace, dom.tag(node)) {
                (Namespace::Svg, "foreignobject" | "desc" | "title") => &["div"],
                (Namespace::Svg, _) => &["svg"],
                (Namespace::MathMl, _) => &["math"],
                (_, "thead" | "tfoot") => &["tbody"],
                (_, "optgroup") => &["select"],
                // `insertAdjacentHTML` reads it as if inside the body.
                (_, "html") => &["html", "div"],
                (_, tag) if has_holes(tag) => &["div", "table", "template"],
                (_, tag) => {
                    CONTEXTS.iter().find(|&&it| it == tag).map_or(&["div"], std::slice::from_ref)
                }
            };
            readings.extend(
                contexts
                    .iter()
                    .map(|&it| Self::Inside(it))
                    .filter(|it| !readings.contains(it))
                    .collect::<Vec<_>>(),
            );
        }
        readings
    }
}

/// One string of markup on its way into the marker of its top nodes.
#[derive(Clone, Copy)]
struct Job {
    tops: MarkerId,
    reading: Reading,
    cause: Cause,
}

/// Markup read from other elements that has been put somewhere.
struct Copies {
    job: Job,
    bag: BagId,
    parent: Option<NodeId>,
}

#[derive(Default)]
pub struct MarkupBuilder<'a> {
    /// What a server may send.
    fragments: &'a [String],
    markers: FxHashMap<(MarkerId, &'static str), MarkerId>,
    /// The size of each text when it was last built into a marker, and how often it has been.
    built_at: FxHashMap<(MarkerId, TextId, Reading), (usize, usize)>,
    parsed: FxHashSet<(MarkerId, TextId, Reading, bool)>,
    loose: FxHashSet<(MarkerId, TextId)>,
    tangles: FxHashMap<TextId, NodeId>,
    holders: FxHashMap<NodeId, MarkerId>,
    bags: FxHashMap<(MarkerId, bool), BagId>,
    markers_of_bags: FxHashMap<BagId, (MarkerId, bool)>,
    copies: Vec<Copies>,
    pub errors: Vec<(Cause, MarkupError)>,
}

impl<'a> MarkupBuilder<'a> {
    pub fn new(fragments: &'a [String]) -> Self {
        Self { fragments, ..Self::default() }
    }

    /// The marker that has this role beside another.
    pub fn marker(
        &mut self,
        dom: &mut Dom,
        role: (MarkerId, &'static str),
        cause: Cause,
    ) -> MarkerId {
        *self.markers.entry(role).or_insert_with(|| dom.new_marker(cause))
    }

    /// The bag for the markup inside the marker's nodes, or with `outer` of the nodes themselves.
    pub fn bag_for(&mut self, dom: &mut Dom, marker: MarkerId, outer: bool) -> BagId {
        let bag =
            *self.bags.entry((marker, outer)).or_insert_with(|| dom.texts.new_bag(BagKind::Markup));
        self.markers_of_bags.insert(bag, (marker, outer));
        bag
    }

    /// Gives `tops` to the top nodes of the markup.
    pub fn build(
        &mut self,
        dom: &mut Dom,
        tops: MarkerId,
        text: TextId,
        reading: Reading,
        cause: Cause,
    ) {
        let (job, size) = (Job { tops, reading, cause }, dom.texts.size_under(text));
        let (built_at, builds) = self.built_at.entry((tops, text, reading)).or_default();
        if *builds <= MAX_BUILDS && (std::mem::replace(built_at, size) != size || *builds == 0) {
            *builds += 1;
            // A tangle grows with its text, so it is built once.
            if *builds > MAX_BUILDS
                || size > MAX_PIECES_BESIDE_ESCAPED && dom.texts.reaches(text, Hole::Escaped)
            {
                *builds = MAX_BUILDS + 1;
                let has_tags = dom.texts[text].contains('<')
                    || holes(&dom.texts[text]).any(|it| may_bring(&dom.texts, it, &['<']));
                if has_tags {
                    self.add_fragments(dom, job, text);
                    self.add_tangle(dom, job, text);
                } else {
                    self.built_at.insert((tops, text, reading), (size, 1));
                    self.build_anew(dom, job, text);
                }
            } else {
                self.build_anew(dom, job, text);
            }
        }
        for at in 0..self.copies.len() {
            if self.copies[at].job.tops == tops {
                self.place_copies(dom, at);
            }
        }
    }

    fn build_anew(&mut self, dom: &mut Dom, job: Job, text: TextId) {
        let whole = dom.texts.get(text);
        if !has_holes(&whole) {
            return self.parse(dom, job, &whole, true);
        }
        self.add_fragments(dom, job, text);
        // Whatever goes inside `<html>`, the parser makes a head and a body.
        if matches!(job.reading, Reading::Inside("html") | Reading::Document) {
            self.parse(dom, job, "", false);
        }
        let texts = &*dom.texts;
        if let Some(copies) = copies_side_by_side(texts, &whole) {
            self.parse(dom, job, &copies, false);
            return self.add_text(dom, job, text);
        }
        let pieces: usize = texts
            .bags_under(&whole)
            .filter(|bag| bag.kind == BagKind::Choice)
            .map(|bag| bag.members.len())
            .sum();
        if pieces > MAX_PIECES && holes(&whole).any(|hole| may_bring(texts, hole, &['<'])) {
            return self.add_tangle(dom, job, text);
        }
        let choices =
            texts.expand(&whole, MAX_CHOICES, |it| is_parsable(texts, it)).map(|it| (it, true));
        match choices.or_else(|| unroll(texts, &whole).map(|it| (it, false))) {
            Some((strings, is_ordered)) if strings.iter().all(|it| is_parsable(texts, it)) => {
                strings.iter().for_each(|it| self.parse(dom, job, it, is_ordered));
            }
            _ => self.add_shuffled(dom, job, text),
        }
    }

    /// Lets outside data be any of the `--fragment` files, or in an open world anything.
    fn add_fragments(&mut self, dom: &mut Dom, job: Job, text: TextId) {
        if job.reading == Reading::JQueryCall || !dom.texts.reaches(text, Hole::Outside) {
            return;
        }
        if dom.texts.open_world {
            let outside = dom.texts.hole(Hole::Outside);
            return self.add_tangle(dom, job, outside);
        }
        let is_alone = !self.fragments.is_empty()
            && dom
                .texts
                .expand(&dom.texts[text], MAX_CHOICES, |_| false)
                .is_some_and(|all| all.iter().all(|it| !it.contains('<') || !has_holes(it)));
        for fragment in self.fragments.iter().map(|it| without_holes(it)) {
            if is_alone {
                self.parse(dom, job, &fragment, true);
                continue;
            }
            let [made, around] =
                ["fragments", "around"].map(|role| self.marker(dom, (job.tops, role), job.cause));
            for context in ["div", "table", "template"] {
                self.parse(
                    dom,
                    Job { tops: made, reading: Reading::Inside(context), ..job },
                    &fragment,
                    true,
                );
            }
            let inside = dom.toward(Modality::UP_STAR, job.tops);
            dom.define(around, inside);
            dom.change(Change::Insert(around, made), job.cause);
            dom.include(job.tops, made);
        }
    }

    fn add_text(&mut self, dom: &mut Dom, job: Job, text: TextId) {
        if !matches!(job.reading, Reading::JQueryCall | Reading::Document)
            && self.parsed.insert((job.tops, text, Reading::Inside(""), true))
        {
            dom.create(job.tops, Node { text, ..Node::new(NodeKind::Text) });
        }
    }

    fn parse(&mut self, dom: &mut Dom, job: Job, markup: &str, is_ordered: bool) {
        let text = dom.texts.intern(markup);
        if !self.parsed.insert((job.tops, text, job.reading, is_ordered)) {
            return;
        }
        if tags::has_outer_text(markup) {
            self.add_text(dom, job, text);
        }
        let marked = with_placeholders(&dom.texts, markup);
        let in_context = |markup: &str, context| {
            let namespace = [("svg", Namespace::Svg), ("math", Namespace::MathMl)]
                .iter()
                .find(|it| it.0 == context)
                .map_or(Namespace::Html, |it| it.1);
            parse_fragment(markup, context, namespace)
        };
        let readings = match job.reading {
            Reading::Document => {
                vec![parse_document(&marked, &Budget::default()), in_context(&marked, "template")]
            }
            Reading::Inside(context) if marked.contains('<') || context == "html" => {
                vec![in_context(&marked, context)]
            }
            Reading::JQuery | Reading::JQueryCall if marked.contains('<') => {
                let expanded = Some(tags::expand_self_closing(&marked)).filter(|it| *it != marked);
                [Some(marked), expanded]
                    .into_iter()
                    .flatten()
                    .map(|it| in_context(&it, "template"))
                    .collect()
            }
            _ => Vec::new(),
        };
        for reading in readings {
            match reading {
                Ok(parsed) => self.add_parsed(dom, job, parsed, is_ordered),
                Err(error) => self.errors.push((job.cause, error)),
            }
        }
    }

    fn add_parsed(&mut self, dom: &mut Dom, job: Job, mut parsed: Markup, is_ordered: bool) {
        let mut placeholders = Vec::new();
        for (index, element) in parsed.elements.iter_mut().enumerate() {
            element.optional |= !is_ordered;
            match element
                .attributes
                .first()
                .and_then(|it| it.name.chars().next())
                .and_then(Hole::of)
            {
                Some(Hole::Bag(bag))
                    if &*element.tag == PLACEHOLDER && self.markers_of_bags.contains_key(&bag) =>
                {
                    (element.tag, element.attributes, element.optional) =
                        ("".into(), Vec::new(), true);
                    placeholders.push((index, bag));
                }
                _ => widen_attributes(&mut dom.texts, element),
            }
        }
        let (first, tops) = (dom.add_markup(&parsed, None), self.tops_of(dom, job));
        for (index, bag) in placeholders {
            dom.nodes[first + index].kind = NodeKind::Text;
            self.copies.push(Copies { job, bag, parent: dom.nodes[first + index].parent });
        }
        for node in first..first + parsed.elements.len() {
            if dom.nodes[node].parent.is_none() && dom.nodes[node].is_element() {
                dom.seed(tops, node);
            }
        }
    }

    /// The marker for the top elements, which in a document are the children of its node.
    fn tops_of(&mut self, dom: &mut Dom, job: Job) -> MarkerId {
        if job.reading != Reading::Document {
            return job.tops;
        }
        let children = self.marker(dom, (job.tops, "children"), job.cause);
        if dom.extent(job.tops).is_clear() {
            dom.create(job.tops, Node::new(NodeKind::Fragment));
            dom.change(Change::Insert(job.tops, children), job.cause);
        }
        children
    }

    /// Puts copies where markup read from other elements stands.
    fn place_copies(&mut self, dom: &mut Dom, at: usize) {
        let Copies { job, bag, parent } = self.copies[at];
        let tops = self.tops_of(dom, job);
        let Some(&(source, outer)) = self.markers_of_bags.get(&bag) else { return };
        let [inner, holders] =
            ["inner", "templates"].map(|role| self.marker(dom, (source, role), job.cause));
        let contents: Vec<NodeId> =
            dom.extent(source).ones().filter_map(|it| dom.nodes[it].content).collect();
        contents.into_iter().for_each(|content| dom.seed(holders, content));
        for parents in [source, holders] {
            let guard = dom.toward(Modality::UP, parents);
            dom.define(inner, guard);
        }
        let key = self.marker(dom, (if outer { source } else { inner }, "copies"), job.cause);
        dom.copy(if outer { source } else { inner }, key);
        match parent {
            Some(parent) => {
                let holder =
                    *self.holders.entry(parent).or_insert_with(|| dom.new_marker(job.cause));
                dom.seed(holder, parent);
                dom.change(Change::Insert(holder, key), job.cause);
            }
            None => dom.include(tops, key),
        }
        let around: Vec<&str> = std::iter::successors(parent, |&it| dom.nodes[it].parent)
            .map(|it| dom.tag(it))
            .collect();
        let context = if let Reading::Inside(context) = job.reading { context } else { "template" };
        if !parses_back(dom, key, around.first().copied().unwrap_or(context), &around) {
            self.let_nest(dom, job);
        }
    }

    /// Lets the nodes and all inside them nest in any way, among the parser's implied elements.
    fn let_nest(&mut self, dom: &mut Dom, job: Job) {
        let tops = self.tops_of(dom, job);
        let members = &dom.beyond(Direction::Down, dom.extent(tops)) | dom.extent(tops);
        dom.texts.refresh();
        const IMPLIED: [(&str, &[&str]); 4] = [
            ("tbody", &["tr", "td", "th"]),
            ("tr", &["td", "th"]),
            ("colgroup", &["col"]),
            ("p", &["p"]),
        ];
        for (implied, by) in IMPLIED {
            let tag = dom.texts.intern(implied);
            if members.ones().any(|node| by.iter().any(|tag| dom.may_be_tag(node, tag)))
                && self.loose.insert((tops, tag))
            {
                dom.create(tops, Node::element(tag, Namespace::Html));
            }
        }
        let all = dom.toward(Modality::UP_STAR, tops);
        dom.define(tops, all);
        [Change::Insert(tops, tops), Change::Clear(tops)]
            .into_iter()
            .for_each(|it| dom.change(it, job.cause));
    }

    /// Keeps the elements of each whole piece, unless pieces may be cut inside their tags.
    fn add_shuffled(&mut self, dom: &mut Dom, job: Job, text: TextId) {
        let texts = &*dom.texts;
        let stays_text = |&(_, hole, stand): &(usize, char, Stand)| match (Hole::of(hole), stand) {
            (Some(hole), Stand::Quoted(quote)) => !may_bring(texts, hole, &[quote, '&']),
            (Some(hole), Stand::Tag) => hole == Hole::Number,
            _ => true,
        };
        let is_whole = |&part: &TextId| {
            let reading = tags::read(&texts[part]);
            !reading.is_cut && reading.holes.iter().all(stays_text)
        };
        let under = texts.holes_under(&texts[text]);
        let is_cut_up = |&hole: &Hole| {
            !matches!(hole, Hole::Bag(bag) if matches!(texts.bag(bag).kind, BagKind::Choice | BagKind::Markup))
                && may_bring(texts, hole, &['<'])
        };
        let choices = under.iter().filter_map(|&hole| {
            if let Hole::Bag(bag) = hole { Some(texts.bag(bag)) } else { None }
        });
        let parts: Vec<TextId> = choices
            .filter(|bag| bag.kind == BagKind::Choice)
            .flat_map(|bag| &bag.members)
            .copied()
            .chain([text])
            .collect();
        if under.iter().any(is_cut_up) || !parts.iter().all(is_whole) {
            return self.add_tangle(dom, job, text);
        }
        for part in parts.into_iter().map(|part| dom.texts.get(part)).collect::<Vec<_>>() {
            let readings = if job.reading == Reading::Document {
                vec![job.reading]
            } else {
                vec![job.reading, Reading::ANYWHERE]
            };
            readings
                .into_iter()
                .for_each(|reading| self.parse(dom, Job { reading, ..job }, &part, false));
        }
        self.let_nest(dom, job);
    }

    fn add_tangle(&mut self, dom: &mut Dom, job: Job, text: TextId) {
        let tops = self.tops_of(dom, job);
        self.add_loose(dom, tops, text);
        self.add_text(dom, job, text);
        self.let_nest(dom, job);
    }

    /// One node for every element that can be spelled from the words of the text.
    pub fn add_loose(&mut self, dom: &mut Dom, tops: MarkerId, text: TextId) {
        let text = dom.texts.pooled(text);
        let node = *self.tangles.entry(text).or_insert_with(|| {
            let words = if text == dom.texts.escaped() {
                text
            } else {
                dom.texts.wrap(BagKind::Words, text)
            };
            let attributes = vec![Attribute { name: words, value: words, certain: false }];
            dom.add_node(Node { attributes, text: words, ..Node::element(words, Namespace::Html) })
        });
        dom.seed(tops, node);
    }
}

/// Each hole for markup read from elements, if the text is only those and plain text, in any order
/// and number.
fn copies_side_by_side(texts: &Grammar, text: &str) -> Option<String> {
    let (mut copies, mut seen, mut open) = (String::new(), FxHashSet::default(), vec![text]);
    while let Some(text) = open.pop() {
        if text.contains('<') {
            return None;
        }
        for hole in holes(text).filter(|&hole| seen.insert(hole)) {
            match hole {
                Hole::Bag(bag) if texts.bag(bag).kind == BagKind::Markup => {
                    copies.push(hole.character())
                }
                Hole::Bag(bag) if texts.bag(bag).kind == BagKind::Choice => {
                    open.extend(texts.bag(bag).members.iter().map(|&it| &texts[it]))
                }
                _ if may_bring(texts, hole, &['<']) => return None,
                _ => {}
            }
        }
    }
    (!copies.is_empty() && seen.len() > 2).then_some(copies)
}

/// Whether no hole can change how the text around it parses.
fn is_parsable(texts: &Grammar, markup: &str) -> bool {
    tags::read(markup).holes.into_iter().all(|(at, character, stand)| {
        match (Hole::of(character), stand) {
            (Some(Hole::Bag(bag)), Stand::Content) if texts.bag(bag).kind == BagKind::Markup => {
                true
            }
            (Some(hole), Stand::Content) => !may_bring(texts, hole, &['<']),
            (Some(hole), Stand::Quoted(quote)) => !may_bring(texts, hole, &[quote, '&']),
            (Some(Hole::Number), Stand::Tag) => true,
            (Some(Hole::Outside), Stand::Tag) => !markup[..at].ends_with('<'),
            (Some(hole), Stand::Tag) => {
                markup[..at].ends_with(' ') && !may_bring(texts, hole, &['<', '>'])
            }
            (None, _) => true,
        }
    })
}

/// The markup with an element for each hole that stands for other elements.
fn with_placeholders(texts: &Grammar, markup: &str) -> String {
    let mut marked = markup.to_owned();
    for (at, character, stand) in tags::read(markup).holes.into_iter().rev() {
        if stand == Stand::Content
            && matches!(Hole::of(character), Some(Hole::Bag(bag)) if texts.bag(bag).kind == BagKind::Markup)
        {
            marked.replace_range(
                at..at + character.len_utf8(),
                &format!("<{PLACEHOLDER} {character}></{PLACEHOLDER}>"),
            );
        }
    }
    // A reference to a character that is not known may be any.
    let [number, outside] = [Hole::Number, Hole::Outside].map(Hole::character);
    let references = [format!("&#{number};"), format!("&#x{outside};")];
    references
        .iter()
        .filter(|_| markup.contains("&#"))
        .fold(marked, |marked, it| marked.replace(it, &outside.to_string()))
}

/// A hole among the attributes may be any attributes.
fn widen_attributes(texts: &mut Grammar, element: &mut Element) {
    for attribute in element.attributes.iter_mut().filter(|it| has_holes(&it.name)) {
        let own = texts.intern(&format!("{} {}", attribute.name, attribute.value));
        let words = texts.wrap(BagKind::Words, own);
        (attribute.name, attribute.value) = (texts[words].into(), texts[words].into());
    }
}

/// Whether the copies are sure to parse back into the shape that they had.
fn parses_back(dom: &Dom, copies: MarkerId, parent: &str, around: &[&str]) -> bool {
    let tops = dom.extent(copies);
    let all = &dom.beyond(Direction::Down, tops) | tops;
    let by_tag = |nodes: &NodeSet| {
        let mut groups: FxHashMap<&str, NodeSet> = FxHashMap::default();
        for node in nodes.ones().filter(|&it| dom.nodes[it].is_element()) {
            groups.entry(dom.tag(node)).or_default().grow_and_insert(node);
        }
        groups
    };
    let elements = |nodes: &NodeSet| by_tag(nodes).into_keys().collect::<Vec<_>>();
    // A row directly in a table gets a body around it.
    let stays = |parent: &str, child: &str| {
        tags::may_hold(parent, child) && (parent, child) != ("table", "tr") && !has_holes(child)
    };
    let is_sound_inside = by_tag(&all).into_iter().all(|(tag, own)| {
        let is_strict = !tags::may_enclose(tag, tag) || tag == "svg";
        elements(&dom.children_of(&own)).iter().all(|child| stays(tag, child))
            && (!is_strict
                || elements(&dom.beyond(Direction::Down, &own))
                    .iter()
                    .all(|it| tags::may_enclose(tag, it)))
    });
    is_sound_inside
        && elements(tops).iter().all(|child| parent == "template" || stays(parent, child))
        && around
            .iter()
            .all(|outer| elements(&all).iter().all(|inner| tags::may_enclose(outer, inner)))
}
