//! All that the chart is told: the open spans, the labels open over each, and their bonuses.

use std::ops::Range;
use std::sync::Arc;

use super::{Constraints, Leaf, Mark, Words};
use crate::events::{Previous, Side, Subcat};
use crate::model::coarse::{CoarseGrammar, MODIFIES_LEFT, MODIFIES_RIGHT};
use crate::model::{Partition, Trained};
use crate::net::Matrix;

/// How far an edge has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    GrowingRight,
    GrowingLeft,
    Stopped,
    /// The whole sentence, generated from TOP.
    Goal,
}

impl Kind {
    pub fn growing(side: Side) -> Kind {
        match side {
            Side::Left => Kind::GrowingLeft,
            Side::Right => Kind::GrowingRight,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
    /// Places in the guide's lists. Only a single word has leaves.
    pub leaves: Range<usize>,
    pub allowances: Range<usize>,
    /// An edge is dropped if its merit is more than `beam` below the span's best, or below `floor`.
    pub beam: f64,
    pub floor: f64,
    /// The kinds of the words before and after it, where there is a grammar.
    pub around: [Previous; 2],
    /// The kinds of complement that an edge might take by growing to the right, and to the left.
    pub reach: [Subcat; 2],
    /// What is added to a score for joining two edges into this span.
    pub bonus: f32,
}

/// A class of phrases that may lie over a span.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub class: usize,
    /// Whether it may take more modifiers on the right, or on the left, and whether it may stop.
    pub allows: [bool; 3],
    /// For each kind of edge, the log of what the rest of a tree is likely to be worth.
    pub outside_estimates: [f32; 3],
    /// What is added to a score for stopping here, and for growing from here.
    pub stop_bonus: f32,
    pub growth_bonus: f32,
    /// An [`Allowance::bit`] for each label that its parent may have.
    pub parents: u128,
}

impl Allowance {
    pub const CLOSED: Allowance = Allowance {
        class: 0,
        allows: [false; 3],
        outside_estimates: [f32::NEG_INFINITY; 3],
        stop_bonus: 0.0,
        growth_bonus: 0.0,
        parents: u128::MAX,
    };

    /// An allowance with no preference.
    pub fn new(class: usize, allows: [bool; 3]) -> Self {
        let estimate = |kind: usize| {
            if allows[kind..].contains(&true) {
                0.0
            } else {
                f32::NEG_INFINITY
            }
        };
        Allowance {
            class,
            allows,
            outside_estimates: [0, 1, 2].map(estimate),
            ..Allowance::CLOSED
        }
    }

    /// Whether an edge of this kind can still become something that is allowed.
    #[inline]
    pub fn admits(&self, kind: Kind) -> bool {
        self.outside_estimates[kind as usize] > f32::NEG_INFINITY
    }

    /// A label's class, or else TOP, as a member of a set. Where two share a bit, less is pruned.
    #[inline]
    pub fn bit(label: Option<usize>) -> u128 {
        1 << label.map_or(0, |label| label % 127 + 1)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Guide {
    /// From short to long.
    pub spans: Vec<Span>,
    pub leaves: Vec<Leaf>,
    pub allowances: Vec<Allowance>,
    pub classes: Arc<Partition>,
    /// The grammar of those classes, if it may guess what a modifier costs.
    pub(super) grammar: Option<Arc<CoarseGrammar>>,
    /// Whether an edge's merit counts how likely its head tag makes its label.
    pub has_label_priors: bool,
    /// How much likelier, as a logarithm, a modifier's label is taken to be in its context than in the
    /// grammar, at most. The chart tries no join that needs more.
    pub label_gain: f32,
    pub constraints: Constraints,
    /// One for each position.
    pub marks: Vec<Mark>,
}

impl Guide {
    pub fn length(&self) -> usize {
        self.marks.len()
    }

    /// The extra room in the beam for an NP that has only its head child, as a logarithm. It makes up
    /// for a merit that knows nothing of the rest of the sentence.
    #[inline]
    pub fn fresh_np_room(&self) -> f64 {
        if self.grammar.is_some() { 0.0 } else { 3.0 }
    }

    /// The coarse rules for a phrase between such words as the modifier of a growing edge, if there are any.
    #[inline]
    pub fn modifier_rules(&self, kind: Kind, around: [Previous; 2]) -> Option<&Matrix> {
        let role = if kind == Kind::GrowingRight {
            MODIFIES_RIGHT
        } else {
            MODIFIES_LEFT
        };
        Some(self.grammar.as_ref()?.rules(around)[role])
    }

    /// Starts a guide with no spans.
    pub(super) fn start(
        &mut self,
        classes: &Arc<Partition>,
        words: &Words,
        constraints: &Constraints,
    ) {
        self.spans.clear();
        self.leaves.clear();
        self.allowances.clear();
        self.classes.clone_from(classes);
        self.grammar = None;
        self.has_label_priors = true;
        self.constraints.list.clone_from(&constraints.list);
        self.marks.clone_from(&words.marks);
    }

    /// Adds a span with these allowances, and the leaves from the place `leaves` on.
    pub(super) fn add_span(
        &mut self,
        start: usize,
        end: usize,
        leaves: usize,
        allowances: Range<usize>,
    ) -> &mut Span {
        let leaves = leaves..self.leaves.len();
        self.spans.push(Span {
            start,
            end,
            leaves,
            allowances,
            beam: f64::INFINITY,
            floor: f64::MIN,
            around: [Previous::Other; 2],
            reach: [Subcat::ALL_KINDS; 2],
            bonus: 0.0,
        });
        let last = self.spans.len() - 1;
        &mut self.spans[last]
    }

    /// Opens every label over each of `spans`, which go from short to long.
    pub fn open_all(
        &mut self,
        model: &Trained,
        words: &Words,
        constraints: &Constraints,
        spans: impl Iterator<Item = (usize, usize)>,
        beam: f64,
    ) {
        self.start(&model.coarse.classes, words, constraints);
        self.allowances
            .extend((0..self.classes.count()).map(|class| Allowance::new(class, [true; 3])));
        for (start, end) in spans {
            let leaves = self.leaves.len();
            if end == start + 1 {
                self.leaves.extend(&words.leaves[words.leaves_at(start)]);
            }
            self.add_span(start, end, leaves, 0..self.allowances.len())
                .beam = beam;
        }
    }
}
