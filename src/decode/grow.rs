//! The operations that make the edges of one span, and the beam that limits them.
//!
//! An edge grows by taking a stopped neighbour as a modifier. Within its span it may then take a
//! trace, stop on the right and turn to the left, stop altogether, and project to a parent. Those
//! steps can go round in circles, so they are taken best first.

use std::ops::Range;

use super::chart::{Cell, Chart, Edge, Item, Limits, Step, rank};
use super::states::Traits;
use crate::events::{Field, NONE, Side, Story, Subcat};
use crate::model::Trained;
use crate::prune::Kind;
use crate::prune::Words;
use crate::prune::{Advice, Guide};

/// The extra room in the beam for an NP that has only its head child, as a logarithm.
const FRESH_NP_ROOM: f64 = 3.0;

/// Makes a span's edges from the pairs of cells in `splits`, and returns those that survive.
pub(crate) fn fill_cell(
    chart: &mut Chart,
    model: &Trained,
    words: &Words,
    guide: &Guide,
    cell: Advice,
    limits: Limits,
    splits: impl Iterator<Item = (usize, usize)>,
) -> [Range<usize>; 3] {
    let first = chart.edges.len() as u32;
    let mut filler = Filler {
        chart,
        model,
        words,
        guide,
        cell,
        limits,
        first,
        floor: f64::MIN,
    };
    if cell.end == cell.start + 1 {
        filler.add_tags();
    }
    for (left, right) in splits {
        if filler.chart.is_within(&limits) {
            let [left, right] = [left, right].map(|cell| filler.chart.cells[cell].clone());
            filler.attach(Kind::GrowingRight, &left, &right);
            filler.attach(Kind::GrowingLeft, &right, &left);
        }
    }
    filler.close();
    [Kind::GrowingRight, Kind::GrowingLeft, Kind::Stopped].map(|kind| filler.survivors(kind))
}

struct Filler<'a> {
    chart: &'a mut Chart,
    model: &'a Trained,
    words: &'a Words,
    guide: &'a Guide,
    cell: Advice<'a>,
    limits: Limits,
    /// The cell's first edge, and the lowest merit that is within the beam so far.
    first: u32,
    floor: f64,
}

/// An edge that is within the beam, and has yet to be given its state.
#[derive(Clone, Copy)]
struct Offer {
    kind: Kind,
    score: f64,
    merit: f64,
    prior: f32,
    class: u32,
    step: Step,
}

