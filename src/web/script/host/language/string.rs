//! Strings, numbers and regular expressions.

use super::function::repeated;
use crate::web::script::code::ir::Test;
use crate::web::script::flow::{Call, Family, Flow, Key, Model, Property, Shared, Value, kind};
use crate::web::script::solver::Cell;
use crate::web::script::summary::TextTerm;
use crate::web::text::Method;

/// The receiver, without the values that only share its cell.
fn subject(f: &mut Flow, c: &Call) -> Cell {
    f.only(c.this, kind::STRINGS | kind::VAGUE)
}

fn edit(f: &mut Flow, c: &Call, method: Method) -> Cell {
    let (subject, arguments) = (subject(f, c), f.args::<2>(c));
    f.edit(method, subject, &arguments)
}

pub fn method(name: &str) -> Option<Model> {
    Some(match name {
        "toLowerCase" | "toLocaleLowerCase" => |f, c| edit(f, c, Method::Lower),
        "toUpperCase" | "toLocaleUpperCase" => |f, c| edit(f, c, Method::Upper),
        "trim" | "trimStart" | "trimEnd" | "trimLeft" | "trimRight" => {
            |f, c| edit(f, c, Method::Trim)
        }
        "slice" => |f, c| edit(f, c, Method::Slice),
        "substring" => |f, c| edit(f, c, Method::Substring),
        "substr" => |f, c| edit(f, c, Method::Substr),
        "charAt" | "at" => |f, c| {
            let character = edit(f, c, Method::CharAt);
            f.or(character, if &*c.name == "at" { kind::UNDEFINED } else { 0 })
        },
        "split" => |f, c| edit(f, c, Method::Split),
        "normalize" => |f, c| {
            // Accents come apart from their letters, which may then stand alone.
            let (subject, other) = (subject(f, c), f.outside_text());
            let empty = f.string("");
            let changed = f.edit(Method::ReplaceByCall, subject, &[other, empty]);
            f.union([changed, other])
        },
        "toString" | "valueOf" | "toWellFormed" => subject,
        "concat" => |f, c| {
            let mut parts = vec![subject(f, c)];
            parts.extend(&c.arguments.fixed);
            parts.extend(
                c.arguments.spread.map(|list| f.items(list)).map(|items| repetitions(f, items)),
            );
            f.concat(&parts)
        },
        "repeat" => |f, c| {
            let subject = subject(f, c);
            repetitions(f, subject)
        },
        "padStart" | "padEnd" => |f, c| {
            let (subject, given, space) = (subject(f, c), f.arg(c, 1), f.string(" "));
            let given = f.filter(given, Test::Defined);
            let filler = if c.arguments.fixed.len() > 1 { given } else { f.union([given, space]) };
            let filler = characters(f, filler);
            let padding = repetitions(f, filler);
            f.concat(&if &*c.name == "padEnd" { [subject, padding] } else { [padding, subject] })
        },
        "replace" | "replaceAll" => replace,
        "match" | "matchAll" => |f, c| {
            let (subject, pattern) = (subject(f, c), f.arg(c, 0));
            let found = found(f, subject, pattern);
            if &*c.name == "match" { f.or(found, kind::NULL) } else { f.array_of(found) }
        },
        "@@iterator" => |f, c| {
            let characters = characters(f, c.this);
            f.array_of(characters)
        },
        "indexOf" | "lastIndexOf" | "search" | "charCodeAt" | "codePointAt" | "localeCompare" => {
            |f, _| f.of(kind::NUMBER)
        }
        "includes" | "startsWith" | "endsWith" | "isWellFormed" => |f, _| f.of(kind::BOOLEAN),
        "anchor" | "big" | "blink" | "bold" | "fixed" | "fontcolor" | "fontsize" | "italics"
        | "link" | "small" | "strike" | "sub" | "sup" => wrap_in_tag,
        _ => return None,
    })
}

fn wrap_in_tag(f: &mut Flow, c: &Call) -> Cell {
    let (tag, attribute) = match &*c.name {
        "anchor" => ("a", "name"),
        "link" => ("a", "href"),
        "fontcolor" => ("font", "color"),
        "fontsize" => ("font", "size"),
        "bold" => ("b", ""),
        "italics" => ("i", ""),
        "fixed" => ("tt", ""),
        other => (other, ""),
    };
    let mut parts = vec![f.string(&format!("<{tag}"))];
    if !attribute.is_empty() {
        parts.extend([f.string(&format!(" {attribute}=\"")), f.arg(c, 0), f.string("\"")]);
    }
    parts.extend([f.string(">"), subject(f, c), f.string(&format!("</{tag}>"))]);
    f.concat(&parts)
}

pub fn read(f: &mut Flow, this: Cell, property: Property) -> Cell {
    match property.key {
        Key::Name(name) if &*f.spelling(name) == "length" => f.of(kind::NUMBER),
        Key::Name(_) => Cell::EMPTY,
        Key::Index(_) => {
            let strings = f.only(this, kind::STRINGS);
            f.edit(Method::CharAt, strings, &[property.cell])
        }
        _ => characters(f, this),
    }
}

fn characters(f: &mut Flow, strings: Cell) -> Cell {
    let (strings, position) = (f.only(strings, kind::STRINGS | kind::VAGUE), f.of(kind::NUMBER));
    f.edit(Method::CharAt, strings, &[position])
}

