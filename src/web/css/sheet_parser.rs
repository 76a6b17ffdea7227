//! Parsing the rules of a stylesheet, with the error recovery of CSS Syntax Level 3.

use std::cell::OnceCell;
use std::ops::Range;
use std::sync::Arc;

use cssparser::{Parser, Token};

use super::ignore::Ignore;
use super::selector::{Context, ContextKind, Selector, Simple, parse_list, parse_one};
use super::stylesheet::{Block, Import, Rule, RuleKind, SheetSelector, Stylesheet, Variable};
use super::tokens::{inside, offset, rest, split_at_commas, visit};
use crate::budget::{Budget, Limit};
use crate::files::limits::MAX_NESTING;
use crate::web::html::{Cursor, Position};

/// A stylesheet that is past a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StylesheetError {
    #[error("line {line}: rules are nested more than {MAX_NESTING} deep")]
    TooDeep { line: u32 },
    #[error(transparent)]
    Limit(Limit),
}

impl Stylesheet {
    /// Parses `text`, whose first character stands at `start` in its file.
    pub fn parse(
        text: Arc<str>,
        start: Position,
        budget: &Budget,
    ) -> Result<Self, StylesheetError> {
        let mut parser = SheetParser {
            text: &text,
            budget,
            cursor: Cursor::new(&text, start),
            selectors: Vec::new(),
            variables: Vec::new(),
            imports: Vec::new(),
            comments: Vec::new(),
            in_ignored_stretch: false,
            has_namespaces: false,
            error: None,
        };
        let mut input = Parser::new(&text);
        // `block` has a limit of its own, and nothing else here recurses.
        input.set_nested_block_limit(0);
        let (block, _) = parser.block(&mut input, Place { owner: None, depth: 0, kept: false });
        let SheetParser { selectors, variables, imports, comments, error, .. } = parser;
        error.map_or(
            Ok(Self {
                text: Arc::clone(&text),
                selectors,
                rules: block.rules,
                variables,
                imports,
                comments,
            }),
            Err,
        )
    }
}

/// Where a rule stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    owner: Option<&'a Owner<'a>>,
    depth: usize,
    kept: bool,
}

/// The nearest style rule or `@scope` around a rule.
struct Owner<'a> {
    /// Made on demand for a style rule, since few have rules inside.
    context: OnceCell<Arc<Context>>,
    selectors: Range<usize>,
    outer: &'a Option<Arc<Context>>,
}

struct SheetParser<'i> {
    text: &'i str,
    budget: &'i Budget,
    cursor: Cursor<'i>,
    selectors: Vec<SheetSelector>,
    variables: Vec<Variable>,
    imports: Vec<Import>,
    comments: Vec<Range<usize>>,
    in_ignored_stretch: bool,
    has_namespaces: bool,
    error: Option<StylesheetError>,
}

impl<'i> SheetParser<'i> {
    /// Returns the block, and whether a comment in it asks to keep the enclosing rule.
    fn block(&mut self, input: &mut Parser<'i>, place: Place) -> (Block, bool) {
        let (mut rules, mut variables) = (Vec::new(), Vec::new());
        let (mut has_declarations, mut keeps_next, mut keeps_enclosing) = (false, false, false);
        if place.depth > MAX_NESTING {
            self.error =
                Some(StylesheetError::TooDeep { line: self.cursor.position(offset(input)).line });
        }
        while self.error.is_none() {
            let start = input.state();
            let Ok(token) = input.next_including_whitespace_and_comments() else { break };
            let kept = place.kept || keeps_next || self.in_ignored_stretch;
            let inner = Place { kept, depth: place.depth + 1, ..place };
            let rule = match token.clone() {
                Token::WhiteSpace(_) => continue,
                Token::CDO | Token::CDC if place.depth == 0 => continue,
                Token::Semicolon if place.owner.is_some() => continue,
                Token::Comment(comment) => {
                    self.comments.push(start.position().byte_index()..offset(input));
                    match Ignore::from_comment(comment) {
                        Some(Ignore::NextRule) => keeps_next = true,
                        Some(Ignore::EnclosingRule) => keeps_enclosing = true,
                        Some(Ignore::Start) => self.in_ignored_stretch = true,
                        Some(Ignore::End) => self.in_ignored_stretch = false,
                        None => {}
                    }
                    continue;
                }
                Token::AtKeyword(name) => {
                    Some(self.at_rule(&str::to_ascii_lowercase(&name), input, inner))
                }
                Token::Ident(name)
                    if place.owner.is_some()
                        && name.starts_with("--")
                        && input.try_parse(Parser::expect_colon).is_ok() =>
                {
                    while !matches!(input.next(), Ok(Token::Semicolon) | Err(_)) {}
                    let range = start.position().byte_index()..offset(input);
                    variables.push(self.variables.len());
                    self.variables.push(Variable { name: Box::from(&*name), range, kept });
                    keeps_next = false;
                    continue;
                }
                first if place.owner.is_some() && skip_declaration(&first, input) => None,
                _ => {
                    input.reset(&start);
                    self.style_rule(input, inner)
                }
            };
            match rule {
                Some(rule) => {
                    let range = start.position().byte_index()..offset(input);
                    rules.push(Rule { range, ..rule });
                }
                None => has_declarations = true,
            }
            keeps_next = false;
        }
        (Block { rules, variables, has_declarations }, keeps_enclosing)
    }

