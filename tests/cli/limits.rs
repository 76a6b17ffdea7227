//! Input at and past the limits, and limits on time and memory.

use crate::check::{check_json, verdicts};
use crate::common::{Folder, doubling_lets};

/// A model that no engine finishes, with an easy check after the hard ones.
fn hard_model() -> Folder {
    let folder = Folder::with(&[]);
    let counter = folder.run(&["generate", "counter", "40"]).stdout;
    folder.write("m.trs", format!("{counter}\ncheck easy: true;"));
    folder
}

#[test]
fn a_time_limit_leaves_hard_checks_unknown_and_answers_easy_ones() {
    let (code, objects) = check_json(&hard_model(), &["m.trs", "--timeout", "2"]);
    assert_eq!(code, 3);
    assert_eq!(objects[0]["checks"][0]["reason"], "the time limit was reached");
    assert_eq!(verdicts(&objects[0]).last().unwrap(), "easy=reachable");
}

#[test]
fn a_memory_limit_leaves_checks_unknown() {
    let (code, objects) = check_json(&hard_model(), &["m.trs", "--max-memory", "1M"]);
    assert_eq!(code, 3);
    assert_eq!(objects[0]["checks"][0]["reason"], "the memory limit was reached");
}

#[test]
fn a_model_that_was_read_in_part_makes_no_merged_check_redundant() {
    let long = format!("check early: a; tree [] {{ {} }}; check x: a;", "[a] ".repeat(50_000));
    let folder = Folder::with(&[("short.trs", "tree []; check x: false;"), ("long.trs", &long)]);
    let (code, objects) =
        check_json(&folder, &["short.trs", "long.trs", "--merge", "--timeout", "0"]);
    assert_eq!(code, 3);
    assert_eq!(verdicts(&objects[0]), ["x=unknown", "early=unknown"]);
}

#[test]
fn an_oversized_file_is_refused_unread() {
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.path("m.trs")).unwrap().set_len((64 << 20) + 1).unwrap();
    let outcome = folder.run(&["check", "m.trs"]);
    assert_eq!(
        (outcome.code, &*outcome.stderr),
        (2, "error: m.trs is larger than the limit of 64 MiB\n")
    );
}

#[test]
fn deep_nesting_is_refused_by_every_command() {
    let folder = Folder::with(&[]);
    let guard = |opening: &str| format!("tree [a]; check {}a;\n", opening.repeat(200_000));
    let tree = format!("tree {}[a]{};\n", "[a] {".repeat(200_000), "}".repeat(200_000));
    for model in [guard("("), guard("<up> "), guard("!"), tree] {
        for arguments in [&["check", "-"][..], &["fmt", "-"], &["repl"]] {
            let outcome = folder.capped(arguments, model.clone());
            assert!(outcome.code == 2 && outcome.stderr.contains("nested deeper"), "{outcome:?}");
        }
    }
}

#[test]
fn doubling_lets_are_solved_and_linted() {
    let model = doubling_lets() + "rule $g60 => add [b]; rule $g60 => add [b]; check $g60 & b;";
    let outcome = Folder::with(&[]).capped(&["check", "-", "--witness"], model);
    assert!(outcome.stdout.contains("  $g60 & b") && outcome.code == 0, "{outcome:?}");
    assert!(outcome.stderr.contains("repeats an earlier rule"), "{outcome:?}");
}

#[test]
fn a_memory_limit_in_mid_statement_is_no_syntax_error() {
    let folder = Folder::with(&[("m.trs", &format!("tree [] {{{}}};", "[a]".repeat(300_000)))]);
    for megabytes in ["40", "50", "60", "70"] {
        let outcome = folder.run(&["check", "m.trs", "--max-memory", megabytes]);
        assert!(outcome.code != 2 && !outcome.stderr.contains("expected"), "{outcome:?}");
    }
}
