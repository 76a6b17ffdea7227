//! What a browser must know to accept a selector. One that it rejects voids the whole list.
//!
//! Every browser is taken to accept Selectors Level 3, as all have since Internet Explorer 9. Any
//! other syntax is a feature of its own, which some browser may lack.

use std::collections::BTreeSet;

use cssparser::{Parser, Token, parse_nth};

use crate::web::css::tokens::{opens_block, rest, visit};

const LEVEL_3_CLASSES: &[&str] = &[
    "link",
    "visited",
    "hover",
    "active",
    "focus",
    "target",
    "enabled",
    "disabled",
    "checked",
    "root",
    "empty",
    "first-child",
    "last-child",
    "only-child",
    "first-of-type",
    "last-of-type",
    "only-of-type",
];

const LEVEL_3_ELEMENTS: &[&str] = &["before", "after", "first-line", "first-letter"];

/// Every browser that has cascade layers, `:has()`, `@scope` or nesting has these.
const SETTLED: &[&str] = &[
    ":is()",
    ":not(,)",
    "[ i]",
    "::-webkit-",
    ":any-link",
    ":default",
    ":defined",
    ":focus-visible",
    ":focus-within",
    ":in-range",
    ":indeterminate",
    ":invalid",
    ":optional",
    ":out-of-range",
    ":placeholder-shown",
    ":read-only",
    ":read-write",
    ":required",
    ":scope",
    ":valid",
    "::backdrop",
    "::file-selector-button",
    "::marker",
    "::placeholder",
    "::selection",
];

/// Features that every browser gained together with another, or earlier.
const IMPLIED: &[(&str, &str)] =
    &[(":valid", ":invalid"), (":invalid", ":valid"), (":is()", ":focus-within")];

#[derive(Debug, Default)]
pub struct Features {
    names: BTreeSet<String>,
    /// It has tokens that could mean something else if their neighbours were cut.
    pub is_malformed: bool,
}

impl Features {
    /// `&` is a feature only where the rule is not nested.
    pub fn of(selector: &str, is_nested: bool) -> Self {
        let mut features = Self::default();
        // A line break after it shows up an open string or a stray backslash.
        features.scan(&mut Parser::new(&format!("{selector}\n")), false);
        features.is_malformed |= selector.is_empty() || selector.starts_with("--");
        if is_nested {
            features.names.remove("&");
        }
        // `_:nth-child(n), .a` is written to hide `.a` from browsers older than any assumed here.
        if ["_:", "x:", "_["].iter().any(|hack| selector.starts_with(hack)) {
            features.names.insert(selector.into());
        }
        features
    }

    /// What is certain of the browsers that reach a rule inside a layer, scope or style rule.
    pub fn of_recent_browsers() -> Self {
        Self { names: SETTLED.iter().map(|&name| name.into()).collect(), is_malformed: false }
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// Whether every browser that has these features has `other`'s.
    pub fn covers(&self, other: &Self) -> bool {
        other.names.iter().all(|name| {
            self.names.contains(name)
                || self.names.contains(":has()") && SETTLED.contains(&&**name)
                || IMPLIED.iter().any(|&(had, implied)| implied == name && self.names.contains(had))
        })
    }

    pub fn add(&mut self, other: &Self) {
        self.names.extend(other.names.iter().cloned());
        self.is_malformed |= other.is_malformed;
    }

    fn insert(&mut self, name: impl Into<String>) {
        self.names.insert(name.into());
    }

    fn scan(&mut self, input: &mut Parser, is_argument: bool) {
        let mut previous = input.position();
        loop {
            let start = input.position();
            let Ok(token) = input.next_including_whitespace().cloned() else { return };
            match token {
                Token::Colon => {
                    let is_element = self.pseudo(input);
                    // Browsers differ on what may follow each pseudo-element.
                    if is_element && (is_argument || !input.is_exhausted()) {
                        rest(input);
                        let place = if is_argument { "(" } else { "" };
                        self.insert(format!("{place}{}", input.slice_from(start)));
                    }
                }
                Token::SquareBracketBlock => {
                    visit(input, |input| self.attribute(input));
                }
                Token::Delim('&') => self.insert("&"),
                Token::Delim('|') => self.insert(input.slice_from(previous)),
                Token::Delim('\\')
                | Token::AtKeyword(_)
                | Token::Semicolon
                | Token::CDO
                | Token::CDC => {
                    self.is_malformed = true;
                }
                token => {
                    self.is_malformed |= token.is_parse_error();
                    if opens_block(&token) {
                        visit(input, |_| ());
                    }
                }
            }
            previous = start;
        }
    }

    /// Reads what follows a colon, and tells whether it is a pseudo-element.
    fn pseudo(&mut self, input: &mut Parser) -> bool {
        let colons = if input.try_parse(Parser::expect_colon).is_ok() { "::" } else { ":" };
        let Ok(token @ (Token::Ident(written) | Token::Function(written))) = input.next() else {
            self.is_malformed = true;
            return false;
        };
        let name = str::to_ascii_lowercase(written);
        let is_old_element = LEVEL_3_ELEMENTS.contains(&&*name);
        if matches!(token, Token::Function(_)) {
            let name = format!("{colons}{name}");
            visit(input, |input| self.function(&name, input));
        } else if colons == "::" && name.starts_with("-webkit-") {
            // A browser accepts all of these names or none, but for one that Edge knew.
            self.insert(if name.ends_with("placeholder") {
                "::-webkit-placeholder"
            } else {
                "::-webkit-"
            });
        } else if !is_old_element && (colons == "::" || !LEVEL_3_CLASSES.contains(&&*name)) {
            self.insert(format!("{colons}{name}"));
        }
        colons == "::" || is_old_element
    }

    fn function(&mut self, name: &str, input: &mut Parser) {
        let start = input.state();
        match name {
            // These forgive whatever is inside them.
            ":is" | ":where" => return self.insert(":is()"),
            ":has" => self.insert(":has()"),
            ":not" if is_simple(input) => input.reset(&start),
            ":not" => {
                input.reset(&start);
                self.insert(":not(,)");
            }
            ":lang" if input.expect_ident().is_ok() && input.is_exhausted() => return,
            ":nth-child" | ":nth-last-child" | ":nth-of-type" | ":nth-last-of-type"
                if parse_nth(input).is_ok() =>
            {
                if !input.is_exhausted() {
                    self.insert(format!("{name}(of)"));
                }
            }
            _ => {
                input.reset(&start);
                return self.insert(format!("{name}({})", rest(input)));
            }
        }
        self.scan(input, true);
    }

    fn attribute(&mut self, input: &mut Parser) {
        let start = input.position();
        let mut follows_value = false;
        let mut follows_operator = false;
        while let Ok(token) = input.next().cloned() {
            match &token {
                Token::Delim('|') => self.insert(input.slice_from(start)),
                Token::Ident(flag) if follows_value => {
                    self.insert(format!("[ {}]", str::to_ascii_lowercase(flag)));
                }
                _ => {}
            }
            let is_word = matches!(token, Token::Ident(_) | Token::QuotedString(_));
            follows_value = follows_operator && is_word;
            follows_operator = !is_word;
        }
    }
}

/// Whether the argument of `:not()` is one simple selector, which is all that Level 3 allows.
fn is_simple(input: &mut Parser) -> bool {
    let is_one = match input.next() {
        Ok(Token::Delim('.')) => input.next().is_ok(),
        Ok(Token::Colon) => {
            !matches!(input.next(), Ok(Token::Function(name)) if name.eq_ignore_ascii_case("not"))
        }
        first => first.is_ok(),
    };
    is_one && input.is_exhausted()
}
