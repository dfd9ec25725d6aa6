//! Complex 2×2 matrices, with entries named as in two-port theory.

use std::ops::{Add, Mul, Sub};

pub type Complex = num_complex::Complex64;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Matrix {
    pub m11: Complex,
    pub m12: Complex,
    pub m21: Complex,
    pub m22: Complex,
}

impl Matrix {
    pub const IDENTITY: Self = Self::diagonal(Complex::ONE, Complex::ONE);

    pub const fn new(m11: Complex, m12: Complex, m21: Complex, m22: Complex) -> Self {
        Self { m11, m12, m21, m22 }
    }

    pub const fn diagonal(m11: Complex, m22: Complex) -> Self {
        Self::new(m11, Complex::ZERO, Complex::ZERO, m22)
    }

    /// The entries in the order 11, 12, 21, 22.
    pub fn entries(self) -> [Complex; 4] {
        [self.m11, self.m12, self.m21, self.m22]
    }

    pub fn map(self, f: impl Fn(Complex) -> Complex) -> Self {
        Self::new(f(self.m11), f(self.m12), f(self.m21), f(self.m22))
    }

    /// The inverse; its entries are not finite if the matrix is singular.
    pub fn inverse(self) -> Self {
        let determinant = self.m11 * self.m22 - self.m12 * self.m21;
        Self::new(self.m22, -self.m12, -self.m21, self.m11).map(|entry| entry / determinant)
    }

    pub fn transpose(self) -> Self {
        Self::new(self.m11, self.m21, self.m12, self.m22)
    }

    /// The conjugate transpose.
    pub fn adjoint(self) -> Self {
        self.transpose().map(|entry| entry.conj())
    }

    pub fn is_finite(self) -> bool {
        self.entries().iter().all(|entry| entry.is_finite())
    }
}

impl Add for Matrix {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.m11 + other.m11, self.m12 + other.m12, self.m21 + other.m21, self.m22 + other.m22)
    }
}

impl Sub for Matrix {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.m11 - other.m11, self.m12 - other.m12, self.m21 - other.m21, self.m22 - other.m22)
    }
}

impl Mul for Matrix {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(
            self.m11 * other.m11 + self.m12 * other.m21,
            self.m11 * other.m12 + self.m12 * other.m22,
            self.m21 * other.m11 + self.m22 * other.m21,
            self.m21 * other.m12 + self.m22 * other.m22,
        )
    }
}

impl Mul<f64> for Matrix {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self.map(|entry| entry * factor)
    }
}

#[cfg(test)]
impl Matrix {
    /// The largest difference of two entries, relative to the largest entry of `expected`.
    pub fn error_from(self, expected: Self) -> f64 {
        let largest = |matrix: Self| matrix.entries().iter().map(|entry| entry.norm()).fold(0.0, f64::max);
        if self.is_finite() { largest(self - expected) / largest(expected) } else { f64::INFINITY }
    }
}
