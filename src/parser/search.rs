//! The four searches, and how each widens when it fails.

use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::decode::{Chart, Forest, Limits, Outcome, Posteriors, best_pieces};
use crate::heads::Node;
use crate::model::{Bonuses, Trained};
use crate::net::Reading;
use crate::prune::{Attempt, Demands, Pruner, Words};

/// How the best tree is looked for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Search {
    /// Builds only what the model's network finds likely, and uses its reranker if it has one. This
    /// hybrid is the fastest and the most accurate.
    #[default]
    Fast,
    /// The original parser's beam search: the reference, and slow.
    Beam,
    /// The most probable tree for certain, so it is for short sentences only.
    Exact,
    /// The model's own choice, pruned by coarse grammars of its own counts.
    Pure,
}

impl Search {
    const ALL: [Search; 4] = [Search::Fast, Search::Pure, Search::Beam, Search::Exact];

    fn name(self) -> &'static str {
        match self {
            Search::Fast => "fast",
            Search::Beam => "beam",
            Search::Exact => "exact",
            Search::Pure => "pure",
        }
    }
}

impl std::fmt::Display for Search {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

impl std::str::FromStr for Search {
    type Err = crate::Error;

    /// Reads `fast`, `pure`, `beam` or `exact`.
    fn from_str(name: &str) -> crate::Result<Search> {
        Search::ALL
            .into_iter()
            .find(|search| search.name() == name)
            .ok_or_else(|| {
                let names = Search::ALL.map(Search::name).join(", ");
                crate::Error::options(format!("no search is called {name:?}; there are {names}"))
            })
    }
}

/// These bound a search to some tens of seconds and about a gigabyte.
const SLOW: Limits = Limits {
    seen_only: false,
    comma_rule: false,
    forest: false,
    work: 1_000_000_000,
    edges: 12_000_000,
    deadline: None,
};
/// These bound it to about a second and 100 MB.
const FAST: Limits = Limits {
    work: 20_000_000,
    edges: 600_000,
    ..SLOW
};

/// An edge is dropped if its span has one that is this many times better.
const ORIGINAL_BEAM: f64 = 10_000.0;
/// The log of the least posterior that the pure search keeps, at an effort of 1.
const PURE_THRESHOLD: f64 = -10.5;
/// How much wider the beam over a sure span is than the threshold is low.
const FAST_BEAM: f64 = 2.0;
const PURE_BEAM: f64 = -0.5;
/// The most that the user's brackets lower a threshold.
const MOST_DOUBT: f64 = 8.0;
/// How much lower it is where the network is not trusted at all, since the coarse grammar knows less.
const DISTRUST_ROOM: f64 = 4.0;
/// For [`Searcher::reconsider`]: a number of words, and three logarithms. In longer sentences, or
/// by a smaller lead, the likelier tree is no more often right.
const SHORT: usize = 14;
const UNLIKELY_STEP: f64 = -6.5;
const FAR_WIDER: f32 = 7.0;
const FAR_LIKELIER: f64 = 4.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub search: Search,
    pub effort: f64,
    pub trees: usize,
    /// Whether the posteriors are wanted.
    pub sums: bool,
    pub bonuses: Option<Bonuses>,
    /// When a slow search must give up.
    pub deadline: Option<Instant>,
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
    pruner: Pruner,
    chart: Chart,
}

/// The search of one sentence.
pub(crate) struct Searcher<'a> {
    pub model: &'a Trained,
    pub reading: Reading<'a>,
    pub words: &'a Words,
    pub demands: &'a Demands,
    pub request: Request,
    pub buffers: &'a mut Buffers,
    /// Whether the sentence was too much for the search asked for, and got a narrower one.
    pub gave_up: bool,
}

