//! The left factor of a product.

use super::block::{BLOCK, Block};
use crate::net::matrix::Matrix;
use crate::net::x86::with_integers;

/// How many rows are multiplied at once. Their sums fill the registers.
pub(super) const TILE: usize = 6;

/// Rows of whole blocks, which are rounded once for any number of products.
#[derive(Default)]
pub(in crate::net) struct ByteRows {
    pub rows: usize,
    width: usize,
    /// For each `TILE` rows, their first blocks, then their second ones, and so on.
    pub(super) tiles: Vec<[Block; TILE]>,
    /// What it has in their place if the processor lacks the instructions.
    pub(super) floats: Matrix,
}

impl ByteRows {
    /// Takes the new shape. Every column must then be set.
    pub fn reshape(&mut self, rows: usize, width: usize) {
        (self.rows, self.width) = (rows, width);
        if super::has_instructions() {
            let count = rows.div_ceil(TILE) * (width / BLOCK);
            self.tiles.resize(count, Default::default());
        } else {
            self.floats.reshape(rows, width);
        }
    }

    /// Becomes `values`, which are rows of this width.
    pub fn set(&mut self, values: &[f32], width: usize) {
        self.reshape(values.len() / width, width);
        self.set_columns(0, values, width);
    }

    /// Sets so many columns of each row, from the column `first` on.
    pub fn set_columns(&mut self, first: usize, values: &[f32], width: usize) {
        let (depth, rows) = (self.width / BLOCK, values.chunks_exact(width).enumerate());
        let ran: Option<()> = with_integers!(|integers, _N| for (row, values) in rows.clone() {
            let tiles = &mut self.tiles[row / TILE * depth + first / BLOCK..];
            for (tile, values) in tiles.iter_mut().zip(values.as_chunks().0) {
                tile[row % TILE] = Block::of_inputs(integers, values);
            }
        });
        if ran.is_none() {
            for (row, values) in rows {
                self.floats.row_mut(row)[first..][..width].copy_from_slice(values);
            }
        }
    }
}
