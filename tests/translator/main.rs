//! Small sites whose live and dead selectors are known. `tests/browser` proves the labels.
//!
//! In each file of `cases/`, `=== name` starts a case and `--- path` one of its files. `--- live`
//! and `--- dead` list selectors, and `--- flags` arguments, one a line.
#![cfg(feature = "web")]

#[path = "../common/mod.rs"]
pub mod common;

use std::collections::BTreeMap;

use common::Folder;
use serde_json::Value;

/// The parts of a text that each start with a line of the marker and a name.
fn sections<'a>(text: &'a str, marker: &str) -> Vec<(&'a str, &'a str)> {
    let named = |part: &'a str| part.split_once('\n').unwrap_or((part, ""));
    text.split(&format!("\n{marker} ")).skip(1).map(named).collect()
}

fn redundant(folder: &Folder, flags: &[&str]) -> Vec<String> {
    let outcome = folder.run(&[&["css", "index.html", "--format", "json"], flags].concat());
    assert_eq!(outcome.code, 0, "{outcome:#?}");
    let report: Value = serde_json::from_str(&outcome.stdout).unwrap();
    let sheets = report["stylesheets"].as_array().unwrap().iter();
    let selectors = sheets.flat_map(|sheet| sheet["selectors"].as_array().unwrap());
    let redundant = selectors.filter(|entry| entry["verdict"] == "redundant");
    redundant.map(|entry| entry["selector"].as_str().unwrap().into()).collect()
}

fn faults_of(case: &str) -> Vec<String> {
    let case = format!("\n{case}").replace("/* large */", &"Math.PI;".repeat(13_000));
    let mut files: BTreeMap<_, _> = sections(&case, "---").into_iter().collect();
    let [live, dead, flags] = ["live", "dead", "flags"].map(|list| {
        let lines = files.remove(list).unwrap_or_default().lines().map(str::trim);
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>()
    });
    let folder = Folder::with(&Vec::from_iter(files));
    let link = "\n<link rel=\"stylesheet\" href=\"case.css\">";
    folder.write("index.html", folder.read("index.html") + link);
    folder.write("case.css", [&live[..], &dead, &[""]].concat().join(" {}\n"));

    let exactly = redundant(&folder, &flags);
    let merged = redundant(&folder, &[&flags[..], &["--effort", "0"]].concat());
    let has = |list: &[String], selector: &str| list.iter().any(|it| it == selector);
    let broken = live.iter().filter(|it| has(&exactly, it));
    let broken_merged = live.iter().filter(|it| has(&merged, it));
    let kept = dead.iter().filter(|it| !has(&exactly, it));
    (broken.map(|it| format!("broke {it}")))
        .chain(broken_merged.map(|it| format!("broke {it} with --effort 0")))
        .chain(kept.map(|it| format!("kept {it}")))
        .collect()
}

fn check_cases(text: &str) {
    let text = format!("\n{text}");
    let cases = sections(&text, "===");
    assert!(!cases.is_empty());
    let named = |(name, case)| faults_of(case).into_iter().map(move |it| format!("{name}: {it}"));
    let faults: Vec<String> = cases.into_iter().flat_map(named).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

macro_rules! topics {
    ($($topic:ident)*) => {$(
        #[test]
        fn $topic() {
            check_cases(include_str!(concat!("cases/", stringify!($topic), ".txt")));
        }
    )*};
}

topics!(branches building bundles dom jquery language markup platform sketched strings);

const PLAIN: &str = "<!doctype html><link rel=stylesheet href=a.css><p id=a></p><p id=b></p>";

#[test]
fn a_failed_import_is_a_hole_only_in_a_script_that_the_page_needs() {
    let page = |script| format!("{PLAIN}<script type=module>{script}</script>");
    let folder = Folder::with(&[("lazy.js", "import 'missing';"), ("a.css", ".never {}")]);
    folder.write("index.html", page("import('./lazy.js');"));
    assert_eq!(redundant(&folder, &[]), [".never"]);
    folder.write("index.html", page("import './lazy.js';"));
    assert_ne!(folder.run(&["prune", "index.html", "--dry-run"]).code, 0);
}

#[test]
fn many_global_functions_stay_apart() {
    let each = |n| format!("function f{n}(e) {{ e.className = 'c{n}'; }} f{n}(a);");
    let script = (0..60).map(each).collect::<String>() + "onclick = () => f0(b);";
    let folder = Folder::with(&[
        ("index.html", &format!("{PLAIN}<script>{script}</script>")),
        ("a.css", "#a.c59, #b.c0, #b.c59 {}"),
    ]);
    assert_eq!(redundant(&folder, &[]), ["#b.c59"]);
}
