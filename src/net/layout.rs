//! The network's weights, and their form in a model file.

use serde::{Deserialize, Serialize};

use super::features::Vocabulary;
use super::matrix::Matrix;
use super::vector::{LANES, padded};

/// The sizes of a network. All but the counts of layers and outputs are multiples of 16.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shape {
    pub embedding: usize,
    /// The state of one direction.
    pub state: usize,
    pub layers: usize,
    /// The hidden layer over a span.
    pub span: usize,
    pub tags: usize,
    pub labels: usize,
}

/// How many buckets of width a span may fall in.
pub(super) const DISTANCES: usize = 11;

/// `y = x · weights + bias`, as places in the list of matrices.
#[derive(Clone, Copy, Debug)]
pub(super) struct Linear {
    pub weights: usize,
    pub bias: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lstm {
    pub input: Linear,
    pub recurrent: usize,
}

/// Scores a span by the pair of its ends: `relu(first[i] + second[j] + distance[d]) · score + offset`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pairs {
    pub ends: Linear,
    pub distance: usize,
    pub score: usize,
    pub offset: usize,
}

/// Where each part's matrices are in the list. Gradients and moments use lists of the same shapes.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub layers: Vec<[Lstm; 2]>,
    pub tags: Linear,
    pub spans: Pairs,
    pub labels: Linear,
    /// Rows, width, and whether the matrix starts random or at zero.
    pub sizes: Vec<(usize, usize, bool)>,
}

impl Layout {
    fn new(shape: &Shape) -> Self {
        let sizes = std::cell::RefCell::new(Vec::new());
        let matrix = |rows: usize, width: usize, random: bool| {
            sizes.borrow_mut().push((rows, padded(width), random));
            sizes.borrow().len() - 1
        };
        let linear = |rows, width| Linear {
            weights: matrix(rows, width, true),
            bias: matrix(1, width, false),
        };
        let (state, output) = (shape.state, 2 * shape.state);
        let lstm = |input| Lstm {
            input: linear(input, 4 * state),
            recurrent: matrix(state, 4 * state, true),
        };
        let pairs = |hidden| Pairs {
            ends: linear(output, 2 * hidden),
            distance: matrix(DISTANCES, hidden, false),
            score: matrix(1, hidden, true),
            offset: matrix(1, 1, false),
        };
        let inputs =
            (0..shape.layers).map(|layer| if layer == 0 { shape.embedding } else { output });
        Layout {
            layers: inputs.map(|input| [lstm(input), lstm(input)]).collect(),
            tags: linear(output, shape.tags),
            spans: pairs(shape.span),
            labels: linear(shape.span, shape.labels),
            sizes: sizes.into_inner(),
        }
    }

    pub fn zeros(&self) -> Vec<Matrix> {
        self.sizes
            .iter()
            .map(|&(rows, width, _)| Matrix::zeros(rows, width))
            .collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Net {
    pub shape: Shape,
    pub vocabulary: Vocabulary,
    pub(super) layout: Layout,
    pub(super) embeddings: Matrix,
    pub(super) matrices: Vec<Matrix>,
}

/// Each weight is one signed byte, times the step of its matrix.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredNet {
    shape: Shape,
    keys: Vec<u32>,
    steps: Vec<f32>,
    values: Vec<i8>,
}

impl Net {
    pub fn random(shape: Shape, vocabulary: Vocabulary, rng: &mut fastrand::Rng) -> Self {
        let layout = Layout::new(&shape);
        let mut matrices = layout.zeros();
        for (matrix, _) in matrices
            .iter_mut()
            .zip(&layout.sizes)
            .filter(|(_, size)| size.2)
        {
            let limit = (6.0 / (matrix.rows + matrix.width) as f32).sqrt();
            matrix.fill_with(|| (2.0 * rng.f32() - 1.0) * limit);
        }
        // Most spans are no node, and most labels are not a given span's.
        matrices[layout.spans.offset][0] = -2.0;
        matrices[layout.labels.bias].fill(-3.0);
        let embeddings = Matrix::zeros(vocabulary.rows(), shape.embedding);
        Net {
            shape,
            vocabulary,
            layout,
            embeddings,
            matrices,
        }
    }

