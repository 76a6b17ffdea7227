//! The properties of nodes.

use super::edits::*;
use super::{events, foreign};
use crate::web::dom::Action;
use crate::web::idl::{Interface, Member, traits};
use crate::web::script::code::ir::Mention;
use crate::web::script::flow::{Family, Flow, Key, Property, RequestKind, Shared, Value, kind};
use crate::web::script::host::language::function::evaluate;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Context, Effect, Filter, NodeTerm, Nodes, TextTerm};
use crate::web::text::Method;

const CONTROLS: &[&str] =
    &["input", "select", "textarea", "button", "fieldset", "output", "object", "option"];

/// The parts of a link's URL.
const URL_PARTS: [&str; 10] = [
    "protocol", "username", "password", "host", "hostname", "port", "pathname", "search", "hash",
    "origin",
];

/// What an enumerated property gives when its attribute is missing or invalid.
const DEFAULTS: &[&str] = &[
    "text",
    "submit",
    "select-one",
    "select-multiple",
    "textarea",
    "fieldset",
    "output",
    "get",
    "auto",
    "inherit",
    "eager",
    "on",
    "off",
    "true",
    "false",
    "metadata",
    "subtitles",
    "anonymous",
    "manual",
    "application/x-www-form-urlencoded",
];

/// The writable properties that reflect no attribute.
const UNREFLECTED: &[&str] = &[
    "checked",
    "selected",
    "selectedIndex",
    "indeterminate",
    "scrollTop",
    "scrollLeft",
    "currentTime",
    "volume",
    "playbackRate",
    "selectionStart",
    "selectionEnd",
    "valueAsNumber",
    "valueAsDate",
    "files",
    "srcObject",
    "location",
    "nonce",
];

/// The property's kind and the way to its nodes, if it leads to a few.
fn relatives(name: &str) -> Option<(u32, Axis, Filter)> {
    let (one, many) = (kind::NODE | kind::NULL, kind::NODE_LIST);
    let below = |kinds, tags| (kinds, Axis::Descendants, Filter::Tags(tags));
    Some(match name {
        "parentNode" | "parentElement" => (one, Axis::Parent, Filter::None),
        "offsetParent" | "ownerSVGElement" | "viewportElement" => {
            (one, Axis::Ancestors, Filter::None)
        }
        "firstElementChild" | "lastElementChild" => (one, Axis::Children, Filter::None),
        "nextElementSibling" => (one, Axis::Next, Filter::None),
        "previousElementSibling" => (one, Axis::Previous, Filter::None),
        "children" => (many, Axis::Children, Filter::None),
        "childElementCount" => (kind::PRESENCE, Axis::Children, Filter::None),
        "documentElement" => (one, Axis::Children, Filter::None),
        "scrollingElement" => below(one, &["html", "body"]),
        "body" => below(one, &["body", "frameset"]),
        "head" => below(one, &["head"]),
        "currentScript" => below(one, &["script"]),
        "scripts" => below(many, &["script"]),
        "forms" => below(many, &["form"]),
        "images" => below(many, &["img"]),
        "links" | "anchors" => below(many, &["a", "area"]),
        "options" | "selectedOptions" => below(many, &["option"]),
        "tBodies" => below(many, &["tbody"]),
        "cells" => below(many, &["td", "th"]),
        "rows" => below(many | kind::NUMBER, &["tr"]),
        "caption" => below(one, &["caption"]),
        "tHead" => below(one, &["thead"]),
        "tFoot" => below(one, &["tfoot"]),
        _ => return None,
    })
}

pub fn attribute_name(member: &Member) -> String {
    match (member.name, member.alias) {
        ("encoding", _) => "enctype".into(),
        (name, "") => name.to_ascii_lowercase(),
        (_, alias) => alias.into(),
    }
}

/// The elements that forms, lists and the window have as properties, by their `name` or `id`.
pub fn named_elements(f: &mut Flow, names: Cell) -> Cell {
    let (any, names) = (set_of(f, NodeTerm::Any), f.text(names));
    f.with_nodes(kind::NODE, NodeTerm::Select(any, Axis::Same, Filter::Named(names)))
}

/// The controls of the forms and selects among the nodes.
fn controls(f: &mut Flow, nodes: Nodes, kinds: u32) -> Cell {
    let forms = tagged(f, nodes, Axis::Same, &["form", "fieldset", "select"]);
    let inside = tagged(f, forms, Axis::Descendants, CONTROLS);
    let (any, selector) = (set_of(f, NodeTerm::Any), f.string("[form]"));
    let filter = Filter::Selector(f.text(selector));
    let outside = set_of(f, NodeTerm::Select(any, Axis::Same, filter));
    let all = joined(f, [inside, outside]);
    f.with_nodes(kinds, NodeTerm::Same(all))
}

