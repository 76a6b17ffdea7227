//! A page as the text of a model, for `translate` and the REPL.

use std::path::Path;

use super::input::SiteArgs;
use super::reporting::survey_warnings;
use crate::budget::Limit;
use crate::cli::options::LimitArgs;
use crate::cli::{CommandError, output};
use crate::engine::Doubt;
use crate::files::printable;
use crate::model::Check;
use crate::site::{Assumed, Depth, Site, Survey};
use crate::syntax::{print_guard, print_model};
use crate::web::css::selector::parse_list;
use crate::web::translate::Analysis;

pub struct PageModel {
    analysis: Analysis<'static>,
    header: String,
    checks: Vec<Check>,
}

/// A CSS selector in the terms of a page's model.
pub struct SelectorGuard {
    pub text: String,
    /// It tests something that the model left out, so [`PageModel::text`] has changed.
    pub extends_model: bool,
}

/// Which stylesheets each page uses.
pub(super) fn survey_links(site: &Site) -> Result<Survey, Limit> {
    let survey = site.survey(Depth::Links);
    match survey.doubt {
        Some(Doubt::Limit(limit)) => Err(limit),
        _ => Ok(survey),
    }
}

impl PageModel {
    /// Translates the page at `path` under the nearest `trscheck.toml`, and shows the warnings.
    pub fn open(path: &Path, limits: LimitArgs) -> Result<Self, CommandError> {
        let mut input = SiteArgs::of_page(path, limits).resolve()?;
        // The REPL may hold unsaved work.
        input.may_exit = false;
        let (model, warnings) = input.open(|opened| {
            let survey = survey_links(&opened.site)?;
            Ok((Self::new(&opened.site, &survey, 0)?, survey_warnings(&survey)))
        })?;
        warnings.iter().for_each(output::warning);
        Ok(model)
    }

    pub(super) fn new(site: &Site, survey: &Survey, page: usize) -> Result<Self, Limit> {
        let mut analysis = site.analyse(page)?;
        let title = format!("The page {}, with a check for each selector.", site.pages[page].name);
        let findings = &analysis.findings;
        let in_loading = Assumed::in_loading(&site.pages[page]);
        let assumptions = (in_loading.iter().map(|it| (&it.place, &it.message)))
            .chain(findings.assumptions.iter().map(|it| (&it.place, &it.message)))
            .map(|(place, message)| format!("Assumed at {place}: {message}"));
        let holes =
            findings.holes.iter().map(|hole| format!("Left out: the script {}", hole.script));
        let lines = std::iter::once(title).chain(assumptions).chain(holes);
        let header = lines.map(|line| printable(&line).into_owned()).collect::<Vec<_>>().join("\n");
        let checks = site.checks(survey, page, &mut analysis);
        analysis.model(checks.clone());
        Ok(Self { analysis: analysis.detach(), header, checks })
    }

    /// The model as a `.trs` file.
    pub fn text(&self) -> String {
        print_model(self.analysis.current_model(), Some(&self.header))
    }

    /// The guard of a list of selectors. `None` if the text is not one, or is not understood.
    pub fn guard(&mut self, list: &str) -> Option<SelectorGuard> {
        let selectors = parse_list(list).into_iter().collect::<Option<Vec<_>>>()?;
        let each: Vec<_> = selectors.iter().map(|it| self.analysis.selector(it, None)).collect();
        let guard = self.analysis.guards().or(each);
        let extends_model = !self.analysis.is_covered(guard);
        if extends_model {
            let name = list.trim().into();
            self.checks.push(Check { name, guard, expect: None, origin: None, span: None });
            self.analysis.model(self.checks.clone());
        }
        Some(SelectorGuard {
            text: print_guard(self.analysis.current_model(), guard),
            extends_model,
        })
    }
}
