//! Forward-mode automatic differentiation, with the partial derivatives side by side in lanes.

use super::{Lanes, Real};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A value with its partial derivatives. The value is repeated in every lane, which spares vector code
/// a broadcast per operation; in scalar code the compiler folds the copies.
#[derive(Clone, Copy, Debug)]
pub struct Dual<L> {
    value: L,
    partials: L,
}

/// A value with four partial derivatives, in code that runs on any CPU.
pub type Gradient = Dual<[f64; 4]>;

impl<L: Lanes> Dual<L> {
    #[inline(always)]
    pub fn new(value: f64, partials: [f64; 4]) -> Self {
        Self { value: L::splat(value), partials: L::from_array(partials) }
    }

    #[inline(always)]
    pub fn partials(self) -> [f64; 4] {
        self.partials.to_array()
    }

    /// The partial derivatives, each less the value times its weight.
    #[inline(always)]
    pub fn partials_less_value(self, weights: [f64; 4]) -> [f64; 4] {
        self.partials.minus_product(self.value, L::from_array(weights)).to_array()
    }
}

macro_rules! operator {
    ($trait:ident<$other:ty>::$method:ident($a:ident, $b:ident) = $value:expr, $partials:expr) => {
        impl<L: Lanes> $trait<$other> for Dual<L> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: $other) -> Self {
                let $a = self;
                Self { value: $value, partials: $partials }
            }
        }
    };
}

operator!(Add<Self>::add(a, b) = a.value.plus(b.value), a.partials.plus(b.partials));
operator!(Sub<Self>::sub(a, b) = a.value.minus(b.value), a.partials.minus(b.partials));
operator!(Mul<Self>::mul(a, b) = a.value.times(b.value), a.partials.times(b.value).plus_product(b.partials, a.value));
operator!(Add<f64>::add(a, b) = a.value.plus(L::splat(b)), a.partials);
operator!(Sub<f64>::sub(a, b) = a.value.minus(L::splat(b)), a.partials);
operator!(Mul<f64>::mul(a, b) = a.value.times(L::splat(b)), a.partials.times(L::splat(b)));

impl<L: Lanes> Div for Dual<L> {
    type Output = Self;

    /// The partials come later than the values, so they get a multiplication and no division to wait for.
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let (value, inverse) = (self.value.over(other.value), L::splat(1.0).over(other.value));
        Self { value, partials: self.partials.minus_product(other.partials, value).times(inverse) }
    }
}

impl<L: Lanes> Neg for Dual<L> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl<L: Lanes> Real for Dual<L> {
    type Four = L::Four;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::new(value, [0.0; 4])
    }

    #[inline(always)]
    fn value(self) -> f64 {
        self.value.to_array()[0]
    }

    #[inline(always)]
    fn chain(self, value: f64, slope: f64) -> Self {
        Self { value: L::splat(value), partials: self.partials.times(L::splat(slope)) }
    }

    #[inline(always)]
    fn recip(self) -> Self {
        let value = L::splat(1.0).over(self.value);
        Self { value, partials: self.partials.times(value).times(L::splat(0.0).minus(value)) }
    }

    #[inline(always)]
    fn positive_part(self, width: f64) -> Self {
        let root = L::splat(width * width).plus_product(self.value, self.value).root();
        let value = self.value.plus(root).times(L::splat(0.5));
        Self { value, partials: self.partials.times(value.over(root)) }
    }

    #[inline(always)]
    fn positive_factor(self) -> Self {
        let root = L::splat(1.0).plus_product(self.value, self.value).root();
        let value = self.value.plus(root);
        Self { value, partials: self.partials.times(value.over(root)) }
    }

    #[inline(always)]
    fn pow4(self) -> Self {
        let square = self.value.times(self.value);
        let slope = square.times(self.value.times(L::splat(4.0)));
        Self { value: square.times(square), partials: self.partials.times(slope) }
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let root = self.value.root();
        Self { value: root, partials: self.partials.over(root.plus(root)) }
    }

    #[inline(always)]
    fn fourth_root(self) -> Self {
        let root = self.value.root().root();
        let relative = self.partials.over(self.value.times(L::splat(4.0)));
        Self { value: root, partials: relative.times(root) }
    }

    #[inline(always)]
    fn square(self) -> Self {
        Self {
            value: self.value.times(self.value),
            partials: self.partials.times(self.value.plus(self.value)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;
    use num_dual::{Dual64, DualNum};

    #[test]
    fn partials_agree_with_an_independent_library() {
        for (x, y) in [(0.3, 1.7), (2.5, 0.01), (11.0, 4.0)] {
            let (a, b) = (Gradient::new(x, [1.0, 0.0, 0.0, 2.0]), Gradient::new(y, [0.0, 1.0, 0.0, -1.0]));
            let ours = ((a * b + 2.0).sqrt() - (a / b).ln() * 3.0).tanh()
                + (a.pow4() + b.recip()).fourth_root() * (-b).exp()
                - (a - 1.0).positive_part(0.2);
            for (lane, (dx, dy)) in [(1.0, 0.0), (0.0, 1.0), (0.0, 0.0), (2.0, -1.0)].into_iter().enumerate()
            {
                let (a, b) = (Dual64::new(x, dx), Dual64::new(y, dy));
                let theirs = ((a * b + 2.0).sqrt() - (a / b).ln() * 3.0).tanh()
                    + (a.powi(4) + b.recip()).powf(0.25) * (-b).exp()
                    - (a - 1.0 + ((a - 1.0).powi(2) + 0.04).sqrt()) * 0.5;
                assert_relative_eq!(ours.value(), theirs.re, max_relative = 1e-13);
                assert_relative_eq!(ours.partials()[lane], theirs.eps, max_relative = 1e-12);
            }
        }
    }
}
