//! The unlexicalized inside-outside pass that prunes the fast search.
//!
//! A cell is a few dense vectors over classes, so the sum over split points is element by element,
//! and rules are applied once a cell. Each span and label is also weighted by the network's odds.

use super::SpanIndex;
use super::guide::{Guide, SUREST, bit};
use super::words::Words;
use crate::model::Trained;
use crate::model::coarse::{ALONE, GROWS_LEFT, GROWS_RIGHT, MODIFIES_LEFT, MODIFIES_RIGHT};
use crate::net::{Matrix, Vectors, exp, vectorized};

/// How many phrases may stand one above another over the same words.
const CHAIN: usize = 4;
/// The power of the network's odds. Each already reflects its neighbours, so in full they overcount.
const TEMPER: f32 = 0.6;

/// A cell's first four vectors sum the first four parts of its children's rules. Then come the
/// parents just made by a right and by a left modifier; the network's odds for ending here and for
/// growing on; and the phrases that end here, at each height of a chain.
const MADE: usize = 4;
const MAY_END: usize = 6;
const MAY_GROW: usize = 7;
const ENDED: usize = 8;

/// How much the pass prunes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thresholds {
    /// The log-odds that the network must give a label, and the posterior that it must then have.
    pub label: f32,
    pub posterior: f32,
    /// How far the network is believed, from 0 to 1.
    pub trust: f32,
}

#[derive(Debug, Default)]
pub(crate) struct CoarsePass {
    /// A row for each open span. Values are divided by e^scale, to stay within range.
    inside: Matrix,
    scales: Vec<f32>,
    /// The derivative of the log of the sentence's total by each of a cell's first four vectors.
    outside: Matrix,
    /// Each cell's pairs of shorter cells, with the factor between their scales and its own.
    splits: Vec<(usize, usize, f32)>,
    /// Each cell's children: the rows of rules of the tags and phrases that end there, with values.
    children: Vec<(usize, f32)>,
    /// Where each cell's splits and children start.
    starts: Vec<(usize, usize)>,
    /// The sum over all trees, on the scale of the whole sentence's cell.
    total: f32,
    index: SpanIndex,
    scratch: Matrix,
}

#[inline(always)]
fn four(row: &mut [f32], width: usize) -> [&mut [f32]; 4] {
    let (first, second) = row.split_at_mut(2 * width);
    let ((a, b), (c, d)) = (first.split_at_mut(width), second.split_at_mut(width));
    [a, b, c, d]
}

/// Turns the labels' log-odds into weights, 0 for those below `least`. Returns the log of the
/// probability that the span has no label at all, which is what the odds are against.
#[inline(always)]
pub(crate) fn weigh_labels(
    simd: impl Vectors,
    odds: &[f32],
    weights: &mut [f32],
    least: f32,
    temper: f32,
) -> f32 {
    let mut product = simd.splat_f32s(1.0);
    for (&odds, weight) in simd.view(odds).iter().zip(simd.view_mut(weights)) {
        let capped = simd.min_f32s(odds, simd.splat_f32s(SUREST));
        product = simd.mul_add_e_f32s(product, simd.exp(capped), product);
        *weight = simd.where_at_least(
            capped,
            least,
            simd.exp(simd.mul_f32s(simd.splat_f32s(temper), capped)),
        );
    }
    -simd.reduce_product_f32s(product).min(f32::MAX).ln()
}

impl CoarsePass {
    /// Prunes the guide's labels and tags. Returns false if the grammar finds no tree.
    pub fn prune(
        &mut self,
        model: &Trained,
        words: &Words,
        guide: &mut Guide,
        thresholds: Thresholds,
    ) -> bool {
        let (cells, width) = (guide.spans.len(), model.grammar.classes.width);
        self.inside.reset(cells, (ENDED + CHAIN) * width);
        self.scales.clear();
        self.splits.clear();
        self.children.clear();
        self.starts.clear();
        self.starts.push((0, 0));
        self.index.clear(words.kept.len());
        vectorized!(|simd| {
            for cell in 0..cells {
                self.fill_inside(simd, model, words, guide, cell, thresholds);
                self.starts.push((self.splits.len(), self.children.len()));
            }
            let whole = &self.children[self.starts[cells - 1].1..];
            let total: f32 = whole
                .iter()
                .map(|&(row, value)| value * model.coarse.roots[row])
                .sum();
            if !total.is_normal() {
                return false;
            }
            self.total = total;
            self.outside.reset(cells, MADE * width);
            guide.posteriors.reset(cells, 3 * width);
            guide.pruned_leaves.resize(words.leaves.len(), true);
            for cell in (0..cells).rev() {
                self.fill_outside(simd, model, words, guide, cell, thresholds.posterior);
            }
            true
        })
    }

