//! The default of `--max-memory`, in a process that `ulimit` allows little.

use assert_cmd::Command;
use assert_cmd::assert::Assert;

use super::{stdout, trscheck};

/// Runs `command` with no limit of its own, on a model whose table has no end.
fn on_a_hard_model(command: &str, input: &str) -> Assert {
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("hard.trs");
    trscheck(&["generate", "choices", "500", "-o", model.to_str().unwrap()], "").success();
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 520000 && exec \"$@\"", "sh", env!("CARGO_BIN_EXE_trscheck")]);
    shell.args([command, "--engine", "explicit"]).arg(model).write_stdin(input).assert()
}

#[test]
fn a_model_that_is_too_hard_is_unknown_and_the_repl_goes_on() {
    let report = stdout(on_a_hard_model("check", "").code(3));
    assert!(report.contains("unknown    clash  (the memory limit was reached)"), "{report}");
    let session = stdout(on_a_hard_model("repl", "[yes499 no499]\nyes0 & no1\n").code(3));
    assert!(session.contains("the memory limit") && session.contains("reachable"), "{session}");
}
