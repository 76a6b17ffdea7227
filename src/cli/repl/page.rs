//! A web page that a session is about, and its translation.

use std::path::{Path, PathBuf};

use crate::cli::options::LimitArgs;
use crate::cli::status::CommandError;
use crate::syntax::Document;

/// What the REPL needs of the translator.
pub trait Translation {
    /// The model as a `.trs` file.
    fn text(&self) -> String;

    /// The guard for a list of selectors, and whether the model had to grow for it.
    fn guard(&mut self, selectors: &str) -> Option<(String, bool)>;
}

#[cfg(feature = "web")]
impl Translation for crate::cli::site::PageModel {
    fn text(&self) -> String {
        self.text()
    }

    fn guard(&mut self, selectors: &str) -> Option<(String, bool)> {
        self.guard(selectors).map(|guard| (guard.text, guard.extends_model))
    }
}

#[cfg(feature = "web")]
fn translate(path: &Path, limits: LimitArgs) -> Result<Box<dyn Translation>, CommandError> {
    Ok(Box::new(crate::cli::site::PageModel::open(path, limits)?))
}

#[cfg(not(feature = "web"))]
fn translate(_: &Path, _: LimitArgs) -> Result<Box<dyn Translation>, CommandError> {
    Err(CommandError::Usage("this trscheck was built without the `web` feature".into()))
}

pub struct Page {
    pub path: PathBuf,
    pub translation: Box<dyn Translation>,
    /// The sources that hold the page's model, the newest last.
    pub versions: Vec<usize>,
}

impl Page {
    pub fn is_at(path: &Path) -> bool {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        ["html", "htm", "xhtml"].iter().any(|page| extension == *page)
    }

    pub fn open(path: &Path, limits: &LimitArgs) -> Result<(Self, Document), CommandError> {
        let translation = translate(path, limits.clone())?;
        let page = Self { path: path.into(), translation, versions: vec![0] };
        let text = page.translation.text().into();
        let document = Document::read(&page.source_name(), None, text, &limits.budget())?;
        Ok((page, document))
    }

    pub fn source_name(&self) -> String {
        format!("<model of {}>", self.path.display())
    }
}
