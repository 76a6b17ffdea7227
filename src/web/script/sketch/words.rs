//! The words that sketched scripts have without a join: their own, the host's, and what edits cut.

use std::rc::Rc;

use super::graph::{Edit, Graph, Piece};
use super::joins::is_piece;
use super::read::Part;
use super::trace::{Reach, Tracer};
use crate::web::idl::{Interface, traits};
use crate::web::text::{Grammar, Hole, TextId, is_name_character, without_holes};

/// Minifiers give names this short, which mean nothing to a stylesheet.
const MAX_MINIFIED_NAME: usize = 3;
/// An edit is made on this many of the script's strings, and of the document's classes.
const MAX_EDITED: usize = 32;
const MAX_EDITED_CLASSES: usize = 2_000;

/// What any script can come by.
const GIVEN: &str =
    "true false null undefined ltr Error TypeError RangeError SyntaxError ReferenceError";

/// `classes` are the values of the `class` attributes in the site's markup.
pub fn words(
    graph: &Graph,
    parts: &[Part],
    classes: &[&str],
    grammar: &mut Grammar,
) -> Vec<TextId> {
    let mut texts = vec![grammar.intern(GIVEN)];
    for &word in &graph.words {
        texts.push(grammar.literal(word));
        texts.extend(with_blanks(&without_holes(word)).map(|it| grammar.intern(&it)));
    }
    for Part { program, has_holes, .. } in parts.iter().filter(|it| !it.is_followed) {
        let names = program
            .functions
            .iter()
            .filter_map(|it| it.name)
            .map(|it| &program.strings[it as usize]);
        texts.extend(names.filter(|it| it.len() > MAX_MINIFIED_NAME).map(|it| grammar.literal(it)));
        texts.extend(program.literals().filter(|_| *has_holes).map(|it| grammar.intern(it)));
    }
    texts.extend(
        graph
            .field_names
            .values()
            .filter_map(|it| edited_attribute(it))
            .map(|it| grammar.literal(it)),
    );
    let mut tracer = Tracer::new(graph);
    let mut constants = Constants { graph, of_joins: vec![None; graph.joins.len()] };
    for number in (0..graph.joins.len()).filter(|&it| graph.joins[it].used.is_some()) {
        texts.extend(constants.of(number, &mut tracer, 0).iter().map(|it| grammar.literal(it)));
    }
    for edit in &graph.edits {
        texts.extend(
            results_of(edit, graph, &mut tracer, classes).iter().map(|it| grammar.literal(it)),
        );
    }
    texts
}

/// The few names that a join such as `` `${PREFIX}-dialog` `` most likely makes, which are as good as written.
struct Constants<'g> {
    graph: &'g Graph<'g>,
    of_joins: Vec<Option<Rc<[String]>>>,
}

impl Constants<'_> {
    fn of(&mut self, number: usize, tracer: &mut Tracer, depth: usize) -> Rc<[String]> {
        const MAX_NAMES: usize = 4;
        const MAX_DEPTH: usize = 8;
        let pieces = &self.graph.joins[number].pieces;
        let mut literals = pieces
            .iter()
            .filter_map(|it| if let Piece::Literal(it) = it { Some(it) } else { None });
        let is_name = literals.clone().all(|it| it.chars().all(is_name_character))
            && literals.any(|it| it.contains(char::is_alphabetic));
        if self.of_joins[number].is_some() || !is_name || depth > MAX_DEPTH {
            return self.of_joins[number].clone().unwrap_or_default();
        }
        self.of_joins[number] = Some(Rc::default());
        let mut names = vec![String::new()];
        for piece in pieces {
            let mut values: Vec<String> = match *piece {
                Piece::Literal(literal) => vec![literal.into()],
                Piece::Value(node) => {
                    let trace = tracer.trace(node, Reach::Near);
                    let joined: Vec<_> = trace
                        .joins
                        .iter()
                        .map(|&it| self.of(it as usize, tracer, depth + 1))
                        .collect();
                    let literals =
                        trace.literals.into_iter().filter(|it| is_piece(it)).map(String::from);
                    literals.chain(joined.iter().flat_map(|it| it.iter().cloned())).collect()
                }
            };
            values.dedup();
            values.truncate(MAX_NAMES / names.len().max(1));
            names = names
                .iter()
                .flat_map(|start| values.iter().map(move |it| format!("{start}{it}")))
                .collect();
        }
        Rc::clone(self.of_joins[number].insert(names.into()))
    }
}

/// The values that Web IDL lists for the property.
pub fn enumerated(name: &str) -> impl Iterator<Item = &'static str> {
    let members =
        [Interface::Other, Interface::Event].into_iter().filter_map(move |it| it.member(name));
    members.flat_map(|it| it.values).copied()
}

/// The attribute that can be changed through the value of the property.
fn edited_attribute(property: &str) -> Option<&str> {
    match Interface::Node.member(property) {
        Some(member) if member.has_any(traits::TOKENS) && !member.alias.is_empty() => {
            Some(member.alias)
        }
        Some(member) if member.has_any(traits::TOKENS) => Some(member.name),
        _ if property == "baseVal" => Some("class"),
        None if property.ends_with("List") => Some(property),
        _ => None,
    }
}

/// The string with a hole for each blank that a template fills in, if it has any.
fn with_blanks(text: &str) -> Option<String> {
    const BLANKS: [(&str, &str); 6] =
        [("{{", "}}"), ("${", "}"), ("<%", "%>"), ("{", "}"), ("%s", ""), ("%d", "")];
    if !text.contains(['{', '%', '=']) {
        return None;
    }
    let (hole, mut filled, mut rest) = (Hole::Escaped.character(), String::new(), text);
    while let Some(at) = rest.find(['{', '$', '<', '%']) {
        let (before, from) = rest.split_at(at);
        let blank = BLANKS.iter().filter(|_| before.ends_with(is_name_character)).find_map(
            |(start, end)| {
                let (inside, after) = from.strip_prefix(start)?.split_once(end)?;
                (!inside.contains([':', ';'])).then_some(after)
            },
        );
        filled.push_str(before);
        filled.extend(blank.map_or(from.chars().next(), |_| Some(hole)));
        rest = blank.unwrap_or(&from[1..]);
    }
    filled.push_str(rest);
    filled.extend(ends_in_class(text).then_some(hole));
    filled.contains(hole).then_some(filled)
}

/// Whether markup stops in the middle of a class, which the next piece goes on with.
fn ends_in_class(markup: &str) -> bool {
    let value = markup.rsplit_once("class=").map(|it| it.1.trim_start_matches(['"', '\'']));
    value.is_some_and(|it| it.ends_with(is_name_character) && !it.contains(['"', '\'', '>']))
}

fn results_of(edit: &Edit, graph: &Graph, tracer: &mut Tracer, classes: &[&str]) -> Vec<String> {
    let subject = tracer.trace(edit.subject, Reach::Near);
    let reads_classes =
        subject.fields.iter().any(|it| graph.field_names.get(it) == Some(&"className"))
            || subject.literals.contains(&"class");
    let own = subject.literals.iter().filter(|it| is_piece(it)).take(MAX_EDITED);
    let read = classes.iter().filter(|_| reads_classes).take(MAX_EDITED_CLASSES);
    let results = own.chain(read).filter_map(|it| edit.method.apply(it, &edit.arguments, edit.new));
    let without_groups =
        edit.new.split('$').skip(1).map(|it| it.get(1..).unwrap_or_default().into());
    results.flatten().chain(without_groups).collect()
}
