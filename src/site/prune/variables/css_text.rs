//! Noticing code that gets at the text of a stylesheet, where it can find any custom property.

use oxc_ast::AstKind;
use oxc_ast::ast::{Argument, Expression, RegExpFlags};
use rustc_hash::FxHashSet;

const QUERIES: &[&str] = &["querySelector", "querySelectorAll", "getElementsByTagName", "$"];
const REQUESTS: &[&str] = &["fetch", "open", "get", "ajax"];

/// How a regular expression may go on after the dashes, if it is to match any name.
const WILDCARDS: &[&str] = &["[\\w", "[a-z", "[A-Z", "[-", "[^", "\\w", "\\S", ".+", ".*"];

/// Whether this node finds a `<style>`, requests a stylesheet, or searches text for declarations.
pub fn gets_css_text(node: AstKind, style_ids: &FxHashSet<&str>) -> bool {
    let (callee, arguments) = match node {
        AstKind::RegExpLiteral(literal) => {
            let is_global = literal.regex.flags.contains(RegExpFlags::G);
            return finds_declarations(&literal.regex.pattern.text, is_global);
        }
        AstKind::CallExpression(call) => (&call.callee, &call.arguments),
        AstKind::NewExpression(call) => (&call.callee, &call.arguments),
        _ => return false,
    };
    let name = match callee {
        Expression::Identifier(identifier) => identifier.name.as_str(),
        Expression::StaticMemberExpression(member) => member.property.name.as_str(),
        _ => return false,
    };
    arguments.iter().filter_map(last_string).any(|text| match name {
        "RegExp" => finds_declarations(text, true),
        "getElementById" => style_ids.contains(text),
        _ if QUERIES.contains(&name) => {
            let subject = text.rsplit([' ', '>']).next().unwrap_or(text);
            subject == "style"
                || subject.split_once('#').is_some_and(|(_, id)| style_ids.contains(id))
        }
        _ => {
            REQUESTS.contains(&name)
                && text.split('?').next().is_some_and(|it| it.ends_with(".css"))
        }
    })
}

/// The text of a string, or of the end of a template.
fn last_string<'a>(argument: &Argument<'a>) -> Option<&'a str> {
    match argument {
        Argument::StringLiteral(string) => Some(string.value.as_str()),
        Argument::TemplateLiteral(template) => Some(template.quasis.last()?.value.raw.as_str()),
        _ => None,
    }
}

/// A highlighter's grammar also matches any name, but only one at a time, and not with its value.
fn finds_declarations(pattern: &str, is_global: bool) -> bool {
    pattern.match_indices("--").any(|(at, _)| {
        let (before, after) = (&pattern[..at], &pattern[at + 2..]);
        let rest = after.trim_start_matches(|it: char| it.is_alphanumeric() || it == '-');
        !before.ends_with('!')
            && WILDCARDS.iter().any(|wildcard| rest.trim_start_matches('(').starts_with(wildcard))
            && (is_global || rest.replace("?:", "").contains(':'))
    })
}
