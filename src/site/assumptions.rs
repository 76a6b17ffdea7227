//! Everything that the proofs take on trust, and which stylesheets' verdicts rest on each.

use rustc_hash::FxHashMap;

use super::prune::Pruning;
use super::survey::Survey;
use crate::web::html::{Cursor, Position};
use crate::web::page::{Page, Service};
use crate::web::translate::Place;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Assumed {
    pub place: Place,
    pub message: String,
}

#[derive(Debug)]
pub struct Assumptions {
    /// By place, each once.
    pub all: Vec<Assumed>,
    /// For each stylesheet, those that its pages make, as rising indexes in `all`.
    pub of_sheet: Vec<Vec<usize>>,
}

impl Assumed {
    /// What loading `page` assumes, before any of its scripts is read.
    pub fn in_loading(page: &Page) -> Vec<Self> {
        let at = |position, message| Self {
            place: Place { file: page.name.clone(), position },
            message,
        };
        let mut cursor = Cursor::new(&page.content.text, Position::START);
        let services = page.services.iter().map(|&(service, element)| {
            at(cursor.position(page.markup.elements[element].tag_range.start), about(service))
        });
        let template = page.markup.template.iter().map(|template| {
            let message = "the data that a server puts into this template is taken to bring no names or markup but the page's own";
            at(template.position, message.into())
        });
        services.chain(template).collect()
    }
}

fn about(service: &Service) -> String {
    let (name, kind) = (service.name, service.kind());
    let mut message = format!(
        "{name} is {kind} that is not read; it is taken to need none of the site's selectors"
    );
    let names: Vec<_> = service.added_names().collect();
    if !names.is_empty() {
        message += &format!(", but for those that name {}, which are kept", names.join(" or "));
    }
    message
}

impl Assumptions {
    pub fn collect(pages: &[Page], survey: &Survey, pruning: &Pruning) -> Self {
        let copy = |place: &Place, message: &str| Assumed {
            place: place.clone(),
            message: message.into(),
        };
        let in_loading: Vec<_> = pages.iter().map(Assumed::in_loading).collect();
        let unlisted = "a computed style goes to code that is not followed; it is taken to read custom properties only by name";
        let mut all: Vec<_> = (survey.assumptions.iter().map(|it| copy(&it.place, &it.message)))
            .chain(in_loading.iter().flatten().cloned())
            .chain(pruning.unfollowed_styles.iter().map(|place| copy(place, unlisted)))
            .collect();
        all.sort_unstable();
        all.dedup();

        let numbers: FxHashMap<_, _> =
            all.iter().map(|it| (&it.place, &*it.message)).zip(0..).collect();
        let on = |pages: &[usize]| {
            let of_scripts = survey.assumptions_on(pages).map(|it| (&it.place, &*it.message));
            let of_pages = pages.iter().flat_map(|&page| &in_loading[page]);
            let keys = of_scripts.chain(of_pages.map(|it| (&it.place, &*it.message)));
            let mut found: Vec<usize> = keys.map(|key| numbers[&key]).collect();
            found.sort_unstable();
            found.dedup();
            found
        };
        let of_sheet = survey.sheets.iter().map(|entry| on(&entry.pages)).collect();
        Self { all, of_sheet }
    }

    /// Those behind the verdicts of a stylesheet. A selector that is in none rests on them all.
    pub fn behind(&self, sheet: Option<usize>) -> impl ExactSizeIterator<Item = &Assumed> {
        let numbers = sheet.map(|sheet| &self.of_sheet[sheet]);
        let count = numbers.map_or(self.all.len(), Vec::len);
        (0..count).map(move |at| &self.all[numbers.map_or(at, |numbers| numbers[at])])
    }
}
