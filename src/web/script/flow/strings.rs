//! Converting values to strings, joining them and editing them.
//!
//! Few short strings are worked out at once, since they may be the keys of properties. Any other
//! result is a term, which only a page that needs it works out.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::access::families_in;
use super::heap::Shape;
use super::kind::{self, Kinds};
use super::state::{Action, Flow, News, Site};
use super::value::{Family, Key, Name, Value};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Region, TextTerm};
use crate::web::text::{Constant, Edit, Hole, Method, Pattern, without_holes};

/// An operation with more results than this, or a longer one, is left as a term.
const MAX_FOLDED: usize = 16;
const MAX_FOLDED_LENGTH: usize = 160;

/// An edit is tried with at most this many combinations of arguments.
const MAX_WAYS: usize = 32;

/// What makes the strings of a cell more than its tokens.
const UNFOLDABLE: Kinds = kind::NUMBER | kind::TEXT | kind::VAGUE;

impl Flow {
    pub fn outside_text(&mut self) -> Cell {
        self.with_text(kind::TEXT, TextTerm::Hole(Hole::Outside))
    }

    /// A cell with the values as strings. Numbers and unknown values keep their kinds there.
    pub(super) fn stringified(&mut self, cell: Cell) -> Cell {
        if self.is_constant[cell.index()]
            && self.kinds(cell) & !(kind::STRINGS | UNFOLDABLE) == 0
            && cell != Cell::EMPTY
        {
            return cell;
        }
        if let Some(&known) = self.stringified.get(&cell) {
            return known;
        }
        let strings = self.cell();
        self.solver.watch(cell, Action::Stringify(strings));
        self.stringified.extend([(cell, strings), (strings, strings)]);
        strings
    }

    pub(super) fn stringify(&mut self, from: Cell, to: Cell, news: &News) {
        // The conversion is shared by all who use the cell, so it belongs to no one region.
        self.site = Site { region: Region::ALWAYS, activation: None, ..self.site };
        self.raise(to, news.kinds & UNFOLDABLE);
        let words = [
            (kind::UNDEFINED, "undefined"),
            (kind::NULL, "null"),
            (kind::TRUE | kind::PRESENCE, "true"),
            (kind::FALSE | kind::PRESENCE, "false"),
        ];
        for (_, word) in words.into_iter().filter(|it| news.starts(it.0)) {
            let word = self.string(word);
            self.flow(word, to);
        }
        self.raise(to, if news.starts(kind::PRESENCE) { kind::NUMBER } else { 0 });
        for &value in &news.values {
            let converted = match value {
                Value::String(_) => {
                    self.admit(to, value);
                    continue;
                }
                Value::Integer(number) => self.string(&number.to_string()),
                Value::Object(_) => self.converted(value),
                Value::Function(_) => self.string("function"),
                Value::Symbol(_) | Value::Pattern(_) => continue,
            };
            self.flow(converted, to);
        }
        for family in families_in(news)
            .filter(|it| !matches!(it, Family::String | Family::Number | Family::Data))
        {
            let text = Rc::clone(&self.host).to_text(self, family, from);
            self.flow(text, to);
        }
    }

    fn converted(&mut self, value: Value) -> Cell {
        let object = self.constant(value);
        if let Some(&known) = self.conversions.get(&value) {
            return known;
        }
        let (primitives, strings) = (self.cell(), self.cell());
        self.solver.watch(primitives, Action::Stringify(strings));
        self.conversions.insert(value, strings);
        let is_array =
            value.object().is_some_and(|it| matches!(self.heap[it].shape, Shape::Array(_)));
        let keys = [self.string("toString"), self.string("valueOf"), self.symbol("toPrimitive")];
        for key in keys.into_iter().take(if is_array { 1 } else { 3 }) {
            let returned = self.call_method(object, key, [].into());
            self.solver.watch(returned, Action::Only(primitives, kind::PRIMITIVES | kind::VAGUE));
        }
        strings
    }

    fn strings_of(&self, cell: Cell) -> impl Iterator<Item = &Arc<str>> + Clone {
        self.values(cell).iter().filter_map(|value| match *value {
            Value::String(name) => Some(&self.names[name]),
            _ => None,
        })
    }

