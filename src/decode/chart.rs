//! The chart: edges over spans, built from short spans to long ones. They live in one array, and
//! point to each other by index.

use std::collections::BinaryHeap;
use std::ops::Range;

use super::grow::fill_cell;
use super::states::States;
use crate::events::NONE;
use crate::model::Trained;
use crate::prune::Words;
use crate::prune::{Guide, Kind, SpanIndex};

/// How hard a search tries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    /// How far below its span's best merit an edge may be, as a logarithm.
    pub beam: f64,
    /// Whether to try only the modifiers that training saw with a parent and head.
    pub seen_only: bool,
    pub comma_rule: bool,
    /// Whether to keep every way of making an edge, and not only the best.
    pub forest: bool,
    /// How many attachments to try, and about how many edges to hold, before giving up.
    pub work: usize,
    pub edges: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    /// The log of the inside probability, plus any bonuses.
    pub score: f64,
    pub kind: Kind,
    pub state: u32,
    /// The best step that makes it, and the last of a list of all such steps.
    pub best: u32,
    pub last: u32,
    /// The log of the prior of its label, tag and word.
    pub prior: f32,
    /// Its label's class in the coarse pass, or [`NONE`] for a word.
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
pub(crate) struct Step {
    pub from: [u32; 2],
    pub logprob: f64,
    /// What the reranker's network adds to the score.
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

/// An edge that survived its span's beam, with its score as a part of a larger one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub score: f64,
    pub edge: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Cell {
    pub start: usize,
    pub end: usize,
    /// For each of the first three kinds, places in `items`, best first.
    pub items: [Range<usize>; 3],
}

#[derive(Debug, Default)]
pub(crate) struct Chart {
    pub states: States,
    pub edges: Vec<Edge>,
    pub steps: Vec<Step>,
    pub items: Vec<Item>,
    pub cells: Vec<Cell>,
    /// The latest edge in each growing state, and in each stopped one.
    pub latest: [Vec<u32>; 2],
    pub agenda: BinaryHeap<(i64, u32)>,
    /// How many attachments have been tried.
    pub work: usize,
    index: SpanIndex,
}

pub(crate) enum Outcome {
    Parsed(u32),
    NoParse,
    TooMuchWork,
}

/// An integer that sorts as the score does.
pub(crate) fn rank(score: f64) -> i64 {
    let bits = score.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

impl Chart {
    pub fn fill(
        &mut self,
        model: &Trained,
        words: &Words,
        guide: &Guide,
        limits: Limits,
    ) -> Outcome {
        self.states.clear(guide.allows_all_labels());
        self.edges.clear();
        self.steps.clear();
        self.items.clear();
        self.cells.clear();
        self.latest.iter_mut().for_each(Vec::clear);
        self.work = 0;
        let mut index = std::mem::take(&mut self.index);
        index.clear(words.kept.len());
        let is_complete = guide.cells().all(|cell| {
            let (start, end) = (cell.start, cell.end);
            let items = fill_cell(
                self,
                model,
                words,
                guide,
                cell,
                limits,
                index.splits(start, end),
            );
            if items.iter().any(|range| !range.is_empty()) {
                index.insert(start, end, self.cells.len());
                self.cells.push(Cell { start, end, items });
            }
            self.is_within(&limits)
        });
        self.index = index;
        match is_complete {
            true => self
                .generate_root(model, words)
                .map_or(Outcome::NoParse, Outcome::Parsed),
            false => Outcome::TooMuchWork,
        }
    }

    pub fn is_within(&self, limits: &Limits) -> bool {
        self.work <= limits.work
            && self.edges.len() + self.steps.len() / 2 + self.states.size() <= limits.edges
    }

    fn generate_root(&mut self, model: &Trained, words: &Words) -> Option<u32> {
        let whole = &self.cells[self.index.get(0, words.kept.len())?];
        let mut goal = Edge::new(Kind::Goal, NONE, 0.0, NONE);
        for item in &self.items[whole.items[Kind::Stopped as usize].clone()] {
            let state = self.edges[item.edge as usize].state;
            let Some(logprob) = self.states.root(model, state) else {
                continue;
            };
            self.steps.push(Step {
                earlier: goal.last,
                ..Step::new(item.edge, logprob)
            });
            goal.last = self.steps.len() as u32 - 1;
            if item.score + logprob > goal.score {
                (goal.score, goal.best) = (item.score + logprob, goal.last);
            }
        }
        self.edges.push(goal);
        (goal.best != NONE).then_some(self.edges.len() as u32 - 1)
    }
}
