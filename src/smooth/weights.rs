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

/// The lowest f of each bucket.
const COUNTS: [u32; 12] = [1, 2, 3, 5, 9, 17, 33, 65, 129, 513, 2049, 8193];
/// The lowest f/u of each bucket, in quarters.
const QUARTERS: [u32; 8] = [4, 5, 6, 8, 12, 20, 40, 120];
pub(crate) const BUCKETS: usize = COUNTS.len() * QUARTERS.len();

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
        let (count, outcomes) = (u64::from(self.count), u64::from(self.outcomes));
        let by_count = COUNTS[1..]
            .iter()
            .filter(|&&least| self.count >= least)
            .count();
        let by_ratio = QUARTERS[1..]
            .iter()
            .filter(|&&least| 4 * count >= u64::from(least) * outcomes)
            .count();
        by_count * QUARTERS.len() + by_ratio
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
