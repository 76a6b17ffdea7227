//! Globs over paths and URLs: those of the `glob` crate, with `{a,b}` too.

use std::path::Path;

use glob::{MatchOptions, Pattern};

const MAX_ALTERNATIVES: usize = 10_000;

#[derive(Clone, Debug, thiserror::Error)]
pub enum GlobSyntaxError {
    #[error("a bracket is not closed")]
    Bracket,
    #[error("its braces are not balanced")]
    Braces,
    #[error("its braces make more than {MAX_ALTERNATIVES} patterns")]
    TooMany,
}

/// Matches what any of its patterns does. The default matches nothing.
#[derive(Clone, Debug, Default)]
pub struct Glob(Vec<(Pattern, MatchOptions)>);

impl Glob {
    /// A glob in which only `**` crosses a `/`.
    pub fn for_paths(pattern: &str, any_case: bool) -> Result<Self, GlobSyntaxError> {
        let options = MatchOptions {
            case_sensitive: !any_case,
            require_literal_separator: true,
            require_literal_leading_dot: false,
        };
        Self::new(pattern, options)
    }

    /// A glob in which `*` stands for any text.
    pub fn for_text(pattern: &str) -> Result<Self, GlobSyntaxError> {
        Self::new(pattern, MatchOptions::new())
    }

    fn new(pattern: &str, options: MatchOptions) -> Result<Self, GlobSyntaxError> {
        let compile = |plain: String| {
            let pattern = Pattern::new(&single_stars(&plain).replace("[^", "[!"));
            Ok((pattern.map_err(|_| GlobSyntaxError::Bracket)?, options))
        };
        expand_braces(pattern)?.into_iter().map(compile).collect::<Result<_, _>>().map(Self)
    }

    /// The pattern that matches only `text`.
    pub fn escape(text: &str) -> String {
        Pattern::escape(text).replace('{', "[{]").replace('}', "[}]")
    }

    pub fn is_match(&self, path: impl AsRef<Path>) -> bool {
        let text = path.as_ref().to_string_lossy();
        self.0.iter().any(|(pattern, options)| pattern.matches_with(&text, *options))
    }
}

impl FromIterator<Self> for Glob {
    fn from_iter<I: IntoIterator<Item = Self>>(globs: I) -> Self {
        Self(globs.into_iter().flat_map(|glob| glob.0).collect())
    }
}

/// `**` means more than `*` only as a whole part of a path.
fn single_stars(pattern: &str) -> String {
    let single = |part: &str| {
        let mut letters: Vec<char> = part.chars().collect();
        letters.dedup_by(|later, earlier| part != "**" && (*later, *earlier) == ('*', '*'));
        String::from_iter(letters)
    };
    pattern.split('/').map(single).collect::<Vec<_>>().join("/")
}

fn expand_braces(pattern: &str) -> Result<Vec<String>, GlobSyntaxError> {
    // For each open brace, what comes before it, and its finished alternatives.
    let mut open: Vec<(Vec<String>, Vec<String>)> = Vec::new();
    let mut current = vec![String::new()];
    let mut rest = pattern;
    while let Some(first) = rest.chars().next() {
        let length = if first == '[' { class_length(rest)? } else { first.len_utf8() };
        match (first, open.last_mut()) {
            ('{', _) => {
                open.push((std::mem::replace(&mut current, vec![String::new()]), Vec::new()))
            }
            (',', Some((_, finished))) => {
                finished.extend(std::mem::replace(&mut current, vec![String::new()]))
            }
            ('}', _) => {
                let (starts, mut ends) = open.pop().ok_or(GlobSyntaxError::Braces)?;
                ends.append(&mut current);
                if starts.len() * ends.len() > MAX_ALTERNATIVES {
                    return Err(GlobSyntaxError::TooMany);
                }
                for start in starts {
                    current.extend(ends.iter().map(|end| format!("{start}{end}")));
                }
            }
            _ => current.iter_mut().for_each(|text| text.push_str(&rest[..length])),
        }
        rest = &rest[length..];
    }
    if open.is_empty() { Ok(current) } else { Err(GlobSyntaxError::Braces) }
}

/// The length of the `[…]` that `text` starts with. Its first member may be `]`.
fn class_length(text: &str) -> Result<usize, GlobSyntaxError> {
    let members = if text[1..].starts_with(['!', '^']) { 2 } else { 1 };
    let end = text.match_indices(']').find(|&(at, _)| at > members);
    end.map(|(at, _)| at + 1).ok_or(GlobSyntaxError::Bracket)
}

#[cfg(test)]
mod tests {
    use super::Glob;

    #[test]
    fn wildcards_classes_and_braces_match() {
        for (pattern, path, matches) in [
            ("*.{htm{,l},php}", "a.html", true),
            ("*.{htm{,l},php}", "a/b.php", false),
            ("a/**/b", "a/b", true),
            ("a/**", "a/b/.c", true),
            ("a**.x", "ab.x", true),
            ("[^a][]{]", "b{", true),
            ("a,b", "a,b", true),
        ] {
            assert_eq!(
                Glob::for_paths(pattern, false).unwrap().is_match(path),
                matches,
                "{pattern}"
            );
        }
        assert!(Glob::for_text("https:*/a.js").unwrap().is_match("https://b/c/a.js"));
        let odd = "[^a]{b,c}**?";
        assert!(Glob::for_paths(&Glob::escape(odd), false).unwrap().is_match(odd));
    }

    #[test]
    fn a_malformed_pattern_is_refused() {
        for pattern in ["[", "[]", "{a", "a}", &"{a,b}".repeat(40)] {
            assert!(Glob::for_text(pattern).is_err(), "{pattern}");
        }
    }
}
