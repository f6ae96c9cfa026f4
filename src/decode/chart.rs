//! The chart: edges over spans (thesis, appendix E). They live in one array, and point to each other
//! by index.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::comma_rule::CommaRule;
use super::join::Candidates;
use super::states::States;
use crate::events::{NONE, Previous};

use crate::prune::{Allowance, Kind, SpanIndex};

/// The rules of a search, and how hard it tries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// Whether to try only the modifiers that training saw with a parent and head.
    pub seen_only: bool,
    pub comma_rule: bool,
    /// Whether to keep every way of making an edge, and not only the best.
    pub forest: bool,
    /// How many joins to try, and about how many edges to hold, before giving up.
    pub work: usize,
    pub edges: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    /// The log of the inside probability, plus any bonuses.
    pub score: f64,
    pub kind: Kind,
    pub state: u32,
    /// The best step that makes it, and the last of a list of all such steps.
    pub best: u32,
    pub last: u32,
    /// The log of the prior of its label, tag and word.
    pub prior: f32,
    /// Its class in the guide, or [`NONE`] for a word.
    pub class: u32,
    pub is_done: bool,
}

impl Edge {
    /// An edge that no step makes yet.
    pub fn new(kind: Kind, state: u32, prior: f32, class: u32) -> Self {
        Edge {
            score: f64::MIN,
            kind,
            state,
            best: NONE,
            last: NONE,
            prior,
            class,
            is_done: false,
        }
    }
}

/// One way to make an edge from up to two others: the head's side, and then the modifier.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub from: [u32; 2],
    pub logprob: f64,
    /// What the guide adds to the score.
    pub bonus: f64,
    pub earlier: u32,
}

impl Step {
    pub fn new(from: u32, logprob: f64) -> Step {
        Step {
            from: [from, NONE],
            logprob,
            bonus: 0.0,
            earlier: NONE,
        }
    }
}

/// An edge that survived its span's beam.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    /// The most that it can add to the score of a larger edge.
    pub score: f64,
    pub edge: u32,
    pub kind: Kind,
    /// Those of the edge, which would be slow to fetch.
    pub state: u32,
    pub prior: f32,
    /// A growing edge's class, or a stopped one's [effect](crate::events::Story::effect) as a modifier.
    pub group: u32,
    /// A stopped edge's [column](crate::model::Partition::column).
    pub column: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Cell {
    pub start: usize,
    pub end: usize,
    /// The kinds of the words before and after it.
    pub around: [Previous; 2],
    /// For each of the first three kinds, places in `items`: by group, and then best first.
    pub items: [Range<usize>; 3],
    /// The best score of its stopped items.
    pub best_modifier: f64,
    /// All the edges that were made for it.
    pub edges: Range<usize>,
}

#[derive(Debug, Default)]
pub(crate) struct Chart {
    pub(super) states: States,
    pub(super) edges: Vec<Edge>,
    pub(super) steps: Vec<Step>,
    pub(super) items: Vec<Item>,
    pub(super) cells: Vec<Cell>,
    pub(super) candidates: Candidates,
    /// The latest edge in each growing state, and in each stopped one.
    pub(super) latest: [Vec<u32>; 2],
    pub(super) agenda: BinaryHeap<(i64, u32)>,
    /// For each class, its allowance over the span in hand.
    pub(super) allowances: Vec<Allowance>,
    /// How many joins have been tried.
    pub(super) work: usize,
    pub(super) index: SpanIndex,
    pub(super) comma_rule: CommaRule,
}

/// An integer that sorts as the score does.
pub(super) fn rank(score: f64) -> i64 {
    let bits = score.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

impl Chart {
    pub fn clear(&mut self) {
        // Tables that one hard sentence has swollen would be slow to clear ever after.
        if self.edges.len() > 200_000 {
            *self = Chart::default();
        }
        self.states.clear();
        self.edges.clear();
        self.steps.clear();
        self.items.clear();
        self.cells.clear();
        self.latest.iter_mut().for_each(Vec::clear);
        self.agenda.clear();
        self.work = 0;
    }

    pub(super) fn is_within(&self, limits: &Limits) -> bool {
        self.work <= limits.work
            && self.edges.len() + self.steps.len() / 2 + self.states.size() <= limits.edges
    }

    /// The steps that make an edge, each with its place.
    pub(super) fn steps_of(&self, edge: u32) -> impl Iterator<Item = (u32, &Step)> {
        let with_place = |place: u32| Some((place, self.steps.get(place as usize)?));
        std::iter::successors(
            with_place(self.edges[edge as usize].last),
            move |(_, step)| with_place(step.earlier),
        )
    }
}
