//! The string methods, on texts that may have holes.

use std::sync::Arc;

use base64::Engine;

use super::grammar::{BagKind, Grammar, TextId};
use super::hole::{Hole, has_holes, is_hole, without_holes};
use super::search::{Found, Pattern};

/// A subject with more values than this is edited as it stands, holes and all.
const MAX_SUBJECTS: usize = 128;
/// So is one of whose values more than this have holes.
const MAX_VAGUE_SUBJECTS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Method {
    Lower,
    Upper,
    Trim,
    Slice,
    Substring,
    Substr,
    CharAt,
    Split,
    /// Each match and each of its groups.
    Match,
    Replace,
    ReplaceAll,
    /// What a callback returns has no `$` patterns.
    ReplaceByCall,
    ReplaceAllByCall,
    /// Percent-encoding or escaping, or its reverse.
    Recode,
    Atob,
    /// `data-my-key` from `myKey`, without the `data-`.
    Kebab,
    Camel,
    /// The fragment of a URL, with its `#`.
    Hash,
    /// Each key and value of a JSON text.
    Json,
}

#[derive(Clone, Debug)]
pub enum Constant {
    Undefined,
    Integer(i32),
    String(Arc<str>),
    Pattern(Arc<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub method: Method,
    /// Every way to give the first two arguments, or nothing if they are not known.
    pub arguments: Option<Vec<[Constant; 2]>>,
}

impl Method {
    pub fn replaces(self) -> bool {
        use Method::*;
        matches!(self, Replace | ReplaceAll | ReplaceByCall | ReplaceAllByCall)
    }

    /// The results on one string, in order for `Split`, or nothing if they are not known.
    pub fn apply(self, subject: &str, arguments: &[Constant; 2], new: &str) -> Option<Vec<String>> {
        let one = |result: String| Some(vec![result]);
        match (self, &arguments[0]) {
            (Method::Lower, _) => one(subject.to_lowercase()),
            (Method::Upper, _) => one(subject.to_uppercase()),
            (Method::Trim, _) => {
                let mut ends = [subject.trim(), subject.trim_start(), subject.trim_end()]
                    .map(String::from)
                    .to_vec();
                ends.dedup();
                Some(ends)
            }
            (Method::Slice | Method::Substring | Method::Substr | Method::CharAt, _) => {
                one(self.cut(subject, arguments)?)
            }
            (Method::Split, Constant::Undefined) => one(subject.into()),
            (Method::Split, Constant::String(joint)) if joint.is_empty() => {
                Some(subject.chars().map(String::from).collect())
            }
            (Method::Split, search) => Some(split(subject, &find_all(search, subject)?)),
            (Method::Match, search @ Constant::Pattern(_)) => {
                let groups = find_all(search, subject)?.into_iter().flatten().flatten();
                Some(groups.map(|group| subject[group].into()).collect())
            }
            (Method::Recode, _) => Some(recodings(subject)),
            (Method::Atob, _) => {
                let engine = base64::engine::general_purpose::STANDARD_NO_PAD;
                let bytes = engine.decode(subject.trim_end_matches('=')).unwrap_or_default();
                one(bytes.into_iter().map(char::from).collect())
            }
            (Method::Kebab, _) => one(subject.chars().flat_map(kebab).flatten().collect()),
            (Method::Camel, _) => one(camel(subject)),
            (Method::Hash, _) => one(subject.find('#').map_or("", |at| &subject[at..]).into()),
            (Method::Json, _) => Some(json_strings(subject)),
            (_, search) if self.replaces() => one(self.replace(subject, search, new)?),
            _ => None,
        }
    }

    fn cut(self, subject: &str, arguments: &[Constant; 2]) -> Option<String> {
        let units: Vec<u16> = subject.encode_utf16().collect();
        let length = units.len() as i64;
        let [first, second] = arguments.each_ref().map(|argument| match *argument {
            Constant::Undefined => Some(None),
            Constant::Integer(value) => Some(Some(i64::from(value))),
            _ => None,
        });
        let (first, second) = (first?.unwrap_or(0), second?);
        let clamp = |at: i64| at.clamp(0, length);
        let relative = |at: i64| clamp(if at < 0 { length + at } else { at });
        let (start, end) = match self {
            Method::Slice => (relative(first), second.map_or(length, relative)),
            Method::Substr => (relative(first), second.map_or(length, |it| relative(first) + it)),
            Method::CharAt => (relative(first), relative(first) + 1),
            _ => {
                let (first, second) = (clamp(first), second.map_or(length, clamp));
                (first.min(second), first.max(second))
            }
        };
        let range = start as usize..clamp(end) as usize;
        Some(String::from_utf16_lossy(units.get(range).unwrap_or_default()))
    }

