//! Why markup is refused.

use crate::budget::Limit;
use crate::files::limits::MAX_NESTING;

/// Misnested formatting tags are copied, so a small text can make many elements.
pub const MAX_ELEMENTS: usize = 2_000_000;

/// Markup that is past a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum MarkupError {
    #[error("line {line}: elements are nested more than {MAX_NESTING} deep")]
    TooDeep { line: u32 },
    #[error("line {line}: there are more than {MAX_ELEMENTS} elements")]
    TooLarge { line: u32 },
    #[error("line {line}: too many tags stand inside deeply nested elements")]
    Laborious { line: u32 },
    #[error(transparent)]
    Limit(#[from] Limit),
}
