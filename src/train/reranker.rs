//! Fitting the reranker's weights to make the expected number of wrong brackets least.

use crate::model::{Reranker, Scores};

const ROUNDS: usize = 200;
/// How strongly the weights are held to the prior. It decides them for a tiny treebank.
const PRECISION: f64 = 50.0;

/// Each sentence has candidates, each with its features and its count of missing and wrong brackets.
/// A candidate's probability is in proportion to the exponential of its score.
pub(crate) fn fit(sentences: &[Vec<(Scores, usize)>]) -> Reranker {
    let prior = Reranker::PRIOR.weights;
    let (mut weights, mut means, mut squares) = (prior, Scores::default(), Scores::default());
    for round in 1..=ROUNDS {
        let mut gradient: Scores = std::array::from_fn(|at| PRECISION * (weights[at] - prior[at]));
        for candidates in sentences {
            let score = |features: &Scores| {
                features
                    .iter()
                    .zip(&weights)
                    .map(|(value, weight)| value * weight)
                    .sum::<f64>()
            };
            let best = candidates
                .iter()
                .map(|(features, _)| score(features))
                .fold(f64::MIN, f64::max);
            let odds: Vec<f64> = candidates
                .iter()
                .map(|(features, _)| (score(features) - best).exp())
                .collect();
            let total: f64 = odds.iter().sum();
            let expected = odds
                .iter()
                .zip(candidates)
                .map(|(odds, (_, errors))| odds * *errors as f64)
                .sum::<f64>()
                / total;
            for (odds, (features, errors)) in odds.iter().zip(candidates) {
                let slope = odds / total * (*errors as f64 - expected);
                gradient
                    .iter_mut()
                    .zip(features)
                    .for_each(|(sum, value)| *sum += slope * value);
            }
        }
        // Adam, with a rate that falls to nothing.
        let rate = 0.02
            * (1.0 - round as f64 / (ROUNDS + 1) as f64)
            * (1.0 - 0.99f64.powi(round as i32)).sqrt();
        for (at, gradient) in gradient
            .into_iter()
            .enumerate()
            .filter(|(_, gradient)| gradient.is_finite())
        {
            (means[at], squares[at]) = (
                0.8 * means[at] + 0.2 * gradient,
                0.99 * squares[at] + 0.01 * gradient * gradient,
            );
            weights[at] -= rate * means[at] / (squares[at].sqrt() + 1e-9);
        }
    }
    let scale = weights[0].max(1e-3);
    weights[0] = scale;
    Reranker {
        weights: weights
            .map(|weight| (weight / scale).clamp(*Reranker::RANGE.start(), *Reranker::RANGE.end())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weight_goes_to_the_feature_that_tells_the_right_tree() {
        // The probability and the tags favour the wrong tree, and the spans the right one.
        let sentence = vec![
            ([1.0, 0.0, 0.0, 0.0, 0.5], 4),
            ([0.0, 1.0, 0.0, 0.0, 0.0], 0),
        ];
        let [probability, spans, _, _, tags] = fit(&vec![sentence; 100]).weights;
        assert!(spans > probability + 0.5 * tags, "{spans} {tags}");
        assert_eq!(fit(&[]).weights, Reranker::PRIOR.weights);
    }
}
