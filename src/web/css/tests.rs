//! Tests of the selector and stylesheet parsers.

use super::selector::{
    AttributeCase, AttributeOperator, AttributeTest, Combinator, ContextKind, Simple, parse_list,
    parse_query,
};
use super::*;
use crate::budget::{Budget, Limit};
use crate::files::limits::STACK_BYTES;
use crate::web::html::Position;

fn parts(text: &str) -> Vec<Simple> {
    let selector = parse_list(text).remove(0).unwrap_or_else(|| panic!("{text} is not understood"));
    selector.compounds.into_iter().flat_map(|compound| compound.parts).collect()
}

fn sheet(text: &str) -> Stylesheet {
    Stylesheet::parse(text.into(), Position::START, &Budget::default()).unwrap()
}

fn selectors_where(text: &str, test: impl Fn(&SheetSelector) -> bool) -> Vec<String> {
    let sheet = sheet(text);
    let indexes = (0..sheet.selectors.len()).filter(|&index| test(&sheet.selectors[index]));
    indexes.map(|index| sheet.selector_text(index).into()).collect()
}

fn understood(text: &str) -> Vec<String> {
    selectors_where(text, |entry| entry.selector.is_some())
}

#[test]
fn resolves_escapes_and_case() {
    let expected =
        [Simple::Tag("div".into()), Simple::Class("2xl:W/2".into()), Simple::Id("é".into())];
    assert_eq!(parts(r"DIV.\32 xl\:W\/2#\e9"), expected);
    let (operator, case) = (AttributeOperator::DashMatch, AttributeCase::Insensitive);
    let test = AttributeTest { name: "lang".into(), operator, value: "EN".into(), case };
    assert_eq!(parts("[ LANG |= 'EN' I ]"), [Simple::Attribute(test.into())]);
}

#[test]
fn reads_combinators() {
    let selector = parse_list("> a b>/**/c + d~* /* */ e").remove(0).unwrap();
    let combinators: Vec<_> = selector.compounds.iter().flat_map(|part| part.combinator).collect();
    use Combinator::{Child, Descendant, LaterSibling, NextSibling};
    assert_eq!(combinators, [Child, Descendant, Child, NextSibling, LaterSibling, Descendant]);
    assert_eq!(parts(".a/**/.b"), parts(".a.b"));
}

#[test]
fn reads_pseudo_classes() {
    assert_eq!(parts(":only-of-type"), parts(":nth-of-type(1):nth-last-of-type( 0n + 1 )"));
    assert_eq!(parts(":where(a , b)"), parts(":IS(a,b)"));
    assert_eq!(parts(":nth-child(odd of .a)"), [parts(":is(.a)").remove(0), Simple::Undecided]);
    assert_eq!(parts(":Lang(en)"), [Simple::PseudoClass("lang".into())]);
    assert!(matches!(&parts(":has(> a, b)")[..], [Simple::Has(list)] if list.len() == 2));
}

#[test]
fn tests_of_pseudo_elements_and_namespaces_decide_nothing() {
    for text in ["::-webkit-scrollbar-button:first-child", ":after", "[xlink|href]", "svg|*"] {
        assert_eq!(parts(text), [Simple::Undecided], "{text}");
    }
}

#[test]
fn doubtful_selectors_are_not_understood() {
    let doubtful = r"* html a, *+html a, *:first-child+html a, html*, .a\9, :host(.a) b, ::slotted(a),
        a::part(b), a >>> b, a /deep/ b, a || b, a/**/b, #1, .1a, a., a >, :not(), :is(a, 1),
        ::before a, [a=1], [a!=b], &-b, :has(:has(a)), :nth-child(x), 50%, ";
    assert_eq!(parse_list(doubtful), vec![None; 26]);
    assert_eq!(parse_list(&":not(".repeat(200_000)), [None]);
}

#[test]
fn queries_have_the_extensions_of_jquery() {
    assert_eq!(
        parse_query("a[href$=.pdf], [tabindex=-1]"),
        parse_list("a[href$='.pdf'], [tabindex='-1']")
    );
    assert_eq!(parse_query("#1, [a!=b]"), parse_list(r"#\31, ::after"));
    assert_eq!(parse_query("> li:eq(2):contains('a, b')"), parse_list("> li:eq:contains"));
}

