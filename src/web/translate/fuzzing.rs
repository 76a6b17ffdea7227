//! Seeded mutation fuzzers for the reading of scripts and the translation of selectors.
//!
//! Each tries a fixed number of inputs. `TRSCHECK_FUZZ_SECONDS=600` makes it go on for that long.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

use super::{Analysis, Options, Translator};
use crate::budget::Budget;
use crate::model::Check;
use crate::web::css::selector::parse_list;
use crate::web::html::parse_document;
use crate::web::page::{LoadOptions, load_site};

const QUICK_INPUTS: u64 = 400;
const CORPUS_SIZE: usize = 300;
const LONGEST_KEPT: usize = 500;

const PAGE: &str = "<!doctype html><ul id=a class='x y'><li data-k=v>t<li><a href=#a></a></ul>\
    <svg><g/></svg><select><option>o</select><template><b></b></template>";

const SCRIPTS: [&str; 5] = [
    "var e = document.querySelector('li'); for (var k in {on: 1}) e.className += ' ' + k;",
    "$('#a').on('click', 'a', function (e) { $(this).wrap('<p/>').html(`<i class=${e.type}>`); });",
    "class A extends Array { #p = 1; static {} get x() { return super.x; } } new A(...[1]).x?.();",
    "l: do { try { with (a) x = eval('y'); } catch ({m}) { continue l; } } while (a.b ||= c);",
    "(async function* f(a = 1, ...r) { switch (await a) { case 1: yield* f(arguments); } })();",
];

const SCRIPT_PIECES: &str = "function |f|a|e|this|arguments|=>|(|)|()|{|}|[|]|[0]|[k]|;|,|.|?.|...|=|+=|+|!|?|:|&&\
    |'x'|'<b>'|''|'-'|`${a}`|/(a)/g|1|-1|null|new |return |var |let |if (a) |else |for (;;) |delete \
    |typeof |yield |await |super|import('./app.js')|.innerHTML|.append(e)|.clone()|.parentNode\
    |.split('')|.join(a)|.replace(a, f)|.slice(-9)|.call(e)|.apply(e, a)|.bind(f)|.map(f)|.prototype\
    |.__proto__|.classList|.attr(a)|$(e)|Object.assign(a, e)|JSON.parse(a)|é|\u{F0003}|\\u{F0004}";

const SELECTORS: [&str; 3] = [
    "ul#a.x > li:nth-child(2n+1 of .y) ~ li a[href^='#' i]:not(.z, :has(+ b))",
    ":is(svg|g, :where(& > *)):empty::before, :scope :root li:last-of-type",
    "[data-k~=v]:nth-last-child(-n+3):disabled + .\\31 0",
];

const SELECTOR_PIECES: &str = ":not(|:is(|:has(|:nth-child(|)|(|[|]|,| |>|+|~|*|&|.x|#a|li|=|'|\\|n|-|2147483647\
    |:empty|:first-child|::|é|\u{F0003}";

/// Mutates the seeds, and keeps those for which `examine` returns true to mutate further.
fn fuzz(seeds: &[&str], pieces: &str, examine: impl Fn(&str) -> bool) {
    let seconds = std::env::var("TRSCHECK_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let (mut random, pieces) = (fastrand::Rng::with_seed(11), Vec::from_iter(pieces.split('|')));
    let mut corpus: Vec<Vec<char>> = seeds.iter().map(|seed| seed.chars().collect()).collect();
    let (mut tried, mut accepted) = (0, 0);
    while tried < QUICK_INPUTS || Instant::now() < deadline {
        let mut input = corpus[random.usize(..corpus.len())].clone();
        let at = random.usize(..=input.len());
        let end = (at + random.usize(..2) * random.usize(..10)).min(input.len());
        let other = &corpus[random.usize(..corpus.len())];
        let start = random.usize(..=other.len());
        let inserted = match random.u8(..4) {
            0 => other[start..random.usize(start..=other.len())].to_vec(),
            _ => pieces[random.usize(..pieces.len())].chars().collect(),
        };
        input.splice(at..end, inserted);
        let text = String::from_iter(&input);
        let outcome = catch_unwind(AssertUnwindSafe(|| examine(&text)));
        let is_valid = outcome.unwrap_or_else(|_| panic!("failed on {text:?}"));
        tried += 1;
        accepted += u64::from(is_valid);
        if is_valid && input.len() <= LONGEST_KEPT {
            if corpus.len() == CORPUS_SIZE {
                corpus.swap_remove(random.usize(seeds.len()..CORPUS_SIZE));
            }
            corpus.push(input);
        }
    }
    println!("{tried} inputs, of which {accepted} were valid");
    assert!(accepted > tried / 20, "too few inputs got past the parser");
}

/// Writes the model for the selectors, and returns whether they were all understood.
fn translate(analysis: &mut Analysis, selectors: &str) -> bool {
    let list = parse_list(selectors);
    let guards: Vec<_> = list.iter().flatten().map(|it| analysis.selector(it, None)).collect();
    let check =
        |&guard| Check { name: String::new(), guard, expect: None, origin: None, span: None };
    analysis.model(guards.iter().map(check).collect());
    assert!(guards.iter().all(|&guard| analysis.is_covered(guard)), "a class is left undecided");
    guards.len() == list.len()
}

#[test]
fn mutated_selectors_get_a_model_that_decides_them() {
    let markup = parse_document(PAGE, &Budget::default()).unwrap();
    fuzz(&SELECTORS, SELECTOR_PIECES, |text| translate(&mut Analysis::of_markup(&markup), text));
}

#[test]
fn mutated_scripts_are_followed_or_become_holes() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("index.html");
    let scripts = "<script src=jquery.js></script><script src=app.js></script>";
    std::fs::write(&page, format!("{PAGE}{scripts}")).unwrap();
    fuzz(&SCRIPTS, SCRIPT_PIECES, |text| {
        std::fs::write(folder.path().join("app.js"), text).unwrap();
        let site = load_site(std::slice::from_ref(&page), &LoadOptions::default()).unwrap();
        [1, 0].into_iter().all(|effort| {
            let translator = Translator::new(
                &site.loader,
                &site.pages,
                Options { effort, ..Options::default() },
                &Budget::default(),
            );
            let mut analysis = translator.analyse(0, &Budget::default()).unwrap();
            assert!(translate(&mut analysis, "li.on, p > a > i, b:not(.x):empty"));
            analysis.findings.holes.is_empty()
        })
    });
}
