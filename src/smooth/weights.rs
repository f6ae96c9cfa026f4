//! How much a context's own relative frequency is trusted: λ.

use serde::{Deserialize, Serialize};

use super::Totals;
use crate::events::Factor;

/// How the levels of back-off are weighted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Smoothing {
    /// Deleted interpolation: weights fitted by EM on held-out parts of the treebank.
    #[default]
    Deleted,
    /// The fixed formula of the published figures: λ = f / (f + 5u).
    WittenBell,
}

/// The lowest f of each bucket. Each but the first is one more than a power of 2.
const COUNTS: [u32; 12] = [1, 2, 3, 5, 9, 17, 33, 65, 129, 513, 2049, 8193];
/// The lowest f/u of each bucket, in quarters.
const QUARTERS: [u32; 8] = [4, 5, 6, 8, 12, 20, 40, 120];
pub(crate) const BUCKETS: usize = COUNTS.len() * QUARTERS.len();

/// The place in [`COUNTS`] of a count of up to each power of 2, and that in [`QUARTERS`] of each ratio.
const BY_COUNT: [u8; 33] = places(&COUNTS, true);
const BY_QUARTERS: [u8; 121] = places(&QUARTERS, false);

const fn places<const N: usize>(floors: &[u32], of_powers: bool) -> [u8; N] {
    let (mut places, mut at, mut place) = ([0; N], 0, 0);
    while at < N {
        let value = if of_powers { 1 << at } else { at as u64 };
        while place + 1 < floors.len() && floors[place + 1] as u64 <= value {
            place += 1;
        }
        places[at] = place as u8;
        at += 1;
    }
    places
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Weights {
    WittenBell,
    /// For each level, the λ of each bucket.
    Fitted(Vec<Vec<f32>>),
}

impl Totals {
    /// Contexts of about the same f and f/u share a λ.
    #[inline]
    pub fn bucket(self) -> usize {
        let by_count =
            BY_COUNT[(u32::BITS - self.count.saturating_sub(1).leading_zeros()) as usize];
        let quarters = 4 * u64::from(self.count) / u64::from(self.outcomes.max(1));
        let by_ratio = BY_QUARTERS[(quarters as usize).min(BY_QUARTERS.len() - 1)];
        usize::from(by_count) * QUARTERS.len() + usize::from(by_ratio)
    }

    /// The lowest f and f/u of a bucket.
    pub fn bucket_floor(bucket: usize) -> (u32, f64) {
        (
            COUNTS[bucket / QUARTERS.len()],
            f64::from(QUARTERS[bucket % QUARTERS.len()]) / 4.0,
        )
    }
}

impl Weights {
    #[inline]
    pub fn lambda(&self, factor: Factor, level: usize, totals: Totals) -> f64 {
        let (count, outcomes) = (f64::from(totals.count), f64::from(totals.outcomes));
        match (self, factor) {
            (Weights::Fitted(levels), _) => levels[level][totals.bucket()].into(),
            (_, Factor::Gap | Factor::LeftFrame | Factor::RightFrame) => count / (count + 5.0),
            _ => count / (count + 5.0 * outcomes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_context_is_in_the_last_bucket_whose_floors_it_reaches() {
        for count in (1..9_000).chain([u32::MAX]) {
            for outcomes in (1..=count.min(300)).step_by(1 + count as usize % 7) {
                let ratio = f64::from(count) / f64::from(outcomes);
                let is_reached = |&bucket: &usize| {
                    let floors = Totals::bucket_floor(bucket);
                    count >= floors.0 && ratio >= floors.1
                };
                let found = Totals { count, outcomes }.bucket();
                assert_eq!(Some(found), (0..BUCKETS).rfind(is_reached));
            }
        }
    }
}
