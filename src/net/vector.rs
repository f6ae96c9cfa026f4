//! Arithmetic on short rows of floats, with the widest vector instructions that the processor has.

use std::f32::consts::{LN_2, LOG2_E};

use pulp::Simd;

/// Every row is a multiple of this many floats: one cache line, and the widest vector.
pub(crate) const LANES: usize = 16;

pub(crate) fn padded(width: usize) -> usize {
    width.next_multiple_of(LANES)
}

/// The widest instructions that the processor has. With `COLLINS_VECTORS=avx2` they are no wider than
/// that, for benchmarks.
#[inline]
pub(crate) fn instructions() -> pulp::Arch {
    static CHOSEN: std::sync::LazyLock<pulp::Arch> = std::sync::LazyLock::new(|| {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        if std::env::var_os("COLLINS_VECTORS").is_some_and(|name| name == "avx2") {
            return pulp::x86::V3::try_new().map_or(pulp::Arch::Scalar, pulp::Arch::V3);
        }
        pulp::Arch::new()
    });
    *CHOSEN
}

/// The bound makes the closure `FnOnce` alone. Any other kind is called through a shim that is
/// not inlined, and so loses the vector instructions.
#[inline(always)]
pub(crate) fn run_with<R>(simd: impl Simd, work: impl FnOnce() -> R) -> R {
    simd.vectorize(work)
}

/// Compiles the body once for each set of instructions, and runs the one that this processor has.
/// That holds only for what is inlined into the body, so what it calls needs `#[inline(always)]`.
macro_rules! vectorized {
    (|$simd:ident| $body:expr) => {
        match crate::net::instructions() {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::Arch::V4($simd) => crate::net::run_with(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            pulp::Arch::V3($simd) => crate::net::run_with(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "aarch64")]
            pulp::Arch::Neon($simd) => crate::net::run_with(
                $simd,
                #[inline(always)]
                || $body,
            ),
            #[cfg(target_arch = "wasm32")]
            pulp::Arch::Simd128($simd) => crate::net::run_with($simd, || $body),
            _ => {
                let $simd = pulp::Scalar128b;
                crate::net::run_with($simd, || $body)
            }
        }
    };
}
pub(crate) use vectorized;

/// Operations on rows. Where two rows differ in length, they stop at the end of the shorter.
pub(crate) trait Vectors: Simd {
    #[inline(always)]
    fn view(self, row: &[f32]) -> &[Self::f32s] {
        Self::as_simd_f32s(row).0
    }

    #[inline(always)]
    fn view_mut(self, row: &mut [f32]) -> &mut [Self::f32s] {
        Self::as_mut_simd_f32s(row).0
    }

    /// `target += scale · source`.
    #[inline(always)]
    fn add_scaled(self, target: &mut [f32], source: &[f32], scale: f32) {
        let scale = self.splat_f32s(scale);
        for (target, &source) in self.view_mut(target).iter_mut().zip(self.view(source)) {
            *target = self.mul_add_e_f32s(scale, source, *target);
        }
    }

    #[inline(always)]
    fn sum(self, values: &[f32]) -> f32 {
        let mut sum = self.splat_f32s(0.0);
        for &value in self.view(values) {
            sum = self.add_f32s(sum, value);
        }
        self.reduce_sum_f32s(sum)
    }

    /// `target = a · b`, element by element.
    #[inline(always)]
    fn write_products(self, target: &mut [f32], a: &[f32], b: &[f32]) {
        let factors = self.view(a).iter().zip(self.view(b));
        for (target, (&a, &b)) in self.view_mut(target).iter_mut().zip(factors) {
            *target = self.mul_f32s(a, b);
        }
    }

    #[inline(always)]
    fn multiply(self, target: &mut [f32], by: &[f32]) {
        for (target, &by) in self.view_mut(target).iter_mut().zip(self.view(by)) {
            *target = self.mul_f32s(*target, by);
        }
    }

    #[inline(always)]
    fn scale(self, target: &mut [f32], by: f32) {
        for target in self.view_mut(target) {
            *target = self.mul_f32s(*target, self.splat_f32s(by));
        }
    }

    #[inline(always)]
    fn zero(self, target: &mut [f32]) {
        self.view_mut(target).fill(self.splat_f32s(0.0));
    }

    /// Zeroes the values that are less than `least`.
    #[inline(always)]
    fn keep_at_least(self, values: &mut [f32], least: f32) {
        for value in self.view_mut(values) {
            *value = self.where_at_least(*value, least, *value);
        }
    }

    #[inline(always)]
    fn scale_and_shift(self, target: &mut [f32], by: f32, shift: f32) {
        for target in self.view_mut(target) {
            *target = self.mul_add_e_f32s(*target, self.splat_f32s(by), self.splat_f32s(shift));
        }
    }

    #[inline(always)]
    fn dot(self, a: &[f32], b: &[f32]) -> f32 {
        let mut sum = self.splat_f32s(0.0);
        for (&a, &b) in self.view(a).iter().zip(self.view(b)) {
            sum = self.mul_add_e_f32s(a, b, sum);
        }
        self.reduce_sum_f32s(sum)
    }

    /// The same as [`exp`], for each lane.
    #[inline(always)]
    fn exp(self, x: Self::f32s) -> Self::f32s {
        let x = self.min_f32s(
            self.max_f32s(x, self.splat_f32s(-30.0)),
            self.splat_f32s(30.0),
        );
        let power = self.mul_f32s(x, self.splat_f32s(LOG2_E));
        let shifted = self.add_f32s(power, self.splat_f32s(ROUND));
        let r = self.mul_f32s(
            self.sub_f32s(power, self.sub_f32s(shifted, self.splat_f32s(ROUND))),
            self.splat_f32s(LN_2),
        );
        let mut series = self.splat_f32s(0.0);
        for term in SERIES {
            series = self.mul_add_e_f32s(series, r, self.splat_f32s(term));
        }
        let exponent =
            self.wrapping_dyn_shl_u32s(self.transmute_u32s_f32s(shifted), self.splat_u32s(23));
        self.transmute_f32s_u32s(self.add_u32s(self.transmute_u32s_f32s(series), exponent))
    }

