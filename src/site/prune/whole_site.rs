//! Pruning all the stylesheets of a site together.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::apply;
use super::mentions::{StyleMentions, TextMentions, defined_name, is_unnamed};
use super::outcome::Pruning;
use super::plan::{AllUsed, Plan, Usage, plan};
use super::rewrite::Rewriter;
use super::variables::{Readers, Reads};
use crate::web::css::{Rule, RuleKind, Stylesheet, Variable};
use crate::web::page::{Loader, Page, Sheet, Source};

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The files will replace their originals, so inline stylesheets are pruned too.
    pub in_place: bool,
    pub keyframes: bool,
    pub font_face: bool,
    pub variables: bool,
}

impl Settings {
    /// Whether anything is cut for want of a use of its name.
    pub fn cuts_by_name(self) -> bool {
        self.keyframes || self.font_face || self.variables
    }

    /// For a site on which any name may be used.
    pub fn selectors_only(self) -> Self {
        Self { in_place: self.in_place, ..Self::default() }
    }
}

/// A stylesheet of the site.
#[derive(Clone, Debug)]
pub struct Target {
    pub sheet: Arc<Sheet>,
    /// For each of its selectors, whether no page can match it.
    pub dead: Vec<bool>,
}

/// Prunes `targets`, which hold each stylesheet of `pages` once. `other_texts` are the scripts and
/// fragments that the pages reach beyond their own `<script>` elements: these may hold a hash, or name
/// an animation, a font or a custom property. `spelled` are further such names that are in use.
pub fn prune(
    loader: &Loader,
    pages: &[Page],
    targets: &[Target],
    other_texts: &[Arc<Source>],
    spelled: &[String],
    settings: Settings,
) -> Pruning {
    let scripts = pages.iter().flat_map(|page| &page.scripts).flat_map(|script| &script.source);
    let mut texts: Vec<&Source> = scripts.chain(other_texts).map(Arc::as_ref).collect();
    texts.sort_by_key(|source| (&source.name, source.start));
    texts.dedup_by(|one, other| std::ptr::eq(*one, *other));

    let sheets: Vec<_> = targets.iter().map(|target| &*target.sheet.source).collect();
    let readers =
        settings.variables.then(|| Readers::find(loader, pages, &sheets, &texts, spelled));
    let (readers, variables_kept) = match readers.transpose() {
        Ok(readers) => (readers, None),
        Err(warning) => (None, Some(warning)),
    };
    let plans = plan_all(pages, targets, &texts, spelled, settings, readers.as_ref());
    let mut rewriter = Rewriter::new(loader, &texts, settings.in_place);
    let plan_of: FxHashMap<_, _> =
        targets.iter().map(|target| &target.sheet.id).zip(&plans).collect();
    let linked = pages.iter().flat_map(|page| &page.sheets).map(|used| &used.sheet);
    // Through symbolic links, one stylesheet can have several names.
    let mut seen = FxHashSet::default();
    for sheet in targets.iter().map(|target| &target.sheet).chain(linked) {
        if let Some(plan) = plan_of.get(&sheet.id)
            && seen.insert((&sheet.id, &sheet.source.name))
        {
            rewriter.rewrite_sheet(sheet, plan);
        }
    }
    pages.iter().for_each(|page| rewriter.rewrite_page(page));
    let (files, warnings) = rewriter.finish();
    let unfollowed_styles = readers.map(|readers| readers.unfollowed_styles).unwrap_or_default();
    Pruning { plans, files, warnings, variables_kept, unfollowed_styles }
}

/// The names that are in use while the last plans stand.
struct Names<'a> {
    settings: Settings,
    styles: StyleMentions,
    texts: &'a TextMentions,
    variables: Option<Reads<'a>>,
}

impl Usage for Names<'_> {
    fn is_unused(&self, css: &Stylesheet, rule: &Rule) -> bool {
        let is_unnamed = || is_unnamed(css, rule, &self.styles, self.texts);
        match rule.kind {
            RuleKind::Keyframes => self.settings.keyframes && is_unnamed(),
            RuleKind::FontFace => self.settings.font_face && is_unnamed(),
            _ => self.variables.as_ref().is_some_and(|reads| {
                defined_name(&css.text[rule.range.clone()])
                    .is_some_and(|name| !reads.include(&name))
            }),
        }
    }

    fn is_unread(&self, variable: &Variable) -> bool {
        self.variables.as_ref().is_some_and(|reads| !reads.include(&variable.name))
    }
}

/// Removing an animation can leave a font or a custom property unused, and the other way round, so
/// this repeats until nothing more goes.
fn plan_all(
    pages: &[Page],
    targets: &[Target],
    sources: &[&Source],
    spelled: &[String],
    settings: Settings,
    readers: Option<&Readers>,
) -> Vec<Plan> {
    let plan_each = |usage: &(dyn Usage + Sync)| -> Vec<Plan> {
        targets.par_iter().map(|Target { sheet, dead }| plan(&sheet.css, dead, usage)).collect()
    };
    let mut plans = plan_each(&AllUsed);
    if !settings.cuts_by_name() {
        return plans;
    }
    let cuts_at_rules = settings.keyframes || settings.font_face;
    let (mut in_markup, mut texts) = (StyleMentions::default(), TextMentions::default());
    if cuts_at_rules {
        pages.iter().for_each(|page| texts.add_markup(&page.markup, &mut in_markup));
        sources.iter().for_each(|source| texts.add(source.text()));
        texts.spelled.extend(spelled.iter().cloned());
    }
    let unused_count = |plans: &[Plan]| -> usize {
        plans.iter().map(|plan| plan.unused_rules.len() + plan.unused_variables.len()).sum()
    };
    loop {
        let sheets = targets.iter().map(|target| &*target.sheet.css).zip(&plans);
        let mut styles = in_markup.clone();
        for (css, plan) in sheets.clone().filter(|_| cuts_at_rules) {
            styles.add(&apply(&css.text, &plan.edits));
        }
        let variables = readers
            .map(|readers| Reads::new(readers, sheets.map(|(css, plan)| (css, &*plan.edits))));
        let next = plan_each(&Names { settings, styles, texts: &texts, variables });
        if unused_count(&next) <= unused_count(&plans) {
            return plans;
        }
        plans = next;
    }
}
