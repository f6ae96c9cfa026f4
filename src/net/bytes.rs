//! Products of large matrices, in bytes.
//!
//! Inputs are cut into blocks, and so is each output's column of weights. A block is scaled by itself
//! and rounded. On x86 one instruction then multiplies twice as many bytes as it would 16-bit
//! numbers, and sums them in 16 bits. That is enough for half a block: by the Cauchy–Schwarz
//! inequality its sum is at most the product of two lengths, and the scaling bounds those.

// Other processors multiply in floats.
#![cfg_attr(not(all(target_arch = "x86_64", feature = "encoder")), allow(unused))]

use pulp::{Simd, cast};

use super::matrix::Matrix;
use super::vector::{LANES, ROUND, Vectors};
use super::x86::{Floats, Integers, with_integers};
use crate::smooth::prefetch;

pub(super) const BLOCK: usize = 128;
/// A lane of 32 bits holds the bytes at `k`, `k + QUADS`, `k + 2·QUADS` and `k + 3·QUADS` of a block.
const QUADS: usize = BLOCK / 4;
/// A block of `LANES` columns is a vector for each quad, and one of the columns' steps.
const PANEL: usize = (QUADS + 1) * LANES;
/// Weights are stored plus this, since the instruction takes one factor without a sign.
const OFFSET: i32 = 64;
/// How many rows of the input are worked on at once. Their sums fill the registers.
const ROWS: usize = 6;

/// The largest number in a block, and the greatest Euclidean length of half of it. Rounding adds at
/// most 4 to a length, and 210 · 156 < 2¹⁵.
struct Bounds {
    largest: f32,
    length: f32,
}

const OF_INPUTS: Bounds = Bounds {
    largest: 127.0,
    length: 206.0,
};
const OF_WEIGHTS: Bounds = Bounds {
    largest: 63.0,
    length: 152.0,
};

/// A block in bytes.
#[derive(Clone, Copy, Default)]
struct Block {
    quads: [u32; QUADS],
    /// What a unit is worth.
    step: f32,
    /// The lane of sums that takes out the weights' offset.
    correction: u32,
}

impl Block {
    /// The greatest scale that keeps the values within the bounds.
    #[inline(always)]
    fn scale(simd: impl Vectors, values: &[f32; BLOCK], bounds: Bounds) -> f32 {
        let mut largest = simd.splat_f32s(1e-15);
        for &value in simd.view(values) {
            largest = simd.max_f32s(largest, simd.abs_f32s(value));
        }
        let (first, second) = values.split_at(BLOCK / 2);
        let length = simd.dot(first, first).max(simd.dot(second, second)).sqrt();
        (bounds.largest / simd.reduce_max_f32s(largest)).min(bounds.length / length)
    }

    /// The values times `scale` and plus `offset`, with the sum of each half before the offset.
    #[inline(always)]
    fn quads(values: &[f32; BLOCK], scale: f32, offset: i32) -> ([u32; QUADS], [i32; 2]) {
        let (mut quads, mut sums) = ([0; QUADS], [0i32; 2]);
        for quarter in 0..4 {
            for k in 0..QUADS {
                let rounded = (values[quarter * QUADS + k] * scale + ROUND).to_bits();
                let number = rounded.wrapping_sub(ROUND.to_bits()) as i32;
                quads[k] |= ((number + offset) as u32 & 0xff) << (8 * quarter);
                sums[quarter / 2] += number;
            }
        }
        (quads, sums)
    }

    #[inline(always)]
    fn of_inputs<I: Integers>(integers: I, values: &[f32; BLOCK]) -> Block {
        let scale = Block::scale(integers.simd(), values, OF_INPUTS);
        let (quads, sums) = Block::quads(values, scale, 0);
        Block {
            quads,
            step: 1.0 / scale,
            correction: I::lane_of([-OFFSET * sums[0], -OFFSET * sums[1]]),
        }
    }
}

/// Rounds weights that have a row for each output. They are in units of `step`, and both sizes are whole
/// blocks. The result has a row for each `LANES` outputs, of the bits of their panels.
pub(super) fn round(weights: &Matrix, step: f32) -> Matrix {
    let mut panels = Matrix::zeros(weights.rows / LANES, weights.width / BLOCK * PANEL);
    super::vectorized!(|simd| for output in 0..weights.rows {
        let targets = panels.row_mut(output / LANES).chunks_exact_mut(PANEL);
        for (values, panel) in weights.row(output).as_chunks().0.iter().zip(targets) {
            // A whole scale loses nothing of weights that are integers already.
            let scale = Block::scale(simd, values, OF_WEIGHTS);
            let scale = if scale < 1.0 { scale } else { scale.floor() };
            let (quads, _) = Block::quads(values, scale, OFFSET);
            let lanes = quads.map(f32::from_bits).into_iter().chain([step / scale]);
            for (k, lane) in lanes.enumerate() {
                panel[k * LANES + output % LANES] = lane;
            }
        }
    });
    panels
}

