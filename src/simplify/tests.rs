//! What the reductions keep and drop.

use super::{Goal, Positive, Reduction, System};
use crate::model::Query;
use crate::syntax::{parse_guard, parse_model};

const MODEL: &str = "
    tree [top still];
    rule grow: top => append [];
    rule first: <up> top => add [a];
    rule second: a => add [b];
    rule aside: top => add [c];
    rule never: ghost => add [b];
    rule undo: a => remove [a];
    rule cut: a => delete;";

/// The names of the rules that the system for `guard` keeps, and whether it approximates.
fn reduce(guard: &str, reduction: Reduction) -> (String, bool) {
    let mut model = parse_model(MODEL).unwrap();
    let query = Query::Guard(parse_guard(&mut model, guard).unwrap());
    let (system, _) =
        System::for_goal(&model, &mut Positive::new(&model, reduction), Goal::Anywhere(query));
    let sources = system.rules.iter().filter_map(|rule| rule.source);
    let names: Vec<&str> = sources.map(|rule| model.rules[rule].name.as_str()).collect();
    (names.join(" "), system.approximate)
}

#[test]
fn a_slice_keeps_appends_and_what_the_goal_depends_on() {
    assert_eq!(reduce("b", Reduction::Sliced).0, "grow first second");
    assert_eq!(reduce("<down> true", Reduction::Sliced).0, "grow");
    assert_eq!(reduce("b", Reduction::Unsliced).0, "grow first second aside never");
}

#[test]
fn a_removal_is_kept_only_for_a_negated_class() {
    assert_eq!(reduce("!a", Reduction::Sliced).0, "grow first undo");
}

#[test]
fn only_negation_of_what_can_change_is_approximate() {
    for guard in ["!!a", "!still", "!<up+> still", "!ghost", "!<down> ghost"] {
        assert!(!reduce(guard, Reduction::Sliced).1, "{guard}");
    }
    for guard in ["!a", "!c", "!<up> a", "!<down> still"] {
        assert!(reduce(guard, Reduction::Sliced).1, "{guard}");
    }
}
