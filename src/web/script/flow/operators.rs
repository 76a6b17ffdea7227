//! `!`, `typeof`, `+` and the comparisons.

use std::rc::Rc;

use super::kind::{self, Kinds};
use super::state::{Action, Flow, News};
use super::value::Value;
use crate::web::script::code::ir::{Test, Type};
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Filter, NodeTerm};

/// The kinds of which a value may equal a token, or another value of its group.
const GROUPS: [(Kinds, Kinds); 3] = [
    (kind::TEXT, kind::STRINGS),
    (kind::NUMBER | kind::PRESENCE, kind::NUMBERS),
    (kind::PRESENCE, kind::BOOLEAN),
];

impl Flow {
    pub(super) fn not(&mut self, value: Cell) -> Cell {
        let result = self.cell();
        self.solver.watch(value, Action::Not(result));
        result
    }

    pub(super) fn type_of(&mut self, value: Cell) -> Cell {
        let result = self.cell();
        self.watch(value, move |flow, news| {
            for (own, name) in Type::ALL {
                if kind::passing(Test::Type(own, true), news.kinds) != 0 {
                    let name = flow.names.intern(name);
                    // There is always room for these, so that tests of them stay decided.
                    if !flow.values(result).contains(&Value::String(name)) {
                        flow.solver.push(result, Value::String(name), kind::STRING);
                    }
                }
            }
        });
        result
    }

    pub(super) fn watch_all(&mut self, cells: &[Cell], callback: impl Fn(&mut Flow) + 'static) {
        let callback = Rc::new(callback);
        let varying: smallvec::SmallVec<[Cell; 4]> =
            cells.iter().copied().filter(|it| !self.is_constant[it.index()]).collect();
        if varying.is_empty() {
            callback(self);
        }
        for cell in varying {
            let callback = Rc::clone(&callback);
            self.watch(cell, move |flow, _: &News| callback(flow));
        }
    }

    pub(super) fn sum(&mut self, left: Cell, right: Cell) -> Cell {
        const NUMERIC: Kinds = kind::NUMBERS | kind::BOOLEAN | kind::NULLISH;
        let (result, is_joined) = (self.cell(), std::cell::Cell::new(false));
        self.watch_all(&[left, right], move |flow| {
            let [first, second] = [left, right].map(|it| flow.kinds(it));
            if first & !kind::STRINGS != 0 && second & !kind::STRINGS != 0 {
                flow.raise(result, kind::NUMBER);
            }
            if (first | second) & !NUMERIC != 0 && !is_joined.replace(true) {
                let joined = flow.concat(&[left, right]);
                flow.flow(joined, result);
            }
        });
        result
    }

    pub(super) fn equal(&mut self, left: Cell, right: Cell, strict: bool) -> Cell {
        let (result, is_compared) = (self.cell(), std::cell::Cell::new(false));
        self.watch_all(&[left, right], move |flow| {
            let [first, second] = [left, right].map(|it| flow.kinds(it));
            if first == 0 || second == 0 {
                return;
            }
            // What an unknown value is compared with is a name that it may well have.
            for (unknown, known) in [(first, right), (second, left)] {
                if unknown & kind::UNKNOWN != 0
                    && flow.is_constant[known.index()]
                    && !is_compared.replace(true)
                {
                    flow.values(known).first().copied().into_iter().for_each(|it| {
                        if let Value::String(name) = it {
                            flow.escaped.names.insert(name);
                        }
                    });
                }
            }
            if flow.kinds(result) & kind::TRUE == 0 && flow.may_be_equal(left, right, strict) {
                flow.raise(result, kind::TRUE);
            }
            if !flow.must_be_equal(left, right, strict) {
                flow.raise(result, kind::FALSE);
            }
        });
        result
    }

    fn may_be_equal(&self, left: Cell, right: Cell, strict: bool) -> bool {
        let [first, second] = [left, right].map(|it| self.kinds(it));
        let either_way = |one: Kinds, other: Kinds| {
            first & one != 0 && second & other != 0 || first & other != 0 && second & one != 0
        };
        let hosted = !(kind::TOKENS | kind::PRIMITIVES);
        (first | second) & kind::VAGUE != 0
            || first & second & !kind::TOKENS != 0
            // The host's objects are told apart by kind alone, and may be seen as several.
            || either_way(hosted, !kind::PRIMITIVES)
            || either_way(kind::PATTERN | kind::SYMBOL, kind::PATTERN | kind::SYMBOL)
            || GROUPS.iter().any(|&(vague, group)| either_way(vague, group))
            || self.values(left).iter().any(|value| self.values(right).contains(value))
            || !strict && (either_way(kind::NULLISH, kind::NULLISH) || either_way(!kind::NULLISH & !kind::STRINGS, !kind::NULLISH))
    }

    fn must_be_equal(&self, left: Cell, right: Cell, strict: bool) -> bool {
        let [first, second] = [left, right].map(|it| self.kinds(it));
        match (self.values(left), self.values(right)) {
            ([], []) if !strict && (first | second) & !kind::NULLISH == 0 => true,
            ([], []) => {
                first == second
                    && [kind::UNDEFINED, kind::NULL, kind::TRUE, kind::FALSE].contains(&first)
            }
            ([one @ (Value::String(_) | Value::Integer(_))], [other]) => {
                one == other && (first | second) == one.kind()
            }
            _ => false,
        }
    }

    /// The values of `left` that may be the same as one of `right`.
    pub(super) fn same(&mut self, left: Cell, right: Cell) -> Cell {
        let others = self.only(left, !kind::NODE);
        let result = self.union([others]);
        self.when(left, kind::NODE, move |flow| {
            let [left, within] = [left, right].map(|it| flow.nodes(it, kind::NODE));
            let both = flow
                .with_nodes(kind::NODE, NodeTerm::Select(left, Axis::Same, Filter::Within(within)));
            flow.flow(both, result);
        });
        // What the host hands out without a model may be a node too.
        self.when(right, kind::FOREIGN | kind::UNKNOWN, move |flow| flow.flow(left, result));
        result
    }
}