    pub fn parameters(&self) -> usize {
        self.embeddings.len()
            + self
                .matrices
                .iter()
                .map(|matrix| matrix.len())
                .sum::<usize>()
    }

    /// Rounds the weights. Steps are as coarse as accuracy allows, since that compresses best.
    pub fn store(&self) -> StoredNet {
        let (mut steps, mut values) = (Vec::new(), Vec::new());
        for (place, matrix) in [&self.embeddings]
            .into_iter()
            .chain(&self.matrices)
            .enumerate()
        {
            let largest = matrix
                .iter()
                .fold(0.0f32, |largest, value| largest.max(value.abs()));
            let spread = (matrix.iter().map(|value| value * value).sum::<f32>()
                / matrix.len() as f32)
                .sqrt();
            let per_spread = match (place, matrix.rows) {
                (0, _) => 2.0,
                (_, 1) => 64.0,
                _ => 6.0,
            };
            let step = (spread / per_spread).max(largest / 127.0).max(1e-8);
            steps.push(step);
            values.extend(matrix.iter().map(|value| (value / step).round() as i8));
        }
        StoredNet {
            shape: self.shape,
            keys: self.vocabulary.keys.clone(),
            steps,
            values,
        }
    }

    /// The network, unless the stored sizes disagree with each other.
    pub fn load(stored: &StoredNet) -> Option<Self> {
        let shape = stored.shape;
        let widths = [shape.embedding, shape.state, shape.span];
        let is_sane = widths
            .iter()
            .all(|width| width % LANES == 0 && (1..=4096).contains(width))
            && (1..=8).contains(&shape.layers)
            && [shape.tags, shape.labels]
                .iter()
                .all(|count| (1..1 << 20).contains(count));
        let layout = is_sane.then(|| Layout::new(&shape))?;
        let vocabulary = Vocabulary::new(stored.keys.clone());
        let size = vocabulary.rows() * shape.embedding
            + layout.sizes.iter().map(|s| s.0 * s.1).sum::<usize>();
        let steps_fit = stored.steps.len() == layout.sizes.len() + 1
            && stored.steps.iter().all(|s| s.abs() < 100.0);
        if size != stored.values.len() || !steps_fit {
            return None;
        }
        let (mut embeddings, mut matrices) = (
            Matrix::zeros(vocabulary.rows(), shape.embedding),
            layout.zeros(),
        );
        let mut values = stored.values.iter();
        for (matrix, step) in [&mut embeddings]
            .into_iter()
            .chain(&mut matrices)
            .zip(&stored.steps)
        {
            matrix
                .iter_mut()
                .zip(&mut values)
                .for_each(|(weight, &value)| *weight = f32::from(value) * step);
        }
        Some(Net {
            shape,
            vocabulary,
            layout,
            embeddings,
            matrices,
        })
    }
}

/// What a backward pass needs of the weights, and where it adds their gradients.
pub(super) struct Gradients<'a> {
    pub transposed: &'a [Matrix],
    pub sums: &'a mut [Matrix],
}

impl Linear {
    pub fn forward(self, weights: &[Matrix], input: &Matrix, output: &mut Matrix) {
        output.repeat(input.rows, &weights[self.bias]);
        output.add_product(input, &weights[self.weights]);
    }

    /// Adds to the gradients of the weights, and to `d_input`.
    pub fn backward(
        self,
        gradients: &mut Gradients,
        input: &Matrix,
        d_output: &Matrix,
        d_input: &mut Matrix,
    ) {
        gradients.sums[self.weights].add_transposed_product(input, d_output);
        gradients.sums[self.bias].add_rows(d_output);
        d_input.add_product(d_output, &gradients.transposed[self.weights]);
    }
}
