//! The guards for the nodes that a script looks for.

use crate::model::{GuardId, Modality};
use crate::web::css::selector::{Combinator, parse_query};
use crate::web::dom::{Anchor, Atom, Dom, MarkerId, Side};
use crate::web::script::summary::{Axis, Filter};
use crate::web::text::{BagKind, Hole, TextId, has_holes};

/// A selector or name with more values than this may be anything.
const MAX_VALUES: usize = 200;

/// The guard for the nodes along the axis that match `filter`.
pub fn along(dom: &mut Dom, from: MarkerId, axis: Axis, filter: GuardId) -> GuardId {
    let known = dom.marked(from);
    let modality = match axis {
        Axis::Same => return dom.guards().and([filter, known]),
        _ if dom.is_shapeless() => Modality::UP,
        Axis::Children => Modality::UP,
        Axis::Descendants => Modality::UP_PLUS,
        Axis::Subtree => Modality::UP_STAR,
        Axis::Parent => Modality::DOWN,
        Axis::Ancestors => Modality::DOWN_PLUS,
        Axis::Closest => Modality::DOWN_STAR,
        Axis::Next => return beside(dom, known, &[Side::JustBefore], filter),
        Axis::Following => return beside(dom, known, &[Side::Before], filter),
        Axis::Previous => return beside(dom, known, &[Side::JustAfter], filter),
        Axis::Preceding => return beside(dom, known, &[Side::After], filter),
        Axis::Siblings => return beside(dom, known, &[Side::Before, Side::After], filter),
    };
    let relation = dom.toward(modality, from);
    dom.guards().and([filter, relation])
}

fn beside(dom: &mut Dom, known: GuardId, sides: &[Side], filter: GuardId) -> GuardId {
    let mut guards: Vec<GuardId> =
        sides.iter().map(|&side| dom.beside(filter, side, known)).collect();
    // Text has no known place among its siblings.
    let texts = dom.marked(MarkerId::TEXT);
    let own = dom.guards().and([known, texts]);
    let parents = dom.guards().modal(Modality::DOWN, own);
    let siblings = dom.guards().modal(Modality::UP, parents);
    guards.push(dom.guards().and([filter, siblings]));
    dom.guards().or(guards)
}

/// The guard for a search by a filter whose text is `text`.
pub fn search(dom: &mut Dom, from: MarkerId, axis: Axis, filter: Filter, text: TextId) -> GuardId {
    let Some(values) = dom.texts.expand(&dom.texts[text], MAX_VALUES, |_| false) else {
        return along(dom, from, axis, GuardId::TRUE);
    };
    let each = values.iter().map(|value| match filter {
        Filter::Selector(_) => by_selector(dom, from, axis, value),
        _ => {
            let guard = by_name(dom, filter, value);
            along(dom, from, axis, guard)
        }
    });
    let guards: Vec<GuardId> = each.collect();
    dom.guards().or(guards)
}

fn by_name(dom: &mut Dom, filter: Filter, value: &str) -> GuardId {
    let is_vague = has_holes(value);
    match filter {
        Filter::Tag(_) if is_vague || value == "*" => GuardId::TRUE,
        Filter::Tag(_) => dom.named_guard(Atom::Tag, &value.to_ascii_lowercase()),
        Filter::Id(_) if is_vague => dom.attribute_guard("id", None),
        Filter::Id(_) => dom.named_guard(Atom::Id, value),
        Filter::Classes(_) => {
            let known = value.split_ascii_whitespace().filter(|word| !has_holes(word));
            let words: Vec<_> = known.map(|word| dom.named_guard(Atom::Class, word)).collect();
            dom.guards().and(words)
        }
        _ => {
            let id = if is_vague {
                dom.attribute_guard("id", None)
            } else {
                dom.named_guard(Atom::Id, value)
            };
            let name = dom.attribute_guard("name", Some(value).filter(|_| !is_vague));
            dom.guards().or([id, name])
        }
    }
}

fn by_selector(dom: &mut Dom, from: MarkerId, axis: Axis, source: &str) -> GuardId {
    let source = source.trim();
    let is_markup =
        |hole| matches!(hole, Hole::Bag(bag) if dom.texts.bag(bag).kind == BagKind::Markup);
    // Markup and URLs are often tried as selectors, and fail.
    let is_url =
        source.contains('/') && !source.contains(['[', '(', '\\', '*']) && !has_holes(source);
    if matches!(source, "" | "#")
        || source.starts_with('<')
        || is_url
        || source.chars().next().and_then(Hole::of).is_some_and(is_markup)
    {
        return GuardId::FALSE;
    }
    let (scope, selectors) =
        (dom.marked(from), if holes_are_names(source) { parse_query(source) } else { vec![None] });
    let guards = selectors.iter().map(|selector| {
        let leading = selector.as_ref().and_then(|it| it.compounds.first()?.combinator);
        let guard = selector
            .as_ref()
            .map_or(GuardId::TRUE, |it| dom.selector_guard(it, Anchor::Query(scope)));
        let leaves = matches!(leading, Some(Combinator::NextSibling | Combinator::LaterSibling));
        if leaves { guard } else { along(dom, from, axis, guard) }
    });
    let guards: Vec<GuardId> = guards.collect();
    dom.guards().or(guards)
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
