//! Selectors to guards that hold wherever they may match.
//!
//! Each function takes a polarity: with `false` it gives a guard that holds wherever the selector
//! may fail. So `!` reaches only single classes, and whatever is undecided is `true` either way.

use super::atom::{Placement, Side};
use super::{Atom, Dom};
use crate::model::{GuardId, Modality};
use crate::web::css::selector::{Combinator, Compound, Context, ContextKind, Selector, Simple};
use crate::web::text::has_holes;

/// What `&`, `:scope` and a leading combinator refer to.
#[derive(Clone, Copy)]
pub enum Anchor<'a> {
    /// The rules around a selector in a stylesheet.
    Sheet(Option<&'a Context>),
    /// The elements on which a script makes a query.
    Query(GuardId),
}

impl Dom {
    pub fn selector_guard(&mut self, selector: &Selector, anchor: Anchor) -> GuardId {
        self.outer_selector(selector, anchor, true)
    }

    /// A selector that is not inside another, and so may begin with an implied `&`.
    fn outer_selector(&mut self, selector: &Selector, anchor: Anchor, holds: bool) -> GuardId {
        let leading = selector.compounds.first().and_then(|first| first.combinator);
        let start = match anchor {
            Anchor::Query(scope) => leading.map(|_| scope),
            Anchor::Sheet(None) => None,
            Anchor::Sheet(Some(context)) => {
                let in_scope = context.kind == ContextKind::Scope;
                let names_anchor =
                    |part: &Simple| *part == Simple::Parent || in_scope && *part == Simple::Scope;
                let is_relative = leading.is_some() || !selector.any_part(&names_anchor);
                is_relative.then(|| self.context_guard(Some(context), true))
            }
        };
        self.complex(selector, start, anchor, holds)
    }

    fn context_guard(&mut self, context: Option<&Context>, holds: bool) -> GuardId {
        let Some(context) = context else {
            return self.simple(&Simple::Root, Anchor::Sheet(None), holds);
        };
        let key = (std::ptr::from_ref(context).addr(), holds);
        if let Some(&guard) = self.contexts.get(&key) {
            return guard;
        }
        let outer = Anchor::Sheet(context.outer.as_deref());
        let guard = match &context.selectors {
            // One root of a scope is not the others, so what is not `:scope` may still match them.
            Some(selectors) if holds || context.kind == ContextKind::StyleRule => {
                let each =
                    selectors.iter().map(|it| self.outer_selector(it, outer, holds)).collect();
                self.any(each, holds)
            }
            _ => GuardId::TRUE,
        };
        self.contexts.insert(key, guard);
        guard
    }

    /// Combines the guards of alternatives.
    fn any(&mut self, each: Vec<GuardId>, holds: bool) -> GuardId {
        if holds { self.model.guards.or(each) } else { self.model.guards.and(each) }
    }

    /// `start` is what stands to the left of the first compound.
    fn complex(
        &mut self,
        selector: &Selector,
        start: Option<GuardId>,
        anchor: Anchor,
        holds: bool,
    ) -> GuardId {
        if !holds {
            let ([only], None) = (&selector.compounds[..], start) else { return GuardId::TRUE };
            return self.compound(only, anchor, false);
        }
        let guard = selector.compounds.iter().fold(start, |left, compound| {
            let subject = self.compound(compound, anchor, true);
            let Some(left) = left else { return Some(subject) };
            Some(match compound.combinator.unwrap_or(Combinator::Descendant) {
                Combinator::Descendant => self.related(subject, Modality::UP_PLUS, left),
                Combinator::Child => self.related(subject, Modality::UP, left),
                Combinator::NextSibling => self.beside(subject, Side::JustBefore, left),
                Combinator::LaterSibling => self.beside(subject, Side::Before, left),
            })
        });
        guard.unwrap_or(GuardId::TRUE)
    }

    /// The argument of `:has()`, read from right to left.
    fn relative(&mut self, selector: &Selector, subject: GuardId, anchor: Anchor) -> GuardId {
        let mut right = None;
        let compounds = selector.compounds.iter().rev().map(Some).chain([None]);
        for compound in compounds {
            let own = compound.map_or(subject, |compound| self.compound(compound, anchor, true));
            let guard = match right {
                None => own,
                Some((Combinator::Descendant, right)) => {
                    self.related(own, Modality::DOWN_PLUS, right)
                }
                Some((Combinator::Child, right)) => self.related(own, Modality::DOWN, right),
                Some((Combinator::NextSibling, right)) => self.beside(own, Side::JustAfter, right),
                Some((Combinator::LaterSibling, right)) => self.beside(own, Side::After, right),
            };
            let combinator = compound.and_then(|compound| compound.combinator);
            right = Some((combinator.unwrap_or(Combinator::Descendant), guard));
        }
        right.map_or(subject, |(_, guard)| guard)
    }

    fn related(&mut self, subject: GuardId, modality: Modality, other: GuardId) -> GuardId {
        let relation = self.model.guards.modal(modality, other);
        self.model.guards.and([subject, relation])
    }

    /// The guard for a `subject` with a sibling on that side that matches `other`.
    pub fn beside(&mut self, subject: GuardId, side: Side, other: GuardId) -> GuardId {
        let has_other = self.model.guards.modal(Modality::DOWN, other);
        let sibling = self.related(subject, Modality::UP, has_other);
        if sibling == GuardId::FALSE {
            return sibling;
        }
        let order = self
            .atom_guard(Atom::Placed { subject: sibling, fact: Placement::Sibling(side, other) });
        self.model.guards.and([sibling, order])
    }

