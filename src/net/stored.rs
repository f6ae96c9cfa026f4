//! The network's form in a model file.

use serde::{Deserialize, Serialize};

use super::bytes::ByteMatrix;
use super::calibration::Calibration;
use super::features::Vocabulary;
use super::integers::IntegerMatrix;
use super::layout::{Layout, Shape};
use super::matrix::Matrix;
use super::question::CUE_ROWS;
use super::vector::LANES;
use super::weights::{Network, Rounded};

/// Each weight is one signed byte, times the step of its matrix. The embeddings come first, then
/// the cues, then the matrices of the layout.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct StoredNetwork {
    pub shape: Shape,
    pub calibration: Calibration,
    pub keys: Vec<u32>,
    pub steps: Vec<f32>,
    #[serde(with = "serde_bytes")]
    pub values: Vec<u8>,
}

/// How many steps make the root mean square of the weights. Those of a table and of a large
/// matrix are as few as accuracy allows, since that compresses best. Output layers are small, and
/// their errors do not average out.
const EMBEDDING_STEPS: f32 = 3.0;
const CUE_STEPS: f32 = 1.0;
const LARGE_STEPS: f32 = 8.0;
const SMALL_STEPS: f32 = 32.0;
const LARGE_FROM: usize = 40_000;

impl StoredNetwork {
    fn push(&mut self, matrix: &Matrix, steps_per_spread: f32) {
        let (mut largest, mut squares, mut used) = (0.0f32, 0.0, 0);
        for &weight in matrix.iter().filter(|&&weight| weight != 0.0) {
            largest = largest.max(weight.abs());
            squares += f64::from(weight * weight);
            used += 1;
        }
        let spread = (squares / f64::from(used.max(1))).sqrt() as f32;
        let step = (spread / steps_per_spread).max(largest / 127.0).max(1e-8);
        self.steps.push(step);
        self.values.extend(
            matrix
                .iter()
                .map(|weight| (weight / step).round() as i8 as u8),
        );
    }

    /// Whether the sizes agree with each other, and no number is wild.
    fn is_sane(&self) -> bool {
        let shape = self.shape;
        let is_width = |width: &usize| width.is_multiple_of(LANES) && *width <= 1 << 13;
        let is_count = |count: &usize| *count < 1 << 20;
        let needed = [
            shape.embedding,
            shape.state,
            shape.span,
            shape.tags,
            shape.labels,
        ];
        let has_shape = !needed.contains(&0)
            && (1..=8).contains(&shape.layers)
            && [shape.embedding, shape.state, shape.span, shape.question]
                .iter()
                .all(is_width)
            && [shape.tags, shape.labels, shape.encoder]
                .iter()
                .all(is_count)
            && shape.answers.iter().all(is_count);
        if !has_shape {
            return false;
        }
        let sizes = Layout::new(&shape).sizes;
        let weights = Vocabulary::rows_for(self.keys.len()) * shape.embedding
            + CUE_ROWS * shape.question
            + sizes
                .iter()
                .map(|size| size.rows * size.width)
                .sum::<usize>();
        weights == self.values.len()
            && self.steps.len() == sizes.len() + 2
            && self.steps.iter().all(|step| step.abs() < 100.0)
            && self.calibration.is_sane()
    }
}

/// The fastest form of a stored matrix. The small ones are stored too finely for bytes.
fn round(values: &[u8], width: usize, step: f32) -> Option<Rounded> {
    let bytes = (values.len() >= LARGE_FROM).then(|| ByteMatrix::of_bytes(values, width, step));
    let integers = || IntegerMatrix::of_bytes(values, width, step).map(Rounded::Integers);
    bytes.flatten().map(Rounded::Bytes).or_else(integers)
}

impl Network {
    /// Rounds the weights of a network that is learning.
    pub fn store(&self) -> StoredNetwork {
        let mut stored = StoredNetwork {
            shape: self.shape,
            calibration: self.calibration,
            keys: self.vocabulary.keys.clone(),
            steps: Vec::new(),
            values: Vec::new(),
        };
        stored.push(&self.embeddings.floats, EMBEDDING_STEPS);
        stored.push(&self.cues.floats, CUE_STEPS);
        for matrix in &self.matrices {
            let is_large = matrix.len() >= LARGE_FROM;
            stored.push(matrix, if is_large { LARGE_STEPS } else { SMALL_STEPS });
        }
        stored
    }

    /// The network, unless what is stored cannot be one.
    pub fn load(stored: &StoredNetwork) -> Option<Self> {
        if !stored.is_sane() {
            return None;
        }
        let mut network = Network::empty(stored.shape, Vocabulary::new(stored.keys.clone()));
        network.calibration = stored.calibration;
        let (mut values, mut steps) = (&stored.values[..], stored.steps.iter().copied());
        let embeddings = network.vocabulary.rows() * stored.shape.embedding;
        for (table, size) in [
            (&mut network.embeddings, embeddings),
            (&mut network.cues, CUE_ROWS * stored.shape.question),
        ] {
            (table.bytes, table.step) = (values.split_off(..size)?.to_vec(), steps.next()?);
        }
        for (size, step) in network.layout.sizes.iter().zip(steps) {
            let own = values.split_off(..size.rows * size.width)?;
            let rounded = size
                .is_multiplied()
                .then(|| round(own, size.width, step))
                .flatten();
            let mut matrix = Matrix::default();
            if rounded.is_none() {
                matrix.reshape(size.rows, size.width);
                for (weight, &value) in matrix.iter_mut().zip(own) {
                    *weight = f32::from(value as i8) * step;
                }
            }
            network.rounded.push(rounded);
            network.matrices.push(matrix);
        }
        Some(network)
    }
}
