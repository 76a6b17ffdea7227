//! The verifier on proofs that are written out, valid and not.

use super::{Certificate, FormatError, Rejection, verify};
use crate::budget::Budget;
use crate::syntax::parse_model;

const MODEL: &str = "
    tree [root] { [shelf] };
    rule stock: shelf => append [box] { [item] };
    rule tag: item & <up+> shelf => add [tagged];
    check loose: item & <up> root;
    check absent: !root;";

/// Nodes are written as `label > children`, and separated by commas.
fn outcome(model: &str, check: &str, classes: &str, nodes: &str) -> Result<(), String> {
    let words = |text: &str| text.split_whitespace().map(String::from).collect::<Vec<_>>();
    let node = |text: &str| {
        let (label, children) = text.split_once('>').unwrap();
        let children = words(children).iter().map(|child| child.parse().unwrap()).collect();
        super::Node { label: words(label), children }
    };
    let nodes = nodes.split(',').map(node).collect();
    let proof = super::Proof { checks: words(check), classes: words(classes), nodes };
    verify(&parse_model(model).unwrap(), &Certificate::new(vec![proof]), &Budget::default())
        .map_err(|(_, rejection)| rejection.to_string())
}

#[test]
fn a_class_that_is_not_listed_holds_everywhere() {
    assert_eq!(outcome(MODEL, "loose", "root item", "root > 1, > 2, item > 2"), Ok(()));
    assert!(outcome(MODEL, "loose", "item", "> 1, > 2, item > 2").unwrap_err().contains("3 fails"));
}

#[test]
fn the_first_condition_that_fails_is_named() {
    let cases = [
        ("root > 1, > 2, > 3, item tagged >", "condition 1 fails: the initial tree does not fit"),
        ("root > 1, shelf > 2, >", "condition 2 fails: what rule `stock` appends at node 1"),
        ("root > 1, shelf > 2, > 3, item >", "rule `tag` adds `tagged` at node 3"),
        ("root > 1 3, shelf > 2, > 3, item tagged >", "check `loose` matches node 3"),
    ];
    for (nodes, message) in cases {
        let error = outcome(MODEL, "loose", "root shelf item tagged", nodes).unwrap_err();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn only_monotonic_checks_of_the_model_can_be_proved() {
    let not_monotonic = Err(Rejection::NotMonotonic.to_string());
    assert_eq!(outcome(MODEL, "absent", "", "> 0"), not_monotonic);
    let negating = "tree []; rule !a => add [b]; check b: b;";
    assert_eq!(outcome(negating, "b", "b", ">"), not_monotonic);
    assert_eq!(outcome(MODEL, "other", "", "> 0"), Err("the model has no check `other`".into()));
}

#[test]
fn a_file_of_the_wrong_form_is_refused() {
    let with_nodes = |nodes| {
        format!(r#"{{"version":1,"proofs":[{{"checks":[],"classes":[],"nodes":{nodes}}}]}}"#)
    };
    let read = |text: &str| Certificate::read(text.as_bytes());
    assert!(read(&with_nodes(r#"[{"label":[],"children":[0]}]"#)).is_ok());
    assert!(matches!(read(&with_nodes("[]")), Err(FormatError::Empty(0))));
    let dangling = with_nodes(r#"[{"label":[],"children":[1]}]"#);
    assert!(matches!(read(&dangling), Err(FormatError::Dangling { child: 1, .. })));
    assert!(matches!(read(r#"{"version":2,"graphs":0}"#), Err(FormatError::Version(2))));
    for text in ["", "{}", r#"{"version":1}"#, &dangling[..40], &"[".repeat(100_000)] {
        assert!(matches!(read(text), Err(FormatError::Syntax(_))), "{text}");
    }
}
