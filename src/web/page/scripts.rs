//! Finding the code in a page: `<script>` elements, handlers and `javascript:` URLs.

use std::sync::Arc;

use super::decode::{Decoded, encoding_for};
use super::import_map::ImportMap;
use super::loader::Loader;
use super::parts::{Page, Script, ScriptKind, Source};
use crate::web::html::{Attribute, Cursor, Element, Namespace, Position};

const URL_ATTRIBUTES: &[&str] = &["href", "xlink:href", "src", "action", "formaction", "data"];

/// Parts of the types of scripts that a compiler, a lazy loader or a consent banner runs.
const DORMANT_TYPES: &[&str] = &[
    "javascript",
    "babel",
    "jsx",
    "typescript",
    "coffee",
    "module",
    "partytown",
    "rocket",
    "lazy",
];

pub fn collect(loader: &Loader, page: &Page) -> (Vec<Script>, ImportMap) {
    let mut scripts = Vec::new();
    let mut import_map = ImportMap::default();
    let mut cursor = Cursor::new(&page.content.text, Position::START);
    let mut inline = |code: &str, offset| {
        Ok(Arc::new(Source {
            milestones: Default::default(),
            name: page.name.clone(),
            content: Arc::new(Decoded::from_text(code)),
            start: cursor.position(offset),
            url: page.base.clone(),
            path: None,
        }))
    };
    for (index, element) in page.markup.elements.iter().enumerate() {
        if element.scriptless {
            continue;
        }
        let conditional = element.conditional;
        let mut add =
            |kind, source| scripts.push(Script { kind, element: index, conditional, source });
        for attribute in &element.attributes {
            if let Some((kind, code)) = code_in(attribute) {
                add(kind, inline(&code, value_offset(page, element, attribute)));
            }
        }
        if &*element.tag != "script" {
            continue;
        }
        let script_type = element.attribute("type").unwrap_or("").trim().to_ascii_lowercase();
        if script_type.starts_with("importmap") {
            import_map.extend(&element.text, |url| loader.resolve(url, &page.base).ok());
        }
        let Some(kind) = script_kind(element, &script_type) else { continue };
        match script_url(element, &kind) {
            Some(url) if url.trim().is_empty() => {}
            Some(url) => {
                let label = element.attribute("charset").unwrap_or("");
                let encoding = encoding_for(label.as_bytes()).unwrap_or(page.content.encoding);
                add(
                    kind,
                    loader
                        .resolve(url, page.base_for(element))
                        .and_then(|url| loader.text(&url, encoding)),
                );
            }
            None if element.text.trim().is_empty() => {}
            None => add(kind, inline(&element.text, element.tag_range.end)),
        }
    }
    (scripts, import_map)
}

fn script_kind(element: &Element, script_type: &str) -> Option<ScriptKind> {
    let essence = script_type.split(';').next().unwrap_or("").trim();
    let subtype = essence.strip_prefix("text/").or_else(|| essence.strip_prefix("application/"));
    let language = subtype.unwrap_or("").trim_start_matches("x-");
    let language =
        language.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
    let is_basic = (element.attribute("language"))
        .is_some_and(|language| language.to_ascii_lowercase().starts_with("vbs"));
    let awaits_consent = essence == "text/plain"
        && (element.attributes.iter()).any(|attribute| {
            ["src", "consent", "cookie", "category"]
                .iter()
                .any(|word| attribute.name.contains(word))
        });
    match (essence, language) {
        ("", _) if is_basic => None,
        ("", _) | (_, "javascript" | "ecmascript" | "jscript" | "livescript") => {
            Some(ScriptKind::Classic)
        }
        ("module", _) => Some(ScriptKind::Module),
        _ if essence.contains("template") => None,
        _ if awaits_consent || DORMANT_TYPES.iter().any(|word| essence.contains(word)) => {
            Some(ScriptKind::Dormant)
        }
        _ => None,
    }
}

fn script_url<'a>(element: &'a Element, kind: &ScriptKind) -> Option<&'a str> {
    if element.namespace == Namespace::Svg {
        return element.attribute("href").or_else(|| element.attribute("xlink:href"));
    }
    // Lazy loaders move `data-src` to `src`.
    let is_lazy = *kind == ScriptKind::Dormant || element.text.trim().is_empty();
    element.attribute("src").or_else(|| element.attribute("data-src").filter(|_| is_lazy))
}

fn code_in(attribute: &Attribute) -> Option<(ScriptKind, String)> {
    let event = attribute.name.strip_prefix("on").unwrap_or("");
    // The shortest events are `cut` and SVG's `end`. `once` and `only` are not handlers.
    if event.len() >= 3 && event.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        let has_code = !attribute.value.trim().is_empty();
        return has_code.then(|| (ScriptKind::Handler, attribute.value.to_string()));
    }
    if !URL_ATTRIBUTES.contains(&&*attribute.name) {
        return None;
    }
    let (scheme, code) =
        attribute.value.trim_start_matches(|letter| letter <= ' ').split_once(':')?;
    let breaks = ['\t', '\n', '\r'];
    scheme.replace(breaks, "").eq_ignore_ascii_case("javascript").then(|| {
        let code = code.replace(breaks, "");
        (ScriptKind::Link, percent_encoding::percent_decode_str(&code).decode_utf8_lossy().into())
    })
}

/// Where the value starts in the page, or the tag does if the value is not written as it reads.
fn value_offset(page: &Page, element: &Element, attribute: &Attribute) -> usize {
    let tag = page.content.text.get(element.tag_range.clone()).unwrap_or_default();
    let name = tag.to_ascii_lowercase().find(&*attribute.name).unwrap_or(0);
    let first_line = attribute.value.lines().next().unwrap_or_default();
    element.tag_range.start + name + tag[name..].find(first_line).unwrap_or(0)
}
