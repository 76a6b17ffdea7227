//! A parsed stylesheet: a flat list of its selectors, and the blocks that they stand in.

use std::ops::Range;
use std::sync::Arc;

use super::selector::{Context, Selector};
use crate::web::html::Position;

/// All ranges are byte offsets into `text`.
#[derive(Debug)]
pub struct Stylesheet {
    pub text: Arc<str>,
    /// The selectors of all style rules, nested ones too, in the order of the text.
    pub selectors: Vec<SheetSelector>,
    pub rules: Vec<Rule>,
    /// The declarations of custom properties in style rules, in the order of the text.
    pub variables: Vec<Variable>,
    pub imports: Vec<Import>,
    /// The comments between rules or declarations, in order.
    pub comments: Vec<Range<usize>>,
}

#[derive(Debug)]
pub struct SheetSelector {
    /// `None` if it is not understood. Under a `context` it is as written, with no implied `&`.
    pub selector: Option<Selector>,
    pub context: Option<Arc<Context>>,
    /// An ignore comment covers it.
    pub kept: bool,
    pub range: Range<usize>,
    /// Its place in the file, which for an inline stylesheet is the page.
    pub position: Position,
}

#[derive(Debug)]
pub struct Variable {
    /// With its dashes, and with escapes resolved.
    pub name: Box<str>,
    /// The declaration, with its semicolon if it has one.
    pub range: Range<usize>,
    /// An ignore comment covers it.
    pub kept: bool,
}

#[derive(Debug)]
pub struct Import {
    pub url: String,
    pub position: Position,
}

#[derive(Debug)]
pub struct Rule {
    pub kind: RuleKind,
    pub range: Range<usize>,
    /// An ignore comment covers it.
    pub kept: bool,
    /// There for style rules, groups, scopes and layers. Other blocks are not looked into.
    pub block: Option<Block>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum RuleKind {
    /// With its indexes in [`Stylesheet::selectors`].
    Style(Range<usize>),
    /// A block that has no effect when empty: `@media`, `@supports`, `@container`, `@starting-style`.
    Group,
    Scope,
    /// `@layer` with a block.
    Layer {
        is_named: bool,
    },
    /// `@import` or `@namespace`, which count only before all other rules.
    Preamble,
    Keyframes,
    FontFace,
    /// `@property`, which registers a custom property.
    Property,
    Other,
}

#[derive(Debug)]
pub struct Block {
    pub rules: Vec<Rule>,
    /// Its own, as indexes in [`Stylesheet::variables`].
    pub variables: Vec<usize>,
    /// It holds something other than rules, custom properties and comments.
    pub has_declarations: bool,
}

impl Stylesheet {
    /// Nested ones too, in the order of the text.
    pub fn all_rules(&self) -> impl Iterator<Item = &Rule> {
        let mut pending: Vec<&Rule> = self.rules.iter().rev().collect();
        std::iter::from_fn(move || {
            let rule = pending.pop()?;
            pending.extend(rule.block.iter().flat_map(|block| block.rules.iter().rev()));
            Some(rule)
        })
    }

    /// The selector at `index`, as it is written.
    pub fn selector_text(&self, index: usize) -> &str {
        &self.text[self.selectors[index].range.clone()]
    }
}
