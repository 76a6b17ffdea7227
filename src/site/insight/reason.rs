//! Why a selector has its verdict: the steps that make it match, or the part that never does.

use std::ops::Range;

use cssparser::Parser;
use indexmap::IndexMap;

use super::chain::{Chain, Sources};
use super::outline::Outline;
use crate::site::pages::Site;
use crate::site::question::{Answer, Prover, Question};
use crate::site::survey::{Survey, Verdict};
use crate::web::css::selector::{Selector, Simple, parse_list};
use crate::web::css::tokens::split_at_commas;

#[derive(Debug)]
pub enum Reason {
    /// This range of the selector's text on one line, the smallest that was found, never matches.
    DeadPart(Range<usize>),
    Match(Chain),
    /// The verdict says all that is known.
    Verdict,
}

/// For each stylesheet and selector.
pub type Reasons = Vec<Vec<Reason>>;

/// The answer to `--why`, for one place where the selector stands.
#[derive(Debug)]
pub struct Explanation {
    pub text: String,
    /// Its stylesheet and its number there. `None` if it is in none, and was asked of every page.
    pub found: Option<(usize, usize)>,
    pub verdict: Verdict,
    pub reason: Reason,
}

/// Parts of a selector, smallest first, each with the number of its question.
type Candidates = Vec<(Range<usize>, usize)>;

/// A selector that has been checked.
struct Subject<'a> {
    text: String,
    verdict: Verdict,
    /// `None` if it is not understood.
    question: Option<Question<'a>>,
}

impl<'a> Subject<'a> {
    fn of(survey: &'a Survey, (sheet, index): (usize, usize)) -> Self {
        let sheet = &survey.sheets[sheet];
        let entry = &sheet.sheet.css.selectors[index];
        let (context, pages) = (entry.context.as_deref(), &sheet.pages);
        let question =
            entry.selector.as_ref().map(|selector| Question { selector, context, pages });
        Self { text: sheet.one_line(index).into(), verdict: sheet.verdicts[index], question }
    }
}

