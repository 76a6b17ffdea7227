//! Pruning the files of a site: encodings, inline styles, hashes, source maps and unused at-rules.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use encoding_rs::{ISO_2022_JP, SHIFT_JIS};

use super::super::outcome::PruneWarning;
use super::*;
use crate::web::page::tests::folder;
use crate::web::page::{LoadOptions, load_site};

const LINK: &str = "<link rel=stylesheet href=a.css>";
const IN_PLACE: Settings =
    Settings { in_place: true, keyframes: false, font_face: false, variables: false };

fn prune_folder(folder: &Path, settings: Settings) -> Pruning {
    let site = load_site(&[folder.into()], &LoadOptions::default()).unwrap();
    let sheets = site.pages.iter().flat_map(|page| &page.sheets).map(|used| &used.sheet);
    let target = |sheet| Target { sheet: Arc::clone(sheet), dead: dead_flags(&sheet.css) };
    prune(
        &site.loader,
        &site.pages,
        &sheets.map(target).collect::<Vec<_>>(),
        &[],
        &["spelled".into()],
        settings,
    )
}

pub fn prune_files(files: &[(&str, impl AsRef<[u8]>)], settings: Settings) -> Pruning {
    prune_folder(folder(files).path(), settings)
}

pub fn text<'a>(pruning: &'a Pruning, name: &str) -> &'a str {
    str::from_utf8(&pruning.files.iter().find(|file| file.name == name).unwrap().bytes).unwrap()
}

#[test]
fn files_keep_their_encoding() {
    let encoders: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{FEFF}{text}").into(),
        |text| format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| SHIFT_JIS.encode(&format!("@charset \"sjis\";{text}")).0.into(),
        |text| {
            text.chars().map(|letter| if letter.is_ascii() { letter as u8 } else { 0xE9 }).collect()
        },
        |text| [b"@charset \"utf-8\";/*\xFF\xE3*/", text.as_bytes()].concat(),
    ];
    for encode in encoders {
        let files =
            [("a.html", LINK.into()), ("a.css", encode("/*表*/.dead{x:'表'}.表,.dead{x:y}\r"))];
        let pruning = prune_files(&files, Settings::default());
        assert_eq!(pruning.files[0].bytes, encode("/*表*/.表{x:y}\r"));
    }
}

#[test]
fn a_cut_that_the_encoding_does_not_allow_is_not_made() {
    let sheet = ISO_2022_JP.encode("@charset \"iso-2022-jp\";.表,.dead{}").0;
    let pruning = prune_files(&[("a.html", LINK.as_bytes()), ("a.css", &sheet)], IN_PLACE);
    assert!(!pruning.files[0].is_changed());
    assert_eq!(pruning.warnings, [PruneWarning::Encoding("a.css".into())]);
}

