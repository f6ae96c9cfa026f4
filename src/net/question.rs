//! Questions about a finished tree. The network sees a question as a few tokens of the sentence
//! and some cues from the tree, and gives the log-odds of each answer.

use smallvec::SmallVec;

use super::forward::Pass;
use super::matrix::Matrix;
use super::reader::Reading;
use super::vector::{Vectors, vectorized};
use super::weights::Network;

/// How many tokens a question points at.
pub(super) const ROLES: usize = 4;
/// Cues are hashed to this many rows of weights.
pub(super) const CUE_ROWS: usize = 1 << 14;
pub(super) const TOPICS: usize = 3;

/// What is asked. Each topic has answers of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Topic {
    FunctionTags,
    EmptyElements,
    Antecedent,
}

#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub topic: Topic,
    pub tokens: [usize; ROLES],
    /// Made by [`cue`].
    pub cues: SmallVec<[u16; 24]>,
    /// The answers that the tree itself gives.
    pub right: SmallVec<[u16; 4]>,
}

/// The row for a value of a topic's cue with this number. It is part of the model file's format.
#[inline]
pub(crate) fn cue(topic: Topic, number: usize, value: u32) -> u16 {
    let whole = (topic as u64) << 40 | (number as u64) << 32 | u64::from(value);
    let mixed = (whole + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> (64 - CUE_ROWS.ilog2())) as u16
}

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
    pub fn start(&mut self, reading: Reading) {
        let network = reading.network;
        let Some(questions) = &network.layout.questions else {
            return;
        };
        self.inputs
            .reshape(reading.length, network.shape.token_width());
        for token in 0..reading.length {
            reading
                .pass
                .write_token(reading.row(token), self.inputs.row_mut(token));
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
        network.add_product(odds, &self.hidden, answers.weights);
        odds.truncate(network.shape.answers[*topic as usize]);
    }
}
