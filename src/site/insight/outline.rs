//! Where the compounds and simple selectors of a selector stand in its text.

use std::ops::Range;

use cssparser::{Parser, Token};

use crate::web::css::tokens::{inside, offset, opens_block};

/// Windows of compounds grow quadratically, so only this many are tried.
const MAX_PARTS: usize = 64;

/// For each compound, the ranges of its simple selectors.
pub struct Outline(Vec<Vec<Range<usize>>>);

impl Outline {
    pub fn of(text: &str) -> Self {
        let mut input = Parser::new(text);
        let mut compounds: Vec<Vec<Range<usize>>> = vec![Vec::new()];
        let mut continues = false;
        loop {
            let start = offset(&input);
            let Ok(token) = input.next_including_whitespace_and_comments().cloned() else { break };
            if opens_block(&token) {
                inside(&mut input, |_| Some(()));
            }
            let Some(simples) = compounds.last_mut() else { break };
            match (&token, simples.last_mut()) {
                (Token::Comment(_), _) => continue,
                (Token::WhiteSpace(_) | Token::Delim('>' | '+' | '~'), _) => {
                    compounds.push(Vec::new())
                }
                (_, Some(last)) if continues || token == Token::Delim('|') => {
                    last.end = offset(&input)
                }
                _ => simples.push(start..offset(&input)),
            }
            continues = matches!(token, Token::Delim('.' | '|') | Token::Colon);
        }
        compounds.retain(|simples| !simples.is_empty());
        Self(compounds)
    }

    /// From the start of compound `first` to the end of compound `last`.
    fn window(&self, first: usize, last: usize) -> Range<usize> {
        self.0[first][0].start..self.0[last][self.0[last].len() - 1].end
    }

    pub fn compound_count(&self) -> usize {
        self.0.len()
    }

    /// The combinator on the left of a compound other than the first.
    pub fn gap_before(&self, compound: usize) -> Range<usize> {
        self.window(compound - 1, compound - 1).end..self.window(compound, compound).start
    }

    /// Simple selectors, then compounds, then ever longer runs of compounds short of the whole.
    /// Whatever matches the whole selector gives each of these a match.
    pub fn parts(&self) -> Vec<Range<usize>> {
        let count = self.0.len();
        let simples = self.0.iter().filter(|simples| count > 1 || simples.len() > 1).flatten();
        let windows = (1..count).flat_map(|length| {
            let firsts = (0..=count - length).filter(move |&at| length > 1 || self.0[at].len() > 1);
            firsts.map(move |first| self.window(first, first + length - 1))
        });
        simples.cloned().chain(windows).take(MAX_PARTS).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Outline;

    fn parts(text: &str) -> Vec<&str> {
        Outline::of(text).parts().into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn parts_come_smallest_first() {
        assert_eq!(
            parts("ul.a > li  a::after"),
            ["ul", ".a", "li", "a", "::after", "ul.a", "a::after", "ul.a > li", "li  a::after"]
        );
        assert!(parts(".only").is_empty());
    }

    #[test]
    fn brackets_escapes_and_namespaces_stay_whole() {
        assert_eq!(
            parts(r"svg|a:not(.b .c)[d='e f'].\31 0"),
            ["svg|a", ":not(.b .c)", "[d='e f']", r".\31 0"]
        );
    }

    #[test]
    fn a_gap_holds_the_combinator_and_its_comments() {
        let text = "> a /* b */ c+d";
        let outline = Outline::of(text);
        assert_eq!([1, 2].map(|compound| &text[outline.gap_before(compound)]), [" /* b */ ", "+"]);
    }
}
