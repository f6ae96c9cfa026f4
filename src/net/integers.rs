//! Products of matrices, in integers. On x86 one instruction multiplies twice as many pairs
//! of 16-bit integers as of floats, and the matrix takes half the memory.
//!
//! A lane of 32 bits holds two numbers: those at `k` and at `k + half` of the inner index.

// On other processors no such matrix is ever made.
#![cfg_attr(not(target_arch = "x86_64"), allow(unused))]

use pulp::{Simd, cast};
use smallvec::{SmallVec, smallvec};

use super::matrix::Matrix;
use super::vector::{LANES, ROUND, Vectors, vectorized};
use super::x86::{Integers, Lanes, with_integers};

/// A row is scaled to this Euclidean length, so its numbers fit in 16 bits. No column is more than
/// twice as long, so no sum overflows 32 bits.
const LENGTH: f32 = 32_000.0;

/// Rounding a matrix at every step of training pays if it has so many weights.
pub(super) const PAYS_FROM: usize = 1_500;

/// A matrix in panels of columns.
#[derive(Clone, Debug)]
pub(super) struct IntegerMatrix {
    /// A row for each panel, of the bits of its lanes.
    panels: Matrix,
    rows: usize,
    width: usize,
    step: f32,
}

/// Whether [`IntegerMatrix::add_product`] can take a matrix of so many values.
fn is_multipliable(values: usize, width: usize) -> bool {
    let rows = values / width;
    rows.is_multiple_of(LANES) && width.is_multiple_of(LANES) && rows <= 8192
}

/// `c += aᵀ · b`. It gives None, and leaves `c` as it is, if the processor lacks the instructions.
pub(super) fn add_transposed_product(c: &mut Matrix, a: &Matrix, b: &Matrix) -> Option<()> {
    if !a.width.is_multiple_of(LANES) {
        return None;
    }
    let a = IntegerMatrix::scaled(a, a.width, LENGTH)?;
    let b = IntegerMatrix::scaled(b, b.width, 2.0 * LENGTH)?;
    with_integers!(|integers, N| b.run_transposed::<_, N>(integers, c, &a))
}

impl IntegerMatrix {
    /// None if the processor lacks the instructions. `values` are signed bytes, row by row.
    pub fn of_bytes(values: &[u8], width: usize, step: f32) -> Option<Self> {
        if !is_multipliable(values.len(), width) {
            return None;
        }
        let integer = |value: u8| value as i8 as u32;
        with_integers!(|integers, N| Self::new::<_, _, N>(
            integers.simd(),
            values,
            integer,
            width,
            step
        ))
    }

    /// The same for floats. Products keep between three and four digits.
    pub fn of_floats(values: &[f32], width: usize) -> Option<Self> {
        if !is_multipliable(values.len(), width) {
            return None;
        }
        Self::scaled(values, width, 2.0 * LENGTH)
    }

    /// The same for weights that change at every step, if they are so many that it pays.
    pub fn of_changing(weights: &Matrix) -> Option<Self> {
        (weights.len() >= PAYS_FROM).then(|| Self::of_floats(weights, weights.width))?
    }

    /// As large as 16 bits allow, with no column longer than `length`.
    fn scaled(values: &[f32], width: usize, length: f32) -> Option<Self> {
        let (mut squares, mut largest) = (vec![0.0f32; width], vec![1e-15f32; width]);
        vectorized!(|_simd| for row in values.chunks_exact(width) {
            let (squares, largest) = (&mut squares[..width], &mut largest[..width]);
            for at in 0..width {
                squares[at] += row[at] * row[at];
                largest[at] = largest[at].max(row[at].abs());
            }
        });
        let [square, largest] = [squares, largest].map(|all| all.into_iter().fold(0.0, f32::max));
        let scale = (LENGTH / largest).min(length / square.sqrt());
        let round = |value: f32| (value * scale + ROUND).to_bits();
        with_integers!(|integers, N| Self::new::<_, _, N>(
            integers.simd(),
            values,
            round,
            width,
            1.0 / scale
        ))
    }

