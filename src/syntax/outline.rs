//! What a model's text says beyond its meaning: where things are written, and in what order.

use std::path::PathBuf;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::model::{ClassId, GuardId, Model, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Classes,
    Tree,
    Let,
    Rule,
    Check,
    /// With the folder that its path is relative to. The entries that it brings in follow it.
    Include(PathBuf),
    /// The comments that end a file.
    Comments,
}

/// One statement of a text.
#[derive(Clone, Debug)]
pub struct Entry {
    pub kind: EntryKind,
    /// For a `let`, a check, or a rule that has a name.
    pub name: Option<String>,
    pub span: Span,
    /// The space and comments since the statement before.
    pub lead: Span,
    /// The comment beside it, if any.
    pub trail: Span,
    /// Whether it came in through an `include`.
    pub included: bool,
}

/// The first place of each kind where a class is written.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClassPlaces {
    pub declared: Option<Span>,
    pub used: Option<Span>,
    pub tested: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Let {
    pub guard: GuardId,
    /// The classes of the guard, if it is written as a label.
    pub label: Option<Vec<ClassId>>,
    pub span: Option<Span>,
    pub used: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub entries: Vec<Entry>,
    /// Whether there is a `classes` statement, so that every class must be declared.
    pub declares_classes: bool,
    pub tree: Option<Span>,
    pub lets: IndexMap<String, Let, FxBuildHasher>,
    pub(super) rule_names: FxHashMap<String, Span>,
    pub(super) check_names: FxHashMap<String, Span>,
    /// The first `!` that spells each negation, and whether an outer `!` cancels it. One that is
    /// not cancelled is preferred.
    pub(super) negations: FxHashMap<GuardId, (bool, Span)>,
    /// How deeply each guard nests, through `let`s too.
    pub(super) depths: Vec<usize>,
    /// How many classes labels have taken from `let`s.
    pub(super) spliced: usize,
    classes: Vec<ClassPlaces>,
}

impl Outline {
    /// The names that a guard can use in a model that has no text.
    pub fn of(model: &Model) -> Self {
        let describe = |guard| {
            let label = super::print::classes_of_conjunction(model, guard);
            Let { guard, label, span: None, used: false }
        };
        let lets = model.lets.iter().map(|(name, guard)| (name.clone(), describe(*guard)));
        Self { lets: lets.collect(), ..Self::default() }
    }

    pub fn class(&self, class: ClassId) -> ClassPlaces {
        self.classes.get(class.index()).copied().unwrap_or_default()
    }

    pub(super) fn class_mut(&mut self, class: ClassId) -> &mut ClassPlaces {
        if self.classes.len() <= class.index() {
            self.classes.resize(class.index() + 1, ClassPlaces::default());
        }
        &mut self.classes[class.index()]
    }
}
