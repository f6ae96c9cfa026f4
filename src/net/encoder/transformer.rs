//! The forward pass of a BERT, RoBERTa or XLM-R model. Texts are packed one after another, with no
//! padding, and only attention tells them apart.
//!
//! From halfway on, a word's pieces may go on as one row, their mean, which saves time and loses no accuracy.

use std::ops::Range;

use pulp::bytemuck;

use super::attention::Text;
use super::config::Config;
use super::layer::{Buffers, Layer, Norm};
use super::pieces::Window;
use crate::net::matrix::Matrix;
use crate::net::vector::{Vectors, vectorized};

/// How many pieces the made-up text has.
const SAMPLE: usize = 64;

pub(super) struct Transformer {
    pub config: Config,
    /// A piece's row is its step, and then the bits of its signed bytes.
    pieces: Matrix,
    positions: Matrix,
    norm: Norm,
    layers: Vec<Layer>,
}

/// Texts one after another, given the sizes of their rows.
fn packed(sizes: impl Iterator<Item = Vec<f32>>) -> Vec<Text> {
    let mut end = 0;
    let text = |sizes: Vec<f32>| {
        end += sizes.len();
        Text {
            rows: end - sizes.len()..end,
            sizes,
        }
    };
    sizes.map(text).collect()
}

/// A row for each word: the mean of its pieces' rows, or zeros if it has none.
fn means_of_words(states: &Matrix, windows: &[&Window]) -> Matrix {
    let words = windows.iter().map(|window| window.words.len()).sum();
    let (mut means, mut row, mut first) = (Matrix::zeros(words, states.width), 0, 0);
    vectorized!(|simd| for window in windows {
        for word in &window.words {
            for piece in word.clone() {
                let share = 1.0 / word.len() as f32;
                simd.add_scaled(means.row_mut(row), states.row(first + piece), share);
            }
            row += 1;
        }
        first += window.pieces.len();
    });
    means
}

/// Dividing a state by the root of its usual size shares out the error between it and its weights.
fn write_scales(states: &Matrix, scales: &mut [f32]) {
    for (column, scale) in scales.iter_mut().enumerate() {
        let squares: f32 = (0..states.rows)
            .map(|row| states.row(row)[column].powi(2))
            .sum();
        *scale = (squares / states.rows as f32 + 1e-4).powf(-0.25);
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
            layers: (0..config.depth()).map(|_| Layer::new(&mut next)).collect(),
            config,
        }
    }

    /// For each layer, the scales by which its states lose least in rounding, as in SmoothQuant (Xiao and
    /// others, 2023). A few states are forty times the size of the rest in any text, so a made-up one finds them.
    pub fn best_scales(&self) -> Vec<Matrix> {
        let (config, mut buffers) = (&self.config, Buffers::default());
        let length = SAMPLE.min(config.window() - 2);
        let piece = |position| {
            (
                position,
                (position * config.vocab_size / (length + 1)) as u32,
            )
        };
        let mut states = self.embed(&Vec::from_iter((1..=length).map(piece)));
        let texts = packed([vec![1.0; length]].into_iter());
        let of_layer = |layer: &Layer| {
            let mut scales = Matrix::zeros(2, states.width);
            write_scales(&states, scales.row_mut(0));
            layer.attend(config, &texts, &mut states, &mut buffers);
            write_scales(&states, scales.row_mut(1));
            layer.feed_forward(config, &mut states, &mut buffers);
            scales
        };
        self.layers.iter().map(of_layer).collect()
    }

    /// How many states it gives for a word.
    pub fn width(&self) -> usize {
        2 * self.config.hidden_size
    }

    /// Each piece comes after its position.
    fn embed(&self, pieces: &[(usize, u32)]) -> Matrix {
        let (config, mut states) = (&self.config, Matrix::zeros(pieces.len(), self.norm.0.width));
        vectorized!(
            |simd| for (row, &(position, piece)) in pieces.iter().enumerate() {
                let piece = (piece as usize).min(config.vocab_size - 1);
                let (step, bytes) = self.pieces.row(piece).split_at(1);
                let (states, bytes): (_, &[i8]) =
                    (states.row_mut(row), bytemuck::cast_slice(bytes));
                for (state, &byte) in states.iter_mut().zip(bytes) {
                    *state = f32::from(byte) * step[0];
                }
                let position = self.positions.row(config.first_position() + position);
                self.norm.apply(simd, config, states, position);
            }
        );
        states
    }

    /// A row for each word of each window: its states halfway through our layers, and at their end.
    pub fn run(&self, windows: &[&Window], merges: bool, buffers: &mut Buffers) -> [Matrix; 2] {
        let (early, late) = self.layers.split_at(self.layers.len() / 2);
        let pieces = windows
            .iter()
            .flat_map(|it| it.pieces.iter().copied().enumerate());
        let mut states = self.embed(&Vec::from_iter(pieces));
        let mut texts = packed(windows.iter().map(|it| vec![1.0; it.pieces.len()]));
        for layer in early {
            layer.run(&self.config, &texts, &mut states, buffers);
        }
        let halfway = means_of_words(&states, windows);
        if merges {
            let size = |word: &Range<usize>| word.len() as f32;
            texts = packed(windows.iter().map(|it| it.words.iter().map(size).collect()));
            states = halfway.clone();
        }
        for layer in late {
            layer.run(&self.config, &texts, &mut states, buffers);
        }
        if !merges {
            states = means_of_words(&states, windows);
        }
        [halfway, states]
    }
}
