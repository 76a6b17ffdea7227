//! Every form of the report tells what is dead whatever happens from what is dead if assumed so.

use serde_json::json;

use super::*;

/// `.sure` is on a page with no assumption, and `.likely` on one with a script that is not read.
fn two_pages() -> Folder {
    let folder = site("<p>", ".sure {}");
    let script = "<script src=https://plausible.io/js/script.js></script>";
    folder.write("dist/two.html", format!("<link rel=stylesheet href=two.css>\n{script}"));
    folder.write("dist/two.css", ".likely {}");
    folder
}

#[test]
fn text_has_totals_then_assumptions_then_selectors() {
    let text = run(&two_pages(), "css dist", 0).stdout;
    let places = [
        "2 of 2 selectors are redundant",
        "Dead whatever happens: 1. Dead under the assumptions below: 1.",
        "Assumptions\n  two.html:2:1: Plausible",
        "dead whatever happens\n  style.css:1:1  .sure\n",
        "dead under the assumptions of their pages\n  two.css:1:1  .likely\n",
    ]
    .map(|part| text.find(part).expect(&text));
    assert!(places[0] == 0 && places.is_sorted(), "{text}");
}

#[test]
fn an_assumption_of_many_pages_is_listed_once() {
    let folder = two_pages();
    (0..5)
        .for_each(|copy| folder.write(&format!("dist/{copy}.html"), folder.read("dist/two.html")));
    let text = run(&folder, "css dist", 0).stdout;
    assert_eq!(text.matches("Plausible").count(), 1);
    assert_has(&text, &["(and in 5 more places)"]);
}

#[test]
fn json_and_sarif_name_the_assumption() {
    let folder = two_pages();
    let report = report(&folder, "dist");
    assert_eq!(json!([report["summary"]["proved"], report["summary"]["assumed"]]), json!([1, 1]));
    let sheets = items(&report["stylesheets"]);
    let found = sheets.map(|it| json!([it["selectors"][0]["certainty"], it["assumptions"]]));
    assert_eq!(json!(found.collect::<Vec<_>>()), json!([["proved", []], ["assumed", [0]]]));

    let log: Value =
        serde_json::from_str(&run(&folder, "css dist --format sarif", 0).stdout).unwrap();
    let [sure, likely] = [0, 1].map(|index| &log["runs"][0]["results"][index]);
    assert_eq!(
        json!([sure["properties"]["certainty"], sure["relatedLocations"]]),
        json!(["proved", null])
    );
    assert_eq!(likely["properties"]["certainty"], "assumed");
    let related = &likely["relatedLocations"][0]["physicalLocation"];
    assert_eq!(related["artifactLocation"]["uri"], "dist/two.html");
}

#[test]
fn why_claims_no_more_than_is_proved() {
    let folder = two_pages();
    assert_has(&run(&folder, "css dist --why .sure", 0).stdout, &["whatever the scripts do"]);
    for selector in [".likely", ".in-no-sheet"] {
        let text = run(&folder, &format!("css dist --why {selector}"), 0).stdout;
        assert_has(
            &text,
            &["if the assumption at two.html:2:1 holds", "assuming:\n    two.html:2:1: "],
        );
        assert!(!text.contains("whatever"), "{text}");
        let answer = report(&folder, &format!("dist --why {selector}"));
        assert_eq!(answer["selectors"][0]["assumptions"][0]["line"], 2);
    }
}
