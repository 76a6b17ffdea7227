//! Finding the directives of a page, and hiding them from the HTML parser.

use std::ops::Range;

use super::directive::{Directive, Evidence, Recogniser};

/// Their content is not markup.
const RAW_TAGS: &[&str] = &["script", "style", "textarea", "xmp"];

/// Their content may be a sample of code, or a template that a script fills in.
const QUOTING_TAGS: &[&str] = &["pre", "code", "kbd", "samp", "tt", "template"];

/// An attribute with one of these in its name may quote a template.
const PROSE_ATTRIBUTES: &[&str] = &[
    "title",
    "alt",
    "content",
    "placeholder",
    "value",
    "srcdoc",
    "label",
    "description",
    "text",
    "copy",
    "code",
    "tooltip",
    "template",
    "tpl",
];

/// The starts of the names of attributes that hold code.
const CODE_ATTRIBUTES: &[&str] = &["on", ":", "@", "x-", "v-", "hx-on", "data-bind"];

/// Of an attribute that branches give several times in one tag, this many values are parsed.
const MAX_READINGS: usize = 8;

/// Where a directive stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Text,
    /// In a comment, a script or the like.
    Raw,
    /// Among the attributes of the tag that starts at this offset.
    Tag(usize),
    /// In a value, with its quote if it has one.
    Value(Option<u8>),
}

pub struct Found {
    pub range: Range<usize>,
    pub slot: Slot,
    pub family: &'static str,
}

/// The directives of a server's template.
pub struct Scan<'a> {
    pub text: &'a str,
    pub directives: Vec<Found>,
    /// The attributes with a directive in their value, and the tags with one among their attributes.
    pub variable_markup: Vec<Range<usize>>,
    /// A directive gives the name of a tag.
    pub has_variable_tag: bool,
    /// The first directive that shows the page to be a template.
    pub proof: usize,
}

impl<'a> Scan<'a> {
    /// `None` if nothing shows the text to be a server's template.
    pub fn of(text: &'a str) -> Option<Self> {
        let recogniser = Some(Recogniser::new(text)).filter(Recogniser::may_find_proof)?;
        let mut scanner = Scanner {
            text,
            recogniser,
            offset: 0,
            open_quoting_tags: 0,
            directives: Vec::new(),
            variable_markup: Vec::new(),
            first_statement: None,
            first_interpolation: None,
            is_angular: false,
            has_variable_tag: false,
        };
        scanner.document();
        let interpolation = scanner.first_interpolation.filter(|_| !scanner.is_angular);
        let proof = scanner.first_statement.into_iter().chain(interpolation).min()?;
        let Scanner { directives, variable_markup, has_variable_tag, .. } = scanner;
        Some(Self { text, directives, variable_markup, has_variable_tag, proof })
    }

    /// From the first directive to the last. What stands between may be in a branch.
    pub fn span(&self) -> Range<usize> {
        self.directives[0].range.start..self.directives[self.directives.len() - 1].range.end
    }

    pub fn reading_count(&self) -> usize {
        self.among_attributes().map(|tag| tag.len()).max().unwrap_or(1).min(MAX_READINGS)
    }

