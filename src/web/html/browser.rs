//! The ways in which browsers build different trees from one text.

/// How a browser departs from a current one with scripting on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Browser {
    pub scriptless: bool,
    /// Drops the tags in a `<select>` that are not options, as all browsers did before 2025.
    pub old_select: bool,
    /// Makes siblings of very deep elements, as Chromium and Safari do.
    pub flattens: bool,
    /// Skips NUL characters between tags, as Chromium does. Elsewhere one ends the `<head>`.
    pub skips_nul: bool,
    /// Minds the case of SVG names when it matches an end tag, as Chromium does.
    pub minds_case: bool,
    /// Lets a `<button>` hold another, as Chromium's quick parser for simple fragments does.
    pub nests_buttons: bool,
    /// Parses a fragment for a document in quirks mode.
    pub quirks: bool,
}
