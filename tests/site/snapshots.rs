//! Saved DOMs beside the proofs.

use super::*;

#[test]
fn selectors_are_sorted_into_dead_seen_and_not_known() {
    let folder = site("<p class=a></p><p class=b>", ".a {} .b {} .c {}");
    folder.write("dist/saved.html", format!("{HEAD}<p class=a>"));
    let text = run(&folder, "css dist --snapshot dist/saved.html", 0).stdout;
    assert_has(
        &text,
        &["on 1 page", "1 proved dead, 1 seen, 1 not known", "nor seen\n  style.css:1:7  .b\n"],
    );
}

#[test]
fn a_contradicted_selector_is_kept_and_its_assumptions_are_named() {
    let body =
        "<p></p><script>\ndocument.querySelector('p').className = localStorage.theme;</script>";
    let folder = site(body, "p.dark{top:0}p.light{top:0}");
    folder.write("saved.html", "<p class=dark>");
    let outcome = run(&folder, "prune dist --out-dir out --snapshot saved.html", 0);
    assert_eq!(folder.read("out/style.css"), "p.dark{top:0}");
    assert_has(
        &outcome.stderr,
        &[
            "warning: style.css:1:1: p.dark was proved redundant, but matches in saved.html",
            "index.html:2:",
        ],
    );
    run(&folder, "css dist --snapshot saved.html --deny warnings", 1);
}

#[test]
fn a_snapshot_says_nothing_of_a_stylesheet_that_it_does_not_link() {
    let folder = site("<p class=a>", "@import 'base.css';");
    folder.write("dist/base.css", ".late {}");
    folder.write("dist/two.html", "<link rel=stylesheet href=two.css>");
    folder.write("dist/two.css", ".a {}");
    folder.write(
        "saved.html",
        "<link rel=stylesheet href='saved_files/style.css?v=2'><p class='a late'>",
    );
    let report = report(&folder, "dist --snapshot saved.html");
    assert_eq!(with_verdict(&report, "contradicted"), [".late"]);
    assert_eq!(with_verdict(&report, "redundant"), [".a"]);
}

#[test]
fn a_missing_snapshot_is_an_error() {
    assert_has(&run(&site("", ""), "css dist --snapshot lost.html", 2).stderr, &["lost.html"]);
}
