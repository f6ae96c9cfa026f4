//! A log-linear model over the pruned forest, which weighs a tree's probability together with what
//! the network makes of its spans, labels and tags.
//!
//! Each feature is a sum over the steps of a derivation. So the decoder applies the weights itself,
//! as [`Bonuses`], and chooses among all the trees in the chart and not only the first few.

use serde::{Deserialize, Serialize};

/// How much of each of the network's scores the reranker adds to a tree's log-probability.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bonuses {
    pub spans: f64,
    pub labels: f64,
    pub growth: f64,
    pub tags: f64,
}

const NAMES: [&str; 5] = [
    "log-probability",
    "spans",
    "labels",
    "labels of growing phrases",
    "tags",
];

/// How many trees of a sentence are compared in training, and in explaining a choice.
pub(crate) const CANDIDATES: usize = 50;

/// A value for each of [`NAMES`].
pub(crate) type Scores = [f64; NAMES.len()];

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Reranker {
    /// The first, that of the log-probability, is 1.
    pub weights: Scores,
}

impl Reranker {
    /// Where fitting starts, and what finds the candidates for it.
    pub const PRIOR: Reranker = Reranker {
        weights: [1.0, 0.5, 0.5, 0.5, 0.5],
    };
    /// No weight may be negative, since the decoder takes the network's odds as a reason to keep.
    pub const RANGE: std::ops::RangeInclusive<f64> = 0.0..=4.0;

    pub fn is_valid(&self) -> bool {
        self.weights
            .iter()
            .all(|weight| Self::RANGE.contains(weight))
    }

    pub fn named_weights(&self) -> impl Iterator<Item = (&'static str, f64)> {
        NAMES.into_iter().zip(self.weights)
    }

    pub fn bonuses(&self) -> Bonuses {
        let [_, spans, labels, growth, tags] = self.weights;
        Bonuses {
            spans,
            labels,
            growth,
            tags,
        }
    }
}
