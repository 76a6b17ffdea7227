//! Following `var()` from what stays of the stylesheets, through the custom properties it reads.

use std::borrow::Cow;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{escaped_stems, stem, stems};
use super::readers::Readers;
use crate::site::prune::edit::Edit;
use crate::site::prune::mentions::defined_name;
use crate::web::css::{RuleKind, Stylesheet};

/// The custom properties that can be read.
pub struct Reads<'a> {
    readers: &'a Readers,
    stems: FxHashSet<String>,
    /// A paint worklet may take any as its input.
    has_worklet: bool,
}

/// A stretch of a stylesheet that matters only if the custom property with this stem is read.
type Definition<'a> = (Range<usize>, Cow<'a, str>);

impl<'a> Reads<'a> {
    /// `sheets` come with their cuts. Any mention of a name counts as reading it, which covers
    /// `style()` queries, transitions and whatever CSS gains next.
    pub fn new<'s>(
        readers: &'a Readers,
        sheets: impl Iterator<Item = (&'s Stylesheet, &'s [Edit])>,
    ) -> Self {
        let mut needs: FxHashMap<Cow<str>, Vec<Cow<str>>> = FxHashMap::default();
        let mut pending = Vec::new();
        let mut has_worklet = false;
        for (css, edits) in sheets {
            let is_void = |offset| {
                holder(edits, |edit| &edit.range, offset).is_some()
                    || holder(&css.comments, |comment| comment, offset).is_some()
            };
            let definitions = definitions(css, readers);
            let plain = stems(&css.text).map(|(offset, stem)| (offset, Cow::from(stem)));
            let escaped = escaped_stems(&css.text).map(|(offset, stem)| (offset, stem.into()));
            for (offset, stem) in plain.chain(escaped).filter(|&(offset, _)| !is_void(offset)) {
                match holder(&definitions, |(range, _)| range, offset) {
                    Some((_, owner)) => needs.entry(owner.clone()).or_default().push(stem),
                    None => pending.push(stem),
                }
            }
            has_worklet |= css.text.match_indices("paint(").any(|(offset, _)| !is_void(offset));
        }
        let mut stems = FxHashSet::default();
        while let Some(stem) = pending.pop() {
            pending.extend(needs.remove(&stem).unwrap_or_default());
            stems.insert(stem.into_owned());
        }
        Self { readers, stems, has_worklet }
    }

    pub fn include(&self, name: &str) -> bool {
        self.has_worklet || self.stems.contains(stem(name)) || self.readers.may_read(name)
    }
}

/// The definitions that go unless a stylesheet reads them, in order.
fn definitions<'a>(css: &'a Stylesheet, readers: &Readers) -> Vec<Definition<'a>> {
    let declared = (css.variables.iter())
        .filter(|variable| !variable.kept && !readers.may_read(&variable.name))
        .map(|variable| (variable.range.clone(), stem(&variable.name).into()));
    let registered = css.all_rules().filter(|rule| rule.kind == RuleKind::Property && !rule.kept);
    let registered = registered.filter_map(|rule| {
        let name = defined_name(&css.text[rule.range.clone()])?;
        Some((rule.range.clone(), stem(&name).to_owned().into()))
    });
    let mut definitions: Vec<_> = declared.chain(registered).collect();
    definitions.sort_unstable_by_key(|(range, _)| range.start);
    definitions
}

/// The item whose range holds `offset`. The ranges are in order, and do not overlap.
fn holder<T>(items: &[T], range: fn(&T) -> &Range<usize>, offset: usize) -> Option<&T> {
    let item = items.get(items.partition_point(|item| range(item).end <= offset))?;
    range(item).contains(&offset).then_some(item)
}
