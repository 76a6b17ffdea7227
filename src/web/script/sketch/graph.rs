//! Where each value of a site's scripts may come from, roughly. One node stands for a property of
//! every object, and a list stands for its items.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::web::script::solver::{Cell, Delivery, Solver};
use crate::web::text::{Constant, JOINTS, Method, is_name_character};

/// A node that more functions reach passes on just the first of them.
const MAX_FUNCTIONS: usize = 8;
/// A property in which more values meet says nothing of any one object.
const MAX_FAN_IN: usize = 24;
/// Those bounds grow with each such number of functions, since more code shares more names.
const FUNCTIONS_PER_SCALE: usize = 4_000;
const MAX_SCALE: usize = 6;
/// What stands for a prefix that a helper puts in, as in `&__head`.
pub const PREFIX_SIGNS: [char; 2] = ['$', '&'];
const NO_SOURCE: u32 = u32::MAX;

pub type Node = Cell;

/// A position in [`Graph::functions`].
pub type FunctionId = u32;

#[derive(Clone, Copy)]
pub enum Source<'p> {
    Literal(&'p str),
    Number,
    /// Something that is not traced.
    Open,
    /// A position in [`Graph::joins`].
    Join(u32),
    Node(Node),
    Closure(FunctionId),
    Property {
        field: Node,
        object: Node,
    },
    /// The items of a list, or the values of an object.
    Values(Node),
    Keys(Node),
    /// The words of a string.
    Split(Node),
    /// A position in [`Graph::objects`].
    Object(u32),
    Argument(Node, FunctionId),
    Result(FunctionId),
}

/// The most that may be done with a value.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Use {
    /// A function may be called, but no string is kept.
    Call,
    /// A followed script has it, so the value flow accounts for its strings.
    Followed,
    /// A string is kept unless it is a selector.
    Search,
    Any,
}

#[derive(Clone, Copy)]
pub enum Piece<'p> {
    Literal(&'p str),
    Value(Node),
}

pub struct Join<'p> {
    pub pieces: Vec<Piece<'p>>,
    /// The value flow has its own account of the join.
    pub is_followed: bool,
    pub has_holes: bool,
    pub used: Option<Use>,
}

/// What the name that a join's value is in has besides.
#[derive(Clone, Copy, Default)]
pub struct Run {
    pub has_other: bool,
    /// Or a digit.
    pub has_joint: bool,
    pub has_word: bool,
    /// On how many of its sides a literal goes on with the name.
    pub sides: u8,
}

impl Run {
    /// Whether the value is joined into a name that has no word written in it.
    pub fn is_loose(self) -> bool {
        !self.has_word && (self.has_other || self.has_joint)
    }
}

impl Join<'_> {
    /// Each piece that is no literal, with its position.
    pub fn values(&self) -> impl Iterator<Item = (usize, Node)> {
        self.pieces.iter().enumerate().filter_map(|(at, piece)| match *piece {
            Piece::Value(node) => Some((at, node)),
            Piece::Literal(_) => None,
        })
    }

    /// Its pieces, without the empty literals that a template leaves around its values.
    pub fn nonempty_pieces(&self) -> impl DoubleEndedIterator<Item = &Piece<'_>> {
        self.pieces.iter().filter(|it| !matches!(it, Piece::Literal("")))
    }

    /// The first value, if nothing is written in the join.
    pub fn first_of_bare_values(&self) -> Option<Node> {
        let is_bare = self.nonempty_pieces().all(|it| matches!(it, Piece::Value(_)));
        self.values().next().filter(|_| is_bare).map(|it| it.1)
    }

    /// Whether it is one word with a joint and one value, as `` `ui-${name}` `` is.
    pub fn ends_after_prefix(&self) -> bool {
        matches!(
            self.pieces[..],
            [Piece::Literal(prefix), Piece::Value(_)] | [Piece::Literal(prefix), Piece::Value(_), Piece::Literal("")]
                if prefix.starts_with(char::is_alphabetic) && prefix.ends_with(JOINTS) && prefix.chars().all(is_name_character)
        )
    }

    /// Whether it starts with a joint and a word, as `` `--size-${size}` `` does.
    pub fn is_suffix(&self) -> bool {
        let first = self.nonempty_pieces().next();
        matches!(first, Some(Piece::Literal(it)) if starts_with_jointed_word(it.trim_start_matches(PREFIX_SIGNS)))
    }

    /// Whether the value starts a name that goes on with a written word, as in `prefix + '-head'`.
    /// Such a prefix is often joined itself, and handed down through properties.
    pub fn has_prefix_at(&self, at: usize) -> bool {
        let starts = self.pieces[..at].last().is_none_or(
            |it| matches!(it, Piece::Literal(before) if !before.ends_with(is_name_character)),
        );
        starts
            && matches!(self.pieces.get(at + 1), Some(Piece::Literal(it)) if starts_with_jointed_word(it))
    }

    pub fn run_around(&self, at: usize) -> Run {
        const MAX_DISTANCE: usize = 12;
        let mut run = Run::default();
        let mut scan = |side: &mut dyn Iterator<Item = &Piece>, is_before: bool| {
            for (distance, piece) in side.take(MAX_DISTANCE).enumerate() {
                let Piece::Literal(literal) = *piece else {
                    run.has_other = true;
                    continue;
                };
                let mut names = literal.split(|it| !is_name_character(it));
                let name =
                    if is_before { names.next_back() } else { names.next() }.unwrap_or_default();
                run.sides += u8::from(distance == 0 && !name.is_empty());
                run.has_joint |= name.contains(|it: char| !it.is_alphabetic());
                run.has_word |= name.contains(char::is_alphabetic);
                if name.len() < literal.len() {
                    break;
                }
            }
        };
        scan(&mut self.pieces[..at].iter().rev(), true);
        scan(&mut self.pieces[at + 1..].iter(), false);
        run
    }
}

