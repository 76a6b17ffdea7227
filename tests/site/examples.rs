//! Each example site gives the verdicts of its `expected.json`.

use std::fs;
use std::path::Path;

use super::*;

/// Each example, copied to `dist`.
fn examples() -> Vec<Folder> {
    let paths = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let copy = |example: std::path::PathBuf| {
        let folder = Folder::with(&[]);
        for file in paths(&example) {
            folder.write(
                &format!("dist/{}", file.file_name().unwrap().display()),
                fs::read(&file).unwrap(),
            );
        }
        folder
    };
    let sites = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/sites");
    let examples: Vec<_> = paths(&sites).filter(|path| path.is_dir()).map(copy).collect();
    assert!(!examples.is_empty());
    examples
}

#[test]
fn just_the_dead_selectors_are_redundant() {
    for folder in examples() {
        let expected: Value = serde_json::from_str(&folder.read("dist/expected.json")).unwrap();
        let mut dead: Vec<_> = items(&expected["dead"]).map(|it| it.as_str().unwrap()).collect();
        let mut found = redundant(&folder, "dist");
        dead.sort_unstable();
        found.sort_unstable();
        found.dedup();
        assert_eq!(found, dead);
    }
}

#[test]
fn their_models_give_the_same_verdicts() {
    examples().iter().for_each(|folder| collating::assert_models_agree(folder, "dist"));
}

#[test]
fn pruning_twice_equals_pruning_once() {
    for folder in examples() {
        let original = folder.read("dist/style.css");
        let prune = "prune dist --in-place --keyframes --font-face";
        run(&folder, prune, 0);
        let once = folder.read("dist/style.css");
        assert!(once.len() < original.len());
        assert_has(
            &run(&folder, &format!("{prune} --deny redundant"), 0).stderr,
            &["changed 0 files"],
        );
        assert_eq!(folder.read("dist/style.css"), once);
    }
}
