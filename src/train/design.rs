//! How large the network is, and how long it learns. The sizes were chosen on masc dev.

use super::corpus::Corpus;
use crate::net::{Schedule, Shape, Vocabulary};

/// A network's size and its training. The shape's counts of inputs and outputs are left at 0.
#[derive(Clone, Copy)]
pub(super) struct Design {
    pub shape: Shape,
    pub schedule: Schedule,
    /// How many words, endings and shapes have an embedding.
    features: usize,
    /// The least and most times to go through the trees, whatever the schedule's tokens come to.
    rounds: (usize, usize),
    /// The share of examples that come with the questions about their tree.
    pub questioned: f32,
    /// The share that are shortened, and perhaps given a graft and other words.
    pub rebuilt: f32,
    /// The share that get [parts of other trees](super::splices).
    pub spliced: f32,
    /// That of the fast search. It is lower where the chart takes little time beside the network.
    pub threshold: f32,
}

const fn shape(
    embedding: usize,
    state: usize,
    layers: usize,
    span: usize,
    question: usize,
) -> Shape {
    Shape {
        embedding,
        state,
        layers,
        span,
        question,
        tags: 0,
        labels: 0,
        encoder: 0,
        answers: [0; 3],
    }
}

/// The network of a plain model, which trains in seconds.
const SMALL: Design = Design {
    shape: shape(32, 48, 1, 64, 32),
    schedule: Schedule {
        tokens: 500_000,
        batch: 400,
        rate: 0.018,
        table_rate: 0.15,
        decay: 0.02,
        dropout: 0.05,
        word_dropout: 0.4,
        feature_dropout: 0.0,
    },
    features: 12_000,
    rounds: (1, 15),
    questioned: 0.5,
    rebuilt: 0.0,
    spliced: 0.0,
    threshold: -6.0,
};

/// The same for so many trees that it meets each about once, and cannot learn them by heart.
const SMALL_ONCE: Design = Design {
    schedule: Schedule {
        tokens: 450_000,
        batch: 600,
        rate: 0.022,
        table_rate: 0.1,
        dropout: 0.0,
        word_dropout: 0.25,
        ..SMALL.schedule
    },
    threshold: -7.0,
    ..SMALL
};

/// That of a reranker.
const LARGE: Design = Design {
    shape: shape(96, 128, 2, 256, 64),
    schedule: Schedule {
        tokens: 3_700_000,
        batch: 1_600,
        rate: 0.008,
        table_rate: 0.1,
        decay: 0.1,
        dropout: 0.15,
        word_dropout: 0.4,
        feature_dropout: 0.0,
    },
    features: 20_000,
    rounds: (2, 20),
    questioned: 1.0,
    rebuilt: 0.0,
    spliced: 0.0,
    threshold: -5.0,
};

/// That of a reranker with few trees, which it would otherwise learn by heart.
const MEDIUM: Design = Design {
    shape: shape(64, 96, 2, 128, 64),
    schedule: Schedule {
        tokens: 7_400_000,
        word_dropout: 0.6,
        feature_dropout: 0.15,
        ..LARGE.schedule
    },
    rounds: (2, 40),
    spliced: 0.7,
    ..LARGE
};

/// The small and the large for ample silver trees, where it pays to learn for far longer and with less dropout.
const SMALL_TAUGHT: Design = Design {
    shape: shape(48, 48, 2, 64, 32),
    schedule: Schedule {
        tokens: 80_000_000,
        batch: 3_200,
        rate: 0.008,
        dropout: 0.02,
        ..SMALL.schedule
    },
    features: 20_000,
    rounds: (2, 10),
    questioned: 0.3,
    rebuilt: 0.3,
    spliced: 0.0,
    threshold: -4.5,
};
const LARGE_TAUGHT: Design = Design {
    shape: shape(96, 128, 2, 128, 64),
    schedule: Schedule {
        tokens: 55_000_000,
        batch: 3_200,
        rate: 0.005,
        dropout: 0.1,
        ..LARGE.schedule
    },
    rounds: (2, 10),
    rebuilt: 0.3,
    threshold: -7.5,
    ..LARGE
};

/// The same with few gold trees, each of which it then meets very often.
const MEDIUM_TAUGHT: Design = Design {
    schedule: Schedule {
        batch: 1_600,
        rate: 0.006,
        dropout: 0.2,
        word_dropout: 0.5,
        feature_dropout: 0.12,
        ..LARGE_TAUGHT.schedule
    },
    questioned: 0.3,
    rebuilt: 0.0,
    spliced: 0.3,
    threshold: -6.0,
    ..LARGE_TAUGHT
};

/// One that reads through an encoder, which knows the words already.
const ENCODED: Design = Design {
    shape: shape(256, 192, 2, 256, 96),
    schedule: Schedule {
        tokens: 8_000_000,
        batch: 3_200,
        rate: 0.003,
        table_rate: 0.05,
        decay: 0.1,
        dropout: 0.25,
        word_dropout: 0.4,
        feature_dropout: 0.0,
    },
    features: 1_200,
    rounds: (2, 30),
    questioned: 1.0,
    rebuilt: 0.2,
    spliced: 0.0,
    threshold: -8.0,
};

/// With fewer words than this, a larger network has nothing more to learn than the small one.
const MEDIUM_FROM: usize = 10_000;
const LARGE_FROM: usize = 300_000;
/// So many silver words are ample.
const TAUGHT_FROM: u64 = 1_000_000;

impl Design {
    pub fn choose(corpus: &Corpus, reranks: bool, has_encoder: bool) -> Design {
        let words = corpus.amount(0..corpus.sentences.len()).words as usize;
        let mut design = if words < MEDIUM_FROM {
            SMALL
        } else if has_encoder {
            ENCODED
        } else if corpus.amount(corpus.silver()).words >= TAUGHT_FROM {
            match (reranks, corpus.amount(0..corpus.gold).words as usize) {
                (false, _) => SMALL_TAUGHT,
                (true, ..LARGE_FROM) => MEDIUM_TAUGHT,
                (true, _) => LARGE_TAUGHT,
            }
        } else if reranks {
            if words < LARGE_FROM { MEDIUM } else { LARGE }
        } else if words < LARGE_FROM {
            SMALL
        } else {
            SMALL_ONCE
        };

        let (schedule, (least, most)) = (&mut design.schedule, design.rounds);
        schedule.batch = schedule.batch.min(words);
        // However few the trees, it takes some hundreds of steps to learn them.
        schedule.tokens = schedule
            .tokens
            .clamp(least * words, most * words)
            .max(200 * schedule.batch);
        design
    }

    pub fn vocabulary(&self, corpus: &Corpus) -> Vocabulary {
        let counted = corpus.spellings.iter().zip(&corpus.words.counts);
        let spellings = counted.map(|(word, [gold, silver])| {
            (
                &*word.folded,
                &*word.lower,
                gold.saturating_add(*silver),
                word.is_public,
            )
        });
        Vocabulary::learn(spellings, self.features)
    }
}
