//! `collins pcfg train`.

use std::io::Write;
use std::path::PathBuf;

use collins::{Annotation, Grammar};

use super::{between, count};
use crate::streams::Output;
use crate::treebanks::{TreebankArgs, summarize, warn_of_loss};

/// Read a grammar off a treebank, by relative frequency
#[derive(clap::Args)]
#[command(after_help = "Example:\n  collins pcfg train --parent --markov 2 -o wsj.grammar wsj.mrg")]
pub struct Args {
    /// Write the grammar to this file instead of standard output
    #[arg(short, long, value_name = "GRAMMAR")]
    output: Option<PathBuf>,
    /// Mark each phrase with its parent's label, as in NP^S
    #[arg(long)]
    parent: bool,
    /// Generate rules outward from the head, each modifier given the N before it (0 to 3)
    #[arg(long, value_name = "N", value_parser = between(0, 3))]
    markov: Option<usize>,
    #[command(flatten)]
    treebank: TreebankArgs,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let mut out = Output::for_grammar(args.output.as_deref(), &args.treebank.inputs())?;
    let mut treebank = args.treebank.open()?;
    let trees = treebank.rest()?;
    summarize(&treebank);
    let annotation = Annotation::default()
        .parent(args.parent)
        .markov(args.markov);
    let grammar = Grammar::train(trees, &treebank.rules, annotation)?;
    write!(out, "{grammar}")?;
    out.finish()?;
    crate::note(format_args!(
        "wrote {}",
        count(grammar.rule_count(), "rule")
    ));
    warn_of_loss(treebank.loss());
    Ok(())
}
