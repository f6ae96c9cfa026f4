//! `collins pcfg reestimate`.

use std::io::Write;

use std::path::PathBuf;

use collins::internal::pcfg::Reestimation;

use super::{GrammarArgs, count, warn};
use crate::streams::{InputArgs, Output, ThreadsArg};

/// How many of the sentences that are left out get a warning of their own.
const NAMED: usize = 20;

/// Fit a grammar's probabilities to plain sentences, by inside-outside EM
#[derive(clap::Args)]
#[command(after_help = "Example:\n  \
    collins pcfg reestimate --grammar toy.grammar --iterations 20 -o fitted.grammar sentences.tok")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten)]
    input: InputArgs,
    /// How many rounds of EM to run
    #[arg(long, value_name = "N", default_value_t = 10)]
    iterations: usize,
    /// Write the new grammar to this file instead of standard output
    #[arg(short, long, value_name = "GRAMMAR")]
    output: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadsArg,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let loaded = args.grammar.load(&args.input)?;
    let mut out = Output::for_grammar(args.output.as_deref(), &args.grammar.inputs(&args.input))?;
    let (mut sentences, mut places) = (Vec::new(), Vec::new());
    args.input.each_sentence(loaded.reader(), |place, tokens| {
        places.push(place);
        sentences.push(tokens);
        Ok(())
    })?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(args.threads.count())
        .build_global()?;
    let mut fitting = Reestimation::new(loaded.grammar, &loaded.start, loaded.limits, sentences)?;
    for (at, cause) in fitting.skipped().iter().take(NAMED) {
        warn(&format!(
            "{}: this sentence is left out: {cause}",
            places[*at]
        ));
    }
    let used = places.len() - fitting.skipped().len();
    crate::note(format_args!(
        "learning from {used} of {}",
        count(places.len(), "sentence")
    ));
    if fitting.new_words() > 0 {
        crate::note(format_args!(
            "added rules for {}",
            count(fitting.new_words(), "new word")
        ));
    }
    for iteration in 0..=args.iterations {
        if iteration > 0 {
            fitting.step();
        }
        crate::note(format_args!(
            "iteration {iteration}: log likelihood {:.6}",
            fitting.log_likelihood()
        ));
    }
    write!(out, "{}", fitting.finish())?;
    Ok(out.finish()?)
}
