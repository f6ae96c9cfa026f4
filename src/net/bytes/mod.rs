//! Products of large matrices, in bytes. Inputs are cut into [`block`]s, and so is each output's column
//! of weights.

// Other processors multiply in floats.
#![cfg_attr(not(all(target_arch = "x86_64", feature = "encoder")), allow(unused))]

mod block;
mod rows;
#[cfg(test)]
mod tests;

use std::ops::Range;

use pulp::{Simd, cast};

use super::matrix::{Matrix, add_product, fill_rows};
use super::vector::{LANES, Vectors, vectorized};
use super::x86::{Floats, Integers, with_integers};
use crate::smooth::prefetch;
pub(super) use block::BLOCK;
use block::{Block, OFFSET, QUADS};
pub(super) use rows::ByteRows;
use rows::TILE;

/// A block of `LANES` columns is a vector for each quad, and one of the columns' steps.
const PANEL: usize = (QUADS + 1) * LANES;
/// The columns of a product start and end at multiples of this.
pub(super) const COLUMNS: usize = 4 * LANES;

fn has_instructions() -> bool {
    let ran: Option<()> = with_integers!(|_integers, _N| ());
    ran.is_some()
}

#[derive(Clone, Debug)]
pub(super) struct ByteMatrix {
    /// A row for each `LANES` outputs, of the bits of their panels.
    pub panels: Matrix,
}

impl ByteMatrix {
    /// Rounds weights that have a row for each output. They are in units of `step`, and both sizes are
    /// whole blocks.
    pub fn new(weights: &Matrix, step: f32) -> Self {
        let mut panels = Matrix::zeros(weights.rows / LANES, weights.width / BLOCK * PANEL);
        vectorized!(|simd| for output in 0..weights.rows {
            let targets = panels.row_mut(output / LANES).chunks_exact_mut(PANEL);
            for (values, panel) in weights.row(output).as_chunks().0.iter().zip(targets) {
                let (quads, scale) = Block::of_weights(simd, values);
                let lanes = quads.map(f32::from_bits).into_iter().chain([step / scale]);
                for (k, lane) in lanes.enumerate() {
                    panel[k * LANES + output % LANES] = lane;
                }
            }
        });
        ByteMatrix { panels }
    }

    /// `values` are signed bytes, with a row for each input. None unless both sizes are whole blocks, and
    /// the processor has the instructions.
    pub fn of_bytes(values: &[u8], width: usize, step: f32) -> Option<Self> {
        let rows = values.len() / width;
        if !rows.is_multiple_of(BLOCK) || !width.is_multiple_of(BLOCK) || !has_instructions() {
            return None;
        }
        let (mut by_input, mut by_output) = (Matrix::zeros(rows, width), Matrix::default());
        for (weight, &value) in by_input.iter_mut().zip(values) {
            *weight = f32::from(value as i8);
        }
        by_input.transpose_into(&mut by_output);
        Some(ByteMatrix::new(&by_output, step))
    }

    pub fn inputs(&self) -> usize {
        self.panels.width / PANEL * BLOCK
    }

    pub fn outputs(&self) -> usize {
        self.panels.rows * LANES
    }

    /// The weights of some columns, with a row for each input.
    fn floats(&self, columns: Range<usize>) -> Matrix {
        let mut floats = Matrix::zeros(self.inputs(), columns.len());
        for (place, first) in columns.step_by(LANES).enumerate() {
            let panels = self.panels.row(first / LANES).chunks_exact(PANEL);
            for (block, lines) in panels.map(|it| it.as_chunks::<LANES>().0).enumerate() {
                for input in 0..BLOCK {
                    let row = floats.row_mut(block * BLOCK + input);
                    let weights = &mut row.as_chunks_mut::<LANES>().0[place];
                    for lane in 0..LANES {
                        let byte = lines[input % QUADS][lane].to_bits() >> (input / QUADS * 8);
                        weights[lane] =
                            (i32::from(byte as u8) - OFFSET) as f32 * lines[QUADS][lane];
                    }
                }
            }
        }
        floats
    }

