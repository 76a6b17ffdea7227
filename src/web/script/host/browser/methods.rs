//! The methods of nodes.

use super::edits::*;
use super::properties::{run_if_script, set_attribute};
use super::{events, foreign};
use crate::web::dom::Action;
use crate::web::html::Namespace;
use crate::web::idl::{Interface, traits};
use crate::web::script::flow::{Call, Flow, Model, Shared, Value, kind};
use crate::web::script::host::language::string::repetitions;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{Axis, Context, Effect, Filter, NodeTerm, Nodes, Text, TextTerm};

const ONE: u32 = kind::NODE | kind::NULL;

pub fn method(name: &str) -> Option<Model> {
    let listed = || Interface::Node.member(name).is_some_and(|it| it.has_any(traits::METHOD));
    let by_table: Model = |f, c| foreign::call(f, c, &[Interface::Node]);
    finding(name)
        .or_else(|| making(name))
        .or_else(|| moving(name))
        .or_else(|| attributes(name))
        .or_else(|| listed().then_some(by_table))
}

fn this(f: &mut Flow, c: &Call) -> Nodes {
    f.nodes(c.this, kind::NODE)
}

/// The last argument, which in the `…NS` methods is the name.
fn search(f: &mut Flow, c: &Call, kinds: u32, axis: Axis, filter: fn(Text) -> Filter) -> Cell {
    let (nodes, given) = (this(f, c), f.arg(c, usize::from(c.name.ends_with("NS"))));
    let filter = filter(f.text(given));
    let found = f.with_nodes(kinds, NodeTerm::Select(nodes, axis, filter));
    if c.name.starts_with("query") {
        f.note_query(given);
    }
    found
}

fn finding(name: &str) -> Option<Model> {
    Some(match name {
        "querySelector" => |f, c| search(f, c, ONE, Axis::Descendants, Filter::Selector),
        "querySelectorAll" => {
            |f, c| search(f, c, kind::NODE_LIST, Axis::Descendants, Filter::Selector)
        }
        "closest" => |f, c| search(f, c, ONE, Axis::Closest, Filter::Selector),
        "matches" | "webkitMatchesSelector" | "msMatchesSelector" => {
            |f, c| search(f, c, kind::PRESENCE, Axis::Same, Filter::Selector)
        }
        "getElementsByClassName" => {
            |f, c| search(f, c, kind::NODE_LIST, Axis::Descendants, Filter::Classes)
        }
        "getElementsByTagName" | "getElementsByTagNameNS" => {
            |f, c| search(f, c, kind::NODE_LIST, Axis::Descendants, Filter::Tag)
        }
        "getElementsByName" => {
            |f, c| search(f, c, kind::NODE_LIST, Axis::Descendants, Filter::Named)
        }
        "getElementById" => |f, c| {
            // A handler attribute has the document in its scope.
            let (roots, id) = ([this(f, c), set_of(f, NodeTerm::Document)], f.arg(c, 0));
            let term =
                NodeTerm::Select(joined(f, roots), Axis::Descendants, Filter::Id(f.text(id)));
            f.with_nodes(ONE, term)
        },
        "getRootNode" => |f, c| {
            let nodes = this(f, c);
            f.with_nodes(kind::NODE, NodeTerm::Select(nodes, Axis::Closest, Filter::None))
        },
        "getHTML" => |f, c| {
            let nodes = this(f, c);
            f.with_text(kind::TEXT, TextTerm::Markup { nodes, outer: false })
        },
        "addEventListener" | "attachEvent" => events::add_listener,
        "dispatchEvent" => events::dispatch,
        "createEvent" => |f, _| f.with_nodes(kind::EVENT, NodeTerm::Any),
        "removeEventListener" => |f, _| f.of(kind::UNDEFINED),
        "close" | "requestClose" => |f, c| {
            let value = f.arg(c, 0);
            f.share(value, Shared::FieldValues);
            f.of(kind::UNDEFINED)
        },
        "computedStyleMap" => |f, _| f.of(kind::STYLE),
        _ => return None,
    })
}

