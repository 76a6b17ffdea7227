//! `--set`, `fmt --expand`, and what `check` says about loops.

use crate::check::{check_json, verdicts};
use crate::common::Folder;

const STEPS: &str = "\
const N = 2;
tree [at(0)];
for i in 0..N {
  rule step(i): at(i) => remove [at(i)], add [at(i + 1)], append [mark] { [tail] }, append [seen(i)];
}
check far: at(3);
";

#[test]
fn set_replaces_a_constant_in_every_command() {
    let folder = Folder::with(&[("m.trs", STEPS)]);
    assert_eq!(verdicts(&check_json(&folder, &["m.trs"]).1[0]), ["far=redundant"]);
    assert_eq!(verdicts(&check_json(&folder, &["m.trs", "--set", "N=3"]).1[0]), ["far=reachable"]);
    assert_eq!(folder.pipe(&["repl", "m.trs", "--set", "N=3"], "far").stdout, "reachable  far\n");
    let export = ["export", "m.trs", "--check", "far", "--format", "bp"];
    assert_ne!(
        folder.run(&export).stdout,
        folder.run(&[&export[..], &["--set=N=3"]].concat()).stdout
    );
}

#[test]
fn a_setting_must_be_a_number_for_a_constant_of_some_model() {
    let folder = Folder::with(&[("m.trs", STEPS), ("plain.trs", "tree [a]; check a;")]);
    for command in [&["check"][..], &["repl"], &["fmt"], &["fmt", "--expand"], &["compare"]] {
        let outcome = folder.run(&[command, &["m.trs", "--set", "n=3"]].concat());
        assert_eq!((outcome.code, &*outcome.stdout), (2, ""), "{command:?}");
        assert!(outcome.stderr.contains("no `const n`; did you mean `N`?"), "{outcome:?}");
    }
    for setting in ["N", "N=-1", "N=x", "=3"] {
        assert_eq!(folder.run(&["check", "m.trs", "--set", setting]).code, 2);
    }
    assert_eq!(folder.run(&["check", "m.trs", "plain.trs", "--set", "N=3"]).code, 0);
    assert_eq!(folder.run(&["check", "plain.trs", "plain.trs", "--set", "N=3"]).code, 2);
}

#[test]
fn expand_prints_the_plain_model_and_leaves_the_file() {
    let folder = Folder::with(&[("m.trs", STEPS)]);
    insta::assert_snapshot!(folder.run(&["fmt", "--expand", "m.trs", "--set", "N=1"]).stdout);
    assert_eq!(folder.read("m.trs"), STEPS);
}

#[test]
fn a_witness_shows_every_operation_and_quotes_a_loop_once() {
    let folder = Folder::with(&[("m.trs", STEPS)]);
    insta::assert_snapshot!(
        folder.run(&["check", "m.trs", "--guard", "at(N)", "--witness"]).stdout
    );
}

#[test]
fn a_loop_gets_each_warning_once_and_a_late_constant_gets_one() {
    let model = "tree [a(N)]; const N = 50; for i in 0..N { check c(i): b(i); }";
    let warnings = Folder::with(&[]).pipe(&["check", "-"], model).stderr;
    assert_eq!(warnings.matches("never made").count(), 1, "{warnings}");
    assert!(warnings.contains("`N` stands for itself here"), "{warnings}");
}
