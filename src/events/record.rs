//! One step of a derivation, as a row of integers.

use std::hash::{BuildHasherDefault, Hash, Hasher};
use std::ops::{Index, IndexMut};

/// A field that does not apply. A context that would hold it is never counted or found.
pub(crate) const NONE: u32 = u32::MAX;
/// The edge of things: STOP as a modifier, no earlier modifier, TOP as a grandparent, and the
/// unknown word as a generated word.
pub(crate) const BOUNDARY: u32 = u32::MAX - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    Side,
    /// P, without its marks.
    Parent,
    /// H, without its marks. In a base phrase, the previous modifier.
    Head,
    /// t.
    Tag,
    /// δ.
    Distance,
    /// What is left of the frame on this side.
    Subcat,
    ParentMarks,
    HeadMarks,
    GapGoes,
    LeftFrame,
    RightFrame,
    /// M, with its marks.
    Modifier,
    ModifierTag,
    Earlier1,
    Grandparent,
    Earlier2,
    Earlier3,
    /// w.
    Word,
    ModifierWord,
    /// 0 if the record counts for the word factor alone, as some of silver trees do.
    WordOnly,
}

pub(crate) const FIELDS: usize = Field::WordOnly as usize + 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GapGoes {
    Left,
    Right,
    Head,
}

/// Either the expansion of a parent into its head child and frames, or one modifier or STOP, or
/// the choice of the root, which is a modifier with no parent. A mark that is set aside has only a
/// tag and a word, for the last level of the word factor to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Record(pub [u32; FIELDS]);

impl Record {
    pub const EMPTY: Record = Record([NONE; FIELDS]);

    #[inline]
    pub fn with(mut self, field: Field, value: u32) -> Self {
        self[field] = value;
        self
    }

    pub fn is_expansion(&self) -> bool {
        self[Field::Modifier] == NONE && self[Field::Parent] != NONE
    }

    /// Whether this is a step that generates a word, as STOP and a trace do not.
    pub fn may_generate_word(&self) -> bool {
        self[Field::ModifierTag] < BOUNDARY
    }

    /// The record with only these fields.
    pub fn only(&self, fields: &[Field]) -> Record {
        fields
            .iter()
            .fold(Record::EMPTY, |kept, &field| kept.with(field, self[field]))
    }

    /// A hash of the fields given, if all of them apply.
    #[inline]
    pub fn key(&self, fields: &[Field]) -> Option<Key> {
        let (mut sum, mut applies) = (0u64, true);
        for &field in fields {
            sum = sum.wrapping_add(Key::term(field as usize, self[field]));
            applies &= self[field] != NONE;
        }
        applies.then_some(Key(sum))
    }

    /// A hash of all the fields.
    #[inline]
    pub fn whole_key(&self) -> Key {
        Key((0..FIELDS).fold(0, |sum, field| {
            sum.wrapping_add(Key::term(field, self.0[field]))
        }))
    }
}

impl Hash for Record {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.whole_key().hash(state);
    }
}

impl Index<Field> for Record {
    type Output = u32;

    #[inline]
    fn index(&self, field: Field) -> &u32 {
        &self.0[field as usize]
    }
}

impl IndexMut<Field> for Record {
    #[inline]
    fn index_mut(&mut self, field: Field) -> &mut u32 {
        &mut self.0[field as usize]
    }
}

/// A 64-bit sum of fields, each times a random odd number. Tables hold keys in place of what they
/// stand for: among ten million of them, the chance that any two collide is about 10⁻⁵.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Key(pub u64);

const MULTIPLIERS: [u64; FIELDS + 4] = {
    let mut table = [0; FIELDS + 4];
    let mut place = 0;
    while place < table.len() {
        table[place] = Key(place as u64 + 1).scrambled().0 | 1;
        place += 1;
    }
    table
};

impl Key {
    #[inline]
    fn term(place: usize, value: u32) -> u64 {
        (u64::from(value) + 1).wrapping_mul(MULTIPLIERS[place])
    }

    /// The key of this one's fields together with the other's.
    #[inline]
    pub fn and(self, other: Key) -> Key {
        Key(self.0.wrapping_add(other.0))
    }

    /// The key if a field that was 0 had this value.
    #[inline]
    pub fn with(self, field: Field, value: u32) -> Key {
        self.and(Key(
            u64::from(value).wrapping_mul(MULTIPLIERS[field as usize])
        ))
    }

    /// The key if a field had another value.
    #[inline]
    pub fn replacing(self, field: Field, old: u32, new: u32) -> Key {
        let [old, new] = [old, new].map(|value| Key::term(field as usize, value));
        Key(self.0.wrapping_sub(old).wrapping_add(new))
    }

    /// The key of up to four numbers that are no fields.
    #[inline]
    pub fn of<const N: usize>(values: [u32; N]) -> Key {
        (0..N).fold(Key(0), |sum, place| {
            sum.and(Key(Key::term(FIELDS + place, values[place])))
        })
    }

    /// A key that has no simple relation to this one (the finalizer of SplitMix64).
    pub const fn scrambled(self) -> Key {
        let x = self.0.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        Key(x ^ x >> 31)
    }
}

/// A key is a hash already, but its high bits are the better ones.
#[derive(Default)]
pub(crate) struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes
            .iter()
            .for_each(|&byte| self.0 = Key(self.0 ^ u64::from(byte)).scrambled().0);
    }

    #[inline]
    fn write_u64(&mut self, key: u64) {
        self.0 = key ^ key >> 32;
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

pub(crate) type KeyMap<V, K = Key> = hashbrown::HashMap<K, V, BuildHasherDefault<KeyHasher>>;
