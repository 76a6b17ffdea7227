//! Every model under `models/` meets its `expect`s, on every engine.

use std::fs;
use std::path::{Path, PathBuf};

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

/// Enough for every model's witnesses, and little enough for the bounded engine's whole tree.
fn height_for(model: &Path) -> &'static str {
    match model.file_stem().and_then(|stem| stem.to_str()) {
        Some("counter" | "counter-3" | "alternating-2") => "7",
        _ => "4",
    }
}

fn models_under(folder: &Path) -> Vec<PathBuf> {
    let mut models = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            models.extend(models_under(&path));
        } else if path.extension().is_some_and(|extension| extension == "trs") {
            models.push(path);
        }
    }
    models.sort();
    models
}

fn models_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("models")
}

/// Each check's name and verdict. Fails unless every `expect` holds.
fn verdicts(model: &Path, flags: &[&str]) -> Vec<(String, String)> {
    let mut command = cargo_bin_cmd!("trscheck");
    let run = command.arg("check").arg(model).args(["--format", "json"]).args(flags).assert();
    let report: Value = serde_json::from_slice(&run.success().get_output().stdout).unwrap();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let checks = report["checks"].as_array().unwrap();
    checks.iter().map(|check| (text(&check["name"]), text(&check["verdict"]))).collect()
}

fn assert_engine_agrees_with_auto(engine: &str) {
    let mut models = models_under(&models_folder());
    // The provers settle these, and not the engines.
    let others = ["protocols", "two-counter.trs"].map(|name| models_folder().join(name));
    models.retain(|model| !others.iter().any(|other| model.starts_with(other)));
    assert!(!models.is_empty());
    for model in models {
        assert!(fs::read_to_string(&model).unwrap().contains(" expect "), "{model:?}");
        let unbounded = verdicts(&model, &[]);
        let bounded = verdicts(&model, &["--engine", engine, "--height", height_for(&model)]);
        assert_eq!(bounded, unbounded, "{model:?} under a bound");
        if engine != "bounded" {
            assert_eq!(
                verdicts(&model, &["--engine", engine, "--witness"]),
                unbounded,
                "{model:?}"
            );
        }
    }
}

#[test]
fn explicit_engine() {
    assert_engine_agrees_with_auto("explicit");
}

#[test]
fn symbolic_engine() {
    assert_engine_agrees_with_auto("symbolic");
}

#[test]
fn bounded_engine() {
    assert_engine_agrees_with_auto("bounded");
}

#[test]
fn the_protocols_are_proved() {
    let models = models_under(&models_folder().join("protocols"));
    assert!(!models.is_empty());
    std::thread::scope(|scope| {
        for model in &models {
            scope.spawn(move || assert!(verdicts(model, &[]).iter().any(|it| it.1 == "redundant")));
        }
    });
}

#[test]
fn the_two_counter_machine_is_unknown() {
    let mut command = cargo_bin_cmd!("trscheck");
    command.arg("check").arg(models_folder().join("two-counter.trs")).args(["--timeout", "2"]);
    let report = String::from_utf8(command.assert().code(3).get_output().stdout.clone()).unwrap();
    assert!(report.contains("unknown    halts"), "{report}");
}

#[test]
fn the_parametric_families_go_as_deep_as_the_generated_ones() {
    let steps = |model: &str, flags: &[&str]| {
        let mut command = cargo_bin_cmd!("trscheck");
        command.args(["check", "-", "--witness", "--format", "json"]).args(flags);
        let run = command.write_stdin(model).assert().success();
        let report: Value = serde_json::from_slice(&run.get_output().stdout).unwrap();
        let steps = report["checks"][0]["witness"]["steps"].as_array().unwrap().iter();
        steps.filter(|step| step["rule"] == "grow" || step.to_string().contains("pick")).count()
    };
    for (family, depth) in [("counter", 15), ("choices", 4)] {
        let short = fs::read_to_string(models_folder().join(format!("{family}.trs"))).unwrap();
        let long = cargo_bin_cmd!("trscheck").args(["generate", family, "4"]).output().unwrap();
        assert_eq!(steps(&short, &["--set", "N=4"]), depth);
        assert_eq!(steps(&String::from_utf8(long.stdout).unwrap(), &[]), depth);
    }
}

#[test]
fn generated_models_are_what_generate_prints() {
    let recipes = [
        "alternating 2 --input 01",
        "choices 3",
        "counter 3",
        "linear-bounded 1 --input 0",
        "nondeterministic 3 --input 011",
        "random 8 --seed 1",
    ];
    for recipe in recipes {
        let words: Vec<&str> = recipe.split(' ').collect();
        let file = models_folder().join(format!("generated/{}-{}.trs", words[0], words[1]));
        let text = fs::read_to_string(file).unwrap().replace("\r\n", "\n");
        cargo_bin_cmd!("trscheck").arg("generate").args(words).assert().success().stdout(text);
    }
}
