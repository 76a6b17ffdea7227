//! What `export --format dot` draws.

use super::{stderr, stdout, trscheck};

const MODEL: &str = "
    tree [drive];
    rule top: drive => append [folder];
    rule nest: folder => append [folder] { [index] };
    rule never: index & drive => append [ghost];
    rule mark: <down> index => add [indexed];
    check indexed: indexed;
    check ghost: ghost;
";

fn draw(flags: &[&str]) -> String {
    stdout(trscheck(&[&["export", "-", "--format", "dot"], flags].concat(), MODEL).success())
}

fn edges(picture: &str) -> Vec<&str> {
    let edges = picture.lines().filter(|line| line.contains(" -> "));
    edges.filter_map(|line| Some(line.split_once(" [")?.0.trim())).collect()
}

#[test]
fn recursion_is_a_loop_and_dead_rules_are_left_out() {
    let picture = draw(&[]);
    assert_eq!(edges(&picture), ["n0 -> n1", "n1 -> n2", "n2 -> n2", "n2 -> n3"]);
    assert_eq!(picture.matches("+ indexed").count(), 1);
    assert!(!picture.contains("ghost"));
}

#[test]
fn a_bound_ends_the_growth() {
    assert_eq!(edges(&draw(&["--height", "2"])), ["n0 -> n1", "n1 -> n2"]);
}

#[test]
fn a_witness_numbers_its_steps() {
    let picture = draw(&["--check", "indexed"]);
    assert_eq!(edges(&picture), ["n0 -> n1", "n1 -> n2", "n2 -> n3"]);
    for step in ["1. top", "2. nest", "3. mark: + indexed"] {
        assert!(picture.contains(step), "{picture}");
    }
    let matched = picture.lines().find(|line| line.contains("peripheries=2")).unwrap();
    assert!(matched.contains("node 2"));
}

#[test]
fn a_redundant_check_says_that_it_has_no_witness() {
    let run = trscheck(&["export", "-", "--format", "dot", "--check", "ghost"], MODEL).success();
    assert!(stderr(run).contains("is redundant, so it has no witness"));
}
