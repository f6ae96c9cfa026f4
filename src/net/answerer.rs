//! The network's answers to questions.

use super::forward::Pass;
use super::matrix::Matrix;
use super::predictor::Predictions;
use super::question::{Question, ROLES};
use super::vector::{Vectors, vectorized};
use super::weights::Network;

impl Pass {
    /// A token's last states and its embedding, side by side.
    pub(super) fn write_token(&self, row: usize, target: &mut [f32]) {
        let (first, last) = (&self.layers[0], &self.layers[self.layers.len() - 1]);
        let (states, embedding) = target.split_at_mut(last.width);
        states.copy_from_slice(last.row(row));
        embedding.copy_from_slice(first.row(row));
    }
}

/// Writes a question's hidden layer. `rows` are its tokens' places in `roles`.
#[inline(always)]
pub(super) fn write_hidden(
    simd: impl Vectors,
    network: &Network,
    roles: &Matrix,
    rows: [usize; ROLES],
    cues: &[u16],
    hidden: &mut [f32],
) {
    hidden.fill(0.0);
    let width = hidden.len();
    for (role, row) in rows.into_iter().enumerate() {
        simd.add_scaled(hidden, &roles.row(row)[role * width..], 1.0);
    }
    for &cue in cues {
        network.cues.add_row(simd, cue.into(), hidden);
    }
    for value in simd.view_mut(hidden) {
        *value = simd.max_f32s(*value, simd.splat_f32s(0.0));
    }
}

/// Answers questions about one sentence at a time, in buffers that it reuses.
#[derive(Debug, Default)]
pub(crate) struct Answerer {
    inputs: Matrix,
    roles: Matrix,
    hidden: Matrix,
}

impl Answerer {
    pub fn start(&mut self, predictions: Predictions) {
        let network = predictions.network;
        let Some(questions) = &network.layout.questions else {
            return;
        };
        self.inputs
            .reshape(predictions.length, network.shape.token_width());
        for token in 0..predictions.length {
            predictions
                .pass
                .write_token(predictions.row(token), self.inputs.row_mut(token));
        }
        questions
            .roles
            .forward(network, &self.inputs, &mut self.roles);
        self.hidden.reshape(1, network.shape.question);
    }

    /// The log-odds of each answer.
    pub fn answer(&mut self, network: &Network, question: &Question, odds: &mut Vec<f32>) {
        odds.clear();
        let Some(questions) = &network.layout.questions else {
            return;
        };
        let Question {
            topic,
            tokens,
            cues,
            ..
        } = question;
        vectorized!(|simd| write_hidden(
            simd,
            network,
            &self.roles,
            *tokens,
            cues,
            &mut self.hidden
        ));
        let answers = questions.answers[*topic as usize];
        odds.extend_from_slice(&network.matrices[answers.bias]);
        network.add_product(odds, &self.hidden, answers.weights, None);
        odds.truncate(network.shape.answers[*topic as usize]);
    }
}
