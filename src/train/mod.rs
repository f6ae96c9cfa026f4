//! From trees to a model. [`stages`] puts the other files' work in order.

mod calibration;
mod corpus;
mod counts;
mod design;
mod examples;
mod held_out;
mod network;
mod regression;
mod reranker;
mod silver;
mod splices;
mod stages;
mod swaps;
mod variation;

use std::fmt;
use std::sync::Arc;

use crate::events::{Part, Settings};
use crate::heads::HeadRules;
use crate::net::Pretrained;
use crate::smooth::Smoothing;
use crate::treebank::clean_trees;
use crate::{Error, ErrorKind, Model, Result, Tree};
use corpus::Corpus;

type Report = dyn Fn(&str, f64) -> bool + Send + Sync;
/// Is told the share of a stage that is done, and may end the work with an error.
type Progress<'a> = &'a (dyn Fn(f64) -> Result<()> + Sync);

/// Trains a model. The same trees and settings give the same model file, on any number of threads.
///
/// ```
/// use collins::{Parser, Trainer, Tree};
///
/// let trees: Vec<Tree> = [
///     "(S (NP (NNS Dogs)) (VP (VBP bark)))",
///     "(S (NP (NNS Cats)) (VP (VBP chase) (NP (NNS mice))))",
/// ].into_iter().map(str::parse).collect::<Result<_, _>>()?;
/// let model = Trainer::new().model(1).train(trees)?;
/// let parse = Parser::new(&model).parse("Dogs chase mice");
/// assert_eq!(parse.to_string(), "(TOP (S (NP (NNS Dogs)) (VP (VBP chase) (NP (NNS mice)))))");
/// # Ok::<(), collins::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Trainer {
    settings: Settings,
    rules: HeadRules,
    smoothing: Smoothing,
    folds: usize,
    rerank: bool,
    encoder: Option<String>,
    network: Option<Model>,
    threads: usize,
    source: String,
    progress: Option<Arc<Report>>,
}

impl Default for Trainer {
    fn default() -> Self {
        Trainer {
            settings: Settings {
                model: 2,
                ..Settings::default()
            },
            rules: HeadRules::default(),
            smoothing: Smoothing::Deleted,
            folds: 10,
            rerank: false,
            encoder: None,
            network: None,
            threads: 0,
            source: String::new(),
            progress: None,
        }
    }
}

impl fmt::Debug for Trainer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trainer")
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}

impl Trainer {
    /// Model 2 with the `penn` head rules and deleted interpolation.
    pub fn new() -> Self {
        Trainer::default()
    }

    /// Which of Collins's models to train: 1, 2 (with complements) or 3 (with traces too).
    pub fn model(mut self, number: u8) -> Self {
        self.settings.model = number;
        self
    }

    /// The treebank's annotation scheme.
    pub fn head_rules(self, rules: HeadRules) -> Self {
        Trainer { rules, ..self }
    }

    /// How the levels of back-off are weighted.
    pub fn smoothing(self, smoothing: Smoothing) -> Self {
        Trainer { smoothing, ..self }
    }

    /// Into how many parts deleted interpolation cuts the treebank; 10 by default. As many as there
    /// are trees, or more, is leave-one-out. With 1, only the last tenth is held out.
    pub fn folds(self, folds: usize) -> Self {
        Trainer { folds, ..self }
    }

    /// Conditions each modifier on up to 3 earlier ones as well.
    pub fn history(mut self, modifiers: u8) -> Self {
        self.settings.history = modifiers;
        self
    }

    /// Conditions each choice on the parent's parent as well.
    pub fn grandparent(mut self, grandparent: bool) -> Self {
        self.settings.grandparent = grandparent;
        self
    }

    /// Trains a reranker too, which takes minutes and not seconds.
    pub fn rerank(self, rerank: bool) -> Self {
        Trainer { rerank, ..self }
    }

    /// Leaves a part out of the story, to see what it is worth. Call it once for each part.
    pub fn without(mut self, part: Part) -> Self {
        self.settings.without |= 1 << part as u8;
        self
    }

