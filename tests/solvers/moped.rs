//! Real Moped reads both exports, and agrees. These tests are ignored unless it is on PATH.

use std::process::Command;

use serde_json::Value;

use super::{stdout, trscheck};

/// The environment variable that sets how many random checks Moped is given.
const CHECKS_VARIABLE: &str = "TRSCHECK_MOPED_CHECKS";
const DEFAULT_CHECKS: usize = 18;

#[derive(Debug, Default)]
struct Tally {
    checks: usize,
    finished: usize,
    timed_out: usize,
}

impl Tally {
    /// `compare` itself fails if a verdict differs from the engine's or from an `expect`.
    fn compare(&mut self, args: &[&str], input: &str) {
        let flags = ["compare", "--solver", "auto,moped-pds,moped-bp", "--format", "json"];
        let report = stdout(trscheck(&[&flags, args].concat(), input).success());
        let report: Value = serde_json::from_str(&report).unwrap();
        for check in report["checks"].as_array().unwrap() {
            self.checks += 1;
            for run in &check["solvers"].as_array().unwrap()[1..] {
                match run["status"].as_str() {
                    Some("finished") => self.finished += 1,
                    Some("timeout") => self.timed_out += 1,
                    _ => panic!("{args:?}: {check}"),
                }
            }
        }
    }

    fn assert_most_finished(&self) {
        println!("{self:?}");
        assert!(self.finished > 4 * self.timed_out, "{self:?}");
    }
}

/// What Moped says to an export, run as its header says.
fn answer(flags: &[&str], model: &str) -> [String; 2] {
    ["pds", "bp"].map(|format| {
        let folder = tempfile::tempdir().unwrap();
        let args = [&["export", "-", "--format", format], flags].concat();
        let instance = stdout(trscheck(&args, model).success());
        std::fs::write(folder.path().join(format!("instance.{format}")), &instance).unwrap();
        let (_, args) = instance.lines().find_map(|line| line.split_once("Run: moped ")).unwrap();
        let output = Command::new("moped").args(args.split(' ')).current_dir(&folder).output();
        String::from_utf8(output.unwrap().stdout).unwrap().trim().to_owned()
    })
}

#[test]
#[cfg_attr(not(moped_on_path), ignore = "moped is not on PATH")]
fn example_models() {
    let mut tally = Tally::default();
    for model in ["tournament", "permissions", "review", "generated/counter-3"] {
        tally.compare(&[&format!("models/{model}.trs")], "");
    }
    tally.assert_most_finished();
}

#[test]
#[cfg_attr(not(moped_on_path), ignore = "moped is not on PATH")]
fn random_checks() {
    let wanted = std::env::var(CHECKS_VARIABLE).map_or(DEFAULT_CHECKS, |it| it.parse().unwrap());
    let mut tally = Tally::default();
    for seed in 0.. {
        if tally.checks >= wanted {
            break;
        }
        let (rules, seed) = ((4 + seed % 9).to_string(), seed.to_string());
        let model =
            stdout(trscheck(&["generate", "random", &rules, "--seed", &seed], "").success());
        tally.compare(&["-"], &model);
    }
    tally.assert_most_finished();
}

#[test]
#[cfg_attr(not(moped_on_path), ignore = "moped is not on PATH")]
fn every_kind_of_instance() {
    let model = r#"tree [top] { [mid] }; rule mid => append ["if"] { ["*/\n# é"] };
        rule <down> <down> "*/\n# é" => add [goal]; rule <up> true => add [below];"#;
    let cases: [(&[&str], &str); 9] = [
        (&["--guard", "goal"], "YES."),
        (&["--guard", "goal", "--height", "3"], "YES."),
        (&["--guard", "goal", "--height", "2"], "NO."),
        (&["--guard", "[top below]"], "NO."),
        (&["--guard", "true"], "YES."),
        (&["--guard", "false"], "NO."),
        (&["--node", "1", "--class", "goal"], "YES."),
        (&["--node", "1", "--class", "if"], "NO."),
        (&["--node", "0", "--class", "below"], "NO."),
    ];
    for (flags, expected) in cases {
        assert_eq!(answer(flags, model), [expected; 2], "{flags:?}");
    }
}

#[test]
#[cfg_attr(not(moped_on_path), ignore = "moped is not on PATH")]
fn the_literal_encoding() {
    let model = "tree [a]; rule a => append [b]; rule <down> b => add [c];";
    let cases: [(&[&str], &str); 4] = [
        (&["--guard", "c"], "YES."),
        (&["--guard", "a & <up> true"], "NO."),
        (&["--guard", "c", "--height", "0"], "NO."),
        (&["--node", "0", "--class", "b"], "NO."),
    ];
    for (flags, expected) in cases {
        assert_eq!(answer(&[flags, &["--literal"]].concat(), model), [expected; 2], "{flags:?}");
    }
}
