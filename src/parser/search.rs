//! The four searches. `fast`, `pure` and `beam` each have one threshold, and one rule widens them.

use super::{Options, Search};

use crate::decode::{Chart, Forest, Limits, Outcome, Posteriors, best_pieces};
use crate::heads::Node;
use crate::model::{Bonuses, Trained};
use crate::net::Predictions;
use crate::prune::{Constraints, Least, NetworkPruning, Pruner, TEMPER, Words, trust};

/// These bound a search to some tens of seconds and about a gigabyte.
pub(super) const SLOW: Limits = Limits {
    seen_only: false,
    comma_rule: false,
    forest: false,
    work: 1_000_000_000,
    edges: 12_000_000,
};
/// These bound it to about a second and 100 MB.
const FAST: Limits = Limits {
    work: 20_000_000,
    edges: 600_000,
    ..SLOW
};

/// The exact search takes twice as long for every two more words, and beyond this it fails after minutes.
const EXACT_WORDS: usize = 20;
/// An edge is dropped if its span has one that is this many times better.
const ORIGINAL_BEAM: f64 = 10_000.0;
/// The log of the least posterior that the pure search keeps, at an effort of 1.
const PURE_THRESHOLD: f64 = -10.0;
/// How much higher it is for a span than for a class in it. A span costs far more time.
const PURE_SPAN_STRICTNESS: f64 = 3.0;
/// ln beam = this − ln threshold. The model knows more of an edge than the coarse grammar of a span.
const PURE_BEAM: f64 = -0.8;
/// The log of the fast search's beam. A reranker's bonuses spread the scores, so it has a wider one.
const FAST_BEAM: f64 = 9.0;
const RERANKED_BEAM: f64 = 11.0;
/// How much lower its threshold is where the network is not trusted at all.
const DISTRUST_LENIENCY: f64 = 2.0;
/// How much lower it is beside an encoder, which takes far more time than any search.
const ENCODER_LENIENCY: f64 = 2.5;
/// A search that finds no tree is made more lenient by this logarithm, for up to so many rounds in all.
const WIDENING: f64 = 3.0;
const ROUNDS: u32 = 3;
/// The longest list that starts with the usual best tree, and the most that a list widens the search.
const SHORT_LIST: usize = 10;
const LIST_LENIENCY: f64 = 10.0;
/// The most that the user's brackets lower a threshold.
const CONSTRAINT_LENIENCY: f64 = 8.0;

/// One try of a search. The first keeps to what training saw, and the last drops every rule of thumb.
#[derive(Clone, Copy)]
struct Round {
    /// How much lower the threshold is, as a logarithm.
    leniency: f64,
    is_first: bool,
    is_last: bool,
}

#[derive(Debug)]
pub(crate) enum Found {
    /// At least one tree, each with its log-probability, the best first.
    Trees(Vec<(Node, f64)>, Option<Posteriors>),
    /// The best pieces, under one phrase.
    Pieces(Node),
}

/// One thread's buffers, reused from sentence to sentence.
#[derive(Debug, Default)]
pub(crate) struct Buffers {
    pub(super) pruner: Pruner,
    pub(super) chart: Chart,
}

/// The search of one sentence.
pub(crate) struct Searcher<'a> {
    pub model: &'a Trained,
    pub predictions: Predictions<'a>,
    pub words: &'a Words,
    pub constraints: &'a Constraints,
    pub options: &'a Options,
    /// How many trees are wanted.
    pub trees: usize,
    /// Those of the reranker, if it is used.
    pub bonuses: Option<Bonuses>,
    pub buffers: &'a mut Buffers,
    /// Why the search that was asked for gave way to another, if it did.
    pub warning: Option<String>,
}

