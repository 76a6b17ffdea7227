//! A witness as the lines of script that it runs through.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::engine::{Candidate, Evidence};
use crate::model::{Label, Model, Operation};
use crate::web::html::Position;
use crate::web::page::{Page, Source};
use crate::web::translate::Analysis;

/// Minified scripts have very long lines, so only this many characters are shown around a place.
const CHARACTERS_BEFORE: usize = 30;
const CHARACTERS_IN_ALL: usize = 90;

/// The steps after which a selector matches. There are none if it matches the page as written.
#[derive(Debug)]
pub struct Chain {
    pub links: Vec<Link>,
}

/// The steps in a row that come from one place.
#[derive(Debug, Serialize)]
pub struct Link {
    /// As `file:line:column`.
    pub origin: Option<String>,
    pub excerpt: Option<Excerpt>,
    /// What they do to the document. Steps that only select elements do nothing.
    pub effects: Vec<String>,
    /// The approximation that the translator fell back on.
    pub fallback: Option<&'static str>,
}

/// Part of a line of source, cut at the place meant.
#[derive(Clone, Debug, Serialize)]
pub struct Excerpt {
    pub line: u32,
    pub before: String,
    pub after: String,
}

impl Link {
    /// Its origin without the column.
    fn line(&self) -> Option<&str> {
        Some(self.origin.as_deref()?.rsplit_once(':')?.0)
    }
}

impl Chain {
    /// `analysis` holds the model that the candidate is of.
    pub(super) fn of(
        candidate: &Candidate,
        analysis: &Analysis,
        sources: &mut Sources,
    ) -> Option<Self> {
        let Evidence::Witness(witness) = &candidate.evidence else { return None };
        let model = analysis.current_model();
        let mut links: Vec<Link> = Vec::new();
        for step in &witness.steps {
            let rule = &model.rules[step.rule];
            if links.last().is_none_or(|last| last.origin != rule.origin) {
                let excerpt = rule.origin.as_deref().and_then(|origin| sources.excerpt(origin));
                let origin = rule.origin.clone();
                links.push(Link { origin, excerpt, effects: Vec::new(), fallback: None });
            }
            let link = links.last_mut()?;
            link.fallback = link.fallback.or(analysis.fallback(step.rule));
            let effect = rule
                .operations
                .first()
                .and_then(|it| effect(model, it))
                .filter(|new| !link.effects.contains(new));
            link.effects.extend(effect);
        }
        // A step with no place in a script, which changes nothing, is the model's own bookkeeping.
        links.retain(|link| link.origin.is_some() || !link.effects.is_empty());
        // Finding elements is no step of its own on the line that then changes them.
        links.dedup_by(|next, link| {
            let is_idle = link.effects.is_empty() && link.fallback.is_none();
            let is_absorbed = is_idle && link.line().is_some_and(|it| Some(it) == next.line());
            if is_absorbed {
                std::mem::swap(link, next);
            }
            is_absorbed
        });
        Some(Self { links })
    }
}

fn effect(model: &Model, operation: &Operation) -> Option<String> {
    match operation {
        Operation::Add(label) => Some(format!("adds {}", describe(model, label, ", ")?)),
        Operation::Remove(label) => Some(format!("removes {}", describe(model, label, ", ")?)),
        Operation::Append(tree) => {
            let root = describe(model, tree.label(0), "").unwrap_or_else(|| "an element".into());
            Some(format!(
                "inserts {root}{}",
                if tree.len() > 1 { " with its contents" } else { "" }
            ))
        }
        Operation::Delete => Some("removes an element".into()),
    }
}

/// The tag, id, classes and attributes of a label that selectors test, if there are any.
fn describe(model: &Model, label: &Label, separator: &str) -> Option<String> {
    const SHOWN: usize = 6;
    let names = label.classes().iter().map(|&class| model.classes.name(class));
    // Markers and facts about order are the model's own.
    let mut names: Vec<_> = names.filter(|name| !name.starts_with(['@', ':'])).collect();
    let rank = |name: &&str| ['#', '.', '['].iter().position(|&sigil| name.starts_with(sigil));
    names.sort_by_key(rank);
    let has_several_tags = names.get(1).is_some_and(|name| rank(name).is_none());
    let separator = if has_several_tags { ", " } else { separator };
    let more = if names.len() > SHOWN {
        format!(" and {} more", names.len() - SHOWN)
    } else {
        String::new()
    };
    (!names.is_empty()).then(|| names[..names.len().min(SHOWN)].join(separator) + &more)
}

/// The texts that the rules of one page come from.
pub(super) struct Sources<'a> {
    texts: FxHashMap<&'a str, &'a str>,
    excerpts: FxHashMap<String, Option<Excerpt>>,
}

impl<'a> Sources<'a> {
    pub fn new(page: &'a Page, scripts: &'a [Arc<Source>]) -> Self {
        let files = scripts.iter().filter(|script| script.path.is_some());
        let files = files.map(|script| (&*script.name, script.text()));
        let texts = files.chain([(&*page.name, &*page.content.text)]).collect();
        Self { texts, excerpts: FxHashMap::default() }
    }

    fn excerpt(&mut self, origin: &str) -> Option<Excerpt> {
        let find = || {
            let (rest, column) = origin.rsplit_once(':')?;
            let (file, line) = rest.rsplit_once(':')?;
            let position = Position { line: line.parse().ok()?, column: column.parse().ok()? };
            Excerpt::at(self.texts.get(file)?, position)
        };
        self.excerpts.entry(origin.into()).or_insert_with(find).clone()
    }
}

impl Excerpt {
    fn at(text: &str, Position { line, column }: Position) -> Option<Self> {
        let mut lines = text.lines().flat_map(|line| line.split('\r'));
        let written = lines.nth(line.checked_sub(1)? as usize)?;
        let (split, _) = written.char_indices().nth(column.checked_sub(1)? as usize)?;
        let (before, after) = (written[..split].trim_start(), written[split..].trim_end());
        let before = match before.char_indices().nth_back(CHARACTERS_BEFORE) {
            Some((cut, _)) => format!("…{}", &before[cut..]),
            None => before.into(),
        };
        let after = match after.char_indices().nth(CHARACTERS_IN_ALL - before.chars().count()) {
            Some((cut, _)) => format!("{}…", &after[..cut]),
            None => after.into(),
        };
        Some(Self { line, before: before.replace('\t', " "), after: after.replace('\t', " ") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_excerpt_counts_characters_and_every_kind_of_line_end() {
        let excerpt =
            Excerpt::at("a\rb\r\n  é.add('x');\n", Position { line: 3, column: 5 }).unwrap();
        assert_eq!((&*excerpt.before, &*excerpt.after), ("é.", "add('x');"));
    }

    #[test]
    fn a_long_line_is_cut_on_both_sides() {
        let text = format!("{}here{}", "a".repeat(500), "b".repeat(500));
        let excerpt = Excerpt::at(&text, Position { line: 1, column: 501 }).unwrap();
        assert!(excerpt.before.starts_with('…') && excerpt.after.starts_with("here"));
        assert_eq!((excerpt.before + &excerpt.after).chars().count(), CHARACTERS_IN_ALL + 1);
    }
}
