//! The gradient of the loss over one batch of sentences.
//!
//! The loss is the sum of cross-entropies: each word's tag; for every span, whether it is
//! a node; and for each span that is one, whether it has each label.

use super::features::Features;
use super::forward::Pass;
use super::layout::{Gradients, Net};
use super::lstm::Scratch;
use super::matrix::Matrix;
use super::train::{Example, Schedule};
use super::vector::{Vectors, exp, vectorized};

/// A pair whose probability is this close to its target is not worth passing back.
const NEGLIGIBLE: f32 = 1e-3;
/// The share of sentences that are shown without their case.
const CASELESS: f32 = 0.08;

/// One thread's share of a batch, and its buffers.
#[derive(Debug, Default)]
pub(super) struct Shard {
    pub sums: Vec<Matrix>,
    /// Each row of the batch with each embedding that went into it.
    pub embedded: Vec<(usize, usize)>,
    /// In the end, the gradient of each row's embedding.
    pub d_layer: Matrix,
    /// The tags' share of the loss, for each token.
    pub tag_loss: f32,
    pass: Pass,
    masks: Vec<Matrix>,
    scratch: Scratch,
    d_below: Matrix,
    d_ends: Matrix,
    hidden: Matrix,
    d_hidden: Matrix,
    labels: Matrix,
    d_pair: Matrix,
}

/// Fills `mask` with zeros at the rate given, and elsewhere with what makes up for them.
#[inline(always)]
fn draw_mask(mask: &mut [f32], rate: f32, seed: u32) {
    let (threshold, scale) = ((rate * u32::MAX as f32) as u32, 1.0 / (1.0 - rate));
    for (place, value) in mask.iter_mut().enumerate() {
        let mixed = (place as u32).wrapping_add(seed).wrapping_mul(0x9e37_79b1);
        let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x85eb_ca6b);
        *value = if (mixed ^ mixed >> 13).wrapping_mul(0xc2b2_ae35) < threshold {
            0.0
        } else {
            scale
        };
    }
}

impl Shard {
    pub fn new(net: &Net) -> Self {
        Shard {
            sums: net.layout.zeros(),
            ..Shard::default()
        }
    }

    /// `examples` go from longest to shortest.
    pub fn learn(
        &mut self,
        net: &Net,
        transposed: &[Matrix],
        examples: &[&Example],
        schedule: &Schedule,
        seed: u64,
    ) {
        let mut sums = std::mem::take(&mut self.sums);
        sums.iter_mut().for_each(|sum| sum.fill(0.0));
        self.embedded.clear();
        self.tag_loss = 0.0;
        if !examples.is_empty() {
            let gradients = &mut Gradients {
                transposed,
                sums: &mut sums,
            };
            self.forward(net, examples, schedule, &mut fastrand::Rng::with_seed(seed));
            self.d_layer
                .reset(self.pass.batch.rows(), 2 * net.shape.state);
            self.tag_loss(net, gradients, examples);
            self.label_loss(net, gradients, examples);
            self.span_loss(net, gradients, examples);
            self.through_layers(net, gradients);
        }
        self.sums = sums;
    }

    fn forward(
        &mut self,
        net: &Net,
        examples: &[&Example],
        schedule: &Schedule,
        rng: &mut fastrand::Rng,
    ) {
        let lengths: Vec<usize> = examples
            .iter()
            .map(|example| example.tokens.len() + 2)
            .collect();
        self.pass.start(net, &lengths);
        for (sentence, example) in examples.iter().enumerate() {
            let caseless = example.caseless || rng.f32() < CASELESS;
            let tokens = [&Features::START]
                .into_iter()
                .chain(&example.tokens)
                .chain([&Features::END]);
            for (time, token) in tokens.enumerate() {
                // Rows go from frequent to rare. The rare are hidden more often, as they will be.
                let rarity = token.word as f32 / net.vocabulary.rows() as f32;
                let with_word = rng.f32() >= schedule.word_dropout * (0.25 + rarity);
                let row = self.pass.batch.row(sentence, time);
                self.embedded.extend(
                    token
                        .rows(caseless, with_word)
                        .map(|feature| (row, feature)),
                );
            }
        }
        vectorized!(|simd| {
            for &(row, feature) in &self.embedded {
                self.pass.embed(simd, net, row, feature);
            }
        });
        self.masks
            .resize_with(net.shape.layers + 1, Matrix::default);
        self.pass.run(net, |depth, layer| {
            let (mask, seed) = (&mut self.masks[depth], rng.u32(..));
            mask.reshape(layer.rows, layer.width);
            vectorized!(|simd| {
                draw_mask(mask, schedule.dropout, seed);
                simd.multiply(layer, mask);
            });
        });
    }

