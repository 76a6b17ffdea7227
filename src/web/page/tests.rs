//! Tests of loading pages from folders.

use std::fs;

use encoding_rs::{SHIFT_JIS, UTF_8};
use tempfile::TempDir;

use super::*;

/// A temporary folder that holds `files`.
pub fn folder(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

fn load(folder: &TempDir, input: &str) -> LoadedSite {
    load_site(&[folder.path().join(input)], &LoadOptions::default()).unwrap()
}

fn sheet_names(page: &Page) -> Vec<&str> {
    page.sheets.iter().map(|used| &*used.sheet.source.name).collect()
}

fn warnings(page: &Page) -> Vec<String> {
    page.warnings.iter().map(Warning::to_string).collect()
}

fn script_texts(page: &Page) -> Vec<String> {
    let text = |script: &Script| match &script.source {
        Ok(source) => source.text().into(),
        Err(unreadable) => unreadable.to_string(),
    };
    page.scripts.iter().map(text).collect()
}

#[test]
fn finds_every_kind_of_stylesheet() {
    let page = "<link rel='Alternate STYLESHEET' href='a%20é.css?v=1#x'><link rel=preload as=style href=/B.css>
        <style>@import 'c.css';</style><link rel=stylesheet href=gone.css><link rel=icon href=x.css>";
    let folder = folder(&[
        ("index.HTML", page),
        ("a é.css", ""),
        ("b.css", ""),
        ("c.css", "@import 'deep/d.css';"),
        ("deep/d.css", "@import '../c.css'; @import '../../b.css';"),
    ]);
    let site = load(&folder, "");
    assert_eq!(
        sheet_names(&site.pages[0]),
        ["a é.css", "b.css", "deep/d.css", "c.css", "index.HTML"]
    );
    let missing = "index.HTML:2: skipped the stylesheet gone.css: there is no such file";
    assert_eq!(warnings(&site.pages[0]), [missing]);
}

#[test]
fn inline_stylesheets_know_their_place() {
    let text = "<p>\r\n <style>a {}\r\n b {}</style><svg><style>c &gt; d {}</style></svg>\
                <template><style>e {}</style></template>";
    let site = load(&folder(&[("a.html", text)]), "");
    let [plain, escaped, templated] = &site.pages[0].sheets[..] else { panic!() };
    assert_eq!(plain.sheet.origin, SheetOrigin::Inline(13..24));
    let places =
        plain.sheet.css.selectors.iter().map(|entry| (entry.position.line, entry.position.column));
    assert_eq!(places.collect::<Vec<_>>(), [(2, 9), (3, 2)]);
    assert_eq!(
        (&escaped.sheet.origin, escaped.sheet.css.selector_text(0)),
        (&SheetOrigin::Fixed, "c > d")
    );
    assert!(plain.checkable(0).is_some() && templated.checkable(0).is_none());
}

#[test]
fn finds_every_kind_of_script() {
    let page = "<base href=js/><script src=a.js></script><script type=module>b</script>
        <script type=text/x-template>no</script><script type=text/babel>c</script>
        <a onclick=d href=' Java\nScript:e%20f' once=no></a><svg><script href=a.js /></svg>
        <!--[if IE]><script src=//example.com/g.js></script><![endif]-->
        <noscript><script>no</script></noscript><script src='data:text/javascript;base64,aA=='></script>";
    let site = load(&folder(&[("a.html", page), ("js/a.js", "a")]), "");
    let page = &site.pages[0];
    let remote = "https://example.com/g.js: it is on another server";
    assert_eq!(script_texts(page), ["a", "b", "c", "d", "e f", "a", remote, "h"]);
    use ScriptKind::{Classic, Dormant, Handler, Link, Module};
    let kinds: Vec<_> = page.scripts.iter().map(|script| script.kind.clone()).collect();
    assert_eq!(kinds, [Classic, Module, Dormant, Handler, Link, Classic, Classic, Classic]);
    assert_eq!(page.scripts.iter().position(|script| script.conditional), Some(6));
    let handler = page.scripts[3].source.as_ref().unwrap();
    assert_eq!((handler.start.line, handler.start.column), (3, 20));
}

#[test]
fn frames_are_pages() {
    let page = "<iframe srcdoc='<link rel=stylesheet href=a.css><style>b {}</style>'></iframe>";
    let site = load(&folder(&[("a.html", page), ("a.css", "")]), "");
    assert_eq!(sheet_names(&site.pages[1]), ["a.css", "a.html#frame-1"]);
    assert_eq!(site.pages[1].sheets[1].sheet.origin, SheetOrigin::Fixed);
}

#[test]
fn the_root_widens_to_what_pages_reach() {
    let folder = folder(&[
        ("site/demo/up.html", "<link rel=stylesheet href=../a.css>"),
        ("site/demo/top.html", "<link rel=stylesheet href=/a.css>"),
        ("site/a.css", ""),
    ]);
    for page in ["demo/up.html", "demo/top.html"] {
        let site = load(&folder, &format!("site/{page}"));
        assert_eq!(site.loader.root(), folder.path().join("site"));
        assert_eq!((&*site.pages[0].name, sheet_names(&site.pages[0])), (page, vec!["a.css"]));
    }
    assert_eq!(sheet_names(&load(&folder, "site/demo").pages[1]), ["../a.css"]);
}

#[test]
fn maps_and_installed_packages_stand_for_remote_files() {
    let page =
        "<script src=http://example.com/assets/a.js></script><script src=/static/a.js></script>
        <script src=https://cdn.jsdelivr.net/npm/@x/y@1.2/dist/y.min.js></script>
        <script src=https://unpkg.com/@x/y></script><script src=https://unpkg.com/@x/y@2></script>";
    let folder = folder(&[
        ("dist/a.html", page),
        ("built/a.js", "a"),
        ("node_modules/@x/y/package.json", r#"{"version": "1.2.3", "main": "./dist/y"}"#),
        ("node_modules/@x/y/dist/y.js", "y"),
    ]);
    let map = |prefix: &str| UrlMap { prefix: prefix.into(), folder: folder.path().join("built") };
    let maps = vec![map("https://example.com/assets"), map("/static/")];
    let options = LoadOptions { maps, ..LoadOptions::default() };
    let site = load_site(&[folder.path().join("dist")], &options).unwrap();
    let other =
        "https://unpkg.com/@x/y@2: it is on a CDN, and node_modules has no matching copy of @x/y@2";
    assert_eq!(script_texts(&site.pages[0]), ["a", "a", "y", "y", other]);
}

#[test]
fn resolves_modules_through_import_maps() {
    let page = r#"<script type=importmap>{"imports": {"a": "./a.js", "lib/": "/vendor/"},
        "scopes": {"/vendor/": {"a": "./old.js"}}}</script>"#;
    let folder = folder(&[("a.html", page), ("a.js", ""), ("old.js", ""), ("vendor/b.js", "")]);
    let LoadedSite { loader, pages } = load(&folder, "");
    let import = |specifier, importer| {
        loader.text(&loader.resolve_module(specifier, importer, &pages[0].import_map)?, UTF_8)
    };
    let library = import("lib/b.js", &pages[0].base).unwrap();
    assert_eq!(import("a", &pages[0].base).unwrap().name, "a.js");
    assert_eq!(import("a", &library.url).unwrap().name, "old.js");
    assert!(matches!(import("c", &library.url).unwrap_err().reason, Reason::UnmappedModule));
}

#[cfg(unix)]
#[test]
fn symbolic_links_share_identity_and_may_loop() {
    let link = |href| format!("<link rel=stylesheet href={href}>");
    let folder = folder(&[
        ("a.html", link("a.css")),
        ("b.html", link("alias.css") + &link("self.css")),
        ("a.css", "@import 'again/a.css';".into()),
    ]);
    for (target, name) in [("a.css", "alias.css"), (".", "again"), ("self.css", "self.css")] {
        std::os::unix::fs::symlink(target, folder.path().join(name)).unwrap();
    }
    let site = load(&folder, "");
    let [first, second] = &site.pages[..] else { panic!() };
    assert_eq!(first.sheets[0].sheet.id, second.sheets[0].sheet.id);
    assert!(warnings(second)[0].contains("symbolic links"), "{:?}", warnings(second));
}

#[test]
fn refuses_a_long_chain_of_imports() {
    let names: Vec<_> = (0..200).map(|number| format!("{number}.css")).collect();
    let mut files: Vec<_> =
        names.windows(2).map(|pair| (&*pair[0], format!("@import '{}';", pair[1]))).collect();
    files.push(("a.html", "<link rel=stylesheet href=0.css>".into()));
    let error = load_site(&[folder(&files).path().into()], &LoadOptions::default()).unwrap_err();
    assert_eq!(error.to_string(), "101.css: imports or frames are nested more than 100 deep");
}

#[test]
fn decodes_files_as_people_save_them() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    let japanese = |text: &str| SHIFT_JIS.encode(text).0.into_owned();
    let page = "<link rel=stylesheet href=a.css><p class=表>";
    let declared =
        format!("<meta http-equiv=content-type content='text/html; charset=sjis'>{page}");
    for (page, sheet) in [
        (format!("\u{FEFF}{page}").into_bytes(), utf16("\u{FEFF}.表 {}")),
        (utf16(page), japanese("@charset \"shift_jis\"; .表 {}")),
        (japanese(&declared), japanese(".表 {}")),
    ] {
        let site = load(&folder(&[("a.html", page), ("a.css", sheet)]), "");
        let page = &site.pages[0];
        assert_eq!(page.markup.elements.last().unwrap().attribute("class"), Some("表"));
        assert_eq!(page.sheets[0].sheet.css.selector_text(0), ".表");
        assert_eq!((page.sheets[0].keep, warnings(page)), (Keep::Nothing, vec![]));
    }
}

