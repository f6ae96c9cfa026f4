//! The training trees, kept as numbers. As [`Tree`]s they would take twenty times the memory, so
//! each stage makes them anew, one at a time.

use std::ops::Range;

use compact_str::CompactString;
use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use crate::annotate::{LinkCensus, TagCensus};
use crate::events::{Symbols, lower_case, telling_cases};
use crate::heads::{HeadRules, Variant};
use crate::model::Amount;
use crate::model::Inventory;
use crate::text::{Conventions, fold, is_private};
use crate::tree::{EMPTY, function_tags, without_index};
use crate::{Error, Result, Tree};

/// Strings, each with a number and with how often gold trees and silver ones have it.
#[derive(Default)]
pub(super) struct Strings {
    ids: HashMap<String, u32>,
    pub texts: Vec<String>,
    pub counts: Vec<[u32; 2]>,
}

impl Strings {
    fn add(&mut self, text: &str, is_silver: bool, count: u32) -> u32 {
        let id = *self.ids.entry_ref(text).or_insert_with(|| {
            self.texts.push(text.to_owned());
            self.counts.push([0, 0]);
            self.texts.len() as u32 - 1
        });
        let sum = &mut self.counts[id as usize][usize::from(is_silver)];
        *sum = sum.saturating_add(count);
        id
    }
}

/// A node: its label, and then its word with [`LEAF`] set, or how many children follow.
#[derive(Clone, Copy)]
struct Code {
    label: u32,
    below: u32,
}

const LEAF: u32 = 1 << 31;

/// Time and memory grow with the square of these counts. Treebanks have under 200 labels, and up to
/// some 1,500 tags where those give a word's morphology.
const MOST_LABELS: usize = 1_000;
const MOST_TAGS: usize = 4_000;

/// One spelling of a word, as the model looks it up.
pub(super) struct Spelling {
    pub folded: String,
    pub lower: String,
    /// Whether a model may hold it: addresses and phone numbers stay out.
    pub is_public: bool,
}

pub(super) struct Sentence {
    codes: Range<usize>,
    pub tokens: usize,
    /// Whether it has a function tag that is not part of the model's labels.
    has_function_tags: bool,
}

pub(super) struct Corpus<'a> {
    pub rules: &'a HeadRules,
    /// The gold trees, and then the silver ones.
    pub sentences: Vec<Sentence>,
    pub gold: usize,
    /// Only tokens are counted, and not empty elements.
    pub words: Strings,
    /// For each of `words`.
    pub spellings: Vec<Spelling>,
    /// Only phrases are counted, and not tags.
    labels: Strings,
    codes: Vec<Code>,
    /// Whether any gold tree has function tags, and whether any gold and any silver one has an
    /// empty element.
    gold_has_function_tags: bool,
    has_empty_elements: [bool; 2],
}

impl<'a> Corpus<'a> {
    pub fn new(rules: &'a HeadRules) -> Self {
        Corpus {
            rules,
            sentences: Vec::new(),
            gold: 0,
            words: Strings::default(),
            spellings: Vec::new(),
            labels: Strings::default(),
            codes: Vec::new(),
            gold_has_function_tags: false,
            has_empty_elements: [false; 2],
        }
    }

    /// Adds a cleaned tree. The gold ones come first.
    pub fn add(&mut self, tree: &Tree, is_silver: bool) {
        let (first, mut tokens, mut has_function_tags) = (self.codes.len(), 0, false);
        let kept = &self.rules.scheme.keep_function_tags;
        for node in tree.nodes() {
            let label = self
                .labels
                .add(node.label(), is_silver, node.word().is_none().into());
            let Some(word) = node.word() else {
                has_function_tags |= function_tags(node.label()).any(|tag| !kept.contains(tag));
                self.codes.push(Code {
                    label,
                    below: node.children().len() as u32,
                });
                continue;
            };
            let is_token = !node.is_empty_element();
            tokens += usize::from(is_token);
            self.has_empty_elements[usize::from(is_silver)] |= !is_token;
            let below = self.words.add(word, is_silver, is_token.into()) | LEAF;
            self.codes.push(Code { label, below });
        }
        for word in &self.words.texts[self.spellings.len()..] {
            let folded = fold(word).into_owned();
            self.spellings.push(Spelling {
                lower: lower_case(&folded).into_owned(),
                is_public: !is_private(&folded) && !word.contains('\n'),
                folded,
            });
        }
        self.sentences.push(Sentence {
            codes: first..self.codes.len(),
            tokens,
            has_function_tags,
        });
        self.gold += usize::from(!is_silver);
        self.gold_has_function_tags |= has_function_tags && !is_silver;
    }

    pub fn silver(&self) -> Range<usize> {
        self.gold..self.sentences.len()
    }

