//! Short vectors of numbers, which a CPU can work on at once.

/// A short vector with element-wise arithmetic.
pub trait Lanes: Copy {
    /// Four lanes, for the same CPU.
    type Four: Lanes;

    /// Whether a multiplication and an addition fuse into one instruction.
    const FUSED: bool = false;

    /// a·b + c on plain values, fused only where this type's code is compiled for a CPU that can.
    #[inline(always)]
    fn fma(a: f64, b: f64, c: f64) -> f64 {
        if Self::FUSED { a.mul_add(b, c) } else { a * b + c }
    }

    fn splat(value: f64) -> Self;
    /// Keeps as many of the values as there are lanes.
    fn from_array(values: [f64; 4]) -> Self;
    /// Pads with zeros.
    fn to_array(self) -> [f64; 4];
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn over(self, other: Self) -> Self;
    fn root(self) -> Self;

    /// self + a·b
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self.plus(a.times(b))
    }

    /// self − a·b
    #[inline(always)]
    fn minus_product(self, a: Self, b: Self) -> Self {
        self.minus(a.times(b))
    }

    /// The sum of each vector's lanes.
    #[inline(always)]
    fn sums(vectors: [Self; 4]) -> Self {
        Self::from_array(vectors.map(Self::to_array).map(|[a, b, c, d]| (a + b) + (c + d)))
    }
}

macro_rules! lane_by_lane {
    ($($method:ident $op:tt),*) => {$(
        #[inline(always)]
        fn $method(mut self, other: Self) -> Self {
            let mut lane = 0;
            while lane < N {
                self[lane] $op other[lane];
                lane += 1;
            }
            self
        }
    )*};
}

impl<const N: usize> Lanes for [f64; N] {
    type Four = [f64; 4];

    lane_by_lane!(plus +=, minus -=, times *=, over /=);

    #[inline(always)]
    fn splat(value: f64) -> Self {
        [value; N]
    }

    #[inline(always)]
    fn from_array(values: [f64; 4]) -> Self {
        std::array::from_fn(|lane| values[lane])
    }

    #[inline(always)]
    fn to_array(self) -> [f64; 4] {
        std::array::from_fn(|lane| if lane < N { self[lane] } else { 0.0 })
    }

    #[inline(always)]
    fn root(self) -> Self {
        self.map(f64::sqrt)
    }
}
