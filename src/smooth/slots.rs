//! A hash table for look-ups that mostly miss the processor's caches.
//!
//! A key lies beside its value, so a look-up waits for memory once and not twice, and it can be
//! started ahead of need.

use super::Totals;
use crate::events::Key;

/// Maps a context's key to its totals, and an event's to its count. A slot with no count is empty,
/// and collisions go to the next slot.
#[derive(Debug, Default)]
pub(super) struct Slots {
    slots: Vec<(Key, Totals)>,
    len: usize,
}

/// Has the processor fetch a value into its cache, and does not wait for it.
#[inline]
pub(crate) fn prefetch<T: Copy>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        use std::arch::x86_64::_MM_HINT_T0;
        return sse._mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
    std::hint::black_box(*value);
}

/// A look-up that has been started.
pub(super) struct Prefetched<'a> {
    slots: &'a Slots,
    key: Key,
    home: usize,
}

impl Prefetched<'_> {
    /// The key's numbers, or zeros.
    #[inline]
    pub fn get(&self) -> Totals {
        self.slots.slots[self.slots.place(self.key, self.home)].1
    }
}

impl Slots {
    pub fn with_room(keys: usize) -> Self {
        Slots {
            slots: vec![Default::default(); 2 * keys + 2],
            len: 0,
        }
    }

    /// Keys of neighbouring numbers are evenly spaced, so they are mixed once more.
    #[inline]
    fn home(&self, key: Key) -> usize {
        let mixed = (key.0 ^ key.0 >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((u128::from(mixed) * self.slots.len() as u128) >> 64) as usize
    }

    /// The slot that has the key, or the empty one where it would go.
    #[inline]
    fn place(&self, key: Key, home: usize) -> usize {
        let mut place = home;
        loop {
            let (found, totals) = self.slots[place];
            if found == key || totals.count == 0 {
                return place;
            }
            place = if place + 1 == self.slots.len() {
                0
            } else {
                place + 1
            };
        }
    }

    /// Starts to fetch the key's slot from memory, so that several look-ups overlap.
    #[inline]
    pub fn prefetch(&self, key: Key) -> Prefetched<'_> {
        let (slots, home) = (self, self.home(key));
        prefetch(&self.slots[home]);
        Prefetched { slots, key, home }
    }

    /// The key's numbers, or zeros.
    #[inline]
    pub fn get(&self, key: Key) -> Totals {
        self.slots[self.place(key, self.home(key))].1
    }

    /// The key's numbers, for the caller to make the count more than 0.
    #[inline]
    pub fn entry(&mut self, key: Key) -> &mut Totals {
        if 3 * (self.len + 1) > 2 * self.slots.len() {
            self.grow();
        }
        let place = self.place(key, self.home(key));
        let (found, totals) = &mut self.slots[place];
        self.len += usize::from(totals.count == 0);
        *found = key;
        totals
    }

    #[cold]
    fn grow(&mut self) {
        let old = std::mem::replace(self, Slots::with_room(self.slots.len() + 1));
        for (key, totals) in old.slots.into_iter().filter(|(_, totals)| totals.count > 0) {
            *self.entry(key) = totals;
        }
    }

    /// Adds to a key's count, and says whether the key is new.
    #[inline]
    pub fn add(&mut self, key: Key, count: u32) -> bool {
        let totals = self.entry(key);
        totals.count = totals.count.saturating_add(count);
        totals.count == count
    }

    /// Counts events, each given as its context's key, its own, and its count.
    pub fn add_events(&mut self, events: &[(Key, Key, u32)]) {
        for block in events.chunks(64) {
            for &(context, event, _) in block {
                prefetch(&self.slots[self.home(context)]);
                prefetch(&self.slots[self.home(event)]);
            }
            for &(context, event, count) in block {
                let is_new = self.add(event, count);
                let totals = self.entry(context);
                totals.count = totals.count.saturating_add(count);
                totals.outcomes += u32::from(is_new);
            }
        }
    }
}
