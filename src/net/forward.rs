//! The forward pass, and what a parser asks of its result.

use super::features::Features;
use super::layout::Net;
use super::lstm::{Batch, Memory};
use super::matrix::Matrix;
use super::pairs::{Pair, bucket};
use super::vector::{Vectors, softmax, vectorized};

/// Everything computed for a batch, up to the point where it depends on pairs of positions.
/// Each sentence has a row before its first token, and one after its last.
#[derive(Debug, Default)]
pub(super) struct Pass {
    pub batch: Batch,
    /// The embeddings, then each layer's output.
    pub layers: Vec<Matrix>,
    pub memories: Vec<[Memory; 2]>,
    /// At each token: the forward state before it, and the backward state at it.
    pub fences: Matrix,
    pub tags: Matrix,
    pub span_ends: Matrix,
}

impl Pass {
    /// Starts a batch of sentences of these lengths, with their embeddings at zero.
    pub fn start(&mut self, net: &Net, lengths: &[usize]) {
        self.batch.arrange(lengths);
        self.layers
            .resize_with(net.shape.layers + 1, Matrix::default);
        self.memories
            .resize_with(net.shape.layers, Default::default);
        self.layers[0].reset(self.batch.rows(), net.shape.embedding);
    }

    #[inline(always)]
    pub fn embed(&mut self, simd: impl Vectors, net: &Net, row: usize, feature: usize) {
        simd.add_scaled(
            self.layers[0].row_mut(row),
            net.embeddings.row(feature),
            1.0,
        );
    }

    /// `drop` is given each of `layers` in turn, and may silence some of its values.
    pub fn run(&mut self, net: &Net, mut drop: impl FnMut(usize, &mut Matrix)) {
        let (weights, size, rows) = (&net.matrices[..], net.shape.state, self.batch.rows());
        drop(0, &mut self.layers[0]);
        for (depth, (layer, memories)) in
            net.layout.layers.iter().zip(&mut self.memories).enumerate()
        {
            self.layers[depth + 1].reshape(rows, 2 * size);
            for (direction, (lstm, memory)) in layer.iter().zip(memories).enumerate() {
                lstm.forward(
                    weights,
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
        let output = &self.layers[net.shape.layers];
        self.fences.reshape(rows, 2 * size);
        self.fences.copy_from_slice(output);
        for step in self.batch.steps(false) {
            for sentence in 0..step.continued {
                let before = &output.row(step.before + sentence)[..size];
                self.fences.row_mut(step.first + sentence)[..size].copy_from_slice(before);
            }
        }
        net.layout
            .spans
            .ends
            .forward(weights, &self.fences, &mut self.span_ends);
        net.layout.tags.forward(weights, output, &mut self.tags);
        vectorized!(|simd| {
            for row in 0..rows {
                softmax(simd, self.tags.row_mut(row), net.shape.tags);
            }
        });
    }

    /// The span from `kept[start]` to `kept[end - 1]`, both included.
    #[inline(always)]
    pub fn span(&self, sentence: usize, kept: &[usize], start: usize, end: usize) -> Pair {
        let row = |token: usize| self.batch.row(sentence, token + 1);
        Pair {
            first: row(kept[start]),
            second: row(kept[end - 1] + 1),
            distance: bucket(end - start),
        }
    }
}

/// Reads one sentence at a time, in buffers that it reuses.
///
/// Spans are over `kept`, the positions of the tokens that the parser sees.
#[derive(Debug, Default)]
pub(crate) struct Reader {
    pass: Pass,
    hidden: Matrix,
}

impl Reader {
    pub fn read(&mut self, net: &Net, tokens: &[Features], caseless: bool) {
        self.pass.start(net, &[tokens.len() + 2]);
        let tokens = || {
            [&Features::START]
                .into_iter()
                .chain(tokens)
                .chain([&Features::END])
        };
        vectorized!(|simd| for (row, token) in tokens().enumerate() {
            for feature in token.rows(caseless, true) {
                self.pass.embed(simd, net, row, feature);
            }
        });
        self.pass.run(net, |_, _| {});
    }

    /// The probability of each tag.
    pub fn tags(&self, net: &Net, token: usize) -> &[f32] {
        &self.pass.tags.row(token + 1)[..net.shape.tags]
    }

    /// Gives `found` each span of two words or more, with the log-odds that it is a node.
    pub fn spans(&self, net: &Net, kept: &[usize], mut found: impl FnMut(usize, usize, f32)) {
        vectorized!(|simd| {
            let scorer = net
                .layout
                .spans
                .scorer(simd, &net.matrices, &self.pass.span_ends);
            for start in 0..kept.len() {
                for end in start + 2..=kept.len() {
                    found(
                        start,
                        end,
                        scorer.score(self.pass.span(0, kept, start, end)),
                    );
                }
            }
        });
    }

    /// The same for the spans given. A single word is surely a node.
    pub fn span_odds(&self, net: &Net, kept: &[usize], spans: &[(usize, usize)]) -> Vec<f32> {
        let mut odds = vec![0.0; spans.len()];
        vectorized!(|simd| {
            let scorer = net
                .layout
                .spans
                .scorer(simd, &net.matrices, &self.pass.span_ends);
            for (odds, &(start, end)) in odds
                .iter_mut()
                .zip(spans)
                .filter(|(_, span)| span.1 - span.0 > 1)
            {
                *odds = scorer.score(self.pass.span(0, kept, start, end));
            }
        });
        odds
    }

    /// For each span, a row of each label's log-odds if the span is a node.
    pub fn labels(
        &mut self,
        net: &Net,
        kept: &[usize],
        spans: impl ExactSizeIterator<Item = (usize, usize)>,
        odds: &mut Matrix,
    ) {
        self.hidden.reshape(spans.len(), net.shape.span);
        vectorized!(|simd| {
            let scorer = net
                .layout
                .spans
                .scorer(simd, &net.matrices, &self.pass.span_ends);
            for (row, (start, end)) in spans.enumerate() {
                scorer.write_hidden(
                    self.pass.span(0, kept, start, end),
                    self.hidden.row_mut(row),
                );
            }
        });
        net.layout.labels.forward(&net.matrices, &self.hidden, odds);
    }
}
