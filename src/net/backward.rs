//! The gradient of the loss over some sentences.
//!
//! The loss is a sum of cross-entropies: each word's tag; for every span, whether it is a node; for
//! each span that is one, whether it has each label; and for each question, each answer.

use super::answerer::write_hidden;
use super::example::{Example, Input};
use super::features::RESERVED;
use super::forward::Pass;
use super::layout::Questions;
use super::linear::{Gradients, Transposed};
use super::lstm::Scratch;
use super::matrix::Matrix;
use super::question::Question;
use super::schedule::Schedule;
use super::vector::{Vectors, exp, vectorized};
use super::weights::Network;

/// A pair whose probability is this close to its target is not worth passing back.
const NEGLIGIBLE: f32 = 1e-3;
/// A probability that is nearer than this to 0 or 1 counts as that.
const SURE: f32 = 1e-5;
/// The share of sentences that are shown without their case.
const CASELESS: f32 = 0.08;
/// A rare affix would give a hidden word away, so the rarest is then hidden so many times more often.
const RARE_AFFIXES: f32 = 25.0;

/// The gradient of a table, of which a batch uses few rows.
#[derive(Debug, Default)]
pub(super) struct Sparse {
    /// Rows of `gradients`, in order, each with a row of the table that went into it.
    pub uses: Vec<(usize, usize)>,
    pub gradients: Matrix,
}

/// One share of a batch: its gradients, and the buffers for finding them.
#[derive(Debug, Default)]
pub(super) struct Shard {
    pub sums: Vec<Matrix>,
    pub embeddings: Sparse,
    /// For each topic.
    pub cues: [Sparse; super::question::TOPICS],
    pass: Pass,
    masks: Vec<Matrix>,
    scratch: Scratch,
    /// The gradient of the layer that the backward pass has reached, and of the one below.
    d_layer: Matrix,
    d_below: Matrix,
    d_ends: Matrix,
    hidden: Matrix,
    d_hidden: Matrix,
    outputs: Matrix,
    d_pair: Matrix,
    tokens: Matrix,
    d_tokens: Matrix,
    roles: Matrix,
    d_roles: Matrix,
}

/// Silences values at the rate given, and scales the rest to make up for them. `mask` is left with
/// what each was multiplied by.
fn drop_out(values: &mut Matrix, mask: &mut Matrix, rate: f32, seed: u32) {
    if rate == 0.0 {
        // Multiplying by an empty mask changes nothing.
        return mask.reshape(0, 0);
    }
    let (threshold, scale) = ((rate * u32::MAX as f32) as u32, 1.0 / (1.0 - rate));
    mask.reshape(values.rows, values.width);
    vectorized!(|simd| {
        for (place, value) in mask.iter_mut().enumerate() {
            let mixed = (place as u32).wrapping_add(seed).wrapping_mul(0x9e37_79b1);
            let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b);
            let mixed = (mixed ^ mixed >> 13).wrapping_mul(0xc2b2_ae35);
            *value = if mixed < threshold { 0.0 } else { scale };
        }
        simd.multiply(values, mask);
    });
}

/// Sure answers become exactly 0 or 1. The sigmoid stops just short of those, and Adam would follow
/// that remainder for ever: the weights of an answer that is never right would swamp the others when
/// they are rounded for the file.
fn to_probabilities(odds: &mut Matrix) {
    vectorized!(|simd| for score in simd.view_mut(odds) {
        *score = simd.sigmoid(*score);
    });
    vectorized!(|_simd| for probability in odds.iter_mut() {
        *probability = (*probability * (1.0 + 2.0 * SURE) - SURE).clamp(0.0, 1.0);
    });
}

impl Shard {
    pub fn new(network: &Network) -> Self {
        Shard {
            sums: network.layout.zeros(),
            pass: Pass {
                keeps_memories: true,
                ..Pass::default()
            },
            ..Shard::default()
        }
    }

