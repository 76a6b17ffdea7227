//! The strings and joins of the graph, as escaped texts.

use super::graph::{Graph, Join, PREFIX_SIGNS, Piece};
use super::joins::{self, Counted, Joins};
use super::read::{Part, read};
use super::trace::Trace;
use super::words::{enumerated, words};
use crate::web::text::{BagKind, Grammar, Hole, TextId, without_holes};

/// Of a join with more operands, the later ones are only what was traced to them.
const MAX_WIDENED: usize = 12;

/// Returns the texts that the scripts which are not followed may make, and those that the others
/// may join from unknown strings alone. `classes` are those of the site's markup.
pub fn spell(parts: &[Part], classes: &[&str], grammar: &mut Grammar) -> Vec<TextId> {
    grammar.has_traced_joins = true;
    let graph = read(parts);
    let mut texts = words(&graph, parts, classes, grammar);
    add_joins(&graph, grammar, &mut texts);
    texts
}

fn add_joins(graph: &Graph, grammar: &mut Grammar, texts: &mut Vec<TextId>) {
    let Joins { counted, operands, class_fields } = joins::find(graph);
    let names = class_fields.iter().filter_map(|it| graph.field_names.get(it));
    texts.extend(names.flat_map(|it| enumerated(it)).map(|it| grammar.intern(it)));
    let mut holes: Vec<Option<[Hole; 2]>> = vec![None; operands.len()];
    // A helper such as `` name => `ui-${name}` `` makes the names of blocks, which are handed far.
    let blocks = grammar.new_bag(BagKind::Choice);
    // Each join with its traced operands, and with any escaped word in place of one of them.
    let mut joined = vec![(TextId::EMPTY, Vec::new()); counted.len()];
    for ((join, own), (traced, widened)) in graph.joins.iter().zip(counted).zip(&mut joined) {
        let Some(Counted {
            operands: own,
            is_blind,
            has_open_stem,
            has_known_stem,
            takes_anything,
        }) = own
        else {
            continue;
        };
        let names_blocks = matches!(own[..], [name] if !operands[name].is_open && operands[name].literals.len() > 1)
            && join.ends_after_prefix();
        let holes_at =
            own.into_iter().zip(join.values()).map(|(at, (piece, _))| match &operands[at] {
                Trace { is_open: true, joins, .. } if is_blind && joins.is_empty() => {
                    [Hole::Stem; 2]
                }
                operand => {
                    let mut own = *holes[at].get_or_insert_with(|| holes_of(operand, grammar));
                    if operand.is_open && join.has_prefix_at(piece) {
                        own[1] = Hole::Escaped;
                    }
                    own
                }
            });
        let mut own: Vec<[Hole; 2]> = holes_at.collect();
        let loose = Vec::from_iter(join.values().map(|it| join.run_around(it.0).is_loose()));
        for (holes, _) in own.iter_mut().zip(&loose).filter(|it| !it.1 && it.0[0] != it.0[1]) {
            // Beside a word, any number of the operands may be what was not traced.
            let both = holes.iter().map(|&it| grammar.hole(it)).collect();
            let both = grammar.choice_of(both);
            *holes = [grammar.only_hole(both).unwrap_or(Hole::Escaped); 2];
        }
        if has_open_stem {
            let ends = [own[1][0], own[1][1]].into_iter();
            texts.extend(
                ends.map(|it| grammar.intern(&written(join, [Hole::Bag(blocks), it].into_iter()))),
            );
        }
        if takes_anything {
            let holes = own
                .iter()
                .enumerate()
                .map(|(at, it)| if at + 1 == own.len() { Hole::Outside } else { it[0] });
            texts.push(grammar.intern(&written(join, holes)));
        }
        *traced = grammar.intern(&written(join, own.iter().map(|it| it[0])));
        if names_blocks {
            grammar.put(blocks, *traced);
        }
        for wide in (0..own.len()).filter(|&at| own[at][0] != own[at][1]).take(MAX_WIDENED) {
            let holes = own.iter().enumerate().map(|(at, it)| it[usize::from(at == wide)]);
            widened.push(grammar.intern(&written(join, holes)));
        }
        if join.is_suffix() && !join.is_followed {
            // The name that it goes on is added by a helper, which too many may call for a trace.
            let suffix = written(join, own.iter().map(|it| it[1]));
            let suffix = suffix.trim_start_matches(PREFIX_SIGNS);
            texts.push(grammar.intern(&format!("{}{suffix}", Hole::Escaped.character())));
        }
        if has_known_stem {
            let holes = own.iter().enumerate().map(|(at, it)| it[usize::from(at > 0)]);
            widened.push(grammar.intern(&written(join, holes)));
        }
        if !join.is_followed || loose.contains(&true) {
            texts.extend(widened.iter().chain([&*traced]));
        }
    }
    for (operand, holes) in operands.iter().zip(holes) {
        let Some([Hole::Bag(traced), widened]) = holes else { continue };
        let nested = operand.joins.iter().map(|&it| &joined[it as usize]);
        let mut members: Vec<TextId> =
            operand.literals.iter().map(|it| grammar.literal(it)).collect();
        members.extend(nested.clone().map(|it| it.0));
        members.extend(operand.has_number.then(|| grammar.hole(Hole::Number)));
        members.into_iter().for_each(|it| grammar.put(traced, it));
        if let (Hole::Bag(bag), true) = (widened, widened != Hole::Bag(traced)) {
            let word = operand.is_open.then(|| grammar.hole(Hole::EscapedWord));
            nested.flat_map(|it| &it.1).chain(&word).for_each(|&it| grammar.put(bag, it));
        }
    }
}

/// The hole for what was traced to the operand, and the one for all else that it may be.
fn holes_of(operand: &Trace, grammar: &mut Grammar) -> [Hole; 2] {
    let mut new_bag = || Hole::Bag(grammar.new_bag(BagKind::Choice));
    match (operand.literals.len() + operand.joins.len(), operand.is_open) {
        // Were it any escaped name, each loose join would lengthen the names of all the others.
        (0, true) if !operand.is_certain => [Hole::EscapedWord; 2],
        (0, true) => [Hole::Escaped; 2],
        (0, false) => [Hole::Number; 2],
        (_, false) if operand.joins.is_empty() => [new_bag(); 2],
        _ => [new_bag(), new_bag()],
    }
}

fn written(join: &Join, mut holes: impl Iterator<Item = Hole>) -> String {
    let mut text = String::new();
    for piece in &join.pieces {
        match *piece {
            Piece::Literal(literal) if join.has_holes => text.push_str(literal),
            Piece::Literal(literal) => text.push_str(&without_holes(literal)),
            Piece::Value(_) => text.extend(holes.next().map(Hole::character)),
        }
    }
    text
}