fn making(name: &str) -> Option<Model> {
    Some(match name {
        "createElement" | "createElementNS" => create_element,
        "createTextNode"
        | "createComment"
        | "createCDATASection"
        | "createProcessingInstruction" => create_text,
        "createDocumentFragment" => |f, _| f.with_nodes(kind::NODE, NodeTerm::Fragment),
        "cloneNode" | "importNode" => |f, c| {
            let originals = if &*c.name == "cloneNode" { c.this } else { f.arg(c, 0) };
            let nodes = f.nodes(originals, kind::NODE);
            let copies = f.with_nodes(kind::NODE, NodeTerm::Clones(nodes));
            // A copy that is not deep has no children.
            let deep = f.arg(c, usize::from(&*c.name == "importNode"));
            f.when(deep, !kind::TRUE, move |f| {
                let copies = f.nodes(copies, kind::NODE);
                f.effect(Effect::Clear(copies));
            });
            copies
        },
        "splitText" => |f, c| f.only(c.this, kind::NODE | kind::UNKNOWN),
        // A shadow tree is taken to be inside its host.
        "attachShadow" => |f, c| view(f, c.this, kind::NODE, kind::NODE),
        "insertRow" | "insertCell" | "createTHead" | "createTBody" | "createTFoot"
        | "createCaption" => add_table_part,
        "write" | "writeln" => write_document,
        "execCommand" => |f, c| {
            let (markup, any) = (f.arg(c, 2), set_of(f, NodeTerm::Any));
            let selector =
                f.string(if f.mention("designMode").is_some() { "*" } else { "[contenteditable]" });
            let filter = Filter::Selector(f.text(selector));
            let editable = set_of(f, NodeTerm::Select(any, Axis::Same, filter));
            let (parents, made) =
                (step(f, editable, Axis::Subtree), parsed(f, markup, Context::Anywhere));
            insert(f, parents, made);
            f.of(kind::BOOLEAN)
        },
        _ => return None,
    })
}

fn create_element(f: &mut Flow, c: &Call) -> Cell {
    let is_foreign = c.name.ends_with("NS");
    let tags = f.arg(c, usize::from(is_foreign));
    let (text, result) = (f.text(tags), f.cell());
    let make = move |f: &mut Flow, namespace| {
        let made = f.with_nodes(kind::NODE, NodeTerm::Element(text, namespace));
        f.flow(made, result);
    };
    if is_foreign {
        let namespaces = f.arg(c, 0);
        f.watch(namespaces, move |f, news| {
            let is_svg = |it: &Value| matches!(*it, Value::String(name) if f.spelling(name).ends_with("svg"));
            let is_only_svg = news.kinds & !kind::STRING == 0 && news.values.iter().all(is_svg);
            make(f, Namespace::Svg);
            if !is_only_svg {
                make(f, Namespace::Html);
            }
        });
    } else {
        make(f, Namespace::Html);
    }
    f.watch(tags, move |f, news| {
        let is_script = |it: &Value| matches!(*it, Value::String(name) if f.spelling(name).eq_ignore_ascii_case("script"));
        if news.kinds & kind::UNKNOWN != 0 && f.mention("script").is_some() || news.values.iter().any(is_script) {
            f.raise(result, kind::SCRIPT);
        }
    });
    result
}

pub fn create_text(f: &mut Flow, c: &Call) -> Cell {
    let content = f.arg(c, 0);
    let term = NodeTerm::TextNode(None, f.text(content));
    f.with_nodes(kind::NODE, term)
}

