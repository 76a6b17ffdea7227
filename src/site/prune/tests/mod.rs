//! Tests of pruning. A selector counts as dead if its text has `dead` in it.

mod cascade;
mod cuts;
mod mutation;
mod sites;
mod variables;

use super::edit::apply;
use super::plan::{AllUsed, plan};
use super::*;
use crate::budget::Budget;
use crate::web::css::Stylesheet;
use crate::web::html::Position;

fn parse(text: &str) -> Stylesheet {
    Stylesheet::parse(text.into(), Position::START, &Budget::default()).unwrap()
}

fn dead_flags(css: &Stylesheet) -> Vec<bool> {
    (0..css.selectors.len()).map(|index| css.selector_text(index).contains("dead")).collect()
}

fn plan_of(css: &Stylesheet) -> Plan {
    plan(css, &dead_flags(css), &AllUsed)
}

/// Prunes `text`, and checks that pruning the result changes nothing more.
#[track_caller]
fn pruned(text: &str) -> String {
    let once = apply(text, &plan_of(&parse(text)).edits);
    assert_eq!(plan_of(&parse(&once)).edits, [], "{text:?} is pruned further from {once:?}");
    once
}

#[track_caller]
fn assert_kept(text: &str, hazard: Hazard) {
    assert_eq!(pruned(text), text);
    let retained = plan_of(&parse(text)).retained;
    assert!(!retained.is_empty() && retained.iter().all(|&(_, why)| why == hazard), "{retained:?}");
}
