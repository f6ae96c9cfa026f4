//! One layer of the transformer: attention, and then a wide feed-forward network.

use super::attention::{self, Attention, Text};
use super::config::Config;
use super::dense::Dense;
use crate::net::bytes::{BLOCK, ByteRows};
use crate::net::matrix::Matrix;
use crate::net::vector::{Vectors, vectorized};

pub(super) struct Layer {
    /// What the states are multiplied by before they are rounded, for attention and for `widen`. The
    /// weights that read them were divided by the same.
    scales: Matrix,
    attention: Attention,
    attended: Dense,
    first_norm: Norm,
    widen: Dense,
    narrow: Dense,
    second_norm: Norm,
}

/// A row of scales and one of shifts. Both are 0 in the padding, which so stays 0.
pub(super) struct Norm(pub Matrix);

#[derive(Default)]
pub(super) struct Buffers {
    input: ByteRows,
    wide: ByteRows,
    floats: Matrix,
    block: Matrix,
    attention: attention::Buffers,
}

impl Buffers {
    fn set_input(&mut self, states: &Matrix, scales: &[f32]) {
        self.floats.reshape(states.rows, states.width);
        vectorized!(|simd| for row in 0..states.rows {
            simd.write_products(self.floats.row_mut(row), states.row(row), scales);
        });
        self.input.set(&self.floats, states.width);
    }
}

impl Norm {
    /// Adds `change` to a row of states, and normalizes it.
    #[inline(always)]
    pub fn apply(&self, simd: impl Vectors, config: &Config, values: &mut [f32], change: &[f32]) {
        let (size, epsilon) = (config.hidden_size as f32, config.layer_norm_eps.max(1e-12));
        simd.add_scaled(values, change, 1.0);
        let mean = simd.sum(values) / size;
        let variance = (simd.dot(values, values) / size - mean * mean).max(0.0);
        let scale = 1.0 / (variance + epsilon).sqrt();
        simd.scale_and_shift(values, scale, -mean * scale);
        simd.multiply(values, self.0.row(0));
        simd.add_scaled(values, self.0.row(1), 1.0);
    }

    /// Adds what `dense` makes of the input to the states, and normalizes them.
    fn add(&self, config: &Config, states: &mut Matrix, dense: &Dense, input: &ByteRows) {
        let columns = 0..states.width;
        dense.weights.add_product(states, input, columns, None);
        vectorized!(|simd| for row in 0..states.rows {
            self.apply(simd, config, states.row_mut(row), &dense.bias);
        });
    }
}

impl Layer {
    /// `next` gives its matrices in turn.
    pub fn new(mut next: impl FnMut() -> Matrix) -> Self {
        Layer {
            scales: next(),
            attention: Attention([(); 3].map(|()| Dense::new(next(), next()))),
            attended: Dense::new(next(), next()),
            first_norm: Norm(next()),
            widen: Dense::new(next(), next()),
            narrow: Dense::new(next(), next()),
            second_norm: Norm(next()),
        }
    }

    pub fn run(&self, config: &Config, texts: &[Text], states: &mut Matrix, buffers: &mut Buffers) {
        self.attend(config, texts, states, buffers);
        self.feed_forward(config, states, buffers);
    }

    pub fn attend(
        &self,
        config: &Config,
        texts: &[Text],
        states: &mut Matrix,
        buffers: &mut Buffers,
    ) {
        buffers.set_input(states, self.scales.row(0));
        let Buffers {
            input,
            floats,
            attention,
            ..
        } = buffers;
        self.attention.run(config, texts, input, floats, attention);
        input.set(floats, floats.width);
        self.first_norm.add(config, states, &self.attended, input);
    }

    pub fn feed_forward(&self, config: &Config, states: &mut Matrix, buffers: &mut Buffers) {
        buffers.set_input(states, self.scales.row(1));
        let Buffers {
            input, wide, block, ..
        } = buffers;
        wide.reshape(states.rows, self.widen.bias.width);
        // All the wide floats at once would not fit in the cache.
        for first in (0..self.widen.bias.width).step_by(BLOCK) {
            self.widen.forward(input, first..first + BLOCK, block);
            vectorized!(|simd| for value in simd.view_mut(block) {
                *value = simd.gelu(*value);
            });
            wide.set_columns(first, block, BLOCK);
        }
        self.second_norm.add(config, states, &self.narrow, wide);
    }
}
