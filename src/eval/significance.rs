//! Whether a difference in F1 is more than the luck of the test set.

use serde::Serialize;

use super::Counts;

const SHUFFLES: usize = 10_000;
const RESAMPLES: usize = 2_000;

/// The outcome of two paired tests over sentences.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Significance {
    /// Two-sided, by approximate randomization.
    pub p_value: f64,
    /// The 95% percentile bootstrap interval of B's F1 less A's.
    pub interval: [f64; 2],
    pub shuffles: usize,
    pub resamples: usize,
    pub seed: u64,
}

fn difference(pairs: impl Iterator<Item = [Counts; 2]>) -> f64 {
    let mut totals = [Counts::default(); 2];
    for [a, b] in pairs {
        totals[0] += a;
        totals[1] += b;
    }
    totals[1].f1() - totals[0].f1()
}

pub(super) fn test(pairs: &[[Counts; 2]], seed: u64) -> Significance {
    let mut random = fastrand::Rng::with_seed(seed);
    // A tie must count as at least as large, however the sums were rounded.
    let observed = difference(pairs.iter().copied()).abs() - 1e-9;
    let mut shuffled = || {
        difference(
            pairs
                .iter()
                .map(|&[a, b]| if random.bool() { [b, a] } else { [a, b] }),
        )
    };
    let as_large = (0..SHUFFLES)
        .filter(|_| shuffled().abs() >= observed)
        .count();

    let mut resampled = || {
        difference(
            pairs
                .iter()
                .map(|_| pairs[random.u64(..pairs.len() as u64) as usize]),
        )
    };
    let mut differences: Vec<f64> = (0..RESAMPLES).map(|_| resampled()).collect();
    differences.sort_by(f64::total_cmp);
    Significance {
        p_value: (as_large + 1) as f64 / (SHUFFLES + 1) as f64,
        interval: [
            differences[RESAMPLES / 40],
            differences[RESAMPLES - 1 - RESAMPLES / 40],
        ],
        shuffles: SHUFFLES,
        resamples: RESAMPLES,
        seed,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pair(a: usize, b: usize) -> [Counts; 2] {
        [a, b].map(|matched| Counts {
            matched,
            gold: 10,
            given: 10,
        })
    }

    #[test]
    fn agrees_with_the_sign_test_when_all_differences_are_equal() {
        let pairs = [
            vec![pair(7, 8); 8],
            vec![pair(8, 7); 2],
            vec![pair(5, 5); 20],
        ]
        .concat();
        let exact = 2.0 * (1.0 + 10.0 + 45.0) / 1024.0;
        let outcome = test(&pairs, 1);
        assert!((outcome.p_value - exact).abs() < 0.01, "{outcome:?}");
        assert!(
            outcome.interval[0] < 2.0 && 2.0 < outcome.interval[1],
            "{outcome:?}"
        );
        assert_eq!(outcome, test(&pairs, 1));
    }

    #[test]
    fn finds_nothing_between_equals() {
        let outcome = test(&[pair(7, 7), pair(9, 9)], 1);
        assert_eq!((outcome.p_value, outcome.interval), (1.0, [0.0, 0.0]));
    }
}
