//! The operations that make the edges of one span. The thesis (appendix E) calls this `complete`.
//!
//! First come the [`join`](super::join)s of two smaller edges. Within its span a growing edge
//! may then take a trace, stop on the right and turn to the left, stop altogether, and become the
//! single child of a parent. Those steps can go round in circles, so they are taken best first.

use std::sync::atomic::AtomicBool;

use super::beam::{Offer, OpenCell};
use super::chart::{Cell, Chart, Edge, Limits, Step};
use super::states::Traits;
use crate::events::{Field, NONE, Side, Story};
use crate::model::Trained;
use crate::prune::{Allowance, Guide, Kind, Span, SpanConstraint};

/// How much wider the beam is over a span that must have a given label, as a logarithm.
const CONSTRAINT_ROOM: f64 = 10.0;

/// Makes a span's edges from the pairs of cells in `splits`. It gives None if it is cancelled.
pub(super) fn complete(
    chart: &mut Chart,
    model: &Trained,
    guide: &Guide,
    span: &Span,
    limits: Limits,
    cancelled: Option<&AtomicBool>,
    splits: impl Iterator<Item = (usize, usize)>,
) -> Option<Cell> {
    let (allowances, first) = (
        &guide.allowances[span.allowances.clone()],
        chart.edges.len(),
    );
    for allowance in allowances {
        chart.allowances[allowance.class] = *allowance;
    }
    let constraints = || guide.constraints.at(span.start, span.end);
    let beam = span.beam
        + if constraints().next().is_some() {
            CONSTRAINT_ROOM
        } else {
            0.0
        };
    let mut cell = OpenCell {
        chart,
        model,
        guide,
        span,
        limits,
        cancelled,
        first: first as u32,
        floor: span.floor,
        beam,
    };
    cell.add_words();
    cell.join_all(splits);
    cell.add_singles_and_stops();
    let mut meeting = Vec::new();
    for constraint in constraints() {
        meeting = cell.start_again_from(constraint, meeting);
    }
    if cell.is_cancelled() {
        return None;
    }
    let items = cell.survivors(&meeting);
    for allowance in allowances {
        chart.allowances[allowance.class] = Allowance::CLOSED;
    }
    let modifiers = chart.items[items[Kind::Stopped as usize].clone()].iter();
    Some(Cell {
        best_modifier: modifiers
            .map(|item| item.score)
            .fold(f64::NEG_INFINITY, f64::max),
        around: span.around,
        start: span.start,
        end: span.end,
        items,
        edges: first..chart.edges.len(),
    })
}

