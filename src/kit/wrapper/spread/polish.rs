//! Evens out the errors of a fit, so that the worst is less.

use nalgebra::{DMatrix, DVector};

/// Of the errors whose sum is made least. It is even.
const POWER: i32 = 6;
const ITERATIONS: usize = 30;

/// Newton's method from `start`. `errors` is `None` for values that are not allowed.
pub fn evened_out(start: Vec<f64>, errors: impl Fn(&[f64]) -> Option<Vec<f64>>) -> Vec<f64> {
    let norm =
        |values: &[f64]| errors(values).map_or(f64::INFINITY, |all| all.iter().map(|e| e.powi(POWER)).sum());
    // In relative terms, because the values differ by many orders.
    let moved = |values: &[f64], step: &DVector<f64>| {
        Vec::from_iter((0..values.len()).map(|at| values[at] + start[at] * step[at]))
    };
    let newton_step = |values: &[f64]| {
        const NUDGE: f64 = 1e-6;
        let here = DVector::from(errors(values)?);
        let weights = here.map(|error| error.abs().powi(POWER / 2 - 1));
        let slope = |at: usize| {
            let nudge = DVector::from_fn(values.len(), |row, _| if row == at { NUDGE } else { 0.0 });
            Some((DVector::from(errors(&moved(values, &nudge))?) - &here).component_mul(&weights) / NUDGE)
        };
        let slopes: Vec<_> = (0..values.len()).map(slope).collect::<Option<_>>()?;
        let slopes =
            Some(slopes).filter(|slopes| !slopes.is_empty()).map(|slopes| DMatrix::from_columns(&slopes))?;
        let step = slopes.tr_mul(&slopes).lu().solve(&slopes.tr_mul(&here.component_mul(&weights)))?;
        Some(step / -f64::from(POWER - 1))
    };
    let mut best = start.clone();
    for _ in 0..ITERATIONS {
        let Some(step) = newton_step(&best) else { break };
        let least = norm(&best);
        let mut tried = [1.0, 0.3, 0.1].into_iter().map(|share| moved(&best, &(&step * share)));
        let Some(better) = tried.find(|values| norm(values) < 0.999 * least) else { break };
        best = better;
    }
    best
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_constant_moves_from_the_mean_towards_the_middle_of_the_range() {
        let errors = |values: &[f64]| Some([1.0, 1.0, 1.0, 1.0, 6.0].map(|data| values[0] - data).to_vec());
        // 4·(x − 1)^5 = (6 − x)^5
        let ratio = 4_f64.powf(0.2);
        approx::assert_relative_eq!(
            super::evened_out(vec![2.0], errors)[0],
            (6.0 + ratio) / (1.0 + ratio),
            max_relative = 0.01
        );
    }
}