impl Filler<'_> {
    /// An edge's merit is its inside probability times the prior of its label, tag and word, times
    /// what the guide makes of the label here.
    #[inline]
    fn merit(&self, edge: &Edge, kind: Kind, score: f64) -> f64 {
        score + f64::from(edge.prior + self.cell.merit(kind, edge.class as usize))
    }

    /// The edge that `step` makes of `source`, with the same parent, if it is within the beam.
    #[inline]
    fn offer(&self, source: &Edge, kind: Kind, step: Step, room: f64) -> Option<Offer> {
        let score = source.score + step.logprob + step.bonus;
        let merit = self.merit(source, kind, score);
        (merit + room >= self.floor).then_some(Offer {
            kind,
            score,
            merit,
            prior: source.prior,
            class: source.class,
            step,
        })
    }

    /// Adds an edge, unless one in the same state is as good.
    #[inline]
    fn add(
        &mut self,
        Offer {
            kind,
            score,
            merit,
            prior,
            class,
            mut step,
        }: Offer,
        state: u32,
    ) {
        self.floor = self.floor.max(merit - self.limits.beam);
        let Chart {
            latest,
            edges,
            steps,
            agenda,
            ..
        } = &mut *self.chart;
        let latest = &mut latest[usize::from(kind == Kind::Stopped)];
        if latest.len() <= state as usize {
            latest.resize(state as usize + 64, NONE);
        }
        let id = &mut latest[state as usize];
        if *id == NONE || *id < self.first {
            *id = edges.len() as u32;
            edges.push(Edge::new(kind, state, prior, class));
        }
        let edge = &mut edges[*id as usize];
        let is_better = score > edge.score && !edge.is_done;
        if is_better || self.limits.forest {
            step.earlier = std::mem::replace(&mut edge.last, steps.len() as u32);
            steps.push(step);
        }
        if is_better {
            (edge.score, edge.best) = (score, edge.last);
            agenda.push((rank(score), *id));
        }
    }

    /// A word's own edges are outside the beam: they are never pruned, and prune nothing.
    fn add_tags(&mut self) {
        for id in self
            .words
            .leaves_at(self.cell.start)
            .filter(|&id| self.guide.allows_leaf(id))
        {
            let leaf = &self.words.leaves[id];
            let step = Step {
                bonus: self.guide.tag_bonus(leaf),
                ..Step::new(NONE, leaf.logprob)
            };
            let (score, state) = (
                step.logprob + step.bonus,
                self.chart.states.word(self.model, &self.words.leaves, id),
            );
            self.add(
                Offer {
                    kind: Kind::Stopped,
                    score,
                    merit: f64::MIN,
                    prior: leaf.prior,
                    class: NONE,
                    step,
                },
                state,
            );
        }
    }

    /// Lets each growing edge of one cell take each stopped edge of its neighbour.
    fn attach(&mut self, kind: Kind, heads: &Cell, modifiers: &Cell) {
        let (model, candidates) = (self.model, modifiers.items[Kind::Stopped as usize].clone());
        if candidates.is_empty() {
            return;
        }
        let is_comma = self.limits.comma_rule
            && modifiers.end == modifiers.start + 1
            && self.words.binds[modifiers.start];
        for head in heads.items[kind as usize].clone() {
            let item = self.chart.items[head];
            let mut source = self.chart.edges[item.edge as usize];
            let (own, bonus) = (
                source.score,
                item.score - source.score + self.cell.span_bonus(),
            );
            let merit = self.merit(&source, kind, own + bonus);
            if merit + self.chart.items[candidates.start].score < self.floor {
                continue;
            }
            let state = &self.chart.states.growing[source.state as usize];
            let (parent, frame, set) = (
                state.context[Field::Parent],
                state.context.frame(),
                state.modifier_set,
            );
            let is_comma = is_comma && !model.story.is_base(parent);
            if is_comma && kind == Kind::GrowingLeft && !self.ends_at_comma() {
                continue;
            }
            for candidate in candidates.clone() {
                let Item { score, edge } = self.chart.items[candidate];
                if merit + score < self.floor {
                    break;
                }
                self.chart.work += 1;
                let id = self.chart.edges[edge as usize].state;
                let stopped = &self.chart.states.stopped[id as usize];
                if !frame.holds(stopped.demand)
                    || self.limits.seen_only && !model.grammar.was_seen(set, stopped.headed.label)
                    || stopped.parent != NONE && stopped.parent != parent
                {
                    continue;
                }
                let modifier = stopped.headed;
                let logprob = self
                    .chart
                    .states
                    .modifier(model, source.state, id, &modifier);
                source.score = own + score;
                if let Some(offer) = self.offer(
                    &source,
                    kind,
                    Step {
                        from: [item.edge, edge],
                        logprob,
                        bonus,
                        earlier: NONE,
                    },
                    0.0,
                ) {
                    let next = self.chart.states.grown(
                        model,
                        source.state,
                        &modifier,
                        is_comma && kind == Kind::GrowingRight,
                    );
                    self.add(offer, next);
                }
            }
        }
    }

    /// The comma rule: a phrase with a comma between two children ends at a comma, or at the end.
    fn ends_at_comma(&self) -> bool {
        self.words
            .is_comma
            .get(self.cell.end)
            .is_none_or(|&is_comma| is_comma)
    }

    fn room(&self, edge: &Edge) -> f64 {
        let growing = match edge.kind {
            Kind::Stopped => {
                &self.chart.edges[self.chart.steps[edge.best as usize].from[0] as usize]
            }
            _ => edge,
        };
        let state = &self.chart.states.growing[growing.state as usize];
        let is_fresh = state.traits.is_bare
            && self.model.story.symbols[state.context[Field::Parent]].wraps_base;
        if is_fresh { FRESH_NP_ROOM } else { 0.0 }
    }

    #[inline]
    fn is_within_beam(&self, edge: &Edge) -> bool {
        edge.class == NONE || {
            let merit = self.merit(edge, edge.kind, edge.score);
            merit >= self.floor || merit + FRESH_NP_ROOM >= self.floor && self.room(edge) > 0.0
        }
    }

    /// Takes every step that stays within the span.
    fn close(&mut self) {
        while let Some((_, id)) = self.chart.agenda.pop() {
            let edge = self.chart.edges[id as usize];
            if edge.is_done || !self.is_within_beam(&edge) {
                continue;
            }
            self.chart.edges[id as usize].is_done = true;
            if edge.kind == Kind::Stopped {
                self.project(id, &edge);
                continue;
            }
            self.take_trace(id, &edge);
            match (
                edge.kind,
                self.cell.may_pass(edge.kind, edge.class as usize),
            ) {
                (Kind::GrowingRight, true) => self.turn(id, &edge),
                (_, true) => self.finish(id, &edge),
                _ => {}
            }
        }
    }

    /// Makes a stopped edge the head child of each parent, and chooses the right frame.
    fn project(&mut self, id: u32, edge: &Edge) {
        let (model, stopped) = (self.model, &self.chart.states.stopped[edge.state as usize]);
        let (head, wanted, word_prior) = (
            stopped.headed,
            stopped.parent,
            self.words.leaves[stopped.leaf as usize].prior,
        );
        for place in model.grammar.projections_of(head.label) {
            let projection = &model.grammar.projections[place];
            let (parent, class) = (projection.parent.symbol(), projection.class as u32);
            if !self.cell.allows(projection.class) || wanted != NONE && wanted != parent {
                continue;
            }
            let room = if model.story.symbols[parent].wraps_base {
                FRESH_NP_ROOM
            } else {
                0.0
            };
            let prior = word_prior + model.grammar.label_prior(projection.parent, head.tag);
            for &(grandparent, share) in &projection.grandparents {
                let source = Edge {
                    prior: prior + share,
                    class,
                    ..*edge
                };
                let is_hopeful = || {
                    self.offer(&source, Kind::GrowingRight, Step::new(id, 0.0), room)
                        .is_some()
                };
                if self
                    .cell
                    .may_lie_under(projection.class, model.grammar.classes.of(grandparent))
                    && is_hopeful()
                {
                    let expansion =
                        self.chart
                            .states
                            .expansion(model, edge.state, place, grandparent);
                    let step =
                        Step::new(id, self.chart.states.expansions[expansion as usize].logprob);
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
    }

    /// STOP on the right, and the choice of the left frame.
    fn turn(&mut self, id: u32, edge: &Edge) {
        let traits = self.chart.states.growing[edge.state as usize].traits;
        if (!traits.has_comma || self.ends_at_comma())
            && let Some(stop) = self.chart.states.stop(self.model, edge.state)
        {
            self.start_side(
                edge,
                Step::new(id, stop),
                Traits {
                    has_comma: false,
                    ..traits
                },
                Side::Left,
                self.room(edge),
            );
        }
    }

    fn start_side(&mut self, source: &Edge, before: Step, traits: Traits, side: Side, room: f64) {
        let kind = if side == Side::Right {
            Kind::GrowingRight
        } else {
            Kind::GrowingLeft
        };
        if self.offer(source, kind, before, room).is_none() {
            return;
        }
        // Where no modifier can follow, only a trace can fill a frame.
        let expects_gap = self.chart.states.expansions[traits.expansion as usize].record
            [Field::GapGoes]
            == side as u32;
        let symbols = &self.model.story.symbols;
        let unaided = symbols
            .trace
            .filter(|_| expects_gap)
            .map_or(Subcat(0), |trace| symbols[trace].kind);
        let may_grow = self.cell.may_grow(kind, source.class as usize);
        for place in self.chart.states.frames(self.model, traits.expansion, side) {
            let (frame, logprob) = self.chart.states.frames[place];
            let Some(offer) = self.offer(
                source,
                kind,
                Step {
                    logprob: before.logprob + logprob,
                    ..before
                },
                room,
            ) else {
                break;
            };
            if may_grow || frame == unaided {
                let state = self.chart.states.started(self.model, traits, side, frame);
                self.add(offer, state);
            }
        }
    }

    /// STOP on the left. The node may now be a complement or not.
    fn finish(&mut self, id: u32, edge: &Edge) {
        let Some(stop) = self.chart.states.stop(self.model, edge.state) else {
            return;
        };
        let state = &self.chart.states.growing[edge.state as usize];
        let (traits, room) = (state.traits, self.room(edge));
        // The network knows whether a span has a label, not how often.
        let repeats = traits.is_bare && state.context[Field::Parent] == state.context[Field::Head];
        let bonus =
            self.cell
                .label_bonus(edge.class as usize)
                .min(if repeats { 0.0 } else { f64::MAX });
        for (complement, role) in [false, true]
            .into_iter()
            .zip(self.chart.states.expansions[traits.expansion as usize].roles)
        {
            if let Some(offer) = self.offer(
                edge,
                Kind::Stopped,
                Step {
                    bonus,
                    ..Step::new(id, stop + role)
                },
                room,
            ) {
                let state =
                    self.chart
                        .states
                        .finished(self.model, &self.words.leaves, traits, complement);
                self.add(offer, state);
            }
        }
    }

    fn take_trace(&mut self, id: u32, edge: &Edge) {
        let Some(trace) = self.model.story.symbols.trace.map(Story::trace) else {
            return;
        };
        let (model, state) = (self.model, &self.chart.states.growing[edge.state as usize]);
        if !state
            .context
            .frame()
            .holds(model.story.symbols.demand(trace.label))
            || self.limits.seen_only && !model.grammar.was_seen(state.modifier_set, trace.label)
        {
            return;
        }
        let logprob = self.chart.states.modifier(model, edge.state, NONE, &trace);
        if let Some(offer) = self.offer(edge, edge.kind, Step::new(id, logprob), 0.0) {
            let state = self.chart.states.grown(model, edge.state, &trace, false);
            self.add(offer, state);
        }
    }

    fn survivors(&mut self, kind: Kind) -> Range<usize> {
        let (start, is_stopped) = (self.chart.items.len(), kind == Kind::Stopped);
        for id in self.first..self.chart.edges.len() as u32 {
            let edge = &self.chart.edges[id as usize];
            let is_wanted = edge.kind == kind
                && edge.is_done
                && (is_stopped || self.cell.may_grow(kind, edge.class as usize));
            if is_wanted && self.is_within_beam(edge) {
                let bonus = if is_stopped {
                    0.0
                } else {
                    self.cell.growth_bonus(edge.class as usize)
                };
                self.chart.items.push(Item {
                    score: edge.score + bonus,
                    edge: id,
                });
            }
        }
        self.chart.items[start..].sort_by(|a, b| b.score.total_cmp(&a.score));
        start..self.chart.items.len()
    }
}
