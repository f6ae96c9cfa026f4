//! The plot of a comparison: a row for each group, with a mark at each side's F1.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::compare::Group;
use crate::render::escape_html;

const ROW: f64 = 24.0;
const TOP: f64 = 34.0;
const AXIS: f64 = 380.0;

/// The sides differ in shape as well as in colour, for print and for colour-blind readers.
fn mark(out: &mut String, side: usize, x: f64, y: f64) {
    let _ = match side {
        0 => write!(
            out,
            r##"<circle cx="{x:.1}" cy="{y}" r="6" fill="#fff" stroke="#c25e00" stroke-width="2"/>"##
        ),
        _ => write!(
            out,
            r##"<path d="M{:.1} {y}l5 5l5-5l-5-5z" fill="#0b62b0"/>"##,
            x - 5.0
        ),
    };
}

pub(super) fn dots(groups: &[Group]) -> String {
    let scores = |group: &Group| [group.pair.a.f1(), group.pair.b.f1()];
    let lowest = (groups.iter().flat_map(scores).fold(90.0, f64::min) / 10.0) as usize * 10;
    let left = 20.0
        + 10.0
            * groups
                .iter()
                .map(|group| group.name.width())
                .max()
                .unwrap_or(0) as f64;
    let x = |f1: f64| left + AXIS * (f1 - lowest as f64) / (100 - lowest) as f64;
    let bottom = TOP + ROW * groups.len() as f64;
    let mut out = format!(
        r##"<svg class="plot" width="{}" height="{}" font-size="12" fill="#1f2933" text-anchor="middle">"##,
        left + AXIS + 20.0,
        bottom + 40.0
    );
    for (side, name) in ["A", "B"].iter().enumerate() {
        let at = left + 6.0 + 50.0 * side as f64;
        mark(&mut out, side, at, 14.0);
        let _ = write!(out, r#"<text x="{}" y="18">{name}</text>"#, at + 16.0);
    }
    for tick in (lowest..=100).step_by(if lowest < 70 { 10 } else { 5 }) {
        let (x, y) = (x(tick as f64), bottom + 15.0);
        let _ = write!(
            out,
            r##"<path d="M{x:.1} {TOP}V{bottom}" stroke="#dde2e7"/><text x="{x:.1}" y="{y}">{tick}</text>"##
        );
    }
    let _ = write!(
        out,
        r#"<text x="{}" y="{}">F1</text>"#,
        left + AXIS / 2.0,
        bottom + 34.0
    );
    for (row, group) in groups.iter().enumerate() {
        let (y, [a, b]) = (TOP + ROW * (row as f64 + 0.5), scores(group).map(x));
        let name = escape_html(&group.name);
        let _ = write!(
            out,
            r#"<text x="{}" y="{}" text-anchor="end">{name}</text>"#,
            left - 12.0,
            y + 4.0
        );
        let _ = write!(out, r##"<path d="M{a:.1} {y}H{b:.1}" stroke="#66727f"/>"##);
        mark(&mut out, 0, a, y);
        mark(&mut out, 1, b, y);
    }
    out + "</svg>\n"
}
