//! Verdicts across pages, and limits.

use std::collections::BTreeMap;

use super::*;

/// Pages that share one stylesheet, where page N has the class `.onN`.
fn many_pages(count: usize) -> Folder {
    let css: String =
        (0..count + 2).map(|number| format!(".on{number}, p {{ order: 1 }}\n")).collect();
    let folder = Folder::with(&[("dist/style.css", &css)]);
    for number in 0..count {
        let body =
            format!("<style>.on0 {{}} b {{}}</style><p class='on{number} on{}'>", number / 2);
        folder.write(&format!("dist/p{number:02}.html"), format!("{HEAD}{body}"));
    }
    folder
}

/// Whether `translate` then `check --merge` calls redundant just what `css` does.
#[track_caller]
pub fn assert_models_agree(folder: &Folder, arguments: &str) {
    let report = report(folder, arguments);
    let mut expected = BTreeMap::new();
    for sheet in items(&report["stylesheets"]) {
        for entry in items(&sheet["selectors"]) {
            let [file, text] = [&sheet["file"], &entry["selector"]].map(|it| it.as_str().unwrap());
            let name = format!("{file}:{}:{} {text}", entry["line"], entry["column"]);
            expected.insert(name, entry["verdict"] == "redundant");
        }
    }
    run(folder, &format!("translate {arguments} --out-dir models"), 0);
    let models =
        items(&report["pages"]).map(|page| page.as_str().unwrap().replace(".html", ".trs"));
    let models: String = models.map(|model| format!(" models/{model}")).collect();
    let checked = run(folder, &format!("check --merge --format json{models}"), 0);
    let checked: Value = serde_json::from_str(&checked.stdout).unwrap();
    let found: BTreeMap<String, bool> = items(&checked["checks"])
        .map(|check| (check["name"].as_str().unwrap().into(), check["verdict"] == "redundant"))
        .collect();
    assert!(found.values().any(|&is_redundant| is_redundant));
    assert_eq!(found, expected);
}

#[test]
fn a_selector_is_judged_by_the_pages_that_use_its_stylesheet() {
    let folder = site("<p class=a>", ".a {} .b {} .c {} .a {} .c {}");
    folder.write("dist/two.html", format!("{HEAD}<link rel=stylesheet href=two.css><p class=b>"));
    folder.write("dist/two.css", "p.a {} p.b {}");
    folder.write("dist/unstyled.html", "<p class=c>");
    assert_eq!(redundant(&folder, "dist"), [".c", ".c", "p.a"]);
    assert_models_agree(&folder, "dist");
}

#[test]
fn one_text_in_two_contexts_has_two_verdicts() {
    let folder = site(
        "<p class=a><b></b></p><p class=z>",
        ".a { b {} } .z { b {} } /* purgecss ignore */ i {} i {}",
    );
    let report = report(&folder, "dist");
    let verdicts = items(&report["stylesheets"][0]["selectors"]).map(|entry| &entry["verdict"]);
    let expected = ["reachable", "reachable", "reachable", "redundant", "kept", "redundant"];
    assert_eq!(verdicts.collect::<Vec<_>>(), expected);
    assert_models_agree(&folder, "dist");
}

#[test]
fn the_number_of_jobs_changes_nothing() {
    let folder = many_pages(24);
    for format in ["json", "html"] {
        let with =
            |jobs| run(&folder, &format!("css dist --format {format} --jobs {jobs}"), 0).stdout;
        assert_eq!(with(1), with(7));
    }
    let report = report(&folder, "dist --jobs 7");
    let shared = items(&report["stylesheets"]).last().unwrap();
    assert_eq!(shared["selectors"][2 * 5]["page"], "p05.html");
    assert_eq!(shared["selectors"][2 * 24]["verdict"], "redundant");
}

#[test]
fn a_stylesheet_that_a_script_links_is_pruned_too() {
    let link = |href: &str| {
        format!(
            "<script>var link = document.createElement('link'); link.rel = 'stylesheet';
             link.href = {href}; document.head.appendChild(link);</script>"
        )
    };
    let folder = site(&format!("<p class=a>{}", link("'theme-dark.css'")), "p {}");
    folder.write(
        "dist/two.html",
        format!("<p class=b>{}", link("'theme-' + location.hash + '.css'")),
    );
    folder.write("dist/theme-dark.css", "@import 'base.css';.a{top:0}.b{top:0}.c{top:0}");
    folder.write("dist/base.css", "p.b{top:0}p.c{top:0}");
    run(&folder, "prune dist --out-dir out", 0);
    assert_eq!(folder.read("out/theme-dark.css"), "@import 'base.css';.a{top:0}.b{top:0}");
    assert_eq!(folder.read("out/base.css"), "p.b{top:0}");
    assert_models_agree(&folder, "dist");
}

#[test]
fn a_spent_limit_proves_nothing() {
    let folder = many_pages(3);
    let before = folder.read("dist/style.css");
    for limit in ["--timeout 0", "--max-memory 1K"] {
        for command in ["prune dist --in-place", "css dist", "translate dist --out-dir models"] {
            let outcome = run(&folder, &format!("{command} {limit}"), 3);
            assert_has(&outcome.stderr, &["limit was reached"]);
            assert!(!outcome.stdout.contains("Redundant selectors"));
        }
    }
    assert_eq!(folder.read("dist/style.css"), before);
    assert!(!folder.path("models").exists());
}

#[test]
fn translate_gives_each_page_a_file_of_its_own() {
    let folder = site("<p>", "p {}");
    assert_has(
        &run(&folder, "translate dist", 0).stdout,
        &["check \"style.css:1:1 p\": p from \"style.css:1:1\";"],
    );
    folder.write("dist/index.htm", "<b>");
    assert_has(&run(&folder, "translate dist -o one.trs", 2).stderr, &["--out-dir"]);
    run(&folder, "translate dist --out-dir models", 0);
    assert_has(&folder.read("models/index.trs"), &["index.htm,"]);
    assert_has(&folder.read("models/index-2.trs"), &["index.html,"]);
}

#[test]
fn a_page_in_a_frame_counts_as_given() {
    let folder = site("<iframe src=parts/></iframe><iframe src=gone.html></iframe>", "i{} b{} u{}");
    let frame = |body| format!("<link rel=stylesheet href=/style.css>{body}");
    folder.write("dist/parts/index.html", frame("<i></i><object data=../last.html?x></object>"));
    folder.write("dist/last.html", frame("<b></b><iframe src=index.html></iframe>"));
    assert_eq!(redundant(&folder, "dist/index.html"), ["u"]);
    assert_eq!(redundant(&folder, "dist/index.html --exclude dist/last.html"), ["b", "u"]);
}

#[test]
fn a_linked_page_that_shares_a_stylesheet_is_missed_aloud() {
    let folder =
        site("<a href=#top></a><a href=plain.html></a>\n<a href=about.html#us></a>", "b{}");
    folder.write("dist/plain.html", "<b>");
    folder.write("dist/about.html", format!("{HEAD}<b>"));
    let warning = "index.html:2: links to about.html, which seems to use style.css too";
    assert_has(&run(&folder, "css dist/index.html", 0).stderr, &[warning]);
    for pages in ["dist", "dist/index.html dist/about.html", "dist/index.html --exclude dist/a*"] {
        run(&folder, &format!("css {pages} --deny warnings"), 0);
    }
}
