//! Matrices, and their products.

use std::ops::{Deref, DerefMut};

use pulp::Simd;

use super::vector::{LANES, Vectors, vectorized};

/// Rows of floats that start on a cache line.
#[derive(Debug, Default)]
pub(crate) struct Matrix {
    store: Vec<f32>,
    start: usize,
    pub rows: usize,
    pub width: usize,
}

impl Matrix {
    pub fn zeros(rows: usize, width: usize) -> Self {
        let mut matrix = Matrix::default();
        matrix.reset(rows, width);
        matrix
    }

    /// Takes the new shape, reusing the memory. The values are left over from earlier use.
    pub fn reshape(&mut self, rows: usize, width: usize) {
        if self.store.len() < rows * width + LANES {
            self.store = vec![0.0; (rows * width + LANES).max(2 * self.store.len())];
            self.start = self.store.as_ptr().align_offset(LANES * size_of::<f32>()) % LANES;
        }
        (self.rows, self.width) = (rows, width);
    }

    pub fn reset(&mut self, rows: usize, width: usize) {
        self.reshape(rows, width);
        self.fill(0.0);
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f32] {
        &self.store[self.start + row * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f32] {
        &mut self.store[self.start + row * self.width..][..self.width]
    }

    pub fn transpose_into(&self, target: &mut Matrix) {
        target.reshape(self.width, self.rows);
        let (source, target) = (&**self, &mut **target);
        for first in (0..self.rows).step_by(LANES) {
            for column in 0..self.width {
                for row in first..self.rows.min(first + LANES) {
                    target[column * self.rows + row] = source[row * self.width + column];
                }
            }
        }
    }

    /// `self += a · b`.
    pub fn add_product(&mut self, a: &Matrix, b: &Matrix) {
        add_product(self, a, b);
    }

    /// `self += aᵀ · b`.
    pub fn add_transposed_product(&mut self, a: &Matrix, b: &Matrix) {
        vectorized!(|simd| Product::<true> {
            rows: self.rows,
            c: self,
            a,
            b
        }
        .run(simd));
    }

    /// Adds up the rows of `matrix` into this matrix's one row.
    pub fn add_rows(&mut self, matrix: &Matrix) {
        vectorized!(|simd| {
            for row in 0..matrix.rows {
                simd.add_scaled(self.row_mut(0), matrix.row(row), 1.0);
            }
        });
    }
}

impl Clone for Matrix {
    fn clone(&self) -> Self {
        let mut copy = Matrix::zeros(self.rows, self.width);
        copy.copy_from_slice(self);
        copy
    }
}

impl Deref for Matrix {
    type Target = [f32];

    #[inline(always)]
    fn deref(&self) -> &[f32] {
        &self.store[self.start..][..self.rows * self.width]
    }
}

impl DerefMut for Matrix {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.store[self.start..][..self.rows * self.width]
    }
}

/// Makes each row of `matrix` a copy of `row`.
pub(super) fn fill_rows(matrix: &mut [f32], row: &[f32]) {
    for target in matrix.chunks_exact_mut(row.len()) {
        target.copy_from_slice(row);
    }
}

/// `c += a · b`, where `c` and `a` are whole rows of the widths that `b` calls for.
pub(crate) fn add_product(c: &mut [f32], a: &[f32], b: &Matrix) {
    vectorized!(|simd| Product::<false> {
        rows: c.len() / b.width,
        c,
        a,
        b
    }
    .run(simd));
}

/// Each sum runs over the inner index in order, so the result is the same for any vector width.
struct Product<'a, const TRANSPOSED: bool> {
    c: &'a mut [f32],
    rows: usize,
    a: &'a [f32],
    b: &'a Matrix,
}

/// An array is copied by a few instructions, where a slice would be by a call.
#[inline(always)]
fn chunk<T, const N: usize>(all: &[T], start: usize) -> &[T; N] {
    &all[start..].as_chunks().0[0]
}

/// How many rows of `b` are used at a time, so that their slice of columns stays in cache.
const DEPTH: usize = 96;

