//! Real Moped and Z3 read the exports, and agree. Each is tested only if it is on PATH.

use std::process::Command;

use serde_json::Value;

use super::{stdout, trscheck};

/// The environment variable that sets how many random checks each peer is given.
const CHECKS_VARIABLE: &str = "TRSCHECK_PEER_CHECKS";
const DEFAULT_CHECKS: usize = 18;

/// A program, with its names in `compare`, its formats, and its words for no and yes.
struct Peer {
    solvers: &'static str,
    formats: &'static [&'static str],
    answers: [&'static str; 2],
}

const MOPED: Peer =
    Peer { solvers: "auto,moped-pds,moped-bp", formats: &["pds", "bp"], answers: ["NO.", "YES."] };
const Z3: Peer = Peer { solvers: "auto,z3", formats: &["smt2"], answers: ["sat", "unsat"] };

#[derive(Debug, Default)]
struct Tally {
    checks: usize,
    finished: usize,
    timed_out: usize,
}

impl Tally {
    /// `compare` itself fails if a verdict differs from the engine's or from an `expect`.
    fn compare(&mut self, peer: &Peer, args: &[&str], input: &str) {
        let flags = ["compare", "--solver", peer.solvers, "--format", "json"];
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

/// Whether the goal is reached, says the peer in every format, run as the header says.
fn reaches(peer: &Peer, flags: &[&str], model: &str) -> bool {
    let answer = |format: &&str| {
        let folder = tempfile::tempdir().unwrap();
        let args = [&["export", "-", "--format", format], flags].concat();
        let instance = stdout(trscheck(&args, model).success());
        std::fs::write(folder.path().join(format!("instance.{format}")), &instance).unwrap();
        let (_, command) = instance.lines().find_map(|line| line.split_once("Run: ")).unwrap();
        let (program, args) = command.split_once(' ').unwrap();
        let output = Command::new(program).args(args.split(' ')).current_dir(&folder).output();
        String::from_utf8(output.unwrap().stdout).unwrap().trim().to_owned()
    };
    let answers: Vec<String> = peer.formats.iter().map(answer).collect();
    let agreed = peer.answers.iter().position(|word| answers.iter().all(|answer| answer == word));
    agreed.unwrap_or_else(|| panic!("{flags:?}: {answers:?}")) == 1
}

fn example_models(peer: &Peer) {
    let mut tally = Tally::default();
    for model in ["tournament", "permissions", "review", "generated/counter-3"] {
        tally.compare(peer, &[&format!("models/{model}.trs")], "");
    }
    tally.assert_most_finished();
}

/// Every third model has a height bound, and so no `expect`.
fn random_checks(peer: &Peer) {
    let wanted = std::env::var(CHECKS_VARIABLE).map_or(DEFAULT_CHECKS, |it| it.parse().unwrap());
    let mut tally = Tally::default();
    for seed in 0.. {
        if tally.checks >= wanted {
            break;
        }
        let rules = 4 + seed % 9;
        let args = ["generate", "random", &rules.to_string(), "--seed", &seed.to_string()];
        let model = stdout(trscheck(&args, "").success());
        if seed % 3 == 2 {
            let model = model.replace("expect reachable", "").replace("expect redundant", "");
            tally.compare(peer, &["-", "--height", &(2 + rules / 2).to_string()], &model);
        } else {
            tally.compare(peer, &["-"], &model);
        }
    }
    tally.assert_most_finished();
}

fn every_kind_of_instance(peer: &Peer) {
    let model = r#"tree [top] { [mid] }; rule mid => append ["if"] { ["*/\n# é"] }, add [done];
        rule <down> <down> "*/\n# é" => add [goal]; rule <up> true => add [below];"#;
    let cases: [(&[&str], bool); 11] = [
        (&["--guard", "[goal done]"], true),
        (&["--guard", "goal", "--height", "3"], true),
        (&["--guard", "goal", "--height", "2"], false),
        (&["--guard", "[top below]"], false),
        (&["--guard", "true"], true),
        (&["--guard", "false"], false),
        (&["--node", "1", "--class", "goal"], true),
        (&["--node", "1", "--class", "below"], true),
        (&["--node", "1", "--class", "goal", "--height", "2"], false),
        (&["--node", "1", "--class", "if"], false),
        (&["--node", "0", "--class", "below"], false),
    ];
    for (flags, expected) in cases {
        assert_eq!(reaches(peer, flags, model), expected, "{flags:?}");
    }
}

fn the_literal_encoding(peer: &Peer) {
    let model = "tree [a]; rule a => append [b]; rule <down> b => add [c];";
    let cases: [(&[&str], bool); 4] = [
        (&["--guard", "c"], true),
        (&["--guard", "a & <up> true"], false),
        (&["--guard", "c", "--height", "0"], false),
        (&["--node", "0", "--class", "b"], false),
    ];
    for (flags, expected) in cases {
        assert_eq!(reaches(peer, &[flags, &["--literal"]].concat(), model), expected, "{flags:?}");
    }
}

macro_rules! for_each_peer {
    ($($test:ident),*) => {
        mod moped {$(
            #[test]
            #[cfg_attr(not(moped_on_path), ignore = "moped is not on PATH")]
            fn $test() {
                super::$test(&super::MOPED);
            }
        )*}

        mod z3 {$(
            #[test]
            #[cfg_attr(not(z3_on_path), ignore = "z3 is not on PATH")]
            fn $test() {
                super::$test(&super::Z3);
            }
        )*}
    };
}

for_each_peer!(example_models, random_checks, every_kind_of_instance, the_literal_encoding);
