//! Seeded mutations of markup and stylesheets, through the parsers and pruning.
//! `TRSCHECK_MUTATIONS` sets the number of rounds.

use fastrand::Rng;

use super::*;
use crate::web::css::selector::{parse_list, parse_query};
use crate::web::css::{Rule, RuleKind};
use crate::web::html::{Markup, Namespace, parse_document, parse_fragment};

const SHEET: &str = r#"@import url(a); /*! x */ .dead, a:not(.b) > c[d="e" i], #dead::before { f: g; }
@media (h: i) { /* j */ .dead { k: 'l' } m, .dead:x { --n: { o }; & .dead, > p { } } }
@layer q { .dead\31 { } } @scope (r) to (s) { .dead { } t: u } @keyframes v { to { } } @import 'w';"#;

const SHEET_PIECES: &[&str] = &[
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    ",",
    ";",
    ":",
    "::",
    "\\",
    "\n",
    "\r",
    " ",
    "'",
    "\"",
    "/*",
    "*/",
    "&",
    "|",
    "*",
    "é",
    "\0",
    "\u{FEFF}",
    "--",
    "<!--",
    "-->",
    "@",
    "url(",
    ":is(",
    ":nth-child(2n of ",
    ".dead",
    ",.dead",
    ".dead{}",
    "@media x{",
    "@layer{",
    "@charset \"x\";",
    "@namespace 'x';",
    "/* purgecss ignore */",
    "/* purgecss start ignore */",
    "/* purgecss end ignore */",
];

const PAGE: &str = "<!doctype html><!--[if lt IE 9]><html class=a><![endif]--><head><noscript><img>\
</noscript><style>a{}</style><body><table><td><select><div><option><b>é</select></table>\r\n\
<svg><desc><p><i>x</p></svg><template><tr></template><![if !IE]><a href='&amp'><![endif]>";

const PAGE_PIECES: &[&str] = &[
    "<",
    ">",
    "</",
    "<!",
    "<!--",
    "-->",
    "'",
    "&",
    "&not",
    "\r",
    "\0",
    "é",
    "<b>",
    "</b>",
    "<p>",
    "<a>",
    "<table>",
    "<tr>",
    "<select>",
    "</select>",
    "<option>",
    "</option>",
    "<selectedcontent>",
    "<input>",
    "<template>",
    "</template>",
    "<svg>",
    "<math>",
    "<![CDATA[",
    "<script>",
    "<textarea>",
    "<frameset>",
    "<noscript>",
    "<body id=a>",
    "</body>",
    "<meta charset=x>",
    "<!--[if IE]>",
    "<![endif]-->",
];

fn mutants(seed: &str, pieces: &[&str]) -> impl Iterator<Item = String> {
    let rounds = std::env::var("TRSCHECK_MUTATIONS").map_or(600, |rounds| rounds.parse().unwrap());
    (0..rounds).map(move |round| {
        let mut rng = Rng::with_seed(round);
        let mut text = seed.to_string();
        for _ in 0..rng.usize(1..8) {
            let start = text.floor_char_boundary(rng.usize(..=text.len()));
            let length = if rng.bool() { 0 } else { rng.usize(..24) };
            let end = text.floor_char_boundary(start + length);
            text.replace_range(
                start..end,
                if rng.u8(..4) == 0 { "" } else { rng.choice(pieces).unwrap() },
            );
        }
        text
    })
}

/// Each selector that must stay with its context, and each rule that pruning has no say in.
fn survivors(css: &Stylesheet) -> Vec<String> {
    fn walk(css: &Stylesheet, rules: &[Rule], depth: usize, found: &mut Vec<String>) {
        for rule in rules {
            match (&rule.kind, &rule.block) {
                (RuleKind::Style(list), _) => found.extend(list.clone().filter_map(|index| {
                    let (entry, text) =
                        (&css.selectors[index], css.selector_text(index).trim_end());
                    (!text.contains("dead") || entry.kept || entry.selector.is_none())
                        .then(|| format!("{depth} {} {text} {:?}", entry.kept, entry.selector))
                })),
                (RuleKind::Layer { is_named: true }, _) => found.push(format!("{depth} layer")),
                (_, None) => found.push(format!("{depth} {}", &css.text[rule.range.clone()])),
                _ => {}
            }
            walk(css, rule.block.as_ref().map_or(&[], |block| &block.rules), depth + 1, found);
        }
    }
    let mut found = Vec::new();
    walk(css, &css.rules, 0, &mut found);
    found
}

#[test]
fn pruning_any_text_keeps_all_but_the_dead() {
    for text in mutants(SHEET, SHEET_PIECES) {
        let after = pruned(&text);
        assert_eq!(survivors(&parse(&text)), survivors(&parse(&after)), "{text:?} to {after:?}");
    }
}

#[test]
fn queries_extend_selectors() {
    let seed = r#"a.b#c[d|="e" i] > :not(f, g + h):nth-child(2n+1 of i), j:has(~ k)::after"#;
    for text in mutants(seed, SHEET_PIECES) {
        for (selector, query) in parse_list(&text).into_iter().zip(parse_query(&text)) {
            assert!(selector.is_none() || selector == query, "{text:?}");
        }
    }
}

fn assert_well_formed(markup: &Markup, text: &str) {
    let mut open: Vec<usize> = Vec::new();
    for (index, element) in markup.elements.iter().enumerate() {
        while open.last().copied() != element.parent {
            assert!(open.pop().is_some(), "{text:?} is not in pre-order");
        }
        open.push(index);
        let tag = &text[element.tag_range.clone()];
        assert!(
            tag.is_empty() || tag.starts_with('<') && tag.ends_with('>'),
            "{tag:?} in {text:?}"
        );
    }
}

#[test]
fn any_text_parses_to_a_forest() {
    for (round, text) in mutants(PAGE, PAGE_PIECES).step_by(6).enumerate() {
        let document = parse_document(&text, &Budget::default()).unwrap();
        assert_well_formed(&document, &text);
        assert_eq!(document.elements.iter().filter(|element| element.parent.is_none()).count(), 1);
        let context = ["div", "tr", "select", "template", "html"][round % 5];
        assert_well_formed(&parse_fragment(&text, context, Namespace::Html).unwrap(), &text);
    }
}