fn starts_with_jointed_word(literal: &str) -> bool {
    let word = literal.trim_start_matches(JOINTS);
    word.len() < literal.len() && word.starts_with(char::is_alphabetic)
}

/// A string method whose arguments are constants.
pub struct Edit<'p> {
    pub method: Method,
    pub subject: Node,
    pub arguments: [Constant; 2],
    pub new: &'p str,
}

#[derive(Clone, Copy)]
pub struct Member<'p> {
    /// Nothing if its key is computed.
    pub field: Option<Node>,
    pub key: Source<'p>,
    pub value: Source<'p>,
}

pub struct Function {
    /// Positions in [`Graph::lists`].
    pub parameters: Range<usize>,
    /// The rest parameter and `arguments`.
    pub lists: [Option<Node>; 2],
    pub returned: Node,
}

struct Call {
    arguments: Range<usize>,
    /// The last argument stands for all later ones.
    is_spread: bool,
    result: Node,
}

#[derive(Clone, Copy)]
enum Action {
    Copy(Node),
    Call(u32),
}

#[derive(Default)]
pub struct Graph<'p> {
    solver: Solver<FunctionId, Action>,
    /// For each node, its number of sources and the last of them. Each has the one before it.
    last_sources: Vec<(u32, u32)>,
    sources: Vec<(Source<'p>, u32)>,
    calls: Vec<Call>,
    pub lists: Vec<Node>,
    pub functions: Vec<Function>,
    /// The members of each object literal, or the one that an assignment adds.
    pub objects: Vec<Box<[Member<'p>]>>,
    pub joins: Vec<Join<'p>>,
    pub edits: Vec<Edit<'p>>,
    /// The values that are known to become classes.
    pub classes: Vec<Node>,
    /// The variables, and the other values that are copied. Copying is no use.
    pub copies: FxHashSet<Node>,
    /// The results of the methods that cut a piece out of a string.
    pub cuts: FxHashSet<Node>,
    pub uses: Vec<(Source<'p>, Use)>,
    /// The strings that those may make names of.
    pub words: Vec<&'p str>,
    pub field_names: IndexMap<Node, &'p str, FxBuildHasher>,
}

impl<'p> Graph<'p> {
    pub fn new() -> Self {
        Self { last_sources: vec![(0, NO_SOURCE)], ..Self::default() }
    }

    pub fn node(&mut self) -> Node {
        self.last_sources.push((0, NO_SOURCE));
        self.solver.new_cell()
    }

    pub fn node_count(&self) -> usize {
        self.last_sources.len()
    }

    pub fn node_from(&mut self, sources: impl IntoIterator<Item = Source<'p>>) -> Node {
        let node = self.node();
        sources.into_iter().for_each(|source| self.hint(source, node));
        node
    }

    /// Adds a source of strings.
    pub fn hint(&mut self, source: Source<'p>, to: Node) {
        let (count, last) = &mut self.last_sources[to.index()];
        self.sources.push((source, std::mem::replace(last, self.sources.len() as u32)));
        *count += u32::from(!matches!(source, Source::Literal(_) | Source::Number));
    }

    /// Adds a source of strings and of functions.
    pub fn link(&mut self, source: Source<'p>, to: Node) {
        self.hint(source, to);
        let from = match source {
            Source::Node(from) | Source::Values(from) | Source::Argument(from, _) => from,
            Source::Property { field, .. } => field,
            Source::Result(function) => self.functions[function as usize].returned,
            _ => return,
        };
        self.solver.watch(from, Action::Copy(to));
    }

    pub fn add_members(&mut self, members: Box<[Member<'p>]>, to: Node) {
        self.hint(Source::Object(self.objects.len() as u32), to);
        self.objects.push(members);
    }

    pub fn sources(&self, node: Node) -> impl Iterator<Item = Source<'p>> {
        let at = |position: u32| self.sources.get(position as usize);
        let last = at(self.last_sources[node.index()].1);
        std::iter::successors(last, move |source| at(source.1)).map(|source| source.0)
    }

    fn scale(&self) -> usize {
        (1 + self.functions.len() / FUNCTIONS_PER_SCALE).min(MAX_SCALE)
    }

    /// Whether too many values meet in the property.
    pub fn is_crowded(&self, field: Node) -> bool {
        self.last_sources[field.index()].0 as usize > MAX_FAN_IN * self.scale()
    }

    /// Finds what the uses are given. A function among that may be called with anything.
    pub fn follow_uses(&mut self) {
        let (mut open, mut seen) = (std::mem::take(&mut self.uses), vec![None; self.node_count()]);
        let mut passed = Vec::new();
        while let Some((source, how)) = open.pop() {
            match source {
                Source::Literal(literal)
                    if how == Use::Any || how == Use::Search && !is_selector(literal) =>
                {
                    self.words.push(literal)
                }
                Source::Closure(function) => passed.push(function),
                Source::Node(node) if seen[node.index()] < Some(how) => {
                    seen[node.index()] = Some(how);
                    // What an instruction makes an open value of has been counted as a use there.
                    let is_open = self.sources(node).any(|it| matches!(it, Source::Open))
                        && !self.copies.contains(&node);
                    let sources =
                        self.sources(node).filter(|it| !is_open || matches!(it, Source::Join(_)));
                    open.extend(sources.map(|it| (it, how)));
                }
                Source::Join(join)
                    if how > Use::Call && self.joins[join as usize].used < Some(how) =>
                {
                    let join = &mut self.joins[join as usize];
                    let start = join.nonempty_pieces().next();
                    if how != Use::Search
                        || !matches!(start, Some(Piece::Literal(it)) if is_selector(it))
                    {
                        join.used = Some(how);
                        open.extend(join.values().map(|it| (Source::Node(it.1), how)));
                    }
                }
                _ => {}
            }
        }
        for function in passed {
            for parameter in self.functions[function as usize].parameters.clone() {
                self.hint(Source::Open, self.lists[parameter]);
            }
        }
    }

    pub fn hold(&mut self, node: Node, function: FunctionId) {
        let held = self.solver.tokens(node);
        if held.len() < MAX_FUNCTIONS * self.scale() && !held.contains(&function) {
            self.solver.push(node, function, 0);
        }
    }

    pub fn call(&mut self, callee: Node, arguments: &[Node], is_spread: bool, result: Node) {
        self.solver.watch(callee, Action::Call(self.calls.len() as u32));
        let start = self.lists.len();
        self.lists.extend(arguments);
        self.calls.push(Call { arguments: start..self.lists.len(), is_spread, result });
    }

    /// Finds what each call calls, and links their arguments and results.
    pub fn resolve_calls(&mut self) {
        while let Some(Delivery { cell, action, tokens, .. }) = self.solver.next_delivery() {
            for position in tokens {
                let function = self.solver.tokens(cell)[position];
                match action {
                    Action::Copy(to) => self.hold(to, function),
                    Action::Call(call) => self.enter(call, function),
                }
            }
        }
    }

    fn enter(&mut self, call: u32, function: FunctionId) {
        let Call { ref arguments, is_spread, result } = self.calls[call as usize];
        let Function { ref parameters, lists, .. } = self.functions[function as usize];
        let (arguments, parameters) = (arguments.clone(), parameters.clone());
        let repeated = arguments.clone().last().filter(|_| is_spread).into_iter().cycle();
        for (argument, parameter) in arguments.clone().chain(repeated).zip(parameters) {
            self.link(Source::Argument(self.lists[argument], function), self.lists[parameter]);
        }
        for list in lists.into_iter().flatten() {
            for argument in arguments.clone() {
                self.link(Source::Argument(self.lists[argument], function), list);
            }
        }
        self.link(Source::Result(function), result);
    }
}

fn is_selector(literal: &str) -> bool {
    literal.starts_with(['.', '#', '[', ':'])
}