    /// There is at least one of `examples`, and they go from longest to shortest.
    pub fn learn(
        &mut self,
        network: &Network,
        transposed: &[Transposed],
        examples: &[Example],
        schedule: &Schedule,
        rng: &mut fastrand::Rng,
    ) {
        let mut sums = std::mem::take(&mut self.sums);
        for sum in &mut sums {
            sum.fill(0.0);
        }
        let gradients = &mut Gradients {
            transposed,
            sums: &mut sums,
        };
        self.forward(network, examples, schedule, rng);
        let rows = self.pass.batch.rows();
        self.d_layer.reset(rows, 2 * network.shape.state);
        self.embeddings
            .gradients
            .reset(rows, network.shape.embedding);
        self.tag_loss(network, gradients, examples);
        self.label_loss(network, gradients, examples);
        self.span_loss(network, gradients, examples);
        if let Some(questions) = &network.layout.questions {
            self.question_loss(network, questions, gradients, examples);
        }
        self.through_layers(network, gradients);
        self.sums = sums;
    }

    fn forward(
        &mut self,
        network: &Network,
        examples: &[Example],
        schedule: &Schedule,
        rng: &mut fastrand::Rng,
    ) {
        let inputs: Vec<&Input> = examples.iter().map(|example| &example.input).collect();
        self.pass.start(network, &inputs);
        self.embeddings.uses.clear();
        // Rows go from frequent to rare. The rare are hidden more often, as they will be.
        let rarity = |row: usize| row as f32 / network.vocabulary.rows() as f32;
        for (sentence, input) in inputs.iter().enumerate() {
            let caseless = input.caseless || rng.f32() < CASELESS;
            for (time, token) in input.padded().enumerate() {
                let with_word =
                    rng.f32() >= schedule.word_dropout * (0.25 + rarity(token.word as usize));
                let row = self.pass.batch.row(sentence, time);
                let is_shown = |&feature: &usize| {
                    let more = if with_word {
                        0.0
                    } else {
                        RARE_AFFIXES * rarity(feature)
                    };
                    feature < RESERVED || rng.f32() >= schedule.feature_dropout * (1.0 + more)
                };
                let features = token.rows(caseless, with_word).filter(is_shown);
                self.embeddings
                    .uses
                    .extend(features.map(|feature| (row, feature)));
            }
        }
        drop_out(
            &mut self.pass.states,
            &mut self.hidden,
            schedule.dropout,
            rng.u32(..),
        );
        self.pass.embed(network, &self.embeddings.uses);
        self.masks
            .resize_with(network.shape.layers + 1, Matrix::default);
        self.pass.run(network, |depth, layer| {
            drop_out(layer, &mut self.masks[depth], schedule.dropout, rng.u32(..));
        });
    }

    fn tag_loss(&mut self, network: &Network, gradients: &mut Gradients, examples: &[Example]) {
        let Pass {
            batch,
            tags,
            layers,
            ..
        } = &mut self.pass;
        for (sentence, example) in examples.iter().enumerate() {
            for (token, &tag) in example.tags.iter().enumerate() {
                tags.row_mut(batch.row(sentence, token + 1))[tag as usize] -= 1.0;
            }
            for time in [0, example.tags.len() + 1] {
                tags.row_mut(batch.row(sentence, time)).fill(0.0);
            }
        }
        let output = &layers[network.shape.layers];
        network
            .layout
            .tags
            .backward(gradients, output, tags, &mut self.d_layer);
    }

    /// Leaves in `d_hidden` a row for each node.
    fn label_loss(&mut self, network: &Network, gradients: &mut Gradients, examples: &[Example]) {
        let mut nodes = Vec::new();
        for (sentence, example) in examples.iter().enumerate() {
            for node in example.path.nodes() {
                let pair = self
                    .pass
                    .span(sentence, &example.path.kept, node[0].start, node[0].end);
                nodes.push((pair, node));
            }
        }
        let layout = &network.layout;
        self.hidden.reshape(nodes.len(), network.shape.span);
        vectorized!(|simd| {
            let scorer = layout
                .spans
                .scorer(simd, &network.matrices, &self.pass.span_ends);
            for (row, &(pair, _)) in nodes.iter().enumerate() {
                scorer.write_hidden(pair, self.hidden.row_mut(row));
            }
        });
        layout
            .labels
            .forward(network, &self.hidden, &mut self.outputs);
        to_probabilities(&mut self.outputs);
        for (row, (_, node)) in nodes.iter().enumerate() {
            for label in node.iter().filter_map(|span| span.label) {
                self.outputs.row_mut(row)[label] -= 1.0;
            }
        }
        self.d_hidden.reset(nodes.len(), network.shape.span);
        layout
            .labels
            .backward(gradients, &self.hidden, &self.outputs, &mut self.d_hidden);
    }

