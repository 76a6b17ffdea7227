//! Draws time against size as SVG, with a panel for each family and both scales logarithmic.

use super::Row;
use super::measure::{Cost, LIMIT_SECONDS, SOLVERS};

const COLUMNS: usize = 3;
const PANEL: (f64, f64) = (290.0, 230.0);
/// The part of a panel inside its axes: left, top, width and height.
const FRAME: (f64, f64, f64, f64) = (56.0, 30.0, 216.0, 165.0);
const KEY_HEIGHT: f64 = 36.0;
const TIMES: [(f64, &str); 5] =
    [(0.001, "1 ms"), (0.01, "10 ms"), (0.1, "100 ms"), (1.0, "1 s"), (10.0, "10 s")];

/// By solver, a colour that suits colour-blind eyes, and a pattern of dashes.
const PENS: [(&str, &str); SOLVERS.len()] =
    [("#0072b2", "none"), ("#e69f00", "6 3"), ("#d55e00", "2 2"), ("#009e73", "8 2 2 2")];

pub fn svg(families: &[(&str, Vec<Row>)]) -> String {
    let width = PANEL.0 * COLUMNS as f64;
    let height = KEY_HEIGHT + PANEL.1 * families.len().div_ceil(COLUMNS) as f64;
    let mut parts = vec![
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' \
             font-family='sans-serif' font-size='11'>"
        ),
        "<title>Processor time against the size of the model</title>".into(),
        format!("<rect width='{width}' height='{height}' fill='white'/>"),
    ];
    let mut left = FRAME.0;
    for (solver, pen) in SOLVERS.iter().zip(PENS) {
        parts.push(line(&[(left, 18.0), (left + 28.0, 18.0)], pen));
        parts.push(text((left + 34.0, 22.0), "start", solver.name));
        left += 70.0 + 6.0 * solver.name.len() as f64;
    }
    parts.push(text((left, 22.0), "start", &format!("○ stopped at {LIMIT_SECONDS} s")));
    for (index, (family, rows)) in families.iter().enumerate() {
        let (column, row) = ((index % COLUMNS) as f64, (index / COLUMNS) as f64);
        let (x, y) = (PANEL.0 * column, KEY_HEIGHT + PANEL.1 * row);
        parts.push(format!("<g transform='translate({x} {y})'>"));
        parts.extend(panel(family, rows));
        parts.push("</g>".into());
    }
    parts.join("\n") + "\n</svg>\n"
}

fn panel(family: &str, rows: &[Row]) -> Vec<String> {
    let (left, top, width, height) = FRAME;
    let share = |value: f64, least: f64, most: f64| (value.max(least) / least).log(most / least);
    let (smallest, largest) = (rows[0].size as f64, rows[rows.len() - 1].size as f64);
    let x = |size: usize| left + width * share(size as f64, smallest, largest);
    let y = |seconds| top + height * (1.0 - share(seconds, TIMES[0].0, TIMES[TIMES.len() - 1].0));

    let title = format!("<tspan font-weight='bold'>{family}</tspan> N");
    let mut parts = vec![text((left + width / 2.0, top - 12.0), "middle", &title)];
    for (seconds, name) in TIMES {
        parts.push(line(&[(left, y(seconds)), (left + width, y(seconds))], ("#e5e7eb", "none")));
        parts.push(text((left - 8.0, y(seconds) + 4.0), "end", name));
    }
    let below = top + height + 16.0;
    parts
        .extend(rows.iter().map(|row| text((x(row.size), below), "middle", &row.size.to_string())));
    for (solver, pen @ (colour, _)) in PENS.into_iter().enumerate() {
        let marks = rows.iter().filter_map(|row| match row.costs[solver] {
            Cost::Seconds(seconds) => Some(((x(row.size), y(seconds)), colour)),
            Cost::Stopped => Some(((x(row.size), y(LIMIT_SECONDS)), "white")),
            Cost::NoAnswer | Cost::NotRun => None,
        });
        parts.push(line(&marks.clone().map(|(point, _)| point).collect::<Vec<_>>(), pen));
        parts.extend(marks.map(|((x, y), fill)| {
            format!("<circle cx='{x:.1}' cy='{y:.1}' r='3' fill='{fill}' stroke='{colour}'/>")
        }));
    }
    parts
}

fn line(points: &[(f64, f64)], (colour, dashes): (&str, &str)) -> String {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(
        "<polyline points='{}' fill='none' stroke='{colour}' stroke-width='1.5' \
         stroke-dasharray='{dashes}'/>",
        points.join(" ")
    )
}

fn text((x, y): (f64, f64), anchor: &str, words: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{words}</text>")
}
