//! The outline of a file.

use std::collections::BTreeMap;
use std::path::Path;

use super::place::Place;
use super::workspace::Workspace;
use crate::syntax::names::NameKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Class,
    Tree,
    Const,
    Let,
    Rule,
    Check,
}

pub struct Symbol {
    pub name: String,
    pub category: Category,
    pub whole: Place,
    /// The name, or without one the whole.
    pub heading: Place,
}

/// In the order of the text. A statement in a loop is listed once.
pub fn symbols(workspace: &Workspace, file: &Path) -> Vec<Symbol> {
    let Some((open, number)) = workspace.models_with(file).next() else { return Vec::new() };
    let (analysis, mut symbols) = (&open.analysis, BTreeMap::new());
    for name in analysis.names().iter().filter(|name| name.defines && name.span.file == number) {
        let category = match name.kind {
            NameKind::Class => Category::Class,
            NameKind::Const => Category::Const,
            NameKind::Let => Category::Let,
            NameKind::Rule => Category::Rule,
            NameKind::Check => Category::Check,
            NameKind::Variable(_) | NameKind::Word => continue,
        };
        let heading = analysis.place(name.span);
        let statement = analysis.statement_around(name.span).map(|span| analysis.place(span));
        let is_own =
            |whole: &Place| category != Category::Class && !whole.text().starts_with("for");
        let whole = statement.filter(is_own).unwrap_or_else(|| heading.clone());
        // Clients reject a blank name, which only quotes can give.
        let name = if name.name.trim().is_empty() { heading.text() } else { &name.name }.into();
        symbols.insert(whole.range.start, Symbol { name, category, whole, heading });
    }
    let (model, outline) = (&analysis.document.model, &analysis.document.outline);
    let rules = model.rules.iter().map(|rule| (rule.span, rule.name.as_str(), Category::Rule));
    let checks =
        model.checks.iter().map(|check| (check.span, check.name.as_str(), Category::Check));
    for (span, name, category) in
        rules.chain(checks).chain([(outline.tree, "tree", Category::Tree)])
    {
        if let Some(span) = span.filter(|span| span.file == number) {
            symbols.entry(span.start).or_insert_with(|| {
                let whole = analysis.place(span);
                Symbol { name: name.into(), category, heading: whole.clone(), whole }
            });
        }
    }
    symbols.into_values().collect()
}
