//! A seeded mutation fuzzer for the reader, the formatter and the printer.
//!
//! It tries a fixed number of inputs. `TRSCHECK_FUZZ_SECONDS=600` makes it go on for that long.

use std::time::{Duration, Instant};

use super::{meaning, model};
use crate::budget::Budget;
use crate::files::is_unprintable;
use crate::syntax::{Document, format, print_model};

const QUICK_INPUTS: u64 = 3_000;
const CORPUS_SIZE: usize = 200;
const LONGEST_KEPT: usize = 600;

const SEEDS: [&str; 5] = [
    "const N = 2; tree [a(0..N)] { for i in 0..N { [b(i-0, w)] } };\nlet f(k) = <down 2> $k;",
    "tree []; for i in 0..2 {\n rule r(i): (all j in x y: a(j) -> <all up> b) => add [c], delete;\n}",
    "classes a b;\ntree [a] {\n  [b] // child\n};\nrule r: a & !b => add [b] from \"x\";\ncheck b;",
    "let l = [a, \"b\\u{e9}\"]; /* c */ tree [$l]; check n: ⟨↓*⟩ ($l ∨ ⊥) expect redundant;",
    "tree [];\n\nrule <up+> .a | #b => append [c] { [d] { } };\nrule true => delete;\n",
];

const FRAGMENTS: &str = "classes |tree |let |rule |check |add |remove |append |delete|expect |from \
    |for i in 0..2 {|const |any |->|-|..|(i)|<down 2>|reachable|true|;|:|,|=|=>|$|$l|!|&|(|)|[|]|{|}|[a]|{ [a] }|<up>|<down*>|⟨|↑|\"|\\|\\u{|//|/*|*/\
    |/* c */|// c\n|\n|\n\n|\r|\t| |.|#|é|“|\u{feff}|\u{1b}|\u{202e}|\u{301}|\u{85}|\u{3000}\
    |a-class-with-a-name-long-enough-to-wrap-a-line ";

fn mutate(bytes: &mut Vec<u8>, corpus: &[Vec<u8>], random: &mut fastrand::Rng) {
    let at = random.usize(..=bytes.len());
    let end = (at + random.usize(..12)).min(bytes.len());
    let fragments: Vec<&str> = FRAGMENTS.split('|').chain(["|"]).collect();
    let (replaced, inserted) = match random.u8(..8) {
        0 => (at..end, Vec::new()),
        1 => (at..(at + 1).min(end), vec![random.u8(..)]),
        2 => (at..at, bytes[at..end].repeat(random.usize(1..20))),
        3 => {
            let other = &corpus[random.usize(..corpus.len())];
            let start = random.usize(..=other.len());
            (at..at, other[start..random.usize(start..=other.len())].to_vec())
        }
        _ => (at..at, fragments[random.usize(..fragments.len())].into()),
    };
    bytes.splice(replaced, inserted);
}

/// Checks everything that must hold of an input, and returns whether it is a model.
fn examine(bytes: &[u8]) -> bool {
    let document = match Document::read("fuzz", None, bytes.into(), &Budget::default()) {
        Ok(document) => document,
        Err(errors) => {
            let message = errors.to_string();
            assert!(message.contains("┌─ "), "an error has no place");
            assert!(!message.contains(|c| c != '\n' && is_unprintable(c)), "{message:?}");
            return false;
        }
    };
    let expected = meaning(&document.model);
    let formatted = format(&document.sources.get(0).text);
    assert_eq!(meaning(&model(&formatted)), expected);
    assert_eq!(format(&formatted), formatted);
    let printed = print_model(&document.model, None);
    assert_eq!(meaning(&model(&printed)), expected);
    assert_eq!(format(&printed), printed);
    true
}

#[test]
fn mutated_models_are_read_or_refused_cleanly() {
    let seconds = std::env::var("TRSCHECK_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let mut random = fastrand::Rng::with_seed(7);
    let mut corpus: Vec<Vec<u8>> = SEEDS.map(Vec::from).into();
    let (mut tried, mut accepted) = (0, 0);
    while tried < QUICK_INPUTS || Instant::now() < deadline {
        let mut input = corpus[random.usize(..corpus.len())].clone();
        for _ in 0..random.usize(1..4) {
            mutate(&mut input, &corpus, &mut random);
        }
        let is_model = std::panic::catch_unwind(|| examine(&input))
            .unwrap_or_else(|_| panic!("failed on b\"{}\"", input.escape_ascii()));
        tried += 1;
        accepted += u64::from(is_model);
        if is_model && input.len() <= LONGEST_KEPT {
            if corpus.len() == CORPUS_SIZE {
                corpus.swap_remove(random.usize(SEEDS.len()..CORPUS_SIZE));
            }
            corpus.push(input);
        }
    }
    println!("{tried} inputs, of which {accepted} were models");
    assert!(accepted > tried / 50, "too few inputs got past the parser");
}