/// The weights that `panels` stand for, with a row for each input.
pub(super) fn unround(panels: &Matrix) -> Matrix {
    let mut weights = Matrix::zeros(panels.width / PANEL * BLOCK, panels.rows * LANES);
    for input in 0..weights.rows {
        for (output, weight) in weights.row_mut(input).iter_mut().enumerate() {
            let lanes = &panels.row(output / LANES)[input / BLOCK * PANEL + output % LANES..];
            let bytes = lanes[input % QUADS * LANES].to_bits().to_le_bytes();
            let number = i32::from(bytes[input % BLOCK / QUADS]) - OFFSET;
            *weight = number as f32 * lanes[QUADS * LANES];
        }
    }
    weights
}

/// A matrix of weights, as [`round`] makes it.
#[derive(Clone, Debug)]
pub(super) struct ByteMatrix {
    panels: Matrix,
}

impl ByteMatrix {
    /// Gives the panels back if the processor lacks the instructions.
    pub fn new(panels: Matrix) -> Result<Self, Matrix> {
        match with_integers!(|_integers, _N| ()) {
            Some(()) => Ok(ByteMatrix { panels }),
            None => Err(panels),
        }
    }

    /// `values` are signed bytes, with a row for each input. None unless both sizes are whole blocks.
    pub fn of_bytes(values: &[u8], width: usize, step: f32) -> Option<Self> {
        let rows = values.len() / width;
        if !rows.is_multiple_of(BLOCK) || !width.is_multiple_of(BLOCK) {
            return None;
        }
        let (mut by_input, mut by_output) = (Matrix::zeros(rows, width), Matrix::default());
        for (weight, &value) in by_input.iter_mut().zip(values) {
            *weight = f32::from(value as i8);
        }
        by_input.transpose_into(&mut by_output);
        ByteMatrix::new(round(&by_output, step)).ok()
    }

    /// `c += a · self`, where `c` and `a` are whole rows. With a `bias`, each row of `c` starts as that.
    pub fn add_product(&self, c: &mut [f32], a: &[f32], bias: Option<&[f32]>) {
        let _: Option<()> = with_integers!(|integers, N| self.run::<_, N>(integers, c, a, bias));
    }

    /// Works on `N` vectors of outputs at a time, whose weights stay in the cache for all rows.
    #[inline(always)]
    fn run<I: Integers, const N: usize>(
        &self,
        integers: I,
        c: &mut [f32],
        a: &[f32],
        bias: Option<&[f32]>,
    ) {
        let (simd, depth) = (integers.simd(), self.panels.width / PANEL);
        let rows = c.len() / (self.panels.rows * LANES);
        let mut tiles = vec![[Block::default(); ROWS]; rows.div_ceil(ROWS) * depth];
        for (row, blocks) in a.as_chunks().0.chunks_exact(depth).take(rows).enumerate() {
            for (at, values) in blocks.iter().enumerate() {
                tiles[row / ROWS * depth + at][row % ROWS] = Block::of_inputs(integers, values);
            }
        }
        // On the stack these would straddle cache lines.
        let mut totals = Matrix::zeros(ROWS, N * I::Simd::F32_LANES);
        let totals = simd.view_mut(&mut totals).as_chunks_mut::<N>().0;
        let totals = &mut totals.as_chunks_mut::<ROWS>().0[0];
        let (c, lines) = (
            simd.view_mut(c).as_chunks_mut::<N>().0,
            self.panels.as_chunks::<LANES>().0,
        );
        let groups = self.panels.rows * LANES / (N * I::Simd::F32_LANES);
        let group_lines = lines.len() / groups;
        for group in 0..groups {
            // The next group's weights come from memory meanwhile, a few lines with each block.
            let mut coming = lines[(group + 1) * group_lines..].iter().take(group_lines);
            for (tile, blocks) in tiles.chunks_exact(depth).enumerate() {
                let own = tile * ROWS..rows.min((tile + 1) * ROWS);
                for (row, totals) in own.clone().zip(&mut *totals) {
                    *totals = match bias {
                        Some(bias) => simd.view(bias).as_chunks().0[group],
                        None => c[row * groups + group],
                    };
                }
                for (at, blocks) in blocks.iter().enumerate() {
                    coming.by_ref().take(N).for_each(prefetch);
                    match own.len() {
                        1 | 2 => self.add_block::<I, 2, N>(integers, group, at, blocks, totals),
                        3 | 4 => self.add_block::<I, 4, N>(integers, group, at, blocks, totals),
                        _ => self.add_block::<I, ROWS, N>(integers, group, at, blocks, totals),
                    }
                }
                for (row, totals) in own.zip(&*totals) {
                    c[row * groups + group] = *totals;
                }
            }
        }
    }

