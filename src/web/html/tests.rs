//! Tests of the markup parser.

use super::*;
use crate::budget::{Budget, Limit};

fn parse_document(text: &str) -> Result<Markup, MarkupError> {
    super::parse_document(text, &Budget::default())
}

/// Writes `tag.class(children)`, with `?` after what is optional and `~` before template content.
fn outline(markup: &Markup, parent: Option<usize>) -> String {
    let children = markup.elements.iter().enumerate().filter(|(_, child)| child.parent == parent);
    let describe = |(index, element): (usize, &Element)| {
        let mark = |flag, mark| if flag { mark } else { "" };
        let mut text = format!(
            "{}{}{}",
            mark(element.in_template, "~"),
            element.tag,
            mark(element.optional, "?")
        );
        for class in element.attributes.iter().filter(|attribute| &*attribute.name == "class") {
            text += &format!(".{}{}", class.value, mark(class.optional, "?"));
        }
        match outline(markup, Some(index)) {
            inner if inner.is_empty() => text,
            inner => format!("{text}({inner})"),
        }
    };
    children.map(describe).collect::<Vec<_>>().join(" ")
}

fn document(text: &str) -> String {
    outline(&parse_document(text).unwrap(), None)
}

fn fragment(text: &str, context: &str) -> String {
    outline(&parse_fragment(text, context, Namespace::Html).unwrap(), None)
}

#[test]
fn repairs_markup_as_browsers_do() {
    assert_eq!(
        document("<TABLE><i>x</i><TD CLASS=a>"),
        "html(head body(i table(tbody(tr(td.a)))))"
    );
    assert_eq!(fragment("<b>1<p>2</b>3</p>", "div"), "b p(b)");
    assert_eq!(fragment("<span><isindex></span><b>", "div"), "span(isindex) b");
}

#[test]
fn a_missing_doctype_means_quirks() {
    assert!(parse_document("<p>").unwrap().quirks);
    assert!(!parse_document("<!doctype html><p>").unwrap().quirks);
}

#[test]
fn fragments_are_parsed_in_their_context() {
    assert_eq!(fragment("<tr><td>", "table"), "tbody(tr(td))");
    assert_eq!(fragment("<tr><td><b>", "div"), "b");
    assert_eq!(fragment("<b>", "textarea"), "");
    assert_eq!(fragment("<p><table>", "div"), "p(table?) table?");
    let shape = parse_fragment("<clipPath xlink:href=a />", "g", Namespace::Svg).unwrap();
    assert_eq!(
        (&*shape.elements[0].tag, shape.elements[0].namespace),
        ("clippath", Namespace::Svg)
    );
    assert_eq!(shape.elements[0].attribute("xlink:href"), Some("a"));
}

#[test]
fn tags_close_nothing_across_foreign_elements_that_hold_html() {
    for (text, expected) in [
        ("<span><svg><desc></span><b>", "span(svg(desc(b)))"),
        ("<span><svg><title><q></span><b>", "span(svg(title(q(b))))"),
        ("<span><svg><foreignObject><svg></span><g>", "span(svg(foreignobject(svg(g))))"),
        ("<li><svg><foreignObject><li>", "li(svg(foreignobject(li)))"),
        ("<dd><math><mi><dt>", "dd(math(mi(dt)))"),
        ("<div><math><annotation-xml></div><mn>", "div(math(annotation-xml(mn)))"),
        ("<p><math><annotation-xml encoding=text/html><p>", "p(math(annotation-xml(p)))"),
        ("<marquee><svg><desc></marquee><b>", "marquee(svg(desc(b)))"),
    ] {
        assert_eq!(fragment(text, "div"), expected, "{text}");
    }
}

#[test]
fn foreign_elements_that_hold_html_can_still_be_closed() {
    for (text, expected) in [
        ("<svg><desc></desc><g></svg><b>", "svg(desc g) b"),
        ("<svg><FOREIGNOBJECT><svg></foreignObject><g>", "svg(foreignobject(svg) g)"),
        ("<svg><title></svg><b>", "svg(title) b"),
        ("<math><annotation-xml><b>", "math(annotation-xml) b"),
        ("<table><td><svg><desc></td><td>", "table(tbody(tr(td(svg(desc)) td)))"),
    ] {
        assert_eq!(fragment(text, "div"), expected, "{text}");
    }
}

#[test]
fn an_end_tag_with_capitals_may_miss_its_element() {
    assert_eq!(fragment("<clipPath><svg></clipPath><g>", "div"), "clippath(svg(g?)) g?");
    assert_eq!(
        fragment("<svg><foreignObject><math></foreignObject><g>", "div"),
        "svg(foreignobject(math(g?)) g?)"
    );
}

#[test]
fn template_content_is_marked() {
    assert_eq!(fragment("<template><tr><td></template><p>", "div"), "template(~tr(td)) p");
}

#[test]
fn noscript_has_both_readings() {
    assert_eq!(fragment("<noscript><p><a></a></p></noscript><hr>", "div"), "noscript(p?(a)) hr");
    assert_eq!(
        document("<head><noscript><img></noscript><link></head><p>"),
        "html(head(noscript link?) body(img? link? p))"
    );
}

