//! The host's objects that have no model. What Web IDL does not rule out, they may do: give any
//! element or outside string, call the functions that they are given, and hand back the rest.

use super::edits::one_of;
use crate::web::idl::{Interface, Member, traits};
use crate::web::script::code::ir::Mention;
use crate::web::script::flow::{Call, Family, Flow, Key, Property, Shared, kind};
use crate::web::script::host::language::function::repeated;
use crate::web::script::host::language::json;
use crate::web::script::solver::Cell;
use crate::web::script::summary::{NodeTerm, Region, TextTerm};

/// The tables that a member of such an object may be in.
const TABLES: [Interface; 2] = [Interface::Other, Interface::Event];

/// A string that the host makes, or was given.
pub fn text(f: &mut Flow) -> Cell {
    f.shared_with(Shared::HostText, |f| {
        let kept = f.shared(Shared::KeptText);
        let kept = TextTerm::Same(f.text(kept));
        let strings = [f.outside_text(), f.with_text(kind::TEXT, kept)];
        f.union(strings)
    })
}

/// Any value that the host may give. An object that it was given comes back as one of its own, which
/// has the same properties.
pub fn anything(f: &mut Flow) -> Cell {
    f.shared_with(Shared::HostValue, |f| {
        let strings = text(f);
        let kinds = kind::FOREIGN | kind::NULLISH | kind::BOOLEAN | kind::NUMBER | kind::NODE;
        let values = [strings, f.with_nodes(kinds, NodeTerm::Any)];
        f.union(values)
    })
}

/// What a member may hold or return.
pub fn value_of(f: &mut Flow, member: &Member) -> Cell {
    const KINDS: [(u16, u32); 9] = [
        (traits::NUMBER, kind::NUMBER),
        (traits::BOOLEAN, kind::BOOLEAN),
        (traits::NODE, kind::NODE),
        (traits::LIST, kind::NODE_LIST),
        (traits::TOKENS, kind::TOKEN_LIST),
        (traits::WINDOW, kind::WINDOW),
        (traits::OBJECT, kind::FOREIGN),
        (traits::PROMISE, kind::PROMISE),
        (!0, kind::NULLISH),
    ];
    let kinds = KINDS.iter().filter(|it| member.has_any(it.0)).fold(0, |kinds, it| kinds | it.1);
    let mut parts = vec![match kinds & kind::VIEWS {
        0 => f.of(kinds),
        _ => f.within(Region::ALWAYS, f.cause(), |f| f.with_nodes(kinds, NodeTerm::Any)),
    }];
    parts.extend(member.has_any(traits::STRING).then(|| text(f)));
    parts.extend((!member.values.is_empty()).then(|| one_of(f, member.values)));
    if member.has_any(traits::ANY) {
        // Such a value is a script's own, or a copy of one that may come from outside.
        let strings = text(f);
        parts.extend([json::data(f, strings), f.shared(Shared::KeptValues), f.of(kind::FOREIGN)]);
    }
    if let [only] = parts[..] { only } else { f.union(parts) }
}

pub fn members(name: &str) -> impl Iterator<Item = &'static Member> {
    // The methods of `Intl` are in no IDL, and some have the names of members that are.
    let is_of_intl = matches!(name, "format" | "select" | "compare" | "segment");
    TABLES.into_iter().filter(move |_| !is_of_intl).filter_map(move |table| table.member(name))
}

/// The methods of dates, which are in no IDL.
fn date_method(name: &str) -> Option<u32> {
    let part = name.strip_prefix("get").or_else(|| name.strip_prefix("set"));
    let part = part.map(|it| it.trim_start_matches("UTC"));
    match (name, part) {
        ("now" | "UTC" | "valueOf", _)
        | (
            _,
            Some(
                "Time" | "FullYear" | "Year" | "Month" | "Date" | "Day" | "Hours" | "Minutes"
                | "Seconds" | "Milliseconds" | "TimezoneOffset",
            ),
        ) => Some(kind::NUMBER),
        (
            "toString" | "toISOString" | "toDateString" | "toTimeString" | "toUTCString"
            | "toLocaleDateString" | "toLocaleTimeString" | "toLocaleString",
            _,
        ) => Some(kind::TEXT),
        _ => None,
    }
}

pub fn is_method(name: &str) -> bool {
    date_method(name).is_some() || members(name).any(|it| it.has_any(traits::METHOD))
}

pub fn read(f: &mut Flow, property: Property) -> Cell {
    let Key::Name(name) = property.key else { return anything(f) };
    let name = f.spelling(name);
    match &*name {
        "length" | "size" => return f.of(kind::NUMBER | kind::UNDEFINED),
        "prototype" | "constructor" => return f.of(kind::FOREIGN),
        // Errors are in no IDL, and hold what was thrown.
        "errors" => {
            let reasons = f.caught();
            return f.array_of(reasons);
        }
        _ if date_method(&name).is_some() || matches!(&*name, "call" | "apply" | "bind") => {
            return Cell::EMPTY;
        }
        // By a name that scripts define, the host has only what they gave it under that name.
        _ if members(&name).next().is_none() && f.mention(&name) > Some(Mention::Read) => {
            let stored = text(f);
            return f.or(stored, kind::FOREIGN | kind::NULLISH | kind::BOOLEAN | kind::NUMBER);
        }
        _ if members(&name).next().is_none() => return anything(f),
        _ => {}
    }
    let values: Vec<Cell> = members(&name)
        .filter(|it| it.has_any(traits::PROPERTY))
        .map(|it| value_of(f, it))
        .collect();
    // The records that the host makes have properties of any name.
    let stored = text(f);
    f.union(values.into_iter().chain([stored]))
}

