//! The spans that a coarse pass may use, and what each is worth apart from the grammar.

use pulp::Simd;

use super::Words;
use crate::model::coarse::{ALONE, CoarseGrammar};
use crate::net::{Matrix, Vectors, vectorized};

#[derive(Debug, Default)]
pub(super) struct Lattice {
    /// From short to long. Every word has one, and the last is the whole sentence.
    pub spans: Vec<(usize, usize)>,
    /// For each span, the log of its weight.
    pub span_weights: Vec<f32>,
    /// For each span, the weight of each class ending there, and then of each growing from there.
    pub class_weights: Matrix,
    /// For each leaf of the sentence.
    pub leaf_weights: Vec<f32>,
    /// For each leaf, its rules for each role, times its weight.
    pub leaf_rules: Matrix,
}

impl Lattice {
    /// Gives each leaf the rules of its tag.
    pub fn set_leaf_rules(&mut self, grammar: &CoarseGrammar, words: &Words) {
        let width = grammar.classes.width;
        self.leaf_rules
            .reshape(words.leaves.len(), (ALONE + 1) * width);
        vectorized!(
            |simd| for (place, leaf) in words.leaves.iter().enumerate() {
                let rules = grammar.rules(words.around(leaf.position, leaf.position + 1));
                let (own, weight) = (
                    self.leaf_rules.row_mut(place),
                    simd.splat_f32s(self.leaf_weights[place]),
                );
                for (own, rules) in own.chunks_exact_mut(width).zip(rules) {
                    let rules = simd.view(rules.row(width + leaf.headed.tag as usize));
                    for (own, &rule) in simd.view_mut(own).iter_mut().zip(rules) {
                        *own = simd.mul_f32s(rule, weight);
                    }
                }
            }
        );
    }

    #[inline]
    pub fn place(&self, start: usize, end: usize) -> Option<usize> {
        self.spans
            .binary_search_by_key(&(end - start, start), |&(start, end)| (end - start, start))
            .ok()
    }
}
