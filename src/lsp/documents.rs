//! The workspace, under the URIs and versions that the client has for its files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_server::ErrorCode;
use lsp_types::{Location, TextDocumentContentChangeEvent, Uri};
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::{position, uri};
use crate::editor::{Place, Workspace};

/// Why a message was not acted on.
pub struct Failure(pub ErrorCode, pub String);

/// The parameter at a JSON pointer. Only what is used is read, so nothing else can be wrong.
pub fn parameter<T: DeserializeOwned>(params: &Value, pointer: &str) -> Result<T, Failure> {
    T::deserialize(params.pointer(pointer).unwrap_or(&Value::Null))
        .map_err(|error| Failure(ErrorCode::InvalidParams, format!("params{pointer}: {error}")))
}

fn uri_at(params: &Value, pointer: &str) -> Result<Uri, Failure> {
    uri::parse(&parameter::<String>(params, pointer)?)
        .ok_or_else(|| Failure(ErrorCode::InvalidParams, format!("params{pointer}: not a URI")))
}

/// The file that a message is about.
pub fn file_in(params: &Value) -> Result<PathBuf, Failure> {
    Ok(uri::to_file(&uri_at(params, "/textDocument/uri")?))
}

fn folders_at(params: &Value, pointer: &str) -> Vec<PathBuf> {
    let folders = params.pointer(pointer).and_then(Value::as_array).into_iter().flatten();
    folders.filter_map(|folder| uri_at(folder, "/uri").ok()).map(|it| uri::to_file(&it)).collect()
}

pub struct Documents {
    pub workspace: Workspace,
    open: BTreeMap<PathBuf, (Uri, Option<i32>)>,
}

impl Documents {
    pub fn new(workspace: Workspace) -> Self {
        Self { workspace, open: BTreeMap::new() }
    }

    pub fn initialize(&mut self, params: &Value) {
        let mut folders = folders_at(params, "/workspaceFolders");
        if folders.is_empty() {
            folders.extend(uri_at(params, "/rootUri").ok().map(|root| uri::to_file(&root)));
        }
        *self.workspace.folders_mut() = folders;
    }

    /// Returns whether the notification is one about files.
    pub fn notify(&mut self, method: &str, params: &Value) -> Result<bool, Failure> {
        let version = parameter(params, "/textDocument/version").ok();
        match method {
            "textDocument/didOpen" => {
                let (file, uri) = (file_in(params)?, uri_at(params, "/textDocument/uri")?);
                self.workspace.edit(&file, parameter(params, "/textDocument/text")?);
                self.open.insert(file, (uri, version));
            }
            "textDocument/didChange" => {
                self.change(&file_in(params)?, version, parameter(params, "/contentChanges")?)?;
            }
            "textDocument/didClose" => {
                let file = file_in(params)?;
                self.workspace.close(&file);
                self.open.remove(&file);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.search_again();
            }
            "workspace/didChangeWorkspaceFolders" => {
                let (folders, removed) =
                    (self.workspace.folders_mut(), folders_at(params, "/event/removed"));
                folders.retain(|folder| !removed.contains(folder));
                folders.extend(folders_at(params, "/event/added"));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn change(
        &mut self,
        file: &Path,
        version: Option<i32>,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Result<(), Failure> {
        let (Some(text), Some(open)) = (self.workspace.buffer(file), self.open.get_mut(file))
        else {
            let message = format!("{} is not open", file.display());
            return Err(Failure(ErrorCode::InvalidParams, message));
        };
        let mut text = text.to_owned();
        for change in changes {
            match change.range {
                Some(range) => text.replace_range(position::offsets(&text, range), &change.text),
                None => text = change.text,
            }
        }
        open.1 = version;
        self.workspace.edit(file, text);
        Ok(())
    }

    pub fn is_open(&self, file: &Path) -> bool {
        self.open.contains_key(file)
    }

    pub fn version(&self, file: &Path) -> Option<i32> {
        self.open.get(file)?.1
    }

    pub fn uri(&self, file: &Path) -> Option<Uri> {
        self.open.get(file).map(|(uri, _)| uri.clone()).or_else(|| uri::from_file(file))
    }

    pub fn location(&self, place: &Place) -> Option<Location> {
        Some(Location::new(self.uri(&place.file)?, position::range(place)))
    }
}
