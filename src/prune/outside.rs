//! The outside sums of a coarse pass, and the guide that they make.
//!
//! They are the inside pass backwards, by the chain rule: an outside sum is the derivative of the
//! log of the total by an inside sum, and the product of the two is a posterior.

use super::chains::{Chains, Links};
use super::sparse::{Positives, Products};
use super::{Allowance, Constraints, Guide, Inside, Lattice, Leaf, Words};
use crate::events::Side;
use crate::model::coarse::{ALONE, CoarseGrammar, GROWS_LEFT, GROWS_RIGHT, MODIFIES_RIGHT};
use crate::net::{Matrix, Vectors, rough_log, vectorized};

#[derive(Debug, Default)]
pub(super) struct Outside {
    /// For each span, the outside sums of the parents that its splits make: by a right modifier, and then
    /// by a left one. They are written only for the spans in `parents`.
    made: Matrix,
    /// The likely cells so far: for each position, those that start there, and those that end there. Each
    /// comes after its other end.
    parents: Vec<[Vec<(usize, usize)>; 2]>,
    /// The outside sums that go with the first four vectors of the cell in hand.
    sums: Matrix,
    /// The spans that are likely enough, from long to short.
    pub likely: Vec<Likely>,
    pub allowances: Vec<Allowance>,
    /// For each leaf.
    pub leaf_posteriors: Vec<f32>,
    scratch: Matrix,
    positives: Positives,
    products: Products,
    chains: Chains,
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
    pub least: Least,
}

/// The least posteriors that are kept: of a class in a span, and of the span with any class.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Least {
    pub(super) class: f32,
    pub(super) span: f32,
}

impl Least {
    /// Takes their logarithms.
    pub fn new(class: f64, span: f64) -> Self {
        let [class, span] = [class, span].map(|log| (log as f32).exp());
        Least { class, span }
    }
}

/// The guide's `label_gain`, as a share of −ln threshold.
const LABEL_GAIN: f32 = 0.28;
/// How much more a word is taken to gain by its context, beside its probability given its tag alone.
const WORD_GAIN: f32 = 2.0;

/// The rows of the scratch matrix. The first three are the posteriors of each kind of edge. Then come the
/// outside sums of the phrases that end, and each class's best posterior.
const ENDED: usize = 3;
const BEST: usize = 4;

#[inline(always)]
fn mix<S: Vectors>(simd: S, chance: S::f32s, if_so: S::f32s, if_not: S::f32s) -> S::f32s {
    simd.mul_add_e_f32s(chance, simd.sub_f32s(if_so, if_not), if_not)
}

