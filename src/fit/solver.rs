//! Levenberg-Marquardt least squares with bounds, Gaussian priors and parameter uncertainties.
//!
//! Residuals are in units of their own standard deviation, so that priors and uncertainties mean
//! what they say.

use nalgebra::{DMatrix, DVector};

/// A value to be found.
#[derive(Clone, Copy, Debug)]
pub struct Unknown {
    pub start: f64,
    pub low: f64,
    pub high: f64,
    /// The centre of the prior.
    pub expected: f64,
    /// The standard deviation of the prior; also the scale on which steps are judged.
    pub spread: f64,
}

impl Unknown {
    /// An unknown between finite bounds, whose prior is as wide as they are apart.
    pub fn new(start: f64, low: f64, high: f64) -> Self {
        Self { start, low, high, expected: start, spread: high - low }
    }

    pub fn prior(self, expected: f64, spread: f64) -> Self {
        Self { expected, spread, ..self }
    }

    /// A finite-difference step from `value` that stays within the bounds.
    pub fn step(&self, value: f64) -> f64 {
        let step = 1e-6 * self.spread;
        if value + step > self.high { -step } else { step }
    }
}

/// How far the data settle a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Determined,
    AtBound,
    /// The data leave most of the prior's spread.
    Undetermined,
}

#[derive(Clone, Debug)]
pub struct Solution {
    pub values: Vec<f64>,
    /// One standard deviation of each value, with all others free.
    pub sigmas: Vec<f64>,
    pub status: Vec<Status>,
    /// The sum of the squared residuals and priors.
    pub cost: f64,
}

/// The normal equations JᵀJ and Jᵀr at one point.
pub struct Normal {
    pub curvature: DMatrix<f64>,
    pub gradient: DVector<f64>,
}

impl Normal {
    pub fn zeros(size: usize) -> Self {
        Self { curvature: DMatrix::zeros(size, size), gradient: DVector::zeros(size) }
    }

    /// From a Jacobian with one column per unknown.
    pub fn new(jacobian: &DMatrix<f64>, residuals: &[f64]) -> Self {
        let transposed = jacobian.transpose();
        Self {
            curvature: &transposed * jacobian,
            gradient: transposed * DVector::from_column_slice(residuals),
        }
    }
}

impl std::ops::AddAssign for Normal {
    fn add_assign(&mut self, other: Self) {
        self.curvature += other.curvature;
        self.gradient += other.gradient;
    }
}

/// A problem that builds its own normal equations, because it knows a cheaper way than [`least_squares`].
pub trait Problem {
    /// The sum of squared residuals; NaN or infinity refuses the point.
    fn cost(&self, values: &[f64]) -> f64;
    fn linearize(&self, values: &[f64]) -> Normal;
}

/// When to stop.
#[derive(Clone, Copy)]
pub struct Effort {
    pub iterations: usize,
    /// Two steps running that lower the cost by less than this fraction end the search.
    pub tolerance: f64,
}

/// Minimises the squares of `residuals`, with derivatives by finite differences.
pub fn least_squares(unknowns: &[Unknown], residuals: impl Fn(&[f64]) -> Vec<f64>) -> Solution {
    solve(&Differenced { unknowns, residuals }, unknowns, Effort { iterations: 200, tolerance: 1e-9 })
}

struct Differenced<'a, F> {
    unknowns: &'a [Unknown],
    residuals: F,
}

impl<F: Fn(&[f64]) -> Vec<f64>> Problem for Differenced<'_, F> {
    fn cost(&self, values: &[f64]) -> f64 {
        (self.residuals)(values).iter().map(|r| r * r).sum()
    }

    fn linearize(&self, values: &[f64]) -> Normal {
        let here = (self.residuals)(values);
        let mut jacobian = DMatrix::zeros(here.len(), values.len());
        for (column, unknown) in self.unknowns.iter().enumerate() {
            let step = unknown.step(values[column]);
            let mut moved = values.to_vec();
            moved[column] += step;
            for (row, (there, here)) in (self.residuals)(&moved).iter().zip(&here).enumerate() {
                jacobian[(row, column)] = (there - here) / step;
            }
        }
        Normal::new(&jacobian, &here)
    }
}

/// Minimises the problem's cost plus the priors, within the bounds.
pub fn solve(problem: &impl Problem, unknowns: &[Unknown], effort: Effort) -> Solution {
    let total = |values: &[f64]| {
        let priors = unknowns.iter().zip(values).map(|(u, x)| ((x - u.expected) / u.spread).powi(2));
        problem.cost(values) + priors.sum::<f64>()
    };
    let mut values: Vec<f64> = unknowns.iter().map(|u| u.start.clamp(u.low, u.high)).collect();
    let mut cost = total(&values);
    let mut normal = scaled_normal(problem, unknowns, &values);
    let mut damping = 1e-4 * normal.curvature.diagonal().iter().fold(1.0, |a, &b| b.max(a));
    let mut small_steps = 0;
    for iteration in 0..effort.iterations {
        if iteration > 0 {
            normal = scaled_normal(problem, unknowns, &values);
        }
        let better = (0..20).find_map(|_| {
            let trial = bounded_step(&normal, unknowns, &values, damping).map(|trial| (total(&trial), trial));
            let accepted = trial.filter(|(trial_cost, _)| *trial_cost < cost);
            damping *= if accepted.is_some() { 0.2 } else { 4.0 };
            accepted
        });
        let Some((new_cost, new_values)) = better else { break };
        small_steps = if cost - new_cost < effort.tolerance * cost { small_steps + 1 } else { 0 };
        (cost, values) = (new_cost, new_values);
        if small_steps == 2 {
            break;
        }
    }
    let covariance = normal.curvature.cholesky().map(|factor| factor.inverse());
    let remaining = |i: usize| covariance.as_ref().map_or(1.0, |c| c[(i, i)].sqrt());
    let status = |(i, u): (usize, &Unknown)| match remaining(i) {
        _ if values[i] <= u.low || values[i] >= u.high => Status::AtBound,
        fraction if fraction < 0.7 => Status::Determined,
        _ => Status::Undetermined,
    };
    Solution {
        sigmas: unknowns.iter().enumerate().map(|(i, u)| remaining(i) * u.spread).collect(),
        status: unknowns.iter().enumerate().map(status).collect(),
        values,
        cost,
    }
}