    fn compound(&mut self, compound: &Compound, anchor: Anchor, holds: bool) -> GuardId {
        let parts = &compound.parts;
        if !holds {
            let each = parts
                .iter()
                .map(|part| self.refining(part, GuardId::TRUE, anchor, false))
                .collect();
            return self.any(each, true);
        }
        let plain: Vec<_> = parts
            .iter()
            .filter(|it| !refines(it))
            .map(|it| self.simple(it, anchor, true))
            .collect();
        let subject = self.model.guards.and(plain);
        parts.iter().filter(|part| refines(part)).fold(subject, |guard, part| {
            let refined = self.refining(part, subject, anchor, true);
            self.model.guards.and([guard, refined])
        })
    }

    /// A part whose guard need only be right on the nodes that match `subject`.
    fn refining(
        &mut self,
        part: &Simple,
        subject: GuardId,
        anchor: Anchor,
        holds: bool,
    ) -> GuardId {
        // A script may run while the document is half parsed, when ends and emptiness are not final.
        let is_final = matches!(anchor, Anchor::Sheet(_));
        let fact = match part {
            Simple::Position(position) if is_final || !position.from_end => {
                Placement::Position(*position, holds)
            }
            Simple::Empty if is_final => Placement::Empty(holds),
            Simple::Has(list) if holds => {
                let each = list.iter().map(|it| self.relative(it, subject, anchor)).collect();
                return self.any(each, true);
            }
            Simple::Not(list) if holds => {
                let each = list.iter().map(|it| match &it.compounds[..] {
                    [only] => {
                        let parts = only
                            .parts
                            .iter()
                            .map(|it| self.refining(it, subject, anchor, false))
                            .collect();
                        self.any(parts, true)
                    }
                    _ => GuardId::TRUE,
                });
                let each = each.collect();
                return self.any(each, false);
            }
            _ => return self.simple(part, anchor, holds),
        };
        self.atom_guard(Atom::Placed { subject, fact })
    }

    fn simple(&mut self, part: &Simple, anchor: Anchor, holds: bool) -> GuardId {
        let is_query = matches!(anchor, Anchor::Query(_));
        let is_vague = |text: &str| is_query && has_holes(text);
        let atom = match part {
            Simple::Id(id) if is_vague(id) && holds => return self.attribute_guard("id", None),
            Simple::Tag(name) | Simple::Class(name) | Simple::Id(name) if is_vague(name) => {
                return GuardId::TRUE;
            }
            Simple::Tag(tag) => self.named_guard(Atom::Tag, tag),
            Simple::Class(class) => self.named_guard(Atom::Class, class),
            Simple::Id(id) => self.named_guard(Atom::Id, id),
            // Scripts and the browser write `style` in more ways than are worth following.
            Simple::Attribute(test) if &*test.name == "style" || is_vague(&test.name) => {
                return GuardId::TRUE;
            }
            Simple::Attribute(test) if is_vague(&test.value) => {
                return if holds { self.attribute_guard(&test.name, None) } else { GuardId::TRUE };
            }
            Simple::Attribute(test) => self.atom_guard(Atom::Attribute(test.clone())),
            Simple::Root => self.atom_guard(Atom::Root),
            Simple::Is(list) | Simple::Not(list) => {
                let holds = holds == matches!(part, Simple::Is(_));
                let each = list.iter().map(|it| self.complex(it, None, anchor, holds)).collect();
                return self.any(each, holds);
            }
            Simple::Parent | Simple::Scope => return self.anchor_guard(part, anchor, holds),
            Simple::PseudoClass(name) if holds => return self.state_guard(name),
            _ => return GuardId::TRUE,
        };
        if holds { atom } else { self.model.guards.not(atom) }
    }

    fn anchor_guard(&mut self, part: &Simple, anchor: Anchor, holds: bool) -> GuardId {
        match anchor {
            Anchor::Query(scope) if holds => {
                let root = self.atom_guard(Atom::Root);
                self.model.guards.or([scope, root])
            }
            Anchor::Query(_) => GuardId::TRUE,
            Anchor::Sheet(context) => {
                let mut around = std::iter::successors(context, |context| context.outer.as_deref());
                let wanted =
                    around.find(|it| *part == Simple::Parent || it.kind == ContextKind::Scope);
                self.context_guard(wanted, holds)
            }
        }
    }

    /// What an element must be for a state to be possible.
    fn state_guard(&mut self, name: &str) -> GuardId {
        let mut one_of = |tags: &[&str]| {
            let each = tags.iter().map(|tag| self.named_guard(Atom::Tag, tag)).collect();
            self.any(each, true)
        };
        match name {
            "checked" => one_of(&["input", "option"]),
            "indeterminate" => one_of(&["input", "progress"]),
            "link" | "visited" | "any-link" => one_of(&["a", "area", "link"]),
            "disabled" => {
                let attribute = self.attribute_guard("disabled", None);
                self.model.guards.modal(Modality::UP_STAR, attribute)
            }
            _ => GuardId::TRUE,
        }
    }
}

fn refines(part: &Simple) -> bool {
    matches!(part, Simple::Position(_) | Simple::Empty | Simple::Has(_) | Simple::Not(_))
}