    /// Has the network read through a pretrained BERT, RoBERTa or XLM-R model, given by its name on
    /// Hugging Face or as a folder, and trains a reranker. It needs the cargo feature `encoder`.
    pub fn encoder(mut self, name_or_folder: impl Into<String>) -> Self {
        self.encoder = Some(name_or_folder.into());
        self
    }

    /// Reuses the network of a model of the same trees, with its reranker and encoder if it has
    /// them. Only the counts are made anew, so two models then differ in nothing else.
    pub fn network(mut self, model: &Model) -> Self {
        self.network = Some(model.clone());
        self
    }

    /// How many threads to use. The default, 0, is one for each core.
    pub fn threads(self, threads: usize) -> Self {
        Trainer { threads, ..self }
    }

    /// A note on the training data, such as a credit, for the model file to keep.
    pub fn source(self, note: impl Into<String>) -> Self {
        Trainer {
            source: note.into(),
            ..self
        }
    }

    /// Has `report` called often with the name of the stage and the share of it that is done. If
    /// it returns `false`, training ends with an error of kind [`ErrorKind::Cancelled`].
    pub fn progress(self, report: impl Fn(&str, f64) -> bool + Send + Sync + 'static) -> Self {
        Trainer {
            progress: Some(Arc::new(report)),
            ..self
        }
    }

    /// Trains on trees as a treebank has them, with function tags and empty elements if it has any.
    pub fn train(&self, trees: impl IntoIterator<Item = Tree>) -> Result<Model> {
        self.train_with_silver(trees, [])
    }

    /// Trains on `silver` trees as well, which a parser made and which are trusted less. Those of
    /// [`Parser::full`](crate::Parser::full) teach the most, since they show complements and gaps.
    pub fn train_with_silver(
        &self,
        trees: impl IntoIterator<Item = Tree>,
        silver: impl IntoIterator<Item = Tree>,
    ) -> Result<Model> {
        self.train_cleaned(
            clean_trees(trees, &self.rules).flatten().map(Ok),
            clean_trees(silver, &self.rules).flatten().map(Ok),
        )
    }

    /// The same, for trees that the head rules have cleaned already, as they are read.
    #[doc(hidden)]
    pub fn train_cleaned(
        &self,
        trees: impl IntoIterator<Item = Result<Tree>>,
        silver: impl IntoIterator<Item = Result<Tree>>,
    ) -> Result<Model> {
        self.check()?;
        let pretrained = self.encoder.as_deref().map(Pretrained::open).transpose()?;
        let mut corpus = Corpus::new(&self.rules);
        for tree in trees {
            corpus.add(&tree?, false);
        }
        for tree in silver {
            corpus.add(&tree?, true);
        }
        // A pool of its own leaves no threads behind, which matters to a process that forks.
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.min(256));
        let pool = pool.stack_size(16 << 20).build();
        let pool =
            pool.map_err(|error| Error::options(format!("cannot start threads: {error}")))?;
        let bytes = pool.install(|| stages::run(self, &corpus, pretrained.clone()))?;
        drop(corpus);
        Model::decode(bytes.into())
    }

    fn check(&self) -> Result<()> {
        let Settings { model, history, .. } = self.settings;
        let fault = if !(1..=3).contains(&model) {
            format!("there are Models 1, 2 and 3, but no Model {model}")
        } else if history > 3 {
            format!("the history can be 0 to 3 modifiers, not {history}")
        } else if self.folds == 0 {
            "there must be at least one fold".to_owned()
        } else if self.network.is_some() && (self.rerank || self.encoder.is_some()) {
            "a network that is reused brings its own reranker and encoder".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::options(fault))
    }

    fn report(&self, stage: &str, done: f64) -> Result<()> {
        if self
            .progress
            .as_ref()
            .is_some_and(|report| !report(stage, done))
        {
            return Err(Error::new(ErrorKind::Cancelled, "training was cancelled"));
        }
        Ok(())
    }
}
