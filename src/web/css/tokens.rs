//! Small steps over cssparser's tokens.

use std::ops::Range;

use cssparser::{ParseError, Parser, Token};

/// Whether `token` opens brackets.
pub fn opens_block(token: &Token) -> bool {
    matches!(
        token,
        Token::Function(_)
            | Token::ParenthesisBlock
            | Token::SquareBracketBlock
            | Token::CurlyBracketBlock
    )
}

/// Runs `read` inside the brackets just opened, and moves past them. The answer is `None` if `read`
/// leaves tokens unread, or if the parser's limit on nesting is reached.
pub fn inside<'i, T>(
    input: &mut Parser<'i>,
    read: impl FnOnce(&mut Parser<'i>) -> Option<T>,
) -> Option<T> {
    input.parse_nested_block(|input| read(input).ok_or(ParseError::<()>::unexpected_token())).ok()
}

/// Like [`inside`], for a reader that has no answer.
pub fn visit<'i>(input: &mut Parser<'i>, read: impl FnOnce(&mut Parser<'i>)) {
    inside(input, |input| {
        read(input);
        Some(())
    });
}

/// Moves to the end of the brackets or the text, and returns what it passed.
pub fn rest<'i>(input: &mut Parser<'i>) -> &'i str {
    let start = input.position();
    while input.next().is_ok() {}
    input.slice_from(start)
}

pub fn offset(input: &Parser) -> usize {
    input.position().byte_index()
}

/// Reads comma-separated items up to and including a `{`, and tells whether there was one. The
/// ranges leave out the space and comments around each item.
pub fn split_at_commas(input: &mut Parser, items: &mut Vec<Range<usize>>) -> bool {
    let mut item: Option<Range<usize>> = None;
    loop {
        input.skip_whitespace();
        let start = offset(input);
        match input.next() {
            Ok(Token::Comma) => items.push(item.take().unwrap_or(start..start)),
            Ok(Token::CurlyBracketBlock) => {
                items.push(item.unwrap_or(start..start));
                return true;
            }
            Ok(token) => {
                if opens_block(token) {
                    visit(input, |_| ());
                }
                item = Some(item.map_or(start, |item| item.start)..offset(input));
            }
            Err(_) => {
                items.push(item.unwrap_or(start..start));
                return false;
            }
        }
    }
}
