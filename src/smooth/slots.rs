//! A hash table for look-ups that mostly miss the processor's caches.
//!
//! Parsing spends much of its time waiting for these tables. Here a key lies beside its value, so a
//! look-up waits for memory once and not twice, and it can be started ahead of need.

use memmap2::MmapMut;

use crate::events::Key;

/// Maps keys to `N - 2` numbers, the first of which is never 0. Collisions go to the next slot.
#[derive(Debug, Default)]
pub(crate) struct Slots<const N: usize> {
    memory: Memory,
    capacity: usize,
    len: usize,
}

#[derive(Debug)]
enum Memory {
    Plain(Vec<u32>),
    /// A mapping of its own can ask for huge pages, which spare most misses in address translation.
    Mapped(MmapMut),
}

impl Default for Memory {
    fn default() -> Self {
        Memory::Plain(Vec::new())
    }
}

const HUGE_PAGE: usize = 2 << 20;

impl Memory {
    fn zeros(numbers: usize) -> Self {
        let bytes = numbers * size_of::<u32>();
        match (bytes >= HUGE_PAGE / 2).then(|| MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE)))
        {
            Some(Ok(mapping)) => {
                #[cfg(target_os = "linux")]
                let _ = mapping.advise(memmap2::Advice::HugePage);
                Memory::Mapped(mapping)
            }
            _ => Memory::Plain(vec![0; numbers]),
        }
    }
}

impl<const N: usize> Slots<N> {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    fn slots(&self) -> &[[u32; N]] {
        match &self.memory {
            Memory::Plain(numbers) => numbers.as_chunks().0,
            Memory::Mapped(bytes) => bytemuck::cast_slice(bytes).as_chunks().0,
        }
    }

    #[inline]
    fn slots_mut(&mut self) -> &mut [[u32; N]] {
        match &mut self.memory {
            Memory::Plain(numbers) => numbers.as_chunks_mut().0,
            Memory::Mapped(bytes) => bytemuck::cast_slice_mut(bytes).as_chunks_mut().0,
        }
    }

    /// Keys of neighbouring numbers are evenly spaced, so they are mixed once more.
    #[inline]
    fn home(&self, key: Key) -> usize {
        let mixed = (key.0 ^ key.0 >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        ((u128::from(mixed) * self.capacity as u128) >> 64) as usize
    }

    /// The slot that has the key, or the empty one where it would go.
    #[inline]
    fn place(&self, key: Key) -> Option<(usize, &[u32; N])> {
        let (slots, mut place) = (self.slots(), self.home(key));
        loop {
            let slot = slots.get(place)?;
            if u64::from(slot[0]) | u64::from(slot[1]) << 32 == key.0 || slot[2] == 0 {
                return Some((place, slot));
            }
            place = if place + 1 == self.capacity {
                0
            } else {
                place + 1
            };
        }
    }

    /// Reads the key's slot without waiting for it, so that several reads overlap.
    #[inline]
    pub fn touch(&self, key: Key) -> u32 {
        self.slots().get(self.home(key)).map_or(0, |slot| slot[2])
    }

    /// The key's numbers, or zeros.
    #[inline]
    pub fn get(&self, key: Key) -> &[u32] {
        &self.place(key).map_or(&[0; N], |(_, slot)| slot)[2..]
    }

    /// The key's numbers, for the caller to make the first of them more than 0.
    #[inline]
    pub fn entry(&mut self, key: Key) -> &mut [u32] {
        if 4 * self.len >= 3 * self.capacity {
            self.reserve(2 * self.len + 8);
        }
        let (place, is_new) = self
            .place(key)
            .map_or((0, true), |(place, slot)| (place, slot[2] == 0));
        self.len += usize::from(is_new);
        let slot = &mut self.slots_mut()[place];
        [slot[0], slot[1]] = [key.0 as u32, (key.0 >> 32) as u32];
        &mut slot[2..]
    }

    pub fn values(&self) -> impl Iterator<Item = &[u32]> {
        self.slots()
            .iter()
            .map(|slot| &slot[2..])
            .filter(|numbers| numbers[0] != 0)
    }

    /// Makes room for `keys` keys in all.
    pub fn reserve(&mut self, keys: usize) {
        let capacity = 2 * keys.max(self.len) + 4;
        let old = std::mem::replace(
            self,
            Slots {
                memory: Memory::zeros(capacity * N),
                capacity,
                len: 0,
            },
        );
        for slot in old.slots().iter().filter(|slot| slot[2] != 0) {
            self.entry(Key(u64::from(slot[0]) | u64::from(slot[1]) << 32))
                .copy_from_slice(&slot[2..]);
        }
    }
}
