//! Sums over some of the rows of matrices, which take most of a coarse pass. Each is made a few vectors
//! at a time, so that those stay in registers.

use pulp::Simd;

use crate::net::{Matrix, Vectors, rough_exp};

/// A product that is this far below the scale counts for nothing. The sums on one scale still differ by
/// many powers of e, so the limit is generous.
const NEGLIGIBLE: f32 = -40.0;

trait Terms<S: Simd> {
    /// `N` vectors of their sum, from this one on.
    fn sum<const N: usize>(&self, simd: S, first: usize) -> [S::f32s; N];

    /// Gives `take` each vector of a sum that has so many.
    #[inline(always)]
    fn each_vector(&self, simd: S, count: usize, mut take: impl FnMut(usize, S::f32s)) {
        for first in (0..count / 4).map(|block| 4 * block) {
            for (at, sum) in self.sum::<4>(simd, first).into_iter().enumerate() {
                take(first + at, sum);
            }
        }
        if count % 4 >= 2 {
            let first = count / 4 * 4;
            let [one, other] = self.sum(simd, first);
            take(first, one);
            take(first + 1, other);
        }
        if count % 2 == 1 {
            take(count - 1, self.sum::<1>(simd, count - 1)[0]);
        }
    }
}

/// The classes whose values are above 0, with those values.
#[derive(Debug, Default)]
pub(super) struct Positives {
    buffer: Vec<(usize, f32)>,
    count: usize,
}

impl Positives {
    #[inline(always)]
    pub fn find<S: Simd>(&mut self, simd: S, row: &[f32]) -> &[(usize, f32)] {
        self.buffer
            .resize(row.len().max(self.buffer.len()), (0, 0.0));
        let (list, mut count) = (&mut self.buffer[..], 0);
        // The sum of some of these has a bit for each.
        let bits: [f32; 16] = std::array::from_fn(|lane| (1 << lane) as f32);
        let bits = simd.view(&bits)[0];
        for (word, values) in row.chunks(64).enumerate() {
            let mut classes = 0;
            for (at, &values) in simd.view(values).iter().enumerate() {
                let own =
                    simd.reduce_sum_f32s(simd.where_at_least(values, f32::MIN_POSITIVE, bits));
                classes |= u64::from(own as u16) << (at * S::F32_LANES);
            }
            while classes != 0 {
                let class = 64 * word + classes.trailing_zeros() as usize;
                list[count] = (class, row[class]);
                (classes, count) = (classes & (classes - 1), count + 1);
            }
        }
        self.count = count;
        &list[..count]
    }

    /// Adds up their rows of `rules`, each times its value, and gives `take` each vector of the sum.
    #[inline(always)]
    pub fn times<S: Simd>(&self, simd: S, rules: &Matrix, take: impl FnMut(usize, S::f32s)) {
        let rows = WeightedRows {
            matrix: simd.view(rules),
            width: rules.width / S::F32_LANES,
            rows: &self.buffer[..self.count],
        };
        rows.each_vector(simd, rows.width, take);
    }
}

struct WeightedRows<'a, V> {
    matrix: &'a [V],
    width: usize,
    rows: &'a [(usize, f32)],
}

impl<S: Simd> Terms<S> for WeightedRows<'_, S::f32s> {
    #[inline(always)]
    fn sum<const N: usize>(&self, simd: S, first: usize) -> [S::f32s; N] {
        let mut sums = [simd.splat_f32s(0.0); N];
        for &(row, weight) in self.rows {
            let values = &self.matrix[row * self.width + first..][..N];
            for at in 0..N {
                sums[at] = simd.mul_add_e_f32s(simd.splat_f32s(weight), values[at], sums[at]);
            }
        }
        sums
    }
}

/// Pairs of rows, from two matrices, that are to be multiplied element by element and added up.
#[derive(Debug, Default)]
pub(super) struct Products {
    /// The rows, and the log of their product's weight.
    pub pairs: Vec<([usize; 2], f32)>,
}

impl Products {
    /// Writes the sum, divided by e to the power `scale`, and forgets the pairs. Each matrix comes with the
    /// first of its columns that are used.
    #[inline(always)]
    pub fn write<S: Simd>(
        &mut self,
        simd: S,
        target: &mut [f32],
        of: [(&Matrix, usize); 2],
        scale: f32,
    ) {
        let widths = of.map(|(matrix, _)| matrix.width / S::F32_LANES);
        self.pairs.retain_mut(|(rows, weight)| {
            let counts = *weight - scale > NEGLIGIBLE;
            *rows = [rows[0] * widths[0], rows[1] * widths[1]];
            *weight = rough_exp(*weight - scale);
            counts
        });
        let products = WeightedProducts {
            matrices: of.map(|(matrix, first)| simd.view(&matrix[first..])),
            starts: &self.pairs,
        };
        let target = simd.view_mut(target);
        products.each_vector(simd, target.len(), |at, sum| target[at] = sum);
        self.pairs.clear();
    }
}

struct WeightedProducts<'a, V> {
    matrices: [&'a [V]; 2],
    /// Where each pair of rows starts, and its weight.
    starts: &'a [([usize; 2], f32)],
}

impl<S: Simd> Terms<S> for WeightedProducts<'_, S::f32s> {
    #[inline(always)]
    fn sum<const N: usize>(&self, simd: S, first: usize) -> [S::f32s; N] {
        let mut sums = [simd.splat_f32s(0.0); N];
        for &(starts, weight) in self.starts {
            let a = &self.matrices[0][starts[0] + first..][..N];
            let b = &self.matrices[1][starts[1] + first..][..N];
            for at in 0..N {
                let weighted = simd.mul_f32s(simd.splat_f32s(weight), a[at]);
                sums[at] = simd.mul_add_e_f32s(weighted, b[at], sums[at]);
            }
        }
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::net::vectorized;

    fn numbered(rows: usize, width: usize) -> Matrix {
        let mut matrix = Matrix::zeros(rows, width);
        for (at, value) in matrix.iter_mut().enumerate() {
            *value = (at % 23) as f32;
        }
        matrix
    }

    #[test]
    fn a_sparse_row_times_a_matrix_is_right_at_any_width() {
        for width in (16..=144).step_by(16) {
            let (rules, mut row) = (numbered(width, width), vec![0.0; width]);
            for class in (0..width).filter(|class| class % 7 == 0 || class % 16 == 15) {
                row[class] = 1.0 + (class % 3) as f32;
            }
            let (mut positives, mut found) = (Positives::default(), vec![-1.0; width]);
            vectorized!(|simd| {
                positives.find(simd, &row);
                positives.times(simd, &rules, |at, sum| simd.view_mut(&mut found)[at] = sum);
            });
            let sum = |column| (0..width).map(|it| row[it] * rules.row(it)[column]).sum();
            assert_eq!(found, (0..width).map(sum).collect::<Vec<f32>>());
        }
    }

    #[test]
    fn products_that_are_far_below_the_scale_count_for_nothing() {
        let (matrix, mut found) = (numbered(3, 192), [-1.0; 96]);
        let mut products = Products {
            pairs: vec![([0, 1], 5.0), ([2, 2], -200.0), ([1, 2], 5.0)],
        };
        vectorized!(|simd| products.write(simd, &mut found, [(&matrix, 0), (&matrix, 96)], 5.0));
        for (column, found) in found.into_iter().enumerate() {
            let product = |a: usize, b: usize| matrix.row(a)[column] * matrix.row(b)[96 + column];
            assert_eq!(found, product(0, 1) + product(1, 2));
        }
        assert!(products.pairs.is_empty());
    }
}
