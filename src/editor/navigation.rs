//! From a name to its definition and its uses, in every model that shares it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use super::analysis::Analysis;
use super::place::Place;
use super::workspace::Workspace;
use crate::syntax::names::{NameKind, Occurrence};

/// A class, a constant, a `let`, a rule, a check or a variable.
pub struct Thing {
    /// The occurrence under the cursor.
    pub place: Place,
    pub(super) name: Occurrence,
    pub(super) models: Vec<Arc<Analysis>>,
}

impl Thing {
    pub fn at(workspace: &Workspace, file: &Path, offset: usize) -> Option<Self> {
        let (analysis, name) = workspace
            .models_with(file)
            .find_map(|(it, _)| Some((&it.analysis, it.analysis.name_at(file, offset)?)))?;
        let (place, models) = (analysis.place(name.span), vec![analysis.clone()]);
        let mut thing = Self { place, name: name.clone(), models };
        if matches!(name.kind, NameKind::Variable(_)) {
            return Some(thing);
        }
        // A file that has the name brings in its other models, and so on through their files.
        let (mut seen, mut next) = (BTreeSet::new(), 0);
        while let Some(model) = thing.models.get(next).cloned() {
            let files: BTreeSet<_> = thing.occurrences_in(&model).map(|it| it.span.file).collect();
            for file in files.into_iter().map(|number| &model.files[number]) {
                if seen.insert(file.clone()) {
                    workspace.gather(file, &mut thing.models);
                }
            }
            next += 1;
        }
        Some(thing)
    }

    fn occurrences_in<'a>(&self, model: &'a Analysis) -> impl Iterator<Item = &'a Occurrence> {
        model.names().iter().filter(|it| it.kind == self.name.kind && it.name == self.name.name)
    }

    fn places(&self, wanted: impl Fn(&Analysis, &Occurrence) -> bool) -> Vec<Place> {
        let mut places = BTreeMap::new();
        for model in &self.models {
            let found = self.occurrences_in(model).filter(|name| wanted(model, name));
            places.extend(found.map(|name| model.place(name.span)).map(|it| (it.key(), it)));
        }
        places.into_values().collect()
    }

    pub fn references(&self, with_definitions: bool) -> Vec<Place> {
        self.places(|_, name| with_definitions || !name.defines)
    }

    /// For a class that is not declared, the places that make it, or else the first that has it.
    fn definitions(&self) -> Vec<Place> {
        let mut places = self.places(|_, name| name.defines);
        if places.is_empty() && self.name.kind == NameKind::Class {
            places = self.places(is_made);
        }
        if places.is_empty() && matches!(self.name.kind, NameKind::Class | NameKind::Word) {
            places.extend(self.references(true).into_iter().next());
        }
        places
    }
}

/// Whether a class stands in the initial tree, or in an `add` or an `append`.
fn is_made(model: &Analysis, class: &Occurrence) -> bool {
    let Some(statement) = model.statement_around(class.span) else { return false };
    let before =
        &model.document.sources.get(statement.file).text[statement.start..class.span.start];
    let is_removed = |operations: &str| {
        operations.rsplit_once('[').is_some_and(|(head, _)| head.trim_end().ends_with("remove"))
    };
    before.starts_with("tree") || before.rsplit_once("=>").is_some_and(|(_, it)| !is_removed(it))
}

/// Where the name at an offset is defined, or the file that an `include` there names.
pub fn definitions(workspace: &Workspace, file: &Path, offset: usize) -> Vec<Place> {
    let included = workspace.models_with(file).find_map(|(open, number)| {
        let model = &open.analysis;
        let (_, path) =
            model.includes(number).find(|(it, _)| (it.start..=it.end).contains(&offset))?;
        Some(model.start_of(model.number_of(&path)?))
    });
    match included {
        Some(start) => vec![start],
        None => Thing::at(workspace, file, offset).map(|it| it.definitions()).unwrap_or_default(),
    }
}
