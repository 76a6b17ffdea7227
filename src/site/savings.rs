//! What pruning saves on each stylesheet.

use std::io::Write;
use std::iter::Sum;

use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::prune::Plan;
use super::survey::SheetVerdicts;
use crate::web::page::{Page, SheetId};

/// Sizes in bytes.
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Change {
    pub before: usize,
    pub after: usize,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Savings {
    pub plain: Change,
    /// At level 6, which most servers use.
    pub gzipped: Change,
}

impl Change {
    /// A small cut can make the gzipped file a little larger, which counts as nothing saved.
    pub fn saved(self) -> usize {
        self.before.saturating_sub(self.after)
    }

    fn plus(self, other: Self) -> Self {
        Self { before: self.before + other.before, after: self.after + other.after }
    }
}

impl Sum for Savings {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            plain: sum.plain.plus(part.plain),
            gzipped: sum.gzipped.plus(part.gzipped),
        })
    }
}

/// The gzipped sizes of the stylesheets that pages link, which need not wait for the verdicts.
pub struct Originals<'a>(FxHashMap<&'a SheetId, usize>);

impl<'a> Originals<'a> {
    pub fn measure(pages: &'a [Page]) -> Self {
        let sheets = pages.iter().flat_map(|page| &page.sheets).map(|used| &used.sheet);
        let sheets: FxHashMap<_, _> =
            sheets.map(|sheet| (&sheet.id, &sheet.source.content)).collect();
        Self(
            sheets
                .into_par_iter()
                .map(|(id, content)| (id, gzipped_size(content.bytes())))
                .collect(),
        )
    }

    pub fn savings(&self, sheets: &[SheetVerdicts], plans: &[Plan]) -> Vec<Savings> {
        let measure = |(SheetVerdicts { sheet, .. }, plan): (&SheetVerdicts, &Plan)| {
            let before = sheet.source.content.bytes();
            let after = plan.bytes(sheet).filter(|after| after != before);
            let after = after.as_deref();
            let gzipped = self.0.get(&sheet.id).copied().unwrap_or_else(|| gzipped_size(before));
            Savings {
                plain: Change { before: before.len(), after: after.unwrap_or(before).len() },
                gzipped: Change { before: gzipped, after: after.map_or(gzipped, gzipped_size) },
            }
        };
        sheets.par_iter().zip(plans).map(measure).collect()
    }
}

fn gzipped_size(bytes: &[u8]) -> usize {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(6));
    encoder
        .write_all(bytes)
        .and_then(|()| encoder.finish())
        .map_or(bytes.len(), |zipped| zipped.len())
}
