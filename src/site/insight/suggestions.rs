//! Descendant combinators that can be `>`.
//!
//! `A B` matches what `A > B` or `A * B` does. So if `A * B` is redundant, `>` changes nothing.

use super::outline::Outline;
use crate::site::pages::Site;
use crate::site::question::{Answer, Question};
use crate::site::survey::{Survey, Verdict};
use crate::web::css::selector::{Combinator, Compound, Selector};

/// Each combinator takes a copy of its selector, so longer ones are passed over.
const MAX_COMPOUNDS: usize = 32;

#[derive(Debug)]
pub struct Suggestion {
    pub sheet: usize,
    pub selector: usize,
    /// The selector's text with every `>` that is safe.
    pub replacement: String,
}

struct Trial {
    sheet: usize,
    selector: usize,
    compound: usize,
    /// The selector with an element forced in before the compound.
    distant: Selector,
}

impl Site<'_> {
    /// There are none if a script could not be read.
    pub fn suggestions(&self, survey: &Survey) -> Vec<Suggestion> {
        if !survey.holes.is_empty() {
            return Vec::new();
        }
        let trials = trials(survey);
        let questions: Vec<_> = (trials.iter())
            .map(|trial| {
                let sheet = &survey.sheets[trial.sheet];
                let context = sheet.sheet.css.selectors[trial.selector].context.as_deref();
                Question { selector: &trial.distant, context, pages: &sheet.pages }
            })
            .collect();
        let answers = self.answer_as_served("trying combinators", &questions);
        let safe = trials.iter().zip(answers).filter(|(_, answer)| *answer == Answer::Never);
        let safe: Vec<&Trial> = safe.map(|(trial, _)| trial).collect();
        safe.chunk_by(|one, other| (one.sheet, one.selector) == (other.sheet, other.selector))
            .filter_map(|trials| suggestion(survey, trials))
            .collect()
    }
}

fn trials(survey: &Survey) -> Vec<Trial> {
    let mut trials = Vec::new();
    for (sheet, entry) in survey.sheets.iter().enumerate() {
        for (selector, written) in entry.sheet.css.selectors.iter().enumerate() {
            let (Verdict::Reachable { .. }, Some(parsed)) =
                (entry.verdicts[selector], &written.selector)
            else {
                continue;
            };
            for compound in
                (1..parsed.compounds.len()).filter(|_| parsed.compounds.len() <= MAX_COMPOUNDS)
            {
                let combinator = parsed.compounds[compound].combinator;
                if combinator == Some(Combinator::Descendant) {
                    let mut distant = parsed.clone();
                    distant.compounds.insert(compound, Compound { combinator, parts: Vec::new() });
                    trials.push(Trial { sheet, selector, compound, distant });
                }
            }
        }
    }
    trials
}

/// `trials` are the safe ones of a single selector, from left to right.
fn suggestion(survey: &Survey, trials: &[&Trial]) -> Option<Suggestion> {
    let &Trial { sheet, selector, ref distant, .. } = *trials.first()?;
    let mut replacement = survey.sheets[sheet].one_line(selector).into_owned();
    let outline = Outline::of(&replacement);
    if outline.compound_count() + 1 != distant.compounds.len() {
        return None;
    }
    for trial in trials.iter().rev() {
        replacement.replace_range(outline.gap_before(trial.compound), " > ");
    }
    Some(Suggestion { sheet, selector, replacement })
}
