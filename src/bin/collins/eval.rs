//! `collins eval`.

use std::io::Write;
use std::path::{Path, PathBuf};

use collins::internal::eval::{Gold, Parameters, Parses, evalb, score};
use collins::internal::io::{Source, encoding_named};
use collins::internal::treebank::{ReadOptions, Treebank};
use collins::{HeadRules, Tree};

/// Score parses against gold trees
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  collins parse dev.mrg > dev.parsed\n  collins eval dev.mrg dev.parsed"
)]
pub struct Args {
    #[command(flatten)]
    gold: GoldArgs,
    /// The parses, in the same order. With one tree a line, a blank line is a failed parse
    parsed: PathBuf,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// With --json: add `by_sentence`, each sentence's matched, gold and given brackets
    #[arg(long, requires = "json")]
    sentences: bool,
    /// Follow an EVALB parameter file, and print EVALB's report
    #[arg(long, value_name = "FILE.prm", conflicts_with_all = ["json", "strict", "head_rules"])]
    evalb: Option<PathBuf>,
}

#[derive(clap::Args)]
pub struct GoldArgs {
    /// The gold trees: a file, a .gz file, a folder, or - for standard input
    gold: PathBuf,
    /// The annotation scheme: penn, keyaki, historical, left, right, or a head-rules file
    /// [default: penn; for .psd files keyaki if they are Japanese, else historical]
    #[arg(long, value_name = "NAME|FILE")]
    head_rules: Option<String>,
    /// The files' encoding, such as shift_jis, where it cannot be detected
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Stop at the first malformed tree, missing parse or differing word
    #[arg(long)]
    strict: bool,
}

fn warn(warning: &str) {
    crate::note(format_args!("warning: {warning}"));
}

impl GoldArgs {
    /// The scheme that the name and the script of the first treebank file suggest.
    fn likely_scheme(&self) -> anyhow::Result<&'static str> {
        let is_psd = |path: &PathBuf| {
            path.to_string_lossy()
                .to_lowercase()
                .trim_end_matches(".gz")
                .ends_with(".psd")
        };
        let files = walkdir::WalkDir::new(&self.gold)
            .sort_by_file_name()
            .into_iter()
            .flatten();
        let Some(file) = files
            .map(|file| file.into_path())
            .find(|path| is_psd(path) && path.is_file())
        else {
            return Ok("penn");
        };
        let source = Source::open(
            &file,
            self.encoding.as_deref().map(encoding_named).transpose()?,
        )?;
        let has_kana = source
            .take(2_000)
            .map_while(Result::ok)
            .any(|line| line.contains(|c| ('ぁ'..='ヺ').contains(&c)));
        Ok(if has_kana { "keyaki" } else { "historical" })
    }

    pub fn rules(&self) -> anyhow::Result<HeadRules> {
        Ok(HeadRules::load(
            self.head_rules
                .as_deref()
                .map_or_else(|| self.likely_scheme(), Ok)?,
        )?)
    }

    pub fn options<'a>(&self, rules: &'a HeadRules) -> anyhow::Result<ReadOptions<'a>> {
        let encoding = self.encoding.as_deref().map(encoding_named).transpose()?;
        Ok(ReadOptions {
            rules,
            encoding,
            strict: self.strict,
        })
    }

    pub fn read(&self, options: &ReadOptions) -> anyhow::Result<Vec<Tree>> {
        Ok(Treebank::read(std::slice::from_ref(&self.gold), options, &mut warn)?.trees)
    }

    /// Fails if standard input is named twice, here or among the `others`.
    pub fn check_stdin(&self, others: &[&Path]) -> anyhow::Result<()> {
        let uses = others
            .iter()
            .chain([&self.gold.as_path()])
            .filter(|path| path.as_os_str() == "-")
            .count();
        anyhow::ensure!(uses < 2, "only one of the files can be standard input");
        Ok(())
    }
}

/// A parse from the file for each gold tree.
pub fn read_parses(path: &Path, gold: &[Tree], options: &ReadOptions) -> anyhow::Result<Vec<Tree>> {
    Ok(Parses::read(path, Some(gold.len()), options, &mut warn)?
        .lined_up(gold, options, &mut warn)?)
}

/// Prints a report in its readable form, or as a line of JSON.
pub fn print(
    report: &(impl std::fmt::Display + serde::Serialize),
    json: bool,
) -> anyhow::Result<()> {
    let text = if json {
        serde_json::to_string(report)? + "\n"
    } else {
        report.to_string()
    };
    Ok(std::io::stdout().write_all(text.as_bytes())?)
}

pub fn run(args: Args) -> anyhow::Result<()> {
    args.gold.check_stdin(&[&args.parsed])?;
    let rules = args.gold.rules()?;
    let options = args.gold.options(&rules)?;
    if let Some(path) = &args.evalb {
        // The parameter file says what to delete, so the trees are not cleaned.
        let parameters = Parameters::read(path, options.encoding)?;
        let gold = Parses::read(&args.gold.gold, None, &options, &mut warn)?.into_trees()?;
        let parses = Parses::read(&args.parsed, Some(gold.len()), &options, &mut warn)?;
        return print(&evalb(&gold, &parses, &parameters, &mut warn)?, false);
    }
    let gold = args.gold.read(&options)?;
    let parsed = read_parses(&args.parsed, &gold, &options)?;
    let score = score(&gold, &parsed, &rules)?;
    if !args.sentences {
        return print(&score, args.json);
    }
    let mut report = serde_json::json!(score);
    report["by_sentence"] = gold
        .iter()
        .zip(&parsed)
        .map(|(gold, parse)| serde_json::json!(Gold::new(gold).count(parse)))
        .collect();
    print(&report, true)
}
