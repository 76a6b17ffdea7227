//! Tests of finding template syntax.

use crate::budget::Budget;
use crate::web::html::markup::Markup;
use crate::web::html::parse::parse_document;

fn parse(text: &str) -> Markup {
    parse_document(text, &Budget::default()).unwrap()
}

#[test]
fn each_family_is_found_at_its_place() {
    for (text, column, family) in [
        ("<p>{% if a %}", 4, "Jinja"),
        ("<p class='a {{ b }}'>", 13, "Handlebars"),
        ("<p>{{#each a}}", 4, "Handlebars"),
        ("<p>{{ range .Pages }}", 4, "Handlebars"),
        ("<pre><?php echo 1", 6, "PHP"),
        ("<p title='<?= $a ?>'>", 11, "PHP"),
        ("<p <%= a %>>", 4, "ERB"),
        ("<p>@if (a) {", 4, "Razor"),
        ("<p class='a-@Model.Kind'>", 13, "Razor"),
        ("<p class='@(a ? b : c)'>", 11, "Razor"),
        ("<p class='${a}'>", 11, "JSP"),
        ("<p aria-current='{{ a }}'>", 18, "Handlebars"),
        ("<script>f('{% if a %}b{% endif %}')</script>", 12, "Jinja"),
        ("<#if a>", 1, "FreeMarker"),
        ("<p th:class='a'>", 4, "Thymeleaf"),
        ("<code></code>é{% a %}", 15, "Jinja"),
    ] {
        let template = parse(text).template.expect(text);
        assert_eq!(template.position.column, column, "{text}");
        assert!(template.family.starts_with(family), "{text}");
    }
}

#[test]
fn samples_and_templates_for_scripts_are_not_a_servers() {
    for text in [
        "<p @click='a' :class='{a: {b: c}}' x-data='{{a}}'>{{ end }} {{ range.start }} {{ !a }}",
        "<pre><code>{% if a %}<span>{{#b}}</span> <% c %> &lt;?php</code></pre>",
        "<script type=text/template><% if (a) { %>{{#b}}</script><!-- {% a %} -->",
        "<template><p class='{{a}}'></p></template><textarea><?php ?></textarea>",
        r"<script>_.template('<%= a %>'); push('Use\n{% if %}')</script><p onclick='f(`${a}`)'>",
        "<body ng-app><p class='a-{{b}}'>",
        "<meta content='Use {% raw %}'><p class='@md:flex' data-copy='{% a %}'>",
        "<?xml version='1.0'?><p>me@if(x).org, @media (a), 5 <% 6, ${a} #if {",
    ] {
        assert!(parse(text).template.is_none(), "{text}");
    }
}

#[test]
fn directives_do_not_break_tags() {
    let markup = parse(
        r#"<?php if ($a <b) { ?><p class="<?= f("x") ?> y" {% if a > 1 %}id=a{% else %}id=b{% endif %} lang=é>"#,
    );
    let [_, _, _, paragraph] = &markup.elements[..] else { panic!("{markup:?}") };
    let attributes = paragraph.attributes.iter().map(|it| (&*it.name, &*it.value, it.optional));
    assert_eq!(
        attributes.collect::<Vec<_>>(),
        [
            ("class", "<?= f( x ) ?> y", false),
            ("id", "a", true),
            ("lang", "é", false),
            ("id", "b", true)
        ]
    );
    assert!(paragraph.optional);
}

#[test]
fn names_are_written_whole_or_completed() {
    let text = "<p class='{% if on %}md:w-1/2{% endif %} btn-{{ k }} {{ k }}-icon'><?= '<b class=hot>' ?><i class=plain>";
    let template = parse(text).template.unwrap();
    for name in ["md:w-1/2", "btn-red", "red-icon", "hot", "b", "class"] {
        assert!(template.may_write(name), "{name}");
    }
    for name in ["plain", "ho", "button", "i"] {
        assert!(!template.may_write(name), "{name}");
    }
    assert_eq!(template.inclusion, None);
}

#[test]
fn markup_from_other_files_is_noticed() {
    for text in
        ["{% include 'a' %}", "{{> a}}", "<?php require 'a' ?>", "<%= yield %>", "@RenderBody()"]
    {
        assert!(parse(text).template.unwrap().inclusion.is_some(), "{text}");
    }
}

#[test]
fn no_mix_of_delimiters_makes_it_panic() {
    let pieces = [
        "<", ">", "<p ", "</", "<pre>", "<script>", "=", "\"", "'", " ", "é", "{%", "%}", "{{",
        "}}", "<?php", "?>", "@if(", ")", "@", "<!--", "th:a=", "${", "}", "\n",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let text: String = (0..14).map(|_| pieces[random.usize(..pieces.len())]).collect();
        if let Some(scan) = super::scan::Scan::of(&text) {
            assert_eq!(scan.reading(1).len(), text.len(), "{text}");
        }
        parse(&text);
    }
}
