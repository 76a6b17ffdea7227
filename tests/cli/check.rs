//! The verdicts, formats and exit codes of `check`.

use serde_json::{Value, json};

use crate::common::{Folder, TOURNAMENT};

/// The exit code, and the object on each line.
pub fn check_json(folder: &Folder, arguments: &[&str]) -> (i32, Vec<Value>) {
    let outcome = folder.run(&[&["check", "--format", "json"], arguments].concat());
    (outcome.code, outcome.stdout.lines().map(|line| line.parse().unwrap()).collect())
}

/// Each check as `name=verdict`.
pub fn verdicts(object: &Value) -> Vec<String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let checks = object["checks"].as_array().unwrap().iter();
    checks.map(|check| format!("{}={}", text(&check["name"]), text(&check["verdict"]))).collect()
}

#[test]
fn witnesses_are_shown_on_their_source_lines_across_files() {
    let rules = "rule grow: list\n    => append [item] { [text] } from \"app.js:3:1\";\n";
    let main = "tree [list];\ninclude \"rules.trs\";\nrule <down> text => add [full];\n\
                check done: [item full];\ncheck item & list;\n";
    let folder = Folder::with(&[("main.trs", main), ("rules.trs", rules)]);
    let outcome = folder.run(&["check", "main.trs", "--witness"]);
    assert_eq!((outcome.code, outcome.stderr.as_str()), (0, ""));
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn a_large_tree_is_drawn_around_its_match() {
    let model = format!("tree [] {{ {} [b] {{ [c] }} }}; check c;", "[a] ".repeat(100));
    let outcome = Folder::with(&[]).pipe(&["check", "-", "--witness"], model);
    let tree = "  0 []\n  ├─ 101 [b]\n  │  └─ 102 [c]  ← match\n  └─ … 100 other nodes\n";
    assert!(outcome.stdout.contains(tree), "{outcome:?}");
}

#[test]
fn json_has_one_line_for_each_model() {
    let model = "tree [a]; rule grow: a => append [b]; check has_b: b; check [a b];";
    let folder = Folder::with(&[("m.trs", model)]);
    let expected = json!({"version": 1, "model": "m.trs", "checks": [
        {"name": "has_b", "verdict": "reachable",
         "witness": {"steps": [{"rule": "grow", "node": 0}], "node": 1}},
        {"name": "[a b]", "verdict": "redundant"},
    ]});
    assert_eq!(check_json(&folder, &["m.trs", "m.trs", "--witness"]), (0, vec![expected; 2]));
}

#[test]
fn a_long_witness_is_left_out_with_a_reason() {
    let folder = Folder::with(&[("m.trs", TOURNAMENT)]);
    let (code, objects) = check_json(&folder, &["m.trs", "--witness", "--max-steps", "3"]);
    let check = &objects[0]["checks"][0];
    assert_eq!(
        (code, &check["verdict"], &check["witness"]),
        (0, &json!("reachable"), &Value::Null)
    );
    assert_eq!(check["witness_omitted"], "it is longer than --max-steps");
}

#[test]
fn guards_and_rules_replace_the_checks() {
    let folder = Folder::with(&[("m.trs", TOURNAMENT)]);
    let (_, objects) = check_json(&folder, &["m.trs", "--guard", "$complete", "--guard", "p1∧p2"]);
    assert_eq!(verdicts(&objects[0]), ["$complete=reachable", "p1 & p2=redundant"]);
    let (_, objects) = check_json(&folder, &["m.trs", "--rules", "--height", "1"]);
    assert_eq!(verdicts(&objects[0])[2..], ["seat_two=reachable", "announce=redundant"]);
}

#[test]
fn exit_codes_follow_the_outcome() {
    let folder = Folder::with(&[
        ("good.trs", TOURNAMENT),
        ("bad.trs", "tree [a] check a;"),
        ("deep.trs", "tree [] { [] };"),
        ("doubt.trs", "tree [a] { [b] }; check a & !<down> b expect reachable;"),
    ]);
    let cases: [(&[&str], i32); 10] = [
        (&["good.trs"], 0),
        (&["good.trs", "--height", "1"], 1),
        (&["good.trs", "--deny", "redundant"], 1),
        (&["good.trs", "--deny", "warnings"], 0),
        (&["doubt.trs"], 1),
        (&["good.trs", "bad.trs"], 2),
        (&["missing.trs"], 2),
        (&["good.trs", "--guard", "a &"], 2),
        (&["good.trs", "--engine", "bounded"], 2),
        (&["deep.trs", "--height", "0"], 2),
    ];
    for (arguments, code) in cases {
        assert_eq!(folder.run(&[&["check"], arguments].concat()).code, code, "{arguments:?}");
    }
}

#[test]
fn merging_calls_redundant_only_what_is_redundant_everywhere() {
    let folder = Folder::with(&[
        ("a.trs", "tree [a]; check x: a; check y: b; check z: c;"),
        ("b.trs", "tree [b]; check x: a; check y: b; check z: c; check only: a;"),
        ("bad.trs", "tree [c]; check z: c"),
    ]);
    let (code, objects) = check_json(&folder, &["a.trs", "b.trs", "--merge"]);
    assert_eq!((code, objects.len()), (0, 1));
    assert_eq!(
        verdicts(&objects[0]),
        ["x=reachable", "y=reachable", "z=redundant", "only=redundant"]
    );
    assert_eq!(objects[0]["checks"][1]["model"], "b.trs");
    assert_eq!(check_json(&folder, &["a.trs", "bad.trs", "--merge"]), (2, Vec::new()));
}

#[test]
fn merging_still_judges_each_models_expectations() {
    let folder = Folder::with(&[
        ("a.trs", "tree [a]; check x: a;"),
        ("b.trs", "tree []; check x: false expect reachable;"),
    ]);
    let outcome = folder.run(&["check", "a.trs", "b.trs", "--merge"]);
    assert_eq!(outcome.code, 1);
    assert!(outcome.stderr.contains("b.trs: `x` is redundant, but expected reachable"));
}

#[test]
fn stats_go_to_standard_error() {
    let folder = Folder::with(&[("m.trs", TOURNAMENT)]);
    let outcome = folder.run(&["check", "m.trs", "--stats", "--engine", "symbolic"]);
    assert!(outcome.stderr.contains("engine: symbolic") && outcome.stderr.contains("BDDs: "));
    assert_eq!(outcome.stdout, folder.run(&["check", "m.trs"]).stdout);
}

#[test]
fn names_cannot_drive_the_terminal() {
    let model = "tree [\"\\u{1b}[2J\"]; // \u{1b}[2J\n\
                 rule \"\u{7}\": true => add [b] from \"\\u{9b}\"; check \"a\\n\\u{1b}\": b | c;";
    let outcome = Folder::with(&[]).pipe(&["check", "-", "--witness"], model);
    assert!(outcome.stdout.starts_with("reachable  a\\n\\u{1b}\n"), "{outcome:?}");
    assert!(!(outcome.stdout + &outcome.stderr).contains(|c: char| c.is_control() && c != '\n'));
}

#[cfg(unix)]
#[test]
fn links_and_odd_paths_are_followed() {
    use std::os::unix::fs::symlink;
    let folder = Folder::with(&[
        ("mes modèles/A.TRS", "include \"l'arbre.trs\"; check a;"),
        ("mes modèles/l'arbre.trs", "tree [a];"),
        ("cycle.trs", "tree []; include \"alias.trs\";"),
    ]);
    symlink("mes modèles/A.TRS", folder.path("link.trs")).unwrap();
    symlink("cycle.trs", folder.path("alias.trs")).unwrap();
    symlink("loop.trs", folder.path("loop.trs")).unwrap();
    assert!(folder.run(&["check", "link.trs"]).stdout.starts_with("reachable  a\n"));
    assert!(folder.run(&["check", "cycle.trs"]).stderr.contains("`alias.trs` includes itself"));
    assert!(folder.run(&["check", "loop.trs"]).stderr.contains("symbolic links"));
}
