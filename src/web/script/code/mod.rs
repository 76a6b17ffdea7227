//! Script text to [`Program`], once for all the pages that share it.

pub mod ir;
mod jquery_source;
mod lower;
mod unused;
mod variables;

use oxc_allocator::Allocator;
use oxc_parser::{ParseOptions, Parser};
use oxc_semantic::SemanticBuilder;
use oxc_span::SourceType;

use crate::files::limits::{MAX_NESTING, STACK_BYTES};
use ir::Program;
pub use jquery_source::is_jquery_url;

/// The most stack that one byte of source can make the recursive parser use.
const STACK_PER_BYTE: usize = if cfg!(debug_assertions) { 16 << 10 } else { 4 << 10 };

/// Nesting that the parser is given room for, before the exact limit is applied to its tree.
const MAX_PARSED_NESTING: usize = 5 * MAX_NESTING;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    Classic,
    Module,
    /// The body of an `on…` attribute.
    Handler,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum CompileError {
    #[error("{message}")]
    Syntax { message: String, offset: u32 },
    #[error("it nests more than {MAX_NESTING} deep")]
    TooDeep { offset: u32 },
}

impl CompileError {
    pub fn offset(&self) -> u32 {
        match *self {
            Self::Syntax { offset, .. } | Self::TooDeep { offset } => offset,
        }
    }
}

pub fn compile(text: &str, goal: Goal) -> Result<Program, CompileError> {
    let nesting = estimate_nesting(text)?;
    let stack = nesting * STACK_PER_BYTE;
    if stack < STACK_BYTES / 2 {
        return parse_and_lower(text, goal);
    }
    std::thread::scope(|scope| {
        let worker = std::thread::Builder::new()
            .stack_size(stack + STACK_BYTES)
            .spawn_scoped(scope, || parse_and_lower(text, goal));
        let result = worker.ok().and_then(|worker| worker.join().ok());
        result.unwrap_or(Err(CompileError::TooDeep { offset: 0 }))
    })
}

/// Bounds the parser's recursion without parsing: each open bracket, and each operator or keyword
/// since the last separator inside it, may be one level.
fn estimate_nesting(text: &str) -> Result<usize, CompileError> {
    let mut outer_levels = Vec::new();
    let (mut base, mut depth, mut deepest) = (0, 0, 0);
    let mut previous = 0;
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => {
                outer_levels.push((base, depth));
                depth += 1;
                base = depth;
            }
            b')' | b']' | b'}' => {
                (base, depth) = outer_levels.pop().unwrap_or_default();
                let is_declared = |word| text[offset + 1..].trim_start().starts_with(word);
                depth = if byte == b'}'
                    && ["function ", "class ", "export "].into_iter().any(is_declared)
                {
                    base
                } else {
                    depth + 1
                };
            }
            b',' => depth = base,
            b';' if !text[offset + 1..].trim_start().starts_with("else") => depth = base,
            b'!' | b'~' | b'+' | b'-' | b'=' | b'?' | b':' | b'*' | b'.' | b'&' | b'|' | b'`'
            | b'<' | b'>' | b'/' | b'%' | b'^' => depth += 1,
            b' ' | b'\n' | b'\t' | b'\r' if u8::is_ascii_lowercase(&previous) => depth += 1,
            _ => {}
        }
        previous = byte;
        deepest = deepest.max(depth);
        if outer_levels.len() > MAX_PARSED_NESTING {
            return Err(CompileError::TooDeep { offset: offset as u32 });
        }
    }
    Ok(deepest)
}

fn parse_and_lower(text: &str, goal: Goal) -> Result<Program, CompileError> {
    let allocator = Allocator::default();
    let source_type = if goal == Goal::Module { SourceType::mjs() } else { SourceType::script() };
    let options = ParseOptions {
        allow_return_outside_function: goal == Goal::Handler,
        preserve_parens: false,
        ..ParseOptions::default()
    };
    let parsed = Parser::new(&allocator, text, source_type).with_options(options).parse();
    if let Some(error) = parsed.diagnostics.iter().next() {
        let offset = error.labels.first().map_or(0, |label| label.offset());
        return Err(CompileError::Syntax { message: error.message.to_string(), offset });
    }
    let scoping = SemanticBuilder::new().build(&parsed.program).semantic.into_scoping();
    let survey = variables::survey(&parsed.program, &scoping)?;
    Ok(lower::lower(&parsed.program, &scoping, &survey, goal))
}