    /// The text with nothing in its directives that HTML would act on, at the same offsets. The
    /// parser keeps only the first attribute of a name, so each reading drops from every tag the
    /// attributes after one more of its directives.
    pub fn reading(&self, dropped: usize) -> String {
        let mut bytes = self.text.as_bytes().to_vec();
        let mut replace = |range: Range<usize>, by: u8, is_replaced: &dyn Fn(u8) -> bool| {
            bytes[range].iter_mut().filter(|byte| is_replaced(**byte)).for_each(|byte| *byte = by);
        };
        for Found { range, slot, .. } in &self.directives {
            let range = range.clone();
            match *slot {
                Slot::Text => replace(range, b' ', &|byte| byte == b'<'),
                Slot::Value(Some(quote)) => replace(range, b' ', &|byte| byte == quote),
                Slot::Value(None) => replace(range, b'_', &|byte| b" \t>".contains(&byte)),
                Slot::Raw | Slot::Tag(_) => {}
            }
        }
        let is_in_line = |byte| !matches!(byte, b'\n' | b'\r');
        for tag in self.among_attributes() {
            let is_last_reading = dropped + 1 == MAX_READINGS;
            let last = if is_last_reading { tag.len() - 1 } else { dropped.min(tag.len() - 1) };
            replace(tag[0].range.start..tag[last].range.end, b' ', &is_in_line);
            tag.iter().for_each(|found| replace(found.range.clone(), b' ', &is_in_line));
        }
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// For each tag that has any, the directives among its attributes.
    fn among_attributes(&self) -> impl Iterator<Item = Vec<&Found>> {
        let all: Vec<_> =
            self.directives.iter().filter(|found| matches!(found.slot, Slot::Tag(_))).collect();
        let tags: Vec<_> =
            all.chunk_by(|one, other| one.slot == other.slot).map(Vec::from).collect();
        tags.into_iter()
    }
}

/// Follows tags and attributes as a template engine's user sees them, with each directive as a unit.
struct Scanner<'a> {
    text: &'a str,
    recogniser: Recogniser<'a>,
    offset: usize,
    open_quoting_tags: usize,
    directives: Vec<Found>,
    variable_markup: Vec<Range<usize>>,
    first_statement: Option<usize>,
    first_interpolation: Option<usize>,
    is_angular: bool,
    has_variable_tag: bool,
}

