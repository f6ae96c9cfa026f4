//! Times searching trees against reading them.
//!
//!     COLLINS_DATA=path/to/data cargo bench --bench search
//!
//! It uses `masc/train.mrg`, or the treebank that is named after `--`. Trees are searched a few at a
//! time, as they are in the command. Each batch counts with its least time in several rounds, so
//! that other work on the machine hardly shows.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use collins::internal::treebank::{ReadOptions, Trees};
use collins::{HeadRules, Pattern, Result, Tree};

const ROUNDS: usize = 5;
const TREES_AT_ONCE: usize = 16;
const PATTERNS: [&str; 10] = [
    "@NP|PP",
    "__",
    "/^(?i)an?$/",
    "@NP !<< @NP",
    "@S < (@NP $++ (VP <+(VP) VBG))",
    "VP < (/^VB/ < /^(?i)(is|are|was|were|be|been|being)$/) < (VP <# VBN)",
    "__ .. (RB . JJR)",
    "@VP <# __=verb < (@NP <<# /^NN/=object)",
    "__ < (__=first $+ (CC $+ ~first))",
    r"/-(\d+)$/#1%index : (/^\*T\*-(\d+)$/#1%index > -NONE-)",
];

/// The times are for each batch.
#[derive(Default)]
struct Round {
    reading: Vec<Duration>,
    searching: Vec<Duration>,
    matches: usize,
}

fn keep_least(best: &mut [Duration], next: &[Duration]) {
    for (best, next) in best.iter_mut().zip(next) {
        *best = *next.min(best);
    }
}

/// Marking heads counts as searching, where the pattern needs them.
fn round(path: &std::path::Path, pattern: &Pattern, rules: &HeadRules) -> Result<Round> {
    let mut round = Round::default();
    let options = ReadOptions {
        rules: Some(rules),
        encoding: None,
        strict: true,
    };
    let mut reader = Trees::new(&[path.to_owned()], &options, |_| {});
    let mut trees: Vec<Tree> = Vec::new();
    loop {
        let began = Instant::now();
        trees.clear();
        for entry in reader.by_ref().take(TREES_AT_ONCE) {
            trees.push(entry?.tree);
        }
        round.reading.push(began.elapsed());
        if trees.is_empty() {
            return Ok(round);
        }
        let began = Instant::now();
        for tree in &mut trees {
            if pattern.uses_heads() {
                rules.mark_heads(tree);
            }
            round.matches += black_box(pattern.find(tree)?).len();
        }
        round.searching.push(began.elapsed());
    }
}

fn main() -> Result<()> {
    let named = std::env::args().skip(1).find(|word| !word.starts_with('-'));
    let data = std::env::var_os("COLLINS_DATA").map(PathBuf::from);
    let Some(path) = (named.map(PathBuf::from)).or(data.map(|data| data.join("masc/train.mrg")))
    else {
        eprintln!("name a treebank, or set COLLINS_DATA to the folder that holds the corpora");
        return Ok(());
    };
    let rules = HeadRules::default();
    println!("| pattern | matches | reading, ms | searching, ms | both / reading |");
    println!("|---|---:|---:|---:|---:|");
    for text in PATTERNS {
        let pattern = text.parse()?;
        let mut best = round(&path, &pattern, &rules)?;
        for _ in 1..ROUNDS {
            let next = round(&path, &pattern, &rules)?;
            keep_least(&mut best.reading, &next.reading);
            keep_least(&mut best.searching, &next.searching);
        }
        let reading: Duration = best.reading.iter().sum();
        let searching: Duration = best.searching.iter().sum();
        println!(
            "| `{}` | {} | {} | {} | {:.2} |",
            text.replace('|', r"\|"),
            best.matches,
            reading.as_millis(),
            searching.as_millis(),
            1.0 + searching.div_duration_f64(reading)
        );
    }
    Ok(())
}
