//! What is fitted on parses of sentences that neither the counts nor the network have seen.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::corpus::Corpus;
use super::{Progress, regression, reranker};
use crate::decode::MAX_TOKENS;
use crate::eval::Gold;
use crate::model::{CANDIDATES, Confidence, Reranker, Trained};
use crate::model::{CountsSection, NetworkSection};
use crate::parser::{Analysis, Found};
use crate::{Model, Parser, Result, Token};

/// The most that are held out. A reranker learns from whole trees, and so needs more than the rest,
/// which learns from every span.
const MOST_HELD_OUT: usize = 700;
const MOST_FOR_A_RERANKER: usize = 1_500;
/// The held-out sentences are this many runs, spread over the treebank's genres.
const RUNS: usize = 25;

/// How strongly the weights of confidence are held to their prior.
const PRECISION: f64 = 10.0;

/// The places of the gold trees that are kept, and of those held out: a tenth, up to a limit.
pub(super) struct Division {
    pub seen: Vec<usize>,
    pub unseen: Vec<usize>,
}

impl Division {
    pub fn new(count: usize, reranks: bool) -> Self {
        let most = if reranks {
            MOST_FOR_A_RERANKER
        } else {
            MOST_HELD_OUT
        };
        let period = count.div_ceil(RUNS).max(10);
        let run = (count / 10).min(most).div_ceil(RUNS);
        let (seen, unseen) = (0..count).partition(|place| place % period < period - run);
        Division { seen, unseen }
    }
}

pub(super) struct HeldOutTrees<'a> {
    pub corpus: &'a Corpus<'a>,
    pub sentences: &'a [usize],
    /// The counts of the other trees.
    pub counts: &'a CountsSection,
    pub progress: Progress<'a>,
}

impl HeldOutTrees<'_> {
    /// Fits the reranker, if there is one, and the confidence.
    pub fn fit(&self, section: &mut NetworkSection) -> Result<()> {
        if section.reranker.is_some() {
            section.reranker = Some(self.fit_reranker(self.parser(section)?)?);
        }

        section.confidence = self.fit_confidence(self.parser(section)?)?;
        tracing::info!(
            calibration = ?section.network.calibration,
            reranker = ?section.reranker,
            confidence = ?section.confidence,
            "parsed the held-out trees"
        );
        Ok(())
    }

    fn parser(&self, section: &NetworkSection) -> Result<Parser> {
        let trained = Trained::of_sections(self.counts.clone(), section.clone())?;
        Ok(Parser::new(&Model(Arc::new(trained))))
    }

    fn parse_each<T: Send>(
        &self,
        parser: Parser,
        work: impl Fn(Analysis, &Gold) -> Vec<T> + Sync,
    ) -> Result<Vec<Vec<T>>> {
        let (done, options) = (AtomicUsize::new(0), parser.options.clone());
        let parse = |parser: &mut Parser, &sentence: &usize| {
            (self.progress)(done.fetch_add(1, Relaxed) as f64 / self.sentences.len() as f64)?;
            let tree = self.corpus.tree(sentence);
            let tokens: Vec<Token> = tree.words().map(Token::new).collect();
            if tokens.len() > MAX_TOKENS {
                return Ok(Vec::new());
            }
            parser.read(&tokens);
            Ok(work(
                parser.analysis(0, &tokens, &options),
                &Gold::new(&tree),
            ))
        };
        self.sentences
            .par_iter()
            .map_init(|| parser.clone(), parse)
            .collect()
    }

    /// The parser's model has the reranker's prior, which finds the candidates.
    fn fit_reranker(&self, parser: Parser) -> Result<Reranker> {
        let sentences = self.parse_each(parser, |mut analysis, gold| {
            let Found::Trees(trees, _) = analysis.search(CANDIDATES) else {
                return Vec::new();
            };
            let scores = analysis.scores(&trees);
            let errors = trees
                .into_iter()
                .map(|(node, _)| gold.count(&analysis.restore(node)).errors());
            scores.into_iter().zip(errors).collect()
        })?;
        Ok(reranker::fit(&sentences))
    }

    fn fit_confidence(&self, parser: Parser) -> Result<Confidence> {
        let sentences = self.parse_each(parser.confidence(true), |mut analysis, gold| {
            let Found::Trees(mut trees, posteriors) = analysis.search(1) else {
                return Vec::new();
            };
            let tree = analysis.restore(trees.swap_remove(0).0.without_gaps());
            let judged = analysis
                .evidence(&tree, posteriors.as_ref())
                .into_iter()
                .zip(gold.judge(&tree));
            judged
                .filter_map(|(evidence, is_right)| Some((evidence, is_right?)))
                .collect()
        })?;
        Ok(Confidence {
            weights: regression::fit(&sentences.concat(), Confidence::PRIOR.weights, PRECISION),
        })
    }
}
