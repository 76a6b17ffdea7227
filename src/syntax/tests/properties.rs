//! What holds of the formatter and the printer on random models, written untidily.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{meaning, model};
use crate::syntax::lexer::Lexer;
use crate::syntax::{format, print_model};

type Tokens = Vec<&'static str>;

const CLASSES: &[&str] = &[
    "a",
    "\"a\"",
    ".b",
    "#c",
    "é",
    "d(1+ 2,x-y)",
    "\"tree\"",
    r#""x y\n\"\\\u{7}""#,
    "\"\"",
    "a-class-with-a-name-long-enough-to-wrap-a-line",
];
const PREFIXES: &[&str] =
    &["!", "¬", "<up>", "⟨↑*⟩", "<up+>", "<↓>", "<down*>", "<down+>", "<all up>", "<down 2>"];
const GAPS: &[&str] =
    &[" // note ;\n", "\n\n// above\n", " /* in */ ", "\n/* two\n lines */\n", "\n"];

fn label() -> impl Strategy<Value = Tokens> {
    let item = prop_oneof![6 => select(CLASSES), 1 => select(&[",", "add", "$pair"][..])];
    vec(item, 0..5).prop_map(|items| [&["["][..], &items, &["]"]].concat())
}

fn node() -> impl Strategy<Value = Tokens> {
    label().prop_recursive(3, 10, 3, |child| {
        (label(), vec(child, 0..4))
            .prop_map(|(label, children)| [&label[..], &["{"], &children.concat(), &["}"]].concat())
    })
}

fn guard() -> impl Strategy<Value = Tokens> {
    let atom = prop_oneof![4 => select(CLASSES), 1 => select(&["true", "⊥", "$pair"][..])];
    prop_oneof![3 => atom.prop_map(|atom| vec![atom]), 1 => label()].prop_recursive(4, 16, 2, |g| {
        prop_oneof![
            (select(PREFIXES), g.clone()).prop_map(|(prefix, g)| [&[prefix], &g[..]].concat()),
            g.clone().prop_map(|g| [&["("], &g[..], &[")"]].concat()),
            (g.clone(), select(&["&", "|", "∧", "->"][..]), g)
                .prop_map(|(left, operator, right)| [left, vec![operator], right].concat()),
        ]
    })
}

fn rule() -> impl Strategy<Value = Tokens> {
    let operation = prop_oneof![
        (select(&["add", "remove"][..]), label()).prop_map(|(verb, l)| [vec![verb], l].concat()),
        node().prop_map(|node| [vec!["append"], node].concat()),
        label().prop_map(|label| [vec!["add"], label, vec![",", "delete"]].concat()),
        Just(vec!["delete"]),
    ];
    let ending = select(vec![&[";"][..], &["from", "\"app.js:1:2\"", ";"]]);
    (guard(), operation, ending).prop_map(|(guard, operation, ending)| {
        [&["rule"][..], &guard, &["=>"], &operation, ending].concat()
    })
}

fn text() -> impl Strategy<Value = String> {
    let gap = prop_oneof![12 => Just(" "), 1 => select(GAPS)];
    (node(), vec(rule(), 0..3), guard(), guard(), vec(gap, 50)).prop_map(
        |(tree, rules, named, unnamed, gaps)| {
            let start = ["let", "pair", "=", "[", "a", ".b", "]", ";", "tree"];
            let check = ["check", "\"a name\"", ":"];
            let middle = ["expect", "redundant", ";", "check"];
            let parts =
                [&start[..], &tree, &[";"], &rules.concat(), &check, &named, &middle, &unnamed];
            let tokens = parts.concat().into_iter().chain([";"]);
            tokens.zip(gaps.iter().cycle()).flat_map(|(token, gap)| [token, gap]).collect()
        },
    )
}

fn comments(text: &str) -> Vec<&str> {
    Lexer::new(text).filter(|token| token.kind.is_comment()).map(|token| token.text(text)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn formatting_is_idempotent_and_keeps_meaning_and_comments(text in text()) {
        let formatted = format(&text);
        prop_assert_eq!(meaning(&model(&formatted)), meaning(&model(&text)));
        prop_assert_eq!(comments(&formatted), comments(&text));
        prop_assert_eq!(format(&formatted), formatted);
    }

    #[test]
    fn a_printed_model_parses_back_and_is_formatted(text in text()) {
        let original = model(&text);
        let printed = print_model(&original, Some("a header"));
        prop_assert_eq!(meaning(&model(&printed)), meaning(&original));
        prop_assert_eq!(format(&printed), printed);
    }
}
