//! Parsing Selectors Level 4, and jQuery's dialect of them. Whatever is doubtful is `None`.

use cssparser::{Parser, Token, parse_nth};

use super::tree::{
    AttributeCase, AttributeOperator, AttributeTest, Combinator, Compound, Position, Selector,
    Simple,
};
use crate::web::css::tokens::{inside, rest, split_at_commas};

/// Longer selectors are not understood, which bounds the depth of their guards.
const MAX_COMPOUNDS: usize = 256;

/// Names that reach into or out of a shadow tree, or that a build tool rewrites.
const OPAQUE_PSEUDOS: &[&str] = &[
    "host",
    "host-context",
    "slotted",
    "has-slotted",
    "part",
    "shadow",
    "content",
    "deep",
    "ng-deep",
    "v-deep",
    "v-slotted",
    "v-global",
    "global",
    "local",
    "export",
    "import",
];

/// Parses a list of selectors, which may be relative. `None` stands for one that is not understood.
pub fn parse_list(text: &str) -> Vec<Option<Selector>> {
    parse_each(text, Grammar::default())
}

/// Parses the argument of `$()`, `querySelector()` and the like. jQuery's extensions become
/// [`Simple::PseudoClass`] or [`Simple::Undecided`].
pub fn parse_query(text: &str) -> Vec<Option<Selector>> {
    parse_each(text, Grammar { jquery: true, ..Grammar::default() })
}

/// Parses one selector of a stylesheet.
pub fn parse_one(text: &str, may_be_relative: bool) -> Option<Selector> {
    Grammar::default().whole(text, may_be_relative)
}

fn parse_each(text: &str, grammar: Grammar) -> Vec<Option<Selector>> {
    let mut ranges = Vec::new();
    if split_at_commas(&mut Parser::new(text), &mut ranges) {
        return vec![None];
    }
    ranges.into_iter().map(|range| grammar.whole(&text[range], true)).collect()
}

#[derive(Clone, Copy, Default)]
struct Grammar {
    jquery: bool,
    in_has: bool,
}

impl Grammar {
    fn whole(self, text: &str, may_be_relative: bool) -> Option<Selector> {
        let mut input = Parser::new(text);
        let selector = self.selector(&mut input, may_be_relative)?;
        (input.is_exhausted() && !is_root_hack(&selector)).then_some(selector)
    }

    fn list(self, input: &mut Parser, may_be_relative: bool) -> Option<Vec<Selector>> {
        let mut list = vec![self.selector(input, may_be_relative)?];
        while input.expect_comma().is_ok() {
            list.push(self.selector(input, may_be_relative)?);
        }
        Some(list)
    }

    /// Stops before a comma.
    fn selector(self, input: &mut Parser, may_be_relative: bool) -> Option<Selector> {
        let mut combinator = explicit_combinator(input);
        if combinator.is_some() && !may_be_relative {
            return None;
        }
        // A vector would start with room for four, and most need only one.
        let mut compounds = Vec::with_capacity(1);
        loop {
            input.skip_whitespace();
            let (parts, has_pseudo_element) = self.compound(input)?;
            compounds.push(Compound { combinator, parts });
            let end = input.state();
            let is_last = matches!(input.next(), Err(_) | Ok(Token::Comma));
            input.reset(&end);
            if is_last {
                return Some(Selector { compounds });
            }
            if has_pseudo_element || compounds.len() == MAX_COMPOUNDS {
                return None;
            }
            combinator = explicit_combinator(input).or(Some(Combinator::Descendant));
        }
    }

