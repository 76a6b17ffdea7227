//! `fmt` on files.

use crate::common::Folder;

const UNTIDY: &str = "tree[a];// root\ncheck  a;";
const TIDY: &str = "tree [a]; // root\ncheck a;\n";

#[test]
fn check_lists_files_and_changes_none() {
    let folder = Folder::with(&[("a.trs", UNTIDY), ("b.trs", TIDY)]);
    let outcome = folder.run(&["fmt", "--check", "a.trs", "b.trs"]);
    assert_eq!((outcome.code, outcome.stdout.as_str()), (1, "a.trs\n"));
    assert_eq!(folder.read("a.trs"), UNTIDY);
    assert_eq!(folder.run(&["fmt", "a.trs"]).code, 0);
    assert_eq!(folder.read("a.trs"), TIDY);
    assert_eq!(folder.run(&["fmt", "--check", "a.trs"]).code, 0);
}

#[test]
fn standard_input_goes_to_standard_output() {
    assert_eq!(Folder::with(&[]).pipe(&["fmt", "-"], UNTIDY).stdout, TIDY);
}

#[test]
fn an_error_in_one_file_leaves_all_alone() {
    for broken in ["tree  [a]", "classes a;  tree [b];"] {
        let folder = Folder::with(&[("a.trs", UNTIDY), ("b.trs", broken)]);
        assert_eq!(folder.run(&["fmt", "a.trs", "b.trs"]).code, 2);
        assert_eq!([folder.read("a.trs"), folder.read("b.trs")], [UNTIDY, broken]);
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 2);
    }
}

#[test]
fn a_file_meant_for_including_needs_no_tree() {
    let outcome = Folder::with(&[]).pipe(&["fmt", "-"], "rule $outer=>delete;");
    assert_eq!(outcome.stdout, "rule $outer => delete;\n");
}

#[test]
fn the_byte_order_mark_and_line_endings_stay() {
    let windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let folder = Folder::with(&[("a.trs", &windows(UNTIDY))]);
    folder.run(&["fmt", "a.trs"]);
    assert_eq!(folder.read("a.trs"), windows(TIDY));
}

/// A limit on the size of files makes the write fail half-way, as a full disk would, or kills it.
#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_loses_nothing() {
    let model = format!("tree[] {{{}}};", "[a]".repeat(5_000));
    for (prelude, code) in [("trap '' XFSZ", Some(2)), (":", None)] {
        let folder = Folder::with(&[("a.trs", &model)]);
        let output = std::process::Command::new("sh")
            .args(["-c", &format!("{prelude}; ulimit -c 0; ulimit -f 8; exec \"$0\" fmt \"$1\"")])
            .arg(env!("CARGO_BIN_EXE_trscheck"))
            .arg(folder.path("a.trs"))
            .output()
            .unwrap();
        assert_eq!(output.status.code(), code, "{output:?}");
        assert_eq!(folder.read("a.trs"), model);
    }
}
