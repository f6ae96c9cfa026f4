//! `collins heads`.

use std::path::PathBuf;

use collins::Parse;
use collins::internal::render::{Document, Format, render};

use crate::streams::Output;
use crate::treebanks::TreebankArgs;

/// Show a treebank as training sees it: heads, complements and gaps
///
/// With --format conllu it converts the treebank to dependencies.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  collins heads --model 3 --format tree wsj_0001.mrg
  collins heads --head-rules keyaki --format conllu keyaki/ > keyaki.conllu")]
pub struct Args {
    /// Whose view: 1, 2 (with complements) or 3 (with gaps too)
    #[arg(short, long, value_name = "1|2|3", default_value = "2", value_parser = clap::value_parser!(u8).range(1..=3))]
    model: u8,
    /// How to write the trees
    #[arg(short, long, value_enum, value_name = "FORM", default_value = "heads")]
    format: Format,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    treebank: TreebankArgs,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (rules, treebank) = args.treebank.read()?;
    let (mut output, mut document) = (
        Output::create(args.output.as_deref())?,
        Document::new(args.format),
    );
    // Brackets with no marks are in the treebank's own labels, as everywhere else.
    let as_model = !matches!(args.format, Format::Ptb | Format::Pretty | Format::Conllu);
    for (number, tree) in (1..).zip(&treebank.trees) {
        let parse = Parse::of_tree(rules.training_view(tree, args.model, as_model));
        document.push(
            &render(args.format, &parse, number, &Default::default()),
            &mut output,
        )?;
    }
    document.finish(&mut output)?;
    output.finish()?;
    crate::note(treebank.summary());
    Ok(())
}
