//! Applying unary rules any number of times, cycles included.
//!
//! A cell's weights solve x = b + Ux, where b comes from the other rules and U holds the unary
//! ones. Gaussian elimination, done once for the grammar, turns that into a list of steps.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::weight::Weight;

/// `x[parent] += weight × x[child]`
#[derive(Clone, Copy)]
pub(super) struct Step<W> {
    pub parent: u32,
    pub child: u32,
    pub weight: W,
}

pub(super) struct Closure<W> {
    steps: Vec<Step<W>>,
}

impl<W: Weight> Closure<W> {
    pub fn new(symbols: usize, rules: impl Iterator<Item = Step<W>>) -> Self {
        let mut children = vec![BTreeMap::<u32, W>::new(); symbols];
        let mut parents = vec![BTreeSet::<u32>::new(); symbols];
        for rule in rules {
            let sum = children[rule.parent as usize]
                .entry(rule.child)
                .or_insert(W::ZERO);
            *sum = sum.plus(rule.weight);
            parents[rule.child as usize].insert(rule.parent);
        }
        // The symbol that adds the fewest new rules goes first, which keeps the steps about as
        // few as the rules.
        let mut queue: BinaryHeap<_> = (0..symbols as u32)
            .map(|symbol| Reverse((0, symbol)))
            .collect();
        let mut done = vec![false; symbols];
        let (mut forward, mut backward) = (Vec::new(), Vec::new());
        while let Some(Reverse((promised, symbol))) = queue.pop() {
            let at = symbol as usize;
            let cost = children[at].len() * parents[at].len();
            if done[at] {
                continue;
            }
            if cost > promised {
                queue.push(Reverse((cost, symbol)));
                continue;
            }
            done[at] = true;
            let (mut below, mut above) = (
                std::mem::take(&mut children[at]),
                std::mem::take(&mut parents[at]),
            );
            above.remove(&symbol);
            let cycles = below.remove(&symbol).map_or(W::ZERO, W::repeated);
            if !cycles.is_zero() {
                backward.push(Step {
                    parent: symbol,
                    child: symbol,
                    weight: cycles,
                });
            }
            for (&child, &weight) in &below {
                parents[child as usize].remove(&symbol);
                backward.push(Step {
                    parent: symbol,
                    child,
                    weight,
                });
            }
            for &parent in &above {
                let row = &mut children[parent as usize];
                let weight = row
                    .remove(&symbol)
                    .unwrap_or(W::ZERO)
                    .times(W::ONE.plus(cycles));
                forward.push(Step {
                    parent,
                    child: symbol,
                    weight,
                });
                for (&child, &further) in &below {
                    let sum = row.entry(child).or_insert(W::ZERO);
                    *sum = sum.plus(weight.times(further));
                    parents[child as usize].insert(parent);
                }
            }
            for &other in above.iter().chain(below.keys()) {
                queue.push(Reverse((
                    children[other as usize].len() * parents[other as usize].len(),
                    other,
                )));
            }
        }
        forward.extend(backward.into_iter().rev());
        Closure { steps: forward }
    }

    /// Turns the weights that other rules gave the symbols of a cell into their whole weights.
    pub fn apply(&self, cell: &mut [W]) {
        for step in &self.steps {
            let gain = step.weight.times(cell[step.child as usize]);
            cell[step.parent as usize] = cell[step.parent as usize].plus(gain);
        }
    }

    /// The transpose of [`apply`](Self::apply), which hands outside weights down.
    pub fn apply_downward(&self, cell: &mut [W]) {
        for step in self.steps.iter().rev() {
            let gain = step.weight.times(cell[step.parent as usize]);
            cell[step.child as usize] = cell[step.child as usize].plus(gain);
        }
    }

    /// A symbol on cycles whose weights have no finite sum, if there is one.
    pub fn divergent(&self) -> Option<u32> {
        let diverges =
            |step: &&Step<W>| step.parent == step.child && step.weight.ln() == f64::INFINITY;
        self.steps
            .iter()
            .rev()
            .find(diverges)
            .map(|step| step.parent)
    }
}
