//! A sentence as the model sees it: which tokens count, and which tags each may take.

use std::cell::LazyCell;
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::guide::{Comma, Leaf};
use crate::Token;
use crate::events::Word;
use crate::heads::{Variant, kept_positions};
use crate::model::Trained;
use crate::net::Reading;
use crate::text::fold;

/// A rare word may take this many tags, each at least this likely beside the tagger's first choice.
const RARE_TAGS: usize = 5;
const RARE_TAG_RATIO: f32 = 1e-3;
/// How likely the tagger must find a tag that a frequent word never had.
const NEW_TAG: f32 = 0.1;

/// Who has a say in the tags of frequent words, besides the treebank.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Say {
    /// Whether a token's own tag is binding.
    pub given: bool,
    /// Whether the tagger may offer a tag that the word never had.
    pub tagger: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Words {
    /// For each token: the word, and the likeliest tag that it may take.
    pub words: Vec<Word>,
    pub best_tags: Vec<u32>,
    /// The tokens that are not set aside.
    pub kept: Vec<usize>,
    pub leaves: Vec<Leaf>,
    /// Where each kept token's leaves start, and where the last one's end.
    starts: Vec<usize>,
    pub(super) commas: Vec<Comma>,
    /// The positions of the opening and closing brackets that belong together.
    pub(super) pairs: Vec<(usize, usize)>,
    /// Given tags that the model lacks.
    pub unknown_tags: Vec<String>,
    choices: Vec<Choices>,
}

type Choices = SmallVec<[u32; 6]>;

impl Words {
    /// `words` are the tokens' own.
    pub fn read(
        &mut self,
        model: &Trained,
        reading: Reading,
        tokens: &[Token],
        words: &[Word],
        say: Say,
    ) {
        let symbols = &model.story.symbols;
        words.clone_into(&mut self.words);
        self.unknown_tags.clear();
        self.choices.clear();
        for (at, token) in tokens.iter().enumerate() {
            let given = token
                .tag()
                .and_then(|tag| symbols.find(&crate::tree::escape(tag), Variant::Tag));
            if let (Some(tag), None) = (token.tag(), given) {
                self.unknown_tags.push(tag.to_owned());
            }
            let tagging = Tagging {
                model,
                word: words[at],
                posteriors: reading.tags(at),
                say,
            };
            self.choices.push(tagging.choices(token.text(), given));
        }
        self.best_tags.clear();
        self.best_tags
            .extend(self.choices.iter().map(|choices| choices[0]));
        let best = |at: usize| &symbols[self.best_tags[at]];
        // Some tokenizers make tokens of white space. They keep their places, but are no words.
        let is_set_aside = |at: usize| best(at).is_set_aside || tokens[at].text.trim().is_empty();
        self.kept = kept_positions(tokens.len(), is_set_aside, |at| best(at).is_raised);
        self.commas.clear();
        self.pairs.clear();
        let mut open = Vec::new();
        for (position, &at) in self.kept.iter().enumerate() {
            match best(at).bracket {
                1 => open.push(position),
                -1 => self
                    .pairs
                    .extend(open.pop().map(|opening| (opening, position))),
                _ => {}
            }
            let is_comma = best(at).is_raised;
            self.commas.push(Comma {
                is_comma,
                binds: is_comma && open.is_empty(),
            });
        }
        self.make_leaves(model, reading);
    }

    fn make_leaves(&mut self, model: &Trained, reading: Reading) {
        self.leaves.clear();
        self.starts.clear();
        for (position, &token) in self.kept.iter().enumerate() {
            self.starts.push(self.leaves.len());
            let (word, choices) = (self.words[token], &self.choices[token]);
            for &tag in choices
                .iter()
                .filter(|&&tag| !model.story.symbols[tag].is_set_aside)
            {
                let prior = model.grammar.word_prior(word, tag);
                self.leaves.push(Leaf {
                    position,
                    token,
                    headed: model.story.leaf(tag, word),
                    logprob: self.tag_weight(reading, token, tag).unwrap_or(0.0),
                    posterior: if choices.len() == 1 {
                        1.0
                    } else {
                        reading.tags(token)[tag as usize]
                    },
                    bonus: 0.0,
                    ceiling: 0.0,
                    prior,
                    given_tag: prior - model.grammar.tag_prior(tag),
                });
            }
        }
        self.starts.push(self.leaves.len());
    }

    /// The unknown-word symbol hides a rare word's spelling, so the tagger's probability for the
    /// tag is one more factor of the tree's. This is its logarithm.
    pub fn tag_weight(&self, reading: Reading, token: usize, tag: u32) -> Option<f64> {
        self.words[token]
            .is_rare()
            .then(|| f64::from(reading.tags(token)[tag as usize]).ln())
    }

    pub fn leaves_at(&self, position: usize) -> Range<usize> {
        self.starts[position]..self.starts[position + 1]
    }

    /// How many of the tokens before this one are kept.
    pub fn position(&self, token: usize) -> usize {
        self.kept.partition_point(|&kept| kept < token)
    }
}

struct Tagging<'a> {
    model: &'a Trained,
    word: Word,
    posteriors: &'a [f32],
    say: Say,
}

impl Tagging<'_> {
    /// The tags that a word may take, the tagger's favourite first. There is at least one.
    fn choices(&self, text: &str, given: Option<u32>) -> Choices {
        let (grammar, symbols) = (&self.model.grammar, &self.model.story.symbols);
        let seen = grammar
            .word_tags
            .get(self.word.as_outcome as usize)
            .map_or(&[][..], |seen| seen);
        if let Some(given) = given.filter(|_| self.say.given || seen.is_empty()) {
            return smallvec![given];
        }
        let posterior = |tag: u32| self.posteriors[tag as usize];
        let is_word = LazyCell::new(|| fold(text).contains(char::is_alphanumeric));
        let fits = |tag: u32| !grammar.is_for_marks[tag as usize] || !*is_word;
        let mut choices: Choices = seen.iter().map(|&(tag, _)| tag).collect();
        if seen.is_empty() || self.say.tagger {
            let mut least = NEW_TAG;
            if seen.is_empty() {
                let fitting = (0..self.posteriors.len() as u32).filter(|&tag| fits(tag));
                least = fitting.map(posterior).fold(0.0, f32::max) * RARE_TAG_RATIO;
            }
            for (&posterior, tag) in self.posteriors.iter().zip(0..) {
                if posterior >= least && !choices.contains(&tag) && fits(tag) {
                    choices.push(tag);
                }
            }
        }
        choices.sort_by(|&a, &b| posterior(b).total_cmp(&posterior(a)));
        if seen.is_empty() {
            choices.truncate(RARE_TAGS);
        }
        // What is punctuation is settled before the search, so there a given tag has the last word.
        let is_mark = |tag: u32| symbols[tag].is_set_aside || symbols[tag].is_raised;
        match given.filter(|given| choices.contains(given)) {
            Some(given) if is_mark(given) => choices.retain(|tag| *tag == given),
            Some(_) => choices.retain(|tag| !is_mark(*tag)),
            None if choices.is_empty() => choices.push(0),
            None => {}
        }
        choices
    }
}
