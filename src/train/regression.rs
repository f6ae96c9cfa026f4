//! Logistic regression with a few weights, by Newton's method.

use rayon::prelude::*;

use crate::net::exp;

const ROUNDS: usize = 25;

/// Some values, and whether the thing that they describe was so.
pub(super) type Case<const N: usize> = ([f32; N], bool);

/// The gradient of the loss, and its matrix of second derivatives.
struct Slopes<const N: usize> {
    gradient: [f64; N],
    curvature: [[f64; N]; N],
}

fn slopes<const N: usize>(cases: &[Case<N>], weights: &[f64; N]) -> Slopes<N> {
    let mut sums = Slopes {
        gradient: [0.0; N],
        curvature: [[0.0; N]; N],
    };
    for (values, is_so) in cases {
        let values = values.map(f64::from);
        let odds: f64 = values
            .iter()
            .zip(weights)
            .map(|(value, weight)| value * weight)
            .sum();
        let probability = 1.0 / (1.0 + f64::from(exp(-odds as f32)));
        for row in 0..N {
            sums.gradient[row] += (probability - f64::from(*is_so)) * values[row];
            for column in 0..N {
                let spread = probability * (1.0 - probability);
                sums.curvature[row][column] += spread * values[row] * values[column];
            }
        }
    }
    sums
}

/// Solves `curvature · step = gradient`. The matrix is positive definite, so it needs no pivots.
fn newton_step<const N: usize>(
    Slopes {
        mut gradient,
        mut curvature,
    }: Slopes<N>,
) -> [f64; N] {
    for pivot in 0..N {
        for row in (0..N).filter(|&row| row != pivot) {
            let factor = curvature[row][pivot] / curvature[pivot][pivot];
            gradient[row] -= factor * gradient[pivot];
            curvature[row] =
                std::array::from_fn(|at| curvature[row][at] - factor * curvature[pivot][at]);
        }
    }
    std::array::from_fn(|row| gradient[row] / curvature[row][row])
}

/// The likeliest weights, when each is held to that of `prior` with the given precision. With few
/// cases the prior decides.
pub(super) fn fit<const N: usize>(cases: &[Case<N>], prior: [f64; N], precision: f64) -> [f64; N] {
    let mut weights = prior;
    for _ in 0..ROUNDS {
        // Chunks of a fixed size, added up in order, give the same sums on any number of threads.
        let chunks: Vec<_> = cases
            .par_chunks(1 << 14)
            .map(|chunk| slopes(chunk, &weights))
            .collect();
        let mut total = slopes(&[], &weights);
        for row in 0..N {
            total.gradient[row] = precision * (weights[row] - prior[row]);
            total.curvature[row][row] = precision;
            for chunk in &chunks {
                total.gradient[row] += chunk.gradient[row];
                for column in 0..N {
                    total.curvature[row][column] += chunk.curvature[row][column];
                }
            }
        }
        let step = newton_step(total);
        let length = step.iter().map(|part| part * part).sum::<f64>().sqrt();
        if !length.is_finite() || length < 1e-4 {
            break;
        }
        // Far from the answer, a whole step may overshoot.
        let share = (0.3 / length).min(1.0);
        weights = std::array::from_fn(|at| weights[at] - share * step[at]);
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_weights_that_made_the_cases() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let case = |_| {
            let value = 20.0 * rng.f32() - 10.0;
            (
                [value, 1.0],
                rng.f32() < 1.0 / (1.0 + (0.7 - 0.4 * value).exp()),
            )
        };
        let cases: Vec<Case<2>> = (0..50_000).map(case).collect();
        let [slope, offset] = fit(&cases, [1.0, 0.0], 1.0);
        assert!(
            (slope - 0.4).abs() < 0.02 && (offset + 0.7).abs() < 0.05,
            "{slope} {offset}"
        );
        assert_eq!(fit(&[], [1.0, 0.0], 1.0), [1.0, 0.0]);
    }
}
