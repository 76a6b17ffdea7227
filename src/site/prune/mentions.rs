//! The animations and font families that a site may name.

use cssparser::{Parser, Token};
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::web::css::tokens::{inside, opens_block, visit};
use crate::web::css::{Rule, RuleKind, Stylesheet};
use crate::web::html::Markup;

/// Browsers' own stylesheets may name these.
const DEFAULT_FAMILIES: &[&str] =
    &["arial", "times", "times new roman", "courier", "courier new", "helvetica", "system-ui"];

/// Brackets are followed this deep in a value. cssparser stops a little deeper.
const MAX_DEPTH: usize = 64;

/// Names in the values of declarations.
#[derive(Clone, Default)]
pub struct StyleMentions {
    animations: FxHashSet<String>,
    /// Each value that may hold families, in lower case with a space around every word.
    families: FxHashSet<String>,
    /// A value takes a name from an attribute, or is too deep to read.
    is_open: bool,
}

/// Scripts and other text, in which a name may stand whole or be built from parts.
#[derive(Default)]
pub struct TextMentions {
    /// In lower case.
    text: String,
    /// Words at the end of a string, and at the start of one.
    prefixes: FxHashSet<String>,
    suffixes: FxHashSet<String>,
    /// Whole names that scripts can build.
    pub spelled: FxHashSet<String>,
}

/// What a declaration's value may name.
#[derive(Clone, Copy, Default)]
struct Names {
    animations: bool,
    families: bool,
}

impl StyleMentions {
    /// Adds a stylesheet or a `style` attribute.
    pub fn add(&mut self, css: &str) {
        self.scan(&mut Parser::new(css), Names::default(), 0);
    }

    /// `outer` is what the value around these brackets may name.
    fn scan(&mut self, input: &mut Parser, outer: Names, depth: usize) {
        let mut names = outer;
        let mut words = String::from(" ");
        let mut in_font_face = false;
        while let Ok(token) = input.next().cloned() {
            match &token {
                Token::Ident(property)
                    if !names.any() && input.try_parse(Parser::expect_colon).is_ok() =>
                {
                    names = Names::of(&str::to_ascii_lowercase(property));
                }
                Token::Ident(word) | Token::QuotedString(word) => {
                    if names.animations {
                        self.animations.insert(word.to_string());
                    }
                    if names.families {
                        words += &format!("{} ", normal_family(word));
                    }
                }
                Token::AtKeyword(name) if name.eq_ignore_ascii_case("font-face") => {
                    in_font_face = true
                }
                // Arguments of custom functions and mixins can have defaults.
                Token::AtKeyword(name) if matches!(&**name, "function" | "mixin" | "apply") => {
                    names = Names::ALL;
                }
                Token::CurlyBracketBlock if std::mem::take(&mut in_font_face) => {}
                Token::Semicolon => (names, in_font_face) = (outer, false),
                _ if opens_block(&token) && depth == MAX_DEPTH => self.is_open = true,
                // What looked like a property may have been a selector, as in `.font-bold:hover`.
                Token::CurlyBracketBlock => {
                    let inner = if names.any() { Names::ALL } else { names };
                    visit(input, |input| self.scan(input, inner, depth + 1));
                    names = outer;
                }
                _ if opens_block(&token) => {
                    let is_attr = matches!(&token, Token::Function(name) if name.eq_ignore_ascii_case("attr"));
                    self.is_open |= is_attr && names.any();
                    visit(input, |input| self.scan(input, names, depth + 1));
                }
                _ => {}
            }
        }
        if words.len() > 1 {
            self.families.insert(words);
        }
    }
}

impl Names {
    const ALL: Self = Self { animations: true, families: true };

    fn of(property: &str) -> Self {
        let is_variable = property.starts_with("--") || property == "initial-value";
        Self {
            animations: is_variable || property.contains("animation"),
            families: is_variable || property.contains("font"),
        }
    }

    fn any(self) -> bool {
        self.animations || self.families
    }
}

