//! Sites at and past the limits, under a cap on memory and time.

use super::*;

const DEEP: usize = 200_000;
const CSS: &str = "p{top:0}b{top:0}";

fn prune(folder: &Folder) -> common::Outcome {
    folder.capped(&["prune", "dist", "--in-place", "--quiet"], "")
}

#[test]
fn deep_elements_are_refused() {
    for tag in ["<div>", "<b>", "<svg>", "<template>", "<table><td>"] {
        let outcome = prune(&site(&tag.repeat(DEEP), CSS));
        assert_eq!(outcome.code, 2, "{tag}");
        assert_has(&outcome.stderr, &["index.html: line 1: ", "nested"]);
    }
}

#[test]
fn deep_rules_are_refused() {
    for opening in ["a{", "@media all{", "@layer{", "@scope{"] {
        let outcome = prune(&site("<p>", &opening.repeat(DEEP)));
        assert_eq!(outcome.code, 2, "{opening}");
        assert_has(&outcome.stderr, &["style.css: line 1: rules are nested"]);
    }
}

#[test]
fn deep_selectors_and_values_are_kept() {
    let nested = |opening: &str| format!("{}a{}", opening.repeat(DEEP), ")".repeat(DEEP));
    let chain = "a ".repeat(DEEP);
    for deep in [nested(":is(") + "{}", format!("p{{top:{}}}", nested("calc(")), chain + "{}"] {
        let folder = site("<p>", &format!("{deep}b{{top:0}}"));
        assert_eq!(prune(&folder).code, 0);
        assert!(folder.read("dist/style.css") == deep);
    }
}

#[test]
fn a_deep_script_is_a_hole() {
    let shapes = [
        ("(", ")"),
        ("[", "]"),
        ("{", "}"),
        ("!", ""),
        ("a=", ""),
        ("a=>", ""),
        ("a?a:", ""),
        ("a+", ""),
        ("a.", ""),
        ("", "()"),
        ("new ", ""),
        ("if(a)", ""),
        ("`${", "}`"),
    ];
    let folder = site("<script src=app.js></script><p>", CSS);
    for (before, after) in shapes {
        folder.write("dist/app.js", format!("{}a{}", before.repeat(DEEP), after.repeat(DEEP)));
        let outcome = prune(&folder);
        assert_eq!(outcome.code, 2, "{before}a{after}");
        assert_has(&outcome.stderr, &["declined", "app.js:1:", "nests more than"]);
    }
    assert_eq!(folder.read("dist/style.css"), CSS);
}

#[test]
fn a_spent_budget_cuts_nothing() {
    let folder = site("<p>", CSS);
    for (flag, cause) in [("--timeout 0", "time limit"), ("--max-memory 1K", "memory limit")] {
        for command in ["prune dist --in-place", "css dist", "translate dist/index.html"] {
            assert_has(&run(&folder, &format!("{command} {flag}"), 3).stderr, &[cause]);
        }
    }
    assert_eq!(folder.read("dist/style.css"), CSS);
}

/// The HTML tokenizer compares each attribute of a tag with all the earlier ones.
#[test]
fn a_step_that_cannot_poll_is_ended() {
    let attributes: String = (0..2_000_000).map(|number| format!(" a{number}")).collect();
    let folder = site(&format!("<p{attributes}>"), CSS);
    let outcome = folder.capped(&["prune", "dist", "--in-place", "--timeout", "1"], "");
    assert_eq!(outcome.code, 3);
    assert_has(&outcome.stderr, &["time limit"]);
    assert_eq!(folder.read("dist/style.css"), CSS);
}
