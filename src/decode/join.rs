//! Joining two edges: a growing one takes a stopped neighbour as its modifier. These are the thesis's
//! `join_2_edges_follow` and `join_2_edges_precede` (appendix E).

use std::ops::Range;

use smallvec::SmallVec;

use super::beam::OpenCell;
use super::chart::{Edge, Item, Step};
use crate::events::{Field, NONE, Subcat};
use crate::net::{Matrix, rough_log};
use crate::prune::Kind;

/// The growing edges of one cell and the stopped ones of its neighbour, as places in the items.
struct Neighbours<'a> {
    /// The coarse grammar's rules for the modifiers.
    rules: Option<&'a Matrix>,
    kind: Kind,
    heads: Range<usize>,
    modifiers: Range<usize>,
    /// Whether the modifier is a comma that the comma rule counts.
    is_comma: bool,
    /// The best merit that a join of theirs could have.
    promise: f64,
}

/// The modifiers that are worth trying with the growing edges of one class.
#[derive(Debug, Default)]
pub(super) struct Candidates {
    /// Each with the most that its label is taken to get there.
    items: Vec<(Item, f64)>,
    /// The items of each effect.
    runs: Vec<Range<usize>>,
    /// The most that any can add to a score.
    best: f64,
}

/// A growing edge that is about to take a modifier.
struct Host {
    id: u32,
    edge: Edge,
    /// What the guide adds for the join, and the merit with that.
    bonus: f64,
    merit: f64,
    parent: u32,
    /// The kinds of complement that it might take after this modifier.
    reach: Subcat,
    /// Whether the modifier is a comma that the comma rule will hold it to.
    takes_comma: bool,
    /// The log-probability of a label that training never saw there.
    unseen: f64,
}

impl<'a> OpenCell<'a> {
    /// Joins the edges of each pair of cells. The most promising go first, to narrow the beam soon.
    pub fn join_all(&mut self, splits: impl Iterator<Item = (usize, usize)>) {
        let mut all = SmallVec::<[Neighbours; 8]>::new();
        for (left, right) in splits {
            all.extend(self.neighbours(Kind::GrowingRight, left, right));
            all.extend(self.neighbours(Kind::GrowingLeft, right, left));
        }
        all.sort_by(|a, b| b.promise.total_cmp(&a.promise));
        let mut candidates = std::mem::take(&mut self.chart.candidates);
        for neighbours in &all {
            if neighbours.promise < self.floor || !self.chart.is_within(&self.limits) {
                break;
            }
            let mut rest = neighbours.heads.clone();
            while let Some(first) = self.chart.items[rest.clone()].first() {
                let of_class = self.chart.items[rest.clone()]
                    .iter()
                    .take_while(|item| item.group == first.group);
                let heads = rest.start..rest.start + of_class.count();
                rest.start = heads.end;
                if self.is_cancelled() || !self.choose(neighbours, heads.clone(), &mut candidates) {
                    continue;
                }
                for head in heads {
                    if let Some(host) = self.host(head, neighbours, candidates.best) {
                        for run in &candidates.runs {
                            self.join(&host, &candidates.items[run.clone()]);
                        }
                    }
                }
            }
        }
        self.chart.candidates = candidates;
    }

    /// The best merit that any of these growing items would have in this span, before its modifier is paid for.
    #[inline]
    fn best_merit(&self, kind: Kind, heads: Range<usize>) -> f64 {
        let mut best = f64::NEG_INFINITY;
        for item in &self.chart.items[heads] {
            let estimate = self.allowance(item.group).outside_estimates[kind as usize];
            let merit = item.score + f64::from(item.prior + estimate);
            best = if merit > best { merit } else { best };
        }
        best + f64::from(self.span.bonus)
    }

