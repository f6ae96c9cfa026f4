//! The forward pass.

use super::encoder::STATE_STEP;
use super::example::Input;
use super::features::Features;
use super::lstm::{Batch, Memory};
use super::matrix::Matrix;
use super::pairs::{Pair, bucket};
use super::vector::{softmax, vectorized};
use super::weights::Network;

/// Everything computed for a batch, up to the point where it depends on pairs of positions.
/// Each sentence has a row before its first token, and one after its last.
#[derive(Debug, Default)]
pub(super) struct Pass {
    pub batch: Batch,
    /// The encoder's states.
    pub states: Matrix,
    /// The embeddings, then each layer's output.
    pub layers: Vec<Matrix>,
    /// For each layer, those of its two directions. Only a backward pass needs them all: otherwise
    /// one serves for each in turn, and stays in the processor's cache.
    pub memories: Vec<[Memory; 2]>,
    pub keeps_memories: bool,
    /// At each token: the forward state before it, and the backward state at it.
    pub fences: Matrix,
    pub tags: Matrix,
    pub span_ends: Matrix,
}

impl Input {
    /// The tokens, between the marks of the start and the end.
    pub(super) fn padded(&self) -> impl Iterator<Item = &Features> {
        [&Features::START]
            .into_iter()
            .chain(&self.tokens)
            .chain([&Features::END])
    }
}

impl Pass {
    /// Starts a batch of sentences, from longest to shortest, with their encoder's states in place.
    pub fn start(&mut self, network: &Network, inputs: &[&Input]) {
        let shape = &network.shape;
        let lengths: Vec<usize> = inputs.iter().map(|input| input.tokens.len() + 2).collect();
        self.batch.arrange(&lengths);
        self.layers.resize_with(shape.layers + 1, Matrix::default);
        self.memories.resize_with(shape.layers, Default::default);
        self.states.reset(self.batch.rows(), shape.encoder);
        for (sentence, input) in inputs.iter().enumerate() {
            for (token, states) in input.states.chunks(shape.encoder.max(1)).enumerate() {
                let row = self.states.row_mut(self.batch.row(sentence, token + 1));
                for (value, &state) in row.iter_mut().zip(states) {
                    *value = f32::from(state) * STATE_STEP;
                }
            }
        }
    }

    /// Adds up each row's embedding: from its states, and from the features paired with the row.
    pub fn embed(&mut self, network: &Network, features: &[(usize, usize)]) {
        for &(_, feature) in features {
            network
                .embeddings
                .prefetch(feature, network.shape.embedding);
        }
        let embeddings = &mut self.layers[0];
        match network.layout.encoder {
            Some(encoder) => encoder.forward(network, &self.states, embeddings),
            None => embeddings.reset(self.batch.rows(), network.shape.embedding),
        }
        vectorized!(|simd| for &(row, feature) in features {
            network
                .embeddings
                .add_row(simd, feature, embeddings.row_mut(row));
        });
    }

    /// `drop` is given each of `layers` in turn, and may silence some of its values.
    pub fn run(&mut self, network: &Network, mut drop: impl FnMut(usize, &mut Matrix)) {
        let layout = &network.layout;
        let (size, rows) = (network.shape.state, self.batch.rows());
        drop(0, &mut self.layers[0]);
        for (depth, layer) in layout.layers.iter().enumerate() {
            self.layers[depth + 1].reshape(rows, 2 * size);
            for (direction, lstm) in layer.iter().enumerate() {
                let memory = if self.keeps_memories {
                    &mut self.memories[depth][direction]
                } else {
                    &mut self.memories[0][0]
                };
                lstm.forward(
                    network,
                    &self.batch,
                    direction == 1,
                    &self.layers[depth],
                    memory,
                );
                for row in 0..rows {
                    let half = &mut self.layers[depth + 1].row_mut(row)[direction * size..][..size];
                    half.copy_from_slice(memory.states.row(row));
                }
            }
            drop(depth + 1, &mut self.layers[depth + 1]);
        }
        let output = &self.layers[network.shape.layers];
        self.fences.reshape(rows, 2 * size);
        self.fences.copy_from_slice(output);
        for step in self.batch.steps(false) {
            for sentence in 0..step.continued {
                let before = &output.row(step.before + sentence)[..size];
                self.fences.row_mut(step.first + sentence)[..size].copy_from_slice(before);
            }
        }
        layout
            .spans
            .ends
            .forward(network, &self.fences, &mut self.span_ends);
        layout.tags.forward(network, output, &mut self.tags);
        vectorized!(|simd| for row in 0..rows {
            softmax(simd, self.tags.row_mut(row), network.shape.tags);
        });
    }

    /// The span from `kept[start]` to `kept[end - 1]`, both included.
    #[inline(always)]
    pub fn span(&self, sentence: usize, kept: &[usize], start: usize, end: usize) -> Pair {
        Pair {
            first: self.batch.row(sentence, kept[start] + 1),
            second: self.batch.row(sentence, kept[end - 1] + 2),
            distance: bucket(end - start),
        }
    }
}
