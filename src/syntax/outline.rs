//! What a model's text says beyond its meaning: where things are written, and in what order.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::ast::GuardNode;
use super::print::classes_of_conjunction;
use super::source::Source;
use super::value::{Constants, Setting, Value, Variables};
use crate::model::{ClassId, GuardId, Model, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum EntryKind {
    Classes,
    Tree,
    Const,
    Let,
    Rule,
    Check,
    /// A `for`, with all that is in it.
    Loop,
    /// With the folder that its path is relative to. The entries that it brings in follow it.
    Include(PathBuf),
    /// The comments that end a file.
    Comments,
}

/// One statement of a text.
#[derive(Clone, Debug)]
pub struct Entry {
    pub kind: EntryKind,
    /// For a `const`, a `let`, a check, or a rule that has a name. A loop goes by the names in it,
    /// as in `enter(i), leave(i)`.
    pub name: Option<String>,
    pub span: Span,
    /// The space and comments since the statement before.
    pub lead: Span,
    /// The comment beside it, if any.
    pub trail: Span,
    /// Whether it came in through an `include`.
    pub included: bool,
}

impl Entry {
    /// Whether the rule or check at `span` is this statement, or comes from it.
    pub fn holds(&self, span: Option<Span>) -> bool {
        let Span { file, start, end } = self.span;
        span.is_some_and(|span| span.file == file && start <= span.start && span.end <= end)
    }
}

/// The first place of each kind where a class is written.
#[derive(Clone, Copy, Debug, Default)]
pub struct ClassPlaces {
    pub declared: Option<Span>,
    pub used: Option<Span>,
    pub tested: Option<Span>,
}

/// What a `$name` stands for.
#[derive(Clone, Debug)]
pub struct Meaning {
    pub guard: GuardId,
    /// The classes of the guard, if it is written as a label.
    pub label: Option<Arc<[ClassId]>>,
}

impl Meaning {
    /// What stands in for a name that has an error.
    pub fn harmless() -> Self {
        Self { guard: GuardId::TRUE, label: Some([].into()) }
    }
}

/// A `let` with parameters, and the names that were bound where it is written.
#[derive(Debug)]
pub struct Template {
    pub source: Arc<Source>,
    /// The whole statement.
    pub span: Span,
    pub parameters: Vec<Arc<str>>,
    pub body: Vec<GuardNode>,
    pub variables: Variables,
    pub visible_constants: usize,
}

#[derive(Clone, Debug)]
pub enum Definition {
    Plain(Meaning),
    /// With its meaning for each list of arguments so far.
    Template(Arc<Template>, FxHashMap<Vec<Value>, Meaning>),
    /// Its statement has a syntax error, so any use will do.
    Broken,
}

#[derive(Clone, Debug)]
pub struct Let {
    pub definition: Definition,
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
    pub constants: Constants,
    /// What replaces the values of constants.
    pub settings: Vec<Setting>,
    pub(super) rule_names: FxHashMap<String, Span>,
    pub(super) check_names: FxHashMap<String, Span>,
    /// The first `!`, `->`, `<all …>` or count that spells each guard.
    pub(super) negations: FxHashMap<GuardId, Span>,
    /// The first place where each word stands for itself as an index.
    pub(super) bare_words: FxHashMap<Arc<str>, Span>,
    /// The values of the variables where a loop first used a class that was not declared.
    pub(super) first_uses: FxHashMap<ClassId, String>,
    /// How deeply each guard nests, through `let`s too.
    pub(super) depths: Vec<usize>,
    /// How many classes labels have taken from `let`s.
    pub(super) spliced: usize,
    /// How many bytes of text loops, ranges and parameters have stood for.
    pub(super) expanded: u64,
    classes: Vec<ClassPlaces>,
}

impl Outline {
    /// Lets later guards name any class, and use as a label any `let` that one could spell.
    pub fn open_up(&mut self, model: &Model) {
        self.declares_classes = false;
        for &(ref name, guard) in &model.lets {
            let label = classes_of_conjunction(model, guard).map(Arc::from);
            let definition = Definition::Plain(Meaning { guard, label });
            self.lets.insert(name.clone(), Let { definition, span: None, used: false });
        }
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