#[test]
fn an_uncertain_encoding_keeps_what_depends_on_it() {
    let page = b"<link rel=stylesheet href=a.css>";
    let site = load(&folder(&[("a.html", &page[..]), ("a.css", b".caf\xE9 { a {} } b {}")]), "");
    let checkable = [0, 1, 2].map(|index| site.pages[0].sheets[0].checkable(index).is_some());
    assert_eq!(checkable, [false, false, true]);
    assert!(warnings(&site.pages[0])[0].starts_with("a.css:1: its encoding is uncertain"));

    let site = load(&folder(&[("a.html", &page[..]), ("a.css", b"a { content: '\x95\x5C' }")]), "");
    assert_eq!(site.pages[0].sheets[0].keep, Keep::All);
    let page = [&page[..], b"\x95\x5C"].concat();
    let site = load(&folder(&[("a.html", &page[..]), ("a.css", b"a { b: '\x95\x5C' }")]), "");
    assert_eq!(site.pages[0].sheets[0].keep, Keep::All);
}

#[test]
fn base_applies_to_what_follows_it() {
    let page = "<link rel=stylesheet href=a.css><base href=b/><link rel=stylesheet href=a.css>";
    let site = load(&folder(&[("a.html", page), ("a.css", ""), ("b/a.css", "")]), "");
    assert_eq!(sheet_names(&site.pages[0]), ["a.css", "b/a.css"]);
}

#[test]
fn pages_that_are_not_plain_html_keep_everything() {
    let included = "<style>a {}</style><!--#include virtual='menu.html' -->";
    let site = load(&folder(&[("a.xhtml", "<style>a {}</style>"), ("b.shtml", included)]), "");
    let kept = site.pages.iter().map(|page| (page.sheets[0].keep, page.warnings.len()));
    assert_eq!(kept.collect::<Vec<_>>(), [(Keep::All, 1); 2]);
}