    /// Returns the parts, and whether one is a pseudo-element.
    fn compound(self, input: &mut Parser) -> Option<(Vec<Simple>, bool)> {
        let mut parts = Vec::with_capacity(1);
        let has_type = type_selector(input, &mut parts)?;
        let mut has_pseudo_element = false;
        loop {
            let before = input.state();
            match input.next_including_whitespace().cloned() {
                Err(_)
                | Ok(Token::WhiteSpace(_) | Token::Comma | Token::Delim('>' | '+' | '~')) => {
                    input.reset(&before);
                    return (has_type || !parts.is_empty()).then_some((parts, has_pseudo_element));
                }
                // What follows a pseudo-element tests that, not the element.
                Ok(Token::Colon) if has_pseudo_element => {
                    self.pseudo(input, &mut Vec::new())?;
                }
                Ok(_) if has_pseudo_element => return None,
                Ok(Token::Colon) => has_pseudo_element = self.pseudo(input, &mut parts)?,
                Ok(Token::IDHash(id)) => parts.push(Simple::Id(name(&id)?)),
                Ok(Token::Hash(id)) if self.jquery => parts.push(Simple::Id(name(&id)?)),
                Ok(Token::Delim('.')) => match input.next_including_whitespace().ok()? {
                    Token::Ident(class) => parts.push(Simple::Class(name(class)?)),
                    _ => return None,
                },
                Ok(Token::Delim('&')) => parts.push(Simple::Parent),
                Ok(Token::SquareBracketBlock) => {
                    parts.push(inside(input, |input| self.attribute(input))?);
                }
                Ok(_) => return None,
            }
        }
    }

    /// Reads what follows a colon, and tells whether it is a pseudo-element.
    fn pseudo(self, input: &mut Parser, parts: &mut Vec<Simple>) -> Option<bool> {
        let mut token = input.next_including_whitespace().ok()?.clone();
        let has_two_colons = token == Token::Colon;
        if has_two_colons {
            token = input.next_including_whitespace().ok()?.clone();
        }
        let (Token::Ident(written) | Token::Function(written)) = &token else { return None };
        let name = str::to_ascii_lowercase(written);
        if OPAQUE_PSEUDOS.contains(&&*name) {
            return None;
        }
        let is_function = matches!(token, Token::Function(_));
        let is_element =
            has_two_colons || matches!(&*name, "before" | "after" | "first-line" | "first-letter");
        match (is_element, is_function) {
            (true, true) => {
                parts.push(inside(input, |input| Some(rest(input))).map(|_| Simple::Undecided)?)
            }
            (true, false) => parts.push(Simple::Undecided),
            (false, true) => inside(input, |input| self.function(name, input, parts))?,
            (false, false) => plain_pseudo_class(name, parts),
        }
        Some(is_element)
    }

    fn function(self, name: String, input: &mut Parser, parts: &mut Vec<Simple>) -> Option<()> {
        match &*name {
            "is" | "where" => parts.push(Simple::Is(self.list(input, false)?)),
            // Only some browsers know these.
            "matches" | "any" | "-webkit-any" | "-moz-any" => {
                parts.extend([Simple::Is(self.list(input, false)?), Simple::Undecided]);
            }
            "not" => parts.push(Simple::Not(self.list(input, false)?)),
            "has" if self.in_has && !self.jquery => return None,
            "has" => parts.push(Simple::Has(Self { in_has: true, ..self }.list(input, true)?)),
            "nth-child" | "nth-last-child" | "nth-of-type" | "nth-last-of-type" => {
                let (step, offset) = parse_nth(input).ok()?;
                let (from_end, of_type) = (name.contains("last"), name.ends_with("type"));
                if input.is_exhausted() {
                    parts.push(Simple::Position(Position { step, offset, from_end, of_type }));
                } else {
                    input.expect_ident_matching("of").ok()?;
                    parts.extend([Simple::Is(self.list(input, false)?), Simple::Undecided]);
                }
            }
            _ => {
                // A `&` in the arguments would change what the selector is relative to.
                if rest(input).contains('&') && !self.jquery {
                    return None;
                }
                parts.push(Simple::PseudoClass(name.into()));
            }
        }
        Some(())
    }

    fn attribute(self, input: &mut Parser) -> Option<Simple> {
        input.skip_whitespace();
        let has_namespace = namespace_prefix(input);
        let attribute = name(&str::to_ascii_lowercase(input.expect_ident().ok()?))?;
        let operator = match input.next() {
            Err(_) => AttributeOperator::Exists,
            Ok(Token::Delim('=')) => AttributeOperator::Equals,
            Ok(Token::IncludeMatch) => AttributeOperator::Includes,
            Ok(Token::DashMatch) => AttributeOperator::DashMatch,
            Ok(Token::PrefixMatch) => AttributeOperator::Prefix,
            Ok(Token::SuffixMatch) => AttributeOperator::Suffix,
            Ok(Token::SubstringMatch) => AttributeOperator::Substring,
            Ok(Token::Delim('!')) if self.jquery => {
                rest(input);
                return Some(Simple::Undecided);
            }
            Ok(_) => return None,
        };
        let start = input.state();
        let (value, case) = match attribute_value(input) {
            _ if operator == AttributeOperator::Exists => (Box::default(), AttributeCase::Default),
            Some(value) => value,
            None if self.jquery => {
                input.reset(&start);
                let unquoted = rest(input).trim();
                if unquoted.contains(['\\', '"', '\'', ' ']) {
                    return Some(Simple::Undecided);
                }
                (unquoted.into(), AttributeCase::Default)
            }
            None => return None,
        };
        // The parser gives these prefixes a namespace in SVG, and none in HTML.
        if has_namespace || attribute.starts_with("xlink:") || attribute.starts_with("xml") {
            return Some(Simple::Undecided);
        }
        Some(Simple::Attribute(Box::new(AttributeTest { name: attribute, operator, value, case })))
    }
}

