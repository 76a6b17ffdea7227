//! Lines and columns of byte offsets.

/// A line and a column in characters, both from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };
}

/// The positions of evenly spaced offsets, from which any other is a short way.
#[derive(Debug)]
pub struct Milestones(Vec<Position>);

impl Milestones {
    const SPACING: usize = 256;

    pub fn new(text: &str, start: Position) -> Self {
        let mut cursor = Cursor::new(text, start);
        Self((0..=text.len()).step_by(Self::SPACING).map(|at| cursor.position(at)).collect())
    }

    /// `text` is the one that was measured.
    pub fn position(&self, text: &str, offset: usize) -> Position {
        let (offset, start) = (offset.min(text.len()), self.0[0]);
        let last = offset / Self::SPACING;
        let passed = last * Self::SPACING;
        Cursor { text: text.as_bytes(), start, offset: passed, position: self.0[last] }
            .position(offset)
    }
}

/// Finds the positions of rising offsets in one pass. LF, CRLF and CR each end a line.
pub struct Cursor<'a> {
    text: &'a [u8],
    start: Position,
    offset: usize,
    position: Position,
}

impl<'a> Cursor<'a> {
    /// A cursor over `text`, whose first character stands at `start`.
    pub fn new(text: &'a str, start: Position) -> Self {
        Self { text: text.as_bytes(), start, offset: 0, position: start }
    }

    pub fn position(&mut self, offset: usize) -> Position {
        let offset = offset.min(self.text.len());
        if offset < self.offset {
            (self.offset, self.position) = (0, self.start);
        }
        let mut line_start = self.offset;
        for found in memchr::memchr2_iter(b'\n', b'\r', &self.text[self.offset..offset]) {
            let at = self.offset + found;
            if !self.text[at..].starts_with(b"\r\n") {
                self.position = Position { line: self.position.line + 1, column: 1 };
                line_start = at + 1;
            }
        }
        let starts_character = |byte: &&u8| **byte & 0xC0 != 0x80;
        let characters = self.text[line_start..offset].iter().filter(starts_character).count();
        self.position.column += characters as u32;
        self.offset = offset;
        self.position
    }
}
