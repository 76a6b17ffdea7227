//! The names that words can be joined into, where the joins are not followed one by one.
//!
//! Joining any to any would spell almost every name from single letters, so three rules stand in.
//! A literal such as `is-` or `-open` beside a hole takes any rest. Any other literal beside a hole
//! may stand beside any word, as may a number. And any two words of some length may be joined, once in a name.

use super::lexicon::{Dictionary, Reach};

const PREFIX: usize = 0;
const SUFFIX: usize = 1;

/// The fewest bytes in a word that is joined without a literal beside it.
const MIN_FREE_WORD: usize = 2;

/// How a match has reached a place in the name.
#[derive(Clone, Copy, Default)]
struct Arrival {
    /// By a prefix, or at the start, so that any word may follow. Indexed by the free joins made.
    after_prefix: [bool; 2],
    after_word: [bool; 2],
    after_long_word: bool,
}

pub fn joins(dictionary: &Dictionary, reach: &Reach, name: &str) -> bool {
    let cuts = || (1..name.len()).filter(|&at| name.is_char_boundary(at));
    let is_open = |at: usize| {
        let [prefixes, suffixes] = &dictionary.open_affixes;
        let is_joint = |byte: u8| matches!(byte, b'-' | b'_');
        is_joint(name.as_bytes()[at - 1]) && prefixes.has(&name[..at], reach)
            || is_joint(name.as_bytes()[at]) && suffixes.has(&name[at..], reach)
    };
    if cuts().any(is_open) {
        return true;
    }
    let mut arrivals = vec![Arrival::default(); name.len() + 1];
    arrivals[0].after_prefix[0] = true;
    for from in [0].into_iter().chain(cuts()) {
        let before = arrivals[from];
        if before.after_prefix == [false; 2] && before.after_word == [false; 2] {
            continue;
        }
        for to in cuts().chain([name.len()]).filter(|&to| to > from) {
            let piece = &name[from..to];
            let is_count = piece.bytes().all(|byte| byte.is_ascii_digit());
            if !dictionary.words.has(piece, reach) && !is_count {
                continue;
            }
            let [is_prefix, is_suffix] =
                [PREFIX, SUFFIX].map(|side| dictionary.affixes[side].has(piece, reach));
            let is_long = piece.len() >= MIN_FREE_WORD;
            let is_suffix = is_suffix || is_count;
            for free_joins in 0..2 {
                let is_joined = before.after_prefix[free_joins]
                    || is_suffix && before.after_word[free_joins]
                    || free_joins == 1 && is_long && before.after_long_word;
                let after = &mut arrivals[to];
                after.after_word[free_joins] |= is_joined;
                after.after_prefix[free_joins] |= is_joined && is_prefix;
                after.after_long_word |= is_joined && free_joins == 0 && (is_long || from > 0);
            }
        }
    }
    arrivals[name.len()].after_word.contains(&true)
}
