//! The look that both pictures share, and the escaping that keeps a user's text as text.

use crate::files::is_unprintable;
use crate::model::{ClassId, Model};

/// Lines of classes wrap after this many characters.
const LINE_WIDTH: usize = 36;
/// Longer names are cut short. Graphviz refuses very long strings.
const MOST_CHARACTERS: usize = 200;

/// The colour of a piece of text.
#[derive(Clone, Copy)]
pub enum Ink {
    Plain,
    Gain,
    Loss,
    Faint,
}

/// How a node's box is drawn.
#[derive(Clone, Copy)]
pub enum Frame {
    Initial,
    Appended,
    Deleted,
    Matched,
}

/// The lines of text in a box.
#[derive(Clone, Default)]
pub struct Text(Vec<String>);

impl Text {
    pub fn line(&mut self, ink: Ink, text: &str) {
        let colour = match ink {
            Ink::Plain => "#111111",
            Ink::Gain => "#116329",
            Ink::Loss => "#b3261e",
            Ink::Faint => "#6b7280",
        };
        self.0.push(format!(r#"<font color="{colour}">{}</font>"#, escaped(text)));
    }

    pub fn classes(&mut self, ink: Ink, prefix: &str, model: &Model, classes: &[ClassId]) {
        self.names(ink, prefix, classes.iter().map(|&class| model.classes.name(class)));
    }

    /// The names after a prefix, on as many lines as they need.
    pub fn names<'a>(&mut self, ink: Ink, prefix: &str, names: impl Iterator<Item = &'a str>) {
        let mut line = prefix.to_owned();
        let mut names = names.enumerate().peekable();
        let has_names = names.peek().is_some();
        for (index, name) in names {
            let is_one_word = !name.is_empty() && !name.contains(char::is_whitespace);
            if index > 0 && line.len() + name.len() > LINE_WIDTH {
                self.line(ink, std::mem::take(&mut line).trim());
            }
            line += &if is_one_word { format!(" {name}") } else { format!(" \"{name}\"") };
        }
        if has_names {
            self.line(ink, line.trim());
        }
    }

    fn markup(&self) -> String {
        if self.0.is_empty() { r#""""#.into() } else { format!("<{}>", self.0.join("<br/>")) }
    }
}

pub struct Graph(Vec<String>);

impl Graph {
    pub fn new(caption: &str, key: &str) -> Self {
        let mut text = Text::default();
        text.line(Ink::Plain, caption);
        text.line(Ink::Faint, key);
        Self(vec![
            format!("graph [label={}, labelloc=t, fontname=Helvetica, fontsize=12]", text.markup()),
            "node [shape=box, fontname=Helvetica, fontsize=11, height=0.35, width=0.5]".into(),
            r##"edge [fontname=Helvetica, fontsize=10, arrowsize=0.7, color="#6b7280"]"##.into(),
        ])
    }

    pub fn node(&mut self, node: usize, frame: Frame, text: &Text) {
        let style = match frame {
            Frame::Initial => r##"style=filled, fillcolor="#f3f4f6""##,
            Frame::Appended => r##"style="rounded,filled", fillcolor="#e8f1fd", color="#1d5fbf""##,
            Frame::Deleted => r##"style=dotted, color="#b3261e""##,
            Frame::Matched => r##"style=filled, fillcolor="#fff3bf", peripheries=2"##,
        };
        self.0.push(format!("n{node} [label={}, {style}]", text.markup()));
    }

    /// Joins a node to a child that it is written with.
    pub fn written_edge(&mut self, parent: usize, child: usize) {
        self.0.push(format!("n{parent} -> n{child} [arrowhead=none]"));
    }

    pub fn arrow(&mut self, parent: usize, child: usize) {
        self.0.push(format!("n{parent} -> n{child}"));
    }

    /// Joins a node to a child that a rule appends.
    pub fn appended_edge(&mut self, parent: usize, child: usize, rule: &str) {
        let style = r##"style=dashed, color="#1d5fbf", fontcolor="#1d5fbf""##;
        self.0.push(format!("n{parent} -> n{child} [label=< {} >, {style}]", escaped(rule)));
    }

    pub fn finish(self) -> String {
        let statements: String = self.0.iter().map(|line| format!("  {line};\n")).collect();
        format!("digraph trscheck {{\n{statements}}}\n")
    }
}

/// Text for an HTML-like label, which is read as XML and then searched for `\N` and its kind.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for (index, character) in text.chars().enumerate() {
        match character {
            _ if index == MOST_CHARACTERS => return escaped + "…",
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            '\\' => escaped += r"\\",
            _ if is_unprintable(character) || matches!(character, '\u{fffe}' | '\u{ffff}') => {
                escaped += &format!(r"\{}", character.escape_unicode());
            }
            _ => escaped.push(character),
        }
    }
    // Graphviz rejects an element with nothing in it.
    if escaped.is_empty() { " ".into() } else { escaped }
}

#[cfg(test)]
mod tests {
    use super::escaped;

    #[test]
    fn markup_and_escapes_stay_text() {
        assert_eq!(escaped("<b>&\"\\N\n"), r"&lt;b&gt;&amp;&quot;\\N\\u{a}");
    }
}
