//! The warnings of `check`.

use crate::common::Folder;

fn warnings(model: &str) -> String {
    let outcome = Folder::with(&[]).pipe(&["check", "-", "--deny", "warnings"], model);
    assert_eq!(outcome.code, i32::from(!outcome.stderr.is_empty()), "{outcome:?}");
    outcome.stderr
}

#[test]
fn each_lint_has_its_place_and_hint() {
    insta::assert_snapshot!(warnings(
        "classes item open opne spare old;
tree [item old];
let unused = item;
rule one: item & !!open => add [open];
rule two: !!open & item => add [open];
rule old => remove [old];
check opne;
check item & !open;
"
    ));
}

#[test]
fn sound_models_get_no_warnings() {
    let models = [
        "tree [a] { [b] }; check a & !b & !<up> b;",
        "tree [a]; rule a => add [b]; check !!b;",
        "tree [a]; check gone & !<down> a from \"style.css:1:1\";",
        "classes a b; let both = [a b]; tree [$both]; check true;",
        "tree [a]; rule a => add [b]; rule a => add [c]; rule a => append [b]; check b | c;",
    ];
    models.iter().for_each(|model| assert_eq!(warnings(model), "", "{model}"));
}

#[test]
fn a_removal_that_a_negation_can_see_is_not_idle() {
    let model = "tree [a] { [b] }; rule a => remove [a]; rule b => delete; check !a & !<down> b;";
    assert!(!warnings(model).contains("removal"));
    assert!(warnings("tree [a] { [b] }; rule b => delete; check !a;").contains("removal"));
}

#[test]
fn a_flood_of_warnings_is_counted() {
    let checks: String = (0..100).map(|n| format!("check c{n};")).collect();
    assert!(warnings(&format!("tree []; {checks}")).contains("75 more warnings not shown"));
}