/// The normal equations with the priors added, each unknown in units of its spread.
fn scaled_normal(problem: &impl Problem, unknowns: &[Unknown], values: &[f64]) -> Normal {
    let mut normal = problem.linearize(values);
    for (i, u) in unknowns.iter().enumerate() {
        normal.curvature.row_mut(i).scale_mut(u.spread);
        normal.curvature.column_mut(i).scale_mut(u.spread);
        normal.curvature[(i, i)] += 1.0;
        normal.gradient[i] = normal.gradient[i] * u.spread + (values[i] - u.expected) / u.spread;
    }
    normal
}

/// The damped step's end point. Unknowns that would leave their bounds are held there, and the rest solved again.
fn bounded_step(normal: &Normal, unknowns: &[Unknown], values: &[f64], damping: f64) -> Option<Vec<f64>> {
    let pushed_out = |i: usize| {
        (values[i] <= unknowns[i].low && normal.gradient[i] > 0.0)
            || (values[i] >= unknowns[i].high && normal.gradient[i] < 0.0)
    };
    let mut free: Vec<usize> = (0..values.len()).filter(|&i| !pushed_out(i)).collect();
    let mut held_step = DVector::zeros(values.len());
    let mut trial = values.to_vec();
    while !free.is_empty() {
        let mut matrix = normal.curvature.select_rows(&free).select_columns(&free);
        matrix.set_diagonal(&matrix.diagonal().add_scalar(damping));
        let gradient = (&normal.gradient + &normal.curvature * &held_step).select_rows(&free);
        let step = matrix.cholesky()?.solve(&-gradient);
        let mut inside = Vec::new();
        for (&i, step) in free.iter().zip(&step) {
            let unknown = &unknowns[i];
            let wanted = values[i] + step * unknown.spread;
            trial[i] = wanted.clamp(unknown.low, unknown.high);
            if trial[i] == wanted {
                inside.push(i);
            } else {
                held_step[i] = (trial[i] - values[i]) / unknown.spread;
            }
        }
        if inside.len() == free.len() {
            break;
        }
        free = inside;
    }
    Some(trial)
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn follows_rosenbrocks_valley() {
        let unknowns = [Unknown::new(-1.2, -5.0, 5.0), Unknown::new(1.0, -5.0, 5.0)];
        let found = least_squares(&unknowns, |x| vec![1e4 * (x[1] - x[0] * x[0]), 1e3 * (1.0 - x[0])]);
        assert_relative_eq!(found.values[..], [1.0, 1.0][..], epsilon = 1e-4);
    }

    #[test]
    fn uncertainties_equal_those_of_a_straight_line_fit() {
        let xs = [-2.0, -1.0, 0.0, 1.0, 2.0];
        let noise = 0.01;
        let unknowns = [Unknown::new(0.0, -50.0, 50.0); 2];
        let found = least_squares(&unknowns, |p| xs.map(|x| (p[0] + p[1] * x - 3.0 - x) / noise).to_vec());
        assert_relative_eq!(found.sigmas[0], noise / 5f64.sqrt(), epsilon = 0.0, max_relative = 1e-4);
        assert_relative_eq!(found.sigmas[1], noise / 10f64.sqrt(), epsilon = 0.0, max_relative = 1e-4);
        assert_eq!(found.status, [Status::Determined; 2]);
    }

    #[test]
    fn a_bound_holds_and_the_other_unknown_makes_up_for_it() {
        let unknowns = [Unknown::new(0.5, 0.0, 1.0), Unknown::new(0.0, -10.0, 10.0)];
        let found = least_squares(&unknowns, |x| vec![1e3 * (x[0] - 2.0), 1e3 * (x[0] + x[1] - 5.0)]);
        assert_relative_eq!(found.values[..], [1.0, 4.0][..], epsilon = 1e-5);
        assert_eq!(found.status, [Status::AtBound, Status::Determined]);
    }

    #[test]
    fn a_value_that_the_data_do_not_see_goes_to_its_prior() {
        let unknowns = [Unknown::new(0.0, -9.0, 9.0), Unknown::new(0.0, -9.0, 9.0).prior(2.0, 0.5)];
        let found = least_squares(&unknowns, |x| vec![100.0 * (x[0] - 1.0)]);
        assert_relative_eq!(found.values[1], 2.0, epsilon = 1e-4);
        assert_eq!(found.status[1], Status::Undetermined);
    }

    #[test]
    fn steps_into_undefined_ground_are_refused() {
        let found = least_squares(&[Unknown::new(5.0, -10.0, 10.0)], |x| vec![1e3 * (x[0] / 0.01).ln()]);
        assert_relative_eq!(found.values[0], 0.01, epsilon = 0.0, max_relative = 1e-3);
    }
}
