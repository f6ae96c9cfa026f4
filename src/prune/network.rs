//! Pruning by the network. It closes the spans and labels that it all but rules out, and weighs the
//! rest for a coarse pass, in which the grammar has its say.

use pulp::Simd;

use super::{Constraints, Least, Pruner, Words};
use crate::model::{Bonuses, Trained};
use crate::net::{Matrix, Predictions, Vectors, vectorized};

/// The highest log-odds that are believed of a label. Far higher weights would overflow the sums of
/// a coarse pass.
const SUREST: f32 = 6.0;
/// The power of a trusted network's odds. Each already reflects its neighbours, so in full they overcount.
pub(crate) const TEMPER: f32 = 0.9;
/// How much of a tag's prior is taken out of the tagger's posterior.
const TAG_PRIOR_POWER: f32 = 0.8;
/// This keeps the work linear in the sentence's length, however unsure the network is.
const SPANS_PER_WORD: usize = 16;

/// How far the network is believed about a sentence of so many words, from 0 to 1.
///
/// Short sentences give it few clues and are unlike a corpus's, so it is often sure of them and wrong,
/// and they cost little to search widely. The more text it has read, the shorter the sentence that it
/// is half believed about: 12 words for MASC alone, and 4 for the built-in English models.
pub(crate) fn trust(model: &Trained, length: usize) -> f32 {
    const HALF_TRUSTED_AT_MOST: f32 = 16.0;
    const WORDS_READ_FOR_THAT: f32 = 200_000.0;
    if model.encoder.is_some() {
        return 1.0;
    }
    let read = model.provenance.gold.words as f32 + model.provenance.silver.words as f32;
    let inexperience = (WORDS_READ_FOR_THAT / read).min(1.0);
    1.0 / (1.0 + inexperience * (HALF_TRUSTED_AT_MOST / length as f32).powi(3))
}

/// The network's log-odds for some spans.
#[derive(Debug, Default)]
pub(crate) struct NetworkOdds {
    /// For each span, logit P(it is a node) + Σ ln(1 − P(label)). Adding one label's log-odds then
    /// scores the span with that label and no other.
    pub spans: Vec<f32>,
    /// For each span, what each class adds to that by ending there, and then by growing from there.
    pub labels: Matrix,
    hidden: Matrix,
    /// For every span of the sentence, by its start and end, that it is a node.
    all: Vec<f32>,
}

impl NetworkOdds {
    pub fn score(&mut self, predictions: Predictions, words: &Words, spans: &[(usize, usize)]) {
        self.spans.clear();
        predictions.spans(&words.kept, spans.iter().copied(), |_, _, odds| {
            self.spans.push(odds)
        });
        predictions.labels(
            &words.kept,
            spans.iter().copied(),
            &mut self.hidden,
            &mut self.labels,
        );
        vectorized!(
            |simd| for (row, odds) in self.spans.iter_mut().enumerate() {
                // A label's odds are against the span having no label at all.
                let mut product = simd.splat_f32s(1.0);
                for odds in simd.view_mut(self.labels.row_mut(row)) {
                    *odds = simd.min_f32s(*odds, simd.splat_f32s(SUREST));
                    product = simd.mul_add_e_f32s(product, simd.exp(*odds), product);
                }
                *odds -= simd.reduce_product_f32s(product).min(f32::MAX).ln();
            }
        );
    }
}

/// How one round of the fast search prunes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NetworkPruning {
    /// The log of the least posterior that is kept.
    pub threshold: f32,
    pub beam: f64,
    /// The [`trust`] in the network, which scales its log-odds.
    pub trust: f32,
    /// Whether the spans of the network's best binary tree are open too, so that some fit together.
    pub adds_best_tree: bool,
    /// Whether paired parentheses, and the parts of a word, must be in the same phrases.
    pub keeps_pairs: bool,
    pub bonuses: Option<Bonuses>,
}