#[test]
fn a_nul_may_end_the_head() {
    assert_eq!(document("<head>\0<link>"), "html(head(link?) body(link?))");
}

#[test]
fn conditional_comments_hold_markup() {
    let text = "<!--[if lte IE 8]><p class=old></p><![endif]-->\
                <!--[if !IE]><!--><p class=new></p><!--<![endif]--><hr>";
    assert_eq!(fragment(text, "div"), "p?.old p?.new hr");
    assert_eq!(fragment("<!--[if (gte mso 9)&(!IE)]><u></u><![endif]-->", "div"), "u?");
    assert_eq!(fragment("<![if gt IE 6]><u></u><![endif]>", "div"), "u?");
}

#[test]
fn conditional_comments_choose_the_root_tag() {
    let text = "<!doctype html><!--[if lt IE 7]><html class=six><![endif]-->\
                <!--[if IE 7]><html class=seven><![endif]-->\
                <!--[if gt IE 7]><!--><html class=new><!--<![endif]-->\
                <head></head><!--[if IE]><body class=ie><![endif]--><p>";
    assert_eq!(document(text), "html.new?.seven?.six?(head body.ie?(p))");
}

#[test]
fn conditional_comments_wrap_content() {
    let text = "<!--[if IE]><div class=ie><![endif]--><p></p><!--[if IE]></div><![endif]--><hr>";
    let markup = parse_fragment(text, "div", Namespace::Html).unwrap();
    assert_eq!(outline(&markup, None), "div?.ie(p) p? hr");
    let conditional: Vec<_> = markup.elements.iter().map(|element| element.conditional).collect();
    assert_eq!(conditional, [true, true, false, false]);
}

#[test]
fn select_has_its_old_and_its_new_reading() {
    assert_eq!(fragment("<select><option>a</select><b>", "div"), "select(option) b");
    assert_eq!(
        fragment("<select><div><option><i></i></option></div></select><b>", "div"),
        "select(div?(option(i)) option?) b"
    );
    assert_eq!(fragment("<span><option>", "select"), "span?(option) option?");
}

#[test]
fn the_chosen_option_is_copied_into_selectedcontent() {
    let text = "<select><button><selectedcontent></selectedcontent></button><option><img></select>";
    assert_eq!(fragment(text, "div"), "select(button?(selectedcontent(img?)) option(img?))");
}

#[test]
fn elements_know_their_tags() {
    let text = "<!-- <b> -->é &amp 1 < 2\r\n<a\nhref='?a&b>'>&not<i title=&no>\r<u>";
    let markup = parse_fragment(text, "div", Namespace::Html).unwrap();
    let tags: Vec<_> = markup
        .elements
        .iter()
        .map(|element| (element.line, &text[element.tag_range.clone()]))
        .collect();
    assert_eq!(tags, [(2, "<a\nhref='?a&b>'>"), (3, "<i title=&no>"), (4, "<u>")]);
}

#[test]
fn very_deep_elements_may_be_siblings() {
    let markup = parse_document(&format!("{}<i><b>", "<span>".repeat(600))).unwrap();
    let parent_tags = markup.elements.iter().filter(|element| &*element.tag == "b");
    let parent_tags: Vec<_> =
        parent_tags.map(|b| &*markup.elements[b.parent.unwrap()].tag).collect();
    assert_eq!(parent_tags, ["i", "span"]);
}

#[test]
fn refuses_extreme_nesting() {
    let error = parse_document(&"<span>".repeat(200_000)).unwrap_err();
    assert_eq!(error, MarkupError::TooDeep { line: 1 });
    let error = parse_document(&("<span>".repeat(9_000) + &"<br>".repeat(9_000))).unwrap_err();
    assert_eq!(error, MarkupError::Laborious { line: 1 });
}

#[test]
fn a_spent_budget_stops_the_parse() {
    let spent = Budget::new(Some(std::time::Duration::ZERO), None);
    assert_eq!(super::parse_document("<p>", &spent).unwrap_err(), Limit::Time.into());
}

/// Only lower-case tags take the plain path, so the same text in capitals shows what it must give.
#[test]
fn plain_tags_are_read_as_the_tokenizer_reads_them() {
    let pieces = [
        "<p",
        "<b",
        "</p",
        "</b",
        "<pre",
        "<svg",
        "<td",
        "<table",
        "<title",
        "</title",
        "<meta",
        ">",
        ">",
        ">",
        "/>",
        " ",
        "\n",
        "\r",
        " a",
        " b=\"",
        " a=\"",
        "\"",
        "'",
        "=",
        "x",
        "é",
        "&#65;",
        "&",
        "\0",
        "<",
        "<!--",
        "-->",
        "<![CDATA[",
        "]]>",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..3000 {
        let chosen: Vec<_> = (0..24).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let capital = |piece: &&str| match piece.starts_with('<') {
            true => piece.to_ascii_uppercase(),
            false => piece.to_string(),
        };
        let [plain, capitals] = [chosen.concat(), chosen.iter().map(capital).collect()]
            .map(|text| format!("{:?}", parse_document(&text)).to_ascii_lowercase());
        assert_eq!(plain, capitals, "{:?}", chosen.concat());
    }
}
