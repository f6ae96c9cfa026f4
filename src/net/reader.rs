//! What a parser asks of the network.

use serde::{Deserialize, Serialize};

use super::example::Input;
use super::forward::Pass;
use super::matrix::Matrix;
use super::vector::{Vectors, vectorized};
use super::weights::Network;

/// A straight line from the network's own log-odds to those that held-out trees bear out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Line {
    pub slope: f32,
    pub offset: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Calibration {
    pub spans: Line,
    pub labels: Line,
    /// The length of sentence at which pruning believes half of the odds. The network can be sure and
    /// wrong about a construction that it has seldom met, where the grammar is right; and the shorter
    /// the sentence, the less it costs to let the grammar decide.
    pub doubt: f32,
    /// The log of the least posterior that the fast search keeps, at an effort of 1.
    pub threshold: f32,
}

const LEAST_TRUST: f32 = 0.15;
/// The spans' slope is at least this in a network that had enough to learn from.
const SOUND_SLOPE: f32 = 0.85;
const LOWEST_THRESHOLD: f32 = -8.0;

impl Calibration {
    pub const NONE: Calibration = Calibration::uniform(1.0);

    pub const fn uniform(slope: f32) -> Self {
        let line = Line { slope, offset: 0.0 };
        Calibration {
            spans: line,
            labels: line,
            doubt: 0.0,
            threshold: -5.0,
        }
    }

    /// Sets the threshold to that of a sound network. It is lower for one that overstates its odds,
    /// whose mistakes the grammar can more often mend.
    pub fn set_threshold(&mut self, sound: f32) {
        let excess = (SOUND_SLOPE / self.spans.slope).max(1.0);
        self.threshold = LOWEST_THRESHOLD.max(sound * excess);
    }

    /// How much of the odds pruning believes, in a sentence of this many words.
    pub fn trust(&self, words: usize) -> f32 {
        LEAST_TRUST.max(1.0 / (1.0 + (self.doubt / words as f32).powi(4)))
    }

    pub(super) fn is_sane(&self) -> bool {
        let is_sane = |line: Line| (0.01..10.0).contains(&line.slope) && line.offset.abs() < 20.0;
        (0.0..100.0).contains(&self.doubt)
            && (-20.0..0.0).contains(&self.threshold)
            && is_sane(self.spans)
            && is_sane(self.labels)
    }
}

/// Reads sentences, several at once, in buffers that it reuses. A sentence's results do not depend
/// on the others.
#[derive(Debug, Default)]
pub(crate) struct Reader {
    pass: Pass,
    /// For each sentence, its place in the batch and its length.
    places: Vec<(usize, usize)>,
    features: Vec<(usize, usize)>,
}

impl Reader {
    pub fn read(&mut self, network: &Network, inputs: &[Input]) {
        let mut order: Vec<usize> = (0..inputs.len()).collect();
        order.sort_by_key(|&sentence| std::cmp::Reverse(inputs[sentence].tokens.len()));
        let sorted: Vec<&Input> = order.iter().map(|&sentence| &inputs[sentence]).collect();
        self.pass.start(network, &sorted);
        self.places.resize(inputs.len(), (0, 0));
        self.features.clear();
        for (place, input) in sorted.iter().enumerate() {
            self.places[order[place]] = (place, input.tokens.len());
            for (time, token) in input.padded().enumerate() {
                let row = self.pass.batch.row(place, time);
                self.features.extend(
                    token
                        .rows(input.caseless, true)
                        .map(|feature| (row, feature)),
                );
            }
        }
        self.pass.embed(network, &self.features);
        self.pass.run(network, |_, _| {});
    }

    pub fn reading<'a>(&'a self, network: &'a Network, sentence: usize) -> Reading<'a> {
        let (place, length) = self.places[sentence];
        Reading {
            network,
            pass: &self.pass,
            place,
            length,
        }
    }
}

/// What the network makes of one sentence. Spans are over `kept`, the positions of the tokens that
/// the parser sees, and their odds are calibrated.
#[derive(Clone, Copy)]
pub(crate) struct Reading<'a> {
    pub(super) network: &'a Network,
    pub(super) pass: &'a Pass,
    place: usize,
    pub(super) length: usize,
}

impl<'a> Reading<'a> {
    pub(super) fn row(&self, token: usize) -> usize {
        self.pass.batch.row(self.place, token + 1)
    }

    /// The probability of each tag.
    pub fn tags(&self, token: usize) -> &'a [f32] {
        &self.pass.tags.row(self.row(token))[..self.network.shape.tags]
    }

    /// Gives `found` each of the spans with the log-odds that it is a node. A single word surely is
    /// one, and gets 0.
    #[inline(always)]
    pub fn spans(
        &self,
        kept: &[usize],
        spans: impl Iterator<Item = (usize, usize)>,
        mut found: impl FnMut(usize, usize, f32),
    ) {
        let Reading {
            network,
            pass,
            place,
            ..
        } = *self;
        let Line { slope, offset } = network.calibration.spans;
        vectorized!(|simd| {
            let scorer = network
                .layout
                .spans
                .scorer(simd, &network.matrices, &pass.span_ends);
            for (start, end) in spans {
                let mut odds = 0.0;
                if end - start > 1 {
                    odds = slope * scorer.score(pass.span(place, kept, start, end)) + offset;
                }
                found(start, end, odds);
            }
        });
    }

    /// For each span, a row of each label's log-odds if the span is a node. `hidden` is a buffer.
    pub fn labels(
        &self,
        kept: &[usize],
        spans: impl ExactSizeIterator<Item = (usize, usize)>,
        hidden: &mut Matrix,
        odds: &mut Matrix,
    ) {
        let Reading {
            network,
            pass,
            place,
            ..
        } = *self;
        hidden.reshape(spans.len(), network.shape.span);
        vectorized!(|simd| {
            let scorer = network
                .layout
                .spans
                .scorer(simd, &network.matrices, &pass.span_ends);
            for (row, (start, end)) in spans.enumerate() {
                scorer.write_hidden(pass.span(place, kept, start, end), hidden.row_mut(row));
            }
        });
        network.layout.labels.forward(network, hidden, odds);
        let Line { slope, offset } = network.calibration.labels;
        vectorized!(|simd| simd.scale_and_shift(odds, slope, offset));
    }
}
