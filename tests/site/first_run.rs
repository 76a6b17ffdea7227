//! What a first run with no flags gets right by itself.

use std::io::Read;

use super::*;

const OPENS: &str = "document.querySelector('p').classList.add('open');";
const CSS: &str = ".open{top:0}.gone{top:0}";

#[test]
fn a_path_prefix_is_recognised_and_reported() {
    for head in [
        "<link rel=stylesheet href=/a/b/css/site.css><script type=module src=/a/b/app.js></script>",
        "<base href=/a/b/><link rel=stylesheet href=css/site.css><script type=module src=app.js></script>",
        "<link rel=stylesheet href=../b/css/site.css><script type=module src=/a/b/app.js></script>",
        "<link rel=stylesheet href=css/site.css><script type=module src=app.js></script>",
    ] {
        let folder = Folder::with(&[
            ("dist/index.html", &format!("{head}<p>")),
            ("dist/css/site.css", CSS),
            ("dist/app.js", "import '/a/b/lib/open.js';"),
            ("dist/lib/open.js", OPENS),
        ]);
        for input in ["dist", "dist/index.html"] {
            let text =
                run(&folder, &format!("prune {input} --out-dir out --deny warnings"), 0).stdout;
            assert_has(&text, &["published under the path prefix /a/b/"]);
            assert_eq!(folder.read("out/css/site.css"), ".open{top:0}", "{head}");
        }
        assert_eq!(report(&folder, "dist")["path_prefix"], "/a/b/");
    }
}

#[test]
fn a_missing_script_is_not_taken_for_its_namesake() {
    for body in [
        "<link rel=stylesheet href=/style.css><script src=/vendor/app.js></script>",
        "<script src=vendor/app.js></script>",
    ] {
        let folder = site(body, CSS);
        folder.write("dist/app.js", OPENS);
        assert_has(&run(&folder, "prune dist --dry-run", 2).stderr, &["vendor/app.js"]);
    }
}

#[test]
fn a_well_known_script_is_an_assumption_and_keeps_what_it_adds() {
    let body =
        "<p></p>\n<script async src='https://www.googletagmanager.com/gtag/js?id=G-1'></script>
        <script src=https://giscus.app/client.js></script>";
    let kept = "p iframe{top:0}.giscus-frame{top:0}";
    let folder = site(body, &format!("{kept}.gone{{top:0}}"));
    let text = run(&folder, "prune dist --out-dir out --deny warnings", 0).stdout;
    assert_has(&text, &["index.html:2:1: Google Analytics is", "giscus is an embed script"]);
    assert_eq!(folder.read("out/style.css"), kept);
}

#[test]
fn the_settings_that_a_refusal_prints_can_be_pasted() {
    let body = r#"<script src='https://cdn.example/a.js?b="c"'></script><script src=lost.js></script>
        <script src=old.js></script>"#;
    let folder = site(body, CSS);
    folder.write("trscheck.toml", "ignore-scripts = ['old.js']");
    let declined = run(&folder, "prune dist --out-dir out", 2).stderr;
    let settings = declined.split_once("trscheck.toml:").unwrap().1;
    assert_has(settings, &[r#"# map."https://cdn.example/" = "DIR""#]);
    folder.write("trscheck.toml", settings);
    run(&folder, "prune dist --out-dir out", 0);
}

#[test]
fn compressed_copies_follow_their_files() {
    let folder = site("<style>p{top:0}b{top:0}</style><p class=open>", CSS);
    for name in ["style.css.gz", "style.css.br", "style.css.zst", "index.html.gz", "other.css.gz"] {
        folder.write(&format!("dist/{name}"), "old");
    }
    run(&folder, "prune dist --in-place --dry-run", 0);
    assert_eq!(folder.read("dist/style.css.gz"), "old");
    assert_has(
        &run(&folder, "prune dist --in-place", 0).stderr,
        &["style.css.zst is now out of date"],
    );

    let open = |name| std::fs::File::open(folder.path(name)).unwrap();
    let text = |decoder: &mut dyn Read| std::io::read_to_string(decoder).unwrap();
    let gunzip = |name| text(&mut flate2::read::GzDecoder::new(open(name)));
    assert_eq!(gunzip("dist/style.css.gz"), ".open{top:0}");
    assert_eq!(gunzip("dist/index.html.gz"), folder.read("dist/index.html"));
    assert_eq!(text(&mut brotli::Decompressor::new(open("dist/style.css.br"), 64)), ".open{top:0}");
    assert_eq!(folder.read("dist/other.css.gz"), "old");
    assert!(!folder.path("dist/index.html.br").exists());
}

#[test]
fn only_temporary_files_are_cleared() {
    let folder = site("<p class='open gone'>", CSS);
    let leftovers = ["dist/.trscheck-abcdef.tmp", "dist/deep/er/.trscheck-a1B2c3"];
    let others = ["dist/.trscheck-config", "dist/.trscheck-a1B2c3.json"];
    leftovers.iter().chain(&others).for_each(|name| folder.write(name, ""));
    run(&folder, "prune dist --in-place --diff", 0);
    assert!(leftovers.iter().all(|name| folder.path(name).exists()));
    run(&folder, "prune dist --in-place", 0);
    assert!(!leftovers.iter().any(|name| folder.path(name).exists()));
    assert!(others.iter().all(|name| folder.path(name).exists()));
}
