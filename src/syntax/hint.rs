//! Hints for the slips that people make, from CSS, other languages and word processors.

use super::explain::Mistake;
use super::parser::Phrase;
use super::spelling::{nearest, shorten};
use super::token::{Kind, OPERATION_KEYWORDS, STATEMENT_KEYWORDS, Token};

pub const TYPOGRAPHIC_QUOTES: &str = "typographic quotes do not make a string: write a plain `\"`";
const MODALITIES: &str = "the modalities are <up>, <up*>, <up+>, <down>, <down*> and <down+>";

/// A hint for text that is no token.
pub fn for_invalid_text(mistake: &Mistake, token: Token) -> Option<String> {
    let text = token.text(mistake.phrase.text);
    let hint = match text {
        "“" | "”" | "„" | "‟" | "‘" | "’" | "‚" | "«" | "»" | "″" | "＂" => {
            TYPOGRAPHIC_QUOTES
        }
        "'" | "`" => "strings are in double quotes",
        "#" | "%" if mistake.at == 0 || !mistake.expects("word") => "a comment starts with `//`",
        "->" | "→" | "⇒" | ">" if mistake.expects("=>") => "a rule's arrow is `=>`",
        ">" => "for a `b` whose parent is an `a`, write `b & <up> a`",
        "&&" => "write `&`",
        "||" => "write `|`",
        "~" if mistake.expects("!") => "negation is `!`",
        "*" if mistake.expects("true") => "`true` matches every node",
        "+" | "~" => "trees are unordered; for a `b` with a sibling `a`, write `b & <up> <down> a`",
        "==" | ":=" if mistake.expects("=") => "write `let name = guard;`",
        "–" | "—" | "‑" | "−" => "this is a typographic dash: write a plain `-`",
        "\u{200b}" | "\u{200c}" | "\u{200d}" | "\u{2060}" | "\u{ad}" => {
            "this character is invisible: delete it"
        }
        "<" | "⟨" if mistake.at == 0 && mistake.expects("classes") => {
            "this looks like HTML; `trscheck translate` makes a model of a page"
        }
        _ if text.starts_with(['<', '⟨', '↑', '↓']) => MODALITIES,
        _ if mistake.expects("include") => return None,
        _ if mistake.expects("string") && !mistake.expects("word") => "put it in double quotes",
        _ => "a class or name with other characters than letters, digits, `_` and `-` needs quotes",
    };
    Some(hint.into())
}

/// A hint for a token that cannot come where it does.
pub fn for_misplaced_token(mistake: &Mistake) -> Option<String> {
    let found = mistake.found()?;
    let text = shorten(found.text(mistake.phrase.text));
    if mistake.expects("classes") {
        Some(for_statement_start(found.kind, &text))
    } else if mistake.expects("add") {
        Some(
            for_keyword(&text, &OPERATION_KEYWORDS).unwrap_or(
                "a rule adds or removes classes, appends a child, or deletes a node".into(),
            ),
        )
    } else if mistake.expects("reachable") {
        let means_redundant = matches!(&*text, "unreachable" | "dead" | "never" | "false");
        for_keyword(if means_redundant { "Redundant" } else { &text }, &["reachable", "redundant"])
    } else if mistake.expects("true") {
        for_guard_start(found.kind, &text)
    } else if mistake.expects("&") || mistake.expects(")") {
        for_guard_end(mistake, found, &text)
    } else {
        for_other(mistake, found, &text)
    }
}

fn for_keyword(text: &str, keywords: &[&str]) -> Option<String> {
    nearest(text, keywords.iter().copied()).map(|keyword| format!("did you mean `{keyword}`?"))
}

fn for_statement_start(kind: Kind, text: &str) -> String {
    match (kind, text) {
        (Kind::Semicolon, _) => "remove this `;`".into(),
        (Kind::PrefixedWord, _) if text.starts_with('#') => "a comment starts with `//`".into(),
        (_, "class") => "did you mean `classes`?".into(),
        (_, "import" | "use") => "did you mean `include`?".into(),
        _ => for_keyword(text, &STATEMENT_KEYWORDS).unwrap_or_else(|| {
            "a statement starts with `classes`, `tree`, `let`, `rule`, `check` or `include`".into()
        }),
    }
}

fn for_guard_start(kind: Kind, text: &str) -> Option<String> {
    match kind {
        Kind::Arrow => Some("a rule that may fire anywhere has the guard `true`".into()),
        _ if kind.is_keyword() => {
            Some(format!("`{text}` is a keyword; for the class, write `\"{text}\"` or `[{text}]`"))
        }
        _ => None,
    }
}

