//! Which patterns are guessed. Each style finds proofs that the others miss.

use super::pattern::{Link, Pattern};
use super::vocabulary::{Literal, Vocabulary};
use crate::model::{Guard, Modality};

#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// Nodes may be any distance apart, or anywhere at all. Otherwise they stay together and at
    /// their distances, which suits trees of a few levels.
    pub is_loose: bool,
    /// A pattern may speak of the parent of each node too.
    pub adds_parents: bool,
    /// A pattern may say that a modal guard fails. That makes steps exact, but a node that stops
    /// matching then leads back to one more that matched, and so on.
    pub is_universal: bool,
    /// Where a lemma says that a node lacks some children, a pattern may say so of all other kinds.
    pub asks_of_all_children: bool,
    /// A lemma that would need a larger pattern is dropped, so that an endless line of ever larger
    /// ones gives way to other guesses.
    pub most_nodes: usize,
}

impl Style {
    const TIGHT: Self = Self {
        is_loose: false,
        adds_parents: false,
        is_universal: true,
        asks_of_all_children: false,
        most_nodes: usize::MAX,
    };

    /// Each with its share of a turn, in sixteenths.
    pub const ALL: [(Self, u64); 5] = [
        (Self { is_universal: false, ..Self::TIGHT }, 4),
        (Self { asks_of_all_children: true, ..Self::TIGHT }, 3),
        (Self { most_nodes: 3, ..Self::TIGHT }, 3),
        (Self { is_loose: true, most_nodes: 2, ..Self::TIGHT }, 2),
        (Self { is_loose: true, adds_parents: true, most_nodes: 3, ..Self::TIGHT }, 2),
    ];

    /// The style to try when this one has failed.
    pub fn widened(self) -> Self {
        Self { most_nodes: self.most_nodes.saturating_add(1), ..self }
    }

    pub fn allows(self, pattern: &Pattern) -> bool {
        self.is_loose || pattern.is_connected()
    }

    /// How much the nodes count against a pattern. A descendant beside other branches may be inside
    /// one of them, which makes for many cases.
    pub fn shape_weight(self, pattern: &Pattern) -> usize {
        let links = pattern.links();
        let weight = |link: &Link| match *link {
            Link::Descendant(above)
                if links.iter().filter(|it| it.above() == Some(above)).count() > 1 =>
            {
                8
            }
            Link::Descendant(_) if !self.is_loose => 5,
            _ => 2,
        };
        links.iter().map(weight).sum()
    }
}

/// How much a literal counts against a pattern. What is present is the likeliest to be the
/// reason why a pattern cannot occur, and what is absent all around the least.
pub fn literal_weight(vocabulary: &Vocabulary, literal: Literal) -> usize {
    match vocabulary.guards[vocabulary.guard(literal)] {
        Guard::Class(_) if literal.holds() => 2,
        Guard::Class(_) | Guard::Modal(Modality::UP, _) => 3,
        Guard::AtLeast(..) => 6,
        _ => 5,
    }
}
