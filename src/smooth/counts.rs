//! The counts of every factor at every level of back-off, added up from the rows.
//!
//! Most counts are of some word, and a text needs few of the words. So each word has a table of its
//! own, which is filled when it is first wanted: with the contexts that the word heads and their
//! events, and with the other events that generate it. The rest are in one shared table.

use std::sync::OnceLock;

use super::generations::Generations;
use super::rows::{Row, Rows, place_of};
use super::slots::{Slots, prefetch};
use super::totals::Totals;
use crate::events::{FACTORS, Factor, Field, Key, KeyMap, NONE, Record, Settings};
use crate::io::side_by_side;

/// A level of back-off.
#[derive(Debug)]
pub(crate) struct Level {
    pub fields: Vec<Field>,
    /// Whether the head word is among the fields.
    pub is_lexical: bool,
    ignores_gaps: bool,
    /// Sets its keys apart from those of other levels.
    salt: Key,
}

impl Level {
    /// The key of the record's context, if all the fields apply.
    #[inline]
    pub fn context(&self, record: &Record) -> Option<Key> {
        let key = if self.ignores_gaps {
            record.without_gaps().key(&self.fields)
        } else {
            record.key(&self.fields)
        };
        Some(key?.and(self.salt))
    }
}

#[derive(Debug)]
pub(crate) struct Counts {
    pub rows: Rows,
    /// For each factor.
    levels: Vec<Vec<Level>>,
    shared: Slots,
    /// The size of the lexicon.
    words: usize,
    /// For each word of the lexicon, and then for the unknown word.
    of_words: Vec<OnceLock<Slots>>,
    /// Where the rows that each of those words heads start. The unknown word heads none.
    row_starts: Vec<usize>,
    generations: Generations,
    /// Each step's events at the lexical levels, and those of its word at the others.
    lexical_events: StepEvents,
    word_events: StepEvents,
}

/// An event's keys, as they are if both its words are word 0.
#[derive(Clone, Copy, Debug)]
struct Keys {
    context: Key,
    event: Key,
    generates_word: bool,
}

/// Some events for each step in turn.
#[derive(Debug, Default)]
struct StepEvents {
    keys: Vec<Keys>,
    ends: Vec<u32>,
}

impl StepEvents {
    #[inline]
    fn places(&self, step: u32) -> std::ops::Range<usize> {
        let start = step
            .checked_sub(1)
            .map_or(0, |before| self.ends[before as usize]);
        start as usize..self.ends[step as usize] as usize
    }

    #[inline]
    fn of(&self, step: u32) -> &[Keys] {
        &self.keys[self.places(step)]
    }
}

fn total(counts: impl Iterator<Item = u32>) -> u32 {
    counts.fold(0, u32::saturating_add)
}

impl Counts {
    /// `words` is the size of the lexicon.
    pub fn new(settings: &Settings, words: usize, rows: Rows) -> Self {
        let levels = |factor: &Factor| {
            let level = |(place, fields): (u32, Vec<Field>)| Level {
                is_lexical: fields.contains(&Field::Word),
                ignores_gaps: factor.ignores_gaps(settings),
                fields,
                salt: Key::of([*factor as u32, place]),
            };
            (0..).zip(factor.levels(settings)).map(level).collect()
        };
        let mut counts = Counts {
            row_starts: rows.starts(words + 1),
            words,
            rows,
            levels: FACTORS.iter().map(levels).collect(),
            shared: Slots::default(),
            of_words: (0..=words).map(|_| OnceLock::new()).collect(),
            generations: Generations::default(),
            lexical_events: StepEvents::default(),
            word_events: StepEvents::default(),
        };
        counts.word_events = counts.step_events(&[Factor::Word], false);
        let ((generations, contexts), (lexical_events, shared)) = side_by_side(
            || {
                let generations = Generations::new(&counts.rows, words);
                let contexts = counts.word_contexts(&generations);
                (generations, contexts)
            },
            || (counts.step_events(&FACTORS, true), counts.count_shared()),
        );
        (counts.generations, counts.lexical_events, counts.shared) =
            (generations, lexical_events, shared);
        for (context, totals) in contexts.into_iter().filter(|(_, totals)| totals.count > 0) {
            *counts.shared.entry(context) = totals;
        }
        counts
    }

    #[inline]
    pub fn levels(&self, factor: Factor) -> &[Level] {
        &self.levels[factor as usize]
    }

    /// The rows that a word heads.
    pub fn headed(&self, word: u32) -> &[Row] {
        let place = place_of(word, self.words);
        &self.rows.rows[self.row_starts[place]..self.row_starts[place + 1]]
    }

    /// The steps that generate a word, with their counts. A step may come more than once.
    pub fn generations(&self, word: u32) -> &[(u32, u32)] {
        self.generations.of(word)
    }

    /// Lists the record's events at the lexical levels of a factor, or at the others.
    #[inline]
    fn list(
        &self,
        factor: Factor,
        lexical: bool,
        record: &Record,
        mut found: impl FnMut(Key, Key),
    ) {
        let Some(outcome) = factor.outcome_key(record) else {
            return;
        };
        for level in self
            .levels(factor)
            .iter()
            .filter(|level| level.is_lexical == lexical)
        {
            if let Some(context) = level.context(record) {
                found(context, context.and(outcome));
            }
        }
    }

