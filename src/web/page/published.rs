//! Where a site is published, as shown by the links of its pages that start with `/`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use url::Url;

use super::document::Document;
use super::locate::Locator;
use super::sheets::links_stylesheet;

/// The scripts and stylesheets that pages link from the top of their server, as URLs under the root.
pub struct RootedLinks<'a> {
    locator: &'a Locator,
    urls: BTreeSet<Url>,
}

impl<'a> RootedLinks<'a> {
    /// `locator` takes the root to be the top of the server.
    pub fn new(documents: &[Document], locator: &'a Locator) -> Self {
        let mut references = BTreeSet::new();
        for document in documents {
            let base = document.base().filter(|(href, _)| href.starts_with('/'));
            for element in &document.markup.elements {
                if (element.is_html("script") || links_stylesheet(element))
                    && let Some(link) =
                        element.attribute("src").or_else(|| element.attribute("href"))
                {
                    let base = base.filter(|&(_, start)| start < element.tag_range.start);
                    if base.is_some() || link.starts_with('/') {
                        references.insert((base.map_or("/", |(href, _)| href), link));
                    }
                }
            }
        }
        let resolve =
            |(base, link)| locator.resolve(link, &locator.resolve(base, locator.root_url())?);
        let urls = references.into_iter().filter_map(resolve).filter(|url| url.scheme() == "file");
        Self { locator, urls: urls.collect() }
    }

    /// The folders above the root in which a link finds the file that the root lacks.
    pub fn wider_roots(&self) -> impl Iterator<Item = PathBuf> {
        let root = &self.locator.root;
        self.urls.iter().filter(|url| self.locator.locate(url).is_err()).filter_map(move |url| {
            let path = url.to_file_path().ok()?;
            let relative = path.strip_prefix(root).ok()?;
            root.ancestors().find(|folder| folder.join(relative).is_file()).map(PathBuf::from)
        })
    }

    /// The prefix under which most links lead to files, with `/` winning a tie. `None` if no link
    /// leads to one.
    pub fn prefix(&self) -> Option<&str> {
        let mut votes = BTreeMap::new();
        for url in &self.urls {
            let as_written = || self.locator.locate(url).is_ok().then_some("/");
            if let Some(prefix) = self.locator.prefix_of(url).or_else(as_written) {
                *votes.entry(prefix).or_insert(0_usize) += 1;
            }
        }
        votes.into_iter().rev().max_by_key(|&(_, count)| count).map(|(prefix, _)| prefix)
    }
}
