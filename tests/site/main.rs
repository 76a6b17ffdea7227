//! `translate`, `css` and `prune`, through the real binary.
#![cfg(feature = "web")]

#[path = "../common/mod.rs"]
pub mod common;

mod certainty;
mod collating;
mod examples;
mod first_run;
mod limits;
mod reports;
mod saved_files;
mod settings;
mod snapshots;
mod templates;
mod writing;

use common::Folder;
use serde_json::Value;

/// The start of a page that links `style.css`.
const HEAD: &str = "<!doctype html><link rel=stylesheet href=style.css>";

/// A folder with the site `dist`, of one page and one stylesheet.
fn site(body: &str, css: &str) -> Folder {
    Folder::with(&[("dist/index.html", &format!("{HEAD}{body}")), ("dist/style.css", css)])
}

/// Runs a command line that has no quoted arguments, and expects `code`.
#[track_caller]
fn run(folder: &Folder, line: &str, code: i32) -> common::Outcome {
    let outcome = folder.run(&line.split_whitespace().collect::<Vec<_>>());
    assert_eq!(outcome.code, code, "{line}: {outcome:#?}");
    outcome
}

#[track_caller]
fn report(folder: &Folder, arguments: &str) -> Value {
    let outcome = run(folder, &format!("css --format json {arguments}"), 0);
    serde_json::from_str(&outcome.stdout).unwrap()
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().unwrap().iter()
}

/// The selectors of a JSON report that have this verdict.
fn with_verdict(report: &Value, verdict: &str) -> Vec<String> {
    items(&report["stylesheets"])
        .flat_map(|sheet| items(&sheet["selectors"]))
        .filter(|entry| entry["verdict"] == verdict)
        .map(|entry| entry["selector"].as_str().unwrap().into())
        .collect()
}

#[track_caller]
fn redundant(folder: &Folder, arguments: &str) -> Vec<String> {
    with_verdict(&report(folder, arguments), "redundant")
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
