//! A page's file, parsed, before anything that it links is looked for.

use std::path::{Path, PathBuf};

use encoding_rs::UTF_8;

use super::decode::{Decoded, declared_in_html};
use super::error::LoadError;
use super::loader::read_regular_file;
use super::locate::{Locator, absolute};
use crate::budget::Budget;
use crate::web::html::{Markup, MarkupError, parse_document};

pub struct Document {
    pub name: String,
    /// Absolute. `None` for the `srcdoc` of a frame.
    pub path: Option<PathBuf>,
    pub content: Decoded,
    pub markup: Markup,
}

impl Document {
    pub fn read(path: &Path, locator: &Locator, budget: &Budget) -> Result<Self, LoadError> {
        let bytes = read_regular_file(path)?;
        let path = absolute(path);
        let name = locator.name(&path);
        let declared = declared_in_html(&bytes);
        let content = Decoded::new(bytes, declared, UTF_8)
            .map_err(|cause| LoadError::Decode { name: name.clone(), cause })?;
        Ok(Self { path: Some(path), ..Self::parse(name, content, budget)? })
    }

    pub fn parse(name: String, content: Decoded, budget: &Budget) -> Result<Self, LoadError> {
        budget.check()?;
        let markup = parse_document(&content.text, budget).map_err(|cause| match cause {
            MarkupError::Limit(limit) => limit.into(),
            _ => LoadError::Markup { name: name.clone(), cause },
        })?;
        Ok(Self { name, path: None, content, markup })
    }

    /// The `href` of the `<base>` that counts, and where that tag starts.
    pub fn base(&self) -> Option<(&str, usize)> {
        (self.markup.elements.iter().enumerate())
            .filter(|(_, element)| element.is_html("base") && !element.conditional)
            .filter(|&(index, _)| !self.markup.ancestry(index).any(|element| element.in_template))
            .find_map(|(_, element)| Some((element.attribute("href")?, element.tag_range.start)))
    }
}