    /// Calls `fold` whenever the cells have changed, until it gives up. Then the result is `term`.
    fn fold_or(
        &mut self,
        cells: &[Cell],
        fold: impl Fn(&mut Flow) -> bool + 'static,
        term: impl Fn(&mut Flow) + 'static,
    ) {
        let has_given_up = std::cell::Cell::new(false);
        self.watch_all(cells, move |flow| {
            if !has_given_up.get() && !fold(flow) {
                has_given_up.set(true);
                term(flow);
            }
        });
    }

    pub fn concat(&mut self, parts: &[Cell]) -> Cell {
        let parts: Rc<[Cell]> = parts.iter().map(|&part| self.stringified(part)).collect();
        let (result, folded, joined) = (self.cell(), Rc::clone(&parts), Rc::clone(&parts));
        let fold = move |flow: &mut Flow| {
            let Some(strings) = flow.joined(&folded) else { return false };
            strings.iter().for_each(|string| flow.add_string(result, string));
            true
        };
        self.fold_or(&parts, fold, move |flow| flow.define_concat(result, &joined));
        result
    }

    /// A join that is never worked out at once, as suits one in a loop.
    pub fn define_concat(&mut self, result: Cell, parts: &[Cell]) {
        let parts = parts.iter().map(|&part| self.text(part)).collect();
        self.define_text(result, kind::TEXT, TextTerm::Concat(parts));
    }

    fn add_string(&mut self, cell: Cell, string: &str) {
        let name = self.names.intern(string);
        self.add(cell, Value::String(name));
    }

    fn joined(&self, parts: &[Cell]) -> Option<Vec<String>> {
        let mut joined = vec![String::new()];
        if parts.iter().any(|&part| self.kinds(part) & UNFOLDABLE != 0) {
            return None;
        }
        for &part in parts {
            let strings = self.strings_of(part);
            let longest = joined.iter().map(String::len).max().unwrap_or(0)
                + strings.clone().map(|it| it.len()).max().unwrap_or(0);
            if joined.len() * self.values(part).len() > MAX_FOLDED || longest > MAX_FOLDED_LENGTH {
                return None;
            }
            joined = joined
                .iter()
                .flat_map(|start| strings.clone().map(move |it| [start, &**it].concat()))
                .collect();
        }
        Some(joined)
    }

    pub fn pattern(&mut self, sources: Cell, flags: Cell) -> Cell {
        let (result, sources, flags) =
            (self.cell(), self.stringified(sources), self.stringified(flags));
        let fold = move |flow: &mut Flow| {
            let ways = flow.values(sources).len() * flow.values(flags).len();
            if (flow.kinds(sources) | flow.kinds(flags)) & UNFOLDABLE != 0 || ways > MAX_FOLDED {
                return false;
            }
            for source in flow.values(sources).to_vec() {
                for flags in flow.values(flags).to_vec() {
                    let (Value::String(source), Value::String(flags)) = (source, flags) else {
                        continue;
                    };
                    let pattern = flow.intern_pattern(
                        source,
                        if flags == Name::UNDEFINED { Name::EMPTY } else { flags },
                    );
                    flow.add(result, pattern);
                }
            }
            true
        };
        self.fold_or(&[sources, flags], fold, move |flow| {
            // A pattern with these flags is never compiled, so it may match anything.
            let unknown = flow.intern_pattern(Name::EMPTY, Name::NULL);
            flow.add(result, unknown);
        });
        result
    }

    fn intern_pattern(&mut self, source: Name, flags: Name) -> Value {
        let entry = self.patterns.entry((source, flags));
        let number = entry.index() as u32;
        let flags = if flags == Name::NULL { "y".into() } else { Arc::clone(&self.names[flags]) };
        entry.or_insert_with(|| Arc::new(Pattern::new(Arc::clone(&self.names[source]), flags)));
        Value::Pattern(number)
    }

    /// The sources of the regular expressions among the values.
    pub fn pattern_sources(&mut self, patterns: Cell) -> Cell {
        let result = self.cell();
        self.each(patterns, move |flow, value| match value {
            Value::Pattern(number)
                if let Some((&(source, flags), _)) = flow.patterns.get_index(number as usize) =>
            {
                let source = if flags == Name::NULL {
                    flow.outside_text()
                } else {
                    flow.constant(Value::String(source))
                };
                flow.flow(source, result);
            }
            _ => {}
        });
        result
    }

