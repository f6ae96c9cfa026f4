//! A sentence as the model sees it: which tokens count, and which tags each may take.

use std::cell::LazyCell;
use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::{Leaf, Mark};
use crate::Token;
use crate::events::{Previous, Word};
use crate::heads::{Variant, kept_positions};
use crate::model::Trained;

use crate::text::fold;

/// A rare word may take this many tags, each at least this likely beside the tagger's first choice.
const RARE_TAGS: usize = 5;
const RARE_TAG_RATIO: f32 = 1e-3;
/// How likely the tagger must find a tag that a frequent word never had.
const NEW_TAG: f32 = 0.1;

/// Where the tags of frequent words may come from, besides the treebank.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TagSources {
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
    /// For each kept token.
    pub(super) marks: Vec<Mark>,
    /// What each is as the last word before a modifier, by its likeliest tag.
    pub(super) kinds: Vec<Previous>,
    /// The positions of tokens that belong in the same phrases: two parentheses, or a word's parts.
    pub(super) pairs: Vec<(usize, usize)>,
    /// Given tags that the model lacks.
    pub unknown_tags: Vec<String>,
    choices: Vec<Choices>,
}

type Choices = SmallVec<[u32; 6]>;

/// Whether the token is a hyphen that was typed within a word, as in *well-known*.
fn is_inner_hyphen(tokens: &[Token], at: usize) -> bool {
    let is_word = |token: &Token| token.text.chars().all(char::is_alphanumeric);
    matches!(at.checked_sub(1).and_then(|before| tokens.get(before..at + 2)), Some([before, hyphen, after])
        if fold(&hyphen.text) == "-" && hyphen.is_joined() && after.is_joined() && is_word(before) && is_word(after))
}

impl Words {
    /// `words` are the tokens' own, and `tagger` gives the probability of each tag for a token.
    pub fn read<'a>(
        &mut self,
        model: &Trained,
        tagger: impl Fn(usize) -> &'a [f32],
        tokens: &[Token],
        words: &[Word],
        sources: TagSources,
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
                posteriors: tagger(at),
                sources,
            };
            let mut choices = tagging.choices(token.text(), given);
            let is_mark = |tag: &u32| symbols[*tag].is_set_aside || symbols[*tag].is_raised;
            if is_inner_hyphen(tokens, at) && !choices.iter().all(is_mark) {
                choices.retain(|tag| !is_mark(tag));
            }
            self.choices.push(choices);
        }
        self.best_tags.clear();
        self.best_tags
            .extend(self.choices.iter().map(|choices| choices[0]));
        let best = |at: usize| &symbols[self.best_tags[at]];
        // Some tokenizers make tokens of white space. They keep their places, but are no words.
        let is_set_aside = |at: usize| best(at).is_set_aside || tokens[at].text.trim().is_empty();
        self.kept = kept_positions(tokens.len(), is_set_aside, |at| best(at).is_raised);
        self.marks.clear();
        self.kinds.clear();
        self.pairs.clear();
        let mut open = Vec::new();
        for (position, &at) in self.kept.iter().enumerate() {
            self.kinds.push(best(at).as_previous);
            self.marks.push(match best(at).bracket {
                1 => {
                    open.push(position);
                    Mark::Opening
                }
                -1 => {
                    self.pairs
                        .extend(open.pop().map(|opening| (opening, position)));
                    Mark::Closing
                }
                _ if best(at).is_raised => Mark::Comma,
                _ => Mark::None,
            });
            if is_inner_hyphen(tokens, at) && position > 0 {
                self.pairs
                    .extend([(position - 1, position), (position, position + 1)]);
            }
        }
        self.make_leaves(model, tagger);
    }

    /// Reads the tokens with no network. A rare word's leaves then weigh its spelling, given the tag.
    pub fn read_by_counts(&mut self, model: &Trained, tokens: &[Token]) {
        let (lexicon, grammar) = (&model.story.lexicon, &model.grammar);
        let forms = model.forms(tokens);
        let words: Vec<Word> = forms.iter().map(|form| lexicon.word(form)).collect();
        let posteriors = |(form, &word): (&String, &Word)| {
            let joint = |tag| match grammar.word_prior(word, tag) {
                prior if word.is_rare() => prior + model.speller().of_string(tag, form) as f32,
                prior => prior,
            };
            let logs: Vec<f32> = (0..model.story.symbols.tags as u32).map(joint).collect();
            let best = logs.iter().copied().fold(f32::MIN, f32::max);
            logs.iter().map(|log| (log - best).exp()).collect()
        };
        let posteriors: Vec<Vec<f32>> = forms.iter().zip(&words).map(posteriors).collect();
        let untagged: Vec<Token> = tokens
            .iter()
            .map(|token| Token {
                tag: None,
                ..token.clone()
            })
            .collect();
        self.read(
            model,
            |token| &posteriors[token],
            &untagged,
            &words,
            TagSources::default(),
        );
        for leaf in self
            .leaves
            .iter_mut()
            .filter(|leaf| leaf.headed.word.is_rare())
        {
            leaf.logprob = model
                .speller()
                .logprob(lexicon, leaf.headed.tag, &forms[leaf.token]);
        }
    }

    fn make_leaves<'a>(&mut self, model: &Trained, tagger: impl Fn(usize) -> &'a [f32]) {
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
                    logprob: self.tag_weight(tagger(token), token, tag).unwrap_or(0.0),
                    posterior: if choices.len() == 1 {
                        1.0
                    } else {
                        tagger(token)[tag as usize]
                    },
                    bonus: 0.0,
                    ceiling: 0.0,
                    prior,
                    given_tag: prior - model.grammar.tag_priors[tag as usize],
                });
            }
        }
        self.starts.push(self.leaves.len());
    }

    /// The unknown-word symbol hides a rare word's spelling, so the tagger's probability for the
    /// tag is one more factor of the tree's. This is its logarithm.
    pub fn tag_weight(&self, posteriors: &[f32], token: usize, tag: u32) -> Option<f64> {
        self.words[token]
            .is_rare()
            .then(|| f64::from(posteriors[tag as usize]).ln())
    }

    pub fn leaves_at(&self, position: usize) -> Range<usize> {
        self.starts[position]..self.starts[position + 1]
    }

    /// The kinds of the words before and after a span.
    #[inline(always)]
    pub(super) fn around(&self, start: usize, end: usize) -> [Previous; 2] {
        let kind = |at: usize| self.kinds.get(at).copied().unwrap_or(Previous::Other);
        [kind(start.wrapping_sub(1)), kind(end)]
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
    sources: TagSources,
}

impl Tagging<'_> {
    /// The tags that a word may take, the tagger's favourite first. There is at least one.
    fn choices(&self, text: &str, given: Option<u32>) -> Choices {
        let (grammar, symbols) = (&self.model.grammar, &self.model.story.symbols);
        let seen = grammar
            .word_tags
            .get(self.word.as_outcome as usize)
            .map_or(&[][..], |seen| seen);
        if let Some(given) = given.filter(|_| self.sources.given || seen.is_empty()) {
            return smallvec![given];
        }
        let posterior = |tag: u32| self.posteriors[tag as usize];
        let is_word = LazyCell::new(|| fold(text).contains(char::is_alphanumeric));
        let fits = |tag: u32| !grammar.is_for_marks[tag as usize] || !*is_word;
        let mut choices: Choices = seen.iter().map(|&(tag, _)| tag).collect();
        if seen.is_empty() || self.sources.tagger {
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
