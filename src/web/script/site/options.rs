//! What the user says of the site.

use crate::files::Glob;

#[derive(Clone, Debug)]
pub struct Options {
    /// Multiplies how often a function is copied for the ways that it is called.
    pub effort: usize,
    /// Outside data may be any name or markup.
    pub open_world: bool,
    /// Markup that a server may send.
    pub fragments: Vec<String>,
    /// Globs or parts of the URLs of scripts to leave out.
    pub ignored_scripts: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self { effort: 1, open_world: false, fragments: Vec::new(), ignored_scripts: Vec::new() }
    }
}

impl Options {
    pub(super) fn ignores(&self, script: &str) -> bool {
        let is_glob =
            |pattern: &str| Glob::for_text(pattern).is_ok_and(|glob| glob.is_match(script));
        self.ignored_scripts.iter().any(|it| {
            script.contains(it.as_str()) || it.contains(['*', '?', '[', '{']) && is_glob(it)
        })
    }
}
