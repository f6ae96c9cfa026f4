//! Scoring a span by the pair of its ends.

use pulp::Simd;

use super::layout::{DISTANCES, Pairs};
use super::matrix::Matrix;
use super::vector::Vectors;

/// Two rows of the matrix of ends, and the bucket of their distance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub first: usize,
    pub second: usize,
    pub distance: usize,
}

/// Widths up to 6 stand alone, and greater ones share buckets.
#[inline(always)]
pub(super) fn bucket(width: usize) -> usize {
    match width {
        0..=6 => width.saturating_sub(1),
        7..=8 => 6,
        9..=12 => 7,
        13..=19 => 8,
        20..=34 => 9,
        _ => DISTANCES - 1,
    }
}

/// A pair layer with its weights looked up, and the ends of one batch.
#[derive(Clone, Copy)]
pub(super) struct Scorer<'a, S: Simd> {
    simd: S,
    ends: &'a Matrix,
    distance: &'a Matrix,
    score: &'a [f32],
    offset: f32,
}

impl Pairs {
    #[inline(always)]
    pub fn scorer<'a, S: Simd>(
        self,
        simd: S,
        weights: &'a [Matrix],
        ends: &'a Matrix,
    ) -> Scorer<'a, S> {
        Scorer {
            simd,
            ends,
            distance: &weights[self.distance],
            score: &weights[self.score],
            offset: weights[self.offset][0],
        }
    }

    /// Passes back the gradient of a pair's score, and that of its hidden layer, which `d_hidden`
    /// holds and is left holding.
    #[inline(always)]
    pub fn backward<S: Simd>(
        self,
        scorer: Scorer<S>,
        sums: &mut [Matrix],
        d_ends: &mut Matrix,
        pair: Pair,
        d_score: f32,
        d_hidden: &mut [f32],
    ) {
        let (simd, error) = (scorer.simd, scorer.simd.splat_f32s(d_score));
        sums[self.offset][0] += d_score;
        let weights = simd
            .view(scorer.score)
            .iter()
            .zip(simd.view_mut(&mut sums[self.score]));
        for ((hidden, d), (&weight, d_weight)) in scorer
            .hidden(pair)
            .zip(simd.view_mut(d_hidden))
            .zip(weights)
        {
            *d = simd.where_at_least(
                hidden,
                f32::MIN_POSITIVE,
                simd.mul_add_e_f32s(error, weight, *d),
            );
            *d_weight = simd.mul_add_e_f32s(error, hidden, *d_weight);
        }
        simd.add_scaled(sums[self.distance].row_mut(pair.distance), d_hidden, 1.0);
        simd.add_scaled(d_ends.row_mut(pair.first), d_hidden, 1.0);
        simd.add_scaled(
            &mut d_ends.row_mut(pair.second)[d_hidden.len()..],
            d_hidden,
            1.0,
        );
    }
}

impl<'a, S: Simd> Scorer<'a, S> {
    #[inline(always)]
    fn hidden(self, pair: Pair) -> impl Iterator<Item = S::f32s> + 'a {
        let simd = self.simd;
        let (first, second) = (
            self.ends.row(pair.first),
            &self.ends.row(pair.second)[self.score.len()..],
        );
        simd.view(first)
            .iter()
            .zip(simd.view(second))
            .zip(simd.view(self.distance.row(pair.distance)))
            .map(
                #[inline(always)]
                move |((&first, &second), &distance)| {
                    simd.max_f32s(
                        simd.add_f32s(simd.add_f32s(first, second), distance),
                        simd.splat_f32s(0.0),
                    )
                },
            )
    }

    #[inline(always)]
    pub fn write_hidden(self, pair: Pair, target: &mut [f32]) {
        for (hidden, target) in self.hidden(pair).zip(self.simd.view_mut(target)) {
            *target = hidden;
        }
    }

    #[inline(always)]
    pub fn score(self, pair: Pair) -> f32 {
        let mut sum = self.simd.splat_f32s(0.0);
        for (hidden, &weight) in self.hidden(pair).zip(self.simd.view(self.score)) {
            sum = self.simd.mul_add_e_f32s(hidden, weight, sum);
        }
        self.simd.reduce_sum_f32s(sum) + self.offset
    }
}
