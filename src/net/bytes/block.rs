//! Rounding floats to bytes, a block at a time.
//!
//! A block is scaled by itself. On x86 one instruction then multiplies twice as many bytes as it would
//! 16-bit numbers, and sums them in 16 bits. That is enough for half a block: by the Cauchy–Schwarz
//! inequality its sum is at most the product of two lengths, and the scaling bounds those.

use crate::net::vector::{ROUND, Vectors};
use crate::net::x86::Integers;

pub(in crate::net) const BLOCK: usize = 128;
/// A lane of 32 bits holds the bytes at `k`, `k + QUADS`, `k + 2·QUADS` and `k + 3·QUADS` of a block.
pub(super) const QUADS: usize = BLOCK / 4;
/// Weights are stored plus this, since the instruction takes one factor without a sign.
pub(super) const OFFSET: i32 = 64;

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
pub(super) struct Block {
    pub quads: [u32; QUADS],
    /// What a unit is worth.
    pub step: f32,
    /// The lane of sums that takes out the weights' offset.
    pub correction: u32,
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

    /// The quads of some weights, and what they were multiplied by.
    #[inline(always)]
    pub fn of_weights(simd: impl Vectors, values: &[f32; BLOCK]) -> ([u32; QUADS], f32) {
        // A whole scale loses nothing of weights that are integers already.
        let scale = Block::scale(simd, values, OF_WEIGHTS);
        let scale = if scale < 1.0 { scale } else { scale.floor() };
        (Block::quads(values, scale, OFFSET).0, scale)
    }

    #[inline(always)]
    pub fn of_inputs<I: Integers>(integers: I, values: &[f32; BLOCK]) -> Block {
        let scale = Block::scale(integers.simd(), values, OF_INPUTS);
        let (quads, sums) = Block::quads(values, scale, 0);
        Block {
            quads,
            step: 1.0 / scale,
            correction: I::lane_of([-OFFSET * sums[0], -OFFSET * sums[1]]),
        }
    }
}