fn add_table_part(f: &mut Flow, c: &Call) -> Cell {
    let tag: &'static [&'static str] = match &*c.name {
        "insertRow" => &["tr"],
        "insertCell" => &["td"],
        "createTHead" => &["thead"],
        "createTBody" => &["tbody"],
        "createTFoot" => &["tfoot"],
        _ => &["caption"],
    };
    let (mut parents, mut made) = (this(f, c), element(f, tag[0]));
    if tag[0] == "tr" {
        let (tables, implied) = (tagged(f, parents, Axis::Same, &["table"]), element(f, "tbody"));
        insert(f, tables, implied);
        let sections = tagged(f, parents, Axis::Children, &["tbody", "thead", "tfoot"]);
        parents = joined(f, [parents, sections]);
    }
    insert(f, parents, made);
    // `createTHead` and its like give the one that is there, if any.
    if c.name.starts_with("create") {
        made = tagged(f, parents, Axis::Children, tag);
    }
    f.with_nodes(kind::NODE, NodeTerm::Same(made))
}

/// What is written goes where a script stands, and a tag that it leaves open holds what follows.
fn write_document(f: &mut Flow, c: &Call) -> Cell {
    let pieces = f.any_argument(&c.arguments, 0);
    let markup = match c.arguments.spread {
        None => f.concat(&c.arguments.fixed),
        Some(_) => repetitions(f, pieces),
    };
    let (documents, text) = (this(f, c), f.text(markup));
    f.effect(Effect::WriteDocument(documents, text));
    f.of(kind::UNDEFINED)
}

fn moving(name: &str) -> Option<Model> {
    Some(match name {
        "appendChild" | "insertBefore" | "moveBefore" | "replaceChild" | "add" => |f, c| {
            let (mut parents, [node, other]) = (this(f, c), f.args(c));
            match &*c.name {
                "add" => parents = tagged(f, parents, Axis::Subtree, &["select", "optgroup"]),
                "replaceChild" => _ = detach(f, other),
                "appendChild" => run_if_script(f, c.this, node),
                _ => {}
            }
            let children = f.nodes(node, kind::NODE);
            insert(f, parents, children);
            if &*c.name == "replaceChild" { other } else { node }
        },
        "append" | "prepend" | "replaceChildren" | "before" | "after" | "replaceWith" => |f, c| {
            let (nodes, given) = (this(f, c), f.any_argument(&c.arguments, 0));
            let is_beside = matches!(&*c.name, "before" | "after" | "replaceWith");
            let parents = if is_beside { step(f, nodes, Axis::Parent) } else { nodes };
            match &*c.name {
                "replaceChildren" => f.effect(Effect::Clear(nodes)),
                "replaceWith" => f.effect(Effect::Detach(nodes)),
                "append" => run_if_script(f, c.this, given),
                _ => {}
            }
            insert_values(f, parents, given);
            f.of(kind::UNDEFINED)
        },
        "insertAdjacentElement" | "insertAdjacentHTML" | "insertAdjacentText" => insert_adjacent,
        "setHTML" | "setHTMLUnsafe" => |f, c| {
            let (nodes, markup) = (this(f, c), f.arg(c, 0));
            set_markup(f, nodes, markup);
            f.of(kind::UNDEFINED)
        },
        "removeChild" | "adoptNode" => |f, c| {
            let node = f.arg(c, 0);
            detach(f, node)
        },
        "remove" => |f, c| {
            let nodes = this(f, c);
            let selects = tagged(f, nodes, Axis::Same, &["select"]);
            let options = tagged(f, selects, Axis::Descendants, &["option"]);
            [nodes, options].into_iter().for_each(|it| f.effect(Effect::Detach(it)));
            f.of(kind::UNDEFINED)
        },
        "deleteRow" | "deleteCell" | "deleteCaption" | "deleteTHead" | "deleteTFoot" => |f, c| {
            let nodes = this(f, c);
            let parts = tagged(
                f,
                nodes,
                Axis::Descendants,
                &["tr", "td", "th", "caption", "thead", "tfoot"],
            );
            f.effect(Effect::Detach(parts));
            f.of(kind::UNDEFINED)
        },
        "appendData" | "insertData" | "replaceData" | "deleteData" | "normalize" => |f, c| {
            let (nodes, given) = (this(f, c), f.any_argument(&c.arguments, 0));
            let texts = if &*c.name == "normalize" { text_in(f, nodes) } else { nodes };
            f.effect(Effect::Clear(texts));
            add_text(f, texts, given);
            f.of(kind::UNDEFINED)
        },
        _ => return None,
    })
}

