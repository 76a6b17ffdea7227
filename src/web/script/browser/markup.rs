//! The nodes that a string of markup can make, from exact down to "anything its words can spell".

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::tags::{self, Stand};
use super::unroll::unroll;
use crate::model::Modality;
use crate::web::dom::{Change, MarkerId, Node, NodeId, NodeKind};
use crate::web::html::{Element, Namespace, parse_fragment};
use crate::web::script::flow::{Flow, Value, Values};
use crate::web::text::{BagId, BagKind, Hole, TextId, has_holes, holes, without_holes};

/// Markup with more choices than this is unrolled, not parsed once for each.
const MAX_CHOICES: usize = 48;

/// Markup that is put together from more pieces than this keeps only its words.
const MAX_PIECES: usize = 400;

/// The parents inside which the parser reads markup differently from a `div`.
const CONTEXTS: [&str; 9] =
    ["table", "tbody", "tr", "colgroup", "select", "html", "svg", "math", "template"];

/// An element that stands in for markup read from other elements, and may be anywhere.
const PLACEHOLDER: &str = "template";

impl Flow<'_> {
    /// How the parser reads markup that goes inside the marker's nodes.
    pub fn contexts_of(&mut self, marker: MarkerId) -> Vec<&'static str> {
        let mut contexts = Vec::new();
        for node in self.nodes(marker).ones() {
            let context = match (self.dom.nodes[node].namespace, self.dom.tag(node)) {
                (Namespace::Svg, "foreignobject" | "desc" | "title") => "div",
                (Namespace::Svg, _) => "svg",
                (Namespace::MathMl, _) => "math",
                (_, "thead" | "tfoot") => "tbody",
                (_, "optgroup") => "select",
                (_, tag) if has_holes(tag) => "*",
                (_, tag) => CONTEXTS.iter().find(|&&it| it == tag).map_or("div", |it| it),
            };
            let each =
                if context == "*" { &["div", "table", "template"][..] } else { &[context][..] };
            contexts.extend(each.iter().filter(|it| !contexts.contains(*it)).collect::<Vec<_>>());
        }
        contexts
    }

    /// The top nodes of the markup that the values may be.
    pub fn markup_of(&mut self, values: &Values, contexts: &[&'static str]) -> MarkerId {
        let texts = self.texts_of(values);
        texts.into_iter().fold(MarkerId::NOTHING, |_, text| self.markup_nodes(text, contexts))
    }

    /// The top nodes of the markup. A task has one marker for all its markup.
    pub fn markup_nodes(&mut self, text: TextId, contexts: &[&'static str]) -> MarkerId {
        let (tops, whole) = (self.marker("tops"), self.dom.texts.get(text));
        if !has_holes(&whole) {
            if !self.is_made_already(text, contexts) {
                self.parse_into(tops, &whole, contexts, true);
            }
            return tops;
        }
        self.watch(self.signals.document);

        if self.is_made_already(text, contexts) {
            return tops;
        }
        self.work(32 + whole.len() / 2);
        if self.dom.texts.may_hold_unescaped_outside_data(text) {
            self.assume("outside data may become markup here, and is taken to bring no elements but those of --fragment files");
            self.add_fragments(tops, text, contexts);
        }

        // Whatever goes inside `<html>`, the parser makes a head and a body.
        if contexts.contains(&"html") {
            self.parse_into(tops, "", &["html"], false);
        }
        if let Some(copies) = self.copies_side_by_side(&whole) {
            self.parse_into(tops, &copies, contexts, false);
            self.add_text_to(tops, text);
            return tops;
        }
        let texts = &self.dom.texts;
        let bags = texts.bags_under(&whole).into_iter().map(|bag| texts.bag(bag));
        if bags
            .filter(|bag| bag.kind == BagKind::Choice)
            .map(|bag| bag.members.len())
            .sum::<usize>()
            > MAX_PIECES
        {
            self.add_loose(tops, text, self.dom.texts.unescaped_parts_of(text));
            self.let_nest(tops, tops);
            return tops;
        }
        let choices = self.markup_choices(&whole).map(|it| (it, true));
        match choices.or_else(|| unroll(texts, &whole).map(|it| (it, false))) {
            Some((strings, is_ordered)) if strings.iter().all(|it| self.is_parsable(it)) => {
                strings.iter().for_each(|it| self.parse_into(tops, it, contexts, is_ordered));
            }
            _ => self.add_shuffled(tops, text),
        }
        tops
    }

    /// Each hole for markup read from elements, if the text is only those and plain text, in any
    /// order and number.
    fn copies_side_by_side(&self, text: &str) -> Option<String> {
        let texts = &self.dom.texts;
        let (mut copies, mut seen, mut open) = (String::new(), FxHashSet::default(), vec![text]);
        while let Some(text) = open.pop() {
            if text.contains('<') {
                return None;
            }
            for hole in holes(text) {
                let Hole::Bag(bag) = hole else { continue };
                match texts.bag(bag).kind {
                    _ if !seen.insert(bag) => {}
                    BagKind::Markup { .. } => copies.push(hole.character()),
                    BagKind::Choice => {
                        open.extend(texts.bag(bag).members.iter().map(|&it| &texts[it]))
                    }
                    _ if self.bag_holds(bag, &['<']) => return None,
                    _ => {}
                }
            }
        }
        (!copies.is_empty() && seen.len() > 1).then_some(copies)
    }

    /// Whether the task has made this markup before, and none of its bags has grown since.
    fn is_made_already(&mut self, text: TextId, contexts: &[&'static str]) -> bool {
        let texts = &self.dom.texts;
        let bags = texts.bags_under(&texts[text]).into_iter().map(|bag| texts.bag(bag));
        // Copies of other elements follow the document, not their bag.
        let size: Option<usize> = bags
            .map(|bag| (!matches!(bag.kind, BagKind::Markup { .. })).then_some(bag.members.len()))
            .sum();
        size.is_some_and(|size| {
            self.page.markup_sizes.insert((self.site(contexts), text), size) == Some(size)
        })
    }

    /// Writes out the choices that matter to the parser, unless there are too many.
    fn markup_choices(&self, markup: &str) -> Option<Vec<String>> {
        self.dom.texts.expand(markup, MAX_CHOICES, |it| self.is_parsable(it))
    }

    /// Lets outside data be any of the `--fragment` files, or in an open world anything.
    fn add_fragments(&mut self, tops: MarkerId, text: TextId, contexts: &[&'static str]) {
        if self.dom.texts.open_world {
            let outside = self.dom.texts.hole(Hole::Outside);
            self.case("open", |flow| flow.add_loose(tops, outside, vec![outside]));
            return self.let_nest(tops, tops);
        }
        let is_alone = self.dom.texts.only_hole(text) == Some(Hole::Outside);
        for fragment in &self.environment.options.fragments {
            let made = if is_alone { tops } else { self.marker("fragments") };
            self.parse_into(
                made,
                &without_holes(fragment),
                if is_alone { contexts } else { &["div", "table", "template"] },
                true,
            );
            if !is_alone {
                let around = self.derive_toward(Modality::UP_STAR, tops);
                self.change(Change::Insert(around, made));
                let guard = self.dom.marked(made);
                self.dom.define(tops, guard);
            }
        }
    }

    pub(super) fn bag_holds(&self, bag: BagId, characters: &[char]) -> bool {
        let texts = &self.dom.texts;
        let is_markup = |bag: &BagId| matches!(texts.bag(*bag).kind, BagKind::Markup { .. });
        is_markup(&bag) || characters.iter().any(|&it| texts.may_bring(bag, it))
    }

    /// Whether no hole can change how the text around it parses.
    fn is_parsable(&self, markup: &str) -> bool {
        tags::read(markup).holes.into_iter().all(|(at, character, stand)| {
            match (Hole::of(character), stand) {
                (Some(Hole::Bag(bag)), Stand::Content) => {
                    matches!(self.dom.texts.bag(bag).kind, BagKind::Markup { .. })
                        || !self.bag_holds(bag, &['<'])
                }
                (Some(Hole::Bag(bag)), Stand::Quoted(quote)) => !self.bag_holds(bag, &[quote]),
                (Some(Hole::Bag(bag)), Stand::Tag) => {
                    markup[..at].ends_with(' ') && !self.bag_holds(bag, &['<', '>'])
                }
                (Some(Hole::Outside), Stand::Tag) => !markup[..at].ends_with('<'),
                _ => true,
            }
        })
    }

    pub(super) fn parse_into(
        &mut self,
        tops: MarkerId,
        markup: &str,
        contexts: &[&'static str],
        is_ordered: bool,
    ) {
        for context in if contexts.is_empty() { &["div"] } else { contexts } {
            let mut is_tangled = false;
            let nodes = self.parse(markup, context, is_ordered);
            for node in nodes.clone() {
                let parent = self.dom.nodes[node].parent;
                if self.dom.nodes[node].kind == NodeKind::Text {
                    is_tangled |= !self.fill_placeholder(node, tops, context);
                } else if parent.is_none() && self.dom.nodes[node].is_element() {
                    self.dom.seed(tops, node);
                }
            }
            if is_tangled {
                self.let_nest(tops, tops);
            }
        }
        if tags::has_outer_text(markup) {
            let text = self.dom.texts.intern(markup);
            self.add_text_to(tops, text);
        }
    }

    pub(super) fn add_text_to(&mut self, tops: MarkerId, text: TextId) {
        let node = self.text_node(&Value::Text(text).into());
        let guard = self.dom.marked(node);
        self.dom.define(tops, guard);
    }

    fn parse(&mut self, markup: &str, context: &'static str, is_ordered: bool) -> Range<NodeId> {
        // The activations of an instruction share their nodes, unless there is just one to tell apart.
        let own = (markup.matches('<').count() <= 2).then_some(self.here.task);
        let key =
            ((self.instruction_number(), own, is_ordered), self.dom.texts.intern(markup), context);
        if let Some(nodes) = self.page.fragments.get(&key) {
            return nodes.clone();
        }
        self.work(64 + markup.len());
        let mut marked = markup.to_owned();
        for (at, character, stand) in tags::read(markup).holes.into_iter().rev() {
            let is_copy = matches!(Hole::of(character), Some(Hole::Bag(bag)) if matches!(self.dom.texts.bag(bag).kind, BagKind::Markup { .. }));
            if is_copy && stand == Stand::Content {
                marked.replace_range(
                    at..at + character.len_utf8(),
                    &format!("<{PLACEHOLDER} {character}></{PLACEHOLDER}>"),
                );
            }
        }
        // A reference to a character that is not known may be any.
        for start in ["&#", "&#x"].into_iter().filter(|_| markup.contains("&#")) {
            for hole in [Hole::Number, Hole::Idle] {
                marked = marked.replace(
                    &format!("{start}{};", hole.character()),
                    &Hole::Idle.character().to_string(),
                );
            }
        }
        let namespace = [("svg", Namespace::Svg), ("math", Namespace::MathMl)]
            .iter()
            .find(|it| it.0 == context)
            .map_or(Namespace::Html, |it| it.1);
        let mut parsed = match marked.contains('<') || context == "html" {
            true => parse_fragment(&marked, context, namespace).unwrap_or_else(|error| {
                self.note_hole(error.to_string());
                Default::default()
            }),
            false => Default::default(),
        };
        let mut placeholders = Vec::new();
        for (index, element) in parsed.elements.iter_mut().enumerate() {
            element.optional |= !is_ordered;
            if &*element.tag == PLACEHOLDER
                && element.attributes.first().is_some_and(|it| has_holes(&it.name))
            {
                element.text = element.attributes.remove(0).name.into();
                (element.tag, element.optional) = ("".into(), true);
                placeholders.push(index);
            }
            self.widen_attributes(element);
        }
        let first = self.dom.add_markup(&parsed, None);
        placeholders
            .into_iter()
            .for_each(|index| self.dom.nodes[first + index].kind = NodeKind::Text);
        let nodes = first..first + parsed.elements.len();
        self.page.fragments.insert(key, nodes.clone());
        self.follow_new_nodes(first..self.dom.nodes.len());
        nodes
    }

    /// A hole among the attributes may be any attribute, and outside data any word of the script.
    fn widen_attributes(&mut self, element: &mut Element) {
        for attribute in &mut element.attributes {
            if has_holes(&attribute.name) {
                let own = self.dom.texts.intern(&format!("{} {}", attribute.name, attribute.value));
                let own = self.with_vocabulary(own);
                let words = self.bag_of(own, BagKind::Words, [own]);
                (attribute.name, attribute.value) =
                    (self.dom.texts[words].into(), self.dom.texts[words].into());
            } else if has_holes(&attribute.value) && matches!(&*attribute.name, "class" | "id") {
                let value = self.dom.texts.intern(&attribute.value);
                let value = self.with_vocabulary(value);
                attribute.value = self.dom.texts[value].into();
            }
        }
    }

    /// Puts copies where markup read from other elements stands. Returns whether they are sure to
    /// parse back into the shape that they had.
    fn fill_placeholder(&mut self, placeholder: NodeId, tops: MarkerId, context: &str) -> bool {
        let Node { text, parent, .. } = self.dom.nodes[placeholder];
        let Some(Hole::Bag(bag)) = self.dom.texts.only_hole(text) else { return true };
        let copies = self.copies_in(bag);
        match parent {
            Some(parent) => {
                let holder = self.marker(("holder", parent));
                self.dom.seed(holder, parent);
                self.change(Change::Insert(holder, copies));
            }
            None => {
                let guard = self.dom.marked(copies);
                self.dom.define(tops, guard);
            }
        }
        let around: Vec<String> = std::iter::successors(parent, |&it| self.dom.nodes[it].parent)
            .map(|it| self.dom.tag(it).to_owned())
            .collect();
        let direct = around.first().map_or(context, String::as_str).to_owned();
        self.parses_back(copies, &direct, &around)
    }

    fn copies_in(&mut self, bag: BagId) -> MarkerId {
        let BagKind::Markup { marker, outer } = self.dom.texts.bag(bag).kind else {
            return MarkerId::NOTHING;
        };
        self.case(bag, |flow| {
            let holders = flow.holders_of_children(MarkerId(marker));
            let originals =
                if outer { MarkerId(marker) } else { flow.derive_toward(Modality::UP, holders) };
            flow.clones(originals)
        })
    }
}
