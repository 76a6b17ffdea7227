//! The report as one self-contained page. Its script draws it from embedded JSON, and makes only
//! text nodes of what comes from the site.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Serialize;
use sha2::{Digest, Sha256};

use super::json::{Report, line_of};
use crate::site::Outcome;

const BODY: &str = include_str!("body.html");
const STYLE: &str = include_str!("report.css");
const SCRIPT: &str = include_str!("report.js");

#[derive(Serialize)]
struct Data<'a> {
    report: Report<'a>,
    /// The text of each stylesheet.
    sources: Vec<Vec<Piece<'a>>>,
}

/// Some text, whether pruning cuts it, and the selector that it is part of.
#[derive(Serialize)]
struct Piece<'a>(&'a str, bool, Option<usize>);

pub fn render(outcome: &Outcome, warnings: &[String]) -> String {
    let sources = (0..outcome.survey.sheets.len()).map(|sheet| pieces(outcome, sheet)).collect();
    let data = line_of(&Data { report: Report::new(outcome, warnings), sources });
    // With no `<`, nothing in the data can end its element.
    let data = data.replace('<', r"\u003c");
    // Browsers hash the text after they have normalised its line ends.
    let [style, script] = [STYLE, SCRIPT].map(|text| text.replace("\r\n", "\n"));
    let policy = format!(
        "default-src 'none'; img-src data:; style-src 'sha256-{}'; script-src 'sha256-{}'",
        STANDARD.encode(Sha256::digest(&style)),
        STANDARD.encode(Sha256::digest(&script)),
    );
    format!(
        r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>Redundant CSS – trscheck</title>
<link rel="icon" href="data:,">
<style>{style}</style>
{BODY}<script type="application/json" id="data">{data}</script>
<script type="module">{script}</script>
</html>
"#
    )
}

/// The stylesheet, split wherever a selector or a cut starts or ends.
fn pieces<'a>(outcome: &'a Outcome, sheet: usize) -> Vec<Piece<'a>> {
    let css = &outcome.survey.sheets[sheet].sheet.css;
    let cuts: Vec<_> = outcome.pruning.plans[sheet].edits.iter().map(|edit| &edit.range).collect();
    let selectors: Vec<_> = css.selectors.iter().map(|entry| &entry.range).collect();
    let ends = cuts.iter().chain(&selectors).flat_map(|range| [range.start, range.end]);
    let mut ends: Vec<usize> = ends.chain([0, css.text.len()]).collect();
    ends.sort_unstable();
    ends.dedup();
    let holder = |ranges: &[&std::ops::Range<usize>], offset: usize| {
        let index = ranges.partition_point(|range| range.end <= offset);
        ranges.get(index).is_some_and(|range| range.contains(&offset)).then_some(index)
    };
    let piece = |pair: &[usize]| {
        Piece(
            &css.text[pair[0]..pair[1]],
            holder(&cuts, pair[0]).is_some(),
            holder(&selectors, pair[0]),
        )
    };
    ends.windows(2).map(piece).collect()
}
