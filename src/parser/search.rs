//! The three searches, and how each widens when it fails.

use serde::{Deserialize, Serialize};

use crate::decode::{Chart, Forest, Limits, Outcome, best_pieces};
use crate::heads::Node;
use crate::model::{Bonuses, Trained};
use crate::prune::{CoarsePass, Guide, Thresholds, Words};
use crate::{Token, Tree};

/// How the best tree is looked for. All three rank trees by the same probabilities.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Search {
    /// Builds only what a cheap first pass finds likely.
    #[default]
    Fast,
    /// The original parser's beam search: the reference, and far slower.
    Beam,
    /// Prunes nothing, so it is for short sentences only.
    Exact,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub search: Search,
    pub effort: f64,
    pub trees: usize,
    pub bonuses: Option<Bonuses>,
}

/// At least one tree, each with its log-probability; or else the best pieces, under one phrase.
pub(crate) type Found = Result<Vec<(Node, f64)>, Node>;

/// One thread's buffers, reused from sentence to sentence.
#[derive(Debug, Default)]
pub(crate) struct Decoder {
    pub words: Words,
    /// Whether the last sentence was too much for the search asked for, and got a narrower one.
    pub gave_up: bool,
    guide: Guide,
    coarse: CoarsePass,
    chart: Chart,
}

