//! A smoothed distribution: `λ1·e1 + (1−λ1)(λ2·e2 + (1−λ2)(… + floor))`.

use super::{Counts, Totals, Weights};
use crate::events::{Key, MAX_LEVELS, Record};

#[derive(Debug)]
pub(crate) struct Table {
    pub counts: Counts,
    pub weights: Weights,
}

/// A context with its levels looked up, ready for any number of outcomes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Resolved {
    keys: [Key; MAX_LEVELS],
    /// What one count adds to the probability at each level; 0 where the context is unseen.
    per_count: [f64; MAX_LEVELS],
    floor: f64,
}

impl Table {
    /// `uniform` is the probability of each outcome below the last level.
    #[inline]
    pub fn resolve(&self, record: &Record, uniform: f64) -> Resolved {
        let levels = &self.counts.levels;
        let (mut resolved, mut totals) = (Resolved::default(), [Totals::default(); MAX_LEVELS]);
        let (mut applies, mut touched) = (0u32, 0);
        for (place, level) in levels.iter().enumerate() {
            if let Some(key) = record.key(&level.fields) {
                (resolved.keys[place], applies) = (key, applies | 1 << place);
                touched |= level.contexts.touch(key);
            }
        }
        std::hint::black_box(touched);
        for (place, level) in levels.iter().enumerate().rev() {
            if applies >> place & 1 != 0
                && level
                    .refines
                    .is_none_or(|coarser| totals[coarser].count > 0)
            {
                totals[place] = level.totals(resolved.keys[place]);
            }
        }
        let mut rest = 1.0;
        for (place, &totals) in totals[..levels.len()]
            .iter()
            .enumerate()
            .filter(|(_, totals)| totals.count > 0)
        {
            let share = rest * self.weights.lambda(self.counts.factor, place, totals);
            resolved.per_count[place] = share / f64::from(totals.count);
            rest -= share;
        }
        resolved.floor = rest * uniform;
        resolved
    }

    /// The probability of the record's outcome, in a context resolved before.
    #[inline]
    pub fn probability(&self, context: &Resolved, record: &Record) -> f64 {
        let outcome = record.key(self.counts.factor.outcome()).unwrap_or_default();
        let levels = || {
            self.counts
                .levels
                .iter()
                .zip(&context.keys)
                .zip(&context.per_count)
                .filter(|(_, share)| **share > 0.0)
        };
        std::hint::black_box(levels().fold(0, |touched, ((level, key), _)| {
            touched | level.events.touch(key.and(outcome))
        }));
        let mut probability = context.floor;
        for ((level, key), per_count) in levels() {
            probability += per_count * f64::from(level.count(key.and(outcome)));
        }
        probability
    }

    /// For each level: the count of the record's event, its context's totals, and λ.
    pub fn evidence(&self, record: &Record) -> impl Iterator<Item = (u32, Totals, f64)> {
        let outcome = record.key(self.counts.factor.outcome()).unwrap_or_default();
        self.counts
            .levels
            .iter()
            .enumerate()
            .map(move |(place, level)| {
                let context = record
                    .key(&level.fields)
                    .map(|key| (key, level.totals(key)));
                context.filter(|(_, totals)| totals.count > 0).map_or(
                    (0, Totals::default(), 0.0),
                    |(key, totals)| {
                        (
                            level.count(key.and(outcome)),
                            totals,
                            self.weights.lambda(self.counts.factor, place, totals),
                        )
                    },
                )
            })
    }
}
