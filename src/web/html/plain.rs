//! Reading the plainest tags and text, which make up most pages, without html5ever's tokenizer.
//!
//! That one takes a character at a time, and costs more than building the tree. Whatever needs any
//! decoding or recovery is left to it.

use html5ever::tendril::StrTendril;
use html5ever::tokenizer::{Tag, TagKind, Token};
use html5ever::{Attribute, LocalName, QualName, ns};

/// After these, the tokenizer must change its state.
const RAW_TEXT_TAGS: &[&str] = &[
    "script",
    "style",
    "title",
    "textarea",
    "xmp",
    "iframe",
    "noembed",
    "noframes",
    "noscript",
    "plaintext",
];

/// The token that starts at `start`, outside any tag or raw text, and where it ends.
pub fn token(text: &StrTendril, start: usize) -> Option<(Token, usize)> {
    let mut reader = Reader { text, offset: start };
    let token = match text.as_bytes()[start..] {
        [b'<', b'/', ..] => reader.tag(TagKind::EndTag)?,
        [b'<', ..] => reader.tag(TagKind::StartTag)?,
        _ => Token::CharacterTokens(reader.text_up_to(b'<')?),
    };
    Some((token, reader.offset))
}

struct Reader<'a> {
    text: &'a StrTendril,
    offset: usize,
}

impl<'a> Reader<'a> {
    fn take_while(&mut self, test: impl Fn(u8) -> bool) -> &'a str {
        let rest = &self.text[self.offset..];
        let length = rest.bytes().position(|byte| !test(byte)).unwrap_or(rest.len());
        self.offset += length;
        &rest[..length]
    }

    fn skip(&mut self, expected: &[u8]) -> bool {
        let is_there = self.text.as_bytes()[self.offset..].starts_with(expected);
        self.offset += if is_there { expected.len() } else { 0 };
        is_there
    }

    fn name(&mut self) -> Option<&'a str> {
        let name = self.take_while(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'));
        name.starts_with(|first: char| first.is_ascii_lowercase()).then_some(name)
    }

    fn text_up_to(&mut self, end: u8) -> Option<StrTendril> {
        let start = u32::try_from(self.offset).ok()?;
        let length = self.take_while(|byte| byte != end && !matches!(byte, b'&' | b'\r' | 0)).len();
        let is_whole = self.text.as_bytes().get(self.offset) == Some(&end);
        is_whole.then(|| self.text.subtendril(start, length as u32))
    }

    fn tag(&mut self, kind: TagKind) -> Option<Token> {
        let is_start = kind == TagKind::StartTag;
        self.offset += if is_start { 1 } else { 2 };
        let name = self.name().filter(|name| !RAW_TEXT_TAGS.contains(name))?;
        let mut attrs: Vec<Attribute> = Vec::new();
        let self_closing = loop {
            let space = self.take_while(|byte| matches!(byte, b' ' | b'\n' | b'\t'));
            if self.skip(b">") {
                break false;
            } else if is_start && self.skip(b"/>") {
                break true;
            }
            let local = LocalName::from(self.name().filter(|_| is_start && !space.is_empty())?);
            let mut value = StrTendril::new();
            if self.skip(b"=\"") {
                value = self.text_up_to(b'"')?;
                self.offset += 1;
            }
            if attrs.iter().any(|other| other.name.local == local) {
                return None;
            }
            attrs.push(Attribute { name: QualName::new(None, ns!(), local), value });
        };
        let (name, had_duplicate_attributes) = (LocalName::from(name), false);
        Some(Token::TagToken(Tag { kind, name, self_closing, attrs, had_duplicate_attributes }))
    }
}
