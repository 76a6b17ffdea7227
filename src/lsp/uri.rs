//! Between URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

use crate::editor::identify;

/// Escapes what some clients leave bare, such as spaces and brackets.
pub fn parse(text: &str) -> Option<Uri> {
    text.parse().or_else(|_| escape(text, "/:%").parse()).ok()
}

/// What is no file, such as `untitled:1`, gets a relative path.
pub fn to_file(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.as_str().eq_ignore_ascii_case("file")) {
        return escape(uri.as_str(), ":").into();
    }
    let path = uri.path().as_estr().decode().into_string_lossy();
    let host = uri.authority().map(|it| it.as_str()).filter(|it| !["", "localhost"].contains(it));
    identify(Path::new(&match host {
        Some(host) => format!("//{host}{path}"),
        None if cfg!(windows) => path.trim_start_matches('/').into(),
        None => path.into_owned(),
    }))
}

pub fn from_file(file: &Path) -> Option<Uri> {
    let mut path = file.to_string_lossy().into_owned();
    if cfg!(windows) {
        path = path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "/").replace('\\', "/");
    }
    let slashes = if path.starts_with("//") { "" } else { "//" };
    format!("file:{slashes}{}", escape(&path, "/:")).parse().ok()
}

fn escape(text: &str, kept: &str) -> String {
    let escape = |byte: u8| match char::from(byte) {
        plain
            if plain.is_ascii_alphanumeric() || "-._~".contains(plain) || kept.contains(plain) =>
        {
            plain.to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    text.bytes().map(escape).collect()
}
