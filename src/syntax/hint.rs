//! Hints for the slips that people make, from CSS, other languages and word processors.

use super::mistake::Mistake;
use super::phrase::Phrase;
use super::spelling::{nearest, shorten};
use super::token::{Kind, OPERATION_KEYWORDS, STATEMENT_KEYWORDS, Token};

pub const TYPOGRAPHIC_QUOTES: &str = "typographic quotes do not make a string: write a plain `\"`";
const MODALITIES: &str = "the modalities are <up>, <up*>, <up+>, <down>, <down*> and <down+>, each \
    also with `all`, as in <all down>, and a count of children, as in <down 2>";

const LOOPS: &str = "write `for i in 0..N { … }` or `for side in left right { … }`";

/// A hint for text that is no token.
pub fn for_invalid_text(mistake: &Mistake, token: Token) -> Option<String> {
    let text = token.text(mistake.phrase.text);
    let hint = match text {
        "“" | "”" | "„" | "‟" | "‘" | "’" | "‚" | "«" | "»" | "″" | "＂" => {
            TYPOGRAPHIC_QUOTES
        }
        "=" | "<" | "≥" if mistake.expects("operand") => "`<down 2>` means at least two children",
        "'" | "`" => "strings are in double quotes",
        "#" | "%" if mistake.at == 0 || !mistake.expects("word") => "a comment starts with `//`",
        "⇒" | ">" if mistake.expects("=>") => "a rule's arrow is `=>`",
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

/// The keyword that the misplaced token looks like a slip for.
pub fn keyword_meant(mistake: &Mistake) -> Option<&'static str> {
    let text = mistake.found()?.text(mistake.phrase.text);
    let keywords: &[&str] = match text {
        "class" if mistake.expects("classes") => return Some("classes"),
        "import" | "use" if mistake.expects("classes") => return Some("include"),
        "unreachable" | "dead" | "never" | "false" if mistake.expects("redundant") => {
            return Some("redundant");
        }
        _ if mistake.expects("classes") => &STATEMENT_KEYWORDS,
        _ if mistake.expects("add") => &OPERATION_KEYWORDS,
        _ => &["reachable", "redundant", "expect"],
    };
    nearest(text, keywords.iter().copied().filter(|keyword| mistake.expects(keyword)))
}

/// A hint for a token that cannot come where it does.
pub fn for_misplaced_token(mistake: &Mistake) -> Option<String> {
    let found = mistake.found()?;
    let text = shorten(found.text(mistake.phrase.text));
    if mistake.expects("classes") {
        Some(for_statement_start(found.kind, &text).into())
    } else if mistake.expects("add") {
        Some("a rule adds or removes classes, appends a child, or deletes a node".into())
    } else if mistake.expects("true") {
        for_guard_start(mistake, found.kind, &text)
    } else if mistake.expects("operand") || mistake.expects("+") {
        for_number(mistake, found.kind).map(str::to_owned)
    } else if mistake.expects("&") || mistake.expects(")") {
        for_guard_end(mistake, found, &text)
    } else {
        for_other(mistake, found, &text)
    }
}

fn for_statement_start(kind: Kind, text: &str) -> &'static str {
    match (kind, text) {
        (Kind::Semicolon, _) => "remove this `;`",
        (Kind::CloseBrace, _) => "no loop is open here",
        (Kind::PrefixedWord, _) if text.starts_with('#') => "a comment starts with `//`",
        (_, "const") => "write `const N = 3;`",
        (_, "for") => LOOPS,
        _ => {
            "a statement starts with `classes`, `tree`, `const`, `let`, `rule`, `check`, `for` or \
             `include`"
        }
    }
}

fn for_number(mistake: &Mistake, kind: Kind) -> Option<&'static str> {
    Some(match kind {
        Kind::Dollar => "in a number or an index, a variable is written without `$`",
        Kind::Minus if mistake.expects("operand") => "numbers are whole and not negative",
        Kind::Equals if mistake.previous()?.kind == Kind::UpTo => {
            "a range leaves out its end; to take it in, write `0..N + 1`"
        }
        Kind::Comma if !mistake.expects(")") => "the words of a range need no commas between them",
        Kind::Colon | Kind::OpenBracket if mistake.phrase.tokens[0].kind == Kind::For => LOOPS,
        Kind::And | Kind::Or | Kind::Not | Kind::Modality(_) if mistake.expects(")") => {
            "parentheses after a word hold its indexes; before a guard, put an operator or `:`"
        }
        _ => return None,
    })
}

fn for_guard_start(mistake: &Mistake, kind: Kind, text: &str) -> Option<String> {
    match kind {
        _ if kind.is_operation() && mistake.previous()?.kind == Kind::Implies => {
            Some("a rule's arrow is `=>`".into())
        }
        Kind::Any | Kind::All => {
            Some(format!("put it in parentheses, as in `({text} i in 0..N: a(i))`"))
        }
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
        || found.kind.is_prefix()
        || found.kind == Kind::OpenParen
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
        (kind, _) if kind.is_operation() && mistake.expects("=>") => {
            format!("write `=> {text}`")
        }
        (Kind::Word, "and" | "AND") => "write `&`".into(),
        (Kind::Word, "or" | "OR") => "write `|`".into(),
        _ if !starts_guard => return None,
        _ if before == "not" => "negation is `!`".into(),
        _ if matches!(&*before, "up" | "down") => format!("write `<{before}>`"),
        _ if matches!(&*before, "any" | "all") => format!("write `({before} i in 0..N: a(i))`"),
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
        Kind::Comma if previous == Kind::Delete => "`delete` can only be the last operation".into(),
        Kind::Word if text == "for" => LOOPS.into(),
        Kind::UpTo if mistake.expects("]") => "in a label, a range is an index: `[a(0..N)]`".into(),
        _ if previous == Kind::Delete => {
            "`delete` drops the node that the guard matches; to drop classes, use `remove`".into()
        }
        Kind::OpenBracket if has_tree => {
            "a tree has one root; children go in braces, as in `[parent] { [child] }`".into()
        }
        Kind::OpenBrace if mistake.expects("from") => "only `append` takes children".into(),
        kind if (kind == Kind::And || kind.is_operation()) && mistake.expects("from") => {
            "put `,` between the operations of a rule".into()
        }
        Kind::Expect if mistake.expects("from") => "only a `check` has an `expect`".into(),
        Kind::Expect if previous == Kind::String => "`expect` comes before `from`".into(),
        _ => return None,
    })
}
