//! Pruning that loses nothing: an edge is dropped only if no tree with it can beat a known one.
//!
//! Every word outside an edge has yet to be generated, and so has its head word. That costs at least
//! what the word costs in its likeliest context, and all other factors are at most 1.

use super::{Demands, Leaf, Pruner, Words};
use crate::events::{Factor, Field, NONE, Side};
use crate::model::Trained;

/// Allows for rounding, so that the known tree itself is kept.
const SLACK: f64 = 1e-3;

/// The most that the word factor can give a leaf, in this sentence.
///
/// The factor is a mixture of its levels' relative frequencies and the floor. In a context where the
/// word was never seen, only the levels with no parent add anything.
fn ceiling(model: &Trained, words: &Words, leaf: &Leaf) -> f64 {
    let (counts, word) = (&model.tables.counts, leaf.headed.word.as_outcome);
    let mut highest = 1.0 / f64::from(model.story.lexicon.frequent + 1);
    let mut steps: Vec<u32> = counts
        .generations(word)
        .iter()
        .map(|&(step, _)| step)
        .collect();
    steps.sort_unstable();
    steps.dedup();
    for step in steps
        .into_iter()
        .map(|step| &counts.rows.steps[step as usize])
    {
        if step[Field::ModifierTag] != leaf.headed.tag {
            continue;
        }
        let record = step.with(Field::ModifierWord, word);
        for level in counts
            .levels(Factor::Word)
            .iter()
            .filter(|level| !level.fields.contains(&Field::Parent))
        {
            let (count, totals) = counts.evidence(Factor::Word, level, &record);
            highest = highest.max(f64::from(count) / f64::from(totals.count.max(1)));
        }
        let may_be_head = |head: &&Leaf| {
            let side = if head.position < leaf.position {
                Side::Right
            } else {
                Side::Left
            };
            head.position != leaf.position
                && head.headed.tag == step[Field::Tag]
                && side as u32 == step[Field::Side]
        };
        for head in words
            .leaves
            .iter()
            .filter(may_be_head)
            .filter(|_| step[Field::Parent] != NONE)
        {
            let record = record.with(Field::Word, head.headed.word.as_head);
            highest = highest.max(model.probability(Factor::Word, &record));
        }
    }
    highest.ln()
}

impl Pruner {
    /// Opens everything that could be part of a tree with a log-probability of `known` or more.
    pub fn by_bound(
        &mut self,
        model: &Trained,
        words: &Words,
        demands: &Demands,
        known: Option<f64>,
    ) {
        let guide = &mut self.guide;
        guide.open_all(
            model,
            words,
            demands,
            demands.spans(words.kept.len()),
            f64::INFINITY,
        );
        let Some(known) = known else { return };
        guide.has_label_priors = false;
        let mut costs = vec![f64::MIN; words.kept.len()];
        for leaf in &mut guide.leaves {
            leaf.ceiling = ceiling(model, words, leaf);
            leaf.prior = leaf.ceiling as f32;
            costs[leaf.position] = costs[leaf.position].max(leaf.ceiling + leaf.logprob);
        }
        tracing::debug!(known, bound = costs.iter().sum::<f64>());
        for span in &mut guide.spans {
            let outside: f64 = costs[..span.start].iter().chain(&costs[span.end..]).sum();
            span.floor = known - outside - SLACK;
        }
    }
}
