//! One factor's counts at each level of back-off.

use smallvec::SmallVec;

use super::slots::Slots;
use crate::events::{Factor, Key, Level, Record, Settings};

const BLOCK: usize = 64;

/// What a context has been seen with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Totals {
    /// f.
    pub count: u32,
    /// u.
    pub outcomes: u32,
}

#[derive(Debug, Default)]
pub(crate) struct LevelCounts {
    pub fields: Level,
    /// A later level whose context is part of this one's: where that is unseen, so is this.
    pub refines: Option<usize>,
    pub(super) contexts: Slots<4>,
    /// By the key of a context and an outcome together.
    pub(super) events: Slots<3>,
}

impl LevelCounts {
    pub fn all_totals(&self) -> impl Iterator<Item = Totals> {
        self.contexts.values().map(|found| Totals {
            count: found[0],
            outcomes: found[1],
        })
    }

    #[inline]
    pub fn totals(&self, context: Key) -> Totals {
        let found = self.contexts.get(context);
        Totals {
            count: found[0],
            outcomes: found[1],
        }
    }

    #[inline]
    pub fn count(&self, event: Key) -> u32 {
        self.events.get(event)[0]
    }
}

#[derive(Debug)]
pub(crate) struct Counts {
    pub factor: Factor,
    pub levels: Vec<LevelCounts>,
}

impl Counts {
    pub fn new(factor: Factor, settings: &Settings) -> Self {
        let all = factor.levels(settings);
        let level = |(place, fields): (usize, &Level)| LevelCounts {
            refines: (place + 1..all.len())
                .find(|&later| all[later].iter().all(|field| fields.contains(field))),
            fields: fields.clone(),
            ..LevelCounts::default()
        };
        Counts {
            factor,
            levels: all.iter().enumerate().map(level).collect(),
        }
    }

    /// The key of the record's outcome, if it has one of this factor.
    #[inline]
    pub fn outcome(&self, record: &Record) -> Option<Key> {
        record
            .key(self.factor.outcome())
            .filter(|_| self.factor.applies_to(record))
    }

    pub fn add(&mut self, records: &[(Record, u32)]) {
        // A block's slots are all asked for before any is needed, so that the waits overlap.
        for block in records.chunks(BLOCK) {
            let own: SmallVec<[_; BLOCK]> = block
                .iter()
                .filter_map(|(record, count)| Some((record, self.outcome(record)?, *count)))
                .collect();
            for level in &mut self.levels {
                let keys = |&(record, outcome, count): &(&Record, Key, u32)| {
                    record
                        .key(&level.fields)
                        .map(|key| (key, key.and(outcome), count))
                };
                let keys: SmallVec<[_; BLOCK]> = own.iter().filter_map(keys).collect();
                let touch = |sum, &(context, event, _): &(Key, Key, u32)| {
                    sum | level.contexts.touch(context) | level.events.touch(event)
                };
                std::hint::black_box(keys.iter().fold(0, touch));
                for (context, event, count) in keys {
                    let (event, totals) =
                        (level.events.entry(event), level.contexts.entry(context));
                    totals[1] += u32::from(event[0] == 0);
                    totals[0] = totals[0].saturating_add(count);
                    event[0] = event[0].saturating_add(count);
                }
            }
        }
    }

    /// How many contexts and events each level has.
    pub fn sizes(&self) -> Vec<(usize, usize)> {
        self.levels
            .iter()
            .map(|level| (level.contexts.len(), level.events.len()))
            .collect()
    }

    pub fn reserve(&mut self, sizes: impl Iterator<Item = (usize, usize)>) {
        for (level, (contexts, events)) in self.levels.iter_mut().zip(sizes) {
            level.contexts.reserve(contexts);
            level.events.reserve(events);
        }
    }
}