pub fn read(f: &mut Flow, this: Cell, property: Property) -> Cell {
    let nodes = f.nodes(this, kind::NODE);
    let name = match property.key {
        Key::Name(name) => f.spelling(name),
        Key::Any => return read_any(f, this, property),
        _ => return controls(f, nodes, kind::NODE),
    };
    if let Some((kinds, axis, filter)) = relatives(&name) {
        return f.with_nodes(kinds, NodeTerm::Select(nodes, axis, filter));
    }
    let same = |f: &mut Flow, kinds, nodes| f.with_nodes(kinds, NodeTerm::Same(nodes));
    match &*name {
        "childNodes" | "firstChild" | "lastChild" => {
            let children = child_nodes(f, nodes);
            same(
                f,
                if &*name == "childNodes" { kind::NODE_LIST } else { kind::NODE | kind::NULL },
                children,
            )
        }
        "nextSibling" | "previousSibling" => {
            let (axis, parents) = (
                if &*name == "nextSibling" { Axis::Next } else { Axis::Previous },
                step(f, nodes, Axis::Parent),
            );
            let siblings = [step(f, nodes, axis), text_in(f, parents)];
            let siblings = joined(f, siblings);
            same(f, kind::NODE | kind::NULL, siblings)
        }
        "ownerDocument" => f.with_nodes(kind::NODE | kind::NULL, NodeTerm::Document),
        "contentDocument" | "contentWindow" => {
            f.effect(Effect::ReachOtherWindow);
            if &*name == "contentWindow" {
                f.of(kind::WINDOW | kind::NULL)
            } else {
                f.with_nodes(kind::NODE | kind::NULL, NodeTerm::Document)
            }
        }
        "shadowRoot" => {
            let templates = tagged(f, nodes, Axis::Children, &["template"]);
            let roots = [nodes, set_of(f, NodeTerm::Content(templates))];
            let roots = joined(f, roots);
            same(f, kind::NODE | kind::NULL, roots)
        }
        "elements" => controls(f, nodes, kind::NODE_LIST),
        "classList" => same(f, kind::CLASS_LIST, nodes),
        "dataset" => same(f, kind::DATASET, nodes),
        "attributes" => same(f, kind::ATTRIBUTES, nodes),
        "style" | "attributeStyleMap" => f.of(kind::STYLE),
        "innerHTML" | "outerHTML" => {
            f.with_text(kind::TEXT, TextTerm::Markup { nodes, outer: &*name == "outerHTML" })
        }
        "tagName" | "nodeName" | "localName" => f.with_text(kind::TEXT, TextTerm::TagName(nodes)),
        "namespaceURI" => one_of(
            f,
            &[
                "http://www.w3.org/1999/xhtml",
                "http://www.w3.org/2000/svg",
                "http://www.w3.org/1998/Math/MathML",
            ],
        ),
        "length" => f.of(kind::NUMBER),
        "constructor" => f.of(kind::FOREIGN),
        _ => match Interface::Node.member(&name) {
            Some(member) if member.has_any(traits::PROPERTY) => read_listed(f, nodes, member),
            Some(_) => Cell::EMPTY,
            None => {
                // What scripts assign is their own, unless the markup has a control by that name.
                let is_own = f.mention(&name) >= Some(Mention::Stored) || &*name == "jquery";
                let named = if is_own { Cell::EMPTY } else { named_elements(f, property.cell) };
                let values = [events::unlisted(f, &name), named];
                if name.ends_with("List") && f.mention(&name) == Some(Mention::Read) {
                    // Browsers have lists of tokens that no standard has, such as `controlsList`.
                    let tokens = foreign::text(f);
                    write_named(f, nodes, &name.to_ascii_lowercase(), tokens, Action::Set);
                }
                f.union(values)
            }
        },
    }
}

