//! Holes, the flags that describe a site, and `trscheck.toml`.

use super::*;

const FETCHING: &str = "<div></div><script>
  fetch('/news').then(r => r.text()).then(t => { document.querySelector('div').innerHTML = t; });
</script>";

fn ignore_flag(message: &str) -> &str {
    message.split_once("--ignore-script ").unwrap().1.lines().next().unwrap().trim_matches('\'')
}

#[test]
fn prune_declines_on_a_hole_and_the_flags_that_it_prints_resolve_it() {
    let body = "<p></p><script src='https://cdn.example/lib/widget.js?v=1'></script>";
    let folder = site(body, ".on{top:0}.off{top:0}");
    let declined = run(&folder, "prune dist --out-dir out", 2).stderr;
    assert_has(&declined, &["index.html:1:", "--map https://cdn.example/lib/=DIR"]);
    assert!(!folder.path("out").exists());
    assert_eq!(with_verdict(&report(&folder, "dist"), "unknown"), [".on", ".off"]);
    assert_has(
        &run(&folder, "css dist", 0).stdout,
        &["unless an unread script needs them\n  style.css:1:1  .on"],
    );

    let flag = ignore_flag(&declined);
    assert_eq!(redundant(&folder, &format!("dist --ignore-script {flag}")), [".on", ".off"]);
    folder.write("copy/widget.js", "document.querySelector('p').className = 'on';");
    run(&folder, "prune dist --out-dir out --map https://cdn.example/lib/=copy", 0);
    assert_eq!(folder.read("out/style.css"), ".on{top:0}");
}

#[test]
fn a_script_that_does_not_parse_is_a_hole() {
    for body in ["<script src=broken.js></script>", "<script>function (</script>"] {
        let folder = site(body, "b {}");
        folder.write("dist/broken.js", "function (");
        let declined = run(&folder, "prune dist --in-place", 2).stderr;
        assert_has(&declined, &["cannot parse"]);
        let flag = ignore_flag(&declined);
        assert_eq!(folder.run(&["prune", "dist", "--in-place", "--ignore-script", flag]).code, 0);
    }
}

#[test]
fn fragments_and_an_open_world_widen_what_a_server_may_send() {
    let folder = site(FETCHING, "div .story {} div .advert {}");
    assert_eq!(redundant(&folder, "dist"), ["div .story", "div .advert"]);
    folder.write("dist/parts/news.html", "<p class=story>");
    let report = report(&folder, "dist --fragment dist/parts/news.html");
    assert_eq!(with_verdict(&report, "redundant"), ["div .advert"]);
    assert_eq!(items(&report["pages"]).count(), 1);
    assert!(redundant(&folder, "dist --open-world").is_empty());
    assert_has(&run(&folder, "css dist --fragment lost.html", 2).stderr, &["lost.html"]);
}

#[test]
fn keep_patterns_and_ignore_comments_keep() {
    let css =
        ".ad-top{top:0}.ui-x{top:0}/* uncss:ignore */.a{top:0}/*! purgecss ignore */.b{top:0}";
    let folder = site("", &format!("{css}.gone{{top:0}}"));
    let outcome = run(&folder, "prune dist --out-dir out --keep ad-* --keep /^ui-/ --keep typo", 0);
    assert_eq!(folder.read("out/style.css"), css);
    assert_has(&outcome.stderr, &["the keep pattern typo fits no selector"]);
    assert_eq!(outcome.stderr.matches("warning").count(), 1);
    assert_has(&run(&folder, "css dist --keep /(/", 2).stderr, &["not a regular expression"]);
}

#[test]
fn an_animation_that_a_script_can_name_stays() {
    let body = "<p></p><script>document.querySelector('p').style.animationName = ['s', 'p', 'i', 'n'].join('');</script>";
    let folder =
        site(body, "@keyframes spin{}@keyframes wobble{}@font-face{font-family:Quux;src:url(q)}");
    let text = run(&folder, "prune dist --out-dir out --keyframes --font-face", 0).stdout;
    assert_has(&text, &["  @keyframes wobble\n", "  @font-face Quux\n"]);
    assert_eq!(folder.read("out/style.css"), "@keyframes spin{}");
}

