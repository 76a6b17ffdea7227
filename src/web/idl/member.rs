//! What Web IDL says of all the members that share a name.

/// The bits of [`Member::traits`]. The first ten say what a property holds or a method returns.
pub mod traits {
    pub const NUMBER: u16 = 1;
    pub const BOOLEAN: u16 = 1 << 1;
    pub const STRING: u16 = 1 << 2;
    pub const NODE: u16 = 1 << 3;
    /// A list of nodes.
    pub const LIST: u16 = 1 << 4;
    /// A `DOMTokenList`.
    pub const TOKENS: u16 = 1 << 5;
    pub const WINDOW: u16 = 1 << 6;
    /// Any other interface, dictionary or sequence.
    pub const OBJECT: u16 = 1 << 7;
    /// A value that a script gave earlier.
    pub const ANY: u16 = 1 << 8;
    pub const PROMISE: u16 = 1 << 9;
    pub const METHOD: u16 = 1 << 10;
    pub const PROPERTY: u16 = 1 << 11;
    pub const WRITABLE: u16 = 1 << 12;
    /// It takes a function, or a dictionary that holds one.
    pub const CALLS_BACK: u16 = 1 << 13;
    /// It takes a value of any type, which the browser may hand back later.
    pub const KEEPS: u16 = 1 << 14;
}

#[derive(Debug)]
pub struct Member {
    pub name: &'static str,
    pub traits: u16,
    /// The attribute that it reflects, where that has another name. For an interface, its base.
    pub alias: &'static str,
    /// The values of its enums.
    pub values: &'static [&'static str],
}

impl Member {
    pub fn has_any(&self, traits: u16) -> bool {
        self.traits & traits != 0
    }
}

/// A row of a generated table.
pub(super) const fn m(
    name: &'static str,
    traits: u16,
    alias: &'static str,
    values: &'static [&'static str],
) -> Member {
    Member { name, traits, alias, values }
}
