//! Products with a stored matrix, in integers. On x86 one instruction multiplies twice as many pairs
//! of 16-bit integers as of floats, and the matrix takes half the memory.
//!
//! A lane of 32 bits holds two numbers: those at `k` and at `k + half` of the inner index.

// On other processors no such matrix is ever made.
#![cfg_attr(not(target_arch = "x86_64"), allow(unused))]

#[cfg(target_arch = "x86_64")]
use pulp::Arch;
#[cfg(target_arch = "x86_64")]
use pulp::x86::{V3, V4};
use pulp::{Simd, cast};
use smallvec::{SmallVec, smallvec};

use super::matrix::Matrix;
use super::vector::{LANES, Vectors, instructions, run_with};

/// Adding this rounds a float to an integer, and leaves that in its low bits.
const ROUND: f32 = 12_582_912.0;
/// A row is scaled to this Euclidean length, so its numbers fit in 16 bits. No column is more than
/// twice as long, so no sum overflows 32 bits.
const LENGTH: f32 = 32_000.0;

trait Integers: Simd {
    /// Adds the products of each lane's two pairs to `sums`.
    fn add_pairs(self, sums: Self::i32s, a: Self::i32s, b: Self::i32s) -> Self::i32s;
    fn to_floats(self, sums: Self::i32s) -> Self::f32s;
}

#[cfg(target_arch = "x86_64")]
impl Integers for V4 {
    #[inline(always)]
    fn add_pairs(self, sums: Self::i32s, a: Self::i32s, b: Self::i32s) -> Self::i32s {
        self.add_i32s(
            sums,
            self.multiply_wrapping_add_adjacent_i16x32(cast(a), cast(b)),
        )
    }

    #[inline(always)]
    fn to_floats(self, sums: Self::i32s) -> Self::f32s {
        cast(self.avx512f._mm512_cvtepi32_ps(cast(sums)))
    }
}

#[cfg(target_arch = "x86_64")]
impl Integers for V3 {
    #[inline(always)]
    fn add_pairs(self, sums: Self::i32s, a: Self::i32s, b: Self::i32s) -> Self::i32s {
        self.add_i32s(
            sums,
            self.multiply_wrapping_add_adjacent_i16x16(cast(a), cast(b)),
        )
    }

    #[inline(always)]
    fn to_floats(self, sums: Self::i32s) -> Self::f32s {
        cast(self.avx._mm256_cvtepi32_ps(cast(sums)))
    }
}

/// A matrix in panels of columns, each as wide as the registers can sum at once.
#[derive(Clone, Debug)]
pub(super) struct IntegerMatrix {
    /// A row for each panel, of the bits of its lanes.
    panels: Matrix,
    rows: usize,
    width: usize,
    step: f32,
}

impl IntegerMatrix {
    /// None if the processor lacks the instructions. `values` are signed bytes, row by row.
    pub fn of_bytes(values: &[u8], width: usize, step: f32) -> Option<Self> {
        Self::new(values, |value| i16::from(value as i8), width, step)
    }

    /// The same for floats. Products keep between three and four digits.
    #[cfg(any(test, feature = "encoder"))]
    pub fn of_floats(values: &[f32], width: usize) -> Option<Self> {
        let (mut squares, mut largest) = (vec![0.0; width], 1e-20f32);
        for row in values.chunks(width) {
            for (sum, value) in squares.iter_mut().zip(row) {
                *sum += value * value;
                largest = largest.max(value.abs());
            }
        }
        let longest = squares.into_iter().fold(0.0, f32::max).sqrt();
        let scale = LENGTH / largest.max(longest / 2.0);
        let round = |value: f32| (value * scale + ROUND).to_bits() as i16;
        Self::new(values, round, width, 1.0 / scale)
    }

