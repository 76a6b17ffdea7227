//! All that there is to tell about a file, from every model that it is part of.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use super::notice::Notice;
use super::verdicts::{Statement, statements};
use super::workspace::Workspace;

/// The files of the open models.
pub fn files(workspace: &Workspace) -> BTreeSet<Arc<Path>> {
    workspace.models().flat_map(|model| model.analysis.files.iter().cloned()).collect()
}

pub fn notices(workspace: &Workspace, file: &Path) -> Vec<Notice> {
    let (mut merged, mut models) = (IndexMap::new(), 0);
    for (model, _) in workspace.models_with(file) {
        models += 1;
        let findings = model.solving.findings();
        let all = model.analysis.notices.iter().chain(&findings.notices);
        for notice in all.filter(|notice| *notice.place.file == *file) {
            let key = (notice.place.range.clone(), notice.message.clone());
            merged.entry(key).or_insert_with(|| (notice.clone(), 0)).1 += 1;
        }
    }
    // A shared file may hold names that only some of its models use.
    let holds = |(notice, givers): (Notice, usize)| {
        (!notice.is_needless || givers >= models).then_some(notice)
    };
    let mut notices: Vec<_> = merged.into_values().filter_map(holds).collect();
    notices.extend(statements(workspace, file).iter().filter_map(Statement::notice));
    notices.sort_by_key(|notice| notice.place.range.start);
    notices
}
