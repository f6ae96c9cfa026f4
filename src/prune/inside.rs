//! The inside sums of a coarse pass.
//!
//! A cell is a few dense vectors over classes, so the sum over split points is element by element,
//! and the rules are applied once a cell.

use super::{Lattice, SpanIndex, Words};
use crate::model::coarse::{
    ALONE, CoarseGrammar, GROWS_LEFT, GROWS_RIGHT, MODIFIES_LEFT, MODIFIES_RIGHT,
};
use crate::net::{Matrix, Vectors, exp, vectorized};

/// How many phrases may stand one above another over the same words.
pub(super) const CHAIN: usize = 4;
/// A cell's first vectors are `GROWS_RIGHT` to `MODIFIES_LEFT`, by the parent's class. From here on
/// come its complete phrases, one vector for each height of a unary chain.
pub(super) const STOPPED: usize = ALONE;

/// A split whose scale is this far below the best counts for nothing. The sums on one scale still
/// differ by many powers of e, so it is generous.
const NEGLIGIBLE: f32 = -40.0;

#[derive(Debug, Default)]
pub(super) struct Inside {
    /// A row for each span of the lattice.
    pub sums: Matrix,
    pub cells: Vec<Cell>,
    /// The classes that end in each cell in turn, with their sums.
    pub phrases: Vec<(usize, f32)>,
    /// Has the cells that hold anything.
    pub index: SpanIndex,
    /// The sum over all trees, on the scale of the whole sentence's cell.
    pub total: f32,
    /// The parents just made by a right modifier, and by a left one.
    made: Matrix,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    /// Its sums are divided by e to this power, to stay within range.
    pub scale: f32,
    /// The same for the products of its splits, before the span's own weight.
    pub split_scale: f32,
    /// Places in [`Inside::phrases`].
    pub phrases: std::ops::Range<usize>,
}

impl Cell {
    /// What brings the product of two cells' sums to the scale `to`.
    #[inline(always)]
    pub fn factor(left: &Cell, right: &Cell, to: f32) -> f32 {
        let difference = left.scale + right.scale - to;
        if difference < NEGLIGIBLE {
            0.0
        } else {
            exp(difference)
        }
    }
}

impl Inside {
    /// Returns whether the grammar finds any tree.
    pub fn run(&mut self, grammar: &CoarseGrammar, words: &Words, lattice: &Lattice) -> bool {
        let width = grammar.classes.width;
        self.sums
            .reshape(lattice.spans.len(), (STOPPED + CHAIN) * width);
        self.made.reshape(2, width);
        self.cells.clear();
        self.phrases.clear();
        self.index.clear(words.kept.len());
        vectorized!(|simd| for place in 0..lattice.spans.len() {
            let cell = self.fill(simd, grammar, words, lattice, place);
            self.cells.push(cell.unwrap_or_default());
        });
        let whole = self.cells[lattice.spans.len() - 1].phrases.clone();
        self.total = self.phrases[whole]
            .iter()
            .map(|&(class, sum)| sum * grammar.roots[class])
            .sum();
        if words.kept.len() == 1 {
            for (leaf, weight) in words.leaves.iter().zip(&lattice.leaf_weights) {
                self.total += weight * grammar.roots[width + leaf.headed.tag as usize];
            }
        }
        self.total.is_normal()
    }

    /// Sums over the splits of a span into `made`. Returns the scale of that, if there is anything.
    #[inline(always)]
    fn join(
        &mut self,
        simd: impl Vectors,
        grammar: &CoarseGrammar,
        start: usize,
        end: usize,
    ) -> Option<f32> {
        let (cells, width) = (&self.cells, grammar.classes.width);
        let mut scale = f32::MIN;
        for (left, right) in self.index.splits(start, end) {
            scale = scale.max(cells[left].scale + cells[right].scale);
        }
        if scale == f32::MIN {
            return None;
        }
        simd.zero(&mut self.made);
        let (made_right, made_left) = self.made.split_at_mut(width);
        for (left, right) in self.index.splits(start, end) {
            let factor = Cell::factor(&cells[left], &cells[right], scale);
            let (left, right) = (self.sums.row(left), self.sums.row(right));
            simd.add_products(
                made_right,
                &left[GROWS_RIGHT * width..],
                &right[MODIFIES_RIGHT * width..],
                factor,
            );
            simd.add_products(
                made_left,
                &left[MODIFIES_LEFT * width..],
                &right[GROWS_LEFT * width..],
                factor,
            );
        }
        let total = simd.dot(made_right, grammar.after_right.row(0))
            + simd.dot(made_left, grammar.after_left.row(0));
        if !(1e-30..f32::MAX).contains(&total) {
            return None;
        }
        simd.scale(&mut self.made, 1.0 / total);
        Some(scale + total.ln())
    }

    #[inline(always)]
    fn fill(
        &mut self,
        simd: impl Vectors,
        grammar: &CoarseGrammar,
        words: &Words,
        lattice: &Lattice,
        place: usize,
    ) -> Option<Cell> {
        let ((start, end), width) = (lattice.spans[place], grammar.classes.width);
        let is_word = end == start + 1;
        let split_scale = if is_word {
            0.0
        } else {
            self.join(simd, grammar, start, end)?
        };
        let (may_stop, may_grow) = lattice.class_weights.row(place).split_at(width);
        simd.zero(self.sums.row_mut(place));
        let (sums, ended) = self.sums.row_mut(place).split_at_mut(STOPPED * width);
        if is_word {
            for leaf in words.leaves_at(start) {
                let rules = lattice.leaf_rules.row(leaf);
                simd.add_scaled(sums, rules, lattice.leaf_weights[leaf]);
                simd.add_scaled(
                    &mut ended[..width],
                    &rules[ALONE * width..],
                    lattice.leaf_weights[leaf],
                );
            }
        } else {
            let (right, left) = self.made.split_at(width);
            simd.add_products(
                &mut sums[GROWS_RIGHT * width..],
                right,
                grammar.after_right.row(0),
                1.0,
            );
            simd.add_products(
                &mut sums[GROWS_LEFT * width..],
                right,
                grammar.after_right.row(1),
                1.0,
            );
            simd.add_products(
                &mut sums[GROWS_LEFT * width..],
                left,
                grammar.after_left.row(0),
                1.0,
            );
            simd.add_products(ended, right, grammar.after_right.row(2), 1.0);
            simd.add_products(ended, left, grammar.after_left.row(1), 1.0);
        }
        simd.multiply(ended, may_stop);
        let first = self.phrases.len();
        simd.for_each_positive(may_stop, |class| self.phrases.push((class, ended[class])));
        let phrases = &mut self.phrases[first..];
        for height in 1..CHAIN {
            let (below, above) = ended[(height - 1) * width..].split_at_mut(width);
            for &(class, _) in phrases.iter().filter(|(class, _)| below[*class] > 0.0) {
                simd.add_scaled(
                    above,
                    &grammar.rules.row(class)[ALONE * width..],
                    below[class],
                );
            }
            simd.multiply(above, may_stop);
            for (class, sum) in phrases.iter_mut() {
                *sum += above[*class];
            }
        }
        for &(class, sum) in phrases.iter() {
            simd.add_scaled(sums, grammar.rules.row(class), sum);
        }
        simd.multiply(&mut sums[GROWS_RIGHT * width..], may_grow);
        simd.multiply(&mut sums[GROWS_LEFT * width..], may_grow);
        self.index.insert(start, end, place);
        let scale = split_scale + lattice.span_weights[place];
        Some(Cell {
            scale,
            split_scale,
            phrases: first..self.phrases.len(),
        })
    }
}
