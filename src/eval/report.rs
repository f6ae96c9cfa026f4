//! Scores and comparisons as tables, for a terminal or a page.

use std::cmp::Reverse;
use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::compare::{Group, Side};
use super::{Comparison, Counts, Figures, Score};
use crate::render::visible;

/// Rows of cells. The first row and the first column are headings.
pub(super) struct Table(pub Vec<Vec<String>>);

impl Table {
    fn new(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> Self {
        Table(
            [headings.iter().map(|heading| heading.to_string()).collect()]
                .into_iter()
                .chain(rows)
                .collect(),
        )
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let widest = |column: usize| {
            self.0
                .iter()
                .map(|row: &Vec<String>| visible(&row[column]).width())
                .max()
        };
        let widths: Vec<usize> = (0..self.0[0].len()).filter_map(widest).collect();
        for row in &self.0 {
            for (column, (cell, width)) in row
                .iter()
                .map(|cell| visible(cell))
                .zip(&widths)
                .enumerate()
            {
                let padding = " ".repeat(width - cell.width());
                if column == 0 {
                    write!(f, "{cell}{padding}")
                } else {
                    write!(f, "   {padding}{cell}")
                }?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

/// A rate, or a dash if there was nothing to take it of.
fn rate(value: f64, whole: usize) -> String {
    if whole == 0 {
        "-".to_owned()
    } else {
        format!("{value:.2}")
    }
}

fn f1(counts: &Counts) -> String {
    rate(counts.f1(), counts.gold + counts.given)
}

type Row = (&'static str, fn(&Figures) -> String);

const ROWS: [Row; 10] = [
    ("Sentences", |it| it.sentences.to_string()),
    ("Failed parses", |it| it.failed.to_string()),
    ("Labelled precision", |it| {
        rate(it.brackets.precision(), it.brackets.given)
    }),
    ("Labelled recall", |it| {
        rate(it.brackets.recall(), it.brackets.gold)
    }),
    ("F1", |it| f1(&it.brackets)),
    ("Exact match", |it| rate(it.exact_match, it.sentences)),
    ("Average crossing", |it| {
        rate(it.average_crossing, it.sentences - it.failed)
    }),
    ("No crossing", |it| rate(it.no_crossing, it.sentences)),
    ("2 or fewer crossing", |it| {
        rate(it.two_or_fewer_crossing, it.sentences)
    }),
    ("Tagging accuracy", |it| rate(it.tagging_accuracy, it.words)),
];

const TRACE_ROWS: [Row; 3] = [
    ("Gold traces", |it| it.traces.gold.to_string()),
    ("Trace precision", |it| {
        rate(it.traces.precision(), it.traces.given)
    }),
    ("Trace recall", |it| {
        rate(it.traces.recall(), it.traces.gold)
    }),
];

const FULL_ROWS: [Row; 3] = [
    ("Function tags F1", |it| f1(&it.full.function_tags)),
    ("Empty elements F1", |it| f1(&it.full.empty)),
    ("Antecedents F1", |it| f1(&it.full.antecedents)),
];

fn figures(headings: &[&str], columns: &[&Figures]) -> Table {
    let has_traces = columns
        .iter()
        .any(|it| it.traces.gold + it.traces.given > 0);
    let rows = ROWS.iter().chain(TRACE_ROWS.iter().filter(|_| has_traces));
    let is_full = columns
        .iter()
        .any(|it| it.full.function_tags.given + it.full.empty.given > 0);
    let rows = rows.chain(FULL_ROWS.iter().filter(|_| is_full));
    let row = |(name, cell): &Row| {
        [name.to_string()]
            .into_iter()
            .chain(columns.iter().map(|it| cell(it)))
            .collect()
    };
    Table::new(headings, rows.map(row))
}

impl fmt::Display for Score {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut labels: Vec<_> = self.labels.iter().collect();
        labels.sort_by_key(|(_, counts)| Reverse(counts.gold));
        let rows = labels.into_iter().map(|(label, it)| {
            let (precision, recall) = (rate(it.precision(), it.given), rate(it.recall(), it.gold));
            vec![
                label.clone(),
                it.gold.to_string(),
                it.given.to_string(),
                precision,
                recall,
                f1(it),
            ]
        });
        writeln!(
            f,
            "{}",
            figures(
                &["", "All", "Up to 40 words"],
                &[&self.all, &self.up_to_40_words]
            )
        )?;
        Table::new(
            &["Label", "Gold", "Parsed", "Precision", "Recall", "F1"],
            rows,
        )
        .fmt(f)
    }
}

pub(super) fn groups(heading: &str, groups: &[Group]) -> Table {
    let rows = groups.iter().map(|Group { name, pair }| {
        vec![
            name.clone(),
            pair.a.gold.to_string(),
            f1(&pair.a),
            f1(&pair.b),
            format!("{:+.2}", pair.difference),
        ]
    });
    Table::new(
        &[heading, "Gold brackets", "F1 of A", "F1 of B", "B - A"],
        rows,
    )
}

impl Comparison<'_> {
    pub(super) fn overview(&self) -> Table {
        let (a, b) = (&self.a.score, &self.b.score);
        let columns = [&a.all, &b.all, &a.up_to_40_words, &b.up_to_40_words];
        let mut table = figures(
            &["", "A", "B", "A, up to 40 words", "B, up to 40 words"],
            &columns,
        );
        if self
            .a
            .sentences_per_second
            .or(self.b.sentences_per_second)
            .is_some()
        {
            let speed = |side: &Side| {
                side.sentences_per_second
                    .map_or("-".into(), |it| format!("{it:.1}"))
            };
            table.0.push(vec![
                "Sentences/s a thread".into(),
                speed(&self.a),
                speed(&self.b),
                "-".into(),
                "-".into(),
            ]);
        }
        table
    }

    /// What the comparison comes to, a sentence a line.
    pub(super) fn verdict(&self) -> [String; 3] {
        let (p, [low, high]) = (self.significance.p_value, self.significance.interval);
        let outcome = match (p < 0.05, self.difference > 0.0) {
            (false, _) => "The difference is not significant",
            (true, false) => "A is significantly better",
            (true, true) => "B is significantly better",
        };
        let (a, b, shuffles) = (self.a_better, self.b_better, self.significance.shuffles);
        [
            format!(
                "F1 of B less F1 of A: {:+.2} (95% interval {low:+.2} to {high:+.2}).",
                self.difference
            ),
            format!(
                "{outcome} at the 5% level: p = {p:.4} in a paired test of {shuffles} shuffles."
            ),
            format!(
                "Sentences with fewer errors: {a} for A, {b} for B, {} tied.",
                self.gold.len() - a - b
            ),
        ]
    }
}

impl fmt::Display for Comparison<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "A: {}\nB: {}\n",
            visible(&self.a.title()),
            visible(&self.b.title())
        )?;
        writeln!(f, "{}\n{}\n", self.overview(), self.verdict().join("\n"))?;
        write!(
            f,
            "{}\n{}",
            groups("Words", &self.lengths),
            groups("Label", &self.labels)
        )?;
        if !self.most_different.is_empty() {
            writeln!(
                f,
                "\nWhere they differ most, by wrong and missing brackets:"
            )?;
        }
        self.most_different.iter().try_for_each(|it| {
            let (a, b) = (it.pair.a.errors(), it.pair.b.errors());
            writeln!(
                f,
                "Sentence {} (A {a}, B {b}): {}",
                it.sentence,
                visible(&it.text)
            )
        })
    }
}
