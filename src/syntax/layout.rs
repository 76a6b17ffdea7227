//! Spaces, line breaks and indentation, for both the formatter and the printer.
//!
//! A line breaks before an operator when the operand after it would not fit, and outer operators
//! are tried first. A block of children stays on one line if it was written so and fits.

use std::borrow::Cow;

use super::token::Kind;

const WIDTH: usize = 100;
const BLOCK_INDENT: usize = 2;
const CONTINUATION_INDENT: usize = 4;
/// Deeper nodes are indented no further, so that the text stays linear in the tree's size.
const MAX_INDENT: usize = 60;

/// A token or a comment, ready to be written.
pub struct Piece<'t> {
    pub kind: Kind,
    pub text: Cow<'t, str>,
    /// How many line breaks came before it in the source.
    pub newlines: usize,
}

impl<'t> Piece<'t> {
    pub fn new(kind: Kind, text: impl Into<Cow<'t, str>>) -> Self {
        Self { kind, text: text.into(), newlines: 0 }
    }

    /// A keyword or a piece of punctuation.
    pub fn fixed(kind: Kind) -> Self {
        Self::new(kind, kind.spelling().unwrap_or_default())
    }
}

fn has_space(before: Kind, after: Kind) -> bool {
    use Kind::*;
    let joins = |kind| matches!(kind, OpenIndex | UpTo | Hyphen);
    let opens = joins(before) || matches!(before, OpenBracket | OpenParen | Not | Dollar);
    let closes = joins(after)
        || matches!(after, CloseBracket | CloseParen | CloseCount | Semicolon | Colon | Comma);
    after.is_comment() || !(opens || closes || (before, after) == (OpenBrace, CloseBrace))
}

/// Pieces with no comments among them, on one line however long.
pub fn one_line(pieces: &[Piece]) -> String {
    let mut line = String::new();
    for (index, piece) in pieces.iter().enumerate() {
        if index > 0 && has_space(pieces[index - 1].kind, piece.kind) {
            line.push(' ');
        }
        line.push_str(&piece.text);
    }
    line
}

/// What is known of a piece before any line is filled.
#[derive(Clone, Copy, Default)]
struct Slot {
    /// The width of everything before it, on one line.
    offset: usize,
    /// How many pieces before it keep a block from being put on one line.
    hard_breaks: usize,
    /// Where a line may break before it: the piece up to which the rest must fit.
    fits_until: Option<usize>,
    /// For `{`: the piece after its `}`.
    block_end: usize,
    /// How many parentheses are open.
    parens: usize,
}

/// Measures a statement. There is one more slot than pieces.
fn measure(pieces: &[Piece]) -> Vec<Slot> {
    use Kind::*;
    let mut slots = vec![Slot::default(); pieces.len() + 1];
    // Breaks whose operand has not ended yet, with their ranks. An outer break has a lower rank.
    let mut pending: Vec<(usize, usize)> = Vec::new();
    let (mut blocks, mut parens, mut previous) = (Vec::new(), 0usize, Semicolon);
    for (index, piece) in pieces.iter().enumerate() {
        let kind = piece.kind;
        let lists_class = (kind.is_class() || kind == Dollar)
            && (previous.is_class() || previous == CloseParen)
            || (kind, previous) == (Operand, Operand);
        let rank = match kind {
            Arrow | Expect | From => Some(0),
            _ if kind == Implies || kind.is_operation() && previous == Comma => {
                Some(4 * parens + 1)
            }
            Or => Some(4 * parens + 2),
            _ if kind == And || previous == Colon && !kind.is_comment() => Some(4 * parens + 3),
            _ if lists_class => Some(4 * parens + 4),
            _ => None,
        };
        let ends_line =
            kind == LineComment || (!blocks.is_empty() && matches!(kind, OpenBracket | For));
        if let Some(rank) = if ends_line { Some(0) } else { rank } {
            while let Some((_, start)) = pending.pop_if(|(inner, _)| *inner >= rank) {
                slots[start].fits_until = Some(index);
            }
        }
        pending.extend(rank.map(|rank| (rank, index)));
        slots[index].parens = parens;
        match kind {
            OpenParen | OpenIndex => parens += 1,
            CloseParen => parens = parens.saturating_sub(1),
            OpenBrace => blocks.push(index),
            CloseBrace => {
                blocks.pop().into_iter().for_each(|open| slots[open].block_end = index + 1)
            }
            _ => {}
        }
        let space = index > 0 && has_space(pieces[index - 1].kind, kind);
        let opens_block = previous == OpenBrace && piece.newlines > 0 && kind != CloseBrace;
        slots[index + 1].offset =
            slots[index].offset + usize::from(space) + piece.text.chars().count();
        slots[index + 1].hard_breaks =
            slots[index].hard_breaks + usize::from(kind.is_comment() || opens_block);
        if !kind.is_comment() {
            previous = kind;
        }
    }
    for (_, start) in pending {
        slots[start].fits_until = Some(pieces.len());
    }
    slots
}

