//! Pruning all the stylesheets of a site together.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::apply;
use super::mentions::{StyleMentions, TextMentions, is_unnamed};
use super::outcome::Pruning;
use super::plan::{Plan, plan};
use super::rewrite::Rewriter;
use crate::web::css::{Rule, RuleKind};
use crate::web::page::{Loader, Page, Sheet, Source};

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// The files will replace their originals, so inline stylesheets are pruned too.
    pub in_place: bool,
    pub keyframes: bool,
    pub font_face: bool,
}

/// A stylesheet of the site.
#[derive(Clone, Debug)]
pub struct Target {
    pub sheet: Arc<Sheet>,
    /// For each of its selectors, whether no page can match it.
    pub dead: Vec<bool>,
}

/// Prunes `targets`, which hold each stylesheet of `pages` once. `other_texts` are the scripts and
/// fragments that the pages reach beyond their own `<script>` elements: these may name an animation
/// or a font, or hold a hash. `spelled` are further names of those that scripts can build.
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

    let plans = plan_all(pages, targets, &texts, spelled, settings);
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
    Pruning { plans, files, warnings }
}

/// Removing an animation can leave a font unused, so this repeats until nothing more goes.
fn plan_all(
    pages: &[Page],
    targets: &[Target],
    sources: &[&Source],
    spelled: &[String],
    settings: Settings,
) -> Vec<Plan> {
    let plan_each = |is_unused: &dyn Fn(&Sheet, &Rule) -> bool| -> Vec<Plan> {
        let plan = |Target { sheet, dead }: &Target| {
            plan(&sheet.css, dead, &|rule| is_unused(sheet, rule))
        };
        targets.iter().map(plan).collect()
    };
    let mut plans = plan_each(&|_, _| false);
    let Settings { keyframes, font_face, .. } = settings;
    if !keyframes && !font_face {
        return plans;
    }
    let (mut in_markup, mut texts) = (StyleMentions::default(), TextMentions::default());
    pages.iter().for_each(|page| texts.add_markup(&page.markup, &mut in_markup));
    sources.iter().for_each(|source| texts.add(source.text()));
    spelled.iter().for_each(|name| texts.add(name));
    let unused_count =
        |plans: &[Plan]| plans.iter().map(|plan| plan.unused_rules.len()).sum::<usize>();
    loop {
        let mut styles = in_markup.clone();
        for (target, plan) in targets.iter().zip(&plans) {
            styles.add(&apply(&target.sheet.css.text, &plan.edits));
        }
        let next = plan_each(&|sheet, rule| {
            (if rule.kind == RuleKind::Keyframes { keyframes } else { font_face })
                && is_unnamed(&sheet.css, rule, &styles, &texts)
        });
        if unused_count(&next) <= unused_count(&plans) {
            return plans;
        }
        plans = next;
    }
}