#[test]
fn inline_stylesheets_are_pruned_in_place_only() {
    let files = [("a.html", b"<p>\xE9\r\n<style>a{}\r\n.dead{}</style><style>.dead,b{}</style>")];
    let expected = b"<p>\xE9\r\n<style>a{}</style><style>b{}</style>";
    assert_eq!(prune_files(&files, IN_PLACE).files[0].bytes, expected);
    assert!(prune_files(&files, Settings::default()).files.is_empty());
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_root_is_written() {
    let page = format!("{LINK}<link rel=stylesheet href=../b.css>");
    let folder = folder(&[("site/a.html", &*page), ("a.css", ".dead{}"), ("b.css", ".dead{}")]);
    let root = folder.path().join("site");
    std::os::unix::fs::symlink("../a.css", root.join("a.css")).unwrap();
    let outside = |name: &str| PruneWarning::OutsideRoot(name.into());

    let in_place = prune_folder(&root, IN_PLACE);
    assert!(in_place.files.is_empty());
    assert_eq!(in_place.warnings, [outside("a.css"), outside("../b.css")]);
    let copied = prune_folder(&root, Settings::default());
    assert_eq!((text(&copied, "a.css"), &copied.warnings[..]), ("", &[outside("../b.css")][..]));
}

#[test]
fn hashes_are_updated_or_warned_of() {
    // From `openssl dgst -sha256 -binary | base64`, for `.dead{}` and for nothing.
    let old = "sha256-6AQLxu7z7stHFkZmOJiIBCSWbQ3EcPzkcP26Ql+YpxQ=";
    let new = "sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=";
    let page = |hash| {
        format!(
            "<meta http-equiv=Content-Security-Policy content=\"style-src '{hash}'\">
            <link rel=stylesheet href=a.css integrity='{hash} sha384-other'>
            <link rel=stylesheet href=//example.com/a.css integrity={old}><script src=a.js></script>"
        )
    };
    let files = [("a.html", &*page(old)), ("a.css", ".dead{}"), ("a.js", old)];
    let warning = |file: &str| PruneWarning::Hash {
        file: file.into(),
        sheet: "a.css".into(),
        old: old.into(),
        new: new.into(),
    };
    let in_place = prune_files(&files, IN_PLACE);
    assert_eq!(text(&in_place, "a.html"), page(new));
    assert_eq!(in_place.warnings, [warning("a.js")]);
    assert_eq!(text(&prune_files(&files, Settings::default()), "a.html"), page(new));
}

#[test]
fn source_maps_follow_the_cuts() {
    let sheet = ".dead{}a{x:'😀'}.dead{}b{}\n.dead{}\nc{}/*# sourceMappingURL=a.map */";
    let map =
        |mappings| format!(r#"{{"version": 3, "sources": ["a.scss"], "mappings": "{mappings}"}}"#);
    // The six rules come from lines 0 to 5 of the source.
    let before = map("AAAA,OACA,SACA,OACA;AACA;AACA");
    let pruning = prune_files(&[("a.html", LINK), ("a.css", sheet), ("a.map", &before)], IN_PLACE);
    assert_eq!(text(&pruning, "a.map"), map("AACA,SAEA;AAEA"));

    let indexed = prune_files(&[("a.html", LINK), ("a.css", sheet), ("a.map", "{}")], IN_PLACE);
    assert_eq!(indexed.warnings, [PruneWarning::SourceMap("a.css".into())]);
}

#[test]
fn embedded_source_maps_follow_the_cuts() {
    let sheet =
        r#".dead{}a{}/*# sourceMappingURL=data:application/json,{"mappings":"AAAA,OACA"} */"#;
    let pruning = prune_files(&[("a.html", LINK), ("a.css", sheet)], IN_PLACE);
    let expected =
        "a{}/*# sourceMappingURL=data:application/json;base64,eyJtYXBwaW5ncyI6IkFBQ0EifQ== */";
    assert_eq!(text(&pruning, "a.css"), expected);
}

/// Which of `names` are still defined once each has a rule after `css`.
fn defined(names: &[&str], rule: fn(&str) -> String, css: &str, markup: &str) -> Vec<String> {
    let rules: String = names.iter().map(|name| rule(name)).collect();
    let folder =
        folder(&[("a.html", format!("{LINK}{markup}")), ("a.css", format!("{css}{rules}"))]);
    let settings = Settings { keyframes: true, font_face: true, ..IN_PLACE };
    let once = prune_folder(folder.path(), settings);
    fs::write(folder.path().join("a.css"), text(&once, "a.css")).unwrap();
    assert!(!prune_folder(folder.path(), settings).files[0].is_changed());
    let kept = names.iter().filter(|name| text(&once, "a.css").contains(&rule(name)));
    kept.map(|name| name.to_string()).collect()
}

#[test]
fn unused_keyframes_go() {
    let names = [
        "plain", "variable", "fallback", "inline", "script", "slide-up", "spelled", "gone",
        "classy", "never",
    ];
    let css =
        ".font-bold:hover{-webkit-animation:1s plain;--x:variable 1s;animation-name:var(--y,'fallback')}
        .dead{animation:gone}.classy{color:never}";
    let markup = "<p class=classy style='animation:inline'>
        <script>p.style.animation = a ? 'script 1s' : 'slide-' + way</script>";
    let rule = |name: &str| format!("@media print{{@keyframes {name}{{to{{x:y}}}}}}");
    assert_eq!(defined(&names, rule, css, markup), names[..7]);
    assert_eq!(defined_names(&parse(&names.map(rule).concat())), names);
    assert_eq!(defined(&names, rule, "a{animation-name:attr(x)}", ""), names);
}

#[test]
fn unused_fonts_go() {
    let names = ["Open Sans", "Variable", "Drawn", "Canvas", "Gone", "Animated", "Sans Bold"];
    let css = "a{font:bold 1em/2 open  SANS,serif;--x:'Variable'}.dead{font-family:Gone}
        @keyframes unused{to{font-family:Animated}}";
    let markup = "<svg><text font-family=Drawn /></svg><script>c.font = '9px Canvas'</script>";
    let rule = |name: &str| format!("@font-face{{font-family:'{name}';src:url(a)}}");
    assert_eq!(defined(&names, rule, css, markup), names[..4]);
}

#[test]
fn at_rules_stay_unless_asked() {
    let files = [("a.html", LINK), ("a.css", "@keyframes k{}@font-face{font-family:f}")];
    assert!(!prune_files(&files, IN_PLACE).files[0].is_changed());
    let pruning = prune_files(&files, Settings { keyframes: true, ..IN_PLACE });
    assert_eq!(text(&pruning, "a.css"), "@font-face{font-family:f}");
}

#[test]
fn shows_a_unified_diff() {
    let pruning = prune_files(&[("a.html", LINK), ("a.css", "a {}\n.dead {}\nb {}\n")], IN_PLACE);
    let expected = "--- a/a.css\n+++ b/a.css\n@@ -1,3 +1,2 @@\n a {}\n-.dead {}\n b {}\n";
    assert_eq!(pruning.files[0].diff(), expected);
}
