//! The two semirings that a chart is filled in: the best derivation, and the sum of all.

pub(super) trait Weight: Copy {
    const ZERO: Self;
    const ONE: Self;

    fn of(probability: f64) -> Self;
    fn is_zero(self) -> bool;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// What going round a cycle of this weight adds: w + w² + w³ + …
    fn repeated(self) -> Self;
    fn ln(self) -> f64;

    /// The weight of a unary rule.
    fn of_unary(probability: f64) -> Self {
        Self::of(probability)
    }

    /// `sums[j] += self × values[j]`, the innermost loop of CKY.
    #[inline]
    fn add_multiples(self, values: &[Self], sums: &mut [Self]) {
        for (sum, &value) in sums.iter_mut().zip(values) {
            *sum = sum.plus(self.times(value));
        }
    }
}

/// The natural logarithm of the best derivation's probability.
#[derive(Clone, Copy, Debug)]
pub(super) struct Best(pub f64);

impl Weight for Best {
    const ZERO: Self = Best(f64::NEG_INFINITY);
    const ONE: Self = Best(0.0);

    fn of(probability: f64) -> Self {
        Best(probability.ln())
    }

    /// Every unary step costs a little, so that the best derivation never goes round a cycle whose
    /// rules have probability 1. Reported probabilities come from the rules, and leave this out.
    fn of_unary(probability: f64) -> Self {
        Best(probability.ln().min(-1e-8))
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0 == f64::NEG_INFINITY
    }

    /// Not `f64::max`, whose care for NaN keeps it from being one vector instruction.
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        if self.0 > other.0 { self } else { other }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Best(self.0 + other.0)
    }

    fn repeated(self) -> Self {
        Self::ZERO
    }

    fn ln(self) -> f64 {
        self.0
    }
}

/// A sum of probabilities, `mantissa × 2^exponent`. It cannot underflow, and unlike a logarithm
/// it is added without `exp` and `ln`. The mantissa is 0, or at least 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sum {
    mantissa: f64,
    exponent: i64,
}

/// The exponent that stands for infinity. Unlike a float's infinity, it gives 0 when multiplied
/// by 0, so a divergent cycle spoils only the sentences that can use it.
const HUGE: i64 = 1 << 50;
const BIAS: i64 = 1023;
const FRACTION_BITS: u32 = 52;

/// 2 to a power that is not positive.
#[inline(always)]
fn shrink(power: i64) -> f64 {
    f64::from_bits(((power + BIAS).max(0) as u64) << FRACTION_BITS)
}

impl Sum {
    #[inline(always)]
    fn normalized(mantissa: f64, exponent: i64) -> Sum {
        if mantissa == 0.0 {
            return Sum::ZERO;
        }
        let bits = mantissa.to_bits();
        Sum {
            mantissa: f64::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1f64.to_bits()),
            exponent: (exponent + (bits >> FRACTION_BITS) as i64 - BIAS).min(HUGE),
        }
    }

    pub fn is_infinite(self) -> bool {
        self.exponent > HUGE / 2
    }

    pub fn reciprocal(self) -> Sum {
        Sum::normalized(1.0 / self.mantissa, -self.exponent)
    }

    pub fn value(self) -> f64 {
        match self.exponent {
            power @ ..=0 => self.mantissa * shrink(power),
            power => self.mantissa / shrink(-power),
        }
    }
}

impl Weight for Sum {
    const ZERO: Self = Sum {
        mantissa: 0.0,
        exponent: -4 * HUGE,
    };
    const ONE: Self = Sum {
        mantissa: 1.0,
        exponent: 0,
    };

    fn of(probability: f64) -> Self {
        // Scaled first, since the bits of a subnormal number are laid out differently.
        Sum::normalized(probability / shrink(-64), -64)
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let aligned = |sum: Sum| sum.mantissa * shrink(sum.exponent - exponent);
        Sum {
            mantissa: aligned(self) + aligned(other),
            exponent,
        }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Sum::normalized(
            self.mantissa * other.mantissa,
            self.exponent + other.exponent,
        )
    }

    fn repeated(self) -> Self {
        let weight = self.value();
        // Rules of 0.3 and 0.7 are meant to make 1, whatever rounding makes of them.
        if weight < 1.0 - 1e-12 {
            return self.times(Sum::of(1.0 / (1.0 - weight)));
        }
        Sum {
            mantissa: 1.0,
            exponent: HUGE,
        }
    }

    fn ln(self) -> f64 {
        if self.is_infinite() {
            return f64::INFINITY;
        }
        self.mantissa.ln() + self.exponent as f64 * std::f64::consts::LN_2
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_go_far_below_the_smallest_float() {
        let tiny = (0..10).fold(Sum::ONE, |product, _| product.times(Sum::of(1e-300)));
        let thrice = tiny.plus(tiny).plus(Sum::ZERO).plus(tiny);
        assert!((thrice.ln() - (3f64.ln() - 3000.0 * 10f64.ln())).abs() < 1e-9);
        assert!((thrice.times(tiny.reciprocal()).value() - 3.0).abs() < 1e-12);
        assert!((Sum::of(5e-324).ln() - 5e-324f64.ln()).abs() < 1e-9);
    }

    #[test]
    fn cycles_are_geometric_series() {
        assert!((Sum::of(0.2).repeated().value() - 0.25).abs() < 1e-15);
        assert!(Sum::ONE.repeated().times(Sum::of(1e-300)).is_infinite());
        assert!(Sum::ONE.repeated().times(Sum::ZERO).is_zero());
    }
}