#[test]
fn lists_selectors_with_their_places() {
    let sheet = sheet("/* é */ a /* , */,\r\n  b[c=','] { }\r@media print { :is(d, e) {} }");
    let found: Vec<_> = (sheet.selectors.iter().enumerate())
        .map(|(index, entry)| {
            (sheet.selector_text(index), entry.position.line, entry.position.column)
        })
        .collect();
    assert_eq!(found, [("a", 1, 9), ("b[c=',']", 2, 3), (":is(d, e)", 3, 16)]);
}

#[test]
fn enters_known_at_rules_only() {
    let text = "@layer a { @supports (x: {}) { @container (width > 1px) { @starting-style { a {} } } } }
        @keyframes k { from {} } @page :first { b {} } @unknown { c {} } @scope (d) to (e) { f {} }";
    assert_eq!(selectors_where(text, |_| true), ["a", "f"]);
}

#[test]
fn recovers_from_errors() {
    let text = "<!-- a { *zoom: 1; x: 'open\n; } } b {} c {}; d {} e { f: url(}) } > g {} h { --> ";
    assert_eq!(understood(text), ["a", "c", "e", "h"]);
}

#[test]
fn tells_nested_rules_from_declarations() {
    let text = "a { b: c; --d: { e {} }; f:hover { } > g { @media print { h: i; j & {} } } }";
    assert_eq!(understood(text), ["a", "f:hover", "> g", "j &"]);
    let sheet = sheet(text);
    let context = sheet.selectors[3].context.as_ref().unwrap();
    assert_eq!(context.selectors, parse_list("> g").into_iter().collect());
    assert!(context.outer.as_ref().is_some_and(|outer| outer.outer.is_none()));
}

#[test]
fn scopes_are_contexts() {
    let sheet = sheet("@scope (a, b) to (c) { > d {} } @scope { e {} } @scope to (f) { g {} }");
    let contexts: Vec<_> = sheet.selectors.iter().flat_map(|entry| &entry.context).collect();
    assert!(contexts.iter().all(|context| context.kind == ContextKind::Scope));
    let roots: Vec<_> =
        contexts.iter().map(|context| context.selectors.as_ref().map(Vec::len)).collect();
    assert_eq!(roots, [Some(2), None, None]);
}

#[test]
fn finds_imports() {
    let sheet =
        sheet("@import 'a'; @IMPORT url(b) print; @import url( \"c\" ) layer(x); @import d;");
    assert_eq!(
        sheet.imports.iter().map(|import| &*import.url).collect::<Vec<_>>(),
        ["a", "b", "c"]
    );
}

#[test]
fn negations_under_a_default_namespace_are_not_understood() {
    assert_eq!(understood("@namespace url(x); a {} *|*:not(a) {}"), ["a"]);
}

#[test]
fn honours_ignore_comments() {
    let text = "/* purgecss ignore */ a, b {} x {} c { /*! purgecss ignore current */ }
        /* purgecss start ignore */ d {} @media print { e {} } /* purgecss end ignore */ y {}
        /* uncss:ignore */ @media print { f {} g {} } z {}
        /* uncss:ignore start */ h {} i {} /* uncss:ignore end */ w {}";
    assert_eq!(selectors_where(text, |entry| !entry.kept), ["x", "y", "z", "w"]);
}

#[test]
fn refuses_extreme_nesting() {
    let parse = || {
        Stylesheet::parse("a{".repeat(200_000).into(), Position::START, &Budget::default()).err()
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(parse).unwrap();
    assert_eq!(thread.join().unwrap(), Some(StylesheetError::TooDeep { line: 1 }));
}

#[test]
fn a_spent_budget_stops_the_parse() {
    let spent = Budget::new(Some(std::time::Duration::ZERO), None);
    let error = Stylesheet::parse("a{}".into(), Position::START, &spent).unwrap_err();
    assert_eq!(error, StylesheetError::Limit(Limit::Time));
}
