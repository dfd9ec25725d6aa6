//! Complex 2 × 2 matrices. nalgebra names their entries as two-port theory does: `m11` to `m22`.

pub type Complex = num_complex::Complex64;
pub type Matrix = nalgebra::Matrix2<Complex>;

pub fn diagonal(m11: Complex, m22: Complex) -> Matrix {
    Matrix::from_partial_diagonal(&[m11, m22])
}

/// What two-port algebra asks of a matrix beyond nalgebra. Parameters that do not exist are not finite.
pub trait TwoPortMatrix {
    /// In the order 11, 12, 21, 22.
    fn entries(&self) -> [Complex; 4];

    /// Not finite if the matrix is singular.
    fn inverse(&self) -> Matrix;

    fn is_finite(&self) -> bool {
        self.entries().iter().all(|entry| entry.is_finite())
    }

    /// The largest difference of two entries, relative to the largest entry of `expected`.
    #[cfg(test)]
    fn error_from(&self, expected: Matrix) -> f64 {
        let largest = |matrix: Matrix| matrix.map(Complex::norm).max();
        let difference = Matrix::from_row_slice(&self.entries()) - expected;
        if difference.is_finite() { largest(difference) / largest(expected) } else { f64::INFINITY }
    }
}

impl TwoPortMatrix for Matrix {
    fn entries(&self) -> [Complex; 4] {
        [self.m11, self.m12, self.m21, self.m22]
    }

    fn inverse(&self) -> Matrix {
        self.try_inverse().unwrap_or_else(|| Self::repeat(Complex::new(f64::NAN, f64::NAN)))
    }
}