impl Scanner<'_> {
    fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.offset..]
    }

    /// Moves up to where `stops` holds of the rest, noting the directives on the way. One with
    /// at least `proving` evidence shows the page to be a template.
    fn advance(&mut self, slot: Slot, proving: Option<Evidence>, stops: impl Fn(&[u8]) -> bool) {
        while self.offset < self.text.len() {
            match self.recogniser.at(self.offset) {
                Some(directive) if !self.is_event_name(directive, slot) => {
                    self.note(directive, slot, proving);
                }
                _ if stops(self.rest()) => return,
                _ => self.offset += 1,
            }
        }
    }

    /// Whether it is the name of an attribute, as `@click` is.
    fn is_event_name(&self, directive: Directive, slot: Slot) -> bool {
        matches!(slot, Slot::Tag(_))
            && directive.evidence == Evidence::Slight
            && self.rest().starts_with(b"@")
    }

    fn note(&mut self, directive: Directive, slot: Slot, proving: Option<Evidence>) {
        let Directive { length, family, evidence } = directive;
        let is_quoted = self.open_quoting_tags > 0 && evidence < Evidence::Instruction;
        if !is_quoted && proving.is_some_and(|least| evidence >= least) {
            let first = match evidence {
                Evidence::Expression | Evidence::Interpolation => &mut self.first_interpolation,
                _ => &mut self.first_statement,
            };
            first.get_or_insert(self.directives.len());
        }
        let range = self.offset..self.offset + length;
        // In a sample, an opener and a closer may have nothing to do with each other.
        let is_unit = !is_quoted && slot != Slot::Raw;
        self.offset += if is_unit { length } else { 1 };
        self.directives.push(Found { range, slot: if is_unit { slot } else { Slot::Raw }, family });
    }

    fn document(&mut self) {
        loop {
            self.advance(Slot::Text, Some(Evidence::Statement), |rest| rest[0] == b'<');
            match &self.text.as_bytes()[self.offset..] {
                [] => return,
                [b'<', b'!', b'-', b'-', ..] => {
                    self.advance(Slot::Raw, None, |rest| rest.starts_with(b"-->"));
                }
                [b'<', b'/', first, ..] | [b'<', first, ..] if first.is_ascii_alphabetic() => {
                    self.tag();
                }
                _ if self.is_directive_next() => {
                    self.has_variable_tag = true;
                    self.tag();
                }
                _ => self.offset += 1,
            }
        }
    }

    fn is_directive_next(&mut self) -> bool {
        self.recogniser.at(self.offset + 1).is_some_and(|it| it.evidence > Evidence::Expression)
    }

    fn tag(&mut self) {
        let start = self.offset;
        let is_end = self.rest()[1] == b'/';
        self.offset += 1 + usize::from(is_end);
        let length = self.rest().iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        let name = &self.text[self.offset..self.offset + length];
        self.offset += length;
        let mut is_variable = false;
        while !matches!(self.rest().first(), None | Some(b'>')) {
            is_variable |= self.attribute(start);
        }
        if is_variable {
            self.variable_markup.push(start..self.offset);
        }
        if is_among(name, QUOTING_TAGS) {
            let change = if is_end { -1 } else { 1 };
            self.open_quoting_tags = self.open_quoting_tags.saturating_add_signed(change);
        } else if !is_end && is_among(name, RAW_TAGS) {
            let closes = |rest: &[u8]| {
                let tag = rest.strip_prefix(b"</").and_then(|rest| rest.get(..name.len()));
                tag.is_some_and(|tag| tag.eq_ignore_ascii_case(name.as_bytes()))
            };
            let (content, count) = (self.offset, self.directives.len());
            self.advance(Slot::Raw, None, closes);
            if name.eq_ignore_ascii_case("script") && self.open_quoting_tags == 0 {
                self.judge_script(start..content, count);
            }
        }
    }

    /// Scripts hold templates of their own, and pages' text as data. But in plain code, PHP and
    /// Jinja are a server's. The script ends here, and its directives start at `first`.
    fn judge_script(&mut self, tag: Range<usize>, first: usize) {
        let (code, tag) = (&self.text[tag.end..self.offset], &self.text[tag]);
        let runs = !tag.contains("type") || tag.contains("javascript") || tag.contains("module");
        let is_servers = |found: &Found| {
            let text = &self.text[found.range.clone()];
            found.range.end <= self.offset
                && ["<?php", "<?=", "{% "].iter().any(|it| text.starts_with(it))
        };
        if let Some(at) = self.directives[first..].iter().position(is_servers)
            && runs
            && !code.contains("\\n")
        {
            self.first_statement.get_or_insert(first + at);
        }
    }

    /// Returns whether a directive stands outside its value.
    fn attribute(&mut self, tag_start: usize) -> bool {
        let ends_word = |rest: &[u8]| rest[0].is_ascii_whitespace() || rest[0] == b'>';
        self.skip_space();
        let (start, count) = (self.offset, self.directives.len());
        let ends_name = |rest: &[u8]| ends_word(rest) || rest[0] == b'=';
        self.advance(Slot::Tag(tag_start), Some(Evidence::Interpolation), ends_name);
        let name = &self.text[start..self.offset];
        let is_variable = self.directives.len() > count;
        self.is_angular |= name.starts_with("ng-") || name.starts_with("data-ng-");
        self.skip_space();
        if self.rest().first() != Some(&b'=') {
            return is_variable;
        }
        self.offset += 1;
        self.skip_space();
        let proving = match name {
            _ if is_among(name, &["class", "id"]) => Evidence::Expression,
            _ if PROSE_ATTRIBUTES.iter().any(|word| name.contains(word))
                || CODE_ATTRIBUTES.iter().any(|start| name.starts_with(start)) =>
            {
                Evidence::Instruction
            }
            _ => Evidence::Interpolation,
        };
        let count = self.directives.len();
        match self.rest().first().copied().filter(|first| b"\"'".contains(first)) {
            Some(quote) => {
                self.offset += 1;
                self.advance(Slot::Value(Some(quote)), Some(proving), |rest| rest[0] == quote);
                self.offset = self.text.len().min(self.offset + 1);
            }
            // In `{% if a %}id=b{% endif %}` the second directive ends the branch, and so the value.
            None if self.directives.last().is_some_and(|it| it.slot == Slot::Tag(tag_start)) => {
                while self.rest().first().is_some_and(|_| !ends_word(self.rest()))
                    && self.recogniser.at(self.offset).is_none()
                {
                    self.offset += 1;
                }
            }
            None => self.advance(Slot::Value(None), Some(proving), ends_word),
        }
        if name.starts_with("th:") {
            self.first_statement.get_or_insert(self.directives.len());
            let range = start..self.offset;
            self.directives.push(Found { range, slot: Slot::Raw, family: "Thymeleaf" });
        }
        if self.directives.len() > count {
            self.variable_markup.push(start..self.offset);
        }
        is_variable
    }

    fn skip_space(&mut self) {
        self.offset += self.rest().iter().take_while(|byte| byte.is_ascii_whitespace()).count();
    }
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|other| other.eq_ignore_ascii_case(name))
}
