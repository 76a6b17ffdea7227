//! Which joins may make a name, and what is known of their operands.
//!
//! A join is *loose* where it has no word written in it, as `a + '-' + b` has none. Most joins
//! that have no joint either are sums, and those count only if a joint or a class is nearby.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::{Graph, Join, Node, Piece, Run, Source};
use super::trace::{Reach, Trace, Tracer};
use crate::web::text::{JOINTS, is_name_character};

/// The names by which scripts get at data from a server or from the URL.
const FETCHING: [&str; 8] = [
    "json",
    "getJSON",
    "ajax",
    "XMLHttpRequest",
    "WebSocket",
    "EventSource",
    "URLSearchParams",
    "searchParams",
];
/// A longer string is no piece of a name.
const MAX_PIECE: usize = 48;
/// An operand that may be anything keeps this many of its strings, the nearest first.
const MAX_LITERALS: usize = 200;
/// How many joins deep a joint or a class is looked for, and how many joins of an open operand count.
const MAX_DEPTH: usize = 3;
const MAX_BREADTH: usize = 8;
const MAX_DIRECT_JOINS: usize = 100;

pub struct Counted {
    /// The positions of its values in [`Joins::operands`].
    pub operands: Vec<usize>,
    /// It makes a class, and no word is known of it.
    pub is_blind: bool,
    /// It makes a class of a stem that may be more than was traced, a joint and one more value.
    pub has_open_stem: bool,
    /// It has a stem that was traced to a name or two, and two more values after joints.
    pub has_known_stem: bool,
    /// It has a prefix before a property, which may be of data that is fetched, or before a cut piece.
    pub takes_anything: bool,
}

pub struct Joins<'p> {
    /// Nothing for a join that makes no name.
    pub counted: Vec<Option<Counted>>,
    pub operands: Vec<Trace<'p>>,
    /// The properties that are read on the way to a class.
    pub class_fields: IndexSet<Node, FxBuildHasher>,
}

struct Finder<'g, 'p> {
    graph: &'g Graph<'p>,
    tracer: Tracer<'g, 'p>,
    operands: Vec<Trace<'p>>,
    numbers: FxHashMap<(Node, Reach), usize>,
}

pub fn find<'p>(graph: &Graph<'p>) -> Joins<'p> {
    let (operands, numbers) = Default::default();
    let mut finder = Finder { graph, tracer: Tracer::new(graph), operands, numbers };
    let (makes_class, class_fields) = finder.near_classes();
    let counted: Vec<_> = (graph.joins.iter().zip(&makes_class))
        .map(|(join, &makes_class)| join.used.and_then(|_| finder.operands_of(join, makes_class)))
        .collect();
    let Finder { mut operands, mut tracer, .. } = finder;
    let is_name = |join: u32| {
        let is_spaced = |it: &Piece| matches!(it, Piece::Literal(literal) if !literal.chars().all(is_name_character));
        !graph.joins[join as usize].pieces.iter().any(is_spaced)
    };
    for operand in &mut operands {
        let all = operand.joins.len();
        operand
            .joins
            .retain(|&it| counted[it as usize].is_some() && (!operand.is_open || is_name(it)));
        let breadth = operand.direct_joins.clamp(MAX_BREADTH, MAX_DIRECT_JOINS);
        operand.joins.truncate(if operand.is_open { breadth } else { all });
        operand.is_open |= operand.joins.len() < all;
    }
    let has_word = have_words(graph, &counted, &operands);
    let is_few = |it: &Trace| (1..=2).contains(&(it.literals.len() + it.joins.len()));
    let fetches = graph.field_names.values().any(|it| FETCHING.contains(it));
    let counted = graph.joins.iter().zip(counted).enumerate().map(|(number, (join, own))| {
        let (own, makes_class) = (own?, makes_class[number]);
        let is_jointed = |run: Run| {
            run.has_other && (run.has_joint || own.iter().any(|&it| !operands[it].joins.is_empty()))
        };
        Some(Counted {
            is_blind: makes_class
                && !has_word[number]
                && join.values().any(|it| is_jointed(join.run_around(it.0))),
            has_open_stem: makes_class
                && matches!(own[..], [stem, _] if operands[stem].is_open)
                && join.values().map(|it| join.run_around(it.0)).all(|run| is_jointed(run) && run.is_loose()),
            has_known_stem: matches!(own[..], [stem, _, _] if has_word[number] && is_few(&operands[stem]))
                && join.values().all(|it| join.run_around(it.0).has_joint),
            takes_anything: after_prefix(join).is_some_and(|node| {
                let is_property = || graph.sources(node).any(|it| matches!(it, Source::Property { .. }));
                makes_class && fetches && is_property()
                    || join.ends_after_prefix() && tracer.trace(node, Reach::Near).is_cut
            }),
            operands: own,
        })
    });
    let counted = counted.collect();
    // These come last, since a guess must not count as a known word.
    operands.iter_mut().for_each(|it| add_compound_names(graph, it));
    Joins { counted, operands, class_fields }
}

/// Names of several words stand out in a crowded property, as in `{ className: 'ui-size' }`.
fn add_compound_names<'p>(graph: &Graph<'p>, operand: &mut Trace<'p>) {
    let fields: IndexSet<Node, FxBuildHasher> = operand.crowded.iter().copied().collect();
    let names = fields.into_iter().flat_map(|it| graph.sources(it)).filter_map(|it| match it {
        Source::Literal(name)
            if name.contains(JOINTS) && is_piece(name) && name.chars().all(is_name_character) =>
        {
            Some(name)
        }
        _ => None,
    });
    operand.literals.extend(names.take(MAX_LITERALS));
}

