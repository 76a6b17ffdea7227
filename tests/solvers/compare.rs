//! `compare`, with stand-ins for Moped and Z3 that answer wrongly, crash or hang.

use serde_json::Value;

use super::{stdout, trscheck};

const MODEL: &str = "tree [a]; rule a => append [b]; check found: b;";

/// Each solver's status and verdict on a model's only check.
fn results(flags: &[&str], model: &str, exit_code: i32) -> Vec<String> {
    let args = [&["compare", "-", "--format", "json"], flags].concat();
    let report: Value =
        serde_json::from_str(&stdout(trscheck(&args, model).code(exit_code))).unwrap();
    let runs = report["checks"][0]["solvers"].as_array().unwrap();
    let words = |run: &Value| {
        let words = ["solver", "status", "verdict"].iter().filter_map(|key| run[key].as_str());
        words.collect::<Vec<_>>().join(" ")
    };
    runs.iter().map(words).collect()
}

#[test]
fn every_engine_runs_and_a_missing_peer_is_no_verdict() {
    let expected = [
        "auto finished reachable",
        "explicit finished reachable",
        "symbolic finished reachable",
        "bounded finished reachable",
        "moped-pds missing",
        "moped-bp missing",
        "z3 missing",
    ];
    assert_eq!(
        results(&["--moped", "no/such/moped", "--z3", "no/such/z3", "--height", "1"], MODEL, 0),
        expected
    );
}

#[test]
fn a_false_expectation_fails() {
    let model = "tree [a]; check a expect redundant;";
    assert_eq!(results(&["--solver", "auto"], model, 1), ["auto finished reachable"]);
}

#[test]
fn an_engine_that_runs_out_of_time_is_stopped() {
    let model = stdout(trscheck(&["generate", "choices", "40"], "").success());
    let flags = ["--solver", "explicit", "--check", "clash", "--timeout", "0.2"];
    assert_eq!(results(&flags, &model, 3), ["explicit timeout"]);
}

#[test]
fn the_table_and_csv_have_a_row_a_solver() {
    let print = |format| {
        let args = ["compare", "-", "--solver", "auto,bounded", "--format", format];
        stdout(trscheck(&args, MODEL).success())
    };
    let table = print("table");
    let [title, auto, bounded] = table.lines().collect::<Vec<_>>()[..] else { panic!("{table}") };
    assert_eq!([title, bounded], ["-: found", "  bounded    skipped: needs --height"]);
    assert!(auto.starts_with("  auto       reachable") && auto.ends_with(" 1.0×"), "{auto}");

    let csv = print("csv");
    let [header, auto, bounded] = csv.lines().collect::<Vec<_>>()[..] else { panic!("{csv}") };
    assert_eq!(header, "model,check,solver,status,verdict,seconds,ratio,detail");
    assert!(auto.starts_with("-,found,auto,finished,reachable,") && auto.ends_with(",1.000000,"));
    assert_eq!(bounded, "-,found,bounded,skipped,,,,needs --height");
}

#[cfg(unix)]
#[test]
fn only_a_clean_answer_from_a_peer_is_a_verdict() {
    use std::os::unix::fs::PermissionsExt;

    let approximate = "tree [a] { [b] }; check a & !<down> b;";
    let cases = [
        ("echo YES.", MODEL, 0, "moped-bp finished reachable"),
        ("echo NO.", MODEL, 1, "moped-bp finished redundant"),
        ("echo YES.", approximate, 0, "moped-bp finished unknown"),
        ("echo NO.; exit 1", MODEL, 0, "moped-bp crashed"),
        ("echo NO.; kill -9 $$", MODEL, 0, "moped-bp crashed"),
        ("echo perhaps", MODEL, 0, "moped-bp crashed"),
        ("true", MODEL, 0, "moped-bp crashed"),
        ("echo NO.; exec sleep 60", MODEL, 0, "moped-bp timeout"),
        ("echo unsat", MODEL, 0, "z3 finished reachable"),
        ("echo sat", MODEL, 1, "z3 finished redundant"),
        ("echo unsat", approximate, 0, "z3 finished unknown"),
        ("echo unknown", MODEL, 0, "z3 gave-up"),
        ("echo '(error)'; echo sat", MODEL, 0, "z3 crashed"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let peer = folder.path().join("peer");
    for (script, model, exit_code, expected) in cases {
        std::fs::write(&peer, format!("#!/bin/sh\n{script}\n")).unwrap();
        std::fs::set_permissions(&peer, std::fs::Permissions::from_mode(0o755)).unwrap();
        let path = peer.to_str().unwrap();
        let solvers = format!("auto,{}", expected.split(' ').next().unwrap());
        let flags = ["--moped", path, "--z3", path, "--solver", &solvers, "--timeout", "2"];
        assert_eq!(results(&flags, model, exit_code)[1], expected, "{script}");
    }
}