    /// `integer` gives a value's number in its low 16 bits.
    #[inline(always)]
    fn new<S: Simd, T: Copy + Default, const N: usize>(
        simd: S,
        values: &[T],
        integer: impl Fn(T) -> u32,
        width: usize,
        step: f32,
    ) -> Self {
        let (panel, rows) = (N * S::F32_LANES, values.len() / width);
        let (half, zeros) = (rows.div_ceil(2), vec![T::default(); width]);
        let mut panels = Matrix::zeros(width.div_ceil(panel), half * panel);
        let mut lanes = vec![0.0; width];
        for k in 0..half {
            let low = &values[k * width..][..width];
            let high = values.get((k + half) * width..(k + half + 1) * width);
            let high = high.unwrap_or(&zeros);
            for (lane, (&low, &high)) in lanes.iter_mut().zip(low.iter().zip(high)) {
                *lane = f32::from_bits(integer(low) & 0xffff | integer(high) << 16);
            }
            for (at, &vector) in simd.view(&lanes).iter().enumerate() {
                simd.view_mut(panels.row_mut(at / N))[k * N + at % N] = vector;
            }
        }
        IntegerMatrix {
            panels,
            rows,
            width,
            step,
        }
    }

    /// `c += a · self`, where `c` and `a` are whole rows. With a `bias`, each row of `c` starts as that.
    pub fn add_product(&self, c: &mut [f32], a: &[f32], bias: Option<&[f32]>) {
        // The processor has the instructions, or there would be no `self`.
        let _: Option<()> = with_integers!(|integers, N| self.run::<_, N>(integers, c, a, bias));
    }

    /// `c += aᵀ · self`.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn run_transposed<I: Integers, const N: usize>(&self, integers: I, c: &mut [f32], a: &Self) {
        const M: usize = 4;
        let simd = integers.simd();
        let (width, steps) = (N * I::Simd::F32_LANES, [a.step * self.step; M]);
        for panel in 0..self.panels.rows {
            let b = simd.view(self.panels.row(panel)).as_chunks::<N>().0;
            for row in (0..a.width).step_by(M) {
                let mut sums = [[simd.splat_u32s(0); N]; M];
                for (a, b) in a.panels.row(row / width).chunks_exact(width).zip(b) {
                    let a = &a[row % width..][..M];
                    for i in 0..M {
                        let pair = simd.splat_u32s(a[i].to_bits());
                        for j in 0..N {
                            sums[i][j] = integers.add_pairs(sums[i][j], pair, cast(b[j]));
                        }
                    }
                }
                let rest = Rest {
                    c: &mut c[row * self.width..],
                    lanes: &[],
                    steps: &steps,
                    bias: None,
                };
                self.add_sums(integers, panel, sums, rest);
            }
        }
    }

    #[inline(always)]
    fn run<I: Integers, const N: usize>(
        &self,
        integers: I,
        c: &mut [f32],
        a: &[f32],
        bias: Option<&[f32]>,
    ) {
        let (count, half) = (c.len() / self.width, self.rows / 2);
        // A step of the recurrence has few rows, and should not wait for the allocator.
        let mut lanes: SmallVec<[u32; 512]> = smallvec![0; count * half];
        let mut steps: SmallVec<[f32; 32]> = smallvec![0.0; count];
        let (lanes, steps) = (&mut lanes[..], &mut steps[..]);
        for (row, values) in a.chunks_exact(self.rows).take(count).enumerate() {
            let scale = LENGTH / integers.simd().dot(values, values).sqrt().max(1e-15);
            let round = |value: f32| (value * scale + ROUND).to_bits();
            let (low, high, lanes) = (
                &values[..half],
                &values[half..][..half],
                &mut lanes[row * half..][..half],
            );
            for k in 0..half {
                lanes[k] = round(low[k]) & 0xffff | round(high[k]) << 16;
            }
            steps[row] = self.step / scale;
        }
        for panel in 0..self.panels.rows {
            let mut row = 0;
            while row < count {
                let rest = Rest {
                    c: &mut c[row * self.width..],
                    lanes: &lanes[row * half..],
                    steps: &steps[row..],
                    bias,
                };
                row += match count - row {
                    5.. => self.tile::<I, 5, N>(integers, panel, rest),
                    4 => self.tile::<I, 4, N>(integers, panel, rest),
                    2.. => self.tile::<I, 2, N>(integers, panel, rest),
                    _ => self.tile::<I, 1, N>(integers, panel, rest),
                };
            }
        }
    }

    /// Works on the first `M` rows of a panel of `N` vectors, and returns `M`.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn tile<I: Integers, const M: usize, const N: usize>(
        &self,
        integers: I,
        panel: usize,
        rest: Rest,
    ) -> usize {
        let (simd, half) = (integers.simd(), self.rows / 2);
        let b = &simd.view(self.panels.row(panel)).as_chunks::<N>().0[..half];
        let mut a = [&rest.lanes[..0]; M];
        for i in 0..M {
            a[i] = &rest.lanes[i * half..][..half];
        }
        let mut sums = [[simd.splat_u32s(0); N]; M];
        for k in 0..half {
            for i in 0..M {
                let pair = simd.splat_u32s(a[i][k]);
                for j in 0..N {
                    sums[i][j] = integers.add_pairs(sums[i][j], pair, cast(b[k][j]));
                }
            }
        }
        self.add_sums(integers, panel, sums, rest);
        M
    }

    /// Adds to a panel of the first `M` rows.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn add_sums<I: Integers, const M: usize, const N: usize>(
        &self,
        integers: I,
        panel: usize,
        sums: [[Lanes<I>; N]; M],
        Rest { c, steps, bias, .. }: Rest,
    ) {
        let simd = integers.simd();
        for i in 0..M {
            let c = &mut simd.view_mut(&mut c[i * self.width..][..self.width])[panel * N..];
            for j in 0..N {
                if let Some(c) = c.get_mut(j) {
                    let step = simd.splat_f32s(steps[i]);
                    let start = match bias {
                        Some(bias) => simd.view(bias)[panel * N + j],
                        None => *c,
                    };
                    *c = simd.mul_add_e_f32s(integers.to_floats(sums[i][j]), step, start);
                }
            }
        }
    }
}

