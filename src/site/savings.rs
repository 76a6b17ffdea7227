//! What pruning saves on each stylesheet.

use std::io::Write;
use std::iter::Sum;

use flate2::Compression;
use flate2::write::GzEncoder;
use rayon::prelude::*;
use serde::Serialize;

use super::prune::Plan;
use super::survey::SheetVerdicts;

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

pub fn measure(sheets: &[SheetVerdicts], plans: &[Plan]) -> Vec<Savings> {
    let measure = |(SheetVerdicts { sheet, .. }, plan): (&SheetVerdicts, &Plan)| {
        let before = sheet.source.content.bytes();
        let after = plan.bytes(sheet).filter(|after| after != before);
        let after = after.as_deref();
        let (old, new) = rayon::join(|| gzipped_size(before), || after.map(gzipped_size));
        Savings {
            plain: Change { before: before.len(), after: after.unwrap_or(before).len() },
            gzipped: Change { before: old, after: new.unwrap_or(old) },
        }
    };
    sheets.par_iter().zip(plans).map(measure).collect()
}

fn gzipped_size(bytes: &[u8]) -> usize {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(6));
    encoder
        .write_all(bytes)
        .and_then(|()| encoder.finish())
        .map_or(bytes.len(), |zipped| zipped.len())
}
