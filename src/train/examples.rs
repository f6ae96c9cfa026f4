//! What the network is shown of a tree.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;

use super::Progress;
use super::corpus::Corpus;
use crate::decode::MAX_TOKENS;
use crate::events::Symbols;
use crate::heads::Variant;
use crate::model::{Classes, Inventory};
use crate::net::{Encoder, Example, Features, Input, Lesson, Pretrained, Vocabulary};
use crate::{Result, Tree, annotate};

/// The share of examples that lose the commas between the parts of their clauses, and the share
/// that lose their final mark, as people's own sentences often do.
const WITHOUT_COMMAS: f32 = 0.15;
const WITHOUT_FINAL_MARK: f32 = 0.05;
/// How many sentences show how much the encoder's states vary.
const SAMPLE: usize = 200;

pub(super) struct Examples<'a> {
    corpus: &'a Corpus<'a>,
    symbols: &'a Symbols,
    pub classes: Classes,
    inventory: &'a Inventory,
    /// The share of examples that come with the questions about their tree.
    questioned: f32,
    /// For each of the corpus's spellings.
    features: Vec<Features>,
    /// For each sentence, if there is an encoder.
    states: Vec<Vec<i8>>,
}

impl<'a> Examples<'a> {
    pub fn new(
        corpus: &'a Corpus,
        symbols: &'a Symbols,
        inventory: &'a Inventory,
        vocabulary: &Vocabulary,
        questioned: f32,
    ) -> Self {
        let spellings = corpus.spellings.par_iter();
        Examples {
            features: spellings
                .map(|word| vocabulary.features(&word.folded, &word.lower))
                .collect(),
            classes: Classes::new(symbols),
            states: Vec::new(),
            corpus,
            symbols,
            inventory,
            questioned,
        }
    }

    /// Has the encoder read every sentence, once for all rounds.
    pub fn encode(&mut self, pretrained: Arc<Pretrained>, progress: Progress) -> Result<Encoder> {
        let corpus = self.corpus;
        let words = |sentence| -> Vec<&str> {
            corpus
                .tokens(sentence)
                .map(|(_, word)| &*corpus.spellings[word].folded)
                .collect()
        };
        let sample = (0..corpus.gold).step_by(corpus.gold.div_ceil(SAMPLE));
        let encoder = Encoder::fit(pretrained, &sample.map(words).collect::<Vec<_>>())?;
        let (all, done) = (
            (0..corpus.sentences.len()).collect::<Vec<_>>(),
            AtomicUsize::new(0),
        );
        let encode = |batch: &[usize]| {
            progress(done.fetch_add(batch.len(), Relaxed) as f64 / all.len() as f64)?;
            encoder.states(&batch.iter().copied().map(words).collect::<Vec<_>>())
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
        self.of_tree(sentence, &self.corpus.tree(sentence), &[])
    }

    /// The sentence for one round of learning.
    pub fn varied(&self, sentence: usize, rng: &mut fastrand::Rng) -> Example {
        let (rules, mut tree) = (self.corpus.rules, self.corpus.tree(sentence));
        let mut remover = Remover {
            examples: self,
            commas: rng.f32() < WITHOUT_COMMAS,
            final_mark: rng.f32() < WITHOUT_FINAL_MARK,
            tokens: 0,
            removed: Vec::new(),
        };
        // The encoder's states are those of the whole sentence.
        if self.states.is_empty() && (remover.commas || remover.final_mark) {
            remover.remove_from(&mut tree);
        }
        let mut example = self.of_tree(sentence, &tree, &remover.removed);
        let has_answers = self.corpus.is_full(sentence) && !self.inventory.is_empty();
        if has_answers && example.tags.len() <= MAX_TOKENS && rng.f32() < self.questioned {
            rules.mark_heads(&mut tree);
            example.questions = annotate::questions(&tree, rules, self.inventory);
        }
        example
    }

    /// `removed` are the tokens of the sentence that the tree lacks.
    fn of_tree(&self, sentence: usize, tree: &Tree, removed: &[usize]) -> Example {
        let (corpus, mut example, mut words) = (self.corpus, Example::default(), Vec::new());
        for (at, (tag, word)) in corpus.tokens(sentence).enumerate() {
            if !removed.contains(&at) {
                example.tags.extend(self.symbols.find(tag, Variant::Tag));
                words.push(word);
            }
        }
        example.input = Input {
            tokens: words.iter().map(|&word| self.features[word]).collect(),
            caseless: Features::is_caseless(
                words.iter().map(|&word| &*corpus.spellings[word].folded),
            ),
            states: self.states.get(sentence).cloned().unwrap_or_default(),
        };
        // Model 1's view has all that the network knows, so the three models can share one.
        if let Some(root) = corpus
            .rules
            .prepare(tree, 1)
            .filter(|_| words.len() <= MAX_TOKENS)
        {
            example.path = self.classes.path(&root);
        }
        example
    }
}

/// Takes marks out of the clauses of a tree.
struct Remover<'a> {
    examples: &'a Examples<'a>,
    commas: bool,
    final_mark: bool,
    tokens: usize,
    removed: Vec<usize>,
}

impl Remover<'_> {
    fn remove_from(&mut self, node: &mut Tree) {
        let marks = &self.examples.corpus.rules.scheme.punctuation;
        let is_mark = |child: &Tree| child.word().is_some() && marks.is_mark(child.label());
        let is_clause = marks.clauses.matches(node.label()) && !node.children.iter().all(is_mark);
        node.children.retain_mut(|child| {
            if child.word().is_none() {
                self.remove_from(child);
            }
            if child.word().is_none() || child.is_empty_element() {
                return true;
            }
            let is_unwanted = self.commas && child.word() == Some(",")
                || self.final_mark && marks.finals.contains(child.label());
            self.tokens += 1;
            if is_clause && is_unwanted && is_mark(child) {
                self.removed.push(self.tokens - 1);
                return false;
            }
            true
        });
    }
}
