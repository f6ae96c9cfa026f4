//! What the network is shown of a tree.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::Progress;
use super::corpus::Corpus;
use super::design::Design;
use super::splices::Splices;
use super::variation::{self, Rebuilder};
use crate::decode::MAX_TOKENS;
use crate::events::{Symbols, lower_case};
use crate::heads::Variant;
use crate::model::{Classes, Inventory};
use crate::net::{Encoder, Example, Features, Input, Lesson, Pretrained, Vocabulary};
use crate::text::fold;
use crate::tree::without_index;
use crate::{Result, Tree, annotate};

/// How many sentences show how much the encoder's states vary.
const SAMPLE: usize = 200;

pub(super) struct Examples<'a> {
    corpus: &'a Corpus<'a>,
    symbols: &'a Symbols,
    pub classes: Classes,
    inventory: &'a Inventory,
    design: Design,
    pub vocabulary: Vocabulary,
    rebuilder: Rebuilder,
    splices: Splices,

    /// For each sentence, if there is an encoder.
    states: Vec<States>,
}

/// What the encoder makes of a sentence, and of its copy.
struct States {
    own: Vec<i8>,
    copy: Vec<i8>,
}

fn folded_words(trees: &[Tree]) -> Vec<Vec<Cow<'_, str>>> {
    trees
        .iter()
        .map(|tree| tree.words().map(fold).collect())
        .collect()
}

fn borrowed<'a>(sentences: &'a [Vec<Cow<str>>]) -> Vec<Vec<&'a str>> {
    let words = |words: &'a Vec<Cow<str>>| words.iter().map(|word| &**word).collect();
    sentences.iter().map(words).collect()
}

impl<'a> Examples<'a> {
    /// Grafts and swaps are taken from the silver trees and the `seen` gold ones, and splices from the latter.
    pub fn new(
        corpus: &'a Corpus,
        symbols: &'a Symbols,
        inventory: &'a Inventory,
        design: Design,
        seen: &[usize],
    ) -> Self {
        let mut donors = Vec::new();
        if design.rebuilt > 0.0 {
            donors.extend(seen.iter().copied().chain(corpus.silver()));
        }
        Examples {
            vocabulary: design.vocabulary(corpus),
            rebuilder: Rebuilder::new(corpus, &donors),
            splices: Splices::new(corpus, if design.spliced > 0.0 { seen } else { &[] }),
            classes: Classes::new(symbols),
            states: Vec::new(),
            corpus,
            symbols,
            inventory,
            design,
        }
    }

    /// Has the encoder read every sentence and one changed copy of it, once for all rounds.
    pub fn encode(&mut self, pretrained: Arc<Pretrained>, progress: Progress) -> Result<Encoder> {
        let corpus = self.corpus;
        let sample = (0..corpus.gold).step_by(corpus.gold.div_ceil(SAMPLE));
        let sample: Vec<Tree> = sample.map(|sentence| corpus.tree(sentence)).collect();
        let encoder = Encoder::fit(pretrained, &borrowed(&folded_words(&sample)));
        let (all, done) = (
            (0..corpus.sentences.len()).collect::<Vec<_>>(),
            AtomicUsize::new(0),
        );
        let encode = |batch: &[usize]| {
            progress(done.fetch_add(batch.len(), Relaxed) as f64 / all.len() as f64)?;
            let own: Vec<Tree> = batch
                .iter()
                .map(|&sentence| corpus.tree(sentence))
                .collect();
            let copies: Vec<Tree> = batch
                .iter()
                .filter_map(|&sentence| self.copy(sentence))
                .collect();
            let own = encoder.states(&borrowed(&folded_words(&own)));
            let mut copies = encoder
                .states(&borrowed(&folded_words(&copies)))
                .into_iter();
            let states = |(&sentence, own)| States {
                own,
                copy: self
                    .copy(sentence)
                    .and_then(|_| copies.next())
                    .unwrap_or_default(),
            };
            Ok(batch.iter().zip(own).map(states).collect::<Vec<_>>())
        };
        let batches: Vec<_> = all.par_chunks(100).map(encode).collect::<Result<_>>()?;
        self.states = batches.into_iter().flatten().collect();
        Ok(encoder)
    }

