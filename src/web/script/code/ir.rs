//! The small language that scripts are lowered to.
//!
//! A function is a flat list of instructions over registers. Order carries no meaning: a register
//! stands for every value that it may ever hold. The only control flow is [`Op::Branch`], which
//! holds back a range of instructions until its test can succeed.

use std::ops::Range;
use std::sync::Arc;

pub type Register = u32;

pub const THIS: Register = 0;
pub const RETURNED: Register = 1;
pub const CALLEE: Register = 2;
pub const FIRST_PARAMETER: Register = 3;

/// A position in [`Program::strings`].
pub type StringIndex = u32;

/// A lowered script. It is shared by every page that uses the script.
#[derive(Debug, Default)]
pub struct Program {
    pub strings: Vec<Arc<str>>,
    /// The strings written as literals or as keys of object literals.
    pub vocabulary: Vec<StringIndex>,
    /// For each string, the most telling use of it.
    pub mentions: Vec<Mention>,
    /// The literal specifiers of the modules that it imports.
    pub imports: Vec<StringIndex>,
    /// The last one is the top level. It returns the script's value: that of its last expression,
    /// or for a handler, its function.
    pub functions: Vec<Function>,
}

impl Program {
    /// The number of its instructions.
    pub fn size(&self) -> usize {
        self.functions.iter().map(|function| function.code.len()).sum()
    }

    pub fn literals(&self) -> impl Iterator<Item = &Arc<str>> {
        self.vocabulary.iter().map(|&index| &self.strings[index as usize])
    }
}

/// How a script uses a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mention {
    Read,
    /// As a string, or as a key in an object literal or a class.
    Literal,
    /// It assigns a property of that name.
    Stored,
    /// It declares or assigns a global variable of that name.
    Global,
}

#[derive(Debug, Default)]
pub struct Function {
    pub code: Vec<Instruction>,
    pub name: Option<StringIndex>,
    /// Its bytes in the source.
    pub span: Range<u32>,
    pub registers: u32,
    pub parameters: u32,
    /// Receives the arguments after the parameters.
    pub rest: Option<Register>,
    /// Receives `arguments`.
    pub arguments: Option<Register>,
    pub is_strict: bool,
    pub is_async: bool,
    pub is_generator: bool,
    /// Whether the body reads `this`, so that the receiver matters to a call.
    pub uses_this: bool,
}

#[derive(Debug)]
pub struct Instruction {
    pub op: Op,
    pub result: Register,
    /// The byte of the source that it came from.
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Local(Register),
    /// A register of the function this many levels out.
    Outer(u16, Register),
    String(StringIndex),
    Integer(i32),
    /// Any number.
    Number,
    Boolean(bool),
    /// Either boolean.
    Either,
    Null,
    Undefined,
    Window,
    /// The namespace object of this module.
    Exports,
}

#[derive(Clone, Copy, Debug)]
pub struct Argument {
    pub value: Operand,
    pub spread: bool,
}

impl From<Operand> for Argument {
    fn from(value: Operand) -> Self {
        Self { value, spread: false }
    }
}

/// A property of single values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    Truthy,
    Falsy,
    Nullish,
    NotNullish,
    Undefined,
    Defined,
    /// `typeof` gives this type, or with `false` another.
    Type(Type, bool),
    /// Holds of every value, so a branch on it waits for there to be one.
    Present,
}

impl Test {
    pub fn opposite(self) -> Self {
        match self {
            Test::Truthy => Test::Falsy,
            Test::Falsy => Test::Truthy,
            Test::Nullish => Test::NotNullish,
            Test::NotNullish => Test::Nullish,
            Test::Undefined => Test::Defined,
            Test::Defined => Test::Undefined,
            Test::Type(kind, holds) => Test::Type(kind, !holds),
            Test::Present => Test::Present,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Undefined,
    Boolean,
    Number,
    BigInt,
    String,
    Symbol,
    Function,
    Object,
}

impl Type {
    pub const ALL: [(Type, &str); 8] = [
        (Type::Undefined, "undefined"),
        (Type::Boolean, "boolean"),
        (Type::Number, "number"),
        (Type::BigInt, "bigint"),
        (Type::String, "string"),
        (Type::Symbol, "symbol"),
        (Type::Function, "function"),
        (Type::Object, "object"),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, known)| *known == name).map(|&(kind, _)| kind)
    }
}