impl<const TRANSPOSED: bool> Product<'_, TRANSPOSED> {
    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let vectors = self.b.width / S::F32_LANES;
        for first in (0..self.b.rows).step_by(DEPTH) {
            let inner = first..self.b.rows.min(first + DEPTH);
            let mut column = 0;
            while column < vectors {
                column += match vectors - column {
                    4.. if S::REGISTER_COUNT >= 32 || self.rows == 1 => {
                        self.panel::<S, 4>(simd, column, &inner)
                    }
                    2.. => self.panel::<S, 2>(simd, column, &inner),
                    _ => self.panel::<S, 1>(simd, column, &inner),
                };
            }
        }
    }

    /// Works on `N` vectors of every row, and returns `N`.
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        column: usize,
        inner: &std::ops::Range<usize>,
    ) -> usize {
        let (b, _) = S::as_simd_f32s(self.b);
        let stride = self.b.width / S::F32_LANES;
        let b = &b[inner.start * stride + column..];
        let mut row = 0;
        if self.rows >= 4 * 5 {
            // Rows of `b` a power of two apart would evict each other.
            let mut packed = [[simd.splat_f32s(0.0); N]; DEPTH];
            for (k, target) in packed[..inner.len()].iter_mut().enumerate() {
                *target = *chunk(b, k * stride);
            }
            while row + 5 <= self.rows {
                row += self.tile::<S, 5, N>(simd, row, column, inner, packed.as_flattened(), N);
            }
        }
        while row < self.rows {
            row += match self.rows - row {
                4.. => self.tile::<S, 4, N>(simd, row, column, inner, b, stride),
                2.. => self.tile::<S, 2, N>(simd, row, column, inner, b, stride),
                _ => self.tile::<S, 1, N>(simd, row, column, inner, b, stride),
            };
        }
        N
    }

    /// Works on `M` rows of `N` vectors, which stay in registers, and returns `M`.
    #[inline(always)]
    #[allow(clippy::needless_range_loop)]
    fn tile<S: Simd, const M: usize, const N: usize>(
        &mut self,
        simd: S,
        row: usize,
        column: usize,
        inner: &std::ops::Range<usize>,
        b: &[S::f32s],
        b_stride: usize,
    ) -> usize {
        let (c, _) = S::as_mut_simd_f32s(self.c);
        let (stride, depth) = (self.b.width / S::F32_LANES, inner.len());
        let mut sums = [[simd.splat_f32s(0.0); N]; M];
        let mut a_rows = [&self.a[..0]; M];
        for i in 0..M {
            sums[i] = *chunk(c, (row + i) * stride + column);
            if !TRANSPOSED {
                a_rows[i] = &self.a[(row + i) * self.b.rows + inner.start..][..depth];
            }
        }
        for k in 0..depth {
            let b: &[_; N] = chunk(b, k * b_stride);
            let a_column = if TRANSPOSED {
                &self.a[(inner.start + k) * self.rows + row..][..M]
            } else {
                &[]
            };
            for i in 0..M {
                let a = simd.splat_f32s(if TRANSPOSED {
                    a_column[i]
                } else {
                    a_rows[i][k]
                });
                for j in 0..N {
                    sums[i][j] = simd.mul_add_e_f32s(a, b[j], sums[i][j]);
                }
            }
        }
        for i in 0..M {
            c[(row + i) * stride + column..].as_chunks_mut().0[0] = sums[i];
        }
        M
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random(rows: usize, width: usize, rng: &mut fastrand::Rng) -> Matrix {
        let mut matrix = Matrix::zeros(rows, width);
        matrix.fill_with(|| rng.f32() - 0.5);
        matrix
    }

    #[test]
    fn products_agree_with_the_definition_with_and_without_vectors() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for (rows, inner, width) in [(1, 7, 16), (3, 100, 48), (23, 200, 112)] {
            let (a, b) = (random(rows, inner, rng), random(inner, width, rng));
            let mut flipped = Matrix::default();
            a.transpose_into(&mut flipped);
            let mut results = [(); 3].map(|()| Matrix::zeros(rows, width));
            results[0].add_product(&a, &b);
            results[1].add_transposed_product(&flipped, &b);
            Product::<false> {
                c: &mut results[2],
                rows,
                a: &a,
                b: &b,
            }
            .run(pulp::Scalar128b);
            for (i, j) in (0..rows).flat_map(|i| (0..width).map(move |j| (i, j))) {
                let expected: f32 = (0..inner).map(|k| a.row(i)[k] * b.row(k)[j]).sum();
                assert!(
                    results
                        .iter()
                        .all(|result| (result.row(i)[j] - expected).abs() < 1e-4)
                );
            }
        }
    }
}
