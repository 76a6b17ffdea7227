//! Constants and variables, and the value of an index or a range among them.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::ast::{Domain, Number};
use super::diagnostic::{Diagnostic, Problem};
use super::spelling::{nearest, shorten};
use super::token::{Kind, Token};
use super::word::is_word;
use crate::model::Span;

/// What a variable holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Number(u64),
    Word(Arc<str>),
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Value::Number(number) => number.fmt(formatter),
            Value::Word(word) => word.fmt(formatter),
        }
    }
}

/// The values that a range takes, in order.
pub enum Values {
    Between(std::ops::Range<u64>),
    Listed(Vec<Value>),
}

impl Values {
    pub fn len(&self) -> u64 {
        match self {
            Values::Between(range) => range.end.saturating_sub(range.start),
            Values::Listed(values) => values.len() as u64,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Value> {
        (0..self.len()).map(|position| match self {
            Values::Between(range) => Value::Number(range.start + position),
            Values::Listed(values) => values[position as usize].clone(),
        })
    }
}

/// `--set NAME=NUMBER`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    pub name: String,
    pub value: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Constant {
    pub value: u64,
    pub span: Span,
}

pub type Constants = IndexMap<String, Constant, FxBuildHasher>;

/// The loop variables and parameters that are bound, outermost first.
#[derive(Clone, Debug, Default)]
pub struct Variables(pub Vec<(Arc<str>, Value)>);

impl Variables {
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.iter().rev().find(|(other, _)| **other == *name).map(|(_, value)| value)
    }

    /// As in `i = 2, right = read`. Nothing if none is bound.
    pub fn describe(&self) -> Option<String> {
        let binding = |(name, value): &(Arc<str>, Value)| shorten(&format!("{name} = {value}"));
        self.0.iter().map(binding).reduce(|text, next| format!("{text}, {next}"))
    }
}

/// All that the words of a number can mean.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub file: usize,
    pub text: &'a str,
    pub variables: &'a Variables,
    pub constants: &'a Constants,
    /// The constants from this position on are defined later than the text.
    pub visible_constants: usize,
}

type Evaluation<T> = Result<T, Box<Diagnostic>>;

pub fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Scope<'_> {
    pub fn get(&self, name: &str) -> Option<Value> {
        self.variables.get(name).cloned().or_else(|| {
            let (position, _, constant) = self.constants.get_full(name)?;
            (position < self.visible_constants).then_some(Value::Number(constant.value))
        })
    }

    /// A bare word is its binding, or else itself. `read-only` is one word, and `N-1` is arithmetic
    /// because `N` is bound.
    pub fn index(&self, number: &Number) -> Evaluation<Value> {
        let Span { start, end, .. } = number.span(self.file);
        let written = &self.text[start..end];
        let mut parts = number.operands().map(|operand| operand.text(self.text));
        if is_word(written) && !parts.clone().all(|part| is_digits(part) || self.is_number(part)) {
            if let Some(value) = self.get(written) {
                return Ok(value);
            }
            if !parts.any(|part| self.is_number(part)) {
                return Ok(Value::Word(written.into()));
            }
        }
        self.number(number).map(Value::Number)
    }

    fn is_number(&self, name: &str) -> bool {
        matches!(self.get(name), Some(Value::Number(_)))
    }

    pub fn values(&self, domain: &Domain) -> Evaluation<Values> {
        match domain {
            Domain::Between(first, end) => self.between(first, end),
            Domain::Listed(list) => list
                .iter()
                .map(|item| self.index(item))
                .collect::<Result<_, _>>()
                .map(Values::Listed),
        }
    }

    pub fn between(&self, first: &Number, end: &Number) -> Evaluation<Values> {
        Ok(Values::Between(self.number(first)?..self.number(end)?))
    }

    /// A sum may dip below zero on the way, as in `(i - 1 + N) % N`.
    pub fn number(&self, number: &Number) -> Evaluation<u64> {
        let fail = |problem| Box::new(Diagnostic::new(problem, number.span(self.file)));
        let whole = |value: i128| match u64::try_from(value) {
            Ok(value) => Ok(value),
            Err(_) if value > 0 => Err(fail(Problem::Overflow)),
            Err(_) => Err(Box::new(fail(Problem::Negative(value)).help(
                "numbers are not negative; to go back round a ring, write `(i + N - 1) % N`",
            ))),
        };
        let mut stack: Vec<i128> = Vec::new();
        for &token in &number.postfix {
            if token.kind == Kind::Operand {
                stack.push(self.operand(token)?.into());
                continue;
            }
            let (Some(right), Some(left)) = (stack.pop(), stack.pop()) else { break };
            let value = match token.kind {
                Kind::Plus => left + right,
                Kind::Minus | Kind::Hyphen => left - right,
                Kind::Times => {
                    whole(left)?.checked_mul(whole(right)?).map_or(i128::MAX, i128::from)
                }
                _ if right == 0 => return Err(fail(Problem::DivisionByZero)),
                Kind::Divide => (whole(left)? / whole(right)?).into(),
                _ => (whole(left)? % whole(right)?).into(),
            };
            whole(value.max(0))?;
            stack.push(value);
        }
        whole(stack.pop().unwrap_or_default())
    }

    fn operand(&self, token: Token) -> Evaluation<u64> {
        let name = token.text(self.text);
        let error = |problem| Diagnostic::new(problem, token.span(self.file));
        if is_digits(name) {
            return name.parse().map_err(|_| error(Problem::Overflow).into());
        }
        Err(Box::new(match self.get(name) {
            Some(Value::Number(number)) => return Ok(number),
            Some(Value::Word(word)) => {
                error(Problem::NotANumber { name: shorten(name), word: shorten(&word) })
            }
            None => {
                let variables = self.variables.0.iter().map(|(name, _)| &**name);
                let constants = self.constants.keys().take(self.visible_constants);
                let error = error(Problem::UndefinedNumber(shorten(name)));
                match nearest(name, variables.chain(constants.map(String::as_str))) {
                    Some(other) => error.suggest(other),
                    None => error
                        .help(format!("define it before its uses: `const {} = …;`", shorten(name))),
                }
            }
        }))
    }
}
