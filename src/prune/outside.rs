//! The outside sums of a coarse pass, and the guide that they make.
//!
//! They are the inside pass backwards, by the chain rule: an outside sum is the derivative of the
//! log of the total by an inside sum, and the product of the two is a posterior.

use super::inside::{Phrase, factor};
use super::{Allowance, Constraints, Guide, Inside, Lattice, Leaf, Words};
use crate::events::Side;
use crate::model::coarse::{ALONE, CoarseGrammar, GROWS_LEFT, GROWS_RIGHT, MODIFIES_RIGHT};
use crate::net::{Matrix, Vectors, rough_log, vectorized};

#[derive(Debug, Default)]
pub(super) struct Outside {
    /// For each span, the outside sums that go with its first four vectors.
    sums: Matrix,
    /// The spans that are likely enough, from long to short.
    pub likely: Vec<Likely>,
    pub allowances: Vec<Allowance>,
    /// For each leaf.
    pub leaf_posteriors: Vec<f32>,
    scratch: Matrix,
}

#[derive(Clone, Debug)]
pub(super) struct Likely {
    pub place: usize,
    pub posterior: f32,
    pub allowances: std::ops::Range<usize>,
}

/// What the pass reads.
#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub grammar: &'a CoarseGrammar,
    pub words: &'a Words,
    pub lattice: &'a Lattice,
    pub inside: &'a Inside,
    /// The least posterior that is kept.
    pub least: f32,
}

/// The guide's `label_gain`, as a share of −ln threshold.
const LABEL_GAIN: f32 = 0.28;
/// How much more a word is taken to gain by its context, beside its probability given its tag alone.
const WORD_GAIN: f32 = 2.0;

/// The rows of the scratch matrix. The first three are the posteriors of each kind of edge.
/// The rest hold outside sums by class: of the lowest phrases of a unary chain, and then two rows
/// for the edges that a split makes, by the way that they grow. Before that, those two are spare.
const LOWEST: usize = 3;
const MADE: usize = 4;

impl Outside {
    pub fn run(&mut self, pass: Pass) {
        let (cells, width) = (pass.lattice.spans.len(), pass.grammar.classes.width);
        self.sums.reset(cells, ALONE * width);
        self.scratch.reshape(MADE + 2, width);
        self.likely.clear();
        self.allowances.clear();
        self.leaf_posteriors.clear();
        self.leaf_posteriors.resize(pass.words.leaves.len(), 0.0);
        vectorized!(|simd| for place in (0..cells).rev() {
            let (start, end) = pass.lattice.spans[place];
            let as_root = if place + 1 == cells {
                1.0 / pass.inside.total
            } else {
                0.0
            };
            let is_likely = pass.inside.index.get(start, end).is_some()
                && simd.dot(self.sums.row(place), pass.inside.sums.row(place)) >= pass.least;
            if is_likely || as_root > 0.0 {
                self.through_phrases(simd, pass, place, as_root);
                self.keep_likely(simd, pass, place);
                if end == start + 1 {
                    self.reach_leaves(simd, pass, place, as_root);
                } else {
                    self.through_splits(simd, pass, place);
                }
            }
        });
    }

    /// Finds the cell's posteriors, and leaves in `LOWEST` the outside sums of the lowest phrases.
    #[inline(always)]
    fn through_phrases(&mut self, simd: impl Vectors, pass: Pass, place: usize, as_root: f32) {
        let (grammar, width) = (pass.grammar, pass.grammar.classes.width);
        let (inside, outside) = (pass.inside.sums.row(place), self.sums.row_mut(place));
        let (may_stop, may_grow) = pass.lattice.class_weights.row(place).split_at(width);
        simd.zero(&mut self.scratch);
        let (posteriors, rest) = self.scratch.split_at_mut(LOWEST * width);
        let (lowest, rest) = rest.split_at_mut(width);
        let (own, sums) = rest.split_at_mut(width);
        for (role, posteriors) in [GROWS_RIGHT, GROWS_LEFT]
            .into_iter()
            .zip(posteriors.chunks_exact_mut(width))
        {
            simd.add_products(
                posteriors,
                &outside[role * width..],
                &inside[role * width..],
                1.0,
            );
            simd.multiply(&mut outside[role * width..], may_grow);
        }
        let cell = &pass.inside.cells[place];
        let (start, end) = pass.lattice.spans[place];
        let rules = grammar.rules(pass.words.around(start, end));
        for &(class, _) in &pass.inside.classes[cell.classes.clone()] {
            let mut sum = simd.splat_f32s(0.0);
            for (outside, rules) in outside.chunks_exact(width).zip(rules) {
                for (&a, &b) in simd.view(outside).iter().zip(simd.view(rules.row(class))) {
                    sum = simd.mul_add_e_f32s(a, b, sum);
                }
            }
            own[class] = simd.reduce_sum_f32s(sum) + as_root * grammar.roots[class];
        }
        // Going down a unary chain, a phrase is worth its own sum and that of the phrases just above.
        let (phrases, mut above) = (&pass.inside.phrases[cell.phrases.clone()], &[][..]);
        for phrases in phrases.chunk_by(|a, b| a.height == b.height).rev() {
            simd.view_mut(sums).copy_from_slice(simd.view(own));
            let parents = above.iter().map(|it: &Phrase| (it.class, lowest[it.class]));
            simd.add_rows(sums, &grammar.only_children, parents);
            for phrase in phrases {
                posteriors[2 * width + phrase.class] += sums[phrase.class] * phrase.sum;
            }
            simd.zero(lowest);
            simd.add_products(lowest, sums, may_stop, 1.0);
            above = phrases;
        }
    }

