//! The library, used from outside the crate.

use std::time::Duration;

use trscheck::{
    Budget, Doubt, Engine, Evidence, Expectation, Limit, Model, Options, ReplayError, Solver,
    Verdict,
};

const FOLDERS: &str = "
    tree [home] { [folder shared] };
    rule new_folder: folder => append [folder];
    rule inherit: folder & <up> shared => add [shared];
    check spreads: shared & <up> <up> shared expect reachable;
    check leaks: [home shared] expect redundant;";

#[test]
fn every_engine_meets_the_expectations_with_witnesses_that_replay() {
    let model = Model::parse(FOLDERS).unwrap();
    assert_eq!(model.checks().map(|check| check.name()).collect::<Vec<_>>(), ["spreads", "leaks"]);
    for engine in Engine::ALL {
        let options = Options::default().with_engine(engine).with_height(Some(3));
        let mut solver = Solver::new(&model, options).unwrap();
        for check in model.checks() {
            let verdict = solver.solve_with_witness(check.guard());
            if check.expectation() == Some(Expectation::Redundant) {
                assert_eq!(verdict, Verdict::Redundant);
                continue;
            }
            let witness = verdict.witness().unwrap();
            assert_eq!(model.replay(witness, check.guard(), Some(3)), Ok(()));
            let cut_short = model.replay(witness, check.guard(), Some(1));
            assert!(matches!(cut_short, Err(ReplayError::Step { .. })));
        }
        assert_eq!(solver.stats().queries, 2);
    }
}

#[test]
fn a_spent_budget_can_be_replaced() {
    let mut model = Model::parse(FOLDERS).unwrap();
    let guard = model.parse_guard("folder & <up> folder").unwrap();
    let mut solver = Solver::new(&model, Options::default()).unwrap();
    solver.set_budget(Budget::new(Some(Duration::ZERO), None));
    assert_eq!(solver.solve(guard), Verdict::Unknown(Doubt::Limit(Limit::Time)));
    solver.set_budget(Budget::default());
    assert_eq!(solver.solve(guard), Verdict::Reachable(Evidence::NotAsked));
}

#[test]
fn a_syntax_error_shows_its_line() {
    let error = Model::parse("tree [a];\nrule a => frobnicate;").unwrap_err();
    assert!(error.to_string().contains("rule a => frobnicate;"), "{error}");
}

#[test]
#[should_panic(expected = "another model")]
fn a_guard_of_another_model_is_not_misread() {
    let [one, other] = [FOLDERS; 2].map(|text| Model::parse(text).unwrap());
    Solver::new(&one, Options::default()).unwrap().solve(other.check("leaks").unwrap().guard());
}
