//! What `export` writes for other solvers.

use std::fs;

use serde_json::{Value, json};

use super::{stderr, stdout, trscheck};

const MODEL: &str = r#"
    tree [list] { [slot] };
    rule fill: slot => append [item];
    rule inherit: <up> slot => add [placed];
    rule notice: <down> placed => add [full];
    rule unrelated: list => add [other];
    check full: full expect reachable;
    check "../list > .item": item & <up> list expect redundant;
"#;

fn export(flags: &[&str]) -> String {
    stdout(trscheck(&[&["export", "-"], flags].concat(), MODEL).success())
}

#[test]
fn pushdown_system() {
    insta::assert_snapshot!(export(&["--check", "full", "--format", "moped"]));
}

#[test]
fn boolean_program_under_a_bound() {
    insta::assert_snapshot!(export(&["--guard", "full", "--format", "bp", "--height", "2"]));
}

#[test]
fn horn_clauses_under_a_bound() {
    insta::assert_snapshot!(export(&["--check", "full", "--format", "chc", "--height", "2"]));
}

#[test]
fn an_export_that_over_approximates_says_so_twice() {
    let trading = "tree [red]; rule red => remove [red], add [green]; check [red green];";
    for model in [trading, "tree [a] { [b] }; check a & !<down> b;"] {
        for format in ["moped", "bp", "chc"] {
            let run = || trscheck(&["export", "-", "--format", format], model).success();
            for text in [stdout(run()), stderr(run())] {
                assert!(text.contains("over-approximates") && text.contains("may have no run"));
            }
        }
    }
    trscheck(&["export", "-", "--check", "full"], MODEL).success().stderr("");
}

#[test]
fn literal_class_adding_instance() {
    let flags = ["--node", "1", "--class", "full", "--literal", "--format", "bp"];
    insta::assert_snapshot!(export(&flags));
}

#[test]
fn the_output_file_chooses_the_format() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("instance.bp");
    assert_eq!(export(&["--check", "full", "-o", file.to_str().unwrap()]), "");
    assert_eq!(fs::read_to_string(file).unwrap(), export(&["--check", "full", "--format", "bp"]));
}

#[test]
fn a_suite_lists_its_files_and_their_answers() {
    let folder = tempfile::tempdir().unwrap();
    let suite = folder.path().join("new/suite");
    export(&["--all", "--out-dir", suite.to_str().unwrap()]);
    let manifest = fs::read(suite.join("manifest.json")).unwrap();
    let manifest: Value = serde_json::from_slice(&manifest).unwrap();
    let instances = manifest["instances"].as_array().unwrap();
    let listed: Value = instances.iter().map(|it| json!([it["file"], it["expected"]])).collect();
    let expected = json!([
        ["1-full.pds", "reachable"],
        ["1-full.bp", "reachable"],
        ["2-list-item.pds", "redundant"],
        ["2-list-item.bp", "redundant"],
    ]);
    assert_eq!(listed, expected);
    assert_eq!(fs::read_dir(&suite).unwrap().count(), 5);
    assert_eq!(fs::read_to_string(suite.join("1-full.pds")).unwrap(), export(&["--check", "full"]));
}

#[test]
fn a_suite_with_a_false_expectation_fails() {
    let folder = tempfile::tempdir().unwrap();
    let args = ["export", "-", "--all", "--out-dir", folder.path().to_str().unwrap()];
    trscheck(&args, "tree [a]; check a expect redundant;").code(1);
}

#[test]
fn mistakes_are_named() {
    let cases: [(&[&str], &str); 7] = [
        (&[], "has 2 checks"),
        (&["--check", "ful"], "the nearest is `full`"),
        (&["--node", "0", "--class", "itme"], "the nearest is `item`"),
        (&["--node", "2", "--class", "item"], "there is no node 2"),
        (&["--check", "full", "--height", "0"], "the initial tree has height 1"),
        (&["--check", "full", "--guard", "item"], "cannot be used with"),
        (&["--format", "dot", "--literal"], "cannot be used with"),
    ];
    for (flags, message) in cases {
        let error = stderr(trscheck(&[&["export", "-"], flags].concat(), MODEL).code(2).stdout(""));
        assert!(error.contains(message), "{flags:?}: {error}");
    }
}

#[test]
fn the_model_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("model.trs");
    fs::write(&file, MODEL).unwrap();
    let path = file.to_str().unwrap();
    trscheck(&["export", path, "--check", "full", "-o", path], "").code(2);
    assert_eq!(fs::read_to_string(&file).unwrap(), MODEL);
}
