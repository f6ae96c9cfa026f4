//! The principal axes of a matrix's gradients, on the side of its inputs.
//!
//! Adam gives each weight a pace of its own, which helps little where inputs rise and fall together.
//! Along these axes they do not, so it needs far fewer steps. This is the one-sided SOAP of Vyas and
//! others (2024), "SOAP: Improving and Stabilizing Shampoo using Adam".

use super::matrix::Matrix;
use super::vector::{LANES, Vectors, vectorized};

pub(super) struct Eigenbasis {
    /// The sum of `gradient · gradientᵀ`, in which the later steps count most.
    spread: Matrix,
    /// The axes, one to a row. They approach the eigenvectors of `spread`.
    rows: Matrix,
    /// The same, one to a column.
    columns: Matrix,
    spare: Matrix,
}

impl Eigenbasis {
    /// None if the matrix's rows are not whole vectors in number, as a bias's one row is not.
    pub fn new(weights: &Matrix) -> Option<Self> {
        let size = weights.rows;
        if !size.is_multiple_of(LANES) {
            return None;
        }
        let mut rows = Matrix::zeros(size, size);
        (0..size).for_each(|at| rows.row_mut(at)[at] = 1.0);
        Some(Eigenbasis {
            spread: Matrix::zeros(size, size),
            columns: rows.clone(),
            rows,
            spare: Matrix::default(),
        })
    }

    /// Takes note of a step's gradient. If the axes move, `means`, which lie along them, move too.
    /// After the first steps they change slowly, so most steps are passed over.
    pub fn follow(&mut self, gradient: &Matrix, means: &mut Matrix, step: i32) {
        if step < 40 || step % 4 == 0 {
            gradient.transpose_into(&mut self.spare);
            self.spread.add_product(gradient, &self.spare);
        }
        if step < 10 || step % 20 == 0 {
            self.turn_back(means);
            self.refine();
            self.turn(means);
        }
    }

    /// Changes a matrix from a row for each input to a row for each axis.
    pub fn turn(&mut self, matrix: &mut Matrix) {
        multiply(&self.rows, matrix, &mut self.spare);
    }

    pub fn turn_back(&mut self, matrix: &mut Matrix) {
        multiply(&self.columns, matrix, &mut self.spare);
    }

    /// One round of orthogonal iteration.
    fn refine(&mut self) {
        let size = self.rows.rows;
        let trace: f32 = (0..size).map(|at| self.spread.row(at)[at]).sum();
        if trace < 1e-12 {
            return;
        }
        // A trace of the old axes stays, for the directions that no gradient has had.
        let mut next = self.rows.clone();
        next.iter_mut().for_each(|value| *value *= 1e-5 * trace);
        next.add_product(&self.rows, &self.spread);
        make_orthonormal(&mut next);
        next.transpose_into(&mut self.columns);
        self.rows = next;
        self.spread.iter_mut().for_each(|value| *value *= 0.7);
    }
}

/// `matrix = by · matrix`.
fn multiply(by: &Matrix, matrix: &mut Matrix, spare: &mut Matrix) {
    spare.reset(matrix.rows, matrix.width);
    spare.add_product(by, matrix);
    std::mem::swap(matrix, spare);
}

/// Gram–Schmidt on the rows. The second pass takes out what rounding leaves of the first.
fn make_orthonormal(matrix: &mut Matrix) {
    let width = matrix.width;
    vectorized!(|simd| for row in 0..matrix.rows {
        let (done, rest) = matrix.split_at_mut(row * width);
        let axis = &mut rest[..width];
        for _ in 0..2 {
            for earlier in done.chunks_exact(width) {
                let shared = simd.dot(axis, earlier);
                simd.add_scaled(axis, earlier, -shared);
            }
            let length = simd.dot(axis, axis).sqrt();
            simd.scale(axis, 1.0 / length);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(found: &[f32], expected: &[f32]) {
        for (found, expected) in found.iter().zip(expected) {
            assert!((found - expected).abs() < 1e-3, "{found} {expected}");
        }
    }

    #[test]
    fn inputs_that_go_together_share_one_axis_and_the_means_are_kept() {
        let rng = &mut fastrand::Rng::with_seed(5);
        let (mut gradient, mut means) = (Matrix::zeros(32, 16), Matrix::zeros(32, 16));
        means.fill_with(|| rng.f32());
        let (mut axes, first_means) = (Eigenbasis::new(&gradient).unwrap(), means.clone());
        for step in 1..=100 {
            // The first steps have no gradient at all.
            let row = [(); 16].map(|()| if step < 3 { 0.0 } else { rng.f32() });
            crate::net::matrix::fill_rows(&mut gradient, &row);
            axes.follow(&gradient, &mut means, step);
        }
        axes.turn(&mut gradient);
        assert!(gradient.row(0).iter().sum::<f32>().abs() > 16.0);
        assert_close(&gradient[16..], &[0.0; 31 * 16]);
        axes.turn_back(&mut means);
        assert_close(&means, &first_means);
    }
}