    fn span_loss(&mut self, network: &Network, gradients: &mut Gradients, examples: &[Example]) {
        let (pass, spans, size) = (&self.pass, network.layout.spans, network.shape.state);
        self.d_ends.reset(pass.span_ends.rows, pass.span_ends.width);
        self.d_pair.reset(1, network.shape.span);
        let mut row = 0;
        vectorized!(
            |simd| for (sentence, example) in examples.iter().enumerate() {
                let scorer = spans.scorer(simd, &network.matrices, &pass.span_ends);
                let kept = &example.path.kept;
                let mut nodes = example
                    .path
                    .nodes()
                    .map(|node| (node[0].start, node[0].end));
                let mut next = nodes.next();
                for start in 0..kept.len() {
                    for end in start + 1..=kept.len() {
                        let pair = pass.span(sentence, kept, start, end);
                        let odds = scorer.score(pair);
                        let (error, d_hidden) = if next == Some((start, end)) {
                            // A single word is a node for sure, and teaches only its labels.
                            let error = if end == start + 1 {
                                0.0
                            } else {
                                -1.0 / (1.0 + exp(odds))
                            };
                            (next, row) = (nodes.next(), row + 1);
                            (error, self.d_hidden.row_mut(row - 1))
                        } else if odds > NEGLIGIBLE.ln() {
                            simd.scale(&mut self.d_pair, 0.0);
                            (1.0 / (1.0 + exp(-odds)), self.d_pair.row_mut(0))
                        } else {
                            continue;
                        };
                        spans.backward(
                            scorer,
                            gradients.sums,
                            &mut self.d_ends,
                            pair,
                            error,
                            d_hidden,
                        );
                    }
                }
            }
        );
        self.d_below.reset(pass.fences.rows, 2 * size);
        spans
            .ends
            .backward(gradients, &pass.fences, &self.d_ends, &mut self.d_below);
        vectorized!(|simd| for step in pass.batch.steps(false) {
            for sentence in 0..step.continued {
                let (before, here) = (step.before + sentence, step.first + sentence);
                let (forward, backward) = self.d_below.row(here).split_at(size);
                simd.add_scaled(self.d_layer.row_mut(before), forward, 1.0);
                simd.add_scaled(&mut self.d_layer.row_mut(here)[size..], backward, 1.0);
            }
        });
    }

    fn question_loss(
        &mut self,
        network: &Network,
        layers: &Questions,
        gradients: &mut Gradients,
        examples: &[Example],
    ) {
        // Only the sentences with questions are projected. A question's tokens become their rows.
        let (mut rows, mut questions) = (Vec::new(), Vec::new());
        for (sentence, example) in examples.iter().enumerate() {
            let first = rows.len();
            for question in &example.questions {
                let tokens = question.tokens.map(|token| first + token);
                questions.push(Question {
                    tokens,
                    ..question.clone()
                });
            }
            if !example.questions.is_empty() {
                rows.extend(
                    (1..=example.tags.len()).map(|time| self.pass.batch.row(sentence, time)),
                );
            }
        }
        self.tokens.reshape(rows.len(), network.shape.token_width());
        for (place, &row) in rows.iter().enumerate() {
            self.pass.write_token(row, self.tokens.row_mut(place));
        }
        layers.roles.forward(network, &self.tokens, &mut self.roles);
        self.d_roles.reset(self.roles.rows, self.roles.width);
        for topic in 0..layers.answers.len() {
            let own = questions
                .iter()
                .filter(|question| question.topic as usize == topic);
            self.topic_loss(network, layers, gradients, topic, &own.collect::<Vec<_>>());
        }
        self.d_tokens.reset(self.tokens.rows, self.tokens.width);
        layers
            .roles
            .backward(gradients, &self.tokens, &self.d_roles, &mut self.d_tokens);
        vectorized!(|simd| for (place, &row) in rows.iter().enumerate() {
            let (d_states, d_embedding) = self.d_tokens.row(place).split_at(self.d_layer.width);
            simd.add_scaled(self.d_layer.row_mut(row), d_states, 1.0);
            simd.add_scaled(self.embeddings.gradients.row_mut(row), d_embedding, 1.0);
        });
    }

