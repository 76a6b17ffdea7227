//! Which dead selectors of a list must stay, so that the rest of the rule means what it did.

use std::cmp::Reverse;
use std::fmt;

use super::features::Features;
use super::specificity::Specificity;

/// Why a dead selector stays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hazard {
    VoidsList,
    MalformedList,
    GivesSpecificity,
    HoldsRules,
    VoidsImport,
}

impl fmt::Display for Hazard {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::VoidsList => "some browsers reject it, and would apply the rule without it",
            Self::MalformedList => "another selector of its list is malformed",
            Self::GivesSpecificity => "it gives `&` its specificity in nested rules",
            Self::HoldsRules => "its rule holds rules that stay",
            Self::VoidsImport => {
                "without its rule, a later @import or @namespace would take effect"
            }
        })
    }
}

/// The selectors of a rule that stays.
pub struct List<'a> {
    pub texts: Vec<&'a str>,
    pub dead: &'a [bool],
    pub is_nested: bool,
    /// Only recent browsers reach the rule.
    pub is_recent: bool,
    /// Of each selector, if the rule holds rules that stay.
    pub specificities: Option<Vec<Specificity>>,
}

impl List<'_> {
    /// For each dead selector, what keeps it, if anything. The selectors that stay would all stay
    /// again on their own, which makes pruning idempotent.
    pub fn hazards(&self) -> Vec<Option<Hazard>> {
        let mut hazards = vec![None; self.texts.len()];
        let features: Vec<_> =
            self.texts.iter().map(|text| Features::of(text, self.is_nested)).collect();
        let (mut dead, live): (Vec<_>, Vec<_>) =
            (0..self.texts.len()).partition(|&at| self.dead[at]);
        if features.iter().any(|features| features.is_malformed) {
            dead.into_iter().for_each(|at| hazards[at] = Some(Hazard::MalformedList));
            return hazards;
        }
        let mut required =
            if self.is_recent { Features::of_recent_browsers() } else { Features::default() };
        live.iter().for_each(|&at| required.add(&features[at]));

        if let Some(specificities) = &self.specificities
            && let Some(&greatest) = dead.iter().min_by_key(|&&at| Reverse(specificities[at]))
            && live.iter().all(|&at| specificities[at] < specificities[greatest])
        {
            let hazard =
                if live.is_empty() { Hazard::HoldsRules } else { Hazard::GivesSpecificity };
            hazards[greatest] = Some(hazard);
            required.add(&features[greatest]);
        }
        dead.sort_by_key(|&at| Reverse(features[at].count()));
        for at in dead {
            if !required.covers(&features[at]) {
                hazards[at] = Some(Hazard::VoidsList);
                required.add(&features[at]);
            }
        }
        hazards
    }
}