#[test]
fn the_configuration_is_relative_to_its_file_and_flags_add_to_it() {
    let folder = site(
        "<link rel=stylesheet href=https://cdn.example/x/more.css>",
        ".a{top:0}.b{top:0}.c{top:0}.d{top:0}",
    );
    folder.write("dist/vendor/more.css", ".e{top:0}");
    folder.write("dist/deep/IN.HTML", "<link rel=stylesheet href=/style.css><p class=c>");
    folder.write("dist/drafts/out.html", "<link rel=stylesheet href=/style.css><p class=d>");
    let settings = r#"
        root = "dist"
        pages = ["dist/**/*.html"]
        exclude = ["dist/drafts"]
        out-dir = "out"
        keep = [".a"]
        map = { "https://cdn.example/x/" = "dist/vendor" }
    "#;
    folder.write("trscheck.toml", format!("\u{feff}{}", settings.replace('\n', "\r\n")));
    let mut command = folder.command(&["prune", "--keep", ".b"]);
    assert!(command.current_dir(folder.path("dist/deep")).output().unwrap().status.success());
    assert_eq!(folder.read("out/style.css"), ".a{top:0}.b{top:0}.c{top:0}");
    assert_eq!(folder.read("out/vendor/more.css"), "");
    assert_eq!(redundant(&folder, "dist --no-config"), [".a", ".b"]);
    assert_eq!(redundant(&folder, "dist --no-config --exclude **/IN.HTML"), [".a", ".b", ".c"]);
}

#[test]
fn a_folder_with_glob_characters_in_its_name_can_be_excluded() {
    let folder = site("", ".a {}");
    folder.write("dist/[a,b]/in.html", "<link rel=stylesheet href=/style.css><p class=a>");
    assert!(redundant(&folder, "dist").is_empty());
    assert_eq!(redundant(&folder, "dist --exclude dist/[a,b]"), [".a"]);
    assert_has(&run(&folder, "css dist --exclude [", 2).stderr, &["[ is not a glob"]);
}

#[test]
fn a_mistake_in_the_configuration_is_placed() {
    let folder = site("", "");
    for (text, message) in [
        ("\nkeeps = []", "trscheck.toml:2:1: unknown field `keeps`"),
        ("keep = ['a', '/(/']", "trscheck.toml:1:14: /(/ is not a regular expression"),
        ("pages = ['site/*.html']", "trscheck.toml:1:10: nothing matches site/*.html"),
        ("root = ", "trscheck.toml:1:"),
        ("", "name a page or a folder"),
    ] {
        folder.write("trscheck.toml", text);
        assert_has(&run(&folder, "css", 2).stderr, &[message]);
    }
}

#[test]
fn a_custom_property_stays_if_a_script_builds_its_name_or_a_pattern_fits() {
    let body = "<p></p><script>const parts = ['-', 'ui', 'gap'];
        getComputedStyle(document.body).getPropertyValue(parts.join('-'));</script>";
    let folder = site(body, "p{--ui-gap:1;--brand-a:2;--unread:3;top:0}");
    folder.write("trscheck.toml", "variables = true\nkeep = ['--brand-*']");
    let outcome = run(&folder, "prune dist --out-dir out --deny warnings", 0);
    assert_has(&outcome.stdout, &["Unused custom properties\n  style.css:1:26  --unread\n"]);
    assert_eq!(folder.read("out/style.css"), "p{--ui-gap:1;--brand-a:2;top:0}");
    assert_eq!(
        report(&folder, "dist")["stylesheets"][0]["unused_variables"][0]["text"],
        "--unread"
    );
    assert_has(&run(&folder, "css dist --deny redundant", 1).stderr, &["1 unused variable"]);
    assert_has(
        &run(&folder, "css dist --open-world", 0).stderr,
        &["every custom property is kept"],
    );
}