    #[inline(always)]
    fn sigmoid(self, x: Self::f32s) -> Self::f32s {
        let half = self.splat_f32s(0.5);
        self.mul_add_e_f32s(half, self.tanh(self.mul_f32s(half, x)), half)
    }

    /// To four digits, by seven terms of Lambert's continued fraction.
    #[inline(always)]
    fn tanh(self, x: Self::f32s) -> Self::f32s {
        // There the fraction reaches 1.
        let x = self.min_f32s(
            self.max_f32s(x, self.splat_f32s(-4.97)),
            self.splat_f32s(4.97),
        );
        let square = self.mul_f32s(x, x);
        let (mut above, mut below) = (self.splat_f32s(1.0), self.splat_f32s(28.0));
        for terms in [[378.0, 3_150.0], [17_325.0, 62_370.0], [135_135.0; 2]] {
            above = self.mul_add_e_f32s(above, square, self.splat_f32s(terms[0]));
            below = self.mul_add_e_f32s(below, square, self.splat_f32s(terms[1]));
        }
        self.div_f32s(self.mul_f32s(x, above), below)
    }

    /// x·Φ(x) to within 0.0005, as Hendrycks and Gimpel (2016) approximate it.
    #[cfg(feature = "encoder")]
    #[inline(always)]
    fn gelu(self, x: Self::f32s) -> Self::f32s {
        let [linear, cubic] = [0.797_884_6, 0.035_677_4].map(|term| self.splat_f32s(term));
        let inner = self.mul_f32s(x, self.mul_add_e_f32s(self.mul_f32s(x, x), cubic, linear));
        let half = self.mul_f32s(x, self.splat_f32s(0.5));
        self.mul_add_e_f32s(half, self.tanh(inner), half)
    }

    /// `value` where `test` is at least `least`, and 0 elsewhere.
    #[inline(always)]
    fn where_at_least(self, test: Self::f32s, least: f32, value: Self::f32s) -> Self::f32s {
        self.select_f32s(
            self.greater_than_or_equal_f32s(test, self.splat_f32s(least)),
            value,
            self.splat_f32s(0.0),
        )
    }
}

impl<S: Simd> Vectors for S {}

/// Adding 1.5·2²³ rounds to an integer, and leaves it in the low bits.
pub(super) const ROUND: f32 = 12_582_912.0;
/// The Taylor series of eˣ, highest power first.
const SERIES: [f32; 6] = [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];

/// eˣ to about five digits, for x within ±30.
#[inline(always)]
pub(crate) fn exp(x: f32) -> f32 {
    let power = x.clamp(-30.0, 30.0) * LOG2_E;
    let shifted = power + ROUND;
    let r = (power - (shifted - ROUND)) * LN_2;
    let series = SERIES.iter().fold(0.0, |series, term| series * r + term);
    f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23))
}

/// The natural logarithm to within 0.06, read off the bits of the float. That of 0 is −88.
#[inline(always)]
pub(crate) fn rough_log(value: f32) -> f32 {
    (value.to_bits() as f32 / (1 << 23) as f32 - 127.0) * LN_2
}

/// Its inverse, for x within ±80.
#[inline(always)]
pub(crate) fn rough_exp(x: f32) -> f32 {
    f32::from_bits(((x * LOG2_E + 127.0) * (1 << 23) as f32) as u32)
}

/// Turns the first `count` scores of a row into probabilities, and the rest into zeros.
#[inline(always)]
pub(super) fn softmax(simd: impl Simd, row: &mut [f32], count: usize) {
    row[count..].fill(f32::MIN);
    let mut best = simd.splat_f32s(f32::MIN);
    for &scores in simd.view(row) {
        best = simd.max_f32s(best, scores);
    }
    let (best, mut sum) = (
        simd.splat_f32s(simd.reduce_max_f32s(best)),
        simd.splat_f32s(0.0),
    );
    for scores in simd.view_mut(row) {
        *scores = simd.where_at_least(
            *scores,
            f32::MIN / 2.0,
            simd.exp(simd.sub_f32s(*scores, best)),
        );
        sum = simd.add_f32s(sum, *scores);
    }
    simd.scale(row, 1.0 / simd.reduce_sum_f32s(sum));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tanh_is_close_and_never_past_1() {
        let inputs: Vec<f32> = (-800..800).map(|step| step as f32 / 100.0).collect();
        let mut results = inputs.clone();
        vectorized!(|simd| for x in simd.view_mut(&mut results) {
            *x = simd.tanh(*x);
        });
        for (x, result) in inputs.into_iter().zip(results) {
            assert!(
                (result - x.tanh()).abs() < 1e-4 && result.abs() <= 1.0,
                "{x}"
            );
        }
    }

    #[test]
    fn exp_is_close_with_and_without_vectors() {
        let inputs: Vec<f32> = (-288..288).map(|tenths| tenths as f32 / 10.0).collect();
        let mut results = inputs.clone();
        vectorized!(|simd| simd
            .view_mut(&mut results)
            .iter_mut()
            .for_each(|x| *x = simd.exp(*x)));
        for (x, result) in inputs.into_iter().zip(results) {
            assert!(
                [exp(x), result]
                    .iter()
                    .all(|found| (found / x.exp() - 1.0).abs() < 2e-5),
                "{x}"
            );
        }
    }
}