/// The rows of a product that are still to do: their results, their lanes, and what a sum is worth.
struct Rest<'a> {
    c: &'a mut [f32],
    lanes: &'a [u32],
    steps: &'a [f32],
    bias: Option<&'a [f32]>,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_sums_do_not_overflow() {
        let mut spike = vec![0.0; 8192];
        spike[7] = -3.0;
        for column in [vec![-3.0; 8192], spike] {
            let values: Vec<f32> = column.iter().flat_map(|&value| [value; 16]).collect();
            let Some(matrix) = IntegerMatrix::of_floats(&values, 16) else {
                return;
            };
            let mut c = [0.0; 16];
            matrix.add_product(&mut c, &column, None);
            let expected: f32 = column.iter().map(|value| value * value).sum();
            assert!((c[0] / expected - 1.0).abs() < 0.002, "{c:?} {expected}");
        }
    }

    #[test]
    fn transposed_products_are_close_to_those_of_floats() {
        let rng = &mut fastrand::Rng::with_seed(4);
        // With no spread all columns are parallel, which gives the largest sums.
        for (rows, left, right, spread) in
            [(1, 16, 16, 9.0), (37, 80, 48, 9.0), (900, 32, 112, 0.0)]
        {
            let [a, b] = [left, right].map(|width| {
                let mut matrix = Matrix::zeros(rows, width);
                matrix.fill_with(|| 1.0 + spread * (rng.f32() - 0.5));
                matrix
            });
            let [mut found, mut expected] = [(); 2].map(|()| Matrix::zeros(left, right));
            if add_transposed_product(&mut found, &a, &b).is_none() {
                return;
            }
            expected.add_transposed_product(&a, &b);
            let largest = expected.iter().copied().fold(0.0, f32::max);
            for (found, expected) in found.iter().zip(expected.iter()) {
                assert!(
                    (found - expected).abs() < 0.002 * largest,
                    "{found} {expected}"
                );
            }
        }
    }

    #[test]
    fn products_are_close_to_those_of_floats() {
        let rng = &mut fastrand::Rng::with_seed(3);
        for (count, rows, width) in [(1, 16, 16), (3, 48, 80), (14, 208, 192)] {
            let values: Vec<u8> = (0..rows * width).map(|_| rng.u8(..)).collect();
            let Some(matrix) = IntegerMatrix::of_bytes(&values, width, 0.01) else {
                return;
            };
            let a: Vec<f32> = (0..count * rows)
                .map(|at| (rng.f32() - 0.5) * (at / rows) as f32)
                .collect();
            let mut c = vec![1.0; count * width];
            matrix.add_product(&mut c, &a, None);
            for (at, found) in c.into_iter().enumerate() {
                let (i, j) = (at / width, at % width);
                let sum: f32 = (0..rows)
                    .map(|k| a[i * rows + k] * f32::from(values[k * width + j] as i8))
                    .sum();
                assert!(
                    (found - 1.0 - 0.01 * sum).abs() <= 0.003 * i as f32,
                    "{found} {sum}"
                );
            }
        }
    }
}