    fn replace(self, subject: &str, search: &Constant, new: &str) -> Option<String> {
        let is_global = matches!(self, Method::ReplaceAll | Method::ReplaceAllByCall)
            || matches!(search, Constant::Pattern(pattern) if pattern.flags.contains('g'));
        let has_patterns = matches!(self, Method::Replace | Method::ReplaceAll);
        let (mut result, mut copied) = (String::new(), 0);
        for found in find_all(search, subject)?.iter().take(if is_global { usize::MAX } else { 1 })
        {
            let whole = found[0].clone()?;
            result.push_str(&subject[copied..whole.start]);
            result.push_str(&if has_patterns {
                substitute(new, subject, found)?
            } else {
                new.into()
            });
            copied = whole.end;
        }
        Some(result + &subject[copied..])
    }
}

impl Edit {
    /// The texts that the edit may give. `new` is what a replacement puts in.
    pub fn apply(&self, grammar: &mut Grammar, subject: TextId, new: TextId) -> Vec<TextId> {
        let expand = |text: TextId, limit| {
            let whole = &grammar[text];
            grammar.expand(whole, limit, |_| false).unwrap_or_else(|| vec![whole.into()])
        };
        let news = match self.patterns_in(grammar, new).is_empty() {
            true => Some(vec![grammar[new].into()]),
            false => grammar.expand(&grammar[new], MAX_SUBJECTS, |_| false),
        };
        let (mut results, subjects) = (Vec::new(), expand(subject, MAX_SUBJECTS));
        if subjects.iter().filter(|it| has_holes(it)).count() > MAX_VAGUE_SUBJECTS {
            return vec![self.roughly(grammar, subject, new)];
        }
        for subject in subjects {
            let known = self.arguments.as_ref().zip(news.as_ref());
            let exact = known.filter(|_| self.can_see(&subject)).and_then(|(ways, news)| {
                let each = ways.iter().flat_map(|way| news.iter().map(move |new| (way, new)));
                let edited = self.edit_holes(grammar, &subject, new);
                each.map(|(way, new)| self.method.apply(&edited, way, new))
                    .collect::<Option<Vec<_>>>()
            });
            match exact {
                Some(strings) => {
                    results.extend(strings.iter().flatten().map(|it| grammar.intern(it)))
                }
                None => {
                    let subject = grammar.intern(&subject);
                    results.push(self.roughly(grammar, subject, new));
                }
            }
        }
        results
    }

    /// Whether the edit can be made on the known parts of a subject, and on its holes apart.
    fn can_see(&self, subject: &str) -> bool {
        use Method::*;
        !has_holes(subject)
            || (self.method.replaces() || matches!(self.method, Lower | Upper | Trim | Kebab))
                && !subject.chars().all(is_hole)
    }

    fn edit_holes(&self, grammar: &mut Grammar, subject: &str, new: TextId) -> String {
        let mut edited = String::with_capacity(subject.len());
        for character in subject.chars() {
            match Hole::of(character).map(|hole| grammar.hole(hole)) {
                Some(hole) if self.method != Method::Trim => {
                    let rough = self.roughly(grammar, hole, new);
                    edited.push_str(&grammar[rough]);
                }
                _ => edited.push(character),
            }
        }
        edited
    }

    /// All that an edit of this kind can make of the subject, whatever its arguments.
    pub fn roughly(&self, grammar: &mut Grammar, subject: TextId, new: TextId) -> TextId {
        use Method::*;
        let is_unknown = matches!(grammar.only_hole(subject), Some(Hole::Outside | Hole::Escaped));
        let splits_words = self.arguments.iter().flatten().any(|way| match &way[0] {
            Constant::String(joint) => &**joint == " ",
            Constant::Pattern(pattern) => matches!(&*pattern.source, "\\s+" | "\\s" | " +"),
            _ => false,
        }) && self.arguments.as_ref().is_some_and(|ways| ways.len() == 1);
        let kind = match self.method {
            Trim => return subject,
            Atob => return grammar.hole(Hole::Outside),
            Lower | Upper | Kebab | Camel | Recode | Json => BagKind::Words,
            _ if splits_words => BagKind::Words,
            _ => BagKind::Substrings,
        };
        let piece = if is_unknown { subject } else { grammar.wrap(kind, subject) };
        if !self.method.replaces() {
            return piece;
        }
        let mut news = grammar[new].to_owned();
        for part in self.patterns_in(grammar, new) {
            let mut filled = grammar[part].to_owned();
            for name in "&123456789`'".chars() {
                filled = filled.replace(&format!("${name}"), &grammar[piece]);
            }
            news = if part == new { filled } else { format!("{news} {filled}") };
        }
        let new = grammar.intern(&news);
        grammar.splice(subject, piece, new)
    }

