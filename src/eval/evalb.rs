//! Scoring by EVALB's rules, and its report.

use std::fmt::Write;

use super::align::check;
use super::brackets::{Bracket, brackets, crossing, percent};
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

fn are_equal(pairs: &[[String; 2]], a: &str, b: &str) -> bool {
    a == b || pairs.iter().any(|pair| *pair == [a, b] || *pair == [b, a])
}

/// The leaves and brackets that are left after deletion, which each tree's own tags decide.
fn kept<'a>(tree: &'a Tree, parameters: &Parameters) -> (Vec<&'a Tree>, Vec<Bracket<'a>>) {
    let is_kept = |label: &str| !parameters.deleted.iter().any(|deleted| deleted == label);
    let leaves = tree
        .nodes()
        .filter(|node| node.word.is_some() && is_kept(node.label()))
        .collect();
    let name = |phrase: &'a Tree| {
        let is_real = phrase.label != super::files::SEVERAL_ROOTS;
        phrase
            .label
            .split(['-', '='])
            .next()
            .filter(|name| is_real && is_kept(name))
    };
    (leaves, brackets(tree, |leaf| is_kept(leaf.label()), name))
}

/// The row of a sentence, or why it is an error.
fn judge(gold: &Tree, parse: &Tree, parameters: &Parameters) -> Result<Row, String> {
    let ((gold_leaves, wanted), (leaves, given)) =
        (kept(gold, parameters), kept(parse, parameters));
    if leaves.is_empty() {
        return Ok(Row {
            status: Status::Skipped,
            ..Row::default()
        });
    }
    if leaves.len() != gold_leaves.len() {
        let (given, wanted) = (leaves.len(), gold_leaves.len());
        return Err(format!(
            "after deletions the parse has {given} words and the gold tree {wanted}"
        ));
    }
    let mut row = Row {
        words: leaves.len(),
        crossing: crossing(&wanted, &given),
        ..Row::default()
    };
    for (gold, leaf) in gold_leaves.iter().zip(leaves) {
        let (wanted, given) = (
            gold.word().unwrap_or_default(),
            leaf.word().unwrap_or_default(),
        );
        if !are_equal(&parameters.equal_words, wanted, given) {
            return Err(format!(
                "the parse has {given:?} where the gold tree has {wanted:?}"
            ));
        }
        row.right_tags += usize::from(are_equal(
            &parameters.equal_labels,
            gold.label(),
            leaf.label(),
        ));
    }
    // EQ_LABEL pairs need not be transitive, so labels cannot be mapped to one name and merged.
    let mut unused = given.clone();
    for a in &wanted {
        let fits = |b: &Bracket| {
            (a.start, a.end) == (b.start, b.end)
                && (!parameters.labelled || are_equal(&parameters.equal_labels, a.label, b.label))
        };
        unused.iter().position(fits).map(|at| unused.remove(at));
    }
    row.brackets = Counts {
        matched: given.len() - unused.len(),
        gold: wanted.len(),
        given: given.len(),
    };
    Ok(row)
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
    let rates = [
        ("Bracketing Recall", total.brackets.recall()),
        ("Bracketing Precision", total.brackets.precision()),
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
    out.extend(rates.map(|(name, rate)| format!("{name:26}= {rate:6.2}\n")));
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
        let (
            Counts {
                matched,
                gold,
                given,
            },
            status,
        ) = (row.brackets, row.status as u8);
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
    // Under "Cross Bracket", EVALB's line of totals has the number of sentences without any.
    let uncrossed = valid(&all, |row| row.crossing == 0);
    let _ = write!(
        out,
        "{rule}\n{:16}{} {matched:6} {gold:5} {given:5}  {uncrossed:5}",
        "",
        rates(&total)
    );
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
        if errors > parameters.max_errors {
            let limit = parameters.max_errors;
            return Err(Error::input(format!(
                "stopped at {sentence}: more errors than MAX_ERROR, which is {limit}"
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
