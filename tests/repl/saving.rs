//! `:load`, `:save` and `:export`.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::common::{Folder, TOURNAMENT};

#[test]
fn saving_keeps_comments_and_order() {
    let model =
        "// About.\ntree [a]; // root\n\n// Grows.\nrule r: a => add [b];\ncheck b;\n// End.\n";
    let folder = Folder::with(&[("m.trs", model)]);
    folder.pipe(&["repl", "m.trs"], "rule r: a=>append[b];\n:save\n");
    assert_eq!(folder.read("m.trs"), model.replace("add", "append"));
}

#[test]
fn saving_never_overwrites_another_file_unasked() {
    let folder = Folder::with(&[("other file.trs", "precious")]);
    let outcome =
        folder.pipe(&["repl"], ":save other file.trs\ntrue\n:export bp \"other file.trs\"\n");
    assert!(outcome.stderr.contains("already exists") && outcome.stderr.contains("is a model"));
    assert_eq!((outcome.code, &*folder.read("other file.trs")), (2, "precious"));
    assert_eq!(folder.pipe(&["repl"], ":save! other\\ file.trs\n:save\n").code, 0);
    assert_eq!(folder.read("other file.trs"), "tree [];\n");
}

#[test]
fn an_edit_from_outside_is_not_overwritten_and_can_be_reloaded() {
    let folder = Folder::with(&[("m.trs", "tree [a];")]);
    let mut command = folder.command(&["repl", "m.trs"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    writeln!(input, "edited").unwrap();
    assert_eq!(answers.next().unwrap(), "redundant  edited");
    folder.write("m.trs", "tree [edited];");
    writeln!(input, ":save\n:reload\nedited\n:undo\nedited").unwrap();
    drop(input);
    assert_eq!(answers.collect::<Vec<_>>(), ["reachable  edited", "redundant  edited"]);
    assert_eq!(child.wait().unwrap().code(), Some(2));
}

#[test]
fn an_include_is_kept_until_it_no_longer_describes_the_model() {
    let (main, rules) = ("tree [a];\ninclude \"rules.trs\";\n", "rule r: a => add [b];\n");
    let folder = Folder::with(&[("m.trs", main), ("rules.trs", rules), ("sub/.keep", "")]);
    let script = ":save kept.trs\n:save sub/moved.trs\nrule r: a => add [c];\n:save changed.trs\n";
    assert_eq!(folder.pipe(&["repl", "m.trs"], script).code, 0);
    assert_eq!(folder.read("kept.trs"), main);
    assert_eq!(folder.read("sub/moved.trs"), format!("tree [a];\n\n{rules}"));
    assert_eq!(folder.read("changed.trs"), "tree [a];\n\nrule r: a => add [c];\n");
    assert_eq!(folder.read("rules.trs"), rules);
}

#[test]
fn a_failed_load_keeps_the_model() {
    let folder = Folder::with(&[("m.trs", TOURNAMENT), ("bad.trs", "tree")]);
    let outcome = folder.pipe(&["repl"], ":load m.trs\n:load bad.trs\n:load none.trs\nsuccess\n");
    assert_eq!(outcome.stdout, "reachable  success\n");
}

#[test]
fn exports_are_those_of_the_export_command() {
    let folder = Folder::with(&[("m.trs", TOURNAMENT)]);
    let body = |text: &str| text.lines().filter(|l| !l.starts_with('#')).collect::<String>();
    let script = ":export moped nested a.pds\n:export dot a.dot\n";
    assert_eq!(folder.pipe(&["repl", "m.trs"], script).code, 0);
    let direct = folder.run(&["export", "m.trs", "--check", "nested", "--format", "moped"]).stdout;
    assert!(direct.contains("-->"));
    assert_eq!(body(&folder.read("a.pds")), body(&direct));
    assert!(folder.read("a.dot").contains("digraph"));
}
