//! The number type that the equations are written in: a plain value, or one that carries derivatives.

use super::{Lanes, elementary, omega};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// Everything here is inlined by force, so that a caller compiled for AVX2 gets AVX2 code throughout.
pub trait Real:
    Copy
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// Four plain values side by side, for the CPU that this type's code is compiled for.
    type Four: Lanes;

    fn constant(value: f64) -> Self;

    fn value(self) -> f64;

    /// f(self), given the value and the slope of f there.
    fn chain(self, value: f64, slope: f64) -> Self;

    fn sqrt(self) -> Self;

    fn fourth_root(self) -> Self;

    fn square(self) -> Self;

    /// [`Lanes::fma`] of the CPU that this type's code is compiled for.
    #[inline(always)]
    fn fma(a: f64, b: f64, c: f64) -> f64 {
        Self::Four::fma(a, b, c)
    }

    #[inline(always)]
    fn pow4(self) -> Self {
        self.square().square()
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::constant(1.0) / self
    }

    /// The natural logarithm of a positive, normal number.
    #[inline(always)]
    fn ln(self) -> Self {
        self.chain(elementary::ln::<Self::Four>(self.value()), 1.0 / self.value())
    }

    /// Exactly odd, and good to 1e-16 in absolute terms.
    #[inline(always)]
    fn tanh(self) -> Self {
        let decay = elementary::exp::<Self::Four>(-2.0 * self.value().abs());
        let share = 1.0 / (1.0 + decay);
        self.chain(((1.0 - decay) * share).copysign(self.value()), 4.0 * decay * share * share)
    }

    /// e^self, for self below 700.
    #[inline(always)]
    fn exp(self) -> Self {
        let value = elementary::exp::<Self::Four>(self.value());
        self.chain(value, value)
    }

    /// The Wright omega function: ω + ln ω = self.
    #[inline(always)]
    fn omega(self) -> Self {
        let omega = omega::wright_omega::<Self::Four>(self.value());
        self.chain(omega, omega / (1.0 + omega))
    }

    /// A smooth max(self, 0) that equals `width`/2 at 0.
    #[inline(always)]
    fn positive_part(self, width: f64) -> Self {
        (self + (self.square() + width * width).sqrt()) * 0.5
    }

    /// x + √(1 + x²): a factor that is 1 + x near 0 and positive everywhere.
    #[inline(always)]
    fn positive_factor(self) -> Self {
        self + (self.square() + 1.0).sqrt()
    }
}

impl Real for f64 {
    type Four = [f64; 4];

    #[inline(always)]
    fn constant(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn value(self) -> f64 {
        self
    }

    #[inline(always)]
    fn chain(self, value: f64, _slope: f64) -> Self {
        value
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn fourth_root(self) -> Self {
        f64::sqrt(f64::sqrt(self))
    }

    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }
}