impl OpenCell<'_> {
    fn add_words(&mut self) {
        for id in self.span.leaves.clone() {
            let leaf = &self.guide.leaves[id];
            let step = Step {
                bonus: leaf.bonus,
                ..Step::new(NONE, leaf.logprob)
            };
            let state = self.chart.states.word(self.model, &self.guide.leaves, id);
            let (kind, score) = (Kind::Stopped, step.logprob + step.bonus);
            let offer = Offer {
                kind,
                score,
                merit: f64::MIN,
                prior: leaf.prior,
                class: NONE,
                step,
            };
            self.add_edge(offer, state);
        }
    }

    /// Takes every step that stays within the span.
    fn add_singles_and_stops(&mut self) {
        while let Some((_, id)) = self.chart.agenda.pop() {
            if self.is_cancelled() {
                return;
            }
            let edge = self.chart.edges[id as usize];
            if edge.is_done || !self.is_within_beam(&edge) {
                continue;
            }
            self.chart.edges[id as usize].is_done = true;
            if edge.kind == Kind::Stopped {
                self.add_singles(id, &edge);
                continue;
            }
            self.add_trace(id, &edge);
            let allowance = self.allowance(edge.class);
            if edge.kind == Kind::GrowingRight && allowance.admits(Kind::GrowingLeft) {
                self.stop_right(id, &edge);
            } else if edge.kind == Kind::GrowingLeft && allowance.admits(Kind::Stopped) {
                self.stop_left(id, &edge);
            }
        }
    }

    /// Forgets all edges but the phrases that meet the constraint, and builds on those alone. `earlier`
    /// are those that met the constraint before. Returns the phrases.
    fn start_again_from(&mut self, constraint: &SpanConstraint, earlier: Vec<u32>) -> Vec<u32> {
        let meets = |&id: &u32| {
            let stopped = &self.chart.states.stopped[self.chart.edges[id as usize].state as usize];
            constraint.symbols[stopped.headed.label.symbol() as usize]
        };
        let phrases: Vec<u32> = self
            .kept()
            .filter(|&id| self.chart.edges[id as usize].kind == Kind::Stopped)
            .chain(earlier)
            .filter(meets)
            .collect();
        (self.first, self.floor) = (self.chart.edges.len() as u32, self.span.floor);
        if !constraint.is_root {
            for &id in &phrases {
                let edge = self.chart.edges[id as usize];
                self.add_singles(id, &edge);
            }
            self.add_singles_and_stops();
        }
        phrases
    }

    /// Makes a stopped edge the head child of each parent, and chooses the right frame.
    fn add_singles(&mut self, id: u32, edge: &Edge) {
        let (model, stopped) = (self.model, &self.chart.states.stopped[edge.state as usize]);
        let (head, wanted) = (stopped.headed, stopped.parent);
        let word_prior = self.guide.leaves[stopped.leaf as usize].prior;
        let counts_priors = f32::from(self.guide.has_label_priors);
        for place in model.grammar.projections_of(head.label) {
            let projection = &model.grammar.projections[place];
            let parent = projection.parent.symbol();
            let Some(class) = self.guide.classes.of(parent, head.label.symbol(), head.tag) else {
                continue;
            };
            let allowance = self.allowance(class as u32);
            if !allowance.admits(Kind::GrowingRight) || wanted != NONE && wanted != parent {
                continue;
            }
            let parents = allowance.parents;
            let room = if model.story.symbols[parent].wraps_base {
                self.guide.fresh_np_room()
            } else {
                0.0
            };
            let label_prior = projection.priors[head.tag as usize];
            for &(grandparent, share) in &projection.grandparents {
                let prior = word_prior + counts_priors * (label_prior + share);
                let source = Edge {
                    prior,
                    class: class as u32,
                    ..*edge
                };
                if parents & Allowance::bit(model.grammar.classes.of(grandparent)) == 0
                    || self
                        .offer(&source, Kind::GrowingRight, Step::new(id, 0.0), room)
                        .is_none()
                {
                    continue;
                }
                let expansion = self
                    .chart
                    .states
                    .expansion(model, edge.state, place, grandparent);
                let step = Step::new(id, self.chart.states.expansions[expansion as usize].logprob);
                let traits = Traits {
                    expansion,
                    holds_verb: head.holds_verb,
                    is_bare: true,
                    has_comma: false,
                };
                self.start_side(&source, step, traits, Side::Right, room);
            }
        }
    }

    /// The log-probability of STOP, unless the edge that it makes would be outside the beam even for free.
    #[inline]
    fn stop(&mut self, edge: &Edge, kind: Kind, bonus: f64) -> Option<f64> {
        self.offer(edge, kind, Step::new(NONE, bonus), self.room(edge))?;
        self.chart.states.stop(self.model, edge.state)
    }

    /// STOP on the right, and the choice of the left frame.
    fn stop_right(&mut self, id: u32, edge: &Edge) {
        let traits = self.chart.states.growing[edge.state as usize].traits;
        if traits.has_comma && !self.chart.comma_rule.allows_end(self.span.end) {
            return;
        }
        if let Some(stop) = self.stop(edge, Kind::GrowingLeft, 0.0) {
            let traits = Traits {
                has_comma: false,
                ..traits
            };
            self.start_side(
                edge,
                Step::new(id, stop),
                traits,
                Side::Left,
                self.room(edge),
            );
        }
    }

    fn start_side(&mut self, source: &Edge, before: Step, traits: Traits, side: Side, room: f64) {
        let kind = Kind::growing(side);
        if self.offer(source, kind, before, room).is_none() {
            return;
        }
        let expansion = &self.chart.states.expansions[traits.expansion as usize];
        let reach = self.reach(
            source.class,
            kind,
            expansion.record[Field::GapGoes] == side as u32,
        );
        for place in self
            .chart
            .states
            .frames(self.model, traits.expansion, side, reach)
        {
            let (frame, logprob) = self.chart.states.frames[place];
            let step = Step {
                logprob: before.logprob + logprob,
                ..before
            };
            let Some(offer) = self.offer(source, kind, step, room) else {
                break;
            };
            let state = self.chart.states.started(self.model, traits, side, frame);
            self.add_edge(offer, state);
        }
    }

    /// STOP on the left. The node may now be a complement or not.
    fn stop_left(&mut self, id: u32, edge: &Edge) {
        let state = &self.chart.states.growing[edge.state as usize];
        let (traits, room) = (state.traits, self.room(edge));
        let mut bonus = f64::from(self.allowance(edge.class).stop_bonus);
        // A label earns its bonus once, and not each time that it is repeated.
        if traits.is_bare && state.context[Field::Parent] == state.context[Field::Head] {
            bonus = bonus.min(0.0);
        }
        let Some(stop) = self.stop(edge, Kind::Stopped, bonus) else {
            return;
        };
        let roles = self.chart.states.expansions[traits.expansion as usize].roles;
        for (complement, role) in [false, true].into_iter().zip(roles) {
            let step = Step {
                bonus,
                ..Step::new(id, stop + role)
            };
            if let Some(offer) = self.offer(edge, Kind::Stopped, step, room) {
                let state =
                    self.chart
                        .states
                        .finished(self.model, &self.guide.leaves, traits, complement);
                self.add_edge(offer, state);
            }
        }
    }

    fn add_trace(&mut self, id: u32, edge: &Edge) {
        let Some(trace) = self.model.story.symbols.trace.map(Story::trace) else {
            return;
        };
        let (model, state) = (
            self.model,
            &mut self.chart.states.growing[edge.state as usize],
        );
        if !state
            .context
            .frame()
            .holds(model.story.symbols.demand(trace.label))
            || self.limits.seen_only && !state.has_seen(model, trace.label)
        {
            return;
        }
        let logprob = self
            .chart
            .states
            .modifier(model, edge.state, &trace, f64::MIN);
        if let Some(offer) =
            logprob.and_then(|logprob| self.offer(edge, edge.kind, Step::new(id, logprob), 0.0))
        {
            let state = self.chart.states.grown(model, edge.state, &trace, false);
            self.add_edge(offer, state);
        }
    }
}
