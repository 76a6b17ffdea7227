//! The limits on input. Each is far above real use, and input past one is refused.

/// The size of one input file.
pub const MAX_FILE_BYTES: u64 = 64 << 20;

/// How deeply brackets, operators, tree nodes, elements and blocks may nest.
pub const MAX_NESTING: usize = 10_000;

/// The length of a chain of files that each include the next.
pub const MAX_INCLUDE_DEPTH: usize = 100;

/// The stack of every thread that works on input: enough to recurse [`MAX_NESTING`] deep.
pub const STACK_BYTES: usize = 256 << 20;

/// How many classes, in all, the labels of one model may take from `$name`s.
pub const MAX_SPLICED_CLASSES: usize = 20_000_000;