    /// The parts of a replacement that have `$` patterns.
    fn patterns_in(&self, grammar: &Grammar, new: TextId) -> Vec<TextId> {
        let has_patterns = matches!(self.method, Method::Replace | Method::ReplaceAll);
        let parts = has_patterns.then(|| grammar.parts_of(new)).into_iter().flatten();
        parts.filter(|&part| grammar[part].contains('$')).take(MAX_SUBJECTS).collect()
    }
}

fn find_all(search: &Constant, subject: &str) -> Option<Vec<Found>> {
    let literal = |text: &str| {
        subject.match_indices(text).map(|(at, _)| vec![Some(at..at + text.len())]).collect()
    };
    Some(match search {
        Constant::Undefined => literal("undefined"),
        Constant::Integer(value) => literal(&value.to_string()),
        Constant::String(text) => literal(text),
        Constant::Pattern(pattern) => pattern.find_all(subject)?,
    })
}

fn split(subject: &str, matches: &[Found]) -> Vec<String> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    for found in matches {
        let Some(whole) = found[0].clone().filter(|it| it.end > start) else { continue };
        pieces.push(subject[start..whole.start].into());
        pieces.extend(found[1..].iter().flatten().map(|group| subject[group.clone()].into()));
        start = whole.end;
    }
    pieces.push(subject[start..].into());
    pieces
}

/// A replacement with its `$` patterns filled in.
fn substitute(new: &str, subject: &str, found: &Found) -> Option<String> {
    let (mut result, mut characters) = (String::new(), new.chars().peekable());
    while let Some(character) = characters.next() {
        let group = match (character, characters.peek()) {
            ('$', Some('<' | '`' | '\'')) => return None,
            ('$', Some('&')) => found.first(),
            ('$', Some(digit @ '1'..='9')) => found.get(*digit as usize - '0' as usize),
            _ => None,
        };
        match group {
            Some(range) => result.push_str(range.clone().map_or("", |range| &subject[range])),
            None => result.push(character),
        }
        characters.next_if(|&next| group.is_some() || (character, next) == ('$', '$'));
    }
    Some(result)
}

fn recodings(subject: &str) -> Vec<String> {
    const UNRESERVED: &percent_encoding::AsciiSet =
        &percent_encoding::NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    let decoded = percent_encoding::percent_decode_str(subject).decode_utf8_lossy();
    let encoded = percent_encoding::utf8_percent_encode(subject, UNRESERVED).to_string();
    let mut all = vec![encoded, subject.into(), without_holes(&decoded).into()];
    all.dedup();
    all
}

fn kebab(character: char) -> [Option<char>; 2] {
    [character.is_ascii_uppercase().then_some('-'), Some(character.to_ascii_lowercase())]
}

fn camel(subject: &str) -> String {
    let mut segments = subject.split('-');
    let mut result = segments.next().unwrap_or_default().to_owned();
    for mut characters in segments.map(str::chars) {
        result.extend(
            characters.next().map(|it| it.to_ascii_uppercase()).into_iter().chain(characters),
        );
    }
    result
}

/// What is no JSON stands for itself, as an attribute does in jQuery's `data`.
fn json_strings(subject: &str) -> Vec<String> {
    use serde_json::Value;
    let Ok(value) = serde_json::from_str(subject) else { return vec![subject.into()] };
    let (mut strings, mut open) = (Vec::new(), vec![value]);
    while let Some(value) = open.pop() {
        match value {
            Value::Array(items) => open.extend(items),
            Value::Object(members) => {
                members.into_iter().for_each(|(key, value)| open.extend([key.into(), value]));
            }
            Value::String(string) => strings.push(without_holes(&string).into()),
            other => strings.push(other.to_string()),
        }
    }
    strings
}