fn read_listed(f: &mut Flow, nodes: Nodes, member: &Member) -> Cell {
    let content = |f: &mut Flow, nodes| f.with_text(kind::TEXT, TextTerm::Content(nodes));
    let has_own_model = traits::STRING | traits::TOKENS | traits::ANY;
    let narrowed = if matches!(member.name, "content" | "host") { traits::NODE } else { 0 };
    let is_animated = member.has_any(traits::OBJECT)
        && member.has_any(traits::STRING)
        && f.mention("baseVal").is_none();
    let left_out = has_own_model | narrowed | if is_animated { traits::OBJECT } else { 0 };
    let mut parts =
        vec![foreign::value_of(f, &Member { traits: member.traits & !left_out, ..*member })];
    parts.extend(
        member
            .has_any(traits::TOKENS)
            .then(|| f.with_nodes(kind::TOKEN_LIST, NodeTerm::Same(nodes))),
    );
    parts.extend(member.has_any(traits::ANY).then(|| f.of(kind::FOREIGN)));
    let edits = ["baseVal", "appendItem", "insertItemBefore", "replaceItem"];
    if member.has_any(traits::OBJECT) && edits.iter().any(|it| f.mention(it).is_some()) {
        // Writing to an SVG element's animated value sets its attribute.
        let value = f.outside_text();
        parts.push(f.with_nodes(kind::ATTRIBUTES, NodeTerm::Same(nodes)));
        if member.name != "className" {
            write_named(f, nodes, &attribute_name(member), value, Action::Set);
        }
    }
    if member.has_any(traits::STRING) {
        parts.push(attribute_named(f, nodes, &attribute_name(member)));
    }
    match member.name {
        "textContent" | "innerText" | "outerText" | "text" | "data" | "nodeValue" | "wholeText"
        | "defaultValue" | "label" => parts.push(content(f, nodes)),
        "content" => parts.push(f.with_nodes(kind::NODE, NodeTerm::Content(nodes))),
        "host" => parts.extend([f.with_nodes(kind::NODE, NodeTerm::Same(nodes)), foreign::text(f)]),
        "className" => parts.push(attribute_named(f, nodes, "class")),
        "value" | "returnValue" => {
            let (inside, written) = (step(f, nodes, Axis::Subtree), f.shared(Shared::FieldValues));
            let written = TextTerm::Same(f.text(written));
            let holders = tagged(f, inside, Axis::Same, &["option", "textarea", "output"]);
            parts.extend([
                attribute_named(f, inside, "value"),
                content(f, holders),
                f.with_text(kind::TEXT, written),
            ]);
            parts.extend([f.string("on"), f.with_text(kind::TEXT, TextTerm::Typed(nodes))]);
        }
        "hash" => {
            let url = attribute_named(f, nodes, "href");
            parts.push(f.edited(Method::Hash, url));
        }
        "currentSrc" => parts.extend(["src", "srcset"].map(|it| attribute_named(f, nodes, it))),
        "type" | "method" | "enctype" | "contentEditable" | "loading" | "decoding" | "preload"
        | "kind" | "crossOrigin" | "popover" | "autocomplete" => {
            parts.push(one_of(f, DEFAULTS));
        }
        "title" => {
            let titles =
                set_of(f, NodeTerm::Select(nodes, Axis::Children, Filter::Tags(&["html"])));
            let titles = tagged(f, titles, Axis::Descendants, &["title"]);
            parts.push(content(f, titles));
        }
        "dir" => {
            let root = tagged(f, nodes, Axis::Children, &["html"]);
            parts.push(attribute_named(f, root, "dir"));
        }
        name if URL_PARTS.contains(&name) => {
            let (url, unknown) = (attribute_named(f, nodes, "href"), f.of(kind::NUMBER));
            parts.extend([f.edit(Method::Slice, url, &[unknown]), f.outside_text()]);
        }
        name if member.has_any(traits::STRING)
            && (!member.has_any(traits::WRITABLE)
                || matches!(name, "cookie" | "domain" | "designMode")) =>
        {
            parts.push(foreign::text(f));
        }
        _ => {}
    }
    f.union(parts)
}

/// A key that is not known is taken to be a literal of the script, or the name of a control.
fn read_any(f: &mut Flow, this: Cell, property: Property) -> Cell {
    let nodes = f.only(this, kind::NODE);
    let members: Vec<Cell> =
        f.named_members(Family::Node).into_iter().map(|it| f.load(nodes, it.cell)).collect();
    let (own, remove) = (f.nodes(this, kind::NODE), f.get(nodes, "remove"));
    let others = [
        remove,
        f.get(nodes, "dataset"),
        attribute(f, own, property.cell),
        controls(f, own, kind::NODE),
        f.of(kind::NUMBER | kind::BOOLEAN),
    ];
    f.union(members.into_iter().chain(others))
}

/// Calls back once the receiver may be a `<script>` that a script has made.
fn when_script(f: &mut Flow, this: Cell, callback: impl Fn(&mut Flow) + Copy + 'static) {
    f.when(this, kind::SCRIPT, callback);
    let escaped = f.escaped_kinds();
    f.when(this, kind::UNKNOWN, move |f| f.when(escaped, kind::SCRIPT, callback));
}