    /// Adds to `c` some columns of `a · self`. With a `bias` for those, each row of `c` starts as that.
    pub fn add_product(
        &self,
        c: &mut [f32],
        a: &ByteRows,
        columns: Range<usize>,
        bias: Option<&[f32]>,
    ) {
        let own = columns.clone();
        let ran: Option<()> =
            with_integers!(|integers, _N| self.run::<_, 2>(integers, c, a, own, bias));
        if ran.is_none() {
            if let Some(bias) = bias {
                fill_rows(c, bias);
            }
            add_product(c, &a.floats, &self.floats(columns));
        }
    }

    /// Works on `N` vectors of outputs at a time, whose weights stay in the cache for all rows.
    #[inline(always)]
    fn run<I: Integers, const N: usize>(
        &self,
        integers: I,
        c: &mut [f32],
        a: &ByteRows,
        columns: Range<usize>,
        bias: Option<&[f32]>,
    ) {
        let (simd, depth) = (integers.simd(), self.panels.width / PANEL);
        let (width, lines) = (N * I::Simd::F32_LANES, self.panels.as_chunks::<LANES>().0);
        let (c, groups) = (simd.view_mut(c).as_chunks_mut().0, columns.len() / width);

        for (group, first) in columns.step_by(width).enumerate() {
            let mut panels = [&[][..]; N];
            for (j, panels) in panels.iter_mut().enumerate() {
                let row = self.panels.row((first + j * I::Simd::F32_LANES) / LANES);
                *panels = &row.as_chunks().0[..depth];
            }
            // The next group's weights come from memory meanwhile, a few lines with each block.
            let group_lines = width / LANES * self.panels.width / LANES;
            let next = &lines[(first / width + 1) * group_lines..];
            let mut coming = next[..group_lines.min(next.len())].chunks_exact(N);
            for (c, blocks) in c.chunks_mut(TILE * groups).zip(a.tiles.chunks_exact(depth)) {
                let totals = match c.len() / groups {
                    1 | 2 => multiply::<I, 2, N>(integers, panels, blocks, &mut coming),
                    3 | 4 => multiply::<I, 4, N>(integers, panels, blocks, &mut coming),
                    _ => multiply::<I, TILE, N>(integers, panels, blocks, &mut coming),
                };
                for (row, totals) in c.chunks_exact_mut(groups).zip(totals) {
                    let start: [_; N] = match bias {
                        Some(bias) => simd.view(bias).as_chunks().0[group],
                        None => row[group],
                    };
                    for j in 0..N {
                        row[group][j] = simd.add_f32s(start[j], totals[j]);
                    }
                }
            }
        }
    }
}

/// Adds the products of a block of the first `M` rows with `N` vectors of outputs.
#[inline(always)]
#[allow(clippy::needless_range_loop)]
fn multiply<I: Integers, const M: usize, const N: usize>(
    integers: I,
    panels: [&[[f32; PANEL]]; N],
    blocks: &[[Block; TILE]],
    coming: &mut std::slice::ChunksExact<[f32; LANES]>,
) -> [[Floats<I>; N]; TILE] {
    // A panel is so many of this processor's vectors wide.
    let (simd, width) = (integers.simd(), LANES / I::Simd::F32_LANES);
    let mut totals = [[simd.splat_f32s(0.0); N]; TILE];
    for (at, blocks) in blocks.iter().enumerate() {
        coming.next().into_iter().flatten().for_each(prefetch);
        let panels = panels.map(|panels| &panels[at]);
        let mut sums = [[simd.splat_u32s(0); N]; M];
        for i in 0..M {
            sums[i] = [simd.splat_u32s(blocks[i].correction); N];
        }
        for k in 0..QUADS {
            for i in 0..M {
                let inputs = simd.splat_u32s(blocks[i].quads[k]);
                for j in 0..N {
                    let weights = cast(simd.view(panels[j])[k * width + j % width]);
                    sums[i][j] = integers.add_quads(sums[i][j], weights, inputs);
                }
            }
        }
        for i in 0..M {
            let step = simd.splat_f32s(blocks[i].step);
            for j in 0..N {
                let step = simd.mul_f32s(step, simd.view(panels[j])[QUADS * width + j % width]);
                totals[i][j] = simd.mul_add_e_f32s(integers.total(sums[i][j]), step, totals[i][j]);
            }
        }
    }
    totals
}
