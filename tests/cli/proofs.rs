//! What `check` says of models that are not monotonic.

use crate::check::check_json;
use crate::common::Folder;

const LOCK: &str = "\
tree [lock];
rule spawn: lock => append [idle];
rule enter: idle & <up> !<down> inside => remove [idle], add [inside];
rule leave: inside => remove [inside], add [done];
check safe: <down 2> inside | [inside done] expect redundant;
";

#[test]
fn a_proved_check_gets_no_warning_and_shows_its_invariants_on_request() {
    let folder = Folder::with(&[("m.trs", LOCK)]);
    let plain = folder.run(&["check", "m.trs", "--deny", "warnings"]);
    assert_eq!((plain.code, &*plain.stderr), (0, ""));
    assert_eq!(plain.stdout, "redundant  safe\n1 check: 1 redundant\n");
    assert!(
        folder.run(&["check", "m.trs", "--witness"]).stdout.contains("    never `[idle done]`\n")
    );
    let (_, objects) = check_json(&folder, &["m.trs", "--witness"]);
    assert_eq!(objects[0]["checks"][0]["explanation"][1], "  never `[idle done]`");
}

#[test]
fn an_unknown_check_says_what_was_tried_and_leaves_time_for_the_next() {
    let machine = include_str!("../../models/two-counter.trs");
    let folder = Folder::with(&[("m.trs", &format!("{machine} check after: [filling lower(x)];"))]);
    let outcome = folder.run(&["check", "m.trs", "--timeout", "6"]);
    assert_eq!(outcome.code, 3, "{outcome:?}");
    for part in ["  tried: every run of up to", "  help: ", "redundant  after"] {
        assert!(outcome.stdout.contains(part), "{outcome:?}");
    }
    assert!(outcome.stderr.contains("this `!` is approximated"), "{outcome:?}");
}
