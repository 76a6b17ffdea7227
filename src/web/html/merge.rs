//! The union of two readings of one text.

use rustc_hash::{FxHashMap, FxHashSet};

use super::markup::{Element, Markup, Namespace};

/// An element of the first reading, of the second, or one that both have.
type Pair = (Option<usize>, Option<usize>);

/// Elements that come from the same tag and have the same parent become one. The rest are optional.
pub fn merge(first: Markup, second: Markup) -> Markup {
    let (left, right) = (Forest::new(&first.elements), Forest::new(&second.elements));
    let mut elements = Vec::with_capacity(first.elements.len());
    let roots = align(&left, &left.roots, &right, &right.roots);
    let mut pending: Vec<_> = roots.into_iter().rev().map(|pair| (pair, None, true)).collect();
    while let Some(((one, other), parent, parent_is_shared)) = pending.pop() {
        let shared = one.is_some() && other.is_some();
        let mut element = match (one, other) {
            (Some(one), Some(other)) => unite(&left.elements[one], &right.elements[other]),
            (Some(one), None) => left.elements[one].clone(),
            (None, Some(other)) => right.elements[other].clone(),
            (None, None) => continue,
        };
        element.parent = parent;
        element.optional |= parent_is_shared && !shared;
        let children = align(&left, left.children_of(one), &right, right.children_of(other));
        pending.extend(children.into_iter().rev().map(|pair| (pair, Some(elements.len()), shared)));
        elements.push(element);
    }
    let mut comments = first.comments;
    let known: FxHashSet<String> = comments.iter().cloned().collect();
    comments.extend(second.comments.into_iter().filter(|comment| !known.contains(comment)));
    Markup { elements, comments, quirks: first.quirks || second.quirks, template: first.template }
}

struct Forest<'a> {
    elements: &'a [Element],
    roots: Vec<usize>,
    children: Vec<Vec<usize>>,
}

impl<'a> Forest<'a> {
    fn new(elements: &'a [Element]) -> Self {
        let (mut roots, mut children) = (Vec::new(), vec![Vec::new(); elements.len()]);
        for (index, element) in elements.iter().enumerate() {
            element.parent.map_or(&mut roots, |parent| &mut children[parent]).push(index);
        }
        Self { elements, roots, children }
    }

    fn children_of(&self, element: Option<usize>) -> &[usize] {
        element.map_or(&[], |element| &self.children[element])
    }

    /// A document has one `<html>`, `<head>` and `<body>`, whichever tag opens them.
    fn identity(&self, element: usize) -> (usize, &'a str, Namespace) {
        let element = &self.elements[element];
        let is_unique = ["html", "head", "body"].iter().any(|tag| element.is_html(tag));
        (if is_unique { 0 } else { element.tag_range.end }, &element.tag, element.namespace)
    }
}

/// Interleaves two lists of siblings so that each keeps its order.
fn align(left: &Forest, ones: &[usize], right: &Forest, others: &[usize]) -> Vec<Pair> {
    let mut places: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (place, &one) in ones.iter().enumerate() {
        places.entry(left.identity(one)).or_default().push(place);
    }
    let mut pairs = Vec::with_capacity(ones.len());
    let mut next = 0;
    for &other in others {
        let found = places
            .get(&right.identity(other))
            .and_then(|places| places.get(places.partition_point(|&place| place < next)));
        let end = found.copied().unwrap_or_else(|| {
            let start = right.elements[other].tag_range.start;
            let is_earlier = |&&one: &&usize| left.elements[one].tag_range.start < start;
            next + ones[next..].iter().take_while(is_earlier).count()
        });
        pairs.extend(ones[next..end].iter().map(|&one| (Some(one), None)));
        pairs.push((found.map(|&place| ones[place]), Some(other)));
        next = end + usize::from(found.is_some());
    }
    pairs.extend(ones[next..].iter().map(|&one| (Some(one), None)));
    pairs
}

fn unite(one: &Element, other: &Element) -> Element {
    let mut element = one.clone();
    element.optional |= other.optional;
    element.conditional &= other.conditional;
    element.scriptless &= other.scriptless;
    let mut unmatched = other.attributes.clone();
    for attribute in &mut element.attributes {
        let twin = unmatched
            .iter()
            .position(|other| other.name == attribute.name && other.value == attribute.value);
        attribute.optional |= twin.is_none_or(|twin| unmatched.remove(twin).optional);
    }
    unmatched.iter_mut().for_each(|attribute| attribute.optional = true);
    element.attributes.extend(unmatched);
    element
}
