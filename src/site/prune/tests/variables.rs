//! Cutting custom properties that nothing reads.

use super::sites::{prune_files, text};
use super::*;

const SETTINGS: Settings =
    Settings { in_place: false, keyframes: true, font_face: false, variables: true };

fn prune_page(body: &str, css: &str) -> Pruning {
    let page = format!("<link rel=stylesheet href=a.css>{body}");
    let files = [
        ("a.html", &*page),
        ("a.css", css),
        ("a.min.css", "a{top:var(--other)}"),
        ("late.css", "a{--other:1;top:var(--late)}"),
        ("icons/a.svg", "<svg><path fill='var(--sprite)'/></svg>"),
    ];
    prune_files(&files, SETTINGS)
}

/// Also checks that a second run changes nothing.
#[track_caller]
fn assert_pruned(body: &str, css: &str, expected: &str) {
    assert_eq!(text(&prune_page(body, css), "a.css"), expected);
    assert_eq!(text(&prune_page(body, expected), "a.css"), expected);
}

#[test]
fn a_chain_stays_only_if_something_reads_its_end() {
    assert_pruned(
        "",
        "a{--a:var(--b);--b:var(--c,var(--d));--d:1;--x:var(--y);--y:var(--x);top:var(--a)}",
        "a{--a:var(--b);--b:var(--c,var(--d));--d:1;top:var(--a)}",
    );
    assert_pruned("", "a{--a:1;--A:2;--ab:3;top:var(--a)}", "a{--a:1;top:var(--a)}");
    assert_pruned(
        "",
        "@media x{:root{--a:1}}.dead{top:var(--a)}b{/* --b */--b:{;};c:d}",
        "b{/* --b */c:d}",
    );
    assert_pruned("", "a {\n  --a: 1;\n  top: 0;\n  --b: 2\n}\n", "a {\n  top: 0;\n}\n");
}

#[test]
fn every_kind_of_mention_in_a_stylesheet_reads() {
    for css in [
        "a{--a:1}@container style(--a: 1){b{c:d}}",
        "a{--a:1;top:if(style(--a:1):0)}",
        "a{--a:1;transition:--a 1s}",
        r"a{--a:1;--b\.5:2;top:var(\-\2d a);left:var(--b\2e 5)}",
        "a{--a:1;animation:k}@keyframes k{to{top:var(--a)}}",
        "a{--a:1;background:paint(ring)}",
        "a{--b:1;/* purgecss ignore */--a:var(--b)}",
        "a{--é:1;--sprite:red;--late:1}",
        "@property --a{syntax:'*';inherits:false}a{top:var(--a)}",
    ] {
        assert_pruned("", css, css);
    }
}

#[test]
fn animations_and_custom_properties_free_each_other() {
    let css = "a{--name:k;--end:1;b:c}@keyframes k{to{top:var(--end)}}@property --end{syntax:'*'}";
    assert_pruned("", css, "a{b:c}");
}

#[test]
fn markup_and_scripts_read_by_name() {
    for body in [
        "<p style='top:var(--gap-x)'>",
        "<svg><path fill='var(--gap-x)'>",
        "<style>p{top:var(--gap-x)}</style>",
        "<p :style='`top:var(--gap-${axis})`'>",
        "<script>getComputedStyle(p).getPropertyValue('--gap-x')</script>",
        "<script>p.style.top = 'var(--gap' + axis + ')'</script>",
        "<script>const read = (name) => s.getPropertyValue(`--${name}`); read('gap-x')</script>",
    ] {
        assert_pruned(body, "a{--gap-x:1;--other:2}", "a{--gap-x:1;}");
    }
}

#[test]
fn what_can_read_any_name_keeps_them_all() {
    let script = |code| format!("<script>{code}</script>");
    for body in [
        script("for (const name of getComputedStyle(p)) use(name)"),
        script("const s = window.getComputedStyle(p); for (let i = 0; s[i]; i++) use(s[i])"),
        script(
            "const of = (p) => getComputedStyle(p); function all(s) { return [...s] } all(of(p))",
        ),
        script("const { getComputedStyle: g } = window; Array.from(g(p))"),
        script("p.computedStyleMap().forEach(use)"),
        script("for (const rule of document.styleSheets[0].cssRules) use(rule.cssText)"),
        script(r"style.textContent.match(/--[\w-]+/g)"),
        script(r"new RegExp('--[a-z]+', 'g')"),
        script("fetch(`${base}/a.css?v=1`).then(use)"),
        script("document.querySelector('head > style').textContent.split(';')"),
        script("document.getElementById('theme').textContent") + "<style id=theme></style>",
        "<link rel=stylesheet href=https://cdn.example/theme.css>".into(),
        "{% if a %}{% endif %}".into(),
    ] {
        let pruning = prune_page(&body, "a{--a:1}");
        assert_eq!(text(&pruning, "a.css"), "a{--a:1}", "{body}");
        assert!(pruning.variables_kept.is_some());
    }
    for body in [
        script("const s = getComputedStyle(p); use(s.top, s[name]); /^--/.test(name)"),
        script("const grammar = { begin: /--[A-Za-z_]+/, comment: /<!--.*?-->/g }"),
        script("sheet.insertRule(rule, sheet.cssRules.length)"),
        "<link rel=stylesheet href='https://fonts.googleapis.com/css?family=A'>".into(),
    ] {
        assert_pruned(&body, "a{--a:1}", "");
    }
}

#[test]
fn a_style_that_goes_out_of_sight_is_noted() {
    let pruning = prune_page("\n<script>cache.style = getComputedStyle(p)</script>", "a{--a:1}");
    assert_eq!(pruning.unfollowed_styles[0].to_string(), "a.html:2:23");
}
