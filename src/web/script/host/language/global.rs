//! The global functions, constructors and namespaces of the language, and their members.

use super::{array, collection, function, json, object, promise, string};
use crate::web::script::flow::{Family, Flow, Model, Shared, kind};
use crate::web::script::solver::Cell;
use crate::web::text::Method;

const NUMBER: Model = |f, _| f.of(kind::NUMBER);
const BOOLEAN: Model = |f, _| f.of(kind::BOOLEAN);

/// The globals whose instances are left to the host's rule for objects without a model.
pub const OPAQUE: &[&str] = &[
    "AggregateError",
    "ArrayBuffer",
    "AsyncDisposableStack",
    "Atomics",
    "BigInt64Array",
    "BigUint64Array",
    "DataView",
    "Date",
    "DisposableStack",
    "Error",
    "EvalError",
    "FinalizationRegistry",
    "Float16Array",
    "Float32Array",
    "Float64Array",
    "Int16Array",
    "Int32Array",
    "Int8Array",
    "Intl",
    "RangeError",
    "ReferenceError",
    "SharedArrayBuffer",
    "SuppressedError",
    "SyntaxError",
    "Temporal",
    "TypeError",
    "URIError",
    "Uint16Array",
    "Uint32Array",
    "Uint8Array",
    "Uint8ClampedArray",
];

/// A global's own name, what calling it does, and the family of its instances.
fn definition(name: &str) -> Option<(&'static str, Model, Option<Family>)> {
    const TABLE: &[(&str, Model, Option<Family>)] = &[
        (
            "Object",
            |f, c| {
                let (given, made) = (f.arg(c, 0), f.cell());
                f.when(given, kind::NULLISH, move |f| {
                    let object = f.object(Family::Object);
                    f.flow(object, made);
                });
                f.union([given, made])
            },
            Some(Family::Object),
        ),
        ("Array", array::construct, Some(Family::Array)),
        ("Iterator", |f, _| f.of(kind::UNDEFINED), Some(Family::Array)),
        ("Function", function::construct, Some(Family::Function)),
        (
            "String",
            |f, c| {
                let given = f.any_argument(&c.arguments, 0);
                let given = if c.arguments.fixed.is_empty() {
                    f.or(given, kind::UNDEFINED)
                } else {
                    f.arg(c, 0)
                };
                let string = f.concat(&[given]);
                f.or(string, if c.is_construct { kind::FOREIGN } else { 0 })
            },
            Some(Family::String),
        ),
        (
            "Number",
            |f, c| f.of(kind::NUMBER | if c.is_construct { kind::FOREIGN } else { 0 }),
            Some(Family::Number),
        ),
        (
            "Boolean",
            |f, c| f.of(kind::BOOLEAN | if c.is_construct { kind::FOREIGN } else { 0 }),
            Some(Family::Number),
        ),
        ("BigInt", NUMBER, Some(Family::Number)),
        ("Symbol", |f, _| f.symbol(&format!("{:?}", f.cause())), Some(Family::Number)),
        (
            "RegExp",
            |f, c| {
                let [source, flags] = f.args(c);
                let sources = [f.only(source, !kind::PATTERN), f.pattern_sources(source)];
                let sources = f.union(sources);
                let patterns = [f.pattern(sources, flags), f.only(source, kind::PATTERN)];
                f.union(patterns)
            },
            Some(Family::Pattern),
        ),
        ("Map", collection::construct_map, Some(Family::Map)),
        ("WeakMap", collection::construct_map, Some(Family::Map)),
        ("Set", collection::construct_set, Some(Family::Set)),
        ("WeakSet", collection::construct_set, Some(Family::Set)),
        ("WeakRef", collection::construct_set, Some(Family::Set)),
        ("Promise", promise::construct, Some(Family::Promise)),
        ("Proxy", object::proxy, None),
        ("Reflect", NUMBER, None),
        ("JSON", NUMBER, None),
        ("Math", NUMBER, None),
        ("parseInt", NUMBER, None),
        ("parseFloat", NUMBER, None),
        ("isNaN", BOOLEAN, None),
        ("isFinite", BOOLEAN, None),
        (
            "eval",
            |f, c| {
                let code = f.arg(c, 0);
                function::evaluate(f, code)
            },
            None,
        ),
        ("structuredClone", |f, c| f.arg(c, 0), None),
    ];
    const RECODE: Model = |f, c| {
        let text = f.arg(c, 0);
        f.edited(if &*c.name == "atob" { Method::Atob } else { Method::Recode }, text)
    };
    const CODECS: [&str; 7] = [
        "encodeURI",
        "encodeURIComponent",
        "decodeURI",
        "decodeURIComponent",
        "escape",
        "unescape",
        "atob",
    ];
    let codec = || CODECS.into_iter().find(|&it| it == name).map(|it| (it, RECODE, None));
    TABLE.iter().find(|it| it.0 == name).copied().or_else(codec)
}

