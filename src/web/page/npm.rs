//! Links to npm packages on CDNs, resolved to installed copies.

use std::path::{Path, PathBuf};

use serde_json::Value;
use url::Url;

/// Hosts with the start of the path, which `name@version/file` follows.
const CDNS: &[&str] = &[
    "cdn.jsdelivr.net/npm/",
    "fastly.jsdelivr.net/npm/",
    "unpkg.com/",
    "www.unpkg.com/",
    "ga.jspm.io/npm:",
];

/// The same, for hosts that serve a package's module build and resolve its bare imports.
const MODULE_CDNS: &[&str] = &["esm.sh/", "esm.run/", "cdn.skypack.dev/"];

/// Serves `name/version/file`, where the file is usually one from the package's `dist`.
const CDNJS: &str = "cdnjs.cloudflare.com/ajax/libs/";

pub struct PackageLink {
    cdn: &'static str,
    name: String,
    version: String,
    file: String,
    wants_module: bool,
}

impl PackageLink {
    pub fn parse(url: &Url) -> Option<Self> {
        let path = percent_encoding::percent_decode_str(url.path()).decode_utf8().ok()?;
        let address = format!("{}{path}", url.host_str()?);
        let mut cdns = CDNS.iter().chain(MODULE_CDNS).chain([&CDNJS]);
        let (cdn, rest) = cdns.find_map(|&cdn| Some((cdn, address.strip_prefix(cdn)?)))?;
        let (rest, is_bundled) =
            rest.strip_suffix("/+esm").map_or((rest, false), |rest| (rest, true));
        let scope_length = if rest.starts_with('@') { rest.find('/')? + 1 } else { 0 };
        let (scope, rest) = rest.split_at(scope_length);
        let (package, file) = rest.split_once('/').unwrap_or((rest, ""));
        let (name, (version, file)) = match package.split_once('@') {
            Some((name, version)) => (name, (version, file)),
            None if cdn == CDNJS => (package, file.split_once('/')?),
            None => (package, ("", file)),
        };
        let wants_module =
            is_bundled || MODULE_CDNS.contains(&cdn) || url.query() == Some("module");
        let name = format!("{scope}{name}");
        Some(Self { cdn, name, version: version.into(), file: file.into(), wants_module })
    }

    /// As `npm install` takes it.
    pub fn package(&self) -> String {
        format!("{}@{}", self.name, self.version).trim_end_matches('@').into()
    }

    /// The URL of another package that this one imports by name.
    pub fn dependency(specifier: &str) -> Option<Url> {
        Url::parse(&format!("https://{}{specifier}", MODULE_CDNS[0])).ok()
    }

    /// Looks in each `node_modules` from `root` upward. Returns the file and its full URL.
    pub fn find(&self, root: &Path) -> Option<(PathBuf, Url)> {
        root.ancestors().find_map(|ancestor| {
            let folder = ancestor.join("node_modules").join(&self.name);
            let manifest = crate::files::read(&folder.join("package.json")).ok()?;
            let manifest: Value = serde_json::from_slice(&manifest).ok()?;
            let version =
                manifest["version"].as_str().filter(|&had| satisfies(had, &self.version))?;
            let file = self.candidates(&manifest).find(|file| folder.join(file).is_file())?;
            let separator = if self.cdn == CDNJS { '/' } else { '@' };
            let url = format!("https://{}{}{separator}{version}/{file}", self.cdn, self.name);
            Some((folder.join(file), Url::parse(&url).ok()?))
        })
    }

    fn candidates(&self, manifest: &Value) -> impl Iterator<Item = String> {
        let fields = match self.cdn {
            _ if self.wants_module => ["module", "browser", "main"],
            cdn if cdn.contains("jsdelivr") => ["jsdelivr", "browser", "main"],
            _ => ["unpkg", "browser", "main"],
        };
        let entry = fields.iter().find_map(|&field| manifest[field].as_str()).unwrap_or("index.js");
        let file = if self.file.is_empty() { entry.trim_start_matches("./") } else { &self.file };
        // CDNs minify on request, so a package may hold only the plain file.
        let mut names = vec![file.into(), file.replace(".min.", "."), format!("{file}.js")];
        if self.cdn == CDNJS {
            names = names.into_iter().flat_map(|name| [format!("dist/{name}"), name]).collect();
        }
        names.into_iter().filter(|name| !name.starts_with('/') && !name.contains("../"))
    }
}

/// Whether version `had` is one that `wanted` may stand for: `1.2.3`, `1.2`, `1.x`, `^1.2`, `latest`.
fn satisfies(had: &str, wanted: &str) -> bool {
    if had == wanted || matches!(wanted, "" | "latest" | "*") {
        return true;
    }
    let numbers = |text: &str| -> Option<Vec<u64>> {
        text.split('.').take_while(|part| *part != "x").map(|part| part.parse().ok()).collect()
    };
    let (Some(had), Some(least)) =
        (numbers(had), numbers(wanted.trim_start_matches(['^', '~', 'v'])))
    else {
        return false;
    };
    let fixed = match wanted.chars().next() {
        Some('^') => least.iter().take_while(|&&number| number == 0).count() + 1,
        Some('~') => 2,
        _ => least.len(),
    };
    had.starts_with(&least[..fixed.min(least.len())]) && had >= least
}
