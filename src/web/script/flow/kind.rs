//! The kinds of value that a cell may hold, as bits, and what tests make of them.

use crate::web::script::code::ir::{Test, Type};

pub type Kinds = u32;

// These say what the cell's tokens are.
pub const OBJECT: Kinds = 1;
pub const FUNCTION: Kinds = 1 << 1;
pub const STRING: Kinds = 1 << 2;
pub const EMPTY_STRING: Kinds = 1 << 3;
pub const INTEGER: Kinds = 1 << 4;
pub const SYMBOL: Kinds = 1 << 5;
pub const PATTERN: Kinds = 1 << 6;
pub const TOKENS: Kinds = (1 << 7) - 1;

pub const UNDEFINED: Kinds = 1 << 7;
pub const NULL: Kinds = 1 << 8;
pub const TRUE: Kinds = 1 << 9;
pub const FALSE: Kinds = 1 << 10;
pub const NUMBER: Kinds = 1 << 11;
/// A string that is no token. The cell's sources say what it can be.
pub const TEXT: Kinds = 1 << 12;
/// Parsed JSON: a string as [`TEXT`] is, or a number, array or object made of such.
pub const DATA: Kinds = 1 << 13;
/// Anything that has escaped.
pub const UNKNOWN: Kinds = 1 << 14;
/// A promise of the cell's other values.
pub const PROMISE: Kinds = 1 << 15;
pub const WINDOW: Kinds = 1 << 16;
/// An object or function of the host that has no model of its own.
pub const FOREIGN: Kinds = 1 << 17;
pub const JQUERY_FUNCTION: Kinds = 1 << 18;
pub const STYLE: Kinds = 1 << 19;
/// It may be a `<script>` that a script has made.
pub const SCRIPT: Kinds = 1 << 20;
/// It may be a jQuery object around something other than nodes.
pub const WRAPPER: Kinds = 1 << 21;

// Each of these stands for some nodes. The cell's sources say which.
pub const NODE: Kinds = 1 << 22;
pub const NODE_LIST: Kinds = 1 << 23;
pub const CLASS_LIST: Kinds = 1 << 24;
/// A `DOMTokenList` other than `classList`.
pub const TOKEN_LIST: Kinds = 1 << 25;
pub const DATASET: Kinds = 1 << 26;
/// The attribute nodes of the nodes, or their map.
pub const ATTRIBUTES: Kinds = 1 << 27;
/// An event that is being handled at the nodes.
pub const EVENT: Kinds = 1 << 28;
pub const JQUERY: Kinds = 1 << 29;
/// The nodes that a jQuery object's `end()` goes back to.
pub const PREVIOUS: Kinds = 1 << 30;
/// A number or boolean that is truthy only if one of the nodes exists.
pub const PRESENCE: Kinds = 1 << 31;

pub const NULLISH: Kinds = UNDEFINED | NULL;
pub const BOOLEAN: Kinds = TRUE | FALSE;
pub const NUMBERS: Kinds = INTEGER | NUMBER | PRESENCE;
pub const STRINGS: Kinds = STRING | EMPTY_STRING | TEXT;
pub const PRIMITIVES: Kinds = NULLISH | BOOLEAN | NUMBERS | STRINGS | SYMBOL;
/// The host's objects that stand for nodes.
pub const VIEWS: Kinds = !(NODE - 1) & !PRESENCE;
/// The kinds that a value has only if the nodes behind it exist.
pub const VANISHING: Kinds = NODE | SCRIPT | PRESENCE;
const CALLABLE: Kinds = FUNCTION | FOREIGN | JQUERY_FUNCTION;
const OBJECTS: Kinds = !(PRIMITIVES | FUNCTION | JQUERY_FUNCTION | UNKNOWN);
/// What may be a value of any primitive type.
pub const VAGUE: Kinds = UNKNOWN | DATA;

/// The kinds that values of `kinds` have when they pass the test.
pub fn passing(test: Test, kinds: Kinds) -> Kinds {
    let given = |causes: Kinds, effects: Kinds| if kinds & causes != 0 { effects } else { 0 };
    let only = |wanted: Kinds, from_vague: Kinds| kinds & wanted | given(VAGUE, from_vague);
    match test {
        Test::Present => kinds,
        Test::Truthy => kinds & !(NULLISH | FALSE | EMPTY_STRING),
        Test::Falsy => {
            only(NULLISH | FALSE | EMPTY_STRING | INTEGER | NUMBER, NULLISH | FALSE | NUMBER)
                | given(VAGUE | TEXT, EMPTY_STRING)
                | given(PRESENCE, FALSE | NUMBER)
        }
        Test::Nullish => only(NULLISH, NULLISH),
        Test::NotNullish => kinds & !NULLISH,
        Test::Undefined => only(UNDEFINED, UNDEFINED),
        Test::Defined => kinds & !UNDEFINED,
        Test::Type(Type::Undefined, true) => only(UNDEFINED, UNDEFINED),
        Test::Type(Type::Boolean, true) => only(BOOLEAN | PRESENCE, BOOLEAN),
        Test::Type(Type::Number, true) => only(NUMBERS, NUMBER),
        Test::Type(Type::BigInt, true) => only(NUMBER, NUMBER),
        Test::Type(Type::String, true) => only(STRINGS, TEXT),
        Test::Type(Type::Symbol, true) => kinds & (SYMBOL | UNKNOWN),
        Test::Type(Type::Function, true) => kinds & (CALLABLE | UNKNOWN),
        Test::Type(Type::Object, true) => kinds & (OBJECTS | NULL | UNKNOWN),
        Test::Type(other, false) => kinds & !certainly(other),
    }
}

/// The kinds of which `typeof` gives this type and no other.
fn certainly(wanted: Type) -> Kinds {
    match wanted {
        Type::Undefined => UNDEFINED,
        Type::Boolean => BOOLEAN,
        Type::Number => INTEGER,
        Type::BigInt => 0,
        Type::String => STRINGS,
        Type::Symbol => SYMBOL,
        Type::Function => FUNCTION | JQUERY_FUNCTION,
        Type::Object => (OBJECTS | NULL) & !(FOREIGN | DATA),
    }
}
