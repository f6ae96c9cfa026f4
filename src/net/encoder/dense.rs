//! The transformer's linear layers, which take nearly all of its time.

use std::ops::Range;

use crate::net::bytes::{ByteMatrix, ByteRows};
use crate::net::matrix::Matrix;

pub(super) struct Dense {
    pub weights: ByteMatrix,
    pub bias: Matrix,
}

impl Dense {
    /// `panels` are those of a [`ByteMatrix`].
    pub fn new(panels: Matrix, bias: Matrix) -> Self {
        let weights = ByteMatrix { panels };
        Dense { weights, bias }
    }

    /// Gives some columns of the output.
    pub fn forward(&self, input: &ByteRows, columns: Range<usize>, output: &mut Matrix) {
        output.reshape(input.rows, columns.len());
        let bias = &self.bias[columns.clone()];
        self.weights.add_product(output, input, columns, Some(bias));
    }
}
