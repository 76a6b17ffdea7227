//! Bytes to text, by byte-order mark, declaration, content or the referring page.

use std::sync::Arc;

use encoding_rs::{Encoding, ISO_2022_JP, REPLACEMENT, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::memmem;

/// The text of a file, with what it takes to edit the file's bytes.
#[derive(Debug)]
pub struct Decoded {
    /// Without a byte-order mark.
    pub text: Arc<str>,
    pub encoding: &'static Encoding,
    /// A byte-order mark or a declaration names the encoding.
    pub is_declared: bool,
    /// Its non-ASCII characters may not be the ones meant.
    pub is_uncertain: bool,
    /// Nothing names the encoding, and the content does not show it.
    is_guessed: bool,
    /// `None` when they are those of `text`.
    bytes: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is in UTF-32, which browsers do not read; save it as UTF-8")]
    Utf32,
    #[error("it declares an encoding that browsers do not read; save it as UTF-8")]
    Unsupported,
    #[error("it is compressed with gzip; give the plain file")]
    Compressed,
}

impl Decoded {
    /// Decodes `bytes`. Undeclared text that is not UTF-8 is taken to be in `fallback`.
    pub fn new(
        bytes: Vec<u8>,
        declared: Option<&'static Encoding>,
        fallback: &'static Encoding,
    ) -> Result<Self, DecodeError> {
        match bytes[..] {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(DecodeError::Utf32),
            [0x1F, 0x8B, ..] => return Err(DecodeError::Compressed),
            _ => {}
        }
        let (marked, mark_length) = Encoding::for_bom(&bytes).unzip();
        let declared = marked.or_else(|| unmarked_utf16(&bytes)).or(declared);
        let content = &bytes[mark_length.unwrap_or(0)..];
        let is_utf8 = std::str::from_utf8(content).is_ok();
        let has_fallback = fallback.output_encoding() != UTF_8;
        let encoding = match declared {
            Some(encoding) if encoding == REPLACEMENT => return Err(DecodeError::Unsupported),
            Some(encoding) => encoding,
            None if fallback == ISO_2022_JP && content.contains(&0x1B) => fallback,
            None if is_utf8 => UTF_8,
            None if has_fallback => fallback,
            None => WINDOWS_1252,
        };
        let (text, has_errors) = encoding.decode_without_bom_handling(content);
        let is_guessed = declared.is_none() && !is_utf8 && (!has_fallback || has_errors);
        let is_mislabelled = is_utf8 && encoding.output_encoding() != UTF_8 && !content.is_ascii();
        let text = Arc::<str>::from(text);
        Ok(Self {
            bytes: (text.as_bytes() != bytes).then_some(bytes),
            text,
            encoding,
            is_declared: declared.is_some(),
            is_uncertain: has_errors || is_guessed || is_mislabelled,
            is_guessed,
        })
    }

    /// Text that did not come from bytes of its own.
    pub fn from_text(text: &str) -> Self {
        Self {
            text: text.into(),
            encoding: UTF_8,
            is_declared: true,
            is_uncertain: false,
            is_guessed: false,
            bytes: None,
        }
    }

    /// The file as it was read.
    pub fn bytes(&self) -> &[u8] {
        self.bytes.as_deref().unwrap_or(self.text.as_bytes())
    }

    /// Whether a browser may see other characters in it, on a page in `page_encoding`.
    pub fn is_uncertain_under(&self, page_encoding: &'static Encoding) -> bool {
        self.is_uncertain
            || !self.is_declared && self.encoding != page_encoding && !self.text.is_ascii()
    }

    /// In some East Asian encodings the second byte of a character can be a backslash or bracket.
    pub fn has_uncertain_syntax(&self) -> bool {
        (self.is_guessed
            || self.encoding.is_single_byte() && (self.is_uncertain || !self.is_declared))
            && self.bytes().windows(2).any(|pair| {
                matches!(pair, [0x81..=0xFF, b'\\'] | [0x81..=0x9F, b'{' | b'}' | b'[' | b']'])
            })
    }
}

/// Markup and code start with ASCII, which in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=0xFF, 0, 1..=0xFF, 0, ..] => Some(UTF_16LE),
        [0, 1..=0xFF, 0, 1..=0xFF, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// A label that could be read as ASCII cannot truly mean UTF-16.
pub fn encoding_for(label: &[u8]) -> Option<&'static Encoding> {
    let encoding = Encoding::for_label(label)?;
    Some(if encoding == UTF_16LE || encoding == UTF_16BE { UTF_8 } else { encoding })
}

/// The encoding of a leading `@charset` rule.
pub fn declared_in_css(bytes: &[u8]) -> Option<&'static Encoding> {
    let rest = bytes.strip_prefix(b"@charset \"")?;
    let end = memchr::memchr(b'"', rest)?;
    encoding_for(&rest[..end]).filter(|_| rest.get(end + 1) == Some(&b';'))
}

/// The encoding of the first `<meta>` that names one, or of an XML declaration.
pub fn declared_in_html(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut rest = bytes;
    let mut from_xml = None;
    while let Some(start) = memchr::memchr(b'<', rest) {
        rest = &rest[start + 1..];
        let opens =
            |name: &[u8]| rest.get(..name.len()).is_some_and(|tag| tag.eq_ignore_ascii_case(name));
        let closer: &[u8] = match () {
            () if opens(b"!--") => b"-->",
            () if opens(b"meta") || opens(b"?xml") => b">",
            () if opens(b"body") => break,
            () => continue,
        };
        let (tag, after) = rest.split_at(memmem::find(rest, closer).unwrap_or(rest.len()));
        rest = after;
        let tag = tag.to_ascii_lowercase();
        let is_prose = memmem::find(&tag, b" name=").is_some();
        if tag.starts_with(b"?xml") {
            from_xml = labelled(&tag, b"encoding");
        } else if tag.starts_with(b"meta")
            && !is_prose
            && let Some(encoding) = labelled(&tag, b"charset")
        {
            return Some(encoding);
        }
    }
    from_xml
}

/// The encoding in `key=label`, with or without quotes.
pub fn labelled(text: &[u8], key: &[u8]) -> Option<&'static Encoding> {
    let rest =
        text[memmem::find(text, key)? + key.len()..].trim_ascii_start().strip_prefix(b"=")?;
    encoding_for(rest.split(|byte| b"\"'; \t\r\n/".contains(byte)).find(|word| !word.is_empty())?)
}
