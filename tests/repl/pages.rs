//! Sessions on a web page.

use crate::common::Folder;

const PAGE: &str = r#"<!doctype html><style>ul > li { color: red } .gone { color: blue }</style>
<ul class="menu"><li><a href="/x" class="unstyled">x</a></li></ul><p id="note"></p>"#;

fn answers(script: &str) -> Vec<String> {
    let outcome = Folder::with(&[("page.html", PAGE)]).pipe(&["repl", "page.html"], script);
    assert_eq!(outcome.code, 0, "{outcome:?}");
    outcome.stdout.lines().map(str::to_owned).collect()
}

#[test]
fn selectors_and_guards_are_both_understood() {
    let matching = ["ul > li", ".menu a:hover", "[href]", ":root", "li & <up> ul", "#note & p"];
    let dead = ["ul > a", ".gone", "a[href^='http']", "ul & <up> li", "p & !#note"];
    for (verdict, questions) in [("reachable", &matching[..]), ("redundant", &dead)] {
        for question in questions {
            assert_eq!(answers(question), [format!("{verdict}  {question}")]);
        }
    }
}

#[test]
fn typed_statements_outlast_a_new_translation_and_can_be_undone() {
    let script = "rule mark: li => add [marked];\n.unstyled\nmarked & <down> .unstyled\n\
                  :undo\nmarked\n.unstyled\n";
    let verdicts: Vec<_> = answers(script).iter().map(|line| line[..9].to_owned()).collect();
    assert_eq!(verdicts, ["reachable", "reachable", "redundant", "reachable"]);
}

#[test]
fn the_page_is_never_saved_over() {
    let folder = Folder::with(&[("page.html", PAGE)]);
    let script = ":save\n:save page.html\n:export dot page.html\n:save page.trs\n";
    assert_eq!(folder.pipe(&["repl", "page.html"], script).stderr.matches("error:").count(), 3);
    assert_eq!(folder.read("page.html"), PAGE);
    assert!(folder.run(&["check", "page.trs"]).stdout.contains("1 reachable, 1 redundant"));
}