    /// Reads the block just opened. The rule's range is left to the caller.
    fn rule_with_block(&mut self, kind: RuleKind, input: &mut Parser<'i>, place: Place) -> Rule {
        let first = match &kind {
            RuleKind::Style(selectors) => selectors.start,
            _ => self.selectors.len(),
        };
        let first_variable = self.variables.len();
        let (block, asks_to_keep) = inside(input, |input| Some(self.block(input, place))).unzip();
        let asks_to_keep = asks_to_keep == Some(true);
        if asks_to_keep {
            self.selectors[first..].iter_mut().for_each(|selector| selector.kept = true);
            self.variables[first_variable..].iter_mut().for_each(|variable| variable.kept = true);
        }
        Rule { kind, range: 0..0, kept: place.kept || asks_to_keep, block }
    }

    fn style_rule(&mut self, input: &mut Parser<'i>, place: Place) -> Option<Rule> {
        let mut ranges = Vec::new();
        if !split_at_commas(input, &mut ranges) {
            return None;
        }
        let context = self.context(place);
        let first = self.selectors.len();
        for range in ranges {
            if let Err(limit) = self.budget.check() {
                self.error = Some(StylesheetError::Limit(limit));
                return None;
            }
            let selector = parse_one(&self.text[range.clone()], context.is_some());
            self.selectors.push(SheetSelector {
                selector: selector.filter(|selector| self.is_clear(selector)),
                context: context.clone(),
                kept: place.kept,
                position: self.cursor.position(range.start),
                range,
            });
        }
        let selectors = first..self.selectors.len();
        let kind = RuleKind::Style(selectors.clone());
        let owner = Owner { context: OnceCell::new(), selectors, outer: &context };
        Some(self.rule_with_block(kind, input, Place { owner: Some(&owner), ..place }))
    }

    /// A default namespace narrows every compound, which widens a negation.
    fn is_clear(&self, selector: &Selector) -> bool {
        !self.has_namespaces || !selector.any_part(&|part| matches!(part, Simple::Not(_)))
    }

    fn context(&self, place: Place) -> Option<Arc<Context>> {
        let owner = place.owner?;
        let context = owner.context.get_or_init(|| {
            let list = self.selectors[owner.selectors.clone()].iter();
            let selectors = list.map(|entry| entry.selector.clone()).collect();
            Arc::new(Context {
                kind: ContextKind::StyleRule,
                selectors,
                outer: owner.outer.clone(),
            })
        });
        Some(Arc::clone(context))
    }

    fn at_rule(&mut self, name: &str, input: &mut Parser<'i>, place: Place) -> Rule {
        let start = offset(input);
        let mut end = start;
        let has_block = loop {
            match input.next() {
                Ok(Token::CurlyBracketBlock) => break true,
                Ok(Token::Semicolon) | Err(_) => break false,
                Ok(_) => {
                    input.skip_whitespace();
                    end = offset(input);
                }
            }
        };
        let prelude = &self.text[start..end];
        let kind = match (name, has_block) {
            ("media" | "supports" | "container" | "starting-style", true) => {
                return self.rule_with_block(RuleKind::Group, input, place);
            }
            ("layer", true) => {
                let kind = RuleKind::Layer { is_named: !prelude.is_empty() };
                return self.rule_with_block(kind, input, place);
            }
            ("scope", true) => return self.scope(prelude, input, place),
            ("import", false) => {
                if let Ok(url) = Parser::new(prelude).expect_url_or_string() {
                    let position = self.cursor.position(start);
                    self.imports.push(Import { url: url.to_string(), position });
                }
                RuleKind::Preamble
            }
            ("namespace", false) => {
                self.has_namespaces |= Parser::new(prelude).expect_url_or_string().is_ok();
                RuleKind::Preamble
            }
            ("font-face", true) => RuleKind::FontFace,
            ("property", true) => RuleKind::Property,
            (_, true) if name == "keyframes" || name.ends_with("-keyframes") => RuleKind::Keyframes,
            _ => RuleKind::Other,
        };
        if has_block {
            visit(input, |_| ());
        }
        Rule { kind, range: 0..0, kept: place.kept, block: None }
    }

    /// The lower limit of a scope only takes matches away, so it is left out.
    fn scope(&mut self, prelude: &str, input: &mut Parser<'i>, place: Place) -> Rule {
        let mut prelude = Parser::new(prelude);
        let roots = prelude.expect_parenthesis_block().ok().and_then(|()| {
            inside(&mut prelude, |roots| {
                let list = parse_list(rest(roots)).into_iter();
                list.map(|root| root.filter(|root| self.is_clear(root))).collect()
            })
        });
        let outer = self.context(place);
        let context = Context { kind: ContextKind::Scope, selectors: roots, outer };
        let owner = Owner { context: Arc::new(context).into(), selectors: 0..0, outer: &None };
        self.rule_with_block(RuleKind::Scope, input, Place { owner: Some(&owner), ..place })
    }
}

/// Moves past the declaration that began with `first`. Fails if it turns out to be a nested rule.
fn skip_declaration(first: &Token, input: &mut Parser) -> bool {
    if *first == Token::CurlyBracketBlock {
        return false;
    }
    loop {
        match input.next() {
            Ok(Token::CurlyBracketBlock) => return false,
            Ok(Token::Semicolon) | Err(_) => return true,
            Ok(_) => {}
        }
    }
}
