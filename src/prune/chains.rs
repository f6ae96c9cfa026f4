//! Unary chains, which a coarse pass follows upwards for inside sums and downwards for outside ones.

use super::sparse::Positives;
use crate::net::{Matrix, Vectors};

/// How many phrases may stand one above another over the same words.
const CHAIN: u32 = 4;
/// A chain ends at a class whose sum it changes by less than this share.
const SETTLED: f32 = 0.3;

#[derive(Debug, Default)]
pub(super) struct Chains {
    /// What the last step added to each class, times its weight, or 0 where the chain ends.
    added: Matrix,
    positives: Positives,
}

/// How the chains of one cell go on.
pub(super) struct Links<'a> {
    /// A row for each class, of what it passes on to the others.
    pub rules: &'a Matrix,
    /// The weight of each class's phrases.
    pub weights: &'a [f32],
    /// A chain also ends at a class if what it adds there, times this, is under `least`.
    pub worth: &'a [f32],
    pub least: f32,
}

impl Chains {
    /// Adds to each class's sum what reaches it from the others.
    #[inline(always)]
    pub fn follow(&mut self, simd: impl Vectors, sums: &mut [f32], links: Links) {
        let settled = simd.splat_f32s(SETTLED);
        self.added.reshape(1, sums.len());
        let (added, sums) = (&mut *self.added, simd.view_mut(sums));
        let [weights, worth] =
            [links.weights, links.worth].map(|row| &simd.view(row)[..sums.len()]);
        for (at, added) in simd.view_mut(added)[..sums.len()].iter_mut().enumerate() {
            let passed = simd.mul_f32s(sums[at], weights[at]);
            *added = simd.where_at_least(simd.mul_f32s(sums[at], worth[at]), links.least, passed);
        }
        for _ in 1..CHAIN {
            if self.positives.find(simd, added).is_empty() {
                break;
            }
            let added = &mut simd.view_mut(added)[..sums.len()];
            self.positives.times(
                simd,
                links.rules,
                #[inline(always)]
                |at, more| {
                    let change = simd.negate_mul_add_e_f32s(settled, sums[at], more);
                    let passed = simd.where_at_least(change, 0.0, simd.mul_f32s(more, weights[at]));
                    added[at] =
                        simd.where_at_least(simd.mul_f32s(more, worth[at]), links.least, passed);
                    sums[at] = simd.add_f32s(sums[at], more);
                },
            );
        }
    }
}
