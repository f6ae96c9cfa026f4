//! Training the reranker on parses of sentences that neither the counts nor the network have seen.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::reranker::fit;
use crate::decode::MAX_TOKENS;
use crate::eval::Gold;
use crate::model::{CANDIDATES, Reranker, Trained};
use crate::parser::{Decoder, Request, Search, describe};
use crate::{Result, Token, Tree};

/// How far the network's training goes before it sees the held-out sentences too.
pub(super) const SCHEDULE_SHARE: f64 = 0.7;
const MOST_HELD_OUT: usize = 2_500;
/// The held-out sentences are this many runs, spread over the treebank's genres.
const RUNS: usize = 25;

/// The places of the sentences that are kept, and of those held out: a tenth, up to a limit.
pub(super) fn divide(count: usize) -> (Vec<usize>, Vec<usize>) {
    let (period, run) = (
        count.div_ceil(RUNS).max(10),
        (count / 10).min(MOST_HELD_OUT).div_ceil(RUNS),
    );
    (0..count).partition(|place| place % period < period - run)
}

pub(super) fn train_reranker(
    model: &Trained,
    trees: &[&Tree],
    progress: &(dyn Fn(f64) -> Result<()> + Sync),
) -> Result<Reranker> {
    let request = Request {
        search: Search::Fast,
        effort: 1.0,
        trees: CANDIDATES,
        bonuses: Some(Reranker::PRIOR.bonuses()),
    };
    let done = AtomicUsize::new(0);
    let candidates = |decoder: &mut Decoder, tree: &&Tree| {
        progress(done.fetch_add(1, Relaxed) as f64 / trees.len() as f64)?;
        let tokens: Vec<Token> = tree.words().map(Token::new).collect();
        if tokens.len() > MAX_TOKENS {
            return Ok(Vec::new());
        }
        decoder.words.read(model, &tokens, false);
        let parses = decoder.search(model, request).unwrap_or_default();
        let (gold, features) = (
            Gold::new(tree),
            describe(model, &mut decoder.words, &parses),
        );
        let errors = parses
            .into_iter()
            .map(|(node, _)| gold.count(&decoder.restore(model, node, &tokens)).errors());
        Ok(features.into_iter().zip(errors).collect())
    };
    let sentences: Vec<Vec<_>> = trees
        .par_iter()
        .map_init(Decoder::default, candidates)
        .collect::<Result<_>>()?;
    let reranker = fit(&sentences);
    tracing::info!(
        sentences = sentences.len(),
        ?reranker,
        "fitted the reranker"
    );
    Ok(reranker)
}
