//! What texts mean, files as people save them, and the limits.

use std::fs;
use std::time::Duration;

use super::{errors, guard, meaning, model};
use crate::budget::{Budget, Limit};
use crate::files::limits::{MAX_INCLUDE_DEPTH, MAX_NESTING};
use crate::syntax::{Document, ParseError, format, parse_guard, print_guard, print_model};

fn read_guard(text: &str) -> String {
    let mut model = model("tree []; let pair = [a b];");
    let id = parse_guard(&mut model, text).unwrap();
    guard(&model, id)
}

fn read_bytes(bytes: &[u8]) -> Result<Document, ParseError> {
    Document::read("model.trs", None, bytes.into(), &Budget::default())
}

/// Writes files to a new folder, and reads the first.
fn read_files<N: AsRef<str>, T: AsRef<str>>(files: &[(N, T)]) -> Result<Document, ParseError> {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("parts")).unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name.as_ref()), text.as_ref()).unwrap();
    }
    let path = folder.path().join(files[0].0.as_ref());
    Document::read("main", Some(&path), fs::read(&path).unwrap(), &Budget::default())
}

#[test]
fn operators_bind_as_documented() {
    assert_eq!(read_guard("!a & <up> b | c"), r#"or(and(not("a") UpOne("b")) "c")"#);
    assert_eq!(read_guard("<down+> (a | [])"), r#"DownOneOrMore(or("a" true))"#);
    assert_eq!(read_guard("[$pair, c a]"), r#"and("a" "b" "c")"#);
}

#[test]
fn guards_paste_from_papers() {
    assert_eq!(
        read_guard("¬a ∧ ⟨↑⟩⊤ ∨ ⟨↓*⟩ ⊥ ∨ <↑+>b"),
        read_guard("!a & <up> true | <down*> false | <up+> b")
    );
}

#[test]
fn classes_of_any_spelling() {
    assert_eq!(read_guard(r#"[tree true .a #b é-1 名 "x\u{41}\n\\\""]"#), {
        r##"and("tree" "true" ".a" "#b" "é-1" "名" "xA\n\\\"")"##
    });
    assert_eq!(read_guard(r#""a""#), read_guard("a"));
    model("classes add, check; tree [add check]; rule add: \"add\" => add [check];");
}

#[test]
fn unnamed_rules_and_checks_get_names() {
    let model = model(
        "tree []; let x = a; rule r: a => delete; rule a => delete;
         check \"a\"∧⟨↑⟩( /* why */ [b,c]|!$x);",
    );
    assert_eq!(model.rules[1].name, "rule 2");
    assert_eq!(model.checks[0].name, "a & <up> ([b c] | !$x)");
}

#[test]
fn classes_may_be_declared_after_their_uses() {
    model("tree [a b]; classes a; classes b;");
    assert_eq!(errors("tree [a b]; classes a;"), ["class `b` is not declared"]);
}

#[test]
fn an_include_is_relative_and_read_once() {
    let document = read_files(&[
        ("main.trs", r#"include "parts/a.trs"; include "parts/../parts/b.trs"; check $x;"#),
        ("parts/a.trs", r#"tree [a]; include "b.trs";"#),
        ("parts/b.trs", "let x = a; rule r: a => delete;"),
    ]);
    assert_eq!(document.unwrap().model.rules.len(), 1);
}

#[test]
fn includes_may_not_loop_or_go_too_deep() {
    let cycle = read_files(&[("a", r#"tree []; include "b";"#), ("b", r#"include "a";"#)]);
    assert!(cycle.unwrap_err().to_string().contains("includes itself"));
    let chain = |length: usize| {
        let link = |n| (format!("{n}"), format!("include \"{}\";", n + 1));
        let last = (format!("{length}"), "tree [];".to_owned());
        read_files(&(0..length).map(link).chain([last]).collect::<Vec<_>>())
    };
    assert!(chain(MAX_INCLUDE_DEPTH).is_ok());
    assert!(chain(MAX_INCLUDE_DEPTH + 1).unwrap_err().to_string().contains("limit of 100"));
}

#[test]
fn saved_forms_read_as_the_clean_file_and_are_written_back_as_they_were() {
    let clean = "// café\ntree [né];\ncheck né;\n";
    let windows = clean.replace('\n', "\r\n");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    };
    let forms = [
        format!("\u{feff}{clean}").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{windows}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{clean}"), u16::to_be_bytes),
        utf16(clean, u16::to_le_bytes),
        utf16(clean, u16::to_be_bytes),
        windows.into_bytes(),
    ];
    for bytes in forms {
        let document = read_bytes(&bytes).unwrap();
        assert_eq!(meaning(&document.model), meaning(&model(clean)));
        assert_eq!(document.encoding.encode(&document.sources.get(0).text), bytes);
    }
}

#[test]
fn a_code_page_is_accepted_only_where_it_changes_no_meaning() {
    let harmless = b"// caf\xe9 \x81\ntree [a];\n";
    let document = read_bytes(harmless).unwrap();
    assert_eq!(document.encoding.encode(&document.sources.get(0).text), harmless);
    let refusal = read_bytes(b"// caf\xe9\ntree [caf\xe9];").unwrap_err();
    let (_, line, column, message) = refusal.errors().next().unwrap();
    assert_eq!((line, column), (2, 10));
    assert!(message.contains("not in UTF-8"), "{message}");
}

/// Tests run on a small stack, so this also shows that nothing here recurses.
#[test]
fn nesting_is_allowed_up_to_the_limit() {
    let (open, close) = ("{ [a] ".repeat(MAX_NESTING), "}".repeat(MAX_NESTING));
    let text = format!("tree [] {open}{close}; check c: {}a;", "<up> ".repeat(MAX_NESTING));
    let printed = print_model(&model(&text), None);
    assert!(printed.len() < 200 * MAX_NESTING);
    assert_eq!(model(&printed).tree.height(), MAX_NESTING);
    assert_eq!(format(&printed), printed);
}

#[test]
fn deeper_nesting_is_refused_with_a_short_message() {
    for opening in ["(", "<up> ", "!", "(a & ", "[] {"] {
        let keyword = if opening.ends_with('{') { "tree" } else { "check" };
        let refusal = read_bytes(format!("{keyword} {}", opening.repeat(200_000)).as_bytes());
        let message = refusal.unwrap_err().to_string();
        assert!(message.contains("limit of 10000") && message.len() < 2_000, "{message}");
    }
    let lets: String = (0..=MAX_NESTING).map(|n| format!("let g{} = !$g{n};", n + 1)).collect();
    assert!(errors(&format!("tree []; let g0 = a; {lets}"))[0].contains("limit of 10000"));
}

#[test]
fn doubling_lets_stay_small() {
    let double = |n| format!("let g{0} = $g{n} & <up> $g{n}; let l{0} = [$l{n} $l{n}];", n + 1);
    let lets: String = (0..60).map(double).collect();
    let mut model = model(&format!("let g0 = a; let l0 = [a b]; {lets} tree [$l60]; check $g60;"));
    assert!(print_model(&model, None).len() < 5_000);
    model.lets.clear();
    let printed = print_model(&model, None);
    assert!(printed.len() < 10_000);
    assert_eq!(super::model(&printed).guards.len(), model.guards.len() - 2);
    assert!(print_guard(&model, model.checks[0].guard).ends_with('…'));
}

#[test]
fn a_spent_budget_stops_a_large_model_but_not_a_small_one() {
    let budget = Budget::new(Some(Duration::ZERO), None);
    let read = |nodes| {
        Document::read("m", None, format!("tree [] {{{}}};", "[a] ".repeat(nodes)).into(), &budget)
    };
    assert!(read(10).is_ok());
    assert_eq!(read(50_000).unwrap_err().limit(), Some(Limit::Time));
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    let messages = errors(&"check ?;".repeat(1_000));
    assert_eq!(messages.len(), 26);
    assert_eq!(messages[25], "stopped here, after too many errors");
}

#[test]
fn the_editors_grammar_knows_every_keyword() {
    let grammar: serde_json::Value =
        include_str!("../../../editors/trs.tmLanguage.json").parse().unwrap();
    let rules = &grammar["repository"];
    let patterns =
        format!("{} {} {}", rules["keyword"], rules["binding"], rules["classes"]["begin"]);
    for keyword in crate::syntax::fragment::keywords() {
        assert!(
            patterns.split(|c: char| !c.is_alphabetic()).any(|word| word == keyword),
            "{keyword}"
        );
    }
}
