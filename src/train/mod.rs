//! From trees to a model: prepare, count, fit the weights, train the tagger.

mod corpus;
mod held_out;
mod network;
mod reranker;

use std::fmt;
use std::sync::Arc;

use rayon::prelude::*;

use crate::events::{FACTORS, Settings, Story};
use crate::heads::HeadRules;
use crate::model::file::{self, Contents, Provenance, StoredTable};
use crate::model::{Grammar, Model, Rows, Trained};
use crate::net::StoredNet;
use crate::smooth::{Counts, HeldOut, Smoothing, Weights, fit};
use crate::text::Conventions;
use crate::treebank::clean_trees;
use crate::{Error, ErrorKind, Result, Tree};
use corpus::{Corpus, Sentence};

type Progress = dyn Fn(&str, f64) -> bool + Send + Sync;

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
    threads: usize,
    source: String,
    progress: Option<Arc<Progress>>,
}

impl Default for Trainer {
    fn default() -> Self {
        Trainer {
            settings: Settings {
                model: 2,
                history: 0,
                grandparent: false,
            },
            rules: HeadRules::default(),
            smoothing: Smoothing::Deleted,
            folds: 10,
            rerank: false,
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

/// A model's counts and weights.
struct Estimate {
    story: Story,
    rows: Rows,
    tables: Vec<StoredTable>,
    grammar: Grammar,
}

fn pick<'a, T>(all: &'a [T], places: &[usize]) -> Vec<&'a T> {
    places.iter().map(|&place| &all[place]).collect()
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
        self.train_cleaned(clean_trees(trees, &self.rules).flatten().collect())
    }

    /// The same, for trees that the head rules have cleaned already.
    #[doc(hidden)]
    pub fn train_cleaned(&self, trees: Vec<Tree>) -> Result<Model> {
        let Settings { model, history, .. } = self.settings;
        let fault = match () {
            _ if !(1..=3).contains(&model) => {
                Some(format!("there are Models 1, 2 and 3, but no Model {model}"))
            }
            _ if history > 3 => Some(format!(
                "the history can be 0 to 3 modifiers, not {history}"
            )),
            _ if self.folds == 0 => Some("there must be at least one fold".to_owned()),
            _ => None,
        };
        if let Some(fault) = fault {
            return Err(Error::options(fault));
        }
        // A pool of its own leaves no threads behind, which matters to a process that forks.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.min(256))
            .stack_size(16 << 20)
            .build();
        let pool =
            pool.map_err(|error| Error::options(format!("cannot start threads: {error}")))?;
        let bytes = pool.install(|| file::encode(&self.contents(trees)?))?;
        Model::decode(bytes.into())
    }

    fn report(&self, stage: &str, done: f64) -> Result<()> {
        match self
            .progress
            .as_ref()
            .is_none_or(|report| report(stage, done))
        {
            true => Ok(()),
            false => Err(Error::new(ErrorKind::Cancelled, "training was cancelled")),
        }
    }

    fn contents(&self, trees: Vec<Tree>) -> Result<Contents> {
        self.report("preparing trees", 0.0)?;
        let (corpus, conventions) = rayon::join(
            || Corpus::new(&trees, &self.rules, self.settings.model),
            || Conventions::learn(&trees),
        );
        let corpus = corpus?;
        tracing::info!(
            symbols = corpus.symbols.len(),
            spellings = corpus.spellings.len(),
            "prepared the trees"
        );
        let estimate = self.estimate(&corpus, &corpus.sentences.iter().collect::<Vec<_>>())?;
        let (mut learner, examples) = network::untrained(
            &corpus,
            &trees,
            &self.rules,
            &estimate.grammar.classes,
            self.rerank,
        );
        let progress = |done| {
            self.report(
                if self.rerank {
                    "training the network"
                } else {
                    "training the tagger"
                },
                done,
            )
        };
        let mut reranker = None;
        if self.rerank {
            let (seen, unseen) = held_out::divide(trees.len());
            learner.learn(&pick(&examples, &seen), held_out::SCHEDULE_SHARE, &progress)?;
            let blind = self.estimate(&corpus, &pick(&corpus.sentences, &seen))?;
            let blind = Trained::new(
                self.assemble(&corpus, blind, &conventions, learner.net.store()),
                Vec::new().into(),
            )?;
            let progress = |done| self.report("training the reranker", done);
            reranker = Some(held_out::train_reranker(
                &blind,
                &pick(&trees, &unseen),
                &progress,
            )?);
        }
        learner.learn(&examples.iter().collect::<Vec<_>>(), 1.0, &progress)?;
        tracing::info!(parameters = learner.net.parameters(), "trained the tagger");
        self.report("writing", 0.0)?;
        Ok(Contents {
            reranker,
            ..self.assemble(&corpus, estimate, &conventions, learner.net.store())
        })
    }

