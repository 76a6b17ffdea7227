//! A site's pages, and running a job on each of them.

use rayon::prelude::*;

use super::keep::KeepPattern;
use crate::budget::{Budget, Limit};
use crate::web::page::{LoadedSite, Loader, Page};
use crate::web::translate::{Analysis, Options, Translator};

/// Hears how far the work has come.
pub trait Progress: Sync {
    /// A pass over `total` pages starts.
    fn begin(&self, stage: &'static str, total: usize);
    fn advance(&self);
    /// No pass follows, and results are about to be shown.
    fn finish(&self);
}

pub struct Site<'a> {
    pub loader: &'a Loader,
    pub pages: &'a [Page],
    pub keep: &'a [KeepPattern],
    pub budget: &'a Budget,
    translator: Translator<'a>,
    pub progress: &'a dyn Progress,
}

impl<'a> Site<'a> {
    pub fn new(
        LoadedSite { loader, pages }: &'a LoadedSite,
        options: Options,
        keep: &'a [KeepPattern],
        budget: &'a Budget,
        progress: &'a dyn Progress,
    ) -> Self {
        Self {
            loader,
            pages,
            keep,
            budget,
            translator: Translator::new(loader, pages, options, budget),
            progress,
        }
    }

    /// Analyses are large, so none is kept beyond the job that needs it.
    pub fn analyse(&self, page: usize) -> Result<Analysis<'_>, Limit> {
        self.budget.check()?;
        let analysis = self.translator.analyse(page, self.budget)?;
        // A stylesheet whose loading was cut short would otherwise pass for a hole.
        self.budget.check().map(|()| analysis)
    }

    /// Runs `job` on the number of each page, in parallel. The results are in the pages' order.
    pub fn for_each_page<T: Send>(
        &self,
        stage: &'static str,
        job: impl Fn(usize) -> T + Sync,
    ) -> Vec<T> {
        self.progress.begin(stage, self.pages.len());
        let counted = |page| {
            let result = job(page);
            self.progress.advance();
            result
        };
        (0..self.pages.len()).into_par_iter().with_max_len(1).map(counted).collect()
    }
}
