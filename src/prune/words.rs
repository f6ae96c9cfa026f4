//! A sentence as the decoder sees it: which tokens count, and which tags each may take.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};

use super::coarse::weigh_labels;
use crate::Token;
use crate::events::{Headed, Word, lookup_form};
use crate::heads::{Variant, kept_positions};
use crate::model::Trained;
use crate::net::{Features, Matrix, Reader, vectorized};
use crate::text::fold;

/// A rare word may take this many tags, each at least this likely beside the tagger's first choice.
const RARE_TAGS: usize = 5;
const RARE_TAG_RATIO: f32 = 1e-3;

/// A word with one of its tags.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Leaf {
    /// Its place among the kept tokens.
    pub position: usize,
    pub headed: Headed,
    /// The tagger's probability for the tag; 1 if there is no choice.
    pub posterior: f32,
    /// The log of the tag's weight, for a rare word. A frequent one has its own counts.
    pub logprob: f64,
    /// The log of how often a token is this word with this tag.
    pub prior: f32,
}

#[derive(Debug, Default)]
pub(crate) struct Words {
    pub reader: Reader,
    /// For each token: the word, and the likeliest tag that it may take.
    pub words: Vec<Word>,
    pub best_tags: Vec<u32>,
    /// The tokens that are not set aside.
    pub kept: Vec<usize>,
    pub leaves: Vec<Leaf>,
    /// Where each kept token's leaves start, and where the last one's end.
    starts: Vec<usize>,
    /// For each kept token, whether it is a comma, and whether the comma rule counts it.
    pub is_comma: Vec<bool>,
    pub binds: Vec<bool>,
    /// Given tags that the model lacks.
    pub unknown_tags: Vec<String>,
    features: Vec<Features>,
    choices: Vec<Choices>,
}

type Choices = SmallVec<[u32; 6]>;

impl Words {
    pub fn read(&mut self, model: &Trained, tokens: &[Token], trust_tags: bool) {
        let (symbols, net) = (&model.story.symbols, &model.net);
        let folded: Vec<_> = tokens.iter().map(|token| fold(&token.text)).collect();
        self.words.clear();
        self.features.clear();
        for word in &folded {
            let lower = lookup_form(word);
            self.words.push(model.story.lexicon.word(&lower));
            self.features.push(net.vocabulary.features(word, &lower));
        }
        self.reader.read(
            net,
            &self.features,
            Features::is_caseless(folded.iter().map(|word| &**word)),
        );
        self.unknown_tags.clear();
        self.choices.clear();
        for (at, token) in tokens.iter().enumerate() {
            let given = token
                .tag()
                .and_then(|tag| symbols.find(&crate::tree::escape(tag), Variant::Tag));
            if let (Some(tag), None) = (token.tag(), given) {
                self.unknown_tags.push(tag.to_owned());
            }
            self.choices.push(choices(
                model,
                self.words[at],
                self.reader.tags(net, at),
                given,
                trust_tags,
            ));
        }
        self.best_tags.clear();
        self.best_tags
            .extend(self.choices.iter().map(|choices| choices[0]));
        let best = |at: usize| &symbols[self.best_tags[at]];
        // Some tokenizers make tokens of white space. They keep their places, but are no words.
        let is_set_aside = |at: usize| best(at).is_set_aside || tokens[at].text.trim().is_empty();
        self.kept = kept_positions(tokens.len(), is_set_aside, |at| best(at).is_raised);
        self.is_comma.clear();
        self.binds.clear();
        let mut depth = 0;
        for &at in &self.kept {
            depth = (depth + i32::from(best(at).bracket)).max(0);
            self.is_comma.push(best(at).is_raised);
            self.binds.push(best(at).is_raised && depth == 0);
        }
        self.make_leaves(model);
    }

    fn make_leaves(&mut self, model: &Trained) {
        self.leaves.clear();
        self.starts.clear();
        for (position, &at) in self.kept.iter().enumerate() {
            self.starts.push(self.leaves.len());
            let (word, choices) = (self.words[at], &self.choices[at]);
            for &tag in choices
                .iter()
                .filter(|&&tag| !model.story.symbols[tag].is_set_aside)
            {
                self.leaves.push(Leaf {
                    position,
                    headed: model.story.leaf(tag, word),
                    posterior: if choices.len() == 1 {
                        1.0
                    } else {
                        self.reader.tags(&model.net, at)[tag as usize]
                    },
                    logprob: self.tag_weight(model, at, tag).unwrap_or(0.0),
                    prior: model.grammar.word_prior(word, tag),
                });
            }
        }
        self.starts.push(self.leaves.len());
    }

    /// The unknown-word symbol hides a rare word's spelling, so the tagger's probability for the
    /// tag is one more factor of the tree's. This is its logarithm.
    pub fn tag_weight(&self, model: &Trained, token: usize, tag: u32) -> Option<f64> {
        self.words[token]
            .is_rare()
            .then(|| f64::from(self.reader.tags(&model.net, token)[tag as usize]).ln())
    }

    /// The network's log-odds that each span is a node with no label, and in `labels` a row of the
    /// log-odds that each label adds to that.
    pub fn score_spans(
        &mut self,
        model: &Trained,
        spans: &[(usize, usize)],
        labels: &mut Matrix,
    ) -> Vec<f32> {
        let mut odds = self.reader.span_odds(&model.net, &self.kept, spans);
        self.reader
            .labels(&model.net, &self.kept, spans.iter().copied(), labels);
        let mut unused = Matrix::zeros(1, labels.width);
        vectorized!(|simd| for (row, odds) in odds.iter_mut().enumerate() {
            *odds += weigh_labels(simd, labels.row(row), &mut unused, 0.0, 0.0);
        });
        odds
    }

    pub fn leaves_at(&self, position: usize) -> Range<usize> {
        self.starts[position]..self.starts[position + 1]
    }
}

/// The tags that a word may take, the tagger's favourite first. There is at least one.
fn choices(
    model: &Trained,
    word: Word,
    posteriors: &[f32],
    given: Option<u32>,
    trust: bool,
) -> Choices {
    let seen = model
        .grammar
        .word_tags
        .get(word.as_outcome as usize)
        .filter(|seen| !seen.is_empty());
    let mut choices: Choices = match (seen, given) {
        (_, Some(given)) if trust || seen.is_none() => return smallvec![given],
        (Some(seen), _) => seen.iter().map(|&(tag, _)| tag).collect(),
        (None, _) => {
            let least = posteriors.iter().fold(0.0f32, |best, &p| best.max(p)) * RARE_TAG_RATIO;
            (0..posteriors.len() as u32)
                .filter(|&tag| posteriors[tag as usize] >= least)
                .collect()
        }
    };
    choices.sort_by(|&a, &b| posteriors[b as usize].total_cmp(&posteriors[a as usize]));
    choices.truncate(if seen.is_some() {
        usize::MAX
    } else {
        RARE_TAGS
    });
    // What is punctuation is settled before the search, so there a given tag has the last word.
    let is_mark =
        |tag: u32| model.story.symbols[tag].is_set_aside || model.story.symbols[tag].is_raised;
    match given.filter(|given| choices.contains(given)) {
        Some(given) if is_mark(given) => choices.retain(|tag| *tag == given),
        Some(_) => choices.retain(|tag| !is_mark(*tag)),
        None if choices.is_empty() => choices.push(0),
        None => {}
    }
    choices
}