impl Pruner {
    /// Scores every span of the sentence, for all the rounds that follow. Returns how far the
    /// network is from believing the constraints, as a logarithm; the caller lowers its threshold by that.
    pub fn score_all_spans(
        &mut self,
        model: &Trained,
        predictions: Predictions,
        words: &Words,
        constraints: &Constraints,
    ) -> f32 {
        let (length, all) = (words.kept.len(), &mut self.odds.all);
        all.clear();
        all.resize(length * (length + 1), 0.0);
        let longer =
            (0..length).flat_map(|start| (start + 2..=length).map(move |end| (start, end)));
        predictions.spans(&words.kept, longer, |start, end, odds| {
            all[start * (length + 1) + end] = odds
        });
        let mut disbelief = 0.0f32;
        for constraint in &constraints.list {
            let (start, end) = (constraint.span.start, constraint.span.end);
            self.odds.score(predictions, words, &[(start, end)]);
            let label = constraint
                .classes(model)
                .map(|label| self.odds.labels[label])
                .fold(-20.0, f32::max);
            disbelief =
                disbelief.max(-self.odds.all[start * (length + 1) + end].min(0.0) - label.min(0.0));
        }
        if !constraints.list.is_empty() {
            for (place, odds) in self.odds.all.iter_mut().enumerate() {
                let (start, end) = (place / (length + 1), place % (length + 1));
                if constraints.at(start, end).next().is_some() {
                    *odds = REQUIRED;
                } else if !constraints.allow(start, end) {
                    *odds = FORBIDDEN;
                }
            }
        }
        disbelief
    }

    /// Returns false if the coarse grammar finds no tree.
    pub fn by_network(
        &mut self,
        model: &Trained,
        predictions: Predictions,
        words: &Words,
        constraints: &Constraints,
        pruning: NetworkPruning,
    ) -> bool {
        let least = pruning.threshold / pruning.trust;
        self.open_spans(words.kept.len(), least, pruning.adds_best_tree);
        self.odds.score(predictions, words, &self.lattice.spans);
        self.weigh(model, words, least, TEMPER * pruning.trust);
        self.lattice.set_leaf_rules(&model.coarse, words);
        if pruning.keeps_pairs {
            self.keep_pairs_together(words);
        }
        for constraint in &constraints.list {
            if let Some(place) = self
                .lattice
                .place(constraint.span.start, constraint.span.end)
            {
                let weights = self.lattice.class_weights.row_mut(place);
                constraint
                    .classes(model)
                    .for_each(|label| weights[label] = weights[label].max(1.0));
            }
        }
        let least = Least::new(pruning.threshold.into(), pruning.threshold.into());
        let has_tree = self.guide_by(
            model,
            &model.coarse,
            words,
            constraints,
            least,
            pruning.beam,
        );
        if let Some(bonuses) = pruning.bonuses.filter(|_| has_tree) {
            self.add_bonuses(bonuses);
        }
        has_tree
    }

    /// Opens every label over the spans that the network finds likely.
    pub fn by_spans(&mut self, model: &Trained, words: &Words, constraints: &Constraints) {
        const LIKELY: f32 = -2.0;
        const BEAM: f64 = 12.0;
        self.open_spans(words.kept.len(), LIKELY, true);
        let spans = self.lattice.spans.iter().copied();
        self.guide.open_all(model, words, constraints, spans, BEAM);
    }

    fn open_spans(&mut self, length: usize, least: f32, adds_best_tree: bool) {
        let (all, spans) = (&self.odds.all, &mut self.lattice.spans);
        let odds = |&(start, end): &(usize, usize)| all[start * (length + 1) + end];

        spans.clear();
        for width in 2..length {
            let of_width = (0..=length - width).map(|start| (start, start + width));
            spans.extend(of_width.filter(|span| odds(span) >= least));
        }
        if spans.len() > SPANS_PER_WORD * length {
            spans.sort_by(|a, b| odds(b).total_cmp(&odds(a)));
            spans.truncate(SPANS_PER_WORD * length);
        }
        spans.extend(
            (0..length)
                .map(|start| (start, start + 1))
                .chain([(0, length)]),
        );
        if adds_best_tree {
            add_best_binary_tree(all, length, spans);
        }
        spans.sort_by_key(|&(start, end)| (end - start, start));
        spans.dedup();
    }

