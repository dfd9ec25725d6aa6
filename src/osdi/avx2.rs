//! The four lanes of a gradient in one AVX register.

use super::kernel::Kernel;
use crate::math::Lanes;
use std::arch::x86_64::*;

/// Proof that this CPU has AVX2 and FMA.
#[derive(Clone, Copy)]
pub struct Avx2Cpu(());

impl Avx2Cpu {
    /// `ACMOS_NO_AVX2` selects the portable code, for results that are the same to the last bit on every CPU.
    pub fn detect() -> Option<Self> {
        let is_usable = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && std::env::var_os("ACMOS_NO_AVX2").is_none();
        is_usable.then_some(Self(()))
    }

    #[inline(always)]
    pub fn run<A, B>(self, kernel: &mut impl Kernel<A, B>, a: A, b: B) -> u32 {
        // SAFETY: the CPU has these features.
        unsafe { run_with_avx2(kernel, a, b) }
    }
}

#[target_feature(enable = "avx2,fma")]
fn run_with_avx2<A, B>(kernel: &mut impl Kernel<A, B>, a: A, b: B) -> u32 {
    kernel.run::<Avx2>(a, b)
}

/// Private, so that the only code that can name it is that which an [`Avx2Cpu`] runs.
#[derive(Clone, Copy)]
struct Avx2(__m256d);

macro_rules! intrinsics {
    ($($method:ident($($argument:ident),*) = $intrinsic:ident($($operand:ident),*) with $this:ident;)+) => {$(
        #[inline(always)]
        fn $method(self $(, $argument: Self)*) -> Self {
            let $this = self;
            // SAFETY: see the type.
            Self(unsafe { $intrinsic($($operand.0),*) })
        }
    )+};
}

impl Lanes for Avx2 {
    type Four = Self;

    const FUSED: bool = true;

    intrinsics! {
        plus(b) = _mm256_add_pd(a, b) with a;
        minus(b) = _mm256_sub_pd(a, b) with a;
        times(b) = _mm256_mul_pd(a, b) with a;
        over(b) = _mm256_div_pd(a, b) with a;
        root() = _mm256_sqrt_pd(a) with a;
        plus_product(a, b) = _mm256_fmadd_pd(a, b, sum) with sum;
        minus_product(a, b) = _mm256_fnmadd_pd(a, b, sum) with sum;
    }

    #[inline(always)]
    fn sums([a, b, c, d]: [Self; 4]) -> Self {
        // SAFETY: see the type.
        unsafe {
            let (ab, cd) = (_mm256_hadd_pd(a.0, b.0), _mm256_hadd_pd(c.0, d.0));
            Self(_mm256_add_pd(_mm256_blend_pd::<0b1100>(ab, cd), _mm256_permute2f128_pd::<0x21>(ab, cd)))
        }
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::from_array([value; 4])
    }

    #[inline(always)]
    fn from_array([a, b, c, d]: [f64; 4]) -> Self {
        // SAFETY: see the type.
        Self(unsafe { _mm256_setr_pd(a, b, c, d) })
    }

    #[inline(always)]
    fn to_array(self) -> [f64; 4] {
        // SAFETY: the register is four doubles.
        unsafe { std::mem::transmute(self.0) }
    }
}
