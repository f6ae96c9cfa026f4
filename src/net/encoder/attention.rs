//! Attention: each row of a text takes a mix of the others' values.

use std::ops::Range;

use pulp::Simd;

use super::config::Config;
use super::dense::Dense;
use crate::net::bytes::{ByteRows, COLUMNS};
use crate::net::matrix::Matrix;
use crate::net::vector::{Vectors, padded, vectorized};

/// A text among others.
pub(super) struct Text {
    pub rows: Range<usize>,
    /// How many pieces each row stands for. It draws as much attention as they would.
    pub sizes: Vec<f32>,
}

/// What makes the queries, the keys and the values.
pub(super) struct Attention(pub [Dense; 3]);

#[derive(Default)]
pub(super) struct Buffers {
    /// The queries, keys and values of a few heads, for all texts.
    parts: [Matrix; 3],
    head: Head,
}

/// One text as one head sees it. What is attended to has rows, and what attends has columns until it
/// is `mixed`.
#[derive(Default)]
struct Head {
    queries: Matrix,
    keys: Matrix,
    values: Matrix,
    shares: Matrix,
    mixed: Matrix,
}

impl Head {
    /// Takes a head's columns of the text's rows.
    fn gather(&mut self, parts: &[Matrix; 3], columns: Range<usize>, text: &Text) {
        let (size, width) = (columns.len(), padded(text.rows.len()));
        let scale = 1.0 / (size as f32).sqrt();
        self.queries.reshape(size, width);
        self.keys.reshape(text.rows.len(), size);
        self.values.reshape(text.rows.len(), padded(size));
        for (place, row) in text.rows.clone().enumerate() {
            let [query, key, value] = parts.each_ref().map(|it| &it.row(row)[columns.clone()]);
            for (row, query) in self.queries.chunks_exact_mut(width).zip(query) {
                row[place] = scale * query;
            }
            self.keys.row_mut(place).copy_from_slice(key);
            self.values.row_mut(place)[..size].copy_from_slice(value);
        }
    }

    fn mix(&mut self, text: &Text) {
        self.shares.reset(self.keys.rows, self.queries.width);
        self.shares.add_product(&self.keys, &self.queries);
        vectorized!(|simd| softmax_of_columns(simd, &mut self.shares, &text.sizes));
        self.mixed.reset(self.shares.width, self.values.width);
        self.mixed
            .add_transposed_product(&self.shares, &self.values);
    }
}

/// Turns each column of scores into shares, in which a row counts as many times as its size says.
#[inline(always)]
fn softmax_of_columns<S: Simd>(simd: S, scores: &mut Matrix, sizes: &[f32]) {
    let (width, scores) = (scores.width / S::F32_LANES, simd.view_mut(scores));
    for at in 0..width {
        let (mut best, mut sum) = (simd.splat_f32s(f32::MIN), simd.splat_f32s(0.0));
        for row in scores.chunks_exact(width) {
            best = simd.max_f32s(best, row[at]);
        }
        for (row, &size) in scores.chunks_exact_mut(width).zip(sizes) {
            row[at] = simd.mul_f32s(
                simd.exp(simd.sub_f32s(row[at], best)),
                simd.splat_f32s(size),
            );
            sum = simd.add_f32s(sum, row[at]);
        }
        let scale = simd.div_f32s(simd.splat_f32s(1.0), sum);
        for row in scores.chunks_exact_mut(width) {
            row[at] = simd.mul_f32s(row[at], scale);
        }
    }
}

impl Attention {
    /// Writes all but the padding of `output`. It takes a few heads at a time, whose numbers stay in the cache.
    pub fn run(
        &self,
        config: &Config,
        texts: &[Text],
        input: &ByteRows,
        output: &mut Matrix,
        buffers: &mut Buffers,
    ) {
        let (hidden, Buffers { parts, head }) = (config.hidden_size, buffers);
        let size = hidden / config.num_attention_heads;
        let mut strides = (size..hidden).step_by(size);
        let stride = strides
            .find(|it| it.is_multiple_of(COLUMNS))
            .unwrap_or(hidden);
        for first in (0..hidden).step_by(stride) {
            let end = hidden.min(first + stride);
            for (dense, part) in self.0.iter().zip(&mut *parts) {
                dense.forward(input, first..end.next_multiple_of(COLUMNS), part);
            }
            for start in (first..end).step_by(size) {
                for text in texts {
                    head.gather(parts, start - first..start - first + size, text);
                    head.mix(text);
                    for (place, row) in text.rows.clone().enumerate() {
                        output.row_mut(row)[start..][..size]
                            .copy_from_slice(&head.mixed.row(place)[..size]);
                    }
                }
            }
        }
    }
}