impl Searcher<'_> {
    pub fn search(&mut self) -> Found {
        if self.words.kept.is_empty() {
            return Found::Pieces(Node::phrase(&self.model.rules.scheme.fragment, Vec::new()));
        }
        self.buffers.chart.clear();
        let narrower: &[fn(&mut Self) -> Outcome] = match self.request.search {
            Search::Exact => &[Self::exact, Self::pure, Self::fast],
            Search::Beam => &[Self::beam, Self::fast],
            Search::Pure => &[Self::pure, Self::fast],
            Search::Fast => &[Self::fast],
        };
        for (place, search) in narrower.iter().enumerate() {
            self.gave_up = place > 0;
            match search(self) {
                Outcome::Parsed(goal) => {
                    let sums = self
                        .request
                        .sums
                        .then(|| Posteriors::new(&self.buffers.chart, self.model, goal));
                    return Found::Trees(self.trees(goal), sums);
                }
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

    fn trees(&self, goal: u32) -> Vec<(Node, f64)> {
        let mut forest = Forest::new(&self.buffers.chart, self.model, &self.buffers.pruner.guide);
        (0..self.request.trees)
            .map_while(|rank| forest.tree(goal, rank))
            .collect()
    }

    /// Fills the chart by the last guide.
    fn parse(&mut self, limits: Limits) -> Outcome {
        let forest = self.request.trees > 1 || self.request.sums;
        self.buffers.chart.parse(
            self.model,
            &self.buffers.pruner.guide,
            Limits { forest, ..limits },
        )
    }

    fn slow(&self) -> Limits {
        Limits {
            deadline: self.request.deadline,
            ..SLOW
        }
    }

    fn beam(&mut self) -> Outcome {
        let comma_rule = self.model.rules.scheme.punctuation.comma_rule;
        let attempts = [
            (
                0.0,
                Limits {
                    seen_only: true,
                    comma_rule,
                    ..self.slow()
                },
            ),
            (
                2.5,
                Limits {
                    seen_only: true,
                    ..self.slow()
                },
            ),
            (7.0, self.slow()),
        ];
        for (wider, limits) in attempts {
            let beam = (ORIGINAL_BEAM * self.request.effort).ln() + wider;
            let spans = self.demands.spans(self.words.kept.len());
            self.buffers
                .pruner
                .guide
                .open_all(self.model, self.words, self.demands, spans, beam);
            match self.parse(limits) {
                Outcome::NoParse => tracing::debug!("no parse; widening"),
                outcome => return outcome,
            }
        }
        Outcome::NoParse
    }

    fn pure(&mut self) -> Outcome {
        let doubt = if self.demands.list.is_empty() {
            0.0
        } else {
            MOST_DOUBT / 2.0
        };
        for wider in [0.0, 3.0] {
            // The coarse passes do not look at the clock, so none is begun too late.
            if self.slow().is_overdue() {
                return Outcome::TooMuchWork;
            }
            let threshold = PURE_THRESHOLD - self.request.effort.ln() - doubt - wider;
            let (pruner, beam) = (&mut self.buffers.pruner, PURE_BEAM - threshold);
            if pruner.by_counts(self.model, self.words, self.demands, threshold as f32, beam) {
                match self.parse(Limits {
                    seen_only: wider == 0.0,
                    ..self.slow()
                }) {
                    Outcome::NoParse => tracing::debug!("no parse; widening"),
                    outcome => return outcome,
                }
            }
        }
        self.beam()
    }

    /// The pure search's trees bound it: what is asked for is at least as probable as they are.
    fn exact(&mut self) -> Outcome {
        let mut known = None;
        if let Outcome::Parsed(goal) = self.pure() {
            known = self
                .trees(goal)
                .get(self.request.trees - 1)
                .map(|(_, logprob)| *logprob);
        }
        let (limits, pruner) = (self.slow(), &mut self.buffers.pruner);
        pruner.by_bound(self.model, self.words, self.demands, known, || {
            limits.is_overdue()
        });
        self.parse(limits)
    }

    fn fast(&mut self) -> Outcome {
        let Searcher {
            model,
            reading,
            words,
            demands,
            ..
        } = *self;
        let doubt = f64::from(self.buffers.pruner.consult(model, reading, words, demands));
        let calibration = model.network.calibration;
        let trust = calibration.trust(words.kept.len());
        let room = doubt.min(MOST_DOUBT) + DISTRUST_ROOM * f64::from(1.0 - trust);
        let threshold = f64::from(calibration.threshold) - self.request.effort.ln() - room;
        let first = Attempt {
            threshold: threshold as f32,
            beam: FAST_BEAM - threshold,
            trust,
            is_first: true,
            bonuses: self.request.bonuses,
        };
        for wider in [0.0, 2.0, 6.0] {
            let is_first = wider == 0.0;
            match self.attempt(Attempt {
                is_first,
                ..first.widened(wider)
            }) {
                Outcome::NoParse => tracing::debug!("no parse; widening"),
                Outcome::TooMuchWork => break,
                Outcome::Parsed(goal) if is_first => return self.reconsider(goal, first),
                parsed => return parsed,
            }
        }
        // The last resort has few spans, which fit together, and any label over each.
        let last = Attempt {
            threshold: -2.0,
            beam: 12.0,
            trust: 1.0,
            is_first: false,
            bonuses: None,
        };
        self.buffers.pruner.by_spans(model, words, demands, last);
        self.parse(FAST)
    }

    fn attempt(&mut self, attempt: Attempt) -> Outcome {
        let pruner = &mut self.buffers.pruner;
        if !pruner.by_network(self.model, self.reading, self.words, self.demands, attempt) {
            return Outcome::NoParse;
        }
        self.parse(Limits {
            seen_only: attempt.is_first,
            ..FAST
        })
    }

    /// A very unlikely step is a sign that a trusted network has forced the grammar's hand. So a short
    /// sentence is then searched far more widely, for a tree that is far likelier.
    fn reconsider(&mut self, goal: u32, first: Attempt) -> Outcome {
        let Buffers { pruner, chart } = &*self.buffers;
        let is_suspect = self.words.kept.len() <= SHORT
            && first.trust > 0.5
            && chart.worst_step(&pruner.guide, goal) < UNLIKELY_STEP;
        if !is_suspect {
            return Outcome::Parsed(goal);
        }
        let to_beat = chart.score(goal) + FAR_LIKELIER;
        match self.attempt(first.widened(FAR_WIDER)) {
            Outcome::Parsed(goal) if self.buffers.chart.score(goal) > to_beat => {
                Outcome::Parsed(goal)
            }
            _ => self.attempt(first),
        }
    }
}
