//! A linear layer, forward and backward.

use super::integers::{IntegerMatrix, PAYS_FROM, add_transposed_product};
use super::layout::Linear;
use super::matrix::{Matrix, add_product};
use super::weights::Network;

/// What a backward pass needs of the weights, and where it adds their gradients.
pub(super) struct Gradients<'a> {
    pub transposed: &'a [Transposed],
    pub sums: &'a mut [Matrix],
}

impl Gradients<'_> {
    /// Adds to the gradient of the matrix at this place, which `input` was multiplied by.
    pub fn add(&mut self, place: usize, input: &Matrix, d_output: &Matrix) {
        let sum = &mut self.sums[place];
        if sum.len() < PAYS_FROM || add_transposed_product(sum, input, d_output).is_none() {
            sum.add_transposed_product(input, d_output);
        }
    }
}

/// A matrix of weights, as the backward pass multiplies by it.
#[derive(Default)]
pub(super) struct Transposed {
    floats: Matrix,
    integers: Option<IntegerMatrix>,
}

impl Transposed {
    pub fn new(weights: &Matrix) -> Self {
        let mut transposed = Transposed::default();
        transposed.follow(weights);
        transposed
    }

    pub fn follow(&mut self, weights: &Matrix) {
        weights.transpose_into(&mut self.floats);
        self.integers = IntegerMatrix::of_changing(&self.floats);
    }

    /// `c += a · self`, where `c` and `a` are whole rows.
    pub fn add_product(&self, c: &mut [f32], a: &[f32]) {
        match &self.integers {
            Some(integers) => integers.add_product(c, a, None),
            None => add_product(c, a, &self.floats),
        }
    }
}

impl Linear {
    pub fn forward(self, network: &Network, input: &Matrix, output: &mut Matrix) {
        let bias = &network.matrices[self.bias];
        output.reshape(input.rows, bias.width);
        network.add_product(output, input, self.weights, Some(bias));
    }

    /// Adds to the gradients of the weights.
    pub fn learn(self, gradients: &mut Gradients, input: &Matrix, d_output: &Matrix) {
        gradients.add(self.weights, input, d_output);
        gradients.sums[self.bias].add_rows(d_output);
    }

    /// Adds to the gradients of the weights, and to `d_input`.
    pub fn backward(
        self,
        gradients: &mut Gradients,
        input: &Matrix,
        d_output: &Matrix,
        d_input: &mut Matrix,
    ) {
        self.learn(gradients, input, d_output);
        gradients.transposed[self.weights].add_product(d_input, d_output);
    }
}
