//! The code that stands in markup: directives of frameworks, and what scripts and files bring.

use crate::web::html::{Attribute, Markup, Namespace, parse_fragment};
use crate::web::text::{Hole, is_hole};

/// The starts of the attributes whose values libraries evaluate.
const DIRECTIVES: &[&str] = &[
    ":",
    "@",
    "x-",
    "v-",
    "hx-on",
    "hx-vals",
    "hx-vars",
    "data-hx-on",
    "ng-",
    "data-ng-",
    "data-bind",
    "data-class",
    "data-on",
    "data-attr",
    "data-signals",
    "wire:",
    "[",
    "(",
    "*ng",
    "rv-",
];

/// The global that stands for a hole in code, outside its strings.
pub const UNKNOWN_VALUE: &str = "$unknown$";

pub enum Embedded {
    Inline(String),
    Linked(String),
    /// With a selector for the element that carries it.
    Handler {
        code: String,
        selector: String,
    },
    Directive(String),
}

/// Whether the attribute is a directive that can spell a name, or call or set something.
pub fn is_directive(name: &str, value: &str) -> bool {
    let joins_strings = || {
        value.contains(['\'', '"']) && (value.contains('+') || value.contains(".join("))
            || value.contains("${")
    };
    DIRECTIVES.iter().any(|it| name.starts_with(it))
        && value.contains(['\'', '"', '`', '(', '{', '='])
        || name.contains(['-', ':']) && joins_strings()
}

/// Whether the attribute could be a directive of some library.
pub fn may_be_directive(name: &str, value: &str) -> bool {
    name.contains(['-', ':']) && value.contains(['\'', '"', '`', '('])
}

/// The bodies of a function that a directive's value may be meant as.
pub fn readings(value: &str) -> [String; 3] {
    let value = value.replacen(" of ", " in ", 1);
    [format!("return ({value}\n)"), format!("return ({{{value}\n}})"), value]
}

pub fn may_hold_code(markup: &str) -> bool {
    let has_handler = || {
        markup.match_indices("on").any(|(at, _)| {
            let rest = markup[at..].trim_start_matches(|it: char| it.is_ascii_alphabetic());
            markup[..at].ends_with([' ', '\n', '\t', '"', '\'']) && rest.starts_with('=')
        })
    };
    markup.contains('<')
        && (markup.contains("<script")
            || markup.contains("<SCRIPT")
            || markup.contains("javascript:")
            || has_handler())
}

pub fn parse(markup: &str) -> Markup {
    parse_fragment(markup, "template", Namespace::Html).unwrap_or_default()
}

pub fn code_in(markup: &Markup) -> Vec<Embedded> {
    let mut found = Vec::new();
    for element in &markup.elements {
        for Attribute { name, value, .. } in &element.attributes {
            let selector = format!("{}[{name}]", element.tag);
            match value.trim_start().strip_prefix("javascript:") {
                Some(code) => found.push(Embedded::Inline(code.into())),
                _ if is_directive(name, value) => {
                    found.push(Embedded::Directive(value.to_string()))
                }
                _ if name.len() > 4 && name.starts_with("on") => {
                    found.push(Embedded::Handler { code: value.to_string(), selector })
                }
                _ => {}
            }
        }
        let is_code = element
            .attribute("type")
            .is_none_or(|it| it.is_empty() || it.ends_with("script") || it == "module");
        if &*element.tag == "script" && is_code {
            found.push(element.attribute("src").map_or_else(
                || Embedded::Inline(element.text.clone()),
                |url| Embedded::Linked(url.into()),
            ));
        }
    }
    found
}

/// The code with a value in place of each hole outside its strings, and whether any of those
/// might be code itself.
pub fn without_bare_holes(code: &str) -> (String, bool) {
    let (mut result, mut quote, mut is_escaped, mut may_be_code) =
        (String::new(), None, false, false);
    for character in code.chars() {
        match (quote, character) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (None, '\'' | '"' | '`') => quote = Some(character),
            (Some(open), _) if open == character => quote = None,
            (None, _) if is_hole(character) => {
                let hole = Hole::of(character);
                may_be_code |= hole != Some(Hole::Number);
                result.push_str(if hole == Some(Hole::Number) { "(0/1)" } else { UNKNOWN_VALUE });
                continue;
            }
            _ => {}
        }
        result.push(character);
    }
    (result, may_be_code)
}
