//! Finding elements: by selector, by name, and by their relation to others.

use std::rc::Rc;

use crate::model::{GuardId, Modality};
use crate::web::css::selector::{Combinator, Selector, parse_query};
use crate::web::dom::{Anchor, Atom, MarkerId, Side};
use crate::web::script::flow::{Flow, Value, Values, View};
use crate::web::text::{BagKind, Hole, TextId, has_holes};

/// Where the wanted elements stand, seen from the known ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    Same,
    Children,
    Descendants,
    Parent,
    Ancestors,
    Closest,
    Next,
    Following,
    Previous,
    Preceding,
    Siblings,
}

impl Flow<'_> {
    /// The guard for the nodes along the axis that match `filter`.
    pub fn along(&mut self, from: MarkerId, axis: Axis, filter: GuardId) -> GuardId {
        let known = self.dom.marked(from);
        let modality = match axis {
            Axis::Same => return self.dom.guards().and([filter, known]),
            Axis::Children => Modality::UP,
            Axis::Descendants => Modality::UP_PLUS,
            Axis::Parent => Modality::DOWN,
            Axis::Ancestors => Modality::DOWN_PLUS,
            Axis::Closest => Modality::DOWN_STAR,
            Axis::Next => return self.dom.beside(filter, Side::JustBefore, known),
            Axis::Following => return self.dom.beside(filter, Side::Before, known),
            Axis::Previous => return self.dom.beside(filter, Side::JustAfter, known),
            Axis::Preceding => return self.dom.beside(filter, Side::After, known),
            Axis::Siblings => {
                let sides =
                    [Side::Before, Side::After].map(|side| self.dom.beside(filter, side, known));
                return self.dom.guards().or(sides);
            }
        };
        let relation = self.dom.toward(modality, from);
        self.dom.guards().and([filter, relation])
    }

    pub fn step(&mut self, from: MarkerId, axis: Axis, filter: GuardId) -> MarkerId {
        let guard = self.along(from, axis, filter);
        self.derive(axis, guard)
    }

    /// The guard for the elements along the axis that match one of the selectors.
    pub fn select(&mut self, from: MarkerId, axis: Axis, selectors: &Values) -> GuardId {
        if from == MarkerId::NOTHING {
            return GuardId::FALSE;
        }
        let texts = self.texts_of(
            &selectors.filter(|it| it.text().is_some() || it.is_vague() && it != Value::Idle),
        );
        let scope = self.dom.marked(from);
        let mut guards = Vec::new();
        for text in self.expanded(&texts) {
            let mut own = Vec::new();
            for selector in self.parsed_selectors(text).iter() {
                let leading = selector.as_ref().and_then(|it| it.compounds.first()?.combinator);
                let guard = selector
                    .as_ref()
                    .map_or(GuardId::TRUE, |it| self.dom.selector_guard(it, Anchor::Query(scope)));
                let leaves =
                    matches!(leading, Some(Combinator::NextSibling | Combinator::LaterSibling));
                own.push(if leaves { guard } else { self.along(from, axis, guard) });
            }
            let guard = self.dom.guards().or(own);
            if axis == Axis::Descendants {
                self.note_query(text, guard);
            }
            guards.push(guard);
        }
        self.dom.guards().or(guards)
    }

    pub fn note_query(&mut self, selector: TextId, guard: GuardId) {
        let known = self.page.queries.entry((self.cause(), selector)).or_default();
        known.extend((!known.contains(&guard)).then_some(guard));
    }

    /// `None` stands for a selector that may match anything.
    fn parsed_selectors(&mut self, text: TextId) -> Rc<Vec<Option<Selector>>> {
        let (texts, source) = (&self.dom.texts, &self.dom.texts[text]);
        let is_markup = |hole| matches!(hole, Hole::Bag(bag) if matches!(texts.bag(bag).kind, BagKind::Markup { .. }));
        let parse = || match source.trim() {
            _ if texts.only_hole(text).is_some_and(is_markup) => Vec::new(),
            "" | "#" => Vec::new(),
            // A URL is often tried as a selector, and fails.
            url if url.contains('/') && !url.contains(['[', '(', '\\', '*']) && !has_holes(url) => {
                Vec::new()
            }
            source if holes_are_names(source) => parse_query(source),
            _ => vec![None],
        };
        Rc::clone(self.page.selectors.entry(text).or_insert_with(|| Rc::new(parse())))
    }

    /// The guard for elements whose attribute is, or with `class` has all the words of, a value.
    pub(super) fn having(&mut self, attribute: &str, values: &Values) -> GuardId {
        let texts = self.subjects(&values.filter(|it| it != Value::Idle));
        let guards = texts.into_iter().map(|text| {
            let value = self.dom.texts.get(text);
            match attribute {
                "tag" if has_holes(&value) || &*value == "*" => GuardId::TRUE,
                _ if has_holes(&value) => self.dom.attribute_guard(attribute, None),
                "tag" => self.dom.named_guard(Atom::Tag, &value.to_ascii_lowercase()),
                "id" => self.dom.named_guard(Atom::Id, &value),
                "class" => {
                    let words: Vec<_> = value
                        .split_ascii_whitespace()
                        .map(|word| self.dom.named_guard(Atom::Class, word))
                        .collect();
                    self.dom.guards().and(words)
                }
                _ => self.dom.attribute_guard(attribute, Some(&value)),
            }
        });
        let guards: Vec<GuardId> = guards.collect();
        self.dom.guards().or(guards)
    }

    /// The guard for having one of the tags, which are separated by spaces.
    pub fn tagged(&mut self, tags: &str) -> GuardId {
        let guards: Vec<GuardId> =
            tags.split(' ').map(|tag| self.dom.named_guard(Atom::Tag, tag)).collect();
        self.dom.guards().or(guards)
    }

    /// The elements that the browser makes properties of `window`, a form or a list by their name.
    pub fn named_elements(&mut self, name: TextId) -> Values {
        if self.page.element_names.is_none() {
            let births = ["id", "name"].into_iter().flat_map(|it| self.dom.births_of(it));
            self.page.element_names =
                Some(births.map(|(_, attribute)| (attribute.value, MarkerId::NOTHING)).collect());
        }
        let Some(mut marker) =
            self.page.element_names.as_ref().and_then(|names| names.get(&name).copied())
        else {
            return Values::new();
        };
        if marker == MarkerId::NOTHING {
            let guards = ["id", "name"].map(|it| self.having(it, &Value::Text(name).into()));
            let guard = self.dom.guards().or(guards);
            marker = self.derive(("named", name), guard);
            self.page.element_names.get_or_insert_default().insert(name, marker);
        }
        self.node_if_any(marker).with(Value::Nodes(View::List, marker))
    }
}

/// Whether each hole is a number, is in brackets, or ends an id or class. Any other may bring
/// combinators and commas of its own.
fn holes_are_names(selector: &str) -> bool {
    let (mut depth, mut in_name) = (0_usize, false);
    selector.chars().all(|character| {
        match character {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            '#' | '.' => in_name = true,
            _ => {
                in_name &= character.is_alphanumeric()
                    || !character.is_ascii()
                    || matches!(character, '-' | '_')
            }
        }
        match Hole::of(character) {
            None | Some(Hole::Number) => true,
            Some(Hole::Bag(_)) => depth > 0,
            Some(_) => depth > 0 || in_name,
        }
    })
}
