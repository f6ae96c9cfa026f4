//! What the chart may build: which spans, and which labels over each.
//!
//! The beam and exact searches allow everything. The fast one opens only the spans that the network
//! gives some chance, and keeps only the labels that the coarse pass then finds likely.

use super::words::{Leaf, Words};
use crate::heads::Node;
use crate::model::{Bonuses, Trained};
use crate::net::Matrix;

/// The highest log-odds that are believed of a label.
pub(crate) const SUREST: f32 = 8.0;

/// The power of its label's posterior in an edge's merit. The inside score has much of it already.
const POSTERIOR_WEIGHT: f32 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    GrowingRight,
    GrowingLeft,
    Stopped,
    /// The whole sentence, generated from TOP.
    Goal,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
    /// The log-odds that it is a node; after the coarse pass, that it is one with no label.
    pub odds: f32,
}

#[derive(Debug, Default)]
pub(crate) struct Guide {
    /// From short to long.
    pub(crate) spans: Vec<Span>,
    /// For each span, the network's log-odds for each class ending there, then for each growing.
    pub(crate) odds: Matrix,
    /// For each span, the posterior of each class growing right, growing left and ending there,
    /// or 0 if pruned. If there is just one row, it is for all spans.
    pub(crate) posteriors: Matrix,
    /// For each span and class, a [`bit`] for each class that may be its parent. Empty if all may.
    pub(crate) above: Vec<u128>,
    pub(crate) pruned_leaves: Vec<bool>,
    pub(crate) bonuses: Option<Bonuses>,
    length: usize,
    width: usize,
}

/// The guide's word on one span.
#[derive(Clone, Copy)]
pub(crate) struct Advice<'a> {
    pub start: usize,
    pub end: usize,
    /// In the order of [`Kind`].
    posteriors: [&'a [f32]; 3],
    above: &'a [u128],
    span_odds: f32,
    odds: &'a [f32],
    bonuses: Bonuses,
}

impl Guide {
    fn start(&mut self, model: &Trained, words: &Words) {
        (self.length, self.width) = (words.kept.len(), model.grammar.classes.width);
        self.spans.clear();
        self.spans.extend((0..self.length).map(|start| Span {
            start,
            end: start + 1,
            odds: 0.0,
        }));
        self.bonuses = None;
        self.allow_all_labels();
    }

    pub(crate) fn allow_all_labels(&mut self) {
        self.posteriors.reshape(1, 3 * self.width);
        self.posteriors.fill(1.0);
        self.above.clear();
        self.pruned_leaves.clear();
    }

    pub(crate) fn allows_all_labels(&self) -> bool {
        self.posteriors.rows == 1
    }

    /// Opens the spans that `is_open` accepts.
    pub(crate) fn open(
        &mut self,
        model: &Trained,
        words: &Words,
        is_open: impl Fn(usize, usize) -> bool,
    ) {
        self.start(model, words);
        for width in 2..=self.length {
            let starts = (0..=self.length - width).filter(|&start| is_open(start, start + width));
            self.spans.extend(starts.map(|start| Span {
                start,
                end: start + width,
                odds: 0.0,
            }));
        }
    }

    /// Opens the spans whose log-odds are at least `least`, but no more than `per_word` for each
    /// word. With `connect`, it adds those of the best binary tree, so that some tree is possible.
    pub(crate) fn open_likely(
        &mut self,
        model: &Trained,
        words: &mut Words,
        least: f32,
        per_word: usize,
        connect: bool,
    ) {
        self.start(model, words);
        let length = self.length;
        let mut all = vec![0.0; if connect { length * (length + 1) } else { 0 }];
        words.reader.spans(
            &model.net,
            &words.kept,
            #[inline(always)]
            |start, end, odds| {
                if odds >= least || end - start == length {
                    self.spans.push(Span { start, end, odds });
                }
                if connect {
                    all[start * (length + 1) + end] = odds;
                }
            },
        );
        if self.spans.len() > per_word * length {
            let rank = |span: &Span| {
                if span.end - span.start == length {
                    f32::MAX
                } else {
                    span.odds
                }
            };
            self.spans[length..].sort_by(|a, b| rank(b).total_cmp(&rank(a)));
            self.spans.truncate(per_word * length);
        }
        if connect {
            self.spans.extend(best_binary_tree(&all, length));
        }
        self.spans
            .sort_unstable_by_key(|span| (span.end - span.start, span.start));
        self.spans.dedup_by_key(|span| (span.start, span.end));
        let spans = self.spans.iter().map(|span| (span.start, span.end));
        words
            .reader
            .labels(&model.net, &words.kept, spans, &mut self.odds);
    }

