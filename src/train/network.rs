//! What the network is trained on, and how large it is.

use rayon::prelude::*;

use super::corpus::{Corpus, Sentence};
use crate::Tree;
use crate::decode::MAX_TOKENS;
use crate::heads::{HeadRules, Node};
use crate::model::{Classes, add_spans};
use crate::net::{Example, Features, Learner, Net, Schedule, Shape, Vocabulary};

/// The tagger of a plain model, and the network that a reranker needs. Their sizes were chosen on
/// masc dev, as the most that train in their time. The counts of outputs are filled in later.
const SMALL: (Shape, Schedule, Extent) = (
    Shape {
        embedding: 32,
        state: 48,
        layers: 1,
        span: 64,
        tags: 0,
        labels: 0,
    },
    Schedule {
        tokens: 1_900_000,
        batch: 400,
        rate: 0.008,
        embedding_rate: 0.15,
        decay: 0.02,
        dropout: 0.1,
        word_dropout: 0.4,
    },
    Extent {
        features: 12_000,
        rounds: (2, 25),
    },
);
const LARGE: (Shape, Schedule, Extent) = (
    Shape {
        embedding: 96,
        state: 128,
        layers: 2,
        span: 128,
        tags: 0,
        labels: 0,
    },
    Schedule {
        tokens: 12_000_000,
        batch: 1_000,
        rate: 0.003,
        embedding_rate: 0.1,
        decay: 0.1,
        dropout: 0.3,
        word_dropout: 0.4,
    },
    Extent {
        features: 20_000,
        rounds: (8, 45),
    },
);
/// With fewer words than this, the large network has nothing more to learn than the small one.
const LARGE_FROM: usize = 10_000;

struct Extent {
    features: usize,
    /// The least and most times to go through the treebank, whatever the schedule's tokens come to.
    rounds: (usize, usize),
}

/// A network that has yet to learn, and an example for each sentence of the corpus.
pub(super) fn untrained(
    corpus: &Corpus,
    trees: &[Tree],
    rules: &HeadRules,
    classes: &Classes,
    reranks: bool,
) -> (Learner, Vec<Example>) {
    let words: usize = corpus
        .sentences
        .iter()
        .map(|sentence| sentence.tags.len())
        .sum();
    let (
        shape,
        schedule,
        Extent {
            features: rows,
            rounds,
        },
    ) = if reranks && words >= LARGE_FROM {
        LARGE
    } else {
        SMALL
    };
    let shape = Shape {
        tags: corpus.symbols.tags,
        labels: 2 * classes.width,
        ..shape
    };
    let tokens = schedule.tokens.clamp(rounds.0 * words, rounds.1 * words);
    // However few the trees, it takes some hundreds of steps to learn them.
    let batch = schedule.batch.min(words);
    let schedule = Schedule {
        batch,
        tokens: tokens.max(200 * batch),
        ..schedule
    };
    let spellings = corpus
        .spellings
        .iter()
        .map(|word| (&*word.folded, &*word.lower, word.count, word.is_public));
    let vocabulary = Vocabulary::learn(spellings, rows);
    let features: Vec<_> = corpus
        .spellings
        .par_iter()
        .map(|word| vocabulary.features(&word.folded, &word.lower))
        .collect();
    // A gap can change where a base phrase ends, so Model 3's trees are prepared again without them.
    let example = |(sentence, tree): (&Sentence, &Tree)| {
        let gapless = corpus.symbols.trace.and_then(|_| rules.prepare(tree, 2));
        example(
            corpus,
            classes,
            &features,
            sentence,
            gapless.as_ref().or(sentence.root.as_ref()),
        )
    };
    let examples = corpus
        .sentences
        .par_iter()
        .zip(trees)
        .map(example)
        .collect();
    let mut rng = fastrand::Rng::with_seed(1997);
    (
        Learner::new(Net::random(shape, vocabulary, &mut rng), schedule, rng),
        examples,
    )
}

fn example(
    corpus: &Corpus,
    classes: &Classes,
    features: &[Features],
    sentence: &Sentence,
    root: Option<&Node>,
) -> Example {
    let places = || sentence.spellings.iter().map(|&place| place as usize);
    let mut example = Example {
        tokens: places().map(|place| features[place]).collect(),
        caseless: Features::is_caseless(places().map(|place| &*corpus.spellings[place].folded)),
        tags: sentence.tags.clone(),
        ..Example::default()
    };
    if let Some(root) = root.filter(|_| sentence.tags.len() <= MAX_TOKENS) {
        add_spans(root, classes, &mut example);
    }
    example
}