/// These bound a search to some tens of seconds and about a gigabyte.
const SLOW: Limits = Limits {
    beam: f64::INFINITY,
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

/// An edge is dropped if its span has one that is this many times better.
const ORIGINAL_BEAM: f64 = 10_000.0;

/// The fast search's thresholds at an effort of 1, as logarithms: the network's odds for a span
/// and for a label, the coarse posterior of a label, and the beam.
const LEAST_SPAN: f32 = -5.0;
const LEAST_LABEL: f32 = -6.0;
const LEAST_POSTERIOR: f32 = -5.0;
const FAST_BEAM: f64 = 8.0;
/// This keeps the work linear in the sentence's length, however unsure the network is.
const SPANS_PER_WORD: f64 = 12.0;
/// In sentences of up to this many words, the network's log-odds may count for only this much.
const SHORT: usize = 12;
const DOUBTFUL_TRUST: f32 = 0.2;
/// A network that had fewer words than this to learn from is surer than it should be, and the
/// search makes up for that with more effort.
const AMPLE_WORDS: f64 = 400_000.0;
const MOST_EXTRA_EFFORT: f64 = 50.0;
/// A reranker needs more to choose from than the network's own favourites.
const RERANKING_EFFORT: f64 = 10.0;

/// One try of the fast search.
#[derive(Clone, Copy)]
struct Attempt {
    /// How much lower the thresholds are than at an effort of 1, as a logarithm.
    slack: f64,
    beam: f64,
    /// What the network's log-odds are multiplied by for pruning.
    trust: f32,
    /// Later tries make sure of spans that fit together, and allow unseen modifiers.
    is_first: bool,
    prunes_labels: bool,
}

impl Decoder {
    /// Searches the sentence that `self.words` has read.
    pub fn search(&mut self, model: &Trained, request: Request) -> Found {
        self.gave_up = false;
        if self.words.kept.is_empty() {
            return Err(Node::phrase(&model.rules.scheme.fragment, Vec::new()));
        }
        let forest = request.trees > 1;
        let mut outcome = Outcome::NoParse;
        if request.search != Search::Fast {
            outcome = self.search_slowly(model, request, forest);
            self.gave_up = matches!(outcome, Outcome::TooMuchWork);
        }
        if request.search == Search::Exact && self.gave_up {
            outcome = self.search_slowly(
                model,
                Request {
                    search: Search::Beam,
                    effort: 100.0,
                    ..request
                },
                forest,
            );
        }
        if request.search == Search::Fast || matches!(outcome, Outcome::TooMuchWork) {
            outcome = self.search_fast(model, request, forest);
        }
        tracing::debug!(
            words = self.words.kept.len(),
            cells = self.chart.cells.len(),
            edges = self.chart.edges.len(),
            "searched"
        );
        let found = match outcome {
            Outcome::Parsed(goal) => Ok(self.trees(model, goal, request.trees)),
            _ => Err(self.pieces(model)),
        };
        // Tables that one hard sentence has swollen would be slow to clear ever after.
        if self.chart.edges.len() > 50_000 && request.search == Search::Fast || self.gave_up {
            self.chart = Chart::default();
        }
        found
    }

    /// The likeliest derivations that keep to a tree's spans and labels. Some may lack or repeat
    /// a unary phrase of it.
    pub fn search_within(&mut self, model: &Trained, tree: &Node) -> Vec<(Node, f64)> {
        if self.words.kept.is_empty() {
            return Vec::new();
        }
        self.guide.confine(model, &self.words, tree);
        match self.chart.fill(
            model,
            &self.words,
            &self.guide,
            Limits {
                beam: 30.0,
                forest: true,
                ..FAST
            },
        ) {
            Outcome::Parsed(goal) => self.trees(model, goal, 200),
            _ => Vec::new(),
        }
    }

    pub(super) fn pieces(&self, model: &Trained) -> Node {
        best_pieces(&self.chart, model, &self.words)
    }

    fn trees(&self, model: &Trained, goal: u32, count: usize) -> Vec<(Node, f64)> {
        let mut forest = Forest::new(&self.chart, model, &self.words);
        (0..count)
            .map_while(|rank| forest.tree(goal, rank))
            .collect()
    }

    fn search_slowly(&mut self, model: &Trained, request: Request, forest: bool) -> Outcome {
        self.guide.open(model, &self.words, |_, _| true);
        if let Some(bonuses) = request.bonuses {
            self.guide.score(model, &mut self.words, bonuses);
        }
        let (exact, beam) = (
            Limits { forest, ..SLOW },
            (ORIGINAL_BEAM * request.effort).ln(),
        );
        let original = Limits {
            beam,
            seen_only: true,
            comma_rule: model.rules.scheme.punctuation.comma_rule,
            ..exact
        };
        let attempts = [
            original,
            Limits {
                beam: beam + 2.5,
                comma_rule: false,
                ..original
            },
            Limits {
                beam: beam + 7.0,
                ..exact
            },
        ];
        for &limits in if request.search == Search::Exact {
            std::slice::from_ref(&exact)
        } else {
            &attempts
        } {
            match self.chart.fill(model, &self.words, &self.guide, limits) {
                Outcome::NoParse => {
                    tracing::debug!(words = self.words.kept.len(), "no parse; widening")
                }
                outcome => return outcome,
            }
        }
        Outcome::NoParse
    }

    fn search_fast(&mut self, model: &Trained, request: Request, forest: bool) -> Outcome {
        let scarcity = (AMPLE_WORDS / model.provenance.words as f64)
            .powi(2)
            .clamp(1.0, MOST_EXTRA_EFFORT);
        // A reranker weighs the network's odds in full, so it would not choose what doubt let through.
        let (effort, trust) = match request.bonuses {
            Some(_) => (request.effort * RERANKING_EFFORT, 1.0),
            None => (
                request.effort * scarcity,
                self.trust(model, request.effort * scarcity),
            ),
        };
        let slack = effort.ln();
        let first = Attempt {
            trust,
            slack,
            beam: FAST_BEAM + slack,
            is_first: true,
            prunes_labels: true,
        };
        let wider = |more: f64| Attempt {
            slack: slack + more,
            beam: first.beam + more,
            is_first: false,
            ..first
        };
        let unlabelled = Attempt {
            beam: first.beam + 8.0,
            prunes_labels: false,
            ..wider(0.0)
        };
        for attempt in [first, wider(2.0), wider(6.0), unlabelled] {
            match self.attempt(model, request, forest, attempt) {
                Outcome::NoParse => {
                    tracing::debug!(words = self.words.kept.len(), "no parse; widening")
                }
                Outcome::TooMuchWork => {
                    return self.attempt(
                        model,
                        request,
                        forest,
                        Attempt {
                            slack: -2.0,
                            beam: 4.0,
                            ..wider(0.0)
                        },
                    );
                }
                outcome => return outcome,
            }
        }
        Outcome::NoParse
    }

    /// How far the network is believed in pruning. It misreads rare ways of putting clauses together,
    /// such as "the store that IBM bought closed", and is sure of itself; the model gets them right.
    /// Doubt is costly, so it is kept for short sentences with several verbs, and for more effort.
    fn trust(&self, model: &Trained, effort: f64) -> f32 {
        let verbs = self
            .words
            .kept
            .iter()
            .filter(|&&at| model.story.symbols[self.words.best_tags[at]].is_verb);
        let trust = if self.words.kept.len() <= SHORT && verbs.count() > 1 {
            DOUBTFUL_TRUST
        } else {
            1.0
        };
        (trust * effort.powf(-0.25) as f32).min(1.0)
    }

    fn attempt(
        &mut self,
        model: &Trained,
        request: Request,
        forest: bool,
        attempt: Attempt,
    ) -> Outcome {
        let (slack, per_word) = (
            attempt.slack as f32,
            (SPANS_PER_WORD * request.effort.sqrt().clamp(1.0, 4.0)) as usize,
        );
        self.guide.open_likely(
            model,
            &mut self.words,
            (LEAST_SPAN - slack) / attempt.trust,
            per_word,
            !attempt.is_first,
        );
        let thresholds = Thresholds {
            trust: attempt.trust,
            label: (LEAST_LABEL - slack) / attempt.trust,
            posterior: (LEAST_POSTERIOR - slack).exp(),
        };
        let has_tree = self
            .coarse
            .prune(model, &self.words, &mut self.guide, thresholds);
        if !attempt.prunes_labels {
            self.guide.allow_all_labels();
        } else if !has_tree {
            self.chart.cells.clear();
            return Outcome::NoParse;
        } else if model.story.settings.grandparent {
            self.coarse.find_parents(model, &mut self.guide);
        }
        self.guide.bonuses = request.bonuses;
        self.chart.fill(
            model,
            &self.words,
            &self.guide,
            Limits {
                beam: attempt.beam,
                seen_only: attempt.is_first,
                forest,
                ..FAST
            },
        )
    }

    /// The tree in the treebank's terms, with every token in it.
    pub fn restore(&self, model: &Trained, node: Node, tokens: &[Token]) -> Tree {
        let words: Vec<&str> = tokens.iter().map(Token::text).collect();
        let tags: Vec<&str> = self
            .words
            .best_tags
            .iter()
            .map(|&tag| &*model.story.symbols[tag].name)
            .collect();
        model.rules.restore(node, &words, &tags)
    }
}
