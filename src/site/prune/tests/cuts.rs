//! What is cut, and how the rest looks.

use super::*;

#[test]
fn takes_selectors_out_of_lists() {
    assert_eq!(pruned(".dead,a,.dead2,b,.dead3,.dead4{x:y}"), "a,b{x:y}");
    assert_eq!(pruned(".dead,\r\na,\r\n.dead {}"), "a {}");
    assert_eq!(pruned(r".a\31 , .dead{}"), r".a\31 {}");
}

#[test]
fn removes_rules_with_their_lines() {
    assert_eq!(pruned("a {}\n\n.dead {\n  x: y;\n}\n\nb {}\n"), "a {}\n\nb {}\n");
    assert_eq!(pruned("a {}\n.dead {}\n\nb {}\n.dead {}\n"), "a {}\n\nb {}\n");
    assert_eq!(
        pruned("@media print {\n  .dead {}\n\n  a {}\n  .dead {}\n}"),
        "@media print {\n  a {}\n}"
    );
    assert_eq!(pruned("a{}.dead{x:y"), "a{}");
}

#[test]
fn removes_the_blocks_that_it_empties() {
    assert_eq!(
        pruned("@supports (a:b){@media print{.dead{}}}@scope (a){.dead{}}@layer{.dead{}}"),
        ""
    );
    assert_eq!(
        pruned("@media print{}a{}@scope (a){x:y;.dead{}}"),
        "@media print{}a{}@scope (a){x:y;}"
    );
}

#[test]
fn prunes_nested_rules() {
    assert_eq!(pruned("a{x:y;.dead{}z:w;@media print{.dead{}}}"), "a{x:y;z:w;}");
    assert_eq!(pruned(".dead{x:y;@media print{x:z}.dead2{}}a{}"), "a{}");
    assert_kept(".dead{:not(&){x:y}}", Hazard::HoldsRules);
}

#[test]
fn keeps_comments() {
    assert_eq!(pruned("/* a */\n.dead { /* b */ x: y }\n/* c */"), "/* a */\n/* c */");
    assert_eq!(pruned(".dead{/*! a */x:y;/* Copyright b */}c{}"), "/*! a *//* Copyright b */c{}");
    assert_eq!(pruned("@media print {\n/* a */\n.dead {}\n}\nb {}"), "/* a */\nb {}");
    assert_eq!(pruned("a, /* 1 */\n.dead, /* 2 */\nb {}"), "a, /* 1 */\n/* 2 */\nb {}");
}

#[test]
fn ignore_comments_keep_their_reach() {
    let text = "/* purgecss ignore */.dead{}.dead2{/* purgecss start ignore */}.dead3{}";
    assert_eq!(pruned(text), "/* purgecss ignore */.dead{}/* purgecss start ignore */.dead3{}");
    assert_eq!(pruned(".dead,/* purgecss ignore */a{}"), "a{}");
    assert_eq!(pruned("@media print{.dead{}/* purgecss ignore */}a,b{}"), "a,b{}");
}

#[test]
fn leaves_alone_what_it_does_not_understand() {
    let text = "@unknown{.dead{}}@keyframes dead{from{}}* html .dead{}:host(.dead){}";
    assert_eq!(pruned(text), text);
}
