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
fn formats_loops_indexes_and_operations() {
    insta::assert_snapshot!(format(
        "const N=2*3 ;tree[r]{for i in 0 .. N-1{[a( i+1 ,x ),b]}};
for i in 0..N{// each
for s in left  right{rule go(i,s):⟨all ↓⟩(a(i)→b)&<down  N+1>(any j in 0..i:c(j))=>remove[a(i)],add[b];

// last
}
rule long(i): a(i) => remove [aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa], add [bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb], append [c] {
for j in 0..i { [d] } [e] };}"
    ));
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
