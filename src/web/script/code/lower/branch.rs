//! Conditions and loops: which instructions wait on a test, and what variables hold afterwards.

use std::ops::Range;

use oxc_ast::ast::{BinaryOperator, Expression, LogicalOperator, UnaryOperator};
use oxc_semantic::SymbolId;
use oxc_span::Span;

use super::*;

/// What a condition says of one variable.
#[derive(Clone, Copy)]
pub(super) enum Fact {
    Passes(SymbolId, Test),
    Equals(SymbolId, SymbolId),
}

/// A range of instructions that waits on a test, and is still being written.
pub(super) struct Gate {
    branches: Range<usize>,
    /// Each narrowed variable, with its value outside the range and inside it.
    narrowed: Vec<(SymbolId, Operand, Operand)>,
}

/// A test on a value, with what it says of variables when it passes and when it fails.
pub(super) struct Condition {
    pub value: Operand,
    pub test: Test,
    pub facts: [Vec<Fact>; 2],
}

impl Condition {
    pub fn on(value: Operand, test: Test) -> Self {
        Self { value, test, facts: Default::default() }
    }
}

impl Lowerer<'_> {
    pub(super) fn condition(&mut self, test: &Expression) -> Condition {
        let value = self.expression(test);
        let mut facts = [Vec::new(), Vec::new()];
        // A fact about a variable is stale if the condition goes on to assign it.
        if self.survey.written_in(oxc_span::GetSpan::span(test)).next().is_none() {
            self.find_facts(test, true, &mut facts[0], 0);
            self.find_facts(test, false, &mut facts[1], 0);
        }
        Condition { value, test: Test::Truthy, facts }
    }

    fn followed_symbol(&mut self, expression: &Expression) -> Option<SymbolId> {
        let Expression::Identifier(name) = expression else { return None };
        let symbol = self.symbol_of(name).filter(|_| self.with_objects.is_empty())?;
        self.is_followed(symbol).then_some(symbol)
    }

    fn find_facts(&mut self, test: &Expression, holds: bool, facts: &mut Vec<Fact>, depth: usize) {
        const MAX_DEPTH: usize = 6;
        match test {
            _ if depth > MAX_DEPTH => {}
            Expression::UnaryExpression(not) if not.operator == UnaryOperator::LogicalNot => {
                self.find_facts(&not.argument, !holds, facts, depth + 1);
            }
            Expression::LogicalExpression(both)
                if both.operator
                    == if holds { LogicalOperator::And } else { LogicalOperator::Or } =>
            {
                self.find_facts(&both.left, holds, facts, depth + 1);
                self.find_facts(&both.right, holds, facts, depth + 1);
            }
            Expression::BinaryExpression(comparison) if comparison.operator.is_equality() => {
                use BinaryOperator::{Equality, StrictEquality, StrictInequality};
                let equal = holds == matches!(comparison.operator, Equality | StrictEquality);
                let strict = matches!(comparison.operator, StrictEquality | StrictInequality);
                let (left, right) = (&comparison.left, &comparison.right);
                facts.extend(self.comparison_fact(left, right, equal, strict));
                facts.extend(self.comparison_fact(right, left, equal, strict));
            }
            _ => {
                let passes = if holds { Test::Truthy } else { Test::Falsy };
                facts.extend(self.followed_symbol(test).map(|symbol| Fact::Passes(symbol, passes)));
            }
        }
    }

    fn comparison_fact(
        &mut self,
        subject: &Expression,
        other: &Expression,
        equal: bool,
        strict: bool,
    ) -> Option<Fact> {
        if let (Expression::UnaryExpression(type_of), Expression::StringLiteral(name)) =
            (subject, other)
            && type_of.operator == UnaryOperator::Typeof
        {
            let test = Test::Type(Type::named(&name.value)?, equal);
            return Some(Fact::Passes(self.followed_symbol(&type_of.argument)?, test));
        }
        let symbol = self.followed_symbol(subject)?;
        let is_undefined = other.is_void()
            || matches!(other, Expression::Identifier(name)
                if name.name == "undefined" && self.symbol_of(name).is_none());
        let test = match (is_undefined, other.is_null(), strict) {
            (true, _, true) => Test::Undefined,
            (true, _, false) | (_, true, false) => Test::Nullish,
            (_, _, true) if equal => {
                return Some(Fact::Equals(symbol, self.followed_symbol(other)?));
            }
            _ => return None,
        };
        Some(Fact::Passes(symbol, if equal { test } else { test.opposite() }))
    }

    /// If `value` is the result of a test, the values that are truthy when it is, or when it is not.
    fn implied_by(&self, value: Operand, is_truthy: bool) -> Option<Vec<Operand>> {
        let Operand::Local(register) = value else { return None };
        Some(self.frame.implied.get(&register)?[usize::from(!is_truthy)].clone())
    }

    /// Like [`Self::implied_by`], with a value that is no test implying itself.
    fn truthy_with(&self, value: Operand, is_truthy: bool) -> Vec<Operand> {
        let itself = || Vec::from_iter((is_truthy && is_variable(value)).then_some(value));
        self.implied_by(value, is_truthy).unwrap_or_else(itself)
    }

    fn note_implied(&mut self, result: Operand, implied: [Vec<Operand>; 2]) -> Operand {
        if let Operand::Local(register) = result {
            self.frame.implied.insert(register, implied);
        }
        result
    }

    pub(super) fn not(&mut self, value: Operand) -> Operand {
        let result = self.emit(Op::Not(value));
        self.note_implied(result, [false, true].map(|it| self.truthy_with(value, it)))
    }

    pub(super) fn equal(&mut self, left: Operand, right: Operand, strict: bool) -> Operand {
        let result = self.emit(Op::Equal { left, right, strict });
        self.note_implied(result, Default::default())
    }

    /// Notes that where `result` is truthy both operands are, or with `false` the same of falsy.
    pub(super) fn note_both(&mut self, result: Operand, operands: [Operand; 2], is_truthy: bool) {
        const MAX_IMPLIED: usize = 3;
        let both = operands.into_iter().flat_map(|it| self.truthy_with(it, is_truthy));
        let mut implied = [both.take(MAX_IMPLIED).collect(), Vec::new()];
        implied.rotate_left(usize::from(!is_truthy));
        self.note_implied(result, implied);
    }

    /// Starts the instructions that run when the condition passes, or when it fails.
    pub(super) fn open(&mut self, condition: &Condition, passes: bool) -> Gate {
        let test = if passes { condition.test } else { condition.test.opposite() };
        let first = self.frame.function.code.len();
        self.perform(Op::Branch { on: condition.value, test, end: 0 });
        // A branch on an element itself can be found dead on a page, unlike one on `!element`.
        if matches!(test, Test::Truthy | Test::Falsy) {
            for on in self.implied_by(condition.value, test == Test::Truthy).unwrap_or_default() {
                self.perform(Op::Branch { on, test: Test::Truthy, end: 0 });
            }
        }
        let branches = first..self.frame.function.code.len();
        let mut narrowed = Vec::new();
        for &fact in &condition.facts[usize::from(!passes)] {
            let (Fact::Passes(symbol, _) | Fact::Equals(symbol, _)) = fact;
            let outside = self.current[symbol.index()];
            let inside = self.emit(match fact {
                Fact::Passes(_, test) => Op::Filter(outside, test),
                Fact::Equals(_, other) => Op::Same(outside, self.current[other.index()]),
            });
            if let (Some(load), Operand::Local(register)) = (self.loaded_from(outside), inside) {
                self.frame.loads.insert(register, load);
            }
            self.current[symbol.index()] = inside;
            narrowed.push((symbol, outside, inside));
        }
        Gate { branches, narrowed }
    }

    pub(super) fn close(&mut self, gate: Gate) {
        let code = &mut self.frame.function.code;
        let here = code.len() as u32;
        for branch in &mut code[gate.branches.clone()] {
            if let Op::Branch { end, .. } = &mut branch.op {
                *end = here;
            }
        }
        for (symbol, outside, inside) in gate.narrowed.into_iter().rev() {
            if self.current[symbol.index()] == inside {
                self.current[symbol.index()] = outside;
            }
        }
        self.frame.globals.retain(|_, (_, position)| *position < gate.branches.start);
    }

    /// Gives a new register to each followed variable that is assigned within the span.
    fn merge_registers(&mut self, span: Span) -> Vec<(SymbolId, Register)> {
        let mut symbols: Vec<SymbolId> = self.survey.written_in(span).collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols.retain(|&symbol| self.is_visible(symbol) && self.is_followed(symbol));
        symbols.into_iter().map(|symbol| (symbol, self.frame.register())).collect()
    }

    /// Lowers both sides of a condition. `side` is told which, and returns whether it can finish.
    pub(super) fn fork(
        &mut self,
        condition: &Condition,
        span: Span,
        mut side: impl FnMut(&mut Self, bool) -> bool,
    ) -> [bool; 2] {
        let merged = self.merge_registers(span);
        let before: Vec<Operand> = merged.iter().map(|(s, _)| self.current[s.index()]).collect();
        let finishes = [true, false].map(|passes| {
            let gate = self.open(condition, passes);
            let finishes = side(self, passes);
            for &(symbol, register) in merged.iter().filter(|_| finishes) {
                self.copy_into(register, self.current[symbol.index()]);
            }
            self.close(gate);
            for (&(symbol, _), &value) in merged.iter().zip(&before) {
                self.current[symbol.index()] = value;
            }
            finishes
        });
        self.adopt(&merged);
        finishes
    }

    /// Lowers an expression that gives one value when a condition passes, and another if not.
    pub(super) fn choose(
        &mut self,
        condition: &Condition,
        span: Span,
        mut side: impl FnMut(&mut Self, bool) -> Operand,
    ) -> Operand {
        let result = self.frame.register();
        self.fork(condition, span, |this, passes| {
            let value = side(this, passes);
            this.copy_into(result, value);
            true
        });
        Operand::Local(result)
    }

    /// Lowers code that may jump about. At its start, at its end, and wherever `body` calls
    /// [`Self::adopt`], a variable holds any value that it has anywhere in the span.
    pub(super) fn region<T>(
        &mut self,
        span: Span,
        body: impl FnOnce(&mut Self, &[(SymbolId, Register)]) -> T,
    ) -> T {
        let merged = self.merge_registers(span);
        for &(symbol, register) in &merged {
            self.copy_into(register, self.current[symbol.index()]);
        }
        let outer_collectors = self.frame.collectors.len();
        self.frame.collectors.extend(&merged);
        self.adopt(&merged);
        let result = body(self, &merged);
        self.frame.collectors.truncate(outer_collectors);
        self.adopt(&merged);
        result
    }

    pub(super) fn adopt(&mut self, merged: &[(SymbolId, Register)]) {
        for &(symbol, register) in merged {
            self.current[symbol.index()] = Operand::Local(register);
        }
        // One register may now stand for a variable at two different times.
        if !merged.is_empty() {
            let stale = |operand| merged.iter().any(|&(_, r)| operand == Operand::Local(r));
            self.frame.loads.retain(|_, load| !stale(load.0) && !stale(load.1));
        }
    }
}
