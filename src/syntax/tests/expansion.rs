//! What constants, loops, indexes and parameters stand for.

use super::{errors, meaning, model};
use crate::budget::Budget;
use crate::syntax::names::{NameKind, occurrences};
use crate::syntax::{Document, Reading, Setting, format, print_model};

#[track_caller]
fn assert_expands(short: &str, plain: &str) {
    let expected = meaning(&model(plain));
    assert_eq!(meaning(&model(short)), expected);
    assert_eq!(meaning(&model(&format(short))), expected);
    assert_eq!(meaning(&model(&print_model(&model(short), None))), expected);
}

#[test]
fn loops_write_out_statements_and_children() {
    assert_expands(
        "const N = 2;
         tree [r] { [a] for i in 0..N { [b(i)] { for j in 0..i { [c(i, j)] } [d] } } [e] };
         for side in left right { for i in N-1..N {
           rule go(side, i): $side => add [at(side, i + 1)], append [$i], append [] { [x] };
         } }
         for i in 3..3 { check never: a; }",
        r#"tree [r] { [a] ["b(0)"] { [d] } ["b(1)"] { ["c(1,0)"] [d] } [e] };
           rule "go(left,1)": left => add ["at(left,2)"], append [1], append [] { [x] };
           rule "go(right,1)": right => add ["at(right,2)"], append [1], append [] { [x] };"#,
    );
}

#[test]
fn arithmetic_binds_as_usual_and_a_hyphen_may_be_in_a_word() {
    assert_expands(
        "const N = 7; const M = 2*N-1;
         tree [a(M) b(N-1-2) c(1 + 2 * 3) d((0 - 1 + N) % N) e(N / 2) f(007) g(read-only) h(N -1)];",
        "tree [a(13) b(4) c(7) d(6) e(3) f(7) \"g(read-only)\" h(6)];",
    );
}

#[test]
fn ranges_quantifiers_and_parameters() {
    assert_expands(
        "classes one(0..3) p(0..2, x) k, k(1); tree [one(0..3) p(0..2, x)];
         let low(n) = [one(0..n)]; let is(kind) = $kind | $kind(1); let alias(n) = $low(n);
         check a: (any i in 0..2: (all j in 0..i + 1: one(j)));
         check b: (any i in 0..0: k) | (all i in 0..0: k);
         check c: [$alias(2) k] & $is(k);",
        "tree [one(0) one(1) one(2) p(0,x) p(1,x)];
         check a: one(0) | [one(0) one(1)];
         check b: false | true;
         check c: [one(0) one(1) k] & (k | k(1));",
    );
}

#[test]
fn a_let_sees_the_names_where_it_is_written() {
    assert_expands(
        "tree []; let f(j) = a(i, j, N); const N = 5;
         for i in 0..2 { let here = b(i); let g(j) = c(i, j); check k(i): $f(1) & $here & $g(2); }",
        r#"tree []; check k(0): "a(i,1,N)" & b(0) & c(0,2); check k(1): "a(i,1,N)" & b(1) & c(1,2);"#,
    );
}

#[test]
fn implication_universals_and_counts() {
    assert_expands(
        "const K = 2; tree [];
         check a: a->b | c -> d; check b: <all up+> a & <all down> b;
         check c: <down K+1> a | <down 1> a | <down 0> a | ⟨↓2⟩ a;",
        "tree [];
         check a: !a | (!(b | c) | d); check b: !<up+> !a & !<down> !b;
         check c: <down 3> a | <down> a | true | <down 2> a;",
    );
}

#[test]
fn the_new_keywords_are_still_ordinary_words() {
    assert_expands(
        "classes for x in const any all; tree [for x in]; let for = const; let in = (any) | (all & in);
         rule for: for => add [const]; check const: $for & $in; rule add(1): any => delete;",
        r#"tree ["for" x "in"]; rule "for": "for" => add ["const"];
           check "const": "const" & ("any" | "all" & "in"); rule "add(1)": "any" => delete;"#,
    );
}

#[test]
fn an_unnamed_check_in_a_loop_goes_by_its_own_guard() {
    let model = model("tree []; for i in 0..2 { check bit(i + 1) | a; }");
    let names: Vec<_> = model.checks.iter().map(|check| &check.name).collect();
    assert_eq!(names, ["bit(1) | a", "bit(2) | a"]);
}

#[test]
fn a_setting_replaces_a_constant_for_those_after_it() {
    let (budget, settings) = (Budget::default(), [Setting { name: "N".into(), value: 3 }]);
    let reading = Reading { settings: &settings, ..Reading::within(&budget) };
    let text = "const N = 1 / 0; const M = N + 1; tree [a(M)];";
    let (document, result) = Document::read_leniently("m", None, text.into(), reading);
    result.unwrap();
    assert_eq!(meaning(&document.model), meaning(&model("tree [a(4)];")));
}

#[test]
fn an_include_takes_an_editors_text() {
    let budget = Budget::default();
    let reading = Reading { unsaved: &|_| Some("tree [a];".into()), ..Reading::within(&budget) };
    let text = "for i in 0..2 { include \"unsaved.trs\"; }";
    let (document, result) = Document::read_leniently("m", None, text.into(), reading);
    result.unwrap();
    assert_eq!(meaning(&document.model), meaning(&model("tree [a];")));
}

#[test]
fn an_expansion_past_a_limit_is_refused() {
    let huge = [
        "for i in 0..99999999999 { }",
        "check [a(0..9999, 0..9999)];",
        "check (any i in 0..999999999: a);",
        "rule a => append [] { for i in 0..999999999 { [] } };",
        "for i in 0..999 { for j in 0..999 { for k in 0..999 { check c(i, j, k): a; } } }",
        "check (any i in 0..9999: (all j in 0..9999: a(i, j)));",
        "for i in 0..3 { for j in 0..99999999 { check c(i, j): a; } }",
    ];
    for text in huge {
        let messages = errors(&format!("tree []; {text}"));
        assert_eq!(messages, ["the model expands past the limit of 32 MiB of text"], "{text}");
    }
    let lets: String = (0..200).map(|n| format!("let f{}(i) = !$f{n}(i);", n + 1)).collect();
    let deep = [format!("let f0(i) = a; {lets} check $f200(0);"), "for i in 0..1 {".repeat(200)];
    for text in deep {
        assert!(errors(&format!("tree []; {text}"))[0].ends_with("limit of 100"));
    }
}

#[test]
fn every_name_is_found_with_its_kind() {
    let text = "const N = 2; classes a(0..N); let f(i) = a(i) & $i;
        for i in 0..0 { rule r(i, w): $f(i) & (any i in 0..i: \"a\"(i)) => delete from \"x\"; }
        tree []; check c: $f(N-1);";
    let (document, _) =
        Document::read_leniently("m", None, text.into(), Reading::within(&Budget::default()));
    let found = occurrences(&document.sources).into_iter().map(|found| {
        let kind = match found.kind {
            NameKind::Variable(binder) => format!("@{}", binder.start),
            kind => format!(":{kind:?}"),
        };
        format!("{}{}{kind}", if found.defines { "+" } else { "" }, found.name)
    });
    assert_eq!(
        found.collect::<Vec<_>>().join(" "),
        "+N:Const +a:Class N:Const +f:Let +i@36 a:Class i@36 i@36 +i@64 +r:Rule i@64 w:Word f:Let \
         i@64 +i@103 i@64 a:Class i@103 +c:Check f:Let N:Const"
    );
}
