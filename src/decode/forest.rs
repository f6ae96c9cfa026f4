//! Reading trees out of a full chart, best first.
//!
//! The enumeration is lazy: an edge's next derivation is found only when a larger edge asks for it.
//! Derivations that differ only in what the output hides, such as heads and complement marks, are
//! dropped at the lowest edge where they meet.

use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};

use super::chart::{Chart, rank};
use crate::events::{Key, NONE};
use crate::heads::{Gap, Node, Variant};
use crate::model::Trained;
use crate::prune::Guide;
use crate::prune::Kind;

/// A step, with the rank of the derivation taken for each edge that it comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    step: u32,
    ranks: [u32; 2],
}

#[derive(Clone, Copy, Debug)]
struct Derivation {
    choice: Choice,
    score: f64,
    /// A hash of the brackets, tags and traces so far. Sisters' hashes add up.
    brackets: u64,
    /// The words that it spans.
    start: u32,
    end: u32,
    /// Whether all that it holds is one base phrase.
    is_base: bool,
}

/// An edge's derivations after the best.
#[derive(Debug, Default)]
struct Others {
    found: Vec<Derivation>,
    candidates: BinaryHeap<(i64, Choice)>,
    /// The last candidate taken, whose neighbours have yet to join the candidates.
    taken: Option<Choice>,
    seen: HashSet<u64>,
    is_busy: bool,
}

pub(crate) struct Forest<'a> {
    chart: &'a Chart,
    model: &'a Trained,
    guide: &'a Guide,
    best: HashMap<u32, Derivation>,
    others: HashMap<u32, Others>,
}

impl<'a> Forest<'a> {
    pub fn new(chart: &'a Chart, model: &'a Trained, guide: &'a Guide) -> Self {
        Forest {
            chart,
            model,
            guide,
            best: HashMap::new(),
            others: HashMap::new(),
        }
    }

    /// The tree of an edge's derivation of this rank, and its log-probability.
    pub fn tree(&mut self, edge: u32, rank: usize) -> Option<(Node, f64)> {
        if rank > 0 {
            self.derivation(edge, rank as u32)?;
        }
        let mut logprob = 0.0;
        Some((self.build(edge, rank as u32, &mut logprob), logprob))
    }

    fn first_choice(&self, edge: u32) -> Choice {
        Choice {
            step: self.chart.edges[edge as usize].best,
            ranks: [0, 0],
        }
    }

    fn derivation(&mut self, edge: u32, rank: u32) -> Option<Derivation> {
        if rank == 0 {
            if let Some(&known) = self.best.get(&edge) {
                return Some(known);
            }
            return self
                .derive(edge, self.first_choice(edge))
                .inspect(|&best| _ = self.best.insert(edge, best));
        }
        if !self.others.contains_key(&edge) {
            self.start_others(edge)?;
        }
        loop {
            let others = self.others.get_mut(&edge)?;
            // A busy edge is being asked, through a circle of unary steps, for what it is seeking.
            if others.found.len() >= rank as usize || others.is_busy {
                return others.found.get(rank as usize - 1).copied();
            }
            others.is_busy = true;
            let taken = others.taken.take();
            let neighbours = taken
                .map(|taken| self.neighbours(taken))
                .unwrap_or_default();
            let others = self.others.get_mut(&edge)?;
            others.is_busy = false;
            others.candidates.extend(neighbours.into_iter().flatten());
            let (_, choice) = others.candidates.pop()?;
            others.taken = Some(choice);
            let derivation = self.derive(edge, choice)?;
            let others = self.others.get_mut(&edge)?;
            if others.seen.insert(derivation.brackets) {
                others.found.push(derivation);
            }
        }
    }

    fn start_others(&mut self, id: u32) -> Option<()> {
        let (chart, best) = (self.chart, self.derivation(id, 0)?);
        let mut others = Others {
            taken: Some(best.choice),
            ..Others::default()
        };
        others.seen.insert(best.brackets);
        for (place, step) in chart
            .steps_of(id)
            .filter(|(place, _)| *place != best.choice.step)
        {
            let sources = step
                .from
                .iter()
                .filter_map(|&from| chart.edges.get(from as usize));
            let score = step.logprob + step.bonus + sources.map(|source| source.score).sum::<f64>();
            others.candidates.push((
                rank(score),
                Choice {
                    step: place,
                    ranks: [0, 0],
                },
            ));
        }
        self.others.insert(id, others);
        Some(())
    }