/// The guard so far is whole, and what follows neither continues nor ends it.
fn for_guard_end(mistake: &Mistake, found: Token, text: &str) -> Option<String> {
    let previous = mistake.previous()?;
    let before = shorten(previous.text(mistake.phrase.text));
    let touches = previous.end == found.start && previous.kind.is_class();
    let starts_guard = found.kind.is_class()
        || matches!(found.kind, Kind::Modality(_) | Kind::Not | Kind::OpenParen)
        || matches!(found.kind, Kind::Dollar | Kind::OpenBracket | Kind::True | Kind::False);
    Some(match (found.kind, text) {
        (Kind::PrefixedWord, _) if touches => {
            format!("for a node with all of these classes, write `[{}]`", compound(mistake))
        }
        (Kind::Colon, _) if touches && mistake.at > 2 => {
            "a class with `:` in it needs quotes, as in `\"a:hover\"`".into()
        }
        (Kind::Colon, _) => format!("a name is a word or a string: write `\"{before}\"`"),
        (Kind::Equals, _) if mistake.expects(":") => format!("write `{before}:` to give a name"),
        (Kind::Equals, _) if mistake.expects("=>") => "a rule's arrow is `=>`".into(),
        (Kind::Comma, _) => "write `&` for both, or `|` for either".into(),
        (Kind::Arrow, _) if mistake.expects(";") => "only a `rule` has an operation".into(),
        (Kind::Reachable | Kind::Redundant, _) => format!("write `expect {text}`"),
        (Kind::Semicolon, _) if mistake.expects("=>") => {
            "a rule needs an operation, as in `=> add [done]`".into()
        }
        (Kind::Add | Kind::Append | Kind::Remove | Kind::Delete, _) if mistake.expects("=>") => {
            format!("write `=> {text}`")
        }
        (Kind::Word, "and" | "AND") => "write `&`".into(),
        (Kind::Word, "or" | "OR") => "write `|`".into(),
        _ if !starts_guard => return None,
        _ if before == "not" => "negation is `!`".into(),
        _ if matches!(&*before, "up" | "down") => format!("write `<{before}>`"),
        _ if mistake.expects("expect") && nearest(text, ["expect"]).is_some() => {
            "did you mean `expect`?".into()
        }
        _ if mistake.expects(":") => {
            format!("if `{before}` is a name, put `:` after it; if it is a class, put `&`")
        }
        _ => "put `&` or `|` between guards; for a `b` inside an `a`, write `b & <up+> a`".into(),
    })
}

/// The classes of a compound such as `div.a.b`, with spaces between.
fn compound(mistake: &Mistake) -> String {
    let Phrase { text, tokens, .. } = mistake.phrase;
    let run = tokens[mistake.at - 1..].windows(2);
    let rest = run.take_while(|pair| pair[0].end == pair[1].start && pair[1].kind.is_class());
    let first = tokens[mistake.at - 1].text(text);
    let classes: Vec<_> = [first].into_iter().chain(rest.map(|pair| pair[1].text(text))).collect();
    shorten(&classes.join(" "))
}

fn for_other(mistake: &Mistake, found: Token, text: &str) -> Option<String> {
    let previous = mistake.previous()?.kind;
    let has_tree =
        mistake.phrase.tokens.iter().any(|t| matches!(t.kind, Kind::Tree | Kind::Append));
    Some(match found.kind {
        kind if kind.is_class() && mistake.expects("[") => {
            format!("a label is in square brackets: `[{text}]`")
        }
        Kind::Dollar if mistake.expects("[") => "a label is in square brackets: `[$name]`".into(),
        _ if matches!(previous, Kind::From | Kind::Include) => "put it in double quotes".into(),
        Kind::Dollar if previous == Kind::Let => {
            "`$` is for uses: write `let name = guard;`".into()
        }
        _ if mistake.expects("=") => "write `let name = guard;`".into(),
        Kind::And | Kind::Or | Kind::Not | Kind::Modality(_) if mistake.expects("]") => {
            "a label only lists classes, as in `[a b]`; operators go outside it".into()
        }
        Kind::Colon | Kind::Equals if mistake.expects("]") => {
            format!("a class with `{text}` in it needs quotes")
        }
        Kind::OpenBracket if mistake.expects("]") => {
            "labels do not nest; children go in braces, as in `[parent] { [child] }`".into()
        }
        Kind::Comma if mistake.expects("}") => "children need no commas between them".into(),
        Kind::Semicolon if mistake.expects("}") => {
            "add `}`; children need no `;` after them".into()
        }
        _ if previous == Kind::Delete => {
            "`delete` drops the node that the guard matches; to drop classes, use `remove`".into()
        }
        Kind::OpenBracket if has_tree => {
            "a tree has one root; children go in braces, as in `[parent] { [child] }`".into()
        }
        Kind::OpenBrace if mistake.expects("from") => "only `append` takes children".into(),
        Kind::Comma | Kind::And | Kind::Add | Kind::Append | Kind::Remove | Kind::Delete
            if mistake.expects("from") =>
        {
            "a rule has one operation; write another rule for the next".into()
        }
        Kind::Expect if mistake.expects("from") => "only a `check` has an `expect`".into(),
        Kind::Expect if previous == Kind::String => "`expect` comes before `from`".into(),
        _ => return None,
    })
}
