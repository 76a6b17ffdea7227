//! Markup that is built in loops, as a few strings that show every way its pieces can nest.
//!
//! `html = '<ul>'; for (…) html += '<li>…</li>'; html += '</ul>'` is a bag that starts with itself.
//! If each repeated piece is balanced, one string with all of them side by side parses to every
//! parent and child that any run can make. Only their order and number are lost.

use super::tags::{self, Stand};
use crate::web::text::{BagId, BagKind, Grammar, Hole};

const MAX_STRINGS: usize = 64;
const MAX_STEPS: usize = 2_000;
const MAX_LENGTH: usize = 1 << 18;

pub fn unroll(texts: &Grammar, text: &str) -> Option<Vec<String>> {
    let mut unroller = Unroller { texts, open: Vec::new(), steps: 0 };
    let strings: Vec<String> =
        unroller.complete(text)?.into_iter().map(|(_, string)| string).collect();
    strings.iter().all(|string| !tags::read(string).is_uneven).then_some(strings)
}

struct Unroller<'a> {
    texts: &'a Grammar,
    /// The bags being written out.
    open: Vec<BagId>,
    steps: usize,
}

/// A string, which may continue an open bag.
type Piece = (Option<BagId>, String);

impl Unroller<'_> {
    fn complete(&mut self, text: &str) -> Option<Vec<Piece>> {
        self.steps += 1;
        let mut pieces: Vec<Piece> = vec![(None, String::new())];
        let mut start = 0;
        for (at, character, stand) in tags::read(text).holes {
            let Some(Hole::Bag(bag)) = Hole::of(character) else { continue };
            let has_markup = || tags::may_bring(self.texts, Hole::Bag(bag), &['<']);
            if stand != Stand::Content
                || self.texts.bag(bag).kind != BagKind::Choice
                || !has_markup()
            {
                continue;
            }
            let choices = self.write_out(bag)?;
            let mut longer = Vec::new();
            for (head, before) in &pieces {
                for (own_head, choice) in &choices {
                    // Only a bag that starts with itself is a loop; elsewhere it nests in itself.
                    if own_head.is_some() && at > 0 {
                        return None;
                    }
                    longer.push((head.or(*own_head), [before, &text[start..at], choice].concat()));
                }
            }
            (pieces, start) = (longer, at + character.len_utf8());
            if pieces.len() > MAX_STRINGS
                || self.steps > MAX_STEPS
                || pieces.iter().any(|it| it.1.len() > MAX_LENGTH)
            {
                return None;
            }
        }
        pieces.iter_mut().for_each(|piece| piece.1.push_str(&text[start..]));
        Some(pieces)
    }

    fn write_out(&mut self, bag: BagId) -> Option<Vec<Piece>> {
        if self.open.contains(&bag) {
            return Some(vec![(Some(bag), String::new())]);
        }
        if self.steps > MAX_STEPS {
            return None;
        }
        self.open.push(bag);
        let (mut repeated, mut balanced, mut others) = (String::new(), None::<String>, Vec::new());
        for &member in &self.texts.bag(bag).members {
            for (head, string) in self.complete(&self.texts[member])? {
                match (head, tags::read(&string)) {
                    (_, reading) if reading.is_cut || head == Some(bag) && reading.is_uneven => {
                        return None;
                    }
                    _ if head == Some(bag) => repeated.push_str(&string),
                    (None, reading) if !reading.is_uneven => {
                        balanced.get_or_insert_default().push_str(&string)
                    }
                    _ => others.push((head, string)),
                }
            }
        }
        self.open.pop();
        others.extend(balanced.map(|string| (None, string)));
        others.iter_mut().for_each(|piece| piece.1.push_str(&repeated));
        Some(others)
    }
}
