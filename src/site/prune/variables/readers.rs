//! What reads custom properties from outside the stylesheets: markup, scripts and other files.

use std::path::Path;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::listing::{self, Use};
use super::names::{escaped_stems, stem, stems};
use crate::files;
use crate::site::prune::outcome::VariablesKept;
use crate::web::html::Markup;
use crate::web::page::{Loader, Page, Source, Warning, WarningKind};
use crate::web::translate::Place;

/// Their stylesheets hold only `@font-face` rules and icon classes.
const FONT_SERVERS: &[&str] = &[
    "//fonts.googleapis.com/",
    "//fonts.bunny.net/",
    "//use.typekit.net/",
    "//api.fontshare.com/",
];

const STYLED_EXTENSIONS: &[&str] = &["svg", "css", "html", "htm"];

const QUOTES: [char; 3] = ['"', '\'', '`'];

#[derive(Default)]
pub struct Readers {
    stems: FxHashSet<String>,
    /// The starts of names to which a script adds something.
    prefixes: FxHashSet<String>,
    /// In each script that has one, the first place where a computed style goes out of sight.
    pub unfollowed_styles: Vec<Place>,
}

impl Readers {
    /// `spelled` are names that are known to be in use. Fails if any name may be read.
    pub fn find(
        loader: &Loader,
        pages: &[Page],
        sheets: &[&Source],
        scripts: &[&Source],
        spelled: &[String],
    ) -> Result<Self, VariablesKept> {
        let mut readers = Self::default();
        for page in pages {
            page.warnings.iter().try_for_each(refuse_unseen_styles)?;
            readers.add_markup(&page.markup);
        }
        let elements = pages.iter().flat_map(|page| &page.markup.elements);
        let style_ids =
            elements.filter(|it| &*it.tag == "style").filter_map(|it| it.attribute("id")).collect();
        let uses: Vec<_> = scripts
            .par_iter()
            .map(|script| listing::worst_use(script.text(), &style_ids))
            .collect();
        for (script, found) in scripts.iter().zip(uses) {
            readers.add_code(script.text());
            let Some((kind, offset)) = found else { continue };
            let place = Place { file: script.name.clone(), position: script.position(offset) };
            let cause = match kind {
                Use::Unfollowed => {
                    readers.unfollowed_styles.push(place);
                    continue;
                }
                Use::ListsStyle => "this script may list the properties of a computed style",
                Use::ReadsRules => "this script may read the text of style rules",
            };
            return Err(VariablesKept { place: place.to_string(), cause });
        }
        readers.stems.extend(spelled.iter().map(|name| stem(name).into()));
        readers.add_other_files(loader.root(), pages, sheets);
        Ok(readers)
    }

    /// A name that is not ASCII may be read in another encoding.
    pub fn may_read(&self, name: &str) -> bool {
        !name.is_ascii()
            || self.stems.contains(stem(name))
            || (2..name.len()).any(|end| self.prefixes.contains(&name[..end]))
    }

    fn add_style(&mut self, text: &str) {
        self.stems.extend(stems(text).map(|(_, stem)| stem.into()));
        self.stems.extend(escaped_stems(text).map(|(_, stem)| stem));
    }

    /// The script analysis finds the names that are built. This also finds those that are built by
    /// code in which it has no interest, such as a template of a style.
    fn add_code(&mut self, text: &str) {
        let mut joins_to_dashes = false;
        for (offset, stem) in stems(text) {
            let rest = &text[offset + stem.len()..];
            let after_string = rest.strip_prefix(QUOTES).map(str::trim_start);
            let is_joined = rest.starts_with(['$', '{'])
                || after_string.is_some_and(|it| it.starts_with('+') || it.starts_with(".concat"));
            if stem == "--" {
                joins_to_dashes |= is_joined && text[..offset].ends_with(['"', '\'', '`', '(']);
            } else if is_joined || stem.ends_with(['-', '_']) && stem.contains(char::is_alphabetic)
            {
                self.prefixes.insert(stem.into());
            }
            self.stems.insert(stem.into());
        }
        if joins_to_dashes {
            let strings = text.split(QUOTES).filter(|string| stem(string) == *string);
            self.stems.extend(strings.map(|string| format!("--{string}")));
        }
    }

    fn add_markup(&mut self, markup: &Markup) {
        for element in &markup.elements {
            for attribute in &element.attributes {
                match &*attribute.name {
                    "class" | "id" => {}
                    "style" if !attribute.value.contains('{') => self.add_style(&attribute.value),
                    _ => self.add_code(&attribute.value),
                }
            }
            // A script may take a name from any text. The page's stylesheets are followed apart.
            if &*element.tag != "style"
                || element.attribute("type").is_some_and(|it| it != "text/css")
            {
                self.add_code(&element.text);
            }
        }
        markup.comments.iter().for_each(|comment| self.add_code(comment));
    }

    /// A sprite that `<use>` shows inherits the page's custom properties, and so does a file of
    /// markup or styles that reaches the page in some way that was not noticed.
    fn add_other_files(&mut self, root: &Path, pages: &[Page], sheets: &[&Source]) {
        let pages: FxHashSet<_> = pages.iter().filter_map(|page| page.path.as_deref()).collect();
        // Packages ship `a.css` beside `a.min.css`.
        let plain_name = |path: &Path| Some(path.file_name()?.to_str()?.replace(".min.", "."));
        let sheets: FxHashSet<_> =
            sheets.iter().filter_map(|it| plain_name(it.path.as_ref()?)).collect();
        let entries = WalkDir::new(root).follow_links(true).into_iter().filter_entry(|entry| {
            entry.depth() == 0
                || !matches!(entry.file_name().to_str(), Some("node_modules" | ".git"))
        });
        for entry in entries.flatten().filter(|entry| entry.file_type().is_file()) {
            let path = entry.path();
            let extension = path.extension().unwrap_or_default();
            if STYLED_EXTENSIONS.iter().any(|it| extension.eq_ignore_ascii_case(it))
                && !pages.contains(path)
                && !plain_name(path).is_some_and(|name| sheets.contains(&name))
                && let Ok(bytes) = files::read(path)
            {
                let text = String::from_utf8_lossy(&bytes);
                let is_argument =
                    |&(offset, _): &(usize, &str)| text[..offset].trim_end().ends_with('(');
                self.stems.extend(stems(&text).filter(is_argument).map(|(_, stem)| stem.into()));
            }
        }
    }
}

fn refuse_unseen_styles(warning: &Warning) -> Result<(), VariablesKept> {
    let cause = match &warning.kind {
        WarningKind::SkippedSheet(sheet)
            if FONT_SERVERS.iter().any(|it| sheet.url.contains(it)) =>
        {
            return Ok(());
        }
        WarningKind::SkippedSheet(_) => "a stylesheet that was skipped may read it",
        WarningKind::ServerInclude | WarningKind::ServerTemplate(_) => {
            "what the server puts in the page may read it"
        }
        WarningKind::UncertainSyntax => "it is uncertain how this stylesheet parses",
        _ => return Ok(()),
    };
    Err(VariablesKept { place: format!("{}:{}", warning.file, warning.line), cause })
}
