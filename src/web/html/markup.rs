//! The elements of a parsed document or fragment.

/// A forest of elements, in pre-order. In a document, element 0 is `<html>`.
#[derive(Clone, Debug, Default)]
pub struct Markup {
    pub elements: Vec<Element>,
    /// The text of comments, where template libraries keep names and markup.
    pub comments: Vec<String>,
    /// Classes and ids match without regard to case.
    pub quirks: bool,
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
    /// Only some browsers have it: it stands at the top of a `<noscript>` or a conditional comment.
    pub optional: bool,
    /// The line of its start tag, from 1.
    pub line: u32,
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
