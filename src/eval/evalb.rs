//! Scoring by the rules of the EVALB of 2008, and its report.

use std::fmt::Write;

use super::align::check;
use super::brackets::{Bracket, crossing, percent};
use super::deletion::kept;
use super::{Counts, Parameters, Parses};
use crate::{Error, Result, Tree};

const HEADER: &str = "  Sent.                        Matched  Bracket   Cross        Correct Tag
 ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy";

/// The numbers are those of the report's `Stat.` column.
#[derive(Clone, Copy, Default, PartialEq)]
enum Status {
    #[default]
    Valid = 0,
    Error = 1,
    Skipped = 2,
}

/// A line of the report.
#[derive(Default)]
struct Row {
    length: usize,
    status: Status,
    brackets: Counts,
    crossing: usize,
    words: usize,
    right_tags: usize,
}

/// The row of a sentence, or why it is an error.
fn judge(gold: &Tree, parse: &Tree, parameters: &Parameters) -> Result<Row, String> {
    let [gold, parse] = kept(gold, parse, parameters);
    if parse.leaves.is_empty() {
        return Ok(Row {
            status: Status::Skipped,
            ..Row::default()
        });
    }
    if parse.leaves.len() != gold.leaves.len() {
        let (given, wanted) = (parse.leaves.len(), gold.leaves.len());
        return Err(format!(
            "after deletions the parse has {given} words and the gold tree {wanted}"
        ));
    }
    let mut right_tags = 0;
    for (gold_leaf, leaf) in gold.leaves.iter().zip(&parse.leaves) {
        let wanted = gold_leaf.word().unwrap_or_default();
        let given = leaf.word().unwrap_or_default();
        if !parameters.are_same_word(wanted, given) {
            return Err(format!(
                "the parse has {given:?} where the gold tree has {wanted:?}"
            ));
        }
        right_tags += usize::from(parameters.are_same_label(gold_leaf.label(), leaf.label()));
    }
    // EQ_LABEL pairs need not be transitive, so labels cannot be mapped to one name and merged.
    let mut unused = parse.brackets.clone();
    for a in &gold.brackets {
        let fits = |b: &Bracket| {
            (a.start, a.end) == (b.start, b.end)
                && (!parameters.labelled || parameters.are_same_label(a.label, b.label))
        };
        if let Some(at) = unused.iter().position(fits) {
            unused.remove(at);
        }
    }
    Ok(Row {
        brackets: Counts {
            matched: parse.brackets.len() - unused.len(),
            gold: gold.brackets.len(),
            given: parse.brackets.len(),
        },
        crossing: crossing(&gold.brackets, &parse.brackets),
        words: parse.leaves.len(),
        right_tags,
        ..Row::default()
    })
}

fn total(rows: &[&Row]) -> Row {
    rows.iter().fold(Row::default(), |mut total, row| {
        total.brackets += row.brackets;
        total.crossing += row.crossing;
        total.words += row.words;
        total.right_tags += row.right_tags;
        total
    })
}

fn valid(rows: &[&Row], test: fn(&Row) -> bool) -> usize {
    rows.iter()
        .filter(|row| row.status == Status::Valid && test(row))
        .count()
}

fn summary(out: &mut String, title: &str, rows: &[&Row]) {
    let (total, all_valid) = (total(rows), valid(rows, |_| true));
    let with = |status| rows.iter().filter(|row| row.status == status).count();
    let counts = [
        ("", rows.len()),
        ("Error ", with(Status::Error)),
        ("Skip  ", with(Status::Skipped)),
        ("Valid ", all_valid),
    ];
    let (recall, precision) = (total.brackets.recall(), total.brackets.precision());
    let rates = [
        ("Bracketing Recall", recall),
        ("Bracketing Precision", precision),
        // From the two rates and not from the counts, so that it is rounded as in EVALB.
        (
            "Bracketing FMeasure",
            2.0 * precision * recall / (precision + recall),
        ),
        (
            "Complete match",
            percent(valid(rows, |row| row.brackets.errors() == 0), all_valid),
        ),
        (
            "Average crossing",
            total.crossing as f64 / all_valid.max(1) as f64,
        ),
        (
            "No crossing",
            percent(valid(rows, |row| row.crossing == 0), all_valid),
        ),
        (
            "2 or less crossing",
            percent(valid(rows, |row| row.crossing <= 2), all_valid),
        ),
        ("Tagging accuracy", percent(total.right_tags, total.words)),
    ];
    let _ = writeln!(out, "\n-- {title} --");
    out.extend(
        counts.map(|(kind, count)| {
            format!("{:26}= {count:6}\n", format!("Number of {kind}sentence"))
        }),
    );
    for (name, rate) in rates {
        let rate = format!("{rate:.2}").replace("NaN", "-nan");
        let _ = writeln!(out, "{name:26}= {rate:>6}");
    }
}

