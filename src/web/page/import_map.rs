//! Import maps: module specifiers to URLs.

use serde_json::Value;
use url::Url;

/// The merged `<script type="importmap">` elements of a page.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ImportMap {
    entries: Vec<Entry>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Entry {
    /// Empty for the top-level imports.
    scope: String,
    specifier: String,
    target: Url,
}

/// Whether a specifier is a URL or a path, as opposed to a bare name.
pub fn is_url_like(specifier: &str) -> bool {
    ["/", "./", "../"].iter().any(|start| specifier.starts_with(start))
        || Url::parse(specifier).is_ok()
}

impl ImportMap {
    /// Adds the entries of `json`. Like a browser, it skips those that are malformed.
    pub(super) fn extend(&mut self, json: &str, resolve: impl Fn(&str) -> Option<Url>) {
        let Ok(map) = serde_json::from_str::<Value>(json) else { return };
        let scopes = map["scopes"].as_object().into_iter().flatten();
        let scopes = scopes.filter_map(|(scope, imports)| Some((resolve(scope)?.into(), imports)));
        for (scope, imports) in scopes.chain([(String::new(), &map["imports"])]) {
            let entry = |(key, target): (&String, &Value)| {
                let specifier = if is_url_like(key) { resolve(key)?.into() } else { key.clone() };
                let target = resolve(target.as_str().filter(|target| is_url_like(target))?)?;
                Some(Entry { scope: scope.clone(), specifier, target })
            };
            self.entries.extend(imports.as_object().into_iter().flatten().filter_map(entry));
        }
    }

    /// Maps a bare name or a full URL that the module at `importer` imports. The narrowest scope
    /// wins, then the longest specifier, then the first map.
    pub(super) fn lookup(&self, specifier: &str, importer: &Url) -> Option<Url> {
        let covers =
            |key: &str, text: &str| key == text || key.ends_with('/') && text.starts_with(key);
        let entry = (self.entries.iter().rev())
            .filter(|entry| entry.scope.is_empty() || covers(&entry.scope, importer.as_str()))
            .filter(|entry| covers(&entry.specifier, specifier))
            .max_by_key(|entry| (entry.scope.len(), entry.specifier.len()))?;
        Url::parse(&format!("{}{}", entry.target, &specifier[entry.specifier.len()..])).ok()
    }
}
