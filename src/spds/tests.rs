//! Small instances, explored configuration by configuration, against the known answers.

use super::explore::reaches_goal;
use super::{Dialect, EncodeError, Instance, Question, Request, encode};
use crate::budget::Budget;
use crate::engine::{Engine, Options, Solver};
use crate::generate::{Family, Recipe};
use crate::model::{Expectation, Model, Query};
use crate::syntax::{parse_guard, parse_model};

const MOST_STATES: usize = 3_000;

fn request(question: Question, height: Option<usize>, literal: bool) -> Request<'static> {
    Request { title: "test", question, height, literal }
}

fn explore(model: &Model, request: Request) -> Option<bool> {
    reaches_goal(&encode::pushdown(&Instance::encode(model, request).unwrap()).0, MOST_STATES)
}

fn random_model(rules: usize, seed: u64) -> Model {
    let recipe = Recipe { seed, ..Recipe::new(Family::Random, rules) };
    parse_model(&recipe.generate().unwrap()).unwrap()
}

/// The answer to a question about a small model, on which both encodings must agree.
fn answer(model: &Model, question: Question, height: Option<usize>) -> bool {
    let [reduced, literal] = [false, true].map(|it| explore(model, request(question, height, it)));
    assert_eq!(reduced, literal);
    reduced.unwrap()
}

fn matches(text: &str, guard: &str, height: Option<usize>) -> bool {
    let mut model = parse_model(text).unwrap();
    let guard = parse_guard(&mut model, guard).unwrap();
    answer(&model, Question::Match(guard), height)
}

fn adds(text: &str, node: usize, class: &str, height: Option<usize>) -> bool {
    let model = parse_model(text).unwrap();
    let class = model.classes.find(class).unwrap();
    answer(&model, Question::AddClass { node, class }, height)
}

#[test]
fn random_instances_have_the_expected_answers() {
    for (literal, rules, seeds) in [(false, 6, 40), (true, 3, 15)] {
        let mut explored = [0, 0];
        for seed in 0..seeds {
            let model = random_model(rules, seed);
            for check in &model.checks {
                let request = request(Question::Match(check.guard), None, literal);
                let Some(reached) = explore(&model, request) else { continue };
                let expected = check.expect == Some(Expectation::Reachable);
                assert_eq!(reached, expected, "seed {seed}, {}, literal {literal}", check.name);
                explored[usize::from(reached)] += 1;
            }
        }
        assert!(explored.iter().all(|&count| count >= seeds), "too few were small: {explored:?}");
    }
}

#[test]
fn bounded_instances_agree_with_the_bounded_engine() {
    let mut explored = [0, 0];
    for seed in 100..130 {
        let model = random_model(5, seed);
        let height = Some(model.tree.height() + seed as usize % 3);
        let options = Options::default().with_engine(Engine::Bounded).with_height(height);
        let mut solver = Solver::new(&model, options).unwrap();
        for check in &model.checks {
            let request = request(Question::Match(check.guard), height, false);
            let Some(reached) = explore(&model, request) else { continue };
            let proof =
                solver.proves_redundant(&model, Query::Guard(check.guard), &Budget::default());
            assert_eq!(reached, !proof.unwrap(), "seed {seed}, {}", check.name);
            explored[usize::from(reached)] += 1;
        }
    }
    assert!(explored.iter().all(|&count| count >= 30), "too few were small: {explored:?}");
}

#[test]
fn a_bound_allows_exactly_that_depth() {
    for depth in 1..10 {
        let model = "tree [top]; rule true => append [];";
        let mut model = parse_model(model).unwrap();
        let guard = parse_guard(&mut model, &format!("{}top", "<up> ".repeat(depth))).unwrap();
        for height in [depth - 1, depth] {
            let reached = explore(&model, request(Question::Match(guard), Some(height), false));
            assert_eq!(reached, Some(height == depth), "depth {depth}, height {height}");
        }
    }
}