/// Runs the values as code, if the receiver is known to be a new `<script>`.
pub fn run_if_script(f: &mut Flow, this: Cell, code: Cell) {
    f.when(this, kind::SCRIPT, move |f| {
        if f.kinds(this) & kind::UNKNOWN == 0 {
            let nodes = f.nodes(code, kind::NODE);
            let inner = f.cell();
            f.when(code, kind::NODE, move |f| {
                let text = f.with_text(kind::TEXT, TextTerm::Content(nodes));
                f.flow(text, inner);
            });
            let code = f.union([code, inner]);
            evaluate(f, code);
        }
    });
}

/// `setAttribute`, with all that some attributes set off.
pub fn set_attribute(f: &mut Flow, this: Cell, names: Cell, values: Cell) {
    let nodes = f.nodes(this, kind::NODE);
    write_attribute(f, nodes, names, values, Action::Set);
    f.each_key(names, move |f, property| match property.key {
        Key::Name(name) => {
            follow_attribute(f, this, &f.spelling(name).to_ascii_lowercase(), values)
        }
        Key::Any if f.kinds(names) & kind::UNKNOWN == 0 => f.each(values, move |f, value| {
            if matches!(value, Value::String(code) if f.spelling(code).contains(['(', '='])) {
                let code = f.constant(value);
                follow_attribute(f, this, "onevent", code);
            }
        }),
        _ => {}
    });
}

fn follow_attribute(f: &mut Flow, this: Cell, name: &str, values: Cell) {
    let nodes = f.nodes(this, kind::NODE);
    match name {
        "src" => when_script(f, this, move |f| _ = f.request(RequestKind::Script, values)),
        "srcdoc" => {
            let (any, made) = (set_of(f, NodeTerm::Document), parsed(f, values, Context::Anywhere));
            let body = tagged(f, any, Axis::Descendants, &["body"]);
            insert(f, body, made);
        }
        "contenteditable" | "designmode" => f.effect(Effect::AllowEditing),
        "style" => f.share(values, Shared::StyleText),
        "href" | "action" | "formaction" => f.each(values, move |f, value| {
            let Value::String(url) = value else { return };
            if let Some(code) = f.spelling(url).strip_prefix("javascript:") {
                let code = f.string(code);
                evaluate(f, code);
            }
        }),
        _ if name.len() > 4 && name.starts_with("on") => {
            let code = f.only(values, kind::STRINGS | kind::DATA);
            let code = [f.string("(function(event){with(this){"), code, f.string("\n}})")];
            let code = f.concat(&code);
            let handler = f.request(RequestKind::Evaluation, code);
            events::listen(f, nodes, Cell::EMPTY, handler, None);
        }
        _ => {}
    }
}

pub fn write(f: &mut Flow, this: Cell, property: Property, value: Cell) {
    let target = f.nodes(this, kind::NODE);
    let name = match property.key {
        Key::Name(name) => f.spelling(name),
        Key::Any => {
            let (handlers, strings) =
                (f.only(value, kind::FUNCTION), f.only(value, !kind::FUNCTION));
            f.when(handlers, !0, move |f| events::listen(f, target, Cell::EMPTY, handlers, None));
            if f.mention("src") > Some(Mention::Read) {
                f.when(property.cell, kind::UNKNOWN, move |f| {
                    follow_attribute(f, this, "src", strings)
                });
            }
            let (name, value) = (f.text(property.cell), f.text(strings));
            return f.effect(Effect::SetProperty { target, name, value });
        }
        _ => return insert_values(f, target, value),
    };
    let (root, number) =
        (|f: &mut Flow| tagged(f, target, Axis::Children, &["html"]), f.of(kind::NUMBER));
    match &*name {
        "className" | "classList" => write_named(f, target, "class", value, Action::Set),
        "innerHTML" => {
            run_if_script(f, this, value);
            set_markup(f, target, value);
        }
        "outerHTML" => {
            let parents = step(f, target, Axis::Parent);
            let made = parsed(f, value, Context::Inside(parents));
            insert(f, parents, made);
            f.effect(Effect::Detach(target));
        }
        "textContent" | "text" | "nodeValue" | "innerText" | "outerText" | "data" => {
            write_text(f, this, &name, value)
        }
        "style" | "attributeStyleMap" => f.share(value, Shared::StyleText),
        "cookie" => foreign::give(f, value, 0),
        "designMode" => f.effect(Effect::AllowEditing),
        "body" | "caption" | "tHead" | "tFoot" => {
            let parents = if &*name == "body" { root(f) } else { target };
            f.effect(Effect::Clear(parents));
            insert_values(f, parents, value);
        }
        "length" => {
            let (selects, option) =
                (tagged(f, target, Axis::Same, &["select"]), element(f, "option"));
            f.effect(Effect::Clear(selects));
            insert(f, selects, option);
        }
        "bgColor" | "fgColor" | "linkColor" | "vlinkColor" | "alinkColor" => {
            let root = root(f);
            let body = tagged(f, root, Axis::Children, &["body"]);
            let attribute = match &*name {
                "fgColor" => "text",
                "bgColor" => "bgcolor",
                other => other.trim_end_matches("Color"),
            };
            [body, target]
                .into_iter()
                .for_each(|it| write_named(f, it, attribute, value, Action::Set));
        }
        name if UNREFLECTED.contains(&name) => {}
        name if URL_PARTS.contains(&name) => {
            let url = f.outside_text();
            write_named(f, target, "href", url, Action::Set);
        }
        name if name.starts_with("on") && name.bytes().all(|it| it.is_ascii_lowercase()) => {
            let handlers = f.only(value, kind::FUNCTION | kind::UNKNOWN);
            events::listen(f, target, Cell::EMPTY, handlers, None);
        }
        name => match Interface::Node.member(name) {
            Some(member) if member.has_any(traits::WRITABLE) => {
                write_reflected(f, this, member, value)
            }
            Some(_) => {}
            None => {
                let plain = f.only(value, kind::PRIMITIVES | kind::VAGUE);
                let (empty, name) = (f.string(""), name.to_ascii_lowercase());
                let values = f.union([plain, empty, number]);
                write_named(f, target, &name, values, Action::Set);
                write_named(f, target, &name, empty, Action::Remove);
            }
        },
    }
}