    /// The choices that take the next derivation of one source. Each has only one forerunner.
    fn neighbours(&mut self, taken: Choice) -> [Option<(i64, Choice)>; 2] {
        let step = self.chart.steps[taken.step as usize];
        [0, 1].map(|which| {
            if step.from[which] == NONE || which == 0 && taken.ranks[1] > 0 {
                return None;
            }
            let mut choice = taken;
            choice.ranks[which] += 1;
            let mut score = step.logprob + step.bonus;
            for (&from, rank) in step
                .from
                .iter()
                .zip(choice.ranks)
                .filter(|(from, _)| **from != NONE)
            {
                score += self.derivation(from, rank)?.score;
            }
            Some((rank(score), choice))
        })
    }

    fn derive(&mut self, id: u32, choice: Choice) -> Option<Derivation> {
        let (chart, symbols) = (self.chart, &self.model.story.symbols);
        let (edge, step) = (
            &chart.edges[id as usize],
            &chart.steps[choice.step as usize],
        );
        let hash = |values: [u32; 3], inner: u64| Key::of(values).and(Key(inner)).scrambled().0;
        let score = step.logprob + step.bonus;
        if step.from[0] == NONE {
            let leaf = &self.guide.leaves[chart.states.stopped[edge.state as usize].leaf as usize];
            let (start, end) = (leaf.position as u32, leaf.position as u32 + 1);
            return Some(Derivation {
                choice,
                score,
                brackets: hash([leaf.headed.tag, start, end], 0),
                start,
                end,
                is_base: false,
            });
        }
        let mut made = self.derivation(step.from[0], choice.ranks[0])?;
        (made.choice, made.score) = (choice, made.score + score);
        if step.from[1] != NONE {
            let modifier = self.derivation(step.from[1], choice.ranks[1])?;
            made.score += modifier.score;
            made.brackets = made.brackets.wrapping_add(modifier.brackets);
            (made.start, made.end, made.is_base) = (
                made.start.min(modifier.start),
                made.end.max(modifier.end),
                false,
            );
        } else if edge.kind == Kind::Stopped {
            let symbol = &symbols[chart.states.stopped[edge.state as usize]
                .headed
                .label
                .symbol()];
            if !(symbol.only_wraps && made.is_base) {
                made.brackets = hash([symbol.written_as, made.start, made.end], made.brackets);
            }
            made.is_base = symbol.variant == Variant::Base;
        } else if edge.kind == chart.edges[step.from[0] as usize].kind {
            let place = if edge.kind == Kind::GrowingLeft {
                made.start
            } else {
                made.end
            };
            (made.brackets, made.is_base) = (
                made.brackets.wrapping_add(hash([NONE, place, place], 0)),
                false,
            );
        }
        Some(made)
    }

    /// A growing edge gives a node with no label yet.
    fn build(&self, id: u32, rank: u32, logprob: &mut f64) -> Node {
        let (chart, symbols) = (self.chart, &self.model.story.symbols);
        let choice = if rank == 0 {
            self.first_choice(id)
        } else {
            self.others[&id].found[rank as usize - 1].choice
        };
        let (edge, step) = (
            &chart.edges[id as usize],
            &chart.steps[choice.step as usize],
        );
        *logprob += step.logprob;
        if step.from[0] == NONE {
            let leaf = &self.guide.leaves[chart.states.stopped[edge.state as usize].leaf as usize];
            return Node::word(&symbols[leaf.headed.tag].name, leaf.token);
        }
        let mut node = self.build(step.from[0], choice.ranks[0], logprob);
        let labelled = |symbol: u32, node: Node| Node {
            label: symbols[symbol].name.as_str().into(),
            variant: symbols[symbol].variant,
            ..node
        };
        match (chart.edges[step.from[0] as usize].kind, edge.kind) {
            (Kind::Stopped, Kind::GrowingRight) => Node {
                children: vec![node],
                ..Node::default()
            },
            (_, Kind::Stopped) => {
                let label = chart.states.stopped[edge.state as usize].headed.label;
                Node {
                    complement: label.is_complement(),
                    gap: label.gap(),
                    ..labelled(label.symbol(), node)
                }
            }
            (before, kind) if before == kind => {
                let modifier = match (step.from[1], symbols.trace) {
                    (NONE, Some(trace)) => labelled(
                        trace,
                        Node {
                            complement: true,
                            gap: Gap::None,
                            ..Node::default()
                        },
                    ),
                    (from, _) => self.build(from, choice.ranks[1], logprob),
                };
                node.insert(
                    if kind == Kind::GrowingLeft {
                        0
                    } else {
                        node.children.len()
                    },
                    modifier,
                );
                node
            }
            _ => node,
        }
    }
}