    fn estimate(&self, corpus: &Corpus, sentences: &[&Sentence]) -> Result<Estimate> {
        self.report("counting", 0.0)?;
        let (story, words) = corpus.story(sentences, self.settings);
        let records = corpus::count_sorted(&story, &words, sentences);
        let rows = Rows::pack(&records);
        let add_up = |&factor| {
            let mut counts = Counts::new(factor, &self.settings);
            counts.add(&records);
            counts
        };
        let counts: Vec<Counts> = FACTORS.par_iter().with_max_len(1).map(add_up).collect();
        drop(records);
        let grammar = Grammar::new(&story, &rows)
            .ok_or_else(|| Error::input("these trees give no usable counts"))?;
        tracing::info!(records = rows.len(), "counted the events");
        self.report("fitting the weights", 0.0)?;
        let held_out = |part: &&[&Sentence]| {
            let mut records = corpus::count(&story, &words, part);
            records.sort_unstable_by_key(|(record, _)| record.whole_key().0);
            let of_factor = |all: &Counts| {
                HeldOut::of_part(all, &records, |record| grammar.uniform(all.factor, record))
            };
            counts.iter().map(of_factor).collect::<Vec<_>>()
        };
        let mut parts: Vec<Vec<Vec<HeldOut>>> =
            self.parts(sentences).par_iter().map(held_out).collect();
        let table = |(place, counts): (usize, &Counts)| {
            let events: Vec<HeldOut> = parts
                .iter_mut()
                .flat_map(|part| std::mem::take(&mut part[place]))
                .collect();
            let weights = match self.smoothing {
                Smoothing::Deleted => fit(&events, counts.levels.len()),
                Smoothing::WittenBell => Weights::WittenBell,
            };
            StoredTable {
                weights,
                sizes: counts.sizes(),
            }
        };
        let tables = counts.iter().enumerate().map(table).collect();
        tracing::info!("fitted the weights");
        Ok(Estimate {
            story,
            rows,
            tables,
            grammar,
        })
    }

    /// The parts to hold out in turn. They are contiguous, since words cluster in documents.
    fn parts<'a, T>(&self, all: &'a [T]) -> Vec<&'a [T]> {
        let folds = self.folds.min(all.len());
        match (self.smoothing, self.folds) {
            (Smoothing::WittenBell, _) => Vec::new(),
            (_, 1) => vec![&all[all.len() - all.len().div_ceil(10)..]],
            _ => (0..folds)
                .map(|fold| &all[fold * all.len() / folds..(fold + 1) * all.len() / folds])
                .collect(),
        }
    }

    fn assemble(
        &self,
        corpus: &Corpus,
        estimate: Estimate,
        conventions: &Conventions,
        net: StoredNet,
    ) -> Contents {
        let Estimate {
            story,
            rows,
            tables,
            ..
        } = estimate;
        Contents {
            provenance: Provenance {
                source: self.source.clone(),
                trees: corpus.sentences.len() as u64,
                words: corpus
                    .sentences
                    .iter()
                    .map(|sentence| sentence.tags.len() as u64)
                    .sum(),
                smoothing: self.smoothing,
                folds: self.folds.min(corpus.sentences.len()) as u64,
            },
            settings: self.settings,
            rules: (self.rules.name().to_owned(), self.rules.source().to_owned()),
            conventions: serde_json::to_string(conventions).unwrap_or_default(),
            symbols: story
                .symbols
                .iter()
                .map(|(_, symbol)| (symbol.name.clone(), symbol.variant))
                .collect(),
            words: story
                .lexicon
                .words
                .iter()
                .flat_map(|word| [word, "\n"])
                .collect(),
            frequent: story.lexicon.frequent,
            rows,
            tables,
            net,
            reranker: None,
        }
    }
}
