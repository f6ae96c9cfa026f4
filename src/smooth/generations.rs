//! The rows once more, by the word that they generate.

use super::Rows;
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
        let place = |word: u32| words.min(word as usize);
        let mut starts = vec![0; words + 3];
        for row in generating() {
            starts[place(row.modifier_word) + 2] += 1;
        }
        for place in 1..starts.len() {
            starts[place] += starts[place - 1];
        }
        let mut steps = vec![(0, 0); starts[starts.len() - 1]];
        for row in generating() {
            let next = &mut starts[place(row.modifier_word) + 1];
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
        let place = self.words.min(word as usize);
        &self.steps[self.starts[place]..self.starts[place + 1]]
    }
}