pub fn is_global(name: &str) -> bool {
    definition(name).is_some()
}

pub fn global(f: &mut Flow, name: &str) -> Option<Cell> {
    let (name, model, _) = definition(name)?;
    let function = f.native(name, Some(Family::Static(name)), model);
    // These three are objects, which a test of their type can tell.
    Some(if matches!(name, "Reflect" | "JSON" | "Math") {
        f.or(function, kind::NULL)
    } else {
        function
    })
}

pub fn method(family: Family, name: &str) -> Option<Model> {
    match family {
        Family::Object => object::method(name),
        Family::Function => function::method(name),
        Family::Array => array::method(name),
        Family::String => string::method(name),
        Family::Number => string::number_method(name),
        Family::Pattern => string::pattern_method(name),
        Family::Map => collection::map_method(name),
        Family::Set => collection::set_method(name),
        Family::Promise => promise::method(name),
        Family::Static("Object") => object::static_method(name),
        Family::Static("Reflect") => object::reflect_method(name),
        Family::Static("Array") => array::static_method(name),
        Family::Static("Iterator") if name == "from" => array::static_method(name),
        Family::Static("String") => string::static_method(name),
        Family::Static("Promise") => promise::static_method(name),
        Family::Static("JSON") => json::method(name),
        Family::Static("Map") if name == "groupBy" => {
            Some(|f, c| collection::group_by(f, c, Family::Map))
        }
        Family::Static("Proxy") if name == "revocable" => Some(object::proxy),
        Family::Static("Symbol") if name == "for" => Some(|f, c| {
            let (keys, result) = (f.arg(c, 0), f.cell());
            f.share(keys, Shared::SymbolKeys);
            f.each_key(keys, move |f, property| {
                let symbol = f.symbol(&format!("for {:?}", property.key));
                f.flow(symbol, result);
            });
            result
        }),
        Family::Static("Symbol") if name == "keyFor" => Some(|f, _| {
            let keys = f.shared(Shared::SymbolKeys);
            f.or(keys, kind::UNDEFINED)
        }),
        Family::Static("RegExp") if name == "escape" => Some(|f, _| f.outside_text()),
        Family::Static("Math" | "Number" | "BigInt") if is_function_name(name) => {
            Some(if name.starts_with("is") { BOOLEAN } else { NUMBER })
        }
        _ => None,
    }
}

fn is_function_name(name: &str) -> bool {
    name.starts_with(|it: char| it.is_ascii_lowercase())
        && !matches!(
            name,
            "prototype" | "name" | "constructor" | "call" | "apply" | "bind" | "toString"
        )
}

/// A member that is no method.
pub fn constant(f: &mut Flow, family: Family, name: &str) -> Option<Cell> {
    Some(match (family, name) {
        (Family::Static(own), "prototype") => f.prototype(definition(own)?.2?),
        (Family::Static(own), "name") => f.string(own),
        (Family::Static("Symbol"), _) if is_function_name(name) => f.symbol(name),
        (Family::Static("Math" | "Number"), _) if name.starts_with(char::is_uppercase) => {
            f.of(kind::NUMBER)
        }
        (Family::Static("RegExp"), _)
            if name.starts_with('$') || name.ends_with("Context") || name.starts_with("last") =>
        {
            string::last_match(f)
        }
        (Family::Array | Family::Function, "length") | (Family::Map | Family::Set, "size") => {
            f.of(kind::NUMBER)
        }
        (Family::Function, "name") => f.outside_text(),
        (_, "constructor") => {
            let window = f.of(kind::WINDOW);
            let name = match family {
                Family::Pattern => "RegExp".into(),
                Family::Static(_) => "Function".into(),
                _ if family.is_standard() => format!("{family:?}"),
                _ => return None,
            };
            f.get(window, &name)
        }
        _ => return None,
    })
}