    fn tag_loss(&mut self, net: &Net, gradients: &mut Gradients, examples: &[&Example]) {
        let Pass {
            batch,
            tags,
            layers,
            ..
        } = &mut self.pass;
        for (sentence, example) in examples.iter().enumerate() {
            for (token, &tag) in example.tags.iter().enumerate() {
                let probability = &mut tags.row_mut(batch.row(sentence, token + 1))[tag as usize];
                self.tag_loss -= probability.ln() / batch.rows() as f32;
                *probability -= 1.0;
            }
            for time in [0, example.tags.len() + 1] {
                tags.row_mut(batch.row(sentence, time)).fill(0.0);
            }
        }
        net.layout.tags.backward(
            gradients,
            &layers[net.shape.layers],
            tags,
            &mut self.d_layer,
        );
    }

    /// Leaves in `d_hidden` a row for each node.
    fn label_loss(&mut self, net: &Net, gradients: &mut Gradients, examples: &[&Example]) {
        let nodes = || {
            examples
                .iter()
                .enumerate()
                .flat_map(|(at, example)| example.nodes().map(move |node| (at, node)))
        };
        self.hidden.reshape(nodes().count(), net.shape.span);
        vectorized!(|simd| {
            let scorer = net
                .layout
                .spans
                .scorer(simd, &net.matrices, &self.pass.span_ends);
            for (row, (sentence, node)) in nodes().enumerate() {
                let pair = self.pass.span(
                    sentence,
                    &examples[sentence].kept,
                    node[0].0.into(),
                    node[0].1.into(),
                );
                scorer.write_hidden(pair, self.hidden.row_mut(row));
            }
        });
        net.layout
            .labels
            .forward(&net.matrices, &self.hidden, &mut self.labels);
        vectorized!(|simd| for score in simd.view_mut(&mut self.labels) {
            *score = simd.sigmoid(*score);
        });
        for (row, (_, node)) in nodes().enumerate() {
            node.iter()
                .filter_map(|span| span.2)
                .for_each(|label| self.labels.row_mut(row)[label as usize] -= 1.0);
        }
        self.d_hidden.reset(self.hidden.rows, net.shape.span);
        net.layout
            .labels
            .backward(gradients, &self.hidden, &self.labels, &mut self.d_hidden);
    }

