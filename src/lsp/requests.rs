//! The answer to each request.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use lsp_server::ErrorCode;
use lsp_types::{CompletionItemKind, Position, SymbolKind, TextEdit};
use serde_json::{Value, json};

use super::documents::{Documents, Failure, file_in, parameter};
use super::{position, publish};
use crate::editor::navigation::{self, Thing};
use crate::editor::{Place, completion, diagnostics, hover, rename, symbols, verdicts};

pub fn capabilities() -> Value {
    json!({
        "positionEncoding": "utf-16",
        // Whole texts, so that a lost message spoils nothing after the next edit.
        "textDocumentSync": { "openClose": true, "change": 1, "save": true },
        "codeActionProvider": { "codeActionKinds": ["quickfix"] },
        "completionProvider": { "triggerCharacters": ["$", "<"] },
        "definitionProvider": true,
        "documentFormattingProvider": true,
        "documentHighlightProvider": true,
        "documentSymbolProvider": true,
        "hoverProvider": true,
        "inlayHintProvider": true,
        "referencesProvider": true,
        "renameProvider": { "prepareProvider": true },
        "workspaceSymbolProvider": true,
        "workspace": { "workspaceFolders": { "supported": true, "changeNotifications": true } },
    })
}

/// What the client can do beyond the minimum.
#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub refreshes_hints: bool,
    outlines: bool,
}

impl Abilities {
    pub fn of(params: &Value) -> Self {
        let has = |pointer| params["capabilities"].pointer(pointer) == Some(&Value::Bool(true));
        Self {
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            outlines: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
        }
    }
}

pub struct Reply {
    pub result: Value,
    /// It lacks verdicts that are on their way.
    pub is_partial: bool,
}

pub struct Question<'a> {
    pub documents: &'a Documents,
    pub abilities: Abilities,
    pub params: &'a Value,
}