    /// After pruning, finds what may be above each phrase, for a model that must guess a phrase's
    /// parent when the phrase is begun. A phrase lies under what may lie above a span where it can end.
    pub fn find_parents(&self, model: &Trained, guide: &mut Guide) {
        let (classes, width) = (model.grammar.classes.count, model.grammar.classes.width);
        let is_alive =
            |row: &[f32], class: usize| (0..3).any(|kind| row[kind * width + class] > 0.0);
        let mut parents = vec![0; guide.spans.len()];
        parents[guide.spans.len() - 1] = bit(None);
        guide.above.resize(guide.spans.len() * width, 0);
        for cell in (0..guide.spans.len()).rev() {
            let row = guide.posteriors.row(cell);
            let alive: Vec<usize> = (0..classes).filter(|&class| is_alive(row, class)).collect();
            for &class in alive.iter().filter(|&&class| row[2 * width + class] > 0.0) {
                let others = alive.iter().filter(|&&other| {
                    other != class || (0..2).any(|kind| row[kind * width + class] > 0.0)
                });
                guide.above[cell * width + class] |=
                    others.fold(parents[cell], |set, &other| set | bit(Some(other)));
            }
            for &(left, right, _) in &self.splits[self.starts[cell].0..self.starts[cell + 1].0] {
                for (head, modifier, kind) in
                    [(left, right, GROWS_RIGHT), (right, left, GROWS_LEFT)]
                {
                    for &class in alive
                        .iter()
                        .filter(|&&class| guide.posteriors.row(head)[kind * width + class] > 0.0)
                    {
                        guide.above[head * width + class] |= guide.above[cell * width + class];
                        parents[modifier] |= bit(Some(class));
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn fill_inside(
        &mut self,
        simd: impl Vectors,
        model: &Trained,
        words: &Words,
        guide: &mut Guide,
        cell: usize,
        thresholds: Thresholds,
    ) {
        let (grammar, width) = (&model.coarse, model.grammar.classes.width);
        let (span, row_width, first_split) =
            (guide.spans[cell], self.inside.width, self.splits.len());
        let (mut scale, temper) = (f32::MIN, TEMPER * thresholds.trust);
        for (left, right) in self.index.splits(span.start, span.end) {
            self.splits
                .push((left, right, self.scales[left] + self.scales[right]));
            scale = scale.max(self.scales[left] + self.scales[right]);
        }
        self.scales.push(0.0);
        let is_word = span.end == span.start + 1;
        if !is_word && first_split == self.splits.len() {
            return;
        }
        let (shorter, row) = self.inside.split_at_mut(cell * row_width);
        let (sums, rest) = row[..row_width].split_at_mut(MADE * width);
        let (own, ended) = rest.split_at_mut((ENDED - MADE) * width);
        guide.spans[cell].odds += weigh_labels(
            simd,
            guide.odds.row(cell),
            &mut own[2 * width..],
            thresholds.label,
            temper,
        );
        let [made_right, made_left, may_end, may_grow] = four(own, width);
        let vector =
            |cell: usize, part: usize| &shorter[cell * row_width + part * width..][..width];
        for (left, right, factor) in &mut self.splits[first_split..] {
            *factor = if *factor - scale < -25.0 {
                0.0
            } else {
                exp(*factor - scale)
            };
            simd.add_products(
                made_right,
                vector(*left, GROWS_RIGHT),
                vector(*right, MODIFIES_RIGHT),
                *factor,
            );
            simd.add_products(
                made_left,
                vector(*left, MODIFIES_LEFT),
                vector(*right, GROWS_LEFT),
                *factor,
            );
        }
        let first_child = self.children.len();
        if is_word {
            for leaf in &words.leaves[words.leaves_at(span.start)] {
                let (tag, value) = (
                    leaf.headed.tag as usize,
                    (leaf.posterior * grammar.tag_weights[leaf.headed.tag as usize])
                        .powf(thresholds.trust),
                );
                self.children.push((width + tag, value));
                simd.add_scaled(
                    &mut ended[..width],
                    &grammar.rules.row(width + tag)[ALONE * width..],
                    value,
                );
            }
        } else {
            let total = simd.dot(made_right, grammar.after_right.row(0))
                + simd.dot(made_left, grammar.after_left.row(0));
            if !(1e-30..f32::MAX).contains(&total) {
                self.splits.truncate(first_split);
                return;
            }
            let shrink = 1.0 / total;
            simd.scale(made_right, shrink);
            simd.scale(made_left, shrink);
            self.splits[first_split..]
                .iter_mut()
                .for_each(|split| split.2 *= shrink);
            self.scales[cell] = scale + total.ln() + temper * guide.spans[cell].odds;
            simd.add_products(
                &mut ended[..width],
                made_right,
                grammar.after_right.row(2),
                1.0,
            );
            simd.add_products(
                &mut ended[..width],
                made_left,
                grammar.after_left.row(1),
                1.0,
            );
        }
        simd.multiply(&mut ended[..width], may_end);
        let first_phrase = self.children.len();
        self.children.extend(
            (0..width)
                .filter(|&class| may_end[class] > 0.0)
                .map(|class| (class, ended[class])),
        );
        for height in 1..CHAIN {
            let (below, above) = ended[(height - 1) * width..].split_at_mut(width);
            for &(class, _) in &self.children[first_phrase..] {
                simd.add_scaled(
                    &mut above[..width],
                    &grammar.rules.row(class)[ALONE * width..],
                    below[class],
                );
            }
            simd.multiply(&mut above[..width], may_end);
            self.children[first_phrase..]
                .iter_mut()
                .for_each(|(class, value)| *value += above[*class]);
        }
        for &(child, value) in &self.children[first_child..] {
            simd.add_scaled(sums, grammar.rules.row(child), value);
        }
        let [grows_right, grows_left, ..] = four(sums, width);
        simd.add_products(grows_right, made_right, grammar.after_right.row(0), 1.0);
        simd.add_products(grows_left, made_right, grammar.after_right.row(1), 1.0);
        simd.add_products(grows_left, made_left, grammar.after_left.row(0), 1.0);
        simd.multiply(grows_right, may_grow);
        simd.multiply(grows_left, may_grow);
        self.index.insert(span.start, span.end, cell);
    }

    /// The inside pass backwards, by the chain rule. A value times its derivative is a posterior.
    #[inline(always)]
    fn fill_outside(
        &mut self,
        simd: impl Vectors,
        model: &Trained,
        words: &Words,
        guide: &mut Guide,
        cell: usize,
        least: f32,
    ) {
        let (grammar, width, span) = (
            &model.coarse,
            model.grammar.classes.width,
            guide.spans[cell],
        );
        let inside = |cell: usize, part: usize| &self.inside.row(cell)[part * width..][..width];
        let (shorter, rest) = self.outside.split_at_mut(cell * MADE * width);
        let outside = &mut rest[..MADE * width];
        let as_root = if cell + 1 == guide.spans.len() {
            1.0 / self.total
        } else {
            0.0
        };
        if as_root == 0.0 && simd.dot(outside, self.inside.row(cell)) < least * 0.1 {
            return;
        }
        let posteriors = guide.posteriors.row_mut(cell);
        simd.add_products(
            &mut posteriors[..2 * width],
            outside,
            self.inside.row(cell),
            1.0,
        );
        simd.multiply(&mut outside[GROWS_RIGHT * width..], inside(cell, MAY_GROW));
        simd.multiply(&mut outside[GROWS_LEFT * width..], inside(cell, MAY_GROW));
        let ((first_split, first_child), (last_split, last_child)) =
            (self.starts[cell], self.starts[cell + 1]);
        let children = &mut self.children[first_child..last_child];
        let (tags, phrases) =
            children.split_at_mut(children.partition_point(|&(row, _)| row >= width));
        // From here on a phrase's value is its derivative.
        for (class, value) in phrases.iter_mut() {
            *value = simd.dot(outside, grammar.rules.row(*class)) + as_root * grammar.roots[*class];
        }
        self.scratch.reset(4, width);
        let [mut above, mut here, made_right, made_left] = four(&mut self.scratch, width);
        for height in (0..CHAIN).rev() {
            for &(class, own) in phrases.iter() {
                let total = own + simd.dot(above, &grammar.rules.row(class)[ALONE * width..]);
                posteriors[2 * width + class] += total * inside(cell, ENDED + height)[class];
                here[class] = total * inside(cell, MAY_END)[class];
            }
            std::mem::swap(&mut above, &mut here);
        }
        for posterior in simd.view_mut(posteriors) {
            *posterior = simd.where_at_least(*posterior, least, *posterior);
        }
        if span.end == span.start + 1 {
            for (leaf, &(row, value)) in words.leaves_at(span.start).zip(tags.iter()) {
                let rules = grammar.rules.row(row);
                let derivative = simd.dot(outside, rules)
                    + as_root * grammar.roots[row]
                    + simd.dot(above, &rules[ALONE * width..]);
                guide.pruned_leaves[leaf] = value * derivative < least;
            }
            return;
        }
        let (grows_right, grows_left) = (
            &outside[GROWS_RIGHT * width..],
            &outside[GROWS_LEFT * width..],
        );
        simd.add_products(made_right, grows_right, grammar.after_right.row(0), 1.0);
        simd.add_products(made_right, grows_left, grammar.after_right.row(1), 1.0);
        simd.add_products(made_right, above, grammar.after_right.row(2), 1.0);
        simd.add_products(made_left, grows_left, grammar.after_left.row(0), 1.0);
        simd.add_products(made_left, above, grammar.after_left.row(1), 1.0);
        for &(left, right, factor) in &self.splits[first_split..last_split] {
            for (made, on_left, on_right) in [
                (&*made_right, GROWS_RIGHT, MODIFIES_RIGHT),
                (&*made_left, MODIFIES_LEFT, GROWS_LEFT),
            ] {
                simd.add_products(
                    &mut shorter[(left * MADE + on_left) * width..],
                    made,
                    inside(right, on_right),
                    factor,
                );
                simd.add_products(
                    &mut shorter[(right * MADE + on_right) * width..],
                    made,
                    inside(left, on_left),
                    factor,
                );
            }
        }
    }
}
