//! Attention: each row of a text takes a mix of the others' values.

use std::ops::Range;

use pulp::Simd;

use super::config::Config;
use super::dense::Dense;
use crate::net::bytes::{ByteRows, COLUMNS};
use crate::net::matrix::Matrix;
use crate::net::vector::{Vectors, padded, vectorized};

const QUERIES: usize = 0;
const KEYS: usize = 1;
const VALUES: usize = 2;

/// A text among others.
pub(super) struct Text {
    pub rows: Range<usize>,
    /// How many pieces each row stands for. It draws as much attention as they would.
    pub sizes: Vec<f32>,
    /// Whether the marks at its ends are among its rows.
    pub has_marks: bool,
}

pub(super) struct Attention {
    /// They make the queries, the keys and the values.
    parts: [Dense; 3],
    /// The same three of the marks, for a text that has no rows for them.
    marks: [Matrix; 3],
}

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
    /// Takes a head's columns of the marks and of the text's rows, each from the column that comes with it.
    fn gather(
        &mut self,
        size: usize,
        marks: (&[Matrix; 3], usize),
        parts: (&[Matrix; 3], usize),
        text: &Text,
    ) {
        let (width, scale) = (padded(text.rows.len()), 1.0 / (size as f32).sqrt());
        self.queries.reshape(size, width);
        for (place, row) in text.rows.clone().enumerate() {
            let query = &parts.0[QUERIES].row(row)[parts.1..];
            for (row, query) in self.queries.chunks_exact_mut(width).zip(query) {
                row[place] = scale * query;
            }
        }
        self.keys.reshape(2 + text.rows.len(), size);
        self.values.reshape(2 + text.rows.len(), padded(size));
        let sources = [(marks, 0), (marks, 1)]
            .into_iter()
            .chain(text.rows.clone().map(|row| (parts, row)));
        for (place, ((of, first), row)) in sources.enumerate() {
            self.keys
                .row_mut(place)
                .copy_from_slice(&of[KEYS].row(row)[first..][..size]);
            self.values.row_mut(place)[..size]
                .copy_from_slice(&of[VALUES].row(row)[first..][..size]);
        }
    }

    fn mix(&mut self, text: &Text) {
        self.shares.reset(self.keys.rows, self.queries.width);
        self.shares.add_product(&self.keys, &self.queries);
        let marks = [f32::from(!text.has_marks); 2];
        let sizes = marks.iter().chain(&text.sizes);
        vectorized!(|simd| softmax_of_columns(simd, &mut self.shares, sizes));
        self.mixed.reset(self.shares.width, self.values.width);
        self.mixed
            .add_transposed_product(&self.shares, &self.values);
    }
}

/// Turns each column of scores into shares, in which a row counts as many times as its size says.
#[inline(always)]
fn softmax_of_columns<'a, S: Simd>(
    simd: S,
    scores: &mut Matrix,
    sizes: impl Iterator<Item = &'a f32> + Clone,
) {
    let (width, scores) = (scores.width / S::F32_LANES, simd.view_mut(scores));
    for at in 0..width {
        let (mut best, mut sum) = (simd.splat_f32s(f32::MIN), simd.splat_f32s(0.0));
        for row in scores.chunks_exact(width) {
            best = simd.max_f32s(best, row[at]);
        }
        for (row, &size) in scores.chunks_exact_mut(width).zip(sizes.clone()) {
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
    pub fn new(parts: [Dense; 3]) -> Self {
        let marks = Default::default();
        Attention { parts, marks }
    }

    /// Keeps what texts will need of the marks, whose states are `input`.
    pub fn keep_marks(&mut self, input: &ByteRows) {
        for (part, marks) in self.parts.iter().zip(&mut self.marks) {
            part.forward(input, 0..part.bias.width, marks);
        }
    }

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
            for (dense, part) in self.parts.iter().zip(&mut *parts) {
                dense.forward(input, first..end.next_multiple_of(COLUMNS), part);
            }
            for start in (first..end).step_by(size) {
                for text in texts {
                    head.gather(size, (&self.marks, start), (parts, start - first), text);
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