impl Outside {
    pub fn run(&mut self, pass: Pass) {
        let (cells, width) = (pass.lattice.spans.len(), pass.grammar.classes.width);
        self.made.reshape(cells, 2 * width);
        self.parents.resize_with(
            self.parents.len().max(pass.words.kept.len() + 1),
            Default::default,
        );
        self.parents[..=pass.words.kept.len()]
            .iter_mut()
            .flatten()
            .for_each(Vec::clear);
        self.sums.reshape(1, ALONE * width);
        self.scratch.reshape(BEST + 1, width);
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
                && self.gather(simd, pass, place) >= pass.least.span;
            if is_likely || as_root > 0.0 {
                self.through_phrases(simd, pass, place, as_root);
                self.keep_likely(simd, pass, place);
                if end == start + 1 {
                    self.reach_leaves(simd, pass, place, as_root);
                } else {
                    self.reach_splits(simd, pass, place);
                }
            }
        });
    }

    /// Sums over the splits that a cell is the left part of, and over those that it is the right part of.
    /// Returns its posterior.
    #[inline(always)]
    fn gather(&mut self, simd: impl Vectors, pass: Pass, place: usize) -> f32 {
        let ((start, end), inside) = (pass.lattice.spans[place], pass.inside);
        let (half, scale) = (
            MODIFIES_RIGHT * pass.grammar.classes.width,
            inside.cells[place].scale,
        );
        for (part, sums) in self.sums.chunks_exact_mut(half).enumerate() {
            for &(far, parent) in &self.parents[[start, end][part]][part] {
                let (start, end) = [(end, far), (far, start)][part];
                if let Some(sibling) = inside.index.get(start, end) {
                    let weight = inside.cells[sibling].scale - inside.cells[parent].split_scale;
                    self.products.pairs.push(([parent, sibling], weight));
                }
            }
            let rows = [(&self.made, 0), (&inside.sums, half - part * half)];
            self.products.write(simd, sums, rows, -scale);
        }
        simd.dot(&self.sums, inside.sums.row(place))
    }

    /// Finds the cell's posteriors, and the outside sums of the phrases that end there.
    #[inline(always)]
    fn through_phrases(&mut self, simd: impl Vectors, pass: Pass, place: usize, as_root: f32) {
        let (grammar, width) = (pass.grammar, pass.grammar.classes.width);
        let (inside, outside) = (pass.inside.sums.row(place), &mut *self.sums);
        let (may_stop, may_grow) = pass.lattice.class_weights.row(place).split_at(width);
        let (posteriors, rest) = self.scratch.split_at_mut(ENDED * width);
        let (ended, phrases) = (&mut rest[..width], &inside[ALONE * width..]);
        for (role, posteriors) in [GROWS_RIGHT, GROWS_LEFT]
            .into_iter()
            .zip(posteriors.chunks_exact_mut(width))
        {
            simd.write_products(
                posteriors,
                &outside[role * width..],
                &inside[role * width..],
            );
            simd.multiply(&mut outside[role * width..], may_grow);
        }
        let (start, end) = pass.lattice.spans[place];
        let rules = grammar.rules(pass.words.around(start, end));
        let rules = [0, 1, 2, 3].map(|role| simd.view(rules[role]));
        let (outside, vectors) = (simd.view(outside), simd.view(phrases).len());
        simd.zero(ended);
        for &(class, _) in self.positives.find(simd, phrases) {
            let rules = rules.map(|rules| &rules[class * vectors..][..vectors]);
            let mut sum = simd.splat_f32s(0.0);
            for at in 0..vectors {
                for (role, rules) in rules.iter().enumerate() {
                    sum = simd.mul_add_e_f32s(outside[role * vectors + at], rules[at], sum);
                }
            }
            ended[class] = simd.reduce_sum_f32s(sum) + as_root * grammar.roots[class];
        }
        let links = Links {
            rules: &grammar.only_children,
            weights: may_stop,
            worth: phrases,
            least: pass.least.class,
        };
        self.chains.follow(simd, ended, links);
        simd.write_products(&mut posteriors[2 * width..], ended, phrases);
        simd.multiply(ended, may_stop);
    }

    #[inline(always)]
    fn keep_likely(&mut self, simd: impl Vectors, pass: Pass, place: usize) {
        let (classes, first) = (&pass.grammar.classes, self.allowances.len());
        let (width, outside) = (classes.width, &*self.sums);
        let (posteriors, rest) = self.scratch.split_at_mut(ENDED * width);
        let (ended, best) = rest.split_at_mut(width);
        for at in 0..simd.view(best).len() {
            let mut highest = simd.splat_f32s(0.0);
            for kind in 0..3 {
                highest = simd.max_f32s(highest, simd.view(&posteriors[kind * width..])[at]);
            }
            simd.view_mut(best)[at] = simd.where_at_least(highest, pass.least.class, highest);
        }
        let mut posterior = 0.0f32;
        for &(class, best) in self.positives.find(simd, best) {
            let allows = [0, 1, 2].map(|kind| posteriors[kind * width + class] >= pass.least.class);
            let sums = [
                outside[GROWS_RIGHT * width + class],
                outside[GROWS_LEFT * width + class],
                ended[class],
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
            posterior = posterior.max(best);
        }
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
            self.leaf_posteriors[leaf] = simd.dot(&self.sums, rules)
                + as_root * grammar.roots[child] * pass.lattice.leaf_weights[leaf]
                + simd.dot(self.scratch.row(ENDED), &rules[ALONE * width..]);
        }
    }

    #[inline(always)]
    fn reach_splits(&mut self, simd: impl Vectors, pass: Pass, place: usize) {
        let (grammar, width) = (pass.grammar, pass.grammar.classes.width);
        let (start, end) = pass.lattice.spans[place];
        let (made, ended) = (
            simd.view_mut(self.made.row_mut(place)),
            simd.view(self.scratch.row(ENDED)),
        );
        let [grows_right, grows_left] =
            [GROWS_RIGHT, GROWS_LEFT].map(|it| simd.view(&self.sums[it * width..]));
        let left = simd.view(grammar.another(Side::Left, pass.words.kinds[start]));
        let right = simd.view(grammar.another(Side::Right, pass.words.kinds[end - 1]));
        for (at, &any_left) in simd.view(&grammar.any_left).iter().enumerate() {
            let stopped = mix(simd, any_left, grows_left[at], ended[at]);
            made[at] = mix(simd, right[at], grows_right[at], stopped);
            made[ended.len() + at] = mix(simd, left[at], grows_left[at], ended[at]);
        }
        self.parents[start][0].push((end, place));
        self.parents[end][1].push((start, place));
    }

    /// Makes a guide of what is likely enough. A span that is sure gets a beam of `beam`, and a less
    /// likely one a narrower beam, so that all edges must have about the same posterior.
    pub fn write(&self, pass: Pass, constraints: &Constraints, beam: f64, guide: &mut Guide) {
        guide.start(&pass.grammar.classes, pass.words, constraints);
        guide.allowances.extend(&self.allowances);
        guide.label_gain = -LABEL_GAIN * pass.least.class.ln();
        for likely in self.likely.iter().rev() {
            let ((start, end), leaves) = (pass.lattice.spans[likely.place], guide.leaves.len());
            if end == start + 1 {
                let is_likely = |&leaf: &usize| self.leaf_posteriors[leaf] >= pass.least.class;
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