/// Any number of the strings, one after another.
pub fn repetitions(f: &mut Flow, strings: Cell) -> Cell {
    let (empty, longer) = (f.string(""), f.cell());
    let all = f.union([empty, longer]);
    f.define_concat(longer, &[all, strings]);
    all
}

/// The array of a match.
fn found(f: &mut Flow, subject: Cell, pattern: Cell) -> Cell {
    f.share(subject, Shared::Searched);
    let pieces = f.edit(Method::Match, subject, &[pattern]);
    let pieces = f.or(pieces, kind::UNDEFINED);
    let (array, groups, index) = (f.array_of(pieces), f.bare_object(), f.of(kind::NUMBER));
    f.store_property(groups, Key::Any.into(), pieces);
    [("groups", groups), ("index", index), ("input", subject)]
        .into_iter()
        .for_each(|(name, value)| f.set(array, name, value));
    array
}

fn replace(f: &mut Flow, c: &Call) -> Cell {
    let (subject, [search, new]) = (subject(f, c), f.args(c));
    let (by_text, by_call) = match &*c.name {
        "replace" => (Method::Replace, Method::ReplaceByCall),
        _ => (Method::ReplaceAll, Method::ReplaceAllByCall),
    };
    let result = f.cell();
    f.when(new, !kind::FUNCTION, move |f| {
        let strings = f.only(new, !kind::FUNCTION);
        let replaced = f.edit(by_text, subject, &[search, strings]);
        f.flow(replaced, result);
    });
    f.when(new, kind::FUNCTION | kind::UNKNOWN, move |f| {
        let matched = found(f, subject, search);
        let (whole, given) = (f.elements(matched), f.property_values(matched));
        let whole = f.union([whole, search]);
        let mut arguments = repeated(f, given);
        arguments.fixed.push(f.only(whole, kind::STRINGS));
        let returned = f.call_back(new, arguments);
        let replaced = f.edit(by_call, subject, &[search, returned]);
        f.flow(replaced, result);
        f.flow(subject, result);
    });
    result
}

pub fn static_method(name: &str) -> Option<Model> {
    Some(match name {
        "fromCharCode" | "fromCodePoint" => |f, c| {
            let mut parts: Vec<Cell> =
                c.arguments.fixed.iter().map(|&code| character_of(f, code)).collect();
            parts.extend(c.arguments.spread.map(|_| f.outside_text()));
            f.concat(&parts)
        },
        "raw" => |f, c| {
            let (template, values) = (f.arg(c, 0), f.any_argument(&c.arguments, 1));
            let raw = f.get(template, "raw");
            let pieces = [f.elements(raw), values];
            let pieces = f.union(pieces);
            repetitions(f, pieces)
        },
        _ => return None,
    })
}

fn character_of(f: &mut Flow, codes: Cell) -> Cell {
    let result = f.cell();
    f.each(codes, move |f, value| {
        if let Value::Integer(code) = value {
            let character =
                char::from_u32(code as u32).filter(|&it| it < '\u{F0000}').unwrap_or_default();
            let character = f.string(character.encode_utf8(&mut [0; 4]));
            f.flow(character, result);
        }
    });
    f.when(codes, !kind::INTEGER, move |f| {
        // A computed character may be any letter or digit, or a joint.
        let alphabet = f.string("abcdefghijklmnopqrstuvwxyz0123456789-_");
        let character = characters(f, alphabet);
        f.flow(character, result);
    });
    result
}

/// The methods of numbers, booleans and symbols.
pub fn number_method(name: &str) -> Option<Model> {
    Some(match name {
        "valueOf" => |_, c| c.this,
        "toString" | "toFixed" | "toPrecision" | "toExponential" | "toLocaleString" => |f, c| {
            let own = f.only(c.this, kind::BOOLEAN);
            let plain = f.or(own, kind::NUMBER);
            let is_plain = matches!(&*c.name, "toFixed" | "toPrecision")
                || &*c.name == "toString" && c.arguments.fixed.is_empty();
            if is_plain { f.concat(&[plain]) } else { f.outside_text() }
        },
        _ => return None,
    })
}

pub fn pattern_method(name: &str) -> Option<Model> {
    Some(match name {
        "test" => |f, c| {
            let subject = f.arg(c, 0);
            let strings = f.only(subject, kind::STRINGS | kind::VAGUE);
            f.share(strings, Shared::Searched);
            f.of(kind::BOOLEAN)
        },
        "exec" => |f, c| {
            let (subject, pattern) = (f.arg(c, 0), f.only(c.this, kind::PATTERN | kind::UNKNOWN));
            let subject = f.concat(&[subject]);
            let found = found(f, subject, pattern);
            f.or(found, kind::NULL)
        },
        "toString" => |f, c| f.pattern_sources(c.this),
        _ => return None,
    })
}

pub fn read_other(f: &mut Flow, family: Family, this: Cell, property: Property) -> Cell {
    let Key::Name(name) = property.key else { return Cell::EMPTY };
    match (family, &*f.spelling(name)) {
        (Family::Pattern, "source") => f.pattern_sources(this),
        (Family::Pattern, "flags") | (Family::Number, "description") => f.outside_text(),
        (Family::Pattern, _) => f.of(kind::NUMBER | kind::BOOLEAN),
        _ => Cell::EMPTY,
    }
}

/// `RegExp.$1` and its kin.
pub fn last_match(f: &mut Flow) -> Cell {
    let (subjects, unknown) =
        (f.shared(Shared::Searched), f.with_text(kind::TEXT, TextTerm::OneOf(&[])));
    f.edit(Method::Match, subjects, &[unknown])
}
