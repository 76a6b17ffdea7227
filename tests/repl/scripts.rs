//! Piped scripts: asking, editing and exploring.

use crate::common::{Folder, Outcome, TOURNAMENT, doubling_lets};

fn on_tournament(script: &str) -> Outcome {
    Folder::with(&[("m.trs", TOURNAMENT)]).pipe(&["repl", "m.trs"], script)
}

fn verdicts(outcome: &Outcome) -> Vec<&str> {
    outcome.stdout.lines().filter_map(|line| line.split(' ').next()).collect()
}

#[test]
fn a_guard_prints_one_line_and_there_is_no_prompt() {
    let outcome = on_tournament("success\n\n// why not\np1 &\n  p2");
    assert_eq!(outcome.stdout, "reachable  success\nredundant  p1 & p2\n");
    assert_eq!((outcome.code, &*outcome.stderr), (0, ""));
}

#[test]
fn an_error_names_its_line_changes_nothing_and_the_script_goes_on() {
    let outcome = on_tournament("p1\nrule $nothing => add [x];\n:nonsense\ndiv.a\nx\n:quit\np1\n");
    assert_eq!((outcome.code, verdicts(&outcome)), (2, vec!["reachable", "redundant"]));
    assert!(outcome.stderr.contains("<repl>:2:") && outcome.stderr.contains("<repl>:4:"));
}

#[test]
fn a_failed_expectation_fails_the_script() {
    let outcome = on_tournament("check p1 expect redundant;\n");
    assert_eq!(
        (outcome.code, &*outcome.stdout),
        (1, "reachable  p1  FAILED: expected redundant\n")
    );
}

#[test]
fn statements_replace_by_name_and_undo_takes_them_back() {
    let outcome = on_tournament(
        "success
         let complete = false;\nsuccess\n:undo\nsuccess
         let never = [p1 p2];\nrule announce: $never => append [success];\nsuccess\n:undo\nsuccess
         :drop seat_two\nsuccess\n:undo\nsuccess
         tree [other];\nsuccess\n:undo\nsuccess
         :height 1\nsuccess\n",
    );
    assert_eq!(outcome.code, 0, "{outcome:?}");
    let mut answers = verdicts(&outcome);
    answers.retain(|&word| word != "height");
    assert_eq!(answers, ["reachable", "redundant"].repeat(5));
}

#[test]
fn unnamed_rules_go_by_their_numbers() {
    let script =
        "tree [a];\nrule a => add [b];\nb\nrule \"rule 1\": a => add [c];\nb\nc\n:drop rule 1\nc";
    let outcome = Folder::with(&[]).pipe(&["repl"], script);
    assert_eq!(verdicts(&outcome), ["reachable", "redundant", "reachable", "redundant"]);
}

#[test]
fn a_query_for_an_undeclared_class_does_not_spoil_later_statements() {
    let script = "classes a b;\ntree [a];\ntypo\nrule a => add [b];\nb\n";
    let outcome = Folder::with(&[]).pipe(&["repl"], script);
    assert_eq!(outcome.stdout, "reachable  b\n");
    assert_eq!(outcome.stderr.matches("not declared").count(), 1);
}

#[test]
fn stepping_and_firing_mark_each_change() {
    let model = "tree [list] { [item new] };\nrule age: new => remove [new];\n\
                 rule copy: item & !new => append [note] { [text] };\nrule clear: note => delete;\n";
    let script = "text\n:step\n:step\n:fire\n:fire clear 1\n:fire clear\n:undo\n:tree\n:reset\n";
    let outcome = Folder::with(&[("m.trs", model)]).pipe(&["repl", "m.trs"], script);
    assert!(outcome.stderr.contains("`clear` cannot fire: the guard does not match node 1"));
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn whynot_finds_the_smallest_part_and_follows_the_rules() {
    let model = "tree [door] { [lock] };
                 rule unlock: lock & <up> open => add [free];
                 rule swing: door & <down> free => add [open];
                 rule force: [door lock] & true => add [open] from \"app.js:9:1\";";
    let script = ":whynot door & <down*> open\n:whynot <up> lock | !true | dor\n";
    let outcome = Folder::with(&[("m.trs", model)]).pipe(&["repl", "m.trs"], script);
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn doubling_lets_are_explained_listed_and_saved() {
    let folder = Folder::with(&[("m.trs", &doubling_lets())]);
    let script = "$g60\n:why\nlet g0 = c;\n:whynot $g60\n:rules\n:export bp\n:save\n";
    let outcome = folder.pipe(&["repl", "m.trs"], script);
    assert!(outcome.code == 0 && outcome.stdout.len() < 50_000, "{outcome:?}");
    assert_eq!(folder.read("m.trs").matches("let ").count(), 61);
}

#[test]
fn scripts_may_be_saved_on_windows() {
    let script = "\u{feff}p1\r\n:checks\r\n";
    let expected = on_tournament("p1\n:checks\n").stdout;
    assert_eq!(on_tournament(script).stdout, expected);
    let utf16: Vec<u8> = script.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(
        Folder::with(&[("m.trs", TOURNAMENT)]).pipe(&["repl", "m.trs"], utf16).stdout,
        expected
    );
}

#[test]
fn a_bare_word_is_a_check_unless_it_is_a_class() {
    let model = "tree [a]; check here: a; check a: false; for i in 0..2 { check near(i, x): a; }";
    let outcome =
        Folder::with(&[("m.trs", model)]).pipe(&["repl", "m.trs"], "here\na\nnear(1, x);\n");
    assert_eq!(outcome.stdout, "reachable  here\nreachable  a\nreachable  near(1,x)\n");
}

#[test]
fn constants_and_loops_are_typed_replaced_dropped_and_saved() {
    let script = "\
const N = 1
tree [at(0)]
for i in 0..N {
  rule step(i): at(i) => remove [at(i)], add [at(i + 1)];
  check gets(i): at(i + 1);
}
at(2)
const SIZE = 2; const N = SIZE;
at(2)
:fire step(0)
:whynot [at(0) at(N)]
:drop SIZE
:rules
:save -
:drop step(i)
at(1)
:undo
gets(1)
";
    let outcome = Folder::with(&[]).pipe(&["repl"], script);
    insta::assert_snapshot!(format!("{}\n{}", outcome.stdout, outcome.stderr));
}

#[test]
fn a_typed_constant_overrides_a_setting() {
    let folder = Folder::with(&[("m.trs", "const N = 1; tree [a(N)];")]);
    let outcome =
        folder.pipe(&["repl", "m.trs", "--set", "N=2"], "a(2)\nconst N = 3;\na(3)\n:undo\na(2)");
    assert_eq!(outcome.stdout.matches("reachable").count(), 3, "{outcome:?}");
}

#[test]
fn the_session_goes_on_after_the_memory_limit() {
    let folder = Folder::with(&[("m.trs", include_str!("../../models/counter.trs"))]);
    let arguments =
        ["repl", "m.trs", "--set", "N=40", "--max-memory", "40M", "--engine", "explicit"];
    let outcome = folder.pipe(&arguments, "full\n:drop grow\nbit(0, off)\n");
    let expected = "unknown    full  (the memory limit was reached)\nreachable  bit(0, off)\n";
    assert_eq!((outcome.code, &*outcome.stdout), (3, expected));
}