fn attribute_value(input: &mut Parser) -> Option<(Box<str>, AttributeCase)> {
    let value = Box::from(&**input.expect_ident_or_string().ok()?);
    let case = match input.next() {
        Err(_) => AttributeCase::Default,
        Ok(Token::Ident(flag)) if flag.eq_ignore_ascii_case("i") => AttributeCase::Insensitive,
        Ok(Token::Ident(flag)) if flag.eq_ignore_ascii_case("s") => AttributeCase::Sensitive,
        Ok(_) => return None,
    };
    input.is_exhausted().then_some((value, case))
}

fn plain_pseudo_class(name: String, parts: &mut Vec<Simple>) {
    let of_type = name.ends_with("type");
    let edge = |from_end| Simple::Position(Position { step: 0, offset: 1, from_end, of_type });
    match &*name {
        "root" => parts.push(Simple::Root),
        "empty" => parts.push(Simple::Empty),
        "scope" => parts.push(Simple::Scope),
        "first-child" | "first-of-type" => parts.push(edge(false)),
        "last-child" | "last-of-type" => parts.push(edge(true)),
        "only-child" | "only-of-type" => parts.extend([edge(false), edge(true)]),
        _ => parts.push(Simple::PseudoClass(name.into())),
    }
}

/// Reads a tag or `*`, and tells whether there was one.
fn type_selector(input: &mut Parser, parts: &mut Vec<Simple>) -> Option<bool> {
    let has_namespace = namespace_prefix(input);
    let start = input.state();
    match input.next_including_whitespace() {
        Ok(Token::Ident(tag)) => parts.push(Simple::Tag(name(&str::to_ascii_lowercase(tag))?)),
        Ok(Token::Delim('*')) => {}
        _ if has_namespace => return None,
        _ => {
            input.reset(&start);
            return Some(false);
        }
    }
    if has_namespace {
        parts.push(Simple::Undecided);
    }
    Some(true)
}

/// Reads `name|`, `*|` or `|` if it is there.
fn namespace_prefix(input: &mut Parser) -> bool {
    let start = input.state();
    let found = match input.next_including_whitespace() {
        Ok(Token::Delim('|')) => true,
        Ok(Token::Ident(_) | Token::Delim('*')) => {
            matches!(input.next_including_whitespace(), Ok(Token::Delim('|')))
        }
        _ => false,
    };
    if !found {
        input.reset(&start);
    }
    found
}

fn explicit_combinator(input: &mut Parser) -> Option<Combinator> {
    let start = input.state();
    match input.next() {
        Ok(Token::Delim('>')) => Some(Combinator::Child),
        Ok(Token::Delim('+')) => Some(Combinator::NextSibling),
        Ok(Token::Delim('~')) => Some(Combinator::LaterSibling),
        _ => {
            input.reset(&start);
            None
        }
    }
}

/// Escapes such as `\9` and `\0` are hacks: old browsers read the name without them.
fn name(text: &str) -> Option<Box<str>> {
    let is_doubtful = |letter: char| letter.is_ascii_control() || letter == '\u{FFFD}';
    (!text.contains(is_doubtful)).then(|| text.into())
}

/// `* html`, `*+html` and `*:first-child+html` match in old versions of Internet Explorer.
fn is_root_hack(selector: &Selector) -> bool {
    let [first, second, ..] = &selector.compounds[..] else { return false };
    first.parts.iter().all(|part| matches!(part, Simple::Position(_)))
        && matches!(second.parts.first(), Some(Simple::Tag(tag)) if &**tag == "html")
}