    /// Adds the products of the block at place `at` of the first `M` rows with a group of outputs.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn add_block<I: Integers, const M: usize, const N: usize>(
        &self,
        integers: I,
        group: usize,
        at: usize,
        blocks: &[Block; ROWS],
        totals: &mut [[Floats<I>; N]; ROWS],
    ) {
        // A panel is so many of this processor's vectors wide.
        let (simd, width) = (integers.simd(), LANES / I::Simd::F32_LANES);
        let mut panels = [simd.view(&[]); N];
        for j in 0..N {
            let row = self.panels.row((group * N + j) / width);
            panels[j] = simd.view(&row[at * PANEL..][..PANEL]);
        }
        let mut sums = [[simd.splat_u32s(0); N]; M];
        for i in 0..M {
            sums[i] = [simd.splat_u32s(blocks[i].correction); N];
        }
        for k in 0..QUADS {
            for i in 0..M {
                let inputs = simd.splat_u32s(blocks[i].quads[k]);
                for j in 0..N {
                    let weights = cast(panels[j][k * width + j % width]);
                    sums[i][j] = integers.add_quads(sums[i][j], weights, inputs);
                }
            }
        }
        for i in 0..M {
            let step = simd.splat_f32s(blocks[i].step);
            for j in 0..N {
                let step = simd.mul_f32s(step, panels[j][QUADS * width + j % width]);
                totals[i][j] = simd.mul_add_e_f32s(integers.total(sums[i][j]), step, totals[i][j]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error of the product, as a share of its size.
    fn error(input: &Matrix, weights: &Matrix) -> f32 {
        let mut by_input = Matrix::default();
        weights.transpose_into(&mut by_input);
        let [mut expected, mut of_floats] = [(); 2].map(|()| Matrix::zeros(input.rows, BLOCK));
        expected.add_product(input, &by_input);
        of_floats.add_product(input, &unround(&round(weights, 1.0)));
        let mut found = of_floats.clone();
        if let Ok(bytes) = ByteMatrix::new(round(weights, 1.0)) {
            bytes.add_product(&mut found, input, Some(&[0.0; BLOCK]));
        }
        let size: f32 = expected.iter().map(|value| value * value).sum();
        let error = |found: Matrix| {
            let squares = found.iter().zip(expected.iter());
            (squares.map(|(a, b)| (a - b).powi(2)).sum::<f32>() / size).sqrt()
        };
        error(found).max(error(of_floats))
    }

    #[test]
    fn products_are_close_to_those_of_floats() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let [input, weights] = [13, BLOCK].map(|rows| {
            let mut matrix = Matrix::zeros(rows, 3 * BLOCK);
            matrix.fill_with(|| rng.f32() - 0.5);
            matrix
        });
        assert!(error(&input, &weights) < 0.025);
    }

    #[test]
    fn small_integers_lose_nothing() {
        let (rng, mut weights) = (
            &mut fastrand::Rng::with_seed(2),
            Matrix::zeros(BLOCK, BLOCK),
        );
        weights.fill_with(|| f32::from(rng.i8(-20..=20)));
        let mut back = Matrix::default();
        unround(&round(&weights, 0.5)).transpose_into(&mut back);
        assert!(
            back.iter()
                .zip(weights.iter())
                .all(|(back, weight)| (back - 0.5 * weight).abs() < 1e-5)
        );
    }

    #[test]
    fn the_largest_sums_do_not_overflow() {
        for (count, sign) in (1..=BLOCK).zip([1.0, -1.0].into_iter().cycle()) {
            let [input, weights] = [(1, 3.0), (BLOCK, sign)].map(|(rows, value)| {
                let mut matrix = Matrix::zeros(rows, BLOCK);
                (0..rows).for_each(|row| matrix.row_mut(row)[..count].fill(value));
                matrix
            });
            assert!(error(&input, &weights) < 0.05, "{count}");
        }
    }
}
