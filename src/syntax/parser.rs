//! Runs the generated parser on a phrase.

use std::convert::Infallible;

use super::ast::{Parts, Statement};
use super::mistake::Mistake;
use super::phrase::{POLL_BYTES, Phrase};
use super::token::Token;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports, reason = "the code is generated")]
    trs
);

type Failure = lalrpop_util::ParseError<usize, Token, Infallible>;

/// A long statement polls `goes_on`, and is cut short once that fails.
pub fn statement(
    phrase: Phrase,
    goes_on: impl FnMut() -> bool,
) -> Result<(Statement, Parts), Mistake> {
    let mut parts = Parts::default();
    let statement = trs::StatementParser::new().parse(&mut parts, numbered(phrase, goes_on));
    statement.map(|statement| (statement, parts)).map_err(|failure| mistake(phrase, failure))
}

pub fn guard(phrase: Phrase) -> Result<Parts, Mistake> {
    let mut parts = Parts::default();
    let parsed = trs::QueryParser::new().parse(&mut parts, numbered(phrase, || true));
    parsed.map(|()| parts).map_err(|failure| mistake(phrase, failure))
}

/// The tokens as the parser takes them.
fn numbered(
    phrase: Phrase,
    mut goes_on: impl FnMut() -> bool,
) -> impl Iterator<Item = (usize, Token, usize)> {
    let tokens = phrase.tokens.iter().enumerate();
    tokens
        .take_while(move |(index, _)| (index + 1) % POLL_BYTES != 0 || goes_on())
        .map(|(index, &token)| (index, token, index + 1))
}

fn mistake(phrase: Phrase, failure: Failure) -> Mistake {
    let (at, expected) = match failure {
        Failure::UnrecognizedToken { token: (at, ..), expected } => (at, expected),
        Failure::UnrecognizedEof { expected, .. } => (phrase.tokens.len(), expected),
        Failure::ExtraToken { token: (at, ..) } | Failure::InvalidToken { location: at } => {
            (at, Vec::new())
        }
    };
    Mistake::new(phrase, at, &expected)
}