    fn step_events(&self, factors: &[Factor], lexical: bool) -> StepEvents {
        let mut events = StepEvents::default();
        for step in &self.rows.steps {
            let word = if step.may_generate_word() { 0 } else { NONE };
            let record = step.with(Field::Word, 0).with(Field::ModifierWord, word);
            for &factor in factors {
                self.list(factor, lexical, &record, |context, event| {
                    events.keys.push(Keys {
                        context,
                        event,
                        generates_word: factor == Factor::Word,
                    })
                });
            }
            events.ends.push(events.keys.len() as u32);
        }
        events
    }

    fn count_shared(&self) -> Slots {
        let mut shared = Slots::with_room(2 * self.rows.steps.len());
        let mut events = Vec::new();
        for (step, &count) in self.rows.steps.iter().zip(&self.rows.step_counts) {
            for factor in FACTORS {
                self.list(factor, false, step, |context, event| {
                    events.push((context, event, count))
                });
            }
            if events.len() >= 64 {
                shared.add_events(&events);
                events.clear();
            }
        }
        shared.add_events(&events);
        shared
    }

    /// The totals of the word factor's contexts that have no head word.
    fn word_contexts(&self, generations: &Generations) -> Vec<(Key, Totals)> {
        let (mut ids, mut contexts) = (KeyMap::<u32>::default(), Vec::new());
        let id_of = |keys: &Keys| {
            *ids.entry(keys.context).or_insert_with(|| {
                contexts.push((keys.context, Totals::default()));
                contexts.len() as u32 - 1
            })
        };
        let of_events: Vec<u32> = self.word_events.keys.iter().map(id_of).collect();
        let mut latest_words = vec![NONE; contexts.len()];
        for word in 0..self.of_words.len() as u32 {
            for &(step, count) in generations.of(word) {
                for &id in &of_events[self.word_events.places(step)] {
                    let (totals, latest) =
                        (&mut contexts[id as usize].1, &mut latest_words[id as usize]);
                    totals.count = totals.count.saturating_add(count);
                    totals.outcomes += u32::from(std::mem::replace(latest, word) != word);
                }
            }
        }
        contexts
    }

    #[cold]
    fn count_word(&self, word: u32) -> Slots {
        let (mut events, mut generated) = (Vec::new(), Vec::new());
        for row in self.headed(word) {
            prefetch(&self.lexical_events.ends[row.step as usize]);
        }
        for row in self.headed(word) {
            self.lexical_events
                .of(row.step)
                .first()
                .inspect(|keys| prefetch(*keys));
        }
        // The rows of one step differ only in the word that they generate.
        for rows in self.headed(word).chunk_by(|a, b| a.step == b.step) {
            for keys in self.lexical_events.of(rows[0].step) {
                let [context, event] =
                    [keys.context, keys.event].map(|key| key.with(Field::Word, word));
                if !keys.generates_word {
                    events.push((context, event, total(rows.iter().map(|row| row.count))));
                    continue;
                }
                for row in rows.iter().filter(|row| row.modifier_word != NONE) {
                    let event = event.with(Field::ModifierWord, row.modifier_word);
                    events.push((context, event, row.count));
                }
            }
        }
        // Many heads take a word by the same step.
        let mut generations = self.generations(word).to_vec();
        generations.sort_unstable_by_key(|&(step, _)| step);
        for alike in generations.chunk_by(|a, b| a.0 == b.0) {
            let count = total(alike.iter().map(|&(_, count)| count));
            for keys in self.word_events.of(alike[0].0) {
                generated.push((keys.event.with(Field::ModifierWord, word), count));
            }
        }
        let mut slots =
            Slots::with_room(events.len().min(64) + events.len() * 3 / 4 + generated.len() / 4);
        slots.add_events(&events);
        for (event, count) in generated {
            slots.add(event, count);
        }
        slots
    }

    #[inline]
    fn of_word(&self, word: u32) -> &Slots {
        self.of_words[place_of(word, self.words)].get_or_init(|| self.count_word(word))
    }

    /// The table that has the record's context at a level, if that applies.
    #[inline]
    pub(super) fn contexts(&self, level: &Level, record: &Record) -> &Slots {
        if level.is_lexical {
            self.of_word(record[Field::Word])
        } else {
            &self.shared
        }
    }

    /// The table that has the record's event.
    #[inline]
    pub(super) fn events(&self, factor: Factor, level: &Level, record: &Record) -> &Slots {
        if factor == Factor::Word && !level.is_lexical {
            self.of_word(record[Field::ModifierWord])
        } else {
            self.contexts(level, record)
        }
    }

    /// The count of the record's event at a level, and the totals of its context.
    pub fn evidence(&self, factor: Factor, level: &Level, record: &Record) -> (u32, Totals) {
        let Some(context) = level.context(record) else {
            return (0, Totals::default());
        };
        let count = |outcome| {
            self.events(factor, level, record)
                .get(context.and(outcome))
                .count
        };
        (
            record.key(factor.outcome()).map_or(0, count),
            self.contexts(level, record).get(context),
        )
    }

    /// The totals of every context of a level.
    pub fn all_totals(&self, factor: Factor, level: &Level) -> Vec<Totals> {
        let mut found = KeyMap::default();
        for (record, _) in self
            .rows
            .records()
            .filter(|(record, _)| factor.applies_to(record))
        {
            if let Some(context) = level.context(&record) {
                found
                    .entry(context)
                    .or_insert_with(|| self.contexts(level, &record).get(context));
            }
        }
        found.into_values().collect()
    }
}
