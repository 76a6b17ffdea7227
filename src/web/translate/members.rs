//! Walks the members of the browser, the language and jQuery, so that no model forgets a callback.

use super::{Options, Translator};
use crate::budget::Budget;
use crate::web::css::selector::parse_list;
use crate::web::idl::{Interface, traits};
use crate::web::page::{LoadOptions, load_site};

/// The statements whose `F` is taken never to be called. `F` adds a class of its own.
fn uncalled(statements: &[String]) -> Vec<&str> {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("index.html");
    let mut missed = Vec::new();
    // A few at a time, so that nothing escapes and covers for the rest.
    for batch in statements.chunks(8) {
        let each = batch.iter().enumerate().map(|(number, statement)| {
            format!("{{ const F = () => {{ a.classList.add('c{number}'); }}; {statement}; }}")
        });
        let script: String = each.collect();
        let markup =
            format!("<p id=a></p><script src=jquery.js></script><script>{script}</script>");
        std::fs::write(&page, markup).unwrap();
        let site = load_site(std::slice::from_ref(&page), &LoadOptions::default()).unwrap();
        let budget = Budget::default();
        let translator = Translator::new(&site.loader, &site.pages, Options::default(), &budget);
        let mut analysis = translator.analyse(0, &budget).unwrap();
        assert!(analysis.findings.holes.is_empty(), "{batch:?}");
        for (number, statement) in batch.iter().enumerate() {
            let selector = parse_list(&format!(".c{number}")).remove(0).unwrap();
            let guard = analysis.selector(&selector, None);
            if analysis.document.dom_mut().evaluate(guard).is_clear() {
                missed.push(statement.as_str());
            }
        }
    }
    missed
}

fn calls(receiver: &str, methods: &str, arguments: &str) -> Vec<String> {
    methods.split(' ').map(|name| format!("{receiver}.{name}({arguments})")).collect()
}

#[test]
fn a_function_that_nothing_takes_is_not_called() {
    let statements = calls("a", "getAttribute removeEventListener", "F");
    assert_eq!(uncalled(&statements), statements);
}

#[test]
fn each_member_that_takes_a_callback_calls_it() {
    let receivers =
        [(Interface::Node, "a"), (Interface::Window, "window"), (Interface::Other, "navigator")];
    let mut statements = Vec::new();
    for (interface, receiver) in receivers {
        let members = interface.members().iter().filter(|it| it.has_any(traits::CALLS_BACK));
        // These take an object of any kind, or a function that they do not call at once.
        let others = ["valueAsDate", "structuredClone", "define"];
        for member in
            members.filter(|it| !it.name.starts_with("remove") && !others.contains(&it.name))
        {
            statements.push(match member.has_any(traits::METHOD) {
                true => format!("{receiver}['{}'](F, F, F)", member.name),
                false => format!("{receiver}['{}'] = F", member.name),
            });
        }
    }
    assert!(statements.len() > 300);
    assert_eq!(uncalled(&statements), [""; 0]);
}

#[test]
fn the_language_calls_its_callbacks() {
    let visits = "forEach map filter some every find findIndex findLast findLastIndex flatMap";
    let statements = [
        calls("[1, 2]", &format!("{visits} reduce reduceRight sort toSorted"), "F"),
        calls("[1].values()", "forEach map filter some every find flatMap reduce", "F"),
        calls("new Set([1])", "forEach", "F"),
        calls("new Map([[1, 2]])", "forEach", "F"),
        calls("new Uint8Array(2)", "forEach map filter sort reduce", "F"),
        calls("'x'", "replace replaceAll", "'x', F"),
        calls("Promise.resolve(1)", "then catch finally", "F"),
        calls("Array", "from fromAsync", "[1], F"),
        calls("Object", "groupBy", "[1], F"),
        calls("Map", "groupBy", "[1], F"),
        calls("JSON", "parse stringify", "'1', F"),
        calls("Reflect", "apply construct", "F, [], []"),
        calls("F", "call apply", "null"),
    ];
    assert_eq!(uncalled(&statements.concat()), [""; 0]);
}

#[test]
fn jquery_calls_its_callbacks() {
    let first = "addClass removeClass toggleClass html text val append prepend before after \
        replaceWith wrap wrapAll wrapInner each map filter not is width height offset click hover \
        ready queue show hide toggle fadeIn fadeOut fadeToggle slideUp slideDown slideToggle \
        ajaxStart ajaxStop ajaxComplete ajaxError ajaxSuccess ajaxSend";
    let statements = [
        calls("$(a)", first, "F"),
        calls("$(a)", "attr prop css on one bind animate fadeTo load", "'x', F"),
        calls("$", "each map grep", "[1], F"),
        calls("$", "get post getJSON getScript", "'x', F"),
        calls("$", "Deferred ajaxPrefilter", "F"),
        calls("$.get('x')", "done fail always then catch", "F"),
    ];
    assert_eq!(uncalled(&statements.concat()), [""; 0]);
}
