//! Diagnostics, sent for a file whenever they or its text have changed.

use std::collections::BTreeMap;

use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag,
    PublishDiagnosticsParams,
};

use super::documents::Documents;
use super::position;
use crate::editor::{Notice, Severity, diagnostics};

/// What the client shows, by URI.
#[derive(Default)]
pub struct Published(BTreeMap<String, PublishDiagnosticsParams>);

impl Published {
    /// What the client must be sent to be up to date.
    pub fn update(&mut self, documents: &Documents) -> Vec<PublishDiagnosticsParams> {
        let (mut old, mut news) = (std::mem::take(&mut self.0), Vec::new());
        for file in diagnostics::files(&documents.workspace) {
            let notices = diagnostics::notices(&documents.workspace, &file);
            let is_shown = !notices.is_empty() || documents.is_open(&file);
            let Some(uri) = documents.uri(&file).filter(|_| is_shown) else { continue };
            let list = notices.iter().map(|notice| diagnostic(documents, notice)).collect();
            let now = PublishDiagnosticsParams::new(uri, list, documents.version(&file));
            if old.remove(now.uri.as_str()).as_ref() != Some(&now) {
                news.push(now.clone());
            }
            self.0.insert(now.uri.as_str().into(), now);
        }
        let gone =
            old.into_values().map(|it| PublishDiagnosticsParams::new(it.uri, Vec::new(), None));
        gone.chain(news).collect()
    }
}

pub fn diagnostic(documents: &Documents, notice: &Notice) -> Diagnostic {
    let related = notice.related.as_ref().and_then(|(place, message)| {
        let location = documents.location(place)?;
        Some(vec![DiagnosticRelatedInformation { location, message: message.to_string() }])
    });
    Diagnostic {
        range: position::range(&notice.place),
        severity: Some(match notice.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Hint => DiagnosticSeverity::HINT,
        }),
        source: Some("trscheck".into()),
        message: notice.message.clone(),
        related_information: related,
        tags: notice.is_needless.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Diagnostic::default()
    }
}
