//! `check --certificate`, `verify`, and the pictures of proofs.

use std::fs;

use super::{stderr, stdout, trscheck};

const MODEL: &str = "tree [root]; rule grow: root => append [team];
    check found: team; check nested: team & <up+> team; check odd: team & !<up> true;";

/// Runs `test` with the path of a file that does not exist yet.
fn with_file(test: impl FnOnce(&str)) {
    let folder = tempfile::tempdir().unwrap();
    test(folder.path().join("proof.json").to_str().unwrap());
}

#[test]
fn a_certificate_proves_its_own_model_and_no_other() {
    with_file(|file| {
        let notes = stderr(trscheck(&["check", "-", "--certificate", file], MODEL).success());
        assert!(notes.contains("no proof of `odd`: the model is not monotonic"), "{notes}");
        let report = stdout(trscheck(&["verify", "-", file], MODEL).success());
        assert_eq!(report, "proved  nested\n1 check redundant, by 1 proof\n");

        let changed = format!("{MODEL} rule deepen: team => append [team];");
        let error = stderr(trscheck(&["verify", "-", file], &changed).code(1).stdout(""));
        assert!(error.contains("rule `deepen` appends at node 1"), "{error}");
        let error = stderr(trscheck(&["verify", "-", file], "tree [];").code(1));
        assert!(error.contains("no check `nested`"), "{error}");
    });
}

#[test]
fn where_there_is_no_certificate_the_reason_is_given() {
    let negating = format!("{MODEL} rule !root => add [other];");
    for (flags, model, reason) in
        [(&["--height", "2"][..], MODEL, "height bound"), (&[], &negating, "not monotonic")]
    {
        with_file(|file| {
            let args = [&["check", "-", "--certificate", file], flags].concat();
            assert!(stderr(trscheck(&args, model).success()).contains(reason));
            assert!(!fs::exists(file).unwrap());
        });
    }
}

#[test]
fn a_file_that_is_no_certificate_is_bad_input() {
    with_file(|file| {
        fs::write(file, MODEL).unwrap();
        assert!(
            stderr(trscheck(&["verify", file, file], "").code(2)).contains("not a certificate")
        );
        trscheck(&["check", file, "--certificate", file], "").code(2);
        assert_eq!(fs::read_to_string(file).unwrap(), MODEL);
        fs::File::create(file).unwrap().set_len(65 << 20).unwrap();
        assert!(stderr(trscheck(&["verify", "-", file], MODEL).code(2)).contains("larger than"));
    });
}

#[test]
fn a_proof_is_drawn_from_the_model_or_from_its_file() {
    with_file(|file| {
        trscheck(&["check", "-", "--certificate", file], MODEL).success();
        let draw = |flags: &[&str]| {
            trscheck(&[&["export", "-", "--format", "dot"], flags].concat(), MODEL)
        };
        let picture = stdout(draw(&["--proof", "--check", "nested"]).success());
        assert!(picture.contains("proves nested") && picture.contains("n0 -> n1;"), "{picture}");
        assert_eq!(stdout(draw(&["--certificate", file, "--check", "nested"]).success()), picture);
        assert!(stdout(draw(&["--proof"]).success()).contains("n0 -> n1;"));
        assert!(stderr(draw(&["--proof", "--check", "found"]).code(2)).contains("not redundant"));
    });
}
