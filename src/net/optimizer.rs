//! From gradients to new weights: Adam for the matrices, and Adagrad, row by row, for the tables.

use rayon::prelude::*;

use super::backward::{Shard, Sparse};
use super::eigenbasis::Eigenbasis;

use super::linear::Transposed;
use super::matrix::Matrix;
use super::schedule::Schedule;
use super::vector::{Vectors, vectorized};
use super::weights::{Network, Rounded};

/// What Adam remembers of one matrix.
struct Moments {
    gradient: Matrix,
    means: Matrix,
    squares: Matrix,
    /// If there are any, the means and the squares lie along them.
    basis: Option<Eigenbasis>,
}

pub(super) struct Optimizer {
    /// The matrices as the backward pass needs them.
    pub transposed: Vec<Transposed>,
    moments: Vec<Moments>,
    embedding_squares: Vec<f32>,
    cue_squares: Vec<f32>,
    steps: i32,
}

impl Optimizer {
    pub fn new(network: &Network) -> Self {
        let moments = |matrix: &Matrix| {
            let zeros = Matrix::zeros(matrix.rows, matrix.width);
            Moments {
                gradient: zeros.clone(),
                means: zeros.clone(),
                squares: zeros,
                basis: Eigenbasis::new(matrix),
            }
        };
        Optimizer {
            transposed: network.matrices.iter().map(Transposed::new).collect(),
            moments: network.matrices.iter().map(moments).collect(),
            embedding_squares: vec![0.01; network.embeddings.floats.rows],
            cue_squares: vec![0.01; network.cues.floats.rows],
            steps: 0,
        }
    }

    /// Takes one step, with the share `done` of the schedule behind it. The shards are added up in
    /// order, so the result is the same on any number of threads.
    pub fn update(
        &mut self,
        network: &mut Network,
        shards: &[Shard],
        schedule: &Schedule,
        done: f32,
    ) {
        self.steps += 1;
        // The pace warms up, holds, and then falls to nothing.
        let pace = (self.steps as f32 / 30.0).min(1.0).min((1.0 - done) * 1.5);
        let unbiased = (1.0 - 0.98f32.powi(self.steps)).sqrt() / (1.0 - 0.9f32.powi(self.steps));
        let rate = schedule.rate * pace;
        let Network {
            embeddings,
            cues,
            matrices,
            rounded,
            ..
        } = network;
        let update_tables = || {
            let rate = schedule.table_rate * pace;
            for shard in shards {
                adagrad(
                    &mut embeddings.floats,
                    &mut self.embedding_squares,
                    &shard.embeddings,
                    rate,
                );
                for topic in &shard.cues {
                    adagrad(&mut cues.floats, &mut self.cue_squares, topic, rate);
                }
            }
        };
        let update_matrices = || {
            let all = (matrices, rounded, &mut self.transposed, &mut self.moments).into_par_iter();
            all.enumerate()
                .for_each(|(place, (weights, rounded, transposed, moments))| {
                    moments.add_up(shards.iter().map(|shard| &shard.sums[place]));
                    let (change, shrink) = (
                        moments.change(rate * unbiased, self.steps),
                        1.0 - rate * schedule.decay,
                    );
                    vectorized!(|simd| {
                        simd.scale(weights, shrink);
                        simd.add_scaled(weights, change, -1.0);
                    });
                    *rounded = Rounded::of_changing(weights);
                    transposed.follow(weights);
                });
        };
        rayon::join(update_tables, update_matrices);
    }
}

impl Moments {
    fn add_up<'a>(&mut self, gradients: impl Iterator<Item = &'a Matrix>) {
        self.gradient.fill(0.0);
        vectorized!(|simd| for gradient in gradients {
            simd.add_scaled(&mut self.gradient, gradient, 1.0);
        });
    }

    /// Turns the gradient into what to take from the weights.
    fn change(&mut self, rate: f32, step: i32) -> &Matrix {
        if let Some(basis) = &mut self.basis {
            basis.follow(&self.gradient, &mut self.means, step);
            basis.turn(&mut self.gradient);
        }
        self.adam(rate);
        if let Some(basis) = &mut self.basis {
            basis.turn_back(&mut self.gradient);
        }
        &self.gradient
    }

    fn adam(&mut self, rate: f32) {
        let count = self.gradient.len();
        let (gradient, means) = (&mut self.gradient[..count], &mut self.means[..count]);
        let squares = &mut self.squares[..count];
        vectorized!(|_simd| for at in 0..count {
            // The tiny terms keep the moments of unused weights clear of slow subnormals.
            means[at] = 0.9 * means[at] + 0.1 * gradient[at] + 1e-20;
            squares[at] = 0.98 * squares[at] + 0.02 * gradient[at] * gradient[at] + 1e-8;
            gradient[at] = rate * means[at] / squares[at].sqrt();
        });
    }
}

fn adagrad(table: &mut Matrix, squares: &mut [f32], sparse: &Sparse, rate: f32) {
    vectorized!(|simd| for uses in sparse.uses.chunk_by(|a, b| a.0 == b.0) {
        let gradient = sparse.gradients.row(uses[0].0);
        let size = simd.dot(gradient, gradient) / gradient.len() as f32;
        for &(_, row) in uses {
            squares[row] += size;
            simd.add_scaled(table.row_mut(row), gradient, -rate / squares[row].sqrt());
        }
    });
}
