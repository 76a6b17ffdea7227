//! Splitting a text with holes into the words that it can have.
//!
//! A hole may bring separators of its own, so `a‹h›b` has the word `a·whole(h)·b` if it brings
//! none, and otherwise `a·first(h)`, `last(h)·b` and the inner words of `h`.

use smallvec::SmallVec;

use super::hole::Hole;

/// A word is taken to run through at most this many holes that could have ended it.
const MAX_BREAKS: usize = 6;

/// What separates words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cut {
    Spaces,
    /// Also the punctuation that stands around a name in markup.
    Markup,
}

impl Cut {
    pub fn separators(self) -> &'static [char] {
        const ALL: [char; 10] = [' ', '\t', '\n', '\x0C', '\r', '"', '\'', '<', '>', '='];
        if self == Cut::Markup { &ALL } else { &ALL[..5] }
    }

    pub fn separates(self, character: char) -> bool {
        character.is_ascii_whitespace()
            || self == Cut::Markup && matches!(character, '"' | '\'' | '<' | '>' | '=')
    }
}

/// Where a word stands in its string.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// The string has no separator.
    Whole,
    First,
    Last,
    Inner,
    /// Any of the above.
    Any,
}

impl Part {
    fn between(starts_string: bool, ends_string: bool) -> Self {
        match (starts_string, ends_string) {
            (true, true) => Part::Whole,
            (true, false) => Part::First,
            (false, true) => Part::Last,
            (false, false) => Part::Inner,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Piece<'t> {
    Literal(&'t str),
    Hole(Hole, Part),
}

/// Calls `visit` with the pieces of each word in that part of the text.
pub fn for_each_word<'t>(
    text: &'t str,
    (wanted, cut): (Part, Cut),
    may_separate: &mut dyn FnMut(Hole) -> bool,
    visit: &mut dyn FnMut(&[Piece<'t>]),
) {
    let mut runs = text.split(|it| cut.separates(it)).peekable();
    let mut is_first = true;
    while let Some(run) = runs.next() {
        let edges = (std::mem::take(&mut is_first), runs.peek().is_none());
        let mut offer = |part, pieces: &[Piece<'t>]| {
            if wanted == part || wanted == Part::Any {
                visit(pieces);
            }
        };
        if run.is_ascii() {
            offer(Part::between(edges.0, edges.1), &[Piece::Literal(run)]);
        } else {
            words_of_run(&pieces_of(run), edges, may_separate, &mut offer);
        }
    }
}

fn pieces_of(run: &str) -> SmallVec<[Piece<'_>; 8]> {
    let (mut pieces, mut start) = (SmallVec::new(), 0);
    for (at, character) in run.char_indices() {
        if let Some(hole) = Hole::of(character) {
            pieces.extend((start < at).then(|| Piece::Literal(&run[start..at])));
            pieces.push(Piece::Hole(hole, Part::Whole));
            start = at + character.len_utf8();
        }
    }
    pieces.extend((start < run.len()).then(|| Piece::Literal(&run[start..])));
    pieces
}

fn words_of_run<'t>(
    pieces: &[Piece<'t>],
    (starts_string, ends_string): (bool, bool),
    may_separate: &mut dyn FnMut(Hole) -> bool,
    offer: &mut dyn FnMut(Part, &[Piece<'t>]),
) {
    let breaks: SmallVec<[(usize, Hole); 8]> = (pieces.iter().enumerate())
        .filter_map(|(at, piece)| match *piece {
            Piece::Hole(hole, _) if may_separate(hole) => Some((at, hole)),
            _ => None,
        })
        .collect();
    breaks.iter().for_each(|&(_, hole)| offer(Part::Inner, &[Piece::Hole(hole, Part::Inner)]));
    let starts = [None].into_iter().chain(breaks.iter().map(Some));
    for (number, start) in starts.enumerate() {
        for end in breaks[number..].iter().take(MAX_BREAKS).map(Some).chain([None]) {
            let mut word: SmallVec<[Piece; 8]> = SmallVec::new();
            word.extend(start.map(|&(_, hole)| Piece::Hole(hole, Part::Last)));
            let between = start.map_or(0, |it| it.0 + 1)..end.map_or(pieces.len(), |it| it.0);
            word.extend_from_slice(&pieces[between]);
            word.extend(end.map(|&(_, hole)| Piece::Hole(hole, Part::First)));
            offer(
                Part::between(starts_string && start.is_none(), ends_string && end.is_none()),
                &word,
            );
        }
    }
}
