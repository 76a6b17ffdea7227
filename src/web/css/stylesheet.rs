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
    Other,
}

#[derive(Debug)]
pub struct Block {
    pub rules: Vec<Rule>,
    /// It holds something other than rules and comments.
    pub has_declarations: bool,
}

impl Stylesheet {
    /// The selector at `index`, as it is written.
    pub fn selector_text(&self, index: usize) -> &str {
        &self.text[self.selectors[index].range.clone()]
    }
}
