//! The specificity of a selector as it is written.

use cssparser::{Parser, Token, parse_nth};

use crate::web::css::tokens::inside;

/// Ids, then classes, then types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Specificity([u32; 3]);

const ID: Specificity = Specificity([1, 0, 0]);
const CLASS: Specificity = Specificity([0, 1, 0]);
const TYPE: Specificity = Specificity([0, 0, 1]);
const NONE: Specificity = Specificity([0, 0, 0]);

impl Specificity {
    /// `parent` is the specificity of `&`, which a nested selector may leave implied.
    pub fn of(selector: &str, parent: Self) -> Self {
        let mut counter = Counter { parent, has_parent: false };
        let written = counter.greatest(&mut Parser::new(selector));
        let implies_parent = !counter.has_parent || selector.starts_with(['>', '+', '~']);
        if implies_parent { written.plus(parent) } else { written }
    }

    fn plus(self, other: Self) -> Self {
        Self(std::array::from_fn(|place| self.0[place].saturating_add(other.0[place])))
    }
}

struct Counter {
    parent: Specificity,
    has_parent: bool,
}

impl Counter {
    /// The greatest specificity in a list.
    fn greatest(&mut self, input: &mut Parser) -> Specificity {
        let (mut greatest, mut sum) = (NONE, NONE);
        while let Ok(token) = input.next().cloned() {
            let part = match token {
                Token::Comma => {
                    greatest = greatest.max(std::mem::take(&mut sum));
                    NONE
                }
                Token::IDHash(_) => ID,
                Token::SquareBracketBlock => CLASS,
                Token::Delim('.') if input.next().is_ok() => CLASS,
                Token::Ident(_) if input.try_parse(|input| input.expect_delim('|')).is_err() => {
                    TYPE
                }
                Token::Colon => self.pseudo(input),
                Token::Delim('&') => {
                    self.has_parent = true;
                    self.parent
                }
                _ => NONE,
            };
            sum = sum.plus(part);
        }
        greatest.max(sum)
    }

    fn pseudo(&mut self, input: &mut Parser) -> Specificity {
        let own = if input.try_parse(Parser::expect_colon).is_ok() { TYPE } else { CLASS };
        let (name, is_function) = match input.next() {
            Ok(Token::Ident(name)) => (str::to_ascii_lowercase(name), false),
            Ok(Token::Function(name)) => (str::to_ascii_lowercase(name), true),
            _ => return NONE,
        };
        let mut arguments = |skips_formula: bool| {
            let greatest = inside(input, |input| {
                if skips_formula {
                    parse_nth(input).ok()?;
                    input.expect_ident_matching("of").ok()?;
                }
                Some(self.greatest(input))
            });
            greatest.unwrap_or(NONE)
        };
        match (&*name, is_function) {
            ("before" | "after" | "first-line" | "first-letter", _) => TYPE,
            ("is" | "not" | "has" | "matches", true) => arguments(false),
            ("where", true) => arguments(false).min(NONE),
            ("host" | "host-context" | "slotted", true) => own.plus(arguments(false)),
            ("nth-child" | "nth-last-child", true) => own.plus(arguments(true)),
            _ => own,
        }
    }
}
