//! A treebank made ready for training: its trees prepared, and its symbols and words numbered.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use crate::events::{Field, KeyMap, Lexicon, Record, Settings, Story, Symbols, Word, lookup_form};
use crate::heads::{HeadRules, Node, Variant, plain_tag};
use crate::text::{fold, is_private};
use crate::{Error, Result, Tree};

/// One spelling of a word.
pub(super) struct Spelling<'a> {
    pub folded: Cow<'a, str>,
    pub lower: String,
    pub count: u32,
    /// Whether a model may hold it: addresses and phone numbers stay out.
    pub is_public: bool,
}

pub(super) struct Sentence {
    /// None if the tree is all punctuation, which only the tagger learns from.
    pub root: Option<Node>,
    /// Places in [`Corpus::spellings`].
    pub spellings: Vec<u32>,
    pub tags: Vec<u32>,
}

pub(super) struct Corpus<'a> {
    pub symbols: Symbols,
    pub spellings: Vec<Spelling<'a>>,
    pub sentences: Vec<Sentence>,
}

impl<'a> Corpus<'a> {
    pub fn new(trees: &'a [Tree], rules: &HeadRules, model: u8) -> Result<Self> {
        let roots: Vec<Option<Node>> = trees
            .par_iter()
            .map(|tree| rules.prepare(tree, model))
            .collect();
        if roots.iter().all(Option::is_none) {
            return Err(Error::input(
                "there is nothing to train on: no tree has a word other than punctuation",
            ));
        }
        let mut names = HashSet::new();
        roots
            .iter()
            .flatten()
            .for_each(|root| root.walk(&mut |node| _ = names.insert((&*node.label, node.variant))));
        names.extend(
            trees
                .iter()
                .flat_map(Tree::leaves)
                .map(|leaf| (plain_tag(leaf.label()), Variant::Tag)),
        );
        let symbols = Symbols::new(
            names
                .into_iter()
                .map(|(name, variant)| (name.to_owned(), variant))
                .collect(),
            rules,
        );
        let (mut places, mut spellings) = (HashMap::new(), Vec::<Spelling>::new());
        let mut sentences = Vec::with_capacity(trees.len());
        for (tree, root) in trees.iter().zip(roots) {
            let place = |word: &'a str| {
                let place = *places.entry(word).or_insert_with(|| {
                    let folded = fold(word);
                    let (lower, is_public) = (
                        lookup_form(&folded).into_owned(),
                        !is_private(&folded) && !word.contains('\n'),
                    );
                    spellings.push(Spelling {
                        folded,
                        lower,
                        count: 0,
                        is_public,
                    });
                    spellings.len() - 1
                });
                spellings[place].count += 1;
                place as u32
            };
            let tags = tree
                .leaves()
                .filter_map(|leaf| symbols.find(plain_tag(leaf.label()), Variant::Tag))
                .collect();
            sentences.push(Sentence {
                root,
                spellings: tree.words().map(place).collect(),
                tags,
            });
        }
        Ok(Corpus {
            symbols,
            spellings,
            sentences,
        })
    }

    /// The story of a model of these sentences, and each spelling's word in it.
    pub fn story(&self, sentences: &[&Sentence], settings: Settings) -> (Story, Vec<Word>) {
        let mut seen = vec![0; self.spellings.len()];
        sentences
            .iter()
            .flat_map(|sentence| &sentence.spellings)
            .for_each(|&place| seen[place as usize] += 1);
        let mut counts = HashMap::<&str, u32>::new();
        for (spelling, count) in self
            .spellings
            .iter()
            .zip(seen)
            .filter(|(spelling, count)| spelling.is_public && *count > 0)
        {
            *counts.entry(&spelling.lower).or_default() += count;
        }
        let lexicon = Lexicon::learn(counts);
        let words = self
            .spellings
            .iter()
            .map(|spelling| lexicon.word(&spelling.lower))
            .collect();
        (
            Story {
                settings,
                symbols: self.symbols.clone(),
                lexicon,
            },
            words,
        )
    }
}

/// The records of the sentences' derivations, each once with its count, in no set order.
pub(super) fn count(story: &Story, words: &[Word], sentences: &[&Sentence]) -> Vec<(Record, u32)> {
    let mut counts = KeyMap::<u32, Record>::default();
    for sentence in sentences {
        let words: Vec<Word> = sentence
            .spellings
            .iter()
            .map(|&place| words[place as usize])
            .collect();
        for (&tag, word) in sentence
            .tags
            .iter()
            .zip(&words)
            .filter(|(tag, _)| story.symbols[**tag].is_set_aside)
        {
            *counts
                .entry(
                    Record::EMPTY
                        .with(Field::ModifierTag, tag)
                        .with(Field::ModifierWord, word.as_outcome),
                )
                .or_default() += 1;
        }
        let Some(root) = &sentence.root else { continue };
        let derived = story.derive(root, &words, &mut |record, _, _| {
            *counts.entry(*record).or_default() += 1
        });
        debug_assert!(derived.is_ok(), "the symbols were taken from these trees");
    }
    counts.into_iter().collect()
}

/// The same on all threads, in sorted order.
pub(super) fn count_sorted(
    story: &Story,
    words: &[Word],
    sentences: &[&Sentence],
) -> Vec<(Record, u32)> {
    let share = sentences
        .len()
        .div_ceil(rayon::current_num_threads())
        .max(1_000);
    let mut all: Vec<_> = sentences
        .par_chunks(share)
        .flat_map(|part| count(story, words, part))
        .collect();
    all.par_sort_unstable_by(|a, b| a.0.cmp(&b.0));
    all.dedup_by(|later, kept| {
        let is_same = later.0 == kept.0;
        kept.1 += if is_same { later.1 } else { 0 };
        is_same
    });
    all
}
