//! The forward pass of a BERT, RoBERTa or XLM-R model. Texts are packed one after another, with no
//! padding, and only attention tells them apart.

use std::ops::Range;

use pulp::bytemuck;

use super::config::Config;
use super::dense::Dense;
use crate::net::matrix::Matrix;
use crate::net::vector::{Vectors, padded, softmax, vectorized};

pub(super) struct Transformer {
    pub config: Config,
    /// A piece's row is its step, and then the bits of its signed bytes.
    pieces: Matrix,
    positions: Matrix,
    norm: Norm,
    layers: Vec<Layer>,
}

struct Layer {
    /// Queries, keys and values, side by side.
    attention: Dense,
    attended: Dense,
    first_norm: Norm,
    widen: Dense,
    narrow: Dense,
    second_norm: Norm,
}

/// A row of scales and one of shifts. Both are 0 in the padding, which so stays 0.
struct Norm(Matrix);

#[derive(Default)]
struct Buffers {
    wide: Matrix,
    narrow: Matrix,
    change: Matrix,
    heads: Vec<Head>,
    shares: Matrix,
}

/// One text as one head of attention sees it. `keys` has a column for each piece, and the others a row.
#[derive(Default)]
struct Head {
    queries: Matrix,
    keys: Matrix,
    values: Matrix,
}

impl Norm {
    /// Adds `change` to the states, and normalizes each row.
    fn apply(&self, config: &Config, states: &mut Matrix, change: &Matrix) {
        let (size, epsilon) = (config.hidden_size as f32, config.layer_norm_eps.max(1e-12));
        vectorized!(|simd| for row in 0..states.rows {
            let values = states.row_mut(row);
            simd.add_scaled(values, change.row(row), 1.0);
            let mean = simd.sum(values) / size;
            let variance = (simd.dot(values, values) / size - mean * mean).max(0.0);
            let scale = 1.0 / (variance + epsilon).sqrt();
            simd.scale_and_shift(values, scale, -mean * scale);
            simd.multiply(values, self.0.row(0));
            simd.add_scaled(values, self.0.row(1), 1.0);
        });
    }
}

impl Buffers {
    /// Deals a text's rows of `wide` out to the heads. It reads them in order, as they come from memory.
    fn deal(&mut self, config: &Config, rows: Range<usize>) {
        let (hidden, length) = (config.hidden_size, rows.len());
        let size = hidden / config.num_attention_heads;
        self.heads
            .resize_with(config.num_attention_heads, Head::default);
        for head in &mut self.heads {
            head.queries.reshape(length, size);
            head.keys.reshape(size, padded(length));
            head.values.reset(padded(length), padded(size));
        }
        for (place, row) in rows.enumerate() {
            let part = |which: usize| self.wide.row(row)[which * hidden..].chunks_exact(size);
            for (head, query) in self.heads.iter_mut().zip(part(0)) {
                head.queries.row_mut(place).copy_from_slice(query);
            }
            for (head, key) in self.heads.iter_mut().zip(part(1)) {
                let column = head.keys.chunks_exact_mut(padded(length));
                column.zip(key).for_each(|(row, &key)| row[place] = key);
            }
            for (head, value) in self.heads.iter_mut().zip(part(2)) {
                head.values.row_mut(place)[..size].copy_from_slice(value);
            }
        }
    }

    /// Has the rows of one text attend to each other. It reads `wide`, and writes `narrow`.
    fn attend(&mut self, config: &Config, rows: Range<usize>) {
        self.deal(config, rows.clone());
        for (number, head) in self.heads.iter().enumerate() {
            let (length, size) = (rows.len(), head.queries.width);
            self.shares.reset(length, padded(length));
            self.shares.add_product(&head.queries, &head.keys);
            vectorized!(|simd| for place in 0..length {
                simd.scale(self.shares.row_mut(place), 1.0 / (size as f32).sqrt());
                softmax(simd, self.shares.row_mut(place), length);
            });
            self.change.reset(length, padded(size));
            self.change.add_product(&self.shares, &head.values);
            for (place, row) in rows.clone().enumerate() {
                let attended = &self.change.row(place)[..size];
                self.narrow.row_mut(row)[number * size..][..size].copy_from_slice(attended);
            }
        }
    }
}

impl Layer {
    fn run(&self, config: &Config, texts: &[&[u32]], states: &mut Matrix, buffers: &mut Buffers) {
        let mut first = 0;
        self.attention.forward(states, &mut buffers.wide);
        buffers.narrow.reset(states.rows, states.width);
        for text in texts {
            buffers.attend(config, first..first + text.len());
            first += text.len();
        }
        self.attended.forward(&buffers.narrow, &mut buffers.change);
        self.first_norm.apply(config, states, &buffers.change);
        self.widen.forward(states, &mut buffers.wide);

        vectorized!(|simd| for value in simd.view_mut(&mut buffers.wide) {
            *value = simd.gelu(*value);
        });
        self.narrow.forward(&buffers.wide, &mut buffers.change);
        self.second_norm.apply(config, states, &buffers.change);
    }
}

impl Transformer {
    /// `matrices` are those of [`weights::read`](super::weights::read), in its order.
    pub fn new(config: Config, matrices: Vec<Matrix>) -> Self {
        let mut matrices = matrices.into_iter();
        let mut next = || matrices.next().unwrap_or_default();
        Transformer {
            pieces: next(),
            positions: next(),
            norm: Norm(next()),
            layers: (0..config.depth())
                .map(|_| Layer {
                    attention: Dense::new(next(), next()),
                    attended: Dense::new(next(), next()),
                    first_norm: Norm(next()),
                    widen: Dense::new(next(), next()),
                    narrow: Dense::new(next(), next()),
                    second_norm: Norm(next()),
                })
                .collect(),
            config,
        }
    }

    /// How many states it gives for a piece.
    pub fn width(&self) -> usize {
        2 * self.config.hidden_size
    }

    fn embed(&self, texts: &[&[u32]]) -> Matrix {
        let rows = texts.iter().map(|text| text.len()).sum();
        let [mut states, mut positions] = [(); 2].map(|()| Matrix::zeros(rows, self.norm.0.width));
        let pieces = texts.iter().flat_map(|text| text.iter().enumerate());
        for (row, (position, &piece)) in pieces.enumerate() {
            let (step, bytes) = self.pieces.row(piece as usize).split_at(1);
            let bytes: &[i8] = bytemuck::cast_slice(bytes);
            for (state, &byte) in states.row_mut(row).iter_mut().zip(bytes) {
                *state = f32::from(byte) * step[0];
            }
            let position = self.positions.row(self.config.first_position() + position);
            positions.row_mut(row).copy_from_slice(position);
        }
        self.norm.apply(&self.config, &mut states, &positions);
        states
    }

    /// A row for each piece of each text: its states halfway through our layers, and at their end.
    pub fn run(&self, texts: &[&[u32]]) -> Matrix {
        let (mut states, mut buffers) = (self.embed(texts), Buffers::default());
        let (hidden, depth) = (self.config.hidden_size, self.layers.len());
        let (mut kept, mut layers) = (Matrix::zeros(states.rows, self.width()), self.layers.iter());
        for (half, count) in [depth / 2, depth - depth / 2].into_iter().enumerate() {
            for layer in layers.by_ref().take(count) {
                layer.run(&self.config, texts, &mut states, &mut buffers);
            }
            for row in 0..states.rows {
                let target = &mut kept.row_mut(row)[half * hidden..][..hidden];
                target.copy_from_slice(&states.row(row)[..hidden]);
            }
        }
        kept
    }
}
