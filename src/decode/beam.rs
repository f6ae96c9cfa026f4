//! The beam: which edges of a span are kept (thesis, appendix E).
//!
//! An edge's merit is its inside probability times the prior of its label, tag and word, times what
//! the guide makes of the label there. Of two edges in the same state only the better is kept.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::chart::{Chart, Edge, Item, Limits, Step, rank};
use crate::events::{Field, NONE, Subcat};
use crate::model::Trained;
use crate::prune::{Allowance, Guide, Kind, Span};

/// A span whose edges are being made.
pub(super) struct OpenCell<'a> {
    pub chart: &'a mut Chart,
    pub model: &'a Trained,
    pub guide: &'a Guide,
    pub span: &'a Span,
    pub limits: Limits,
    pub cancelled: Option<&'a AtomicBool>,
    /// The cell's first edge, and the lowest merit that is within the beam so far.
    pub first: u32,
    pub floor: f64,
    pub beam: f64,
}

/// An edge that is within the beam, and has yet to be given its state.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub kind: Kind,
    pub score: f64,
    pub merit: f64,
    pub prior: f32,
    pub class: u32,
    pub step: Step,
}

impl OpenCell<'_> {
    /// One span of a slow search can take seconds, so this is asked again and again within it.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.is_some_and(|flag| flag.load(Relaxed))
    }

    #[inline]
    pub fn allowance(&self, class: u32) -> &Allowance {
        &self.chart.allowances[class as usize]
    }

    #[inline]
    pub fn merit(&self, edge: &Edge, kind: Kind, score: f64) -> f64 {
        score + f64::from(edge.prior + self.allowance(edge.class).outside_estimates[kind as usize])
    }

    /// The kinds of complement that a growing edge of this class might yet take. With a gap, that
    /// includes a trace.
    #[inline]
    pub fn reach(&self, class: u32, kind: Kind, has_gap: bool) -> Subcat {
        let symbols = &self.model.story.symbols;
        let trace = symbols.trace.filter(|_| has_gap);
        let trace = trace.map_or(Subcat(0), |trace| symbols[trace].kind);
        if self.allowance(class).allows[kind as usize] {
            return trace.or(self.span.reach[kind as usize]);
        }
        trace
    }

    /// The lowest merit for an edge with this much extra room. Nothing gets below the span's floor.
    #[inline]
    fn least(&self, room: f64) -> f64 {
        (self.floor - room).max(self.span.floor)
    }

    /// The edge that `step` makes of `source`, with the same parent, if it is within the beam.
    #[inline]
    pub fn offer(&self, source: &Edge, kind: Kind, step: Step, room: f64) -> Option<Offer> {
        let score = source.score + step.logprob + step.bonus;
        let merit = self.merit(source, kind, score);
        let Edge { prior, class, .. } = *source;
        (merit >= self.least(room)).then_some(Offer {
            kind,
            score,
            merit,
            prior,
            class,
            step,
        })
    }

    /// Adds an edge, unless one in the same state is as good. Returns the better one's score.
    #[inline]
    pub fn add_edge(&mut self, offer: Offer, state: u32) -> f64 {
        self.floor = self.floor.max(offer.merit - self.beam);
        let Chart {
            latest,
            edges,
            steps,
            agenda,
            ..
        } = &mut *self.chart;
        let latest = &mut latest[usize::from(offer.kind == Kind::Stopped)];
        if latest.len() <= state as usize {
            latest.resize(state as usize + 64, NONE);
        }
        let id = &mut latest[state as usize];
        if *id == NONE || *id < self.first {
            *id = edges.len() as u32;
            edges.push(Edge::new(offer.kind, state, offer.prior, offer.class));
        }
        let edge = &mut edges[*id as usize];
        let is_better = offer.score > edge.score && !edge.is_done;
        if is_better || self.limits.forest {
            steps.push(Step {
                earlier: edge.last,
                ..offer.step
            });
            edge.last = steps.len() as u32 - 1;
        }
        if is_better {
            (edge.score, edge.best) = (offer.score, edge.last);
            agenda.push((rank(offer.score), *id));
        }
        edge.score
    }

    pub fn room(&self, edge: &Edge) -> f64 {
        let (chart, room) = (&*self.chart, self.guide.fresh_np_room());
        if room == 0.0 {
            return room;
        }
        let growing = match edge.kind {
            Kind::Stopped => &chart.edges[chart.steps[edge.best as usize].from[0] as usize],
            _ => edge,
        };
        let state = &chart.states.growing[growing.state as usize];
        let parent = &self.model.story.symbols[state.context[Field::Parent]];
        if state.traits.is_bare && parent.wraps_base {
            room
        } else {
            0.0
        }
    }

    /// A word's own edges are outside the beam: they are never pruned, and prune nothing.
    #[inline]
    pub fn is_within_beam(&self, edge: &Edge) -> bool {
        if edge.class == NONE {
            return true;
        }
        let merit = self.merit(edge, edge.kind, edge.score);
        merit >= self.floor
            || merit >= self.least(self.guide.fresh_np_room()) && self.room(edge) > 0.0
    }

    /// The cell's edges that are done and within the beam.
    pub fn kept(&self) -> impl Iterator<Item = u32> {
        (self.first..self.chart.edges.len() as u32).filter(move |&id| {
            let edge = &self.chart.edges[id as usize];
            edge.is_done && self.is_within_beam(edge)
        })
    }

    /// Lists the edges that larger ones may be made of: those kept, and `more`. Returns the places of
    /// each kind.
    pub fn survivors(&mut self, more: &[u32]) -> [Range<usize>; 3] {
        let mut items = std::mem::take(&mut self.chart.items);
        let start = items.len();
        for id in self.kept().chain(more.iter().copied()) {
            let edge = &self.chart.edges[id as usize];
            let mut item = Item {
                score: edge.score,
                edge: id,
                kind: edge.kind,
                state: edge.state,
                prior: edge.prior,
                group: edge.class,
                column: NONE,
            };
            if edge.kind == Kind::Stopped {
                let stopped = &self.chart.states.stopped[edge.state as usize];
                item.score += self.guide.leaves[stopped.leaf as usize].ceiling;
                item.group = self.model.story.effect(&stopped.headed);
                item.column = match edge.class {
                    NONE => self.guide.classes.width as u32 + stopped.headed.tag,
                    class => class,
                };
            } else if self.allowance(edge.class).allows[edge.kind as usize] {
                item.score += f64::from(self.allowance(edge.class).growth_bonus);
            } else {
                continue;
            }
            items.push(item);
        }
        let own = &mut items[start..];
        own.sort_unstable_by_key(|item| {
            (item.kind as u8, item.group, !rank(item.score), item.edge)
        });
        let first = |kind: usize| start + own.partition_point(|item| (item.kind as usize) < kind);
        let places = [0, 1, 2].map(|kind| first(kind)..first(kind + 1));
        self.chart.items = items;
        places
    }
}