/// For each join, whether a word is written in it or was traced to it, at any depth.
fn have_words(graph: &Graph, counted: &[Option<Vec<usize>>], operands: &[Trace]) -> Vec<bool> {
    let is_word = |it: &Piece| matches!(it, Piece::Literal(it) if it.contains(char::is_alphabetic));
    let mut has_word: Vec<bool> =
        graph.joins.iter().map(|it| it.pieces.iter().any(is_word)).collect();
    for _ in 0..=MAX_DEPTH {
        for (number, own) in counted.iter().enumerate() {
            let is_known = |&it: &usize| {
                operands[it].has_word()
                    || operands[it].joins.iter().any(|&it| has_word[it as usize])
            };
            has_word[number] = has_word[number] || own.iter().flatten().any(is_known);
        }
    }
    has_word
}

/// Its last value, if that follows a prefix such as `is-`.
fn after_prefix(join: &Join) -> Option<Node> {
    let (at, node) = join.values().last()?;
    let Piece::Literal(before) = join.pieces[..at].last()? else { return None };
    (before.ends_with(JOINTS) && before.trim_end_matches(JOINTS).ends_with(char::is_alphabetic))
        .then_some(node)
}

impl Finder<'_, '_> {
    /// For each join whether it is near a class, and the properties that are.
    fn near_classes(&mut self) -> (Vec<bool>, IndexSet<Node, FxBuildHasher>) {
        let mut fields = IndexSet::default();
        let mut is_near = vec![false; self.graph.joins.len()];
        let mut open: Vec<(Node, usize)> = self.graph.classes.iter().map(|&it| (it, 0)).collect();
        while let Some((node, depth)) = open.pop() {
            let trace = self.tracer.trace(node, Reach::Class);
            fields.extend(trace.fields.first());
            for join in trace.joins {
                if !std::mem::replace(&mut is_near[join as usize], true) && depth < MAX_DEPTH {
                    open.extend(
                        self.graph.joins[join as usize].values().map(|it| (it.1, depth + 1)),
                    );
                }
            }
        }
        (is_near, fields)
    }

    fn operand(&mut self, node: Node, reach: Reach) -> usize {
        *self.numbers.entry((node, reach)).or_insert_with(|| {
            let mut trace = self.tracer.trace(node, reach);
            trace.crowded.truncate(if reach == Reach::Far { MAX_BREADTH } else { 0 });
            if trace.is_open {
                // Single letters that run together would spell anything.
                trace.literals.retain(|it| {
                    (is_piece(it) || reach == Reach::Far && it.len() == 1)
                        && it.chars().all(|it| it == ' ' || is_name_character(it))
                });
                trace.literals.truncate(MAX_LITERALS);
            }
            self.operands.push(trace);
            self.operands.len() - 1
        })
    }

    /// Nothing if the join makes no name.
    fn operands_of(&mut self, join: &Join, makes_class: bool) -> Option<Vec<usize>> {
        let own = join.values().map(|(at, node)| match join.run_around(at) {
            run if !run.has_other && !run.is_loose() && run.sides < 2 => {
                self.operand(node, Reach::Certain)
            }
            Run { has_word: false, has_joint: false, .. } => self.operand(node, Reach::Near),
            _ => self.operand(node, Reach::Far),
        });
        let own: Vec<usize> = own.collect();
        let is_jointed = own.iter().any(|&it| self.operands[it].is_joint());
        let counts = join.first_of_bare_values().is_none()
            || makes_class && own.iter().any(|&it| self.operands[it].has_word())
            || own
                .windows(2)
                .any(|pair| self.has_joint(pair[0], true, 0) || self.has_joint(pair[1], false, 0));
        if !counts {
            return None;
        }
        // A helper such as `block + modifier` has as many operands as callers, and a joint may be
        // a value.
        let deepen = |(at, (_, node)): (usize, (usize, Node))| {
            let callers = self.graph.sources(node).filter(|it| matches!(it, Source::Argument(..)));
            if (is_jointed || callers.count() > MAX_BREADTH) && !self.operands[at].is_certain {
                self.operand(node, Reach::Far)
            } else {
                at
            }
        };
        Some(own.into_iter().zip(join.values()).map(deepen).collect())
    }

    /// Whether the operand may start with a joint, or with `at_end` end with one.
    fn has_joint(&mut self, operand: usize, at_end: bool, depth: usize) -> bool {
        let is_joint =
            |it: &str| if at_end { it.ends_with(JOINTS) } else { it.starts_with(JOINTS) };
        let (graph, Trace { literals, joins, .. }) = (self.graph, &self.operands[operand]);
        if literals.iter().any(|it| is_joint(it)) {
            return true;
        }
        let edges = joins.iter().take(if depth < MAX_DEPTH { MAX_BREADTH } else { 0 }).filter_map(
            |&join| {
                let mut pieces = graph.joins[join as usize].nonempty_pieces();
                if at_end { pieces.next_back() } else { pieces.next() }
            },
        );
        edges.collect::<Vec<_>>().into_iter().any(|edge| match *edge {
            Piece::Literal(literal) => is_joint(literal),
            Piece::Value(node) => {
                let inner = self.operand(node, Reach::Near);
                self.has_joint(inner, at_end, depth + 1)
            }
        })
    }
}

pub fn is_piece(literal: &str) -> bool {
    let is_word = literal.len() > 1
        || literal.starts_with(|it: char| it.is_ascii_digit() || JOINTS.contains(&it));
    is_word && literal.len() <= MAX_PIECE
}