#[derive(Debug)]
pub enum Op {
    Copy(Operand),
    /// Adds to a variable that several functions share.
    Assign {
        variable: Operand,
        value: Operand,
    },
    /// The values that may pass the test.
    Filter(Operand, Test),
    /// The values of the first that may equal one of the second.
    Same(Operand, Operand),
    /// Holds back the instructions before `end` until some value passes the test.
    Branch {
        on: Operand,
        test: Test,
        end: u32,
    },
    /// A function, by its position in [`Program::functions`].
    Closure(u32),
    /// An object that is born with these properties.
    Object(Box<[(StringIndex, Operand)]>),
    Array(Box<[Argument]>),
    Load {
        object: Operand,
        key: Operand,
    },
    Store {
        object: Operand,
        key: Operand,
        value: Operand,
    },
    /// `object[key] = source[key]`: each key keeps its own value.
    Transfer {
        object: Operand,
        key: Operand,
        source: Operand,
    },
    Call(Box<Call>),
    /// `+`, on values that may not be strings.
    Add(Operand, Operand),
    Concat(Box<[Operand]>),
    Equal {
        left: Operand,
        right: Operand,
        strict: bool,
    },
    Not(Operand),
    TypeOf(Operand),
    Intrinsic(Intrinsic, Box<[Operand]>),
}

impl Op {
    pub fn for_each_operand(&self, mut read: impl FnMut(Operand)) {
        match *self {
            Op::Closure(_) => {}
            Op::Copy(only)
            | Op::Filter(only, _)
            | Op::Not(only)
            | Op::TypeOf(only)
            | Op::Branch { on: only, .. }
            | Op::Assign { value: only, .. } => read(only),
            Op::Same(left, right)
            | Op::Add(left, right)
            | Op::Equal { left, right, .. }
            | Op::Load { object: left, key: right } => [left, right].into_iter().for_each(read),
            Op::Store { object, key, value } | Op::Transfer { object, key, source: value } => {
                [object, key, value].into_iter().for_each(read)
            }
            Op::Object(ref properties) => properties.iter().for_each(|property| read(property.1)),
            Op::Array(ref items) => items.iter().for_each(|item| read(item.value)),
            Op::Concat(ref operands) | Op::Intrinsic(_, ref operands) => {
                operands.iter().copied().for_each(read)
            }
            Op::Call(ref call) => {
                let callee = match call.callee {
                    Callee::Function { function, this } => [function, this],
                    Callee::Method { object, key } => [object, key],
                    Callee::Constructor(constructor) => [constructor, Operand::Undefined],
                };
                let paired = call.pairing.iter().flat_map(|it| [it.object, it.key]);
                callee
                    .into_iter()
                    .chain(paired)
                    .chain(call.arguments.iter().map(|it| it.value))
                    .for_each(read);
            }
        }
    }
}

#[derive(Debug)]
pub struct Call {
    pub callee: Callee,
    pub arguments: Box<[Argument]>,
    pub pairing: Option<Pairing>,
}

#[derive(Clone, Copy, Debug)]
pub enum Callee {
    Function { function: Operand, this: Operand },
    Method { object: Operand, key: Operand },
    Constructor(Operand),
}

/// Argument number `loaded` is `object[key]`, and one of those two is an argument as well. Making
/// the call once for each of its values keeps keys with their own values in copying helpers.
#[derive(Clone, Copy, Debug)]
pub struct Pairing {
    pub loaded: usize,
    pub object: Operand,
    pub key: Operand,
    /// The position of the other argument.
    pub partner: usize,
    pub partner_is_key: bool,
}

/// The rarer parts of the language. Each lists its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Intrinsic {
    /// object: what `for … in` gives.
    Keys,
    /// object: what `for … of` gives.
    Items,
    /// object, position: one item of a destructured array.
    Item,
    /// value
    Await,
    /// What a generator is sent.
    Yield,
    /// value
    Throw,
    Caught,
    /// object, key
    Delete,
    /// target, source: copies every property.
    Spread,
    /// object, key, value: a property that is there from the start.
    Define,
    /// object, key, function
    Getter,
    /// object, key, function
    Setter,
    /// object, prototype
    SetPrototype,
    /// source, flags
    RegExp,
    /// object: its `className`, read in order to assign that same property.
    OwnClasses,
    /// object, name: a name inside `with`, if the object is known to have it.
    Scoped,
    /// specifier: the module's namespace.
    Import,
    /// specifier: `import()`.
    ImportLater,
    /// `import.meta`
    Meta,
    /// The `jQuery` function, in place of its source.
    JQuery,
}