impl Question<'_> {
    pub fn answer(&self, method: &str) -> Result<Reply, Failure> {
        let result = match method {
            "textDocument/hover" => return self.hover(),
            "textDocument/inlayHint" => return self.inlay_hints(),
            "textDocument/codeAction" => self.quick_fixes()?,
            "textDocument/completion" => self.completion()?,
            "textDocument/definition" => self.definition()?,
            "textDocument/documentHighlight" => self.highlights()?,
            "textDocument/documentSymbol" => self.outline()?,
            "textDocument/formatting" => self.formatting()?,
            "textDocument/prepareRename" => {
                json!(self.thing()?.map(|it| position::range(&it.place)))
            }
            "textDocument/references" => self.references()?,
            "textDocument/rename" => self.rename()?,
            "workspace/symbol" => self.workspace_symbols()?,
            _ => return Err(Failure(ErrorCode::MethodNotFound, format!("no method `{method}`"))),
        };
        Ok(Reply { result, is_partial: false })
    }

    /// A file that is in no open model counts as empty.
    fn in_text<T>(&self, find: impl FnOnce(&str) -> T) -> Result<(PathBuf, T), Failure> {
        let file = file_in(self.params)?;
        let source = self.documents.workspace.source(&file);
        Ok((file, find(source.as_ref().map_or("", |source| &source.text))))
    }

    fn cursor(&self) -> Result<(PathBuf, usize), Failure> {
        let position = parameter(self.params, "/position")?;
        self.in_text(|text| position::offset(text, position))
    }

    fn selection(&self) -> Result<(PathBuf, Range<usize>), Failure> {
        let range = parameter(self.params, "/range")?;
        self.in_text(|text| position::offsets(text, range))
    }

    fn thing(&self) -> Result<Option<Thing>, Failure> {
        let (file, offset) = self.cursor()?;
        Ok(Thing::at(&self.documents.workspace, &file, offset))
    }

    fn locations(&self, places: &[Place]) -> Value {
        json!(Vec::from_iter(places.iter().filter_map(|place| self.documents.location(place))))
    }

    fn workspace_edit(&self, edits: Vec<(Place, String)>) -> Value {
        let mut changes: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (place, text) in edits {
            if let Some(uri) = self.documents.uri(&place.file) {
                let edit = TextEdit::new(position::range(&place), text);
                changes.entry(uri.as_str().to_owned()).or_default().push(edit);
            }
        }
        json!({ "changes": changes })
    }

    fn hover(&self) -> Result<Reply, Failure> {
        let (file, offset) = self.cursor()?;
        let hover = hover::hover(&self.documents.workspace, &file, offset);
        let is_partial = hover.as_ref().is_some_and(|hover| hover.is_pending);
        let result = hover.map(|hover| {
            let value = fenced(&hover.sections.join("\n\n"));
            let range = position::range(&hover.place);
            json!({ "contents": { "kind": "markdown", "value": value }, "range": range })
        });
        Ok(Reply { result: result.into(), is_partial })
    }

    fn inlay_hints(&self) -> Result<Reply, Failure> {
        let (file, range) = self.selection()?;
        let mut checks = verdicts::statements(&self.documents.workspace, &file);
        checks.retain(|statement| !statement.is_rule && statement.place.touches(&range));
        let hints = checks.iter().filter_map(|check| {
            let position = position::range(&check.place).end;
            Some(json!({ "position": position, "label": check.summary()?, "paddingLeft": true }))
        });
        let is_partial = checks.iter().any(|check| check.is_pending);
        Ok(Reply { result: hints.collect(), is_partial })
    }

    fn quick_fixes(&self) -> Result<Value, Failure> {
        let (file, range) = self.selection()?;
        let only: Option<Vec<String>> = parameter(self.params, "/context/only")?;
        let is_wanted =
            only.is_none_or(|kinds| kinds.iter().any(|it| it.is_empty() || it == "quickfix"));
        let notices = diagnostics::notices(&self.documents.workspace, &file);
        let notices = notices.iter().filter(|notice| is_wanted && notice.place.touches(&range));
        let fixes = notices.filter_map(|notice| {
            let fix = notice.fix.as_ref()?;
            Some(json!({
                "title": format!("Replace with `{fix}`"),
                "kind": "quickfix",
                "isPreferred": true,
                "diagnostics": [publish::diagnostic(self.documents, notice)],
                "edit": self.workspace_edit(vec![(notice.place.clone(), fix.clone())]),
            }))
        });
        Ok(fixes.collect())
    }

    fn completion(&self) -> Result<Value, Failure> {
        use completion::Category;
        let (file, offset) = self.cursor()?;
        let Some(found) = completion::complete(&self.documents.workspace, &file, offset) else {
            return Ok(json!([]));
        };
        let range = position::range(&found.typed);
        let items = found.choices.into_iter().map(|(text, category)| {
            let kind = match category {
                Category::Keyword => CompletionItemKind::KEYWORD,
                Category::Modality => CompletionItemKind::OPERATOR,
                Category::Class => CompletionItemKind::CLASS,
                Category::Let => CompletionItemKind::FUNCTION,
                Category::Const => CompletionItemKind::CONSTANT,
                Category::Variable => CompletionItemKind::VARIABLE,
                Category::Word => CompletionItemKind::ENUM_MEMBER,
            };
            let (filter, edit) =
                (text.trim_start_matches(['$', '"']), TextEdit::new(range, text.clone()));
            json!({ "label": text, "kind": kind, "filterText": filter, "textEdit": edit })
        });
        Ok(items.collect())
    }

    fn definition(&self) -> Result<Value, Failure> {
        let (file, offset) = self.cursor()?;
        Ok(self.locations(&navigation::definitions(&self.documents.workspace, &file, offset)))
    }

    fn references(&self) -> Result<Value, Failure> {
        let with_definitions: Option<bool> = parameter(self.params, "/context/includeDeclaration")?;
        let places = self.thing()?.map(|thing| thing.references(with_definitions.unwrap_or(true)));
        Ok(self.locations(&places.unwrap_or_default()))
    }

    fn highlights(&self) -> Result<Value, Failure> {
        let Some(thing) = self.thing()? else { return Ok(Value::Null) };
        let here = thing.references(true).into_iter().filter(|it| it.file == thing.place.file);
        Ok(here.map(|place| json!({ "range": position::range(&place) })).collect())
    }

    fn rename(&self) -> Result<Value, Failure> {
        let name: String = parameter(self.params, "/newName")?;
        let refuse = |message| Failure(ErrorCode::RequestFailed, message);
        let thing = self.thing()?.ok_or_else(|| refuse("there is no name here".into()))?;
        let edits = rename::rename(&self.documents.workspace, &thing, &name);
        Ok(self.workspace_edit(edits.map_err(|refusal| refuse(refusal.to_string()))?))
    }

    fn formatting(&self) -> Result<Value, Failure> {
        let (file, workspace) = (file_in(self.params)?, &self.documents.workspace);
        let (Some(text), Some(source)) = (workspace.formatted(&file), workspace.source(&file))
        else {
            return Ok(Value::Null);
        };
        if workspace.buffer(&file) == Some(&text) {
            return Ok(json!([]));
        }
        let end = position::position(&source, source.text.len());
        Ok(json!([TextEdit::new(lsp_types::Range::new(Position::default(), end), text)]))
    }

    fn outline(&self) -> Result<Value, Failure> {
        let symbols = symbols::symbols(&self.documents.workspace, &file_in(self.params)?);
        Ok(symbols.iter().map(|symbol| self.symbol(symbol, self.abilities.outlines)).collect())
    }

    fn workspace_symbols(&self) -> Result<Value, Failure> {
        let query = parameter::<String>(self.params, "/query")?.to_lowercase();
        let workspace = &self.documents.workspace;
        let files = diagnostics::files(workspace);
        let all = files.iter().flat_map(|file| symbols::symbols(workspace, file));
        let found = all.filter(|symbol| symbol.name.to_lowercase().contains(&query));
        Ok(found.map(|symbol| self.symbol(&symbol, false)).collect())
    }

    fn symbol(&self, symbol: &symbols::Symbol, in_outline: bool) -> Value {
        use symbols::Category;
        let symbols::Symbol { name, category, whole, heading } = symbol;
        let kind = match category {
            Category::Class => SymbolKind::CLASS,
            Category::Tree => SymbolKind::STRUCT,
            Category::Const => SymbolKind::CONSTANT,
            Category::Let => SymbolKind::FUNCTION,
            Category::Rule => SymbolKind::EVENT,
            Category::Check => SymbolKind::BOOLEAN,
        };
        if in_outline {
            let (range, selection) = (position::range(whole), position::range(heading));
            json!({ "name": name, "kind": kind, "range": range, "selectionRange": selection })
        } else {
            json!({ "name": name, "kind": kind, "location": self.documents.location(whole) })
        }
    }
}

/// A Markdown block that nothing in the text can close.
fn fenced(text: &str) -> String {
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}text\n{text}\n{fence}")
}