    fn span_loss(&mut self, net: &Net, gradients: &mut Gradients, examples: &[&Example]) {
        let (pass, spans, size) = (&self.pass, net.layout.spans, net.shape.state);
        self.d_ends.reset(pass.span_ends.rows, pass.span_ends.width);
        self.d_pair.reset(1, net.shape.span);
        let mut row = 0;
        vectorized!(
            |simd| for (sentence, example) in examples.iter().enumerate() {
                let scorer = spans.scorer(simd, &net.matrices, &pass.span_ends);
                let mut nodes = example
                    .nodes()
                    .map(|node| (usize::from(node[0].0), usize::from(node[0].1)));
                let mut next = nodes.next();
                for start in 0..example.kept.len() {
                    for end in start + 1..=example.kept.len() {
                        let pair = pass.span(sentence, &example.kept, start, end);
                        let odds = scorer.score(pair);
                        if next == Some((start, end)) {
                            // A single word is a node for sure, and teaches only its labels.
                            let error = if end == start + 1 {
                                0.0
                            } else {
                                -1.0 / (1.0 + exp(odds))
                            };
                            spans.backward(
                                scorer,
                                gradients.sums,
                                &mut self.d_ends,
                                pair,
                                error,
                                self.d_hidden.row_mut(row),
                            );
                            (next, row) = (nodes.next(), row + 1);
                        } else if odds > NEGLIGIBLE.ln() {
                            simd.scale(&mut self.d_pair, 0.0);
                            spans.backward(
                                scorer,
                                gradients.sums,
                                &mut self.d_ends,
                                pair,
                                1.0 / (1.0 + exp(-odds)),
                                &mut self.d_pair,
                            );
                        }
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
                let (forward, backward) = self.d_below.row(step.first + sentence).split_at(size);
                simd.add_scaled(self.d_layer.row_mut(step.before + sentence), forward, 1.0);
                simd.add_scaled(
                    &mut self.d_layer.row_mut(step.first + sentence)[size..],
                    backward,
                    1.0,
                );
            }
        });
    }

    fn through_layers(&mut self, net: &Net, gradients: &mut Gradients) {
        let Pass {
            batch,
            layers,
            memories,
            ..
        } = &mut self.pass;
        let (size, rows) = (net.shape.state, batch.rows());
        for (depth, (layer, memories)) in net.layout.layers.iter().zip(memories).enumerate().rev() {
            vectorized!(|simd| simd.multiply(&mut self.d_layer, &self.masks[depth + 1]));
            self.d_below.reset(rows, layers[depth].width);
            for (direction, (lstm, memory)) in layer.iter().zip(memories).enumerate() {
                self.scratch.d_states.reshape(rows, size);
                for row in 0..rows {
                    let half = &self.d_layer.row(row)[direction * size..][..size];
                    self.scratch.d_states.row_mut(row).copy_from_slice(half);
                }
                let d_gates =
                    lstm.backward(gradients, batch, direction == 1, memory, &mut self.scratch);
                lstm.input
                    .backward(gradients, &layers[depth], d_gates, &mut self.d_below);
            }
            std::mem::swap(&mut self.d_layer, &mut self.d_below);
        }
        vectorized!(|simd| simd.multiply(&mut self.d_layer, &self.masks[0]));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::net::{Reader, Shape, Vocabulary};

    /// A right-branching tree of made-up words, with one more token that is set aside.
    fn example(length: u16, rng: &mut fastrand::Rng) -> Example {
        let mut spans: Vec<_> = (0..length).map(|at| (at, at + 1, None)).collect();
        spans.extend((0..length - 1).map(|at| (at, length, Some(rng.u32(..32)))));
        spans.sort_unstable();
        Example {
            tokens: (0..=length)
                .map(|_| Features {
                    word: rng.u32(3..9),
                    ..Features::default()
                })
                .collect(),
            caseless: true,
            tags: (0..=length).map(|_| rng.u32(..5)).collect(),
            kept: (0..=usize::from(length)).filter(|&at| at != 1).collect(),
            spans,
        }
    }

    /// The loss, by way of what a parser asks of the network.
    fn loss(net: &Net, example: &Example) -> f64 {
        let (mut reader, mut rows, kept) = (Reader::default(), Matrix::default(), &example.kept);
        reader.read(net, &example.tokens, true);
        let surprise =
            |odds: f32, is_so: bool| f64::from(if is_so { -odds } else { odds }).exp().ln_1p();
        let mut loss = -(0..)
            .zip(&example.tags)
            .map(|(at, &tag)| f64::from(reader.tags(net, at)[tag as usize]).ln())
            .sum::<f64>();
        reader.spans(net, kept, |start, end, odds| {
            loss += surprise(odds, end == kept.len() && start < end)
        });
        for &(start, end, label) in &example.spans {
            reader.labels(
                net,
                kept,
                [(start.into(), end.into())].into_iter(),
                &mut rows,
            );
            loss += (0..)
                .zip(rows.iter())
                .map(|(at, &odds)| surprise(odds, Some(at) == label))
                .sum::<f64>();
        }
        loss
    }

    #[test]
    fn gradients_agree_with_differences_of_the_loss() {
        let rng = &mut fastrand::Rng::with_seed(7);
        let shape = Shape {
            embedding: 16,
            state: 32,
            layers: 2,
            span: 32,
            tags: 5,
            labels: 32,
        };
        let mut net = Net::random(shape, Vocabulary::new((1..7).collect()), rng);
        net.embeddings.fill_with(|| 4.0 * rng.f32() - 2.0);
        let examples = [9, 6, 6, 2].map(|length| example(length, rng));
        let mut transposed = net.layout.zeros();
        net.matrices
            .iter()
            .zip(&mut transposed)
            .for_each(|(matrix, target)| matrix.transpose_into(target));
        let schedule = Schedule {
            tokens: 1,
            batch: 1,
            rate: 0.0,
            embedding_rate: 0.0,
            decay: 0.0,
            dropout: 0.0,
            word_dropout: 0.0,
        };
        let mut shard = Shard::new(&net);
        shard.learn(&net, &transposed, &examples.each_ref(), &schedule, 1);
        for (place, gradient) in shard.sums.iter().enumerate() {
            // Along the gradient, the slope of the loss is the gradient's length.
            let length = gradient
                .iter()
                .map(|value| value * value)
                .sum::<f32>()
                .sqrt();
            let [up, down] = [0.001, -0.001].map(|step| {
                let mut moved = net.clone();
                moved.matrices[place]
                    .iter_mut()
                    .zip(gradient.iter())
                    .for_each(|(w, g)| *w += step * g / length.max(1e-3));
                examples
                    .iter()
                    .map(|example| loss(&moved, example))
                    .sum::<f64>()
            });
            let slope = ((up - down) / 0.002) as f32;
            assert!(
                (slope - length).abs() < 0.02 * length + 0.02,
                "matrix {place}: slope {slope}, gradient {length}"
            );
        }
    }
}
