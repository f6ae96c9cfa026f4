//! Counted records. Many records differ only in their words, so each is kept as a *step*, which is
//! the record without them, and the two words.

use hashbrown::HashMap;

use crate::events::{Field, KeyMap, NONE, Record};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Row {
    pub word: u32,
    /// A place in [`Rows::steps`].
    pub step: u32,
    pub modifier_word: u32,
    pub count: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Rows {
    /// In order of head tag and then of the other fields, so that a word's steps lie together.
    pub steps: Vec<Record>,
    /// In sorted order.
    pub rows: Vec<Row>,
    /// How often each step was taken, with any words.
    pub step_counts: Vec<u32>,
}

/// Some of the counts of [`Rows`]: the places of rows, each with a count.
pub(crate) type Subset = Vec<(usize, u32)>;

/// A word's place among the `words` of the lexicon. The unknown word comes after them all.
#[inline]
pub(super) fn place_of(word: u32, words: usize) -> usize {
    words.min(word as usize)
}

fn order(step: &Record) -> (u32, &Record) {
    (step[Field::Tag], step)
}

impl Rows {
    pub fn new(steps: Vec<Record>, rows: Vec<Row>) -> Self {
        let mut step_counts = vec![0u32; steps.len()];
        for row in &rows {
            let sum = &mut step_counts[row.step as usize];
            *sum = sum.saturating_add(row.count);
        }
        Rows {
            steps,
            rows,
            step_counts,
        }
    }

    #[inline]
    pub fn record(&self, row: &Row) -> Record {
        let step = self.steps[row.step as usize];
        step.with(Field::Word, row.word)
            .with(Field::ModifierWord, row.modifier_word)
    }

    pub fn records(&self) -> impl Iterator<Item = (Record, u32)> {
        self.rows.iter().map(|row| (self.record(row), row.count))
    }

    /// A part of the same counts, as places among these rows.
    pub fn subset(&self, part: &Rows) -> Subset {
        let place = |step| self.steps.partition_point(|own| order(own) < order(step)) as u32;
        let steps: Vec<u32> = part.steps.iter().map(place).collect();
        let locate = |row: &Row| {
            let wanted = (row.word, steps[row.step as usize], row.modifier_word);
            let place = self
                .rows
                .partition_point(|own| (own.word, own.step, own.modifier_word) < wanted);
            (place, row.count)
        };
        part.rows.iter().map(locate).collect()
    }

    /// Where the rows of each of so many head words start, and where the last one's end.
    pub(super) fn starts(&self, words: usize) -> Vec<usize> {
        let mut starts = Vec::with_capacity(words + 1);
        let mut start = 0;
        for word in 0..=words as u32 {
            start += self.rows[start..]
                .iter()
                .take_while(|row| row.word < word)
                .count();
            starts.push(start);
        }
        starts
    }
}

/// Records being counted.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    steps: Vec<Record>,
    step_ids: KeyMap<u32>,
    /// By step, word and modifier word.
    counts: HashMap<[u32; 3], u32>,
}

impl Tally {
    pub fn add(&mut self, record: &Record, count: u32) {
        if count == 0 {
            return;
        }
        let step = record
            .with(Field::Word, NONE)
            .with(Field::ModifierWord, NONE);
        let row = [
            self.step_id(&step),
            record[Field::Word],
            record[Field::ModifierWord],
        ];
        self.add_row(row, count);
    }

    fn step_id(&mut self, step: &Record) -> u32 {
        *self.step_ids.entry(step.whole_key()).or_insert_with(|| {
            self.steps.push(*step);
            self.steps.len() as u32 - 1
        })
    }

    fn add_row(&mut self, row: [u32; 3], count: u32) {
        let sum = self.counts.entry(row).or_default();
        *sum = sum.saturating_add(count);
    }

    /// In no set order.
    pub fn records(&self) -> impl Iterator<Item = (Record, u32)> {
        self.counts
            .iter()
            .map(|(&[step, word, modifier_word], &count)| {
                let record = self.steps[step as usize].with(Field::Word, word);
                (record.with(Field::ModifierWord, modifier_word), count)
            })
    }

    pub fn merged(mut self, mut other: Tally) -> Tally {
        if other.counts.len() > self.counts.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.add_all(&other);
        self
    }

    pub fn add_all(&mut self, other: &Tally) {
        let ids: Vec<u32> = other.steps.iter().map(|step| self.step_id(step)).collect();
        for (&[step, word, modifier_word], &count) in &other.counts {
            self.add_row([ids[step as usize], word, modifier_word], count);
        }
    }

    pub fn to_rows(&self) -> Rows {
        let mut sorted: Vec<usize> = (0..self.steps.len()).collect();
        sorted.sort_unstable_by_key(|&step| order(&self.steps[step]));
        let mut places = vec![0; sorted.len()];
        for (place, &step) in (0..).zip(&sorted) {
            places[step] = place;
        }
        let mut rows = Vec::with_capacity(self.counts.len());
        for (&[step, word, modifier_word], &count) in &self.counts {
            rows.push(Row {
                word,
                step: places[step as usize],
                modifier_word,
                count,
            });
        }
        rows.sort_unstable_by_key(|row| {
            (
                u64::from(row.word) << 32 | u64::from(row.step),
                row.modifier_word,
            )
        });
        Rows::new(
            sorted.into_iter().map(|step| self.steps[step]).collect(),
            rows,
        )
    }
}