impl TextMentions {
    pub fn add(&mut self, text: &str) {
        let text = text.to_lowercase();
        if ["animation", "font", "--"].iter().any(|word| text.contains(word)) {
            let is_in_word = |letter: char| letter.is_alphanumeric() || matches!(letter, '-' | '_');
            for (at, mark) in text.match_indices(['"', '\'', '`', '$', '}']) {
                let (before, after) = (&text[..at], &text[at + 1..]);
                let prefix = &before[before.trim_end_matches(is_in_word).len()..];
                let suffix = &after[..after.len() - after.trim_start_matches(is_in_word).len()];
                if prefix.len() > 1 && mark != "}" {
                    self.prefixes.insert(prefix.into());
                }
                let is_appended = mark == "}" || before.trim_end().ends_with('+');
                if suffix.len() > 1 && (is_appended || suffix.starts_with(['-', '_'])) {
                    self.suffixes.insert(suffix.into());
                }
            }
        }
        self.text += &text;
        self.text.push('\n');
    }

    /// Adds the places in markup that scripts or presentation attributes take names from.
    pub fn add_markup(&mut self, markup: &Markup, styles: &mut StyleMentions) {
        for element in &markup.elements {
            for attribute in &element.attributes {
                match &*attribute.name {
                    "style" => styles.add(&attribute.value),
                    "class" | "id" | "href" | "src" => {}
                    _ => self.add(&attribute.value),
                }
            }
            if matches!(&*element.tag, "script" | "option" | "textarea") {
                self.add(&element.text);
            }
        }
    }

    fn may_spell(&self, name: &str) -> bool {
        let is_spelled = self.spelled.contains(name);
        let name = name.to_lowercase();
        is_spelled
            || self.text.contains(&name)
            || name.char_indices().any(|(at, _)| {
                self.prefixes.contains(name[..at].trim_end()) || self.suffixes.contains(&name[at..])
            })
    }
}

/// Whether nothing can name this `@keyframes` or `@font-face`.
pub fn is_unnamed(
    css: &Stylesheet,
    rule: &Rule,
    styles: &StyleMentions,
    texts: &TextMentions,
) -> bool {
    let Some(name) = defined_name(&css.text[rule.range.clone()]).filter(|_| !styles.is_open) else {
        return false;
    };
    let is_styled = if rule.kind == RuleKind::Keyframes {
        styles.animations.contains(&name)
    } else {
        let family = normal_family(&name);
        let words = format!(" {family} ");
        DEFAULT_FAMILIES.contains(&&*family)
            || styles.families.iter().any(|value| value.contains(&words))
    };
    // A name that is not ASCII may be escaped in a script, or be read in another encoding.
    name.is_ascii() && !is_styled && !texts.may_spell(&name)
}

/// The names of all the animations, fonts and custom properties, each once.
pub fn defined_names(css: &Stylesheet) -> Vec<String> {
    let variables: IndexSet<&str> = css.variables.iter().map(|it| &*it.name).collect();
    let mut names: IndexSet<String> = variables.into_iter().map(String::from).collect();
    for rule in css.all_rules() {
        if matches!(rule.kind, RuleKind::Keyframes | RuleKind::FontFace | RuleKind::Property) {
            names.extend(defined_name(&css.text[rule.range.clone()]));
        }
    }
    names.into_iter().collect()
}

/// The name in the text of an at-rule, or the family of a `@font-face` that gives exactly one.
pub fn defined_name(rule: &str) -> Option<String> {
    let mut input = Parser::new(rule);
    if !matches!(input.next().ok()?, Token::AtKeyword(name) if name.eq_ignore_ascii_case("font-face"))
    {
        return Some(input.expect_ident_or_string().ok()?.to_string());
    }
    input.expect_curly_bracket_block().ok()?;
    let mut families = inside(&mut input, |input| {
        let mut families = Vec::new();
        while let Ok(token) = input.next() {
            if matches!(token, Token::Ident(name) if name.eq_ignore_ascii_case("font-family")) {
                input.expect_colon().ok()?;
                let word = |input: &mut Parser| {
                    input.expect_ident_or_string().map(|word| word.to_string())
                };
                let words: Vec<_> = std::iter::from_fn(|| input.try_parse(word).ok()).collect();
                families.push(words.join(" "));
            }
        }
        Some(families)
    })?;
    families.pop().filter(|family| families.is_empty() && !family.is_empty())
}

fn normal_family(name: &str) -> String {
    name.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ")
}
