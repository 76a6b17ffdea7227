//! Where `prune` writes, and that a failure changes nothing.

use super::*;

const CSS: &str = "/*! licence */\np { top: 0 }\nb { top: 0 }\n";
const PRUNED: &str = "/*! licence */\np { top: 0 }\n";

#[test]
fn out_dir_gets_every_stylesheet_at_its_path() {
    let folder = site("<style>i { top: 0 }</style><p>", "@import 'parts/a.css';");
    folder.write("dist/parts/a.css", CSS);
    let text = run(&folder, "prune dist --out-dir dist/out", 0).stdout;
    assert_has(&text, &["(not pruned: needs --in-place)", "Pruning saves 13 bytes"]);
    assert_eq!(folder.read("dist/out/style.css"), "@import 'parts/a.css';");
    assert_eq!(folder.read("dist/out/parts/a.css"), PRUNED);
    assert_eq!(folder.read("dist/parts/a.css"), CSS);
    assert!(!folder.path("dist/out/index.html").exists());
}

#[test]
fn in_place_prunes_style_elements_too() {
    let folder = site("<style>i,p{top:0}</style><p>", CSS);
    run(&folder, "prune dist --in-place", 0);
    assert_eq!(folder.read("dist/style.css"), PRUNED);
    assert_eq!(folder.read("dist/index.html"), format!("{HEAD}<style>p{{top:0}}</style><p>"));
}

#[test]
fn a_diff_or_a_dry_run_writes_nothing() {
    let folder = site("<p>", CSS);
    let diff = run(&folder, "prune dist --in-place --diff", 0).stdout;
    assert!(
        diff.starts_with("--- a/style.css\n+++ b/style.css\n")
            && diff.ends_with("\n-b { top: 0 }\n")
    );
    assert_has(
        &run(&folder, "prune dist --out-dir out --dry-run", 0).stdout,
        &["style.css:3:1  b"],
    );
    assert_has(&run(&folder, "prune dist", 2).stderr, &["--out-dir", "--in-place"]);
    assert_eq!(folder.read("dist/style.css"), CSS);
    assert!(!folder.path("out").exists());
}

#[test]
fn a_stylesheet_outside_the_root_is_never_written() {
    let folder = site("<link rel=stylesheet href=../shared.css><p>", CSS);
    folder.write("shared.css", CSS);
    for place in ["--out-dir deep/out", "--in-place"] {
        assert_has(
            &run(&folder, &format!("prune dist {place}"), 0).stderr,
            &["shared.css is outside the root"],
        );
    }
    assert_eq!(folder.read("shared.css"), CSS);
    assert!(!folder.path("deep/shared.css").exists());
}

#[test]
fn out_dir_never_overwrites_an_original() {
    let folder = site("<p>", CSS);
    assert_has(&run(&folder, "prune dist --out-dir dist/.", 2).stderr, &["--in-place"]);
    assert_eq!(folder.read("dist/style.css"), CSS);
}

#[test]
fn one_file_that_cannot_be_written_stops_them_all() {
    let folder =
        site("<link rel=stylesheet href=new/a.css><link rel=stylesheet href=z/z.css><p>", CSS);
    for name in ["dist/new/a.css", "dist/z/z.css", "out/style.css", "out/z"] {
        folder.write(name, CSS);
    }
    assert_has(&run(&folder, "prune dist --out-dir out", 2).stderr, &["cannot write out"]);
    assert_eq!(folder.read("out/style.css"), CSS);
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 2);

    run(&folder, "prune dist --in-place -o no/such/report.txt", 2);
    assert_eq!(folder.read("dist/style.css"), CSS);
}

#[cfg(unix)]
#[test]
fn symbolic_links_lead_no_write_astray() {
    use std::os::unix::fs::symlink;
    let folder = site("<link rel=stylesheet href=linked/a.css><p>", CSS);
    folder.write("elsewhere/a.css", CSS);
    folder.write("other/a.css", "precious");
    folder.write("out/style.css", "old");
    symlink("../elsewhere", folder.path("dist/linked")).unwrap();
    symlink(".", folder.path("dist/loop")).unwrap();
    symlink("../other", folder.path("out/linked")).unwrap();
    assert_has(&run(&folder, "prune dist --out-dir out", 2).stderr, &["symbolic link"]);
    assert_eq!(
        (folder.read("other/a.css"), folder.read("out/style.css")),
        ("precious".into(), "old".into())
    );
    assert_has(&run(&folder, "prune dist --in-place", 0).stderr, &["outside the root"]);
    assert_eq!(
        (folder.read("elsewhere/a.css"), folder.read("dist/style.css")),
        (CSS.into(), PRUNED.into())
    );
}

/// A limit on file size stops a write halfway: with an error as on a full disk if its signal is
/// ignored, and otherwise by killing the process.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_in_mid_write_loses_nothing() {
    let large = format!("/*{}*/{CSS}", "x".repeat(20_000));
    let folder = site("<link rel=stylesheet href=z.css><p>", CSS);
    folder.write("dist/z.css", &large);
    for (preamble, code) in [("trap '' XFSZ;", Some(2)), ("", None)] {
        let script =
            format!("{preamble} ulimit -c 0; ulimit -f 8; exec \"$0\" prune dist --in-place");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_trscheck")]).current_dir(folder.path(""));
        assert_eq!(shell.output().unwrap().status.code(), code);
        assert_eq!(
            (folder.read("dist/style.css"), folder.read("dist/z.css")),
            (CSS.into(), large.clone())
        );
        assert!(code.is_none() || folder.path("dist").read_dir().unwrap().count() == 3);
    }
    let count = || folder.path("dist").read_dir().unwrap().count();
    assert!(count() > 3);
    run(&folder, "prune dist --in-place", 0);
    assert_eq!(count(), 3);
}

#[test]
fn out_dir_gets_a_page_whose_hash_changes() {
    // The SHA-256 of `b{}`, and of nothing.
    let (old, new) = (
        "7yqHVAesot11p6HczDsgKRipvI5UPgs97z80zNXlans=",
        "47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU=",
    );
    let page = |hash| format!("<link rel=stylesheet href=a.css integrity='sha256-{hash}'>");
    let folder = Folder::with(&[("dist/index.html", &page(old)), ("dist/a.css", "b{}")]);
    assert_has(&run(&folder, "prune dist --out-dir out", 0).stderr, &["index.html; deploy"]);
    assert_eq!(folder.read("out/index.html"), page(new));
    assert_eq!(folder.read("dist/index.html"), page(old));
}