fn detach(f: &mut Flow, node: Cell) -> Cell {
    let nodes = f.nodes(node, kind::NODE);
    f.effect(Effect::Detach(nodes));
    node
}

fn insert_adjacent(f: &mut Flow, c: &Call) -> Cell {
    let (nodes, [position, content], parents) = (this(f, c), f.args(c), f.cell());
    f.watch(position, move |f, news| {
        for (axis, words) in [(Axis::Same, ["afterbegin", "beforeend"]), (Axis::Parent, ["beforebegin", "afterend"])] {
            let is_named = |it: &Value| matches!(*it, Value::String(name) if words.contains(&&*f.spelling(name).to_ascii_lowercase()));
            if news.starts(kind::TEXT | kind::VAGUE) || news.values.iter().any(is_named) {
                let found = f.with_nodes(kind::NODE, NodeTerm::Select(nodes, axis, Filter::None));
                f.flow(found, parents);
            }
        }
    });
    let parents = f.nodes(parents, kind::NODE);
    if c.name.ends_with("HTML") {
        let made = parsed(f, content, Context::Inside(parents));
        insert(f, parents, made);
    } else {
        insert_values(f, parents, content);
    }
    f.or(content, kind::NULLISH)
}

fn attributes(name: &str) -> Option<Model> {
    fn given<const N: usize>(f: &mut Flow, c: &Call) -> [Cell; N] {
        std::array::from_fn(|position| f.arg(c, position + usize::from(c.name.ends_with("NS"))))
    }
    Some(match name {
        "getAttribute" | "getAttributeNS" => |f, c| {
            let (nodes, [name]) = (this(f, c), given(f, c));
            let value = attribute(f, nodes, name);
            f.or(value, kind::NULL)
        },
        "setAttribute" | "setAttributeNS" => |f, c| {
            let [name, value] = given(f, c);
            set_attribute(f, c.this, name, value);
            f.of(kind::UNDEFINED)
        },
        "toggleAttribute" | "removeAttribute" | "removeAttributeNS" => |f, c| {
            let (nodes, [name], empty) = (this(f, c), given(f, c), f.string(""));
            if &*c.name == "toggleAttribute" {
                set_attribute(f, c.this, name, empty);
            }
            write_attribute(f, nodes, name, empty, Action::Remove);
            f.of(kind::BOOLEAN | kind::UNDEFINED)
        },
        "setOrientToAuto" | "setOrientToAngle" => |f, c| {
            let (nodes, value) = (this(f, c), f.outside_text());
            write_named(f, nodes, "orient", value, Action::Set);
            f.of(kind::UNDEFINED)
        },
        "getAttributeNames" => |f, c| {
            let term = TextTerm::AttributeNames(this(f, c));
            let names = f.with_text(kind::TEXT, term);
            f.array_of(names)
        },
        "getAttributeNode" | "getAttributeNodeNS" => {
            |f, c| view(f, c.this, kind::NODE, kind::ATTRIBUTES | kind::NULL)
        }
        "createAttribute" | "createAttributeNS" => |f, c| {
            let ([name], empty) = (given(f, c), f.string(""));
            f.record(&[("name", name), ("value", empty)])
        },
        "setAttributeNode" | "setAttributeNodeNS" | "removeAttributeNode" => |f, c| {
            let node = f.arg(c, 0);
            set_attribute_node(f, c.this, node);
            f.or(node, kind::NULL)
        },
        _ => return None,
    })
}

/// Sets or removes the attribute, which may also have left another element.
pub fn set_attribute_node(f: &mut Flow, this: Cell, node: Cell) {
    let (nodes, name) = (f.nodes(this, kind::NODE), f.get(node, "name"));
    let values = ["value", "nodeValue", "textContent"].map(|it| f.get(node, it));
    let values = f.union(values);
    let [name, values] = [name, values].map(|it| f.only(it, !kind::UNDEFINED));
    set_attribute(f, this, name, values);
    remove_attribute(f, nodes, name);
}