pub fn write(f: &mut Flow, property: Property, value: Cell) {
    // jQuery's tables of hooks are such objects too, and their keys mean nothing to the IDL.
    let is_hook = f.mention("jQuery").max(f.mention("$")).is_some();
    let traits = match property.key {
        Key::Name(name) => {
            members(&f.spelling(name)).map(|it| it.traits).reduce(|left, right| left | right)
        }
        _ => None,
    };
    give(
        f,
        value,
        traits.map_or(traits::CALLS_BACK, |it| it & (traits::CALLS_BACK | traits::KEEPS))
            | if is_hook { traits::CALLS_BACK } else { 0 },
    );
}

/// Calls a member by what the tables say of it, or a function of which nothing is known.
pub fn call(f: &mut Flow, c: &Call, tables: &[Interface]) -> Cell {
    let given = f.any_argument(&c.arguments, 0);
    let methods = tables.iter().filter_map(|table| table.member(&c.name));
    let methods: Vec<&Member> = methods.filter(|it| it.has_any(traits::METHOD)).collect();
    if methods.is_empty() {
        let nodes = f.union([given, c.this]);
        let nodes = f.only(nodes, kind::NODE | kind::NODE_LIST | kind::JQUERY);
        f.share(nodes, Shared::HandedOver);
        let receivers = f.only(c.this, kind::OBJECT);
        f.share(receivers, Shared::KeptValues);
        give(f, given, traits::CALLS_BACK | traits::KEEPS);
        if c.is_construct {
            return f.of(kind::FOREIGN);
        }
        let result = [anything(f), f.only(given, kind::OBJECT)];
        let result = f.union(result);
        return f.or(result, kind::PROMISE);
    }
    give(f, given, methods.iter().fold(0, |traits, it| traits | it.traits));
    let results: Vec<Cell> = methods.into_iter().map(|it| value_of(f, it)).collect();
    f.union(results)
}

pub fn call_method(f: &mut Flow, c: &Call) -> Cell {
    let of_date = match date_method(&c.name) {
        Some(kind::TEXT) => text(f),
        Some(kinds) => f.of(kinds),
        None => Cell::EMPTY,
    };
    let is_listed = members(&c.name).any(|it| it.has_any(traits::METHOD));
    let listed = if is_listed { call(f, c, &TABLES) } else { Cell::EMPTY };
    f.union([of_date, listed])
}

/// `new` of an interface or a built-in class that has no model.
pub fn construct(f: &mut Flow, c: &Call) -> Cell {
    let given = f.any_argument(&c.arguments, 0);
    // The message of an error is seldom a name, and is outside data when it is read.
    let given = if c.name.ends_with("Error") { f.only(given, kind::OBJECT) } else { given };
    give(f, given, traits::CALLS_BACK | traits::KEEPS);
    let is_date = &*c.name == "Date" && !c.is_construct;
    if is_date { text(f) } else { f.of(kind::FOREIGN) }
}

/// Hands values to the host, which does with them what the traits allow.
pub fn give(f: &mut Flow, values: Cell, uses: u16) {
    let strings = f.only(values, kind::STRINGS | kind::VAGUE);
    f.share(strings, Shared::KeptText);
    if uses & (traits::CALLS_BACK | traits::KEEPS) == 0 {
        return;
    }
    f.when(values, !(kind::PRIMITIVES | kind::FOREIGN), move |f| {
        let objects = f.only(values, kind::OBJECT);
        let members = f.property_values(objects);
        let all = f.union([values, members]);
        if uses & traits::KEEPS != 0 {
            let kept = [
                f.only(values, !(kind::PRIMITIVES | kind::FUNCTION)),
                f.only(members, !(kind::PRIMITIVES | kind::FUNCTION)),
            ];
            kept.into_iter().for_each(|it| f.share(it, Shared::KeptValues));
            let holder = f.prototype(Family::Foreign);
            f.each_property(objects, false, move |f, property, values| {
                if matches!(property.key, Key::Name(_)) {
                    f.store_property(holder, property, values)
                }
            });
            let strings = f.only(members, kind::STRINGS | kind::VAGUE);
            f.share(strings, Shared::KeptText);
        }
        if uses & traits::CALLS_BACK != 0 {
            let functions = f.only(all, kind::FUNCTION | kind::UNKNOWN);
            f.when(functions, !0, move |f| call_back(f, functions, objects));
        }
    });
}

/// Calls the functions with anything, and gives the host what they return.
fn call_back(f: &mut Flow, functions: Cell, objects: Cell) {
    let (given, functions) = (anything(f), f.union([functions]));
    let (this, arguments) = (f.union([given, objects]), repeated(f, given));
    let returned = f.call(functions, this, arguments);
    let further = f.only(returned, kind::FUNCTION);
    f.flow(further, functions);
    let returned = f.awaited(returned);
    let kept =
        f.only(returned, !(kind::PRIMITIVES | kind::FUNCTION | kind::UNKNOWN | kind::FOREIGN));
    f.share(kept, Shared::KeptValues);
    give(f, returned, 0);
}
