//! The layout that the formatter and the printer give.

use super::model;
use crate::syntax::{format, print_model};

const UNTIDY: &str = r#"

// About the model.
classes   a,b , "c" "tree";   // beside


tree[a]{[b]{}   [c]}  ;  let "x"=¬a∧⟨↓*⟩( b|[a,c] );
rule grow : $x=>append [a]{
[b] // left

   // right
[c]{[a][b]}}from "app.js:1:1";
rule long: aaaaaaaaaaaaaaaaaaaaaaaaa & bbbbbbbbbbbbbbbbbbbbbbbbbbbbbb | ccccccccccccccccccccccccccccccc & <up> dddddddddddddddddddddddddd => add [eeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeeee];
check a /* inline */ & // why
b expect reachable;
/* the
   end */"#;

#[test]
fn formats_and_keeps_comments() {
    insta::assert_snapshot!(format(UNTIDY));
}

#[test]
fn prints_a_header_indented_trees_and_wrapped_labels() {
    let classes: String = (0..30).map(|n| format!(".class-{n:02} ")).collect();
    let model = model(&format!(
        r#"tree [html] {{ [head] {{ [title] }} [.b #a body] {{ [{classes}] {{ [p] [p] }} }} }};
           let link = a & "a:hover"; rule <up> $link => delete; check "p > a": a & <up> p; check b;"#
    ));
    insta::assert_snapshot!(print_model(&model, Some("Made from\n\nindex\u{1b}.html")));
}
