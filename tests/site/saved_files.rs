//! Files as people save them give the verdicts of the clean files, and keep their encoding.

use super::*;

const PAGE: &str = "<!doctype html>\n<link rel=stylesheet href=style.css>\n<p class=café></p>\n<script src=app.js></script>\n";
const SCRIPT: &str = "// Opens it.\ndocument.querySelector('.café').classList.add('ouvért');\n";
const KEPT: &str = "/* © */\n.café { top: 0 }\n.ouvért { top: 0 }\n";
const DEAD: &str = ".fermé { top: 0 }\n";

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}

#[test]
fn marks_encodings_and_line_ends_change_nothing() {
    let ways: [fn(&str) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into(),
        |text| utf16(text, u16::to_le_bytes),
        |text| utf16(text, u16::to_be_bytes),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
    ];
    for save in ways {
        let folder = Folder::with(&[]);
        folder.write("index.html", save(&format!("{PAGE}<meta charset=utf-8>")));
        folder.write("app.js", save(SCRIPT));
        folder.write("style.css", save(&format!("{KEPT}{DEAD}")));
        assert_has(&run(&folder, "prune . --in-place", 0).stdout, &["style.css:4:1  .fermé\n"]);
        assert_eq!(std::fs::read(folder.path("style.css")).unwrap(), save(KEPT));
    }
}

#[test]
fn a_legacy_encoding_is_read_if_declared_and_otherwise_named() {
    let folder = Folder::with(&[]);
    folder.write("app.js", latin1(SCRIPT));
    folder.write("style.css", latin1(&format!("{KEPT}{DEAD}b {{}}")));
    folder.write("index.html", latin1(&format!("{PAGE}<meta charset=iso-8859-1>")));
    assert_eq!(redundant(&folder, "."), [".fermé", "b"]);
    folder.write("index.html", latin1(PAGE));
    assert_eq!(redundant(&folder, "."), ["b"]);
    assert_has(&run(&folder, "css .", 0).stderr, &["encoding is uncertain"]);
}

#[test]
fn paths_may_have_spaces_accents_escapes_queries_and_capitals() {
    let page = "<link rel=stylesheet href='caf%C3%A9%20noir/MAIN.CSS?v=3#top'><p>";
    let folder =
        Folder::with(&[("my site/INDEX.HTML", page), ("my site/café noir/MAIN.CSS", "p,b{top:0}")]);
    assert_eq!(folder.run(&["prune", "my site", "--out-dir", "new site"]).code, 0);
    assert_eq!(folder.read("new site/café noir/MAIN.CSS"), "p{top:0}");
}