    fn new<T: Copy>(
        values: &[T],
        integer: impl Fn(T) -> i16,
        width: usize,
        step: f32,
    ) -> Option<Self> {
        let panel: usize = match instructions() {
            #[cfg(target_arch = "x86_64")]
            Arch::V4(_) => 4 * V4::F32_LANES,
            #[cfg(target_arch = "x86_64")]
            Arch::V3(_) => 2 * V3::F32_LANES,
            _ => return None,
        };
        let rows = values.len() / width;
        if !rows.is_multiple_of(LANES) || !width.is_multiple_of(LANES) || rows > 8192 {
            return None;
        }
        let (low, high) = values.split_at(values.len() / 2);
        let mut panels = Matrix::zeros(width.div_ceil(panel), rows / 2 * panel);
        for (k, (low, high)) in low.chunks(width).zip(high.chunks(width)).enumerate() {
            for (place, (low, high)) in low.chunks(panel).zip(high.chunks(panel)).enumerate() {
                let lanes = panels.row_mut(place)[k * panel..].iter_mut();
                for (lane, (&low, &high)) in lanes.zip(low.iter().zip(high)) {
                    *lane = f32::from_bits(
                        u32::from(integer(low) as u16) | (integer(high) as u32) << 16,
                    );
                }
            }
        }
        Some(IntegerMatrix {
            panels,
            rows,
            width,
            step,
        })
    }

    /// `c += a · self`, where `c` and `a` are whole rows.
    pub fn add_product(&self, c: &mut [f32], a: &[f32]) {
        match instructions() {
            #[cfg(target_arch = "x86_64")]
            Arch::V4(simd) => run_with(
                simd,
                #[inline(always)]
                || self.run::<_, 4>(simd, c, a),
            ),
            #[cfg(target_arch = "x86_64")]
            Arch::V3(simd) => run_with(
                simd,
                #[inline(always)]
                || self.run::<_, 2>(simd, c, a),
            ),
            _ => {}
        }
    }

    #[inline(always)]
    fn run<S: Integers, const N: usize>(&self, simd: S, c: &mut [f32], a: &[f32]) {
        let (count, half) = (c.len() / self.width, self.rows / 2);
        // A step of the recurrence has few rows, and should not wait for the allocator.
        let mut lanes: SmallVec<[i32; 512]> = smallvec![0; count * half];
        let mut steps: SmallVec<[f32; 32]> = smallvec![0.0; count];
        let (lanes, steps) = (&mut lanes[..], &mut steps[..]);
        for (row, values) in a.chunks_exact(self.rows).take(count).enumerate() {
            let scale = LENGTH / simd.dot(values, values).sqrt().max(1e-15);
            let round = |value: f32| (value * scale + ROUND).to_bits();
            let (low, high, lanes) = (
                &values[..half],
                &values[half..][..half],
                &mut lanes[row * half..][..half],
            );
            for k in 0..half {
                lanes[k] = (round(low[k]) & 0xffff | round(high[k]) << 16) as i32;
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
                };
                row += match count - row {
                    5.. => self.tile::<S, 5, N>(simd, panel, rest),
                    4 => self.tile::<S, 4, N>(simd, panel, rest),
                    2.. => self.tile::<S, 2, N>(simd, panel, rest),
                    _ => self.tile::<S, 1, N>(simd, panel, rest),
                };
            }
        }
    }

    /// Works on the first `M` rows of a panel of `N` vectors, and returns `M`.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn tile<S: Integers, const M: usize, const N: usize>(
        &self,
        simd: S,
        panel: usize,
        rest: Rest,
    ) -> usize {
        let half = self.rows / 2;
        let b = &simd.view(self.panels.row(panel)).as_chunks::<N>().0[..half];
        let mut a = [&rest.lanes[..0]; M];
        for i in 0..M {
            a[i] = &rest.lanes[i * half..][..half];
        }
        let mut sums = [[simd.splat_i32s(0); N]; M];
        for k in 0..half {
            for i in 0..M {
                let pair = simd.splat_i32s(a[i][k]);
                for j in 0..N {
                    sums[i][j] = simd.add_pairs(sums[i][j], pair, cast(b[k][j]));
                }
            }
        }
        for i in 0..M {
            let c = &mut simd.view_mut(&mut rest.c[i * self.width..][..self.width])[panel * N..];
            for j in 0..N {
                if let Some(c) = c.get_mut(j) {
                    *c = simd.mul_add_e_f32s(
                        simd.to_floats(sums[i][j]),
                        simd.splat_f32s(rest.steps[i]),
                        *c,
                    );
                }
            }
        }
        M
    }
}

/// The rows of a product that are still to do: their results, their lanes, and what a sum is worth.
struct Rest<'a> {
    c: &'a mut [f32],
    lanes: &'a [i32],
    steps: &'a [f32],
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
            matrix.add_product(&mut c, &column);
            let expected: f32 = column.iter().map(|value| value * value).sum();
            assert!((c[0] / expected - 1.0).abs() < 0.002, "{c:?} {expected}");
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
            matrix.add_product(&mut c, &a);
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