    /// One round of the silver trees, and of these gold ones so often that they have at least one in
    /// `one_in` of the words.
    pub fn lessons(&self, gold: &[usize], one_in: u64) -> Vec<Lesson> {
        let corpus = self.corpus;
        let [gold_words, silver_words] =
            [0..corpus.gold, corpus.silver()].map(|part| corpus.amount(part).words);
        let repeats = silver_words.div_ceil((one_in - 1) * gold_words).max(1);
        let lesson = |sentence: usize| Lesson {
            sentence,
            tokens: corpus.sentences[sentence].tokens,
        };
        let sentences = gold
            .repeat(repeats as usize)
            .into_iter()
            .chain(corpus.silver());
        sentences.map(lesson).collect()
    }

    /// The sentence as it stands, with no questions.
    pub fn plain(&self, sentence: usize) -> Example {
        self.of_tree(&self.corpus.tree(sentence), self.own_states(sentence))
    }

    fn own_states(&self, sentence: usize) -> &[i8] {
        self.states.get(sentence).map_or(&[], |states| &states.own)
    }

    /// The one rebuilt copy of the sentence that the encoder reads, unless it has the same words.
    fn copy(&self, sentence: usize) -> Option<Tree> {
        if self.design.rebuilt == 0.0 || !self.corpus.is_full(sentence) {
            return None;
        }
        let (rules, tree) = (self.corpus.rules, self.corpus.tree(sentence));
        let (mut copy, rng) = (tree.clone(), &mut fastrand::Rng::with_seed(sentence as u64));
        variation::remove_marks(&rules.scheme, &mut copy, rng);
        self.rebuilder.rebuild(rules, &mut copy, rng);
        copy.words().ne(tree.words()).then_some(copy)
    }

    /// The sentence for one round of learning.
    pub fn varied(&self, sentence: usize, rng: &mut fastrand::Rng) -> Example {
        let (rules, mut tree) = (self.corpus.rules, self.corpus.tree(sentence));
        if let Some(states) = self.states.get(sentence) {
            if rng.f32() < self.design.rebuilt
                && let Some(copy) = self.copy(sentence)
            {
                return self.of_tree(&copy, &states.copy);
            }
        } else {
            variation::remove_marks(&rules.scheme, &mut tree, rng);
            if self.corpus.is_full(sentence) && rng.f32() < self.design.rebuilt {
                self.rebuilder.rebuild(rules, &mut tree, rng);
                return self.of_tree(&tree, &[]);
            }
            if self.design.spliced > 0.0 && rng.f32() < self.design.spliced {
                rules.mark_heads(&mut tree);
                self.splices.splice(&mut tree, rng);
                return self.of_tree(&tree, &[]);
            }
        }
        let mut example = self.of_tree(&tree, self.own_states(sentence));
        let has_answers = self.corpus.is_full(sentence) && !self.inventory.is_empty();
        if has_answers && example.tags.len() <= MAX_TOKENS && rng.f32() < self.design.questioned {
            rules.mark_heads(&mut tree);
            example.questions = annotate::questions(&tree, rules, self.inventory);
        }
        example
    }

    fn of_tree(&self, tree: &Tree, states: &[i8]) -> Example {
        let (mut example, mut words) = (Example::default(), Vec::new());
        for leaf in tree.leaves().filter(|leaf| !leaf.is_empty_element()) {
            let tag = self.symbols.find(without_index(leaf.label()), Variant::Tag);
            example.tags.extend(tag);
            words.extend(leaf.word().map(fold));
        }
        let features = |word: &Cow<str>| self.vocabulary.features(word, &lower_case(word));
        example.input = Input {
            tokens: words.iter().map(features).collect(),
            caseless: Features::is_caseless(words.iter().map(|word| &**word)),
            states: states.to_vec(),
        };
        // Model 1's view has all that the network knows, so the three models can share one.
        let root = self.corpus.rules.prepare(tree, 1);
        if let Some(root) = root.filter(|_| words.len() <= MAX_TOKENS) {
            example.path = self.classes.path(&root);
        }
        example
    }
}
