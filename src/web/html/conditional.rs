//! Conditional comments: the text as each version of Internet Explorer or Outlook sees it.

use std::iter::Peekable;
use std::ops::Range;

/// The versions that conditions tell apart. Zero is a reader that is not Internet Explorer.
const VERSIONS: [f32; 8] = [9.0, 8.0, 7.0, 6.0, 5.5, 5.0, 10.0, 0.0];

/// Longer conditions are not real ones. The bound also limits the recursion on brackets.
const MAX_CONDITION_BYTES: usize = 200;

#[derive(Clone, Copy)]
struct Reader {
    version: f32,
    /// The answer to tests of anything but the version, such as `mso` and `IEMobile`.
    has_other_features: bool,
}

/// `<!--[if …]>` or `<![if …]>` with its condition, or `<![endif]…>` with none.
struct Marker<'a> {
    range: Range<usize>,
    condition: Option<&'a str>,
}

/// Whether a comment with this text opens a conditional section.
pub fn is_opener(comment: &str) -> bool {
    strip_keyword(comment, "[if").is_some()
}

/// The distinct readings of `text`. Each has the length and the lines of the original.
pub fn readings(text: &str) -> impl Iterator<Item = String> {
    let markers = find_markers(text);
    let mut outcomes: Vec<Vec<bool>> = Vec::new();
    for has_other_features in [false, true] {
        for version in VERSIONS {
            let reader = Reader { version, has_other_features };
            let holds = |marker: &Marker| marker.condition.is_some_and(|test| reader.accepts(test));
            let outcome = markers.iter().map(holds).collect();
            if (version > 0.0 || has_other_features) && !outcomes.contains(&outcome) {
                outcomes.push(outcome);
            }
        }
    }
    outcomes.into_iter().map(move |outcome| reveal(text, &markers, &outcome))
}

fn strip_keyword<'a>(text: &'a str, keyword: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(keyword.len())?;
    start.eq_ignore_ascii_case(keyword).then_some(rest)
}

fn find_markers(text: &str) -> Vec<Marker<'_>> {
    let marker_at = |start: usize| {
        let window = &text[start..text.floor_char_boundary(start + MAX_CONDITION_BYTES)];
        let inside = &window[2..window.find('>')?];
        let range = start..start + inside.len() + 3;
        if strip_keyword(inside, "[endif").is_some() {
            return Some(Marker { range, condition: None });
        }
        let condition = strip_keyword(inside.strip_prefix("--").unwrap_or(inside), "[if")?;
        Some(Marker { range, condition: Some(condition.split_once(']')?.0) })
    };
    let mut markers: Vec<_> =
        text.match_indices("<!").filter_map(|(at, _)| marker_at(at)).collect();
    markers.dedup_by(|later, earlier| later.range.start < earlier.range.end);
    markers
}

/// Blanks the openers that hold, and the whole of each section whose condition fails.
fn reveal(text: &str, markers: &[Marker], outcome: &[bool]) -> String {
    let mut revealed = String::with_capacity(text.len());
    let mut blank = |range: Range<usize>| {
        revealed.push_str(&text[revealed.len()..range.start]);
        revealed.push_str("<?");
        let filler = |byte| if matches!(byte, b'\n' | b'\r') { char::from(byte) } else { ' ' };
        revealed
            .extend(text.as_bytes()[range.start + 2..range.end - 1].iter().copied().map(filler));
        revealed.push('>');
    };
    let (mut hidden_from, mut hidden_depth) = (0, 0);
    for (marker, &holds) in markers.iter().zip(outcome) {
        match (marker.condition, hidden_depth) {
            (Some(_), 0) if holds => blank(marker.range.clone()),
            (Some(_), 0) => (hidden_from, hidden_depth) = (marker.range.start, 1),
            (Some(_), _) => hidden_depth += 1,
            (None, 0) => {}
            (None, _) => {
                hidden_depth -= 1;
                if hidden_depth == 0 {
                    blank(hidden_from..marker.range.end);
                }
            }
        }
    }
    revealed.push_str(&text[revealed.len()..]);
    revealed
}

impl Reader {
    /// A condition that is not understood counts as a test of another feature.
    fn accepts(self, condition: &str) -> bool {
        let mut spaced = condition.to_ascii_lowercase();
        for symbol in ["(", ")", "!", "&", "|"] {
            spaced = spaced.replace(symbol, &format!(" {symbol} "));
        }
        let mut words = spaced.split_ascii_whitespace().peekable();
        let answer = self.expression(&mut words);
        answer.filter(|_| words.next().is_none()).unwrap_or(self.has_other_features)
    }

    fn expression<'a>(self, words: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<bool> {
        let mut value = self.operand(words)?;
        while let Some(operator) = words.next_if(|word| matches!(*word, "&" | "|")) {
            let operand = self.operand(words)?;
            value = if operator == "&" { value && operand } else { value || operand };
        }
        Some(value)
    }

    fn operand<'a>(self, words: &mut Peekable<impl Iterator<Item = &'a str>>) -> Option<bool> {
        let comparison = words.next_if(|word| matches!(*word, "lt" | "lte" | "gt" | "gte"));
        let feature = match words.next()? {
            "!" => return Some(!self.operand(words)?),
            "(" => return self.expression(words).filter(|_| words.next() == Some(")")),
            feature => feature,
        };
        let number = words.next_if(|word| word.starts_with(|first: char| first.is_ascii_digit()));
        if feature != "ie" {
            return Some(self.has_other_features);
        }
        let Some(number) = number.filter(|_| self.version > 0.0) else {
            return Some(self.version > 0.0);
        };
        let version = if number.contains('.') { self.version } else { self.version.floor() };
        let order = version.partial_cmp(&number.parse().ok()?)?;
        Some(match comparison {
            Some("lt") => order.is_lt(),
            Some("lte") => order.is_le(),
            Some("gt") => order.is_gt(),
            Some(_) => order.is_ge(),
            None => order.is_eq(),
        })
    }
}
