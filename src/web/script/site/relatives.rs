//! Which pages can reach each other's documents.

use rustc_hash::FxHashMap;

use crate::web::page::{Loader, Page};

/// For each page: its frames and the pages around it at any distance, and the frames beside it.
/// `opened` has further pairs of a page and one that it may open.
pub fn relatives(loader: &Loader, pages: &[Page], opened: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let by_path: FxHashMap<_, _> =
        pages.iter().enumerate().filter_map(|(at, page)| Some((page.path.as_ref()?, at))).collect();
    let by_name: FxHashMap<_, _> =
        pages.iter().enumerate().map(|(at, page)| (page.name.as_str(), at)).collect();
    let mut pairs = opened.to_vec();
    for (at, page) in pages.iter().enumerate() {
        pairs.extend(
            page.name
                .rsplit_once("#frame-")
                .and_then(|it| by_name.get(it.0))
                .map(|&outer| (outer, at)),
        );
        for element in page
            .markup
            .elements
            .iter()
            .filter(|it| matches!(&*it.tag, "iframe" | "frame" | "object" | "embed"))
        {
            let url = element
                .attribute("src")
                .or_else(|| element.attribute("data"))
                .and_then(|url| loader.resolve(url, &page.base).ok());
            let path = url.and_then(|url| url.to_file_path().ok());
            let inner = path.and_then(|path| {
                by_path.get(&path).or_else(|| by_path.get(&path.join("index.html")))
            });
            pairs.extend(inner.map(|&inner| (at, inner)));
        }
    }
    let mut steps = [vec![Vec::new(); pages.len()], vec![Vec::new(); pages.len()]];
    for (outer, inner) in pairs {
        steps[0][outer].push(inner);
        steps[1][inner].push(outer);
    }
    let relatives_of = |page: usize| {
        let [below, above] = steps.each_ref().map(|steps| reached(steps, page));
        let beside = above.iter().flat_map(|&outer| &steps[0][outer]);
        let mut all: Vec<usize> =
            below.iter().chain(&above).chain(beside).copied().filter(|&it| it != page).collect();
        all.sort_unstable();
        all.dedup();
        all
    };
    (0..pages.len()).map(relatives_of).collect()
}

fn reached(steps: &[Vec<usize>], from: usize) -> Vec<usize> {
    let mut found: indexmap::IndexSet<usize> = steps[from].iter().copied().collect();
    let mut next = 0;
    while let Some(&page) = found.get_index(next) {
        found.extend(&steps[page]);
        next += 1;
    }
    found.into_iter().collect()
}