    pub fn amount(&self, sentences: Range<usize>) -> Amount {
        let words = self.sentences[sentences.clone()]
            .iter()
            .map(|sentence| sentence.tokens as u64);
        Amount {
            trees: sentences.len() as u64,
            words: words.sum(),
        }
    }

    /// Whether the tree says as much as gold ones do. A silver tree with no function tags, or of a
    /// parser that writes no empty elements, does not show its complements and gaps.
    pub fn is_full(&self, sentence: usize) -> bool {
        let [gold_has_empty, silver_has_empty] = self.has_empty_elements;
        let has_tags = self.sentences[sentence].has_function_tags || !self.gold_has_function_tags;
        sentence < self.gold || has_tags && (silver_has_empty || !gold_has_empty)
    }

    pub fn tree(&self, sentence: usize) -> Tree {
        self.next_tree(&mut self.codes[self.sentences[sentence].codes.clone()].iter())
    }

    fn next_tree(&self, codes: &mut std::slice::Iter<Code>) -> Tree {
        let Some(&Code { label, below }) = codes.next() else {
            return Tree::default();
        };
        let label = &self.labels.texts[label as usize];
        if below & LEAF != 0 {
            return Tree::leaf(label, &self.words.texts[(below - LEAF) as usize]);
        }
        Tree::phrase(label, (0..below).map(|_| self.next_tree(codes)).collect())
    }

    /// Each token's tag, and its place in `words`.
    pub fn tokens(&self, sentence: usize) -> impl Iterator<Item = (&str, usize)> {
        let codes = self.codes[self.sentences[sentence].codes.clone()].iter();
        codes
            .filter(|code| code.below & LEAF != 0)
            .filter_map(|code| {
                let tag = &self.labels.texts[code.label as usize];
                (tag != EMPTY).then(|| (without_index(tag), (code.below - LEAF) as usize))
            })
    }

    /// The same, with whether the token's case tells anything.
    pub fn cased_tokens(&self, sentence: usize) -> impl Iterator<Item = (&str, usize, bool)> {
        let folded: Vec<&str> = self
            .tokens(sentence)
            .map(|(_, word)| &*self.spellings[word].folded)
            .collect();
        self.tokens(sentence)
            .zip(telling_cases(&folded))
            .map(|((tag, word), tells)| (tag, word, tells))
    }

    /// The tags and labels of Model `model`.
    pub fn symbols(&self, model: u8) -> Result<Symbols> {
        let add = |mut names: HashSet<(CompactString, Variant)>, sentence| {
            let mut insert = |name: &str, variant| _ = names.insert((name.into(), variant));
            if let Some(root) = self.rules.prepare(&self.tree(sentence), model) {
                root.walk(&mut |node| insert(&node.label, node.variant));
            }
            for (tag, _) in self.tokens(sentence) {
                insert(tag, Variant::Tag);
            }
            names
        };
        let has_words = |sentence| self.rules.prepare(&self.tree(sentence), model).is_some();
        if !(0..self.gold).any(has_words) {
            let cause = "there is nothing to train on: no tree has a word other than punctuation";
            return Err(Error::input(cause));
        }
        let found = (0..self.sentences.len())
            .into_par_iter()
            .fold(HashSet::new, add);
        let names = found.reduce(HashSet::new, |first, second| &first | &second);
        let tags = names
            .iter()
            .filter(|(_, variant)| *variant == Variant::Tag)
            .count();
        for (count, most, what) in [
            (tags, MOST_TAGS, "tags"),
            (names.len() - tags, MOST_LABELS, "labels of phrases"),
        ] {
            if count > most {
                return Err(Error::input(format!(
                    "the trees have {count} different {what}, and the limit is {most}; if those \
                     hold features or numbers, the head rules' [reading] table can drop them"
                )));
            }
        }
        let names = names
            .into_iter()
            .map(|(name, variant)| (name.into(), variant));
        Ok(Symbols::new(names.collect(), self.rules))
    }

    /// How the gold trees cut text into tokens.
    pub fn conventions(&self) -> Conventions {
        let words = |sentence| {
            self.tokens(sentence)
                .map(|(_, word)| &*self.words.texts[word])
        };
        Conventions::learn((0..self.gold).map(words))
    }

    /// The gold trees' function tags and empty elements.
    pub fn inventory(&self) -> Inventory {
        let mut tags = TagCensus::default();
        for (label, [count, _]) in self.labels.texts.iter().zip(&self.labels.counts) {
            if *count > 0 {
                tags.add(label, u64::from(*count));
            }
        }
        let mut links = LinkCensus::new(tags.finish());
        if self.has_empty_elements[0] {
            for sentence in 0..self.gold {
                links.add(&self.tree(sentence), self.rules);
            }
        }
        links.finish()
    }
}
