//! Recognising one directive of a template language.

use memchr::memmem;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// Other text looks like it too, such as `@name`.
    Slight,
    /// `${value}`, which is also JavaScript.
    Expression,
    /// `{{ value }}`, which scripts also fill in.
    Interpolation,
    /// Only a server's template has it, or a sample of one.
    Statement,
    /// A browser would hide it, so it is not even a sample.
    Instruction,
}

#[derive(Clone, Copy, Debug)]
pub struct Directive {
    pub length: usize,
    /// The languages that write it so.
    pub family: &'static str,
    pub evidence: Evidence,
}

/// Opener, closer, family and evidence. The first opener that fits decides.
const DELIMITERS: &[(&str, &str, &str, Evidence)] = &[
    ("<?php", "?>", "PHP", Evidence::Instruction),
    ("<?=", "?>", "PHP", Evidence::Instruction),
    ("<? ", "?>", "PHP", Evidence::Instruction),
    ("<?\n", "?>", "PHP", Evidence::Instruction),
    ("<%", "%>", "ERB, EJS, JSP or ASP", Evidence::Statement),
    ("<#", ">", "FreeMarker", Evidence::Statement),
    ("</#", ">", "FreeMarker", Evidence::Statement),
    ("{%", "%}", JINJA, Evidence::Statement),
    ("{{{", "}}}", HANDLEBARS, Evidence::Interpolation),
    ("{{", "}}", HANDLEBARS, Evidence::Interpolation),
    ("{!!", "!!}", RAZOR, Evidence::Statement),
    ("{if ", "}", "Smarty", Evidence::Slight),
    ("{/if", "}", "Smarty", Evidence::Statement),
    ("{/foreach", "}", "Smarty", Evidence::Statement),
    ("{include ", "}", "Smarty", Evidence::Slight),
    ("{$", "}", "Smarty", Evidence::Expression),
    ("[%", "%]", "Template Toolkit", Evidence::Statement),
    ("${", "}", "JSP", Evidence::Expression),
    ("#if(", ")", "Velocity", Evidence::Statement),
    ("#if (", ")", "Velocity", Evidence::Slight),
    ("#foreach", ")", "Velocity", Evidence::Slight),
];

/// Text that only may be a directive is not one if it is longer.
const MAX_DOUBTFUL_BYTES: usize = 1024;

pub const JINJA: &str = "Jinja, Liquid or Twig";
pub const HANDLEBARS: &str = "Handlebars, Mustache or Go";
const RAZOR: &str = "Razor or Blade";

/// After `@`, these are statements if brackets follow.
const RAZOR_CALLS: &[&str] = &[
    "if",
    "elseif",
    "unless",
    "for",
    "foreach",
    "forelse",
    "while",
    "switch",
    "isset",
    "class",
    "include",
    "extends",
    "yield",
    "section",
    "RenderBody",
    "RenderSection",
];

/// After `@`, names that start so are statements.
const RAZOR_STARTS: &[&str] =
    &["Model.", "ViewBag.", "ViewData[", "Html.", "Url.", "endif", "endforeach", "endsection"];

/// Finds directives at rising offsets of one text.
pub struct Recogniser<'a> {
    text: &'a [u8],
    /// For each of [`DELIMITERS`], where its closer was last found, which keeps the search linear.
    closers: [usize; DELIMITERS.len()],
}

