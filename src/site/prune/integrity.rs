//! Hashes of stylesheets, in `integrity` attributes and in content security policies.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256, Sha384, Sha512};

use super::edit::Edit;
use crate::web::html::Element;

type Hasher = fn(&[u8]) -> String;

/// A hash that pruning outdates.
pub struct Outdated {
    /// As it is written, such as `sha384-…`.
    pub old: String,
    pub new: String,
}

/// The hashes in `text` that are of `before`, with those of `after` to replace them. Any other hash
/// was wrong already, and stays so.
pub fn outdated(text: &str, before: &[u8], after: &[u8]) -> Vec<Outdated> {
    let algorithms: [(&str, Hasher); 3] = [
        ("sha256-", digest::<Sha256>),
        ("sha384-", digest::<Sha384>),
        ("sha512-", digest::<Sha512>),
    ];
    let mut found = Vec::new();
    for (prefix, digest) in algorithms.into_iter().filter(|(prefix, _)| text.contains(prefix)) {
        let padded = format!("{prefix}{}", digest(before));
        let url_safe = padded.replace('+', "-").replace('/', "_");
        let spellings =
            [&*padded, &url_safe, padded.trim_end_matches('='), url_safe.trim_end_matches('=')];
        if let Some(old) = spellings.into_iter().find(|spelling| text.contains(spelling)) {
            found.push(Outdated { old: old.into(), new: format!("{prefix}{}", digest(after)) });
        }
    }
    found
}

fn digest<D: Digest>(bytes: &[u8]) -> String {
    STANDARD.encode(D::digest(bytes))
}

impl Outdated {
    /// The edits to the page's text. There are none if the tag spells the hash with escapes.
    pub fn edits(&self, page_text: &str, element: &Element) -> Vec<Edit> {
        let tag = page_text.get(element.tag_range.clone()).unwrap_or_default();
        let edit = |(at, _)| Edit { range: at..at + self.old.len(), replacement: self.new.clone() };
        tag.match_indices(&self.old)
            .map(|found| edit(found).shifted(element.tag_range.start))
            .collect()
    }
}
