//! The words that may be typed at the cursor.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::Path;

use super::place::Place;
use super::workspace::Workspace;
use crate::model::Span;
use crate::syntax::names::NameKind;
use crate::syntax::typing::{self, Slot};
use crate::syntax::{OPERATION_KEYWORDS, STATEMENT_KEYWORDS, spelling};

const MODALITIES: [&str; 12] = [
    "<up>",
    "<up*>",
    "<up+>",
    "<down>",
    "<down*>",
    "<down+>",
    "<all up>",
    "<all up*>",
    "<all up+>",
    "<all down>",
    "<all down*>",
    "<all down+>",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Keyword,
    Modality,
    Class,
    Let,
    Const,
    Variable,
    Word,
}

pub struct Completions {
    /// The start of a word, which a choice replaces.
    pub typed: Place,
    pub choices: BTreeMap<String, Category>,
}

pub fn complete(workspace: &Workspace, file: &Path, offset: usize) -> Option<Completions> {
    let (first, number) = workspace.models_with(file).next()?;
    let text = first.analysis.document.sources.get(number).text.get(..offset)?;
    let (slot, start) = typing::slot_at_end(text)?;
    let (words, category): (&[&str], _) = match slot {
        Slot::Statement => (&STATEMENT_KEYWORDS, Category::Keyword),
        Slot::Operation => (&OPERATION_KEYWORDS, Category::Keyword),
        Slot::Guard => (&["true", "false", "any", "all"], Category::Keyword),
        Slot::Ending => (&["expect", "from"], Category::Keyword),
        Slot::Expectation => (&["reachable", "redundant"], Category::Keyword),
        Slot::Modality => (&MODALITIES, Category::Modality),
        Slot::Class | Slot::AfterDollar | Slot::Number => (&[], Category::Keyword),
    };
    let mut choices: BTreeMap<_, _> = words.iter().map(|&word| (word.into(), category)).collect();
    for (model, _) in workspace.models_with(file) {
        let under_cursor = model.analysis.name_at(file, offset);
        for name in model.analysis.names().iter().filter(|&name| Some(name) != under_cursor) {
            choices.extend(match (name.kind, slot) {
                (NameKind::Class, Slot::Guard) => {
                    choice(spelling::class(&name.name), Category::Class)
                }
                (NameKind::Class, Slot::Class) => {
                    choice(spelling::class_in_label(&name.name), Category::Class)
                }
                (NameKind::Let, _) if name.defines => {
                    after_dollar(&spelling::name(&name.name), slot, Category::Let)
                }
                (NameKind::Const, Slot::Number) => choice((&name.name).into(), Category::Const),
                (NameKind::Word, Slot::Number) => choice((&name.name).into(), Category::Word),
                _ => None,
            });
        }
    }
    for name in typing::variables_at_end(text[..start].trim_end_matches('$')) {
        choices.extend(match slot {
            Slot::Number => Some((name, Category::Variable)),
            _ => after_dollar(&name, slot, Category::Variable),
        });
    }
    let typed = first.analysis.place(Span { file: number, start, end: offset });
    Some(Completions { typed, choices })
}

fn choice(text: Cow<str>, category: Category) -> Option<(String, Category)> {
    Some((text.into(), category))
}

fn after_dollar(name: &str, slot: Slot, category: Category) -> Option<(String, Category)> {
    match slot {
        Slot::AfterDollar => Some((name.into(), category)),
        Slot::Guard | Slot::Class => Some((format!("${name}"), category)),
        _ => None,
    }
}