    /// Turns the odds into the lattice's weights. A label that is ruled out gets none.
    fn weigh(&mut self, model: &Trained, words: &Words, least: f32, power: f32) {
        let (lattice, odds) = (&mut self.lattice, &self.odds);

        lattice.span_weights.clear();
        let weight = |(&(start, end), odds)| if end == start + 1 { 0.0 } else { power * odds };
        lattice
            .span_weights
            .extend(lattice.spans.iter().zip(&odds.spans).map(weight));
        lattice
            .class_weights
            .reshape(odds.labels.rows, odds.labels.width);
        vectorized!(|simd| {
            for (weight, &odds) in simd
                .view_mut(&mut lattice.class_weights)
                .iter_mut()
                .zip(simd.view(&odds.labels))
            {
                let tempered = simd.exp(simd.mul_f32s(simd.splat_f32s(power), odds));
                *weight = simd.where_at_least(odds, least, tempered);
            }
        });
        // The tagger's p(tag | words) becomes something like p(words | tag).
        lattice.leaf_weights.clear();
        for leaf in &words.leaves {
            let prior = TAG_PRIOR_POWER * model.grammar.tag_priors[leaf.headed.tag as usize];
            lattice
                .leaf_weights
                .push((power * (leaf.posterior.ln() - prior)).exp());
        }
    }

    /// No phrase may hold just one of a pair of parentheses.
    fn keep_pairs_together(&mut self, words: &Words) {
        let Pruner { lattice, .. } = self;
        let width = lattice.class_weights.width / 2;
        for &(opening, closing) in &words.pairs {
            for (place, &(start, end)) in lattice.spans.iter().enumerate() {
                if (start..end).contains(&opening) != (start..end).contains(&closing) {
                    lattice.class_weights.row_mut(place)[..width].fill(0.0);
                }
            }
        }
    }

    fn add_bonuses(&mut self, bonuses: Bonuses) {
        let (guide, width) = (&mut self.guide, self.odds.labels.width / 2);
        for (span, likely) in guide.spans.iter_mut().zip(self.outside.likely.iter().rev()) {
            span.bonus = bonuses.spans as f32 * self.odds.spans[likely.place];
            let labels = self.odds.labels.row(likely.place);
            for allowance in &mut guide.allowances[span.allowances.clone()] {
                allowance.stop_bonus = bonuses.labels as f32 * labels[allowance.class];
                allowance.growth_bonus = bonuses.growth as f32 * labels[width + allowance.class];
            }
        }
        for leaf in &mut guide.leaves {
            leaf.bonus = bonuses.tags * f64::from(leaf.posterior.ln());
        }
    }
}

/// The odds of a span that the user requires, and of one that crosses it.
const REQUIRED: f32 = 1e3;
const FORBIDDEN: f32 = -1e6;

/// Adds the spans of the binary tree whose log-odds add up to most.
fn add_best_binary_tree(odds: &[f32], length: usize, spans: &mut Vec<(usize, usize)>) {
    let at = |start: usize, end: usize| start * (length + 1) + end;
    let (mut scores, mut splits) = (vec![0.0; odds.len()], vec![0; odds.len()]);
    for width in 2..=length {
        for start in 0..=length - width {
            let (end, mut best) = (start + width, f32::NEG_INFINITY);
            splits[at(start, end)] = start + 1;
            for split in start + 1..end {
                let score = scores[at(start, split)] + scores[at(split, end)];
                if score > best {
                    (best, splits[at(start, end)]) = (score, split);
                }
            }
            scores[at(start, end)] = best + odds[at(start, end)];
        }
    }
    let mut pending = vec![(0, length)];
    while let Some((start, end)) = pending.pop() {
        if end - start > 1 {
            spans.push((start, end));
            pending.extend([
                (start, splits[at(start, end)]),
                (splits[at(start, end)], end),
            ]);
        }
    }
}
