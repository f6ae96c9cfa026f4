//! The spans that a coarse pass may use, and what each is worth apart from the grammar.

use super::Words;
use crate::model::coarse::CoarseGrammar;
use crate::net::Matrix;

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
    /// For each leaf, its row of rules.
    pub leaf_rules: Matrix,
}

impl Lattice {
    /// Gives each leaf the rules of its tag.
    pub fn set_leaf_rules(&mut self, grammar: &CoarseGrammar, words: &Words) {
        self.leaf_rules
            .reshape(words.leaves.len(), grammar.rules.width);
        for (place, leaf) in words.leaves.iter().enumerate() {
            let rules = grammar
                .rules
                .row(grammar.classes.width + leaf.headed.tag as usize);
            self.leaf_rules.row_mut(place).copy_from_slice(rules);
        }
    }

    #[inline]
    pub fn place(&self, start: usize, end: usize) -> Option<usize> {
        self.spans
            .binary_search_by_key(&(end - start, start), |&(start, end)| (end - start, start))
            .ok()
    }
}
