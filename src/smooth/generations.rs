//! The rows once more, by the word that they generate.

use super::rows::{Rows, place_of};
use crate::events::NONE;

#[derive(Debug, Default)]
pub(super) struct Generations {
    /// The steps that generate each word in turn, with their counts. The unknown word is last.
    steps: Vec<(u32, u32)>,
    starts: Vec<usize>,
    /// The size of the lexicon.
    words: usize,
}

impl Generations {
    pub fn new(rows: &Rows, words: usize) -> Self {
        let generating = || rows.rows.iter().filter(|row| row.modifier_word != NONE);
        let mut starts = vec![0; words + 3];
        for row in generating() {
            starts[place_of(row.modifier_word, words) + 2] += 1;
        }
        for place in 1..starts.len() {
            starts[place] += starts[place - 1];
        }
        let mut steps = vec![(0, 0); starts[starts.len() - 1]];
        for row in generating() {
            let next = &mut starts[place_of(row.modifier_word, words) + 1];
            steps[*next] = (row.step, row.count);
            *next += 1;
        }
        Generations {
            steps,
            starts,
            words,
        }
    }

    pub fn of(&self, word: u32) -> &[(u32, u32)] {
        let place = place_of(word, self.words);
        &self.steps[self.starts[place]..self.starts[place + 1]]
    }
}
