//! `collins pcfg compact`.

use std::io::Write;
use std::path::PathBuf;

use collins::internal::pcfg::Compaction;

use super::{GrammarFile, count};
use crate::streams::Output;

/// Drop the rules whose right-hand side the other rules can parse as their left-hand side
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  collins pcfg compact --grammar wsj.grammar --keep-likelier -o small.grammar"
)]
pub struct Args {
    #[command(flatten)]
    file: GrammarFile,
    /// Keep a rule that is likelier than the best parse by the others
    #[arg(long)]
    keep_likelier: bool,
    /// First drop the rules that training saw fewer than N times
    #[arg(long, value_name = "N")]
    min_count: Option<usize>,
    /// Write the new grammar to this file instead of standard output
    #[arg(short, long, value_name = "GRAMMAR")]
    output: Option<PathBuf>,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (mut grammar, name) = args.file.read(None)?;
    let mut out = Output::for_grammar(args.output.as_deref(), &args.file.inputs())?;
    let before = grammar.phrase_rule_count();
    if let Some(least) = args.min_count {
        let start = args.file.start_symbol(&grammar, &name)?;
        grammar.drop_rare_rules(&start, least);
        anyhow::ensure!(
            grammar.start_symbol(Some(&start), &mut |_| {}).is_ok(),
            "{name}: --min-count {least} leaves no rule for `{start}`"
        );
    }
    grammar.compact(if args.keep_likelier {
        Compaction::KeepLikelier
    } else {
        Compaction::Full
    });
    write!(out, "{grammar}")?;
    out.finish()?;
    crate::note(format_args!(
        "kept {} of {}, and all those for words",
        grammar.phrase_rule_count(),
        count(before, "rule")
    ));
    Ok(())
}
