//! A rough reading of markup with holes, to tell where the holes stand and whether pieces can be
//! put together without the HTML parser moving anything.

use crate::web::text::{BagKind, Grammar, Hole, is_hole};

const VOID: &[&str] = &[
    "area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param", "source",
    "track", "wbr",
];

const CLOSES_P: &[&str] = &[
    "address",
    "article",
    "aside",
    "blockquote",
    "center",
    "details",
    "dialog",
    "dir",
    "div",
    "dl",
    "dd",
    "dt",
    "fieldset",
    "figcaption",
    "figure",
    "footer",
    "form",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "header",
    "hgroup",
    "hr",
    "li",
    "listing",
    "main",
    "menu",
    "nav",
    "ol",
    "p",
    "pre",
    "search",
    "section",
    "summary",
    "table",
    "ul",
    "xmp",
];

pub const RAW_TEXT: &[&str] =
    &["script", "style", "textarea", "title", "xmp", "iframe", "noembed", "noframes", "plaintext"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stand {
    Content,
    /// In a value between these quotes.
    Quoted(char),
    /// In a tag, outside quotes.
    Tag,
}

#[derive(Default)]
pub struct Reading {
    /// Each hole, with its offset.
    pub holes: Vec<(usize, char, Stand)>,
    /// It ends inside a tag or a comment.
    pub is_cut: bool,
    /// Its tags do not pair up, or the parser would not nest them as written.
    pub is_uneven: bool,
    has_outer_text: bool,
}

pub fn read(markup: &str) -> Reading {
    let mut reading = Reading::default();
    let mut open: Vec<String> = Vec::new();
    let (mut stand, mut tag_start) = (Stand::Content, 0);
    for (at, character) in markup.char_indices() {
        let after = &markup[at + character.len_utf8()..];
        reading.has_outer_text |= stand == Stand::Content && open.is_empty() && character != '<';
        match (stand, character) {
            _ if is_hole(character) => reading.holes.push((at, character, stand)),
            (Stand::Content, '<')
                if after.chars().next().is_none_or(|c| {
                    c.is_ascii_alphabetic() || c == '/' || c == '!' || is_hole(c)
                }) =>
            {
                (stand, tag_start) = (Stand::Tag, at + 1);
            }
            (Stand::Tag, '"' | '\'') if markup[..at].trim_end().ends_with('=') => {
                stand = Stand::Quoted(character)
            }
            (Stand::Quoted(quote), _) if quote == character => stand = Stand::Tag,
            (Stand::Tag, '>') => {
                stand = Stand::Content;
                reading.is_uneven |= !pair(&markup[tag_start..at], &mut open);
            }
            _ => {}
        }
    }
    reading.is_cut = stand != Stand::Content;
    reading.is_uneven |= reading.is_cut || !open.is_empty();
    reading
}

/// Whether the hole may bring one of the characters. An escaped string is taken to bring only tags.
pub fn may_bring(grammar: &Grammar, hole: Hole, characters: &[char]) -> bool {
    let under = grammar.holes_under(hole.character().encode_utf8(&mut [0; 4]));
    under.into_iter().any(|hole| match hole {
        Hole::Number | Hole::Outside | Hole::EscapedWord | Hole::Stem => false,
        Hole::Escaped => characters.contains(&'<'),
        Hole::Bag(bag) => {
            let bag = grammar.bag(bag);
            bag.kind == BagKind::Markup || bag.has_any(characters)
        }
    })
}

/// Opens or closes an element, and returns whether that goes as written.
fn pair(tag: &str, open: &mut Vec<String>) -> bool {
    let name = tag
        .trim_start_matches('/')
        .split(|c: char| c.is_whitespace() || c == '/')
        .next()
        .unwrap_or_default()
        .to_ascii_lowercase();
    if tag.starts_with('!') {
        return tag.ends_with("--");
    }
    if tag.starts_with('/') {
        return open.pop() == Some(name);
    }
    let ancestors = || open.iter().rev().take(64).map(String::as_str);
    let is_foreign = name == "svg" || ancestors().any(|it| it == "svg" || it == "math");
    let fits = ancestors().next().is_none_or(|parent| may_hold(parent, &name))
        && ancestors().all(|it| may_enclose(it, &name));
    if !(is_among(VOID, &name) || is_foreign && tag.ends_with('/')) {
        open.push(name);
    }
    fits
}

/// Whether the parser leaves `child` directly in `parent`, or at most adds a `tbody`.
pub fn may_hold(parent: &str, child: &str) -> bool {
    let wanted: &[&str] = match parent {
        "table" => &["caption", "colgroup", "thead", "tbody", "tfoot", "tr"],
        "thead" | "tbody" | "tfoot" => &["tr"],
        "tr" => &["td", "th"],
        "colgroup" => &["col"],
        "select" | "optgroup" => &["option", "optgroup"],
        "option" | "html" | "head" => &[],
        _ if is_among(VOID, parent) || is_among(RAW_TEXT, parent) => &[],
        "li" | "dd" | "dt" | "div" | "span" | "p" if is_among(&["li", "dd", "dt"], child) => &[],
        _ if parent.len() == 2
            && parent.starts_with('h')
            && is_among(&["h1", "h2", "h3", "h4", "h5", "h6"], child) =>
        {
            &[]
        }
        _ => {
            return !is_among(
                &[
                    "caption", "colgroup", "col", "thead", "tbody", "tfoot", "tr", "td", "th",
                    "html", "head", "body", "frameset", "image",
                ],
                child,
            );
        }
    };
    is_among(wanted, child)
}

/// Whether the parser leaves `inner` anywhere inside `outer`.
pub fn may_enclose(outer: &str, inner: &str) -> bool {
    match outer {
        "p" => !is_among(CLOSES_P, inner),
        "a" | "button" | "form" | "nobr" | "select" => outer != inner,
        "svg" | "math" => {
            !is_among(CLOSES_P, inner)
                && !is_among(
                    &[
                        "b", "big", "br", "code", "em", "embed", "font", "i", "img", "s", "small",
                        "span", "strong", "sub", "sup", "u", "var",
                    ],
                    inner,
                )
        }
        _ => true,
    }
}

/// Whether there may be text that is in none of the markup's elements.
pub fn has_outer_text(markup: &str) -> bool {
    let reading = read(markup);
    reading.has_outer_text || reading.is_uneven && markup.matches('<').count() > 1
}

/// jQuery before 3.5 reads `<div/>` as an empty element.
pub fn expand_self_closing(markup: &str) -> String {
    let mut expanded = String::new();
    for piece in markup.split_inclusive('>') {
        let tag = piece.strip_suffix("/>").and_then(|it| it.rsplit_once('<'));
        let name = tag
            .and_then(|(_, tag)| tag.split(char::is_whitespace).next())
            .filter(|it| !is_among(VOID, &it.to_ascii_lowercase()));
        match name {
            Some(name) => expanded.extend([&piece[..piece.len() - 2], "></", name, ">"]),
            None => expanded.push_str(piece),
        }
    }
    expanded
}

fn is_among(tags: &[&str], tag: &str) -> bool {
    tags.contains(&tag)
}
