//! Where browsers and html5ever differ on what a tag closes, in and around SVG and MathML.
//!
//! In `<span><svg><desc></span>`, the standard ignores the end tag, because `<desc>` is "special".
//! html5ever lists only HTML elements as special, and would close the `<span>`. So while it handles
//! such a tag, these *boundaries* are shown to it as an HTML element that stops every search.

use html5ever::tokenizer::{Tag, TagKind};
use html5ever::{QualName, expanded_name, local_name, ns};

use super::tree::{Node, NodeId, Tree};

/// The SVG elements with capitals in their names, but for the filter primitives.
const MIXED_CASE_NAMES: &[&str] = &[
    "altglyph",
    "altglyphdef",
    "altglyphitem",
    "animatecolor",
    "animatemotion",
    "animatetransform",
    "clippath",
    "foreignobject",
    "glyphref",
    "lineargradient",
    "radialgradient",
    "textpath",
];

/// How the boundaries appear while one tag is handled.
pub struct Disguise {
    pub name: QualName,
    /// The tag may first close the foreign elements that cannot hold HTML.
    may_break_out: bool,
}

impl Disguise {
    /// `foreign` is the current node, if that is not HTML. There is no disguise for a tag that the
    /// rules for foreign content settle, since they need the true names.
    pub fn for_tag(tag: &Tag, foreign: Option<NodeId>, tree: &Tree) -> Option<Self> {
        let starts = tag.kind == TagKind::StartTag;
        let stays_foreign = if starts {
            matches!(tag.name, local_name!("mglyph") | local_name!("malignmark"))
        } else {
            open_namesakes(tag, foreign, tree).next().is_some()
        };
        // Either bounds every scope. The tag must not be able to close it.
        let local = match tag.name {
            local_name!("marquee") => local_name!("applet"),
            _ => local_name!("marquee"),
        };
        (!stays_foreign).then(|| Self {
            name: QualName::new(None, ns!(html), local),
            may_break_out: starts || matches!(tag.name, local_name!("p") | local_name!("br")),
        })
    }

    pub fn covers(&self, node: &Node) -> bool {
        is_boundary(&node.name)
            && (node.name.local != local_name!("annotation-xml")
                || node.holds_html
                || !self.may_break_out)
    }
}

/// How often html5ever must get `tag` to close what Chromium does. Chromium gives an end tag its
/// SVG capitals only if the current node is SVG, and then compares names exactly.
pub fn repeats_in_chromium(tag: &Tag, foreign: Option<NodeId>, tree: &Tree) -> usize {
    let has_capitals = || tag.name.starts_with("fe") || MIXED_CASE_NAMES.contains(&&*tag.name);
    let Some(current) = foreign.filter(|_| tag.kind == TagKind::EndTag && has_capitals()) else {
        return 1;
    };
    let namespace = &tree.nodes[current].name.ns;
    let namesakes = || open_namesakes(tag, foreign, tree);
    match namesakes().position(|name| name.ns == *namespace) {
        Some(skipped) => skipped + 1,
        None => usize::from(*namespace != ns!(svg) && namesakes().next().is_none()),
    }
}

/// The elements named as `tag` is, from the current node up to the nearest HTML element.
fn open_namesakes<'a>(
    tag: &'a Tag,
    foreign: Option<NodeId>,
    tree: &'a Tree,
) -> impl Iterator<Item = &'a QualName> {
    std::iter::successors(foreign, |&node| tree.nodes[node].parent)
        .map(|node| &tree.nodes[node].name)
        .take_while(|name| name.ns != ns!(html))
        .filter(|name| name.local.eq_ignore_ascii_case(&tag.name))
}

fn is_boundary(name: &QualName) -> bool {
    matches!(
        name.expanded(),
        expanded_name!(svg "desc")
            | expanded_name!(svg "foreignObject")
            | expanded_name!(svg "title")
            | expanded_name!(mathml "annotation-xml")
            | expanded_name!(mathml "mi")
            | expanded_name!(mathml "mn")
            | expanded_name!(mathml "mo")
            | expanded_name!(mathml "ms")
            | expanded_name!(mathml "mtext")
    )
}
