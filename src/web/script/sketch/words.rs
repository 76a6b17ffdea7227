//! The words that sketched scripts have without a join: their own, the host's, and what edits cut.

use super::graph::{Edit, Graph};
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
    for edit in &graph.edits {
        texts.extend(
            results_of(edit, graph, &mut tracer, classes).iter().map(|it| grammar.literal(it)),
        );
    }
    texts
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
