//! A comparison as one web page.

use std::fmt::Write;

use super::align::has_words;
use super::compare::Example;
use super::report::{Table, groups};
use super::{Comparison, Gold, plot};
use crate::Tree;
use crate::render::{SvgOptions, escape_html, page, svg};

/// Rarer labels would only add noise to the plot. The table has them all.
const PLOTTED_LABELS: usize = 12;

fn table(table: &Table) -> String {
    let mut out = String::from("<div class=\"scroll\"><table>\n");
    for (at, row) in table.0.iter().enumerate() {
        let tag = if at == 0 { "th" } else { "td" };
        let cells: Vec<_> = row
            .iter()
            .map(|cell| format!("<{tag}>{}</{tag}>", escape_html(cell)))
            .collect();
        let _ = writeln!(out, "<tr>{}</tr>", cells.concat());
    }
    out + "</table></div>\n"
}

fn figure(caption: &str, tree: &Tree, wrong: &[usize]) -> String {
    let options = SvgOptions {
        wrong,
        ..SvgOptions::default()
    };
    let picture = if has_words(tree) {
        svg(tree, options)
    } else {
        "<p class=\"warning\">No parse.</p>".to_owned()
    };
    format!(
        "<figure><figcaption>{caption}</figcaption><div class=\"scroll\">{picture}</div></figure>\n"
    )
}

impl Comparison<'_> {
    fn example(&self, example: &Example, is_open: bool) -> String {
        let (at, pair) = (example.sentence - 1, example.pair);
        let mut out = format!(
            "<details{}><summary><span class=\"faint\">Sentence {}: F1 {:.1} for A, {:.1} for B.</span> \
             <bdi>{}</bdi></summary>\n<div class=\"row\">\n",
            if is_open { " open" } else { "" },
            example.sentence,
            pair.a.f1(),
            pair.b.f1(),
            escape_html(&example.text)
        );
        let gold = Gold::new(&self.gold[at]);
        for (name, side) in [("A", &self.a), ("B", &self.b)] {
            let mut tree = side.trees[at].clone();
            self.rules.mark_heads(&mut tree);
            let [missed, wrong] = gold.unmatched(&tree);
            let caption = format!(
                "<strong>{name}</strong>: {} wrong, {} missing",
                wrong.len(),
                missed.len()
            );
            out += &figure(
                &caption,
                &tree,
                &wrong.iter().map(|bracket| bracket.node).collect::<Vec<_>>(),
            );
        }
        out + &figure(
            "<strong>Gold</strong>",
            &self.rules.bare(&self.gold[at]),
            &[],
        ) + "</div></details>\n"
    }

    /// A page that needs no other file, with plots, and trees whose wrong brackets are marked.
    pub fn html(&self) -> String {
        let title = format!("A: {} against B: {}", self.a.title(), self.b.title());
        let mut out = format!(
            "<h1>{}</h1>\n<p>{}</p>\n",
            escape_html(&title),
            self.verdict().join("<br>\n")
        );
        out += &table(&self.overview());
        for (heading, column, all) in [
            ("sentence length", "Words", &self.lengths),
            ("label", "Label", &self.labels),
        ] {
            let (plot, table) = (
                plot::dots(&all[..all.len().min(PLOTTED_LABELS)]),
                table(&groups(column, all)),
            );
            let _ = writeln!(
                out,
                "<h2>By {heading}</h2>\n<div class=\"row\"><div class=\"scroll\">{plot}</div>{table}</div>"
            );
        }
        if !self.most_different.is_empty() {
            out += "<h2>Where they differ most</h2>\n<p>Phrases in red boxes are not in the gold tree.</p>\n";
        }
        out.extend(
            self.most_different
                .iter()
                .enumerate()
                .map(|(at, example)| self.example(example, at == 0)),
        );
        page(&title, &out)
    }
}
