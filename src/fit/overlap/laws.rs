//! Fitting one overlap law to points of C(Vdg).

use crate::fit::solver::{Status, Unknown, least_squares};
use crate::model::overlap::{Law, Overlap};

/// The four laws, in the order of `ovmod`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Constant,
    Physical,
    Bsim4,
    Diode,
}

/// One capacitance, in any unit, with its standard deviation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OverlapPoint {
    pub vdg: f64,
    pub c: f64,
    pub sigma: f64,
    /// How far `c` moves with one standard deviation of each error that it shares with other points.
    pub shifts: [f64; 2],
}

impl OverlapPoint {
    pub fn new(vdg: f64, c: f64, sigma: f64) -> Self {
        Self { vdg, c, sigma, shifts: [0.0; 2] }
    }
}

/// A parameter's value and how well the data settle it.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    pub name: &'static str,
    pub value: f64,
    pub sigma: f64,
    pub status: Status,
}

#[derive(Clone, Debug)]
pub struct LawFit {
    pub form: Form,
    pub law: Law,
    /// Named as on a card.
    pub estimates: Vec<Estimate>,
    /// The RMS of the relative errors of the points.
    pub rms: f64,
}

impl Form {
    pub const ALL: [Self; 4] = [Self::Constant, Self::Physical, Self::Bsim4, Self::Diode];

    pub fn label(self) -> &'static str {
        ["constant", "physical", "BSIM4", "diode"][self as usize]
    }

    pub(super) fn names(self) -> &'static [&'static str] {
        match self {
            Self::Constant => &["cgdo"],
            Self::Physical => &["cpgd", "cold", "co", "vfbo", "mov"],
            Self::Bsim4 => &["cgdo", "cgdl", "ckappad"],
            Self::Diode => &["cjov", "vjov", "mjov"],
        }
    }

    /// Starts, bounds and priors, for capacitances of about `scale`.
    pub(super) fn unknowns(self, scale: f64) -> Vec<Unknown> {
        let capacitance =
            |start: f64, low: f64, high: f64| Unknown::new(start * scale, low * scale, high * scale);
        match self {
            Self::Constant => vec![capacitance(1.0, 0.0, 2.0)],
            // Flat band of a doped drain lies within about a band gap, and M is 0.5 for uniform doping.
            Self::Physical => vec![
                capacitance(0.5, 0.0, 1.5),
                capacitance(0.7, 0.01, 3.0).prior(0.7 * scale, 0.7 * scale),
                capacitance(1.0, 0.01, 100.0).prior(scale, 5.0 * scale),
                Unknown::new(-0.6, -1.5, -0.05).prior(-0.6, 0.4),
                Unknown::new(1.0, 0.3, 3.0).prior(0.8, 0.6),
            ],
            Self::Bsim4 => {
                vec![capacitance(0.5, 0.0, 2.0), capacitance(0.5, 0.0, 5.0), Unknown::new(0.6, 0.01, 50.0)]
            }
            Self::Diode => {
                vec![capacitance(1.0, 0.0, 5.0), Unknown::new(1.0, 0.02, 50.0), Unknown::new(0.3, 0.0, 3.0)]
            }
        }
    }

    /// The law with the values of [`Self::names`].
    pub(super) fn law(self, x: &[f64]) -> Law {
        match self {
            Self::Constant => Law::Constant { cgdo: x[0] },
            Self::Physical => {
                Law::Physical { cpgd: x[0], cold: x[1], co: x[2], vfbo: x[3], mov: x[4], ovsmooth: 0.0 }
            }
            Self::Bsim4 => Law::Bsim4 { cgdo: x[0], cgdl: x[1], ckappad: x[2] },
            Self::Diode => Law::Diode { cjov: x[0], vjov: x[1], mjov: x[2] },
        }
    }
}

/// Fits `form` to pairs of Vdg and a positive capacitance, for the least relative error.
pub fn fit_law(form: Form, curve: &[(f64, f64)]) -> LawFit {
    let points: Vec<OverlapPoint> =
        curve.iter().map(|&(vdg, c)| OverlapPoint::new(vdg, c, 1e-4 * c)).collect();
    fit_points(form, &form.unknowns(scale(&points)), &points)
}

