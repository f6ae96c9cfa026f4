//! The log-probabilities that were looked up lately. A search asks for the same ones again and
//! again, and so do the sentences after it.

use crate::events::Key;

/// So many fit in the processor's second cache, with room to spare.
const SLOTS: usize = 1 << 14;

/// A new value takes the place of whichever has the same slot.
#[derive(Debug)]
pub(super) struct Memo(Vec<(Key, f64)>);

impl Default for Memo {
    fn default() -> Self {
        Memo(vec![(Key(0), 0.0); SLOTS])
    }
}

impl Memo {
    /// The logarithm of `probability`, which is called only if the key is not remembered.
    #[inline]
    pub fn log(&mut self, key: Key, probability: impl FnOnce() -> f64) -> f64 {
        let slot = &mut self.0[(key.0 >> (64 - SLOTS.ilog2())) as usize];
        if slot.0 != key {
            *slot = (key, probability().ln());
        }
        slot.1
    }
}