impl Searcher<'_> {
    pub fn search(&mut self) -> Found {
        if self.words.kept.is_empty() {
            return Found::Pieces(Node::phrase(&self.model.rules.scheme.fragment, Vec::new()));
        }
        self.buffers.chart.clear();
        let (asked, length) = (self.options.search, self.words.kept.len());
        let narrower: &[Search] = match asked {
            Search::Exact if length > EXACT_WORDS => &[Search::Pure, Search::Fast],
            Search::Exact => &[Search::Exact, Search::Pure, Search::Fast],
            Search::Beam => &[Search::Beam, Search::Fast],
            Search::Pure => &[Search::Pure, Search::Fast],
            Search::Fast => &[Search::Fast],
        };
        for &search in narrower {
            self.warning = (search != asked).then(|| {
                let cause = match asked {
                    Search::Exact if length > EXACT_WORDS => format!(
                        "too long for the exact search, with {length} words where the limit is \
                         {EXACT_WORDS}"
                    ),
                    _ => format!("too much for the {asked} search"),
                };
                format!("the sentence is {cause}; the narrower search `{search}` was used")
            });
            let mut outcome = self.run(search, 0.0);
            if search == Search::Fast && !matches!(outcome, Outcome::Parsed(_)) {
                outcome = self.last_resort();
            }
            match outcome {
                Outcome::Parsed(goal) => return self.list(search, goal),
                Outcome::NoParse => break,
                Outcome::TooMuchWork => {}
            }
        }
        let Buffers { pruner, chart } = &*self.buffers;
        Found::Pieces(best_pieces(chart, self.model, &pruner.guide, self.words))
    }

    /// The likeliest derivations that keep to a tree's spans and labels. Some may lack or repeat a
    /// unary phrase of it.
    pub fn search_within(&mut self, tree: &Node) -> Vec<(Node, f64)> {
        if self.words.kept.is_empty() {
            return Vec::new();
        }
        self.buffers.pruner.by_tree(self.model, self.words, tree);
        match self.parse(FAST) {
            Outcome::Parsed(goal) => self.trees(goal),
            _ => Vec::new(),
        }
    }

    fn found(&self, goal: u32) -> (Vec<(Node, f64)>, Option<Posteriors>) {
        let posteriors = || Posteriors::new(&self.buffers.chart, self.model, goal);
        (self.trees(goal), self.options.confidence.then(posteriors))
    }

    /// The trees that are asked for. If a list's last tree is far behind its first, or is missing, better
    /// ones may have been pruned, so the search runs again with its threshold lower by as much.
    fn list(&mut self, search: Search, goal: u32) -> Found {
        let (mut trees, posteriors) = self.found(goal);
        let (is_long, is_full) = (self.options.k_best > SHORT_LIST, trees.len() == self.trees);
        if search == Search::Exact || self.options.k_best < 2 || is_full && !is_long {
            return Found::Trees(trees, posteriors);
        }
        let (first, last) = (trees[0].1, trees[trees.len() - 1].1);
        let behind = if is_full { first - last } else { f64::INFINITY };
        // The network's odds overcount, so they must fall further to let in the same trees.
        let scale = if search == Search::Fast {
            1.0 / f64::from(TEMPER)
        } else {
            1.0
        };
        if let Outcome::Parsed(goal) = self.run(search, scale * behind.clamp(0.0, LIST_LENIENCY)) {
            if is_long {
                let (trees, posteriors) = self.found(goal);
                return Found::Trees(trees, posteriors);
            }
            // A short list starts with the usual best tree, so any better ones are passed over.
            let mut wider = self.trees(goal);
            let usual = wider
                .iter()
                .position(|(_, logprob)| (logprob - first).abs() < 1e-6);
            if let Some(usual) = usual.filter(|usual| wider.len() - usual > trees.len()) {
                trees = wider.split_off(usual);
            }
        }
        Found::Trees(trees, posteriors)
    }

    fn trees(&self, goal: u32) -> Vec<(Node, f64)> {
        let mut forest = Forest::new(&self.buffers.chart, self.model, &self.buffers.pruner.guide);
        (0..self.trees)
            .map_while(|rank| forest.tree(goal, rank))
            .collect()
    }

    /// Fills the chart by the last guide.
    fn parse(&mut self, limits: Limits) -> Outcome {
        let forest = self.trees > 1 || self.options.confidence;
        let cancelled = self.options.cancelled.as_deref();
        self.buffers.chart.parse(
            self.model,
            &self.buffers.pruner.guide,
            Limits { forest, ..limits },
            cancelled.filter(|_| limits.work > FAST.work),
        )
    }

    /// Runs a search with its threshold lower by `extra`, as a logarithm.
    fn run(&mut self, search: Search, extra: f64) -> Outcome {
        let leniency = extra + self.options.effort.ln();
        match search {
            Search::Exact => self.exact(leniency),
            Search::Beam => self.widen(leniency, Self::beam),
            Search::Pure => match self.widen(leniency, Self::pure) {
                Outcome::NoParse => self.run(Search::Beam, extra),
                outcome => outcome,
            },
            Search::Fast => {
                let Searcher {
                    model,
                    predictions,
                    words,
                    constraints,
                    ..
                } = *self;
                let disbelief =
                    self.buffers
                        .pruner
                        .score_all_spans(model, predictions, words, constraints);
                self.widen(
                    leniency + f64::from(disbelief).min(CONSTRAINT_LENIENCY),
                    Self::fast,
                )
            }
        }
    }

    /// The rule for widening: while a round finds no tree, the next is more lenient.
    fn widen(&mut self, leniency: f64, search: fn(&mut Self, Round) -> Outcome) -> Outcome {
        for number in 0..ROUNDS {
            let round = Round {
                leniency: leniency + WIDENING * f64::from(number),
                is_first: number == 0,
                is_last: number + 1 == ROUNDS,
            };
            match search(self, round) {
                Outcome::NoParse => tracing::debug!("no parse; widening"),
                outcome => return outcome,
            }
        }
        Outcome::NoParse
    }

    fn beam(&mut self, round: Round) -> Outcome {
        let Searcher {
            model,
            words,
            constraints,
            ..
        } = *self;
        let (spans, beam) = (
            constraints.spans(words.kept.len()),
            ORIGINAL_BEAM.ln() + round.leniency,
        );
        self.buffers
            .pruner
            .guide
            .open_all(model, words, constraints, spans, beam);
        self.parse(Limits {
            seen_only: !round.is_last,
            comma_rule: round.is_first && model.rules.scheme.punctuation.comma_rule,
            ..SLOW
        })
    }

    fn pure(&mut self, round: Round) -> Outcome {
        // A coarse pass cannot be cancelled once it has begun.
        if self.options.is_cancelled() {
            return Outcome::TooMuchWork;
        }
        let extra = if self.constraints.list.is_empty() {
            0.0
        } else {
            CONSTRAINT_LENIENCY / 2.0
        };
        let threshold = PURE_THRESHOLD - round.leniency - extra;
        let least = Least::new(threshold, threshold + PURE_SPAN_STRICTNESS);
        let (pruner, beam) = (&mut self.buffers.pruner, PURE_BEAM - threshold);
        if !pruner.by_counts(self.model, self.words, self.constraints, least, beam) {
            return Outcome::NoParse;
        }
        self.parse(Limits {
            seen_only: round.is_first,
            ..SLOW
        })
    }

    /// The pure search's trees bound it: what is asked for is at least as probable as they are.
    fn exact(&mut self, leniency: f64) -> Outcome {
        let mut known = None;
        if let Outcome::Parsed(goal) = self.widen(leniency, Self::pure) {
            known = self
                .trees(goal)
                .get(self.trees - 1)
                .map(|(_, logprob)| *logprob);
        }
        self.buffers
            .pruner
            .by_bound(self.model, self.words, self.constraints, known, || {
                self.options.is_cancelled()
            });
        self.parse(SLOW)
    }

    fn fast(&mut self, round: Round) -> Outcome {
        let Searcher {
            model,
            predictions,
            words,
            constraints,
            ..
        } = *self;
        let trust = trust(model, words.kept.len());
        let leniency = round.leniency
            + DISTRUST_LENIENCY * f64::from(1.0 - trust)
            + ENCODER_LENIENCY * f64::from(model.encoder.is_some());
        let threshold = f64::from(model.network.calibration.threshold) - leniency;
        let beam = self.bonuses.map_or(FAST_BEAM, |_| RERANKED_BEAM);
        let pruning = NetworkPruning {
            threshold: threshold as f32,
            beam: beam + leniency,
            trust,
            adds_best_tree: !round.is_first,
            keeps_pairs: !round.is_last,
            bonuses: self.bonuses,
        };
        if !self
            .buffers
            .pruner
            .by_network(model, predictions, words, constraints, pruning)
        {
            return Outcome::NoParse;
        }
        self.parse(Limits {
            seen_only: round.is_first,
            ..FAST
        })
    }

    /// After the fast search has failed: few spans, which fit together, and any label over each.
    fn last_resort(&mut self) -> Outcome {
        self.buffers
            .pruner
            .by_spans(self.model, self.words, self.constraints);
        self.parse(FAST)
    }
}
