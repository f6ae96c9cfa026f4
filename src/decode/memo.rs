//! The probabilities that were looked up lately. A search asks for the same ones again and again,
//! and so do the sentences after it.

use crate::events::{Factor, Field, Key, NONE, Record};
use crate::model::Trained;

/// Two tables of so many fit in the processor's second cache.
const SLOTS: usize = 1 << 14;

/// A new value takes the place of whichever has the same slot.
#[derive(Debug)]
struct Recent(Vec<(Key, f64)>);

impl Default for Recent {
    fn default() -> Self {
        Recent(vec![(Key(0), 0.0); SLOTS])
    }
}

impl Recent {
    /// Calls `value` only if the key is not remembered.
    #[inline]
    fn get(&mut self, key: Key, value: impl FnOnce() -> f64) -> f64 {
        let slot = &mut self.0[(key.0 >> (64 - SLOTS.ilog2())) as usize];
        if slot.0 != key {
            *slot = (key, value());
        }
        slot.1
    }
}

#[derive(Debug, Default)]
pub(super) struct Memo {
    logs: Recent,
    /// What the levels below the first give. They know no head word, so far fewer differ.
    backed_off: Recent,
}

impl Memo {
    /// The log-probability of a factor of the step. `key` is a hash of its fields, which also sets
    /// the factor apart.
    #[inline]
    pub fn log(
        &mut self,
        model: &Trained,
        factor: Factor,
        key: Key,
        step: impl FnOnce() -> Record,
    ) -> f64 {
        let Memo { logs, backed_off } = self;
        logs.get(key, || {
            probability(model, factor, key, &step(), backed_off).ln()
        })
    }

    /// The same for a record, which comes with its key, but with one field changed.
    #[inline]
    pub fn log_with(
        &mut self,
        model: &Trained,
        factor: Factor,
        (record, key): (&Record, Key),
        (field, value): (Field, u32),
    ) -> f64 {
        let key = key.replacing(field, record[field], value);
        self.log(model, factor, key, || record.with(field, value))
    }
}

fn probability(
    model: &Trained,
    factor: Factor,
    key: Key,
    step: &Record,
    backed_off: &mut Recent,
) -> f64 {
    let Trained {
        tables, grammar, ..
    } = model;
    let below = || tables.probability(factor, 1, step, grammar.uniform(factor, step));
    let key = key.replacing(Field::Word, step[Field::Word], NONE);
    tables.interpolate(factor, 0, step, || backed_off.get(key, below))
}
