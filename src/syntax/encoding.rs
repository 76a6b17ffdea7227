//! Bytes to text and back, for files as editors save them.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::diagnostic::Problem;
use super::lexer::Lexer;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Charset {
    #[default]
    Utf8,
    Utf16Little,
    Utf16Big,
    /// An unknown code page, read byte for byte so that it is written back as it was.
    Legacy,
}

/// How a file was saved, so that it can be rewritten the same way.
#[derive(Clone, Copy, Debug)]
pub struct Encoding {
    charset: Charset,
    byte_order_mark: bool,
    line_ending: &'static str,
}

impl Default for Encoding {
    fn default() -> Self {
        Self { charset: Charset::Utf8, byte_order_mark: false, line_ending: "\n" }
    }
}

/// A file as text whose lines end in `\n`.
pub struct Decoded {
    pub text: String,
    pub encoding: Encoding,
    /// Why the text cannot be trusted, and from which offset.
    pub fault: Option<(Problem, usize)>,
}

pub fn decode(bytes: Vec<u8>) -> Decoded {
    let (charset, mark_length) = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            let fault = Some((Problem::Utf32, 0));
            return Decoded { text: String::new(), encoding: Encoding::default(), fault };
        }
        [0xef, 0xbb, 0xbf, ..] => (Charset::Utf8, 3),
        [0xff, 0xfe, ..] => (Charset::Utf16Little, 2),
        [0xfe, 0xff, ..] => (Charset::Utf16Big, 2),
        // A model starts with an ASCII character, which in UTF-16 has a zero byte.
        [1..=0x7f, 0, ..] => (Charset::Utf16Little, 0),
        [0, 1..=0x7f, ..] => (Charset::Utf16Big, 0),
        _ => (Charset::Utf8, 0),
    };
    let (text, charset, broken) = match charset {
        Charset::Utf16Little | Charset::Utf16Big => {
            let utf16 = if charset == Charset::Utf16Big { UTF_16BE } else { UTF_16LE };
            let (text, broken) = utf16.decode_without_bom_handling(&bytes[mark_length..]);
            (text.into_owned(), charset, broken)
        }
        _ => decode_bytes(bytes, mark_length),
    };
    let line_ending = match text.find(['\r', '\n']).map(|end| &text.as_bytes()[end..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    };
    let text = normalize_line_endings(text);
    let fault = find_fault(&text, charset, broken);
    let encoding = Encoding { charset, byte_order_mark: mark_length > 0, line_ending };
    Decoded { text, encoding, fault }
}

/// Bytes as text, where it does not matter how they were saved.
pub fn decode_text(bytes: Vec<u8>) -> Result<String, Problem> {
    let Decoded { text, fault, .. } = decode(bytes);
    fault.map_or(Ok(text), |(problem, _)| Err(problem))
}

fn decode_bytes(mut bytes: Vec<u8>, mark_length: usize) -> (String, Charset, bool) {
    bytes.drain(..mark_length);
    match String::from_utf8(bytes) {
        Ok(text) => (text, Charset::Utf8, false),
        Err(error) => {
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
            (text.into_owned(), Charset::Legacy, false)
        }
    }
}

fn find_fault(text: &str, charset: Charset, broken: bool) -> Option<(Problem, usize)> {
    if let Some(offset) = text.find('\0') {
        return Some((Problem::Binary, offset));
    }
    if broken {
        return Some((Problem::BrokenUtf16, text.find(char::REPLACEMENT_CHARACTER)?));
    }
    if charset != Charset::Legacy {
        return None;
    }
    // Whatever the code page is, it changes no meaning while only comments depend on it.
    let token =
        Lexer::new(text).find(|token| !token.kind.is_comment() && !token.text(text).is_ascii())?;
    let offset = token.text(text).find(|character: char| !character.is_ascii())?;
    Some((Problem::LegacyEncoding, token.start + offset))
}

pub fn normalize_line_endings(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

impl Encoding {
    pub fn encode(self, text: &str) -> Vec<u8> {
        let lines = text.replace('\n', self.line_ending);
        if self.charset == Charset::Legacy {
            // Text typed since the file was read may not fit its code page.
            if let (bytes, _, false) = WINDOWS_1252.encode(&lines) {
                let mark: &[u8] = if self.byte_order_mark { "\u{feff}".as_bytes() } else { &[] };
                return [mark, &bytes].concat();
            }
        }
        let text = if self.byte_order_mark { format!("\u{feff}{lines}") } else { lines };
        match self.charset {
            Charset::Utf8 | Charset::Legacy => text.into_bytes(),
            Charset::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Charset::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}
