//! The network's weights. They are floats while it learns, and bytes once it is stored. Most
//! products use them as integers.

use super::bytes::{ByteMatrix, ByteRows};
use super::calibration::Calibration;
use super::features::Vocabulary;
use super::integers::IntegerMatrix;
use super::layout::{Layout, Shape};
use super::matrix::{Matrix, add_product, fill_rows};
use super::question::CUE_ROWS;
use super::vector::{LANES, Vectors};
use crate::smooth::prefetch;

/// Rows of weights, of which a sentence needs few.
#[derive(Clone, Debug, Default)]
pub(super) struct Table {
    /// Has no rows if there are `bytes`.
    pub floats: Matrix,
    /// Signed, and in units of `step`.
    pub bytes: Vec<u8>,
    pub step: f32,
}

impl Table {
    /// Starts to fetch a row of so many weights.
    #[inline]
    pub fn prefetch(&self, row: usize, width: usize) {
        if self.bytes.is_empty() {
            return self
                .floats
                .row(row)
                .iter()
                .step_by(LANES)
                .for_each(prefetch);
        }
        prefetch(&self.bytes[row * width]);
        prefetch(&self.bytes[(row + 1) * width - 1]);
    }

    /// `target` is as long as a row.
    #[inline(always)]
    pub fn add_row(&self, simd: impl Vectors, row: usize, target: &mut [f32]) {
        if self.bytes.is_empty() {
            return simd.add_scaled(target, self.floats.row(row), 1.0);
        }
        let bytes = &self.bytes[row * target.len()..][..target.len()];
        for at in 0..target.len() {
            target[at] += f32::from(bytes[at] as i8) * self.step;
        }
    }
}

/// A matrix in a form that multiplies faster than floats do.
#[derive(Clone, Debug)]
pub(super) enum Rounded {
    Integers(IntegerMatrix),
    Bytes(ByteMatrix),
}

impl Rounded {
    pub fn of_changing(weights: &Matrix) -> Option<Self> {
        IntegerMatrix::of_changing(weights).map(Rounded::Integers)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Network {
    pub shape: Shape,
    pub vocabulary: Vocabulary,
    pub calibration: Calibration,
    pub(super) layout: Layout,
    pub(super) embeddings: Table,
    pub(super) cues: Table,
    /// In a stored network, one that is `rounded` has no rows.
    pub(super) matrices: Vec<Matrix>,
    pub(super) rounded: Vec<Option<Rounded>>,
}

impl Network {
    /// A network with no weights yet.
    pub(super) fn empty(shape: Shape, vocabulary: Vocabulary) -> Self {
        Network {
            layout: Layout::new(&shape),
            shape,
            vocabulary,
            calibration: Calibration::NONE,
            embeddings: Table::default(),
            cues: Table::default(),
            matrices: Vec::new(),
            rounded: Vec::new(),
        }
    }

    pub fn random(shape: Shape, vocabulary: Vocabulary, rng: &mut fastrand::Rng) -> Self {
        let mut network = Network::empty(shape, vocabulary);
        network
            .embeddings
            .floats
            .reset(network.vocabulary.rows(), shape.embedding);
        network.cues.floats.reset(CUE_ROWS, shape.question);
        let Network {
            layout, matrices, ..
        } = &mut network;
        *matrices = layout.zeros();
        for (matrix, size) in matrices.iter_mut().zip(&layout.sizes) {
            if size.starts_random {
                let limit = (6.0 / (size.rows + size.width) as f32).sqrt();
                matrix.fill_with(|| (2.0 * rng.f32() - 1.0) * limit);
            }
        }
        // Most spans are no node, most labels are not a given span's, and most answers are wrong.
        matrices[layout.spans.offset][0] = -2.0;
        matrices[layout.labels.bias].fill(-3.0);
        for answers in layout
            .questions
            .iter()
            .flat_map(|questions| questions.answers)
        {
            matrices[answers.bias].fill(-4.0);
        }
        network.rounded = matrices.iter().map(Rounded::of_changing).collect();
        network
    }

    /// `c += a · b`, where `b` is the matrix at this place, and `c` and `a` are whole rows. With a
    /// `bias`, each row of `c` starts as that.
    pub(super) fn add_product(&self, c: &mut [f32], a: &[f32], place: usize, bias: Option<&[f32]>) {
        match &self.rounded[place] {
            Some(Rounded::Integers(integers)) => integers.add_product(c, a, bias),
            Some(Rounded::Bytes(bytes)) => {
                let (mut rows, width) = (ByteRows::default(), bytes.inputs());
                rows.set(&a[..c.len() / bytes.outputs() * width], width);
                bytes.add_product(c, &rows, 0..bytes.outputs(), bias);
            }
            None => {
                if let Some(bias) = bias {
                    fill_rows(c, bias);
                }
                add_product(c, a, &self.matrices[place]);
            }
        }
    }

    /// How many weights a stored network has. The rows of cues that training never met do not count.
    pub fn parameters(&self) -> usize {
        let cues = self.cues.bytes.chunks(self.shape.question.max(1));
        let cues = cues
            .filter(|row| row.iter().any(|&weight| weight != 0))
            .flatten()
            .count();
        let matrices = self.layout.sizes.iter().map(|size| size.rows * size.width);
        self.embeddings.bytes.len() + cues + matrices.sum::<usize>()
    }
}
