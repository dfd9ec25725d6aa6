//! A symmetric matrix whose rows start late, as those of a map's cells do, and its Cholesky solution.

/// The lower triangle.
#[derive(Clone)]
pub struct Envelope {
    rows: Vec<Vec<f64>>,
}

impl Envelope {
    pub fn zeros(size: usize) -> Self {
        Self { rows: (1..=size).map(|length| vec![0.0; length]).collect() }
    }

    /// Adds to an entry, unless it lies above the diagonal.
    #[inline(always)]
    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        if let Some(entry) = self.rows[row].get_mut(column) {
            *entry += value;
        }
    }

    /// The x with which the matrix gives `right`; `None` unless it is positive definite.
    pub fn solve(mut self, mut right: Vec<f64>) -> Option<Vec<f64>> {
        let starts: Vec<usize> =
            self.rows.iter().map(|row| row.iter().position(|&entry| entry != 0.0).unwrap_or(0)).collect();
        for (index, &start) in starts.iter().enumerate() {
            let (above, [row, ..]) = self.rows.split_at_mut(index) else { return None };
            for (column, other) in above.iter().enumerate().skip(start) {
                let shared = start.max(starts[column])..column;
                row[column] = (row[column] - dot(&row[shared.clone()], &other[shared])) / other[column];
            }
            row[index] = Some(row[index] - dot(&row[start..index], &row[start..index]))
                .filter(|&pivot| pivot > 0.0)?
                .sqrt();
            right[index] = (right[index] - dot(&row[start..index], &right[start..index])) / row[index];
        }
        for (index, row) in self.rows.iter().enumerate().rev() {
            let value = right[index] / row[index];
            right[index] = value;
            (starts[index]..index).for_each(|column| right[column] -= row[column] * value);
        }
        Some(right)
    }
}

/// In several lanes, which the compiler may not do by itself.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest), mut lanes) = (a.as_chunks::<8>(), b.as_chunks::<8>(), [0.0; 8]);
    for (a, b) in a.iter().zip(b) {
        (0..8).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::Envelope;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn solves_a_band_with_a_border_as_a_dense_solver_does() {
        let entry = |row: usize, column: usize| match row.abs_diff(column) {
            0 => 30.0,
            apart if apart < 12 || row.max(column) > 36 => ((row * column) as f64).sin(),
            _ => 0.0,
        };
        let (dense, mut sparse) = (DMatrix::from_fn(40, 40, entry), Envelope::zeros(40));
        (0..1600).for_each(|at| sparse.add(at / 40, at % 40, entry(at / 40, at % 40)));
        let right = DVector::from_fn(40, |row, _| (row as f64).cos());
        let found = DVector::from_vec(sparse.clone().solve(right.as_slice().to_vec()).unwrap());
        assert!((found - dense.lu().solve(&right).unwrap()).norm() < 1e-14);
        sparse.add(20, 20, -31.0);
        assert_eq!(sparse.solve(vec![1.0; 40]), None);
    }
}
