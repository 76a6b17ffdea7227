//! Where in a page's files each cause of a change stands.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::web::dom::Cause;
use crate::web::html::Position;
use crate::web::page::Source;
use crate::web::script::findings::Place;
use crate::web::script::site::Origin;
use crate::web::script::summary::ScriptId;

#[derive(Clone, Default)]
pub struct Places {
    page: String,
    /// Pages share an inline script's analysis, but each has its own copy of the source.
    origins: FxHashMap<ScriptId, Origin>,
}

impl Places {
    pub(super) fn new(page: &str) -> Self {
        Self { page: page.into(), origins: FxHashMap::default() }
    }

    /// The first origin of a script stands.
    pub(super) fn add(&mut self, script: ScriptId, origin: Origin) {
        self.origins.entry(script).or_insert(origin);
    }

    pub(super) fn source(&self, script: ScriptId) -> Option<Arc<Source>> {
        match self.origins.get(&script)? {
            Origin::Source(source) => Some(Arc::clone(source)),
            Origin::Made(_) => None,
        }
    }

    pub fn of(&self, mut cause: Cause) -> Place {
        let line = loop {
            match cause {
                Cause::Browser { line } => break line,
                Cause::Script { script, offset } => match self.origins.get(&script) {
                    Some(Origin::Made(outer)) => cause = *outer,
                    Some(Origin::Source(source)) => {
                        let position = source.position(offset as usize);
                        return Place { file: source.name.clone(), position };
                    }
                    None => break 1,
                },
            }
        };
        Place { file: self.page.clone(), position: Position { line, column: 1 } }
    }
}
