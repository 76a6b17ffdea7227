//! What `css` prints, and its exit codes.

use serde_json::json;

use super::*;

const MENU: &str = "<ul class=menu><li><a>Tea</a></li></ul><script src=app.js></script>";

fn menu(script: &str, css: &str) -> Folder {
    let folder = site(MENU, css);
    folder.write("dist/app.js", script);
    folder
}

fn why(folder: &Folder, selector: &str) -> String {
    let outcome = folder.run(&["css", "dist", "--why", selector]);
    assert_eq!(outcome.code, 0, "{outcome:?}");
    outcome.stdout
}

#[test]
fn the_default_report_has_places_savings_and_assumptions() {
    let script = "fetch('/x').then(r => r.text()).then(t => { document.querySelector('a').innerHTML = t; });";
    let folder = menu(script, ".menu { top: 0 }\n.menu,\n  .gone { top: 0 }\n");
    let text = run(&folder, "css dist", 0).stdout;
    assert_has(&text, &["  style.css:3:3  .gone\n", "Assumptions\n  app.js:1:", "Gzipped"]);
    assert_has(&text, &["1 of 3 selectors is redundant on 1 page. Pruning saves 9 bytes"]);
    assert!(!run(&folder, "css dist --summary", 0).stdout.contains(".gone"));
    assert_eq!(run(&folder, "css dist --quiet", 0).stdout, "");
}

#[test]
fn the_reported_sizes_are_those_of_the_files() {
    let css: String =
        (0..300).map(|number| format!(".c{number} {{ order: {} }}\n", number * 37)).collect();
    let folder = site("<p class='c1 c2'>", &css);
    let outcome = run(&folder, "prune dist --out-dir out --format json", 0);
    let summary = &serde_json::from_str::<Value>(&outcome.stdout).unwrap()["summary"];
    assert_eq!(
        summary["bytes"],
        json!({"before": css.len(), "after": folder.read("out/style.css").len()})
    );
    let gzipped = |key: &str| summary["gzipped"][key].as_u64().unwrap() as usize;
    assert!(gzipped("after") < gzipped("before") && gzipped("before") < css.len() / 2);
}

#[test]
fn deny_fails_only_on_what_it_names() {
    let folder = site("<p>", "p { top: 0 } b { top: 0 }");
    run(&folder, "css dist --deny warnings", 0);
    assert_has(&run(&folder, "css dist --deny redundant", 1).stderr, &["1 redundant selector"]);
    folder.write("dist/style.css", "@import 'lost.css'; p, b::-moz-range-thumb { top: 0 }");
    assert_has(
        &run(&folder, "css dist --deny redundant", 0).stdout,
        &["(stays: some browsers reject it"],
    );
    assert_has(&run(&folder, "css dist --deny warnings", 1).stderr, &["lost.css"]);
}

#[test]
fn why_shows_the_script_lines_of_a_match() {
    let script = "var menu = document.querySelector('.menu');\nmenu.classList.add('open');\n";
    let folder = menu(script, ".open > li { top: 0 } a { top: 0 }");
    let text = why(&folder, ".open>li");
    assert_has(&text, &["reachable: .open > li (style.css:1:1) can match on index.html"]);
    assert_has(&text, &["app.js:2:", "2 | menu.classList.add('open');", "^ adds .open"]);
    assert!(!text.contains("fallback"), "{text}");
    assert_has(&why(&folder, "a"), &["no help from a script"]);
}

#[test]
fn why_names_a_fallback() {
    let folder =
        menu("document.querySelector('a').className = 'col-' + Math.random();", ".col-3 {}");
    assert_has(&why(&folder, ".col-3"), &["adds .col-3", "fallback: "]);
}

#[test]
fn why_marks_the_smallest_dead_part() {
    let folder = menu("", ".menu .gone a {} body li.menu a {} body a li {} .menu { .menu {} }");
    assert_has(&why(&folder, ".menu .gone a"), &["  .menu .gone a\n        ^^^^^\n"]);
    assert_has(&why(&folder, "body li.menu a"), &["Nothing matches li.menu on 1 page"]);
    assert_has(&why(&folder, "body a li"), &["Nothing matches a li on"]);
    assert_has(
        &why(&folder, ".menu"),
        &["reachable: .menu (style.css:1:49)", "redundant: .menu (style.css:1:57)"],
    );
    assert_has(
        &why(&folder, "ul > a, ul a"),
        &["redundant: ul > a (in no stylesheet)", "reachable: ul a"],
    );
    assert_has(&run(&folder, "css dist --why a>>", 2).stderr, &["`a>>` is not a selector"]);
}

#[test]
fn a_query_is_dead_only_if_it_is_empty_on_every_page() {
    let script = "document.querySelector('.menu');\ndocument.querySelector('.form');\ndocument.querySelector('.menu > a');";
    let folder = menu(script, "");
    folder.write("dist/two.html", "<p class=form></p><script src=app.js></script>");
    let report = report(&folder, "dist --dead-queries");
    let found: Vec<_> =
        items(&report["dead_queries"]).map(|it| json!([it["line"], it["text"]])).collect();
    assert_eq!(found, [json!([3, ".menu > a"])]);
}

#[test]
fn a_child_combinator_is_suggested_only_where_nothing_can_come_between() {
    let suggestions = |folder: &Folder| -> Vec<Value> {
        let report = report(folder, "dist --suggest");
        items(&report["stylesheets"][0]["selectors"]).map(|it| it["suggestion"].clone()).collect()
    };
    let folder = menu("", "html .menu li a {} .menu a {} li a {} .gone a {}");
    assert_eq!(json!(suggestions(&folder)), json!(["html .menu > li > a", null, "li > a", null]));
    folder.write("dist/app.js", "document.querySelector('li').innerHTML = '<b><a></a></b>';");
    assert_eq!(json!(suggestions(&folder)), json!(["html .menu > li a", null, null, null]));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let folder = site("<script src='a\u{1b}[2J.js'></script>", "[title='\u{1b}[2J'] {}");
    for (line, code) in [("css dist", 0), ("prune dist --dry-run", 2), ("translate dist", 0)] {
        let outcome = run(&folder, line, code);
        let text = outcome.stdout + &outcome.stderr;
        assert!(text.contains(r"\u{1b}[2J") && !text.contains('\u{1b}'), "{text:?}");
    }
}

#[test]
fn sarif_places_are_relative_to_the_working_folder() {
    let log = run(&site("", "\n  .gone {}"), "css dist --format sarif", 0).stdout;
    let result = &serde_json::from_str::<Value>(&log).unwrap()["runs"][0]["results"][0];
    assert_eq!(result["ruleId"], "redundant-selector");
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "dist/style.css");
    assert_eq!(
        place["region"],
        json!({"startLine": 2, "startColumn": 3, "endLine": 2, "endColumn": 8})
    );
}

#[test]
fn a_report_inside_the_site_is_not_one_of_its_pages() {
    let folder = site("<p>", "p {} b {}");
    let write = || {
        run(&folder, "css dist --format html -o dist/report.html", 0);
        folder.read("dist/report.html")
    };
    assert_eq!(write(), write());
}