    fn topic_loss(
        &mut self,
        network: &Network,
        layers: &Questions,
        gradients: &mut Gradients,
        topic: usize,
        questions: &[&Question],
    ) {
        let (answers, width) = (layers.answers[topic], network.shape.question);
        self.hidden.reshape(questions.len(), width);
        vectorized!(|simd| for (row, question) in questions.iter().enumerate() {
            let hidden = self.hidden.row_mut(row);
            write_hidden(
                simd,
                network,
                &self.roles,
                question.tokens,
                &question.cues,
                hidden,
            );
        });
        answers.forward(network, &self.hidden, &mut self.outputs);
        to_probabilities(&mut self.outputs);
        for (row, question) in questions.iter().enumerate() {
            let errors = self.outputs.row_mut(row);
            errors[network.shape.answers[topic]..].fill(0.0);
            for &answer in &question.right {
                errors[usize::from(answer)] -= 1.0;
            }
        }
        let Sparse {
            uses,
            gradients: d_hidden,
        } = &mut self.cues[topic];
        d_hidden.reset(questions.len(), width);
        answers.backward(gradients, &self.hidden, &self.outputs, d_hidden);
        uses.clear();
        vectorized!(|simd| for (row, question) in questions.iter().enumerate() {
            let values = simd.view(self.hidden.row(row));
            for (d, &value) in simd.view_mut(d_hidden.row_mut(row)).iter_mut().zip(values) {
                *d = simd.where_at_least(value, f32::MIN_POSITIVE, *d);
            }
            for (role, &token) in question.tokens.iter().enumerate() {
                let d_role = &mut self.d_roles.row_mut(token)[role * width..];
                simd.add_scaled(d_role, d_hidden.row(row), 1.0);
            }
            uses.extend(question.cues.iter().map(|&cue| (row, usize::from(cue))));
        });
    }

    fn through_layers(&mut self, network: &Network, gradients: &mut Gradients) {
        let Pass {
            batch,
            states,
            layers,
            memories,
            ..
        } = &mut self.pass;
        let (size, rows) = (network.shape.state, batch.rows());
        for (depth, layer) in network.layout.layers.iter().enumerate().rev() {
            vectorized!(|simd| simd.multiply(&mut self.d_layer, &self.masks[depth + 1]));
            self.d_below.reset(rows, layers[depth].width);
            for (direction, lstm) in layer.iter().enumerate() {
                self.scratch.d_states.reshape(rows, size);
                for row in 0..rows {
                    let half = &self.d_layer.row(row)[direction * size..][..size];
                    self.scratch.d_states.row_mut(row).copy_from_slice(half);
                }
                let memory = &mut memories[depth][direction];
                let d_gates =
                    lstm.backward(gradients, batch, direction == 1, memory, &mut self.scratch);
                lstm.input
                    .backward(gradients, &layers[depth], d_gates, &mut self.d_below);
            }
            std::mem::swap(&mut self.d_layer, &mut self.d_below);
        }
        let d_embeddings = &mut self.embeddings.gradients;
        vectorized!(|simd| {
            simd.add_scaled(d_embeddings, &self.d_layer, 1.0);
            simd.multiply(d_embeddings, &self.masks[0]);
        });
        if let Some(encoder) = network.layout.encoder {
            encoder.learn(gradients, states, d_embeddings);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sure_answer_leaves_no_error() {
        let mut odds = Matrix::zeros(1, 16);
        odds[..2].copy_from_slice(&[-12.0, 12.0]);
        to_probabilities(&mut odds);
        assert_eq!(odds[..2], [0.0, 1.0]);
        assert!((odds[2] - 0.5).abs() < 1e-6);
    }
}
