//! The smoothed distributions: `λ1·e1 + (1−λ1)(λ2·e2 + (1−λ2)(… + floor))`.

use super::slots::Slots;
use super::{Counts, Totals, Weights};
use crate::events::{Factor, Key, MAX_LEVELS, Record};

#[derive(Debug)]
pub(crate) struct Tables {
    pub counts: Counts,
    /// For each factor.
    pub weights: Vec<Weights>,
}

/// A context with its levels looked up, ready for any number of outcomes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Resolved {
    keys: [Key; MAX_LEVELS],
    /// What one count adds to the probability at each level; 0 where the context is unseen.
    per_count: [f64; MAX_LEVELS],
    /// The probability of an outcome that no level has seen.
    pub floor: f64,
}

impl Tables {
    /// The λ of a context at a level, counted from 0. An unseen context has 0.
    #[inline]
    pub fn lambda(&self, factor: Factor, level: usize, totals: Totals) -> f64 {
        if totals.count == 0 {
            return 0.0;
        }
        self.weights[factor as usize].lambda(factor, level, totals)
    }

    /// Sends for the totals of the record's context at each level, and for the counts of its
    /// outcome if it has one. Returns where the totals are.
    #[inline]
    fn prefetch(&self, factor: Factor, record: &Record) -> [Option<(&Slots, Key)>; MAX_LEVELS] {
        let (mut places, outcome) = ([None; MAX_LEVELS], record.key(factor.outcome()));
        for (level, place) in self.counts.levels(factor).iter().zip(&mut places) {
            let Some(key) = level.context(record) else {
                continue;
            };
            let table = self.counts.contexts(level, record);
            table.prefetch(key);
            if let Some(outcome) = outcome {
                let table = self.counts.events(factor, level, record);
                table.prefetch(key.and(outcome));
            }
            *place = Some((table, key));
        }
        places
    }

    /// `uniform` is the probability of each outcome below the last level.
    #[inline]
    pub fn resolve(&self, factor: Factor, record: &Record, uniform: f64) -> Resolved {
        let (mut resolved, places) = (Resolved::default(), self.prefetch(factor, record));
        let mut rest = 1.0;
        for (place, found) in places[..self.counts.levels(factor).len()]
            .iter()
            .enumerate()
        {
            let Some((table, key)) = *found else { continue };
            let totals = table.get(key);
            if totals.count > 0 {
                resolved.keys[place] = key;
                let share = rest * self.lambda(factor, place, totals);
                resolved.per_count[place] = share / f64::from(totals.count);
                rest -= share;
            }
        }
        resolved.floor = rest * uniform;
        resolved
    }

    /// The probability of the record's outcome, in its context as resolved before.
    #[inline]
    pub fn probability(&self, factor: Factor, context: &Resolved, record: &Record) -> f64 {
        let outcome = record.key(factor.outcome()).unwrap_or_default();
        let mut probability = context.floor;
        for (place, level) in self.counts.levels(factor).iter().enumerate() {
            if context.per_count[place] > 0.0 {
                let table = self.counts.events(factor, level, record);
                let count = table.get(context.keys[place].and(outcome)).count;
                probability += context.per_count[place] * f64::from(count);
            }
        }
        probability
    }
}