fn write_text(f: &mut Flow, this: Cell, name: &str, value: Cell) {
    let mut parents = f.nodes(this, kind::NODE);
    run_if_script(f, this, value);
    match name {
        "outerText" => {
            f.effect(Effect::Detach(parents));
            parents = step(f, parents, Axis::Parent);
        }
        "data" | "text" => write_named(f, parents, name, value, Action::Set),
        _ => {}
    }
    if matches!(name, "innerText" | "outerText") {
        let line_break = element(f, "br");
        insert(f, parents, line_break);
    }
    f.effect(Effect::Clear(parents));
    add_text(f, parents, value);
}

fn write_reflected(f: &mut Flow, this: Cell, member: &Member, value: Cell) {
    const SPELLED_OUT: [&str; 5] =
        ["draggable", "spellcheck", "translate", "autocorrect", "writingSuggestions"];
    let (mut target, name) = (f.nodes(this, kind::NODE), attribute_name(member));
    let mut values = Vec::new();
    values.extend(member.has_any(traits::STRING | traits::TOKENS).then_some(value));
    values.extend(member.has_any(traits::NUMBER).then(|| f.of(kind::NUMBER)));
    values.extend(
        member.has_any(traits::BOOLEAN | traits::NODE | traits::LIST).then(|| f.string("")),
    );
    values.extend(
        SPELLED_OUT
            .contains(&member.name)
            .then(|| one_of(f, &["true", "false", "yes", "no", "on", "off"])),
    );
    values.extend((!member.values.is_empty()).then_some(value));
    match member.name {
        "value" | "defaultValue" | "returnValue" => {
            f.share(value, Shared::FieldValues);
            let holders = tagged(f, target, Axis::Same, &["output", "textarea"]);
            f.effect(Effect::Clear(holders));
            add_text(f, holders, value);
        }
        "title" => {
            let root = tagged(f, target, Axis::Children, &["html"]);
            let (head, title) = (tagged(f, root, Axis::Children, &["head"]), element(f, "title"));
            insert(f, head, title);
            let titles = tagged(f, root, Axis::Descendants, &["title"]);
            add_text(f, titles, value);
        }
        "dir" => {
            let root = tagged(f, target, Axis::Children, &["html"]);
            target = joined(f, [target, root]);
        }
        _ => {}
    }
    let (values, name_cell) = (f.union(values), f.string(&name));
    write_attribute(f, target, name_cell, values, Action::Set);
    if member.has_any(traits::BOOLEAN | traits::NODE | traits::LIST) {
        remove_attribute(f, target, name_cell);
    } else {
        f.when(value, kind::NULLISH | kind::VAGUE, move |f| remove_attribute(f, target, name_cell));
    }
    follow_attribute(f, this, &name, value);
    foreign::give(
        f,
        if member.has_any(traits::CALLS_BACK | traits::KEEPS) { value } else { Cell::EMPTY },
        member.traits,
    );
}
