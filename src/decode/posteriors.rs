//! How much of the forest's probability has each bracket: inside and outside sums over the chart.

use hashbrown::HashMap;

use super::chart::{Chart, Step};
use crate::events::{Field, NONE};
use crate::model::Trained;
use crate::prune::Kind;

/// Scores are multiplied by this first. A model is far surer of its best tree than it should be.
const FLATTENING: f64 = 0.5;

/// For each span of kept tokens and each label as it is written.
#[derive(Debug, Default)]
pub(crate) struct Posteriors(HashMap<(usize, usize, u32), f64>);

/// A step, with its share in the sum over the derivations of the edge that it makes.
struct Share {
    edge: u32,
    step: Step,
    share: f64,
}

struct Sums<'a> {
    chart: &'a Chart,
    /// For each edge, the sum over its derivations, beside its best. NaN until it is reached, and 0
    /// while it is being summed, which cuts a circle of unary steps.
    inside: Vec<f64>,
    /// Each comes after those of the edges that it is made from.
    shares: Vec<Share>,
}

impl Sums<'_> {
    fn inside(&mut self, id: u32) -> f64 {
        if !self.inside[id as usize].is_nan() {
            return self.inside[id as usize];
        }
        self.inside[id as usize] = 0.0;
        let (chart, mut own, mut total) = (self.chart, smallvec::SmallVec::<[_; 4]>::new(), 0.0);
        for (_, step) in chart.steps_of(id) {
            let sources = || step.from.into_iter().filter(|&from| from != NONE);
            let below: f64 = sources().map(|from| chart.edges[from as usize].score).sum();
            let deficit = step.logprob + step.bonus + below - chart.edges[id as usize].score;
            let mut sum = (FLATTENING * deficit).exp();
            for from in sources() {
                sum *= self.inside(from);
            }
            own.push((*step, sum));
            total += sum;
        }
        for (step, sum) in own.into_iter().filter(|(_, sum)| *sum > 0.0) {
            self.shares.push(Share {
                edge: id,
                step,
                share: sum / total,
            });
        }
        self.inside[id as usize] = total;
        total
    }
}

impl Posteriors {
    /// The chart has kept its forest.
    pub fn new(chart: &Chart, model: &Trained, goal: u32) -> Self {
        let mut sums = Sums {
            chart,
            inside: vec![f64::NAN; chart.edges.len()],
            shares: Vec::new(),
        };
        sums.inside(goal);
        let (mut of_edges, mut posteriors) = (vec![0.0; chart.edges.len()], Posteriors::default());
        of_edges[goal as usize] = 1.0;
        for Share { edge, step, share } in sums.shares.into_iter().rev() {
            let posterior = of_edges[edge as usize] * share;
            for from in step.from.into_iter().filter(|&from| from != NONE) {
                of_edges[from as usize] += posterior;
            }
            if let Some(label) = bracket(chart, model, edge, &step).filter(|_| posterior > 1e-6) {
                let cell = &chart.cells[chart
                    .cells
                    .partition_point(|cell| cell.edges.end <= edge as usize)];
                *posteriors
                    .0
                    .entry((cell.start, cell.end, label))
                    .or_default() += posterior;
            }
        }
        posteriors
    }

    /// `label` is the first symbol that is written so.
    pub fn of(&self, start: usize, end: usize, label: u32) -> f64 {
        self.0
            .get(&(start, end, label))
            .map_or(0.0, |posterior| posterior.min(1.0))
    }
}

/// The label of the bracket that a step closes, if the output has one for it.
fn bracket(chart: &Chart, model: &Trained, edge: u32, step: &Step) -> Option<u32> {
    if chart.edges[edge as usize].kind != Kind::Stopped || step.from[0] == NONE {
        return None;
    }
    let state = &chart.states.growing[chart.edges[step.from[0] as usize].state as usize];
    let symbol = &model.story.symbols[state.context[Field::Parent]];
    let only_wraps = symbol.only_wraps
        && state.traits.is_bare
        && model.story.is_base(state.context[Field::Head]);
    (!only_wraps).then_some(symbol.written_as)
}