fn report(rows: &[Row], cutoff: usize) -> String {
    let rule = "=".repeat(76);
    let mut out = format!("{HEADER}\n{rule}\n");
    let rates = |row: &Row| {
        format!(
            "{:6.2} {:6.2}",
            row.brackets.recall(),
            row.brackets.precision()
        )
    };
    let tags = |row: &Row| {
        format!(
            "{:5} {:5}   {:6.2}",
            row.words,
            row.right_tags,
            percent(row.right_tags, row.words)
        )
    };
    for (id, row) in (1..).zip(rows) {
        let Counts {
            matched,
            gold,
            given,
        } = row.brackets;
        let status = row.status as u8;
        let _ = write!(
            out,
            "{id:4}  {:3}    {status}  {}   {matched:3}    {gold:3}  {given:3}",
            row.length,
            rates(row)
        );
        let _ = writeln!(out, "    {:3}  {}", row.crossing, tags(row));
    }
    let all: Vec<&Row> = rows.iter().collect();
    let total = total(&all);
    let Counts {
        matched,
        gold,
        given,
    } = total.brackets;
    let _ = writeln!(out, "{rule}");
    if gold > 0 && given > 0 {
        let (rates, crossing) = (rates(&total), total.crossing);
        let _ = write!(
            out,
            "{:16}{rates} {matched:6} {gold:5} {given:5}  {crossing:5}",
            ""
        );
    }
    let _ = writeln!(out, "  {}\n=== Summary ===", tags(&total));
    summary(&mut out, "All", &all);
    let short: Vec<&Row> = rows.iter().filter(|row| row.length <= cutoff).collect();
    summary(&mut out, &format!("len<={cutoff}"), &short);
    out
}

/// EVALB's report on trees as they were written. Each sentence that it leaves out of the figures is
/// named to `warn`.
pub fn evalb(
    gold: &[Tree],
    parses: &Parses,
    parameters: &Parameters,
    warn: &mut dyn FnMut(&str),
) -> Result<String> {
    if gold.len() != parses.entries.len() {
        check(gold, &parses.trees(), |at| parses.place(at))?;
    }
    let (mut rows, mut errors) = (Vec::new(), 0);
    for (at, (gold, entry)) in gold.iter().zip(&parses.entries).enumerate() {
        let sentence = format!("sentence {}{}", at + 1, parses.place(at));
        let tree = entry.tree.as_ref().map_err(String::clone);
        let mut row = tree
            .and_then(|parse| judge(gold, parse, parameters))
            .unwrap_or_else(|cause| {
                warn(&format!("{sentence} is left out: {cause}"));
                errors += 1;
                Row {
                    status: Status::Error,
                    ..Row::default()
                }
            });
        if row.status == Status::Skipped {
            warn(&format!(
                "{sentence} is left out: the parse has no words to score"
            ));
        }
        // EVALB lets one error more than MAX_ERROR pass.
        if errors > parameters.max_errors.saturating_add(1) {
            let limit = parameters.max_errors;
            return Err(Error::input(format!(
                "stopped at {sentence}: {errors} sentences have errors, and MAX_ERROR is {limit}"
            )));
        }
        let counts = |node: &&Tree| {
            node.word.is_some() && !parameters.deleted_for_length.contains(&node.label)
        };
        row.length = gold.nodes().filter(counts).count();
        rows.push(row);
    }
    Ok(report(&rows, parameters.cutoff))
}