    #[inline(always)]
    fn keep_likely(&mut self, simd: impl Vectors, pass: Pass, place: usize) {
        let (classes, first) = (&pass.grammar.classes, self.allowances.len());
        let (width, outside) = (classes.width, self.sums.row(place));
        let (posteriors, rest) = self.scratch.split_at_mut(LOWEST * width);
        let (lowest, best) = rest.split_at_mut(width);
        let best = &mut best[..width];
        for at in 0..simd.view(best).len() {
            let mut highest = simd.splat_f32s(0.0);
            for kind in 0..3 {
                highest = simd.max_f32s(highest, simd.view(&posteriors[kind * width..])[at]);
            }
            simd.view_mut(best)[at] = simd.where_at_least(highest, pass.least, highest);
        }
        let mut posterior = 0.0f32;
        simd.for_each_positive(best, |class| {
            let allows = [0, 1, 2].map(|kind| posteriors[kind * width + class] >= pass.least);
            let sums = [
                outside[GROWS_RIGHT * width + class],
                outside[GROWS_LEFT * width + class],
                lowest[class],
            ];
            // estimate = ln(the best outside sum of what the edge may still become) − ln P(class).
            // The head word's prior counts the class already, so that is taken out.
            let (mut allowance, mut best_outside) = (Allowance::new(class, allows), 0.0f32);
            for kind in (0..3).rev() {
                best_outside = best_outside.max(if allows[kind] { sums[kind] } else { 0.0 });
                allowance.outside_estimates[kind] +=
                    rough_log(best_outside) - classes.log_rates[class];
            }

            self.allowances.push(allowance);
            posterior = posterior.max(best[class]);
        });
        let (start, end) = pass.lattice.spans[place];
        if end == start + 1 || first < self.allowances.len() {
            let posterior = if end == start + 1 {
                1.0
            } else {
                posterior.min(1.0)
            };
            self.likely.push(Likely {
                place,
                posterior,
                allowances: first..self.allowances.len(),
            });
        }
    }

    #[inline(always)]
    fn reach_leaves(&mut self, simd: impl Vectors, pass: Pass, place: usize, as_root: f32) {
        let (grammar, width) = (pass.grammar, pass.grammar.classes.width);
        for leaf in pass.words.leaves_at(pass.lattice.spans[place].0) {
            let child = width + pass.words.leaves[leaf].headed.tag as usize;
            let rules = pass.lattice.leaf_rules.row(leaf);
            let outside = simd.dot(self.sums.row(place), rules)
                + as_root * grammar.roots[child]
                + simd.dot(self.scratch.row(LOWEST), &rules[ALONE * width..]);
            self.leaf_posteriors[leaf] = outside * pass.lattice.leaf_weights[leaf];
        }
    }

    #[inline(always)]
    fn through_splits(&mut self, simd: impl Vectors, pass: Pass, place: usize) {
        let (grammar, inside, width) = (pass.grammar, pass.inside, pass.grammar.classes.width);
        let (rest, made) = self.scratch.split_at_mut(MADE * width);
        let (start, end) = pass.lattice.spans[place];
        let (made_right, made_left) = made[..2 * width].split_at_mut(width);
        let (own, ended) = (self.sums.row(place), &rest[LOWEST * width..][..width]);
        let [grows_right, grows_left] =
            [GROWS_RIGHT, GROWS_LEFT].map(|it| &own[it * width..][..width]);
        let left = &grammar.another(Side::Left, pass.words.kinds[start])[..width];
        let right = &grammar.another(Side::Right, pass.words.kinds[end - 1])[..width];
        let any_left = &grammar.any_left[..width];
        let mix = |chance: f32, if_so: f32, if_not: f32| chance * if_so + (1.0 - chance) * if_not;
        for class in 0..width {
            let stopped = mix(any_left[class], grows_left[class], ended[class]);
            made_right[class] = mix(right[class], grows_right[class], stopped);
            made_left[class] = mix(left[class], grows_left[class], ended[class]);
        }
        for (left, right) in inside.index.splits(start, end) {
            let scale = inside.cells[left].scale + inside.cells[right].scale;
            let (factor, half) = (
                factor(scale, inside.cells[place].split_scale),
                MODIFIES_RIGHT * width,
            );
            simd.add_products(
                self.sums.row_mut(left),
                made,
                &inside.sums.row(right)[half..],
                factor,
            );
            simd.add_products(
                &mut self.sums.row_mut(right)[half..],
                made,
                inside.sums.row(left),
                factor,
            );
        }
    }

    /// Makes a guide of what is likely enough. A span that is sure gets a beam of `beam`, and a less
    /// likely one a narrower beam, so that all edges must have about the same posterior.
    pub fn write(&self, pass: Pass, constraints: &Constraints, beam: f64, guide: &mut Guide) {
        guide.start(&pass.grammar.classes, pass.words, constraints);
        guide.allowances.extend(&self.allowances);
        guide.label_gain = -LABEL_GAIN * pass.least.ln();
        for likely in self.likely.iter().rev() {
            let ((start, end), leaves) = (pass.lattice.spans[likely.place], guide.leaves.len());
            if end == start + 1 {
                let is_likely = |&leaf: &usize| self.leaf_posteriors[leaf] >= pass.least;
                let likely = pass.words.leaves_at(start).filter(is_likely);
                for leaf in likely.map(|leaf| pass.words.leaves[leaf]) {
                    let ceiling = f64::from(leaf.given_tag + guide.label_gain + WORD_GAIN).min(0.0);
                    guide.leaves.push(Leaf { ceiling, ..leaf });
                }
            }
            let span = guide.add_span(start, end, leaves, likely.allowances.clone());
            span.beam = beam + f64::from(rough_log(likely.posterior));
            span.around = pass.words.around(start, end);
        }
    }
}