/// The text of a file, written a statement at a time.
#[derive(Default)]
pub struct Layout {
    text: String,
    column: usize,
    /// How many loops of statements are open.
    loops: usize,
}

impl Layout {
    /// Writes a phrase with the comments before it, or the comments that end a file.
    pub fn write(&mut self, pieces: &[Piece]) {
        let comments = pieces.iter().take_while(|piece| piece.kind.is_comment()).count();
        for comment in &pieces[..comments] {
            if comment.newlines > 0 {
                self.break_line(0, comment.newlines);
            }
            self.push(comment, comment.newlines == 0 && self.column > 0);
        }
        let Some(first) = pieces.get(comments) else { return };
        let ends_loop = first.kind == Kind::CloseBrace;
        self.loops = self.loops.saturating_sub(usize::from(ends_loop));
        self.break_line(0, if ends_loop { 1 } else { first.newlines });
        self.push(first, false);
        self.fill(&pieces[comments..]);
        self.loops += usize::from(first.kind == Kind::For);
    }

    fn margin(&self) -> usize {
        (BLOCK_INDENT * self.loops).min(MAX_INDENT)
    }

    /// Writes the rest of a statement after its first piece.
    fn fill(&mut self, pieces: &[Piece]) {
        let slots = measure(pieces);
        // For each open block: the indent of its `}`, if its children have a line each.
        let mut blocks: Vec<Option<usize>> = Vec::new();
        let mut line_indent = 0;
        for (index, pair) in pieces.windows(2).enumerate().map(|(at, pair)| (at + 1, pair)) {
            let (before, piece, slot) = (&pair[0], &pair[1], slots[index]);
            let block = blocks.last().copied().flatten();
            let node_indent = block.map(|indent| (indent + BLOCK_INDENT).min(MAX_INDENT));
            let continuation =
                (node_indent.unwrap_or(0) + CONTINUATION_INDENT + BLOCK_INDENT * slot.parens)
                    .min(MAX_INDENT + CONTINUATION_INDENT);
            let column = self.column;
            let overflows = |end: usize| column + slots[end].offset - slot.offset > WIDTH;
            let keeps_break =
                piece.newlines > 0 && (piece.kind.is_comment() || before.kind.is_comment());
            let line_break = match piece.kind {
                Kind::CloseBrace if block.is_some() => block.map(|indent| (indent, 1)),
                Kind::OpenBracket | Kind::For if block.is_some() => {
                    node_indent.map(|at| (at, piece.newlines))
                }
                kind if keeps_break => {
                    let indent = node_indent.filter(|_| kind.is_comment());
                    Some((indent.unwrap_or(continuation), piece.newlines))
                }
                _ if column > self.margin() + continuation + CONTINUATION_INDENT
                    && slot.fits_until.is_some_and(overflows) =>
                {
                    Some((continuation, 1))
                }
                _ => None,
            };
            if let Some((indent, newlines)) = line_break {
                self.break_line(indent, newlines);
                line_indent = indent;
            }
            self.push(piece, line_break.is_none() && has_space(before.kind, piece.kind));
            if piece.kind == Kind::OpenBrace {
                let (inside, end) = (slots[index + 1], slots[slot.block_end]);
                // The one column more is for a final `;`.
                let is_long = self.column + end.offset.saturating_sub(inside.offset) + 1 > WIDTH;
                let is_empty = slot.block_end == index + 2;
                let breaks = !is_empty && (is_long || end.hard_breaks > inside.hard_breaks);
                let may_break = blocks.is_empty() || block.is_some();
                let indent = node_indent.unwrap_or(line_indent.min(CONTINUATION_INDENT));
                blocks.push((breaks && may_break).then_some(indent));
            } else if piece.kind == Kind::CloseBrace {
                blocks.pop();
            }
        }
    }

    /// Starts a line, after a blank one if the source had any.
    fn break_line(&mut self, indent: usize, newlines: usize) {
        if !self.text.is_empty() {
            self.text.push_str(if newlines > 1 { "\n\n" } else { "\n" });
        }
        self.column = self.margin() + indent;
        self.text.extend(std::iter::repeat_n(' ', self.column));
    }

    fn push(&mut self, piece: &Piece, spaced: bool) {
        if spaced {
            self.text.push(' ');
        }
        self.text.push_str(&piece.text);
        self.column += usize::from(spaced) + piece.text.chars().count();
    }

    pub fn finish(mut self) -> String {
        self.break_line(0, 1);
        self.text
    }
}
