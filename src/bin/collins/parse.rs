//! `collins parse`.

use std::num::NonZeroUsize;

use collins::{Model, Parser, Search};

use crate::models::{self, ModelArg};
use crate::streams::{self, Answer, InputArgs, InputKind, OutputArgs, Reading};

/// Parse sentences
#[derive(clap::Args)]
#[command(after_help = "Examples:
  collins parse --format tree --text \"I saw a girl with a telescope.\"
  collins parse --model best --input lines --format json corpus.txt.gz -o corpus.jsonl")]
pub struct Args {
    #[command(flatten)]
    parser: ParserArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    output: OutputArgs,
    /// Give the N best distinct trees, with their log-probabilities
    #[arg(short, value_name = "N")]
    k: Option<NonZeroUsize>,
    /// Leave Model 3's traces out of the trees
    #[arg(long)]
    no_traces: bool,
}

/// What `parse` and `explain` share.
#[derive(clap::Args)]
pub struct ParserArgs {
    #[command(flatten)]
    model: ModelArg,
    /// How the best tree is looked for
    #[arg(long, value_enum, default_value = "fast")]
    search: SearchName,
    /// Trade speed against accuracy: 0.1 prunes harder, 10 prunes less
    #[arg(long, value_name = "X", default_value = "1", value_parser = effort)]
    effort: f64,
    /// Do not use the model's reranker
    #[arg(long)]
    no_rerank: bool,
    /// Make the input's tags binding for all words, not only rare ones
    #[arg(long)]
    trust_tags: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SearchName {
    /// Pruned by a cheap first pass
    Fast,
    /// The original parser's beam
    Beam,
    /// No pruning, for short sentences
    Exact,
}

fn effort(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|effort| (0.01..=1_000.0).contains(effort))
        .ok_or("give a number from 0.01 to 1000")
}

impl ParserArgs {
    pub fn load(&self) -> anyhow::Result<(Model, Parser)> {
        let model = models::load(&self.model.model)?;
        tracing::info!("opened the model");
        let search = match self.search {
            SearchName::Fast => Search::Fast,
            SearchName::Beam => Search::Beam,
            SearchName::Exact => Search::Exact,
        };
        let parser = Parser::new(&model).search(search).effort(self.effort);
        Ok((
            model,
            parser.rerank(!self.no_rerank).trust_tags(self.trust_tags),
        ))
    }
}

pub fn reading(model: &Model) -> Reading<'_> {
    Reading {
        default_kind: InputKind::Text,
        conventions: model.conventions(),
        rules: model.head_rules(),
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.input.check()?;
    let (model, parser) = args.parser.load()?;
    let parser = parser
        .k_best(args.k.map_or(0, NonZeroUsize::get))
        .traces(!args.no_traces);
    streams::run(&args.input, &args.output, reading(&model), || {
        let mut parser = parser.clone();
        move |tokens| {
            let parse = parser.parse_tokens(tokens);
            Answer {
                warnings: parse.warnings().to_vec(),
                ..parse.into()
            }
        }
    })?;
    tracing::info!("parsed the input");
    Ok(())
}