/// The largest capacitance.
pub(super) fn scale(points: &[OverlapPoint]) -> f64 {
    points.iter().map(|point| point.c).fold(0.0, f64::max)
}

/// A weighted fit. Where the law misses the points by more than their noise, the uncertainties grow with it.
pub(super) fn fit_points(form: Form, unknowns: &[Unknown], points: &[OverlapPoint]) -> LawFit {
    let shared_errors = [Unknown::new(0.0, -5.0, 5.0).prior(0.0, 1.0); 2];
    let unknowns = &[unknowns, &shared_errors].concat()[..];
    let misses = |values: &[f64]| {
        let (overlap, shared) =
            (Overlap::new(form.law(values)), [1, 2].map(|back| values[values.len() - back]));
        let corrected =
            move |point: &OverlapPoint| point.c + shared[0] * point.shifts[0] + shared[1] * point.shifts[1];
        points.iter().map(move |point| (overlap.capacitance(point.vdg) - corrected(point), point))
    };
    let solve = |unknowns: &[Unknown], noise: f64| {
        least_squares(unknowns, |x| misses(x).map(|(miss, point)| miss / (noise * point.sigma)).collect())
    };
    let mut solution = solve(unknowns, 1.0);
    // The physical law's corner at flat band catches on the points that it passes, so it starts thrice.
    for vfbo in [-0.25, -1.05].into_iter().filter(|_| form == Form::Physical) {
        let mut unknowns = unknowns.to_vec();
        unknowns[3].start = vfbo;
        solution = std::cmp::min_by(solution, solve(&unknowns, 1.0), |a, b| a.cost.total_cmp(&b.cost));
    }
    let chi_squared: f64 = misses(&solution.values).map(|(miss, point)| (miss / point.sigma).powi(2)).sum();
    let noise = (chi_squared / points.len() as f64).sqrt();
    if noise > 1.0 {
        let restart =
            unknowns.iter().zip(&solution.values).map(|(&unknown, &start)| Unknown { start, ..unknown });
        solution = solve(&restart.collect::<Vec<_>>(), noise);
    }
    let estimate = |(index, &name): (usize, &&'static str)| Estimate {
        name,
        value: solution.values[index],
        sigma: solution.sigmas[index],
        status: solution.status[index],
    };
    let law = form.law(&solution.values);
    LawFit {
        form,
        law,
        estimates: form.names().iter().enumerate().map(estimate).collect(),
        rms: rms(law, points),
    }
}

/// The RMS of the relative errors of `law` at `points`.
pub(super) fn rms(law: Law, points: &[OverlapPoint]) -> f64 {
    let overlap = Overlap::new(law);
    let squares = points.iter().map(|point| (overlap.capacitance(point.vdg) / point.c - 1.0).powi(2));
    (squares.sum::<f64>() / points.len() as f64).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn assert_recovers(form: Form, capacitance: impl Fn(f64) -> f64, expected: &[f64], tolerance: f64) {
        let curve: Vec<_> =
            (-20..=40).map(|step| f64::from(step) * 0.05).map(|v| (v, capacitance(v))).collect();
        let fit = fit_law(form, &curve);
        let values: Vec<f64> = fit.estimates.iter().map(|estimate| estimate.value).collect();
        assert_relative_eq!(values[..], expected[..], epsilon = 0.0, max_relative = tolerance);
    }

    #[test]
    fn the_papers_equations_give_back_their_values() {
        let physical =
            |v: f64| 24.16e-15 + 1.0 / (1.0 / 25e-15 + (1.0 + v / 0.6).max(0.0).powf(1.03) / 25.3e-15);
        assert_recovers(Form::Physical, physical, &[24.16e-15, 25e-15, 25.3e-15, -0.6, 1.03], 1e-4);
        let diode =
            |v: f64| if v > 0.0 { 4e-10 / (1.0 + v / 0.7).powf(0.2) } else { 4e-10 * (1.0 - 0.2 * v / 0.7) };
        assert_recovers(Form::Diode, diode, &[4e-10, 0.7, 0.2], 1e-4);
    }
}
