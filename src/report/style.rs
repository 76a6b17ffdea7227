//! Colour in terminal text.

use std::fmt::Display;

/// What a piece of text is, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Good,
    Bad,
    Caution,
    Accent,
    Keyword,
    Strong,
    Faint,
}

/// Whether text is coloured.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub colored: bool,
}

impl Style {
    pub fn paint(self, tone: Tone, text: impl Display) -> String {
        let code = match tone {
            Tone::Good => "32",
            Tone::Bad => "1;31",
            Tone::Caution => "33",
            Tone::Accent => "36",
            Tone::Keyword => "35",
            Tone::Strong => "1",
            Tone::Faint => "2",
        };
        if self.colored { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_string() }
    }
}

/// A number with its noun: `1 rule`, `2 rules`.
pub fn counted(number: usize, noun: &str) -> String {
    let plural = if noun.ends_with('s') { "es" } else { "s" };
    format!("{number} {noun}{}", if number == 1 { "" } else { plural })
}
