//! The messages for typical mistakes.

use crate::syntax::parse_model;

/// Each becomes a test with its own snapshot.
macro_rules! mistakes {
    ($($name:ident: $text:expr,)*) => {$(
        #[test]
        fn $name() {
            let errors = parse_model($text).unwrap_err();
            insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
                insta::assert_snapshot!(errors.to_string());
            });
        }
    )*};
}

mistakes! {
    missing_semicolon: "tree [root]\nrule root => add [done];",
    missing_semicolon_after_classes: "classes root done\n\ntree [root];",
    misspelt_class: "classes root success;\ntree [root];\ncheck sucess;",
    decomposed_accent: "classes caf\u{e9};\ntree [cafe\u{301}];",
    compound_selector: "tree [div .a];\ncheck div.a#b;",
    descendant_selector: "tree [ul];\ncheck items: ul li;\ncheck children: ul > li;",
    pseudo_class: "tree [a];\ncheck hovered: a:hover;",
    label_without_brackets: "tree root;\nrule root => add done;",
    wrong_arrow: "tree [a];\nrule a -> add [b];\nrule a add [b];",
    missing_colon: "tree [a];\nrule grow a => append [b];",
    misspelt_keywords: "tree [a];\nchek a;\nrule a => apend [b];\ncheck a expect unreachable;",
    keyword_as_class: "tree [tree];\ncheck tree & a;",
    operators_from_other_languages: "tree [a];\ncheck a && b;\ncheck a or b;\ncheck not a;",
    unknown_modality: "tree [a];\ncheck <parent> a;",
    typographic_quotes: "tree [a];\ncheck “my check”: a;",
    unclosed_string: "tree [a];\ncheck \"name: a;\ncheck b c;",
    unclosed_comment: "/* about\ntree [a];",
    unclosed_brackets: "tree [a] {\n  [b];\ncheck (a | b;\nrule [a b => delete;",
    bad_escape: "tree [\"a\\tb\"];",
    hash_comment: "# a comment\ntree [a];",
    let_without_dollar: "classes a;\ntree [a];\nlet ready = a;\ncheck ready;",
    undefined_let: "tree [a];\nlet ready = a;\ncheck $raedy | $later;",
    guard_inside_label: "let high = <up> a;\ntree [$high];\ncheck [a & b];",
    duplicate_names: "tree [a];\nrule r: a => delete;\nrule r: a => add [b];",
    no_tree: "check a;",
    two_trees: "tree [a];\ntree [b];",
    two_roots: "tree [a] [b];",
    commas_between_children: "tree [a] { [b], [c] };",
    two_operations: "tree [a];\nrule a => add [b] remove [a];\nrule a => delete, add [b];",
    arithmetic_in_a_loop: "tree [a];\nfor i in 0..3 {\n  for s in x y { check c(i, s): a(6 / (2 - i)); }\n}",
    bad_numbers: "const SIZE = 2;\ntree [a(1 - SIZE) b(99999999999 * 99999999999) c(SIZ + 1)];\nfor w in x { check d(w + 1); }",
    bad_arguments: "tree [a];\nlet f(i) = a(1 / i);\ncheck $f;\ncheck $f(0);\nlet g(i) = $g(i);",
    same_name_each_round: "tree [a];\nfor i in 0..2 { rule r: a => add [b(i)]; }",
    undeclared_in_a_loop: "classes a(0..2);\ntree [];\nfor i in 0..4 { check a(i); }",
    misplaced_range: "tree [a];\ncheck a(0..2);\ncheck a($i);\ncheck any i in 0..2: a(i);",
    broken_loops: "tree [a];\nfor i 0..2 { check a(i); }\nfor i in 0..2 { check b(i) }\nfor i in 0..2 {\n  check c(i);",
    delete_with_label: "tree [a];\nrule a => delete [a];",
    control_characters: "tree [a];\ncheck \u{1b}[2J;",
}
