//! Taking back the proofs that a server's template could undo.
//!
//! A template's branches and loops can give its elements any order and nesting, and its directives
//! can write names. So on such a page a selector is dead only if some compound of it is, going by
//! the names that no directive touches.

use super::pages::Site;
use super::question::{Answer, Question};
use super::survey::{Survey, Verdict};
use crate::web::css::selector::{Compound, Selector, Simple};
use crate::web::html::ServerTemplate;

impl Site<'_> {
    /// [`Site::answer`], allowing for templates.
    pub fn answer_as_served(&self, stage: &'static str, questions: &[Question]) -> Vec<Answer> {
        let mut answers = self.answer(stage, questions);
        self.recheck(questions, &mut answers);
        answers
    }

    pub(super) fn allow_for_templates(&self, survey: &mut Survey) {
        let templates: Vec<_> = self.templates().collect();
        if templates.is_empty() {
            return;
        }
        for entry in &mut survey.sheets {
            // Such as `{% static 'site.css' %}`, which the page's links do not show.
            let file = entry.sheet.source.path.as_ref().and_then(|path| path.file_name()?.to_str());
            let linker = templates.iter().find(|(page, template)| {
                file.is_some_and(|file| template.mentions(file)) && !entry.pages.contains(page)
            });
            if let Some(&(page, _)) = linker {
                let proved = entry.verdicts.iter_mut().filter(|it| **it == Verdict::Redundant);
                proved.for_each(|verdict| *verdict = Verdict::Reachable { page });
            }
        }
        let (places, questions): (Vec<_>, Vec<_>) = (survey
            .selectors_with(|it| it == Verdict::Redundant))
        .filter_map(|(sheet, index)| {
            let pages = &survey.sheets[sheet].pages;
            let entry = &survey.sheets[sheet].sheet.css.selectors[index];
            let (selector, context) = (entry.selector.as_ref()?, entry.context.as_deref());
            Some(((sheet, index), Question { selector, context, pages }))
        })
        .unzip();
        let mut answers = vec![Answer::Never; questions.len()];
        self.recheck(&questions, &mut answers);
        for ((sheet, index), answer) in places.into_iter().zip(answers) {
            survey.sheets[sheet].verdicts[index] = answer.into();
        }
        survey.note_limit(self.budget);
    }

    fn templates(&self) -> impl Iterator<Item = (usize, &ServerTemplate)> {
        let pages = self.pages.iter().enumerate();
        pages.filter_map(|(number, page)| Some((number, page.markup.template.as_deref()?)))
    }

    /// Corrects each answer that is [`Answer::Never`].
    fn recheck(&self, questions: &[Question], answers: &mut [Answer]) {
        for (page, template) in self.templates() {
            let doubted: Vec<_> = (questions.iter().zip(&mut *answers))
                .filter(|(question, answer)| {
                    **answer == Answer::Never && question.pages.binary_search(&page).is_ok()
                })
                .filter_map(|(question, answer)| Some((firm_parts(question, template)?, answer)))
                .collect();
            let pages = &[page];
            let parts = doubted.iter().flat_map(|(parts, _)| parts);
            let asked: Vec<_> =
                parts.map(|selector| Question { selector, context: None, pages }).collect();
            let mut found = self.answer("checking templates", &asked).into_iter();
            for (parts, answer) in doubted {
                let own: Vec<_> = found.by_ref().take(parts.len()).collect();
                let settled =
                    [Answer::Never, Answer::Unknown].into_iter().find(|it| own.contains(it));
                *answer = settled.unwrap_or(Answer::FirstOn(page));
            }
        }
    }
}

/// What each compound needs, whatever the template does. `None` if that is the whole selector.
fn firm_parts(question: &Question, template: &ServerTemplate) -> Option<Vec<Selector>> {
    let is_firm = |part: &&Simple| match part {
        Simple::Tag(_) | Simple::Attribute(_) if template.writes_any_tag => false,
        Simple::Tag(name) | Simple::Class(name) | Simple::Id(name) => !template.may_write(name),
        Simple::Attribute(test) => !template.may_write(&test.name),
        _ => false,
    };
    let alone = |compound: &Compound| {
        let parts: Vec<_> = compound.parts.iter().filter(is_firm).cloned().collect();
        (!parts.is_empty())
            .then(|| Selector { compounds: vec![Compound { combinator: None, parts }] })
    };
    let parts: Vec<_> = question.selector.compounds.iter().filter_map(alone).collect();
    (question.context.is_some() || parts.first() != Some(question.selector)).then_some(parts)
}
