//! The bits of every table entry, in one allocation.

use std::ops::Range;

use super::program::Program;

#[derive(Clone, Copy)]
pub enum Section {
    /// The classes that rules read.
    Classes,
    /// The conditions on a parent that hold here.
    Offered,
    /// The conditions on a child that hold here.
    Reported,
    /// The conditions on a child that hold at some child.
    Heard,
}

pub struct Flags {
    /// Where each section starts in an entry's words, and where the last ends.
    starts: [usize; 5],
    words: Vec<u64>,
}

impl Flags {
    pub fn new(program: &Program) -> Self {
        let on_child = program.child_rules.len();
        let sizes = [program.changes.len(), program.parent_rules.len(), on_child, on_child];
        let mut starts = [0; 5];
        for (section, bits) in sizes.into_iter().enumerate() {
            starts[section + 1] = starts[section] + bits.div_ceil(64);
        }
        Self { starts, words: Vec::new() }
    }

    pub fn words(&self, section: Section) -> usize {
        self.range(0, section).len()
    }

    pub fn bytes_per_entry(&self) -> usize {
        size_of::<u64>() * self.stride()
    }

    pub fn push_entry(&mut self) {
        self.words.resize(self.words.len() + self.stride(), 0);
    }

    #[inline]
    pub fn section(&self, entry: u32, section: Section) -> &[u64] {
        &self.words[self.range(entry, section)]
    }

    /// The position of the first word of the entry's classes.
    #[inline]
    pub fn start(&self, entry: u32) -> usize {
        entry as usize * self.stride()
    }

    #[inline]
    pub fn word(&self, position: usize) -> u64 {
        self.words[position]
    }

    #[inline]
    pub fn has_classes(&self, entry: u32, bits: &[u32]) -> bool {
        let words = self.section(entry, Section::Classes);
        bits.iter().all(|&bit| words[bit as usize / 64] & (1 << (bit % 64)) != 0)
    }

    /// Returns whether the bit is new.
    #[inline]
    pub fn insert(&mut self, entry: u32, section: Section, bit: u32) -> bool {
        let index = self.range(entry, section).start + bit as usize / 64;
        let before = self.words[index];
        self.words[index] |= 1 << (bit % 64);
        self.words[index] != before
    }

    #[inline]
    fn stride(&self) -> usize {
        self.starts[4]
    }

    #[inline]
    fn range(&self, entry: u32, section: Section) -> Range<usize> {
        let base = self.start(entry);
        base + self.starts[section as usize]..base + self.starts[section as usize + 1]
    }
}

/// The bits of `new` that `old` lacks.
pub fn gained(old: &[u64], new: &[u64]) -> impl Iterator<Item = u32> {
    ones(old.iter().zip(new).map(|(old, new)| new & !old))
}

pub fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = u32> {
    (0u32..).zip(words).flat_map(|(index, word)| {
        let nonzero = |word: u64| (word != 0).then_some(word);
        std::iter::successors(nonzero(word), move |word| nonzero(word & (word - 1)))
            .map(move |word| 64 * index + word.trailing_zeros())
    })
}
