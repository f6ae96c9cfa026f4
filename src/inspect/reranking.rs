//! Why the reranker chose a tree.

use std::fmt;

use serde::Serialize;

use crate::model::{Reranker, Scores};
use crate::render::visible;

/// The chosen tree against its closest rival: the likeliest of the candidates, or if that is the
/// chosen one, the reranker's second choice.
#[derive(Clone, Debug, Serialize)]
pub struct Reranking {
    /// How many of the best trees were compared.
    pub candidates: usize,
    /// The chosen tree's place among them by probability alone, from 1.
    pub generative_rank: usize,
    /// The rival.
    pub rival: String,
    /// The chosen tree's score less the rival's.
    pub margin: f64,
    /// The features, those that weigh most first.
    pub features: Vec<Reason>,
}

/// A feature's part in the margin.
#[derive(Clone, Debug, Serialize)]
pub struct Reason {
    pub feature: &'static str,
    /// Its value in the chosen tree less that in the rival.
    pub difference: f64,
    pub weight: f64,
    pub contribution: f64,
}

impl Reranker {
    /// The first candidate is the chosen one. `show` writes out the one at a place.
    pub fn reasons(
        &self,
        candidates: &[Scores],
        show: impl Fn(usize) -> String,
    ) -> Option<Reranking> {
        let (chosen, others) = candidates
            .split_first()
            .filter(|(_, others)| !others.is_empty())?;
        let likelier = || (1..).zip(others).filter(|(_, other)| other[0] > chosen[0]);
        let rival = likelier()
            .max_by(|a, b| a.1[0].total_cmp(&b.1[0]))
            .map_or(1, |(place, _)| place);
        let reason =
            |((feature, weight), (own, other)): ((&'static str, f64), (&f64, f64))| Reason {
                feature,
                difference: own - other,
                weight,
                contribution: weight * (own - other),
            };
        let mut features: Vec<Reason> = self
            .named_weights()
            .zip(chosen.iter().zip(candidates[rival]))
            .map(reason)
            .collect();
        features.sort_by(|a, b| b.contribution.abs().total_cmp(&a.contribution.abs()));
        let margin = features.iter().map(|reason| reason.contribution).sum();
        Some(Reranking {
            candidates: candidates.len(),
            generative_rank: 1 + likelier().count(),
            rival: show(rival),
            margin,
            features,
        })
    }
}

impl fmt::Display for Reranking {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Reranking {
            candidates,
            generative_rank,
            margin,
            ..
        } = self;
        writeln!(
            f,
            "The reranker chose this tree, number {generative_rank} of {candidates} by probability. It scores {margin:+.3} against"
        )?;
        writeln!(f, "{}", visible(&self.rival))?;
        writeln!(
            f,
            "{:>9}{:>12}{:>9}  feature",
            "adds", "difference", "weight"
        )?;
        for Reason {
            feature,
            difference,
            weight,
            contribution,
        } in &self.features
        {
            writeln!(
                f,
                "{contribution:+9.3}{difference:+12.2}{weight:9.3}  {feature}"
            )?;
        }
        Ok(())
    }
}
