//! The ways in which cutting a dead selector could move the cascade.

use super::super::specificity::Specificity;
use super::*;

#[test]
fn an_emptied_layer_keeps_its_place() {
    assert_eq!(
        pruned("@layer a{.dead{}}@layer b{p{}}@layer a{p{}}"),
        "@layer a{}@layer b{p{}}@layer a{p{}}"
    );
    assert_eq!(pruned("@media print{@layer a{.dead{}}}"), "@media print{@layer a{}}");
    assert_eq!(pruned("@layer{@layer a{.dead{}}}"), "@layer{@layer a{}}");
    assert_kept(".dead{@layer a{x:y}}", Hazard::HoldsRules);
}

#[test]
fn a_selector_that_some_browser_rejects_keeps_voiding_its_list() {
    for dead in [
        ".dead::-moz-selection",
        ".dead:-ms-input-placeholder",
        ".dead:unknown",
        ".dead:focus-visible",
        ".dead:has(a)",
        ".dead:not(a b)",
        ".dead:not(:unknown)",
        ".dead:not(::before)",
        ".dead::before:hover",
        ".dead:nth-child(1 of a)",
        ".dead:lang('en', fr)",
        ".dead:hover()",
        ".dead[a=b s]",
        "undeclared|dead",
        "& .dead",
        "_:nth-child(n) .dead",
    ] {
        assert_kept(&format!("a,{dead}{{x:y}}"), Hazard::VoidsList);
    }
    assert_kept("a::-moz-range-thumb,.dead::-webkit-slider-thumb{}", Hazard::VoidsList);
    assert_kept("a:is(:unknown),.dead:unknown{}", Hazard::VoidsList);
}

#[test]
fn a_selector_goes_if_the_same_browsers_reject_the_rest() {
    let level_3 = "a,.dead:not(.b):not([c|=d]):nth-child(2n+1):lang(en):disabled>e::before{}";
    assert_eq!(pruned(level_3), "a{}");
    assert_eq!(pruned(".dead::-moz-selection{}"), "");
    assert_eq!(pruned("a::-moz-focus-inner,.dead::-moz-focus-inner{}"), "a::-moz-focus-inner{}");
    assert_eq!(pruned("a:where(b),.dead:is(:unknown){}"), "a:where(b){}");
    assert_eq!(pruned("a:has(b),.dead:focus-visible{}"), "a:has(b){}");
    assert_eq!(pruned("@layer a{b,.dead:focus-visible{}}"), "@layer a{b{}}");
    assert_eq!(pruned("a{b,&.dead{}}"), "a{b{}}");
    assert_eq!(pruned("a,.dead:x,.dead:x:y,.dead:y{}"), "a,.dead:x:y{}");
}

#[test]
fn the_parent_of_nested_rules_keeps_its_specificity() {
    assert_kept("a,#dead{b{}}", Hazard::GivesSpecificity);
    assert_kept("a,#dead{@media print{x:y}}", Hazard::GivesSpecificity);
    assert_kept("#a{.b.c,& &.dead{d{}}}", Hazard::GivesSpecificity);
    assert_eq!(pruned("a,.dead,#dead,#dead2{b{}}"), "a,#dead{b{}}");
    assert_eq!(pruned(".a,.dead,:where(#dead){b{}}"), ".a,:where(#dead){b{}}");
    assert_eq!(pruned("a,#dead{x:y;.dead{}}"), "a{x:y;}");
}

#[test]
fn counts_specificity() {
    let of = |text| Specificity::of(text, Specificity::default());
    assert_eq!(of("a:not(#b,c):where(#d)::before"), of("#b a a"));
    assert_eq!(of("svg|a:nth-child(2n of .b c):nth-child(odd)[d]:after"), of("a.b.c.d.e a a"));
    assert_eq!(of("*:has(>a):lang(en)"), of("a.b"));
    assert!(of("#a") > of(".a.b.c.d.e.f.g.h.i.j.k"));
}

#[test]
fn a_late_import_stays_void() {
    assert_kept(".dead{}@import 'a';", Hazard::VoidsImport);
    assert_kept("@import 'a';.dead{}@namespace url(b);", Hazard::VoidsImport);
    assert_kept(":unknown{}.dead:x{}.dead:y{}@import 'a';", Hazard::VoidsImport);
    assert_eq!(pruned(".dead:x{}@media print{.dead{}}@import 'a';"), "@media print{}@import 'a';");
    assert_eq!(pruned(".dead{}.dead2{}@import 'a';.dead{}"), ".dead{}@import 'a';");
    assert_eq!(pruned("@media print{.dead{}}@import 'a';"), "@media print{}@import 'a';");
    assert_eq!(pruned(".dead{}a{}@import 'a';"), "a{}@import 'a';");
}

#[test]
fn a_late_charset_stays_void() {
    assert_eq!(pruned(".dead{}\n@charset \"big5\";"), " @charset \"big5\";");
}

#[test]
fn tokens_do_not_change_their_meaning() {
    for text in [
        ".dead,<!-- a{}",
        ".dead,@import 'a'{}",
        "a\\\n,.dead{}",
        "'a\n,.dead{}",
        "a{.dead,--b:c{}}",
    ] {
        assert_kept(text, Hazard::MalformedList);
    }
}
