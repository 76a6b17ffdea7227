//! Finding the names of custom properties in any text.
//!
//! Scripts and stylesheets escape other characters each in their own way, so names are compared by
//! their *stem*, which ends before the first such character.

use cssparser::Parser;
use memchr::memmem;

fn is_in_stem(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || matches!(letter, '-' | '_')
}

pub fn stem(name: &str) -> &str {
    &name[..name.find(|letter| !is_in_stem(letter)).unwrap_or(name.len())]
}

/// Each stem in `text`, with its offset.
pub fn stems(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let finder = memmem::Finder::new("--");
    let mut done = 0;
    std::iter::from_fn(move || {
        let start = done + finder.find(&text.as_bytes()[done..])?;
        let found = stem(&text[start..]);
        done = start + found.len();
        Some((start, found))
    })
}

/// The stems of the names that `css` writes with escapes, with their offsets.
pub fn escaped_stems(css: &str) -> impl Iterator<Item = (usize, String)> {
    let mut done = 0;
    memchr::memchr_iter(b'\\', css.as_bytes()).filter_map(move |at| {
        let start = done + css.get(done..at)?.trim_end_matches(is_in_stem).len();
        let mut input = Parser::new(&css[start..]);
        let name = input.expect_ident_cloned();
        done = start + input.position().byte_index();
        name.ok().filter(|name| name.starts_with("--")).map(|name| (start, stem(&name).into()))
    })
}
