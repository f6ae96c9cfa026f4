//! The spans that a coarse pass may use, and what each is worth apart from the grammar.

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
}

impl Lattice {
    #[inline]
    pub fn place(&self, start: usize, end: usize) -> Option<usize> {
        self.spans
            .binary_search_by_key(&(end - start, start), |&(start, end)| (end - start, start))
            .ok()
    }
}