impl Site<'_> {
    pub fn reasons(&self, survey: &Survey) -> Reasons {
        let subjects: Vec<_> =
            survey.selectors_with(|_| true).map(|at| Subject::of(survey, at)).collect();
        let mut reasons = self.explain(survey, &subjects).into_iter();
        survey
            .sheets
            .iter()
            .map(|sheet| reasons.by_ref().take(sheet.verdicts.len()).collect())
            .collect()
    }

    /// Explains each selector of a list, once for each stylesheet and context that has it. `None`
    /// if one is neither understood nor in a stylesheet.
    pub fn why(&self, survey: &Survey, list: &str) -> Option<Vec<Explanation>> {
        let mut ranges = Vec::new();
        split_at_commas(&mut Parser::new(list), &mut ranges);
        let each = ranges.into_iter().map(|range| self.why_one(survey, &list[range]));
        Some(each.collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
    }

    fn why_one(&self, survey: &Survey, text: &str) -> Option<Vec<Explanation>> {
        let parsed = parse_one(text);
        let mut places = IndexMap::new();
        for (sheet, index) in survey.selectors_with(|_| true) {
            let found = &survey.sheets[sheet];
            let entry = &found.sheet.css.selectors[index];
            let written = found.one_line(index);
            if written == text
                || parsed.is_some() && entry.selector == parsed && is_alike(&written, text)
            {
                let context = entry.context.as_ref().map(std::sync::Arc::as_ptr);
                places.entry((sheet, context, entry.kept)).or_insert((sheet, index));
            }
        }
        let every_page: Vec<usize> = (0..self.pages.len()).collect();
        let (found, subjects): (Vec<_>, Vec<_>) = if places.is_empty() {
            let question =
                Question { selector: parsed.as_ref()?, context: None, pages: &every_page };
            let verdict = match *self.answer_as_served("checking", &[question]).first()? {
                Answer::Never if !survey.holes.is_empty() => Verdict::Unproved,
                answer => answer.into(),
            };
            (vec![None], vec![Subject { text: text.into(), verdict, question: Some(question) }])
        } else {
            places.into_values().map(|at| (Some(at), Subject::of(survey, at))).unzip()
        };
        let reasons = self.explain(survey, &subjects);
        let explained = found.into_iter().zip(subjects).zip(reasons);
        let explanation = |((found, Subject { text, verdict, .. }), reason)| Explanation {
            text,
            found,
            verdict,
            reason,
        };
        Some(explained.map(explanation).collect())
    }

    fn explain(&self, survey: &Survey, subjects: &[Subject]) -> Vec<Reason> {
        let mut reasons = self.dead_parts(subjects);
        let chains =
            self.for_each_page("finding witnesses", |page| self.chains(survey, subjects, page));
        for (subject, chain) in chains.into_iter().flatten() {
            reasons[subject] = Reason::Match(chain);
        }
        reasons
    }

    fn dead_parts(&self, subjects: &[Subject]) -> Vec<Reason> {
        // Stylesheets repeat parts far more often than whole selectors, so each is asked once.
        let mut parts: IndexMap<(&str, *const usize), (Selector, &[usize])> = IndexMap::new();
        let mut candidates: Vec<Option<Candidates>> = Vec::new();
        for Subject { text, verdict, question } in subjects {
            let is_proved = matches!(
                verdict,
                Verdict::Redundant | Verdict::Unproved | Verdict::Contradicted { .. }
            );
            candidates.push(question.filter(|_| is_proved).map(|Question { pages, .. }| {
                let number = |range: Range<usize>| {
                    let key = (&text[range.clone()], pages.as_ptr());
                    let number = match parts.get_index_of(&key) {
                        Some(number) => number,
                        None => parts.insert_full(key, (standing_alone(key.0)?, pages)).0,
                    };
                    Some((range, number))
                };
                Outline::of(text).parts().into_iter().filter_map(number).collect()
            }));
        }
        let questions: Vec<_> = (parts.values())
            .map(|(selector, pages)| Question { selector, context: None, pages })
            .collect();
        let answers = self.answer_as_served("finding reasons", &questions);
        let reason = |(candidates, subject): (Option<Candidates>, &Subject)| {
            let Some(candidates) = candidates else { return Reason::Verdict };
            let dead = candidates.into_iter().find(|&(_, part)| answers[part] == Answer::Never);
            Reason::DeadPart(dead.map_or(0..subject.text.len(), |(range, _)| range))
        };
        candidates.into_iter().zip(subjects).map(reason).collect()
    }

    /// The chains of the subjects that first match on `page`, with their numbers.
    fn chains(&self, survey: &Survey, subjects: &[Subject], page: usize) -> Vec<(usize, Chain)> {
        let matched: Vec<_> = (subjects.iter().enumerate())
            .filter(|(_, subject)| subject.verdict == Verdict::Reachable { page })
            .filter_map(|(number, subject)| Some((number, subject.question?)))
            .collect();
        let Some(Ok(mut analysis)) = (!matched.is_empty()).then(|| self.analyse(page)) else {
            return Vec::new();
        };
        let guards: Vec<_> = matched
            .iter()
            .map(|(_, asked)| analysis.selector(asked.selector, asked.context))
            .collect();
        let mut prover = Prover::new(&mut analysis, guards.iter().copied(), self.budget);
        let candidates: Vec<_> = guards.iter().map(|&guard| prover.candidate(guard)).collect();
        let mut sources = Sources::new(&self.pages[page], &survey.scripts);
        (matched.iter().zip(candidates))
            .filter_map(|(&(number, _), candidate)| {
                Some((number, Chain::of(&candidate.ok()??, &analysis, &mut sources)?))
            })
            .collect()
    }
}

fn parse_one(text: &str) -> Option<Selector> {
    let [selector] = parse_list(text).try_into().ok()?;
    selector
}

/// The parser drops pseudo-elements and some arguments, which the reader would not call the same.
fn is_alike(one: &str, other: &str) -> bool {
    let letters = |text: &str| -> String {
        text.chars()
            .filter(|letter| letter.is_alphanumeric())
            .flat_map(char::to_lowercase)
            .collect()
    };
    letters(one) == letters(other)
}

/// A part that means the same outside its rule.
fn standing_alone(text: &str) -> Option<Selector> {
    parse_one(text)
        .filter(|part| !part.any_part(&|simple| matches!(simple, Simple::Parent | Simple::Scope)))
}
