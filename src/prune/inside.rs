//! The inside sums of a coarse pass.
//!
//! A cell is a few dense vectors over classes, so the sum over split points is element by element,
//! and the rules are applied once a cell.

use super::chains::{Chains, Links};
use super::sparse::{Positives, Products};
use super::{Lattice, SpanIndex, Words};
use crate::events::Side;
use crate::model::coarse::{
    ALONE, CoarseGrammar, GROWS_LEFT, GROWS_RIGHT, MODIFIES_LEFT, MODIFIES_RIGHT,
};
use crate::net::{Matrix, Vectors, rough_exp, rough_log, vectorized};

/// How many times better than another the rest of a sentence is expected to fit a phrase, at most.
const OUTSIDE_SPREAD: f32 = 10.0;

#[derive(Debug, Default)]
pub(super) struct Inside {
    /// A row for each span of the lattice. It has a vector for each role, by the parent's class. That
    /// of `ALONE` has all the phrases that end there.
    pub sums: Matrix,
    pub cells: Vec<Cell>,
    /// Has the cells that hold anything.
    pub index: SpanIndex,
    /// The sum over all trees, on the scale of the whole sentence's cell.
    pub total: f32,
    /// The parents just made by a right modifier, and by a left one.
    made: Matrix,
    positives: Positives,
    products: Products,
    chains: Chains,
    /// A phrase is dropped if its sum is less than this share of the lowest phrases in its cell.
    least_share: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    /// Its sums are divided by e to this power, to stay within range.
    pub scale: f32,
    /// The same for the products of its splits, before the span's own weight.
    pub split_scale: f32,
}

/// The part of a sum that has this chance, and the rest.
#[inline(always)]
fn divide<S: Vectors>(simd: S, sum: S::f32s, chance: S::f32s) -> (S::f32s, S::f32s) {
    let part = simd.mul_f32s(sum, chance);
    (part, simd.sub_f32s(sum, part))
}

impl Inside {
    /// Returns whether the grammar finds any tree. `least` is the least posterior that matters.
    pub fn run(
        &mut self,
        grammar: &CoarseGrammar,
        words: &Words,
        lattice: &Lattice,
        least: f32,
    ) -> bool {
        self.least_share = least / OUTSIDE_SPREAD;
        let width = grammar.classes.width;
        self.sums.reshape(lattice.spans.len(), (ALONE + 1) * width);
        self.made.reshape(2, width);
        self.cells.clear();
        self.index.clear(words.kept.len());
        vectorized!(|simd| for place in 0..lattice.spans.len() {
            let cell = self.fill(simd, grammar, words, lattice, place);
            self.cells.push(cell.unwrap_or_default());
        });
        let Some(whole) = self.index.get(0, words.kept.len()) else {
            return false;
        };
        let phrases = self.sums.row(whole)[ALONE * width..].iter();
        self.total = phrases
            .zip(&grammar.roots)
            .map(|(sum, root)| sum * root)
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
    fn join(&mut self, simd: impl Vectors, start: usize, end: usize) -> Option<f32> {
        let (width, mut highest) = (self.made.width, f32::MIN);
        for (left, right) in self.index.splits(start, end) {
            let scale = self.cells[left].scale + self.cells[right].scale;
            highest = if scale > highest { scale } else { highest };
            self.products.pairs.push(([left, right], scale));
        }
        let parts = [(&self.sums, 0), (&self.sums, MODIFIES_RIGHT * width)];
        self.products.write(simd, &mut self.made, parts, highest);
        let total = simd.sum(&self.made);
        if !(1e-30..f32::MAX).contains(&total) {
            return None;
        }
        let scale = highest + rough_log(total);
        simd.scale(&mut self.made, rough_exp(highest - scale));
        Some(scale)
    }

    /// Lets the parents just made take another modifier, turn to the left, or end.
    #[inline(always)]
    fn go_on(
        &mut self,
        simd: impl Vectors,
        grammar: &CoarseGrammar,
        another: [&[f32]; 2],
        place: usize,
    ) {
        let ([left, right], any_left) = (
            another.map(|it| simd.view(it)),
            simd.view(&grammar.any_left),
        );
        let (made, sums) = (
            simd.view(&self.made),
            simd.view_mut(self.sums.row_mut(place)),
        );
        let width = any_left.len();
        for at in 0..width {
            let (grows_right, stopped) = divide(simd, made[at], right[at]);
            let (turned, ended_right) = divide(simd, stopped, any_left[at]);
            let (grows_left, ended_left) = divide(simd, made[width + at], left[at]);
            sums[GROWS_RIGHT * width + at] = grows_right;
            sums[MODIFIES_LEFT * width + at] = simd.splat_f32s(0.0);
            sums[MODIFIES_RIGHT * width + at] = simd.splat_f32s(0.0);
            sums[GROWS_LEFT * width + at] = simd.add_f32s(turned, grows_left);
            sums[ALONE * width + at] = simd.add_f32s(ended_right, ended_left);
        }
    }

    /// To the phrases that have ended it adds those that have one of them as an only child, and so on.
    #[inline(always)]
    fn stack(&mut self, simd: impl Vectors, alone: &Matrix, may_stop: &[f32], place: usize) {
        let ended = &mut self.sums.row_mut(place)[ALONE * may_stop.len()..];
        // Phrases above do not raise the bar, or one that weighs much would push out its own child.
        let least = self.least_share * simd.dot(ended, may_stop);
        let links = Links {
            rules: alone,
            weights: may_stop,
            worth: may_stop,
            least,
        };
        self.chains.follow(simd, ended, links);
        simd.multiply(ended, may_stop);
        simd.keep_at_least(ended, least);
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
        let mut split_scale = 0.0;
        if end == start + 1 {
            simd.zero(self.sums.row_mut(place));
            for leaf in words.leaves_at(start) {
                simd.add_scaled(self.sums.row_mut(place), lattice.leaf_rules.row(leaf), 1.0);
            }
        } else {
            split_scale = self.join(simd, start, end)?;
            let another = [
                grammar.another(Side::Left, words.kinds[start]),
                grammar.another(Side::Right, words.kinds[end - 1]),
            ];
            self.go_on(simd, grammar, another, place);
        }
        let (may_stop, may_grow) = lattice.class_weights.row(place).split_at(width);
        let rules = grammar.rules(words.around(start, end));
        self.stack(simd, rules[ALONE], may_stop, place);
        let sums = self.sums.row_mut(place);
        self.positives.find(simd, &sums[ALONE * width..]);
        for (sums, rules) in sums.chunks_exact_mut(width).zip(&rules[..ALONE]) {
            let sums = simd.view_mut(sums);
            self.positives.times(
                simd,
                rules,
                #[inline(always)]
                |at, sum| sums[at] = simd.add_f32s(sums[at], sum),
            );
        }
        simd.multiply(&mut sums[GROWS_RIGHT * width..], may_grow);
        simd.multiply(&mut sums[GROWS_LEFT * width..], may_grow);
        self.index.insert(start, end, place);
        Some(Cell {
            scale: split_scale + lattice.span_weights[place],
            split_scale,
        })
    }
}