    /// Every pair of constants that the two cells hold, unless they may hold anything else.
    pub(super) fn ways(&self, arguments: [Cell; 2]) -> Option<Vec<[Constant; 2]>> {
        let constants = |cell: Cell| -> Option<Vec<Constant>> {
            let tokens = self.values(cell).iter().map(|&value| match value {
                Value::String(name) => Some(Constant::String(self.spelling(name))),
                Value::Integer(number) => Some(Constant::Integer(number)),
                Value::Pattern(number) => {
                    Some(Constant::Pattern(Arc::clone(&self.patterns[number as usize])))
                }
                _ => None,
            });
            let undefined =
                (self.kinds(cell) & kind::UNDEFINED != 0).then_some(Some(Constant::Undefined));
            (self.kinds(cell) & !(kind::TOKENS | kind::UNDEFINED) == 0)
                .then(|| tokens.chain(undefined).collect())?
        };
        let (firsts, seconds) = (constants(arguments[0])?, constants(arguments[1])?);
        let pairs = firsts
            .iter()
            .flat_map(|first| seconds.iter().map(|second| [first.clone(), second.clone()]));
        (firsts.len() * seconds.len() <= MAX_WAYS).then(|| pairs.collect())
    }

    /// The results of a string method that takes no arguments.
    pub fn edited(&mut self, method: Method, subject: Cell) -> Cell {
        self.edit(method, subject, &[])
    }

    /// The results of a string method. The last argument of a replacement is what it puts in, and
    /// `Split` gives an array.
    pub fn edit(&mut self, method: Method, subject: Cell, given: &[Cell]) -> Cell {
        let (undefined, empty) = (self.of(kind::UNDEFINED), self.string(""));
        let mut arguments: SmallVec<[Cell; 3]> = given.into();
        let new = if method.replaces() { arguments.pop().unwrap_or(empty) } else { empty };
        let arguments = [0, 1].map(|at| arguments.get(at).copied().unwrap_or(undefined));
        let (subject, new, result) =
            (self.stringified(subject), self.stringified(new), self.cell());
        if self.names.find("@@replace").or(self.names.find("@@split")).is_some() {
            // An object may bring its own way of searching.
            self.when(arguments[0], kind::OBJECT, move |flow| {
                let returned = flow.call_unknown(arguments[0], &[subject, new].into());
                flow.flow(returned, result);
            });
        }
        let list = (method == Method::Split)
            .then(|| self.allocate(Shape::Array(None), Some(Family::Array)));
        let fold = move |flow: &mut Flow| {
            let Some(results) = flow.folded(method, subject, arguments, new) else { return false };
            for (position, string) in results.iter().flat_map(|strings| (0..).zip(strings)) {
                let string = flow.string(&without_holes(string));
                match list {
                    Some(list) => {
                        flow.write_field(list, flow.key_of(Value::Integer(position)), string)
                    }
                    None => flow.flow(string, result),
                }
            }
            true
        };
        self.fold_or(&[subject, new, arguments[0], arguments[1]], fold, move |flow| {
            let (subject, new) = (flow.text(subject), flow.text(new));
            flow.terms.edit_arguments.insert(flow.terms.texts.len() as u32, arguments);
            flow.define_text(
                result,
                kind::TEXT,
                TextTerm::Edit { edit: Edit { method, arguments: None }, subject, new },
            );
            list.into_iter().for_each(|list| flow.write_field(list, Key::AnyIndex, result));
        });
        list.map_or(result, |list| self.holding(list))
    }

    fn folded(
        &self,
        method: Method,
        subject: Cell,
        arguments: [Cell; 2],
        new: Cell,
    ) -> Option<Vec<Vec<String>>> {
        let (subjects, news) = (self.strings_of(subject), self.strings_of(new));
        // A callback may give each match something else.
        let varies =
            matches!(method, Method::ReplaceByCall | Method::ReplaceAllByCall | Method::Json);
        let is_long =
            method != Method::Split && subjects.clone().any(|it| it.len() > MAX_FOLDED_LENGTH);
        if varies || is_long || (self.kinds(subject) | self.kinds(new)) & UNFOLDABLE != 0 {
            return None;
        }
        let ways = self.ways(arguments)?;
        if self.values(subject).len() * self.values(new).len() * ways.len() > MAX_FOLDED {
            return None;
        }
        let mut results = Vec::new();
        for subject in subjects {
            for (way, new) in ways.iter().flat_map(|way| news.clone().map(move |new| (way, new))) {
                results.push(method.apply(subject, way, new)?);
            }
        }
        Some(results)
    }
}
