//! Reading treebanks, training on them, and scoring against them.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;

use collins::internal::io::encoding_named;
use collins::internal::treebank::{ReadOptions, Treebank};
use collins::{HeadRules, Parse, Smoothing, Trainer, Tree};
use pyo3::prelude::*;

use crate::parser::Model;
use crate::result::RawParse;
use crate::{CollinsError, interruptible, raise};

/// The trees, and warnings of what was skipped.
#[pyfunction]
pub fn read_trees(
    py: Python,
    paths: Vec<PathBuf>,
    head_rules: String,
    encoding: Option<String>,
    strict: bool,
) -> PyResult<(Vec<RawParse>, Vec<String>)> {
    let read = move |_| {
        let (rules, encoding) = (
            HeadRules::load(&head_rules)?,
            encoding.as_deref().map(encoding_named).transpose()?,
        );
        let (options, mut warnings) = (
            ReadOptions {
                rules: &rules,
                encoding,
                strict,
            },
            Vec::new(),
        );
        let treebank = Treebank::read(&paths, &options, &mut |warning| {
            warnings.push(warning.to_owned())
        })?;
        warnings.extend(
            treebank
                .summary()
                .lines()
                .filter_map(|line| line.strip_prefix("warning: "))
                .map(str::to_owned),
        );
        let headed = |mut tree| {
            rules.mark_heads(&mut tree);
            RawParse(Parse::of_tree(tree))
        };
        Ok((treebank.trees.into_iter().map(headed).collect(), warnings))
    };
    interruptible(py, read)?.map_err(raise)
}

/// An empty string is a failed parse.
fn read_each(texts: &[String], what: &str) -> PyResult<Vec<Tree>> {
    let read = |(place, text): (usize, &String)| match text.trim() {
        "" => Ok(Tree::default()),
        text => text
            .parse()
            .map_err(|error| CollinsError::new_err(format!("{what} {}: {error}", place + 1))),
    };
    texts.iter().enumerate().map(read).collect()
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Settings {
    model: u8,
    head_rules: String,
    smoothing: String,
    folds: usize,
    history: u8,
    grandparent: bool,
    rerank: bool,
    threads: usize,
    source: String,
}

#[pyfunction]
pub fn train(py: Python, trees: Vec<String>, settings: Settings) -> PyResult<Model> {
    let smoothing = match &*settings.smoothing {
        "deleted" => Smoothing::Deleted,
        "witten-bell" => Smoothing::WittenBell,
        other => {
            return Err(CollinsError::new_err(format!(
                "smoothing is deleted or witten-bell, not {other:?}"
            )));
        }
    };
    let trainer = Trainer::new()
        .model(settings.model)
        .head_rules(HeadRules::load(&settings.head_rules).map_err(raise)?)
        .smoothing(smoothing)
        .folds(settings.folds)
        .history(settings.history)
        .grandparent(settings.grandparent)
        .rerank(settings.rerank)
        .threads(settings.threads)
        .source(settings.source);
    interruptible(py, move |cancelled| {
        let trees = read_each(&trees, "tree")?;
        trainer
            .progress(move |_, _| !cancelled.load(Relaxed))
            .train(trees)
            .map(Model)
            .map_err(raise)
    })?
}

/// The scores, as JSON.
#[pyfunction]
pub fn evaluate(
    py: Python,
    gold: Vec<String>,
    parsed: Vec<String>,
    head_rules: String,
) -> PyResult<String> {
    interruptible(py, move |_| {
        let rules = HeadRules::load(&head_rules).map_err(raise)?;
        let clean = |trees: Vec<Tree>| {
            trees
                .into_iter()
                .map(|tree| rules.clean(tree).unwrap_or_default())
                .collect::<Vec<_>>()
        };
        let (gold, parsed) = (
            clean(read_each(&gold, "gold tree")?),
            clean(read_each(&parsed, "parse")?),
        );
        Ok(serde_json::json!(
            collins::internal::eval::score(&gold, &parsed, &rules).map_err(raise)?
        )
        .to_string())
    })?
}