impl<'a> Recogniser<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), closers: [0; DELIMITERS.len()] }
    }

    /// A quick test that fails for nearly every rendered page.
    pub fn may_find_proof(&self) -> bool {
        let text = self.text;
        let mut openers = DELIMITERS.iter().filter(|(.., evidence)| *evidence > Evidence::Slight);
        let is_statement = |at| razor(&text[at..]).is_some_and(|it| it.evidence > Evidence::Slight);
        openers.any(|(opener, ..)| memmem::find(text, opener.as_bytes()).is_some())
            || memchr::memchr_iter(b'@', text).any(is_statement)
            || memmem::find_iter(text, "th:")
                .any(|at| text[..at].last().is_some_and(u8::is_ascii_whitespace))
    }

    pub fn at(&mut self, offset: usize) -> Option<Directive> {
        match *self.text.get(offset..)? {
            [b'<', b'?' | b'%' | b'#', ..] | [b'<', b'/', b'#', ..] => self.delimited(offset),
            [b'{' | b'[' | b'$' | b'#', ..] => self.delimited(offset),
            // After a letter it is part of an address.
            [b'@', ..] if !self.text[..offset].last().is_some_and(u8::is_ascii_alphanumeric) => {
                razor(&self.text[offset..])
            }
            _ => None,
        }
    }

    fn delimited(&mut self, offset: usize) -> Option<Directive> {
        let rest = &self.text[offset..];
        let kind =
            DELIMITERS.iter().position(|(opener, ..)| rest.starts_with(opener.as_bytes()))?;
        let (opener, closer, family, evidence) = DELIMITERS[kind];
        let start = offset + opener.len();
        if self.closers[kind] < start {
            let found = memmem::find(&self.text[start..], closer.as_bytes());
            self.closers[kind] = found.map_or(usize::MAX, |length| start + length);
        }
        let Some(code) = self.text.get(start..self.closers[kind]) else {
            return (opener == "<?php").then_some(Directive {
                length: rest.len(),
                family,
                evidence,
            });
        };
        // What only may be a directive must not swallow the tags after a stray opener.
        if evidence < Evidence::Statement && (code.len() > MAX_DOUBTFUL_BYTES || has_end_tag(code))
        {
            return None;
        }
        let evidence =
            if opener == "{{" && is_block(code) { Evidence::Statement } else { evidence };
        Some(Directive { length: opener.len() + code.len() + closer.len(), family, evidence })
    }
}

fn has_end_tag(code: &[u8]) -> bool {
    code.windows(2).any(|pair| pair == b"</")
}

/// Whether the inside of `{{ }}` could not be an expression of JavaScript.
fn is_block(code: &[u8]) -> bool {
    let code = code.strip_prefix(b"~").or_else(|| code.strip_prefix(b"- ")).unwrap_or(code);
    let mut words = code.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    match (words.next().unwrap_or_default(), words.next()) {
        ([b'#' | b'^' | b'>', ..] | b"if" | b"else" | b"with", _) => true,
        ([b'.', first, ..], _) => first.is_ascii_alphabetic(),
        (b"range" | b"block" | b"define" | b"template" | b"partial", Some([first, ..])) => {
            b".$\"".contains(first)
        }
        _ => false,
    }
}

/// `@name.member(arguments)`, where each part is optional.
fn razor(text: &[u8]) -> Option<Directive> {
    let code = &text[1..];
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || b"._".contains(byte);
    let name = &code[..code.iter().take_while(is_in_name).count()];
    let is_call = RAZOR_CALLS.iter().any(|call| call.as_bytes() == name);
    let gap = usize::from(is_call && code.get(name.len()) == Some(&b' '));
    let arguments = bracketed(&code[name.len() + gap..]).map(|length| gap + length);
    let is_statement = is_call && arguments.is_some()
        || RAZOR_STARTS.iter().any(|start| code.starts_with(start.as_bytes()));
    let evidence = match code.first() {
        _ if is_statement => Evidence::Statement,
        Some(b'(') => Evidence::Expression,
        _ => Evidence::Slight,
    };
    let length = 1 + name.len() + arguments.unwrap_or(0);
    (length > 1).then_some(Directive { length, family: RAZOR, evidence })
}

/// The length of the balanced brackets that `code` starts with.
fn bracketed(code: &[u8]) -> Option<usize> {
    if !matches!(code.first()?, b'(' | b'[' | b'{') {
        return None;
    }
    let mut depth = 0;
    let closes = |byte: &u8| {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    let end = code.iter().take(MAX_DOUBTFUL_BYTES).position(closes)?;
    (!has_end_tag(&code[..end])).then_some(end + 1)
}