#[test]
fn a_bound_cuts_an_appended_subtree() {
    let model = "tree [a]; rule a => append [b] { [c] };";
    assert!(matches(model, "b", Some(1)));
    assert!(!matches(model, "c", Some(1)));
    assert!(matches(model, "c", Some(2)));
}

#[test]
fn parents_and_children_must_exist() {
    let model = "tree [top] { [leaf] };";
    assert!(!matches(model, "top & <up> true", None));
    assert!(!matches(model, "leaf & <down> true", None));
    assert!(matches(model, "leaf & <up> <down> true", None));
}

#[test]
fn written_children_stay_with_their_parents() {
    let model = "tree [] { [a] { [x] } [a] { [y] } };";
    assert!(!matches(model, "<down> x & <down> y", None));
    assert!(matches(model, "<down> <down> x & <down> <down> y", None));
}

#[test]
fn class_adding_asks_about_one_node_under_a_fixed_parent() {
    let model = "tree [top] { [mid] { [low] } };
        rule low => append [new];
        rule <down> (new & <up+> top) => add [grown];
        rule mid => add [later];
        rule <up> later => add [needs_change];
        rule <down> low => add [needs_child];";
    assert!(adds(model, 2, "grown", None));
    assert!(adds(model, 2, "grown", Some(3)));
    assert!(!adds(model, 2, "grown", Some(2)), "the node's depth counts against the bound");
    assert!(!adds(model, 2, "new", None), "only a child has the class");
    assert!(!adds(model, 2, "needs_change", None));
    assert!(!adds(model, 1, "needs_child", None));
}

#[test]
fn only_variables_that_are_read_are_declared() {
    let text = "tree [a b unused]; rule a => append [c]; rule <down> c => add [d];
        rule <up> d => add [e]; rule b => add [unused]; check e;";
    let model = parse_model(text).unwrap();
    let question = Question::Match(model.checks[0].guard);
    let count = |literal, letter| {
        let instance = Instance::encode(&model, request(question, None, literal)).unwrap();
        let (pushdown, _) = encode::pushdown(&instance);
        pushdown.variables.iter().filter(|variable| variable.name.starts_with(letter)).count()
    };
    assert_eq!(['x', 'y', 'z'].map(|letter| count(false, letter)), [1, 4, 1]);
    assert_eq!(['x', 'y', 'z'].map(|letter| count(true, letter)), [7, 7, 7]);
}

#[test]
fn names_stay_inside_comments() {
    let name = r#""one\ntwo\u{d}three\u{0}""#;
    let model = format!("tree []; rule {name}: true => add [{name}]; check {name};");
    let model = parse_model(&model).unwrap();
    let question = Question::Match(model.checks[0].guard);
    let request = Request { title: "one\ntwo", ..request(question, None, false) };
    for dialect in [Dialect::Pushdown, Dialect::BooleanProgram, Dialect::Horn] {
        let text = Instance::encode(&model, request).unwrap().write(dialect);
        assert!(!text.contains(['\r', '\0']));
        let mut code = text.lines().filter_map(|line| line.split(['#', '/', ';']).next());
        assert!(text.contains("two") && code.all(|code| !code.contains("two")), "{text}");
    }
}

#[test]
fn negation_is_declared_in_the_header() {
    let model = parse_model("tree [a]; rule a => append [b]; check !<down> b; check b;").unwrap();
    let warns = model.checks.iter().map(|check| {
        let instance = Instance::encode(&model, request(Question::Match(check.guard), None, false));
        instance.unwrap().write(Dialect::Pushdown).contains("over-approximates")
    });
    assert_eq!(warns.collect::<Vec<_>>(), [true, false]);
}

#[test]
fn impossible_requests_are_refused() {
    let model = parse_model("tree [a] { [] };").unwrap();
    let class = model.classes.find("a").unwrap();
    let error = |node, height| {
        Instance::encode(&model, request(Question::AddClass { node, class }, height, false)).err()
    };
    assert_eq!(error(2, None), Some(EncodeError::NoSuchNode { node: 2, last: 1 }));
    assert_eq!(error(0, Some(0)), Some(EncodeError::TooDeep { tree: 1, bound: 0 }));
}