    fn neighbours(&self, kind: Kind, of_head: usize, of_modifier: usize) -> Option<Neighbours<'a>> {
        let (chart, cell) = (&*self.chart, &self.chart.cells[of_modifier]);
        let heads = chart.cells[of_head].items[kind as usize].clone();
        let promise = self.best_merit(kind, heads.clone()) + cell.best_modifier;
        promise.is_finite().then(|| Neighbours {
            rules: self.guide.modifier_rules(kind, cell.around),
            kind,
            heads,
            modifiers: cell.items[Kind::Stopped as usize].clone(),
            is_comma: chart.comma_rule.is_invoked_by(cell.start, cell.end),
            promise,
        })
    }

    /// Finds the candidates for `heads`, which are of one class. Returns whether there are any.
    #[inline]
    fn choose(&self, neighbours: &Neighbours, heads: Range<usize>, found: &mut Candidates) -> bool {
        let (kind, class) = (neighbours.kind, self.chart.items[heads.start].group);
        let needed = self.floor - self.best_merit(kind, heads);
        if needed == f64::INFINITY {
            return false;
        }
        found.items.clear();
        found.runs.clear();
        found.best = f64::NEG_INFINITY;
        for run in
            self.chart.items[neighbours.modifiers.clone()].chunk_by(|a, b| a.group == b.group)
        {
            let start = found.items.len();
            for &item in run.iter().take_while(|item| item.score >= needed) {
                let ceiling = neighbours.rules.map_or(0.0, |rules| {
                    let rule = rules.row(item.column as usize)[class as usize];
                    f64::from((rough_log(rule) + self.guide.label_gain).min(0.0))
                });
                if item.score + ceiling >= needed {
                    found.items.push((item, ceiling));
                    found.best = found.best.max(item.score + ceiling);
                }
            }
            if found.items.len() > start {
                found.runs.push(start..found.items.len());
            }
        }
        !found.items.is_empty()
    }

    /// The edge of the item at this place, unless none of its joins could be kept.
    #[inline]
    fn host(&mut self, place: usize, neighbours: &Neighbours, best_modifier: f64) -> Option<Host> {
        let (item, kind) = (self.chart.items[place], neighbours.kind);
        let edge = self.chart.edges[item.edge as usize];
        let bonus = item.score - edge.score + f64::from(self.span.bonus);
        let merit = self.merit(&edge, kind, edge.score + bonus);
        if merit + best_modifier < self.floor {
            return None;
        }
        let state = &mut self.chart.states.growing[edge.state as usize];
        let (parent, has_gap) = (
            state.context[Field::Parent],
            state.context.frame().has_gap(),
        );
        let unseen = if self.limits.seen_only {
            f64::NEG_INFINITY
        } else {
            state.unseen(self.model)
        };
        let is_comma = neighbours.is_comma && !self.model.story.is_base(parent);
        if is_comma && kind == Kind::GrowingLeft && !self.chart.comma_rule.allows_end(self.span.end)
        {
            return None;
        }
        Some(Host {
            id: item.edge,
            edge,
            bonus,
            merit,
            parent,
            reach: self.reach(edge.class, kind, has_gap),
            takes_comma: is_comma && kind == Kind::GrowingRight,
            unseen,
        })
    }

    /// Tries a run of modifiers of one effect, from best to worst. Outside base phrases they all make
    /// the same edge, so unless the forest is kept, each must beat that edge's score so far.
    #[inline]
    fn join(&mut self, host: &Host, run: &[(Item, f64)]) {
        let (model, state) = (self.model, host.edge.state);
        let are_rivals = !self.limits.forest && !model.story.is_base(host.parent);
        let mut rival = f64::MIN;
        for &(item, ceiling) in run {
            let to_win = rival - host.edge.score - host.bonus;
            let needed = (self.floor - host.merit).max(to_win) - item.score;
            if needed > 0.0 {
                return;
            }
            if needed > ceiling {
                continue;
            }
            self.chart.work += 1;
            let states = &mut self.chart.states;
            let (growing, stopped) = (
                &mut states.growing[state as usize],
                &states.stopped[item.state as usize],
            );
            let frame = growing.context.frame();
            if !frame.holds(stopped.demand) || !frame.minus(stopped.demand).wants_only(host.reach) {
                return;
            }
            let modifier = stopped.headed;
            let is_allowed = (stopped.parent == NONE || stopped.parent == host.parent)
                && (host.unseen >= needed || growing.has_seen(model, modifier.label));
            if !is_allowed {
                continue;
            }
            let Some(logprob) = states.modifier(model, state, &modifier, needed) else {
                continue;
            };
            let step = Step {
                from: [host.id, item.edge],
                logprob,
                bonus: host.bonus,
                earlier: NONE,
            };
            let parts = Edge {
                score: host.edge.score + self.chart.edges[item.edge as usize].score,
                ..host.edge
            };
            let offer = self.offer(&parts, host.edge.kind, step, 0.0);
            if let Some(offer) = offer.filter(|offer| offer.score > rival) {
                let states = &mut self.chart.states;
                let next = states.grown(model, state, &modifier, host.takes_comma);
                let score = self.add_edge(offer, next);
                if are_rivals {
                    rival = score;
                }
            }
        }
    }
}
