//! The elements of a parsed document or fragment.

use std::ops::Range;

use super::template::ServerTemplate;

/// A forest of elements, in pre-order. In a document, element 0 is `<html>`.
///
/// Where browsers build different trees from the text, this is their union: each browser's tree is
/// what remains once some optional elements, with their descendants, are left out.
#[derive(Clone, Debug, Default)]
pub struct Markup {
    pub elements: Vec<Element>,
    /// The text of comments, where template libraries keep names and markup.
    pub comments: Vec<String>,
    /// Classes and ids match without regard to case.
    pub quirks: bool,
    /// The syntax in a document that a server has yet to expand.
    pub template: Option<Box<ServerTemplate>>,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub parent: Option<usize>,
    /// In ASCII lower case.
    pub tag: Box<str>,
    pub namespace: Namespace,
    pub attributes: Vec<Attribute>,
    /// The element's own text nodes, joined.
    pub text: String,
    /// Stands at the top of its parent's `<template>` content, so it is not a child in the DOM.
    pub in_template: bool,
    /// Only some of the browsers that have its parent have it here, as at the top of a `<noscript>`
    /// or a conditional comment.
    pub optional: bool,
    /// Only browsers that read conditional comments have it here.
    pub conditional: bool,
    /// Only browsers with scripting off have it here.
    pub scriptless: bool,
    /// The line of its start tag, from 1.
    pub line: u32,
    /// The bytes of its start tag in the text, or of the latest tag if it is implied.
    pub tag_range: Range<usize>,
}

impl Markup {
    /// The element and its ancestors, nearest first.
    pub fn ancestry(&self, element: usize) -> impl Iterator<Item = &Element> {
        std::iter::successors(self.elements.get(element), |element| {
            self.elements.get(element.parent?)
        })
    }
}

impl Element {
    /// The first value of the attribute.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| &*attribute.name == name).map(|found| &*found.value)
    }

    /// Whether this is the HTML element named `tag`.
    pub fn is_html(&self, tag: &str) -> bool {
        self.namespace == Namespace::Html && &*self.tag == tag
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Html,
    Svg,
    MathMl,
}

#[derive(Clone, Debug)]
pub struct Attribute {
    /// In ASCII lower case, with its prefix, as in `xlink:href`.
    pub name: Box<str>,
    pub value: Box<str>,
    /// Only some browsers have it, as when conditional comments each hold an `<html>` tag. Such an
    /// attribute may stand several times, with different values.
    pub optional: bool,
}