    /// Has the network score the open spans, as the coarse pass would have.
    pub(crate) fn score(&mut self, model: &Trained, words: &mut Words, bonuses: Bonuses) {
        let spans: Vec<_> = self
            .spans
            .iter()
            .map(|span| (span.start, span.end))
            .collect();
        let odds = words.score_spans(model, &spans, &mut self.odds);
        self.spans
            .iter_mut()
            .zip(odds)
            .for_each(|(span, odds)| span.odds = odds);
        self.bonuses = Some(bonuses);
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = Advice<'_>> {
        self.spans.iter().enumerate().filter_map(|(place, span)| {
            let row = self.posteriors.row(place.min(self.posteriors.rows - 1));
            let is_open =
                span.end - span.start == 1 || row.iter().fold(false, |any, &p| any | (p > 0.0));
            is_open.then(|| Advice {
                start: span.start,
                end: span.end,
                posteriors: [0, 1, 2].map(|kind| &row[kind * self.width..][..self.width]),
                above: self
                    .above
                    .get(place * self.width..(place + 1) * self.width)
                    .unwrap_or_default(),
                span_odds: span.odds,
                odds: if self.bonuses.is_some() {
                    self.odds.row(place)
                } else {
                    &[]
                },
                bonuses: self.bonuses.unwrap_or_default(),
            })
        })
    }

    pub(crate) fn allows_leaf(&self, leaf: usize) -> bool {
        self.pruned_leaves.get(leaf).is_none_or(|&pruned| !pruned)
    }

    pub(crate) fn tag_bonus(&self, leaf: &Leaf) -> f64 {
        self.bonuses
            .map_or(0.0, |bonuses| bonuses.tags * f64::from(leaf.posterior.ln()))
    }

    /// Allows only what could become `tree`, whatever its heads and complements. The spans open are
    /// the runs of sisters, and each has the labels of the phrases that end there or hold it.
    pub(crate) fn confine(&mut self, model: &Trained, words: &Words, tree: &Node) {
        let mut allowed = hashbrown::HashMap::<(usize, usize), Vec<(bool, Option<usize>)>>::new();
        let position = |token: usize| words.kept.partition_point(|&kept| kept < token);
        tree.walk(&mut |node| {
            let ends = |child: &Node| {
                Some((
                    position(child.first_token()?),
                    position(child.last_token()?) + 1,
                ))
            };
            let children: Vec<_> = node.children.iter().filter_map(ends).collect();
            for (first, last) in (0..children.len())
                .flat_map(|first| (first..children.len()).map(move |last| (first, last)))
            {
                let is_whole = last - first + 1 == children.len();
                allowed
                    .entry((children[first].0, children[last].1))
                    .or_default()
                    .push((is_whole, model.grammar.classes.of_phrase(node)));
            }
        });
        self.open(model, words, |start, end| {
            allowed.contains_key(&(start, end))
        });
        self.posteriors.reset(self.spans.len(), 3 * self.width);
        for (place, span) in self.spans.iter().enumerate() {
            let (row, labels) = (
                self.posteriors.row_mut(place),
                allowed.get(&(span.start, span.end)),
            );
            for (is_whole, class) in labels
                .into_iter()
                .flatten()
                .filter_map(|&(is_whole, class)| Some((is_whole, class?)))
            {
                let kinds = if is_whole {
                    &[Kind::Stopped][..]
                } else {
                    &[Kind::GrowingRight, Kind::GrowingLeft]
                };
                kinds
                    .iter()
                    .for_each(|&kind| row[kind as usize * self.width + class] = 1.0);
            }
        }
    }
}

