//! Collins's model itself: the lexicon, the counts of the events, and the weights of back-off.

use std::ops::Range;

use hashbrown::HashMap;
use rayon::prelude::*;

use super::corpus::Corpus;
use super::held_out::Division;
use super::silver;
use crate::events::{
    FACTORS, Factor, Field, Lexicon, NONE, Record, Settings, Story, Symbols, Word,
};
use crate::heads::Variant;
use crate::model::Grammar;
use crate::smooth::{Counts, HeldOut, Rows, Smoothing, Subset, Tally, Weights, fit};

/// Counts the events of a corpus's trees.
pub(super) struct Counter<'a> {
    pub corpus: &'a Corpus<'a>,
    pub story: Story,
    /// For each of the corpus's spellings: the word where its case tells nothing, and where it does.
    words: Vec<[Word; 2]>,
    /// How many silver events make one count.
    pub silver_divisor: u32,
}

pub(super) struct Counted {
    pub all: Rows,
    /// The same without the trees that the network is calibrated on.
    pub blind: Rows,
    /// The parts that deleted interpolation holds out in turn.
    pub parts: Vec<Rows>,
}

impl<'a> Counter<'a> {
    pub fn new(corpus: &'a Corpus, settings: Settings, symbols: Symbols) -> Self {
        let silver_divisor = silver::divisor(corpus);
        let mut counts = HashMap::<&str, [u32; 2]>::new();
        for sentence in 0..corpus.sentences.len() {
            for (_, spelling, tells) in corpus.cased_tokens(sentence) {
                let spelling = &corpus.spellings[spelling];
                if spelling.is_public {
                    let form = if tells {
                        &spelling.folded
                    } else {
                        &spelling.lower
                    };
                    counts.entry(form).or_default()[usize::from(sentence >= corpus.gold)] += 1;
                }
            }
        }
        let weighed = |(word, [gold, silver]): (&'a str, [u32; 2])| {
            (word, gold.saturating_add(silver / silver_divisor))
        };
        let lexicon = Lexicon::learn(
            counts
                .into_iter()
                .map(weighed)
                .filter(|&(_, count)| count > 0),
        );
        let words = corpus
            .spellings
            .iter()
            .map(|it| [&*lexicon.usual_form(&it.folded), &it.folded].map(|form| lexicon.word(form)))
            .collect();
        Counter {
            corpus,
            story: Story {
                settings,
                symbols,
                lexicon,
            },
            words,
            silver_divisor,
        }
    }

    fn derive(&self, sentence: usize, mut emit: impl FnMut(&Record)) {
        let (story, corpus) = (&self.story, self.corpus);
        let mut words = Vec::new();
        for (tag, spelling, tells) in corpus.cased_tokens(sentence) {
            let word = self.words[spelling][usize::from(tells)];
            words.push(word);
            let tag = story.symbols.find(tag, Variant::Tag);
            if let Some(tag) = tag.filter(|&tag| story.symbols[tag].is_set_aside) {
                let mark = Record::EMPTY.with(Field::ModifierTag, tag);
                emit(&mark.with(Field::ModifierWord, word.as_outcome));
            }
        }
        if let Some(root) = corpus
            .rules
            .prepare(&corpus.tree(sentence), story.settings.model)
        {
            let derived = story.derive(&root, &words, &mut |record, phrase, _| {
                if !phrase.is_some_and(|phrase| phrase.has_lost_gap) {
                    emit(record);
                } else if record[Field::ModifierWord] != NONE {
                    emit(&record.only(&[Field::ModifierTag, Field::ModifierWord]));
                }
            });
            debug_assert!(derived.is_ok(), "the symbols were taken from these trees");
        }
    }

    fn add(&self, mut tally: Tally, sentence: usize) -> Tally {
        if sentence < self.corpus.gold {
            self.derive(sentence, |record| tally.add(record, 1));
        } else {
            let is_full = self.corpus.is_full(sentence);
            self.derive(sentence, |record| {
                silver::add(&mut tally, &self.story, record, is_full)
            });
        }
        tally
    }

    fn count(&self, sentences: &[usize]) -> Tally {
        let share = sentences
            .len()
            .div_ceil(rayon::current_num_threads())
            .max(1_000);
        let count = |part: &[usize]| {
            part.iter()
                .fold(Tally::default(), |sum, &at| self.add(sum, at))
        };
        sentences
            .par_chunks(share)
            .map(count)
            .reduce(Tally::default, Tally::merged)
    }

    /// Derives each tree once, for all the counts that it belongs to.
    pub fn count_all(&self, division: &Division, folds: usize) -> Counted {
        let silver = self.count(&self.corpus.silver().collect::<Vec<_>>());
        let (mut blind, mut unseen) = (silver::thin(silver, self.silver_divisor), Tally::default());
        let count = |part: &Range<usize>| {
            [&division.seen, &division.unseen].map(|all| {
                let [start, end] =
                    [part.start, part.end].map(|at| all.partition_point(|&it| it < at));
                self.count(&all[start..end])
            })
        };
        let (ranges, mut parts) = (parts(self.corpus.gold, folds), Vec::new());
        // A few at a time, since a tally takes more memory than its rows.
        for ranges in ranges.chunks(2 * rayon::current_num_threads()) {
            let tallies: Vec<[Tally; 2]> = ranges.par_iter().map(count).collect();
            for [of_seen, of_unseen] in &tallies {
                blind.add_all(of_seen);
                unseen.add_all(of_unseen);
            }
            parts.par_extend(tallies.into_par_iter().map(|[a, b]| a.merged(b).to_rows()));
        }
        if folds == 1 {
            parts.remove(0);
        }
        Counted {
            blind: blind.to_rows(),
            all: blind.merged(unseen).to_rows(),
            parts,
        }
    }

    /// The weights of each factor, and the rows back again. Only gold trees are held out.
    pub fn fit(&self, rows: Rows, parts: Vec<Rows>, smoothing: Smoothing) -> (Vec<Weights>, Rows) {
        if smoothing == Smoothing::WittenBell {
            return (vec![Weights::WittenBell; FACTORS.len()], rows);
        }
        let counts = Counts::new(&self.story.settings, self.story.lexicon.len(), rows);
        let grammar = Grammar::new(&self.story, &counts);
        let parts: Vec<Subset> = parts
            .into_par_iter()
            .map(|part| counts.rows.subset(&part))
            .collect();
        let weights = |factor: Factor| {
            let uniform = |record: &Record| grammar.uniform(factor, record);
            let events = HeldOut::of_parts(&counts, factor, &parts, uniform);
            fit(&events, counts.levels(factor).len())
        };
        (FACTORS.into_par_iter().map(weights).collect(), counts.rows)
    }
}

/// The parts of the gold trees. They are contiguous, since words cluster in documents. Of one fold's
/// two parts, only the last is held out.
fn parts(count: usize, folds: usize) -> Vec<Range<usize>> {
    if folds == 1 {
        let last = count - count.div_ceil(10);
        return vec![0..last, last..count];
    }
    let folds = folds.min(count);
    (0..folds)
        .map(|fold| fold * count / folds..(fold + 1) * count / folds)
        .collect()
}
