//! The transformer's linear layers, which take nearly all of its time. They multiply in bytes.
//!
//! Inputs are cut into blocks, and so is each output's column of weights. A block is scaled by itself
//! and rounded. On x86 one instruction then multiplies twice as many bytes as it would 16-bit
//! numbers, and sums them in 16 bits. That is enough for half a block: by the Cauchy–Schwarz
//! inequality its sum is at most the product of two lengths, and the scaling bounds those.

// Other processors multiply in floats.
#![cfg_attr(not(target_arch = "x86_64"), allow(unused))]

use pulp::{Simd, cast};

use crate::net::matrix::Matrix;
use crate::net::vector::{LANES, ROUND, Vectors};
use crate::net::x86::{Floats, Integers, with_integers};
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
    /// For each half, the sum that takes out the weights' offset.
    corrections: [i32; 2],
}

impl Block {
    /// `offset` is added to each number.
    #[inline(always)]
    fn new(simd: impl Vectors, values: &[f32; BLOCK], bounds: Bounds, offset: i32) -> Block {
        let mut largest = simd.splat_f32s(1e-15);
        for &value in simd.view(values) {
            largest = simd.max_f32s(largest, simd.abs_f32s(value));
        }
        let (first, second) = values.split_at(BLOCK / 2);
        let length = simd.dot(first, first).max(simd.dot(second, second)).sqrt();
        let scale = (bounds.largest / simd.reduce_max_f32s(largest)).min(bounds.length / length);
        let (mut quads, mut sums) = ([0; QUADS], [0i32; 2]);
        for quarter in 0..4 {
            for k in 0..QUADS {
                let rounded = (values[quarter * QUADS + k] * scale + ROUND).to_bits();
                let number = rounded.wrapping_sub(ROUND.to_bits()) as i32;
                quads[k] |= ((number + offset) as u32 & 0xff) << (8 * quarter);
                sums[quarter / 2] += number;
            }
        }
        Block {
            quads,
            step: 1.0 / scale,
            corrections: sums.map(|sum| -OFFSET * sum),
        }
    }
}

/// Rounds weights that have a row for each output. Both sizes are whole blocks. The result has a row
/// for each `LANES` outputs, of the bits of their panels.
pub(super) fn round(weights: &Matrix) -> Matrix {
    let mut panels = Matrix::zeros(weights.rows / LANES, weights.width / BLOCK * PANEL);
    crate::net::vectorized!(|simd| for output in 0..weights.rows {
        let targets = panels.row_mut(output / LANES).chunks_exact_mut(PANEL);
        for (values, panel) in weights.row(output).as_chunks().0.iter().zip(targets) {
            let Block { quads, step, .. } = Block::new(simd, values, OF_WEIGHTS, OFFSET);
            let lanes = quads.map(f32::from_bits).into_iter().chain([step]);
            for (k, lane) in lanes.enumerate() {
                panel[k * LANES + output % LANES] = lane;
            }
        }
    });
    panels
}

/// The weights that `panels` stand for, with a row for each input.
fn unround(panels: &Matrix) -> Matrix {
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

pub(super) struct Dense {
    /// Panels, or floats where the processor lacks the instructions for them.
    weights: Matrix,
    bias: Matrix,
}

impl Dense {
    /// `panels` are made by [`round`].
    pub fn new(panels: Matrix, bias: Matrix) -> Self {
        let has_integers = with_integers!(|_integers, _N| ()).is_some();
        let weights = if has_integers {
            panels
        } else {
            unround(&panels)
        };
        Dense { weights, bias }
    }

    pub fn forward(&self, input: &Matrix, output: &mut Matrix) {
        output.reshape(input.rows, self.bias.width);
        if with_integers!(|integers, N| self.multiply::<_, N>(integers, input, output)).is_none() {
            output.repeat(input.rows, &self.bias);
            output.add_product(input, &self.weights);
        }
    }

    /// Works on `N` vectors of outputs at a time, whose weights stay in the cache for all rows.
    #[inline(always)]
    fn multiply<I: Integers, const N: usize>(
        &self,
        integers: I,
        input: &Matrix,
        output: &mut Matrix,
    ) {
        let (simd, depth) = (integers.simd(), input.width / BLOCK);
        let mut tiles = vec![[Block::default(); ROWS]; input.rows.div_ceil(ROWS) * depth];
        for row in 0..input.rows {
            for (at, values) in input.row(row).as_chunks().0.iter().enumerate() {
                tiles[row / ROWS * depth + at][row % ROWS] = Block::new(simd, values, OF_INPUTS, 0);
            }
        }
        // On the stack these would straddle cache lines.
        let mut totals = Matrix::zeros(ROWS, N * I::Simd::F32_LANES);
        let totals = simd.view_mut(&mut totals).as_chunks_mut::<N>().0;
        let totals = &mut totals.as_chunks_mut::<ROWS>().0[0];
        let lines = self.weights.as_chunks::<LANES>().0;
        let group_lines = self.weights.width * N * I::Simd::F32_LANES / (LANES * LANES);
        for (group, bias) in simd.view(&self.bias).as_chunks::<N>().0.iter().enumerate() {
            // The next group's weights come from memory meanwhile, a few lines with each block.
            let mut coming = lines[(group + 1) * group_lines..].iter().take(group_lines);
            for (tile, blocks) in tiles.chunks_exact(depth).enumerate() {
                *totals = [*bias; ROWS];
                for (at, blocks) in blocks.iter().enumerate() {
                    coming.by_ref().take(N).for_each(prefetch);
                    self.add_block(integers, group, at, blocks, totals);
                }
                for (row, totals) in (tile * ROWS..input.rows).zip(&*totals) {
                    simd.view_mut(output.row_mut(row)).as_chunks_mut().0[group] = *totals;
                }
            }
        }
    }

    /// Adds the products of the block at place `at` of each row with a group of outputs.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn add_block<I: Integers, const N: usize>(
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
            let row = self.weights.row((group * N + j) / width);
            panels[j] = simd.view(&row[at * PANEL..][..PANEL]);
        }
        let mut sums = [[simd.splat_u32s(0); N]; ROWS];
        for i in 0..ROWS {
            sums[i] = [simd.splat_u32s(I::lane_of(blocks[i].corrections)); N];
        }
        for k in 0..QUADS {
            for i in 0..ROWS {
                let inputs = simd.splat_u32s(blocks[i].quads[k]);
                for j in 0..N {
                    let weights = cast(panels[j][k * width + j % width]);
                    sums[i][j] = integers.add_quads(sums[i][j], weights, inputs);
                }
            }
        }
        for i in 0..ROWS {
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
        let (mut by_input, mut found) = (Matrix::default(), Matrix::default());
        weights.transpose_into(&mut by_input);
        let [mut expected, mut of_floats] = [(); 2].map(|()| Matrix::zeros(input.rows, BLOCK));
        expected.add_product(input, &by_input);
        of_floats.add_product(input, &unround(&round(weights)));
        Dense::new(round(weights), Matrix::zeros(1, BLOCK)).forward(input, &mut found);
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
