//! The strings in all of a site's markup, for what is worked out once and not for each page.

use std::rc::Rc;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::web::html::Markup;

type Strings<'a> = IndexSet<&'a str, FxBuildHasher>;

#[derive(Default)]
pub struct Facts<'a> {
    /// The values of each attribute.
    pub attributes: IndexMap<&'a str, Strings<'a>, FxBuildHasher>,
    pub tags: Strings<'a>,
    /// The text of elements and of comments.
    pub texts: Strings<'a>,
    /// The text of each stylesheet.
    pub sheets: Vec<&'a str>,
}

impl<'a> Facts<'a> {
    pub fn add(&mut self, markup: &'a Markup) {
        self.texts.extend(markup.comments.iter().map(String::as_str));
        for element in &markup.elements {
            self.tags.insert(&element.tag);
            // The code of a script has its own literals, but data and templates are text.
            let is_code = &*element.tag == "style"
                || &*element.tag == "script"
                    && element
                        .attribute("type")
                        .is_none_or(|it| it.ends_with("script") || it == "module");
            self.texts.extend(Some(element.text.trim()).filter(|it| !is_code && !it.is_empty()));
            for attribute in &element.attributes {
                self.attributes.entry(&attribute.name).or_default().insert(&attribute.value);
            }
        }
    }

    pub fn merge(mut self, other: Self) -> Self {
        self.tags.extend(other.tags);
        self.texts.extend(other.texts);
        other
            .attributes
            .into_iter()
            .for_each(|(name, values)| self.attributes.entry(name).or_default().extend(values));
        self
    }

    pub fn all(&self) -> impl Iterator<Item = &'a str> {
        let values = self.attributes.iter().flat_map(|(name, values)| values.iter().chain([name]));
        values.chain(&self.tags).chain(&self.texts).copied()
    }

    /// The values of `data-` attributes that could be the names of members.
    pub fn keys(&self) -> Rc<[Arc<str>]> {
        let data =
            self.attributes.iter().filter(|it| it.0.starts_with("data-")).flat_map(|it| it.1);
        data.filter(|it| it.bytes().all(|it| it.is_ascii_alphabetic()))
            .map(|&it| it.into())
            .collect()
    }

    /// The names by which elements are properties of the window and of forms.
    pub fn element_names(&self) -> FxHashSet<Box<str>> {
        let values = ["id", "name"].into_iter().filter_map(|it| self.attributes.get(it)).flatten();
        values.map(|&it| it.into()).collect()
    }
}
