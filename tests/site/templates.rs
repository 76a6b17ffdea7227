//! Pages that a server has yet to render.

use super::*;

/// Checks that of all these selectors, just the `dead` ones are redundant.
#[track_caller]
fn assert_verdicts(body: &str, live: &[&str], dead: &[&str]) {
    let css: String =
        live.iter().chain(dead).map(|selector| format!("{selector} {{}}\n")).collect();
    let folder = site(&format!("\n{body}"), &css);
    assert_eq!(redundant(&folder, "dist"), dead);
    assert_has(&run(&folder, "css dist", 0).stderr, &["index.html:2: it has", "server-side"]);
}

#[test]
fn every_name_in_a_directive_stays() {
    assert_verdicts(
        r#"<p class="card {% if on %}maybe{% endif %} btn-{{ kind }}">"#,
        &[".maybe", ".btn-red", "p.card.maybe"],
        &[".gone", ".gone .maybe", "b.maybe"],
    );
    assert_verdicts(
        r#"<p class="<?php echo $a ? "on" : "off" ?>"><?= '<em class="new">' ?>"#,
        &[".on", ".off", "p > em.new"],
        &[".gone"],
    );
    assert_verdicts(
        r#"<p class="@(Model.On ? "on" : "") tab-@Model.Tab">"#,
        &[".on", ".tab-a"],
        &[".gone"],
    );
}

#[test]
fn attributes_may_come_and_go() {
    assert_verdicts(
        r#"<input {{#if a}}class="a" disabled{{else}}class="b"{{/if}} data-size="{{ size }}">"#,
        &[".a", ".b", "[disabled]", "input:not([disabled])", "[data-size=big]"],
        &["[readonly]"],
    );
}

#[test]
fn branches_and_loops_may_give_any_structure() {
    assert_verdicts(
        "<% if wide %><div class=one><% else %><div class=two><% end %>
         <ul><% items.each do %><li></li><% end %></ul></div><footer></footer>",
        &[".one > ul", "body > footer", "li + li", "li:nth-child(9)", "ul:empty"],
        &["ul > .gone"],
    );
}

#[test]
fn a_helper_or_a_variable_tag_may_be_any_element() {
    assert_verdicts(
        r#"<%= link_to "Home", root, class: "btn" %>"#,
        &["a.btn", "[href]"],
        &["a.gone"],
    );
    assert_verdicts("<{{ tag }} class=title></{{ tag }}>", &["h2.title"], &[".gone"]);
    assert_verdicts("<ul>{% for a in b %}<li>{{ a }}{% endfor %}</ul>", &["li + li"], &["ol > li"]);
}

#[test]
fn markup_from_other_files_may_be_anything() {
    assert_verdicts("{% include 'menu.html' %}", &[".menu a"], &[]);
}

#[test]
fn a_stylesheet_that_a_directive_links_stays_whole() {
    let folder = site("", ".a {}");
    folder.write(
        "dist/two.html",
        "<link rel=stylesheet href=\"{% static 'style.css' %}\"><p class=a>",
    );
    assert!(redundant(&folder, "dist").is_empty());
}
