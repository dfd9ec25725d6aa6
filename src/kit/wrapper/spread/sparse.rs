//! Least squares with as few of many columns as will do.

use nalgebra::{DMatrix, DVector};
use std::collections::HashMap;

const MOST_COLUMNS: usize = 10;
/// A column has to bring the squared error down to this share.
const WORTHWHILE: f64 = 0.94;

pub struct SparseProblem {
    /// Each of length 1.
    columns: Vec<DVector<f64>>,
    lengths: Vec<f64>,
    /// Multiplies the error with which a column competes.
    handicaps: Vec<f64>,
    /// For each column that was ever chosen, its products with all.
    products: HashMap<usize, Vec<f64>>,
}

/// A choice of columns, with their coefficients and the sum of squares that is left.
#[derive(Clone)]
struct Selection {
    columns: Vec<usize>,
    coefficients: Vec<f64>,
    squares: f64,
}

impl SparseProblem {
    pub fn new(columns: impl Iterator<Item = (Vec<f64>, f64)>) -> Self {
        let (mut columns, handicaps): (Vec<_>, _) =
            columns.map(|(values, handicap)| (DVector::from(values), handicap)).unzip();
        let lengths = columns.iter_mut().map(DVector::normalize_mut).collect();
        Self { columns, lengths, handicaps, products: HashMap::new() }
    }

    /// Adds columns until no row is off by more than `tolerance`, or none helps. Returns each with its coefficient.
    pub fn solve(&mut self, target: Vec<f64>, tolerance: f64, is_signed: bool) -> Vec<(usize, f64)> {
        let target = DVector::from(target);
        let projections: Vec<_> = self.columns.iter().map(|column| column.dot(&target)).collect();
        let total = target.norm_squared();
        let mut best = Selection { columns: Vec::new(), coefficients: Vec::new(), squares: total };
        while best.columns.len() < MOST_COLUMNS && self.worst(&best, &target) > tolerance {
            let Some(mut next) = self.extended(&best.columns, &projections, total, is_signed) else { break };
            // An early choice was a compromise, so each is made again in the light of the others.
            for _ in 0..3 * best.columns.len() {
                next = self.extended(&next.columns[1..], &projections, total, is_signed).unwrap_or(next);
            }
            if next.squares > WORTHWHILE * best.squares {
                break;
            }
            best = next;
        }
        best.columns
            .into_iter()
            .zip(best.coefficients)
            .map(|(at, value)| (at, value / self.lengths[at]))
            .collect()
    }

    fn worst(&self, selection: &Selection, target: &DVector<f64>) -> f64 {
        let parts = selection.columns.iter().zip(&selection.coefficients);
        parts.fold(target.clone(), |left, (&at, &value)| left - &self.columns[at] * value).amax()
    }

    /// `kept`, and the column that goes best with them.
    fn extended(
        &mut self,
        kept: &[usize],
        projections: &[f64],
        total: f64,
        is_signed: bool,
    ) -> Option<Selection> {
        for &at in kept {
            let all = || self.columns.iter().map(|column| column.dot(&self.columns[at])).collect();
            self.products.entry(at).or_insert_with(all);
        }
        let count = kept.len();
        let rows: Vec<_> = kept.iter().map(|at| &self.products[at]).collect();
        let gram = DMatrix::from_fn(count, count, |row, column| rows[row][kept[column]]).cholesky()?;
        let own = DVector::from_fn(count, |row, _| projections[kept[row]]);
        let alone = gram.solve(&own);
        let left = total - alone.dot(&own);
        let with = |at: usize| {
            let overlap = DVector::from_fn(count, |row, _| rows[row][at]);
            let share = gram.solve(&overlap);
            // A column that the others nearly make up would get a huge coefficient.
            let novelty = Some(1.0 - share.dot(&overlap)).filter(|&novelty| novelty > 1e-4)?;
            let value = (projections[at] - alone.dot(&overlap)) / novelty;
            let coefficients: Vec<_> = (&alone - share * value).iter().copied().chain([value]).collect();
            let squares = (left - value * value * novelty).max(1e-9 * total);
            let is_allowed = is_signed || coefficients.iter().all(|&value| value > 0.0);
            is_allowed.then(|| {
                (
                    squares * self.handicaps[at],
                    Selection { columns: [kept, &[at]].concat(), coefficients, squares },
                )
            })
        };
        (0..self.columns.len()).filter_map(with).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, best)| best)
    }
}

#[cfg(test)]
mod tests {
    use super::SparseProblem;

    #[test]
    fn finds_the_few_powers_of_a_polynomial_and_keeps_to_the_allowed_signs() {
        let points = || (0..40).map(|step| 0.1 * f64::from(step) - 2.0);
        let mut problem =
            SparseProblem::new((0..7).map(|power| (points().map(|x| x.powi(power)).collect(), 1.0)));
        let target: Vec<_> = points().map(|x| 3.0 * x - 0.5 * x.powi(4)).collect();
        let mut signed = problem.solve(target.clone(), 1e-6, true);
        signed.sort_by_key(|(power, _)| *power);
        assert_eq!(
            Vec::from_iter(signed.iter().map(|(power, c)| format!("{power}:{c:.6}"))),
            ["1:3.000000", "4:-0.500000"]
        );
        let positive = problem.solve(target, 1e-6, false);
        assert!(!positive.is_empty() && positive.iter().all(|(_, coefficient)| *coefficient > 0.0));
    }
}
