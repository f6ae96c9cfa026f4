//! The inside sums of a coarse pass.
//!
//! A cell is a few dense vectors over classes, so the sum over split points is element by element,
//! and the rules are applied once a cell.

use std::ops::Range;

use super::{Lattice, SpanIndex, Words};
use crate::events::Side;
use crate::model::coarse::{ALONE, CoarseGrammar, GROWS_LEFT, GROWS_RIGHT, MODIFIES_RIGHT};
use crate::net::{Matrix, Vectors, rough_exp, rough_log, vectorized};

/// How many phrases may stand one above another over the same words.
const CHAIN: u32 = 4;
/// How many times better than another the rest of a sentence is expected to fit a phrase, at most.
const OUTSIDE_SPREAD: f32 = 10.0;

#[derive(Debug, Default)]
pub(super) struct Inside {
    /// A row for each span of the lattice. It has a vector for each role but `ALONE`, by the
    /// parent's class.
    pub sums: Matrix,
    pub cells: Vec<Cell>,
    /// The phrases that end in each cell in turn, from low to high.
    pub phrases: Vec<Phrase>,
    /// The classes of each cell's phrases, with their sums over all heights.
    pub classes: Vec<(usize, f32)>,
    /// Has the cells that hold anything.
    pub index: SpanIndex,
    /// The sum over all trees, on the scale of the whole sentence's cell.
    pub total: f32,
    /// The parents just made by a right modifier, and by a left one.
    made: Matrix,
    /// The phrases that end at the height in hand, and at any.
    ended: Matrix,
    splits: Vec<Split>,
    /// A phrase is dropped if its sum is less than this share of all that end in its cell.
    least_share: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    /// Its sums are divided by e to this power, to stay within range.
    pub scale: f32,
    /// The same for the products of its splits, before the span's own weight.
    pub split_scale: f32,
    /// Places in [`Inside::phrases`] and [`Inside::classes`].
    pub phrases: Range<usize>,
    pub classes: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Phrase {
    pub class: usize,
    /// How many phrases are below it in a unary chain.
    pub height: u32,
    pub sum: f32,
}

#[derive(Clone, Copy, Debug)]
struct Split {
    left: usize,
    right: usize,
    /// The sum of the two cells' scales.
    scale: f32,
}

/// What brings a product from one scale to another. One that is far below counts for nothing. The
/// sums on one scale still differ by many powers of e, so that limit is generous.
#[inline(always)]
pub(super) fn factor(from: f32, to: f32) -> f32 {
    const NEGLIGIBLE: f32 = -40.0;
    if from - to < NEGLIGIBLE {
        0.0
    } else {
        rough_exp(from - to)
    }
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
        self.sums.reshape(lattice.spans.len(), ALONE * width);
        self.made.reshape(2, width);
        self.ended.reshape(2, width);
        self.classes.clear();
        self.cells.clear();
        self.phrases.clear();
        self.index.clear(words.kept.len());
        vectorized!(|simd| for place in 0..lattice.spans.len() {
            let cell = self.fill(simd, grammar, words, lattice, place);
            self.cells.push(cell.unwrap_or_default());
        });
        let whole = &self.classes[self.cells[lattice.spans.len() - 1].classes.clone()];
        self.total = whole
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
    fn join(&mut self, simd: impl Vectors, start: usize, end: usize) -> Option<f32> {
        let (width, mut highest) = (self.made.width, f32::MIN);
        self.splits.clear();
        for (left, right) in self.index.splits(start, end) {
            let scale = self.cells[left].scale + self.cells[right].scale;
            highest = if scale > highest { scale } else { highest };
            self.splits.push(Split { left, right, scale });
        }
        simd.zero(&mut self.made);
        for &Split { left, right, scale } in &self.splits {
            let (left, right) = (
                self.sums.row(left),
                &self.sums.row(right)[MODIFIES_RIGHT * width..],
            );
            simd.add_products(&mut self.made, left, right, factor(scale, highest));
        }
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
    fn go_on(&mut self, grammar: &CoarseGrammar, another: [&[f32]; 2], place: usize) {
        let width = grammar.classes.width;
        let (made_right, made_left) = (&self.made.row(0)[..width], &self.made.row(1)[..width]);
        let (grows_right, grows_left) = self.sums.row_mut(place).split_at_mut(GROWS_LEFT * width);
        let [left, right, any_left] = [
            &another[0][..width],
            &another[1][..width],
            &grammar.any_left[..width],
        ];
        let (grows_right, grows_left) = (&mut grows_right[..width], &mut grows_left[..width]);
        let ended = &mut self.ended[..width];
        for class in 0..width {
            let stopped = made_right[class] * (1.0 - right[class]);
            grows_right[class] = made_right[class] * right[class];
            grows_left[class] = stopped * any_left[class] + made_left[class] * left[class];
            ended[class] =
                stopped * (1.0 - any_left[class]) + made_left[class] * (1.0 - left[class]);
        }
    }

    /// Lists the phrases that have ended, and then those that have one of them as an only child, and so on.
    #[inline(always)]
    fn stack(&mut self, simd: impl Vectors, alone: &Matrix, may_stop: &[f32]) {
        let ((ended, all), mut total) = (self.ended.split_at_mut(may_stop.len()), 0.0);
        for height in 0..CHAIN {
            simd.multiply(ended, may_stop);
            total += simd.sum(ended);
            simd.keep_at_least(ended, self.least_share * total);
            simd.add_scaled(all, ended, 1.0);
            let first = self.phrases.len();
            simd.for_each_positive(ended, |class| {
                let sum = ended[class];
                self.phrases.push(Phrase { class, height, sum });
            });
            if first == self.phrases.len() || height + 1 == CHAIN {
                break;
            }
            simd.zero(ended);
            simd.add_rows(
                ended,
                alone,
                self.phrases[first..].iter().map(|it| (it.class, it.sum)),
            );
        }
        simd.for_each_positive(all, |class| self.classes.push((class, all[class])));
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
        simd.zero(self.sums.row_mut(place));
        simd.zero(&mut self.ended);
        if end == start + 1 {
            for leaf in words.leaves_at(start) {
                let (rules, weight) = (lattice.leaf_rules.row(leaf), lattice.leaf_weights[leaf]);
                simd.add_scaled(self.sums.row_mut(place), rules, weight);
                simd.add_scaled(self.ended.row_mut(0), &rules[ALONE * width..], weight);
            }
        } else {
            split_scale = self.join(simd, start, end)?;
            let another = [
                grammar.another(Side::Left, words.kinds[start]),
                grammar.another(Side::Right, words.kinds[end - 1]),
            ];
            self.go_on(grammar, another, place);
        }
        let (may_stop, may_grow) = lattice.class_weights.row(place).split_at(width);
        let rules = grammar.rules(words.around(start, end));
        let (first_phrase, first_class) = (self.phrases.len(), self.classes.len());
        self.stack(simd, rules[ALONE], may_stop);
        let sums = self.sums.row_mut(place);
        for (sums, rules) in sums.chunks_exact_mut(width).zip(rules) {
            simd.add_rows(sums, rules, self.classes[first_class..].iter().copied());
        }
        simd.multiply(&mut sums[GROWS_RIGHT * width..], may_grow);
        simd.multiply(&mut sums[GROWS_LEFT * width..], may_grow);
        self.index.insert(start, end, place);
        Some(Cell {
            scale: split_scale + lattice.span_weights[place],
            split_scale,
            phrases: first_phrase..self.phrases.len(),
            classes: first_class..self.classes.len(),
        })
    }
}
