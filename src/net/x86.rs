//! The instructions by which x86 multiplies integers. Other processors multiply in floats.

#![cfg_attr(not(all(target_arch = "x86_64", feature = "encoder")), allow(unused))]

use pulp::Simd;

/// Lanes of 32 bits, each of which holds two or four integers, or their sums.
pub(super) type Lanes<I> = <<I as Integers>::Simd as Simd>::u32s;
pub(super) type Floats<I> = <<I as Integers>::Simd as Simd>::f32s;

pub(super) trait Integers: Copy {
    type Simd: Simd;

    fn simd(self) -> Self::Simd;

    /// Adds the products of each lane's two pairs of 16 bits to its sum.
    fn add_pairs(self, sums: Lanes<Self>, a: Lanes<Self>, b: Lanes<Self>) -> Lanes<Self>;

    fn to_floats(self, sums: Lanes<Self>) -> Floats<Self>;

    /// Adds the products of each lane's four pairs of bytes to its sums: one of 16 bits for the first
    /// two pairs, and one for the others. They may wrap around on the way, since only their last values
    /// count. The `weights` have no sign.
    fn add_quads(self, sums: Lanes<Self>, weights: Lanes<Self>, inputs: Lanes<Self>)
    -> Lanes<Self>;

    /// A lane with these two sums for [`add_quads`](Self::add_quads).
    #[inline(always)]
    fn lane_of([first, second]: [i32; 2]) -> u32 {
        first as u32 & 0xffff | (second as u32) << 16
    }

    /// Each lane's two sums together.
    #[inline(always)]
    fn total(self, sums: Lanes<Self>) -> Floats<Self> {
        let [zeros, ones] = [0, 0x0001_0001].map(|lane| self.simd().splat_u32s(lane));
        self.to_floats(self.add_pairs(zeros, sums, ones))
    }
}

/// Runs the body, with as many vectors to a panel as the registers can sum at once. It gives None if
/// the processor lacks the instructions. The caller must name the type, since only x86 compiles the body.
macro_rules! with_integers {
    (|$integers:ident, $vectors:ident| $body:expr) => {
        match crate::net::instructions() {
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V4(simd) => {
                const $vectors: usize = 4;
                Some(match crate::net::x86::Vnni::new(simd) {
                    Some($integers) => $integers.run(
                        #[inline(always)]
                        || $body,
                    ),
                    None => {
                        let $integers = simd;
                        crate::net::run_with(
                            simd,
                            #[inline(always)]
                            || $body,
                        )
                    }
                })
            }
            #[cfg(target_arch = "x86_64")]
            pulp::Arch::V3($integers) => {
                const $vectors: usize = 2;
                Some(crate::net::run_with(
                    $integers,
                    #[inline(always)]
                    || $body,
                ))
            }
            _ => None,
        }
    };
}
pub(super) use with_integers;

#[cfg(target_arch = "x86_64")]
pub(super) use levels::Vnni;

#[cfg(target_arch = "x86_64")]
mod levels {
    use std::arch::x86_64::{__m512i, _mm512_dpbusd_epi32, _mm512_dpwssds_epi32};

    use fearless_simd::{Level, kernel};
    use pulp::cast;
    use pulp::x86::{V3, V4};

    use super::{Floats, Integers, Lanes};

    impl Integers for V3 {
        type Simd = V3;

        #[inline(always)]
        fn simd(self) -> V3 {
            self
        }

        #[inline(always)]
        fn add_pairs(self, sums: Lanes<Self>, a: Lanes<Self>, b: Lanes<Self>) -> Lanes<Self> {
            let products = self.avx2._mm256_madd_epi16(cast(a), cast(b));
            cast(self.avx2._mm256_add_epi32(cast(sums), products))
        }

        #[inline(always)]
        fn to_floats(self, sums: Lanes<Self>) -> Floats<Self> {
            cast(self.avx._mm256_cvtepi32_ps(cast(sums)))
        }

        #[inline(always)]
        fn add_quads(self, sums: Lanes<Self>, a: Lanes<Self>, b: Lanes<Self>) -> Lanes<Self> {
            let products = self.avx2._mm256_maddubs_epi16(cast(a), cast(b));
            cast(self.avx2._mm256_add_epi16(cast(sums), products))
        }
    }

    impl Integers for V4 {
        type Simd = V4;

        #[inline(always)]
        fn simd(self) -> V4 {
            self
        }

        #[inline(always)]
        fn add_pairs(self, sums: Lanes<Self>, a: Lanes<Self>, b: Lanes<Self>) -> Lanes<Self> {
            let products = self.avx512bw._mm512_madd_epi16(cast(a), cast(b));
            cast(self.avx512f._mm512_add_epi32(cast(sums), products))
        }

        #[inline(always)]
        fn to_floats(self, sums: Lanes<Self>) -> Floats<Self> {
            cast(self.avx512f._mm512_cvtepi32_ps(cast(sums)))
        }

        #[inline(always)]
        fn add_quads(self, sums: Lanes<Self>, a: Lanes<Self>, b: Lanes<Self>) -> Lanes<Self> {
            let products = self.avx512bw._mm512_maddubs_epi16(cast(a), cast(b));
            cast(self.avx512bw._mm512_add_epi16(cast(sums), products))
        }
    }

    /// AVX-512 with instructions that multiply and add at once, into one sum of 32 bits a lane. The
    /// results are the same as without them.
    #[derive(Clone, Copy)]
    pub(in crate::net) struct Vnni(V4, fearless_simd::Avx512);

    impl Vnni {
        #[inline]
        pub fn new(simd: V4) -> Option<Self> {
            Some(Vnni(simd, Level::new().as_avx512()?))
        }

        #[inline(always)]
        pub fn run<R>(self, work: impl FnOnce() -> R) -> R {
            fearless_simd::Simd::vectorize(self.1, work)
        }
    }

    kernel!(
        /// No sum saturates, but the compiler would split the plain instruction in two again.
        #[inline(always)]
        fn add_pairs(token: Avx512, sums: __m512i, a: __m512i, b: __m512i) -> __m512i {
            _mm512_dpwssds_epi32(sums, a, b)
        }
    );

    kernel!(
        #[inline(always)]
        fn add_quads(token: Avx512, sums: __m512i, a: __m512i, b: __m512i) -> __m512i {
            _mm512_dpbusd_epi32(sums, a, b)
        }
    );

    impl Integers for Vnni {
        type Simd = V4;

        #[inline(always)]
        fn simd(self) -> V4 {
            self.0
        }

        #[inline(always)]
        fn add_pairs(self, sums: Lanes<Self>, a: Lanes<Self>, b: Lanes<Self>) -> Lanes<Self> {
            cast(add_pairs(self.1, cast(sums), cast(a), cast(b)))
        }

        #[inline(always)]
        fn to_floats(self, sums: Lanes<Self>) -> Floats<Self> {
            self.0.to_floats(sums)
        }

        #[inline(always)]
        fn add_quads(self, sums: Lanes<Self>, a: Lanes<Self>, b: Lanes<Self>) -> Lanes<Self> {
            cast(add_quads(self.1, cast(sums), cast(a), cast(b)))
        }

        #[inline(always)]
        fn lane_of([first, second]: [i32; 2]) -> u32 {
            (first + second) as u32
        }

        #[inline(always)]
        fn total(self, sums: Lanes<Self>) -> Floats<Self> {
            self.to_floats(sums)
        }
    }
}