/// The spans of the binary tree whose log-odds add up to most.
fn best_binary_tree(odds: &[f32], length: usize) -> Vec<Span> {
    let at = |start: usize, end: usize| start * (length + 1) + end;
    let mut best = vec![(0.0f32, 0); odds.len()];
    for (start, end) in
        (2..=length).flat_map(|width| (0..=length - width).map(move |start| (start, start + width)))
    {
        let splits = (start + 1..end)
            .map(|split| (best[at(start, split)].0 + best[at(split, end)].0, split));
        let (score, split) =
            splits.fold((f32::MIN, start + 1), |a, b| if b.0 > a.0 { b } else { a });
        best[at(start, end)] = (score + odds[at(start, end)], split);
    }
    let (mut spans, mut pending) = (Vec::new(), vec![(0, length)]);
    while let Some((start, end)) = pending.pop() {
        if end - start > 1 {
            let split = best[at(start, end)].1;
            spans.push(Span {
                start,
                end,
                odds: odds[at(start, end)],
            });
            pending.extend([(start, split), (split, end)]);
        }
    }
    spans
}

/// A class, or else TOP, as a member of a set. Where two classes share a bit, less is pruned.
#[inline]
pub(crate) fn bit(class: Option<usize>) -> u128 {
    1 << class.map_or(0, |class| class % 127 + 1)
}

/// The natural logarithm to within 0.06, read off the bits of the float.
#[inline]
fn rough_log(value: f32) -> f32 {
    (value.to_bits() as f32 / (1 << 23) as f32 - 127.0) * std::f32::consts::LN_2
}

impl Advice<'_> {
    /// The best posterior of anything that an edge of this kind may still become here.
    #[inline]
    fn hope(&self, kind: Kind, class: usize) -> f32 {
        self.posteriors[kind as usize..]
            .iter()
            .fold(
                0.0,
                |best, row| if row[class] > best { row[class] } else { best },
            )
    }

    #[inline]
    pub fn merit(&self, kind: Kind, class: usize) -> f32 {
        let hope = self.hope(kind, class);
        if hope > 0.0 {
            POSTERIOR_WEIGHT * rough_log(hope)
        } else {
            f32::NEG_INFINITY
        }
    }

    #[inline]
    pub fn allows(&self, class: usize) -> bool {
        self.hope(Kind::GrowingRight, class) > 0.0
    }

    /// Whether a growing edge may take a modifier beyond this span.
    #[inline]
    pub fn may_grow(&self, kind: Kind, class: usize) -> bool {
        self.posteriors[kind as usize][class] > 0.0
    }

    /// Whether a growing edge may take STOP on its side.
    #[inline]
    pub fn may_pass(&self, kind: Kind, class: usize) -> bool {
        self.hope(
            if kind == Kind::GrowingRight {
                Kind::GrowingLeft
            } else {
                Kind::Stopped
            },
            class,
        ) > 0.0
    }

    #[inline]
    pub fn may_lie_under(&self, class: usize, parent: Option<usize>) -> bool {
        self.above
            .get(class)
            .is_none_or(|above| above & bit(parent) != 0)
    }

    #[inline]
    pub fn span_bonus(&self) -> f64 {
        self.bonuses.spans * f64::from(self.span_odds)
    }

    #[inline]
    fn label_odds(&self, place: usize) -> f64 {
        self.odds
            .get(place)
            .map_or(0.0, |&odds| odds.min(SUREST).into())
    }

    #[inline]
    pub fn label_bonus(&self, class: usize) -> f64 {
        self.bonuses.labels * self.label_odds(class)
    }

    #[inline]
    pub fn growth_bonus(&self, class: usize) -> f64 {
        self.bonuses.growth * self.label_odds(self.odds.len() / 2 + class)
    }
}
