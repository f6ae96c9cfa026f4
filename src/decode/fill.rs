//! Filling the chart from short spans to long ones, and then generating the root. This is the thesis's
//! `parse` (appendix E).

use std::sync::atomic::AtomicBool;

use super::cell::complete;
use super::chart::{Chart, Edge, Limits, Step};
use super::comma_rule::CommaRule;
use crate::events::NONE;
use crate::model::Trained;
use crate::prune::{Allowance, Guide, Kind};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Outcome {
    /// With the goal edge.
    Parsed(u32),
    NoParse,
    TooMuchWork,
}

impl Chart {
    pub fn parse(
        &mut self,
        model: &Trained,
        guide: &Guide,
        limits: Limits,
        cancelled: Option<&AtomicBool>,
    ) -> Outcome {
        self.clear();
        self.comma_rule = CommaRule::new(if limits.comma_rule { &guide.marks } else { &[] });
        self.allowances.clear();
        self.allowances
            .resize(guide.classes.count(), Allowance::CLOSED);
        let mut index = std::mem::take(&mut self.index);
        index.clear(guide.length());
        for span in &guide.spans {
            let splits = index.splits(span.start, span.end);
            let Some(cell) = complete(self, model, guide, span, limits, cancelled, splits) else {
                return Outcome::TooMuchWork;
            };
            if cell.items.iter().any(|items| !items.is_empty()) {
                index.insert(span.start, span.end, self.cells.len());
                self.cells.push(cell);
            }
            if !self.is_within(&limits) {
                return Outcome::TooMuchWork;
            }
        }
        tracing::debug!(
            cells = self.cells.len(),
            edges = self.edges.len(),
            joins = self.work
        );
        let whole = index.get(0, guide.length());
        self.index = index;
        whole
            .and_then(|whole| self.generate_root(model, whole))
            .map_or(Outcome::NoParse, Outcome::Parsed)
    }

    fn generate_root(&mut self, model: &Trained, whole: usize) -> Option<u32> {
        let mut goal = Edge::new(Kind::Goal, NONE, 0.0, NONE);
        for item in &self.items[self.cells[whole].items[Kind::Stopped as usize].clone()] {
            let edge = &self.edges[item.edge as usize];
            let Some(logprob) = self.states.root(model, edge.state) else {
                continue;
            };
            self.steps.push(Step {
                earlier: goal.last,
                ..Step::new(item.edge, logprob)
            });
            goal.last = self.steps.len() as u32 - 1;
            if edge.score + logprob > goal.score {
                (goal.score, goal.best) = (edge.score + logprob, goal.last);
            }
        }
        self.edges.push(goal);
        (goal.best != NONE).then_some(self.edges.len() as u32 - 1)
    }
}
