//! Pruning by the model's own counts alone, coarse to fine: first with a grammar of labels over all
//! spans, and then with one of labels and head tags over what that leaves. In both, a frequent word
//! has rules of its own.

use super::{Constraints, Kind, Least, Pruner, Words};
use crate::model::Trained;
use crate::model::coarse::CoarseGrammar;

impl Pruner {
    /// Returns false if the coarse grammars find no tree.
    pub fn by_counts(
        &mut self,
        model: &Trained,
        words: &Words,
        constraints: &Constraints,
        least: Least,
        beam: f64,
    ) -> bool {
        self.open_everything(model, words, constraints);
        self.lexicalize(model, &model.coarse, words);
        if !self.coarse_pass(&model.coarse, words, least) {
            return false;
        }
        self.refine(model, least.class);
        self.lexicalize(model, model.fine(), words);
        self.guide_by(model, model.fine(), words, constraints, least, beam)
    }

    /// Gives each leaf the rules of its tag, weighed by its word's habits.
    fn lexicalize(&mut self, model: &Trained, grammar: &CoarseGrammar, words: &Words) {
        self.lattice.set_leaf_rules(grammar, words);
        for (place, leaf) in words.leaves.iter().enumerate() {
            let is_open = self.lattice.leaf_weights[place] > 0.0;
            let Some(habits) = is_open.then(|| model.habits(&leaf.headed)).flatten() else {
                continue;
            };
            let rules = self.lattice.leaf_rules.row_mut(place);
            for (part, rules) in rules.chunks_exact_mut(grammar.classes.width).enumerate() {
                for (rule, &label) in rules.iter_mut().zip(&grammar.classes.labels) {
                    *rule *= habits[label][part];
                }
            }
        }
    }

    fn open_everything(&mut self, model: &Trained, words: &Words, constraints: &Constraints) {
        let (lattice, classes) = (&mut self.lattice, &model.coarse.classes);
        lattice.spans.clear();
        lattice.spans.extend(constraints.spans(words.kept.len()));
        lattice.span_weights.clear();
        lattice.span_weights.resize(lattice.spans.len(), 0.0);
        lattice
            .class_weights
            .reset(lattice.spans.len(), 2 * classes.width);
        for place in 0..lattice.spans.len() {
            for half in lattice
                .class_weights
                .row_mut(place)
                .chunks_mut(classes.width)
            {
                half[..classes.count()].fill(1.0);
            }
        }
        // Each leaf's weight is p(word | tag), beside that of the word's likeliest tag.
        lattice.leaf_weights.clear();
        for position in 0..words.kept.len() {
            let leaves = &words.leaves[words.leaves_at(position)];
            let log_weight = |leaf: &super::Leaf| leaf.given_tag + leaf.logprob as f32;
            let best = leaves.iter().map(log_weight).fold(f32::MIN, f32::max);
            lattice
                .leaf_weights
                .extend(leaves.iter().map(|leaf| (log_weight(leaf) - best).exp()));
        }
    }

    /// Makes a lattice for the grammar of labels and head tags, of what the last pass found likely.
    fn refine(&mut self, model: &Trained, least: f32) {
        let (lattice, outside, classes) = (&mut self.lattice, &self.outside, &model.fine().classes);
        let spans = outside
            .likely
            .iter()
            .rev()
            .map(|likely| lattice.spans[likely.place]);
        lattice.spans = spans.collect();
        lattice
            .class_weights
            .reset(lattice.spans.len(), 2 * classes.width);
        for (place, likely) in outside.likely.iter().rev().enumerate() {
            let row = lattice.class_weights.row_mut(place);
            for allowance in &outside.allowances[likely.allowances.clone()] {
                let (grows, stops) = allowance.allows.split_at(Kind::Stopped as usize);
                for &class in &classes.of_labels[allowance.class] {
                    row[class] = stops[0].into();
                    row[classes.width + class] = grows.contains(&true).into();
                }
            }
        }
        for (weight, &posterior) in lattice
            .leaf_weights
            .iter_mut()
            .zip(&outside.leaf_posteriors)
        {
            if posterior < least {
                *weight = 0.0;
            }
        }
    }
}
